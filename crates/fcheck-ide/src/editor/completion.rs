//! The names that could be typed at a place.

use std::path::Path;

use fcheck_sema::Namespace;
use fcheck_sema::semantics::{
    BlockInFile, Cursor, Definition, Kind, MemberKind, NodeInFile, Role, Wanted,
};
use fcheck_sema::special::GLOBAL;
use fcheck_sema::ty::{Declared, Kinds, Ty};
use fcheck_syntax::Node;
use fcheck_syntax::words::{Class, Word, is_name, keywords};
use rustc_hash::FxHashSet;
use text_size::{TextRange, TextSize};

use super::describe::{Signature, describe};
use crate::position::checked_offset;
use crate::{Cancelled, Snapshot};

/// A name that can be typed at a place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// What to type.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// Of its first overload. A keyword's is empty.
    pub signature: Signature,
}

impl Snapshot {
    /// What is in scope at an offset; after `::`, a module's members; after `.`, the methods and
    /// properties that fit the receiver's type. The nearest come first. Filtering by what is
    /// already typed of the name is left to the caller.
    ///
    /// ```
    /// # let snapshot = fcheck_ide::Snapshot::of(fcheck_ide::Language::Rhai, "a.rhai", "let s = \"a\"; s.");
    /// // let s = "a"; s.
    /// let found = snapshot.completions("a.rhai", 15)?;
    /// assert!(found.iter().any(|it| it.name == "to_upper"));
    /// assert!(found.iter().all(|it| it.name != "push"));
    /// # Ok::<(), fcheck_ide::Cancelled>(())
    /// ```
    pub fn completions(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Completion>, Cancelled> {
        let found = self.ask_file(path.as_ref(), |sema, file, text| {
            Some(completions(sema.cursor(file, checked_offset(text, offset)?)))
        })?;
        Ok(found.unwrap_or_default())
    }
}

/// The nearest come first. What is already typed of the name rules out none.
fn completions(cursor: Cursor<'_>) -> Vec<Completion> {
    let block = cursor.block;
    let mut words = block.words();
    words.truncate(words.partition_point(|word| word.range.start() < cursor.own_offset));
    if !block.sema.is_checked_script(block.file)
        || words.last().is_some_and(|&last| is_in_text(cursor, last))
        || cursor.name().is_some_and(|name| matches!(name.role(), Role::Declaration))
    {
        return Vec::new();
    }
    words.pop_if(|last| {
        matches!(last.class, Class::Name | Class::Keyword) && cursor.own_offset <= last.range.end()
    });
    match words.iter().rfind(|word| word.class != Class::Comment) {
        Some(&Word { class: Class::Keyword, range }) if lacks_binding_at(block, range.end()) => {
            Vec::new()
        }
        Some(&Word { class: Class::Dot, range }) => {
            without_hidden(block, after_dot(Cursor { block, own_offset: range.start() }))
        }
        Some(&Word { class: Class::DoubleColon, range }) => {
            without_hidden(block, in_module(Cursor { block, own_offset: range.end() }))
        }
        _ => {
            let mut all = without_hidden(block, in_scope(cursor));
            let plain = |name: &str, kind| Completion {
                name: name.to_owned(),
                kind,
                signature: Signature::plain(String::new()),
            };
            all.extend(block.profile().has_host.then(|| plain(GLOBAL, Kind::Module)));
            all.extend(keywords(block.tree.language()).map(|it| plain(it, Kind::Keyword)));
            all
        }
    }
}

/// Keeps the first definition of each name.
fn without_hidden<'db>(
    block: BlockInFile<'db>,
    definitions: Vec<Definition<'db>>,
) -> Vec<Completion> {
    let mut seen = FxHashSet::default();
    let mut completions = Vec::with_capacity(definitions.len());
    for definition in &definitions {
        let name = definition.name();
        let kind = definition.kind();
        // In Rhai a variable, a function and a module may share a name.
        let namespace = match kind {
            _ if !block.profile().is_dynamic() => MemberKind::Variable,
            Kind::Function | Kind::Method => MemberKind::Function,
            Kind::Module => MemberKind::Module,
            _ => MemberKind::Variable,
        };
        let is_quoted_key = kind == Kind::Property && !is_name(block.tree.language(), name);
        if !name.is_empty() && !is_quoted_key && seen.insert((name, namespace)) {
            let signature = describe(definition, block, None);
            completions.push(Completion { name: name.to_owned(), kind, signature });
        }
    }
    completions
}

/// Does a declaration end here, before its name?
fn lacks_binding_at(block: BlockInFile<'_>, end: TextSize) -> bool {
    block.nodes().any(|node| match node.node() {
        Node::Let { binding, .. } => node.to(binding).own_range() == TextRange::empty(end),
        _ => false,
    })
}

/// Is the cursor in this word, and the word a comment or a literal?
fn is_in_text(cursor: Cursor<'_>, word: Word) -> bool {
    let text = &cursor.block.tree.text()[word.range];
    let is_open = match word.class {
        Class::Comment => !text.starts_with("/*") || !text.ends_with("*/"),
        Class::String | Class::Number => true,
        _ => return false,
    };
    // An unclosed string does not hold the spaces at its end.
    let is_unclosed = word.class == Class::String
        && text.starts_with(['"', '\''])
        && (text.len() == 1 || !text.ends_with(&text[..1]));
    let gap = cursor.block.tree.text().get(word.range.end().into()..cursor.own_offset.into());
    cursor.own_offset < word.range.end()
        || (is_open && cursor.own_offset == word.range.end())
        || (is_unclosed && gap.is_some_and(|gap| !gap.contains('\n')))
}

fn in_scope(cursor: Cursor<'_>) -> Vec<Definition<'_>> {
    let mut found = cursor.visible(Namespace::Variable, Wanted::All);
    found.extend(cursor.visible(Namespace::Module, Wanted::All));
    found.extend(cursor.block.callable_functions(Wanted::All));
    found
}

fn in_module(cursor: Cursor<'_>) -> Vec<Definition<'_>> {
    let containers = cursor.containers(&cursor.path_before());
    let Some(container) = containers.first() else { return Vec::new() };
    let kinds = [MemberKind::Function, MemberKind::Variable, MemberKind::Module];
    kinds
        .into_iter()
        .flat_map(|kind| container.members(cursor.block.sema, kind, Wanted::All))
        .collect()
}

fn after_dot(dot: Cursor<'_>) -> Vec<Definition<'_>> {
    let block = dot.block;
    let starts_here = |node: &NodeInFile<'_>| {
        matches!(node.node(), Node::Shorthand(_) | Node::Entry { .. })
            && node.own_range().start() == dot.own_offset
    };
    if let Some(leading) = block.nodes().find(starts_here) {
        return after_leading_dot(leading);
    }
    let mut ty = dot.type_before();
    // Nobody calls a method on the `()` that a value may also be.
    if !ty.is_only(Kinds::UNIT) {
        ty = ty.narrowed(!Kinds::UNIT);
    }
    let mut found = block.properties(&ty, Wanted::All);
    if matches!(ty.declared(), Some(Declared::Type(_))) {
        found.retain(|member| member.kind() != Kind::Property);
    }
    found.extend(block.methods(&ty, Wanted::All).into_iter().filter(is_meant_as_method));
    found
}

/// A field of the struct that is being built, or a case.
fn after_leading_dot(leading: NodeInFile<'_>) -> Vec<Definition<'_>> {
    let block = leading.block;
    if let Some(whole) = leading.parent().filter(|it| matches!(it.node(), Node::Aggregate { .. })) {
        let mut fields = block.properties(whole.ty().unwrap_or(&Ty::UNKNOWN), Wanted::All);
        fields.retain(|member| member.kind() == Kind::Property);
        return fields;
    }
    let expected = leading.ty().map(|ty| block.cases(ty, Wanted::All));
    // Until the name is complete, the checker gives it no type.
    expected.filter(|cases| !cases.is_empty()).unwrap_or_else(|| {
        let mut enums = leading.cursor().visible(Namespace::Variable, Wanted::All);
        enums.retain(|definition| definition.kind() == Kind::Enum);
        let bodies = enums.iter().filter_map(|name| name.source()?.value());
        bodies.flat_map(NodeInFile::members).map(Definition::Source).collect()
    })
}

/// Any function of a script can be called on a value, but only one that uses `this` is meant to be.
fn is_meant_as_method(method: &Definition<'_>) -> bool {
    method.script_function().is_none_or(|it| it.declaration.receiver.is_some() || it.uses_this())
}
