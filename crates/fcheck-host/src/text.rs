//! Reads a `.d.rhai` file.
//!
//! The engine writes Rust's type names with the paths cut out, which can leave their brackets
//! unbalanced. So a type is not parsed here: it is whatever text stands in its place.

use smol_str::SmolStr;
use text_size::{TextRange, TextSize};

use crate::items::{
    Definitions, Fault, Form, Item, ItemKind, ModuleName, Signature, add_doc, form_of,
};

/// Deeper modules would make the paths of their items quadratic.
const MAX_MODULE_DEPTH: usize = 64;

/// `stem` is the file's name without its extensions, which names its module if its header does not.
pub fn read(text: &str, stem: &str) -> Definitions {
    let mut reader = Reader {
        text,
        at: 0,
        stem,
        header: None,
        open: Vec::new(),
        doc: String::new(),
        found: Definitions::default(),
    };
    while reader.skip_trivia() {
        let start = reader.at;
        if let Err(expected) = reader.item() {
            reader.report(expected);
            reader.skip_item(start);
        }
        reader.doc.clear();
    }
    if !reader.open.is_empty() {
        reader.report("a `}` to close the module");
    }
    reader.found
}

/// What should have come next.
type Expected = &'static str;

struct Reader<'t> {
    text: &'t str,
    at: usize,
    stem: &'t str,
    /// The path that the last `module name;` gave.
    header: Option<Vec<ModuleName>>,
    /// The modules whose braces are open.
    open: Vec<ModuleName>,
    doc: String,
    found: Definitions,
}

impl<'t> Reader<'t> {
    fn item(&mut self) -> Result<(), Expected> {
        if self.eat(";") || (!self.open.is_empty() && self.eat("}") && self.open.pop().is_some()) {
            return Ok(());
        }
        let start = self.at;
        match self.word().0 {
            "module" => self.module(),
            "private" | "pub" | "export" if !self.rest().trim_start().starts_with(['p', 'e']) => {
                self.item()
            }
            "fn" => self.function(),
            "op" => self.operator(),
            keyword @ ("const" | "let") => self.variable(keyword == "const"),
            "type" => self.alias(),
            "import" => {
                self.type_text(";");
                self.end()
            }
            _ => {
                self.at = start;
                Err("`fn`, `op`, `const`, `let`, `type` or `module`")
            }
        }
    }

    // module static;    module a::b;    module "path";    module;    module a { }
    fn module(&mut self) -> Result<(), Expected> {
        let (mut path, mut range) = (Vec::new(), self.here());
        if self.eat("\"") {
            let (name, _) = self
                .rest()
                .split_once('"')
                .filter(|(name, _)| !name.contains('\n'))
                .ok_or("a path in quotes")?;
            range = self.advance(name.len());
            self.at += 1;
            path.push(ModuleName::Imported(name.into()));
        } else if self.rest().starts_with(';') {
            path.push(ModuleName::Static(self.stem.into()));
        } else {
            while path.is_empty() || self.eat("::") {
                let name;
                (name, range) = self.name()?;
                path.push(ModuleName::Static(name.into()));
            }
        }
        if self.open.len() + path.len() > MAX_MODULE_DEPTH {
            return Err("modules that nest at most 64 deep");
        }
        if path.len() == 1 && self.eat("{") {
            self.open.extend(path);
        } else {
            self.end()?;
            self.header = Some(path);
        }
        self.add("", range, ItemKind::Module);
        Ok(())
    }

    // fn name(a: int, b) -> int;    fn get name(a: Type) -> int;    fn Type.name();
    fn function(&mut self) -> Result<(), Expected> {
        let (mut name, mut range) = self.name()?;
        let mut signature = Signature::default();
        if self.eat(".") {
            signature.params.push(("this".into(), name.to_owned()));
            (name, range) = self.name()?;
        }
        (signature.form, name) = form_of(name);
        if matches!(name, "get" | "set" | "index") && !self.rest().starts_with(['(', '<']) {
            let (second, second_range) = self.name()?;
            (signature.form, name) = match (name, second) {
                ("get", _) => (Form::Getter, second),
                ("set", _) => (Form::Setter, second),
                (_, "get") => (Form::Operator, "[]"),
                _ => (Form::Operator, "[]="),
            };
            range = second_range;
        }
        if self.rest().starts_with('<') {
            self.type_text("(");
        }
        self.signature(name, range, signature, true)
    }

    // op +(Type, int) -> Type;
    fn operator(&mut self) -> Result<(), Expected> {
        self.skip_trivia();
        let symbol = self.rest().split(['(', ';', '\n']).next().unwrap_or_default().trim_end();
        if symbol.is_empty() {
            return Err("an operator");
        }
        self.found.operators.push(symbol.into());
        // The engine writes a function whose name is a keyword as an operator too.
        let (range, (form, name)) = (self.advance(symbol.len()), form_of(symbol));
        self.signature(name, range, Signature { form, ..Signature::default() }, false)
    }

    fn signature(
        &mut self,
        name: &str,
        range: TextRange,
        mut signature: Signature,
        has_names: bool,
    ) -> Result<(), Expected> {
        let read = self.parameters(&mut signature, has_names);
        if read.is_ok() && self.rest().trim_ascii_start().starts_with("->") && self.eat("->") {
            signature.result = self.type_text(";{}").to_owned();
        }
        // A broken definition still defines its name, so that its uses raise nothing.
        signature.is_variadic |= read.is_err();
        self.add(name, range, ItemKind::Function(signature));
        read?;
        if !self.rest().trim_start_matches(' ').starts_with('{') {
            return self.end();
        }
        // A body, as a stub in a script has one.
        let mut depth = 0;
        let closes = |next| {
            depth += i32::from(next == '{') - i32::from(next == '}');
            next == '}' && depth == 0
        };
        self.at += self.rest().find(closes).ok_or("a `}` to close the body")? + 1;
        Ok(())
    }

    fn parameters(&mut self, signature: &mut Signature, has_names: bool) -> Result<(), Expected> {
        self.eat("(").then_some(()).ok_or("`(`")?;
        while !self.eat(")") {
            let mut is_rest = self.eat("...");
            self.eat("mut ");
            let start = self.at;
            let name = self.word().0;
            is_rest |= !name.is_empty() && self.eat("?");
            let is_typed = self.skip_trivia() && !self.rest().starts_with("::") && self.eat(":");
            let is_name = !name.is_empty()
                && (is_typed || (has_names && self.rest().starts_with([',', ')'])));
            if !is_name {
                self.at = start;
                if has_names {
                    return Err("a parameter, as `name: type`");
                }
            }
            let ty = self.type_text(",);").to_owned();
            signature.is_variadic |= is_rest;
            // The engine passes its context itself.
            if !signature.is_variadic && !ty.contains("NativeCallContext") {
                signature
                    .params
                    .push((if is_name { name.into() } else { SmolStr::new_static("_") }, ty));
            }
            if !self.eat(",") && !self.rest().starts_with(')') {
                return Err("`,` or `)`");
            }
        }
        Ok(())
    }

    // const NAME: int;    let name;
    fn variable(&mut self, is_constant: bool) -> Result<(), Expected> {
        let (name, range) = self.name()?;
        let ty = if self.eat(":") { self.type_text(";=}").to_owned() } else { String::new() };
        self.add(name, range, ItemKind::Variable { ty, is_constant });
        if self.eat("=") {
            self.type_text(";");
        }
        self.end()
    }

    // type Id = int;
    fn alias(&mut self) -> Result<(), Expected> {
        let (name, range) = self.name()?;
        let ty = if self.eat("=") { self.type_text(";") } else { name };
        self.add(name, range, ItemKind::Alias(ty.to_owned()));
        self.end()
    }

    fn add(&mut self, name: &str, range: TextRange, kind: ItemKind) {
        let header = self.header.iter().flatten();
        let module =
            header.chain(&self.open).filter(|&name| *name != ModuleName::Static("static".into()));
        let doc = std::mem::take(&mut self.doc);
        self.found.items.push(Item {
            module: module.cloned().collect(),
            name: name.into(),
            range,
            doc,
            kind,
        });
        self.found.has_header |= self.header.is_some();
    }

    // Reading characters.

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn here(&self) -> TextRange {
        TextRange::empty(TextSize::new(self.at as u32))
    }

    fn advance(&mut self, len: usize) -> TextRange {
        let start = self.here();
        self.at += len;
        start.cover(self.here())
    }

    /// Keeps the doc comments that it passes. Returns whether any text follows.
    fn skip_trivia(&mut self) -> bool {
        loop {
            let rest = self.rest().trim_ascii_start();
            let len = match rest.as_bytes() {
                [b'/', b'/', ..] => rest.find(['\n', '\r']).unwrap_or(rest.len()),
                [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
                _ => 0,
            };
            if ["///", "//!", "/**"].iter().any(|marker| rest.starts_with(marker))
                && !rest.starts_with("////")
            {
                add_doc(&mut self.doc, rest[..len].trim_end());
            }
            self.at = self.text.len() - rest.len() + len;
            if len == 0 {
                return !rest.is_empty();
            }
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.skip_trivia() && self.rest().starts_with(token);
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    fn word(&mut self) -> (&'t str, TextRange) {
        self.skip_trivia();
        let rest = self.rest();
        let after =
            rest.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '_' | '$' | '-'));
        let word = &rest[..rest.len() - after.len()];
        (word, self.advance(word.len()))
    }

    fn name(&mut self) -> Result<(&'t str, TextRange), Expected> {
        Some(self.word()).filter(|(word, _)| !word.is_empty()).ok_or("a name")
    }

    /// The text up to one of `stops` outside any brackets, or else to the end of the line.
    fn type_text(&mut self, stops: &str) -> &'t str {
        // A type may start on the line after its `:` or `->`.
        if self.text[..self.at].ends_with([':', '>']) {
            self.at = self.text.len() - self.rest().trim_ascii_start().len();
        }
        let (rest, mut depth, mut angles) = (self.rest(), 0_u32, 0_u32);
        let ends = |&(at, next): &(usize, char)| {
            let is_stop = stops.contains(next) && depth == 0 && (next != ',' || angles == 0);
            match next {
                '(' | '[' => depth += 1,
                ')' | ']' => depth = depth.saturating_sub(1),
                '<' => angles += 1,
                '>' => angles = angles.saturating_sub(1),
                _ => {}
            }
            // Where the engine cut a path out of a tuple or an array, only its closer is left.
            let after = &rest[at + next.len_utf8()..];
            let is_left_over = (next == ')' && after.starts_with(['>', ')', ',']))
                || (next == ';'
                    && after
                        .trim_start_matches(|c: char| c == ' ' || c.is_ascii_digit())
                        .starts_with(']'));
            (is_stop && !is_left_over)
                || next == '\n'
                || is_odd(next)
                || rest[at..].starts_with("//")
        };
        let len = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
        self.at += len;
        rest[..len].trim()
    }

    /// People leave the `;` out at the end of a line.
    fn end(&mut self) -> Result<(), Expected> {
        let rest = self.rest().trim_start_matches([' ', '\t']);
        let ends_line =
            rest.is_empty() || rest.starts_with(['\n', '\r', '}']) || rest.starts_with("//");
        (ends_line || self.eat(";")).then_some(()).ok_or("`;`")
    }

    // Faults.

    fn report(&mut self, expected: Expected) {
        let next = self.rest().trim_start_matches([' ', '\t']);
        let message = match next.chars().next() {
            Some('\u{a0}' | '\u{202f}') => "a no-break space stands in this definition".to_owned(),
            Some(quote) if is_odd(quote) => format!("`{quote}` is a curly quote"),
            _ => format!("this definition cannot be read: expected {expected}"),
        };
        self.found.faults.push(Fault { range: self.here(), message, label: "here", help: None });
    }

    /// Goes on after the item's `;`, or at the next line that starts an item.
    fn skip_item(&mut self, start: usize) {
        let starts_item = |line: &str| {
            let keywords = ["fn ", "op ", "const ", "let ", "type ", "module ", "///", "}"];
            keywords.iter().any(|keyword| line.trim_start_matches([' ', '\t']).starts_with(keyword))
        };
        let rest = &self.text[start..];
        let mut ends = rest.match_indices([';', '\n']).map(|(at, found)| (at + 1, found));
        let end = ends.find(|&(after, found)| found == ";" || starts_item(&rest[after..]));
        self.at = start + end.map_or(rest.len(), |(after, _)| after);
    }
}

/// What a word processor puts in place of a space or a quote.
fn is_odd(character: char) -> bool {
    matches!(character, '\u{a0}' | '\u{202f}' | '‘' | '’' | '“' | '”')
}
