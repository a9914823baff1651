//! The call around a place. It is found among the tokens, since a call being typed does not parse.

use std::path::Path;

use fcheck_sema::semantics::{Cursor, Definition, Kind, NodeInFile, Role};
use fcheck_sema::ty::{Declared, Ty};
use fcheck_syntax::Node;
use fcheck_syntax::words::{Class, Word};
use rustc_hash::FxHashSet;
use text_size::TextRange;

use super::describe::{Signature, describe, without_repeats};
use crate::position::checked_offset;
use crate::{Cancelled, Snapshot};

/// The call that a place is in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignatureHelp {
    /// The callee's overloads. A parameter that the receiver fills is left out of `parameters`.
    pub signatures: Vec<Signature>,
    /// The index of the signature that fits best.
    pub active_signature: usize,
    /// The index of the argument that the place is in. There may be no such parameter.
    pub active_parameter: usize,
}

impl Snapshot {
    /// The innermost call whose parentheses hold an offset, closed or not.
    pub fn signature_help(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Option<SignatureHelp>, Cancelled> {
        self.ask_file(path.as_ref(), |sema, file, text| {
            call_at(sema.cursor(file, checked_offset(text, offset)?))
        })
    }
}

fn call_at(cursor: Cursor<'_>) -> Option<SignatureHelp> {
    let (callee, argument) = open_call(cursor)?;
    let role = callee.role();
    let (is_method, written) = match &role {
        Role::Declaration => return None,
        Role::Call { receiver, args } => (receiver.is_some(), args.map(<[_]>::len)),
        Role::Member { args, .. } => (false, args.map(<[_]>::len)),
        Role::Property(ty) => {
            let is_static =
                matches!(ty.declared(), Some(Declared::Type(_) | Declared::Namespace(_)));
            (!is_static, None)
        }
        _ => (false, None),
    };
    let describe = |definition: &Definition<'_>| {
        let mut description = describe(definition, cursor.block, callee_type(callee));
        // The receiver of a script's function is `this`, and no parameter.
        let takes_this = definition.script_function().is_some();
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
    candidates.sort_by_key(|overload| !could_call(callee, &role, overload));
    let overloads = without_repeats(&candidates, describe);
    let needed = written.unwrap_or(0).max(if argument > 0 { argument + 1 } else { 0 });
    let misfit = |&index: &usize| {
        let count = overloads[index].parameters.len();
        (count < needed, count.abs_diff(needed))
    };
    let overload = (0..overloads.len()).min_by_key(misfit)?;
    Some(SignatureHelp {
        signatures: overloads,
        active_signature: overload,
        active_parameter: argument,
    })
}

/// Do the types of the arguments that are written so far fit an overload?
fn could_call(callee: NodeInFile<'_>, role: &Role<'_>, overload: &Definition<'_>) -> bool {
    let (skipped, args) = match *role {
        Role::Call { ref receiver, args: Some(args) } => (usize::from(receiver.is_some()), args),
        Role::Member { args: Some(args), .. } => (0, args),
        _ => return true,
    };
    args.iter().zip(skipped..).all(|(&arg, index)| {
        callee.to(arg).ty().is_none_or(|ty| ty.is_never() || overload.takes(index, ty))
    })
}

fn callee_type<'db>(callee: NodeInFile<'db>) -> Option<&'db Ty> {
    matches!(callee.node(), Node::Name(_)).then(|| callee.ty()).flatten()
}

/// The name before the innermost open `(` that has one, and how many commas follow that.
fn open_call(cursor: Cursor<'_>) -> Option<(NodeInFile<'_>, usize)> {
    let Cursor { block, own_offset: at } = cursor;
    let mut closure_parameters = FxHashSet::<TextRange>::default();
    for node in block.nodes() {
        if let Node::Closure { params, .. } = node.node() {
            closure_parameters.extend(node.to_each(params).map(NodeInFile::own_range));
        }
    }
    // The `!` of `f!(a)` stands between a name and its arguments.
    let matters = |word: &Word| {
        word.range.start() < at
            && word.class != Class::Comment
            && &block.tree.text()[word.range] != "!"
    };
    // What stands in a closed pair of braces is skipped, as it is where they are cut out.
    let mut braces = 0_usize;
    let is_outside_braces = |word: &Word| {
        let text = &block.tree.text()[word.range];
        let was_inside = braces > 0;
        match text {
            "}" => braces += 1,
            "{" | "#{" => braces = braces.saturating_sub(1),
            _ => {}
        }
        !was_inside && braces == 0
    };
    let words = block.words().into_iter().rev().filter(matters);
    let mut words = words.filter(is_outside_braces).peekable();
    let mut depth = 0_usize;
    let mut commas = 0;
    while let Some(word) = words.next() {
        let is_open = match word.class {
            Class::EmptyParens => at < word.range.end(),
            Class::OpenBrace => return None,
            Class::OpenParen | Class::Open if depth > 0 => {
                depth -= 1;
                false
            }
            Class::OpenParen => true,
            Class::Close => {
                depth += 1;
                false
            }
            _ if depth > 0 => false,
            Class::End => return None,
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
            match before.and_then(|own_offset| Cursor { block, own_offset }.name()) {
                Some(callee) => return Some((callee, commas)),
                None => commas = 0,
            }
        }
    }
    None
}
