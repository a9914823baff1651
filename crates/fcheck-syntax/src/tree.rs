//! The tree that every grammar builds.
//!
//! Statements and expressions are both [`Node`]s, since each has a completion type. Ranges count
//! from the start of the block's own text, so no edit outside the block or inside a child moves
//! them.

use std::ops::Index;
use std::sync::Arc;

use la_arena::{Arena, Idx};
use text_size::{TextRange, TextSize};

use crate::SyntaxError;

pub type NodeId = Idx<Node>;
pub type FunctionId = Idx<Function>;

/// A distinct spelling within one tree. Equal names have equal ids.
pub type NameId = Idx<TextRange>;

/// A run of child nodes; index the [`Tree`] with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeList {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

/// One block, parsed.
#[derive(Debug)]
pub struct Tree {
    pub(crate) text: Arc<str>,
    pub(crate) nodes: Arena<Node>,
    pub(crate) ranges: Vec<TextRange>,
    pub(crate) lists: Vec<NodeId>,
    pub(crate) names: Arena<TextRange>,
    pub(crate) functions: Arena<Function>,
    pub(crate) errors: Vec<SyntaxError>,
    pub(crate) root: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// Stands for what a syntax error left out.
    Missing,
    /// A statement with a syntax error: what was understood of it, and the [`Node::Mention`]s and
    /// blocks found in the rest.
    Broken {
        partial: NodeId,
        salvaged: NodeList,
    },
    /// A name in a broken statement, which may have declared, read or written it.
    Mention(NameId),

    Literal(Literal),
    /// A string with blocks inside.
    Interpolation(NodeList),
    Array(NodeList),
    /// Holds [`Node::Entry`]s.
    Map(NodeList),
    Entry {
        key: NodeId,
        value: NodeId,
    },

    /// A use of a variable.
    Name(NameId),
    /// The receiver of the enclosing function.
    This,
    /// Where a variable, a parameter or an import's alias gets its name.
    Binding(NameId),
    /// A name that no scope holds: a field, a method, a key or a path segment.
    Label(NameId),
    /// `a::b::c`, as two or more [`Node::Label`]s.
    Path(NodeList),

    Unary {
        op: UnaryOp,
        operand: NodeId,
    },
    Binary {
        op: BinaryOp,
        lhs: NodeId,
        rhs: NodeId,
    },
    /// The callee is a [`Node::Label`] or a [`Node::Path`].
    Call {
        callee: NodeId,
        args: NodeList,
        in_caller_scope: bool,
    },
    /// `optional` links end their whole chain with `()` when the receiver is `()`.
    MethodCall {
        receiver: NodeId,
        name: NodeId,
        args: NodeList,
        optional: bool,
    },
    Field {
        receiver: NodeId,
        name: NodeId,
        optional: bool,
    },
    Index {
        receiver: NodeId,
        index: NodeId,
        optional: bool,
    },
    Closure {
        params: NodeList,
        body: NodeId,
    },

    /// `semicolon` is where the last statement's `;` stands, if it has one.
    Block {
        statements: NodeList,
        semicolon: Option<TextSize>,
    },
    /// The child block with this index, which has a tree of its own.
    Hole(u32),
    If {
        condition: NodeId,
        then: NodeId,
        otherwise: Option<NodeId>,
    },
    /// Holds [`Node::Arm`]s.
    Switch {
        subject: NodeId,
        arms: NodeList,
    },
    Arm {
        guard: Option<NodeId>,
        body: NodeId,
        is_default: bool,
    },
    Loop {
        kind: LoopKind,
        condition: Option<NodeId>,
        body: NodeId,
    },
    /// `bindings` is the item, then its counter if there is one.
    For {
        bindings: NodeList,
        iterable: NodeId,
        body: NodeId,
    },
    Try {
        body: NodeId,
        binding: Option<NodeId>,
        handler: NodeId,
    },
    Return(Option<NodeId>),
    Throw(Option<NodeId>),
    Break(Option<NodeId>),
    Continue,

    Let {
        binding: NodeId,
        value: Option<NodeId>,
        constant: bool,
        exported: bool,
    },
    Assign {
        op: Option<BinaryOp>,
        target: NodeId,
        value: NodeId,
    },
    Import {
        path: NodeId,
        alias: Option<NodeId>,
    },
    /// Exports a [`Node::Name`], under a [`Node::Label`] if one is given.
    Export {
        variable: NodeId,
        alias: Option<NodeId>,
    },
    Function(FunctionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Int,
    Float,
    Char,
    String,
}

/// A function defined at the top level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// A [`Node::Label`].
    pub name: NodeId,
    /// The type that a typed method is for, as a [`Node::Label`].
    pub receiver: Option<NodeId>,
    pub params: NodeList,
    pub body: NodeId,
    pub private: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoopKind {
    /// The body runs once before the condition is tested.
    pub body_first: bool,
    /// The loop ends when the condition is true.
    pub until: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Plus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Range,
    RangeInclusive,
    And,
    Or,
    Coalesce,
    In,
    NotIn,
}

impl UnaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            UnaryOp::Negate => "-",
            UnaryOp::Plus => "+",
            UnaryOp::Not => "!",
        }
    }
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Remainder => "%",
            BinaryOp::Power => "**",
            BinaryOp::ShiftLeft => "<<",
            BinaryOp::ShiftRight => ">>",
            BinaryOp::BitAnd => "&",
            BinaryOp::BitOr => "|",
            BinaryOp::BitXor => "^",
            BinaryOp::Equal => "==",
            BinaryOp::NotEqual => "!=",
            BinaryOp::Less => "<",
            BinaryOp::LessOrEqual => "<=",
            BinaryOp::Greater => ">",
            BinaryOp::GreaterOrEqual => ">=",
            BinaryOp::Range => "..",
            BinaryOp::RangeInclusive => "..=",
            BinaryOp::And => "&&",
            BinaryOp::Or => "||",
            BinaryOp::Coalesce => "??",
            BinaryOp::In => "in",
            BinaryOp::NotIn => "!in",
        }
    }

    pub fn is_comparison(self) -> bool {
        use BinaryOp::*;
        matches!(self, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    }
}

impl Node {
    /// What a link of a chain such as `a.b[c].d()` applies to.
    pub fn receiver(self) -> Option<NodeId> {
        match self {
            Node::MethodCall { receiver, .. }
            | Node::Field { receiver, .. }
            | Node::Index { receiver, .. } => Some(receiver),
            _ => None,
        }
    }
}

impl NodeList {
    pub fn len(self) -> usize {
        self.len as usize
    }

    pub fn is_empty(self) -> bool {
        self.len == 0
    }
}

impl Tree {
    /// The block's own text, which all ranges index.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A [`Node::Block`].
    pub fn root(&self) -> NodeId {
        self.root
    }

    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// Every node, children before their parents.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (NodeId, &Node)> {
        self.nodes.iter()
    }

    /// A node and all that lies within it, in no particular order.
    pub fn subtree(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let start = self.range(node).start();
        let ids = (0..=node.into_raw().into_u32()).rev().map(|raw| NodeId::from_raw(raw.into()));
        ids.take_while(move |&inner| self.range(inner).start() >= start)
    }

    pub fn functions(&self) -> impl ExactSizeIterator<Item = (FunctionId, &Function)> {
        self.functions.iter()
    }

    pub fn name_count(&self) -> usize {
        self.names.len()
    }

    pub fn range(&self, node: NodeId) -> TextRange {
        self.ranges[node.into_raw().into_u32() as usize]
    }

    /// The statements of a block; nothing for any other node.
    pub fn statements(&self, node: NodeId) -> &[NodeId] {
        match self[node] {
            Node::Block { statements, .. } => &self[statements],
            _ => &[],
        }
    }

    pub fn name_id(&self, node: NodeId) -> Option<NameId> {
        match self[node] {
            Node::Name(name) | Node::Binding(name) | Node::Label(name) | Node::Mention(name) => {
                Some(name)
            }
            _ => None,
        }
    }

    /// The name that a node spells; empty if it spells none.
    pub fn name(&self, node: NodeId) -> &str {
        self.name_id(node).map_or("", |name| &self[name])
    }

    /// What is written between the quotes of a string literal, unless it holds an escape.
    pub fn plain_string(&self, node: NodeId) -> Option<&str> {
        if self[node] != Node::Literal(Literal::String) {
            return None;
        }
        let quoted = self.text[self.range(node)].trim_matches('#');
        let inner = quoted.get(1..quoted.len().checked_sub(1)?)?;
        (!inner.contains(['\\', '"', '`', '\n'])).then_some(inner)
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl Index<NodeList> for Tree {
    type Output = [NodeId];

    fn index(&self, list: NodeList) -> &[NodeId] {
        &self.lists[list.start as usize..][..list.len()]
    }
}

impl Index<NameId> for Tree {
    type Output = str;

    fn index(&self, id: NameId) -> &str {
        &self.text[self.names[id]]
    }
}

impl Index<FunctionId> for Tree {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id]
    }
}
