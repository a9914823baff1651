//! Reads a host from its Rust source, without compiling or running it.
//!
//! | Step | Module |
//! |---|---|
//! | Scan each file for items and for Rhai's API | `file`, `syntax`, `vocabulary` |
//! | Index the items of all crates by name | `index` |
//! | Run the items that use the API, and the callers of those that need them | `roots`, `eval` |
//! | Follow modules from the engine down, and spell types | `assemble`, `spelling`, `gaps` |
//!
//! Nothing that it reads may cause a false error. So it takes the union of all engines, scopes and
//! branches, a type that it is not sure of is `?`, and code that it cannot follow leaves a [`Gap`].

mod assemble;
mod eval;
mod facts;
mod file;
mod gaps;
mod index;
mod lines;
mod mount;
mod names;
mod reading;
mod roots;
mod settings;
mod spelling;
mod syntax;
mod ty;
mod vocabulary;

pub use file::{MAX_RUST_BYTES, RustCrate, RustFile};
pub use reading::{
    Api, CallStyle, Gap, Hook, Location, Origin, Reading, Reason, Settings, Subject,
};

/// `settings` are those that are known beforehand, such as features and packages from `Cargo.toml`.
pub fn read(crates: &[RustCrate], settings: Settings) -> Reading {
    let index = index::Index::new(crates);
    let facts = roots::facts(&index);
    let api = Api { settings, ..Api::default() };
    assemble::reading(&index, &facts, api)
}
