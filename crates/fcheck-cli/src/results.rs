//! The current results of all files, kept up to date pass by pass.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::Instant;

use fcheck_ide::{Activity, Diagnostic, HostGap, Severity, TypedName};
use fcheck_project::{FileReport, Pass, describe_gap, relative};

#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub(crate) files: usize,
    pub(crate) errors: usize,
    pub(crate) warnings: usize,
    pub(crate) blocks: usize,
}

/// A file as reports name it, which is also their order. Two paths that are not UTF-8 may be named
/// alike.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FileName {
    pub(crate) shown: String,
    path: PathBuf,
}

/// What one pass changed.
pub(crate) struct Update {
    /// The files whose results are new, different or gone, in order.
    pub(crate) changed: Vec<FileName>,
    pub(crate) activity: Activity,
    pub(crate) started: Instant,
}

pub(crate) struct Results {
    cwd: PathBuf,
    /// The files that have something to show, apart from the rest, so that showing them costs
    /// nothing for the others.
    with_findings: BTreeMap<FileName, FileReport>,
    clean: BTreeMap<FileName, FileReport>,
    totals: Totals,
    host_gaps: BTreeSet<HostGap>,
}

impl Results {
    pub(crate) fn new(cwd: PathBuf) -> Results {
        Results {
            cwd,
            with_findings: BTreeMap::new(),
            clean: BTreeMap::new(),
            totals: Totals::default(),
            host_gaps: BTreeSet::new(),
        }
    }

    pub(crate) fn totals(&self) -> Totals {
        self.totals
    }

    /// Why the warnings of these rules are in doubt, a line for each reason.
    pub(crate) fn host_gaps(&self, rules: &BTreeSet<&str>) -> impl Iterator<Item = String> {
        let gaps =
            self.host_gaps.iter().filter(|gap| gap.rules.iter().any(|rule| rules.contains(rule)));
        gaps.map(|gap| describe_gap(gap, &self.cwd))
    }

    pub(crate) fn get(&self, name: &FileName) -> Option<&FileReport> {
        self.with_findings.get(name)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &FileReport)> {
        self.with_findings.iter().map(|(name, report)| (name.shown.as_str(), report))
    }

    pub(crate) fn update(&mut self, pass: Pass, started: Instant) -> Update {
        self.host_gaps = pass.host_gaps;
        let reports = pass.reports.into_iter().map(|report| (report.path.clone(), Some(report)));
        let mut changed = Vec::new();
        for (path, new) in reports.chain(pass.removed.into_iter().map(|path| (path, None))) {
            let name = FileName { shown: relative(&self.cwd, &path), path };
            let old = self.with_findings.remove(&name).or_else(|| self.clean.remove(&name));
            old.iter().for_each(|old| self.totals.count(old, usize::wrapping_sub));
            new.iter().for_each(|new| self.totals.count(new, usize::wrapping_add));
            if old.as_ref().map(findings) != new.as_ref().map(findings) {
                changed.push(name.clone());
            }
            if let Some(new) = new {
                let is_clean = new.diagnostics.is_empty() && new.types.is_empty();
                (if is_clean { &mut self.clean } else { &mut self.with_findings })
                    .insert(name, new);
            }
        }
        changed.sort_unstable();
        changed.dedup();
        Update { changed, activity: pass.activity, started }
    }
}

fn findings(report: &FileReport) -> (&[Diagnostic], &[TypedName]) {
    (&report.diagnostics, &report.types)
}

impl Totals {
    fn count(&mut self, report: &FileReport, add_or_subtract: fn(usize, usize) -> usize) {
        let errors = report
            .diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error)
            .count();
        self.files = add_or_subtract(self.files, 1);
        self.errors = add_or_subtract(self.errors, errors);
        self.warnings = add_or_subtract(self.warnings, report.diagnostics.len() - errors);
        self.blocks = add_or_subtract(self.blocks, report.blocks);
    }
}
