//! Puts the facts together: from the engine down through the modules that are linked to it.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use text_size::TextRange;

use super::facts::{Fact, Link, Member, MemberKind, ModuleId, Reach, Storage};
use super::gaps::Gaps;
use super::index::{Index, Place};
use super::lines::Lines;
use super::mount::Mount;
use super::reading::{Api, Origin, Reading, Reason, Subject};
use super::spelling::Speller;
use super::vocabulary::Stake;
use super::{names, settings};
use crate::items::form_of;
use crate::{Form, Item, ItemKind, ModuleName, Package, Signature};

/// How deep modules may nest, and how many members may be placed: one module may be linked many
/// times.
const MAX_DEPTH: usize = 32;
const MAX_STEPS: usize = 200_000;

pub(super) fn reading(index: &Index, facts: &[Fact], mut api: Api) -> Reading {
    let speller = Speller::new(facts, &api.settings.features);
    settings::collect(facts, &speller, &mut api);
    let mut by_module: FxHashMap<&ModuleId, Vec<&Fact>> = FxHashMap::default();
    for fact in facts {
        if let Some(module) = fact.module() {
            by_module.entry(module).or_default().push(fact);
        }
    }
    let listed_packages = std::mem::take(&mut api.settings.packages);
    let mut assembler = Assembler {
        has_fast_operators: !facts.iter().any(Fact::slows_operators),
        by_module: &by_module,
        speller,
        api,
        items: BTreeMap::new(),
        gaps: Gaps::default(),
        outside_scope: FxHashSet::default(),
        placed: FxHashSet::default(),
        steps: MAX_STEPS,
    };
    assembler.place_module(&ModuleId::Engine, &Mount::default(), &mut Vec::new());
    if !facts.iter().any(|fact| matches!(fact, Fact::Engine)) {
        assembler.gaps.open(Stake::Everything, Reason::NoEngine, None);
    }
    assembler.place_orphans(facts);
    for package in listed_packages.iter().filter_map(|name| Package::named(name)) {
        if !assembler.api.settings.packages.contains(package.name) {
            assembler.place_package(package, &Mount::default());
            assembler.gaps.open(Stake::Everything, Reason::Package, None);
        }
    }
    assembler.finish(index)
}

type ItemKey = (Vec<ModuleName>, SmolStr, ItemKind);

struct Assembler<'a> {
    by_module: &'a FxHashMap<&'a ModuleId, Vec<&'a Fact>>,
    speller: Speller,
    has_fast_operators: bool,
    api: Api,
    items: BTreeMap<ItemKey, (Option<Place>, SmolStr)>,
    gaps: Gaps,
    /// The global variables that are not just in a `Scope`.
    outside_scope: FxHashSet<SmolStr>,
    /// The registrations that were placed somewhere.
    placed: FxHashSet<(Place, SmolStr)>,
    steps: usize,
}

impl Assembler<'_> {
    /// `outer` are the modules that led to it.
    fn place_module(&mut self, module: &ModuleId, mount: &Mount, outer: &mut Vec<ModuleId>) {
        outer.push(module.clone());
        for fact in self.by_module.get(module).into_iter().flatten() {
            self.steps = self.steps.saturating_sub(1);
            match fact {
                Fact::Member { member, .. } => self.place_member(member, mount),
                Fact::Link { place, .. } if outer.len() > MAX_DEPTH || self.steps == 0 => {
                    self.gaps.open(Stake::Everything, Reason::TooComplex, Some(*place));
                }
                // `self.module = self.module.clone()`
                Fact::Link { inner, link: Link::Merge, .. } if outer.contains(inner) => {}
                Fact::Link { inner, place, .. } if outer.contains(inner) => {
                    self.gaps.open_module(Stake::Everything, mount, Reason::TooComplex, *place);
                }
                Fact::Link { inner, link, place, .. } => {
                    let Some(mount) = mount.linked(link) else { continue };
                    if !mount.path.is_empty() && !mount.is_unnamed {
                        let key = (mount.path.clone(), SmolStr::default(), ItemKind::Module);
                        self.items.entry(key).or_insert((Some(*place), SmolStr::default()));
                    }
                    if matches!(inner, ModuleId::Field { .. }) && !self.is_filled(inner) {
                        self.gaps.open_module(
                            Stake::Everything,
                            &mount,
                            Reason::UnknownModule,
                            *place,
                        );
                    }
                    self.place_module(inner, &mount, outer);
                }
                Fact::Gap { stake, reason, place, .. } if *module == ModuleId::Engine => {
                    self.gaps.open(*stake, *reason, Some(*place));
                }
                Fact::Gap { stake, reason, place, .. } => {
                    self.gaps.open_module(*stake, mount, *reason, *place)
                }
                Fact::FromScript { place, .. } => {
                    self.api.settings.joins_scripts = true;
                    // The reader does not parse Rhai, so it cannot list what the script exports.
                    self.gaps.open_module(Stake::Variables, mount, Reason::Script, *place);
                }
                Fact::Package(_, package) => self.place_package(package, mount),
                _ => {}
            }
        }
        outer.pop();
    }

    fn place_package(&mut self, package: &Package, mount: &Mount) {
        self.api.settings.packages.insert(package.name.into());
        for item in package.items() {
            let path = [&mount.path[..], &item.module].concat();
            if !path.is_empty() || item.kind != ItemKind::Module {
                self.items.entry((path, item.name, item.kind)).or_default();
            }
        }
    }

    fn is_filled(&self, field: &ModuleId) -> bool {
        let mut facts = self.by_module.get(field).into_iter().flatten();
        facts.any(|fact| matches!(fact, Fact::Link { link: Link::Merge, .. }))
    }

    /// A module that was never seen to reach an engine is likely the one that could not be followed
    /// there.
    fn place_orphans(&mut self, facts: &[Fact]) {
        let is_open = matches!(
            self.gaps.reason(&Subject::Functions),
            Some(Reason::NoEngine | Reason::UnknownModule)
        );
        for fact in facts {
            if let Fact::Member { member, .. } = fact
                && !self.placed.contains(&(member.place, member.name.clone()))
            {
                if is_open {
                    self.place_member(member, &Mount::default());
                }
                let names = match member.kind {
                    MemberKind::Function { .. } => &mut self.api.possible_functions,
                    MemberKind::Variable { .. } => &mut self.api.possible_variables,
                };
                names.insert(form_of(&member.name).1.into());
            }
        }
    }

    fn place_member(&mut self, member: &Member, mount: &Mount) {
        self.placed.insert((member.place, member.name.clone()));
        let (form, name) = form_of(&member.name);
        let mut path = mount.path.clone();
        let kind = match &member.kind {
            MemberKind::Variable { .. } | MemberKind::Function { reach: Reach::ByPath, .. }
                if mount.is_unnamed =>
            {
                return;
            }
            MemberKind::Variable { ty, storage } => {
                if path.is_empty() && *storage == Storage::ScopeVariable {
                    self.api.scope_variables.insert(name.into());
                } else if path.is_empty() {
                    self.outside_scope.insert(name.into());
                }
                let is_constant = matches!(storage, Storage::Constant | Storage::ScopeConstant);
                ItemKind::Variable { ty: self.speller.variable(ty), is_constant }
            }
            MemberKind::Function { signature, reach } => {
                if mount.is_unnamed {
                    path.clear();
                }
                let params = signature.params.iter().flatten();
                let signature = Signature {
                    form,
                    params: params
                        .map(|(name, ty)| (name.clone(), self.speller.value(ty)))
                        .collect(),
                    is_variadic: signature.params.is_none(),
                    result: self.speller.result(&signature.result),
                    is_global: Some(*reach == Reach::Global || path.is_empty()),
                };
                if self.has_fast_operators && is_built_in_operator(name, &signature) {
                    return;
                }
                ItemKind::Function(signature)
            }
        };
        self.items
            .entry((path, name.into(), kind))
            .or_insert((Some(member.place), member.doc.clone()));
    }

    fn finish(self, index: &Index) -> Reading {
        let mut api = self.api;
        api.scope_variables.retain(|name| !self.outside_scope.contains(name));
        names::add_possible(index, &self.gaps.computed, &mut api);

        let mut lines = Lines::new(index);
        let mut origins = Vec::new();
        for ((module, name, kind), (place, doc)) in self.items {
            api.items.push(Item {
                module,
                name,
                range: TextRange::default(),
                doc: String::new(),
                kind,
            });
            origins
                .push(Origin { location: place.map(|place| lines.locate(place)), doc: doc.into() });
        }
        let gaps = self.gaps.finish(&api.items, &mut lines);
        api.open = gaps.iter().map(|gap| gap.subject.clone()).collect();
        Reading { api, origins, gaps, texts: lines.texts() }
    }
}

/// While fast operators are on, the engine never calls a host's `+` for two numbers.
fn is_built_in_operator(symbol: &str, signature: &Signature) -> bool {
    let is_number = |(_, ty): &(SmolStr, String)| ty == "int" || ty == "float";
    signature.form == Form::Operator
        && matches!(
            symbol,
            "+" | "-" | "*" | "/" | "%" | "**" | "==" | "!=" | "<" | "<=" | ">" | ">="
        )
        && signature.params.len() == 2
        && signature.params.iter().all(is_number)
}
