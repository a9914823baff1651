//! The largest inputs that fcheck promises to take, in watch mode and under the memory cap.

use super::session::{Session, Verdict};
use super::{PROGRAMS, nested, numbered};
use crate::support::Folder;

/// A debug build is slow, and its large stack frames overflow at a fifth of the size just as well.
fn scaled(size: usize) -> usize {
    if std::env::var_os("FCHECK").is_some() { size } else { size / 5 }
}

fn one(rule: &str) -> Verdict {
    [(rule.to_owned(), 1)].into()
}

#[test]
fn an_edit_can_pass_a_limit_and_come_back() {
    for program in PROGRAMS {
        let folder = Folder::with(&[(program.name, "")]);
        let mut session = Session::start(&folder, &["--strict".to_owned()]);
        assert_eq!(session.pass(), Verdict::new());
        for &shape in program.shapes {
            let mut save =
                |depth| session.save(&folder, program.name, &nested(&program, shape, depth));
            let verdicts = [save(scaled(100_000)), save(900), save(901)];
            let checked = one("unknown-variable");
            assert_eq!(
                verdicts,
                [one("limit"), checked.clone(), checked],
                "{}: {shape:?}",
                program.name
            );
        }
    }
}

/// `link` is repeated with its index for `§` and the next for `¶`. The far end starts as the first
/// of `ends`, which makes `start` a fault, and is edited to the second.
struct Chain {
    extension: &'static str,
    start: &'static str,
    link: &'static str,
    ends: [&'static str; 2],
}

impl Chain {
    fn links(&self, length: usize) -> impl Iterator<Item = String> {
        (0..length).map(|index| numbered(self.link, index))
    }
}

#[test]
fn a_long_chain_of_calls_follows_an_edit_of_its_far_end() {
    let chains = [
        Chain {
            extension: "rhai",
            start: "print(g0() - 1);\n",
            link: "fn g§() { g¶() }\n",
            ends: ["fn g§() { \"end\" }", "fn g§() { 1 }"],
        },
        Chain {
            extension: "fc",
            start: "",
            link: "fun g§: i32 { return g¶(); }\n",
            ends: ["fun g§: bool { return true; }", "fun g§: i32 { return 1; }"],
        },
        Chain {
            extension: "ct",
            start: "pub const first: bool = g0()\n",
            link: "fn g§() { g¶() }\n",
            ends: ["fn g§() => 1u8", "fn g§() => true"],
        },
    ];
    for chain in chains {
        let (name, links) =
            (format!("main.{}", chain.extension), chain.links(scaled(20_000)).collect::<String>());
        let [faulty, mended] = chain
            .ends
            .map(|end| format!("{}{links}{}", chain.start, numbered(end, scaled(20_000))));
        let folder = Folder::with(&[(&name, &faulty)]);
        let mut session = Session::start(&folder, &[]);
        assert_eq!(session.pass(), one("type-mismatch"), "{name}");
        assert_eq!(session.save(&folder, &name, &mended), Verdict::new(), "{name}");
    }
}

#[test]
fn a_long_chain_of_imports_follows_an_edit_of_its_far_end() {
    let chains = [
        Chain {
            extension: "rhai",
            start: "import \"m0\" as m; print(m::f() - 1);",
            link: "import \"m¶\" as m; fn f() { m::f() }",
            ends: ["fn f() { \"end\" }", "fn f() { 1 }"],
        },
        Chain {
            extension: "ct",
            start: "pub const first: bool = include(\"m0.ct\").v",
            link: "pub const v = include(\"m¶.ct\").v",
            ends: ["pub const v = 1u8", "pub const v = true"],
        },
    ];
    for chain in chains {
        let [main, last] = ["main".to_owned(), format!("m{}", scaled(5_000))]
            .map(|stem| format!("{stem}.{}", chain.extension));
        let folder = Folder::with(&[(&main, chain.start), (&last, chain.ends[0])]);
        for (index, link) in chain.links(scaled(5_000)).enumerate() {
            folder.write(&format!("m{index}.{}", chain.extension), link);
        }
        // Only the first file is named, so the others are found by following the imports.
        let mut session = Session::start(&folder, &[main]);
        assert_eq!(session.pass(), one("type-mismatch"), "{last}");
        assert_eq!(session.save(&folder, &last, chain.ends[1]), Verdict::new(), "{last}");
    }
}
