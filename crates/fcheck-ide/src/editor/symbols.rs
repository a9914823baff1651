//! What a file declares.

use std::path::{Path, PathBuf};

use fcheck_sema::File;
use fcheck_sema::semantics::{Definition, Kind, NodeInFile, Semantics};
use fcheck_syntax::{Node, with_stack};
use text_size::TextRange;

use crate::position::Positions;
use crate::{Cancelled, Snapshot, Span};

/// A declaration of a file's top level, or a member of one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// Its name. An `impl` has its header instead.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// The file that it is in.
    pub path: PathBuf,
    /// The whole declaration.
    pub span: Span,
    /// The part of `span` to go to.
    pub name_span: Span,
    /// The name of the symbol that it is a member of. Its span lies within that symbol's.
    pub container: Option<String>,
}

impl Snapshot {
    /// A file's symbols in position order, each before its members.
    pub fn symbols(&self, path: impl AsRef<Path>) -> Result<Vec<Symbol>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |sema, file, _| Some(symbols(sema, file, "")))?;
        Ok(found.unwrap_or_default())
    }

    /// The symbols of all files whose names have the letters of `query` in that order, in any case.
    /// Exact matches come first, then those that start with it.
    pub fn workspace_symbols(&self, query: &str) -> Result<Vec<Symbol>, Cancelled> {
        let query = query.to_ascii_lowercase();
        let mut found: Vec<Symbol> = self.ask(|sema| {
            let mut files: Vec<_> = sema.files().collect();
            files.sort_by_key(|&file| sema.path(file));
            files.into_iter().flat_map(|file| symbols(sema, file, &query)).collect()
        })?;
        found.sort_by_cached_key(|symbol| {
            let name = symbol.name.to_ascii_lowercase();
            (name != query, !name.starts_with(&query), !name.contains(&query))
        });
        Ok(found)
    }
}

/// `query` is in lower case.
fn symbols<'db>(sema: &'db Semantics<'db>, file: File, query: &str) -> Vec<Symbol> {
    let all = declarations(sema, file);
    let matching = all.iter().filter(|symbol| {
        let mut letters = symbol.name.chars().map(|letter| letter.to_ascii_lowercase());
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    });
    let ranges = matching.clone().flat_map(|symbol| [symbol.range, symbol.name_range]);
    let positions = Positions::new(sema.text(file), ranges);
    let place = |symbol: &Declaration| Symbol {
        name: symbol.name.clone(),
        kind: symbol.kind,
        path: sema.path(file).to_owned(),
        span: positions.span(symbol.range),
        name_span: positions.span(symbol.name_range),
        container: symbol.parent.map(|parent| all[parent].name.clone()),
    };
    matching.map(place).collect()
}

#[derive(Clone, Debug, PartialEq, Eq)]
/// A [`Symbol`] before its ranges become spans.
struct Declaration {
    name: String,
    kind: Kind,
    /// The whole declaration.
    range: TextRange,
    name_range: TextRange,
    /// The index of the symbol that it is a member of.
    parent: Option<usize>,
}

/// The top level's declarations and their members, in order. It takes no inference.
fn declarations<'db>(sema: &'db Semantics<'db>, file: File) -> Vec<Declaration> {
    let of_host = |definition: &Definition<'_>| {
        let name = definition.name().to_owned();
        let range = definition.origin()?.name;
        Some(Declaration { name, kind: definition.kind(), range, name_range: range, parent: None })
    };
    let mut symbols = sema.defined_by_host_in(file).iter().filter_map(of_host).collect();
    for statement in sema.top_level(file).statements() {
        push_symbols(statement, None, &mut symbols);
    }
    symbols
}

fn push_symbols(
    declaration: NodeInFile<'_>,
    parent: Option<usize>,
    symbols: &mut Vec<Declaration>,
) {
    let tree = declaration.tree();
    let mut push = |name: NodeInFile<'_>, text: &str, kind, body: Option<NodeInFile<'_>>| {
        let range = declaration.range().cover(name.range());
        let index = symbols.len();
        symbols.push(Declaration {
            name: text.into(),
            kind,
            range,
            name_range: name.range(),
            parent,
        });
        if let Some(Node::TypeBody { members, .. }) = body.map(NodeInFile::node) {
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
        let body = if name.is_destructured() { None } else { name.value() };
        push(name, name.name(), name.declared_kind(), body);
    }
}
