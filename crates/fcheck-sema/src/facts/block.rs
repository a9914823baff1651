//! One block's calls, writes, captures, keys and guards.

use fcheck_syntax::{BinaryOp, Node, NodeId, NodeList, Tree};
use text_size::{TextRange, TextSize};

use super::node_parents;
use crate::input::{Block, Db};
use crate::parse::parse;
use crate::special::SpecialFunction;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct BlockFacts {
    pub(crate) calls: Vec<CallFact>,
    /// Sorted by variable.
    writes: Vec<Write>,
    /// Each use of a variable, in source order. Those in a closure may be its captures.
    pub(crate) variables: Vec<NodeId>,
    /// Each `a::b`, in source order.
    pub(crate) paths: Vec<NodeId>,
    /// Labels and plain strings.
    pub(crate) keys: Vec<(NodeId, KeyUse)>,
    pub(crate) guards: Vec<Guard>,
    /// The names in broken statements and in custom syntax.
    pub(crate) mentions: Vec<NodeId>,
    /// The names of the fields and functions of declared types.
    pub(crate) members: Vec<NodeId>,
    /// The cases of enums and error sets.
    pub(crate) cases: Vec<NodeId>,
    closures: Outermost,
    typed_functions: Outermost,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct CallFact {
    /// The label of the function. Inference records its targets there.
    pub(crate) name: NodeId,
    pub(crate) arity: u32,
    pub(crate) form: CallForm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallForm {
    /// `f(a)`, or an operator of the host.
    Plain,
    /// `f!(a)`
    InCallerScope,
    /// `a.f()`
    Method,
    /// `lib::f(a)`
    Path,
}

/// A variable that an assignment changes, or that a method is called on.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Write {
    variable: NodeId,
    pub(crate) method: Option<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyUse {
    /// `a.key`
    Read,
    /// `#{ key: 1 }` or `a.key = 1`
    Given,
    /// `"key"`, which may also be the name of a function.
    String,
}

/// `is_def_var("name")` or `is_def_fn("name", 1)`
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Guard {
    pub(crate) call: NodeId,
    /// The string.
    pub(crate) name: NodeId,
    pub(crate) reach: GuardReach,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GuardReach {
    /// `if is_def_var("a") && b { ... }` vouches up to the end of that branch.
    Branch(NodeId),
    /// Any other test may have been stored, or may end the function early.
    RestOfFile,
}

#[salsa::tracked]
pub(crate) fn block_facts(db: &dyn Db, block: Block) -> BlockFacts {
    let tree = parse(db, block);
    let mut facts = BlockFacts::default();
    for (id, _) in tree.nodes() {
        facts.add(tree, id);
    }
    for guard in &mut facts.guards {
        guard.reach = reach_of_guard(db, block, guard.call);
    }
    facts.writes.sort_by_key(|write| write.variable);
    facts.variables.sort_by_key(|&variable| tree.range(variable).start());
    facts
}

impl BlockFacts {
    fn add(&mut self, tree: &Tree, id: NodeId) {
        match tree[id] {
            Node::Call { callee, args, in_caller_scope } => {
                let (name, form) = match tree[callee] {
                    Node::Path(segments) => (tree[segments][segments.len() - 1], CallForm::Path),
                    _ if in_caller_scope => (callee, CallForm::InCallerScope),
                    _ => (callee, CallForm::Plain),
                };
                self.calls.push(CallFact { name, arity: args.len() as u32, form });
                match SpecialFunction::named(tree.name(callee)) {
                    Some(special) if special.is_guard() => self.add_guard(tree, id, args),
                    // The string in `print("run")` goes nowhere, so it names no key or function.
                    Some(SpecialFunction::Print | SpecialFunction::Debug) => {
                        self.keys.pop_if(|(key, _)| tree[args] == [*key]);
                    }
                    _ => {}
                }
            }
            Node::MethodCall { receiver, name, args, .. } => {
                self.calls.push(CallFact {
                    name,
                    arity: args.len() as u32,
                    form: CallForm::Method,
                });
                self.writes.push(Write { variable: tree.chain_root(receiver), method: Some(name) });
            }
            Node::Infix { name, .. } => {
                self.calls.push(CallFact { name, arity: 2, form: CallForm::Plain });
            }
            Node::Assign { target, .. } => {
                self.writes.push(Write { variable: tree.chain_root(target), method: None });
                if let Node::Field { name, .. } = tree[target] {
                    self.keys.push((name, KeyUse::Given));
                }
            }
            Node::Name(_) => self.variables.push(id),
            Node::Mention(_) => {
                self.variables.push(id);
                self.mentions.push(id);
            }
            Node::Path(_) => self.paths.push(id),
            Node::Field { name, .. } => self.keys.push((name, KeyUse::Read)),
            Node::Entry { key, .. } => self.keys.push((key, KeyUse::Given)),
            Node::Literal(_) if tree.plain_string(id).is_some() => {
                self.keys.push((id, KeyUse::String));
            }
            Node::Closure { .. } => self.closures.add(tree.range(id)),
            Node::TypedFunction(_) => self.typed_functions.add(tree.range(id)),
            Node::TypeBody { members, .. } => {
                for &member in &tree[members] {
                    let member = tree.without_attributes(member);
                    match tree[member] {
                        Node::Annotated { target: name, .. } | Node::Let { binding: name, .. } => {
                            self.members.push(name);
                        }
                        Node::Label(_) => self.cases.push(member),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    fn add_guard(&mut self, tree: &Tree, call: NodeId, args: NodeList) {
        if let Some(&name) = tree[args].iter().rfind(|&&arg| tree.plain_string(arg).is_some()) {
            self.guards.push(Guard { call, name, reach: GuardReach::RestOfFile });
        }
    }

    /// The writes through one use of a variable.
    pub(crate) fn writes_to(&self, variable: NodeId) -> impl Iterator<Item = &Write> {
        let from_it = &self.writes[self.writes.partition_point(|it| it.variable < variable)..];
        from_it.iter().take_while(move |write| write.variable == variable)
    }

    pub(crate) fn is_in_closure(&self, offset: TextSize) -> bool {
        self.closures.around(offset).is_some()
    }

    pub(crate) fn typed_function_around(&self, offset: TextSize) -> Option<TextRange> {
        self.typed_functions.around(offset)
    }
}

fn reach_of_guard(db: &dyn Db, block: Block, call: NodeId) -> GuardReach {
    let tree = parse(db, block);
    let parents = node_parents(db, block);
    let mut test = call;
    while let Some(&parent) = parents.get(test) {
        match tree[parent] {
            Node::Binary { op: BinaryOp::And, .. } => test = parent,
            Node::If { condition, then, .. } if condition == test => {
                return GuardReach::Branch(then);
            }
            _ => break,
        }
    }
    GuardReach::RestOfFile
}

/// The ranges of some nodes, without those that lie within another.
#[derive(Debug, Default, PartialEq, Eq)]
struct Outermost(Vec<TextRange>);

impl Outermost {
    /// Children come before their parents.
    fn add(&mut self, range: TextRange) {
        while self.0.pop_if(|inner| inner.start() >= range.start()).is_some() {}
        self.0.push(range);
    }

    fn around(&self, offset: TextSize) -> Option<TextRange> {
        let next = self.0.partition_point(|range| range.end() <= offset);
        self.0.get(next).copied().filter(|range| range.contains(offset))
    }
}
