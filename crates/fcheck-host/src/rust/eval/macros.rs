//! Macro calls: the host's own are expanded, a few are known, and the rest are searched for code.

use std::ops::Range;
use std::rc::Rc;

use smol_str::SmolStr;
use text_size::TextRange;

use super::value::{Content, Registration, Value};
use super::{Call, Code, Interpreter, Mode};
use crate::rust::facts::{Link, ModuleId, Reach};
use crate::rust::index::{ItemId, Place};
use crate::rust::reading::Reason;
use crate::rust::syntax::tokens::{TokenKind, Tokens};
use crate::rust::syntax::tree::{Expr, ExprId, LazyBody, MacroCall, Path, Snippet};
use crate::rust::syntax::{expand, parse, paste};
use crate::rust::vocabulary::Stake;

impl Interpreter<'_> {
    pub(super) fn macro_call(&mut self, code: &Code, call: &MacroCall) -> Value {
        if call.name == "include" {
            return self.lost_control();
        }
        self.mark_reached(code, call.name_range);
        let place = self.place(code, call.name_range);
        let arguments = &call.arguments.snippet;
        if !self.spend_on_parsing(arguments.range) {
            return self.lost_control();
        }
        if let Some(definition) = self.index.macro_named(code.scope.item, &call.name) {
            return self.own_macro(code, definition, arguments, place);
        }
        match call.name.as_str() {
            "paste" => {
                let text = paste::expand(arguments.text());
                self.run_expansion(code, arguments, &text, place)
                    .unwrap_or_else(|| self.lost_control())
            }
            "stringify" => Value::text(
                arguments.text().split_whitespace().collect::<String>().trim_start_matches("r#"),
            ),
            "include_str" => Value::builtin("str", Content::ProjectScript),
            "panic" | "todo" | "unimplemented" | "unreachable" | "bail" => Value::never(),
            "format" | "concat" if !self.may_be_name(code, arguments) => {
                Value::builtin("String", Content::Unknown)
            }
            "format"
            | "concat"
            | "vec"
            | "exported_module"
            | "combine_with_exported_module"
            | "register_exported_fn"
            | "set_exported_fn"
            | "set_exported_global_fn"
                if let Some(body) = call.arguments.arguments() =>
            {
                let code = Code { body: body.clone(), ..code.clone() };
                self.nested(place, |this| this.known_macro(&code, &call.name, place))
            }
            name => {
                if self.has_effects(code, arguments.range) {
                    self.search(code, arguments, place);
                }
                match name {
                    "matches" => Value::builtin("bool", Content::Unknown),
                    "println" | "eprintln" | "print" | "assert" | "info" | "warn" | "error"
                    | "debug" => Value::unit(),
                    _ if arguments.text().contains("return") => self.lost_control(),
                    _ => Value::default(),
                }
            }
        }
    }

    /// Most formatted strings are messages, which need not be parsed.
    fn may_be_name(&self, code: &Code, arguments: &Snippet) -> bool {
        let template =
            arguments.text().trim_start().strip_prefix('"').and_then(|it| it.split('"').next());
        self.has_effects(code, arguments.range)
            || (self.mode == Mode::Effects
                && !template.is_some_and(|template| template.contains(' ')))
    }

    fn own_macro(
        &mut self,
        code: &Code,
        definition: ItemId,
        arguments: &Snippet,
        place: Place,
    ) -> Value {
        let rules = self.index.macro_rules(definition);
        self.spend(rules.len() / 16);
        let expansion = expand::expand(rules, arguments.text());
        let value = expansion.and_then(|text| self.run_expansion(code, arguments, &text, place));
        value.unwrap_or_else(|| {
            self.spend(expand::MAX_STEPS / 16);
            if self.session.helpers.contains(&definition) {
                self.gap(Stake::Everything, Reason::NotFollowed, place);
            }
            self.lost_control()
        })
    }

    fn run_expansion(
        &mut self,
        code: &Code,
        arguments: &Snippet,
        text: &str,
        place: Place,
    ) -> Option<Value> {
        let snippet = Snippet::whole(text);
        let body = self.spend_on_parsing(snippet.range).then(|| parse::statements(&snippet))??;
        // The expansion holds all the code of the arguments, but has lost their offsets.
        let words = &self.index.file(code.scope.item).outline.words;
        if code.expansion.is_none() {
            for word in words.api_in(arguments.range) {
                self.mark_reached(code, word.range);
            }
            for mention in words.mentions_in(arguments.range) {
                self.mark_reached(code, TextRange::empty(mention.offset));
            }
        }
        let code = Code { body: body.clone(), scope: code.scope.clone(), expansion: Some(place) };
        Some(self.nested(place, |this| this.eval(&code, body.root)))
    }

    /// `code` is the tuple of the macro's arguments.
    fn known_macro(&mut self, code: &Code, name: &str, place: Place) -> Value {
        let Expr::Tuple(exprs) = &code.body.exprs[code.body.root] else { return Value::default() };
        let call = |args| Call { code, name, generics: Vec::new(), args, place };
        match (name, &exprs[..]) {
            ("exported_module", [path]) => {
                self.exported_module(code, &names_of(code, *path), place)
            }
            ("combine_with_exported_module", [outer, _, path]) => {
                let outer = self.eval(code, *outer);
                let outer = self.modules(&outer, place);
                let inner = self.exported_module(code, &names_of(code, *path), place);
                self.link(&outer, &inner, Link::Flatten, &call(Vec::new()));
                Value::unit()
            }
            ("register_exported_fn" | "set_exported_fn" | "set_exported_global_fn", [_, _, _]) => {
                let call = call(self.eval_all(code, exprs));
                let modules = match name {
                    "register_exported_fn" => vec![ModuleId::Engine],
                    _ => self.modules(&call.arg(0), place),
                };
                let reach = if name == "set_exported_fn" { Reach::ByPath } else { Reach::Global };
                let registration = Registration { reach, ..Registration::global("", call.arg(1)) };
                self.define(&modules, &registration, &call.arg(2), &call);
                Value::unit()
            }
            ("format", [template, args @ ..]) => self.format(code, *template, args),
            ("concat", _) => {
                let parts = self.eval_all(code, exprs);
                self.concatenated(&parts)
            }
            ("vec", _) => Value::list("Vec", self.eval_all(code, exprs)),
            _ => {
                self.gap(Stake::Everything, Reason::NotFollowed, place);
                Value::default()
            }
        }
    }

    fn format(&mut self, code: &Code, template: ExprId, args: &[ExprId]) -> Value {
        let Content::Text(template) = self.eval(code, template).content else {
            return Value::builtin("String", Content::Unknown);
        };
        let mut positional = Vec::new();
        let mut named = Vec::new();
        for &arg in args {
            match code.body.exprs[arg] {
                Expr::Assign { target, value } => {
                    named.push((names_of(code, target), self.eval(code, value)))
                }
                _ => positional.push(self.eval(code, arg)),
            }
        }
        self.formatted(&template, &positional, |this, name| {
            match named.iter().find(|it| it.0 == [name]) {
                Some((_, value)) => value.clone(),
                None => this.path(code, &Path::of_name(name)),
            }
        })
    }

    /// A macro at the top level that declares no item, or none that the outline could see.
    pub(super) fn run_macro_item(&mut self, item: ItemId) {
        let Some(range) = self.index.item(item).body else { return };
        let Some(empty) = parse::statements(&Snippet::whole("")) else { return };
        let code =
            Code { body: empty, scope: Rc::new(self.index.scope_of(item, &[])), expansion: None };
        self.search(&code, &self.index.file(item).snippet(range), self.index.place_of_name(item));
    }

    /// Runs whatever parses as code in the arguments of another crate's macro: all of them, or else
    /// each group of brackets, as in `select! { line = input.next() => { .. } }`.
    fn search(&mut self, code: &Code, arguments: &Snippet, place: Place) {
        self.nested(place, |this| {
            if !this.spend_on_parsing(arguments.range) {
                return Value::default();
            }
            let as_list = || LazyBody::new(arguments.clone()).arguments().cloned();
            let parsed = as_list().or_else(|| parse::statements(arguments));
            if let Some(body) = parsed {
                return this.eval(&Code { body: body.clone(), ..code.clone() }, body.root);
            }
            let tokens = Tokens::new(arguments.text());
            for part in parts_of(&tokens) {
                let range = tokens.range(part) + arguments.range.start();
                if this.has_effects(code, range) {
                    this.search(code, &Snippet { source: arguments.source.clone(), range }, place);
                }
            }
            Value::default()
        });
    }
}

/// The runs between separators, or if there is only one, the insides of its groups.
fn parts_of(tokens: &Tokens<'_>) -> Vec<Range<usize>> {
    let all = || tokens.top_level(0..tokens.len());
    let separators: Vec<usize> =
        all().filter(|&at| matches!(tokens.text(at), "," | ";" | "=>" | "=")).collect();
    if separators.is_empty() {
        return all()
            .filter(|&at| tokens.kind(at) == TokenKind::Open)
            .map(|open| tokens.inside(open))
            .collect();
    }
    let starts = std::iter::once(0).chain(separators.iter().map(|at| at + 1));
    starts
        .zip(separators.iter().copied().chain([tokens.len()]))
        .map(|(start, end)| start..end)
        .collect()
}

fn names_of(code: &Code, expr: ExprId) -> Vec<SmolStr> {
    match &code.body.exprs[expr] {
        Expr::Path(path) => path.segments.iter().map(|segment| segment.name.clone()).collect(),
        _ => Vec::new(),
    }
}
