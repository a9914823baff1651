//! Completion-type inference, one block at a time.
//!
//! There are two queries, keyed by an [`Instance`]: a block together with what its free names
//! mean. [`infer`] does the work. [`summary`] is the part of its result that the parent reads, so
//! an edit that keeps the summary stops there. The grain is the block because salsa's bookkeeping
//! costs about as much as inferring a line.
//!
//! The parent's inference creates each instance as a tracked struct, so salsa frees it with the
//! parent. An interned key would be freed once unused for a few edits, and a file that nobody had
//! asked about for a while would be inferred again.

mod calls;
mod conditions;
mod control;
mod flow;
mod imports;
mod lints;
mod loops;
mod methods;
mod operators;
mod places;
mod scopes;

use fcheck_syntax::{Literal, Node, NodeId, NodeList, Tree, with_stack};
use smol_str::SmolStr;
use text_size::TextRange;

use crate::db::{Block, Db, File, Settings, parse};
use crate::finding::{Finding, Problem};
use crate::resolve::{Resolution, resolve};
use crate::ty::{Kinds, Ty};
use flow::Flow;
pub(crate) use flow::{Var, VarFlags};
use loops::Jumps;

#[salsa::tracked(debug)]
pub(crate) struct Instance<'db> {
    #[returns(copy)]
    pub(crate) file: File,
    #[returns(copy)]
    pub(crate) block: Block,
    #[tracked]
    pub(crate) environment: Environment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Environment {
    /// One for each free name.
    pub(crate) meanings: Box<[Var]>,
    pub(crate) context: Context,
}

bitflags::bitflags! {
    /// Where a block stands.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Context: u8 {
        const IN_LOOP = 1;
        /// An `eval` has run, so any name may have been declared.
        const AFTER_EVAL = 1 << 1;
        /// It is an initialiser, an operand or an argument.
        const VALUE_USED = 1 << 2;
        /// It belongs to a broken statement, which may have been a function or a loop.
        const SALVAGED = 1 << 3;
    }
}

/// New states of free names, by their index. A name that is left out is as it was on entry.
pub(crate) type Writes = Box<[(u32, Var)]>;

/// All that a block's parent knows of it when inferring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) value: Ty,
    /// How it reaches its end, if it can.
    pub(crate) completes: Option<Writes>,
    breaks: Option<Writes>,
    break_value: Ty,
    continues: Option<Writes>,
    /// `never` if it has no `return`.
    pub(crate) returned: Ty,
    /// The union of all that it writes on the way, which a `catch` or a closure's owner may see.
    pub(crate) ever_written: Writes,
}

#[derive(Debug, PartialEq, Eq, salsa::SalsaValue)]
pub(crate) struct Inference<'db> {
    summary: Summary,
    pub(crate) findings: Vec<Finding>,
    /// The type that each binding starts with.
    pub(crate) bindings: Vec<(NodeId, Ty)>,
    pub(crate) exports: Vec<(SmolStr, Ty)>,
    /// For each hole, by its index, the child as it was inferred.
    pub(crate) children: Vec<(u32, Instance<'db>)>,
}

#[salsa::tracked]
pub(crate) fn infer<'db>(db: &'db dyn Db, instance: Instance<'db>) -> Inference<'db> {
    let block = instance.block(db);
    let (tree, resolution, environment) =
        (parse(db, block), resolve(db, block), instance.environment(db));
    let flow = Flow::new(resolution, &environment.meanings);
    let mut inferrer = Inferrer {
        db,
        file: instance.file(db),
        tree,
        resolution,
        child_blocks: block.children(db),
        strict: Settings::get(db).strict(db),
        context: environment.context - Context::VALUE_USED,
        jumps: environment.context.contains(Context::IN_LOOP).then(|| Jumps::new(flow.mark())),
        flow,
        returned: Ty::NEVER,
        effects: 0,
        unit_call: None,
        is_muted: false,
        findings: Vec::new(),
        bindings: Vec::new(),
        children: Vec::new(),
    };
    let start = inferrer.flow.mark();
    let value = inferrer.block(tree.root(), environment.context.contains(Context::VALUE_USED));
    let exports = inferrer.exports();
    let summary = inferrer.summarize(start, value);
    let Inferrer { findings, bindings, children, .. } = inferrer;
    Inference { summary, exports, findings, bindings, children }
}

#[salsa::tracked]
pub(crate) fn summary<'db>(db: &'db dyn Db, instance: Instance<'db>) -> Summary {
    infer(db, instance).summary.clone()
}

struct Inferrer<'db> {
    db: &'db dyn Db,
    file: File,
    tree: &'db Tree,
    resolution: &'db Resolution,
    child_blocks: &'db [Block],
    strict: bool,
    context: Context,
    flow: Flow,
    /// The `break`s and `continue`s of the innermost loop.
    jumps: Option<Jumps>,
    returned: Ty,
    /// Counts what may have had an effect. An expression that leaves it unchanged has none.
    effects: u32,
    /// The last call of a library function that gives `()`.
    unit_call: Option<lints::UnitCall>,
    /// Within a broken statement nothing is reported.
    is_muted: bool,
    findings: Vec<Finding>,
    bindings: Vec<(NodeId, Ty)>,
    children: Vec<(u32, Instance<'db>)>,
}

impl Inferrer<'_> {
    /// The completion type of a statement or an expression.
    fn node(&mut self, id: NodeId) -> Ty {
        match self.tree[id] {
            Node::Literal(literal) => literal_kind(literal).into(),
            Node::Name(_) | Node::This => self.variable(id),
            _ => with_stack(|| self.compound_node(id)),
        }
    }

    fn compound_node(&mut self, id: NodeId) -> Ty {
        match self.tree[id] {
            Node::Missing | Node::Label(_) | Node::Binding(_) | Node::Mention(_) => Ty::UNKNOWN,
            Node::Entry { .. } | Node::Arm { .. } => Ty::UNKNOWN,
            Node::Literal(_) | Node::Name(_) | Node::This => self.node(id),
            Node::Broken { partial, salvaged } => self.broken(partial, salvaged),
            Node::Interpolation(parts) => self.interpolation(parts),
            Node::Array(items) => self.array(items),
            Node::Map(entries) => self.map(entries),
            Node::Path(segments) => self.module_variable(segments),
            Node::Unary { op, operand } => self.unary(id, op, operand),
            Node::Binary { op, lhs, rhs } => self.binary(id, op, lhs, rhs),
            Node::Call { callee, args, in_caller_scope } => {
                self.call(id, callee, args, in_caller_scope)
            }
            Node::MethodCall { .. } | Node::Field { .. } | Node::Index { .. } => self.chain(id),
            Node::Closure { params, body } => self.closure(id, params, body),
            Node::Block { .. } | Node::Hole(_) => self.nested_block(id, false),
            Node::If { condition, then, otherwise } => self.if_else(condition, then, otherwise),
            Node::Switch { subject, arms } => self.switch(subject, arms),
            Node::Loop { kind, condition, body } => {
                self.conditional_loop(id, kind, condition, body)
            }
            Node::For { bindings, iterable, body } => self.for_loop(id, bindings, iterable, body),
            Node::Try { body, binding, handler } => self.try_catch(body, binding, handler),
            Node::Return(value) => self.return_value(value),
            Node::Throw(value) => self.throw(value),
            Node::Break(_) | Node::Continue => self.jump(id),
            Node::Let { binding, value, constant, .. } => {
                self.declaration(binding, value, constant)
            }
            Node::Assign { op, target, value } => self.assignment(id, op, target, value),
            Node::Import { path, alias } => self.import(id, path, alias),
            Node::Export { variable, .. } => {
                self.node(variable);
                Ty::UNIT
            }
            Node::Function(_) => Ty::UNIT,
        }
    }

    /// Infers an initialiser, an operand or an argument.
    fn value(&mut self, id: NodeId) -> Ty {
        let ty = match self.tree[id] {
            Node::Block { .. } | Node::Hole(_) => self.nested_block(id, true),
            _ => self.node(id),
        };
        self.lint_unit_value(id);
        ty
    }

    fn interpolation(&mut self, parts: NodeList) -> Ty {
        for &part in &self.tree[parts] {
            self.block(part, false);
            self.tree
                .statements(part)
                .last()
                .into_iter()
                .for_each(|&last| self.lint_unit_value(last));
        }
        Kinds::STRING.into()
    }

    fn array(&mut self, items: NodeList) -> Ty {
        Ty::array(self.tree[items].iter().fold(Ty::NEVER, |all, &item| all.join(&self.value(item))))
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

    fn report(&mut self, node: NodeId, problem: Problem) {
        self.report_at(self.tree.range(node), problem);
    }

    fn report_at(&mut self, range: TextRange, problem: Problem) {
        if !self.is_muted {
            self.findings.push(Finding { range, problem });
        }
    }

    /// Reports an error. Its result is `?`, so that one fault gets one diagnostic.
    fn fail(&mut self, node: NodeId, problem: Problem) -> Ty {
        self.report(node, problem);
        Ty::UNKNOWN
    }
}

pub(crate) fn literal_kind(literal: Literal) -> Kinds {
    match literal {
        Literal::Unit => Kinds::UNIT,
        Literal::Bool(_) => Kinds::BOOL,
        Literal::Int => Kinds::INT,
        Literal::Float => Kinds::FLOAT,
        Literal::Char => Kinds::CHAR,
        Literal::String => Kinds::STRING,
    }
}
