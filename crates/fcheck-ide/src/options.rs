use std::fmt;
use std::path::{Path, PathBuf};

use fcheck_rules::{Hook, MaxDepths, Policy, Rule};
use fcheck_sema::host::CallStyle;
use fcheck_sema::{Database, SearchPaths, Sources};
use fcheck_syntax::Dialect;

use crate::{RustHost, Severity};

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
    /// A Rhai import is looked up in `module_paths` and nowhere else.
    pub only_module_paths: bool,
    dialect: Dialect,
    policy: Policy,
}

/// How a host calls the functions of a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Calls {
    /// Plain `call_fn`. The top level runs, but the function sees none of its variables.
    FreshScope,
    /// The function sees the variables that the top level has left.
    KeptScope,
    /// `eval_ast(false)`. The top level does not run.
    WithoutTopLevel,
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

    /// Lets scripts use a reserved word, such as `spawn`, as a name.
    pub fn allow_reserved(&mut self, word: &str) -> Result<(), InvalidOption> {
        self.dialect.allow_reserved(word).map_err(InvalidOption)
    }

    /// Says how the host calls a script's functions, whatever its Rust source shows.
    pub fn set_calls(&mut self, calls: Calls) {
        self.policy.calls = Some(match calls {
            Calls::FreshScope => CallStyle::FreshScope,
            Calls::KeptScope => CallStyle::KeptScope,
            Calls::WithoutTopLevel => CallStyle::WithoutTopLevel,
        });
    }

    /// Says whether the host makes a script's constants visible in its functions.
    pub fn set_inline_constants(&mut self, inlines: bool) {
        self.policy.inlines_constants = Some(inlines);
    }

    /// Requires the value of each script that no other imports to have a type, such as `bool | ()`.
    pub fn set_result(&mut self, ty: &str) {
        self.policy.result = Some(ty.trim().to_owned());
    }

    /// Reports Rhai code that the engine refuses after its `set_max_expr_depths`. Zero is no limit.
    pub fn set_max_expr_depths(&mut self, top_level: usize, functions: usize) {
        self.policy.max_depths = Some(MaxDepths { top_level, functions });
    }

    /// Returns the part that only the rules read.
    pub(crate) fn install(&self, db: &mut Database, sources: &mut Sources) -> Policy {
        db.set_strict(self.strict);
        let paths = SearchPaths {
            module_paths: self.module_paths.clone(),
            roots: self.roots.clone(),
            is_exclusive: self.only_module_paths,
        };
        sources.set_search_paths(db, paths);
        self.policy.clone()
    }

    /// What the options say wins. What the host has and fcheck cannot parse with is left out.
    pub(crate) fn dialect_with(&self, host: Option<&RustHost>) -> Dialect {
        let mut dialect = self.dialect.clone();
        let Some(RustHost(reading)) = host else { return dialect };
        let settings = &reading.api.settings;
        for feature in &settings.features {
            _ = dialect.add_feature(feature);
        }
        for word in &settings.freed_words {
            _ = dialect.allow_reserved(word);
        }
        for (symbol, &precedence) in &settings.custom_operators {
            _ = dialect.add_operator(symbol, precedence);
        }
        let forms =
            settings.custom_syntax.iter().map(|form| form.iter().map(|it| it.as_str()).collect());
        // What follows the keyword is up to a Rust function, so anything may.
        let raw_forms =
            settings.raw_syntax.iter().map(|keyword| vec![keyword.as_str(), "$tokens$"]);
        for segments in forms.chain(raw_forms) {
            if segments.first().is_some_and(|keyword| !self.dialect.has_syntax_for(keyword)) {
                _ = dialect.add_syntax(&segments);
            }
        }
        dialect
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
