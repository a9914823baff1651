//! From `syn`'s expressions to ours.

use la_arena::Arena;
use proc_macro2::Span;
use smol_str::SmolStr;
use syn::BinOp;
use text_size::{TextRange, TextSize};

use super::lower_items::{self as items, literal, member_name, name_of};
use super::tree::{
    Arm, Closure, Expr, ExprId, LazyBody, MacroCall, Operator, Segment, Snippet, Statement,
};
use super::with_stack;

pub(super) struct Lowerer<'a> {
    snippet: &'a Snippet,
    /// The blocks that were blanked, with offsets in the snippet.
    unparsed: &'a [TextRange],
    pub(super) exprs: Arena<Expr>,
}

impl<'a> Lowerer<'a> {
    pub(super) fn new(snippet: &'a Snippet, unparsed: &'a [TextRange]) -> Lowerer<'a> {
        Lowerer { snippet, unparsed, exprs: Arena::new() }
    }

    pub(super) fn tuple<'e>(&mut self, parts: impl IntoIterator<Item = &'e syn::Expr>) -> ExprId {
        let parts = self.list(parts);
        self.exprs.alloc(Expr::Tuple(parts))
    }

    pub(super) fn statements(&mut self, written: &[syn::Stmt]) -> ExprId {
        let mut statements = Vec::new();
        let mut tail = None;
        for statement in written {
            statements.extend(tail.take().map(Statement::Expr));
            let (expr, semicolon) = match statement {
                syn::Stmt::Expr(expr, semicolon) => (self.expr(expr), semicolon),
                syn::Stmt::Macro(call) => (self.macro_call(&call.mac), &call.semi_token),
                syn::Stmt::Local(local) => {
                    statements.push(self.local(local));
                    continue;
                }
                // The outline has it.
                syn::Stmt::Item(_) => continue,
            };
            match semicolon {
                Some(_) => statements.push(Statement::Expr(expr)),
                None => tail = Some(expr),
            }
        }
        // Either block may be the value of `#[cfg(a)] { 1 } #[cfg(b)] { "b" }`.
        if written.iter().rev().take(2).any(is_conditional_block) {
            let last = tail.into_iter().collect();
            tail = Some(self.exprs.alloc(Expr::Other(last)));
        }
        self.exprs.alloc(Expr::Block { statements, tail })
    }

    fn local(&mut self, local: &syn::Local) -> Statement {
        let diverge = local.init.as_ref().and_then(|init| init.diverge.as_ref());
        Statement::Let {
            pattern: items::pattern(&local.pat),
            value: local.init.as_ref().map(|init| self.expr(&init.expr)),
            otherwise: diverge.map(|(_, otherwise)| self.expr(otherwise)),
        }
    }

    fn block(&mut self, block: &syn::Block) -> ExprId {
        if block.stmts.is_empty() {
            let range = local_range(block.brace_token.span.join());
            if self.unparsed.binary_search_by_key(&range.start(), |it| it.start()).is_ok() {
                let body = LazyBody::new(self.inside(range));
                return self.exprs.alloc(Expr::Unparsed(Box::new(body)));
            }
        }
        self.statements(&block.stmts)
    }

    fn list<'e>(&mut self, exprs: impl IntoIterator<Item = &'e syn::Expr>) -> Vec<ExprId> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    fn optional(&mut self, expr: &Option<Box<syn::Expr>>) -> Option<ExprId> {
        expr.as_ref().map(|expr| self.expr(expr))
    }

    fn expr(&mut self, expr: &syn::Expr) -> ExprId {
        with_stack(|| match expr {
            syn::Expr::Block(it) if it.label.is_none() => self.block(&it.block),
            syn::Expr::Unsafe(it) => self.block(&it.block),
            syn::Expr::Const(it) => self.block(&it.block),
            syn::Expr::Paren(it) => self.expr(&it.expr),
            syn::Expr::Await(it) => self.expr(&it.base),
            syn::Expr::Reference(it) if it.mutability.is_none() => self.expr(&it.expr),
            syn::Expr::Unary(it) if matches!(it.op, syn::UnOp::Deref(_)) => self.expr(&it.expr),
            syn::Expr::Macro(it) => self.macro_call(&it.mac),
            _ => {
                let lowered = self.node(expr);
                self.exprs.alloc(lowered)
            }
        })
    }

    fn node(&mut self, expr: &syn::Expr) -> Expr {
        match expr {
            syn::Expr::Lit(it) => Expr::Literal(literal(&it.lit)),
            syn::Expr::Path(it) => Expr::Path(items::path(it.qself.as_ref(), &it.path)),
            syn::Expr::Call(it) => self.call(it),
            syn::Expr::MethodCall(it) => Expr::MethodCall {
                receiver: self.expr(&it.receiver),
                method: Segment {
                    name: name_of(&it.method),
                    arguments: it.turbofish.as_ref().map(items::arguments).unwrap_or_default(),
                },
                name: self.range(it.method.span()),
                args: self.list(&it.args),
            },
            syn::Expr::Closure(it) => self.closure(it),
            syn::Expr::If(it) => Expr::If {
                condition: self.expr(&it.cond),
                then: self.block(&it.then_branch),
                otherwise: it.else_branch.as_ref().map(|(_, otherwise)| self.expr(otherwise)),
            },
            syn::Expr::Let(it) => {
                Expr::Let { pattern: items::pattern(&it.pat), value: self.expr(&it.expr) }
            }
            syn::Expr::Match(it) => Expr::Match {
                value: self.expr(&it.expr),
                arms: it.arms.iter().map(|arm| self.arm(arm)).collect(),
            },
            syn::Expr::ForLoop(it) => Expr::For {
                pattern: items::pattern(&it.pat),
                items: self.expr(&it.expr),
                body: self.block(&it.body),
                range: self.range(it.body.brace_token.span.join()),
            },
            syn::Expr::While(it) => Expr::If {
                condition: self.expr(&it.cond),
                then: self.block(&it.body),
                otherwise: None,
            },
            syn::Expr::Loop(it) => Expr::Other(vec![self.block(&it.body)]),
            syn::Expr::Block(it) => Expr::Other(vec![self.block(&it.block)]),
            syn::Expr::Async(it) => Expr::Other(vec![self.block(&it.block)]),
            syn::Expr::Field(it) => {
                Expr::Field { base: self.expr(&it.base), name: member_name(&it.member) }
            }
            syn::Expr::Index(it) => {
                Expr::Index { base: self.expr(&it.expr), index: self.expr(&it.index) }
            }
            syn::Expr::Array(it) => Expr::Array(self.list(&it.elems)),
            syn::Expr::Repeat(it) => Expr::Other(vec![self.expr(&it.expr)]),
            syn::Expr::Tuple(it) => Expr::Tuple(self.list(&it.elems)),
            syn::Expr::Struct(it) => Expr::Struct {
                path: items::path(it.qself.as_ref(), &it.path),
                fields: it.fields.iter().map(|field| self.field(field)).collect(),
                rest: self.optional(&it.rest),
            },
            syn::Expr::Range(it) => match (self.optional(&it.start), self.optional(&it.end)) {
                (Some(start), Some(end)) => {
                    let is_inclusive = matches!(it.limits, syn::RangeLimits::Closed(_));
                    Expr::Range { start, end, is_inclusive }
                }
                (start, end) => Expr::Other(start.into_iter().chain(end).collect()),
            },
            syn::Expr::Cast(it) => Expr::Cast { value: self.expr(&it.expr), ty: items::ty(&it.ty) },
            syn::Expr::Reference(it) => Expr::BorrowMut(self.expr(&it.expr)),
            syn::Expr::Unary(it) => Expr::Negate(self.expr(&it.expr)),
            syn::Expr::Binary(it) => Expr::Binary {
                left: self.expr(&it.left),
                operator: operator(&it.op),
                right: self.expr(&it.right),
            },
            syn::Expr::Assign(it) => {
                Expr::Assign { target: self.expr(&it.left), value: self.expr(&it.right) }
            }
            syn::Expr::Try(it) => Expr::Try(self.expr(&it.expr)),
            syn::Expr::Return(it) => Expr::Return(self.optional(&it.expr)),
            syn::Expr::Break(it) => Expr::Jump(self.optional(&it.expr)),
            syn::Expr::Continue(_) => Expr::Jump(None),
            _ => Expr::Other(Vec::new()),
        }
    }

    fn call(&mut self, call: &syn::ExprCall) -> Expr {
        let name = match &*call.func {
            syn::Expr::Path(callee) => callee.path.segments.last().map(|last| last.ident.span()),
            _ => None,
        };
        Expr::Call {
            callee: self.expr(&call.func),
            name: self.range(name.unwrap_or(call.paren_token.span.open())),
            args: self.list(&call.args),
        }
    }

    fn closure(&mut self, closure: &syn::ExprClosure) -> Expr {
        let start = self.range(closure.inputs_begin.span).start();
        let first = self.exprs.len();
        let body = self.expr(&closure.body);
        // Only the calls in a closure matter to its range, so the last of those may end it.
        let ends = self.exprs.values().skip(first).filter_map(end_of_call);
        Expr::Closure(Box::new(Closure {
            params: closure.inputs.iter().map(items::pattern).collect(),
            result: items::result(&closure.output),
            body,
            range: TextRange::new(start, ends.fold(start, TextSize::max)),
        }))
    }

    fn arm(&mut self, arm: &syn::Arm) -> Arm {
        let (pattern, guard) = match &arm.pat {
            syn::Pat::Guard(guarded) => (&*guarded.pat, Some(self.expr(&guarded.guard))),
            pattern => (pattern, None),
        };
        Arm { pattern: items::pattern(pattern), guard, body: self.expr(&arm.body) }
    }

    fn field(&mut self, field: &syn::FieldValue) -> (SmolStr, ExprId) {
        (member_name(&field.member), self.expr(&field.expr))
    }

    fn macro_call(&mut self, call: &syn::Macro) -> ExprId {
        let brackets = match &call.delimiter {
            syn::MacroDelimiter::Paren(it) => it.span,
            syn::MacroDelimiter::Brace(it) => it.span,
            syn::MacroDelimiter::Bracket(it) => it.span,
        };
        let lowered = match call.path.segments.last() {
            Some(last) => Expr::MacroCall(Box::new(MacroCall {
                name: name_of(&last.ident),
                name_range: self.range(last.ident.span()),
                arguments: LazyBody::new(self.inside(local_range(brackets.join()))),
            })),
            None => Expr::Other(Vec::new()),
        };
        self.exprs.alloc(lowered)
    }

    fn range(&self, span: Span) -> TextRange {
        local_range(span) + self.snippet.range.start()
    }

    fn inside(&self, brackets: TextRange) -> Snippet {
        let bracket = TextSize::new(1);
        let range = TextRange::new(brackets.start() + bracket, brackets.end() - bracket);
        Snippet { source: self.snippet.source.clone(), range: range + self.snippet.range.start() }
    }
}

fn local_range(span: Span) -> TextRange {
    let bytes = span.byte_range();
    TextRange::new(TextSize::new(bytes.start as u32), TextSize::new(bytes.end as u32))
}

fn end_of_call(expr: &Expr) -> Option<TextSize> {
    match expr {
        Expr::Call { name, .. } | Expr::MethodCall { name, .. } => Some(name.end()),
        Expr::MacroCall(call) => Some(call.arguments.snippet.range.end()),
        Expr::Unparsed(body) => Some(body.snippet.range.end()),
        _ => None,
    }
}

fn is_conditional_block(statement: &syn::Stmt) -> bool {
    matches!(statement, syn::Stmt::Expr(syn::Expr::Block(block), None) if !block.attrs.is_empty())
}

fn operator(operator: &BinOp) -> Operator {
    match operator {
        BinOp::Add(_) => Operator::Add,
        BinOp::Sub(_) | BinOp::Mul(_) | BinOp::Div(_) | BinOp::Rem(_) => Operator::Arithmetic,
        BinOp::BitAnd(_) | BinOp::BitOr(_) | BinOp::BitXor(_) => Operator::Arithmetic,
        BinOp::Eq(_) => Operator::Equals,
        BinOp::Or(_) => Operator::Or,
        BinOp::And(_) | BinOp::Ne(_) | BinOp::Lt(_) | BinOp::Le(_) => Operator::Test,
        BinOp::Gt(_) | BinOp::Ge(_) => Operator::Test,
        _ => Operator::Update,
    }
}
