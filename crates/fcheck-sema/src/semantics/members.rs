//! What can be named after a `.` or a `::`.

use fcheck_syntax::{Node, TypeKind};
use rustc_hash::FxHashSet;

use super::{
    BlockInFile, Cursor, Declarer, Definition, Kind, MemberKind, NodeInFile, Semantics, Wanted,
};
use crate::declarations::exports_of;
use crate::host::{HostModule, Overloads};
use crate::input::File;
use crate::library::{self, Overload};
use crate::resolve::Namespace;
use crate::special::{GLOBAL, SpecialFunction};
use crate::ty::{Declared, IntType, Kinds, StructType, Ty};

/// What a path can lead into.
#[derive(Clone, Copy)]
pub enum Container<'db> {
    File(File),
    Host(&'db HostModule),
    /// The constants of this file's top level.
    Globals(File),
}

impl<'db> Cursor<'db> {
    /// What the segments before a path's last `::` can lead to.
    pub fn containers(self, path: &[&str]) -> Vec<Container<'db>> {
        let Some((root, rest)) = path.split_first() else { return Vec::new() };
        if path == [GLOBAL] {
            return vec![Container::Globals(self.block.file)];
        }
        let mut found = containers_of(&self.meanings(Namespace::Module, root));
        for segment in rest {
            let wanted = Wanted::Named(std::slice::from_ref(segment));
            let inner =
                found.iter().flat_map(|it| it.members(self.block.sema, MemberKind::Module, wanted));
            found = containers_of(&inner.collect::<Vec<_>>());
        }
        found
    }
}

/// Each file once, or a path through a module that imports itself twice would double at each step.
fn containers_of<'db>(aliases: &[Definition<'db>]) -> Vec<Container<'db>> {
    let mut files = FxHashSet::default();
    let is_new = |container: &Container<'_>| match container {
        Container::File(file) => files.insert(*file),
        Container::Host(_) | Container::Globals(_) => true,
    };
    aliases.iter().filter_map(Definition::container).filter(is_new).collect()
}

impl<'db> Container<'db> {
    pub fn members(
        self,
        sema: &'db Semantics<'db>,
        kind: MemberKind,
        wanted: Wanted<'_>,
    ) -> Vec<Definition<'db>> {
        match (self, kind) {
            (Container::File(file), MemberKind::Function) => {
                let functions = sema.top_level(file).script_functions(wanted);
                functions.filter(|it| it.declaration.is_exported()).map(Definition::from).collect()
            }
            (Container::File(file), MemberKind::Module) => {
                let mut aliases = sema.top_level(file).aliases(wanted);
                aliases.retain(|alias| alias.source().is_some_and(NodeInFile::is_top_level));
                aliases
            }
            (Container::File(file), MemberKind::Variable) => exports(sema.top_level(file), wanted),
            (Container::Host(module), MemberKind::Function) => {
                host_functions(&module.functions, Kind::Function, wanted).collect()
            }
            (Container::Host(module), MemberKind::Module) => (module.modules.iter())
                .filter(|(name, _)| wanted.has(name))
                .map(|(name, &id)| Definition::HostModule(name, &sema.host().modules[id]))
                .collect(),
            (Container::Host(module), MemberKind::Variable) => (module.variables.iter())
                .filter(|(name, _)| wanted.has(name))
                .map(|(name, variable)| Definition::HostVariable(name, variable))
                .collect(),
            (Container::Globals(file), MemberKind::Variable) => {
                let variables = sema.top_level(file).top_level_variables(wanted).into_iter();
                variables
                    .filter(|it| it.declarer() == Declarer::Const)
                    .map(Definition::from)
                    .collect()
            }
            (Container::Globals(_), MemberKind::Function | MemberKind::Module) => Vec::new(),
        }
    }
}

fn exports<'db>(top_level: BlockInFile<'db>, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
    let mut found = Vec::new();
    for run in top_level.runs() {
        for export in exports_of(run.tree) {
            let name = run.node(export.name);
            match name.node() {
                _ if !name.is_name() || !wanted.has(name.name()) => {}
                // `export total;` only uses the name.
                Node::Name(_) => found.extend(name.definitions()),
                _ => found.push(Definition::Source(name)),
            }
        }
    }
    found
}

/// What an import's path leads to.
pub(super) fn imported(path: NodeInFile<'_>) -> Option<Definition<'_>> {
    let name = path.tree().plain_string(path.id)?;
    let imports = path.file().imports(path.block.db()).iter();
    let mut named = imports.filter(|import| import.site.path.as_deref() == Some(name));
    let host = path.block.sema.host();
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

impl<'db> Semantics<'db> {
    /// What a definition file defines, in order. A script defines nothing here.
    pub fn defined_by_host_in(&'db self, file: File) -> Vec<Definition<'db>> {
        if !self.is_definitions(file) {
            return Vec::new();
        }
        let mut found = Vec::new();
        for module in self.host().modules.values().chain([&self.host().global]) {
            found.extend(host_functions(&module.functions, Kind::Function, Wanted::All));
            found.extend(host_functions(&module.getters, Kind::Property, Wanted::All));
            found.extend(host_functions(&module.setters, Kind::Property, Wanted::All));
            for kind in [MemberKind::Variable, MemberKind::Module] {
                found.extend(Container::Host(module).members(self, kind, Wanted::All));
            }
        }
        found.retain(|it| it.origin().is_some_and(|at| at.file == file && !at.name.is_empty()));
        found.sort_by_key(|it| it.origin().map(|origin| origin.name.start()));
        found.dedup_by_key(|it| it.location());
        found
    }
}

impl<'db> BlockInFile<'db> {
    /// The functions that Rhai can call on a value, whatever their other arguments are.
    pub fn methods(self, ty: &Ty, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
        if !self.profile().has_host {
            return Vec::new();
        }
        let mut scripts: Vec<_> = self.script_functions(wanted).collect();
        // Importing a module brings its typed methods.
        for module in self.file.imported(self.db()).filter(|&module| module != self.file) {
            let functions = self.sema.top_level(module).script_functions(wanted);
            scripts.extend(functions.filter(|it| it.declaration.is_public_method()));
        }
        scripts.retain(|function| function.declaration.accepts_receiver(Some(ty)));
        scripts.sort_by_key(|function| function.declaration.receiver.is_none());
        let mut found: Vec<_> = scripts.into_iter().map(Definition::from).collect();

        let hosts = host_functions(&self.sema.host().global.functions, Kind::Method, wanted);
        let standard = library(library::FUNCTION_NAMES, library::functions, Kind::Method, wanted);
        let standard = standard.filter(|method| {
            SpecialFunction::named(method.name()).is_none_or(SpecialFunction::can_be_method)
        });
        found.extend(hosts.chain(standard).filter(|method| method.takes(0, ty)));
        for name in [SpecialFunction::Call.name(), SpecialFunction::Curry.name()] {
            if ty.may_be(Kinds::FN) && wanted.has(name) {
                found.push(Definition::Implicit(name.into(), Kind::Method, Kinds::FN.into()));
            }
        }
        found
    }

    /// What a `.` without a call gives. Where types are declared, that includes their functions.
    pub fn properties(self, ty: &Ty, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
        if !self.profile().has_host {
            return declared_members(self, ty, wanted);
        }
        let keys = ty.fields().into_iter().flatten().filter(|(key, _)| wanted.has(key));
        let keys =
            keys.map(|(key, ty)| Definition::Implicit(key.clone(), Kind::Property, ty.clone()));
        let host = &self.sema.host().global;
        let natives = host_functions(&host.getters, Kind::Property, wanted)
            .chain(host_functions(&host.setters, Kind::Property, wanted))
            .chain(library(library::PROPERTY_NAMES, library::getters, Kind::Property, wanted));
        keys.chain(natives.filter(|property| property.takes(0, ty))).collect()
    }

    /// The cases that a value of this type can be.
    pub fn cases(self, ty: &Ty, wanted: Wanted<'_>) -> Vec<Definition<'db>> {
        let owners_and_names = match ty.declared() {
            Some(Declared::Cases { cases, .. }) => cases,
            Some(Declared::Optional(inner)) => return self.cases(inner, wanted),
            Some(Declared::Fallible { value, errors }) => {
                return [self.cases(errors, wanted), self.cases(value, wanted)].concat();
            }
            _ => return Vec::new(),
        };
        // The type does not say where its cases are declared, so the nearest of that name is taken.
        let files = [vec![self.file], self.sema.modules(self.file)].concat();
        let mut found = Vec::new();
        for of_one in owners_and_names.chunk_by(|a, b| a.0 == b.0) {
            let has_them_all = |body: &NodeInFile<'_>| {
                of_one.iter().all(|(_, name)| body.members().any(|case| case.name() == name))
            };
            let owner = &of_one[0].0;
            let mut bodies = files.iter().flat_map(|&file| type_bodies(self.sema, file, owner));
            match bodies.find(has_them_all) {
                Some(body) => found.extend(body.members().map(Definition::Source)),
                None => {
                    let names = of_one.iter().map(|(_, name)| name.clone());
                    found.extend(names.map(|it| Definition::Implicit(it, Kind::Case, ty.clone())));
                }
            }
        }
        found.retain(|case| wanted.has(case.name()));
        found
    }
}

/// The members of a value, a type or a namespace, in a language with declared types.
pub(super) fn declared_members<'db>(
    block: BlockInFile<'db>,
    owner: &Ty,
    wanted: Wanted<'_>,
) -> Vec<Definition<'db>> {
    match owner.declared() {
        Some(Declared::Namespace(module)) => exports(block.sema.top_level(module.file), wanted),
        Some(Declared::Pointer { to, .. }) => declared_members(block, to, wanted),
        Some(Declared::Slice { .. } | Declared::Array { .. }) if wanted.has("len") => {
            vec![Definition::Implicit("len".into(), Kind::Property, IntType::USIZE.into())]
        }
        Some(Declared::Struct(definition)) => {
            let members =
                struct_body(block.sema, definition).into_iter().flat_map(NodeInFile::members);
            members.filter(|member| wanted.has(member.name())).map(Definition::Source).collect()
        }
        Some(Declared::Type(named)) => match named.declared() {
            Some(Declared::Struct(_)) => declared_members(block, named, wanted),
            _ => block.cases(named, wanted),
        },
        _ => Vec::new(),
    }
}

fn struct_body<'db>(sema: &'db Semantics<'db>, definition: &StructType) -> Option<NodeInFile<'db>> {
    type_bodies(sema, definition.file, &definition.name).into_iter().find(|body| {
        definition.is_open || body.members().map(NodeInFile::name).eq(definition.member_names())
    })
}

/// The bodies of a file's types of one name. Blocks are searched only if the top level has none.
fn type_bodies<'db>(sema: &'db Semantics<'db>, file: File, name: &str) -> Vec<NodeInFile<'db>> {
    let body = |statement: NodeInFile<'db>| {
        let Node::Let { binding, .. } = statement.node() else { return None };
        let binding = statement.to(binding);
        let value = (binding.name() == name).then(|| binding.value())??;
        let is_type = matches!(value.node(), Node::TypeBody { kind, .. } if kind != TypeKind::Impl);
        is_type.then_some(value)
    };
    let declared = sema.top_level(file).top_level_variables(Wanted::Named(&[name]));
    let outermost: Vec<_> = declared.into_iter().filter_map(|it| body(it.owner)).collect();
    if !outermost.is_empty() {
        return outermost;
    }
    let blocks = sema.blocks(file).filter(|block| block.tree.names().any(|it| it == name));
    blocks.flat_map(BlockInFile::nodes).filter_map(body).collect()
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
