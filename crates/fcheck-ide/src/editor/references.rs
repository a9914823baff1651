//! The uses of a definition. Each name that is spelt like the definition is resolved.

use std::path::Path;

use fcheck_sema::File;
use fcheck_sema::semantics::{self, BlockInFile, Definition, NodeInFile, Role, Semantics};
use fcheck_syntax::Node;
use text_size::{TextRange, TextSize};

use super::definition::{Location, locate};
use crate::position::checked_offset;
use crate::{Cancelled, Snapshot};

/// What is done with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Access {
    /// It is declared.
    Declaration,
    /// It is read or called.
    Read,
    /// It, or a part of it, is assigned to.
    Write,
}

/// One place where a name is declared or used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// Where the name is.
    pub location: Location,
    /// What is done with it.
    pub access: Access,
}

/// Where to look for uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SearchScope {
    File(File),
    Workspace,
}

impl Snapshot {
    /// The declaration and the uses of the name at an offset, in all files, in path and position
    /// order.
    pub fn references(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Reference>, Cancelled> {
        self.uses(path.as_ref(), offset, |_| SearchScope::Workspace)
    }

    /// The [references](Snapshot::references) in this file alone.
    pub fn highlights(
        &self,
        path: impl AsRef<Path>,
        offset: usize,
    ) -> Result<Vec<Reference>, Cancelled> {
        self.uses(path.as_ref(), offset, SearchScope::File)
    }

    fn uses(
        &self,
        path: &Path,
        offset: usize,
        scope: fn(File) -> SearchScope,
    ) -> Result<Vec<Reference>, Cancelled> {
        let found = self.ask_file(path, |sema, file, text| {
            let found = references(sema, file, checked_offset(text, offset)?, scope(file));
            let locations: Vec<_> = found.iter().map(|(location, _)| *location).collect();
            let located = locate(sema, &locations).into_iter().zip(found);
            Some(located.map(|(location, (_, access))| Reference { location, access }).collect())
        })?;
        Ok(found.unwrap_or_default())
    }
}

/// All that means what the name at an offset does, in path and position order.
fn references<'db>(
    sema: &'db Semantics<'db>,
    file: File,
    offset: TextSize,
    scope: SearchScope,
) -> Vec<(semantics::Location, Access)> {
    let targets = match defined_by_host_at(sema, file, offset) {
        Some((_, definition)) => vec![definition],
        None => sema.cursor(file, offset).name().map(NodeInFile::definitions).unwrap_or_default(),
    };
    let Some(first) = targets.first() else { return Vec::new() };
    let of_host = targets.iter().filter(|target| target.origin().is_some());
    let mut found: Vec<_> =
        of_host.filter_map(Definition::location).map(|it| (it, Access::Declaration)).collect();
    for name in occurrences(sema, first.name(), &targets, scope) {
        if name.definitions().iter().any(|it| targets.iter().any(|target| target.is_same(it))) {
            found.push((name.location(), access(name)));
        }
    }
    if scope != SearchScope::Workspace {
        found.retain(|(location, _)| location.file == file);
    }
    found.sort_by_key(|(location, _)| (sema.path(location.file), location.range.start()));
    found.dedup();
    found
}

/// The names and strings that spell a text where some definitions could be named.
pub(super) fn occurrences<'db>(
    sema: &'db Semantics<'db>,
    text: &str,
    targets: &[Definition<'db>],
    scope: SearchScope,
) -> Vec<NodeInFile<'db>> {
    if text.is_empty() {
        return Vec::new();
    }
    let blocks = blocks_that_may_use(sema, text, targets, scope).into_iter();
    blocks.flat_map(|block| block.names(|node| node.name() == text)).collect()
}

fn blocks_that_may_use<'db>(
    sema: &'db Semantics<'db>,
    text: &str,
    targets: &[Definition<'db>],
    scope: SearchScope,
) -> Vec<BlockInFile<'db>> {
    let sources: Option<Vec<NodeInFile<'db>>> = targets.iter().map(Definition::source).collect();
    if let Some(&[name]) = sources.as_deref()
        && let Some(scope) = local_scope(name)
    {
        return scope.block.blocks_in(scope.range()).collect();
    }
    let mut files: Vec<File> = match (scope, sources) {
        (SearchScope::File(file), _) => vec![file],
        (SearchScope::Workspace, Some(names)) => {
            sema.files_running_with(names.iter().map(|it| it.file()))
        }
        (SearchScope::Workspace, None) => sema.files().collect(),
    };
    files.sort_by_key(|&file| sema.path(file));
    files.into_iter().flat_map(|file| sema.blocks_spelling(file, text)).collect()
}

/// The node outside which a declaration has no use, if there is one.
fn local_scope(name: NodeInFile<'_>) -> Option<NodeInFile<'_>> {
    let is_shared = name.is_top_level()
        || name.member_of().is_some()
        || name.function_syntax().is_some()
        || matches!(name.owner().node(), Node::Import { .. });
    let scope = name.container();
    match scope.node() {
        _ if is_shared => None,
        // A condition's binding lives in the branch that follows it.
        Node::Capture { .. } => Some(scope.parent().unwrap_or(scope)),
        _ => Some(scope),
    }
}

/// In a definition file: the name at an offset, and what it defines.
pub(super) fn defined_by_host_at<'db>(
    sema: &'db Semantics<'db>,
    file: File,
    offset: TextSize,
) -> Option<(TextRange, Definition<'db>)> {
    sema.defined_by_host_in(file).into_iter().find_map(|definition| {
        let name = definition.origin()?.name;
        name.contains_inclusive(offset).then_some((name, definition))
    })
}

fn access(name: NodeInFile<'_>) -> Access {
    if matches!(name.role(), Role::Declaration) {
        return Access::Declaration;
    }
    let is_place =
        |node: &NodeInFile<'_>| matches!(node.node(), Node::Field { .. } | Node::Index { .. });
    let statement = name.ancestors().skip(1).find(|node| !is_place(node));
    let Some(Node::Assign { target, .. }) = statement.map(NodeInFile::node) else {
        return Access::Read;
    };
    let target = name.to(target);
    let is_assigned_field = matches!(target.node(), Node::Field { name: it, .. } if it == name.id);
    if target.chain_root() == name || is_assigned_field { Access::Write } else { Access::Read }
}
