//! What a rule is given: the facts of one file, and a place to report to.

use fcheck_sema::File;
use fcheck_sema::host::Host;
use fcheck_sema::profile::LanguageProfile;
use fcheck_sema::semantics::{Binding, FileFacts, Neighbours, Semantics};
use fcheck_sema::ty::Ty;
use rustc_hash::FxHashSet;
use text_size::TextSize;

use crate::diagnostic::Diagnostic;
use crate::error_ranges::SyntaxErrorRanges;
use crate::policy::Policy;
use crate::slips::Slip;
use crate::spelling::Speller;

pub(crate) struct Context<'db> {
    pub(crate) sema: &'db Semantics<'db>,
    pub(crate) file: File,
    pub(crate) facts: FileFacts<'db>,
    /// The only way to ask about other files.
    pub(crate) neighbours: Neighbours<'db>,
    pub(crate) profile: &'static LanguageProfile,
    pub(crate) host: &'db Host,
    pub(crate) policy: &'db Policy,
    /// No host provides anything beyond its definitions.
    pub(crate) is_strict: bool,
    pub(crate) speller: Speller<'db>,
    pub(crate) syntax_errors: SyntaxErrorRanges,
    pub(crate) has_suppressions: bool,
    pub(crate) blamed: Blamed<'db>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The diagnostics of which only the first of each slip is shown.
    pub(crate) slips: Vec<(Slip<'db>, Diagnostic)>,
}

/// The names that the problems of a file are about. In `{ let a = 1; } print(a);` the use of `a` is
/// at fault, and the `unused-*` rules do not also blame the declaration.
#[derive(Default)]
pub(crate) struct Blamed<'db> {
    pub(crate) names: FxHashSet<&'db str>,
    /// The names that an unknown one was probably meant to be.
    pub(crate) suggestions: FxHashSet<String>,
    /// Where a variable that nothing declares is used, in order. Any that is in scope may be meant.
    pub(crate) undeclared_uses: Vec<TextSize>,
}

impl<'db> Context<'db> {
    pub(crate) fn new(sema: &'db Semantics<'db>, file: File, policy: &'db Policy) -> Context<'db> {
        let facts = sema.facts(file);
        let profile = facts.top_level.profile();
        Context {
            sema,
            file,
            facts,
            neighbours: sema.neighbours(file),
            profile,
            host: sema.host(),
            policy,
            is_strict: sema.is_strict() || !profile.has_host,
            speller: Speller::for_file(sema.text(file).len()),
            syntax_errors: SyntaxErrorRanges::default(),
            has_suppressions: false,
            blamed: Blamed::default(),
            diagnostics: Vec::new(),
            slips: Vec::new(),
        }
    }

    pub(crate) fn report(&mut self, diagnostic: impl Into<Option<Diagnostic>>) {
        self.diagnostics.extend(diagnostic.into());
    }

    /// Of the diagnostics that have one slip, only the first is shown.
    pub(crate) fn report_slip(&mut self, slip: Option<Slip<'db>>, diagnostic: Diagnostic) {
        match slip {
            Some(slip) => self.slips.push((slip, diagnostic)),
            None => self.diagnostics.push(diagnostic),
        }
    }

    /// A type as the file's language writes it.
    pub(crate) fn display(&self, ty: &Ty) -> String {
        ty.display(self.profile).to_string()
    }
}

impl Blamed<'_> {
    /// A leading `_` says that a name is meant to be unused.
    pub(crate) fn excuses(&self, name: &str) -> bool {
        name.starts_with('_') || self.names.contains(name) || self.suggestions.contains(name)
    }

    /// Is an undeclared variable used where this one is in scope? It may be a slip for this one.
    pub(crate) fn may_be_misspelt(&self, binding: Binding<'_>) -> bool {
        let declared = binding.name.range().end();
        let next = self.undeclared_uses.partition_point(|&offset| offset < declared);
        self.undeclared_uses.get(next).is_some_and(|&offset| binding.scope.range().contains(offset))
    }
}
