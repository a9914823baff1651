//! What a file declares, and the types that it leaves unwritten.

use fcheck_syntax::{Node, with_stack};
use text_size::{TextRange, TextSize};

use super::definition::Definition;
use super::view::Spot;
use super::{Editor, Kind};
use crate::input::File;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    /// The whole declaration.
    pub range: TextRange,
    pub name_range: TextRange,
    /// The index of the symbol that it is a member of.
    pub parent: Option<usize>,
}

impl<'db> Editor<'db> {
    /// The top level's declarations and their members, in order. It takes no inference.
    pub fn symbols(&'db self, file: File) -> Vec<Symbol> {
        let of_host = |definition: &Definition<'_>| {
            let (name, range) = (definition.name().to_owned(), definition.origin()?.name);
            Some(Symbol { name, kind: definition.kind(), range, name_range: range, parent: None })
        };
        let mut symbols = self.defined_by_host_in(file).iter().filter_map(of_host).collect();
        for statement in self.top_level(file).statements() {
            push_symbols(statement, None, &mut symbols);
        }
        symbols
    }

    /// For the variables and functions within a range whose types are known and not written: where
    /// the type would stand, and its text.
    pub fn type_hints(&'db self, file: File, range: TextRange) -> Vec<(TextSize, String)> {
        let names = self.blocks_in(file, range).flat_map(|view| view.spots());
        let hints = names.filter(|name| name.is_name()).filter_map(type_hint);
        let mut hints: Vec<_> = hints.filter(|hint| range.contains_inclusive(hint.0)).collect();
        hints.sort();
        hints
    }
}

fn push_symbols(declaration: Spot<'_>, parent: Option<usize>, symbols: &mut Vec<Symbol>) {
    let tree = declaration.view.tree;
    let mut push = |name: Spot<'_>, text: &str, kind, body: Option<Spot<'_>>| {
        let (range, index) = (declaration.range().cover(name.range()), symbols.len());
        symbols.push(Symbol { name: text.into(), kind, range, name_range: name.range(), parent });
        if let Some(Node::TypeBody { members, .. }) = body.map(Spot::node) {
            for &member in &tree[members] {
                with_stack(|| push_symbols(declaration.to(member), Some(index), symbols));
            }
        }
    };
    if let Node::TypeBody { header, .. } = declaration.node()
        && let [subject, contract, ..] = tree[header]
    {
        // An `impl` has no name, so its header stands for one.
        let start = declaration.own_range().start();
        let header = &tree.text()[tree.range(contract).cover_offset(start)];
        push(declaration.to(subject), header, Kind::Struct, Some(declaration));
    }
    for name in declaration.declared_names() {
        let body = name.value().filter(|_| !name.is_destructured());
        push(name, name.name(), Definition::Source(name).kind(), body);
    }
}

fn type_hint(name: Spot<'_>) -> Option<(TextSize, String)> {
    let body = match (name.function(), name.node()) {
        (Some(function), _) => Some(function.body),
        (None, Node::Binding(_)) => match name.typed_function() {
            Some(function) if function.result.is_some() || function.guard.is_some() => return None,
            Some(function) => Some(function.body?),
            None => None,
        },
        _ => return None,
    };
    let is_written = matches!(name.parent()?.node(), Node::Annotated { .. });
    let is_variable = matches!(Definition::Source(name).kind(), Kind::Variable | Kind::Constant);
    if body.is_none() && (is_written || !is_variable) {
        return None;
    }
    let ty = name.initial_type().filter(|ty| !ty.is_unknown())?.display(name.view.profile());
    let Some(body) = body else { return Some((name.range().end(), format!(": {ty}"))) };
    let start = name.to(body).range().start();
    let header = name.view.layout.text[..start.into()].trim_ascii_end();
    let header = header.strip_suffix("=>").unwrap_or(header).trim_ascii_end();
    Some((TextSize::of(header), format!(" -> {ty}")))
}
