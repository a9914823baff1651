//! The part of Rust that the interpreter tells apart.

use std::sync::{Arc, OnceLock};

use la_arena::{Arena, Idx};
use smol_str::SmolStr;
use text_size::TextRange;

/// A piece of a file, or of a macro's expansion.
#[derive(Clone)]
pub(crate) struct Snippet {
    pub(crate) source: Arc<str>,
    pub(crate) range: TextRange,
}

impl Snippet {
    pub(crate) fn whole(source: &str) -> Snippet {
        Snippet { source: source.into(), range: TextRange::up_to((source.len() as u32).into()) }
    }

    pub(crate) fn text(&self) -> &str {
        &self.source[self.range]
    }
}

/// Code that is parsed when it is first needed.
pub(crate) struct LazyBody {
    pub(crate) snippet: Snippet,
    pub(super) parsed: OnceLock<Option<Arc<Body>>>,
}

impl LazyBody {
    pub(crate) fn new(snippet: Snippet) -> LazyBody {
        LazyBody { snippet, parsed: OnceLock::new() }
    }
}

pub(crate) struct Body {
    pub(crate) exprs: Arena<Expr>,
    pub(crate) root: ExprId,
}

pub(crate) type ExprId = Idx<Expr>;

pub(crate) enum Expr {
    Literal(Literal),
    Path(Path),
    /// `name` is the range of the last segment of the callee's path.
    Call {
        callee: ExprId,
        args: Vec<ExprId>,
        name: TextRange,
    },
    MethodCall {
        receiver: ExprId,
        method: Segment,
        args: Vec<ExprId>,
        name: TextRange,
    },
    MacroCall(Box<MacroCall>),
    Closure(Box<Closure>),
    /// The body of a closure, which most closures never need.
    Unparsed(Box<LazyBody>),
    Block {
        statements: Vec<Statement>,
        tail: Option<ExprId>,
    },
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
    },
    /// The `let` of a condition.
    Let {
        pattern: Pattern,
        value: ExprId,
    },
    Match {
        value: ExprId,
        arms: Vec<Arm>,
    },
    For {
        pattern: Pattern,
        items: ExprId,
        body: ExprId,
        range: TextRange,
    },
    Field {
        base: ExprId,
        name: SmolStr,
    },
    Index {
        base: ExprId,
        index: ExprId,
    },
    Array(Vec<ExprId>),
    Tuple(Vec<ExprId>),
    Struct {
        path: Path,
        fields: Vec<(SmolStr, ExprId)>,
        rest: Option<ExprId>,
    },
    Range {
        start: ExprId,
        end: ExprId,
        is_inclusive: bool,
    },
    Cast {
        value: ExprId,
        ty: TypeRef,
    },
    BorrowMut(ExprId),
    /// `-x` or `!x`.
    Negate(ExprId),
    Binary {
        left: ExprId,
        operator: Operator,
        right: ExprId,
    },
    Assign {
        target: ExprId,
        value: ExprId,
    },
    Try(ExprId),
    Return(Option<ExprId>),
    /// `break` or `continue`.
    Jump(Option<ExprId>),
    /// Anything else. Its parts are run, and its value is unknown.
    Other(Vec<ExprId>),
}

#[derive(Clone)]
pub(crate) enum Literal {
    String(SmolStr),
    Char(char),
    Bool(bool),
    Int { value: Option<i64>, suffix: SmolStr },
    Float { suffix: SmolStr },
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Arithmetic,
    Equals,
    Or,
    /// Any other that gives a `bool`.
    Test,
    /// `+=` and the like.
    Update,
}

pub(crate) enum Statement {
    Let { pattern: Pattern, value: Option<ExprId>, otherwise: Option<ExprId> },
    Expr(ExprId),
}

pub(crate) struct Arm {
    pub(crate) pattern: Pattern,
    pub(crate) guard: Option<ExprId>,
    pub(crate) body: ExprId,
}

pub(crate) struct Closure {
    pub(crate) params: Vec<Pattern>,
    pub(crate) result: Option<TypeRef>,
    pub(crate) body: ExprId,
    pub(crate) range: TextRange,
}

pub(crate) struct MacroCall {
    pub(crate) name: SmolStr,
    pub(crate) name_range: TextRange,
    pub(crate) arguments: LazyBody,
}

pub(crate) enum Pattern {
    Name {
        name: SmolStr,
        is_mutable: bool,
    },
    Typed(Box<Pattern>, TypeRef),
    String(SmolStr),
    Tuple(Vec<Pattern>),
    /// `Some(x)` or `Ok(x)`.
    Present(Box<Pattern>),
    /// `Point { x, y }`. The fields of `Meters(x)` are named by their positions.
    Struct(Vec<(SmolStr, Pattern)>),
    Or(Vec<Pattern>),
    /// Anything else. The names in its parts get unknown values.
    Other(Vec<Pattern>),
}

#[derive(Default)]
pub(crate) struct Path {
    /// The `T` of `<T>::new` or of `<T as Trait>::new`.
    pub(crate) qualifier: Option<Box<TypeRef>>,
    pub(crate) segments: Vec<Segment>,
}

pub(crate) struct Segment {
    pub(crate) name: SmolStr,
    pub(crate) arguments: Vec<TypeRef>,
}

impl Path {
    pub(crate) fn of_name(name: &str) -> Path {
        Path {
            qualifier: None,
            segments: vec![Segment { name: name.into(), arguments: Vec::new() }],
        }
    }

    /// Its only segment's name.
    pub(crate) fn as_name(&self) -> Option<&SmolStr> {
        match &self.segments[..] {
            [segment] if self.qualifier.is_none() => Some(&segment.name),
            _ => None,
        }
    }
}

/// A type as it is written. A shared reference is the type that it refers to.
pub(crate) enum TypeRef {
    Path(Path),
    Mut(Box<TypeRef>),
    Tuple(Vec<TypeRef>),
    /// An array or a slice.
    Array(Box<TypeRef>),
    /// `fn(A) -> B`, `impl Fn(A) -> B` or `dyn Fn(A) -> B`.
    Function {
        params: Vec<TypeRef>,
        result: Box<TypeRef>,
    },
    Unknown,
}

/// An item without its body. Each kind of item fills the fields that it has.
#[derive(Default)]
pub(crate) struct Header {
    pub(crate) attributes: Attributes,
    pub(crate) visibility: Visibility,
    /// Each type parameter with its default.
    pub(crate) generics: Vec<(SmolStr, Option<TypeRef>)>,
    /// A function's. `self` is a parameter like the others.
    pub(crate) params: Vec<Pattern>,
    pub(crate) fields: Vec<Field>,
    /// A function's result, a constant's type, an alias's target or the type of an `impl`.
    pub(crate) ty: Option<TypeRef>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Visibility {
    #[default]
    Private,
    /// `pub(crate)` and the like.
    Restricted,
    Public,
}

pub(crate) struct Field {
    pub(crate) name: SmolStr,
    pub(crate) ty: TypeRef,
    pub(crate) attributes: Attributes,
}

#[derive(Default)]
pub(crate) struct Attributes {
    pub(crate) doc: String,
    /// The arguments of Rhai's attributes and of `derive`: `#[rhai_fn(name = "top", global)]` gives
    /// `("name", "top")` and `("global", "")`.
    pub(crate) arguments: Vec<(SmolStr, SmolStr)>,
}

impl Attributes {
    pub(crate) fn values(&self, key: &str) -> impl Iterator<Item = &SmolStr> {
        self.arguments.iter().filter(move |(name, _)| name == key).map(|(_, value)| value)
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.values(key).next().is_some()
    }
}
