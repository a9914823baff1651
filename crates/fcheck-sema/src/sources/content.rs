//! What a file holds, and how that is cut into blocks.

use std::sync::Arc;

use fcheck_syntax::{Dialect, InlineLimit, Language, Outline, TooDeep};

use super::{Edit, MAX_BLOCKS, MAX_FILE_BYTES};
use crate::input::{Layout, Notice};

#[derive(PartialEq, Eq)]
pub(super) struct Content {
    /// `None` for definitions.
    pub(super) language: Option<Language>,
    pub(super) text: Arc<str>,
    pub(super) notice: Option<Notice>,
}

impl Content {
    pub(super) fn set_by(edit: Edit) -> Option<Content> {
        match edit {
            Edit::Set { language, text, notice } => {
                Some(Content { language: Some(language), text, notice })
            }
            Edit::Define { text, notice } => Some(Content { language: None, text, notice }),
            Edit::Remove => None,
        }
    }

    pub(super) fn of(layout: &Layout) -> Content {
        Content {
            language: (!layout.is_definitions).then(|| layout.outline.language()),
            text: layout.text.clone(),
            notice: layout.notice.clone(),
        }
    }
}

impl From<Content> for Edit {
    fn from(Content { language, text, notice }: Content) -> Edit {
        match language {
            Some(language) => Edit::Set { language, text, notice },
            None => Edit::Define { text, notice },
        }
    }
}

#[derive(Default)]
pub(super) struct Cutter {
    pub(super) inline_limit: InlineLimit,
    pub(super) dialect: Option<Arc<Dialect>>,
}

impl Cutter {
    /// Outlines a text. The layout has no blocks yet.
    pub(super) fn cut(&self, Content { language, text, notice }: Content) -> Layout {
        let outline = match language {
            _ if text.len() > MAX_FILE_BYTES => Err(Notice::TooLarge),
            None => Ok(Outline::empty(Language::Rhai)),
            Some(language) => {
                Outline::in_dialect(language, self.dialect.clone(), &text, self.inline_limit)
                    .map_err(|TooDeep(offset)| Notice::TooDeep(offset))
            }
        };
        let (outline, notice) = match outline {
            Ok(outline) if has_too_many_blocks(&outline) => {
                (Outline::empty(outline.language()), Some(Notice::TooManyBlocks))
            }
            Ok(outline) => (outline, notice),
            Err(limit) => (Outline::empty(language.unwrap_or(Language::Rhai)), Some(limit)),
        };
        Layout { text, outline, blocks: Vec::new(), notice, is_definitions: language.is_none() }
    }

    pub(super) fn is_out_of_date(&self, layout: &Layout) -> bool {
        !layout.is_definitions && layout.outline.dialect() != self.dialect.as_ref()
    }
}

/// Runs do not count: each is long, so the limit on a file's size bounds them.
fn has_too_many_blocks(outline: &Outline) -> bool {
    let blocks = outline.blocks();
    blocks.len() > MAX_BLOCKS && blocks.iter().filter(|block| !block.is_run()).count() > MAX_BLOCKS
}
