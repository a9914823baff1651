//! Functions with declared types: their signatures, their bodies, and calls of them.

use fcheck_syntax::{Node, NodeId, NodeList, TypedFunction};

use super::Inferrer;
use crate::finding::{Needed, Operand, Problem, Role};
use crate::infer::flow::{Mutability, Want};
use crate::infer::instance::Context;
use crate::resolve::free_names;
use crate::ty::{Declared, Ty};

/// A body that is still to be checked against its function's result.
pub(super) struct Body<'db> {
    function: &'db TypedFunction,
    result: Ty,
}

impl<'db> Inferrer<'db> {
    pub(super) fn function_declaration(&mut self, binding: NodeId, function: &'db TypedFunction) {
        let (params, required, mut written) = self.signature(function);
        let mut is_in_doubt = false;
        if self.tree.implies_result(function) && self.returns_value(function) {
            match self.profile.default_integer {
                Some(int) if self.profile.entry_point == Some(self.tree.name(binding)) => {
                    written = Some(int.into());
                }
                // `fun one { return 1; }` is blamed for its `return`, and its callers are not.
                _ => is_in_doubt = true,
            }
        }
        let declare = |this: &mut Self, result: Ty| {
            let ty = callable(function, params.clone(), required, &result);
            this.declare_unlisted(binding, ty, Mutability::Constant);
        };
        let for_callers = if is_in_doubt { None } else { written.clone() };
        declare(self, for_callers.unwrap_or(Ty::UNKNOWN));
        let result = match written {
            Some(result) => {
                self.check_body_later(Body { function, result: result.clone() });
                result
            }
            None => {
                let result = self.body(Body { function, result: Ty::UNKNOWN });
                declare(self, result.clone());
                result
            }
        };
        self.bindings.push((binding, result));
    }

    fn returns_value(&self, function: &TypedFunction) -> bool {
        let Some(body) = function.body else { return false };
        self.tree.subtree(body).any(|node| match self.tree[node] {
            Node::Return(value) => value.is_some(),
            Node::Hole(hole) => free_names(self.db, self.child_blocks[hole as usize]).returns_value,
            _ => false,
        })
    }

    /// The type of a function that is a member. Its body waits until its type is complete, so a
    /// result that is not written is `?`.
    pub(super) fn member_function(
        &mut self,
        binding: NodeId,
        function: &'db TypedFunction,
    ) -> (Ty, Body<'db>) {
        let (params, required, written) = self.signature(function);
        let result = written.unwrap_or(Ty::UNKNOWN);
        self.bindings.push((binding, result.clone()));
        let ty = callable(function, params, required, &result);
        // The other members can name it without `self.` or `Self.`.
        self.declare_unlisted(binding, ty.clone(), Mutability::Constant);
        (ty, Body { function, result })
    }

    pub(super) fn function_type(&mut self, function: &TypedFunction) -> Ty {
        let (params, required, result) = self.signature(function);
        Declared::Type(
            Declared::Function { params, required, result: result.unwrap_or(Ty::UNKNOWN) }.into(),
        )
        .into()
    }

    /// Declares the parameters. Returns their types, how many have no default, and the result.
    fn signature(&mut self, function: &TypedFunction) -> (Box<[Ty]>, usize, Option<Ty>) {
        let tree = self.tree;
        let mut required = 0;
        let mut params = Vec::with_capacity(function.params.len());
        for &param in &tree[function.params] {
            let param = self.past_attributes(param);
            required += usize::from(matches!(tree[param], Node::Annotated { default: None, .. }));
            params.push(self.parameter(param).0);
        }
        (params.into(), required, function.result.map(|result| self.type_at(result)))
    }

    /// The written type of a parameter or a field, which its default must fit.
    pub(super) fn annotation(&mut self, annotated: NodeId) -> Ty {
        let Node::Annotated { ty, default, .. } = self.tree[annotated] else { return Ty::UNKNOWN };
        let ty = self.type_at(ty);
        if let Some(default) = default {
            self.check(default, &ty);
        }
        ty
    }

    /// Checks a body, and returns the result that it gives.
    pub(super) fn body(&mut self, Body { function, result }: Body<'db>) -> Ty {
        let outer = std::mem::replace(&mut self.result, result.clone());
        let inferred = self.detached(|this| {
            this.jumps = None;
            this.returned = Ty::NEVER;
            if let Some(guard) = function.guard {
                this.node(guard);
            }
            let Some(body) = function.body else { return Ty::UNKNOWN };
            if function.result.is_none() && this.needs_expected_type(body) {
                return this.standalone(body);
            }
            if this.profile.blocks_have_values {
                return this.check(body, &result).join(&this.returned);
            }
            let context = this.context;
            this.context.set(Context::ENDS_FUNCTION, !Ty::UNIT.fits(&result));
            let end = this.nested_block(body, &Want::ANY);
            this.context = context;
            if end == Ty::UNIT && !end.fits(&result) {
                this.report(
                    body,
                    Problem::MissingReturn { name: function.name, result: result.clone() },
                );
            }
            end
        });
        self.result = outer;
        inferred
    }

    pub(super) fn apply(&mut self, id: NodeId, callee: NodeId, args: NodeList) -> Ty {
        let tree = self.tree;
        self.effects += 1;
        let (mut function, bound) = self.callee(callee);
        if let Some(Declared::Pointer { to, .. }) = function.declared() {
            function = to.clone();
        }
        let Some(Declared::Function { params, required, result }) = function.declared() else {
            for &arg in &tree[args] {
                self.value(arg);
            }
            // Calling a type may convert a value, or apply a generic.
            let is_callable = function.is_unknown_or_never()
                || matches!(function.declared(), Some(Declared::Type(_)));
            return if is_callable {
                Ty::UNKNOWN
            } else {
                self.fail(callee, Problem::NotA { needed: Needed::Function, found: function })
            };
        };
        let params = &params[bound.min(params.len())..];
        let required = required.saturating_sub(bound);
        let is_counted = (required..=params.len()).contains(&args.len());
        for (index, &arg) in tree[args].iter().enumerate() {
            let reported = self.findings.len();
            self.check(arg, if is_counted { &params[index] } else { &Ty::UNKNOWN });
            // An argument of the wrong type is a fault of the call.
            for finding in
                self.findings[reported..].iter_mut().filter(|finding| finding.node == arg)
            {
                if let Problem::Mismatch { expected, found } = &finding.problem {
                    finding.problem =
                        Problem::WrongArgument { expected: expected.clone(), found: found.clone() };
                }
            }
        }
        match result.declared() {
            _ if !is_counted => self.fail(
                id,
                Problem::WrongCount { callee, required, at_most: params.len(), given: args.len() },
            ),
            _ if result.is_never() => self.diverge(),
            // Which type a function makes depends on its arguments.
            Some(Declared::Type(_)) => Ty::UNKNOWN,
            _ => result.clone(),
        }
    }

    /// What is called, and how many of its parameters the receiver fills.
    fn callee(&mut self, callee: NodeId) -> (Ty, usize) {
        let Node::Field { receiver, name, .. } = self.tree[callee] else {
            return (self.name_as(callee, Role::Function), 0);
        };
        let mut container = self.place(receiver).ty;
        if let Some(Declared::Pointer { to, .. }) = container.declared() {
            container = to.clone();
        }
        match container.declared() {
            Some(Declared::Struct(definition)) => match self.struct_member(definition, name) {
                Some(ty) => {
                    (ty.clone(), matches!(ty.declared(), Some(Declared::Function { .. })).into())
                }
                None => (self.fail(name, Problem::NoSuchMethod(container)), 0),
            },
            Some(Declared::Type(named))
                if matches!(named.declared(), Some(Declared::Struct(_))) =>
            {
                (self.member_of(container.into(), name).ty, 0)
            }
            Some(Declared::Optional(value) | Declared::Fallible { value, .. })
                if has_member(value, self.tree.name(name)) =>
            {
                let receiver = Operand { node: receiver, ty: container };
                (self.fail(name, Problem::MemberOfWrapped(receiver)), 0)
            }
            Some(Declared::Namespace(_)) => (self.member_of(container.into(), name).ty, 0),
            // The prelude's contracts give the built-in types their methods.
            Some(_) => (Ty::UNKNOWN, 0),
            None if container == Ty::BOOL => (Ty::UNKNOWN, 0),
            None => (self.member_of(container.into(), name).ty, 0),
        }
    }
}

/// Is it a struct with this member, or a pointer to one?
fn has_member(ty: &Ty, name: &str) -> bool {
    match ty.declared() {
        Some(Declared::Pointer { to, .. }) => has_member(to, name),
        Some(Declared::Struct(definition)) => definition.has(name),
        _ => false,
    }
}

/// The type of a declared function, with the result that a call of it gives.
fn callable(function: &TypedFunction, params: Box<[Ty]>, required: usize, result: &Ty) -> Ty {
    // A guard decides at compile time whether, and which, function of the name exists.
    if function.guard.is_some() {
        return Ty::UNKNOWN;
    }
    let result = if function.is_comptime { result.evaluated() } else { result.without_value() };
    Declared::Function { params, required, result }.into()
}
