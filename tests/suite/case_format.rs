//! Reads the Markdown cases. `docs/testing.md` describes the format.

use std::path::Path;

pub(crate) struct Case {
    pub(crate) title: String,
    pub(crate) flags: Vec<String>,
    pub(crate) skips_engine: bool,
    pub(crate) files: Vec<(String, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Assertion {
    pub(crate) file: String,
    pub(crate) line: usize,
    /// `error`, `warning`, `type` or `says`.
    pub(crate) kind: String,
    pub(crate) value: String,
}

pub(crate) fn all() -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases");
    let mut pages: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.sort();
    let cases: Vec<Case> = pages.iter().flat_map(|page| read(page)).collect();
    assert!(!cases.is_empty());
    cases
}

fn read(page: &Path) -> Vec<Case> {
    let text = std::fs::read_to_string(page).unwrap().replace("\r\n", "\n");
    let mut sections = text.split("\n## ");
    let head = sections.next().unwrap();
    let case = |section: &str| {
        let settings = || head.lines().chain(section.lines());
        let flags = settings()
            .filter_map(|line| line.strip_prefix("Flags:"))
            .next_back()
            .unwrap_or_default();
        Case {
            title: format!(
                "{}: {}",
                page.file_name().unwrap().display(),
                section.lines().next().unwrap()
            ),
            flags: flags.split_whitespace().map(str::to_owned).collect(),
            skips_engine: settings().any(|line| line.starts_with("Engine: skip")),
            files: section.split("\n```").skip(1).step_by(2).map(file).collect(),
        }
    };
    sections.map(case).collect()
}

pub(crate) fn file(fenced: &str) -> (String, String) {
    let (info, text) = fenced.split_once('\n').unwrap_or((fenced, ""));
    let name = match info.split_once(' ') {
        Some((_, name)) => name.to_owned(),
        None => format!("main.{}", info.replace("funchill", "fc").replace("catalyst", "ct")),
    };
    (name, format!("{text}\n"))
}

impl Case {
    pub(crate) fn assertions(&self) -> Vec<Assertion> {
        let mut all = Vec::new();
        for (file, text) in &self.files {
            for (index, line) in text.lines().enumerate() {
                let comment = line.rsplit_once("// ").map_or("", |(_, comment)| comment);
                for (kind, value) in comment.split(", ").filter_map(|part| part.split_once(": ")) {
                    if ["error", "warning", "type", "says"].contains(&kind) {
                        all.push(Assertion {
                            file: file.clone(),
                            line: index + 1,
                            kind: kind.into(),
                            value: value.trim().into(),
                        });
                    }
                }
            }
        }
        all
    }
}
