//! A Rhai host, read from its Rust source.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fcheck_host::print;
use fcheck_host::rust::{self, Reading, RustFile, Settings};

/// The source of one crate. It keeps what has been parsed, so reading it again after an edit is
/// cheap.
#[derive(Clone)]
pub struct RustCrate {
    source: rust::RustCrate,
    features: BTreeSet<String>,
}

/// What a host registers, and how it runs its scripts. Clones are cheap.
///
/// ```
/// use fcheck_ide::{Change, Language, Options, RustCrate, RustHost, Source, Workspace};
///
/// let mut game = RustCrate::new("game", "game");
/// game.set(
///     "game/src/main.rs",
///     r#"fn main() { rhai::Engine::new().register_fn("roll", |sides: i64| sides > 1); }"#,
/// );
/// let host = RustHost::read(&[game]);
/// assert!(host.definitions().contains("fn roll(sides: int) -> bool;"));
///
/// let mut workspace = Workspace::new(Options::default());
/// workspace.set_host(Some(host));
/// let mut change = Change::new();
/// change.set("main.rhai", Source::new(Language::Rhai, "let won = roll(6);"));
/// workspace.apply(change);
/// assert_eq!(workspace.snapshot().types("main.rhai")?[0].ty, "bool");
/// # Ok::<(), fcheck_ide::Cancelled>(())
/// ```
#[derive(Clone, Debug)]
pub struct RustHost(pub(crate) Arc<Reading>);

/// A reason why a host may have more than was read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct HostGap {
    /// What is not fully known, such as `functions` or ``module `dice` ``.
    pub subject: String,
    /// The rules whose warnings it leaves in doubt.
    pub rules: &'static [&'static str],
    /// Such as "a name is computed when the host runs".
    pub reason: &'static str,
    /// The Rust file and the line that could not be followed, if one is to blame.
    pub place: Option<(PathBuf, usize)>,
}

impl RustCrate {
    /// `name` is what other crates call it in a path, and `root` is the folder of its `Cargo.toml`.
    pub fn new(name: &str, root: impl Into<PathBuf>) -> RustCrate {
        let source =
            rust::RustCrate { name: name.replace('-', "_"), root: root.into(), files: Vec::new() };
        RustCrate { source, features: BTreeSet::new() }
    }

    /// Adds or replaces a file under the root.
    pub fn set(&mut self, path: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> &mut RustCrate {
        let path = path.into();
        self.remove(&path);
        let files = &mut self.source.files;
        let position = files.partition_point(|(other, _)| *other < path);
        files.insert(position, (path, Arc::new(RustFile::scan(text.into()))));
        self
    }

    /// Removes a file, if there is one.
    pub fn remove(&mut self, path: &Path) -> &mut RustCrate {
        self.source.files.retain(|(other, _)| other != path);
        self
    }

    /// Says that it builds the `rhai` crate with this Cargo feature.
    pub fn add_feature(&mut self, name: &str) -> &mut RustCrate {
        self.features.insert(name.to_owned());
        self
    }
}

impl RustHost {
    /// Reads the crates without compiling them. Code that cannot be followed only adds to the
    /// [gaps](RustHost::gaps).
    pub fn read(crates: &[RustCrate]) -> RustHost {
        let features = crates.iter().flat_map(|it| &it.features).map(Into::into).collect();
        let sources: Vec<rust::RustCrate> = crates.iter().map(|it| it.source.clone()).collect();
        rust::read(&sources, Settings { features, ..Settings::default() }).into()
    }

    /// As a `.d.rhai` file.
    pub fn definitions(&self) -> String {
        let docs = self.0.origins.iter().map(|origin| origin.doc.as_str());
        print::definitions(self.0.api.items.iter().zip(docs))
    }

    /// One for each subject that is not fully known.
    pub fn gaps(&self) -> Vec<HostGap> {
        self.0.gaps.iter().map(HostGap::from).collect()
    }

    #[doc(hidden)]
    pub fn reading(&self) -> &Reading {
        &self.0
    }
}

#[doc(hidden)]
impl From<Reading> for RustHost {
    fn from(reading: Reading) -> RustHost {
        RustHost(Arc::new(reading))
    }
}

#[doc(hidden)]
impl From<&rust::Gap> for HostGap {
    fn from(gap: &rust::Gap) -> HostGap {
        use rust::Subject;
        let (subject, rules): (String, &[&str]) = match &gap.subject {
            Subject::Functions => (
                "functions".to_owned(),
                &["unknown-function", "wrong-arguments", "unknown-property", "type-mismatch"],
            ),
            Subject::Variables => ("variables".to_owned(), &["unknown-variable"]),
            Subject::ModuleNames => ("module names".to_owned(), &["unknown-module"]),
            Subject::Module(path) => {
                let names: Vec<&str> = path.iter().map(|name| name.as_str()).collect();
                (format!("module `{}`", names.join("::")), &["unknown-member"])
            }
            Subject::Imports => ("imports".to_owned(), &["unresolved-import"]),
            Subject::Calls => ("hooks".to_owned(), &[]),
        };
        let place = gap.location.as_ref().map(|it| (it.path.to_path_buf(), it.line as usize));
        HostGap { subject, rules, reason: gap.reason.describe(), place }
    }
}
