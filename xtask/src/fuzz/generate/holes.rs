//! What the holes of a template stand for. `T` is a type's name, or `same`.
//!
//! | Hole | Text |
//! |---|---|
//! | `<T>`, `<=T>` | An expression: as an operand, or where it stands alone |
//! | `<~T>`, `<test>` | The same, or a condition, as a stretch of its own: it may be skipped |
//! | `<fit:T>`, `<leaf>` | What fits where `T` is expected; a leaf of `same` |
//! | `<@T>` | A variable, or a part of one, that may be changed |
//! | `<call:T>`, `<miscounted>` | A call with that result; a call with an argument too many |
//! | `<closure:T>` | A closure's body, which sees the parameters before it |
//! | `<statements>`, `<turn>` | Some statements; some that may leave a loop |
//! | `<new:T>`, `<const:T>` | A name, which is declared at the next `{` or line |
//! | `<fresh>`, `<type-name>` | A name that other code does not know, for a variable or a type |
//! | `<subject:T>`, `<it>` | A variable; that variable or that name again |
//! | `<as:T>`, `<retyped>` | Nothing, but `<it>` is a `T` in the next block; a variable that is `same` from the next line |
//! | `<stray>`, `<module>` | A name that may be out of scope; an import's alias |
//! | `<type>`, `<word>` | `same` as the language spells it, and as a word |
//! | `<result>`, `<in-loop>`, `<returns:T>` | What `return` may give; nothing, if that is where it stands |
//! | `<a,b,c>` | One of these |
//!
//! Those of declarations are in [`super::files`].

use super::forms::{ANY, Section, Ty, VOID};
use super::scope::{Entry, Role, Signature};
use super::{Context, Filling, Generator, Target};
use crate::fuzz::choices::Builder;

/// They are few, so that they often hide each other.
const NAMES: [&str; 8] = ["total", "item", "label", "count", "flag", "first", "second", "spare"];
const MAX_STATEMENTS: usize = 4;

impl Generator<'_> {
    /// `None` if the template cannot stand here.
    pub(super) fn hole(&mut self, hole: &'static str, filling: &mut Filling) -> Option<String> {
        if hole.contains(',') {
            let options: Vec<&str> = hole.split(',').collect();
            return Some(self.choices.one_of(&options).to_owned());
        }
        let (command, ty) = match hole.split_once(':') {
            Some(halves) => halves,
            None if hole.starts_with(['=', '~', '@']) => hole.split_at(1),
            None => (hole, hole),
        };
        let ty = if ty == "same" { filling.same } else { ty };
        Some(match command {
            "=" => self.expression(ty, false),
            "~" => format!("⟦v{}⟧", self.expression(ty, false)),
            "test" => self.test(),
            "leaf" => format!("⟦v{}⟧", self.form(Section::Leaf, Some(filling.same))?.0),
            "fit" => self.fitting(ty),
            "@" => self.place(ty)?,
            "call" => self.call(|result| result == ty || ty == ANY, None)?,
            "miscounted" => self.call(|_| true, Some("1"))?,
            "closure" => self.closure_body(ty, filling),
            "statements" => self.statements(MAX_STATEMENTS),
            "turn" => {
                let was_in_loop = std::mem::replace(&mut self.context.is_in_loop, true);
                let statements = self.statements(MAX_STATEMENTS);
                self.context.is_in_loop = was_in_loop;
                statements
            }
            "new" => self.declare(ty, Role::Variable, filling),
            "const" => self.declare(ty, Role::ReadOnly, filling),
            "fresh" | "type-name" => {
                filling.it = self.fresh_name(if command == "fresh" { "¤inner" } else { "Local" });
                filling.it.clone()
            }
            "subject" => {
                let fits = |entry: &Entry| entry.role == Role::Variable && entry.ty == ty;
                filling.it = self.scope.choose(self.choices, fits)?.text.clone();
                filling.it.clone()
            }
            "it" => filling.it.clone(),
            "as" => {
                filling.pending.push(Entry { text: filling.it.clone(), ty, role: Role::ReadOnly });
                String::new()
            }
            "retyped" => {
                let variable = self.scope.choose(self.choices, |it| it.role == Role::Variable)?;
                filling.pending.push(Entry { ty: filling.same, ..variable.clone() });
                variable.text.clone()
            }
            // It mostly ends the run, so it is rarer than a weight can say.
            "stray" => {
                self.choices.chance(20).then(|| format!("¤{}", self.choices.one_of(&NAMES)))?
            }
            "module" => self.scope.choose(self.choices, |it| it.role == Role::Module)?.text.clone(),
            "type" => self.grammar.spell(filling.same).to_owned(),
            "word" => filling.same.to_owned(),
            "result" => self.fitting(self.context.result.filter(|&result| result != VOID)?),
            "in-loop" => self.context.is_in_loop.then(String::new)?,
            "returns" => (self.context.result == Some(ty)).then(String::new)?,
            _ if self.grammar.types.contains(&ty) => self.expression(ty, true),
            _ => self.declaration_hole(command, filling)?,
        })
    }

    fn test(&mut self) -> String {
        let test = self.expression("bool", false);
        // A `{` would open the body.
        let needs_parentheses = match self.target {
            Target::Rhai => test.starts_with('{'),
            Target::Catalyst => test.contains('{'),
            Target::Funchill => false,
        };
        if needs_parentheses { format!("⟦t({test})⟧") } else { format!("⟦t{test}⟧") }
    }

    fn fitting(&mut self, ty: Ty) -> String {
        let adapts = self.choices.chance(35);
        match adapts.then(|| self.form(Section::Fitting, Some(ty))).flatten() {
            Some((text, _)) => text,
            None => self.expression(ty, false),
        }
    }

    fn place(&mut self, ty: Ty) -> Option<String> {
        self.part("place", |this| {
            let is_part = this.choices.grows(35);
            let part = is_part.then(|| this.form(Section::Place, Some(ty))).flatten();
            let fits = |entry: &Entry| entry.role == Role::Variable && entry.ty == ty;
            part.map(|(text, _)| text)
                .or_else(|| Some(this.scope.choose(this.choices, fits)?.text.clone()))
        })
    }

    fn call(&mut self, gives: impl Fn(Ty) -> bool, extra: Option<&str>) -> Option<String> {
        let fits = |entry: &Entry| {
            let signature = entry.signature().filter(|_| gives(entry.ty));
            // A miscounted method, or a function that may wrap its namesake, could be the host's.
            let is_certain = |it: &Signature| it.receiver.is_none() && !it.is_recursive;
            signature.is_some_and(|signature| extra.is_none() || is_certain(signature))
        };
        let function = self.scope.choose(self.choices, fits)?.clone();
        let signature = function.signature()?;
        let receiver = match signature.receiver {
            Some(ty) => self.place(ty)? + ".",
            None => String::new(),
        };
        let depth = if self.context.may_recurse { "¤depth - 1" } else { "2" };
        let mut args = Vec::from_iter(signature.is_recursive.then(|| depth.to_owned()));
        for &param in &signature.params {
            args.push(match extra {
                // A fault is one line, with no other in it.
                Some(_) => self.form(Section::Leaf, Some(param))?.0,
                None => self.fitting(param),
            });
        }
        args.extend(extra.map(str::to_owned));
        if function.text.contains([':', '.']) {
            self.choices.count("call into a module");
        }
        if signature.is_recursive && self.context.may_recurse {
            self.choices.count("recursive call");
        }
        Some(format!("{receiver}{}({})", function.text, args.join(", ")))
    }

    fn closure_body(&mut self, result: Ty, filling: &mut Filling) -> String {
        let (outer, context) = (self.scope.enter(), self.context);
        // It hides the `this` of a method around it.
        filling.pending.push(Entry { text: "this".to_owned(), ty: VOID, role: Role::Hidden });
        self.scope.extend(&mut filling.pending);
        self.context = Context { is_in_loop: false, result: Some(result), ..context };
        let body = match self.choices.grows(50) {
            true => {
                let statements = self.statements(MAX_STATEMENTS);
                format!("{{\n{statements}⟦v{}⟧\n}}", self.expression(result, false))
            }
            false => format!("⟦v{}⟧", self.expression(result, false)),
        };
        self.scope.leave(outer);
        self.context = context;
        body
    }

    pub(super) fn declare(&mut self, ty: Ty, role: Role, filling: &mut Filling) -> String {
        let mut text = format!("¤{}", self.choices.one_of(&NAMES));
        let is_taken = filling.pending.iter().any(|entry| entry.text == text)
            || (self.target == Target::Funchill && self.scope.block_has(&text));
        if is_taken {
            text = self.fresh_name(&text);
        }
        filling.pending.push(Entry { text: text.clone(), ty, role });
        text
    }
}
