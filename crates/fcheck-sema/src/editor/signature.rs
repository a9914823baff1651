//! The call around a place. It is found among the tokens, since a call being typed does not parse.

use fcheck_syntax::Node;
use fcheck_syntax::words::{Class, Word};
use rustc_hash::FxHashSet;
use text_size::{TextRange, TextSize};

use super::definition::Definition;
use super::hover::without_repeats;
use super::meaning::Role;
use super::view::{Cursor, Spot};
use super::{Description, Editor, Kind};
use crate::input::File;
use crate::ty::{Declared, Ty};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// Their parameters leave out one that the receiver fills.
    pub overloads: Vec<Description>,
    /// The overload that fits best.
    pub overload: usize,
    /// The argument that the place is in.
    pub argument: usize,
}

impl<'db> Editor<'db> {
    pub fn call_at(&'db self, file: File, offset: TextSize) -> Option<Call> {
        let cursor = self.cursor(file, offset);
        let (callee, argument) = open_call(cursor)?;
        let role = callee.role();
        let (is_method, written) = match &role {
            Role::Declaration => return None,
            Role::Call { receiver, args } => (receiver.is_some(), args.map(<[_]>::len)),
            Role::Member { args, .. } => (false, args.map(<[_]>::len)),
            Role::Property(ty) => {
                let is_static = matches!(ty.declared(), Some(Declared::Type(_)))
                    || matches!(ty.declared(), Some(Declared::Namespace(_)));
                (!is_static, None)
            }
            _ => (false, None),
        };
        let describe = |definition: &Definition<'db>| {
            let mut description = definition.describe(cursor.view, callee_type(callee));
            // The receiver of a script's function is `this`, and no parameter.
            let takes_this = definition.source().and_then(Spot::function).is_some();
            if is_method && !takes_this && definition.kind() == Kind::Method {
                description.parameters.drain(..description.parameters.len().min(1));
            }
            description
        };
        let mut candidates = callee.candidates(&role);
        candidates.retain(|definition| {
            matches!(definition.kind(), Kind::Function | Kind::Method)
                || !describe(definition).parameters.is_empty()
        });
        candidates.sort_by_key(|overload| !callee.could_call(&role, overload));
        let overloads = without_repeats(&candidates, describe);
        let needed = written.unwrap_or(0).max(if argument > 0 { argument + 1 } else { 0 });
        let misfit = |&index: &usize| {
            let count = overloads[index].parameters.len();
            (count < needed, count.abs_diff(needed))
        };
        let overload = (0..overloads.len()).min_by_key(misfit)?;
        Some(Call { overloads, overload, argument })
    }
}

fn callee_type<'db>(callee: Spot<'db>) -> Option<&'db Ty> {
    matches!(callee.node(), Node::Name(_)).then(|| callee.ty()).flatten()
}

/// The name before the innermost open `(` that has one, and how many commas follow that.
fn open_call(cursor: Cursor<'_>) -> Option<(Spot<'_>, usize)> {
    let (view, at) = (cursor.view, cursor.at);
    let closure_parameters: FxHashSet<TextRange> =
        (view.tree.nodes())
            .flat_map(|(_, node)| {
                if let Node::Closure { params, .. } = *node { &view.tree[params] } else { &[] }
            })
            .map(|&param| view.tree.range(param))
            .collect();
    // The `!` of `f!(a)` stands between a name and its arguments.
    let matters = |word: &Word| {
        word.range.start() < at
            && word.class != Class::Comment
            && &view.tree.text()[word.range] != "!"
    };
    let mut words = view.words().into_iter().rev().filter(matters).peekable();
    let (mut depth, mut commas) = (0_usize, 0);
    while let Some(word) = words.next() {
        let is_open = match word.class {
            Class::EmptyParens => at < word.range.end(),
            Class::OpenParen | Class::OpenBrace | Class::Open if depth > 0 => {
                depth -= 1;
                false
            }
            Class::OpenParen => true,
            Class::Close => {
                depth += 1;
                false
            }
            _ if depth > 0 => false,
            Class::OpenBrace | Class::End => return None,
            Class::Open => {
                commas = 0;
                false
            }
            Class::Comma => {
                let is_in_closure =
                    words.peek().is_some_and(|it| closure_parameters.contains(&it.range));
                commas += usize::from(!is_in_closure);
                false
            }
            _ => false,
        };
        if is_open {
            let is_word = |word: &&Word| matches!(word.class, Class::Name | Class::Keyword);
            let before = words.peek().filter(is_word).map(|word| word.range.start());
            match before.and_then(|at| Cursor { view, at }.name()) {
                Some(callee) => return Some((callee, commas)),
                None => commas = 0,
            }
        }
    }
    None
}
