//! Which definitions a name means.
//!
//! Name resolution says so for a variable, and inference for a call or a member. Only where they
//! are silent, as in a half-typed statement, is the name looked for among all that could be meant.

use fcheck_syntax::Node;

use super::members::{self, Container};
use super::{Definition, FunctionInFile, Kind, MemberKind, NodeInFile, Role, Wanted, scope};
use crate::infer::Target;
use crate::input::File;
use crate::meaning::Receiver;
use crate::resolve::Namespace;
use crate::ty::Kinds;

impl<'db> NodeInFile<'db> {
    /// What it means. That is several definitions where the choice is made as the code runs.
    pub fn definitions(self) -> Vec<Definition<'db>> {
        let is_recorded = matches!(self.node(), Node::Label(_) | Node::Binary { .. });
        let recorded = is_recorded.then(|| self.block.details()?.targets.get(self.id)).flatten();
        let is_broken = || self.ancestors().any(|it| matches!(it.node(), Node::Broken { .. }));
        match recorded {
            // A half-typed call lacks arguments, and its receiver has lost its type.
            Some(_) if !self.tree().errors().is_empty() && is_broken() => {
                self.guessed_definitions()
            }
            Some(targets) if targets.is_empty() => self.definitions_in_other_files(),
            Some(targets) => targets.iter().flat_map(|it| self.definitions_of(it)).collect(),
            None => self.guessed_definitions(),
        }
    }

    /// What it means; or else, as in a call with too few arguments, what it was meant to.
    pub fn likely_definitions(self) -> Vec<Definition<'db>> {
        let found = self.definitions();
        if found.is_empty() { self.candidates(&self.role()) } else { found }
    }

    fn definitions_of(self, target: &'db Target) -> Vec<Definition<'db>> {
        let name = self.name();
        let names = [name];
        let wanted = Wanted::Named(&names);
        let sema = self.block.sema;
        match target {
            Target::Function { name, arity, receiver } => {
                let found = self.function_in(self.file(), name, *arity, receiver.as_deref());
                found.map(Definition::from).into_iter().collect()
            }
            Target::ImportedMethod { arity, receiver } => {
                let modules = self.file().imported(sema.db);
                let found =
                    modules.filter_map(|it| self.function_in(it, name, *arity, Some(receiver)));
                found.filter(|it| !it.declaration.is_private).map(Definition::from).collect()
            }
            &Target::Export { module, namespace: Namespace::Function { arity } } => self
                .function_in(module, name, arity, None)
                .map(Definition::from)
                .into_iter()
                .collect(),
            &Target::Export { module, namespace } => {
                Container::File(module).members(sema, namespace.into(), wanted)
            }
            &Target::HostFunction { module, form, overload } => {
                let function = &sema.host().module(module).overloads(form)[name][overload];
                vec![Definition::HostFunction(name, self.kind_of_use(), function)]
            }
            &Target::HostMember { module, namespace } => Container::Host(
                &sema.host().modules[module],
            )
            .members(sema, namespace.into(), wanted),
            Target::Library(overload) => {
                vec![Definition::Library(name, self.kind_of_use(), overload)]
            }
            Target::PointerMethod => {
                vec![Definition::Implicit(name.into(), Kind::Method, Kinds::FN.into())]
            }
            Target::MapKey(ty) => {
                vec![Definition::Implicit(name.into(), Kind::Property, ty.clone())]
            }
            Target::Member(owner) => members::declared_members(self.block, owner, wanted),
            Target::Case(ty) => self.block.cases(ty, wanted),
        }
    }

    fn function_in(
        self,
        file: File,
        name: &str,
        arity: u32,
        receiver: Option<&Receiver>,
    ) -> Option<FunctionInFile<'db>> {
        self.block.sema.top_level(file).functions_named(name).find(|function| {
            function.declaration.arity() == arity as usize
                && function.declaration.receiver.as_deref() == receiver
        })
    }

    /// A native function is a method or a property by the way that it is reached.
    fn kind_of_use(self) -> Kind {
        match self.parent().map(NodeInFile::node) {
            Some(Node::MethodCall { .. }) => Kind::Method,
            Some(Node::Field { .. }) => Kind::Property,
            _ => Kind::Function,
        }
    }

    /// Inference sees one file and its direct imports. A module's code can also call the functions
    /// of the script that runs it, and the typed methods of the modules that its modules import.
    fn definitions_in_other_files(self) -> Vec<Definition<'db>> {
        let Role::Call { receiver, args: Some(args) } = self.role() else { return Vec::new() };
        let sema = self.block.sema;
        let functions_of = |file| sema.top_level(file).functions_named(self.name());
        let mut found: Vec<_> =
            sema.importers(self.file()).into_iter().flat_map(functions_of).collect();
        if receiver.is_some() {
            let of_modules = sema.modules(self.file()).into_iter().flat_map(functions_of);
            found.extend(of_modules.filter(|function| function.declaration.is_public_method()));
        }
        found.retain(|function| {
            function.declaration.arity() == args.len()
                && function.declaration.accepts_receiver(receiver.as_ref())
        });
        found.into_iter().map(Definition::from).collect()
    }

    fn guessed_definitions(self) -> Vec<Definition<'db>> {
        let role = self.role();
        let mut found = self.candidates(&role);
        let (Role::Call { args, .. } | Role::Member { args, .. }) = role else { return found };
        if let Some(args) = args {
            found.retain(|function| function.arity().is_none_or(|arity| arity == args.len()));
        }
        // The script's function hides the library's.
        if found.iter().any(|function| function.source().is_some()) {
            found.retain(|function| function.source().is_some());
        }
        found
    }

    /// All that has this name where it is looked up, whatever the arguments are.
    pub fn candidates(self, role: &Role<'db>) -> Vec<Definition<'db>> {
        let block = self.block;
        let names = [self.name()];
        let wanted = Wanted::Named(&names);
        match role {
            Role::Declaration => vec![Definition::Source(self)],
            Role::Scoped(namespace) => match self.binding() {
                Some(binding) if binding.namespace == *namespace => {
                    vec![Definition::Source(binding.name)]
                }
                _ => nearest(self.cursor().reachable(*namespace, wanted)),
            },
            Role::Call { receiver: Some(ty), .. } => block.methods(ty, wanted),
            Role::Call { receiver: None, .. } | Role::Pointer => {
                let found = block.callable_functions(wanted);
                if found.is_empty() { scope::importers_functions(block, wanted) } else { found }
            }
            Role::Property(ty) => block.properties(ty, wanted),
            Role::Case(ty) => block.cases(ty, wanted),
            Role::Member { path, kind, .. } => self.members_of_path(path, *kind, wanted),
            Role::ImportPath => members::imported(self).into_iter().collect(),
            Role::None => Vec::new(),
        }
    }

    fn members_of_path(
        self,
        path: &[&str],
        kind: MemberKind,
        wanted: Wanted<'_>,
    ) -> Vec<Definition<'db>> {
        let container = self.cursor().container(path);
        container.map(|it| it.members(self.block.sema, kind, wanted)).unwrap_or_default()
    }
}

/// The first definition, or all overloads if that is a script's function.
fn nearest(mut found: Vec<Definition<'_>>) -> Vec<Definition<'_>> {
    let overloads = found.iter().take_while(|it| it.script_function().is_some()).count();
    found.truncate(overloads.max(1));
    found
}
