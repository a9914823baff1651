//! Who runs a script's code, which decides whose variables that code can see.

use fcheck_syntax::Node;
use rustc_hash::{FxHashMap, FxHashSet};
use text_size::{TextRange, TextSize};

use super::Report;
use super::index::{CallStyle, Declared, Declarer, Index};
use crate::input::File;
use crate::library::{self, Effects};
use crate::modules::{AliasTarget, alias_target};
use crate::resolve::Namespace;
use crate::special::THIS;

#[derive(Clone, Copy)]
pub(super) enum Callers {
    /// Some call has a `!`, so the function sees that caller's variables.
    SharingScope,
    /// A script calls it with an empty scope. The call may be in this file.
    Script(Option<TextRange>),
    /// When the host calls it, it sees the variables of the top level.
    OnlyHost,
}

/// Keeps what it has found, since many names ask the same.
#[derive(Default)]
pub(super) struct CallerSearch<'db> {
    of_functions: FxHashMap<usize, Callers>,
    importers: FxHashMap<File, Index<'db>>,
    changed: Option<FxHashSet<TextSize>>,
    /// Where the top level first calls a function of the script.
    first_call: Option<TextSize>,
}

impl<'db> CallerSearch<'db> {
    /// The callers of the file's function with this index.
    pub(super) fn of(&mut self, report: &Report<'db>, function: usize) -> Callers {
        if let Some(&known) = self.of_functions.get(&function) {
            return known;
        }
        let found = self.search(report, function);
        self.of_functions.insert(function, found);
        found
    }

    fn search(&mut self, report: &Report<'db>, function: usize) -> Callers {
        let (index, declaration) = (report.index(), &report.declared.functions[function]);
        let (name, arity) = (declaration.name.text.as_str(), declaration.arity());
        let mut calls = index.calls(name).iter().filter(|call| call.arity == arity);
        if calls.clone().any(|call| call.style == CallStyle::InCallerScope) {
            return Callers::SharingScope;
        }
        // A method call may mean a method of the library, of a map or of the host instead.
        let is_only_method = library::functions(name).is_empty()
            && !index.is_key(name)
            && (report.strict || report.text(index.function_range(function)).contains(THIS));
        let reaches_it =
            |style| style == CallStyle::Plain || (style == CallStyle::Method && is_only_method);
        match calls.find(|call| reaches_it(call.style)) {
            Some(call) => Callers::Script(Some(call.name)),
            None if self.importer_calls(report, name, arity) => Callers::Script(None),
            None => Callers::OnlyHost,
        }
    }

    /// Does this use in a function only read a top-level constant, which exists by then?
    pub(super) fn reads_constant(
        &mut self,
        report: &Report<'db>,
        name: TextRange,
        declared: Declared,
    ) -> bool {
        declared.declarer == Declarer::Let { constant: true }
            && declared.owner.end() <= *self.first_call.get_or_insert_with(|| first_call(report))
            && !self
                .changed
                .get_or_insert_with(|| changed_variables(report))
                .contains(&name.start())
    }

    /// `None` if the importer's text rules out that it has the name.
    fn index(&mut self, report: &Report<'db>, importer: File, name: &str) -> Option<&Index<'db>> {
        (self.importers.contains_key(&importer) || importer.text(report.db).contains(name)).then(
            || &*self.importers.entry(importer).or_insert_with(|| Index::new(report.db, importer)),
        )
    }

    /// A module's top level sees the variables of its importer.
    pub(super) fn importer_declares(&mut self, report: &Report<'db>, name: &'db str) -> bool {
        report.importers_mention(name)
            && report.importers().iter().any(|&file| {
                self.index(report, file, name)
                    .is_some_and(|index| !index.declarations(Namespace::Variable, name).is_empty())
            })
    }

    fn importer_calls(&mut self, report: &Report<'db>, name: &str, arity: usize) -> bool {
        let calls_it = |&file: &File| {
            let is_this_file = |alias| {
                let target = alias_target(file.imports(report.db), alias);
                matches!(target, AliasTarget::Module(module) if module.file == report.file)
            };
            let calls = self.index(report, file, name).map_or(&[][..], |index| index.calls(name));
            calls.iter().any(|call| {
                call.arity == arity
                    && matches!(call.style, CallStyle::Module(alias) if is_this_file(alias))
            })
        };
        report.importers_mention(name) && report.file.importers(report.db).iter().any(calls_it)
    }
}

/// The end of the file if there is no such call.
fn first_call(report: &Report<'_>) -> TextSize {
    let (index, names) = (report.index(), report.function_names().collect::<FxHashSet<_>>());
    let calls = names.into_iter().flat_map(|name| index.calls(name)).map(|call| call.name.start());
    let at_top_level = calls.filter(|&call| index.function_at(call).is_none());
    at_top_level.min().unwrap_or(TextSize::of(&*report.layout.text))
}

/// Where a variable is assigned to, or is the receiver of a method that may change it.
fn changed_variables(report: &Report<'_>) -> FxHashSet<TextSize> {
    let may_change = |method: &str| {
        report.declared.named(method).next().is_some()
            || library::functions(method).iter().any(|it| it.effects.contains(Effects::MUTATES))
    };
    let mut changed = FxHashSet::default();
    for site in (0..report.layout.blocks.len()).map(|block| report.site(block)) {
        let places = site.tree.nodes().filter_map(|(_, node)| match *node {
            Node::Assign { target, .. } => Some(target),
            Node::MethodCall { receiver, name, .. } if may_change(site.tree.name(name)) => {
                Some(receiver)
            }
            _ => None,
        });
        changed.extend(places.map(|place| site.range(site.tree.chain_root(place)).start()));
    }
    changed
}
