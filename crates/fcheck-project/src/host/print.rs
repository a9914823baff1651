//! `--print-defs`

use std::path::Path;

use fcheck_host::ModuleName;
use fcheck_host::print::{definitions, printable};
use fcheck_host::rust::{CallStyle, Gap, Reading, Settings, Subject};

use crate::paths::relative;

/// What a `.d.rhai` file cannot say stands in a comment above the definitions.
pub(crate) fn print_definitions(reading: &Reading, cwd: &Path) -> String {
    let mut comments = vec!["The host, as fcheck read it from its Rust source.".to_owned()];
    let settings = describe_settings(&reading.api.settings);
    let gaps = reading.gaps.iter().map(|gap| describe_gap(gap, cwd)).collect();
    for (title, lines) in [("Settings:", settings), ("Not fully known:", gaps)] {
        if !lines.is_empty() {
            comments.extend([String::new(), title.to_owned()]);
            comments.extend(lines.iter().map(|line| format!("  {line}")));
        }
    }
    let comment = |line: &String| format!("// {}", printable(line)).trim_end().to_owned() + "\n";
    let docs = reading.origins.iter().map(|origin| origin.doc.as_str());
    comments.iter().map(comment).collect::<String>()
        + "\n"
        + &definitions(reading.api.items.iter().zip(docs))
}

fn describe_settings(settings: &Settings) -> Vec<String> {
    fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
        items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
    }
    let flag = |is_set: bool| if is_set { "yes" } else { "" }.to_owned();
    let operators =
        settings.custom_operators.iter().map(|(symbol, level)| format!("{symbol} ({level})"));
    let hooks = settings.hooks.iter().map(|hook| {
        format!("{}({})", hook.name, hook.arguments.as_ref().map_or_else(|| "...".to_owned(), list))
    });
    let calls = settings.calls.map(|style| match style {
        CallStyle::WithoutTopLevel => "without-top-level",
        CallStyle::FreshScope => "fresh-scope",
        CallStyle::KeptScope => "kept-scope",
    });
    let lines = [
        ("features", list(&settings.features)),
        ("packages", list(&settings.packages)),
        ("custom operators", list(operators)),
        ("custom syntax", list(settings.custom_syntax.iter().map(|segments| segments.join(" ")))),
        ("custom syntax with its own parser", list(&settings.raw_syntax)),
        ("import folders", list(&settings.resolver_folders)),
        ("expression depths", list(settings.max_expr_depths.iter().flatten())),
        ("hooks", list(hooks)),
        ("calls", list(calls)),
        ("inlines constants", flag(settings.inlines_constants)),
        ("joins scripts", flag(settings.joins_scripts)),
    ];
    let set = lines.into_iter().filter(|(_, value)| !value.is_empty());
    set.map(|(name, value)| format!("{name}: {value}")).collect()
}

fn describe_gap(gap: &Gap, cwd: &Path) -> String {
    let subject = match &gap.subject {
        Subject::Functions => "functions".to_owned(),
        Subject::Variables => "variables".to_owned(),
        Subject::ModuleNames => "module names".to_owned(),
        Subject::Module(path) => {
            let names: Vec<&str> = path.iter().map(ModuleName::as_str).collect();
            format!("module `{}`", names.join("::"))
        }
        Subject::Imports => "imports".to_owned(),
        Subject::Calls => "hooks".to_owned(),
    };
    let place =
        gap.location.as_ref().map(|it| format!(" ({}:{})", relative(cwd, &it.path), it.line));
    format!("{subject}: {}{}", gap.reason.describe(), place.unwrap_or_default())
}
