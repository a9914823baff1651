//! The names that Rhai's engine treats specially. They are matched from text only here.

/// The variable that holds a function's receiver.
pub const THIS: &str = "this";

/// The start of a path to a constant of the top level: `global::LIMIT`.
pub const GLOBAL: &str = "global";

/// A function that does more than its signature says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpecialFunction {
    /// `pointer.call(1)`, or `value.call(pointer)`, which binds `this`.
    Call,
    /// `a in b` calls `contains(b, a)`.
    Contains,
    Curry,
    Debug,
    /// `eval("let a = 1")` can read, write and declare any variable.
    Eval,
    /// `exit()` ends the script, wherever it is called.
    Exit,
    /// `Fn("name")` makes a pointer to a function.
    Fn,
    IsDefFn,
    IsDefVar,
    IsShared,
    Print,
    /// `take(a)` leaves `()` in `a`.
    Take,
    ToDebug,
    ToString,
    TypeOf,
}

macro_rules! names {
    ($($function:ident $name:literal,)*) => {
        impl SpecialFunction {
            pub fn named(name: &str) -> Option<SpecialFunction> {
                match name {
                    $($name => Some(SpecialFunction::$function),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(SpecialFunction::$function => $name,)*
                }
            }
        }
    };
}

names! {
    Call "call",
    Contains "contains",
    Curry "curry",
    Debug "debug",
    Eval "eval",
    Exit "exit",
    Fn "Fn",
    IsDefFn "is_def_fn",
    IsDefVar "is_def_var",
    IsShared "is_shared",
    Print "print",
    Take "take",
    ToDebug "to_debug",
    ToString "to_string",
    TypeOf "type_of",
}

impl SpecialFunction {
    pub fn is_named(self, name: &str) -> bool {
        self.name() == name
    }

    /// `call` and `curry`, which the engine builds in and the library does not list.
    pub fn takes_pointer(self) -> bool {
        matches!(self, SpecialFunction::Call | SpecialFunction::Curry)
    }

    /// Does it test whether a name is defined?
    pub fn is_guard(self) -> bool {
        matches!(self, SpecialFunction::IsDefFn | SpecialFunction::IsDefVar)
    }

    /// The engine relies on the result for every type, so no host changes it.
    pub(crate) fn has_fixed_result(self) -> bool {
        use SpecialFunction::*;
        matches!(self, Print | Debug | ToString | ToDebug | TypeOf | Fn | IsShared)
            || self.is_guard()
    }

    /// The grammar refuses `value.print()` and the like.
    pub(crate) fn can_be_method(self) -> bool {
        use SpecialFunction::*;
        !matches!(self, Print | Debug | Eval | Fn) && !self.is_guard()
    }
}
