//! One file of small functions in a language with declared types. Each calls an earlier one.

use std::io;

pub(super) struct Language {
    pub(super) name: &'static str,
    file: &'static str,
    /// `$` stands for the function's number, `@` for an earlier one's, and `#` for any number.
    function: &'static str,
}

pub(super) const FUNCHILL: Language = Language {
    name: "funchill",
    file: "main.fc",
    function: "\
// Step $ of the sum.
fun step_$(i32 seed, i32 scale): i32 {
    i32 total_$ = seed * # + scale
    while (total_$ > #) {
        if (total_$ % 2 == 0) {
            total_$ = total_$ / 2
        } else {
            total_$ = total_$ - #
        }
    }
    if (seed < #) {
        return step_@(total_$, #)
    }
    return total_$
}

",
};

pub(super) const CATALYST: Language = Language {
    name: "catalyst",
    file: "main.ct",
    function: "\
// Step $ of the sum.
pub fn step_$(seed: i32, scale: i32) i32 {
    var total_$: i32 = seed * # + scale
    while total_$ > # {
        if total_$ % 2 == 0 {
            total_$ = total_$ / 2
        } else {
            total_$ = total_$ - #
        }
    }
    if seed < # {
        return step_@(total_$, #)
    }
    total_$
}

",
};

/// A workload in a folder that is deleted when the value is dropped.
pub(super) fn temporary(language: &Language, lines: usize) -> io::Result<tempfile::TempDir> {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), String::new());
    for number in 0..lines.div_ceil(language.function.lines().count()) {
        for character in language.function.chars() {
            match character {
                '$' => text.push_str(&number.to_string()),
                '@' => text.push_str(&random.usize(..=number).to_string()),
                '#' => text.push_str(&random.u32(2..10_000).to_string()),
                other => text.push(other),
            }
        }
    }
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join(language.file), text)?;
    Ok(folder)
}
