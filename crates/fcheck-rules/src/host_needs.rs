//! What a definition file would have to say for some code to be right. `fcheck init` writes these.

use fcheck_sema::Namespace;
use fcheck_sema::ty::Ty;

use crate::diagnostic::HostNeed;

impl From<String> for HostNeed {
    fn from(item: String) -> HostNeed {
        HostNeed { module: Vec::new(), item }
    }
}

/// `fn name(_: int, _: ?) -> ?;`
pub(crate) fn function<'a>(name: &str, params: impl IntoIterator<Item = &'a Ty>) -> String {
    let mut item = format!("fn {name}(");
    for (index, param) in params.into_iter().enumerate() {
        item.push_str(if index == 0 { "_: " } else { ", _: " });
        item.push_str(&param.without_contents().to_string());
    }
    item + ") -> ?;"
}

/// `fn name(_: ?, _: ?) -> ?;`
pub(crate) fn untyped_function(name: &str, arity: usize) -> String {
    static UNKNOWN: Ty = Ty::UNKNOWN;
    function(name, std::iter::repeat_n(&UNKNOWN, arity))
}

/// For a variable, an alias or a `global::` constant.
pub(crate) fn name(namespace: Namespace, name: &str) -> HostNeed {
    match namespace {
        Namespace::Module => HostNeed { module: vec![name.to_owned()], item: String::new() },
        Namespace::Global => {
            let module = vec![fcheck_sema::special::GLOBAL.to_owned()];
            HostNeed { module, item: format!("const {name}: ?;") }
        }
        _ => format!("let {name}: ?;").into(),
    }
}
