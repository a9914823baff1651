//! A program's files, and what each declares.
//!
//! | Hole | Text |
//! |---|---|
//! | `<path>` | A finished file, without its extension |
//! | `<alias>`, `<unqualified>` | A name for it, or nothing; either brings its members into scope |
//! | `<global>`, `<exported>` | The name of a new constant or variable that importers see |
//! | `<name>`, `<params>` | A function's name and parameters |
//! | `<private>` | Nothing, but importers do not get this declaration |
//! | `<guarded>` | Nothing, but the function may recurse from here on |
//! | `<alone>` | Nothing, if the program has no other file |
//! | `<main>` | The statements that a file runs |

use super::forms::{ANY, Section, VOID};
use super::scope::{Entry, Role, Scope, Signature};
use super::{Context, Filling, Generator, Mode, Size, Target};
use crate::fuzz::choices::Builder;
use crate::fuzz::draft::Draft;
use crate::fuzz::project::Settings;

/// The one in a folder comes first, since it can import no other by the path that the rest use.
const STEMS: [&str; 3] = ["parts/tools", "lib", "util"];
const SHARED_STEM: &str = "shapes";
/// In statements, of which some 300 make a list that is cut into runs.
const LONG_TOP_LEVEL: usize = 900;
const DEFINITIONS: [(&str, &str); 2] = [
    ("host.d.rhai", include_str!("templates/host.d.rhai.txt")),
    ("host.json", include_str!("templates/host.json.txt")),
];

pub(super) struct Module {
    stem: &'static str,
    exports: Vec<Entry>,
}

/// The file that is being built.
#[derive(Default)]
pub(super) struct OpenFile {
    exports: Vec<Entry>,
    /// The function that is being built.
    function: Option<Entry>,
    /// The most statements at its top level.
    length: usize,
    is_main: bool,
}

impl Generator<'_> {
    pub(super) fn program(&mut self, size: Size) -> Draft {
        let is_rhai = self.target == Target::Rhai;
        if self.mode == Mode::Hosted && !(is_rhai && self.choices.chance(35)) {
            self.mode = Mode::Wild;
        }
        let settings = Settings {
            is_strict: is_rhai && self.choices.chance(50),
            has_dialect: self.mode == Mode::Hosted,
        };
        let (modules, scale) = match size {
            Size::Small => (1, 1),
            Size::Full | Size::Long => (self.choices.one_of(&[1, 1, 2, 3]), 3),
        };
        let mut files = self.list("module", 0..=modules, |this| {
            let stem = STEMS[STEMS.len() - modules.max(2) + this.modules.len()];
            let text = this.file(1, 3, false);
            this.modules.push(Module { stem, exports: std::mem::take(&mut this.file.exports) });
            (this.target.path(stem), text)
        });
        let length = if size == Size::Long { LONG_TOP_LEVEL } else { 3 * scale };
        let main = self.part("main", |this| this.file(scale, length, true));
        files.insert(0, (self.target.path("main"), main));
        self.share_declarations(&mut files);
        if self.mode == Mode::Hosted {
            let (path, text) = self.choices.one_of(&DEFINITIONS);
            files.push((path.to_owned(), text.to_owned()));
        }
        Draft { language: self.target.language(), settings, files }
    }

    fn file(&mut self, scale: usize, length: usize, is_main: bool) -> String {
        self.scope = Scope::default();
        self.file = OpenFile { length, is_main, ..OpenFile::default() };
        self.choices.make_room(10 * scale);
        let declaration = |section| {
            move |this: &mut Self| this.form(section, None).map_or(String::new(), |it| it.0 + "\n")
        };
        let imports = self.modules.len().min(1)..=self.modules.len();
        let mut parts = self.list("import", imports, declaration(Section::Import));
        parts.extend(self.list("constant", 0..=scale.min(2), declaration(Section::Constant)));
        let functions = self.functions(scale).concat();
        self.choices.make_room(35 * scale);
        parts.push(self.part("run", declaration(Section::Main)));
        // Functions are visible in the whole file.
        let at = if self.choices.chance(30) { parts.len() } else { parts.len() - 1 };
        parts.insert(at, functions);
        let mut text = parts.concat();
        text.push_str(&self.declarations_used_by(Section::Helper, &text));
        text
    }

    /// Each may call those before it, and the recursive ones each other.
    fn functions(&mut self, scale: usize) -> Vec<String> {
        let mut texts: Vec<String> = self.part("recursion", |this| {
            let most = if this.choices.chance(20) { 2 } else { 0 };
            let group = this.list("signature", most.min(1)..=most, |this| this.signature(true));
            this.scope.extend(&mut group.clone());
            group.into_iter().map(|it| this.part("function", |this| this.function(it))).collect()
        });
        texts.extend(self.list("function", 0..=scale, |this| {
            let function = this.part("signature", |this| this.signature(false));
            let text = this.function(function.clone());
            this.scope.extend(&mut vec![function]);
            text
        }));
        texts
    }

    fn signature(&mut self, is_recursive: bool) -> Entry {
        let is_rhai = self.target == Target::Rhai;
        let is_void = !is_rhai && !is_recursive && self.choices.chance(25);
        let ty = if is_void { VOID } else { self.any_type() };
        let is_method = is_rhai && !is_recursive && self.choices.chance(25);
        let receiver = is_method.then(|| self.choices.one_of(&[ANY, ANY, "int", "list", "map"]));
        let params = self.list("parameter", 0..=3, Self::any_type);
        let role = Role::Function(Signature { params, receiver, is_recursive });
        Entry { text: self.fresh_name("f"), ty, role }
    }

    fn function(&mut self, function: Entry) -> String {
        let signature = function.signature().expect("it is a function");
        let section = if signature.is_recursive { Section::Recursive } else { Section::Function };
        let inner = self.scope.for_function();
        let outer = std::mem::replace(&mut self.scope, inner);
        self.context = Context { result: Some(function.ty), ..Context::default() };
        self.choices.make_room(20);
        self.file.function = Some(function.clone());
        // A method is not called by a module's path.
        self.file.exports.push(Entry {
            role: if signature.receiver.is_some() { Role::Hidden } else { function.role.clone() },
            ..function.clone()
        });
        let (text, _) = self.form(section, Some(function.ty)).expect("a function needs nothing");
        (self.scope, self.context) = (outer, Context::default());
        text + "\n"
    }

    pub(super) fn declaration_hole(&mut self, hole: &str, filling: &mut Filling) -> Option<String> {
        Some(match hole {
            "path" => self.imported(filling)?.stem.to_owned(),
            "alias" | "unqualified" => self.import(hole == "alias", filling)?,
            "global" => {
                let (text, ty) = (self.fresh_name("¤limit"), filling.same);
                let prefix = if self.target == Target::Rhai { "global::" } else { "" };
                let global = Entry { text: text.clone(), ty, role: Role::Global };
                filling.pending.push(Entry { role: Role::ReadOnly, ..global.clone() });
                if self.target != Target::Rhai || self.choices.chance(50) {
                    filling
                        .pending
                        .push(Entry { text: format!("{prefix}{text}"), ..global.clone() });
                }
                self.file.exports.push(global);
                text
            }
            "exported" => {
                let text = self.fresh_name("¤state");
                let variable = Entry { text: text.clone(), ty: filling.same, role: Role::Variable };
                self.file.exports.push(Entry { role: Role::Global, ..variable.clone() });
                filling.pending.push(variable);
                text
            }
            "name" => self.function_name()?,
            "params" => self.parameters(filling)?,
            "private" => self.file.exports.pop().map(|_| String::new())?,
            "alone" => (self.file.is_main && self.modules.is_empty()).then(String::new)?,
            "guarded" => {
                self.context.may_recurse = true;
                String::new()
            }
            "main" => self.top_level_statements(),
            _ => panic!("there is no hole `<{hole}>`"),
        })
    }

    fn top_level_statements(&mut self) -> String {
        self.context.block_depth = 1;
        let mut statements = self.list("statement", 1..=self.file.length, Self::statement);
        if self.file.is_main && self.mode == Mode::Planted {
            statements.push(self.part("statement", |this| this.statement_of(Section::Fault)));
        }
        statements.concat()
    }

    /// The file that a template imports. It is chosen at the first hole that needs it.
    fn imported(&mut self, filling: &mut Filling) -> Option<&Module> {
        if filling.it.is_empty() {
            filling.it = self.choices.named(&self.modules, |module| module.stem)?.stem.to_owned();
        }
        self.modules.iter().find(|module| module.stem == filling.it)
    }

    fn import(&mut self, has_alias: bool, filling: &mut Filling) -> Option<String> {
        let alias = if has_alias { self.fresh_name("m") } else { String::new() };
        let separator = if self.target == Target::Rhai { "::" } else { "." };
        let prefix = if has_alias { format!("{alias}{separator}") } else { String::new() };
        let module = self.imported(filling)?;
        let qualified =
            |entry: &Entry| Entry { text: format!("{prefix}{}", entry.text), ..entry.clone() };
        filling.pending.extend(module.exports.iter().map(qualified));
        filling.pending.extend(has_alias.then(|| Entry {
            text: alias.clone(),
            ty: VOID,
            role: Role::Module,
        }));
        Some(alias)
    }

    fn function_name(&mut self) -> Option<String> {
        let function = self.file.function.as_ref()?;
        let Some(receiver) = function.signature()?.receiver else {
            return Some(function.text.clone());
        };
        let is_typed = receiver != ANY && self.choices.chance(50);
        self.choices.count(if is_typed { "typed method" } else { "method" });
        let owner =
            if is_typed { format!("{}.", self.grammar.spell(receiver)) } else { String::new() };
        Some(format!("{owner}{}", function.text))
    }

    fn parameters(&mut self, filling: &mut Filling) -> Option<String> {
        let Signature { params, receiver, is_recursive } =
            self.file.function.as_ref()?.signature()?.clone();
        let this = |ty| Entry { text: "this".to_owned(), ty, role: Role::Variable };
        filling.pending.extend(receiver.map(this));
        let mut named = Vec::from_iter(is_recursive.then(|| ("¤depth".to_owned(), "i32")));
        named.extend(params.into_iter().map(|ty| (self.declare(ty, Role::Variable, filling), ty)));
        let spelt = named.into_iter().map(|(name, ty)| match self.target {
            Target::Rhai => name,
            Target::Funchill => format!("{ty} {name}"),
            Target::Catalyst => format!("{name}: {}", self.grammar.spell(ty)),
        });
        Some(spelt.collect::<Vec<_>>().join(", "))
    }

    /// The declarations of a section that a text needs, and those that these need in turn.
    fn declarations_used_by(&mut self, section: Section, text: &str) -> String {
        let mut declarations = String::new();
        for form in self.grammar.forms(section) {
            for &ty in if form.types.is_empty() { &[VOID] } else { &form.types[..] } {
                let name = form.construct.replace("<word>", ty);
                if text.contains(&name) || declarations.contains(&name) {
                    declarations.extend(self.fill(&form.templates[0], &mut Filling::of(ty)));
                    declarations.push('\n');
                }
            }
        }
        declarations
    }

    /// Catalyst's named types are declared once: in the only file, or in one that the others import.
    fn share_declarations(&mut self, files: &mut Vec<(String, String)>) {
        let all: String = files.iter().map(|file| file.1.as_str()).collect();
        let shared = self.declarations_used_by(Section::Shared, &all);
        if files.len() == 1 || shared.is_empty() {
            return files[0].1.push_str(&shared);
        }
        let path = self.target.path(SHARED_STEM);
        for (importer, text) in files.iter_mut() {
            let up = "../".repeat(importer.matches('/').count());
            text.insert_str(0, &format!("import include(\"{up}{path}\")\n"));
        }
        files.push((path, shared));
    }
}
