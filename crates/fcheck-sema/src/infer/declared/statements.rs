//! Declarations, assignments, and what becomes of each statement's value.

use fcheck_syntax::{Node, NodeId};

use super::{Inferrer, settled};
use crate::finding::{Continuation, Needed, Problem, Role};
use crate::infer::flow::{Mutability, VarFlags, Want};
use crate::infer::instance::Context;
use crate::ty::{Declared, IntValue, Ty};

impl Inferrer<'_> {
    pub(super) fn declaration(
        &mut self,
        pattern: NodeId,
        value: Option<NodeId>,
        mutability: Mutability,
    ) {
        let tree = self.tree;
        let is_constant = mutability == Mutability::Constant;
        let plain_value = value.map(|value| (value, tree[tree.without_attributes(value)]));
        let ty = match (tree[pattern], plain_value) {
            (_, Some((_, Node::TypedFunction(function)))) => {
                return self.function_declaration(pattern, &tree[function]);
            }
            (Node::Binding(_), Some((value, Node::TypeBody { .. }))) => {
                self.type_body(value, Some(pattern))
            }
            (Node::Annotated { ty: annotation, .. }, _) => {
                let declared = self.type_at(annotation);
                match value.map(|value| self.check_keeping_value(value, &declared)) {
                    // `const size: u8 = 4` is known to be 4.
                    Some(given) if is_constant && given.int_value() != IntValue::Runtime => given,
                    _ => declared,
                }
            }
            (_, Some((value, _))) if is_constant => self.standalone(value),
            (_, Some((value, _))) => settled(&self.standalone(value)),
            (_, None) => Ty::UNKNOWN,
        };
        self.bind(pattern, ty, mutability);
    }

    pub(super) fn assignment(&mut self, target: NodeId, value: NodeId) {
        let is_undeclared = matches!(self.tree[target], Node::Name(_))
            && self.var_at(target).is_some_and(|var| var.is(VarFlags::MISSING));
        let place = if is_undeclared {
            self.name_as(target, Role::Target).into()
        } else {
            self.place(target)
        };
        // `i32 = 1` lacks a name, which is one fault.
        let is_item = place.refusal.is_some()
            && matches!(place.ty.declared(), Some(Declared::Type(_) | Declared::Function { .. }));
        if is_item {
            self.value(value);
            self.report(target, Problem::NotA { needed: Needed::Variable, found: place.ty });
            return;
        }
        self.check(value, &place.ty.without_value());
        if let Some((node, problem)) = place.refusal {
            self.report(node, problem);
        }
    }

    pub(super) fn loop_variable(&mut self, pattern: NodeId, iterable: NodeId) {
        let item = match (self.tree[pattern], self.tree[iterable]) {
            // `for i32 i in (0, n, 2)`
            (Node::Annotated { ty: annotation, .. }, Node::Array(range)) => {
                let mut item = self.type_at(annotation);
                if !item.is_unknown_or_never() && !item.is_integer() {
                    let problem = Problem::NotA { needed: Needed::Integer, found: item };
                    item = self.fail(annotation, problem);
                }
                for &value in &self.tree[range] {
                    self.check(value, &item);
                }
                item
            }
            _ => self.item_of(iterable),
        };
        self.bind(pattern, item, Mutability::of(self.profile.constant_loop_variables));
    }

    fn item_of(&mut self, iterable: NodeId) -> Ty {
        let ty = self.value(iterable);
        let is_scalar = ty.is_number() || ty == Ty::BOOL || ty == Ty::UNIT;
        match ty.declared() {
            Some(Declared::Range { of, .. }) => settled(of),
            Some(Declared::Fallible { .. }) => self.fail(iterable, Problem::NotIterable(ty)),
            _ if is_scalar => self.fail(iterable, Problem::NotIterable(ty)),
            // What anything else yields is up to a contract.
            _ => Ty::UNKNOWN,
        }
    }

    pub(super) fn discarded(&mut self, statement: NodeId) -> Ty {
        let (ty, is_pointless) = self.infer_discarded(statement);
        if self.needs_expected_type(statement) {
            return self.fail(statement, Problem::NoExpectedType);
        }
        // `+ tax(net)` has a call, but is no call for its effect.
        if is_pointless || matches!(self.continuation(statement), Some(Continuation::Sign(_))) {
            self.report_discarded_value(statement, &ty);
        }
        ty
    }

    pub(super) fn last_statement(&mut self, statement: NodeId, want: &Want) -> Ty {
        if self.context.contains(Context::ENDS_FUNCTION) {
            return self.end_of_function(statement);
        }
        let is_dropped = want.usage.contains(Context::VALUE_DROPPED)
            || (!self.profile.blocks_have_values && want.usage != Context::VALUE_USED);
        if is_dropped { self.discarded(statement) } else { self.branch(statement, &want.expected) }
    }

    /// The last statement of a function that gives its result only through `return`.
    fn end_of_function(&mut self, statement: NodeId) -> Ty {
        self.context.set(Context::ENDS_FUNCTION, self.ends_in_block(statement));
        let findings = self.findings.len();
        let ty = self.discarded(statement);
        if ty.is_unknown_or_never() || !ty.fits(&self.result) {
            return ty;
        }
        if self.findings[findings..].last().is_some_and(|finding| finding.node == statement) {
            self.findings.pop();
        }
        self.report(statement, Problem::ValueWithoutReturn);
        // From here on it counts as the `return` that was meant.
        self.diverge()
    }

    fn ends_in_block(&self, statement: NodeId) -> bool {
        matches!(self.tree[statement], Node::Block { .. } | Node::Hole(_) | Node::If { .. })
    }

    pub(super) fn block_value(&mut self, block: NodeId, last: Ty, want: &Want) -> Ty {
        if self.profile.blocks_have_values || last.is_never() {
            if want.usage == Context::VALUE_USED || self.profile.lints_all_trailing_semicolons {
                self.lint_trailing_semicolon(block, &last);
            }
            return last;
        }
        // A broken statement may have been a `return`, here or in the block that this one ends in.
        let statements = self.tree.statements(block);
        let may_return = statements.iter().any(|&it| matches!(self.tree[it], Node::Broken { .. }))
            || (last.is_unknown() && statements.last().is_some_and(|&it| self.ends_in_block(it)));
        if may_return { Ty::UNKNOWN } else { Ty::UNIT }
    }

    /// The body of a loop, or of an `if` without `else`.
    pub(super) fn lone_body(&mut self, body: NodeId) -> Ty {
        self.context -= Context::ENDS_FUNCTION;
        if self.profile.blocks_have_values {
            self.nested_block(body, &Want::DROPPED);
        } else if matches!(self.tree[body], Node::Block { .. } | Node::Hole(_)) {
            self.node(body);
        } else {
            self.check(body, &Ty::UNIT);
        }
        Ty::UNIT
    }

    pub(super) fn returned_value(&mut self, id: NodeId, value: Option<NodeId>) -> Ty {
        let result = self.result.clone();
        let Some(value) = value else { return self.coerce(id, Ty::UNIT, &result) };
        if result != Ty::UNIT {
            return self.branch(value, &result);
        }
        let found = self.standalone(value);
        if !found.fits(&result) {
            self.report(value, Problem::UnexpectedResult(found));
        }
        Ty::UNIT
    }

    /// For each `;` that separates nothing, as in `const a = 1;` on a line of its own.
    pub(super) fn lint_needless_semicolons(&mut self) {
        for &offset in self.tree.needless_semicolons() {
            self.report(self.tree.root(), Problem::NeedlessSemicolon { offset });
        }
    }
}
