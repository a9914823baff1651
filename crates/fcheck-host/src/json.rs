//! Reads what the engine's `gen_fn_metadata_to_json` writes.

use std::collections::BTreeMap;

use serde::Deserialize;
use text_size::{TextRange, TextSize};

use crate::items::{Definitions, Fault, Item, ItemKind, ModuleName, Signature, add_doc, form_of};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Module {
    modules: BTreeMap<String, Module>,
    custom_types: Vec<CustomType>,
    functions: Vec<Function>,
    doc: String,
    #[serde(flatten)]
    others: BTreeMap<String, serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct CustomType {
    type_name: String,
    display_name: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Function {
    name: String,
    namespace: Option<String>,
    access: Option<String>,
    this_type: Option<String>,
    num_params: Option<u8>,
    #[serde(default)]
    params: Vec<Param>,
    #[serde(default)]
    return_type: String,
    #[serde(default)]
    doc_comments: Vec<String>,
}

#[derive(Clone, Default, Deserialize)]
struct Param {
    name: Option<String>,
    r#type: Option<String>,
}

pub fn read(text: &str) -> Definitions {
    let mut definitions = Definitions { is_json: true, has_header: true, ..Definitions::default() };
    let mut fail = |at: usize, reason: String| {
        definitions.faults.push(Fault {
            range: TextRange::empty(TextSize::new(at as u32)),
            message: format!("this is not the engine's metadata: {reason}"),
            label: "",
            help: Some("write the file with `Engine::gen_fn_metadata_to_json`"),
        });
    };
    match serde_json::from_str::<Module>(text) {
        Ok(root)
            if root.functions.is_empty() && root.modules.is_empty() && !root.others.is_empty() =>
        {
            fail(0, "it has neither `functions` nor `modules`".to_owned())
        }
        Ok(root) => add_module(&mut definitions.items, root, &[]),
        Err(error) => {
            let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let reason = error.to_string();
            let reason = reason.rsplit_once(" at line ").map_or(&*reason, |(reason, _)| reason);
            fail(text.floor_char_boundary(at), reason.to_owned())
        }
    }
    definitions
}

fn add_module(items: &mut Vec<Item>, module: Module, path: &[ModuleName]) {
    let mut add = |name: &str, comments: &[String], kind| {
        let mut doc = String::new();
        comments.iter().for_each(|comment| add_doc(&mut doc, comment));
        items.push(Item {
            module: path.to_vec(),
            name: name.into(),
            range: TextRange::default(),
            doc,
            kind,
        });
    };
    add("", &[module.doc], ItemKind::Module);
    for custom in module.custom_types {
        add(&custom.type_name, &[], ItemKind::Alias(custom.display_name));
    }
    for mut function in module.functions {
        if function.access.as_deref() == Some("private") {
            continue;
        }
        let count = function.num_params.map_or(function.params.len(), usize::from);
        function.params.resize(count, Param::default());
        let this =
            function.this_type.map(|ty| Param { name: Some("this".to_owned()), r#type: Some(ty) });
        let params = this.into_iter().chain(function.params).map(|param| {
            (param.name.as_deref().unwrap_or("_").into(), param.r#type.unwrap_or_default())
        });
        let (form, name) = form_of(&function.name);
        let signature = Signature {
            form,
            params: params.collect(),
            is_variadic: false,
            result: function.return_type,
            is_global: function.namespace.map(|namespace| namespace == "global"),
        };
        add(name, &function.doc_comments, ItemKind::Function(signature));
    }
    for (name, inner) in module.modules {
        add_module(items, inner, &[path, &[ModuleName::Static(name.into())]].concat());
    }
}
