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
        let mut found = self.direct_definitions();
        let elsewhere = self.functions_elsewhere(self.name(), &found);
        for function in elsewhere {
            if !found.iter().any(|known| known.is_same(&function)) {
                found.push(function);
            }
        }
        found
    }

    /// What it means whichever script runs its file.
    pub(super) fn direct_definitions(self) -> Vec<Definition<'db>> {
        let is_recorded = matches!(self.node(), Node::Label(_) | Node::Binary { .. });
        let recorded = is_recorded.then(|| self.block.details()?.targets.get(self.id)).flatten();
        match recorded {
            // A half-typed call lacks arguments, and its receiver has lost its type.
            Some(_) if self.is_in_broken_statement() => self.guessed_definitions(),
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

    /// The functions of other files that this call or pointer could run, were it spelt `name`.
    /// `direct` is what it means in its own file.
    ///
    /// Inference sees one file and its direct imports. But a module's code can call the functions
    /// of the script that runs it, and a typed method is in scope for all code that runs after its
    /// import.
    pub fn functions_elsewhere(
        self,
        name: &str,
        direct: &[Definition<'db>],
    ) -> Vec<Definition<'db>> {
        let sema = self.block.sema;
        let file = self.file();
        let is_alone = file.imports(sema.db).is_empty() && file.importers(sema.db).is_empty();
        if is_alone || !self.block.profile().is_dynamic() {
            return Vec::new();
        }
        let call = match self.role() {
            Role::Call { receiver, args: Some(args) } => Some((receiver, args.len())),
            Role::Pointer => None,
            // The `f` of `list.map(f)`, unless it is a variable.
            Role::Scoped(Namespace::Variable)
                if direct.iter().any(|it| it.script_function().is_some()) =>
            {
                None
            }
            _ => return Vec::new(),
        };
        // The engine looks for a pointer's function in the main script first, and for a call's
        // last.
        let is_own_plain =
            |it: FunctionInFile<'_>| it.block.file == file && it.declaration.receiver.is_none();
        let hides_importers = call.is_some()
            && direct.iter().filter_map(Definition::script_function).any(is_own_plain);
        let functions_of = |file| sema.top_level(file).functions_named(name);
        let mut found: Vec<_> = sema.importers(file).into_iter().flat_map(functions_of).collect();
        found.retain(|function| !hides_importers || function.declaration.receiver.is_some());
        if !matches!(call, Some((None, _))) {
            let running = sema.files_running_with([file].into_iter()).into_iter().collect();
            let others = sema.others_in_path_order(file, running).into_iter();
            found.extend(
                others.flat_map(functions_of).filter(|it| it.declaration.is_public_method()),
            );
        }
        if let Some((receiver, arity)) = call {
            found.retain(|function| {
                function.declaration.arity() == arity
                    && function.declaration.accepts_receiver(receiver.as_ref())
            });
        }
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
            Role::Scoped(Namespace::Module) => {
                self.cursor().meanings(Namespace::Module, self.name())
            }
            Role::Scoped(namespace) => match self.binding() {
                Some(binding) if binding.namespace == *namespace => {
                    vec![Definition::Source(binding.name)]
                }
                _ => self.cursor().meanings(*namespace, self.name()),
            },
            Role::Call { receiver: Some(ty), .. } => block.methods(ty, wanted),
            // `1.call(Fn("f"))` reaches `fn int.f()`.
            Role::Pointer => {
                let mut found = block.callable_functions(wanted);
                let typed =
                    block.script_functions(wanted).filter(|it| it.declaration.receiver.is_some());
                found.extend(typed.map(Definition::from));
                found
            }
            Role::Call { receiver: None, .. } => {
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
        let containers = self.cursor().containers(path).into_iter();
        containers.flat_map(|it| it.members(self.block.sema, kind, wanted)).collect()
    }
}
