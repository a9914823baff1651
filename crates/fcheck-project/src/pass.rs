//! One pass: the results of the files that may have changed.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use fcheck_ide::{Activity, Diagnostic, HostGap, Snapshot, TypedName};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::kind::Kind;
use crate::part::{PARALLEL_FROM, Part};
use crate::{Project, Request};

pub struct FileReport {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub diagnostics: Vec<Diagnostic>,
    pub types: Vec<TypedName>,
    pub blocks: usize,
}

/// The outcome of checking what has changed.
#[derive(Default)]
pub struct Pass {
    /// The files whose results may have changed, in no order.
    pub reports: Vec<FileReport>,
    /// The files that are not listed, or no longer.
    pub removed: Vec<PathBuf>,
    pub activity: Activity,
    /// All of them, whether or not they have changed.
    pub host_gaps: BTreeSet<HostGap>,
}

impl Pass {
    fn absorb(&mut self, other: Pass) {
        self.reports.extend(other.reports);
        self.removed.extend(other.removed);
        self.activity.blocks_parsed += other.activity.blocks_parsed;
        self.activity.blocks_resolved += other.activity.blocks_resolved;
        self.activity.blocks_checked += other.activity.blocks_checked;
        self.activity.bytes_checked += other.activity.bytes_checked;
    }
}

impl Project {
    /// Checks what has changed since the last pass; `None` if no source has.
    pub fn check(&mut self) -> Option<Pass> {
        // One part may go on reporting a file that another lets go, such as shared definitions.
        let mut left = std::mem::take(&mut self.abandoned);
        let mut whole = (!left.is_empty())
            .then(|| Pass { removed: left.iter().cloned().collect(), ..Pass::default() });
        for part in &self.parts {
            let stale = part.stale.iter().flatten();
            left.extend(
                stale
                    .filter(|&path| part.reported.contains(path) && !part.is_checked(path))
                    .cloned(),
            );
        }
        for part in &mut self.parts {
            let kept: Vec<PathBuf> =
                left.iter().filter(|path| part.is_checked(path)).cloned().collect();
            part.mark_stale(kept);
            if let Some(pass) = part.check(&self.request) {
                whole.get_or_insert_default().absorb(pass);
            }
        }
        let mut whole = whole?;
        let mut listed = FxHashSet::default();
        whole.reports.retain(|report| listed.insert(report.path.clone()));
        whole.removed.retain(|path| !listed.contains(path));
        whole.host_gaps = self.host_gaps();
        Some(whole)
    }
}

impl Part {
    fn check(&mut self, request: &Request) -> Option<Pass> {
        let (stale, mut removed): (Vec<_>, Vec<_>) =
            self.stale.take()?.into_iter().partition(|path| self.is_checked(path));
        let _span = tracing::debug_span!("check", files = stale.len()).entered();
        removed.retain(|path| self.reported.remove(path));
        self.reported.extend(stale.iter().cloned());
        let snapshot = self.workspace.snapshot();
        let Request { with_types, progress, .. } = request;
        progress.total.fetch_add(stale.len(), Ordering::Relaxed);
        let report = |snapshot: &Snapshot, path| {
            let report = report(snapshot, path, *with_types);
            progress.done.fetch_add(1, Ordering::Relaxed);
            report
        };
        let mut reports: Vec<FileReport> = if stale.len() < PARALLEL_FROM {
            stale.into_iter().map(|path| report(&snapshot, path)).collect()
        } else {
            let mut stale = stale;
            // Neighbours import the same modules, which one thread then has at hand.
            stale.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
            stale
                .into_par_iter()
                .map_with(snapshot, |snapshot, path| report(snapshot, path))
                .collect()
        };
        // A definition file is no script, so it is listed only while something is wrong with it.
        let is_sound_definitions = |report: &mut FileReport| {
            report.diagnostics.is_empty()
                && self.loaded.get(&report.path) == Some(&Kind::Definitions)
        };
        removed.extend(reports.extract_if(.., is_sound_definitions).map(|report| report.path));
        Some(Pass { reports, removed, activity: self.workspace.take_activity(), ..Pass::default() })
    }
}

/// Nothing cancels these requests: the project is borrowed while they run.
fn report(snapshot: &Snapshot, path: PathBuf, with_types: bool) -> FileReport {
    FileReport {
        text: snapshot.text(&path).ok().flatten().unwrap_or_default(),
        diagnostics: snapshot.diagnostics(&path).unwrap_or_default(),
        types: if with_types { snapshot.types(&path).unwrap_or_default() } else { Vec::new() },
        blocks: snapshot.block_count(&path).unwrap_or_default(),
        path,
    }
}
