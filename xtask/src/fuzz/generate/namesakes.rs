//! Small Rhai programs whose files all use the same few names.
//!
//! The other generator gives each function a name of its own. Here overloads, typed methods, keys
//! and the functions of importers and modules compete for each call.
//!
//! A run says which function each call meant: a call prints `call 1` before it starts, and a function
//! prints `enter 2` first. Each number stands on one line of the program.

use fcheck_ide::Language;

use crate::fuzz::choices::{Builder, Choices};
use crate::fuzz::draft::Draft;
use crate::fuzz::project::Settings;

/// The functions that any file may have. The library has `abs` too.
pub(in crate::fuzz) const SHARED: [&str; 5] = ["run", "run", "run", "fit", "abs"];

/// Only these functions make calls, and each belongs to one file. fcheck does not follow a module
/// into a function of its importer, and from there back into the module.
pub(in crate::fuzz) const CALLERS: [&str; 3] = ["in_a", "in_b", "in_c"];

/// Each file may import those after it.
const STEMS: [&str; 3] = ["main", "lib", "util"];

/// What each `<hole>` stands for. The plainest comes first.
const HOLES: [(&str, &[&str]); 10] = [
    ("f", &["<shared>", "<shared>", "<shared>", "<caller>"]),
    ("v", &["one", "one", "two"]),
    ("m", &["top", "top", "sub"]),
    ("params", &["", "", "one", "one", "one, two"]),
    ("args", &["", "", "", "<value>", "<value>", "<value>", "1, <value>"]),
    ("owner", &["", "", "", "", "int.", "int.", "string.", "map."]),
    ("private", &["", "", "", "", "", "private "]),
    ("literal", &["1", "1", "\"s\"", "2.5", "#{}", "[1]", "#{ <f>: || 1 }", "#{ <v>: 1 }"]),
    ("value", &["<literal>", "<literal>", "<literal>", "<v>"]),
    (
        "call",
        &[
            "<f>(<args>)",
            "<f>(<args>)",
            "<f>!(<args>)",
            "<value>.<f>(<args>)",
            "<value>.<f>(<args>)",
            "(if <v> == 1 { <literal> } else { <literal> }).<f>(<args>)",
            "<m>::<f>(<args>)",
            "<m>::<f>(<args>)",
            "<m>::<m>::<f>(<args>)",
            "Fn(\"<f>\").call(<args>)",
            "fit.call(<args>)",
            "<value>.call(fit)",
            "[1].map(fit)",
            "[1].map(Fn(\"<f>\"))",
            "[1].map(\"<f>\")",
            "(|| <f>(<args>)).call()",
        ],
    ),
];

const CALL: &str = "try { print(\"call <id>\"); let out = <call>; print(out); } catch {}";

const STATEMENTS: [&str; 12] = [
    CALL,
    CALL,
    CALL,
    CALL,
    CALL,
    CALL,
    "let <v> = <literal>;",
    "try { print(<m>::<v>); } catch {}",
    "try { print(<m>::<v> - 1); } catch {}",
    "try { print(global::<v>); } catch {}",
    "try { let out = <value>; print(out.<v>); } catch {}",
    "print(is_def_fn(\"<f>\", 1) || is_def_var(\"<v>\"));",
];

const VARIABLES: [&str; 2] = ["let <v> = <literal>;", "const <v> = <literal>;"];

/// They follow the imports: to the engine, a module exports what its importer has exported so far.
const EXPORTS: [&str; 4] = [
    "export let <v> = 1; try { <v> = <m>::<v>; } catch {}",
    "export let <v> = <literal>;",
    "export const <v> = <literal>;",
    "let one = <literal>; export one as <v>;",
];

const RESULTS: [&str; 7] =
    ["<literal>", "<literal>", "<value>", "<m>::<v>", "this", "this = <literal>;", ""];

/// With it, a module's type reaches the importers of its importer.
const CALL_AS_RESULT: &str = "print(\"call <id>\"); <call>";

pub(in crate::fuzz) fn program(choices: &mut Choices) -> Draft {
    choices.part("program", |choices| {
        choices.count("namesakes");
        let settings = Settings { is_strict: choices.chance(50), has_dialect: false };
        let stems = &STEMS[..choices.one_of(&[1, 2, 2, 3, 3])];
        let params_of_fit = choices.one_of(&["", "one"]);
        let mut writer = Writer { choices, ids: 0, params_of_fit, callers: &[] };
        let mut files = Vec::new();
        for (index, stem) in stems.iter().enumerate() {
            writer.callers = &CALLERS[index..stems.len()];
            let text = writer.part("file", |writer| writer.file(&stems[index + 1..]));
            files.push((format!("{stem}.rhai"), text));
        }
        Draft { language: Language::Rhai, settings, files }
    })
}

struct Writer<'c> {
    choices: &'c mut Choices,
    ids: usize,
    /// Only `fit` is a pointer by its bare name. Among overloads, the engine would choose by a hash.
    params_of_fit: &'static str,
    /// The functions that make calls: this file's, and then its modules'.
    callers: &'static [&'static str],
}

impl Builder for Writer<'_> {
    fn choices(&mut self) -> &mut Choices {
        self.choices
    }
}

impl Writer<'_> {
    fn file(&mut self, modules: &[&str]) -> String {
        let mut lines = self.list("variable", 0..=2, |this| this.any_of(&VARIABLES));
        for (index, module) in modules.iter().enumerate() {
            if self.choices.chance(if index == 0 { 95 } else { 40 }) {
                let alias = self.any_of(&[" as <m>", " as <m>", " as <m>", " as <m>", ""]);
                lines.push(format!("import \"{module}\"{alias};"));
            }
        }
        lines.extend(self.list("export", 0..=2, |this| this.any_of(&EXPORTS)));
        let mut signatures = Vec::new();
        lines.extend(self.list("function", 0..=5, |this| this.function(&mut signatures)));
        lines.extend(self.list("statement", 0..=6, |this| this.any_of(&STATEMENTS)));
        lines.retain(|line| !line.is_empty());
        lines.iter().map(|line| statement(line)).collect()
    }

    /// Empty if the file has its signature already, which the engine would refuse.
    fn function(&mut self, signatures: &mut Vec<String>) -> String {
        let makes_calls = self.choices.chance(25);
        let name = if makes_calls { self.callers[0] } else { self.choices.one_of(&SHARED) };
        let params = if name == "fit" { self.params_of_fit } else { "<params>" };
        let signature = self.fill(&format!("fn <owner>{name}({params})"));
        if signatures.contains(&signature) {
            return String::new();
        }
        let head = self.fill(&format!("<private>{signature} {{ print(\"enter <id>\");"));
        signatures.push(signature);
        let most = if makes_calls { 3 } else { 0 };
        let body = self.list("statement", 0..=most, |this| statement(&this.any_of(&STATEMENTS)));
        let ends_in_call = makes_calls && self.choices.chance(40);
        let result = if ends_in_call { self.fill(CALL_AS_RESULT) } else { self.any_of(&RESULTS) };
        format!("{head}\n{}{result}\n}}", body.concat())
    }

    fn any_of(&mut self, templates: &[&str]) -> String {
        let template = self.choices.one_of(templates);
        self.fill(template)
    }

    fn fill(&mut self, template: &str) -> String {
        let Some((before, rest)) = template.split_once('<') else { return template.to_owned() };
        let (hole, after) = rest.split_once('>').expect("a hole is closed");
        let filling = if hole == "id" {
            self.ids += 1;
            self.ids.to_string()
        } else if hole == "caller" {
            self.choices.one_of(self.callers).to_owned()
        } else if hole == "shared" {
            self.choices.one_of(&SHARED).to_owned()
        } else {
            let row = HOLES.iter().find(|row| row.0 == hole).expect("each hole is listed");
            self.part("hole", |this| this.any_of(row.1))
        };
        format!("{before}{filling}{}", self.fill(after))
    }
}

/// With the marks of a draft, so that edits can move it.
fn statement(code: &str) -> String {
    format!("▸⟦n{code}⟧\n")
}
