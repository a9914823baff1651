//! Chooses the items to run, and sees that no use of Rhai's API is left out.
//!
//! Each item that uses the API is run by itself, with unknown arguments. If what it registers
//! depends on those, it is a helper: its callers are run too, and they follow their calls into it.
//! What it gave by itself is dropped once every call of it has been followed.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use text_size::TextRange;

use super::eval::{self, Outcome, Session};
use super::facts::{Fact, ModuleId};
use super::index::{Index, ItemId, SourceId};
use super::reading::Reason;
use super::syntax::outline::{ItemKind, LocalItemId};
use super::syntax::{Mention, Qualifier, hash_of};
use super::vocabulary::Stake;

/// How many levels of callers are searched.
const MAX_ROUNDS: usize = 8;

/// A helper whose name is called in more items than this is not worth following upwards.
const MAX_CALLERS: usize = 400;

type Calls<'a> = Vec<(SourceId, &'a Mention)>;

pub(super) fn facts(index: &Index) -> Vec<Fact> {
    let mut session = Session::new();
    let mut outcomes: BTreeMap<ItemId, Outcome> = BTreeMap::new();
    let mut calls: FxHashMap<ItemId, Calls<'_>> = FxHashMap::default();
    let mut queue = users_of_api(index);
    for round in 0..MAX_ROUNDS {
        let mut helpers = Vec::new();
        for item in std::mem::take(&mut queue) {
            if index.item(item).kind == ItemKind::MacroRules {
                helpers.push(item);
                continue;
            }
            let outcome = eval::run(index, &mut session, item);
            helpers.extend(outcome.needs_callers.then_some(item));
            outcomes.insert(item, outcome);
        }
        if round + 1 == MAX_ROUNDS {
            break;
        }
        helpers.retain(|helper| !session.helpers.contains(helper));
        for (helper, found) in calls_of(index, &helpers) {
            let callers =
                found.iter().map(|(source, call)| ItemId { source: *source, local: call.item });
            let callers: BTreeSet<ItemId> = callers.collect();
            if callers.len() <= MAX_CALLERS || index.item(helper).kind == ItemKind::MacroRules {
                session.add_helper(index, helper);
                queue.extend(callers.into_iter().filter(|caller| !index.expanded.contains(caller)));
                calls.insert(helper, found);
            }
        }
    }

    let is_reached = |(source, call): &(SourceId, &Mention)| {
        is_accounted_for(index, &session, *source, Some(call.item), TextRange::empty(call.offset))
    };
    let is_followed = |(helper, calls): &(&ItemId, &Calls<'_>)| {
        session.followed.contains(helper) && calls.iter().all(is_reached)
    };
    let replaced = calls.iter().filter(is_followed).map(|(&helper, _)| helper).collect();
    let kept = kept_outcomes(outcomes, replaced);
    let mut facts: Vec<Fact> = kept.into_values().flat_map(|outcome| outcome.facts).collect();
    let macros = calls.iter().filter(|&(&item, _)| index.item(item).kind == ItemKind::MacroRules);
    for (source, call) in macros.flat_map(|(_, calls)| calls).filter(|call| !is_reached(call)) {
        facts.push(gap(
            index,
            *source,
            TextRange::empty(call.offset),
            Stake::Everything,
            Reason::NotFollowed,
        ));
    }
    facts.extend(unread_code(index, &session));
    facts
}

/// A helper's own outcome is needed after all if one that is kept calls it with nothing known.
fn kept_outcomes(
    mut outcomes: BTreeMap<ItemId, Outcome>,
    replaced: FxHashSet<ItemId>,
) -> BTreeMap<ItemId, Outcome> {
    let mut kept = BTreeMap::new();
    let mut queue: Vec<ItemId> =
        outcomes.keys().copied().filter(|it| !replaced.contains(it)).collect();
    while let Some(item) = queue.pop() {
        if let Some(outcome) = outcomes.remove(&item) {
            queue.extend(&outcome.not_followed);
            kept.insert(item, outcome);
        }
    }
    kept
}

fn users_of_api(index: &Index) -> BTreeSet<ItemId> {
    let mut users = BTreeSet::new();
    for (source, data) in index.sources.iter() {
        let items = data.file.outline.words.api.iter().filter_map(|word| word.item);
        users.extend(items.map(|local| ItemId { source, local }));
    }
    users.retain(|item| !index.expanded.contains(item));
    users
}

/// The calls that may mean each helper, by its name.
fn calls_of<'a>(index: &'a Index, helpers: &[ItemId]) -> BTreeMap<ItemId, Calls<'a>> {
    let mut calls: BTreeMap<ItemId, Calls<'a>> =
        helpers.iter().map(|&it| (it, Vec::new())).collect();
    let mut by_name: FxHashMap<u32, Vec<ItemId>> = FxHashMap::default();
    for &helper in helpers {
        by_name.entry(hash_of(&index.item(helper).name)).or_default().push(helper);
    }
    for (source, data) in index.sources.iter().filter(|_| !helpers.is_empty()) {
        for mention in &data.file.outline.words.mentions {
            for &helper in by_name.get(&mention.name).into_iter().flatten().take(MAX_CALLERS) {
                if may_mean(index, mention.qualifier, helper) {
                    calls.entry(helper).or_default().push((source, mention));
                }
            }
        }
    }
    calls
}

fn may_mean(index: &Index, qualifier: Qualifier, helper: ItemId) -> bool {
    let item = index.item(helper);
    match (qualifier, index.owner(helper)) {
        _ if item.kind == ItemKind::MacroRules => qualifier == Qualifier::Macro,
        (Qualifier::None | Qualifier::Path(_), None) | (Qualifier::Receiver, Some(_)) => true,
        // Any other name may be called through a trait, as in `T::init(module)`.
        (Qualifier::Path(path), Some(owner)) => {
            item.name != "new"
                || [hash_of(&index.item(owner).name), hash_of("Self")].contains(&path)
        }
        _ => false,
    }
}

/// A call in a macro's rules, or in the arguments of a macro that declares items, is answered for
/// by the expansions.
fn is_accounted_for(
    index: &Index,
    session: &Session,
    source: SourceId,
    item: Option<LocalItemId>,
    name: TextRange,
) -> bool {
    let item = item.map(|local| ItemId { source, local });
    let mut around = std::iter::successors(item, |&item| index.parent(item));
    session.reached.contains(&(source, name.start()))
        || around.any(|item| {
            session.helpers.contains(&item) && index.item(item).kind == ItemKind::MacroRules
                || index.expanded.contains(&item)
        })
}

/// A gap for each use of the API that the interpreter never came to, and for each broken file.
fn unread_code(index: &Index, session: &Session) -> Vec<Fact> {
    let mut gaps = Vec::new();
    for (source, data) in index.sources.iter() {
        let file = &data.file;
        let is_near_rhai = index.is_near_rhai(source);
        let may_register = is_near_rhai || !file.outline.words.api.is_empty();
        if file.is_unreadable || (!file.outline.is_well_formed && may_register) {
            gaps.push(gap(
                index,
                source,
                TextRange::default(),
                Stake::Everything,
                Reason::Unreadable,
            ));
        }
        for word in &file.outline.words.api {
            let stake = match word.stake {
                Stake::Nothing => continue,
                Stake::MaybeVariables | Stake::MaybeEverything if !is_near_rhai => continue,
                stake => stake,
            };
            if !is_accounted_for(index, session, source, word.item, word.range) {
                gaps.push(gap(index, source, word.range, stake, Reason::NotFollowed));
            }
        }
    }
    gaps
}

fn gap(index: &Index, source: SourceId, range: TextRange, stake: Stake, reason: Reason) -> Fact {
    Fact::Gap { module: ModuleId::Engine, stake, reason, place: index.place(source, range) }
}
