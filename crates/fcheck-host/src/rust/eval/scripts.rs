//! How the host compiles, joins, runs and calls its scripts.

use std::rc::Rc;

use super::engine::may_be;
use super::value::{Content, Registration, Value};
use super::{Call, Interpreter};
use crate::rust::facts::{Fact, ModuleId, Reach, Setting};
use crate::rust::reading::{CallStyle, Reason};
use crate::rust::syntax::tokens::Tokens;
use crate::rust::ty::Type;
use crate::rust::vocabulary::Stake;

impl Interpreter<'_> {
    pub(super) fn script_method(&mut self, receiver: &Value, call: &Call<'_>) -> Option<Value> {
        if let Content::CallOptions { runs_top_level, rewinds } = receiver.content {
            // Where the flag is computed, take the setting under which a function sees more.
            let flag = call.arg(0).as_bool();
            let content = match call.name {
                "eval_ast" => Content::CallOptions { runs_top_level: flag != Some(false), rewinds },
                "rewind_scope" => {
                    Content::CallOptions { runs_top_level, rewinds: flag == Some(true) }
                }
                _ => receiver.content.clone(),
            };
            return Some(Value::new(receiver.ty.clone(), content));
        }
        let is_engine = receiver.ty.peeled().is("Engine");
        match (call.name, &call.args[..]) {
            ("merge" | "combine" | "merge_filtered" | "combine_filtered", [other, ..])
                if [receiver, other].iter().any(|ast| ast.ty.peeled().is("AST")) =>
            {
                return Some(self.joined_scripts());
            }
            ("iter_literal_variables", _) => {
                let name = Value::builtin("str", Content::ScriptConstant);
                let entry = Value::tuple(vec![name, Value::default(), Value::default()]);
                return Some(Value::new(Type::Unknown, Content::List(Rc::new([entry]))));
            }
            _ if !may_be(receiver, "Engine") => return None,
            ("call_fn", [scope, _, name, args]) => {
                self.call_hook(CallStyle::FreshScope, scope, name, args, call)
            }
            ("call_fn_with_options", [options, scope, _, name, args]) => {
                self.depend_on(options);
                let style = match self.forced(options).content {
                    Content::CallOptions { runs_top_level, rewinds } => {
                        style(Some(runs_top_level), Some(rewinds))
                    }
                    _ => CallStyle::KeptScope,
                };
                self.call_hook(style, scope, name, args, call);
            }
            ("call_fn_raw", [scope, _, runs_top_level, rewinds, name, _, args]) => {
                self.call_hook(
                    style(runs_top_level.as_bool(), rewinds.as_bool()),
                    scope,
                    name,
                    args,
                    call,
                );
            }
            ("call_fn_dynamic", [scope, _, _, name, _, args]) => {
                self.call_hook(CallStyle::KeptScope, scope, name, args, call);
            }
            // `context.call_fn("name", args)` calls a script's function from one of the host's.
            ("call_fn", [name, args]) if receiver.ty.is("NativeCallContext") => {
                self.hook(name, args, call)
            }
            ("compile_scripts_with_scope", [_, scripts]) => {
                self.joined_scripts();
                let scripts = self.items(scripts);
                return Some(self.compiled(scripts));
            }
            (name, [.., script]) if is_engine && name.starts_with("compile") => {
                let mut ast = self.compiled(vec![script.clone()]);
                // A literal path is most likely that of a script in the project.
                if name.starts_with("compile_file") && !self.texts(&ast).is_open {
                    ast.content = Content::ProjectScript;
                }
                return Some(ast);
            }
            (name, [scope, _]) if name.ends_with("_with_scope") && !name.starts_with("compile") => {
                self.note(Fact::Run { scope: identity(scope) });
            }
            _ => return None,
        }
        Some(Value::default())
    }

    fn call_hook(
        &mut self,
        style: CallStyle,
        scope: &Value,
        name: &Value,
        args: &Value,
        call: &Call<'_>,
    ) {
        self.note(Fact::Call { style, scope: identity(scope) });
        self.hook(name, args, call);
    }

    fn hook(&mut self, name: &Value, args: &Value, call: &Call<'_>) {
        let names = self.names(name);
        if names.is_open {
            self.gap(Stake::Calls, Reason::ComputedName, call.place);
        }
        let arguments = match (args.ty.without_reference(), &args.content) {
            (tuple, _) if tuple.is("()") => tuple.as_named().map(|named| named.arguments.clone()),
            (array, Content::List(items)) if array.is("[]") => {
                Some(items.iter().map(|item| item.ty.mutable()).collect())
            }
            _ => {
                self.depend_on(args);
                None
            }
        };
        for name in names.known {
            self.note(Fact::Hook { name, arguments: arguments.clone() });
        }
    }

    /// The `AST` of some texts. Of one that is a literal, the content is its code.
    fn compiled(&mut self, texts: Vec<Value>) -> Value {
        let code = self.forced(&Value::one_of(texts));
        code.with_type(Type::generic("Result", vec![Type::builtin("AST")]))
    }

    pub(super) fn joined_scripts(&mut self) -> Value {
        self.note(Fact::Setting(Setting::JoinsScripts));
        Value::builtin("AST", Content::Unknown)
    }

    // Module::eval_ast_as_new(scope, &ast, &engine)
    pub(super) fn module_of_script(&mut self, call: &Call<'_>) -> Value {
        let ast = call
            .args
            .iter()
            .find(|arg| arg.ty.core().is("AST"))
            .cloned()
            .unwrap_or_else(|| call.arg(1));
        let module = self.new_module();
        let place = call.place;
        self.depend_on(&ast);
        for script in ast.alternatives() {
            let module = module.clone();
            match &script.content {
                Content::Text(code) => self.define_script_functions(module, code, call),
                Content::ProjectScript => self.note(Fact::FromScript { module, place }),
                _ => {
                    self.note(Fact::FromScript { module: module.clone(), place });
                    self.note(Fact::Gap {
                        module,
                        stake: Stake::Everything,
                        reason: Reason::Script,
                        place,
                    });
                }
            }
        }
        Value::new(Type::generic("Result", vec![Type::builtin("Module")]), Content::Module(module))
    }

    /// Rhai's tokens are near enough to Rust's to find each `fn name`. A script's function may be
    /// called as a method too, with one argument more, so it takes any.
    fn define_script_functions(&mut self, module: ModuleId, code: &str, call: &Call<'_>) {
        let tokens = Tokens::new(code);
        for name in (0..tokens.len()).filter(|&at| tokens.before(at, 1) == "fn") {
            let registration = Registration::global("", Value::text(tokens.text(name)));
            let registration = Registration { reach: Reach::ByPath, ..registration };
            self.define(std::slice::from_ref(&module), &registration, &Value::default(), call);
        }
        if !tokens.is_well_formed || code.contains("export") {
            self.note(Fact::FromScript { module, place: call.place });
        }
    }
}

fn style(runs_top_level: Option<bool>, rewinds: Option<bool>) -> CallStyle {
    match (runs_top_level, rewinds) {
        (_, None | Some(false)) => CallStyle::KeptScope,
        (Some(false), _) => CallStyle::WithoutTopLevel,
        _ => CallStyle::FreshScope,
    }
}

fn identity(scope: &Value) -> Option<u32> {
    match scope.content {
        Content::Scope(identity) => Some(identity),
        _ => None,
    }
}
