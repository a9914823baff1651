//! What a project asks of its scripts, beyond what the language does.

use std::path::{Path, PathBuf};

use fcheck_sema::host::CallStyle;
use globset::{GlobBuilder, GlobSet};

use crate::depth::MaxDepths;
use crate::diagnostic::Severity;
use crate::rule::Rule;

#[derive(Clone, Debug, Default)]
pub struct Policy {
    /// `None` turns the rule off. The last word on a rule counts.
    pub levels: Vec<(&'static Rule, Option<Severity>)>,
    pub hooks: Vec<Hook>,
    /// How the host calls functions. `None` leaves it to the host's Rust source, as does the next.
    pub calls: Option<CallStyle>,
    /// The host makes a script's constants visible in its functions.
    pub inlines_constants: Option<bool>,
    /// The type that a script's value must have, as a definition file would write it.
    pub result: Option<String>,
    pub max_depths: Option<MaxDepths>,
}

impl Policy {
    pub(crate) fn is_hook(&self, name: &str, params: usize) -> bool {
        self.hooks.iter().any(|hook| hook.name == name && hook.params == params)
    }
}

/// A function that the host calls.
#[derive(Clone, Debug)]
pub struct Hook {
    pub name: String,
    pub params: usize,
    /// `None` for every script.
    pub files: Option<Patterns>,
}

/// Glob patterns under one folder. A pattern that matches a folder matches all that is in it.
#[derive(Clone, Debug, Default)]
pub struct Patterns {
    root: PathBuf,
    globs: GlobSet,
}

impl Patterns {
    pub fn new(root: &Path, patterns: &[&str]) -> Result<Patterns, String> {
        let glob = |pattern: &&str| {
            let pattern = pattern.trim_start_matches("./").trim_end_matches('/');
            let pattern = if matches!(pattern, "" | ".") { "**" } else { pattern };
            GlobBuilder::new(pattern).literal_separator(true).build()
        };
        let globs = patterns.iter().map(glob).collect::<Result<Vec<_>, _>>().and_then(GlobSet::new);
        Ok(Patterns { root: root.to_owned(), globs: globs.map_err(|error| error.to_string())? })
    }

    pub fn matches(&self, path: &Path) -> bool {
        !self.globs.is_empty()
            && path.strip_prefix(&self.root).is_ok_and(|inside| {
                inside.ancestors().any(|step| step != "" && self.globs.is_match(step))
            })
    }
}
