//! The keys of `fcheck.toml`. Files that users have written must keep opening.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use fcheck_host::{PACKAGES, Package};
use fcheck_ide::{Calls, Language, Options, Patterns, Severity};
use serde::Deserialize;
use toml::Spanned;

use super::Config;
use super::layer::{self, Layer};
use crate::paths::absolute;

type Text = Spanned<String>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    include: Option<Spanned<Vec<String>>>,
    exclude: Option<Spanned<Vec<String>>>,
    extensions: BTreeMap<String, Text>,
    rules: BTreeMap<Text, Level>,
    rhai: Rhai,
    overrides: Vec<Override>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Override {
    files: Spanned<Vec<String>>,
    #[serde(default)]
    rules: BTreeMap<Text, Level>,
    #[serde(default)]
    rhai: Rhai,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Error,
    Warning,
    Off,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Rhai {
    strict: Option<bool>,
    definitions: Option<Vec<Text>>,
    host: Option<Vec<Text>>,
    module_paths: Option<Vec<Text>>,
    only_module_paths: Option<bool>,
    packages: Option<Vec<Text>>,
    features: Option<Vec<Text>>,
    custom_operators: Option<BTreeMap<Text, u8>>,
    custom_syntax: Option<Vec<Spanned<Vec<String>>>>,
    hooks: Option<Vec<Hook>>,
    calls: Option<CallStyle>,
    inline_constants: Option<bool>,
    result: Option<String>,
    allow_reserved: Option<Vec<Text>>,
    max_expr_depths: Option<[usize; 2]>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum CallStyle {
    FreshScope,
    KeptScope,
    WithoutTopLevel,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Hook {
    name: String,
    params: usize,
    files: Option<Spanned<Vec<String>>>,
}

pub(super) struct Fault {
    pub(super) offset: usize,
    pub(super) message: String,
}

fn at<T, E: ToString>(value: &Spanned<T>) -> impl Fn(E) -> Fault {
    |reason| Fault { offset: value.span().start, message: reason.to_string() }
}

pub(super) fn read(text: &str, root: &Path) -> Result<Config, Fault> {
    let file: File = toml::from_str(text).map_err(|error| Fault {
        offset: error.span().map_or(0, |span| span.start),
        message: error.message().replacen("unknown field", "unknown key", 1),
    })?;
    let extension = |(extension, name): (&String, &Text)| {
        let unknown = || {
            let names: Vec<&str> = Language::names().collect();
            at(name)(format!("there is no language `{name}`; there are {}", names.join(", ")))
        };
        Ok((
            extension.trim_start_matches('.').to_owned(),
            Language::from_name(name.get_ref()).ok_or_else(unknown)?,
        ))
    };
    let optional = |list: &Option<_>| list.as_ref().map(|list| patterns(list, root)).transpose();
    let layer_for_files =
        |it: &Override| Ok((patterns(&it.files, root)?, layer(&it.rules, &it.rhai, root)?));
    Ok(Config {
        root: Some(root.to_owned()),
        base: layer(&file.rules, &file.rhai, root)?,
        overrides: file.overrides.iter().map(layer_for_files).collect::<Result<_, _>>()?,
        include: optional(&file.include)?,
        exclude: optional(&file.exclude)?.unwrap_or_default(),
        extensions: file.extensions.iter().map(extension).collect::<Result<_, _>>()?,
        warning: None,
    })
}

/// Each value is tried on options of its own, so that a fault has its place.
fn layer(rules: &BTreeMap<Text, Level>, rhai: &Rhai, root: &Path) -> Result<Layer, Fault> {
    let mut trial = Options::default();
    let mut layer = Layer {
        strict: rhai.strict,
        definitions: paths(&rhai.definitions, root, Path::exists, "does not exist")?,
        host: paths(&rhai.host, root, Path::exists, "does not exist")?,
        module_paths: paths(&rhai.module_paths, root, Path::is_dir, "is not a folder")?,
        only_module_paths: rhai.only_module_paths,
        calls: rhai.calls.map(|style| match style {
            CallStyle::FreshScope => Calls::FreshScope,
            CallStyle::KeptScope => Calls::KeptScope,
            CallStyle::WithoutTopLevel => Calls::WithoutTopLevel,
        }),
        inline_constants: rhai.inline_constants,
        result: rhai.result.clone(),
        max_expr_depths: rhai.max_expr_depths,
        ..Layer::default()
    };
    for (rule, level) in rules {
        let level = match level {
            Level::Error => Some(Severity::Error),
            Level::Warning => Some(Severity::Warning),
            Level::Off => None,
        };
        trial.set_level(rule.get_ref(), level).map_err(at(rule))?;
        layer.levels.push((rule.get_ref().clone(), level));
    }
    layer.packages = each(&rhai.packages, |name| match Package::named(name.get_ref()) {
        Some(package) => Ok(package.name.to_owned()),
        None => {
            let names = PACKAGES.map(|package| package.name).join(", ");
            Err(at(name)(format!("there is no package `{name}`; there are {names}")))
        }
    })?;
    layer.features = each(&rhai.features, |feature| {
        trial.add_feature(feature.get_ref()).map_err(at(feature))?;
        Ok(feature.get_ref().clone())
    })?;
    layer.custom_operators = each(&rhai.custom_operators, |(symbol, &precedence)| {
        trial.add_operator(symbol.get_ref(), precedence).map_err(at(symbol))?;
        Ok((symbol.get_ref().clone(), precedence))
    })?;
    layer.custom_syntax = each(&rhai.custom_syntax, |segments| {
        trial.add_syntax(&borrowed(segments)).map_err(at(segments))?;
        Ok(segments.get_ref().clone())
    })?;
    layer.allow_reserved = each(&rhai.allow_reserved, |word| {
        trial.allow_reserved(word.get_ref()).map_err(at(word))?;
        Ok(word.get_ref().clone())
    })?;
    layer.hooks = each(&rhai.hooks, |hook| {
        let files = hook.files.as_ref().map(|files| patterns(files, root)).transpose()?;
        Ok(layer::Hook { name: hook.name.clone(), params: hook.params, files })
    })?;
    Ok(layer)
}

/// Converts the items of a key that may be left out.
fn each<'a, L, T>(
    list: &'a Option<L>,
    convert: impl FnMut(<&'a L as IntoIterator>::Item) -> Result<T, Fault>,
) -> Result<Option<Vec<T>>, Fault>
where
    &'a L: IntoIterator,
{
    list.as_ref().map(|list| list.into_iter().map(convert).collect()).transpose()
}

fn borrowed(texts: &Spanned<Vec<String>>) -> Vec<&str> {
    texts.get_ref().iter().map(String::as_str).collect()
}

fn patterns(list: &Spanned<Vec<String>>, root: &Path) -> Result<Patterns, Fault> {
    Patterns::new(root, &borrowed(list)).map_err(at(list))
}

fn paths(
    list: &Option<Vec<Text>>,
    root: &Path,
    is_right: fn(&Path) -> bool,
    otherwise: &str,
) -> Result<Option<Vec<PathBuf>>, Fault> {
    let path = |written: &Text| {
        let path = absolute(root, written.get_ref().as_ref());
        if is_right(&path) {
            Ok(path)
        } else {
            Err(at(written)(format!("`{written}` {otherwise}")))
        }
    };
    each(list, path)
}
