//! What a report asks about the files around its own.
//!
//! Every question goes through [`Neighbours::ask`], which keeps the answer. After an edit elsewhere
//! the questions are asked again, and the file is reported again only if an answer differs.

use std::cell::{OnceCell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::{Semantics, Wanted};
use crate::declarations::{Declarations, FunctionDeclaration, declarations};
use crate::facts::{Impls, UsedNames, declared_variables, impls_of_file, used_names};
use crate::input::{File, Import};
use crate::modules::typed_methods;
use crate::ty::{Declared, Ty};

/// Importers and modules count up to 64 imports away, unless a question says otherwise.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// A module's code can call the functions of whichever script runs it.
    ImporterDefinesFunction(SmolStr),
    /// A module's code can use the aliases of its importer.
    ImporterHasAlias(SmolStr),
    /// A module's top level sees the variables of its importer.
    ImporterDeclaresVariable(SmolStr),
    /// Does a direct importer have `lib::name(...)`, where `lib` is this file?
    ImporterCalls { name: SmolStr, arity: usize },
    /// Does an importer have `lib::alias::f`?
    ImporterUsesSubmodule(SmolStr),
    /// Might a module define a function of this name?
    ModuleMayDefine(SmolStr),
    /// Does a direct module use an alias that it does not import itself?
    ModuleInheritsAlias(SmolStr),
    /// Inference knows the typed methods of direct modules only. Does another module have this one?
    IndirectModuleHasMethod(SmolStr),
    /// May importing this module bring typed methods into scope?
    ModuleBringsMethods(File),
    /// Does an importer or a direct module use this name as a key?
    NeighbourHasKey(SmolStr),
    /// Is there any impl, here or in a module? The operations of the prelude's contracts are not
    /// documented, so an impl may add any method.
    HasImpls,
    /// Might an impl of a contract take some operands? See [`Question::may_implement`].
    MayImplement { contract: &'static str, subject: Option<SmolStr> },
}

impl Question {
    /// `subject` is the spelling of the first operand's type.
    pub fn may_implement(contract: &'static str, subject: &str, operands: &[&Ty]) -> Question {
        // Any impl of the contract may be for a struct or an enum.
        let is_for_own_type = operands.iter().any(|operand| is_own_type(operand));
        let subject = (!is_for_own_type).then(|| subject.split(' ').collect());
        Question::MayImplement { contract, subject }
    }
}

/// Is it a struct or an enum, or made of one?
fn is_own_type(ty: &Ty) -> bool {
    ty.declared().is_some_and(|declared| {
        matches!(declared, Declared::Struct(_) | Declared::Cases { .. })
            || declared.parts().any(is_own_type)
    })
}

type Names<'db> = OnceCell<FxHashSet<&'db str>>;

/// A file may have thousands of findings and thousands of neighbours. So the names that answer each
/// kind of question are gathered once, when they are first needed.
pub struct Neighbours<'db> {
    sema: &'db Semantics<'db>,
    file: File,
    pub(super) answers: RefCell<FxHashMap<Question, bool>>,
    /// The modules whose [`Exports`] were looked at.
    pub(super) listed: RefCell<FxHashSet<File>>,
    importers: OnceCell<Vec<File>>,
    modules: OnceCell<Vec<File>>,
    direct_modules: OnceCell<FxHashSet<File>>,
    inherited_aliases: Names<'db>,
    importers_functions: Names<'db>,
    importers_aliases: Names<'db>,
    /// `None` if a module may have functions that are not listed.
    modules_functions: OnceCell<Option<FxHashSet<&'db str>>>,
    indirect_methods: Names<'db>,
    impls: OnceCell<Vec<&'db Impls>>,
}

/// What a module has, for a message about a name that the module lacks.
pub struct Exports<'db> {
    sema: &'db Semantics<'db>,
    module: File,
    declarations: &'db Declarations,
}

impl<'db> Semantics<'db> {
    pub fn neighbours(&'db self, file: File) -> Neighbours<'db> {
        Neighbours {
            sema: self,
            file,
            answers: RefCell::default(),
            listed: RefCell::default(),
            importers: OnceCell::new(),
            modules: OnceCell::new(),
            direct_modules: OnceCell::new(),
            inherited_aliases: OnceCell::new(),
            importers_functions: OnceCell::new(),
            importers_aliases: OnceCell::new(),
            modules_functions: OnceCell::new(),
            indirect_methods: OnceCell::new(),
            impls: OnceCell::new(),
        }
    }
}

impl<'db> Neighbours<'db> {
    pub fn ask(&self, question: Question) -> bool {
        if let Some(&answer) = self.answers.borrow().get(&question) {
            return answer;
        }
        let answer = self.answer(&question);
        self.answers.borrow_mut().insert(question, answer);
        answer
    }

    pub fn exports(&self, module: File) -> Exports<'db> {
        self.listed.borrow_mut().insert(module);
        Exports { sema: self.sema, module, declarations: declarations(self.sema.db, module) }
    }

    pub(super) fn answer(&self, question: &Question) -> bool {
        let db = self.sema.db;
        let uses = |file: File| -> &UsedNames { used_names(db, file) };
        match question {
            Question::ImporterDefinesFunction(name) => {
                let all =
                    self.importers_functions.get_or_init(|| self.functions_of(self.importers()));
                all.contains(name.as_str())
            }
            Question::ImporterHasAlias(alias) => self.importers_aliases().contains(alias.as_str()),
            Question::ImporterDeclaresVariable(name) => self.importers().iter().any(|&importer| {
                self.sema
                    .with_stack_for(importer, || declared_variables(db, importer))
                    .contains(name)
            }),
            Question::ImporterCalls { name, arity } => {
                let mut importers = self.file.importers(db).iter();
                importers.any(|&importer| self.calls_member(importer, name, *arity))
            }
            Question::ImporterUsesSubmodule(alias) => self.importers().iter().any(|&importer| {
                uses(importer).submodules.contains(alias) || uses(importer).mentions.contains(alias)
            }),
            Question::ModuleMayDefine(name) => {
                self.modules_functions().is_none_or(|all| all.contains(name.as_str()))
            }
            Question::ModuleInheritsAlias(alias) => {
                self.inherited_aliases().contains(alias.as_str())
            }
            Question::IndirectModuleHasMethod(name) => {
                self.indirect_methods().contains(name.as_str())
            }
            // Which import leads to an indirect module is not worth a search for each.
            &Question::ModuleBringsMethods(module) => {
                !typed_methods(db, module).is_empty()
                    || (!module.imports(db).is_empty() && !self.indirect_methods().is_empty())
            }
            Question::NeighbourHasKey(name) => {
                let mut neighbours = self.direct_modules().iter().chain(self.importers()).copied();
                neighbours
                    .any(|it| uses(it).keys.contains(name) || uses(it).mentions.contains(name))
            }
            Question::HasImpls => !self.impls().is_empty(),
            Question::MayImplement { contract, subject } => self.impls().iter().any(|impls| {
                let may_be_for =
                    |it: &SmolStr| impls.has_vague_subject || impls.subjects.contains(it);
                impls.names.contains(*contract) && subject.as_ref().is_none_or(may_be_for)
            }),
        }
    }

    fn importers(&self) -> &[File] {
        self.importers.get_or_init(|| self.others(self.file.and_all_importers(self.sema.db)))
    }

    fn modules(&self) -> &[File] {
        self.modules.get_or_init(|| self.others(self.file.and_all_imported(self.sema.db)))
    }

    /// Each once, however often it is imported.
    pub(super) fn direct_modules(&self) -> &FxHashSet<File> {
        self.direct_modules.get_or_init(|| self.file.imported(self.sema.db).collect())
    }

    /// What the direct modules may use as aliases without importing them.
    fn inherited_aliases(&self) -> &FxHashSet<&'db str> {
        let db = self.sema.db;
        let inherited_by = |&module: &File| {
            let used = used_names(db, module);
            let aliases = used.aliases.iter().chain(&used.mentions).map(SmolStr::as_str);
            aliases.filter(move |alias| Import::aliased(module.imports(db), alias).is_empty())
        };
        self.inherited_aliases
            .get_or_init(|| self.direct_modules().iter().flat_map(inherited_by).collect())
    }

    fn others(&self, files: FxHashSet<File>) -> Vec<File> {
        files.into_iter().filter(|&file| file != self.file).collect()
    }

    fn functions_of(&self, files: &[File]) -> FxHashSet<&'db str> {
        let functions = files.iter().flat_map(|&it| &declarations(self.sema.db, it).functions);
        functions.map(FunctionDeclaration::name).collect()
    }

    fn importers_aliases(&self) -> &FxHashSet<&'db str> {
        self.importers_aliases.get_or_init(|| {
            let imports = self.importers().iter().flat_map(|it| it.imports(self.sema.db));
            imports.filter_map(|import| import.site.alias.as_deref()).collect()
        })
    }

    fn calls_member(&self, importer: File, name: &SmolStr, arity: usize) -> bool {
        let db = self.sema.db;
        let aliases = importer.imports(db).iter().filter_map(|import| import.site.alias.as_ref());
        let mut own =
            aliases.filter(|it| self.sema.module_of_alias(importer, it) == Some(self.file));
        let calls = &used_names(db, importer).member_calls;
        own.any(|alias| calls.contains(&(alias.clone(), name.clone(), arity as u32)))
    }

    fn modules_functions(&self) -> Option<&FxHashSet<&'db str>> {
        let gather = || {
            let is_complete = |&module: &File| !declarations(self.sema.db, module).is_incomplete;
            self.modules().iter().all(is_complete).then(|| self.functions_of(self.modules()))
        };
        self.modules_functions.get_or_init(gather).as_ref()
    }

    fn indirect_methods(&self) -> &FxHashSet<&'db str> {
        self.indirect_methods.get_or_init(|| {
            let db = self.sema.db;
            let direct = self.direct_modules();
            let indirect = self.modules().iter().filter(|module| !direct.contains(module));
            let methods = indirect.flat_map(|&module| typed_methods(db, module));
            methods.map(|(name, _)| name.text.as_str()).collect()
        })
    }

    fn impls(&self) -> &[&'db Impls] {
        self.impls.get_or_init(|| {
            let files = self.modules().iter().copied().chain([self.file]);
            files
                .map(|file| impls_of_file(self.sema.db, file))
                .filter(|impls| impls.exist)
                .collect()
        })
    }
}

impl<'db> Exports<'db> {
    /// The private ones and the typed methods too.
    pub fn functions_named(
        &self,
        name: &str,
    ) -> impl Iterator<Item = &'db FunctionDeclaration> + use<'db> {
        self.declarations.named(name)
    }

    pub fn exports_variable(&self, name: &str) -> bool {
        self.declarations.exports.contains(name)
    }

    /// Whether or not it is exported.
    pub fn has_top_level_variable(&self, name: &str) -> bool {
        !self.sema.top_level(self.module).top_level_variables(Wanted::Named(&[name])).is_empty()
    }

    /// All that an importer can name.
    pub fn names(&self) -> impl Iterator<Item = &'db str> + use<'db> {
        let Declarations { functions, exports, submodules, .. } = self.declarations;
        let functions = functions.iter().filter(|it| it.is_exported()).map(|it| it.name());
        functions.chain(exports.iter().chain(submodules).map(SmolStr::as_str))
    }
}
