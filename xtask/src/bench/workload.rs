//! Seeded Rhai programs that the engine compiles and runs without an error.
//!
//! Names and literals vary, so nothing that is keyed by content gets a free ride. Every line
//! `total += NUMBER;` is a place to edit: changing its number changes no type.

use std::io;
use std::path::Path;

const WORDS: [&str; 32] = [
    "altitude", "balance", "bearing", "cargo", "credit", "damage", "debt", "drift", "energy",
    "fee", "fuel", "gap", "growth", "heat", "income", "load", "mass", "morale", "noise", "payout",
    "pitch", "radius", "refund", "risk", "span", "supply", "tariff", "thrust", "toll", "volume",
    "wage", "wear",
];

const FILES_IN_FOLDER: usize = 50;
const LIBRARIES_IN_FOLDER: usize = 5;
const LINES_IN_FILE: usize = 185;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Files of about 200 lines that import each other.
    Workspace,
    /// One file of small functions.
    Functions,
    /// One file of top-level statements.
    Script,
    /// One huge function.
    Monolith,
}

impl Shape {
    pub(super) const ALL: [Shape; 4] =
        [Shape::Workspace, Shape::Functions, Shape::Script, Shape::Monolith];

    pub(super) const ONE_FILE: [Shape; 3] = [Shape::Functions, Shape::Script, Shape::Monolith];

    pub(super) fn name(self) -> &'static str {
        match self {
            Shape::Workspace => "workspace",
            Shape::Functions => "functions",
            Shape::Script => "script",
            Shape::Monolith => "monolith",
        }
    }
}

/// A workload in a folder that is deleted when the value is dropped.
pub(super) fn temporary(shape: Shape, lines: usize) -> io::Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    write(shape, lines, folder.path())?;
    Ok(folder)
}

fn write(shape: Shape, lines: usize, folder: &Path) -> io::Result<()> {
    let mut writer = Writer {
        random: fastrand::Rng::with_seed(1),
        serial: 0,
        text: String::new(),
        lines: 0,
        depth: 0,
    };
    match shape {
        Shape::Workspace => return writer.workspace(lines, folder),
        Shape::Functions => {
            let leaves = writer.functions(lines, &[]);
            writer.line(format!("print({}(1, 2));", leaves[0]));
        }
        Shape::Script => {
            writer.line("let total = 0;");
            writer.statements(lines, &[]);
            writer.line("print(total);");
        }
        Shape::Monolith => {
            writer.function("run_all", lines, &[]);
            writer.line("print(run_all(1, 2));");
        }
    }
    std::fs::write(folder.join("main.rhai"), writer.text)
}

struct Writer {
    random: fastrand::Rng,
    serial: usize,
    text: String,
    /// All that were written so far, in any file.
    lines: usize,
    depth: usize,
}

impl Writer {
    /// Writes a line, indented by the braces that it and the earlier ones open and close.
    fn line(&mut self, line: impl AsRef<str>) {
        let line = line.as_ref();
        self.depth -= usize::from(line.starts_with('}'));
        self.text.extend(std::iter::repeat_n("    ", self.depth).chain([line, "\n"]));
        self.depth += usize::from(line.ends_with('{'));
        self.lines += 1;
    }

    fn word(&mut self) -> &'static str {
        WORDS[self.random.usize(..WORDS.len())]
    }

    fn name(&mut self) -> String {
        self.serial += 1;
        format!("{}_{}", self.word(), self.serial)
    }

    fn number(&mut self) -> u32 {
        self.random.u32(2..10_000)
    }

    fn edit_site(&mut self) {
        let number = self.number();
        self.line(format!("total += {number};"));
    }

    /// A few lines that read and update the integer `total`. In the templates, `...` is a nested
    /// statement or an edit site, and `!` is an edit site.
    fn statement(&mut self, callees: &[String], nesting: usize) {
        let (a, b, n, m, k) =
            (self.name(), self.name(), self.number(), self.number(), self.number());
        let (word, few) = (self.word(), n % 3 + 1);
        let other = WORDS[(WORDS.iter().position(|&known| known == word).unwrap_or(0)
            + few as usize)
            % WORDS.len()];
        let template = match self.random.usize(..if callees.is_empty() { 10 } else { 12 }) {
            0 => format!("if total % {n} > {m} {{\n...\n}} else {{\ntotal -= {m};\n}}"),
            1 => format!("for {a} in 0..{few} {{\ntotal += {a} * {m};\n...\n}}"),
            2 => format!(
                "let {a} = {{\nlet {b} = total % {n};\n!\n{b} * 2 + {m}\n}};\ntotal += {a};"
            ),
            3 => format!(
                "let {a} = [{n}, {m}, total % 97];\n{a}.push({k});\ntotal += {a}.map(|{b}| {b} * 2).filter(|{b}| {b} > {n}).len();"
            ),
            4 => format!(
                "let {a} = #{{ {word}: {n}, {other}: \"{word}-{m}\" }};\ntotal += {a}.{word} + {a}.{other}.len();"
            ),
            5 => format!(
                "// The {word} may not outgrow the {other} in here.\nlet {a} = `{word} ${{total % {n}}} of {m}`;\nif {a}.contains(\"{other}\") {{\n...\n}}"
            ),
            6 => {
                format!("total += switch total % {n} {{\n0 => {m},\n1 | 2 => {n},\n_ => {k},\n}};")
            }
            7 => format!("let {a} = {few};\nwhile {a} > 0 {{\n{a} -= 1;\n...\n}}"),
            8 => format!(
                "try {{\nif total < -{n} {{ throw \"{word} under {n}\"; }}\n...\n}} catch ({a}) {{\nprint({a});\n}}"
            ),
            9 => format!(
                "const {0} = {n}.5;\ntotal += ({0} * {m}.0).floor().to_int() % 89;",
                a.to_uppercase()
            ),
            _ => format!(
                "total += {}(total % {n}, {m});",
                callees[self.random.usize(..callees.len())]
            ),
        };
        for line in template.lines() {
            match line {
                "..." if nesting < 2 && self.random.f32() < 0.4 => {
                    self.statement(callees, nesting + 1)
                }
                "..." | "!" => self.edit_site(),
                _ => self.line(line),
            }
        }
    }

    fn statements(&mut self, lines: usize, callees: &[String]) {
        let end = self.lines + lines;
        while self.lines < end {
            self.statement(callees, 0);
        }
    }

    fn function(&mut self, name: &str, lines: usize, callees: &[String]) {
        let start = self.number();
        self.line(format!("/// Gives the {name} of a run."));
        self.line(format!("fn {name}(seed, scale) {{"));
        self.line(format!("let total = {start};"));
        self.line("total += (seed + scale).to_int();");
        self.statements(lines, callees);
        ["total % 1000", "}", ""].into_iter().for_each(|line| self.line(line));
    }

    /// Returns the functions that call nothing. Only those are called, which bounds the run time.
    fn functions(&mut self, lines: usize, imported: &[String]) -> Vec<String> {
        let end = self.lines + lines.max(1);
        let mut leaves: Vec<String> = Vec::new();
        while self.lines < end {
            let (name, length) = (self.name(), self.random.usize(4..=30));
            if leaves.is_empty() || self.random.f32() < 0.4 {
                self.function(&name, length, &[]);
                leaves.push(name);
            } else {
                self.function(
                    &name,
                    length,
                    &[&leaves[leaves.len().saturating_sub(8)..], imported].concat(),
                );
            }
        }
        leaves
    }

    /// In each folder the first few files are libraries, and each other file imports two of them.
    fn workspace(&mut self, lines: usize, root: &Path) -> io::Result<()> {
        let mut libraries: Vec<Vec<String>> = Vec::new();
        for file in 0.. {
            if self.lines >= lines {
                break;
            }
            let (folder, number) =
                (root.join(format!("p{}", file / FILES_IN_FOLDER)), file % FILES_IN_FOLDER);
            if number == 0 {
                libraries.clear();
                std::fs::create_dir_all(&folder)?;
            }
            let first = self.random.usize(..LIBRARIES_IN_FOLDER);
            let second = (first + self.random.usize(1..LIBRARIES_IN_FOLDER)) % LIBRARIES_IN_FOLDER;
            let mut calls = Vec::new();
            for library in [first, second].into_iter().filter(|_| number >= LIBRARIES_IN_FOLDER) {
                self.line(format!("import \"m{library}\" as m{library};"));
                calls.push(format!(
                    "m{library}::{}",
                    libraries[library][self.random.usize(..libraries[library].len())]
                ));
            }
            libraries.push(self.functions(LINES_IN_FILE, &calls));
            calls.iter().for_each(|call| self.line(format!("print({call}(1, 2));")));
            std::fs::write(folder.join(format!("m{number}.rhai")), std::mem::take(&mut self.text))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use fcheck_ide::{Change, Language, Options, Source, Workspace};

    use super::*;

    #[test]
    fn every_shape_runs_on_the_engine_and_is_clean_under_strict() {
        for shape in Shape::ALL {
            let folder = temporary(shape, 1_500).unwrap();
            let files = crate::files_under(folder.path(), "rhai").unwrap();
            let mut engine = crate::engine();
            engine.on_print(|_| {});
            let mut change = Change::new();
            for file in &files {
                // Unlike `run_file`, this tells imports which folder the script is in.
                engine.run_ast(&engine.compile_file(file.clone()).unwrap()).unwrap();
                change
                    .set(file, Source::new(Language::Rhai, std::fs::read_to_string(file).unwrap()));
            }
            let mut options = Options::default();
            options.strict = true;
            let mut workspace = Workspace::new(options);
            workspace.apply(change);
            for file in &files {
                assert_eq!(workspace.snapshot().diagnostics(file).unwrap(), [], "{}", shape.name());
            }
        }
    }
}
