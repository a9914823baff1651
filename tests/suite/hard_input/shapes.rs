//! Runs `shapes.md`, which says how it is read.

use super::numbered;
use super::session::{Session, Verdict};
use crate::case_format::file;
use crate::support::Folder;

struct Shape(&'static str);

fn all() -> impl Iterator<Item = Shape> {
    include_str!("shapes.md").split("\n## ").skip(1).map(Shape)
}

fn expanded(template: &str, size: usize) -> String {
    let part = |(index, part)| match index % 2 {
        0 => numbered(part, size),
        _ => (0..size).map(|index| numbered(part, index)).collect(),
    };
    template.split(['«', '»']).enumerate().map(part).collect()
}

impl Shape {
    fn title(&self) -> &'static str {
        self.0.lines().next().unwrap()
    }

    fn setting(&self, name: &str) -> &'static str {
        self.0.lines().find_map(|line| line.strip_prefix(name)).unwrap_or_default().trim()
    }

    fn size(&self) -> usize {
        self.setting("Size:").replace(',', "").parse().unwrap()
    }

    fn files(&self) -> Vec<(String, String)> {
        self.0.split("\n```").skip(1).step_by(2).map(file).collect()
    }

    fn verdict(&self, size: usize) -> Verdict {
        let findings = self.setting("Finds:").split(", ").filter_map(|part| part.split_once(' '));
        let count = |count: &str| match count {
            "n" => size,
            "n-1" => size - 1,
            "n+1" => size + 1,
            number => number.parse().unwrap(),
        };
        findings.map(|(times, rule)| (rule.to_owned(), count(times))).collect()
    }

    /// Checks the verdict, before and after an edit of the first file's top level. Returns the
    /// seconds that each took, and the peak memory.
    fn run(&self, size: usize) -> (f64, f64, u64) {
        let (folder, files) = (Folder::with(&[]), self.files());
        for (name, template) in &files {
            if name.contains('§') {
                (0..size).for_each(|index| {
                    folder.write(&numbered(name, index), numbered(template, index))
                });
            } else {
                folder.write(&numbered(name, size - 1), expanded(template, size));
            }
        }
        let flags: Vec<String> =
            self.setting("Flags:").split_whitespace().map(str::to_owned).collect();
        let mut session = Session::start(&folder, &flags);
        assert_eq!(session.pass(), self.verdict(size), "{}", self.title());
        let (first, _) = session.cost();

        let (name, template) = &files[0];
        let edited = format!("// edited\n{}", expanded(template, size));
        assert_eq!(session.save(&folder, name, &edited), self.verdict(size), "{}", self.title());
        let (both, memory) = session.cost();
        (first, both - first, memory)
    }
}

/// The size is past the thresholds at which a report changes its way of searching.
#[test]
fn each_shape_gets_its_verdict() {
    all().for_each(|shape| _ = shape.run(70));
}

#[test]
#[ignore = "it measures; docs/limits.md says how to run it"]
fn measure() {
    let wanted = std::env::var("SHAPE").unwrap_or_default();
    for shape in all().filter(|shape| shape.title().contains(&wanted)) {
        let figures = [shape.size() / 10, shape.size()].map(|size| {
            let (first, edit, memory) = shape.run(size);
            format!("{size:7}: {first:5.2} s, edit {edit:5.2} s, {memory:4} MiB")
        });
        println!("{} {}", figures.join(" |"), shape.title());
    }
}
