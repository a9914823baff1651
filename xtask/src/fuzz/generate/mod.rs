//! Builds whole programs that are aware of scopes and types.
//!
//! One generator serves all languages. What each can say is data: its files in `templates/`, which
//! [`forms`] describes.

mod files;
mod forms;
mod holes;
mod languages;
pub(super) mod namesakes;
mod scope;

use fcheck_ide::Language;

use super::choices::{Builder, Choices};
use super::draft::Draft;
use forms::{Form, Grammar, Piece, Section, Template, Ty};
use scope::{Entry, Scope};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub(super) enum Target {
    Rhai,
    Funchill,
    Catalyst,
}

/// Each mode uses the forms of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mode {
    /// Valid but for its marked faults.
    Planted,
    /// Well-formed and mostly right. It also gambles on types and names, and uses all that a
    /// checker finds hard to follow.
    Wild,
    /// Wild, and now and then for a Rhai host with definitions and syntax that the engine lacks.
    Hosted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Size {
    /// Some 20 lines.
    Small,
    /// Up to a few hundred lines, so that it is cut into many blocks.
    Full,
    /// The same, but with a top level that is often long enough to be cut into runs.
    Long,
}

impl Target {
    pub(super) const ALL: [Target; 3] = [Target::Rhai, Target::Funchill, Target::Catalyst];

    pub(super) fn of(language: Language) -> Target {
        let target = Target::ALL.into_iter().find(|target| target.language() == language);
        target.expect("each language has a generator")
    }

    fn language(self) -> Language {
        Language::from_name(self.name()).expect("fcheck knows each language")
    }

    pub(super) fn name(self) -> &'static str {
        ["rhai", "funchill", "catalyst"][self as usize]
    }

    pub(super) fn path(self, stem: &str) -> String {
        format!("{stem}.{}", ["rhai", "fc", "ct"][self as usize])
    }

    pub(super) fn program(self, choices: &mut Choices, mode: Mode, size: Size) -> Draft {
        let mut generator = Generator {
            choices,
            target: self,
            grammar: languages::grammar(self),
            mode,
            scope: Scope::default(),
            context: Context::default(),
            modules: Vec::new(),
            file: files::OpenFile::default(),
            names: 0,
        };
        generator.part("program", |this| this.program(size))
    }
}

/// A full program; or for Rhai, half of the time, one of [`namesakes`].
pub(super) fn program_or_namesakes(choices: &mut Choices, target: Target) -> Draft {
    match target == Target::Rhai && choices.chance(50) {
        true => namesakes::program(choices),
        false => target.program(choices, Mode::Wild, Size::Full),
    }
}

/// The chance, in percent, that something holds more of its kind, by how deep it stands.
const EXPRESSION_GROWTH: [u32; 4] = [65, 35, 20, 10];
const STATEMENT_GROWTH: [u32; 6] = [45, 35, 30, 30, 25, 10];
/// The chance that an expression of a wild program is of some other type than it should be.
const GAMBLE: u32 = 1;
const FAULT: u32 = 6;

struct Generator<'c> {
    choices: &'c mut Choices,
    target: Target,
    grammar: &'static Grammar,
    mode: Mode,
    scope: Scope,
    context: Context,
    /// The files that are finished, and so can be imported.
    modules: Vec<files::Module>,
    file: files::OpenFile,
    /// How many names have been made up.
    names: usize,
}

/// Where the code stands that is being built.
#[derive(Clone, Copy, Default)]
struct Context {
    is_in_loop: bool,
    /// What a `return` must give; `None` outside a function.
    result: Option<Ty>,
    /// It follows the test of `depth` that ends a recursion.
    may_recurse: bool,
    expression_depth: usize,
    block_depth: usize,
}

/// What the holes of one template share.
struct Filling {
    /// The type that `same` stands for.
    same: Ty,
    /// What comes into scope at the next `{` or the end of the line.
    pending: Vec<Entry>,
    /// What `<it>` repeats.
    it: String,
}

impl Filling {
    fn of(same: Ty) -> Filling {
        Filling { same, pending: Vec::new(), it: String::new() }
    }
}

impl Builder for Generator<'_> {
    fn choices(&mut self) -> &mut Choices {
        self.choices
    }
}

impl Generator<'_> {
    fn any_type(&mut self) -> Ty {
        // Often a variable's, or most code would be about literals.
        let follows_scope = self.choices.chance(50);
        let variable = follows_scope.then(|| self.scope.choose(self.choices, Entry::is_value));
        let ty = variable.flatten().map(|variable| variable.ty);
        ty.unwrap_or_else(|| self.choices.one_of(&self.grammar.types))
    }

    /// An expression of the type. As an operand, it is put in parentheses where it needs them.
    fn expression(&mut self, ty: Ty, is_operand: bool) -> String {
        self.part("expression", |this| {
            let gambles = this.choices.chance(if this.mode >= Mode::Wild { GAMBLE } else { 0 });
            let is_narrowed = ty == forms::ANY && this.choices.chance(60);
            let ty = if gambles || is_narrowed { this.any_type() } else { ty };
            let growth = EXPRESSION_GROWTH.get(this.context.expression_depth);
            let grows = this.choices.grows(growth.copied().unwrap_or(0));
            this.context.expression_depth += 1;
            let compound = grows.then(|| this.form(Section::Expression, Some(ty))).flatten();
            let (text, is_loose) = compound
                .or_else(|| this.choices.chance(85).then(|| this.variable(ty)).flatten())
                .or_else(|| this.form(Section::Leaf, Some(ty)))
                .unwrap_or_else(|| panic!("no leaf of the type `{ty}`"));
            this.context.expression_depth -= 1;
            if is_loose && is_operand { format!("({text})") } else { text }
        })
    }

    fn variable(&mut self, ty: Ty) -> Option<(String, bool)> {
        let fits = |entry: &Entry| entry.is_value() && (entry.ty == ty || ty == forms::ANY);
        let name = self.scope.choose(self.choices, fits)?.text.clone();
        self.choices.count("variable");
        Some((name, false))
    }

    fn statements(&mut self, most: usize) -> String {
        let outer = self.context;
        self.context.block_depth += 1;
        self.context.expression_depth = 0;
        let has_room = self.choices.grows(97);
        let statements =
            self.list("statement", 0..=if has_room { most } else { 1 }, Self::statement);
        self.context = outer;
        statements.concat()
    }

    fn statement(&mut self) -> String {
        let growth = STATEMENT_GROWTH.get(self.context.block_depth.saturating_sub(1));
        let section = match self.choices.chance(if self.mode == Mode::Planted { FAULT } else { 0 })
        {
            true => Section::Fault,
            false if self.choices.grows(growth.copied().unwrap_or(0)) => Section::Nested,
            false => Section::Statement,
        };
        self.statement_of(section)
    }

    /// Not every form can stand everywhere, so a few are tried.
    fn statement_of(&mut self, section: Section) -> String {
        let text = (0..3).find_map(|_| self.form(section, None)).map(|(text, _)| text);
        text.map_or(String::new(), |text| format!("▸⟦n{text}⟧{}", self.grammar.statement_end))
    }

    /// Fills a template of the section. Returns its text, and whether it could come apart as an
    /// operand; `None` if the chosen one needs something that is not in scope.
    fn form(&mut self, section: Section, ty: Option<Ty>) -> Option<(String, bool)> {
        let (form, template) = self.choose_form(section, ty)?;
        let same = ty.unwrap_or_else(|| match &form.types[..] {
            [] => self.any_type(),
            types => self.choices.one_of(types),
        });
        let text = self.fill(template, &mut Filling::of(same))?;
        self.choices.count(form.construct);
        Some((text, template.is_loose))
    }

    fn choose_form(
        &mut self,
        section: Section,
        ty: Option<Ty>,
    ) -> Option<(&'static Form, &'static Template)> {
        let (forms, mode) = (self.grammar.forms(section), self.mode);
        let weight = |form: &Form| {
            let applies = ty.is_none_or(|ty| self.grammar.gives(form, ty));
            if applies && mode >= form.mode { form.weight } else { 0 }
        };
        forms.iter().find(|form| weight(form) > 0)?;
        let form = self.choices.weighted(forms, weight);
        Some((form, &form.templates[self.choices.below(form.templates.len())]))
    }

    fn fill(&mut self, template: &'static Template, filling: &mut Filling) -> Option<String> {
        let (start, context) = (self.scope.mark(), self.context);
        let (mut text, mut blocks) = (String::new(), Vec::new());
        for piece in &template.pieces {
            match piece {
                Piece::Text(plain) => text.push_str(plain),
                Piece::Hole(hole) => {
                    let Some(filled) = self.hole(hole, filling) else {
                        self.scope.leave(start);
                        self.context = context;
                        return None;
                    };
                    text.push_str(&filled);
                }
                Piece::Enter => {
                    blocks.push(self.scope.enter());
                    self.scope.extend(&mut filling.pending);
                }
                Piece::Leave => {
                    self.scope.leave(blocks.pop().expect("a template's braces pair up"))
                }
                Piece::LineEnd => self.scope.extend(&mut filling.pending),
            }
        }
        self.context = context;
        Some(text)
    }

    /// A name that nothing else in the program has.
    fn fresh_name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names - 1)
    }
}
