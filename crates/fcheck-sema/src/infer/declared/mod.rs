//! The checker for FunChill and Catalyst, where declarations decide: each value must fit the type
//! that its place expects, and branches must agree.

mod expected;
mod fallbacks;
mod functions;
mod hoisting;
mod literals;
mod members;
mod operators;
mod patterns;
mod split_statements;
mod statements;
mod types;

use fcheck_syntax::{Literal, Node, NodeId, NodeList};

use super::flow::{self, Checker, Mutability, Previous, Var, VarFlags, Want};
use super::instance::Environment;
use super::{FileInference, Instance};
use crate::finding::{Operand, Problem, Role};
use crate::input::{Db, File};
use crate::meaning::Meaning;
use crate::profile::LanguageProfile;
use crate::resolve::{Name, Namespace, Slot, free_names};
use crate::ty::{Declared, Ty};

type Inferrer<'db> = flow::Inferrer<'db, DeclaredTypes<'db>>;

pub(super) struct DeclaredTypes<'db> {
    hoisted: hoisting::Hoisted<'db>,
}

/// Functions are constants of the top level, so a file has no other outermost block.
pub(super) fn top_level<'db>(
    db: &'db dyn Db,
    file: File,
    profile: &LanguageProfile,
) -> FileInference<'db> {
    let meaning = |name: &Name| match name.namespace {
        Namespace::Variable => Some((profile.prelude)(&name.text)?.ty),
        Namespace::Member => Some(Ty::UNKNOWN),
        Namespace::Module | Namespace::Global | Namespace::Function { .. } => None,
    };
    let block = file.top_level(db);
    let meanings = free_names(db, block).names.iter().map(|(name, _)| match meaning(name) {
        Some(ty) => Var::new(ty, VarFlags::CONSTANT),
        None => Var::MISSING,
    });
    let top_level = Instance::new(db, file, block, Environment::outermost(meanings.collect()));
    FileInference { top_level, functions: Vec::new() }
}

impl<'db> Checker<'db> for DeclaredTypes<'db> {
    const VARIABLES_CHANGE_TYPE: bool = false;

    fn new(_: &'db dyn Db) -> DeclaredTypes<'db> {
        DeclaredTypes { hoisted: hoisting::Hoisted::default() }
    }

    fn root(cx: &mut Inferrer<'db>, want: &Want) -> Ty {
        for &(binding, first) in cx.resolution.redeclarations() {
            cx.report(binding, Problem::Redeclared { first });
        }
        cx.lint_needless_semicolons();
        if cx.tree.is_top_level() { cx.hoisted_top_level() } else { cx.block(cx.tree.root(), want) }
    }

    /// An importer also needs the types of the members of the structs that it is given.
    fn exports(cx: &Inferrer<'db>) -> Vec<(Name, Meaning)> {
        let mut exports = cx.exported_variables(false);
        for (name, slot) in cx.resolution.free_names() {
            if name.namespace == Namespace::Member {
                exports.push((name.clone(), cx.flow.get(slot).meaning.clone()));
            }
        }
        exports
    }

    fn literal(cx: &mut Inferrer<'db>, id: NodeId, literal: Literal) -> Ty {
        cx.literal(id, literal)
    }

    fn node(cx: &mut Inferrer<'db>, id: NodeId) -> Ty {
        match cx.tree[id] {
            Node::Array(items) => cx.array(items),
            Node::Unary { op, operand } => cx.prefix(id, op, operand),
            Node::Binary { op, lhs, rhs } => cx.infix(id, op, lhs, rhs),
            Node::Field { .. } | Node::Index { .. } => cx.place(id).ty,
            Node::Let { binding, value, constant, .. } => {
                cx.declaration(binding, value, Mutability::of(constant));
                cx.effect()
            }
            Node::Assign { target, value, .. } => {
                cx.assignment(target, value);
                cx.effect()
            }
            Node::Annotated { .. } => cx.binder(id),
            Node::Capture { binding, value, constant } => {
                cx.capture(binding, value, Mutability::of(constant))
            }
            Node::FunctionType(function) => cx.function_type(&cx.tree[function]),
            Node::Apply { callee, args } => cx.apply(id, callee, args),
            Node::Aggregate { ty, entries } => {
                let ty = ty.map_or(Ty::UNKNOWN, |ty| cx.type_at(ty));
                cx.aggregate(id, &ty, entries)
            }
            Node::Catch { operand, binding, handler } => {
                cx.catch_as(operand, binding, handler, &Ty::UNKNOWN)
            }
            Node::Discard(value) => {
                cx.standalone(value);
                cx.effect()
            }
            Node::Defer(deferred) => {
                cx.detached(|this| this.node(deferred));
                cx.effect()
            }
            Node::Include { path, .. } => cx.include(path),
            Node::Use(namespace) => cx.use_namespace(namespace),
            Node::Attributed { .. } => {
                let target = cx.past_attributes(id);
                cx.node(target)
            }
            Node::Wrapped { .. }
            | Node::ArrayType { .. }
            | Node::FallibleType { .. }
            | Node::TypeBody { .. } => cx.type_expression(id),
            // What is left is missing, is a part that its parent infers, or is Rhai's. A shorthand
            // has a type only where one is expected.
            _ => Ty::UNKNOWN,
        }
    }

    fn check(cx: &mut Inferrer<'db>, id: NodeId, expected: &Ty) -> Ty {
        cx.check(id, expected)
    }

    fn coerce(cx: &mut Inferrer<'db>, id: NodeId, found: Ty, expected: &Ty) -> Ty {
        cx.coerce(id, found, expected)
    }

    fn bind_broken(cx: &mut Inferrer<'db>, pattern: NodeId, mutability: Mutability) {
        cx.bind(pattern, Ty::UNKNOWN, mutability);
    }

    fn before_use(cx: &mut Inferrer<'db>, slot: Slot) {
        cx.force(slot);
    }

    fn discarded(cx: &mut Inferrer<'db>, statement: NodeId) -> Ty {
        cx.discarded(statement)
    }

    fn last_statement(cx: &mut Inferrer<'db>, statement: NodeId, want: &Want) -> Ty {
        cx.last_statement(statement, want)
    }

    fn block_value(cx: &mut Inferrer<'db>, block: NodeId, last: Ty, want: &Want) -> Ty {
        cx.block_value(block, last, want)
    }

    fn explain_split(cx: &mut Inferrer<'db>, previous: &Previous, statement: NodeId) {
        cx.explain_split(previous, statement);
    }

    fn is_condition(ty: &Ty) -> bool {
        ty.fits(&Ty::BOOL)
    }

    fn then_branch(
        cx: &mut Inferrer<'db>,
        condition: NodeId,
        infer: impl FnOnce(&mut Inferrer<'db>) -> Ty,
    ) -> Ty {
        cx.unwrapping(condition, infer)
    }

    fn join(cx: &mut Inferrer<'db>, first: Operand, second: Operand) -> Ty {
        cx.agreed_type(first, second)
    }

    fn lone_body(cx: &mut Inferrer<'db>, body: NodeId) -> Ty {
        cx.lone_body(body)
    }

    fn loop_variables(
        cx: &mut Inferrer<'db>,
        bindings: NodeList,
        iterable: NodeId,
    ) -> Vec<(NodeId, Ty)> {
        cx.loop_variable(cx.tree[bindings][0], iterable);
        Vec::new()
    }

    fn returned_value(cx: &mut Inferrer<'db>, id: NodeId, value: Option<NodeId>) -> Ty {
        cx.returned_value(id, value)
    }
}

impl Inferrer<'_> {
    /// Infers an expression. If it is an unknown name, it is reported as lacking in that role.
    fn name_as(&mut self, id: NodeId, role: Role) -> Ty {
        let Node::Name(_) = self.tree[id] else { return self.node(id) };
        let ty = self.variable(id, role);
        self.record_type(id, ty)
    }
}

/// The type of a variable that starts with such a value. A literal does not say what that is.
fn settled(ty: &Ty) -> Ty {
    match ty.declared() {
        Some(Declared::IntConstant(_) | Declared::FloatConstant | Declared::Null) => Ty::UNKNOWN,
        Some(Declared::Array { len, of }) => Declared::Array { len: *len, of: settled(of) }.into(),
        _ => ty.without_value(),
    }
}
