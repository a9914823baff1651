//! `use` declarations, flattened to one path each.

use std::ops::Range;

use smol_str::SmolStr;

use super::outline::LocalItemId;
use super::tokens::{TokenKind, Tokens};

/// A longer path is left out, which bounds the cost of nested groups.
const MAX_SEGMENTS: usize = 32;

pub(crate) struct Import {
    /// The name that it brings into scope. `None` for `path::*`.
    pub(crate) name: Option<SmolStr>,
    pub(crate) path: Vec<SmolStr>,
    pub(crate) parent: Option<LocalItemId>,
}

// a::{self, b as c, d::*}
pub(super) fn read_use(
    tokens: &Tokens<'_>,
    tree: Range<usize>,
    parent: Option<LocalItemId>,
    imports: &mut Vec<Import>,
) {
    let mut path: Vec<SmolStr> = Vec::new();
    // The length of the path at each open brace.
    let mut prefixes = Vec::new();
    for index in tree.clone() {
        match tokens.text(index) {
            "{" => prefixes.push(path.len()),
            "}" => _ = prefixes.pop(),
            "," => path.truncate(prefixes.last().copied().unwrap_or_default()),
            "*" => imports.push(Import { name: None, path: path.clone(), parent }),
            "as" => {}
            word if tokens.kind(index) == TokenKind::Word && path.len() < MAX_SEGMENTS => {
                let is_new_name = tokens.before(index, 1) == "as";
                if !is_new_name && (word != "self" || path.is_empty()) {
                    path.push(tokens.name(index).into());
                }
                if index + 1 == tree.end || matches!(tokens.text(index + 1), "," | "}") {
                    let name = if is_new_name {
                        Some(tokens.name(index).into())
                    } else {
                        path.last().cloned()
                    };
                    imports.push(Import { name, path: path.clone(), parent });
                }
            }
            _ => {}
        }
    }
}
