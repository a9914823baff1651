//! What the daemon prints, and how it ends.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use nix::sys::signal::Signal;

use crate::support::{Folder, Run};

use super::{BAD, Daemon, GOOD, Watch};

#[test]
fn a_pass_names_only_the_files_whose_diagnostics_changed() {
    let mut watch = Watch::on(&[
        ("app/a.rhai", &format!("fn f() {{ 1 }}\nfn g() {{ {BAD} }}")),
        ("app/b.rhai", BAD),
    ]);
    let mut save = |text: &str| {
        watch.write("app/draft", text);
        watch.rename("app/draft", "app/a.rhai");
        (
            watch.pass(),
            watch.summary["blocks_parsed"].clone(),
            watch.summary["blocks_checked"].clone(),
        )
    };
    assert_eq!(save(&format!("fn f() {{ 2 }}\nfn g() {{ {BAD} }}")), (vec![], 1.into(), 1.into()));
    assert_eq!(
        save(&format!("fn f() {{ 2 }}\n\nfn g() {{ {BAD} }}")),
        (vec!["a.rhai".to_owned()], 1.into(), 1.into())
    );
    watch.expect(2, 2);
    fs::remove_file(watch.path("app/b.rhai")).unwrap();
    assert_eq!(watch.pass(), ["b.rhai"]);
}

#[test]
fn piped_it_appends_plain_text_and_ctrl_c_ends_it() {
    let folder = Folder::with(&[("main.rhai", "fn f() { 1 }\nprint(1 - \"a\");")]);
    let mut daemon = Daemon::spawn(&mut folder.command(&["--watch", "--format", "short"]));
    let diagnostic = daemon.line();
    assert!(diagnostic.starts_with("main.rhai:2:7: error[type-mismatch]"));
    assert!(daemon.line().starts_with("1 error, 0 warnings · re-checked 2 of 2 blocks in "));
    folder.write("draft", "fn f() { 2 }\nprint(1 - \"a\");");
    fs::rename(folder.path("draft"), folder.path("main.rhai")).unwrap();
    assert_eq!(daemon.line(), diagnostic);
    assert!(daemon.line().starts_with("1 error, 0 warnings · re-checked 1 of 2 blocks in "));
    daemon.signal(Signal::SIGINT);
    assert_eq!(daemon.child.wait().unwrap().code(), Some(0));
}

#[test]
fn on_a_terminal_it_redraws() {
    let folder = Folder::with(&[("main.rhai", BAD)]);
    let terminal = nix::pty::openpty(None, None).unwrap();
    let mut child =
        folder.command(&["--watch"]).env("TERM", "xterm").stdout(terminal.slave).spawn().unwrap();
    let mut lines = BufReader::new(fs::File::from(terminal.master)).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().starts_with("\x1b[H\x1b[2J"));
    lines.find(|line| line.contains("re-checked")).unwrap();
    folder.write("main.rhai", GOOD);
    let redrawn = lines.next().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(
        redrawn.starts_with("\x1b[H\x1b[2J") && redrawn.contains("0 errors, 0 warnings"),
        "{redrawn:?}"
    );
}

#[test]
fn a_closed_pipe_ends_it_without_an_edit() {
    let folder = Folder::with(&[("main.rhai", GOOD)]);
    let mut child =
        folder.command(&["--watch"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
}
