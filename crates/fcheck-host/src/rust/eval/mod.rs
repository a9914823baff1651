//! An abstract interpreter for the Rust code that sets up an engine.
//!
//! It takes every branch, runs a loop once unless it knows the list, and notes a [`Fact`] at each
//! call of Rhai's API. What it cannot follow is an unknown value, and a name that is unknown is a
//! gap.

mod calls;
mod constructors;
mod engine;
mod escapes;
mod expressions;
mod functions;
mod lists;
mod macros;
mod modules;
mod patterns;
mod plugins;
mod scripts;
mod signatures;
mod standard;
mod texts;
mod value;
mod variables;

use std::rc::Rc;
use std::sync::Arc;

use la_arena::{Arena, Idx};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use text_size::{TextRange, TextSize};

use super::facts::{Fact, ModuleId};
use super::index::{Index, ItemId, Place, SourceId, TypeScope};
use super::reading::Reason;
use super::syntax::hash_of;
use super::syntax::outline::ItemKind;
use super::syntax::tree::{Body, ExprId, TypeRef};
use super::ty::Type;
use super::vocabulary::Stake;
use value::{Content, Value};

/// For one reading. An expression is a step, and so are four bytes of code that is parsed.
const MAX_STEPS: usize = 6_000_000;

/// For one item and all that it calls, so that one endless macro leaves steps for the rest.
const MAX_STEPS_FOR_ITEM: usize = 1_000_000;

/// How deep calls and macros may nest.
const MAX_DEPTH: usize = 48;

type BindingId = Idx<Binding>;
type CallableId = Idx<Callable>;
type DeferredId = Idx<Deferred>;

/// What lasts from one item's run to the next.
pub(crate) struct Session {
    /// The items that mean something only together with their callers, such as
    /// `fn put(scope: &mut Scope, name: &str)`. A call of one is always followed.
    pub(crate) helpers: FxHashSet<ItemId>,
    helper_names: FxHashSet<u32>,
    /// The helpers that some call was followed into.
    pub(crate) followed: FxHashSet<ItemId>,
    /// The calls that have been run, by the offset of their names.
    pub(crate) reached: FxHashSet<(SourceId, TextSize)>,
    /// The result types that were taken from bodies.
    results: FxHashMap<ItemId, Type>,
    identities: u32,
    steps: usize,
}

impl Session {
    pub(crate) fn new() -> Session {
        Session {
            helpers: FxHashSet::default(),
            helper_names: FxHashSet::default(),
            followed: FxHashSet::default(),
            reached: FxHashSet::default(),
            results: FxHashMap::default(),
            identities: 0,
            steps: MAX_STEPS,
        }
    }

    /// Returns whether it is new.
    pub(crate) fn add_helper(&mut self, index: &Index, item: ItemId) -> bool {
        self.helper_names.insert(hash_of(&index.item(item).name));
        self.helpers.insert(item)
    }
}

/// What running one item with unknown arguments gave.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) facts: Vec<Fact>,
    /// Some fact depends on the arguments.
    pub(crate) needs_callers: bool,
    /// The helpers that it calls and that were not run for those calls.
    pub(crate) not_followed: FxHashSet<ItemId>,
}

pub(crate) fn run(index: &Index, session: &mut Session, item: ItemId) -> Outcome {
    let allowance = session.steps.min(MAX_STEPS_FOR_ITEM);
    let mut interpreter = Interpreter {
        index,
        session,
        outcome: Outcome::default(),
        steps: allowance,
        mode: Mode::Effects,
        bindings: Arena::new(),
        innermost: None,
        callables: Arena::new(),
        uncalled: Vec::new(),
        deferred: Arena::new(),
        returns: Vec::new(),
        active: Vec::new(),
        depth: 0,
    };
    interpreter.run_item(item);
    let Interpreter { steps, mut outcome, .. } = interpreter;
    session.steps -= allowance - steps;
    if steps == 0 {
        let place = index.place_of_name(item);
        let reason = Reason::TooComplex;
        outcome.facts.push(Fact::Gap {
            module: ModuleId::Engine,
            stake: Stake::Everything,
            reason,
            place,
        });
    }
    outcome
}

struct Interpreter<'a> {
    index: &'a Index,
    session: &'a mut Session,
    outcome: Outcome,
    steps: usize,
    mode: Mode,
    bindings: Arena<Binding>,
    /// The last variable that came into scope. Each leads to the one before it.
    innermost: Option<BindingId>,
    callables: Arena<Callable>,
    /// The closures that use Rhai's API and that nothing has called yet.
    uncalled: Vec<CallableId>,
    deferred: Arena<Deferred>,
    /// The values that the current function or closure returns early.
    returns: Vec<Value>,
    /// The functions that are being run.
    active: Vec<ItemId>,
    depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Effects,
    /// The code is run only to find the type of its result, and no fact is noted.
    Typing,
}

struct Binding {
    name: SmolStr,
    value: Value,
    is_mutable: bool,
    previous: Option<BindingId>,
}

/// A body, with what its names and places are relative to.
#[derive(Clone)]
struct Code {
    body: Arc<Body>,
    scope: Rc<TypeScope>,
    /// The macro call that it is the expansion of.
    expansion: Option<Place>,
}

#[derive(Clone)]
enum Callable {
    Closure {
        code: Code,
        expr: ExprId,
        innermost: Option<BindingId>,
    },
    Function(Callee),
    /// As in `found.map(Dynamic::from)`.
    DynamicFrom,
}

#[derive(Clone)]
struct Callee {
    item: ItemId,
    /// The arguments of its turbofish.
    generics: Vec<Type>,
}

#[derive(Clone)]
struct Deferred {
    callee: Callee,
    args: Vec<Value>,
    result: Option<Value>,
}

/// A call whose arguments have been evaluated.
struct Call<'c> {
    code: &'c Code,
    name: &'c str,
    generics: Vec<Type>,
    args: Vec<Value>,
    place: Place,
}

impl Call<'_> {
    fn arg(&self, position: usize) -> Value {
        self.args.get(position).cloned().unwrap_or_default()
    }

    fn generic(&self, position: usize) -> Type {
        self.generics.get(position).cloned().unwrap_or_default()
    }
}

impl Interpreter<'_> {
    fn run_item(&mut self, item: ItemId) {
        match self.index.item(item).kind {
            ItemKind::Function | ItemKind::Constant => {
                let args = self.unknown_arguments(item);
                self.run_function(&Callee { item, generics: Vec::new() }, &args);
                let is_generic = self.index.header(item).is_some_and(|it| !it.generics.is_empty());
                let has_members =
                    self.outcome.facts.iter().any(|it| matches!(it, Fact::Member { .. }));
                self.outcome.needs_callers |= is_generic && has_members;
            }
            ItemKind::Struct => self.derive_custom_type(item),
            ItemKind::MacroCall => self.run_macro_item(item),
            _ => {}
        }
        self.run_uncalled(0);
    }

    fn unknown_arguments(&self, item: ItemId) -> Vec<Value> {
        let count = self.index.header(item).map_or(0, |header| header.params.len());
        vec![Value { ty: Type::Unknown, content: Content::Argument }; count]
    }

    /// Returns whether there were that many steps left.
    fn spend(&mut self, steps: usize) -> bool {
        self.steps = self.steps.saturating_sub(steps);
        self.steps > 0
    }

    /// Counts the same whether or not the code was parsed before, so results never depend on
    /// history.
    fn spend_on_parsing(&mut self, code: TextRange) -> bool {
        self.spend(8 + usize::from(code.len()) / 4)
    }

    /// Runs the inside of a call or of a macro, unless those nest too deep.
    fn nested(&mut self, place: Place, run: impl FnOnce(&mut Self) -> Value) -> Value {
        if self.depth == MAX_DEPTH {
            self.gap(Stake::Everything, Reason::TooComplex, place);
            return self.lost_control();
        }
        self.depth += 1;
        let value = run(self);
        self.depth -= 1;
        value
    }

    /// The value of code that was not followed. It may also have returned anything.
    fn lost_control(&mut self) -> Value {
        self.returns.push(Value::default());
        Value::default()
    }

    fn note(&mut self, fact: Fact) {
        if self.mode == Mode::Effects && self.spend(16) {
            self.outcome.facts.push(fact);
        }
    }

    fn gap(&mut self, stake: Stake, reason: Reason, place: Place) {
        self.note(Fact::Gap { module: ModuleId::Engine, stake, reason, place });
    }

    /// A fact was made from this value, which the callers may know better.
    fn depend_on(&mut self, value: &Value) {
        self.outcome.needs_callers |= self.mode == Mode::Effects && value.is_argument();
    }

    fn new_identity(&mut self) -> u32 {
        self.session.identities += 1;
        self.session.identities
    }

    fn ty(&self, code: &Code, written: &TypeRef) -> Type {
        self.index.ty(&code.scope, written)
    }

    fn place(&self, code: &Code, range: TextRange) -> Place {
        code.expansion.unwrap_or_else(|| self.index.place(code.scope.item.source, range))
    }

    fn mark_reached(&mut self, code: &Code, name: TextRange) {
        if self.mode == Mode::Effects && code.expansion.is_none() {
            self.session.reached.insert((code.scope.item.source, name.start()));
        }
    }

    /// Might this part of the code use Rhai's API, by itself or through a helper?
    fn has_effects(&self, code: &Code, range: TextRange) -> bool {
        let words = &self.index.file(code.scope.item).outline.words;
        let is_helper = |name| self.session.helper_names.contains(&name);
        self.mode == Mode::Effects
            && (code.expansion.is_some()
                || !words.api_in(range).is_empty()
                || words.mentions_in(range).iter().any(|mention| is_helper(mention.name)))
    }
}
