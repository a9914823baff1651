//! What can be named after a `.` or a `::`.

use fcheck_syntax::{Node, TypeKind};

use super::definition::{Definition, Wanted};
use super::view::{Cursor, Spot, View};
use super::{Editor, Kind, scope};
use crate::declarations::exports_of;
use crate::host::{HostModule, Overloads};
use crate::input::File;
use crate::library::{self, Overload};
use crate::resolve::Namespace;
use crate::ty::{Declared, IntType, Kinds, Ty};

/// The root of a path that leads to the top level's constants.
pub(super) const GLOBAL: &str = "global";

/// Any value can be their first argument, but the grammar refuses them after a `.`.
const NO_METHODS: [&str; 6] = ["print", "debug", "eval", "Fn", "is_def_var", "is_def_fn"];

/// Stands for the functions of any parameter count.
pub(super) const FUNCTIONS: Namespace = Namespace::Function { arity: 0 };

/// What a path can lead into.
#[derive(Clone, Copy)]
pub(super) enum Container<'db> {
    File(File),
    Host(&'db HostModule),
    /// The constants of this file's top level.
    Globals(File),
}

/// What the segments before a path's last `::` lead to.
pub(super) fn container<'db>(cursor: Cursor<'db>, path: &[&str]) -> Option<Container<'db>> {
    let (root, rest) = path.split_first()?;
    if path == [GLOBAL] {
        return Some(Container::Globals(cursor.view.file));
    }
    let outermost = scope::reachable(cursor, Namespace::Module, Wanted::Named(&[root]));
    rest.iter().try_fold(outermost.first()?.container()?, |outer, segment| {
        let wanted = Wanted::Named(std::slice::from_ref(segment));
        of_container(cursor.view.editor, outer, Namespace::Module, wanted).first()?.container()
    })
}

pub(super) fn of_container<'db>(
    editor: &'db Editor<'db>,
    container: Container<'db>,
    namespace: Namespace,
    wanted: Wanted<'_>,
) -> Vec<Definition<'db>> {
    match (container, namespace) {
        (Container::File(file), Namespace::Function { .. }) => {
            let is_exported = |definition: &Definition<'_>| {
                let function = definition.source().and_then(Spot::function);
                function.is_some_and(|function| !function.private && function.receiver.is_none())
            };
            scope::script_functions(editor.top_level(file), wanted).filter(is_exported).collect()
        }
        (Container::File(file), Namespace::Module) => {
            let mut aliases = scope::aliases(editor.top_level(file), wanted);
            aliases.retain(|alias| alias.source().is_some_and(Spot::is_top_level));
            aliases
        }
        (Container::File(file), _) => {
            let top_level = editor.top_level(file);
            let names = exports_of(top_level.tree).map(|it| top_level.spot(it.name));
            let export = |name: Spot<'db>| match name.node() {
                Node::Name(_) => name.definitions(),
                _ => vec![Definition::Source(name)],
            };
            names
                .filter(|name| name.is_name() && wanted.has(name.name()))
                .flat_map(export)
                .collect()
        }
        (Container::Host(module), Namespace::Function { .. }) => {
            host_functions(&module.functions, Kind::Function, wanted).collect()
        }
        (Container::Host(module), Namespace::Module) => (module.modules.iter())
            .filter(|(name, _)| wanted.has(name))
            .map(|(name, &id)| Definition::HostModule(name, &editor.host().modules[id]))
            .collect(),
        (Container::Host(module), _) => (module.variables.iter())
            .filter(|(name, _)| wanted.has(name))
            .map(|(name, variable)| Definition::HostVariable(name, variable))
            .collect(),
        (Container::Globals(file), Namespace::Variable) => {
            let variables = scope::top_level_variables(editor.top_level(file), wanted);
            variables.filter(|variable| variable.kind() == Kind::Constant).collect()
        }
        (Container::Globals(_), _) => Vec::new(),
    }
}

/// What an import's path leads to.
pub(super) fn imported(path: Spot<'_>) -> Option<Definition<'_>> {
    let (view, name) = (path.view, path.view.tree.plain_string(path.id)?);
    let imports = view.file.imports(view.db()).iter();
    let mut named = imports.filter(|import| import.site.path.as_deref() == Some(name));
    let host = view.editor.host();
    match named.find_map(|import| import.target) {
        Some(module) => Some(Definition::File(module.file)),
        None => Some(Definition::HostModule(name, &host.modules[host.import(name)?])),
    }
}

impl<'db> Definition<'db> {
    fn container(&self) -> Option<Container<'db>> {
        match self {
            Definition::File(file) => Some(Container::File(*file)),
            Definition::HostModule(_, module) => Some(Container::Host(module)),
            Definition::Source(alias) => match alias.owner().node() {
                Node::Import { path, .. } => imported(alias.to(path))?.container(),
                _ => None,
            },
            _ => None,
        }
    }
}

/// The functions that a dynamic language can call on a value, in the order that it tries them.
pub(super) fn methods<'db>(view: View<'db>, ty: &Ty, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
    if !view.profile().has_host {
        return Vec::new();
    }
    let takes_it = |method: &Definition<'_>| {
        let Some(name) = method.source() else { return false };
        let receiver = name.function().and_then(|function| function.receiver);
        receiver.map(|receiver| name.to(receiver).name()).is_none_or(|receiver| {
            let kinds = match receiver {
                "int" => Kinds::INT,
                "float" => Kinds::FLOAT,
                _ => Kinds::of_type_name(receiver),
            };
            ty.is_unknown() || ty.may_be(kinds) || ty.host_type().is_some_and(|it| it == receiver)
        })
    };
    let mut found: Vec<_> = scope::script_functions(view.top_level(), wanted).collect();
    // Importing a module brings its typed methods.
    for module in view.file.imported(view.db()).filter(|&module| module != view.file) {
        let is_public_method = |method: &Definition<'_>| {
            let function = method.source().and_then(Spot::function);
            function.is_some_and(|function| !function.private && function.receiver.is_some())
        };
        let functions = scope::script_functions(view.editor.top_level(module), wanted);
        found.extend(functions.filter(is_public_method));
    }
    found.retain(takes_it);
    found.sort_by_key(|method| method.kind() != Kind::Method);

    let hosts = host_functions(&view.editor.host().global.functions, Kind::Method, wanted);
    let standard = library(library::FUNCTION_NAMES, library::functions, Kind::Method, wanted);
    let standard = standard.filter(|method| !NO_METHODS.contains(&method.name()));
    found.extend(hosts.chain(standard).filter(|method| method.takes(0, ty)));
    if ty.may_be(Kinds::FN) {
        let on_pointers = ["call", "curry"].into_iter().filter(|name| wanted.has(name));
        let method = |name: &str| Definition::Implicit(name.into(), Kind::Method, Kinds::FN.into());
        found.extend(on_pointers.map(method));
    }
    found
}

/// What a `.` without a call gives. Where types are declared, that includes their functions.
pub(super) fn properties<'db>(
    view: View<'db>,
    ty: &Ty,
    wanted: Wanted<'_>,
) -> Vec<Definition<'db>> {
    let implicit = |name: &str, ty: &Ty| {
        wanted.has(name).then(|| Definition::Implicit(name.into(), Kind::Property, ty.clone()))
    };
    let mut found: Vec<_> = match ty.declared() {
        Some(Declared::Namespace(module)) => {
            of_container(view.editor, Container::File(module.file), Namespace::Variable, wanted)
        }
        None if let Some(fields) = ty.fields() => {
            fields.iter().filter_map(|(name, ty)| implicit(name, ty)).collect()
        }
        Some(Declared::Pointer { to, .. }) => properties(view, to, wanted),
        Some(Declared::Slice { .. } | Declared::Array { .. }) => {
            implicit("len", &IntType::USIZE.into()).into_iter().collect()
        }
        Some(Declared::Struct(definition)) => {
            let is_it = |body: &Spot<'_>| {
                let members = body.members().map(Spot::name);
                members.eq(definition.members.iter().map(|member| member.0.as_str()))
                    || definition.is_open
            };
            let bodies = type_bodies(view.editor, definition.file, &definition.name);
            let members = bodies.into_iter().find(is_it).into_iter().flat_map(Spot::members);
            members.filter(|member| wanted.has(member.name())).map(Definition::Source).collect()
        }
        Some(Declared::Type(named)) => match named.declared() {
            Some(Declared::Struct(_)) => properties(view, named, wanted),
            _ => cases(view, named, wanted),
        },
        _ => Vec::new(),
    };
    if view.profile().has_host {
        let host = &view.editor.host().global;
        let hosts = [&host.getters, &host.setters]
            .into_iter()
            .flat_map(|overloads| host_functions(overloads, Kind::Property, wanted));
        let standard = library(library::PROPERTY_NAMES, library::getters, Kind::Property, wanted);
        found.extend(hosts.chain(standard).filter(|property| property.takes(0, ty)));
    }
    found
}

/// The cases that a value of this type can be.
pub(super) fn cases<'db>(view: View<'db>, ty: &Ty, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
    let owners_and_names = match ty.declared() {
        Some(Declared::Cases { cases, .. }) => cases,
        Some(Declared::Optional(inner)) => return cases(view, inner, wanted),
        Some(Declared::Fallible { value, errors }) => {
            return [cases(view, errors, wanted), cases(view, value, wanted)].concat();
        }
        _ => return Vec::new(),
    };
    // The type does not say where its cases are declared, so the nearest of that name is taken.
    let mut files: Vec<File> = view.file.and_all_imported(view.db()).into_iter().collect();
    files.sort_by_key(|&file| (file != view.file, file.path(view.db())));
    let mut found = Vec::new();
    for of_one in owners_and_names.chunk_by(|a, b| a.0 == b.0) {
        let is_it = |body: &Spot<'_>| {
            of_one.iter().all(|(_, name)| body.members().any(|case| case.name() == name))
        };
        let mut bodies =
            files.iter().flat_map(|&file| type_bodies(view.editor, file, &of_one[0].0));
        match bodies.find(is_it) {
            Some(body) => found.extend(body.members().map(Definition::Source)),
            None => found.extend(
                of_one
                    .iter()
                    .map(|case| Definition::Implicit(case.1.clone(), Kind::Case, ty.clone())),
            ),
        }
    }
    found.retain(|case| wanted.has(case.name()));
    found
}

/// The bodies of a file's types of one name. Blocks are searched only if the top level has none.
fn type_bodies<'db>(editor: &'db Editor<'db>, file: File, name: &str) -> Vec<Spot<'db>> {
    let body = |statement: Spot<'db>| {
        let Node::Let { binding, .. } = statement.node() else { return None };
        let binding = Some(statement.to(binding)).filter(|binding| binding.name() == name)?;
        binding.value().filter(
            |value| matches!(value.node(), Node::TypeBody { kind, .. } if kind != TypeKind::Impl),
        )
    };
    let names = [name];
    let declared = scope::top_level_variables(editor.top_level(file), Wanted::Named(&names));
    let outermost: Vec<_> = declared.filter_map(|it| body(it.source()?.owner())).collect();
    if !outermost.is_empty() {
        return outermost;
    }
    let blocks = editor.blocks(file).filter(|view| view.tree.text().contains(name));
    blocks.flat_map(View::spots).filter_map(body).collect()
}

pub(super) fn host_functions<'db>(
    overloads: &'db Overloads,
    kind: Kind,
    wanted: Wanted<'_>,
) -> impl Iterator<Item = Definition<'db>> + use<'db> {
    let named: Vec<_> = match wanted {
        Wanted::All => overloads.iter().collect(),
        Wanted::Named(names) => {
            names.iter().filter_map(|&name| overloads.get_key_value(name)).collect()
        }
    };
    named.into_iter().flat_map(move |(name, functions)| {
        functions.iter().map(move |function| Definition::HostFunction(name, kind, function))
    })
}

pub(super) fn library<'db>(
    names: &'static [&'static str],
    overloads: fn(&str) -> &'static [Overload],
    kind: Kind,
    wanted: Wanted<'_>,
) -> impl Iterator<Item = Definition<'db>> {
    names.iter().filter(move |name| wanted.has(name)).flat_map(move |name| {
        overloads(name).iter().map(move |overload| Definition::Library(name, kind, overload))
    })
}

impl Definition<'_> {
    /// Could a function of the host or of the library take this as its argument at `index`?
    pub(super) fn takes(&self, index: usize, ty: &Ty) -> bool {
        match self {
            Definition::HostFunction(_, _, function) => {
                function.params.get(index).map_or(function.is_variadic, |it| ty.may_fit(&it.ty))
            }
            Definition::Library(_, _, overload) => {
                overload.params.get(index).is_some_and(|&param| ty.may_be(param))
            }
            _ => true,
        }
    }
}
