//! The signature of a function or a closure that is registered.

use smol_str::SmolStr;

use super::plugins::doc_of;
use super::value::{Content, Value};
use super::{Callable, CallableId, Callee, Interpreter, Mode};
use crate::rust::facts::Signature;
use crate::rust::index::TypeScope;
use crate::rust::syntax::tree::{Expr, Pattern};
use crate::rust::ty::Type;

impl Interpreter<'_> {
    /// One for each function that the value may be, with its doc comment.
    pub(super) fn signatures(&mut self, function: &Value) -> Vec<(Signature, SmolStr)> {
        if self.mode == Mode::Typing {
            return Vec::new();
        }
        let written = signature_of_type(function.ty.peeled());
        let function = self.forced(function);
        let signature = |this: &mut Self, function: &Value| {
            let Content::Callable(id) = function.content else {
                this.depend_on(function);
                return (written.clone().unwrap_or_default(), SmolStr::default());
            };
            match this.callables[id].clone() {
                Callable::Function(callee) => {
                    let doc =
                        this.index.header(callee.item).map(|header| doc_of(&header.attributes));
                    (this.signature_of_function(&callee), doc.unwrap_or_default())
                }
                _ => (this.signature_of_closure(id, written.as_ref()), SmolStr::default()),
            }
        };
        function.alternatives().iter().map(|function| signature(self, function)).collect()
    }

    pub(super) fn signature_of_function(&mut self, callee: &Callee) -> Signature {
        let Some(header) = self.index.header(callee.item) else { return Signature::default() };
        let scope = self.index.scope_of(callee.item, &callee.generics);
        let written = header.ty.as_ref().map_or(Type::Unknown, |ty| self.index.ty(&scope, ty));
        let params = header.params.iter().map(|param| self.parameter(&scope, param)).collect();
        without_context(params, self.result_of_function(callee, &written))
    }

    /// `written` is the type that the closure was given, as by `-> impl Fn(i64) -> bool`.
    fn signature_of_closure(&mut self, id: CallableId, written: Option<&Signature>) -> Signature {
        let Callable::Closure { code, expr, .. } = self.callables[id].clone() else {
            return Signature::default();
        };
        let Expr::Closure(closure) = &code.body.exprs[expr] else { return Signature::default() };
        let params: Vec<_> =
            closure.params.iter().map(|param| self.parameter(&code.scope, param)).collect();
        if let Some(written) = written.filter(|_| params.iter().any(|(_, ty)| *ty == Type::Unknown))
        {
            return written.clone();
        }
        let result = match closure.result.as_ref().map(|ty| self.ty(&code, ty)) {
            Some(ty) if !ty.is_vague() => ty,
            _ => self.typing(|this| this.call_callable(id, &[]).ty),
        };
        without_context(params, result)
    }

    /// `-> Dynamic` says little, but the body may show what is in it.
    pub(super) fn result_of_function(&mut self, callee: &Callee, written: &Type) -> Type {
        if !written.is_vague() || !callee.generics.is_empty() {
            return written.clone();
        }
        if let Some(known) = self.session.results.get(&callee.item) {
            return known.clone();
        }
        // A function that calls itself gets the written type there.
        self.session.results.insert(callee.item, written.clone());
        let ty = self.typing(|this| this.run_function(callee, &[]).ty);
        self.session.results.insert(callee.item, ty.clone());
        ty
    }

    fn typing(&mut self, run: impl FnOnce(&mut Self) -> Type) -> Type {
        let outer = std::mem::replace(&mut self.mode, Mode::Typing);
        let ty = run(self);
        self.mode = outer;
        ty
    }

    fn parameter(&self, scope: &TypeScope, param: &Pattern) -> (SmolStr, Type) {
        match param {
            Pattern::Typed(inner, ty) => (self.parameter(scope, inner).0, self.index.ty(scope, ty)),
            Pattern::Name { name, .. } => (name.clone(), Type::Unknown),
            _ => ("_".into(), Type::Unknown),
        }
    }
}

fn signature_of_type(ty: &Type) -> Option<Signature> {
    let (result, params) = ty.as_named().filter(|_| ty.is("fn"))?.arguments.split_last()?;
    Some(without_context(
        params.iter().map(|ty| ("_".into(), ty.clone())).collect(),
        result.clone(),
    ))
}

/// The engine passes a `NativeCallContext` itself.
fn without_context(mut params: Vec<(SmolStr, Type)>, result: Type) -> Signature {
    let first = params.first().and_then(|(_, ty)| ty.as_named());
    if first.is_some_and(|named| named.name == "NativeCallContext") {
        params.remove(0);
    }
    Signature { params: Some(params), result }
}
