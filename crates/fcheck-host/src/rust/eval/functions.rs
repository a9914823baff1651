//! Runs functions and closures, if they are worth following.

use std::rc::Rc;

use super::value::{Content, Value};
use super::{BindingId, Callable, CallableId, Callee, Code, Deferred, Interpreter, Mode};
use crate::rust::index::Place;
use crate::rust::syntax::tree::Expr;
use crate::rust::syntax::with_stack;
use crate::rust::ty::Type;

/// The types that are followed into the functions that take or return them.
const FOLLOWED_TYPES: [&str; 5] = ["Module", "FuncRegistration", "Scope", "CallFnOptions", "AST"];

impl Interpreter<'_> {
    /// Follows the call now, later or never. A function that only registers literal names need not
    /// be followed, since it is read by itself.
    pub(super) fn call_function(&mut self, callee: Callee, args: Vec<Value>) -> Value {
        let item = callee.item;
        let scope = self.index.scope_of(item, &callee.generics);
        let written = self.index.header(item).and_then(|header| header.ty.as_ref());
        let ty = written.map_or(Type::Unknown, |ty| self.index.ty(&scope, ty));
        if self.mode == Mode::Typing {
            return Value::of_type(self.result_of_function(&callee, &ty));
        }
        let is_followed = |ty: &Type| FOLLOWED_TYPES.contains(&ty.core().builtin_name());
        let needs_caller = |arg: &Value| {
            matches!(arg.content, Content::AskedName | Content::Scope(_))
                || arg.ty.core().is("Module")
        };
        let is_helper = self.session.helpers.contains(&item);
        let tells_more = !callee.generics.is_empty() || args.iter().any(Value::has_content);
        if (is_helper && tells_more) || is_followed(&ty) || args.iter().any(needs_caller) {
            return self.run_function(&callee, &args);
        }
        if is_helper {
            self.outcome.not_followed.insert(item);
        }
        let id = self.deferred.alloc(Deferred { callee, args, result: None });
        Value::new(ty, Content::Deferred(id))
    }

    /// Follows the calls that a value comes from.
    pub(super) fn forced(&mut self, value: &Value) -> Value {
        match &value.content {
            Content::Deferred(id) => {
                let Deferred { callee, args, result } = self.deferred[*id].clone();
                let result = result.unwrap_or_else(|| {
                    let result = self.run_function(&callee, &args);
                    self.active.push(callee.item);
                    let result = with_stack(|| self.forced(&result));
                    self.active.pop();
                    result
                });
                self.deferred[*id].result = Some(result.clone());
                result.with_type(value.ty.clone())
            }
            Content::OneOf(parts) => {
                let parts: Vec<Value> = parts.iter().map(|part| self.forced(part)).collect();
                Value::one_of(parts).with_type(value.ty.clone())
            }
            _ => value.clone(),
        }
    }

    /// Runs a function's body, or a constant's.
    pub(super) fn run_function(&mut self, callee: &Callee, args: &[Value]) -> Value {
        let item = callee.item;
        let index = self.index;
        let place = index.place_of_name(item);
        let scope = Rc::new(index.scope_of(item, &callee.generics));
        let written = index.header(item).and_then(|header| header.ty.as_ref());
        let ty = written.map_or(Type::Unknown, |ty| index.ty(&scope, ty));
        let can_run = index.item(item).body.is_some_and(|range| self.spend_on_parsing(range));
        let body = if can_run { index.file(item).body(item.local) } else { None };
        // Once round is enough for a function that calls itself.
        let is_recursive = self.active.iter().filter(|&&active| active == item).count() > 1;
        let (Some(header), Some(body), false) = (index.header(item), body, is_recursive) else {
            self.lose_track(item, args, place);
            return Value::of_type(ty);
        };
        if self.mode == Mode::Effects && !self.active.is_empty() {
            self.session.followed.insert(item);
        }
        let code = Code { body: body.clone(), scope, expansion: None };
        self.active.push(item);
        let earlier_callables = self.callables.len();
        let result = self.in_frame(None, place, |this| {
            for (position, param) in header.params.iter().enumerate() {
                this.bind(&code, param, &args.get(position).cloned().unwrap_or_default());
            }
            this.eval(&code, body.root)
        });
        if !result.may_hold_function() {
            self.run_uncalled(earlier_callables);
        }
        self.active.pop();
        result.with_type(ty.refined_by(&result.ty))
    }

    /// Runs the closures from the `first` on that nothing was seen to call. Whoever does call them,
    /// their effects are the host's.
    pub(super) fn run_uncalled(&mut self, first: usize) {
        let is_new = |id: &mut CallableId| id.into_raw().into_u32() as usize >= first;
        while let Some(closure) = self.uncalled.pop_if(is_new) {
            self.call_callable(closure, &[]);
        }
    }

    pub(super) fn call_value(&mut self, function: &Value, args: &[Value]) -> Value {
        let mut results = Vec::new();
        for function in self.forced(function).alternatives() {
            results.push(match function.content {
                Content::Callable(id) => self.call_callable(id, args),
                _ => {
                    self.depend_on_callback(function, args);
                    Value::derived(Type::Unknown, [function])
                }
            });
        }
        Value::one_of(results)
    }

    pub(super) fn call_callable(&mut self, id: CallableId, args: &[Value]) -> Value {
        if self.mode == Mode::Effects
            && let Ok(position) = self.uncalled.binary_search(&id)
        {
            self.uncalled.remove(position);
        }
        let (code, expr, innermost) = match self.callables[id].clone() {
            Callable::Function(callee) => return self.call_function(callee, args.to_vec()),
            Callable::DynamicFrom => {
                let value = args.first().cloned().unwrap_or_default();
                return value.with_type(Type::dynamic(&value.ty));
            }
            Callable::Closure { code, expr, innermost } => (code, expr, innermost),
        };
        let Expr::Closure(closure) = &code.body.exprs[expr] else { return Value::default() };
        let result = self.in_frame(innermost, self.place(&code, closure.range), |this| {
            for (position, param) in closure.params.iter().enumerate() {
                this.bind(&code, param, &args.get(position).cloned().unwrap_or_default());
            }
            this.eval(&code, closure.body)
        });
        match &closure.result {
            Some(written) => result.with_type(self.ty(&code, written).refined_by(&result.ty)),
            None => result,
        }
    }

    /// Runs a body that has its own variables and its own `return`s.
    fn in_frame(
        &mut self,
        captured: Option<BindingId>,
        place: Place,
        run: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let innermost = std::mem::replace(&mut self.innermost, captured);
        let outer_returns = std::mem::take(&mut self.returns);
        let last = self.nested(place, run);
        self.innermost = innermost;
        let returns = std::mem::replace(&mut self.returns, outer_returns);
        Value::one_of(returns.into_iter().chain([last]))
    }
}
