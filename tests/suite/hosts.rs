//! Definitions as a real engine writes them, and as `fcheck init` does.

// The engine's macro exports only what is `pub`.
#![allow(unreachable_pub)]

use rhai::plugin::*;
use rhai::{Array, Engine, EvalAltResult, Scope};

use crate::case_format;
use crate::support::Folder;

#[derive(Clone, PartialEq)]
pub struct Player {
    health: i64,
}

#[derive(Clone)]
pub struct Die {
    sides: i64,
}

#[export_module]
mod dice {
    pub const LARGEST: i64 = 20;

    /// Makes a die.
    pub fn die(sides: i64) -> Die {
        Die { sides }
    }

    #[rhai_fn(get = "sides", pure)]
    pub fn sides(die: &mut Die) -> i64 {
        die.sides
    }

    #[rhai_fn(global, return_raw)]
    pub fn roll(die: &mut Die) -> Result<i64, Box<EvalAltResult>> {
        Ok(die.sides)
    }

    /// The engine knows this type as `Hero`.
    #[rhai_fn(global)]
    pub fn bless(player: &mut Player) {
        player.health += 1;
    }

    pub mod loaded {
        pub fn always(face: i64) -> String {
            face.to_string()
        }
    }
}

fn host() -> (Engine, Scope<'static>) {
    let mut engine = Engine::new();
    engine
        .on_print(|_| {})
        .register_type_with_name::<Player>("Hero")
        .register_fn("spawn_player", |_: &str| Player { health: 10 })
        .register_fn("party", |size: i64| -> Array { vec![size.into()] })
        .register_fn("duo", |it: Player| -> Result<[Player; 2], Box<EvalAltResult>> {
            Ok([it.clone(), it])
        })
        .register_fn("split_up", |[a, b]: [Player; 2]| (a, b))
        .register_fn("corners", |_: (i64, i64), _: Vec<(i64, Player)>, _: Option<Player>| {
            [0.0_f32; 2]
        })
        .register_get_set(
            "health",
            |it: &mut Player| it.health,
            |it: &mut Player, health| it.health = health,
        )
        .register_indexer_get(|it: &mut Player, slot: i64| it.health > slot)
        .register_fn("==", |a: Player, b: Player| a == b)
        .register_fn("+", |a: Player, bonus: i64| Player { health: a.health + bonus })
        .register_fn("within", |a: i64, b: i64| a < b)
        .register_static_module("dice", exported_module!(dice).into())
        .register_custom_operator("within", 160)
        .unwrap();
    let mut scope = Scope::new();
    scope.push("round", 1_i64).push_constant("TITLE", "Quest");
    (engine, scope)
}

/// Each line with the type of its binding.
const RIGHT: [(&str, &str); 11] = [
    ("let hero = spawn_player(TITLE);", "Hero"),
    ("let health = hero.health;", "int"),
    ("hero.health = health + round; let stronger = hero + 1;", "Hero"),
    ("split_up(duo(hero)); let same = hero == stronger;", "bool"),
    ("let armed = hero[0];", "bool"),
    ("hero.bless(); let group = party(2);", "array"),
    ("let die = dice::die(dice::LARGEST);", "Die"),
    ("let sum = die.roll() + die.sides;", "int"),
    ("let face = dice::loaded::always(6);", "string"),
    ("let near = 1 within 2;", "bool"),
    ("let size = group.len() + abs(-1);", "int"),
];

const WRONG: [(&str, &str); 7] = [
    ("spawn_player(1);", "wrong-arguments"),
    ("print(hero.mana);", "unknown-property"),
    ("hero.health = \"full\";", "type-mismatch"),
    ("print(hero * 2);", "type-mismatch"),
    ("die.throw_twice();", "unknown-function"),
    ("dice::coin();", "unknown-member"),
    ("print(group.len(1));", "wrong-arguments"),
];

/// Writes the host's definitions in one form, and returns the flags that load them.
type Form = fn(&Engine, &Scope<'_>, &Folder) -> &'static [&'static str];

const FORMS: [Form; 4] = [
    |engine, scope, folder| {
        engine.definitions_with_scope(scope).write_to_dir(folder.path("definitions")).unwrap();
        &[]
    },
    |engine, scope, folder| {
        engine.definitions_with_scope(scope).write_to_file(folder.path("all.d.rhai")).unwrap();
        &[]
    },
    |engine, scope, folder| {
        let definitions = engine.definitions_with_scope(scope).include_standard_packages(false);
        folder.write(
            "__static__.d.rhai",
            definitions.static_module() + definitions.scope_items().as_str(),
        );
        definitions
            .modules()
            .for_each(|(name, text)| folder.write(&format!("{name}.d.rhai"), text));
        &[]
    },
    |engine, scope, folder| {
        folder.write("api.json", engine.gen_fn_metadata_to_json(true).unwrap());
        folder.write("scope.d.rhai", engine.definitions_with_scope(scope).scope_items());
        &["--defs", "api.json"]
    },
];

#[test]
fn the_engine_and_fcheck_agree_under_each_form_of_its_definitions() {
    let (engine, scope) = host();
    let right = RIGHT.map(|line| line.0).join("\n");
    engine.run_with_scope(&mut scope.clone(), &right).unwrap();
    for (line, _) in WRONG {
        assert!(
            engine.run_with_scope(&mut scope.clone(), &format!("{right}\n{line}")).is_err(),
            "{line}"
        );
    }
    let script = format!("{right}\n{}", WRONG.map(|line| line.0).join("\n"));
    for (index, form) in FORMS.iter().enumerate() {
        let config = "rhai = { strict = true, custom-operators = { within = 160 } }";
        let folder = Folder::with(&[("main.rhai", &script), ("fcheck.toml", config)]);
        let run = folder.json(&[form(&engine, &scope, &folder), &["--types"]].concat());
        let column = |kind, field| -> Vec<String> {
            run.records(kind)
                .iter()
                .map(|record| record[field].as_str().unwrap().to_owned())
                .collect()
        };
        assert_eq!(
            column("diagnostic", "rule"),
            WRONG.map(|line| line.1),
            "form {index}: {}",
            engine.definitions().include_standard_packages(false).single_file()
        );
        assert_eq!(column("type", "type"), RIGHT.map(|line| line.1), "form {index}");
    }
}

/// The engine lists its whole standard library among a host's definitions.
#[test]
fn definitions_of_the_standard_library_change_no_result() {
    let (engine, folder) = (Engine::new(), Folder::with(&[]));
    let cases = case_format::all().into_iter().filter(|case| !case.skips_engine).enumerate();
    for (index, case) in cases {
        case.files
            .iter()
            .for_each(|(name, text)| folder.write(&format!("cases/{index}/{name}"), text));
    }
    engine.definitions().write_to_file(folder.path("standard.txt")).unwrap();
    folder.write("standard.json", engine.gen_fn_metadata_to_json(true).unwrap());
    let results = |defs: &[&str]| {
        let run = folder.json(&[&["cases", "--strict", "--types"], defs].concat());
        let types = run.records("type").into_iter().map(|record| record.to_string());
        run.diagnostics().into_iter().chain(types).collect::<std::collections::BTreeSet<_>>()
    };
    let plain = results(&[]);
    for defs in ["standard.txt", "standard.json"] {
        let with = results(&["--defs", defs]);
        let differences: Vec<_> = plain.symmetric_difference(&with).collect();
        assert!(differences.is_empty(), "{defs}: {differences:#?}");
    }
}

#[test]
fn definitions_are_found_for_a_file_that_is_named_by_itself() {
    let folder = Folder::with(&[
        ("app/scripts/main.rhai", "above(); usual(); aside();"),
        ("app/host.d.rhai", "fn above();"),
        (".rhai/definitions/__static__.d.rhai", "fn usual();"),
        ("app/api/more.d.rhai", "fn aside();"),
    ]);
    let unknown = || folder.json(&["app/scripts/main.rhai"]).diagnostics();
    assert_eq!(unknown(), ["app/scripts/main.rhai:1:19 warning unknown-function"]);
    folder.write("fcheck.toml", "");
    assert_eq!(unknown(), [""; 0]);
}

#[test]
fn bad_definitions_are_named() {
    let folder = Folder::with(&[
        ("main.rhai", ""),
        ("cut.json", "{\n  \"functions\": ["),
        ("other.json", "{\"name\": 1}"),
    ]);
    assert_eq!(folder.json(&["--defs", "cut.json"]).diagnostics(), ["cut.json:2:16 error syntax"]);
    assert_eq!(
        folder.json(&["--defs", "other.json"]).diagnostics(),
        ["other.json:1:1 error syntax"]
    );
    assert_eq!(folder.run(&["--defs", "absent.d.rhai"]).status, Some(2));
    assert!(folder.run(&["--defs", "."]).stderr.contains("holds no `.d.rhai` file"));
    folder.write("host.d.rhai", "fn\u{a0}spaced();\nmodule “quoted”;\n");
    let said = folder.run(&["--format", "short"]).stdout;
    assert!(
        said.contains("1:3: error[syntax]: a no-break space") && said.contains("is a curly quote"),
        "{said}"
    );
}

#[test]
fn a_definition_file_is_decoded_like_a_script() {
    let folder = Folder::with(&[("main.rhai", "roll();")]);
    let text = "\u{feff}module static;\r\n/// Café\r\nfn roll() -> int;\r\n";
    folder.write("host.d.rhai", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(folder.json(&["--strict"]).diagnostics(), ["host.d.rhai:1:1 warning encoding"]);
}

const USES_A_HOST: &str = "\
import \"host/http\" as http;
log_info(\"a\"); log_info(\"a\", 2); log_info();
print(REQUEST.id + env::get(\"HOME\") + env::inner::LIMIT + http::get(\"/\") + global::MAX);
\"text\".shout(); print(7.days); len(1.5); print(Fn(\"callback\"));
let total = 0; total = scael(total); fn scale(n) { n }
";

#[test]
fn after_init_the_scripts_are_quiet_and_a_new_slip_stands_out() {
    let folder = Folder::with(&[("scripts/main.rhai", USES_A_HOST), (".gitignore", "*.d.rhai")]);
    let said = folder.run(&["init"]).stdout;
    assert!(said.contains("Wrote `fcheck.toml`") && said.contains("1 name marked"), "{said}");
    let starter = std::fs::read_to_string(folder.path("host.d.rhai")).unwrap();
    assert!(starter.contains("fn scael(_: ?) -> ?; // Perhaps a slip for `scale`."), "{starter}");
    assert_eq!(folder.json(&[]).diagnostics(), [""; 0], "{starter}");
    assert_eq!(folder.json(&["--strict"]).diagnostics(), [""; 0], "{starter}");

    folder.write("scripts/new.rhai", "log_inof(1); env::put(1); len(true);");
    let said = folder.run(&["--format", "short"]).stdout;
    assert!(said.contains("did you mean `log_info`") && said.lines().count() == 3, "{said}");
}

#[test]
fn init_never_overwrites_a_file() {
    let folder = Folder::with(&[("main.rhai", "mystery();"), ("host.d.rhai", "// mine")]);
    assert!(folder.run(&["init"]).stdout.contains("Kept `host.d.rhai`"));
    folder.write("fcheck.toml", "# mine");
    assert_eq!(folder.run(&["init"]).status, Some(2));
    let read = |name| std::fs::read_to_string(folder.path(name)).unwrap();
    assert_eq!([read("host.d.rhai"), read("fcheck.toml")], ["// mine", "# mine"]);
}

#[test]
fn every_line_of_the_starter_configuration_can_be_switched_on() {
    let folder = Folder::with(&[
        ("scripts/main.rhai", "print(1 within 2);"),
        ("target/definitions/a.d.rhai", ""),
    ]);
    folder.run(&["init"]);
    let config = std::fs::read_to_string(folder.path("fcheck.toml")).unwrap();
    let lines = config
        .lines()
        .map(|line| line.strip_prefix("# ").filter(|_| line.contains(" = ")).unwrap_or(line));
    folder.write("fcheck.toml", lines.collect::<Vec<_>>().join("\n"));
    let run = folder.run(&[]);
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
}
