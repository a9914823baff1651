use std::fmt;
use std::path::{Path, PathBuf};

use fcheck_rules::{Hook, Policy, Rule};
use fcheck_sema::{Database, SearchPaths, Sources};
use fcheck_syntax::Dialect;

use crate::Severity;

/// How a [`crate::Workspace`] checks.
///
/// ```
/// let mut options = fcheck_ide::Options::default();
/// options.strict = true;
/// options.add_operator("within", 160)?;
/// options.set_level("unused-variable", None)?;
/// assert!(options.add_feature("no_such_feature").is_err());
/// # Ok::<(), fcheck_ide::InvalidOption>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The host provides nothing beyond the standard library and the definitions, so unknown names
    /// are errors.
    pub strict: bool,
    /// The folders in which imports are looked up first. Next comes the importing file's folder.
    pub module_paths: Vec<PathBuf>,
    /// Last come the folders above that one, as long as they lie within one of these.
    pub roots: Vec<PathBuf>,
    dialect: Dialect,
    policy: Policy,
}

/// A value that an option cannot have. It displays as the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidOption(String);

/// Glob patterns under one folder, such as `scripts/**/*.rhai`. A `*` stays within one part of a
/// path, and a pattern that matches a folder matches all that is in it.
#[derive(Clone, Debug, Default)]
pub struct Patterns(fcheck_rules::Patterns);

impl Options {
    /// Reports a rule at another severity, or with `None` not at all.
    pub fn set_level(&mut self, rule: &str, level: Option<Severity>) -> Result<(), InvalidOption> {
        let rule =
            Rule::named(rule).ok_or_else(|| InvalidOption(format!("there is no rule `{rule}`")))?;
        let level = level.map(|severity| match severity {
            Severity::Error => fcheck_rules::Severity::Error,
            Severity::Warning => fcheck_rules::Severity::Warning,
        });
        self.policy.levels.push((rule, level));
        Ok(())
    }

    /// Says that the host builds the `rhai` crate with this Cargo feature.
    pub fn add_feature(&mut self, name: &str) -> Result<(), InvalidOption> {
        self.dialect.add_feature(name).map_err(InvalidOption)
    }

    /// Adds an operator as the engine's `register_custom_operator` does.
    pub fn add_operator(&mut self, symbol: &str, precedence: u8) -> Result<(), InvalidOption> {
        self.dialect.add_operator(symbol, precedence).map_err(InvalidOption)
    }

    /// Adds syntax as the engine's `register_custom_syntax` does. Several forms may share a
    /// keyword, and the marker `$tokens$` stands for any tokens up to the next segment.
    pub fn add_syntax(&mut self, segments: &[&str]) -> Result<(), InvalidOption> {
        self.dialect.add_syntax(segments).map_err(InvalidOption)
    }

    /// Requires a function of the Rhai scripts in `files`, or else of all.
    pub fn add_hook(&mut self, name: &str, params: usize, files: Option<Patterns>) {
        self.policy.hooks.push(Hook {
            name: name.to_owned(),
            params,
            files: files.map(|files| files.0),
        });
    }

    /// Returns the part that only the rules read.
    pub(crate) fn install(self, db: &mut Database, sources: &mut Sources) -> Policy {
        let Options { strict, module_paths, roots, dialect, policy } = self;
        db.set_strict(strict);
        sources.set_dialect(db, dialect);
        sources.set_search_paths(db, SearchPaths { module_paths, roots });
        policy
    }
}

impl Patterns {
    /// The patterns count from `root`.
    pub fn new(root: &Path, patterns: &[&str]) -> Result<Patterns, InvalidOption> {
        fcheck_rules::Patterns::new(root, patterns).map(Patterns).map_err(InvalidOption)
    }

    /// Does any pattern match this path, or a folder that it lies in?
    pub fn matches(&self, path: &Path) -> bool {
        self.0.matches(path)
    }
}

impl fmt::Display for InvalidOption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for InvalidOption {}

/// The names of all rules.
pub fn rules() -> impl Iterator<Item = &'static str> {
    Rule::all().map(|rule| rule.name)
}

/// What a rule reports and why, with an example, in Markdown. `None` if there is no such rule.
pub fn explain(rule: &str) -> Option<String> {
    Rule::named(rule).map(Rule::explanation)
}
