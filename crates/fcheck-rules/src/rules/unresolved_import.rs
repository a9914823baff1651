use fcheck_sema::ImportKind;
use fcheck_sema::semantics::NodeInFile;

use crate::context::Context;
use crate::diagnostic::{Diagnostic, HostNeed, Severity};
use crate::host_verdict::Lack;
use crate::rule::declare_rule;

declare_rule! {
    /// An import names no file. An error, or a warning where a Rhai host may provide the module.
    /// Its uses are then taken on trust.
    ///
    /// Wrong:
    ///
    /// ```rhai
    /// import "lib/units";
    /// ```
    ///
    /// Right:
    ///
    /// ```rhai
    /// import "lib/units";
    /// ```
    ///
    /// ```rhai lib/units.rhai
    /// print("loaded");
    /// ```
    name: "unresolved-import",
    severity: Severity::Error,
}

pub(crate) fn check(cx: &Context<'_>, path: NodeInFile<'_>) -> Option<Diagnostic> {
    let help = match cx.sema.import_kind(cx.file, path.name()) {
        Some(ImportKind::File) => "the path counts from this file's folder",
        Some(ImportKind::Module) => "a module is a folder whose `module.toml` has this `name`",
        Some(ImportKind::Script) | None => {
            "imports are looked up in each `--module-path`, and unless `only-module-paths` is set, \
             beside this file and in the folders above it"
        }
    };
    let message = format!("no file is found for the import {}", path.source());
    let diagnostic = RULE.at(path.range(), message, "names no file").help(help);
    let need = HostNeed { module: vec![format!("\"{}\"", path.name())], item: String::new() };
    cx.unless_host_provides(Lack::Import(path.source()), need, diagnostic)
}
