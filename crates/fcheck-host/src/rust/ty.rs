//! Rust types, as far as the reader can tell them.

use std::rc::Rc;

use smol_str::SmolStr;

use super::index::ItemId;

/// A type with more parts is unknown, so that aliases cannot make one grow without end.
const MAX_PARTS: usize = 48;

/// What may be inside one `Dynamic`, before it counts as anything.
const MAX_ALTERNATIVES: usize = 6;

/// Types that only hold another. A method or a field is looked up in what they hold.
/// `Guard` stands for what any lock or cell gives.
const WRAPPERS: [&str; 14] = [
    "&mut", "Arc", "Box", "Cow", "Guard", "Lazy", "LazyCell", "LazyLock", "Locked", "Mutex", "Rc",
    "RefCell", "RwLock", "Shared",
];

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Type {
    #[default]
    Unknown,
    /// Of `return`, and of what `None` holds.
    Never,
    /// `1`: an `i32` unless something else decides.
    IntLiteral,
    FloatLiteral,
    /// With the types that it may hold. None of them means any.
    Dynamic(Rc<[Type]>),
    /// `value.into()`, with the type of `value`.
    Into(Rc<Type>),
    /// Tuples are named `()`, arrays `[]`, and functions `fn` with their result last.
    Named(Rc<Named>),
}

#[derive(Debug, PartialEq)]
pub(crate) struct Named {
    pub(crate) name: SmolStr,
    pub(crate) arguments: Vec<Type>,
    pub(crate) home: Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    /// The standard library or `rhai`.
    Builtin,
    Item(ItemId),
    /// Another crate. The name may be an alias of anything.
    External,
}

impl Type {
    pub(crate) fn named(name: impl Into<SmolStr>, arguments: Vec<Type>, home: Home) -> Type {
        let ty = Type::Named(Rc::new(Named { name: name.into(), arguments, home }));
        if ty.parts() > MAX_PARTS { Type::Unknown } else { ty }
    }

    pub(crate) fn builtin(name: &str) -> Type {
        Type::generic(name, Vec::new())
    }

    pub(crate) fn generic(name: &str, arguments: Vec<Type>) -> Type {
        Type::named(name, arguments, Home::Builtin)
    }

    pub(crate) fn unit() -> Type {
        Type::builtin("()")
    }

    pub(crate) fn any_dynamic() -> Type {
        Type::Dynamic(Rc::new([]))
    }

    /// Of `Dynamic::from(value)`.
    pub(crate) fn dynamic(value: &Type) -> Type {
        match value {
            Type::Dynamic(_) => value.clone(),
            Type::Unknown | Type::Into(_) => Type::any_dynamic(),
            _ => Type::Dynamic(Rc::new([value.clone()])),
        }
    }

    /// Of `value.into()`.
    pub(crate) fn converted(value: &Type) -> Type {
        Type::Into(Rc::new(if let Type::Into(_) = value { Type::Unknown } else { value.clone() }))
    }

    fn parts(&self) -> usize {
        1 + match self {
            Type::Dynamic(inner) => inner.iter().map(Type::parts).sum(),
            Type::Into(inner) => inner.parts(),
            Type::Named(named) => named.arguments.iter().map(Type::parts).sum(),
            _ => 0,
        }
    }

    pub(crate) fn as_named(&self) -> Option<&Named> {
        match self {
            Type::Named(named) => Some(named),
            _ => None,
        }
    }

    /// Its name if the standard library or `rhai` has it, and otherwise the empty string.
    pub(crate) fn builtin_name(&self) -> &str {
        self.as_named().filter(|it| it.home == Home::Builtin).map_or("", |named| &named.name)
    }

    pub(crate) fn is(&self, builtin: &str) -> bool {
        self.builtin_name() == builtin
    }

    pub(crate) fn argument(&self, position: usize) -> Type {
        self.as_named().and_then(|named| named.arguments.get(position)).cloned().unwrap_or_default()
    }

    pub(crate) fn is_string(&self) -> bool {
        matches!(self.peeled().builtin_name(), "String" | "str" | "ImmutableString")
    }

    pub(crate) fn is_number(&self) -> bool {
        is_number_name(self.builtin_name())
    }

    /// `Option`, or any crate's `Result`.
    pub(crate) fn is_fallible(&self) -> bool {
        self.as_named().is_some_and(|named| {
            matches!(named.name.as_str(), "Option" | "Result")
                && !matches!(named.home, Home::Item(_))
        })
    }

    /// What `?` or `unwrap` gives.
    pub(crate) fn unwrapped(&self) -> Type {
        match self.peeled() {
            _ if self.is("Guard") => self.clone(),
            // `Mapped` is what `map` gives on a receiver of unknown type.
            ty if ty.is_fallible() || ty.is("Mapped") => ty.argument(0),
            _ => Type::Unknown,
        }
    }

    pub(crate) fn without_reference(&self) -> &Type {
        match self.as_named() {
            Some(Named { name, arguments, .. }) if name == "&mut" => &arguments[0],
            _ => self,
        }
    }

    /// `Door` for `&mut Arc<Mutex<Door>>`.
    pub(crate) fn peeled(&self) -> &Type {
        match self.as_named() {
            Some(Named { name, arguments, home: Home::Builtin | Home::External })
                if WRAPPERS.contains(&name.as_str()) && !arguments.is_empty() =>
            {
                arguments[0].peeled()
            }
            _ => self,
        }
    }

    /// `Door` for `Result<Option<Arc<Door>>, Error>`.
    pub(crate) fn core(&self) -> &Type {
        let peeled = self.peeled();
        match peeled.as_named().and_then(|named| named.arguments.first()) {
            Some(inner) if peeled.is_fallible() => inner.core(),
            _ => peeled,
        }
    }

    /// Of an item of a list.
    pub(crate) fn element(&self) -> Type {
        match self.peeled().builtin_name() {
            "Vec" | "[]" => self.peeled().argument(0),
            _ => Type::Unknown,
        }
    }

    /// Does it hold a `Dynamic` whose contents a function's body could tell?
    pub(crate) fn is_vague(&self) -> bool {
        matches!(self.core(), Type::Dynamic(inner) if inner.is_empty())
    }

    /// Later uses decide the type of `let mut count = 0;`, and the reader does not follow those.
    pub(crate) fn settled(&self) -> Type {
        match self {
            Type::IntLiteral | Type::FloatLiteral | Type::Into(_) | Type::Never => Type::Unknown,
            Type::Named(named) if !named.arguments.is_empty() => named.map(Type::settled),
            _ => self.clone(),
        }
    }

    /// The type of a variable that may be changed later: a `Dynamic` may then hold anything.
    pub(crate) fn mutable(&self) -> Type {
        match self {
            Type::Dynamic(_) => Type::any_dynamic(),
            Type::Named(named) if !named.arguments.is_empty() => named.map(Type::mutable),
            _ => self.settled(),
        }
    }

    /// Of two branches. Rust gives them one type, so what is known of either holds for both. But a
    /// `Dynamic` may hold what either puts in it.
    pub(crate) fn join(&self, other: &Type) -> Type {
        match (self, other) {
            (Type::Never, ty) | (ty, Type::Never) => ty.clone(),
            (Type::Dynamic(left), Type::Dynamic(right)) => {
                let new = right.iter().filter(|ty| !left.contains(ty));
                let all: Rc<[Type]> = left.iter().chain(new).cloned().collect();
                let is_any = left.is_empty() || right.is_empty() || all.len() > MAX_ALTERNATIVES;
                if is_any { Type::any_dynamic() } else { Type::Dynamic(all) }
            }
            (dynamic @ Type::Dynamic(_), ty) | (ty, dynamic @ Type::Dynamic(_)) => {
                dynamic.join(&ty.as_dynamic())
            }
            (Type::Named(left), Type::Named(right)) if left.name == right.name => {
                let pairs = left.arguments.iter().zip(&right.arguments);
                Type::named(left.name.clone(), pairs.map(|(a, b)| a.join(b)).collect(), left.home)
            }
            (Type::Named(_), Type::Named(_)) if self.is_string() && other.is_string() => {
                self.clone()
            }
            (Type::Named(_), Type::Named(_)) => Type::Unknown,
            (named @ Type::Named(_), _) | (_, named @ Type::Named(_)) => named.mutable(),
            _ if self == other => self.clone(),
            (Type::Into(_), Type::Into(_)) => {
                Type::converted(&self.as_dynamic().join(&other.as_dynamic()))
            }
            _ => Type::Unknown,
        }
    }

    /// A type that is written down, with what is known of the `Dynamic` in the value that has it.
    pub(crate) fn refined_by(&self, value: &Type) -> Type {
        match self {
            Type::Unknown => value.settled(),
            Type::Dynamic(_) => value.as_dynamic(),
            Type::Named(named) if self.is_fallible() && value.is_fallible() => {
                let mut arguments = named.arguments.clone();
                if let Some(first) = arguments.first_mut() {
                    *first = first.refined_by(&value.argument(0));
                }
                Type::named(named.name.clone(), arguments, named.home)
            }
            _ => self.clone(),
        }
    }

    /// Of a value that is known to be a `Dynamic`.
    fn as_dynamic(&self) -> Type {
        let Type::Into(source) = self else {
            return if let Type::Dynamic(_) = self { self.clone() } else { Type::any_dynamic() };
        };
        match source.builtin_name() {
            // Unlike `Dynamic::from(list)`, `list.into()` makes an array of any list.
            "Vec" | "[]" => Type::dynamic(&Type::generic("Vec", vec![Type::any_dynamic()])),
            "()" | "bool" | "char" | "INT" | "i64" | "FLOAT" | "f64" | "Map" | "FnPtr" => {
                Type::dynamic(source)
            }
            _ if source.is_string() => Type::dynamic(&Type::builtin("String")),
            _ => match **source {
                Type::IntLiteral => Type::dynamic(&Type::builtin("INT")),
                Type::FloatLiteral => Type::dynamic(&Type::builtin("FLOAT")),
                Type::Dynamic(_) => Type::clone(source),
                _ => Type::any_dynamic(),
            },
        }
    }
}

impl Named {
    fn map(&self, change: fn(&Type) -> Type) -> Type {
        Type::named(self.name.clone(), self.arguments.iter().map(change).collect(), self.home)
    }
}

pub(crate) fn is_number_name(name: &str) -> bool {
    matches!(name, "INT" | "FLOAT" | "f32" | "f64")
        || matches!(name.strip_prefix(['i', 'u']), Some("8" | "16" | "32" | "64" | "128" | "size"))
}
