//! The database and its inputs. Only [`crate::Sources`] sets those of files.

use std::path::PathBuf;
use std::sync::Arc;

use fcheck_syntax::{BlockText, Outline, Tree};
use salsa::Setter;
use smol_str::SmolStr;
use text_size::TextSize;

use crate::activity::{Activity, Recorder};
use crate::host::Host;
use crate::policy::Policy;

pub(crate) use salsa::Database as Db;

#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    recorder: Recorder,
}

#[salsa::db]
impl salsa::Database for Database {}

impl Default for Database {
    fn default() -> Database {
        let recorder = Recorder::default();
        let storage = salsa::Storage::new(Some(Box::new(recorder.listener())));
        let db = Database { storage, recorder };
        let _ = Settings::builder(false, Arc::default(), Policy::default())
            .durability(salsa::Durability::HIGH)
            .new(&db);
        db
    }
}

impl Database {
    /// What ran since the last call.
    pub fn take_activity(&self) -> Activity {
        self.recorder.take(self)
    }

    pub fn set_strict(&mut self, strict: bool) {
        let settings = Settings::get(self);
        if settings.strict(self) != strict {
            settings.set_strict(self).to(strict);
        }
    }

    pub fn set_policy(&mut self, policy: Policy) {
        Settings::get(self).set_policy(self).to(policy);
    }
}

#[salsa::input(singleton)]
pub(crate) struct Settings {
    /// The host provides nothing beyond the standard library and the definitions.
    #[returns(copy)]
    pub(crate) strict: bool,
    #[returns(deref)]
    pub(crate) host: Arc<Host>,
    /// Only reports read this.
    pub(crate) policy: Policy,
}

/// A block of some file. It keeps its identity through edits inside and around it.
#[salsa::input(debug)]
pub struct Block {
    pub(crate) text: BlockText,
    /// The blocks that its holes stand for.
    #[returns(deref)]
    pub(crate) children: Box<[Block]>,
    /// This block, and those that stay in its text. Only for counting.
    #[returns(copy)]
    pub(crate) source_blocks: u32,
}

#[salsa::input(debug)]
pub struct File {
    #[returns(deref)]
    pub path: PathBuf,
    #[returns(copy)]
    pub(crate) top_level: Block,
    /// Its text could not be checked, so importers take it on trust.
    #[returns(copy)]
    pub(crate) is_opaque: bool,
    #[returns(deref)]
    pub(crate) imports: Vec<Import>,
    /// No query reads this or the layout: they change too often. They are for reports.
    #[returns(deref)]
    pub(crate) importers: Vec<File>,
    pub(crate) layout: Layout,
}

impl File {
    pub fn text(self, db: &Database) -> &Arc<str> {
        &self.layout(db).text
    }
}

/// Where a file's blocks are.
#[derive(Clone, Debug)]
pub struct Layout {
    pub(crate) text: Arc<str>,
    pub(crate) outline: Outline,
    /// One for each block of the outline.
    pub(crate) blocks: Vec<Block>,
    pub(crate) notice: Option<Notice>,
    /// It describes the host, and its outline is empty.
    pub(crate) is_definitions: bool,
}

/// Something to say about a file as a whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// The text had to be decoded from this encoding.
    Decoded(String),
    /// There is no text, for this reason.
    Unreadable(String),
    TooLarge,
    TooManyBlocks,
    TooDeep(TextSize),
}

/// An `import` statement, and where it leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub(crate) site: ImportSite,
    /// `None` if the path is computed or names no file.
    pub(crate) target: Option<Module>,
    /// It names a module that exists outside the files, such as a standard library.
    pub(crate) is_elsewhere: bool,
    /// Loading the target leads back here, every time.
    pub(crate) is_cyclic: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ImportSite {
    pub(crate) kind: ImportKind,
    /// `None` if it is computed.
    pub(crate) path: Option<SmolStr>,
    pub(crate) alias: Option<SmolStr>,
    /// It runs whenever the file is loaded.
    pub(crate) is_eager: bool,
}

/// How an import's path is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImportKind {
    /// A script's name, to be searched for.
    Script,
    /// A file's path from the importer's folder.
    File,
    /// The name in a manifest.
    Module,
}

/// A file as one importer sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Module {
    pub(crate) file: File,
    /// Within a circle of imports only names are visible, not types. So no query waits for itself.
    pub(crate) has_types: bool,
}

/// Lexes and parses. Tokens are cheaper to make than to keep, so they get no query of their own.
#[salsa::tracked(no_eq)]
pub(crate) fn parse(db: &dyn Db, block: Block) -> Tree {
    fcheck_syntax::parse(block.text(db))
}
