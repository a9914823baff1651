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

mod declared;
mod flow;
mod rhai;

use std::sync::Arc;

use fcheck_syntax::{MAX_PROBLEMS, Node, NodeId, Tree, with_stack};
use la_arena::ArenaMap;
use text_size::TextRange;

use crate::finding::{Finding, Problem, Role};
use crate::host::Host;
use crate::input::{Block, Db, File, Settings};
use crate::parse::parse;
use crate::profile::LanguageProfile;
use crate::resolve::{Name, Resolution, resolve};
use crate::ty::Ty;
pub(crate) use declared::DeclaredTyping;
pub(crate) use flow::checker::Typing;
use flow::loops::Jumps;
use flow::state::Flow;
pub(crate) use flow::state::{Var, VarFlags};
pub(crate) use rhai::functions::infer_file;
pub(crate) use rhai::{DynamicTyping, literal_kind};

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
    /// The type that the block's value must fit; `?` if it is free.
    pub(crate) expected: Ty,
    /// The same for what it returns.
    pub(crate) result: Ty,
}

impl Environment {
    /// For a top level, and for a function whose result is inferred.
    pub(crate) fn outermost(meanings: Box<[Var]>) -> Environment {
        Environment {
            meanings,
            context: Context::empty(),
            expected: Ty::UNKNOWN,
            result: Ty::UNKNOWN,
        }
    }
}

/// What is asked of a block's value.
struct Want {
    expected: Ty,
    /// Some of [`Context::USAGE`].
    usage: Context,
}

impl Want {
    const ANY: Want = Want { expected: Ty::UNKNOWN, usage: Context::empty() };
    const USED: Want = Want { expected: Ty::UNKNOWN, usage: Context::VALUE_USED };
    const DROPPED: Want = Want { expected: Ty::UNKNOWN, usage: Context::VALUE_DROPPED };
}

bitflags::bitflags! {
    /// Where a block stands.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Context: u8 {
        const IN_LOOP = 1;
        /// Any name may have been declared, by an `eval` or by an import of something unknown.
        const OPEN_SCOPE = 1 << 1;
        /// It is an initialiser, an operand or an argument.
        const VALUE_USED = 1 << 2;
        /// It belongs to a broken statement, which may have been a function or a loop.
        const SALVAGED = 1 << 3;
        /// Its last statement is as discarded as the others.
        const VALUE_DROPPED = 1 << 4;
        /// Its end is the end of a function that needs a `return` with a value.
        const ENDS_FUNCTION = 1 << 5;

        const USAGE = Self::VALUE_USED.bits() | Self::VALUE_DROPPED.bits();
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
    summary: Arc<Summary>,
    pub(crate) findings: Vec<Finding>,
    /// The type that each binding starts with.
    pub(crate) bindings: Box<[(NodeId, Ty)]>,
    pub(crate) exports: Vec<(Name, Ty)>,
    /// For each hole, by its index, the child as it was inferred.
    pub(crate) children: Vec<(u32, Instance<'db>)>,
    /// The block has no syntax error and no unread name, so a report need not look for them.
    pub(crate) is_clean: bool,
}

/// The completion type of each statement and expression of one tree that was inferred.
pub(crate) type NodeTypes = ArenaMap<NodeId, Ty>;

#[salsa::tracked]
pub(crate) fn infer<'db>(db: &'db dyn Db, instance: Instance<'db>) -> Inference<'db> {
    run(db, instance, None).0
}

/// Only an editor wants these, and for few blocks. So the block is inferred again, and [`infer`]
/// keeps none.
#[salsa::tracked]
pub(crate) fn node_types<'db>(db: &'db dyn Db, instance: Instance<'db>) -> NodeTypes {
    run(db, instance, Some(NodeTypes::default())).1.unwrap_or_default()
}

fn run<'db>(
    db: &'db dyn Db,
    instance: Instance<'db>,
    node_types: Option<NodeTypes>,
) -> (Inference<'db>, Option<NodeTypes>) {
    let block = instance.block(db);
    let (tree, resolution, environment) =
        (parse(db, block), resolve(db, block), instance.environment(db));
    let settings = Settings::get(db);
    let flow = Flow::new(resolution, &environment.meanings);
    let mut inferrer = Inferrer {
        db,
        file: instance.file(db),
        tree,
        resolution,
        child_blocks: block.children(db),
        strict: settings.strict(db),
        host: crate::host::host(db),
        context: environment.context - Context::USAGE,
        profile: LanguageProfile::of(tree.language()),
        result: environment.result.clone(),
        hoisted: declared::Hoisted::default(),
        jumps: environment.context.contains(Context::IN_LOOP).then(|| Jumps::new(flow.mark())),
        flow,
        returned: Ty::NEVER,
        effects: 0,
        unit_call: None,
        is_muted: false,
        findings: Vec::new(),
        bindings: Vec::new(),
        children: Vec::new(),
        node_types,
    };
    let start = inferrer.flow.mark();
    for &(binding, first) in &resolution.redeclarations {
        inferrer.report(binding, Problem::Redeclared { first });
    }
    inferrer.lint_needless_semicolons();
    let want = Want {
        expected: environment.expected.clone(),
        usage: environment.context & Context::USAGE,
    };
    let is_hoisted = inferrer.profile.hoists_top_level && tree.is_top_level();
    let value =
        if is_hoisted { inferrer.hoisted_top_level() } else { inferrer.block(tree.root(), &want) };
    let value = inferrer.record_type(tree.root(), value);
    let exports = inferrer.exports();
    let summary = Arc::new(inferrer.summarize(start, value));
    let Inferrer { findings, bindings, children, node_types, .. } = inferrer;
    let bindings = bindings[..].into();
    let is_clean = tree.errors().is_empty() && resolution.unread().next().is_none();
    (Inference { summary, exports, findings, bindings, children, is_clean }, node_types)
}

#[salsa::tracked(returns(deref))]
pub(crate) fn summary<'db>(db: &'db dyn Db, instance: Instance<'db>) -> Arc<Summary> {
    infer(db, instance).summary.clone()
}

pub(crate) struct Inferrer<'db> {
    db: &'db dyn Db,
    file: File,
    tree: &'db Tree,
    resolution: &'db Resolution,
    child_blocks: &'db [Block],
    profile: &'static LanguageProfile,
    strict: bool,
    host: &'db Host,
    /// What a `return` must fit.
    result: Ty,
    hoisted: declared::Hoisted<'db>,
    context: Context,
    flow: Flow,
    /// The `break`s and `continue`s of the innermost loop.
    jumps: Option<Jumps>,
    returned: Ty,
    /// Counts what may have had an effect. An expression that leaves it unchanged has none.
    effects: u32,
    /// The last call of a library function that gives `()`.
    unit_call: Option<flow::lints::UnitCall>,
    /// Within a broken statement nothing is reported.
    is_muted: bool,
    findings: Vec<Finding>,
    bindings: Vec<(NodeId, Ty)>,
    children: Vec<(u32, Instance<'db>)>,
    node_types: Option<NodeTypes>,
}

impl Inferrer<'_> {
    /// The completion type of a statement or an expression.
    fn node(&mut self, id: NodeId) -> Ty {
        let ty = match self.tree[id] {
            Node::Literal(literal) => self.profile.typing.literal(self, id, literal),
            Node::Name(_) | Node::This => self.variable(id),
            _ => with_stack(|| self.compound_node(id)),
        };
        self.record_type(id, ty)
    }

    /// Passes a node's type on, and keeps it if [`node_types`] is running.
    #[inline(always)]
    fn record_type(&mut self, id: NodeId, ty: Ty) -> Ty {
        #[cold]
        fn keep(types: &mut NodeTypes, id: NodeId, ty: &Ty) {
            types.insert(id, ty.clone());
        }
        if let Some(types) = &mut self.node_types {
            keep(types, id, &ty);
        }
        ty
    }

    fn compound_node(&mut self, id: NodeId) -> Ty {
        let typing = self.profile.typing;
        match self.tree[id] {
            Node::Missing | Node::Label(_) | Node::Binding(_) | Node::Mention(_) => Ty::UNKNOWN,
            // Their parents infer these, and a shorthand has a type only where one is expected.
            Node::Entry { .. }
            | Node::Arm { .. }
            | Node::Destructure(_)
            | Node::TypedFunction(_)
            | Node::Shorthand(_) => Ty::UNKNOWN,
            Node::Literal(_) | Node::Name(_) | Node::This => self.node(id),
            Node::Broken { partial, salvaged } => self.broken(partial, salvaged),
            Node::Interpolation(parts) => self.interpolation(parts),
            Node::Array(items) => typing.array(self, items),
            Node::Map(entries) => self.map(entries),
            Node::Custom(parts) => self.custom_syntax(id, parts),
            Node::Infix { name, lhs, rhs } => self.custom_operator(name, lhs, rhs),
            Node::Path(segments) => self.module_variable(segments),
            Node::Unary { op, operand } => typing.unary(self, id, op, operand),
            Node::Binary { op, lhs, rhs } => typing.binary(self, id, op, lhs, rhs),
            Node::Call { callee, args, in_caller_scope } => {
                self.call(id, callee, args, in_caller_scope)
            }
            Node::MethodCall { .. } | Node::Field { .. } | Node::Index { .. } => {
                typing.access(self, id)
            }
            Node::Closure { params, body } => self.closure(id, params, body),
            Node::Block { .. } | Node::Hole(_) => self.nested_block(id, &Want::ANY),
            Node::If { condition, then, otherwise } => {
                self.if_else(condition, then, otherwise, &Ty::UNKNOWN)
            }
            Node::Switch { subject, arms } => self.switch(subject, arms),
            Node::Loop { kind, condition, body } => {
                self.conditional_loop(id, kind, condition, body)
            }
            Node::For { bindings, iterable, body } => self.for_loop(id, bindings, iterable, body),
            Node::Try { body, binding, handler } => self.try_catch(body, binding, handler),
            Node::Return(value) => self.return_value(id, value),
            Node::Throw(value) => self.throw(value),
            Node::Break(_) | Node::Continue => self.jump(id),
            Node::Let { binding, value, constant, .. } => {
                typing.declaration(self, binding, value, constant);
                self.effect()
            }
            Node::Assign { op, target, value } => {
                typing.assignment(self, id, op, target, value);
                self.effect()
            }
            Node::Import { path, alias } => self.import(id, path, alias),
            Node::Export { variable, .. } => {
                self.node(variable);
                Ty::UNIT
            }
            Node::Function(_) => Ty::UNIT,

            Node::Annotated { .. } => self.binder(id),
            Node::Capture { binding, value, constant } => self.capture(binding, value, constant),
            Node::FunctionType(function) => self.function_type(&self.tree[function]),
            Node::Apply { callee, args } => self.apply(id, callee, args),
            Node::Aggregate { ty, entries } => {
                let ty = ty.map_or(Ty::UNKNOWN, |ty| self.type_at(ty));
                self.aggregate(id, &ty, entries)
            }
            Node::Catch { operand, binding, handler } => self.catch(operand, binding, handler),
            Node::Discard(value) => {
                self.standalone(value);
                self.effect()
            }
            Node::Defer(deferred) => {
                self.detached(|this| this.node(deferred));
                self.effect()
            }
            Node::Include { path, .. } => self.imported_module(path, None),
            Node::Use(namespace) => self.use_namespace(namespace),
            Node::Attributed { .. } => {
                let target = self.past_attributes(id);
                self.node(target)
            }
            Node::Wrapped { .. }
            | Node::ArrayType { .. }
            | Node::FallibleType { .. }
            | Node::TypeBody { .. } => self.type_expression(id),
        }
    }

    /// Completes a statement that is there for its effect.
    fn effect(&mut self) -> Ty {
        self.effects += 1;
        Ty::UNIT
    }

    /// Infers an initialiser, an operand or an argument.
    fn value(&mut self, id: NodeId) -> Ty {
        let ty = match self.tree[id] {
            Node::Block { .. } | Node::Hole(_) => self.nested_block(id, &Want::USED),
            _ => self.node(id),
        };
        self.lint_unit_value(id);
        ty
    }

    /// Infers an expression. If it is an unknown name, it is reported as lacking in that role.
    fn name_as(&mut self, id: NodeId, role: Role) -> Ty {
        let Node::Name(_) = self.tree[id] else { return self.node(id) };
        let ty = self.name(id, role);
        self.record_type(id, ty)
    }

    fn report(&mut self, node: NodeId, problem: Problem) {
        self.report_at(self.tree.range(node), problem);
    }

    fn report_at(&mut self, range: TextRange, problem: Problem) {
        if !self.is_muted && self.findings.len() <= MAX_PROBLEMS {
            self.findings.push(Finding { range, problem });
        }
    }

    /// Reports an error. Its result is `?`, so that one fault gets one diagnostic.
    fn fail(&mut self, node: NodeId, problem: Problem) -> Ty {
        self.report(node, problem);
        Ty::UNKNOWN
    }
}
