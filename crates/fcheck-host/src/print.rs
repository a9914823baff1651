//! Writes definitions as a `.d.rhai` file that [`text::read`](crate::text::read) reads back.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use crate::{Form, Item, ItemKind, ModuleName, Signature};

/// Each item comes with its doc comment. One whose name a script could not write is left out.
pub fn definitions<'a>(items: impl IntoIterator<Item = (&'a Item, &'a str)>) -> String {
    let mut modules: BTreeMap<&[ModuleName], Vec<(&Item, &str)>> = BTreeMap::new();
    modules.entry(&[]).or_default();
    for (item, doc) in items {
        let ItemKind::Function(signature) = &item.kind else {
            modules.entry(&item.module).or_default().push((item, doc));
            continue;
        };
        if signature.form == Form::Call || item.module.is_empty() {
            modules.entry(&item.module).or_default().push((item, doc));
        }
        // The format cannot say that a module's function is global, so it is written twice.
        if !item.module.is_empty()
            && (signature.is_global == Some(true) || signature.form != Form::Call)
        {
            modules.entry(&[]).or_default().push((item, doc));
        }
    }
    let mut text = String::new();
    for (path, items) in modules {
        // Writing to a string cannot fail.
        _ = write_module(&mut text, path, &items);
    }
    text
}

fn write_module(out: &mut String, path: &[ModuleName], items: &[(&Item, &str)]) -> fmt::Result {
    let mut open_braces = 0;
    match path {
        [] => writeln!(out, "module static;")?,
        _ if !path.iter().all(can_be_written) => return Ok(()),
        [ModuleName::Imported(import), inner @ ..] => {
            writeln!(out, "\nmodule \"{import}\";")?;
            for name in inner {
                writeln!(out, "module {} {{", name.as_str())?;
                open_braces += 1;
            }
        }
        _ => writeln!(
            out,
            "\nmodule {};",
            path.iter().map(ModuleName::as_str).collect::<Vec<_>>().join("::")
        )?,
    }
    let mut needs_blank_line = true;
    for (item, doc) in items {
        let Some(declaration) = declaration(item) else { continue };
        if needs_blank_line || !doc.is_empty() {
            writeln!(out)?;
        }
        for line in doc.split_terminator(['\n', '\r']) {
            writeln!(out, "{}", format!("/// {}", printable(line)).trim_end())?;
        }
        writeln!(out, "{declaration};")?;
        needs_blank_line = !doc.is_empty();
    }
    out.write_str(&"}\n".repeat(open_braces))
}

fn declaration(item: &Item) -> Option<String> {
    let name = item.name.as_str();
    Some(match &item.kind {
        ItemKind::Function(signature) => {
            let head = match (signature.form, name) {
                (Form::Operator, "[]") => "fn index get".to_owned(),
                (Form::Operator, "[]=") => "fn index set".to_owned(),
                (Form::Operator, _) if is_symbol(name) => format!("op {name}"),
                (Form::Call, _) if is_word(name) => format!("fn {name}"),
                (Form::Getter, _) if is_word(name) => format!("fn get {name}"),
                (Form::Setter, _) if is_word(name) => format!("fn set {name}"),
                _ => return None,
            };
            format!("{head}({}) -> {}", parameters(signature), or_unknown(&signature.result))
        }
        _ if !is_word(name) => return None,
        ItemKind::Variable { ty, is_constant: true } => format!("const {name}: {}", or_unknown(ty)),
        ItemKind::Variable { ty, is_constant: false } => format!("let {name}: {}", or_unknown(ty)),
        ItemKind::Alias(target) => format!("type {name} = {target}"),
        ItemKind::Module => return None,
    })
}

fn parameters(signature: &Signature) -> String {
    let parameter = |(name, ty): &(smol_str::SmolStr, String)| {
        format!("{}: {}", if is_word(name) { name } else { "_" }, or_unknown(ty))
    };
    let rest = signature.is_variadic.then(|| "...args: ?".to_owned());
    signature.params.iter().map(parameter).chain(rest).collect::<Vec<_>>().join(", ")
}

fn or_unknown(ty: &str) -> &str {
    if ty.is_empty() { "?" } else { ty }
}

fn can_be_written(module: &ModuleName) -> bool {
    match module {
        ModuleName::Static(name) => is_word(name) && name != "static",
        ModuleName::Imported(path) => !path.contains(|it: char| it == '"' || it.is_control()),
    }
}

fn is_word(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|it| it.is_alphanumeric() || it == '_')
}

fn is_symbol(name: &str) -> bool {
    let is_symbol_part = |it: char| it.is_ascii_punctuation() && !matches!(it, '(' | ';' | '"');
    !name.is_empty()
        && name.chars().all(is_symbol_part)
        && !name.contains("//")
        && !name.contains("/*")
}

/// Text for a comment, which may go to a terminal.
pub fn printable(text: &str) -> String {
    text.replace(|it: char| it.is_control() && it != '\t', "\u{fffd}")
}
