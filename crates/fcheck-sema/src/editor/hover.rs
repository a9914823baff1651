//! What is at a place: its type, its description and its definition.

use fcheck_syntax::Node;
use fcheck_syntax::words::Class;
use text_size::{TextRange, TextSize};

use super::definition::Definition;
use super::meaning::Role;
use super::view::Spot;
use super::{Description, Editor, Kind, Location};
use crate::input::File;
use crate::ty::Ty;

impl<'db> Editor<'db> {
    /// The smallest expression, statement or block around a range, and its completion type.
    pub fn type_at(&'db self, file: File, range: TextRange) -> Option<(TextRange, String)> {
        let smallest = self.node_around(file, range)?;
        let spelled =
            |spot: Spot<'_>, ty: &Ty| (spot.range(), ty.display(spot.view.profile()).to_string());
        for spot in smallest.ancestors() {
            if let Some(Node::Function(function)) = spot.parent().map(Spot::node) {
                // Its header is no expression, and an empty body is not inferred.
                let function = &spot.view.tree[function];
                let is_parameter = matches!(spot.node(), Node::Binding(_));
                let result = spot.to(function.name).initial_type();
                return Some(spelled(spot, if is_parameter { &Ty::UNKNOWN } else { result? }));
            }
            if let Some(ty) = spot.ty() {
                return Some(spelled(spot, ty));
            }
        }
        None
    }

    /// The smallest node that holds a range, or the character after an empty one.
    pub(super) fn node_around(&'db self, file: File, range: TextRange) -> Option<Spot<'db>> {
        let view = self.block_around(file, range);
        let own = TextRange::new(view.own_offset(range.start()), view.own_offset(range.end()));
        let holds = |spot: &Spot<'_>| {
            spot.own_range().contains(own.start()) && spot.own_range().contains_range(own)
        };
        let root =
            Some(view.spot(view.tree.root())).filter(|root| root.own_range().contains_range(own));
        view.spots().filter(holds).min_by_key(|spot| spot.own_range().len()).or(root)
    }

    /// A name's definitions, or else the type of what the token at an offset belongs to.
    pub fn hover(&'db self, file: File, offset: TextSize) -> Option<(TextRange, Vec<Description>)> {
        if let Some((range, definitions)) = self.defined_by_host_at(file, offset) {
            let view = self.top_level(file);
            return Some((range, definitions.iter().map(|it| it.describe(view, None)).collect()));
        }
        let cursor = self.cursor(file, offset);
        let name = cursor.name();
        if let Some(name) = name
            && let descriptions @ [_, ..] = &name.descriptions()[..]
        {
            return Some((name.range(), descriptions.to_vec()));
        }
        let is_on_code = |word: &fcheck_syntax::words::Word| {
            word.range.contains(cursor.at) && !matches!(word.class, Class::Comment | Class::End)
        };
        let is_on_brace = file.text(self.db)[offset.into()..].starts_with('}')
            && cursor.at + TextSize::new(1) == TextSize::of(cursor.view.tree.text());
        if name.is_none() && !is_on_brace && !cursor.view.words().iter().any(is_on_code) {
            return None;
        }
        let (range, ty) = self.type_at(file, name.map_or(TextRange::empty(offset), Spot::range))?;
        Some((range, vec![Description { signature: ty, ..Description::default() }]))
    }

    pub fn definition(&'db self, file: File, offset: TextSize) -> Vec<Location> {
        let name = self.cursor(file, offset).name();
        let definitions = name.map(Spot::best_definitions).unwrap_or_default();
        let mut locations: Vec<_> = definitions.iter().filter_map(Definition::location).collect();
        locations.dedup();
        locations
    }
}

impl<'db> Spot<'db> {
    /// Its likely definitions, without the overloads that the types of its arguments rule out.
    fn best_definitions(self) -> Vec<Definition<'db>> {
        let (all, role) = (self.likely_definitions(), self.role());
        let fitting: Vec<_> = all.iter().filter(|it| self.could_call(&role, it)).cloned().collect();
        if fitting.is_empty() { all } else { fitting }
    }

    /// Do the types of the arguments that are written so far fit an overload?
    pub(super) fn could_call(self, role: &Role<'db>, overload: &Definition<'db>) -> bool {
        let (skipped, args) = match *role {
            Role::Call { ref receiver, args: Some(args) } => {
                (usize::from(receiver.is_some()), args)
            }
            Role::Member { args: Some(args), .. } => (0, args),
            _ => return true,
        };
        args.iter().zip(skipped..).all(|(&arg, index)| {
            self.to(arg).ty().is_none_or(|ty| ty.is_never() || overload.takes(index, ty))
        })
    }

    fn descriptions(self) -> Vec<Description> {
        let definitions = self.best_definitions();
        // What a variable holds depends on where it is read.
        let read = match (self.node(), self.parent().map(|parent| (parent, parent.node()))) {
            (Node::Name(_), _) => Some(self),
            (Node::Label(_), Some((parent, Node::Field { .. } | Node::Path(_)))) => {
                Some(parent).filter(|whole| whole.own_range().end() == self.own_range().end())
            }
            _ => None,
        };
        let is_value = |definition: &Definition<'_>| {
            matches!(
                definition.kind(),
                Kind::Variable | Kind::Constant | Kind::Parameter | Kind::Property
            )
        };
        let ty = read.filter(|_| definitions.iter().any(is_value)).and_then(Spot::ty);
        without_repeats(&definitions, |definition| definition.describe(self.view, ty))
    }
}

/// Describes overloads. A host's definitions may repeat the library's, with names and comments.
pub(super) fn without_repeats<'db>(
    definitions: &[Definition<'db>],
    describe: impl Fn(&Definition<'db>) -> Description,
) -> Vec<Description> {
    let is_documented = definitions.iter().any(
        |definition| matches!(definition, Definition::HostFunction(.., function) if function.is_standard),
    );
    let mut descriptions = Vec::new();
    for definition in definitions {
        let is_repeat = is_documented && matches!(definition, Definition::Library(..));
        let description = describe(definition);
        if !is_repeat && !descriptions.contains(&description) {
            descriptions.push(description);
        }
    }
    descriptions
}
