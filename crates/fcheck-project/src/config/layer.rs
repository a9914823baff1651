//! The keys that an override can change, and how several overrides add up.

use std::path::PathBuf;

use fcheck_ide::{Calls, InvalidOption, Options, Patterns, Severity};

/// The `[rules]` and `[rhai]` of a file, or of one of its overrides. A key that is not given is
/// `None`.
#[derive(Clone, Default)]
pub(crate) struct Layer {
    /// `None` turns a rule off.
    pub(super) levels: Vec<(String, Option<Severity>)>,
    pub(super) strict: Option<bool>,
    pub(crate) definitions: Option<Vec<PathBuf>>,
    pub(crate) host: Option<Vec<PathBuf>>,
    pub(super) module_paths: Option<Vec<PathBuf>>,
    pub(super) only_module_paths: Option<bool>,
    pub(crate) packages: Option<Vec<String>>,
    pub(crate) features: Option<Vec<String>>,
    pub(super) custom_operators: Option<Vec<(String, u8)>>,
    pub(super) custom_syntax: Option<Vec<Vec<String>>>,
    pub(super) hooks: Option<Vec<Hook>>,
    pub(super) calls: Option<Calls>,
    pub(super) inline_constants: Option<bool>,
    pub(super) result: Option<String>,
    pub(super) allow_reserved: Option<Vec<String>>,
    pub(super) max_expr_depths: Option<[usize; 2]>,
}

#[derive(Clone)]
pub(super) struct Hook {
    pub(super) name: String,
    pub(super) params: usize,
    pub(super) files: Option<Patterns>,
}

impl Layer {
    /// Each key of `upper` replaces this layer's. Rules are replaced one by one.
    pub(super) fn under(self, upper: &Layer) -> Layer {
        let upper = upper.clone();
        Layer {
            levels: [self.levels, upper.levels].concat(),
            strict: upper.strict.or(self.strict),
            definitions: upper.definitions.or(self.definitions),
            host: upper.host.or(self.host),
            module_paths: upper.module_paths.or(self.module_paths),
            only_module_paths: upper.only_module_paths.or(self.only_module_paths),
            packages: upper.packages.or(self.packages),
            features: upper.features.or(self.features),
            custom_operators: upper.custom_operators.or(self.custom_operators),
            custom_syntax: upper.custom_syntax.or(self.custom_syntax),
            hooks: upper.hooks.or(self.hooks),
            calls: upper.calls.or(self.calls),
            inline_constants: upper.inline_constants.or(self.inline_constants),
            result: upper.result.or(self.result),
            allow_reserved: upper.allow_reserved.or(self.allow_reserved),
            max_expr_depths: upper.max_expr_depths.or(self.max_expr_depths),
        }
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        // Each value was tried when the file was read.
        _ = self.apply(&mut options);
        options
    }

    fn apply(&self, options: &mut Options) -> Result<(), InvalidOption> {
        options.strict = self.strict.unwrap_or_default();
        options.module_paths = self.module_paths.clone().unwrap_or_default();
        options.only_module_paths = self.only_module_paths.unwrap_or_default();
        for (rule, level) in &self.levels {
            options.set_level(rule, *level)?;
        }
        for feature in self.features.iter().flatten() {
            options.add_feature(feature)?;
        }
        for (symbol, precedence) in self.custom_operators.iter().flatten() {
            options.add_operator(symbol, *precedence)?;
        }
        for segments in self.custom_syntax.iter().flatten() {
            options.add_syntax(&segments.iter().map(String::as_str).collect::<Vec<_>>())?;
        }
        for hook in self.hooks.iter().flatten() {
            options.add_hook(&hook.name, hook.params, hook.files.clone());
        }
        for word in self.allow_reserved.iter().flatten() {
            options.allow_reserved(word)?;
        }
        if let Some(calls) = self.calls {
            options.set_calls(calls);
        }
        if let Some(inlines) = self.inline_constants {
            options.set_inline_constants(inlines);
        }
        if let Some(ty) = &self.result {
            options.set_result(ty);
        }
        if let Some([top_level, functions]) = self.max_expr_depths {
            options.set_max_expr_depths(top_level, functions);
        }
        Ok(())
    }
}
