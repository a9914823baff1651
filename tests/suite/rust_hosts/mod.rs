//! The reader of a host's Rust source.

mod against_engine;
mod editing;
mod finding;
mod hard_input;
mod openness;
mod settings;

/// Each is compiled into this binary, and read as text.
// The engine's macros export only what is `pub`.
#[allow(unreachable_pub)]
mod samples {
    pub mod functions;
    pub mod modules;
    pub mod names;
    pub mod plugins;
    pub mod results;
    pub mod variables;
}

use std::path::PathBuf;
use std::sync::Arc;

use fcheck_host::rust::{self, Reading, RustCrate, RustFile};

fn read_files(files: &[(&str, &str)]) -> Reading {
    let scan =
        |&(path, text): &(&str, &str)| (PathBuf::from(path), Arc::new(RustFile::scan(text.into())));
    let host = RustCrate { files: files.iter().map(scan).collect(), ..RustCrate::default() };
    rust::read(&[host], Default::default())
}

fn read(text: &str) -> Reading {
    read_files(&[("src/main.rs", text)])
}

/// Reads statements that have an `engine` and a `scope`, and the items after them.
fn read_main(statements: &str, items: &str) -> Reading {
    read(&format!(
        "use rhai::*; fn main() {{ let mut engine = Engine::new(); \
         let mut scope = Scope::new();\n{statements}\n}}\n{items}"
    ))
}

/// The lines that `--print-defs` gives, without the first header and the comments.
fn declarations(reading: &Reading) -> Vec<String> {
    let text = fcheck_host::print::definitions(reading.api.items.iter().map(|item| (item, "")));
    text.lines().skip(1).filter(|line| !line.is_empty()).map(str::to_owned).collect()
}
