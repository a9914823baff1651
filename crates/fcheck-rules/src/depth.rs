//! Counts nesting as Rhai's parser does, which refuses a script past `set_max_expr_depths`.
//!
//! The engine counts the calls of its own parser, so the steps here are not what the source
//! suggests: an `else if` or a `+` is one level, and the body of an `if` is three. Parentheses and
//! custom syntax are not counted, so the count is never above the engine's.

use fcheck_sema::semantics::NodeInFile;
use fcheck_syntax::{Node, NodeId, NodeList};

/// As `Engine::set_max_expr_depths` takes them. Zero is no limit.
#[derive(Clone, Copy, Debug)]
pub struct MaxDepths {
    pub top_level: usize,
    pub functions: usize,
}

/// How the engine's parser comes upon a node.
#[derive(Clone, Copy)]
enum Role {
    Statement,
    Operand,
    /// The right side of an operator. If it is an operation, it binds more tightly.
    RightOperand,
    /// The braces of a construct, which are one level less than a block that stands alone.
    Body,
}

struct Walk<'db> {
    pending: Vec<(NodeInFile<'db>, Role, usize)>,
}

/// The first node of a top-level statement that is too deep, and the limit that it passes.
pub(crate) fn too_deep(
    statement: NodeInFile<'_>,
    limits: MaxDepths,
) -> Option<(NodeInFile<'_>, usize)> {
    let (first, limit) = match statement.node() {
        Node::Function(id) => {
            ((statement.to(statement.tree()[id].body), Role::Body, 1), limits.functions)
        }
        _ => ((statement, Role::Statement, 0), limits.top_level),
    };
    if limit == 0 {
        return None;
    }
    let mut walk = Walk { pending: vec![first] };
    let mut found = Vec::new();
    while let Some((node, role, level)) = walk.pending.pop() {
        if level > limit || walk.enter(node, role, level) > limit {
            found.push(node);
        }
    }
    let first = found.into_iter().min_by_key(|node| (node.range().start(), node.range().end()))?;
    Some((first, limit))
}

impl<'db> Walk<'db> {
    /// Queues the node's parts, and returns the deepest level that the node itself takes.
    fn enter(&mut self, node: NodeInFile<'db>, role: Role, level: usize) -> usize {
        match role {
            Role::Statement => self.statement(node, level),
            Role::RightOperand if operands(node).is_some() => {
                self.operation(node, level, level + 1)
            }
            Role::Operand | Role::RightOperand => self.operand(node, level),
            Role::Body => self.body(node, level),
        }
    }

    fn expressions(&mut self, nodes: impl IntoIterator<Item = NodeInFile<'db>>, level: usize) {
        self.pending.extend(nodes.into_iter().map(|node| (node, Role::Operand, level + 1)));
    }

    fn body(&mut self, block: NodeInFile<'db>, level: usize) -> usize {
        let statements: Vec<NodeInFile<'db>> = match block.node() {
            Node::Hole(hole) => block.block.child(hole).statements().collect(),
            Node::Block { statements, .. } => block.to_each(statements).collect(),
            _ => Vec::new(),
        };
        self.pending.extend(statements.into_iter().map(|it| (it, Role::Statement, level + 1)));
        level + 1
    }

    fn statement(&mut self, node: NodeInFile<'db>, level: usize) -> usize {
        let part = |id: NodeId| node.to(id);
        match node.node() {
            Node::Let { value, exported, .. } => {
                let level = level + 1 + usize::from(exported);
                self.expressions(value.map(part), level + 1);
                return level;
            }
            Node::Assign { target, value, .. } => {
                self.expressions([target, value].map(part), level + 1)
            }
            Node::Import { path, .. } => self.expressions([part(path)], level + 2),
            Node::Export { .. } => {}
            Node::Block { .. }
            | Node::Hole(_)
            | Node::If { .. }
            | Node::Switch { .. }
            | Node::Loop { .. }
            | Node::For { .. }
            | Node::Try { .. }
            | Node::Return(_)
            | Node::Throw(_)
            | Node::Break(_)
            | Node::Continue => return self.operand(node, level),
            _ => self.expressions([node], level + 1),
        }
        level + 1
    }

    fn operand(&mut self, node: NodeInFile<'db>, level: usize) -> usize {
        let part = |id: NodeId| node.to(id);
        // The header and the bodies of `if`, `switch`, a loop or `try`.
        let inside = level + 2;
        let body = |id: NodeId| (part(id), Role::Body, inside);
        match node.node() {
            Node::Binary { .. } | Node::Infix { .. } => return self.operation(node, level, level),
            Node::Field { .. } | Node::MethodCall { .. } | Node::Index { .. } => {
                return self.chain(node, level);
            }
            Node::Block { .. } | Node::Hole(_) => return self.body(node, level + 1),
            Node::Unary { operand, .. } => {
                self.pending.push((part(operand), Role::Operand, level + 1))
            }
            Node::Closure { body, .. } => {
                self.pending.push((part(body), Role::Statement, level + 1))
            }
            Node::Call { args, .. } => self.expressions(node.to_each(args), level + 1),
            Node::Array(items) | Node::Map(items) => {
                self.expressions(node.to_each(items), level + 2);
                return level + 1;
            }
            Node::Entry { value, .. } => self.pending.push((part(value), Role::Operand, level)),
            Node::Interpolation(parts) => {
                self.pending.extend(node.to_each(parts).map(|it| (it, Role::Body, level + 1)));
            }
            Node::Return(value) | Node::Throw(value) | Node::Break(value) => {
                self.expressions(value.map(part), level + 1);
                return level + 1;
            }
            Node::If { condition, then, otherwise } => {
                self.expressions([part(condition)], inside);
                self.pending.push(body(then));
                self.pending.extend(otherwise.map(|id| match part(id).node() {
                    Node::If { .. } => (part(id), Role::Operand, level + 1),
                    _ => body(id),
                }));
            }
            Node::Switch { subject, arms } => {
                self.expressions([part(subject)], inside);
                self.arms(node, arms, inside);
            }
            Node::Loop { condition, body: block, .. } => {
                self.expressions(condition.map(part), inside);
                self.pending.push(body(block));
            }
            Node::For { iterable, body: block, .. } => {
                self.expressions([part(iterable)], inside);
                self.pending.push(body(block));
            }
            Node::Try { body: block, handler, .. } => {
                self.pending.extend([block, handler].map(body))
            }
            _ => {}
        }
        level
    }

    fn arms(&mut self, switch: NodeInFile<'db>, arms: NodeList, level: usize) {
        for arm in switch.to_each(arms) {
            if let Node::Arm { guard, body, .. } = arm.node() {
                self.expressions(guard.map(|id| arm.to(id)), level);
                self.pending.push((arm.to(body), Role::Statement, level));
            }
        }
    }

    /// In `a + b + c`, each operator is one level below the one before.
    fn operation(&mut self, node: NodeInFile<'db>, first_level: usize, mut level: usize) -> usize {
        let (first, links) = unwound(node, |it| Some(operands(it)?.0));
        self.pending.push((first, Role::Operand, first_level));
        for (_, rhs) in links.into_iter().filter_map(operands) {
            self.pending.push((rhs, Role::RightOperand, level));
            level += 1;
        }
        level
    }

    /// In `a.b[c][d].e`, each `.` is one level below the one before, and so is each `[` of a row.
    fn chain(&mut self, node: NodeInFile<'db>, mut level: usize) -> usize {
        let (first, links) = unwound(node, receiver);
        self.pending.push((first, Role::Operand, level));
        let mut indexes = 0;
        for link in links {
            if let Node::Index { index, .. } = link.node() {
                indexes += 1;
                self.expressions([link.to(index)], level + indexes + 1);
                continue;
            }
            indexes = 0;
            level += 1;
            if let Node::MethodCall { args, .. } = link.node() {
                self.expressions(link.to_each(args), level + 1);
            }
        }
        level
    }
}

/// Follows `left_of` up to any parentheses. Returns where that ends, and the nodes on the way in
/// the order of the source.
fn unwound<'db>(
    node: NodeInFile<'db>,
    left_of: impl Fn(NodeInFile<'db>) -> Option<NodeInFile<'db>>,
) -> (NodeInFile<'db>, Vec<NodeInFile<'db>>) {
    let start = node.own_range().start();
    let mut first = node;
    let mut links = Vec::new();
    while let Some(left) = left_of(first).filter(|_| first.own_range().start() == start) {
        links.push(first);
        first = left;
    }
    links.reverse();
    (first, links)
}

fn operands(node: NodeInFile<'_>) -> Option<(NodeInFile<'_>, NodeInFile<'_>)> {
    match node.node() {
        Node::Binary { lhs, rhs, .. } | Node::Infix { lhs, rhs, .. } => {
            Some((node.to(lhs), node.to(rhs)))
        }
        _ => None,
    }
}

fn receiver(node: NodeInFile<'_>) -> Option<NodeInFile<'_>> {
    match node.node() {
        Node::Field { receiver, .. }
        | Node::MethodCall { receiver, .. }
        | Node::Index { receiver, .. } => Some(node.to(receiver)),
        _ => None,
    }
}
