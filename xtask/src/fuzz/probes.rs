//! Turns a Rhai draft into a script that tells what ran, and what each binding took.
//!
//! fcheck checks the program without the probes. They call functions of the host, keep the value of
//! every block, and never wrap a variable that could be passed by reference.
//!
//! Whatever a construct may skip is a stretch of its own. So if the innermost stretch around an
//! error has completed, the engine has run that very code without raising.
//!
//! | Mark | The stretch has completed once |
//! |---|---|
//! | `⟦v…⟧` | it has given a value |
//! | `⟦t…⟧` | it has given a `bool`, as a test must |
//! | `⟦i…⟧` | it has given something that `for` takes |
//! | `⟦s…⟧` | the statement, whose value is `()`, has ended |
//! | `⟦n…⟧` | never: it may be skipped, and no call can stand around it |
//!
//! `↓` stands before the name in a declaration, and the next `↑` of its level looks at its value.

use std::fmt::Write;
use std::ops::Range;

use super::draft::identifier;

/// A file's index, and an offset in its draft.
pub(super) type Place = (usize, usize);

pub(super) struct Probed {
    pub(super) script: String,
    /// In the draft, each after those that it holds.
    stretches: Vec<Range<usize>>,
}

impl Probed {
    /// Planted faults are left out.
    pub(super) fn new(file: usize, marked: &str) -> Probed {
        let (mut script, mut stretches) = (String::with_capacity(2 * marked.len()), Vec::new());
        let (mut open, mut bindings) = (Vec::new(), Vec::new());
        let mut characters = marked.char_indices();
        while let Some((at, next)) = characters.next() {
            match next {
                '⟦' => {
                    let probe = match characters.next() {
                        Some((_, 'v')) => "probe_value",
                        Some((_, 't')) => "probe_test",
                        Some((_, 'i')) => "probe_iterable",
                        Some((_, 's')) => "probe_statement",
                        _ => "",
                    };
                    if !matches!(probe, "" | "probe_statement") {
                        _ = write!(script, "{probe}({file}, {at}, ");
                    }
                    open.push((at, probe));
                }
                '⟧' => {
                    let (start, probe) = open.pop().expect("stretches nest");
                    match probe {
                        "" => {}
                        "probe_statement" => {
                            _ = write!(script, " probe_value({file}, {start}, ());")
                        }
                        _ => script.push(')'),
                    }
                    stretches.push(start..at);
                }
                '↓' => bindings.push(at + next.len_utf8()),
                '↑' => {
                    let start = bindings.pop().expect("a binding comes before its probe");
                    let name = identifier(&marked[start + '¤'.len_utf8()..]);
                    _ = write!(script, " probe_binding({file}, {start}, {name});");
                }
                '‹' => _ = characters.find(|&(_, end)| end == '›'),
                '¬' => script.push(' '),
                '¤' | '▸' => {}
                _ => script.push(next),
            }
        }
        Probed { script, stretches }
    }

    /// Where the innermost stretch around two offsets starts.
    pub(super) fn stretch_around(&self, offsets: [usize; 2]) -> Option<usize> {
        let holds_both = |stretch: &&Range<usize>| offsets.iter().all(|at| stretch.contains(at));
        self.stretches.iter().find(holds_both).map(|found| found.start)
    }
}
