//! The rules, which turn what the queries found into diagnostics.
//!
//! This crate is internal to fcheck: its items change without notice. Use `fcheck-ide`.
//!
//! It never resolves a name, and no rule searches source text: a rule asks
//! [`fcheck_sema::semantics`]. So comments, spacing and needless brackets change no verdict.
//!
//! Each file in `rules/` has one rule's name, default level, explanation, decision, wording and
//! fix. To add a rule, write its file and list it in `rules/mod.rs`. A rule that looks at a whole
//! file sets `check_file`. A rule about a new [`Problem`](fcheck_sema::finding::Problem) also needs
//! an arm in `dispatch.rs`, which does not compile until it has one.

mod callers;
mod context;
mod depth;
mod diagnostic;
mod dispatch;
mod driver;
mod error_ranges;
mod failed_calls;
mod host_needs;
mod host_verdict;
mod levels;
mod manual;
mod policy;
mod repairs;
mod repeats;
mod rule;
mod rules;
mod slips;
mod spelling;
mod suppressions;
mod syntax_errors;
mod unresolved;
mod wording;

pub use depth::MaxDepths;
pub use diagnostic::{Diagnostic, Fix, HostNeed, Label, Severity};
pub use driver::diagnostics;
pub use manual::manual_page;
pub use policy::{Hook, Patterns, Policy};
pub use rule::Rule;
pub use rules::internal_error;
