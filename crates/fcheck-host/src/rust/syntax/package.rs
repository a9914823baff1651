//! Expands Rhai's `def_package!` to plain functions.

use super::tokens::{TokenKind, Tokens};

// pub Tools(lib): Base, Other { .. } |> |engine| { .. }
// rhai::Tools => |lib| { .. }
pub(crate) fn expand(arguments: &str) -> Option<String> {
    let tokens = Tokens::new(arguments);
    let mut text = String::new();
    let mut start = 0;
    while start < tokens.len() {
        let block = tokens.top_level(start..tokens.len()).find(|&at| tokens.text(at) == "{")?;
        let header: Vec<usize> = tokens.top_level(start..block).collect();
        let code = tokens.slice(block..tokens.next(block));
        start = tokens.next(block);

        let parameter = tokens.before(block, 2);
        if tokens.text(header.first()? + 1) == ">" {
            text += &format!("fn init_engine({parameter}: &mut rhai::Engine) {code}\n");
            continue;
        }
        let is_name = |&&at: &&usize| {
            tokens.kind(at) == TokenKind::Word
                && tokens.text(at) != "pub"
                && matches!(tokens.text(at + 1), "(" | "=>")
        };
        let name = *header.iter().find(is_name)?;
        let (module, bases) = match tokens.text(name + 1) {
            "(" => (tokens.text(name + 2), tokens.slice(name + 5..block)),
            _ => (parameter, ""),
        };
        let bases = bases.split(',').map(|base| base.rsplit(']').next().unwrap_or(base).trim());
        let bases: String = bases
            .filter(|base| !base.is_empty())
            .map(|base| format!("<{base}>::init({module});"))
            .collect();
        let name = tokens.text(name);
        text += &format!(
            "struct {name}; impl {name} {{
                fn new() -> rhai::Module {{
                    let mut module = rhai::Module::new();
                    Self::init(&mut module);
                    module
                }}
                fn default() -> rhai::Module {{ Self::new() }}
                fn init({module}: &mut rhai::Module) {{ {bases} {code}; }}
            }}\n"
        );
    }
    Some(text)
}
