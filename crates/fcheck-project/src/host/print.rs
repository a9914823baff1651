//! `--print-defs`

use std::path::Path;

use fcheck_host::print::printable;
use fcheck_host::rust::{CallStyle, Settings};
use fcheck_ide::{HostGap, RustHost};

use crate::paths::relative;

/// What a `.d.rhai` file cannot say stands in a comment above the definitions.
pub(crate) fn print_definitions(host: &RustHost, cwd: &Path) -> String {
    let mut comments = vec!["The host, as fcheck read it from its Rust source.".to_owned()];
    let settings = describe_settings(&host.reading().api.settings);
    let gaps = host.gaps().iter().map(|gap| describe_gap(gap, cwd)).collect();
    for (title, lines) in [("Settings:", settings), ("Not fully known:", gaps)] {
        if !lines.is_empty() {
            comments.extend([String::new(), title.to_owned()]);
            comments.extend(lines.iter().map(|line| format!("  {line}")));
        }
    }
    let comment = |line: &String| format!("// {}", printable(line)).trim_end().to_owned() + "\n";
    comments.iter().map(comment).collect::<String>() + "\n" + &host.definitions()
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

/// `functions: a name is computed when the host runs (src/main.rs:12)`
pub fn describe_gap(gap: &HostGap, cwd: &Path) -> String {
    let place = gap.place.as_ref().map(|(path, line)| format!(" ({}:{line})", relative(cwd, path)));
    format!("{}: {}{}", gap.subject, gap.reason, place.unwrap_or_default())
}
