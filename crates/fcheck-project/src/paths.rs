//! Paths in the one form that the workspace uses, and in the form that users see.

use std::path::{Component, Path, PathBuf};

/// `path` from the working folder `cwd`, without `.` or `..`.
pub fn absolute(cwd: &Path, path: &Path) -> PathBuf {
    let mut absolute = PathBuf::new();
    for component in cwd.join(path).components() {
        match component {
            // Above a link lies its target's parent, so only the disk can say.
            Component::ParentDir if absolute.is_symlink() => {
                absolute = absolute.canonicalize().unwrap_or(absolute);
                absolute.pop();
            }
            Component::ParentDir => _ = absolute.pop(),
            other => absolute.push(other),
        }
    }
    absolute
}

/// An absolute `path` as seen from `cwd`, with `/` between its parts.
pub fn relative(cwd: &Path, path: &Path) -> String {
    let shared = cwd.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.display().to_string();
    }
    let up = cwd.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}
