//! What inference finds, as plain facts. The rules decide their severity and wording.

use fcheck_syntax::{BinaryOp, NodeId, UnaryOp};
use smol_str::SmolStr;
use text_size::{TextRange, TextSize};

use crate::host::HostModuleId;
use crate::input::File;
use crate::resolve::Namespace;
use crate::ty::Ty;

/// How many fields [`Problem::MissingFields`] names. It holds one more if there are others.
pub const MISSING_FIELDS_NAMED: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    /// Where the problem is about a name, this is the name.
    pub(crate) node: NodeId,
    pub(crate) problem: Problem,
}

/// A value that takes part in a failing operation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operand {
    pub node: NodeId,
    pub ty: Ty,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// A variable, a module's alias or a `global::` constant that is not in scope.
    Unresolved(Namespace, Role),
    /// No function fits the call. For a method, the receiver is the first argument.
    NoOverload {
        args: Box<[Ty]>,
        style: CallStyle,
    },
    UnknownProperty {
        receiver: Ty,
        /// The value that an assignment stores.
        written: Option<Ty>,
    },
    UnknownMember {
        module: File,
        namespace: Namespace,
    },
    /// `args` are those of a call.
    UnknownHostMember {
        module: HostModuleId,
        namespace: Namespace,
        args: Box<[Ty]>,
    },
    UnresolvedImport,
    ImportCycle,
    ShadowedImport,

    BadOperands {
        operator: Operator,
        operands: Box<[Operand]>,
        /// An impl of this contract may give the operands their operator.
        contract: Option<&'static str>,
    },
    Mismatch {
        expected: Ty,
        found: Ty,
    },
    NotACondition(Ty),
    NotIterable(Ty),
    /// `for` is given a value of a host's type.
    NoStandardIterator(Ty),
    NotAPath(Ty),
    NotIndexable {
        receiver: Operand,
        index: Operand,
        contract: Option<&'static str>,
    },
    /// An assignment, or else a call of the given method, changes the constant.
    ChangesConstant {
        method: Option<NodeId>,
    },
    WritesThroughConst(Ty),
    WrongArgument {
        expected: Ty,
        found: Ty,
    },
    WrongCount {
        callee: NodeId,
        required: usize,
        at_most: usize,
        given: usize,
    },
    NotA {
        needed: Needed,
        found: Ty,
    },
    /// Branches, or the items of an array, have no common type.
    Disagreement {
        first: Operand,
        found: Ty,
    },
    NoSuchMember(Ty),
    NoSuchMethod(Ty),
    /// A member is taken of an optional or an error result, and not of the value in it.
    MemberOfWrapped(Operand),
    AmbiguousCase(Ty),
    NoExpectedType,
    MissingFields {
        ty: Ty,
        missing: Box<[SmolStr]>,
    },
    CannotPassOn {
        errors: Ty,
        result: Ty,
    },
    /// `name` is the function's, in the block's own text.
    MissingReturn {
        name: TextRange,
        result: Ty,
    },
    /// A function's last statement is a value, where only `return` gives one.
    ValueWithoutReturn,
    /// A `return` of this type, in a function that gives no value.
    UnexpectedResult(Ty),
    /// A block where this type is expected, in a language whose blocks have no value.
    BlockAsValue(Ty),
    /// An `if` without `else` where this type is expected.
    MissingElse(Ty),
    Redeclared {
        first: NodeId,
    },
    RedeclaresPrelude,
    ImportsPreludeName(SmolStr),
    /// An operand of a union of types, which is neither an enum nor an error set.
    NotUnitable(Ty),
    /// `*p`, where `p` is a pointer and no type.
    PrefixDereference,
    /// An entry of a struct's value that is not `.name = value`.
    NotAFieldEntry,
    MisplacedBinder,
    JumpOutsideLoop,
    ThisOutsideFunction,

    Unreachable {
        cause: NodeId,
    },
    DiscardedValue(Dropped),
    /// A statement that was most likely meant as the rest of the one before it. It takes the place
    /// of what was found of both, and is an error if any of that was.
    SplitStatement {
        start: Continuation,
        previous: NodeId,
        is_error: bool,
    },
    /// A bare `return`, with its value on the next line. `result` is what the `return` fails to
    /// give.
    ValueAfterReturn {
        value: NodeId,
        result: Option<Ty>,
    },
    /// The `;` after a block's last statement, by its offset in the block's own text.
    TrailingSemicolon {
        offset: TextSize,
        value: Ty,
    },
    NeedlessSemicolon {
        offset: TextSize,
    },
    UnitValue(UnitResult),
    ConstantComparison {
        op: BinaryOp,
        operands: Box<[Operand]>,
    },

    // These are faults or not, by what the rest of the file says.
    /// The string in `Fn("name")`, where neither the library nor the host has that function.
    UnknownPointer,
    /// A property that this map does not have.
    AbsentKey(Ty),
    /// A parameter that is changed in place, or else given a new value.
    ChangedParameter(Change),
    /// A closure that a loop adds to a variable.
    CollectedClosure {
        collection: NodeId,
    },
    /// A variable that some closure holds, as the receiver of a method that runs a callback.
    CapturedReceiver {
        callback: NodeId,
    },
}

/// What a statement computes in vain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dropped {
    /// The result of a call that changes nothing.
    Result,
    /// A result that may be an error.
    Error,
    /// A function that is named and not called.
    Function,
    Comparison,
    /// The value of an `if` without `else`, which is used as if it had one.
    Branch,
    Other,
}

/// How a statement starts that could have gone on with the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Continuation {
    /// `+ tax`, `- discount`
    Sign(UnaryOp),
    /// `.count()`
    Member,
}

/// What a name is used as, where all three share one namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Value,
    /// The variable of an assignment.
    Target,
    Function,
    Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needed {
    Variable,
    Type,
    Function,
    Integer,
    Pointer,
    Optional,
    Fallible,
    ErrorSet,
    Struct,
    Namespace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallStyle {
    /// `f(a)`
    Function,
    /// `a.f()`
    Method,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// `a = 1`
    Replacement,
    /// `a += 1`, `a.b = 1`, `a.push(1)`
    InPlace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// `+=` and its kin.
    Assignment(BinaryOp),
}

impl Operator {
    /// Without the `=` of an assignment.
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Unary(op) => op.symbol(),
            Operator::Binary(op) | Operator::Assignment(op) => op.symbol(),
        }
    }
}

/// Why a library function gives `()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnitResult {
    /// `text.trim()`
    WorksInPlace,
    /// `print(text)`
    HasNone,
}
