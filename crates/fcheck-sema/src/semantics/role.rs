//! How a name is used, which decides where the name is looked up.

use fcheck_syntax::words::{Class, Word};
use fcheck_syntax::{Node, NodeId};
use text_size::TextSize;

use super::{Cursor, Definition, NodeInFile};
use crate::resolve::Namespace;
use crate::special::SpecialFunction;
use crate::ty::{Kinds, Ty};

/// A guess at a chain's type reads all of the chain, so none is made for a chain of more bytes.
const LONGEST_GUESS: TextSize = TextSize::new(200);

/// A module can import itself, so a path can be of any length. A longer one is not followed.
const LONGEST_PATH: usize = 32;

pub enum Role<'db> {
    Declaration,
    /// A variable, or the alias that starts a path.
    Scoped(Namespace),
    /// A call in Rhai. A broken statement may not say with which arguments.
    Call {
        receiver: Option<Ty>,
        args: Option<&'db [NodeId]>,
    },
    /// The name of a function, in a string: `Fn("name")`.
    Pointer,
    Property(Ty),
    Case(Ty),
    /// A later segment of a path, with the segments before it.
    Member {
        path: Vec<&'db str>,
        kind: MemberKind,
        args: Option<&'db [NodeId]>,
    },
    ImportPath,
    None,
}

/// What a module can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MemberKind {
    /// Of any number of parameters.
    Function,
    Variable,
    Module,
}

impl From<Namespace> for MemberKind {
    fn from(namespace: Namespace) -> MemberKind {
        match namespace {
            Namespace::Function { .. } => MemberKind::Function,
            Namespace::Module => MemberKind::Module,
            Namespace::Variable | Namespace::Global | Namespace::Member => MemberKind::Variable,
        }
    }
}

impl<'db> NodeInFile<'db> {
    pub fn role(self) -> Role<'db> {
        let tree = self.tree();
        let Some(parent) = self.parent() else { return Role::None };
        let type_of = |node: NodeInFile<'_>| node.ty().cloned().unwrap_or(Ty::UNKNOWN);
        match (self.node(), parent.node()) {
            (Node::Binding(_), _) => Role::Declaration,
            (Node::Name(_), _) => Role::Scoped(Namespace::Variable),
            (Node::Mention(_), _) => self.role_by_punctuation(),
            (Node::Literal(_), Node::Import { .. } | Node::Include { .. }) => Role::ImportPath,
            (Node::Literal(_), Node::Call { callee, args, .. }) => {
                match SpecialFunction::named(tree.name(callee)) {
                    Some(SpecialFunction::Fn) => Role::Pointer,
                    Some(SpecialFunction::IsDefFn) if args.len() == 2 => Role::Pointer,
                    Some(SpecialFunction::IsDefVar) => Role::Scoped(Namespace::Variable),
                    _ => Role::None,
                }
            }
            (Node::Literal(_), _) => Role::None,
            (_, Node::Call { args, .. }) => Role::Call { receiver: None, args: Some(&tree[args]) },
            (_, Node::Infix { .. }) => Role::Call { receiver: None, args: None },
            (_, Node::MethodCall { receiver, args, .. }) => Role::Call {
                receiver: Some(self.to(receiver).likely_type()),
                args: Some(&tree[args]),
            },
            (_, Node::Field { receiver, .. }) => Role::Property(self.to(receiver).likely_type()),
            (_, Node::Entry { .. }) => match parent.parent() {
                Some(whole) if matches!(whole.node(), Node::Aggregate { .. }) => {
                    Role::Property(type_of(whole))
                }
                _ => Role::None,
            },
            (_, Node::Shorthand(_)) => Role::Case(type_of(parent)),
            (_, Node::Path(segments)) => self.role_in_path(parent, &tree[segments]),
            // The `int` of `fn int.twice() {}`.
            (_, Node::Function(_)) if self.function_syntax().is_none() => Role::None,
            // What is left is the label of a function, a field, a case or an export.
            _ => Role::Declaration,
        }
    }

    fn role_in_path(self, path: NodeInFile<'db>, segments: &[NodeId]) -> Role<'db> {
        let mut followed = segments.iter().take(LONGEST_PATH);
        let Some(index) = followed.position(|&segment| segment == self.id) else {
            return Role::None;
        };
        if index == 0 {
            return Role::Scoped(Namespace::Module);
        }
        let (kind, args) = match path.parent().map(NodeInFile::node) {
            _ if index + 1 < segments.len() => (MemberKind::Module, None),
            Some(Node::Call { callee, args, .. }) if callee == path.id => {
                (MemberKind::Function, Some(&self.tree()[args]))
            }
            _ => (MemberKind::Variable, None),
        };
        let before = segments[..index].iter().map(|&segment| self.to(segment).name());
        Role::Member { path: before.collect(), kind, args }
    }

    /// In the part of a statement that did not parse, only the tokens around a name say what it is.
    fn role_by_punctuation(self) -> Role<'db> {
        let words = self.block.code_words();
        let index = words.partition_point(|word| word.range.start() < self.own_range().start());
        let before = &words[..index];
        let kind = match words.get(index + 1).map(|word| word.class) {
            Some(Class::OpenParen | Class::EmptyParens) if self.block.profile().is_dynamic() => {
                MemberKind::Function
            }
            Some(Class::DoubleColon) => MemberKind::Module,
            _ => MemberKind::Variable,
        };
        if let [rest @ .., Word { class: Class::Dot, .. }] = before {
            let ty = self.receiver_in_broken_statement(rest);
            return match kind {
                MemberKind::Function => Role::Call { receiver: Some(ty), args: None },
                MemberKind::Variable | MemberKind::Module => Role::Property(ty),
            };
        }
        let path = self.cursor().path_before();
        match kind {
            _ if !path.is_empty() => Role::Member { path, kind, args: None },
            MemberKind::Function => Role::Call { receiver: None, args: None },
            MemberKind::Module => Role::Scoped(Namespace::Module),
            MemberKind::Variable => Role::Scoped(Namespace::Variable),
        }
    }

    /// Only a variable is followed, which is then the node before this one.
    fn receiver_in_broken_statement(self, before_dot: &[Word]) -> Ty {
        let previous = self.id.into_raw().into_u32().saturating_sub(1);
        let receiver = self.to(NodeId::from_raw(previous.into()));
        match before_dot {
            [.., Word { class: Class::Dot, .. }, _] => Ty::UNKNOWN,
            [.., last] if last.range == receiver.own_range() => receiver.likely_type(),
            _ => Ty::UNKNOWN,
        }
    }

    /// An expression's type. A half-typed statement makes the checker forget what the variables in
    /// it hold, so there each variable is taken to hold what it started with.
    pub fn likely_type(self) -> Ty {
        if let Some(ty) = self.ty().filter(|ty| !ty.is_unknown_or_never()) {
            return ty.clone();
        }
        if self.range().len() > LONGEST_GUESS || !self.is_in_broken_statement() {
            return Ty::UNKNOWN;
        }
        let guess = match self.node() {
            Node::Name(_) | Node::Mention(_) | Node::Label(_) => {
                self.direct_definitions().first().and_then(Definition::value_type)
            }
            Node::Field { name, .. } | Node::MethodCall { name, .. } => {
                Some(self.to(name).likely_type())
            }
            Node::Index { receiver, .. } => match self.to(receiver).likely_type() {
                map if map.is_only(Kinds::MAP) => Some(map.values()),
                other => Some(other.items().clone()),
            },
            _ => None,
        };
        guess.filter(|ty| !ty.is_never()).unwrap_or(Ty::UNKNOWN)
    }
}

impl<'db> Cursor<'db> {
    /// The type of the receiver of the `.` or `?.` at the cursor.
    pub fn type_before(self) -> Ty {
        let at = self.own_offset;
        let receiver = self.block.nodes().find_map(|node| match node.node() {
            Node::Field { receiver, name, .. } | Node::MethodCall { receiver, name, .. } => {
                let receiver = node.to(receiver);
                let is_here =
                    receiver.own_range().end() <= at && at < node.to(name).own_range().start();
                is_here.then_some(receiver)
            }
            _ => None,
        });
        let name = || self.name().filter(|name| name.own_range().end() == at);
        receiver.or_else(name).map_or(Ty::UNKNOWN, NodeInFile::likely_type)
    }

    /// The segments of the `a::b::` that ends before the cursor.
    pub fn path_before(self) -> Vec<&'db str> {
        let words = self.block.code_words();
        let mut rest = &words[..words.partition_point(|word| word.range.end() <= self.own_offset)];
        let mut path = Vec::new();
        while let [earlier @ .., segment, Word { class: Class::DoubleColon, .. }] = rest {
            if path.len() == LONGEST_PATH {
                return vec![""];
            }
            path.push(&self.block.tree.text()[segment.range]);
            rest = earlier;
        }
        path.reverse();
        path
    }
}
