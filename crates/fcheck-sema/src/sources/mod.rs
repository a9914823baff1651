//! Turns file texts into inputs, changing as few as it can.
//!
//! Two things are worked out here and not in queries. Which block of a new text is which block of
//! the old one needs both texts, and a query sees only the new. And whether an import is part of a
//! circle depends on every file, so a query would make every edit verify every file.

mod blocks;
mod imports;
mod links;
mod search;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcheck_syntax::{Language, Outline, Sharing, TooDeep};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use salsa::Setter;

use crate::db::{Block, Database, File, Layout, Notice};
pub use search::{MANIFEST, SearchPaths};

/// The size of the largest file that is checked.
pub const MAX_FILE_BYTES: usize = 32 * 1024 * 1024;

#[derive(Clone, Debug)]
pub enum Edit {
    Set { language: Language, text: Arc<str>, notice: Option<Notice> },
    Remove,
}

pub struct Applied {
    /// The files whose reports may have changed.
    pub affected: Vec<File>,
    /// The imports were resolved afresh.
    pub is_relinked: bool,
}

/// The files of a database.
#[derive(Default)]
pub struct Sources {
    files: Arc<FxHashMap<PathBuf, File>>,
    sharing: Sharing,
    links: links::Links,
    /// salsa never frees an input, so those of deleted files and blocks are used again.
    spare_files: Vec<File>,
    spare_blocks: Vec<Block>,
}

impl Sources {
    pub fn with_sharing(sharing: Sharing) -> Sources {
        Sources { sharing, ..Sources::default() }
    }

    pub fn files(&self) -> &Arc<FxHashMap<PathBuf, File>> {
        &self.files
    }

    /// Paths at which some import looked for a file and found none.
    pub fn missing_paths(&self) -> impl Iterator<Item = &Path> {
        self.links.missing_paths()
    }

    pub fn set_search_paths(&mut self, db: &mut Database, paths: SearchPaths) {
        self.links.search_paths = paths;
        self.links.relink(db, &self.files);
    }

    /// Applies at most one edit for each path.
    pub fn apply(&mut self, db: &mut Database, edits: Vec<(PathBuf, Edit)>) -> Applied {
        let (mut changed, mut removed, mut added) = (Vec::new(), Vec::new(), Vec::new());
        for (path, edit) in edits {
            match (edit, self.files.get(&path).copied()) {
                (Edit::Set { language, text, notice }, Some(file)) => {
                    let old = file.layout(db);
                    if old.text != text
                        || old.notice != notice
                        || old.outline.language() != language
                    {
                        self.update(db, file, cut(language, text, notice, self.sharing));
                        changed.push(file);
                    }
                }
                (Edit::Set { language, text, notice }, None) => {
                    added.push((path, language, text, notice))
                }
                (Edit::Remove, Some(file)) => {
                    let language = file.layout(db).outline.language();
                    self.update(db, file, cut(language, "".into(), None, self.sharing));
                    Arc::make_mut(&mut self.files).remove(&path);
                    removed.push(file);
                }
                (Edit::Remove, None) => {}
            }
        }
        let files_differ = !added.is_empty()
            || !removed.is_empty()
            || changed.iter().any(|file| file.path(db).ends_with(MANIFEST));

        while let Some(&file) = self.spare_files.last()
            && let Some((path, language, text, notice)) = added.pop()
        {
            self.spare_files.pop();
            file.set_path(db).to(path.clone());
            self.update(db, file, cut(language, text, notice, self.sharing));
            Arc::make_mut(&mut self.files).insert(path, file);
            changed.push(file);
        }
        let sharing = self.sharing;
        for file in for_each(db, added, |db, (path, language, text, notice)| {
            create(db, path, cut(language, text, notice, sharing))
        }) {
            Arc::make_mut(&mut self.files).insert(file.path(db).to_owned(), file);
            changed.push(file);
        }

        let sites = for_each(db, changed.clone(), |db, file| (file, imports::sites(db, file)));
        let is_relinked = self.links.update_sites(sites, &removed) || files_differ;
        if is_relinked {
            changed.extend(self.links.relink(db, &self.files));
        }
        for &file in &removed {
            file.set_imports(db).to(Vec::new());
            file.set_importers(db).to(Vec::new());
        }
        self.spare_files.extend(removed);
        Applied { affected: links::affected_by(db, changed), is_relinked }
    }

    fn update(&mut self, db: &mut Database, file: File, mut layout: Layout) {
        layout.blocks = blocks::reconcile(db, file, &layout, &mut self.spare_blocks);
        if file.is_opaque(db) != is_opaque(&layout) {
            file.set_is_opaque(db).to(is_opaque(&layout));
        }
        file.set_layout(db).to(layout);
    }
}

/// Maps items on the current thread pool, if there are enough to be worth waking it.
fn for_each<T: Send, R: Send>(
    db: &Database,
    items: Vec<T>,
    map: impl Fn(&Database, T) -> R + Sync,
) -> Vec<R> {
    if items.len() < 8 {
        return items.into_iter().map(|item| map(db, item)).collect();
    }
    items.into_par_iter().map_with(db.clone(), |db, item| map(db, item)).collect()
}

/// Outlines a text. The layout has no blocks yet.
fn cut(language: Language, text: Arc<str>, notice: Option<Notice>, sharing: Sharing) -> Layout {
    let outline = if text.len() > MAX_FILE_BYTES {
        Err(Notice::TooLarge)
    } else {
        Outline::new(language, &text, sharing).map_err(|TooDeep(offset)| Notice::TooDeep(offset))
    };
    let (outline, notice) = match outline {
        Ok(outline) => (outline, notice),
        Err(limit) => (Outline::empty(language), Some(limit)),
    };
    Layout { text, outline, blocks: Vec::new(), notice }
}

fn is_opaque(layout: &Layout) -> bool {
    !matches!(layout.notice, None | Some(Notice::Decoded(_)))
}

fn create(db: &Database, path: PathBuf, mut layout: Layout) -> File {
    layout.blocks = blocks::create(db, &layout);
    File::new(db, path, layout.blocks[0], is_opaque(&layout), Vec::new(), Vec::new(), layout)
}
