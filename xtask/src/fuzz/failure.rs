//! A broken property, and how it is written as a case for `tests/cases`.

use std::fmt::{Debug, Write};

use fcheck_ide::{Diagnostic, Severity};

use super::generate::Target;
use super::project::{DIALECT, Project, Report, language_of};

#[derive(Debug)]
pub(super) struct Failure {
    pub(super) message: String,
    project: Project,
    /// What fcheck should say of the project: the file's index, the line, and the assertion.
    assertions: Vec<(usize, usize, String)>,
    /// Other texts that it takes to see the failure, each with a caption.
    background: Vec<(String, Project)>,
}

impl Failure {
    pub(super) fn new(message: impl Into<String>, project: &Project) -> Failure {
        Failure {
            message: message.into(),
            project: project.clone(),
            assertions: Vec::new(),
            background: Vec::new(),
        }
    }

    pub(super) fn asserting(mut self, file: usize, line: usize, assertion: String) -> Failure {
        self.assertions.push((file, line, assertion));
        self
    }

    /// Asserts the diagnostics that are not in doubt, since a case must list them all.
    pub(super) fn granting(
        mut self,
        reports: &[Report],
        is_granted: impl Fn(&Diagnostic) -> bool,
    ) -> Failure {
        for (file, report) in reports.iter().enumerate() {
            for found in report.diagnostics.iter().filter(|found| is_granted(found)) {
                self = self.asserting_diagnostic(file, found.span.start.line, found);
            }
        }
        self
    }

    pub(super) fn asserting_diagnostic(
        self,
        file: usize,
        line: usize,
        found: &Diagnostic,
    ) -> Failure {
        // A case that asserts none of these is not held to them.
        if found.rule.starts_with("unused-") {
            return self;
        }
        let severity = if found.severity == Severity::Error { "error" } else { "warning" };
        self.asserting(file, line, format!("{severity}: {}", found.rule))
    }

    pub(super) fn beside(mut self, caption: impl Into<String>, project: &Project) -> Failure {
        self.background.push((caption.into(), project.clone()));
        self
    }

    /// Shows the states that led to it.
    pub(super) fn after(mut self, states: &[Project]) -> Failure {
        for (state, number) in states.iter().zip(1..) {
            let paths: Vec<&str> = state.files.iter().map(|file| file.0.as_str()).collect();
            let caption = format!("State {number}, with {paths:?} and {:?}", state.settings);
            self = self.beside(caption, state);
        }
        self
    }

    /// `command` repeats the failure.
    pub(super) fn markdown(&self, title: &str, command: &str) -> String {
        let mut page = format!("## {title}\n\n{}\n\nRepeat it with `{command}`.\n", self.message);
        // Indented and not fenced, so that they are no files of the case.
        for (caption, project) in &self.background {
            _ = writeln!(page, "\n{caption}.");
            for file in project.files.iter().filter(|file| !self.project.files.contains(file)) {
                _ = writeln!(page, "\n`{}` is then:\n", file.0);
                file.1.lines().for_each(|line| _ = writeln!(page, "    {line}"));
            }
        }
        if self.project.settings.is_strict {
            page.push_str("\nFlags: --strict\n");
        }
        for (index, (path, text)) in self.project.files.iter().enumerate() {
            page.push_str(&self.fenced(index, path, text));
        }
        if self.project.settings.has_dialect {
            _ = writeln!(page, "\n```toml fcheck.toml\n{DIALECT}```");
        }
        page
    }

    fn fenced(&self, file: usize, path: &str, text: &str) -> String {
        let language = language_of(path).map_or("text", |language| Target::of(language).name());
        let path = if path.starts_with("main.") && language != "text" {
            String::new()
        } else {
            format!(" {path}")
        };
        let mut fenced = format!("\n```{language}{path}\n");
        for (line, number) in text.split_terminator('\n').zip(1..) {
            let here = self.assertions.iter().filter(|row| (row.0, row.1) == (file, number));
            match here.map(|row| row.2.as_str()).collect::<Vec<_>>().join(", ") {
                assertions if assertions.is_empty() => _ = writeln!(fenced, "{line}"),
                assertions => _ = writeln!(fenced, "{}  // {assertions}", line.trim_end()),
            }
        }
        fenced.push_str("```\n");
        if text.contains(|next: char| next.is_control() && next != '\n') || !text.ends_with('\n') {
            _ = writeln!(fenced, "\nIts exact text is `{text:?}`.");
        }
        fenced
    }
}

/// Says where two lists first differ.
pub(super) fn first_difference<T: PartialEq + Debug>(
    expected: &[T],
    found: &[T],
) -> Option<String> {
    let at = (0..expected.len().max(found.len())).find(|&at| expected.get(at) != found.get(at))?;
    let show = |item: Option<&T>| item.map_or("nothing".to_owned(), |item| format!("`{item:?}`"));
    Some(format!("expected {}, found {}", show(expected.get(at)), show(found.get(at))))
}
