//! Turns what the queries found in a file into diagnostics and types at absolute positions.
//!
//! Nothing here is memoised. It is the one place that sees a whole file and its importers, so it
//! decides what a block cannot: whether an unknown name is the script's fault or perhaps the
//! host's, and which diagnostics only repeat another.

mod callers;
mod calls;
mod conformance;
mod damage;
mod declared;
mod echoes;
mod ended_imports;
mod fixes;
mod hooks;
mod host;
mod index;
mod levels;
mod members;
mod names;
mod neighbours;
mod notices;
mod repeats;
mod spelling;
mod statements;
mod suppressions;
mod syntax;
mod traps;
mod unused;
mod unwrapping;
mod wording;

use std::cell::OnceCell;

use fcheck_syntax::MAX_PROBLEMS;
use rustc_hash::FxHashSet;
use text_size::{TextRange, TextSize};

use crate::database::Database;
use crate::declarations::{Declarations, declarations};
use crate::diagnostic::{Diagnostic, HostNeed, Rule, Severity};
use crate::finding::{Finding, Problem};
use crate::host::Host;
use crate::infer::infer_file;
use crate::input::{File, Layout, Settings};
use crate::policy::Policy;
use crate::profile::LanguageProfile;
pub use crate::site::Inferred;
use crate::site::{InferredBlock, Site, inferred_blocks};
use crate::ty::Ty;
use echoes::Slip;
use index::Index;

/// A binding's type, or a function's result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypedName {
    pub range: TextRange,
    pub name: String,
    pub ty: String,
}

/// In position order.
pub fn diagnostics(db: &Database, inferred: &Inferred, file: File) -> Vec<Diagnostic> {
    let mut report = Report::new(db, file);
    let mut blocks = Vec::new();
    if !report.layout.is_definitions {
        inferred.ensure(db, file);
        blocks = inferred_blocks(db, file);
    }
    let unclean = report.unclean_blocks(&blocks);
    let findings = blocks.iter().map(|block| block.inference.findings.len());
    if findings.sum::<usize>() + report.syntax_error_count(&unclean) > MAX_PROBLEMS {
        return too_many_problems();
    }
    report.syntax_errors(&unclean);
    if report.layout.is_definitions {
        report.diagnostics.extend(report.host.faults.get(&file).into_iter().flatten().cloned());
        return report.finish();
    }
    let (mut unresolved, mut calls, mut traps) = (Vec::new(), Vec::new(), Vec::new());
    for InferredBlock { block, inference, .. } in blocks {
        if inference.findings.is_empty() {
            continue;
        }
        let site = report.site(block);
        for finding in &inference.findings {
            match &finding.problem {
                &Problem::Unresolved(namespace, role) => {
                    unresolved.push((site.absolute(finding.range), namespace, role))
                }
                Problem::NoOverload { args, style } => calls.push((
                    site.absolute(finding.range),
                    &**args,
                    *style == crate::finding::CallStyle::Method,
                )),
                Problem::Trap(trap) => traps.push((site, site.absolute(finding.range), trap)),
                _ => report.finding(site, finding),
            }
        }
    }
    report.failed_calls(calls);
    report.unresolved_names(unresolved);
    report.diagnostics.extend(echoes::merged(std::mem::take(&mut report.echoes)));
    report.scope_variables_in_called_functions();
    report.imports_ended_before_calls();
    report.traps(traps);
    report.missing_hooks();
    report.unused(&unclean);
    if report.diagnostics.len() > MAX_PROBLEMS { too_many_problems() } else { report.finish() }
}

fn too_many_problems() -> Vec<Diagnostic> {
    let message = format!(
        "this file has more than {},000 problems, which are not listed",
        MAX_PROBLEMS / 1000
    );
    let diagnostic = Diagnostic::new(Rule::Limit, TextRange::default(), message, "");
    vec![diagnostic.help("if it is not a script, exclude it; otherwise split it into modules")]
}

/// In position order.
pub fn types(db: &Database, inferred: &Inferred, file: File) -> Vec<TypedName> {
    if file.layout(db).is_definitions {
        return Vec::new();
    }
    inferred.ensure(db, file);
    let report = Report::new(db, file);
    let typed = |site: Site<'_>, node, ty: &Ty| TypedName {
        range: site.range(node),
        name: site.tree.name(node).to_owned(),
        ty: report.spell(ty),
    };
    let top_level = report.site(0);
    let functions = report.declared.functions.iter().zip(&infer_file(db, file).functions);
    let mut types: Vec<TypedName> = functions
        .map(|(function, inference)| {
            typed(top_level, top_level.tree[function.id].name, &inference.signature.result)
        })
        .collect();
    for InferredBlock { block, inference, .. } in inferred_blocks(db, file) {
        let site = report.site(block);
        types.extend(inference.bindings.iter().map(|(node, ty)| typed(site, *node, ty)));
    }
    types.sort_by_key(|typed| typed.range.start());
    types
}

/// How many source blocks a file has, its top level included.
pub fn block_count(db: &Database, file: File) -> usize {
    file.layout(db).outline.blocks().iter().map(|block| block.source_blocks as usize).sum()
}

struct Report<'db> {
    db: &'db Database,
    file: File,
    layout: &'db Layout,
    declared: &'db Declarations,
    profile: &'static LanguageProfile,
    /// No host provides anything.
    strict: bool,
    host: &'db Host,
    policy: &'db Policy,
    index: OnceCell<Index<'db>>,
    neighbours: neighbours::Neighbours<'db>,
    speller: spelling::Speller,
    damage: damage::Damage,
    /// The names that some diagnostic calls unknown. Their declarations are not also called unused.
    unknown_names: FxHashSet<&'db str>,
    /// The names that an unknown one was probably meant to be. Nor are these called unused.
    suggested_names: FxHashSet<String>,
    /// Where a variable that nothing declares is used, in order. Any that is in scope may be meant.
    misspellings: Vec<TextSize>,
    /// The diagnostics of which only the first of each slip is shown.
    echoes: Vec<(Slip<'db>, Diagnostic)>,
    diagnostics: Vec<Diagnostic>,
}

impl<'db> Report<'db> {
    fn new(db: &'db Database, file: File) -> Report<'db> {
        let profile = LanguageProfile::of(file.layout(db).outline.language());
        Report {
            db,
            profile,
            file,
            layout: file.layout(db),
            declared: declarations(db, file),
            strict: Settings::get(db).strict(db) || !profile.has_host,
            host: crate::host::host(db),
            policy: Settings::get(db).policy(db),
            index: OnceCell::new(),
            neighbours: neighbours::Neighbours::default(),
            speller: spelling::Speller::for_file(file.text(db).len()),
            damage: damage::Damage::default(),
            unknown_names: FxHashSet::default(),
            suggested_names: FxHashSet::default(),
            misspellings: Vec::new(),
            echoes: Vec::new(),
            diagnostics: Vec::new(),
        }
    }

    fn site(&self, block: usize) -> Site<'db> {
        Site::new(self.db, self.layout, block)
    }

    fn text(&self, range: TextRange) -> &'db str {
        &self.layout.text[range]
    }

    fn spell(&self, ty: &Ty) -> String {
        ty.display(self.profile).to_string()
    }

    fn index(&self) -> &Index<'db> {
        self.index.get_or_init(|| Index::new(self.db, self.file))
    }

    /// The blocks that may hold a syntax error or an unread name. A report follows each edit, so
    /// it leaves the trees and slots of the others alone.
    fn unclean_blocks(&self, inferred: &[InferredBlock<'_>]) -> Vec<usize> {
        let mut is_clean = vec![false; self.layout.blocks.len()];
        inferred.iter().for_each(|it| is_clean[it.block] = it.inference.is_clean);
        (0..is_clean.len()).filter(|&block| !is_clean[block]).collect()
    }

    fn finding(&mut self, site: Site<'db>, finding: &Finding) {
        let range = site.absolute(finding.range);
        if finding.problem == Problem::ShadowedImport {
            self.unknown_names.insert(self.text(range));
        }
        let diagnostic = match &finding.problem {
            Problem::UnknownProperty { receiver, written } => {
                Some(self.unknown_property(range, receiver, written.as_ref()))
            }
            Problem::UnknownHostMember { module, namespace, args } => {
                Some(self.unknown_host_member(range, *module, *namespace, args))
            }
            Problem::UnknownMember { module, namespace } => {
                Some(self.unknown_member(range, *module, *namespace))
            }
            Problem::UnresolvedImport => Some(self.unresolved_import(range)),
            Problem::JumpOutsideLoop
            | Problem::ThisOutsideFunction
            | Problem::Unreachable { .. }
            | Problem::MissingReturn(_)
            | Problem::ValueWithoutReturn
            | Problem::MissingElse(_)
                if self.damage.has_unbalanced_braces =>
            {
                None
            }
            problem => wording::of_problem(self, site, range, problem)
                .map(|diagnostic| self.unless_host_has_operator(problem, diagnostic))
                .or_else(|| self.statement_finding(site, range, problem))
                .or_else(|| self.typed_finding(site, range, problem)),
        };
        let Some(diagnostic) = diagnostic else { return };
        let (mut slip, diagnostic) = self.explain_wrapped(site, &finding.problem, diagnostic);
        if let Problem::UnexpectedResult(_) = finding.problem {
            slip =
                self.index().body_at(range.start()).map(|body| Slip::MissingResult(body.start()));
        }
        self.add(slip, diagnostic);
    }

    fn add(&mut self, slip: Option<Slip<'db>>, diagnostic: Diagnostic) {
        match slip {
            Some(slip) => self.echoes.push((slip, diagnostic)),
            None => self.diagnostics.push(diagnostic),
        }
    }

    /// Without `--strict`, what a host could have added is a warning.
    fn unless_host_provides(
        &self,
        name: &str,
        need: impl Into<HostNeed>,
        mut diagnostic: Diagnostic,
    ) -> Diagnostic {
        diagnostic.host_need = self.profile.has_host.then(|| need.into());
        if !self.strict {
            diagnostic.severity = Severity::Warning;
            diagnostic.host_name = Some(name.to_owned());
        }
        diagnostic
    }

    fn finish(mut self) -> Vec<Diagnostic> {
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        diagnostics.sort_by_key(|diagnostic| {
            (diagnostic.primary.range.start(), diagnostic.severity, diagnostic.rule)
        });
        diagnostics.retain(|diagnostic| {
            diagnostic.severity == Severity::Error || !self.damage.spoils_line(diagnostic)
        });
        self.suppress(&mut diagnostics);
        levels::apply(self.policy, self.profile, levels::once_for_each_name(diagnostics))
    }
}
