//! The editor requests of `fcheck-ide`. In a test's text, `$0` marks the cursor.

mod assistance;
mod everywhere;
mod hosts;
mod long_lists;
mod navigation;
mod outline;
mod rename;
mod snapshots;

use std::path::{Path, PathBuf};

use fcheck_ide::{Change, Language, Location, Options, Snapshot, Source, Span, Workspace};

const CURSOR: &str = "$0";

struct Fixture {
    snapshot: Snapshot,
    /// The file with the cursor, or else the first.
    path: PathBuf,
    offset: usize,
}

fn workspace_of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Workspace {
    let mut change = Change::new();
    for (name, text) in files {
        let language = Language::from_path(Path::new(name)).unwrap_or(Language::Rhai);
        let text = text.replace(CURSOR, "");
        let is_definitions = name.ends_with(".d.rhai");
        change.set(
            name,
            if is_definitions { Source::definitions(text) } else { Source::new(language, text) },
        );
    }
    let mut workspace = Workspace::new(Options::default());
    workspace.apply(change);
    workspace
}

fn files(files: &[(&str, &str)]) -> Fixture {
    let (name, text) = files.iter().find(|file| file.1.contains(CURSOR)).unwrap_or(&files[0]);
    let snapshot = workspace_of(files.iter().copied()).snapshot();
    Fixture { snapshot, path: name.into(), offset: text.find(CURSOR).unwrap_or(0) }
}

fn rhai(text: &str) -> Fixture {
    files(&[("main.rhai", text)])
}

fn funchill(text: &str) -> Fixture {
    files(&[("main.fc", text)])
}

fn catalyst(text: &str) -> Fixture {
    files(&[("main.ct", text)])
}

impl Fixture {
    fn source(&self, span: Span) -> String {
        self.snapshot.text(&self.path).unwrap().unwrap()[span.start.offset..span.end.offset]
            .to_owned()
    }
}

/// `file:line:column`
fn brief(location: &Location) -> String {
    let start = location.span.start;
    format!("{}:{}:{}", location.path.display(), start.line, start.column)
}
