use crate::diagnostic::Severity;
use crate::rule::declare_rule;

declare_rule! {
    /// A name in a type's place is not declared. An error, in FunChill and Catalyst.
    ///
    /// Wrong:
    ///
    /// ```catalyst
    /// pub const size: uint = 4
    /// ```
    ///
    /// Right:
    ///
    /// ```catalyst
    /// pub const size: usize = 4
    /// ```
    name: "unknown-type",
    severity: Severity::Error,
}

// `unresolved.rs` reports a type's name that is not in scope, and `dispatch.rs` a value in its
// place.
