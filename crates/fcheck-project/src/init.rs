//! The files that `fcheck init` writes.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use fcheck_ide::{HostNeed, Source};

use crate::kind::Kind;
use crate::{Project, config_for};

pub const STARTER_FILE: &str = "host.d.rhai";

/// A file gets one warning for each name, so each further overload or module level takes a round.
const MAX_ROUNDS: usize = 32;

const HEADER: &str = "\
module static;

// What the host gives to scripts. `fcheck init` started this file from the unknown names in use.
// Delete those that are mistakes, and put types in place of `?` to have calls checked.
";

pub fn starter_config() -> &'static str {
    include_str!("starter.toml")
}

/// Fails if anything is at the path.
pub fn create_file(path: &Path, text: &str) -> io::Result<()> {
    File::create_new(path)?.write_all(text.as_bytes())
}

/// Definitions under which the scripts of a project lack nothing.
#[derive(Default)]
pub struct Starter {
    /// Each definition, with a known name that it may be a slip for.
    items: BTreeMap<String, Option<String>>,
    modules: BTreeMap<String, Starter>,
}

impl Starter {
    /// Defines what the scripts lack and checks them again, until they lack nothing, with or
    /// without `--strict`. `path` is where the file will be.
    pub fn of(mut project: Project, path: &Path) -> Starter {
        let mut starter = Starter::default();
        for strict in [false, true] {
            project.request.strict = strict;
            for part in &mut project.parts {
                part.install_options(&project.request);
            }
            for _ in 0..MAX_ROUNDS {
                let Some(mut pass) = project.check() else { break };
                // A folder with a configuration of its own does not see the file.
                pass.reports.retain(|report| config_for(&report.path) == config_for(path));
                pass.reports.sort_by(|a, b| a.path.cmp(&b.path));
                for diagnostic in pass.reports.into_iter().flat_map(|report| report.diagnostics) {
                    if let Some(need) = diagnostic.host_need {
                        starter.add(need, diagnostic.suggestion);
                    }
                }
                project.set_buffers(vec![(
                    path.to_owned(),
                    Source::definitions(starter.text()),
                    Kind::Definitions,
                )]);
            }
        }
        starter
    }

    fn add(&mut self, need: HostNeed, suggestion: Option<String>) {
        let module = need
            .module
            .into_iter()
            .fold(self, |outer, name| outer.modules.entry(name).or_default());
        if !need.item.is_empty() {
            module.items.entry(need.item).or_insert(suggestion);
        }
    }

    /// How many definitions it has, and how many of them may be slips.
    pub fn counts(&self) -> (usize, usize) {
        let own = (self.items.len(), self.items.values().flatten().count());
        self.modules
            .values()
            .map(Starter::counts)
            .fold(own, |all, inner| (all.0 + inner.0, all.1 + inner.1))
    }

    pub fn text(&self) -> String {
        let mut text = format!("{HEADER}\n");
        self.write(&mut text, "");
        text
    }

    fn write(&self, text: &mut String, indent: &str) {
        for (item, suggestion) in &self.items {
            let doubt =
                suggestion.as_ref().map(|known| format!(" // Perhaps a slip for `{known}`."));
            let _ = writeln!(text, "{indent}{item}{}", doubt.unwrap_or_default());
        }
        for (name, module) in &self.modules {
            let _ = writeln!(text, "\n{indent}module {name} {{");
            module.write(text, &format!("{indent}    "));
            let _ = writeln!(text, "{indent}}}");
        }
    }
}
