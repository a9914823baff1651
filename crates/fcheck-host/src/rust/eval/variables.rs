//! The variables of a `Scope`, and those that `on_var` gives.

use smol_str::SmolStr;

use super::engine::{lent, may_be};
use super::value::{Content, Value};
use super::{Call, Code, Interpreter};
use crate::rust::facts::{Fact, Member, MemberKind, ModuleId, Setting, Storage};
use crate::rust::index::Place;
use crate::rust::reading::Reason;
use crate::rust::syntax::tree::{Operator, Pattern};
use crate::rust::ty::Type;
use crate::rust::vocabulary::Stake;

impl Interpreter<'_> {
    pub(super) fn scope_method(&mut self, scope: &Value, call: &Call<'_>) -> Option<Value> {
        let is_certain = scope.ty.peeled().is("Scope");
        let storage = match (call.name, call.args.len()) {
            _ if !may_be(scope, "Scope") => return None,
            ("push_constant" | "push_constant_dynamic", 2) => Storage::ScopeConstant,
            ("push_dynamic" | "set_or_push", 2) => Storage::ScopeVariable,
            ("push" | "set_value", 2) if is_certain => Storage::ScopeVariable,
            // Other types have these too. A literal name can do no harm, and a computed one counts
            // only near other uses of Rhai.
            ("push" | "set_value", 2) => {
                let is_literal = matches!(call.arg(0).content, Content::Text(_));
                let is_likely =
                    scope.ty.peeled().as_named().is_none_or(|named| named.name == "Scope")
                        && self.index.is_near_rhai(call.place.source);
                if is_literal || is_likely { Storage::ScopeVariable } else { return None }
            }
            ("extend", 1) if is_certain => {
                self.push_all(&call.arg(0), call);
                return Some(Value::unit());
            }
            _ => return None,
        };
        self.define_variable(&[ModuleId::Engine], &call.arg(0), &call.arg(1), storage, call.place);
        Some(if is_certain { lent(scope, "Scope") } else { scope.clone() })
    }

    /// Each item of the list is a tuple that starts with a name.
    pub(super) fn push_all(&mut self, list: &Value, call: &Call<'_>) {
        for entry in self.items(list) {
            let name = self.field(&entry, &"0".into());
            self.define_variable(
                &[ModuleId::Engine],
                &name,
                &Value::default(),
                Storage::ScopeVariable,
                call.place,
            );
        }
    }

    pub(super) fn define_variable(
        &mut self,
        modules: &[ModuleId],
        name: &Value,
        value: &Value,
        storage: Storage,
        place: Place,
    ) {
        if matches!(name.content, Content::ScriptConstant) {
            return self.note(Fact::Setting(Setting::InlinesConstants));
        }
        let names = self.names(name);
        for module in modules {
            if names.is_open {
                let reason = Reason::ComputedName;
                self.note(Fact::Gap {
                    module: module.clone(),
                    stake: Stake::Variables,
                    reason,
                    place,
                });
            }
            for name in &names.known {
                let kind = MemberKind::Variable { ty: value.ty.clone(), storage };
                let member = Member { name: name.clone(), kind, place, doc: SmolStr::default() };
                self.note(Fact::Member { module: module.clone(), member });
            }
        }
    }

    /// Calls the callback with a name that stands for any. A branch that tests it against a literal
    /// defines that variable and gives nothing. Any value that is left is given for other names
    /// too.
    pub(super) fn on_var(&mut self, call: &Call<'_>) {
        let asked = Value::builtin("str", Content::AskedName);
        let result = self.call_value(&call.arg(0), &[asked]);
        if !matches!(result.content, Content::Nothing) {
            self.depend_on(&call.arg(0));
            self.gap(Stake::Variables, Reason::Callback, call.place);
        }
    }

    /// Runs a branch. Under `if name == "App"`, the branch's value is that of the variable `App`.
    pub(super) fn under_condition(
        &mut self,
        code: &Code,
        condition: &Value,
        run: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let Content::IsAskedName(names) = &condition.content else { return run(self) };
        let earlier = self.returns.len();
        let last = run(self);
        let returned = self.returns.drain(earlier..);
        let given = Value::one_of(returned.chain([last.clone()]));
        let ty = match given.ty.core() {
            dynamic @ Type::Dynamic(_) => dynamic.clone(),
            converted => Type::any_dynamic().refined_by(converted),
        };
        let place = self.index.place_of_name(code.scope.item);
        for name in names.iter() {
            let name = Value::text(name.clone());
            self.define_variable(
                &[ModuleId::Engine],
                &name,
                &Value::of_type(ty.clone()),
                Storage::Resolved,
                place,
            );
        }
        Value::new(last.ty, Content::Nothing)
    }

    // match name { "a" | "b" => .. }
    pub(super) fn test_of_pattern(value: &Value, pattern: &Pattern) -> Option<Value> {
        let literal = |pattern: &Pattern| match pattern {
            Pattern::String(text) => Some(text.clone()),
            _ => None,
        };
        let names = match (&value.content, pattern) {
            (Content::AskedName, Pattern::Or(cases)) => {
                cases.iter().map(literal).collect::<Option<_>>()?
            }
            (Content::AskedName, _) => [literal(pattern)?].into(),
            _ => return None,
        };
        Some(Value::builtin("bool", Content::IsAskedName(names)))
    }

    // name == "a" || name == "b"
    pub(super) fn test_of_name(
        &mut self,
        left: &Value,
        operator: Operator,
        right: &Value,
    ) -> Option<Content> {
        let other = match (&left.content, operator, &right.content) {
            (Content::IsAskedName(left), Operator::Or, Content::IsAskedName(right)) => {
                return Some(Content::IsAskedName(left.iter().chain(&**right).cloned().collect()));
            }
            (Content::AskedName, Operator::Equals, _) => right,
            (_, Operator::Equals, Content::AskedName) => left,
            _ => return None,
        };
        let names = self.names(other);
        (!names.is_open).then(|| Content::IsAskedName(names.known.into()))
    }
}
