use fcheck_sema::semantics::NodeInFile;

use crate::diagnostic::{Diagnostic, Severity};
use crate::rule::declare_rule;

declare_rule! {
    /// Loading a Rhai module leads back to the file that imports it. An error at each import of the
    /// circle, which the engine would follow until its stack or a limit stops it. An import inside
    /// a function runs only when that is called.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// import "log" as log;
    /// log::say("hello");
    /// ```
    ///
    /// ```rhai log.rhai
    /// import "main";
    /// fn say(text) { print(text); }
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// import "log" as log;
    /// log::say("hello");
    /// ```
    ///
    /// ```rhai log.rhai
    /// fn say(text) { print(text); }
    /// ```
    name: "import-cycle",
    severity: Severity::Error,
}

pub(crate) fn check(path: NodeInFile<'_>) -> Diagnostic {
    let message = format!("importing {} leads back to this file", path.source());
    let help = "move what the files share into a module of its own, \
                or import inside the function that needs it";
    RULE.at(path.range(), message, "loaded again and again").help(help)
}
