//! Expressions and control flow.

use smol_str::SmolStr;

use super::value::{Content, Value};
use super::{Callable, Code, Interpreter};
use crate::rust::syntax::tree::{
    Arm, Expr, ExprId, LazyBody, Literal, Operator, Path, Pattern, Statement,
};
use crate::rust::syntax::with_stack;
use crate::rust::ty::Type;

/// A longer range is not unrolled.
const MAX_RANGE: i64 = 256;

impl Interpreter<'_> {
    pub(super) fn eval(&mut self, code: &Code, expr: ExprId) -> Value {
        if !self.spend(1) {
            return self.lost_control();
        }
        with_stack(|| self.eval_node(code, expr))
    }

    pub(super) fn eval_all(&mut self, code: &Code, exprs: &[ExprId]) -> Vec<Value> {
        exprs.iter().map(|&expr| self.eval(code, expr)).collect()
    }

    fn eval_node(&mut self, code: &Code, expr: ExprId) -> Value {
        match &code.body.exprs[expr] {
            Expr::Literal(literal) => value_of(literal),
            Expr::Path(path) => self.path(code, path),
            Expr::Call { callee, args, name } => self.call(code, *callee, args, *name),
            Expr::MethodCall { receiver, method, args, name } => {
                self.method_call(code, *receiver, method, args, *name)
            }
            Expr::MacroCall(call) => self.macro_call(code, call),
            Expr::Closure(closure) => {
                let callable =
                    Callable::Closure { code: code.clone(), expr, innermost: self.innermost };
                let id = self.callables.alloc(callable);
                if self.has_effects(code, closure.range) {
                    self.uncalled.push(id);
                }
                Value::new(Type::Unknown, Content::Callable(id))
            }
            Expr::Unparsed(body) => self.unparsed(code, body),
            Expr::Block { statements, tail } => {
                self.scoped(|this| this.block(code, statements, *tail))
            }
            Expr::If { condition, then, otherwise } => {
                let then = self.scoped(|this| {
                    let condition = this.eval(code, *condition);
                    this.under_condition(code, &condition, |this| this.eval(code, *then))
                });
                match otherwise {
                    Some(otherwise) => Value::one_of([then, self.eval(code, *otherwise)]),
                    None => Value::unit(),
                }
            }
            Expr::Let { pattern, value } => {
                let value = self.eval(code, *value);
                self.bind(code, pattern, &value);
                Value::builtin("bool", Content::Unknown)
            }
            Expr::Match { value, arms } => {
                let value = self.eval(code, *value);
                Value::one_of(
                    arms.iter().map(|arm| self.arm(code, arm, &value)).collect::<Vec<_>>(),
                )
            }
            Expr::For { pattern, items, body, range } => {
                let items = self.eval(code, *items);
                let is_unrolled = self.has_effects(code, *range);
                self.for_loop(code, pattern, &items, *body, is_unrolled)
            }
            Expr::Field { base, name } => {
                let base = self.eval(code, *base);
                self.field(&base, name)
            }
            Expr::Index { base, index } => {
                let base = self.eval(code, *base);
                let index = self.eval(code, *index);
                self.indexed(&base, &index)
            }
            Expr::Array(items) => Value::list("[]", self.eval_all(code, items)),
            Expr::Tuple(parts) => Value::tuple(self.eval_all(code, parts)),
            Expr::Struct { path, fields, rest } => self.struct_literal(code, path, fields, *rest),
            Expr::Range { start, end, is_inclusive } => {
                range(&self.eval_all(code, &[*start, *end]), i64::from(*is_inclusive))
            }
            Expr::Cast { value, ty } => self.eval(code, *value).with_type(self.ty(code, ty)),
            Expr::BorrowMut(target) => {
                let value = self.eval(code, *target);
                self.add_to_list(code, *target, &[Value::default()]);
                value.with_type(Type::generic("&mut", vec![value.ty.clone()]))
            }
            Expr::Negate(operand) => {
                let operand = self.eval(code, *operand);
                Value::derived(arithmetic(&operand.ty, &operand.ty), [&operand])
            }
            Expr::Binary { left, operator, right } => {
                let left = self.eval(code, *left);
                let right = self.eval(code, *right);
                self.binary(&left, *operator, &right)
            }
            Expr::Assign { target, value } => {
                let value = self.eval(code, *value);
                self.assign(code, *target, &value);
                Value::unit()
            }
            Expr::Try(operand) => {
                let operand = self.eval(code, *operand);
                operand.with_type(operand.ty.unwrapped())
            }
            Expr::Return(value) => {
                let value = value.map_or_else(Value::unit, |value| self.eval(code, value));
                self.returns.push(value);
                Value::never()
            }
            Expr::Jump(value) => {
                self.eval_all(code, value.as_slice());
                Value::never()
            }
            Expr::Other(parts) => {
                self.eval_all(code, parts);
                Value::default()
            }
        }
    }

    fn unparsed(&mut self, code: &Code, body: &LazyBody) -> Value {
        let range = body.snippet.range;
        self.nested(self.place(code, range), |this| {
            match this.spend_on_parsing(range).then(|| body.statements()).flatten() {
                Some(body) => this.eval(&Code { body: body.clone(), ..code.clone() }, body.root),
                None => this.lost_control(),
            }
        })
    }

    fn block(&mut self, code: &Code, statements: &[Statement], tail: Option<ExprId>) -> Value {
        let mut diverges = false;
        for statement in statements {
            match statement {
                Statement::Let { pattern, value, otherwise } => {
                    let value = value.map(|value| self.eval(code, value)).unwrap_or_default();
                    self.eval_all(code, otherwise.as_slice());
                    self.bind(code, pattern, &value);
                }
                Statement::Expr(expr) => diverges = self.eval(code, *expr).ty == Type::Never,
            }
        }
        match tail {
            Some(tail) => self.eval(code, tail),
            None if diverges => Value::never(),
            None => Value::unit(),
        }
    }

    fn arm(&mut self, code: &Code, arm: &Arm, value: &Value) -> Value {
        self.scoped(|this| {
            this.bind(code, &arm.pattern, value);
            let guard = arm.guard.map(|guard| this.eval(code, guard));
            let condition =
                Self::test_of_pattern(value, &arm.pattern).or(guard).unwrap_or_default();
            this.under_condition(code, &condition, |this| this.eval(code, arm.body))
        })
    }

    fn for_loop(
        &mut self,
        code: &Code,
        pattern: &Pattern,
        list: &Value,
        body: ExprId,
        has_effects: bool,
    ) -> Value {
        let mut items = if has_effects { self.items(list) } else { vec![self.any_item(list)] };
        // The body of a loop over an empty list must still count as read.
        if items.is_empty() {
            items.push(Value::never());
        }
        for item in &items {
            self.scoped(|this| {
                this.bind(code, pattern, item);
                this.eval(code, body)
            });
        }
        Value::unit()
    }

    fn indexed(&mut self, base: &Value, index: &Value) -> Value {
        let item = self.any_item(base);
        if index.ty.is_number() || index.ty == Type::IntLiteral {
            item
        } else {
            // It may be a slice.
            Value::derived(Type::Unknown, [base, index])
        }
    }

    fn struct_literal(
        &mut self,
        code: &Code,
        path: &Path,
        fields: &[(SmolStr, ExprId)],
        rest: Option<ExprId>,
    ) -> Value {
        let ty = self.type_of_constructor(code, path);
        let fields =
            fields.iter().map(|(name, expr)| (name.clone(), self.eval(code, *expr))).collect();
        self.eval_all(code, rest.as_slice());
        self.record(code, ty, fields)
    }

    fn binary(&mut self, left: &Value, operator: Operator, right: &Value) -> Value {
        match operator {
            Operator::Equals | Operator::Or | Operator::Test => {
                Value::builtin("bool", self.test_of_name(left, operator, right).unwrap_or_default())
            }
            Operator::Add if left.ty.is_string() => {
                self.concatenated(&[left.clone(), right.clone()])
            }
            Operator::Add if left.ty.peeled().is("AST") => self.joined_scripts(),
            Operator::Add | Operator::Arithmetic => {
                Value::derived(arithmetic(&left.ty, &right.ty), [left, right])
            }
            Operator::Update if left.ty.peeled().is("AST") => self.joined_scripts(),
            Operator::Update => Value::default(),
        }
    }
}

fn value_of(literal: &Literal) -> Value {
    let suffixed =
        |suffix: &SmolStr, plain| if suffix.is_empty() { plain } else { Type::builtin(suffix) };
    match literal {
        Literal::String(text) => Value::text(text.clone()),
        Literal::Char(character) => {
            Value::builtin("char", Content::Text(character.to_string().into()))
        }
        Literal::Bool(value) => Value::builtin("bool", Content::Bool(*value)),
        Literal::Int { value, suffix } => Value::new(
            suffixed(suffix, Type::IntLiteral),
            value.map_or(Content::Unknown, Content::Int),
        ),
        Literal::Float { suffix } => Value::of_type(suffixed(suffix, Type::FloatLiteral)),
        Literal::Other => Value::default(),
    }
}

fn range(ends: &[Value], extra: i64) -> Value {
    match (ends[0].as_int(), ends[1].as_int().and_then(|end| end.checked_add(extra))) {
        (Some(start), Some(end)) if end.saturating_sub(start) <= MAX_RANGE => {
            let items = (start..end).map(|item| Value::new(Type::Unknown, Content::Int(item)));
            Value::new(Type::Unknown, Content::List(items.collect()))
        }
        _ => Value::derived(Type::Unknown, ends),
    }
}

/// Other types may overload an operator in any way: `2.0 * vector` is a vector.
fn arithmetic(left: &Type, right: &Type) -> Type {
    let is_primitive = |ty: &Type| {
        ty.is_number() || ty.is("bool") || matches!(ty, Type::IntLiteral | Type::FloatLiteral)
    };
    if is_primitive(left) && is_primitive(right) { left.join(right) } else { Type::Unknown }
}
