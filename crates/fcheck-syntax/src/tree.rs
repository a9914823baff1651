//! The tree that every grammar builds.
//!
//! Statements and expressions are both [`Node`]s, since each has a completion type. Ranges count
//! from the start of the block's own text, so no edit outside the block or inside a child moves
//! them.

use std::ops::Index;
use std::sync::Arc;

use la_arena::{Arena, Idx};
use text_size::{TextRange, TextSize};

use crate::ranges::Ranges;
use crate::{BinaryOp, Delimiters, Language, SyntaxError, UnaryOp};

pub type NodeId = Idx<Node>;
pub type FunctionId = Idx<Function>;
pub type TypedFunctionId = Idx<TypedFunction>;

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
    pub(crate) language: Language,
    pub(crate) delimiters: Delimiters,
    pub(crate) is_cut_into_runs: bool,
    pub(crate) text: Arc<str>,
    pub(crate) nodes: Arena<Node>,
    pub(crate) ranges: Ranges,
    pub(crate) lists: Box<[NodeId]>,
    pub(crate) names: Arena<TextRange>,
    pub(crate) rare_parts: Option<Box<RareParts>>,
    pub(crate) root: NodeId,
}

/// What few trees have, and the others keep no room for.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct RareParts {
    pub(crate) functions: Arena<Function>,
    pub(crate) typed_functions: Arena<TypedFunction>,
    pub(crate) errors: Vec<SyntaxError>,
    pub(crate) needless_semicolons: Vec<TextSize>,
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
    /// A name in a broken statement or in custom syntax, which may have declared, read or written
    /// it.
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
    /// An operator of the host, which calls the function that its [`Node::Label`] names.
    Infix {
        name: NodeId,
        lhs: NodeId,
        rhs: NodeId,
    },
    /// Syntax of the host: the expressions, blocks and [`Node::Mention`]s in it.
    Custom(NodeList),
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

    // The rest is for languages with declared types, in which a type is an expression.
    /// A [`Node::Binding`], a [`Node::Destructure`] or a field's [`Node::Label`], with its type.
    Annotated {
        target: NodeId,
        ty: NodeId,
        default: Option<NodeId>,
        is_comptime: bool,
    },
    /// Holds the bindings that take a value apart.
    Destructure(NodeList),
    /// A condition that binds what an optional holds.
    Capture {
        binding: NodeId,
        value: NodeId,
        constant: bool,
    },
    /// The value of the constant that a function declaration makes.
    TypedFunction(TypedFunctionId),
    FunctionType(TypedFunctionId),
    /// A call of whatever the callee's value is.
    Apply {
        callee: NodeId,
        args: NodeList,
    },
    /// `.name`, as a [`Node::Label`]: a case of the expected type.
    Shorthand(NodeId),
    /// A struct's value, as [`Node::Entry`]s. Without `ty` it has the expected type.
    Aggregate {
        ty: Option<NodeId>,
        entries: NodeList,
    },
    Catch {
        operand: NodeId,
        binding: Option<NodeId>,
        handler: NodeId,
    },
    Discard(NodeId),
    Defer(NodeId),
    /// The namespace of another file, or of a module.
    Include {
        path: NodeId,
        is_module: bool,
    },
    /// Brings all of a namespace into scope.
    Use(NodeId),
    Attributed {
        attribute: NodeId,
        target: NodeId,
    },
    Wrapped {
        wrapper: Wrapper,
        inner: NodeId,
    },
    ArrayType {
        len: NodeId,
        element: NodeId,
    },
    /// Without `errors` they are inferred.
    FallibleType {
        value: NodeId,
        errors: Option<NodeId>,
    },
    /// `header` holds the expressions that precede the braces.
    TypeBody {
        kind: TypeKind,
        header: NodeList,
        members: NodeList,
    },
}

/// A prefix that makes one type of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrapper {
    Pointer {
        constant: bool,
    },
    Slice {
        constant: bool,
    },
    Optional,
    /// Some type that meets a contract.
    Conforming,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeKind {
    Struct,
    Enum,
    Errors,
    Contract,
    Impl,
}

/// A function with declared types. Without a body it is a function's type, or a required operation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypedFunction {
    /// Where a fault of the whole function is reported.
    pub name: TextRange,
    /// Each is a [`Node::Annotated`].
    pub params: NodeList,
    /// `None` if it is inferred.
    pub result: Option<NodeId>,
    pub guard: Option<NodeId>,
    pub body: Option<NodeId>,
    /// Code that fcheck does not see may call it.
    pub is_public: bool,
    /// Every call of it is evaluated at compile time.
    pub is_comptime: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Int,
    Float,
    Char,
    String,
    Null,
    Undefined,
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

    pub fn language(&self) -> Language {
        self.language
    }

    /// Is it the top level of a file, or a run of that?
    pub fn is_top_level(&self) -> bool {
        self.delimiters.is_top_level()
    }

    /// Is it some statements of a long list? What they declare outlives the tree.
    pub fn is_run(&self) -> bool {
        matches!(self.delimiters, Delimiters::Run { .. })
    }

    /// Is each statement the [`Node::Hole`] for a run?
    pub fn is_cut_into_runs(&self) -> bool {
        self.is_cut_into_runs
    }

    /// A [`Node::Block`].
    pub fn root(&self) -> NodeId {
        self.root
    }

    fn rare_parts(&self) -> &RareParts {
        static NONE: RareParts = RareParts {
            functions: Arena::new(),
            typed_functions: Arena::new(),
            errors: Vec::new(),
            needless_semicolons: Vec::new(),
        };
        self.rare_parts.as_deref().unwrap_or(&NONE)
    }

    pub fn errors(&self) -> &[SyntaxError] {
        &self.rare_parts().errors
    }

    /// Where a `;` separates nothing, in a language that has it only between statements on a line.
    /// The `;` after a block's last statement is not listed: its [`Node::Block`] holds that.
    pub fn needless_semicolons(&self) -> &[TextSize] {
        &self.rare_parts().needless_semicolons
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
        self.rare_parts().functions.iter()
    }

    /// Each name once.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.values().map(|&range| &self.text[range])
    }

    pub fn name_count(&self) -> usize {
        self.names.len()
    }

    #[inline]
    pub fn range(&self, node: NodeId) -> TextRange {
        self.ranges.get(node.into_raw().into_u32() as usize)
    }

    /// The statements of a block; nothing for any other node.
    #[inline]
    pub fn statements(&self, node: NodeId) -> &[NodeId] {
        match self[node] {
            Node::Block { statements, .. } => &self[statements],
            _ => &[],
        }
    }

    /// The statements of a block that run. A function is hoisted, and gives the block no value.
    pub fn executed_statements(
        &self,
        block: NodeId,
    ) -> impl DoubleEndedIterator<Item = NodeId> + Clone {
        let statements = self.statements(block).iter().copied();
        statements.filter(|&statement| !matches!(self[statement], Node::Function(_)))
    }

    /// Is it the name of a variable, or `this`?
    pub fn is_variable(&self, node: NodeId) -> bool {
        matches!(self[node], Node::Name(_) | Node::This)
    }

    /// The variable that a chain such as `a.b[c]` starts from, or whatever else the chain does.
    pub fn chain_root(&self, mut node: NodeId) -> NodeId {
        while let Node::Field { receiver, .. } | Node::Index { receiver, .. } = self[node] {
            node = receiver;
        }
        node
    }

    /// Does a condition decide at compile time whether this declaration exists?
    pub fn is_guarded_function(&self, declaration: NodeId) -> bool {
        let Node::Let { value: Some(value), .. } = self[declaration] else { return false };
        matches!(self[value], Node::TypedFunction(function) if self[function].guard.is_some())
    }

    #[inline]
    pub fn name_id(&self, node: NodeId) -> Option<NameId> {
        match self[node] {
            Node::Name(name) | Node::Binding(name) | Node::Label(name) | Node::Mention(name) => {
                Some(name)
            }
            _ => None,
        }
    }

    /// The name that a node spells; empty if it spells none.
    #[inline]
    pub fn name(&self, node: NodeId) -> &str {
        self.name_id(node).map_or("", |name| &self[name])
    }

    /// The [`Node::Binding`]s of a pattern.
    pub fn bindings(&self, pattern: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        let mut target = pattern;
        while let Node::Annotated { target: inner, .. } | Node::Attributed { target: inner, .. } =
            self[target]
        {
            target = inner;
        }
        let parts = if let Node::Destructure(parts) = self[target] { &self[parts] } else { &[] };
        parts.iter().copied().chain([target]).filter(|&node| matches!(self[node], Node::Binding(_)))
    }

    /// Is the result left out, in a language where that means unit?
    pub fn implies_result(&self, function: &TypedFunction) -> bool {
        function.result.is_some_and(|result| {
            self[result] == Node::Literal(Literal::Unit) && self.range(result).is_empty()
        })
    }

    /// A statement without the attributes before it.
    pub fn without_attributes(&self, mut node: NodeId) -> NodeId {
        while let Node::Attributed { target, .. } = self[node] {
            node = target;
        }
        node
    }

    /// What is written between the quotes of a string literal, unless it holds an escape.
    pub fn plain_string(&self, node: NodeId) -> Option<&str> {
        if !matches!(self[node], Node::Literal(Literal::String)) {
            return None;
        }
        let quoted = self.text[self.range(node)].trim_matches('#');
        let inner = quoted.get(1..quoted.len().checked_sub(1)?)?;
        (!inner.contains(['\\', '"', '`', '\n'])).then_some(inner)
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl Index<NodeList> for Tree {
    type Output = [NodeId];

    #[inline]
    fn index(&self, list: NodeList) -> &[NodeId] {
        &self.lists[list.start as usize..][..list.len()]
    }
}

impl Index<NameId> for Tree {
    type Output = str;

    #[inline]
    fn index(&self, id: NameId) -> &str {
        &self.text[self.names[id]]
    }
}

impl Index<FunctionId> for Tree {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.rare_parts().functions[id]
    }
}

impl Index<TypedFunctionId> for Tree {
    type Output = TypedFunction;

    fn index(&self, id: TypedFunctionId) -> &TypedFunction {
        &self.rare_parts().typed_functions[id]
    }
}
