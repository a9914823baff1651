use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ColorChoice, Parser, Subcommand, ValueEnum};
use fcheck_ide::Language;

/// Finds the mistakes in Rhai, FunChill and Catalyst code before it runs.
#[derive(Parser)]
#[command(
    name = "fcheck",
    version,
    after_help = "Exit status: 0 no errors, 1 errors found, 2 could not run."
)]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
pub(crate) struct Args {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,

    /// Files and folders to check; `-` reads standard input
    #[arg(value_name = "PATH", default_value = ".")]
    pub(crate) paths: Vec<PathBuf>,

    /// Keep running, and re-check what changes
    #[arg(long)]
    pub(crate) watch: bool,

    /// With --watch: look for changes on a timer, where no file events arrive
    #[arg(long, requires = "watch")]
    pub(crate) poll: bool,

    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Human)]
    pub(crate) format: Format,

    /// Rhai: the host provides nothing beyond the standard library and the definitions
    #[arg(long)]
    pub(crate) strict: bool,

    /// Rhai: a .d.rhai file, a folder of them, or the engine's metadata as JSON (repeatable)
    #[arg(long = "defs", value_name = "PATH")]
    pub(crate) definitions: Vec<PathBuf>,

    /// Rhai: print what the host's Rust source registers, as a .d.rhai file
    #[arg(long, conflicts_with_all = ["watch", "fix", "diff"])]
    pub(crate) print_defs: bool,

    /// Rhai: read the host's Rust source there [default: the crates that depend on rhai]
    /// (repeatable)
    #[arg(long, value_name = "PATH")]
    pub(crate) host: Vec<PathBuf>,

    /// Rhai: read no Rust source
    #[arg(long, conflicts_with_all = ["host", "print_defs"])]
    pub(crate) no_host: bool,

    /// Where Rhai imports and Catalyst modules are looked up first (repeatable)
    #[arg(long = "module-path", value_name = "DIR")]
    pub(crate) module_paths: Vec<PathBuf>,

    /// The language of standard input and of named files
    #[arg(long, value_name = "NAME", value_parser = language_parser())]
    pub(crate) language: Option<Language>,

    /// Also list each binding's type and each function's result
    #[arg(long)]
    pub(crate) types: bool,

    /// Apply the fixes that keep behaviour or mend a certain error
    #[arg(long, conflicts_with = "watch")]
    pub(crate) fix: bool,

    /// Only show those fixes, as a patch
    #[arg(long, conflicts_with = "watch")]
    pub(crate) diff: bool,

    /// The configuration [default: the nearest fcheck.toml above each path]
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,

    /// Exit with status 1 on warnings too
    #[arg(long)]
    pub(crate) deny_warnings: bool,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<NonZeroUsize>,

    /// Say on standard error what each step took
    #[arg(long)]
    pub(crate) verbose: bool,

    /// When to use colours; `auto` honours NO_COLOR
    #[arg(long, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    pub(crate) color: ColorChoice,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for the editors that pass it; there is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Say why a rule exists, with a wrong and a right example
    Explain {
        /// Without one, the rules are listed
        rule: Option<String>,
    },
    /// Write fcheck.toml, and a starter host.d.rhai from the names that the scripts use
    Init,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// Each diagnostic with its source lines
    Human,
    /// One line for each diagnostic
    Short,
    /// One JSON object on each line
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// One SARIF 2.1.0 document
    Sarif,
}

fn language_parser() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::names())
        .try_map(|name| Language::from_name(&name).ok_or("unknown language"))
}
