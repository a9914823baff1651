//! Files in memory, and what fcheck says about them.

use fcheck_ide::{
    Change, Diagnostic, Language, Options, Severity, Snapshot, Source, TypedName, Workspace,
};
use fcheck_syntax::InlineLimit;

use super::failure::{Failure, first_difference};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Project {
    /// Each path with its text.
    pub(super) files: Vec<(String, String)>,
    pub(super) settings: Settings,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Settings {
    pub(super) is_strict: bool,
    /// The Rhai host has what [`DIALECT`] says.
    pub(super) has_dialect: bool,
}

/// As `fcheck.toml` spells it.
pub(super) const DIALECT: &str = r#"[rhai]
custom-operators = { within = 160 }
custom-syntax = [["repeat", "$expr$", "times", "$block$"]]
"#;

/// What fcheck says about one file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Report {
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) types: Vec<TypedName>,
}

/// `None` for a file of definitions.
pub(super) fn language_of(path: &str) -> Option<Language> {
    Language::from_path(path.as_ref()).filter(|_| !path.ends_with(".d.rhai"))
}

impl Project {
    pub(super) fn text(&self, path: &str) -> Option<&str> {
        self.files.iter().find(|file| file.0 == path).map(|file| file.1.as_str())
    }

    pub(super) fn options(&self) -> Options {
        let mut options = Options::default();
        // Imports count from the top folder too, as the engine's do here.
        options.roots.push("".into());
        options.strict = self.settings.is_strict;
        if self.settings.has_dialect {
            let operator = options.add_operator("within", 160);
            let syntax = options.add_syntax(&["repeat", "$expr$", "times", "$block$"]);
            operator.and(syntax).expect("the dialect is well-formed");
        }
        options
    }

    /// What turns `earlier` into this.
    pub(super) fn change_from(&self, earlier: &Project) -> Change {
        let mut change = Change::new();
        for (path, _) in earlier.files.iter().filter(|file| self.text(&file.0).is_none()) {
            change.remove(path);
        }
        for (path, text) in self.files.iter().filter(|file| !earlier.files.contains(file)) {
            match language_of(path) {
                Some(language) => change.set(path, Source::new(language, text.as_str())),
                None => change.set(path, Source::definitions(text.as_str())),
            };
        }
        change
    }

    pub(super) fn open(&self) -> Workspace {
        self.open_cut_at(InlineLimit::default())
    }

    pub(super) fn open_cut_at(&self, limit: InlineLimit) -> Workspace {
        let mut workspace = Workspace::with_inline_limit(self.options(), limit);
        workspace.apply(self.change_from(&Project::default()));
        workspace
    }

    /// The report of each file, from a new database.
    pub(super) fn check(&self) -> Result<Vec<Report>, Failure> {
        self.reports(&self.open())
    }

    /// The report of each file, from a workspace that holds them.
    pub(super) fn reports(&self, workspace: &Workspace) -> Result<Vec<Report>, Failure> {
        let snapshot = workspace.snapshot();
        let reports: Vec<_> =
            self.files.iter().map(|file| Report::of(&snapshot, &file.0)).collect();
        if reports.iter().flat_map(Report::errors).any(|error| error.rule == "internal-error") {
            return Err(Failure::new("fcheck reports an internal error", self));
        }
        Ok(reports)
    }
}

impl Report {
    pub(super) fn of(snapshot: &Snapshot, path: &str) -> Report {
        let unchanged = "nothing changes the workspace meanwhile";
        Report {
            diagnostics: snapshot.diagnostics(path).expect(unchanged),
            types: snapshot.types(path).expect(unchanged),
        }
    }

    /// Says where another report first differs from this one.
    pub(super) fn difference(&self, found: &Report) -> Option<String> {
        first_difference(&self.diagnostics, &found.diagnostics)
            .or_else(|| first_difference(&self.types, &found.types))
    }

    pub(super) fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|found| found.severity == Severity::Error)
    }
}
