//! The names that could be typed at a place.

use fcheck_syntax::Node;
use fcheck_syntax::words::{Class, Word, is_name, keywords};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use text_size::{TextRange, TextSize};

use super::definition::{Definition, Wanted};
use super::meaning::{Role, path_before};
use super::members::{self, FUNCTIONS, GLOBAL};
use super::view::{Cursor, Spot, View};
use super::{Description, Editor, Kind, scope};
use crate::input::File;
use crate::resolve::{Namespace, free_names};
use crate::special::THIS;
use crate::ty::{Declared, Kinds, Ty};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub name: String,
    pub kind: Kind,
    /// Of its first overload. Empty for a keyword.
    pub description: Description,
}

impl<'db> Editor<'db> {
    /// The nearest come first. What is already typed of the name rules out none.
    pub fn completions(&'db self, file: File, offset: TextSize) -> Vec<Completion> {
        let cursor = self.cursor(file, offset);
        let view = cursor.view;
        let mut words = view.words();
        words.truncate(words.partition_point(|word| word.range.start() < cursor.at));
        let is_declaration = |name: Spot<'_>| matches!(name.role(), Role::Declaration);
        if words.last().is_some_and(|&last| cursor.is_in_text(last))
            || cursor.name().is_some_and(is_declaration)
            || view.layout.outline.blocks()[0].range.end() < offset
        {
            return Vec::new();
        }
        words.pop_if(|last| {
            matches!(last.class, Class::Name | Class::Keyword) && cursor.at <= last.range.end()
        });
        let previous = words.iter().rfind(|word| word.class != Class::Comment);
        let (definitions, has_keywords) = match previous {
            Some(&Word { class: Class::Keyword, range }) if view.lacks_binding_at(range.end()) => {
                return Vec::new();
            }
            Some(&Word { class: Class::Dot, range }) => {
                (after_dot(Cursor { view, at: range.start() }), false)
            }
            Some(&Word { class: Class::DoubleColon, range }) => {
                (in_module(cursor, &view.tree.text()[..range.end().into()]), false)
            }
            _ => (in_scope(cursor), true),
        };

        let mut seen = FxHashSet::default();
        let mut completions = Vec::with_capacity(definitions.len());
        for definition in definitions {
            let (name, kind) = (definition.name(), definition.kind());
            // In a dynamic language a variable, a function and a module may share a name.
            let namespace = match kind {
                _ if !view.profile().is_dynamic() => Namespace::Variable,
                Kind::Function | Kind::Method => FUNCTIONS,
                Kind::Module => Namespace::Module,
                _ => Namespace::Variable,
            };
            let is_quoted_key = kind == Kind::Property && !is_name(view.tree.language(), name);
            if !name.is_empty() && !is_quoted_key && seen.insert((SmolStr::new(name), namespace)) {
                let description = definition.describe(view, None);
                completions.push(Completion { name: name.to_owned(), kind, description });
            }
        }
        let plain = |name: &str, kind| Completion {
            name: name.to_owned(),
            kind,
            description: Description::default(),
        };
        if has_keywords {
            completions.extend(view.profile().has_host.then(|| plain(GLOBAL, Kind::Module)));
            completions.extend(keywords(view.tree.language()).map(|it| plain(it, Kind::Keyword)));
        }
        completions
    }
}

impl View<'_> {
    /// Does a declaration end here, before its name?
    fn lacks_binding_at(self, end: TextSize) -> bool {
        self.tree.nodes().any(|(_, node)| {
            matches!(*node, Node::Let { binding, .. } if self.tree.range(binding) == TextRange::empty(end))
        })
    }
}

impl Cursor<'_> {
    /// Is the cursor in this word, and the word a comment or a literal?
    fn is_in_text(self, word: Word) -> bool {
        let text = &self.view.tree.text()[word.range];
        let is_open = match word.class {
            Class::Comment => !text.starts_with("/*") || !text.ends_with("*/"),
            Class::String | Class::Number => true,
            _ => return false,
        };
        // An unclosed string does not hold the spaces at its end.
        let is_unclosed = word.class == Class::String
            && text.starts_with(['"', '\''])
            && (text.len() == 1 || !text.ends_with(&text[..1]));
        let gap = self.view.tree.text().get(word.range.end().into()..self.at.into());
        self.at < word.range.end()
            || (is_open && self.at == word.range.end())
            || (is_unclosed && gap.is_some_and(|gap| !gap.contains('\n')))
    }
}

fn in_scope(cursor: Cursor<'_>) -> Vec<Definition<'_>> {
    let mut found = scope::visible(cursor, Namespace::Variable, Wanted::All);
    found.extend(scope::visible(cursor, Namespace::Module, Wanted::All));
    found.extend(scope::functions(cursor.view, Wanted::All));
    found
}

fn in_module<'db>(cursor: Cursor<'db>, before: &str) -> Vec<Definition<'db>> {
    let Some(container) = members::container(cursor, &path_before(before)) else {
        return Vec::new();
    };
    let members =
        |namespace| members::of_container(cursor.view.editor, container, namespace, Wanted::All);
    [FUNCTIONS, Namespace::Variable, Namespace::Module].into_iter().flat_map(members).collect()
}

fn after_dot(dot: Cursor<'_>) -> Vec<Definition<'_>> {
    let view = dot.view;
    let starts_here = |spot: &Spot<'_>| {
        matches!(spot.node(), Node::Shorthand(_) | Node::Entry { .. })
            && spot.own_range().start() == dot.at
    };
    if let Some(leading) = view.spots().find(starts_here) {
        return after_leading_dot(leading);
    }
    let mut ty = dot.type_before();
    // Nobody calls a method on the `()` that a value may also be.
    if !ty.is_only(Kinds::UNIT) {
        ty = ty.narrowed(!Kinds::UNIT);
    }
    let mut found = members::properties(view, &ty, Wanted::All);
    if matches!(ty.declared(), Some(Declared::Type(_))) {
        found.retain(|member| member.kind() != Kind::Property);
    }
    found.extend(members::methods(view, &ty, Wanted::All).into_iter().filter(is_meant_as_method));
    found
}

/// A field of the struct that is being built, or a case.
fn after_leading_dot(leading: Spot<'_>) -> Vec<Definition<'_>> {
    let view = leading.view;
    if let Some(whole) = leading.parent().filter(|it| matches!(it.node(), Node::Aggregate { .. })) {
        let mut fields = members::properties(view, whole.ty().unwrap_or(&Ty::UNKNOWN), Wanted::All);
        fields.retain(|member| member.kind() == Kind::Property);
        return fields;
    }
    let expected = leading.ty().map(|ty| members::cases(view, ty, Wanted::All));
    // Until the name is complete, the checker gives it no type.
    expected.filter(|cases| !cases.is_empty()).unwrap_or_else(|| {
        let mut enums = scope::visible(leading.cursor(), Namespace::Variable, Wanted::All);
        enums.retain(|definition| definition.kind() == Kind::Enum);
        let bodies = enums.iter().filter_map(|name| name.source()?.value());
        bodies.flat_map(Spot::members).map(Definition::Source).collect()
    })
}

/// Any function of a script can be called on a value, but only one that uses `this` is meant to be.
fn is_meant_as_method(method: &Definition<'_>) -> bool {
    let Some((name, function)) = method.source().and_then(|name| Some((name, name.function()?)))
    else {
        return true;
    };
    let view = name.view;
    function.receiver.is_some()
        || matches!(view.tree[function.body], Node::Hole(hole)
            if free_names(view.db(), view.layout.blocks[view.child(hole)]).variable(THIS).is_some())
}
