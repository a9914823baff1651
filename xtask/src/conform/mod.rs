//! `cargo xtask conform`: does fcheck refuse exactly what the engine's `compile` refuses?

pub(crate) mod mutate;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use fcheck_ide::{Diagnostic, Language, Severity};

/// The rules under which fcheck reports what the engine finds when compiling.
const COMPILE_RULES: [&str; 5] =
    ["syntax", "duplicate-definition", "assign-to-constant", "type-mismatch", "limit"];
const MUTATION_TARGET: f64 = 99.5;
const MAX_SHOWN: usize = 20;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folders of `.rhai` files
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Also take the fenced code blocks of `.md` files as scripts
    #[arg(long)]
    markdown: bool,
    /// How many one-token mutations to try of each script that the engine accepts
    #[arg(long, value_name = "N", default_value_t = 20)]
    mutations: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Default)]
struct Tally {
    accepted: usize,
    refused: usize,
    disagreements: usize,
}

/// Returns whether fcheck agrees on every script, and on enough of their mutations.
pub(crate) fn run(args: &Args) -> Result<bool> {
    let scripts = scripts(args)?;
    ensure!(!scripts.is_empty(), "found no script");
    let engine = crate::engine();
    let mut random = fastrand::Rng::with_seed(args.seed);
    let (mut originals, mut mutants) = (Tally::default(), Tally::default());
    for (name, text) in &scripts {
        if originals.compare(&engine, text, || name.clone()) {
            let tokens = mutate::tokens(text);
            for _ in (0..args.mutations).filter(|_| !tokens.is_empty()) {
                let (mutant, line) = mutate::mutant(text, &tokens, &mut random);
                mutants.compare(&engine, &mutant, || {
                    format!("{name}, with the line `{}`", line.trim())
                });
            }
        }
    }
    originals.print("scripts");
    mutants.print("mutations");
    Ok(originals.disagreements == 0 && mutants.agreement() >= MUTATION_TARGET)
}

fn scripts(args: &Args) -> Result<Vec<(String, String)>> {
    let mut scripts = Vec::new();
    for folder in &args.folders {
        for path in crate::files_under(folder, "rhai")? {
            match std::fs::read_to_string(&path) {
                Ok(text) => scripts.push((path.display().to_string(), text)),
                Err(error) => println!("skipped {}: {error}", path.display()),
            }
        }
        for path in if args.markdown { crate::files_under(folder, "md")? } else { Vec::new() } {
            let page = std::fs::read_to_string(&path)?;
            let blocks =
                page.split("```").skip(1).step_by(2).filter_map(|fenced| fenced.split_once('\n'));
            scripts.extend(blocks.enumerate().map(|(index, (_, code))| {
                (format!("{}, block {}", path.display(), index + 1), code.to_owned())
            }));
        }
    }
    Ok(scripts)
}

/// What the engine's `compile` says about a script, and how fcheck's diagnostics differ from that.
pub(crate) struct Verdict {
    pub(crate) refusal: Option<rhai::ParseError>,
    pub(crate) disagreement: Option<String>,
}

impl Verdict {
    pub(crate) fn new(engine: &rhai::Engine, text: &str, diagnostics: &[Diagnostic]) -> Verdict {
        let refusal = engine.compile(as_default_engine_sees(text)).err();
        let mut errors =
            diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        let disagreement = match &refusal {
            _ if errors.clone().any(|error| error.rule == "internal-error") => {
                Some("fcheck failed".to_owned())
            }
            Some(refusal) => (!errors.any(|error| COMPILE_RULES.contains(&error.rule)))
                .then(|| format!("only the engine refuses: {refusal}")),
            None => errors
                .find(|error| matches!(error.rule, "syntax" | "duplicate-definition"))
                .map(|error| {
                    format!(
                        "only fcheck refuses: {} (line {})",
                        error.message, error.span.start.line
                    )
                }),
        };
        Verdict { refusal, disagreement }
    }
}

impl Tally {
    /// Returns whether the engine accepts the text.
    fn compare(
        &mut self,
        engine: &rhai::Engine,
        text: &str,
        describe: impl FnOnce() -> String,
    ) -> bool {
        let diagnostics = fcheck_ide::check(Language::Rhai, text);
        let Verdict { refusal, disagreement } = Verdict::new(engine, text, &diagnostics);
        if let Some(disagreement) = disagreement {
            self.disagreements += 1;
            if self.disagreements <= MAX_SHOWN {
                println!("{}\n    {}", describe().escape_debug(), disagreement.escape_debug());
            }
        }
        *(if refusal.is_some() { &mut self.refused } else { &mut self.accepted }) += 1;
        refusal.is_none()
    }

    fn agreement(&self) -> f64 {
        100.0 - 100.0 * self.disagreements as f64 / (self.accepted + self.refused).max(1) as f64
    }

    fn print(&self, what: &str) {
        let Tally { accepted, refused, disagreements } = self;
        println!(
            "{} {what}: the engine accepts {accepted} and refuses {refused}; fcheck disagrees on {disagreements} ({:.3}% agreement)",
            accepted + refused,
            self.agreement(),
        );
    }
}

/// `compile_file` drops a shebang, which `compile` does not. And the engine here has the `metadata`
/// feature, for `codegen`, and so refuses misplaced doc comments that a default engine takes.
pub(crate) fn as_default_engine_sees(text: &str) -> String {
    let text =
        if text.starts_with("#!") { &text[text.find('\n').unwrap_or(text.len())..] } else { text };
    text.replace("///", "// /").replace("/**", "/* *")
}
