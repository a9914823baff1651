//! What to make of something that a script needs and that the host is not known to have.
//!
//! | The host | The diagnostic |
//! |---|---|
//! | Likely has it, though no registration was seen | None |
//! | Is fully known, and lacks it | A plain warning that says so |
//! | Is not fully known | A warning with a `host_name`, which a report may fold away |
//!
//! `--strict` makes errors of the last two.

use fcheck_sema::ScriptName;
use fcheck_sema::host::{HostModuleId, Subject};

use crate::context::Context;
use crate::diagnostic::{Diagnostic, HostNeed, Severity};

/// What the host would have to provide.
#[derive(Clone, Copy)]
pub(crate) enum Lack<'a> {
    /// A function or a method, with this name or with these arguments.
    Function(&'a str),
    /// A property or an operator.
    Accessor(&'a str),
    Variable(&'a str),
    /// The first part of a path.
    Module(&'a str),
    /// `dice::roll`, with `roll` as its name.
    Member {
        module: HostModuleId,
        name: &'a str,
        path: &'a str,
    },
    /// With its quotes.
    Import(&'a str),
}

impl Lack<'_> {
    fn shown(&self) -> &str {
        match self {
            Lack::Function(name)
            | Lack::Accessor(name)
            | Lack::Variable(name)
            | Lack::Module(name)
            | Lack::Member { path: name, .. }
            | Lack::Import(name) => name,
        }
    }
}

impl Context<'_> {
    /// The name stands as a string in a host that computes names, or the host joins scripts and
    /// another script declares the name.
    pub(crate) fn is_taken_as_provided(&self, lack: Lack<'_>) -> bool {
        let Some(api) = self.host.rust.as_deref().filter(|_| self.profile.has_host) else {
            return false;
        };
        let global = &self.host.global;
        let is_possible = match lack {
            // Each name that is registered is a string too, and its overloads are known.
            Lack::Function(name) if global.functions.contains_key(name) => false,
            Lack::Accessor(name) if global.getters.contains_key(name) => false,
            Lack::Member { module, name, .. }
                if self.host.modules[module].functions.contains_key(name) =>
            {
                false
            }
            Lack::Function(name) | Lack::Accessor(name) => api.possible_functions.contains(name),
            Lack::Variable(name) | Lack::Module(name) => api.possible_variables.contains(name),
            Lack::Member { name, .. } => {
                api.possible_functions.contains(name) && !self.is_fully_known(lack)
            }
            Lack::Import(_) => false,
        };
        is_possible || (api.settings.joins_scripts && self.is_declared_by_another_script(lack))
    }

    /// A host may join scripts in a way that the reader does not see, as with `format!`, or run one
    /// script in the scope that another has left. So what another script declares stays in doubt.
    pub(crate) fn certainly_lacks(&self, lack: Lack<'_>) -> bool {
        let may_be_left_in_scope = || match lack {
            Lack::Variable(name) => self
                .sema
                .is_declared_by_another_script(ScriptName::Variable(name.into()), self.file),
            _ => false,
        };
        self.profile.has_host
            && self.is_fully_known(lack)
            && !self.is_declared_by_another_script(lack)
            && !may_be_left_in_scope()
    }

    fn is_fully_known(&self, lack: Lack<'_>) -> bool {
        let subject = match lack {
            Lack::Function(_) | Lack::Accessor(_) => Subject::Functions,
            Lack::Variable(_) => Subject::Variables,
            Lack::Module(_) => Subject::ModuleNames,
            Lack::Member { module, .. } => return self.host.modules[module].is_fully_known,
            Lack::Import(_) => Subject::Imports,
        };
        self.host.is_fully_known(&subject)
    }

    fn is_declared_by_another_script(&self, lack: Lack<'_>) -> bool {
        let is_declared = |name| self.sema.is_declared_by_another_script(name, self.file);
        match lack {
            Lack::Function(name) => is_declared(ScriptName::Function(name.into())),
            // A function's name is a pointer to it.
            Lack::Variable(name) => {
                is_declared(ScriptName::Constant(name.into()))
                    || is_declared(ScriptName::Function(name.into()))
            }
            Lack::Module(name) => is_declared(ScriptName::Alias(name.into())),
            // A module that is made from a script may hold that very script's functions.
            Lack::Member { module, name, .. } => {
                !self.host.modules[module].is_fully_known
                    && (is_declared(ScriptName::Function(name.into()))
                        || is_declared(ScriptName::Variable(name.into()))
                        || is_declared(ScriptName::Constant(name.into()))
                        || self.facts.top_level.has_function(name))
            }
            Lack::Accessor(_) | Lack::Import(_) => false,
        }
    }

    /// `None` if the host is taken to provide what the diagnostic misses.
    pub(crate) fn unless_host_provides(
        &self,
        lack: Lack<'_>,
        need: impl Into<HostNeed>,
        mut diagnostic: Diagnostic,
    ) -> Option<Diagnostic> {
        if self.is_taken_as_provided(lack) {
            return None;
        }
        let is_certain = self.certainly_lacks(lack);
        // `fcheck init` must not define what is a fault.
        diagnostic.host_need = (self.profile.has_host && !is_certain).then(|| need.into());
        if is_certain && !matches!(lack, Lack::Member { .. }) {
            diagnostic.message += ", and the host does not provide it";
        }
        if !self.is_strict {
            diagnostic.severity = Severity::Warning;
            diagnostic.host_name = (!is_certain).then(|| lack.shown().to_owned());
        }
        Some(diagnostic)
    }
}
