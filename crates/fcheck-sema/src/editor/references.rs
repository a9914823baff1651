//! The uses of a definition. A text search finds the names, and each is then resolved.

use fcheck_syntax::Node;
use rustc_hash::FxHashSet;
use text_size::{TextRange, TextSize};

use super::definition::{Definition, Wanted::All};
use super::meaning::Role;
use super::members::{Container, host_functions, of_container};
use super::view::{Spot, View};
use super::{Editor, Kind, Location};
use crate::input::File;
use crate::resolve::Namespace;

/// What is done with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Access {
    /// It is declared.
    Declaration,
    /// It is read or called.
    Read,
    /// It, or a part of it, is assigned to.
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub location: Location,
    pub access: Access,
}

impl<'db> Editor<'db> {
    /// All that means what the name at an offset does, in path and position order.
    pub fn references(&'db self, file: File, offset: TextSize, is_local: bool) -> Vec<Reference> {
        let targets = match self.defined_by_host_at(file, offset) {
            Some((_, definitions)) => definitions,
            None => self.cursor(file, offset).name().map(Spot::definitions).unwrap_or_default(),
        };
        let Some(first) = targets.first() else { return Vec::new() };
        let mut found: Vec<Reference> = (targets.iter())
            .filter(|target| target.origin().is_some())
            .filter_map(Definition::location)
            .map(|location| Reference { location, access: Access::Declaration })
            .collect();
        for name in self.occurrences(first.name(), &targets, is_local.then_some(file)) {
            if name.definitions().iter().any(|it| targets.iter().any(|target| target.is_same(it))) {
                found.push(Reference { location: name.location(), access: name.access() });
            }
        }
        found.retain(|reference| !is_local || reference.location.file == file);
        found.sort_by_key(|it| (it.location.file.path(self.db), it.location.range.start()));
        found.dedup();
        found
    }

    /// The names and strings that spell a text where some definitions could be named.
    pub(super) fn occurrences(
        &'db self,
        text: &str,
        targets: &[Definition<'db>],
        only: Option<File>,
    ) -> Vec<Spot<'db>> {
        let blocks = self.blocks_that_may_use(text, targets, only).into_iter();
        let blocks = blocks.filter(|view| !text.is_empty() && view.tree.text().contains(text));
        blocks.flat_map(|view| view.names(|spot| spot.name() == text)).collect()
    }

    fn blocks_that_may_use(
        &'db self,
        text: &str,
        targets: &[Definition<'db>],
        only: Option<File>,
    ) -> Vec<View<'db>> {
        let sources: Option<Vec<Spot<'db>>> = targets.iter().map(Definition::source).collect();
        if let Some([name]) = sources.as_deref()
            && !name.is_top_level()
            && name.member_of().is_none()
            && name.function().is_none()
            && !matches!(name.owner().node(), Node::Import { .. })
        {
            // A condition's binding lives in the branch that follows it.
            let scope = name.container();
            let is_condition = matches!(scope.node(), Node::Capture { .. });
            let scope = scope.parent().filter(|_| is_condition).unwrap_or(scope);
            let blocks = self.blocks_in(name.view.file, scope.range());
            return blocks.filter(|view| view.block >= name.view.block).collect();
        }
        let mut files: Vec<File> = match (only, sources) {
            (Some(file), _) => vec![file],
            (None, Some(names)) => self.run_with(names.iter().map(|name| name.view.file)),
            (None, None) => self.files.values().copied().collect(),
        };
        files.sort_by_key(|file| file.path(self.db));
        files.retain(|file| file.text(self.db).contains(text));
        files.into_iter().flat_map(|file| self.blocks(file)).collect()
    }

    /// The files that can run together with these: a module can use what any importer has in scope.
    fn run_with(&self, files: impl Iterator<Item = File>) -> Vec<File> {
        let mut seen: FxHashSet<File> =
            files.flat_map(|file| file.and_all_importers(self.db)).collect();
        let mut pending: Vec<File> = seen.iter().copied().collect();
        while let Some(file) = pending.pop() {
            pending.extend(file.imported(self.db).filter(|&module| seen.insert(module)));
        }
        seen.into_iter().collect()
    }

    /// In a definition file: the name at an offset, and what it defines.
    pub(super) fn defined_by_host_at(
        &'db self,
        file: File,
        offset: TextSize,
    ) -> Option<(TextRange, Vec<Definition<'db>>)> {
        let mut found = self.defined_by_host_in(file);
        found.retain(|it| it.origin().is_some_and(|origin| origin.name.contains_inclusive(offset)));
        found.truncate(1);
        Some((found.first()?.origin()?.name, found))
    }

    /// What a definition file defines, in order. A script defines nothing here.
    pub(super) fn defined_by_host_in(&'db self, file: File) -> Vec<Definition<'db>> {
        if !self.top_level(file).tree.text().is_empty() {
            return Vec::new();
        }
        let mut found = Vec::new();
        for module in self.host().modules.values().chain([&self.host().global]) {
            found.extend(host_functions(&module.functions, Kind::Function, All));
            found.extend(host_functions(&module.getters, Kind::Property, All));
            found.extend(host_functions(&module.setters, Kind::Property, All));
            for namespace in [Namespace::Variable, Namespace::Module] {
                found.extend(of_container(self, Container::Host(module), namespace, All));
            }
        }
        found.retain(|it| it.origin().is_some_and(|at| at.file == file && !at.name.is_empty()));
        found.sort_by_key(|it| it.origin().map(|origin| origin.name.start()));
        found.dedup_by_key(|it| it.location());
        found
    }
}

impl Spot<'_> {
    fn access(self) -> Access {
        let is_assigned = |whole: Spot<'_>| match whole.node() {
            Node::Assign { target, .. } => {
                self.view.tree.chain_root(target) == self.id
                    || matches!(self.to(target).node(), Node::Field { name, .. } if name == self.id)
            }
            _ => false,
        };
        let is_place =
            |spot: &Spot<'_>| matches!(spot.node(), Node::Field { .. } | Node::Index { .. });
        match self.role() {
            Role::Declaration => Access::Declaration,
            _ if self.ancestors().skip(1).find(|spot| !is_place(spot)).is_some_and(is_assigned) => {
                Access::Write
            }
            _ => Access::Read,
        }
    }
}
