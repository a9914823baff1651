//! The checker for Rhai, where values decide: a variable's type follows its assignments, branches
//! join into a union, and an operation is a fault only if it fails for every member.

mod assignments;
mod calls;
mod chains;
mod closures;
mod constants;
mod control;
mod file_scope;
mod functions;
mod host;
mod imports;
mod library_calls;
mod lints;
mod methods;
mod narrowing;
mod operators;

use fcheck_syntax::{Literal, Node, NodeId, NodeList};

use super::flow::{self, Checker, Mutability, Previous, Want};
use super::instance::Context;
use crate::finding::{Operand, Problem};
use crate::host::HostLookup;
use crate::input::{Db, Settings};
use crate::library;
use crate::meaning::Meaning;
use crate::resolve::Name;
use crate::special::SpecialFunction;
use crate::ty::{Kinds, Ty};
pub(super) use functions::infer_functions;

type Inferrer<'db> = flow::Inferrer<'db, Rhai<'db>>;

pub(super) struct Rhai<'db> {
    host: HostLookup<'db>,
    /// The host provides nothing beyond the standard library and the definitions.
    is_strict: bool,
    /// The last call of a library function that gives `()`.
    unit_call: Option<lints::UnitCall>,
    /// A closure that is about to be inferred, with what the host passes to it.
    callback: Option<(NodeId, &'db [Ty])>,
}

impl<'db> Checker<'db> for Rhai<'db> {
    const VARIABLES_CHANGE_TYPE: bool = true;

    fn new(db: &'db dyn Db) -> Rhai<'db> {
        let is_strict = Settings::get(db).strict(db);
        Rhai { host: HostLookup::new(db), is_strict, unit_call: None, callback: None }
    }

    fn root(cx: &mut Inferrer<'db>, want: &Want) -> Ty {
        cx.block(cx.tree.root(), want)
    }

    fn exports(cx: &Inferrer<'db>) -> Vec<(Name, Meaning)> {
        let mut names = cx.resolution.free_names();
        cx.exported_variables(names.any(|(name, _)| SpecialFunction::Exit.is_named(&name.text)))
    }

    fn literal(_: &mut Inferrer<'db>, _: NodeId, literal: Literal) -> Ty {
        literal_kind(literal).into()
    }

    fn node(cx: &mut Inferrer<'db>, id: NodeId) -> Ty {
        match cx.tree[id] {
            Node::Interpolation(parts) => cx.interpolation(parts),
            Node::Array(items) => cx.array(items),
            Node::Map(entries) => cx.map(entries),
            Node::Custom(parts) => cx.custom_syntax(id, parts),
            Node::Infix { name, lhs, rhs } => cx.custom_operator(name, lhs, rhs),
            Node::Path(segments) => cx.module_variable(segments),
            Node::Unary { op, operand } => cx.unary(id, op, operand),
            Node::Binary { op, lhs, rhs } => cx.binary(id, op, lhs, rhs),
            Node::Call { .. } => cx.call(id),
            Node::MethodCall { .. } | Node::Field { .. } | Node::Index { .. } => cx.chain(id),
            Node::Closure { params, body } => cx.closure(id, params, body),
            Node::Switch { subject, arms } => cx.switch(subject, arms),
            Node::Try { body, binding, handler } => cx.try_catch(body, binding, handler),
            Node::Throw(value) => cx.throw(value),
            Node::Let { binding, value, constant, .. } => {
                let ty = value.map_or(Ty::UNIT, |value| cx.value(value));
                cx.declare(binding, ty, Mutability::of(constant));
                cx.effect()
            }
            Node::Assign { op, target, value } => {
                cx.assignment(id, op, target, value);
                cx.effect()
            }
            Node::Import { path, alias } => {
                cx.import(id, path, alias);
                cx.effect()
            }
            Node::Export { variable, .. } => {
                cx.node(variable);
                Ty::UNIT
            }
            Node::Function(_) => Ty::UNIT,
            // What is left is missing, is a part that its parent infers, or is not Rhai.
            _ => Ty::UNKNOWN,
        }
    }

    fn value_is_used(cx: &mut Inferrer<'db>, id: NodeId) {
        cx.lint_unit_value(id);
    }

    fn bind_broken(cx: &mut Inferrer<'db>, binding: NodeId, mutability: Mutability) {
        cx.declare(binding, Ty::UNKNOWN, mutability);
    }

    fn discarded(cx: &mut Inferrer<'db>, statement: NodeId) -> Ty {
        let (ty, is_pointless) = cx.infer_discarded(statement);
        if is_pointless {
            cx.report_discarded_value(statement, &ty);
        }
        ty
    }

    fn last_statement(cx: &mut Inferrer<'db>, statement: NodeId, want: &Want) -> Ty {
        if want.usage.contains(Context::VALUE_DROPPED) {
            return Rhai::discarded(cx, statement);
        }
        cx.node(statement)
    }

    fn block_value(cx: &mut Inferrer<'db>, block: NodeId, last: Ty, want: &Want) -> Ty {
        if want.usage == Context::VALUE_USED {
            cx.lint_trailing_semicolon(block, &last);
        }
        last
    }

    fn explain_split(cx: &mut Inferrer<'db>, previous: &Previous, statement: NodeId) {
        cx.lint_operator_after_block(previous, statement);
    }

    fn is_condition(ty: &Ty) -> bool {
        ty.is_never() || ty.may_be(Kinds::BOOL)
    }

    fn assume(cx: &mut Inferrer<'db>, condition: NodeId, outcome: bool) {
        cx.narrow(condition, outcome);
    }

    fn join(_: &mut Inferrer<'db>, first: Operand, second: Operand) -> Ty {
        first.ty.join(&second.ty)
    }

    fn lone_body(cx: &mut Inferrer<'db>, body: NodeId) -> Ty {
        cx.node(body)
    }

    fn loop_variables(
        cx: &mut Inferrer<'db>,
        bindings: NodeList,
        iterable: NodeId,
    ) -> Vec<(NodeId, Ty)> {
        let item_and_counter = [cx.item_of(iterable), Kinds::INT.into()];
        let variables: Vec<_> = cx.tree[bindings].iter().copied().zip(item_and_counter).collect();
        for (binding, ty) in &variables {
            cx.declare(*binding, ty.clone(), Mutability::Variable);
        }
        variables
    }

    fn returned_value(cx: &mut Inferrer<'db>, _: NodeId, value: Option<NodeId>) -> Ty {
        value.map_or(Ty::UNIT, |value| cx.node(value))
    }
}

fn literal_kind(literal: Literal) -> Kinds {
    match literal {
        Literal::Unit | Literal::Null | Literal::Undefined => Kinds::UNIT,
        Literal::Bool(_) => Kinds::BOOL,
        Literal::Int => Kinds::INT,
        Literal::Float => Kinds::FLOAT,
        Literal::Char => Kinds::CHAR,
        Literal::String => Kinds::STRING,
    }
}

impl Inferrer<'_> {
    fn interpolation(&mut self, parts: NodeList) -> Ty {
        for &part in &self.tree[parts] {
            self.block(part, &Want::ANY);
            if let Some(&last) = self.tree.statements(part).last() {
                self.lint_unit_value(last);
            }
        }
        Kinds::STRING.into()
    }

    fn array(&mut self, items: NodeList) -> Ty {
        let mut all = Ty::NEVER;
        for &item in &self.tree[items] {
            all = all.join(&self.value(item));
        }
        Ty::array(all)
    }

    fn map(&mut self, entries: NodeList) -> Ty {
        let tree = self.tree;
        let mut fields = Vec::with_capacity(entries.len());
        let mut keys_are_plain = true;
        for &entry in &tree[entries] {
            if let Node::Entry { key, value } = tree[entry] {
                keys_are_plain &= !tree.name(key).contains(['\\', '"', '`']);
                fields.push((tree.name(key).into(), self.value(value)));
            }
        }
        if keys_are_plain { Ty::map(fields) } else { Kinds::MAP.into() }
    }

    /// What `for` takes from a value.
    fn item_of(&mut self, iterable: NodeId) -> Ty {
        let ty = self.value(iterable);
        match library::item(ty.kinds() - Kinds::ARRAY) {
            // Only the rules know whether the host has registered an iterator.
            _ if ty.kinds() == Kinds::FOREIGN && ty.has_host_type() => {
                self.report(iterable, Problem::NoStandardIterator(ty));
                Ty::UNKNOWN
            }
            _ if ty.is_never() || ty.may_be(Kinds::FOREIGN) => Ty::UNKNOWN,
            others if ty.may_be(Kinds::ARRAY) => chains::read_item(&ty).join(&others.into()),
            Kinds::NEVER => self.fail(iterable, Problem::NotIterable(ty)),
            item => item.into(),
        }
    }
}
