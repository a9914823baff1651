//! What differs in meaning between the languages: one file for each. The rest of this crate asks
//! these rules, and never which language it is checking.

mod catalyst;
mod funchill;
mod rhai;

use fcheck_syntax::Language;

use crate::ty::{IntType, Ty};

/// The type whose body this is.
pub(crate) const SELF: &str = "Self";

pub struct LanguageProfile {
    // Names.
    /// What the top level declares is visible in the whole file, in functions too. Otherwise it is
    /// a script, whose variables a host and the modules that it imports can see.
    pub hoists_top_level: bool,
    /// A block may declare one name twice. Otherwise that compiles too, but draws a warning.
    pub allows_redeclaration: bool,
    /// A variable hides no function, so `i32 size = size()` can be followed by `size()`.
    pub separates_namespaces: bool,
    /// The function that gives the default integer without saying so.
    pub entry_point: Option<&'static str>,
    pub prelude: fn(&str) -> Option<Predeclared>,
    /// Could a prelude that is only partly known have this name?
    pub may_be_predeclared: fn(&str) -> bool,
    /// An application adds names that fcheck cannot see, unless `--strict` says otherwise.
    pub has_host: bool,
    /// A text without any of these words has no import, and need not be parsed to find that out.
    pub import_keywords: &'static [&'static str],

    // Types.
    pub typing: Typing,
    /// The type of an integer literal that nothing else decides. Without one, integers of unlike
    /// types may be mixed.
    pub default_integer: Option<IntType>,
    /// A block completes as its last statement, and not as unit.
    pub blocks_have_values: bool,
    pub constant_loop_variables: bool,

    // Lints.
    pub discarded: Discarded,
    /// `trailing-semicolon` is for any block, and not only for one whose value is used.
    pub lints_all_trailing_semicolons: bool,

    // Words for messages.
    pub unit: &'static str,
    pub export_keyword: &'static str,
    pub variable_keyword: &'static str,
    /// What turns `count = 1` into a declaration.
    pub declaration_start: &'static str,
    /// The built-in types that a misspelt one is compared with, separated by spaces.
    pub common_types: &'static str,
    pub habits: &'static [Habit],
}

/// Names from other languages, which mean nothing in this one.
pub struct Habit {
    /// Separated by spaces.
    names: &'static str,
    /// What takes their place, if anything simply does.
    pub replacement: Option<&'static str>,
    pub help: &'static str,
}

impl Habit {
    const LOWER_CASE: &str = "write `true` and `false` in lower case";
    const TRUE: Habit = Habit::replace("True", "true", Habit::LOWER_CASE);
    const FALSE: Habit = Habit::replace("False", "false", Habit::LOWER_CASE);

    const fn replace(names: &'static str, with: &'static str, help: &'static str) -> Habit {
        Habit { names, replacement: Some(with), help }
    }

    const fn explain(names: &'static str, help: &'static str) -> Habit {
        Habit { names, replacement: None, help }
    }

    pub fn covers(&self, name: &str) -> bool {
        self.names.split(' ').any(|known| known == name)
    }
}

pub struct Predeclared {
    pub ty: Ty,
    /// The top level may not declare the name again.
    pub is_reserved: bool,
}

/// Which of the two checkers a language has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Typing {
    /// A variable's type follows its assignments.
    Values,
    /// A variable keeps the type that it is declared with, and a field's name is a free name.
    Declarations,
}

/// Which statements `discarded-value` is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Discarded {
    WithoutEffect,
    WithKnownValue,
}

impl LanguageProfile {
    pub fn is_dynamic(&self) -> bool {
        self.typing == Typing::Values
    }

    /// Is it a name that no declaration may have, although it is no keyword?
    pub fn is_reserved(&self, name: &str) -> bool {
        (self.prelude)(name).is_some_and(|it| it.is_reserved)
            || (!self.is_dynamic() && name == SELF)
    }

    pub fn of(language: Language) -> &'static LanguageProfile {
        match language {
            Language::Rhai => &rhai::PROFILE,
            Language::FunChill => &funchill::PROFILE,
            Language::Catalyst => &catalyst::PROFILE,
        }
    }
}
