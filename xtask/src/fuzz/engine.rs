//! Runs Rhai programs on the real engine, from memory and within limits.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use rhai::{
    AST, Dynamic, Engine, EvalAltResult, GlobalRuntimeState, INT, Module, ModuleResolver, Position,
    Scope, Shared,
};

use super::draft::Draft;
use super::probes::{Place, Probed};
use super::project::Project;

const MAX_OPERATIONS: u64 = 10_000;
const MAX_CALL_LEVELS: usize = 16;
const MAX_ITEMS: usize = 500;

/// What happened when a program ran.
#[derive(Default)]
pub(super) struct Run {
    /// The starts of the stretches that completed.
    pub(super) completed: BTreeSet<Place>,
    /// The values that each binding took.
    pub(super) values: BTreeMap<Place, Vec<Dynamic>>,
    /// Why it did not reach its end.
    pub(super) stop: Option<String>,
    printed: Vec<String>,
}

thread_local! {
    // Setting up an engine costs more than running a program.
    static ENGINE: Engine = probing_engine();
    static MODULES: RefCell<Vec<(String, AST)>> = RefCell::default();
    static RUN: RefCell<Run> = RefCell::default();
}

/// `None` if the engine itself panics, and so gives no verdict.
pub(super) fn with_engine<T>(task: impl FnOnce(&Engine) -> T) -> Option<T> {
    let result = catch_unwind(AssertUnwindSafe(|| ENGINE.with(task)));
    result.inspect_err(|_| _ = super::panics::take()).ok()
}

/// Runs a draft's main file, without its planted faults.
pub(super) fn run(draft: &Draft) -> (Run, Vec<Probed>) {
    let files = draft.files.iter().enumerate();
    let probed: Vec<Probed> = files.map(|(index, file)| Probed::new(index, &file.1)).collect();
    let outcome = with_engine(|engine| -> Result<(), Box<EvalAltResult>> {
        let files = draft.files.iter().zip(&probed).map(|(file, probed)| (&file.0, &probed.script));
        engine.run_ast(&load(engine, files)?)
    });
    let stop = match outcome {
        Some(outcome) => outcome.err().map(|error| error.unwrap_inner().to_string()),
        None => Some("the engine panicked".to_owned()),
    };
    (Run { stop, ..RUN.take() }, probed)
}

/// What a program printed as it ran, and what it left behind.
#[derive(Debug, Default)]
pub(super) struct Output {
    pub(super) printed: Vec<String>,
    /// The top level's variables, each with its last value.
    pub(super) variables: Vec<(String, String)>,
    pub(super) error: Option<String>,
}

/// Runs a project's first file as it is. `None` if a file does not compile.
pub(super) fn output(project: &Project) -> Option<Output> {
    let ending = with_engine(|engine| {
        let main = load(engine, project.files.iter().map(|file| (&file.0, &file.1))).ok()?;
        let mut scope = Scope::new();
        let error = engine.run_ast_with_scope(&mut scope, &main).err();
        let variables = scope.iter().map(|(name, _, value)| (name.to_owned(), brief(&value)));
        Some((variables.collect(), error.map(|error| error.unwrap_inner().to_string())))
    });
    let printed = RUN.take().printed;
    let (variables, error) = ending??;
    Some(Output { printed, variables, error })
}

/// A container may hold itself, so only its type is given.
fn brief(value: &Dynamic) -> String {
    match type_name(value) {
        "int" | "float" | "bool" | "char" | "string" => value.to_string(),
        other => other.to_owned(),
    }
}

/// What the engine compiles a script to, without positions. `None` if it refuses the script.
pub(super) fn compiled(script: &str) -> Option<Vec<String>> {
    let ast = with_engine(|engine| engine.compile(script).ok())??;
    let functions = ast.iter_fn_def().map(|it| format!("{it} {:?}", it.body));
    let parts = functions.chain([format!("{:?}", ast.statements())]);
    let is_kept = |character: &char| character.is_alphabetic() || "()[]{}".contains(*character);
    let mut parts: Vec<String> =
        parts.map(|it| without_closure_names(&it).chars().filter(is_kept).collect()).collect();
    parts.sort();
    Some(parts)
}

/// The engine names a closure by a hash of its code, as in `anon$3fa0`.
pub(super) fn without_closure_names(text: &str) -> String {
    let mut parts = text.split("anon$");
    let first = parts.next().unwrap_or_default();
    let rest = parts.map(|part| part.trim_start_matches(|it: char| it.is_ascii_hexdigit()));
    [first].into_iter().chain(rest).collect()
}

/// Compiles each path's script. Returns the first, and lets it import the others.
fn load<'p>(
    engine: &Engine,
    files: impl Iterator<Item = (&'p String, &'p String)>,
) -> Result<AST, Box<EvalAltResult>> {
    let mut modules = Vec::new();
    for (path, script) in files {
        let mut ast = engine.compile(script)?;
        ast.set_source(path);
        modules.push((path.clone(), ast));
    }
    if modules.is_empty() {
        return Ok(AST::empty());
    }
    let (_, main) = modules.remove(0);
    MODULES.set(modules);
    Ok(main)
}

fn probing_engine() -> Engine {
    let mut engine = crate::engine();
    engine
        .set_max_operations(MAX_OPERATIONS)
        .set_max_call_levels(MAX_CALL_LEVELS)
        .set_max_array_size(MAX_ITEMS)
        .set_max_map_size(MAX_ITEMS)
        .set_max_string_size(10 * MAX_ITEMS)
        .set_module_resolver(InMemory)
        .on_print(|line| RUN.with_borrow_mut(|run| run.printed.push(line.to_owned())))
        .on_debug(|_, _, _| {});
    let probe = |is_accepted: fn(&Dynamic) -> bool| {
        move |file: INT, start: INT, value: Dynamic| {
            if is_accepted(&value) {
                RUN.with_borrow_mut(|run| run.completed.insert((file as usize, start as usize)));
            }
            value
        }
    };
    engine
        .register_fn("probe_value", probe(|_| true))
        .register_fn("probe_test", probe(Dynamic::is_bool))
        .register_fn("probe_iterable", probe(is_iterable))
        .register_fn("probe_binding", |file: INT, start: INT, value: Dynamic| {
            let place = (file as usize, start as usize);
            RUN.with_borrow_mut(|run| run.values.entry(place).or_default().push(value.flatten()));
        });
    engine
}

fn is_iterable(value: &Dynamic) -> bool {
    matches!(type_name(value), "array" | "string" | "blob" | "range")
}

/// As fcheck spells it.
pub(super) fn type_name(value: &Dynamic) -> &'static str {
    match value.type_name() {
        "i64" => "int",
        "f64" => "float",
        name @ ("bool" | "char" | "string" | "()" | "array" | "map" | "blob" | "Fn"
        | "timestamp") => name,
        // The standard library has nothing else but iterators.
        _ => "range",
    }
}

struct InMemory;

type Resolved = Result<Shared<Module>, Box<EvalAltResult>>;

impl ModuleResolver for InMemory {
    fn resolve(&self, engine: &Engine, _: Option<&str>, path: &str, at: Position) -> Resolved {
        let mut global = engine.new_global_runtime_state();
        self.resolve_raw(engine, &mut global, &mut Scope::new(), path, at)
    }

    /// As the engine's own resolver does, it shows a module its importer's scope.
    fn resolve_raw(
        &self,
        engine: &Engine,
        global: &mut GlobalRuntimeState,
        scope: &mut Scope<'_>,
        path: &str,
        at: Position,
    ) -> Resolved {
        let ast = MODULES.with_borrow(|modules| {
            let is_it = |name: &str| name.strip_suffix(".rhai") == Some(path);
            modules.iter().find(|module| is_it(&module.0)).map(|module| module.1.clone())
        });
        let ast = ast.ok_or_else(|| EvalAltResult::ErrorModuleNotFound(path.to_owned(), at))?;
        Ok(Module::eval_ast_as_new_raw(engine, scope, global, &ast)?.into())
    }
}
