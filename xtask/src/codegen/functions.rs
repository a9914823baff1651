//! The functions, getters and setters.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use rhai::EvalAltResult;

use super::samples::{ANY, Kind, Lab, combinations, kind_named, spell};

/// The parser knows these by name, so the metadata does not have them.
const KEYWORD_FUNCTIONS: [(&str, &[&str], &str); 7] = [
    ("type_of", &["ANY"], ""),
    ("is_shared", &["ANY"], ""),
    ("is_def_var", &["STRING"], ""),
    ("is_def_fn", &["STRING", "INT"], ""),
    ("is_def_fn", &["STRING", "STRING", "INT"], ""),
    ("Fn", &["STRING"], ""),
    ("eval", &["STRING"], "Dynamic"),
];

/// The parser refuses these as methods.
const FUNCTIONS_ONLY: [&str; 6] = ["print", "debug", "Fn", "eval", "is_def_var", "is_def_fn"];

struct Declared {
    name: String,
    params: Vec<Kind>,
    /// Its Rust result type is `Dynamic`, so it depends on the values.
    is_dynamic: bool,
}

pub(super) fn generate(lab: &Lab) -> Result<String> {
    let mut tables: [BTreeMap<String, BTreeSet<String>>; 3] = Default::default();
    for declared in declared_functions(lab) {
        let (table, name, overload) = match declared.name.split_once('$') {
            Some(("get", name)) => (1, name, accessor(lab, &declared, &format!("a.{name}"))?),
            Some(("set", name)) => (2, name, accessor(lab, &declared, &format!("a.{name} = b"))?),
            _ => (0, declared.name.as_str(), function(lab, &declared)?),
        };
        tables[table].entry(name.to_owned()).or_default().insert(overload);
    }
    let [functions, getters, setters] = &tables;
    Ok([
        names("FUNCTION_NAMES", functions),
        names("PROPERTY_NAMES", getters),
        lookup("functions", functions),
        lookup("getters", getters),
        lookup("setters", setters),
    ]
    .join("\n"))
}

fn declared_functions(lab: &Lab) -> Vec<Declared> {
    let is_dynamic = |result: &str| result.contains("Dynamic") || result == "RhaiResult";
    let mut all = lab.engine.collect_fn_metadata(
        None,
        |function| {
            let metadata = function.metadata;
            let params = metadata
                .param_types
                .iter()
                .map(|&param| lab.kind_of_type(param))
                .collect::<Option<_>>()?;
            let is_named =
                metadata.name.starts_with(char::is_alphabetic) && metadata.name != "callback";
            is_named.then(|| Declared {
                name: metadata.name.to_string(),
                params,
                is_dynamic: is_dynamic(&metadata.return_type),
            })
        },
        true,
    );
    all.extend(KEYWORD_FUNCTIONS.map(|(name, params, result)| Declared {
        name: name.to_owned(),
        params: params.iter().map(|param| kind_named(param).unwrap_or(ANY)).collect(),
        is_dynamic: is_dynamic(result),
    }));
    all
}

fn accessor(lab: &Lab, declared: &Declared, access: &str) -> Result<String> {
    let script = |values: &[&str]| {
        format!("let a = {}; let b = {}; {access}", values[0], values[values.len() - 1])
    };
    let result =
        lab.observe(&declared.params, script).with_context(|| format!("`{access}` never ran"))?;
    Ok(overload(&declared.params, &[result].into(), &[]))
}

fn function(lab: &Lab, declared: &Declared) -> Result<String> {
    let Declared { name, params, .. } = declared;
    let is_method = !params.is_empty() && !FUNCTIONS_ONLY.contains(&name.as_str());
    let call = |keyword: &str, values: &[&str]| match values {
        [first, rest @ ..] if is_method => {
            format!("{keyword} a = {first}; let result = a.{name}({});", rest.join(", "))
        }
        _ => format!("let result = {name}({});", values.join(", ")),
    };
    // Sleeping for no time shows as much as sleeping for a second.
    let calls = |keyword: &'static str| {
        let all = combinations(params)
            .into_iter()
            .filter(|values| name != "sleep" || values[0].starts_with('0'));
        all.map(move |values| call(keyword, &values))
    };
    let outcomes = |ending: &'static str| {
        calls("let").filter_map(move |script| lab.run(&format!("{script} {ending}")).ok())
    };

    let mut effects = Vec::new();
    if calls("const").any(|script| {
        lab.run(&script).is_err_and(|error| {
            matches!(*error, EvalAltResult::ErrorNonPureMethodCallOnConstant(..))
        })
    }) {
        effects.push("MUTATES");
    }
    let unit = kind_named("UNIT");
    let blob = kind_named("BLOB");
    let completes =
        outcomes("blob()").any(|kind| Some(kind) == blob) || outcomes("blob()").next().is_none();
    if is_method
        && completes
        && Some(params[0]) != unit
        && outcomes("a").any(|kind| Some(kind) == unit)
    {
        effects.push("RESETS");
    }
    if calls("let").any(|script| lab.calls_back(&script)) {
        effects.push("CALLS_BACK");
    }

    let observed: BTreeSet<Kind> = outcomes("result").collect();
    let result = match observed.len() {
        _ if !completes => BTreeSet::new(),
        // A timestamp has no contents for the result to depend on.
        1 if !declared.is_dynamic
            || params.iter().all(|&param| Some(param) == kind_named("TIMESTAMP")) =>
        {
            observed
        }
        _ if declared.is_dynamic => [ANY].into(),
        _ => anyhow::bail!("`{name}` with parameters {params:?} gave the kinds {observed:?}"),
    };
    Ok(overload(params, &result, &effects))
}

fn overload(params: &[Kind], result: &BTreeSet<Kind>, effects: &[&str]) -> String {
    let params: Vec<String> = params.iter().map(|&param| spell(&[param].into())).collect();
    let effects = effects
        .iter()
        .map(|effect| format!("E::{effect}"))
        .reduce(|all, next| format!("{all}.union({next})"));
    format!(
        "Overload {{ params: &[{}], result: {}, effects: {} }}",
        params.join(", "),
        spell(result),
        effects.as_deref().unwrap_or("E::empty()")
    )
}

fn names(constant: &str, table: &BTreeMap<String, BTreeSet<String>>) -> String {
    let names: Vec<String> = table.keys().map(|name| format!("{name:?},")).collect();
    let lines: String = names.chunks(6).map(|line| format!("    {}\n", line.join(" "))).collect();
    format!("pub const {constant}: &[&str] = &[\n{lines}];\n")
}

fn lookup(function: &str, table: &BTreeMap<String, BTreeSet<String>>) -> String {
    let arm = |(name, overloads): (&String, &BTreeSet<String>)| {
        let rows: String =
            overloads.iter().map(|overload| format!("            {overload},\n")).collect();
        format!("        {name:?} => &const {{ [\n{rows}        ] }},\n")
    };
    let arms: String = table.iter().map(arm).collect();
    format!(
        "pub fn {function}(name: &str) -> &'static [Overload] {{\n    match name {{\n{arms}        _ => &[],\n    }}\n}}\n"
    )
}
