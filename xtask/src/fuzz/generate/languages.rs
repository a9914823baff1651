//! Each language's grammar: its templates, and for Rhai the engine's whole library besides.

use std::any::TypeId;
use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::LazyLock;

use rhai::{Array, Blob, Dynamic, FLOAT, FnPtr, INT, ImmutableString, Map};

use super::Target;
use super::forms::{ANY, Grammar, Ty};

pub(super) fn grammar(target: Target) -> &'static Grammar {
    static RHAI_FORMS: LazyLock<String> = LazyLock::new(|| {
        [
            include_str!("templates/rhai-expressions.forms"),
            include_str!("templates/rhai-statements.forms"),
            include_str!("templates/rhai-blocks.forms"),
            include_str!("templates/rhai-declarations.forms"),
            &library_forms(),
        ]
        .concat()
    });
    static RHAI: LazyLock<Grammar> = LazyLock::new(|| Grammar::read(&RHAI_FORMS, "\n", watched));
    static FUNCHILL: LazyLock<Grammar> = LazyLock::new(|| {
        Grammar::read(include_str!("templates/funchill.forms"), "¶", str::to_owned)
    });
    static CATALYST: LazyLock<Grammar> = LazyLock::new(|| {
        Grammar::read(include_str!("templates/catalyst.forms"), "¶", str::to_owned)
    });
    match target {
        Target::Rhai => &RHAI,
        Target::Funchill => &FUNCHILL,
        Target::Catalyst => &CATALYST,
    }
}

/// Makes a Rhai line that ends in `;` a stretch for the probes.
fn watched(line: &str) -> String {
    let Some(code) = line.strip_suffix(';').filter(|_| !line.starts_with(['⟦', '}'])) else {
        return line.to_owned();
    };
    let assigns = |operator: &str| operator.contains('=') && !matches!(operator, "==" | "!=");
    match code.split(' ').collect::<Vec<_>>()[..] {
        ["let" | "const", ..] => format!("⟦s{}⟧↑", line.replacen(' ', " ↓", 1)),
        ["export", "let" | "const", ..] => format!("⟦s{}⟧↑", line.replacen("t <", "t ↓<", 1)),
        ["import" | "export", ..] => format!("⟦s{line}⟧"),
        [_, operator, ..] if assigns(operator) => format!("⟦s{line}⟧"),
        _ if ["return", "break", "continue", "throw"].iter().any(|word| code.contains(word)) => {
            line.to_owned()
        }
        _ => format!("⟦v{code}⟧;"),
    }
}

/// A statement for each function and getter, which shows its result and what became of its first
/// argument.
fn library_forms() -> String {
    let signatures = crate::engine().collect_fn_metadata(
        None,
        |function| {
            let params = function.metadata.param_types.iter().map(|&param| type_of(param));
            Some((function.metadata.name.to_string(), params.collect::<Option<Vec<_>>>()?))
        },
        true,
    );
    let mut forms = "\n[statement 9 wild] any library function".to_owned();
    for (name, params) in BTreeSet::from_iter(signatures) {
        let [first, rest @ ..] = &params[..] else { continue };
        let argument = |ty: &Ty| match (*first, *ty) {
            // It names a function, which is looked up only if there is an item to call it on.
            ("list", "text") => "⟦n<=text>⟧".to_owned(),
            _ => format!("<={ty}>"),
        };
        let args: Vec<String> = rest.iter().map(argument).collect();
        let uses = match name.split_once('$') {
            Some(("get", property)) => vec![format!("¤lhs.{property}")],
            None if name.starts_with(char::is_alphabetic) && !LEFT_OUT.contains(&name.as_str()) => {
                vec![
                    format!("¤lhs.{name}({})", args.join(", ")),
                    format!("{name}({})", [&["¤lhs".to_owned()], &args[..]].concat().join(", ")),
                ]
            }
            _ => continue,
        };
        // Containers have the most that can be got wrong.
        let copies = if matches!(*first, "list" | "map" | ANY) { 4 } else { 1 };
        for call in uses.iter().cycle().take(uses.len() * copies) {
            _ = write!(
                forms,
                "\n- try {{\nlet ¤lhs = <={first}>;\nlet ¤out = {call};\nlet ¤after = ¤lhs;\n}} catch {{}}"
            );
        }
    }
    forms
}

/// They take time, end the run, or cannot be called as methods.
const LEFT_OUT: [&str; 4] = ["sleep", "exit", "print", "debug"];

fn type_of(id: TypeId) -> Option<Ty> {
    let types = [
        (TypeId::of::<INT>(), "int"),
        (TypeId::of::<FLOAT>(), "float"),
        (TypeId::of::<bool>(), "bool"),
        (TypeId::of::<char>(), "char"),
        (TypeId::of::<ImmutableString>(), "text"),
        (TypeId::of::<()>(), "unit"),
        (TypeId::of::<Array>(), "list"),
        (TypeId::of::<Map>(), "map"),
        (TypeId::of::<Blob>(), "blob"),
        (TypeId::of::<std::ops::Range<INT>>(), "range"),
        (TypeId::of::<std::ops::RangeInclusive<INT>>(), "span"),
        (TypeId::of::<FnPtr>(), "lambda"),
        (TypeId::of::<Dynamic>(), ANY),
    ];
    types.iter().find(|row| row.0 == id).map(|row| row.1)
}
