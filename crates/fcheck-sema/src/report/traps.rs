//! Code that the engine runs, but not as its author is likely to think.

use fcheck_syntax::{Node, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};
use text_size::{TextRange, TextSize};

use super::Report;
use super::host::function_for;
use super::index::{Declarer, Holds};
use super::spelling::Origin;
use crate::declarations::FunctionDeclaration;
use crate::diagnostic::{Diagnostic, Rule, Severity};
use crate::finding::Trap;
use crate::infer::details;
use crate::input::{Block, Db};
use crate::library;
use crate::parse::parse;
use crate::site::{InferredBlock, Site, inferred_blocks};
use crate::ty::{Kinds, Ty};

/// The places where a function changes one of its parameters.
struct Changes {
    places: Vec<TextRange>,
    are_all_replacements: bool,
}

impl<'db> Report<'db> {
    pub(super) fn traps(&mut self, traps: Vec<(Site<'db>, TextRange, &Trap)>) {
        let mut changes = FxHashMap::default();
        for (site, range, trap) in traps {
            let diagnostic = match trap {
                Trap::Pointer => self.dangling_pointer(range),
                Trap::AbsentKey(map) => self.misspelt_key(range, map),
                Trap::CollectedClosure { collection } => {
                    self.shared_loop_variable(range, site.range(*collection))
                }
                Trap::CapturedReceiver { callback } => self.data_race(range, site.range(*callback)),
                Trap::ChangedCopy(change) => {
                    let key = (self.function_around(range), self.text(range));
                    let all = changes
                        .entry(key)
                        .or_insert(Changes { places: Vec::new(), are_all_replacements: true });
                    all.places.push(range);
                    all.are_all_replacements &= *change == crate::finding::Change::Replacement;
                    None
                }
            };
            self.diagnostics.extend(diagnostic);
        }
        let mut lost: Vec<_> = changes
            .into_iter()
            .filter_map(|((function, _), changes)| self.lost_change(function?, changes))
            .collect();
        let copies = std::cell::LazyCell::new(|| self.copied_arguments());
        lost.retain(|(_, parameter, is_certain)| *is_certain || copies.contains(parameter));
        drop(copies);
        for (diagnostic, ..) in lost {
            self.unknown_names.insert(self.text(diagnostic.primary.range));
            self.diagnostics.push(diagnostic);
        }
    }

    /// The variables that are named in a stretch of the file, in no order.
    pub(super) fn names_within(
        &self,
        range: TextRange,
    ) -> impl Iterator<Item = (TextRange, &'db str)> {
        let outline = self.layout.outline.blocks();
        let overlapping = move |block: usize| {
            let children = outline[block].children.clone();
            let skipped = outline[children.clone()]
                .partition_point(|child| child.range.end() <= range.start());
            children
                .skip(skipped)
                .take_while(move |&child| outline[child].range.start() < range.end())
        };
        let mut innermost = 0;
        while let Some(child) = overlapping(innermost)
            .next()
            .filter(|&child| outline[child].range.contains_range(range))
        {
            innermost = child;
        }
        let mut pending = vec![innermost];
        let sites = std::iter::from_fn(move || {
            let block = pending.pop()?;
            pending.extend(overlapping(block));
            Some(self.site(block))
        });
        let db = self.db;
        sites.flat_map(move |site| {
            let names = names_in_order(db, site.layout.blocks[site.block]);
            let first = names.partition_point(|&name| site.range(name).start() < range.start());
            let placed =
                names[first..].iter().map(move |&name| (site.range(name), site.tree.name(name)));
            placed.take_while(move |name| name.0.end() <= range.end())
        })
    }

    fn function_around(&self, range: TextRange) -> Option<usize> {
        let site = self.site(0);
        let starts_before = |function: &FunctionDeclaration| {
            site.range(site.tree[function.id].name).start() < range.start()
        };
        self.declared.functions.partition_point(starts_before).checked_sub(1)
    }

    fn dangling_pointer(&self, literal: TextRange) -> Option<Diagnostic> {
        let name = self.text(literal).trim_matches(['#', '"', '`']);
        // The pointer is followed wherever it is called.
        if self.may_define(name)
            || self.is_importers_function(name)
            || !name.chars().all(|c| c.is_alphanumeric() || c == '_')
            || self.index().excuses(name, literal.start())
        {
            return None;
        }
        let quote = TextSize::new(u32::from(literal.len() - TextSize::of(name)) / 2);
        let range = TextRange::at(literal.start() + quote, TextSize::of(name));
        let known = || {
            (Origin::Script.of(self.function_names()))
                .chain(Origin::Host.of(self.host_function_names()))
                .chain(Origin::Library.of(library::FUNCTION_NAMES.iter().copied()))
        };
        let diagnostic = Diagnostic::new(
            Rule::UnknownFunction,
            range,
            format!("there is no function `{name}`"),
            "a call of this pointer fails",
        )
        .suggest(self.speller.closest_from(name, known));
        let diagnostic =
            self.unless_host_provides(name, function_for(name, [].into_iter()), diagnostic);
        // Only a call raises, and some of the library's functions swallow even that.
        let is_called = self.layout.text[literal.end().into()..].starts_with(").call(");
        Some(if is_called {
            diagnostic
        } else {
            Diagnostic { severity: Severity::Warning, ..diagnostic }
        })
    }

    /// An absent key is no fault, so it takes a near one to suspect it.
    fn misspelt_key(&self, range: TextRange, map: &Ty) -> Option<Diagnostic> {
        let (name, Some(fields)) = (self.text(range), map.fields()) else {
            return None;
        };
        let near = self.speller.closest(name, || fields.iter().map(|field| field.0.as_str()))?;
        let differs_in_number =
            name.trim_end_matches(char::is_numeric) == near.trim_end_matches(char::is_numeric);
        if differs_in_number || self.index().is_given_key(name) {
            return None;
        }
        let diagnostic = Diagnostic::new(
            Rule::UnknownProperty,
            range,
            format!("this map has no key `{name}`"),
            "reads as `()`",
        );
        Some(Diagnostic { severity: Severity::Warning, ..diagnostic.suggest(Some(near)) })
    }

    fn shared_loop_variable(
        &self,
        closure: TextRange,
        collection: TextRange,
    ) -> Option<Diagnostic> {
        let index = self.index();
        let kept_in = index.declaration_at(self.text(collection), collection.start());
        let captures = self.names_within(closure).filter_map(|(range, name)| {
            let declared = index.declaration_at(name, range.start())?;
            let is_outlived =
                kept_in.is_none_or(|kept_in| !declared.owner.contains_range(kept_in.name));
            (declared.declarer == Declarer::Loop
                && declared.owner.contains_range(closure)
                && is_outlived)
                .then_some((range, declared))
        });
        let (range, declared) = captures.min_by_key(|capture| capture.0.start())?;
        let name = self.text(range);
        let message = format!("all closures that this loop makes share one `{name}`");
        Some(
            Diagnostic::new(Rule::SharedLoopVariable, range, message, "each sees its last value")
                .label(declared.name, "one variable for all passes")
                .help(format!(
                    "copy it in the loop's body, before the closure: `let {name} = {name};`"
                )),
        )
    }

    fn data_race(&self, receiver: TextRange, callback: TextRange) -> Option<Diagnostic> {
        let (index, name) = (self.index(), self.text(receiver));
        let variable = |offset| index.declaration_at(name, offset).map(|declared| declared.name);
        let closure = match index.declaration_at(self.text(callback), callback.start()) {
            Some(declared) if declared.holds != Holds::Other => declared.owner,
            _ if self.text(callback).starts_with('|') => callback,
            _ => return None,
        };
        let captures = self.names_within(closure).filter(|&(range, used)| {
            used == name && variable(range.start()) == variable(receiver.start())
        });
        let (capture, _) = captures.min_by_key(|capture| capture.0.start())?;
        let message =
            format!("`{name}` is both the receiver of this call and a capture of its closure");
        Some(
            Diagnostic::new(Rule::DataRace, receiver, message, "locked while the closure runs")
                .label(capture, "captured here")
                .help("the engine raises a data race: let the closure capture a copy"),
        )
    }

    /// Returns the diagnostic, the parameter, and whether the change is lost whatever it is given.
    fn lost_change(
        &self,
        function: usize,
        mut changes: Changes,
    ) -> Option<(Diagnostic, Parameter<'db>, bool)> {
        let (site, declaration) = (self.site(0), &self.declared.functions[function]);
        let (syntax, name) = (&site.tree[declaration.id], self.text(changes.places[0]));
        changes.places.sort_by_key(|place| place.start());
        let is_change = |range: TextRange| {
            changes.places.binary_search_by_key(&range.start(), |place| place.start()).is_ok()
        };
        let body = site.range(syntax.body);
        if name.starts_with('_')
            || self.names_within(body).any(|(range, used)| used == name && !is_change(range))
        {
            return None;
        }
        if self.damage.touches(body)
            || self.text(body).contains("eval(")
            || self.text(body).contains("!(")
        {
            return None;
        }
        let position =
            site.tree[syntax.params].iter().position(|&param| site.tree.name(param) == name)?;
        let diagnostic = Diagnostic::new(
            Rule::LostChange,
            changes.places[0],
            format!("this change to `{name}` is lost"),
            "changes a copy",
        )
        .label(site.range(site.tree[syntax.params][position]), "arguments are passed by value")
        .help(format!("return `{name}`, or make the function a method that changes `this`"));
        let parameter =
            Parameter { function: &declaration.name.text, arity: declaration.arity(), position };
        Some((diagnostic, parameter, changes.are_all_replacements))
    }

    /// The parameters that some call gives a value of a standard type. A host's value may be a
    /// handle, through which a change does reach the caller.
    fn copied_arguments(&self) -> FxHashSet<Parameter<'db>> {
        let mut copied = FxHashSet::default();
        for InferredBlock { block, instance, .. } in inferred_blocks(self.db, self.file) {
            let site = self.site(block);
            for (_, node) in site.tree.nodes() {
                let Node::Call { callee, args, .. } = *node else { continue };
                let function = site.tree.name(callee);
                if self.declared.named(function).next().is_none() {
                    continue;
                }
                for (position, &arg) in site.tree[args].iter().enumerate() {
                    if details(self.db, instance)
                        .types
                        .get(arg)
                        .is_some_and(|ty| ty.is_only(!Kinds::FOREIGN))
                    {
                        copied.insert(Parameter { function, arity: args.len(), position });
                    }
                }
            }
        }
        copied
    }
}

/// A block's uses of variables, sorted, since one block may hold thousands of closures.
#[salsa::tracked(returns(deref))]
fn names_in_order(db: &dyn Db, block: Block) -> Vec<NodeId> {
    let tree = parse(db, block);
    let uses = tree.nodes().filter(|(_, node)| matches!(node, Node::Name(_) | Node::Mention(_)));
    let mut names: Vec<NodeId> = uses.map(|(id, _)| id).collect();
    names.sort_by_key(|&name| tree.range(name).start());
    names
}

#[derive(PartialEq, Eq, Hash)]
struct Parameter<'db> {
    function: &'db str,
    arity: usize,
    position: usize,
}
