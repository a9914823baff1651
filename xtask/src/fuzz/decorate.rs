//! Adds to a script what has no meaning: comments, printed strings, spacing and brackets.
//!
//! ```rhai
//! let size = lib::scale(1 + 2);
//! print("eval("); let size = lib /* size = */ ::scale((1) + 2);
//! ```

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use fcheck_syntax::words::Class;
use fcheck_syntax::{Language, Node, NodeId, Tree};

use super::script::Script;

/// A remark is up to this many tokens in a row.
const MAX_REMARK_TOKENS: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Style {
    pub(super) comments: bool,
    pub(super) strings: bool,
    pub(super) spacing: bool,
    pub(super) brackets: bool,
    /// About this many places stay plain for each one that is decorated.
    pub(super) sparseness: u64,
    pub(super) seed: u64,
}

pub(super) struct Insertion {
    offset: usize,
    /// What the text to compare with gets. It has the same statements, with empty strings.
    pub(super) plain: String,
    pub(super) decorated: String,
}

/// A text with insertions.
pub(super) struct Rewritten {
    pub(super) text: String,
    /// The offset in the original that each byte comes from, and one for the end.
    pub(super) origins: Vec<usize>,
}

pub(super) fn rewrite(
    original: &str,
    insertions: &[Insertion],
    text_of: impl Fn(&Insertion) -> &str,
) -> Rewritten {
    let mut text = String::new();
    let mut origins = Vec::new();
    let mut copied = 0;
    for insertion in insertions {
        text.push_str(&original[copied..insertion.offset]);
        origins.extend(copied..insertion.offset);
        text.push_str(text_of(insertion));
        origins.resize(text.len(), insertion.offset);
        copied = insertion.offset;
    }
    text.push_str(&original[copied..]);
    origins.extend(copied..=original.len());
    Rewritten { text, origins }
}

/// Stretches of a script that can stand in a comment or a string.
pub(super) fn remarks(script: &Script) -> impl Iterator<Item = &str> {
    let firsts = 0..script.tokens.len();
    let stretches = firsts.flat_map(move |first| {
        let start = script.tokens[first].1.start;
        let lasts = script.tokens[first..].iter().take(MAX_REMARK_TOKENS);
        lasts.map(move |last| &script.tree.text()[start..last.1.end])
    });
    stretches.filter(|it| !["\n", "\r", "/*", "*/"].iter().any(|end| it.contains(end)))
}

/// In position order.
pub(super) fn insertions(script: &Script, remarks: &[&str], style: Style) -> Vec<Insertion> {
    let mut decorator = Decorator { script, remarks, style, insertions: Vec::new() };
    // At one offset a `)` comes first, then a gap, a statement and a `(`.
    let operands = if style.brackets { decorator.chosen_operands() } else { Vec::new() };
    for operand in &operands {
        decorator.insert(operand.end, ")".to_owned());
    }
    decorator.fill_gaps();
    if style.strings {
        decorator.add_strings();
    }
    for operand in &operands {
        decorator.insert(operand.start, "(".to_owned());
    }
    decorator.insertions.sort_by_key(|insertion| insertion.offset);
    decorator.insertions
}

struct Decorator<'s> {
    script: &'s Script,
    remarks: &'s [&'s str],
    style: Style,
    insertions: Vec<Insertion>,
}

impl<'s> Decorator<'s> {
    fn text(&self, range: Range<usize>) -> &'s str {
        &self.script.tree.text()[range]
    }

    fn insert(&mut self, offset: usize, decorated: String) {
        self.insertions.push(Insertion { offset, plain: String::new(), decorated });
    }

    /// `None` if the place stays plain. It goes by the text there, which shrinking leaves alone.
    fn dice(&self, place: impl Hash) -> Option<fastrand::Rng> {
        let mut hasher = DefaultHasher::new();
        (self.style.seed, place).hash(&mut hasher);
        let mut dice = fastrand::Rng::with_seed(hasher.finish());
        (dice.u64(..=self.style.sparseness) == 0).then_some(dice)
    }

    fn remark(&self, dice: &mut fastrand::Rng) -> &'s str {
        dice.choice(self.remarks).copied().unwrap_or_default()
    }

    fn fill_gaps(&mut self) {
        let is_rhai = self.script.tree.language() == Language::Rhai;
        let is_template = |(class, range): &(Class, Range<usize>)| {
            *class == Class::String && !self.script.tree.text()[range.clone()].starts_with('"')
        };
        for pair in self.script.tokens.windows(2) {
            let (before, after) = (&pair[0].1, &pair[1].1);
            // No engine says where the other languages allow a gap, so they get no new one.
            let may_part = is_rhai || before.end < after.start;
            if !may_part || pair.iter().any(is_template) {
                continue;
            }
            let place = (self.text(before.clone()), self.text(after.clone()));
            let Some(mut dice) = self.dice(place) else { continue };
            let remark = self.remark(&mut dice);
            let filling = match dice.u8(..4) {
                0 if self.style.comments && is_rhai => format!(" // {remark}\n"),
                0 | 1 if self.style.comments => format!(" /* {remark} */ "),
                2 if self.style.spacing && is_rhai => "\n".to_owned(),
                _ if self.style.spacing => " ".to_owned(),
                _ => continue,
            };
            self.insert(after.start, filling);
        }
    }

    /// A string that only `print` or `_` gets can name no function, key or variable.
    fn add_strings(&mut self) {
        let tree = &self.script.tree;
        for statement in tree.nodes().flat_map(|(id, _)| tree.statements(id)) {
            let range: Range<usize> = tree.range(*statement).into();
            let code = self.text(range.clone());
            let (open, close) = match tree.language() {
                Language::Rhai if code.starts_with("let ") => ("print(\"", "\"); "),
                Language::Catalyst if code.starts_with("var ") => ("_ = \"", "\"; "),
                _ => continue,
            };
            let Some(mut dice) = self.dice(code) else { continue };
            let content = self.remark(&mut dice).replace(['"', '\\'], "");
            self.insertions.push(Insertion {
                offset: range.start,
                plain: format!("{open}{close}"),
                decorated: format!("{open}{content}{close}"),
            });
        }
    }

    fn chosen_operands(&self) -> Vec<Range<usize>> {
        let tree = &self.script.tree;
        let all = tree.nodes().flat_map(|(_, node)| operands(tree, *node));
        let ranges = all.map(|operand| Range::<usize>::from(tree.range(operand)));
        let is_chosen = |range: &Range<usize>| self.dice(self.text(range.clone())).is_some();
        ranges.filter(|it| !it.is_empty() && self.may_open_at(it.start) && is_chosen(it)).collect()
    }

    /// Outside Rhai, a `(` after a name or a bracket could start a call.
    fn may_open_at(&self, offset: usize) -> bool {
        let tokens = &self.script.tokens;
        let before = tokens[..tokens.partition_point(|token| token.1.start < offset)].last();
        self.script.tree.language() == Language::Rhai
            || matches!(before, Some((Class::Operator | Class::OpenParen | Class::Comma, _)))
    }
}

/// The parts of a node around which brackets are needless.
fn operands(tree: &Tree, node: Node) -> Vec<NodeId> {
    // In `(a.b).push(1)` and `(a?.b).c` the brackets end the chain.
    let is_link = |id: NodeId| {
        matches!(tree[id], Node::Field { .. } | Node::Index { .. } | Node::MethodCall { .. })
    };
    let mut operands = match node {
        Node::Unary { operand, .. } => vec![operand],
        Node::Binary { lhs, rhs, .. } => vec![lhs, rhs],
        Node::Array(items) | Node::Call { args: items, .. } | Node::Apply { args: items, .. } => {
            tree[items].to_vec()
        }
        Node::MethodCall { receiver, args, .. } => {
            let receiver = (!is_link(receiver)).then_some(receiver);
            receiver.into_iter().chain(tree[args].iter().copied()).collect()
        }
        Node::Index { index: value, .. }
        | Node::Entry { value, .. }
        | Node::Assign { value, .. }
        | Node::If { condition: value, .. }
        | Node::Switch { subject: value, .. }
        | Node::For { iterable: value, .. }
        | Node::Import { path: value, .. } => vec![value],
        Node::Let { value, .. }
        | Node::Loop { condition: value, .. }
        | Node::Return(value)
        | Node::Throw(value)
        | Node::Break(value) => value.into_iter().collect(),
        _ => Vec::new(),
    };
    // These are no expressions, though they stand where one does.
    operands.retain(|&id| !matches!(tree[id], Node::TypedFunction(_) | Node::Capture { .. }));
    operands
}
