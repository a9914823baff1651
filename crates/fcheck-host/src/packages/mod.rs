//! Built-in definitions, for packages and hosts whose source is not beside the scripts.
//!
//! Their versions differ, so a host that has one is never fully known.

use crate::{Item, text};

pub struct Package {
    /// As `rhai.packages` and `Cargo.toml` have it.
    pub name: &'static str,
    /// The Rust type that a host registers it by. A whole host has none.
    rust_type: Option<&'static str>,
    definitions: &'static str,
}

pub const PACKAGES: [Package; 7] = [
    Package {
        name: "apollo-router",
        rust_type: None,
        definitions: include_str!("apollo-router.d.rhai"),
    },
    Package {
        name: "cargo-generate",
        rust_type: None,
        definitions: include_str!("cargo-generate.d.rhai"),
    },
    Package {
        name: "rhai-chrono",
        rust_type: Some("ChronoPackage"),
        definitions: include_str!("rhai-chrono.d.rhai"),
    },
    Package {
        name: "rhai-fs",
        rust_type: Some("FilesystemPackage"),
        definitions: include_str!("rhai-fs.d.rhai"),
    },
    Package {
        name: "rhai-rand",
        rust_type: Some("RandomPackage"),
        definitions: include_str!("rhai-rand.d.rhai"),
    },
    Package {
        name: "rhai-sci",
        rust_type: Some("SciPackage"),
        definitions: include_str!("rhai-sci.d.rhai"),
    },
    Package {
        name: "rhai-url",
        rust_type: Some("UrlPackage"),
        definitions: include_str!("rhai-url.d.rhai"),
    },
];

impl Package {
    pub fn named(name: &str) -> Option<&'static Package> {
        PACKAGES.iter().find(|package| package.name == name)
    }

    pub(crate) fn of_rust_type(name: &str) -> Option<&'static Package> {
        PACKAGES.iter().find(|package| package.rust_type == Some(name))
    }

    pub(crate) fn items(&self) -> Vec<Item> {
        text::read(self.definitions, self.name).items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_is_read_without_a_fault() {
        for package in &PACKAGES {
            let definitions = text::read(package.definitions, package.name);
            assert!(
                definitions.faults.is_empty() && definitions.items.len() > 10,
                "{}",
                package.name
            );
        }
    }
}
