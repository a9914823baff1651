//! `fcheck explain`.

use anyhow::{Result, bail};

pub(crate) struct Explanation {
    pub(crate) rule: &'static str,
    /// In Markdown.
    pub(crate) text: String,
}

impl Explanation {
    /// Its first sentence.
    pub(crate) fn summary(&self) -> String {
        let words: Vec<&str> = self.text.split_whitespace().collect();
        let end =
            words.iter().position(|word| word.ends_with('.')).map_or(words.len(), |last| last + 1);
        words[..end].join(" ")
    }
}

pub(crate) fn all() -> impl Iterator<Item = Explanation> {
    fcheck_ide::rules()
        .filter_map(|rule| Some(Explanation { rule, text: fcheck_ide::explain(rule)? }))
}

pub(crate) fn run(rule: Option<&str>) -> Result<String> {
    let Some(rule) = rule else {
        return Ok(all().map(|it| format!("{:<22}{}\n", it.rule, it.summary())).collect());
    };
    match fcheck_ide::explain(rule) {
        Some(text) => Ok(format!("{rule}\n\n{}\n", without_fences(&text))),
        None => bail!("there is no rule `{rule}`; `fcheck explain` lists them"),
    }
}

/// Indents the examples, each under its file's name if it has one.
fn without_fences(markdown: &str) -> String {
    let mut is_example = false;
    let lines = markdown.lines().filter_map(|line| match line.strip_prefix("```") {
        Some(info) => {
            is_example = !is_example;
            info.split_once(' ').map(|(_, file)| format!("  {file}:"))
        }
        None => Some(format!("{}{line}", if is_example { "    " } else { "" })),
    });
    lines.collect::<Vec<_>>().join("\n")
}
