//! Gathers the settings. Where engines differ, it takes what lets scripts do most.

use rustc_hash::FxHashSet;

use super::facts::{Fact, ModuleId, Setting};
use super::reading::{Api, CallStyle, Hook, Reason, Settings};
use super::spelling::Speller;
use super::vocabulary::Stake;

pub(super) fn collect(facts: &[Fact], speller: &Speller, api: &mut Api) {
    for fact in facts {
        match fact {
            Fact::Setting(setting) => apply(setting, &mut api.settings),
            Fact::Hook { name, arguments } => {
                let arguments =
                    arguments.as_ref().map(|all| all.iter().map(|ty| speller.value(ty)).collect());
                api.settings.hooks.insert(Hook { name: name.clone(), arguments });
            }
            Fact::Iterable(ty) => {
                api.iterables.insert(speller.value(ty).into());
            }
            _ => {}
        }
    }
    api.settings.calls = call_style(facts);
}

fn apply(setting: &Setting, settings: &mut Settings) {
    match setting {
        Setting::Operator { symbol, precedence } => {
            settings.custom_operators.insert(symbol.clone(), *precedence);
        }
        Setting::Syntax(segments) => _ = settings.custom_syntax.insert(segments.clone()),
        Setting::RawSyntax(keyword) => _ = settings.raw_syntax.insert(keyword.clone()),
        Setting::ResolverFolder(folder) => _ = settings.resolver_folders.insert(folder.clone()),
        Setting::MaxExprDepths(depths) => {
            let known = settings.max_expr_depths.get_or_insert(*depths);
            for (known, &depth) in known.iter_mut().zip(depths) {
                *known = if *known == 0 || depth == 0 { 0 } else { depth.max(*known) };
            }
        }
        Setting::InlinesConstants => settings.inlines_constants = true,
        Setting::JoinsScripts => settings.joins_scripts = true,
        Setting::FreedWord(word) => _ = settings.freed_words.insert(word.clone()),
        Setting::SlowOperators => {}
    }
}

/// Whatever its options, a call sees the variables that an earlier run left in its scope.
fn call_style(facts: &[Fact]) -> Option<CallStyle> {
    let used = facts.iter().filter_map(|fact| match fact {
        Fact::Run { scope } => Some(*scope),
        _ => None,
    });
    let used: FxHashSet<Option<u32>> = used.collect();
    let styles = facts.iter().filter_map(|fact| match fact {
        Fact::Call { scope: None, .. } if !used.is_empty() => Some(CallStyle::KeptScope),
        Fact::Call { scope, .. } if used.contains(scope) => Some(CallStyle::KeptScope),
        Fact::Call { style, .. } => Some(*style),
        _ => None,
    });
    // Code that was not followed may call in any way.
    let is_lost = |fact: &Fact| match fact {
        Fact::Gap { module: ModuleId::Engine, stake: Stake::Calls, reason, .. } => {
            *reason != Reason::ComputedName
        }
        Fact::Gap { module: ModuleId::Engine, stake: Stake::Everything, .. } => true,
        _ => false,
    };
    styles.max().map(|style| if facts.iter().any(is_lost) { CallStyle::KeptScope } else { style })
}
