//! What inference finds, as plain facts. [`crate::report`] decides their severity and wording.

use fcheck_syntax::NodeId;
use text_size::TextRange;

use crate::db::File;
use crate::resolve::Namespace;
use crate::ty::Ty;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    /// In the block's own text. Where the problem is about a name, this is the name.
    pub(crate) range: TextRange,
    pub(crate) problem: Problem,
}

/// A value that takes part in a failing operation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Operand {
    pub(crate) node: NodeId,
    pub(crate) ty: Ty,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    /// A variable, a module's alias or a `global::` constant that is not in scope.
    Unresolved(Namespace),
    /// No function fits the call. For a method, the receiver is the first argument.
    NoOverload {
        args: Box<[Ty]>,
        is_method: bool,
    },
    UnknownProperty {
        receiver: Ty,
        is_write: bool,
    },
    UnknownMember {
        module: File,
        namespace: Namespace,
    },
    UnresolvedImport,
    ImportCycle,
    ShadowedImport,

    BadOperands {
        operator: &'static str,
        is_assignment: bool,
        operands: Box<[Operand]>,
    },
    Mismatch {
        expected: Ty,
        found: Ty,
    },
    NotACondition(Ty),
    NotIterable(Ty),
    NotAPath(Ty),
    NotIndexable {
        receiver: Operand,
        index: Operand,
    },
    /// An assignment, or else a call of the given method, changes the constant.
    ChangesConstant {
        method: Option<NodeId>,
    },
    JumpOutsideLoop,
    ThisOutsideFunction,

    Unreachable {
        cause: NodeId,
    },
    DiscardedValue {
        is_call: bool,
    },
    TrailingSemicolon(Ty),
    UnitValue {
        in_place: bool,
    },
    ConstantComparison {
        is_equal: bool,
        operands: Box<[Operand]>,
    },
}
