//! What a report asks about the files around its own.
//!
//! A file may have thousands of findings and thousands of neighbours. So each kind of answer is
//! gathered once, when it is first needed.

use std::cell::{Cell, OnceCell, RefCell};

use fcheck_syntax::Node;
use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Report;
use super::conformance::Impls;
use crate::database::Database;
use crate::declarations::declarations;
use crate::input::File;
use crate::modules::typed_methods;
use crate::parse::parse;

type Names<'db> = OnceCell<FxHashSet<&'db str>>;

#[derive(Default)]
pub(super) struct Neighbours<'db> {
    importers: OnceCell<Vec<File>>,
    modules: OnceCell<Vec<File>>,
    importers_functions: Names<'db>,
    importers_aliases: Names<'db>,
    importers_words: OnceCell<Words<'db>>,
    /// `None` if a module may have functions that are not listed.
    modules_functions: OnceCell<Option<FxHashSet<&'db str>>>,
    modules_words: OnceCell<Words<'db>>,
    nested_methods: Names<'db>,
    pub(super) impls: OnceCell<Vec<&'db Impls>>,
    top_level_variables: RefCell<FxHashMap<File, FxHashSet<&'db str>>>,
}

impl<'db> Report<'db> {
    /// The other files that import this one, directly or not.
    pub(super) fn importers(&self) -> &[File] {
        let all = || self.file.and_all_importers(self.db).into_iter();
        self.neighbours.importers.get_or_init(|| all().filter(|&file| file != self.file).collect())
    }

    /// This file and those that it imports, directly or not.
    pub(super) fn with_modules(&self) -> &[File] {
        self.neighbours
            .modules
            .get_or_init(|| self.file.and_all_imported(self.db).into_iter().collect())
    }

    fn direct_modules(&self) -> FxHashSet<File> {
        self.file.imported(self.db).collect()
    }

    /// A module's code can call the functions of whichever script runs it.
    pub(super) fn is_importers_function(&self, name: &str) -> bool {
        let gather = || functions_of(self.db, self.importers());
        self.neighbours.importers_functions.get_or_init(gather).contains(name)
    }

    pub(super) fn is_importers_alias(&self, alias: &str) -> bool {
        let gather = || {
            let imports = self.importers().iter().flat_map(|importer| importer.imports(self.db));
            imports.filter_map(|import| import.site.alias.as_deref()).collect()
        };
        self.neighbours.importers_aliases.get_or_init(gather).contains(alias)
    }

    /// Might this file, or one that it imports, define the function?
    pub(super) fn may_define(&self, name: &str) -> bool {
        let gather = || {
            let files = self.with_modules();
            let is_complete = files.iter().all(|&file| !declarations(self.db, file).is_incomplete);
            is_complete.then(|| functions_of(self.db, files))
        };
        let functions = self.neighbours.modules_functions.get_or_init(gather);
        functions.as_ref().is_none_or(|functions| functions.contains(name))
    }

    pub(super) fn is_method_of_nested_module(&self, name: &str) -> bool {
        self.nested_methods().contains(name)
    }

    pub(super) fn has_nested_methods(&self) -> bool {
        !self.nested_methods().is_empty()
    }

    /// Inference knows the typed methods of direct imports only.
    fn nested_methods(&self) -> &FxHashSet<&'db str> {
        let gather = || {
            let direct = self.direct_modules();
            let nested = self
                .with_modules()
                .iter()
                .filter(|&file| *file != self.file && !direct.contains(file));
            let methods = nested.flat_map(|&file| typed_methods(self.db, file));
            methods.map(|method| method.0.text.as_str()).collect()
        };
        self.neighbours.nested_methods.get_or_init(gather)
    }

    /// Does the text of some importer have this word?
    pub(super) fn importers_mention(&self, word: &str) -> bool {
        let gather = || Words::of(self.db, self.importers().iter().copied());
        self.neighbours.importers_words.get_or_init(gather).contain(word)
    }

    /// Does the text of a file that this one imports directly have this word?
    pub(super) fn modules_mention(&self, word: &str) -> bool {
        let gather = || Words::of(self.db, self.direct_modules().into_iter());
        self.neighbours.modules_words.get_or_init(gather).contain(word)
    }

    pub(super) fn is_top_level_variable(&self, module: File, name: &str) -> bool {
        let gather = || {
            let tree = parse(self.db, module.top_level(self.db));
            let patterns = tree.statements(tree.root()).iter().filter_map(|&statement| match tree
                [tree.without_attributes(statement)]
            {
                Node::Let { binding, .. } => Some(binding),
                _ => None,
            });
            patterns
                .flat_map(|pattern| tree.bindings(pattern))
                .map(|name| tree.name(name))
                .collect()
        };
        let mut known = self.neighbours.top_level_variables.borrow_mut();
        known.entry(module).or_insert_with(gather).contains(name)
    }
}

fn functions_of<'db>(db: &'db Database, files: &[File]) -> FxHashSet<&'db str> {
    let functions = files.iter().flat_map(|&file| &declarations(db, file).functions);
    functions.map(|function| function.name.text.as_str()).collect()
}

/// The words of some texts. To list them costs as much as many searches, so it waits for as many.
struct Words<'db> {
    texts: Vec<&'db str>,
    searches: Cell<u32>,
    listed: Names<'db>,
}

impl<'db> Words<'db> {
    const SEARCHES_BEFORE_LISTING: u32 = 32;

    fn of(db: &'db Database, files: impl Iterator<Item = File>) -> Words<'db> {
        Words::new(files.map(|file| &**file.text(db)).collect())
    }

    fn new(texts: Vec<&'db str>) -> Words<'db> {
        Words { texts, searches: Cell::new(0), listed: OnceCell::new() }
    }

    fn contain(&self, word: &str) -> bool {
        let is_boundary = |character: char| !character.is_alphanumeric() && character != '_';
        if self.searches.replace(self.searches.get() + 1) >= Words::SEARCHES_BEFORE_LISTING {
            let list = || self.texts.iter().flat_map(|text| text.split(is_boundary)).collect();
            return self.listed.get_or_init(list).contains(word);
        }
        self.texts.iter().any(|text| {
            memmem::find_iter(text.as_bytes(), word).any(|at| {
                let around =
                    [text[..at].chars().next_back(), text[at + word.len()..].chars().next()];
                around.into_iter().flatten().all(is_boundary)
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searching_and_listing_find_the_same_words() {
        let words = Words::new(vec!["total = sub_total::é(x1)", "last"]);
        for _ in 0..Words::SEARCHES_BEFORE_LISTING {
            assert!(
                ["total", "sub_total", "é", "x1", "last"].map(|word| words.contain(word))
                    == [true; 5]
            );
            assert!(["sub", "x", "tot"].map(|word| words.contain(word)) == [false; 3]);
        }
        assert!(words.listed.get().is_some());
    }
}
