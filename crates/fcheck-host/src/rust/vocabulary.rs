//! The words of the `rhai` crate's API, as a scan of tokens can tell them.
//!
//! They serve twice. The items that hold one are where reading starts. And one that the interpreter
//! never reached shows that the host is not fully known.

use super::syntax::tokens::{TokenKind, Tokens};

/// What is lost if a use of the API cannot be followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stake {
    /// The word only makes its item worth reading.
    Nothing,
    Functions,
    Variables,
    /// Variables, if the receiver is a `Scope`: other types have a `push` too.
    MaybeVariables,
    /// Which static modules there are.
    ModuleNames,
    Imports,
    /// Which functions the host calls, and how.
    Calls,
    /// Everything, if the file has to do with Rhai: the reader does not follow `include!`.
    MaybeEverything,
    Everything,
}

/// For the word at `index`, which is called.
pub(crate) fn stake_of_call(tokens: &Tokens<'_>, index: usize) -> Option<Stake> {
    let is_method = tokens.before(index, 1) == ".";
    Some(match tokens.text(index) {
        "register_fn"
        | "register_result_fn"
        | "register_raw_fn"
        | "register_exported_fn"
        | "register_get"
        | "register_get_result"
        | "register_set"
        | "register_set_result"
        | "register_get_set"
        | "register_indexer_get"
        | "register_indexer_get_result"
        | "register_indexer_set"
        | "register_indexer_set_result"
        | "register_indexer_get_set"
        | "on_missing_function" => Stake::Functions,
        "with_fn"
        | "with_result_fn"
        | "with_get"
        | "with_get_result"
        | "with_set"
        | "with_set_result"
        | "with_get_set"
        | "with_indexer_get"
        | "with_indexer_set"
        | "with_indexer_get_set"
        | "register_iterator"
        | "register_iterator_result"
        | "set_iterable"
        | "set_iterable_result"
            if is_method =>
        {
            Stake::Functions
        }
        "push_constant" | "push_dynamic" | "push_constant_dynamic" | "set_or_push" | "on_var" => {
            Stake::Variables
        }
        "push" | "set_value" if is_method && has_two_arguments(tokens, index + 1) => {
            Stake::MaybeVariables
        }
        "set_var" if is_method => Stake::MaybeVariables,
        "register_static_module" => Stake::ModuleNames,
        "set_module_resolver" => Stake::Imports,
        // A literal path leads to a file that is read anyway.
        "include"
            if tokens.text(index + 1) == "!" && tokens.kind(index + 3) != TokenKind::String =>
        {
            Stake::MaybeEverything
        }
        "call_fn"
        | "call_fn_with_options"
        | "call_fn_raw"
        | "call_fn_dynamic"
        | "run_with_scope"
        | "run_ast_with_scope"
        | "run_file_with_scope"
        | "eval_with_scope"
        | "eval_ast_with_scope"
        | "eval_file_with_scope" => Stake::Calls,
        "register_global_module"
        | "register_into_engine"
        | "register_into_engine_as"
        | "set_native_fn"
        | "set_into_module"
        | "set_into_module_raw"
        | "set_getter_fn"
        | "set_setter_fn"
        | "set_getter_setter_fn"
        | "set_indexer_get_fn"
        | "set_indexer_set_fn"
        | "set_indexer_get_set_fn"
        | "set_fn_raw_with_options"
        | "set_raw_fn"
        | "set_sub_module"
        | "set_exported_fn"
        | "set_exported_global_fn"
        | "combine_with_exported_module"
        | "combine_flatten"
        | "register_custom_syntax"
        | "register_custom_syntax_raw"
        | "register_custom_syntax_with_state_raw"
        | "register_custom_syntax_without_look_ahead_raw" => Stake::Everything,
        "exported_module"
        | "def_package"
        | "eval_ast_as_new"
        | "register_type_with_name"
        | "register_custom_operator"
        | "set_max_expr_depths"
        | "set_fast_operators"
        | "iter_literal_variables"
        | "compile_scripts_with_scope"
        | "on_parse_token" => Stake::Nothing,
        _ => return None,
    })
}

/// For the word at `index`, which is not called.
pub(crate) fn stake_of_name(tokens: &Tokens<'_>, index: usize) -> Option<Stake> {
    // `&mut engine` and `&mut self.engine` may be handed to another crate.
    let is_lent = || [1, 3].iter().any(|&count| tokens.before(index, count) == "mut");
    let is_worth_reading = match tokens.text(index) {
        "Engine" | "Module" | "Scope" => {
            is_lent()
                || matches!(tokens.text(index + 2), "new" | "new_raw" | "default" | "from_iter")
        }
        "engine" => is_lent(),
        "CustomType" | "TypeBuilder" | "FileModuleResolver" | "StaticModuleResolver" => true,
        // Engine::register_fn, as a value
        word if word.starts_with("register_") && tokens.before(index, 2) == "Engine" => {
            return Some(Stake::Everything);
        }
        _ => false,
    };
    is_worth_reading.then_some(Stake::Nothing)
}

fn has_two_arguments(tokens: &Tokens<'_>, open: usize) -> bool {
    let is_separator =
        |index: usize| tokens.text(index) == "," && tokens.kind(index + 1) != TokenKind::Close;
    tokens.top_level(tokens.inside(open)).any(is_separator)
}
