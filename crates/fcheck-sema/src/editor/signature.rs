//! The call around a place. It is found among the tokens, since a call being typed does not parse.

use fcheck_syntax::Node;
use fcheck_syntax::words::{Class, Word};
use text_size::TextSize;

use super::definition::Definition;
use super::hover::without_repeats;
use super::meaning::Role;
use super::view::{Cursor, Spot};
use super::{Description, Editor, Kind};
use crate::db::File;
use crate::ty::{Declared, Detail};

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
        let words = cursor.view.words();
        let (callee, argument) = open_call(&words, cursor.at)?;
        let callee = Cursor { at: callee.range.start(), ..cursor }.name()?;
        let role = callee.role();
        let (is_method, written) = match &role {
            Role::Declaration => return None,
            Role::Call { receiver, args } => (receiver.is_some(), args.map(<[_]>::len)),
            Role::Member { args, .. } => (false, args.map(<[_]>::len)),
            Role::Property(ty) => {
                let is_static = matches!(ty.declared(), Some(Declared::Type(_)))
                    || matches!(ty.detail(), Some(Detail::Module(_)));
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

fn callee_type<'db>(callee: Spot<'db>) -> Option<&'db crate::ty::Ty> {
    matches!(callee.node(), Node::Name(_)).then(|| callee.ty()).flatten()
}

/// The name before the innermost open `(` that has one, and how many commas follow that.
fn open_call(words: &[Word], at: TextSize) -> Option<(Word, usize)> {
    let before = &words[..words.partition_point(|word| word.range.start() < at)];
    let mut words = before.iter().rev().filter(|word| word.class != Class::Comment).peekable();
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
            class => {
                commas += usize::from(class == Class::Comma);
                false
            }
        };
        match words.peek() {
            Some(&&name) if is_open && matches!(name.class, Class::Name | Class::Keyword) => {
                return Some((name, commas));
            }
            _ if is_open => commas = 0,
            _ => {}
        }
    }
    None
}
