//! The little of a `Cargo.toml` that says whether a crate is a host.

use std::collections::BTreeSet;

use toml::{Table, Value};

const DEPENDENCY_TABLES: [&str; 3] = ["dependencies", "build-dependencies", "dev-dependencies"];

#[derive(Default)]
pub(super) struct Manifest {
    /// `None` for a workspace's manifest without a package.
    pub(super) package: Option<String>,
    /// The `[lib]`'s name, if it has its own.
    pub(super) library: Option<String>,
    pub(super) dependencies: Vec<Dependency>,
    /// `[workspace.dependencies]`. `None` if there is no `[workspace]`.
    pub(super) workspace: Option<Vec<Dependency>>,
    /// Of `only_i32` and `f32_float`. Taking one as set is safe either way: it only makes `i32` an
    /// `int`.
    optional_number_types: Vec<&'static str>,
}

#[derive(Clone)]
pub(super) struct Dependency {
    /// The name that the manifest lists it under.
    pub(super) key: String,
    pub(super) package: String,
    pub(super) features: BTreeSet<String>,
    pub(super) is_inherited: bool,
}

impl Manifest {
    pub(super) fn parse(text: &str) -> Result<Manifest, toml::de::Error> {
        let table: Table = text.parse()?;
        let name_in = |section: &str| Some(table.get(section)?.get("name")?.as_str()?.to_owned());
        let targets =
            table.get("target").and_then(Value::as_table).into_iter().flat_map(Table::values);
        let sections = std::iter::once(&table).chain(targets.filter_map(Value::as_table));
        let enabled = || {
            table
                .get("features")
                .and_then(Value::as_table)
                .into_iter()
                .flat_map(Table::values)
                .filter_map(Value::as_array)
                .flatten()
        };
        let is_optional = |feature: &&str| {
            enabled()
                .filter_map(Value::as_str)
                .any(|it| it.starts_with("rhai") && it.ends_with(feature))
        };
        Ok(Manifest {
            package: name_in("package"),
            library: name_in("lib"),
            optional_number_types: ["only_i32", "f32_float"]
                .into_iter()
                .filter(is_optional)
                .collect(),
            dependencies: sections.flat_map(dependencies).collect(),
            workspace: table.get("workspace").and_then(Value::as_table).map(dependencies),
        })
    }

    /// Completes each `name.workspace = true`.
    pub(super) fn inherit(&mut self, workspace: &[Dependency]) {
        for own in self.dependencies.iter_mut().filter(|own| own.is_inherited) {
            if let Some(shared) = workspace.iter().find(|shared| shared.key == own.key) {
                own.package.clone_from(&shared.package);
                own.features.extend(shared.features.iter().cloned());
            }
        }
    }

    pub(super) fn depends_on(&self, package: &str) -> bool {
        self.dependencies.iter().any(|dependency| dependency.package == package)
    }

    /// Those that it always gives `rhai`, and the number types that a feature of its own may
    /// choose.
    pub(super) fn rhai_features(&self) -> BTreeSet<&str> {
        let on_rhai = self.dependencies.iter().filter(|dependency| dependency.package == "rhai");
        on_rhai
            .flat_map(|dependency| &dependency.features)
            .map(String::as_str)
            .chain(self.optional_number_types.iter().copied())
            .collect()
    }
}

fn dependencies(section: &Table) -> Vec<Dependency> {
    let tables = DEPENDENCY_TABLES.iter().filter_map(|&name| section.get(name)?.as_table());
    let dependency = |(key, value): (&String, &Value)| {
        let features = value.get("features").and_then(Value::as_array).into_iter().flatten();
        Dependency {
            key: key.clone(),
            package: value.get("package").and_then(Value::as_str).unwrap_or(key).to_owned(),
            features: features.filter_map(Value::as_str).map(str::to_owned).collect(),
            is_inherited: value.get("workspace").is_some(),
        }
    };
    tables.flatten().map(dependency).collect()
}
