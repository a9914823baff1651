//! What the reader finds.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use smol_str::SmolStr;
use text_size::TextRange;

use crate::{Item, ModuleName};

/// A host, as read from its Rust source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    pub api: Api,
    /// One for each of the API's items, in their order.
    pub origins: Vec<Origin>,
    /// Why each of the API's open subjects is open: the first gap of each.
    pub gaps: Vec<Gap>,
    /// The text of each file that a location lies in.
    pub texts: BTreeMap<Arc<Path>, Arc<str>>,
}

/// All that can change a script's verdict. It holds no place and no doc comment, so it stays equal
/// when code moves or when a function's body changes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Api {
    /// Sorted. Their ranges and docs are empty: see [`Reading::origins`].
    pub items: Vec<Item>,
    /// The variables that are only in a `Scope`, which a function that a script calls cannot see.
    pub scope_variables: BTreeSet<SmolStr>,
    /// The types that `for` accepts. A `?` among them may be any.
    pub iterables: BTreeSet<SmolStr>,
    /// The subjects of which the host may have more than was found.
    pub open: BTreeSet<Subject>,
    /// Names that the host may provide, though no registration was seen. They are the strings of a
    /// host that computes names, and what tests and scripts in strings declare.
    pub possible_functions: BTreeSet<SmolStr>,
    pub possible_variables: BTreeSet<SmolStr>,
    pub settings: Settings,
}

impl Api {
    pub fn may_iterate(&self, ty: &str) -> bool {
        self.iterables.contains(ty) || self.iterables.contains(super::spelling::UNKNOWN)
    }
}

/// Something that is either fully known or not.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// Those without a path, and methods, properties and operators.
    Functions,
    Variables,
    /// Which static modules there are.
    ModuleNames,
    /// The members of one module.
    Module(Vec<ModuleName>),
    /// What an `import` finds.
    Imports,
    /// Which functions of a script the host calls, and with what.
    Calls,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// The features of the `rhai` crate.
    pub features: BTreeSet<SmolStr>,
    /// The names of the [built-in packages](crate::PACKAGES) that it has.
    pub packages: BTreeSet<SmolStr>,
    /// With their precedences.
    pub custom_operators: BTreeMap<SmolStr, u8>,
    /// The segments of each form.
    pub custom_syntax: BTreeSet<Vec<SmolStr>>,
    /// The keywords of the syntax that the host parses with a function of its own.
    pub raw_syntax: BTreeSet<SmolStr>,
    /// The base folders of file resolvers as they are written, so mostly relative to where the host
    /// runs.
    pub resolver_folders: BTreeSet<SmolStr>,
    /// For the top level and for functions: the greatest of each that is set. Zero means no limit.
    pub max_expr_depths: Option<[u32; 2]>,
    pub hooks: BTreeSet<Hook>,
    /// `None` if the host calls no function of a script.
    pub calls: Option<CallStyle>,
    /// The host makes a script's literal constants visible in its functions.
    pub inlines_constants: bool,
    /// The host joins scripts, or registers one as a module.
    pub joins_scripts: bool,
    /// The strings near an `on_parse_token`, which may make names of reserved words.
    pub freed_words: BTreeSet<SmolStr>,
}

/// A function of a script that the host calls.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hook {
    pub name: SmolStr,
    /// The type of each argument, or `None` if their number is not known.
    pub arguments: Option<Vec<String>>,
}

/// From the style under which a function sees least to the one under which it sees most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CallStyle {
    /// `eval_ast(false)`: the top level does not run.
    WithoutTopLevel,
    /// Plain `call_fn`: the top level runs, but its variables are gone before the call.
    FreshScope,
    /// The function sees the top level's variables.
    KeptScope,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub path: Arc<Path>,
    pub range: TextRange,
    /// From 1.
    pub line: u32,
}

/// Where an item is registered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// `None` for an item of a built-in package.
    pub location: Option<Location>,
    /// The Rust doc comment, as Markdown. It may be empty.
    pub doc: String,
}

/// A place where the reader lost track.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gap {
    pub subject: Subject,
    pub reason: Reason,
    /// `None` if no line is to blame.
    pub location: Option<Location>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    NoEngine,
    Unreadable,
    ComputedName,
    UnknownModule,
    Package,
    Script,
    HandedOver,
    Callback,
    CustomResolver,
    MissingFolder,
    WorkingFolder,
    NotFollowed,
    TooComplex,
}

impl Reason {
    /// A clause without a capital or a full stop.
    pub fn describe(self) -> &'static str {
        match self {
            Reason::NoEngine => "no `Engine` is created in the Rust source",
            Reason::Unreadable => "the Rust code cannot be parsed",
            Reason::ComputedName => "a name is computed when the host runs",
            Reason::UnknownModule => "a module comes from code that fcheck could not follow",
            Reason::Package => "a package comes from another crate",
            Reason::Script => "a module is made from a script",
            Reason::HandedOver => "another crate gets the engine, a module or a scope",
            Reason::Callback => "a callback may provide any name",
            Reason::CustomResolver => "imports are resolved when the host runs",
            Reason::MissingFolder => "the folder of imports is not in the project",
            Reason::WorkingFolder => "paths count from the folder in which the host runs",
            Reason::NotFollowed => "fcheck could not follow the code",
            Reason::TooComplex => "the code is past fcheck's limits",
        }
    }
}

impl Api {
    /// Does the host have nothing of this kind but what was found?
    pub fn is_fully_known(&self, subject: &Subject) -> bool {
        !self.open.contains(subject)
    }
}
