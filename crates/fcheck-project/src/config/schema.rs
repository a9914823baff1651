//! The keys of `fcheck.toml`. Files that users have written must keep opening.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use fcheck_ide::{Language, Options, Patterns, Severity};
use serde::Deserialize;
use toml::Spanned;

use super::Config;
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
    strict: bool,
    definitions: Vec<Text>,
    module_paths: Vec<Text>,
    features: Vec<Text>,
    custom_operators: BTreeMap<Text, u8>,
    custom_syntax: Vec<Spanned<Vec<String>>>,
    hooks: Vec<Hook>,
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
    Ok(Config {
        root: Some(root.to_owned()),
        options: options(&file, root)?,
        definitions: paths(&file.rhai.definitions, root, Path::exists, "does not exist")?,
        include: patterns(&file.include, root)?,
        exclude: patterns(&file.exclude, root)?.unwrap_or_default(),
        extensions: file.extensions.iter().map(extension).collect::<Result<_, _>>()?,
        warning: None,
    })
}

fn options(File { rules, rhai, .. }: &File, root: &Path) -> Result<Options, Fault> {
    let mut options = Options::default();
    options.strict = rhai.strict;
    options.module_paths = paths(&rhai.module_paths, root, Path::is_dir, "is not a folder")?;
    for (rule, level) in rules {
        let level = match level {
            Level::Error => Some(Severity::Error),
            Level::Warning => Some(Severity::Warning),
            Level::Off => None,
        };
        options.set_level(rule.get_ref(), level).map_err(at(rule))?;
    }
    for feature in &rhai.features {
        options.add_feature(feature.get_ref()).map_err(at(feature))?;
    }
    for (symbol, &precedence) in &rhai.custom_operators {
        options.add_operator(symbol.get_ref(), precedence).map_err(at(symbol))?;
    }
    for segments in &rhai.custom_syntax {
        options.add_syntax(&borrowed(segments)).map_err(at(segments))?;
    }
    for hook in &rhai.hooks {
        options.add_hook(&hook.name, hook.params, patterns(&hook.files, root)?);
    }
    Ok(options)
}

fn borrowed(texts: &Spanned<Vec<String>>) -> Vec<&str> {
    texts.get_ref().iter().map(String::as_str).collect()
}

fn patterns(list: &Option<Spanned<Vec<String>>>, root: &Path) -> Result<Option<Patterns>, Fault> {
    list.as_ref().map(|list| Patterns::new(root, &borrowed(list)).map_err(at(list))).transpose()
}

fn paths(
    list: &[Text],
    root: &Path,
    is_right: fn(&Path) -> bool,
    otherwise: &str,
) -> Result<Vec<PathBuf>, Fault> {
    let path = |written: &Text| {
        let path = absolute(root, written.get_ref().as_ref());
        if is_right(&path) {
            Ok(path)
        } else {
            Err(at(written)(format!("`{written}` {otherwise}")))
        }
    };
    list.iter().map(path).collect()
}
