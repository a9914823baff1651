//! `--watch` on the real file system: one test for each thing that people and tools do to files.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;

use crate::support::{Folder, Run};

const GOOD: &str = "print(1);\n";
const BAD: &str = "print(1 - \"a\");\n";
/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Daemon {
    child: Child,
    lines: Receiver<String>,
}

impl Daemon {
    fn spawn(command: &mut Command) -> Daemon {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let (output, (sender, lines)) = (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Daemon { child, lines }
    }

    fn line(&self) -> String {
        self.lines.recv_timeout(PATIENCE).expect("the daemon said nothing more")
    }

    fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id().cast_signed()), signal).unwrap();
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.child.kill();
        self.child.wait().unwrap();
    }
}

/// A daemon that watches the folder `app`, and what its stream has said so far.
struct Watch {
    daemon: Daemon,
    folder: Folder,
    cwd: PathBuf,
    args: Vec<&'static str>,
    diagnostics: BTreeMap<String, Vec<Value>>,
    summary: Value,
}

impl Watch {
    fn on(files: &[(&str, &str)]) -> Watch {
        Watch::start(Folder::with(files), "app", &[], &[])
    }

    fn start(folder: Folder, cwd: &str, args: &[&'static str], watch_args: &[&str]) -> Watch {
        let cwd = folder.path(cwd);
        let daemon = Daemon::spawn(
            folder
                .command(&[args, watch_args, &["--watch", "--format", "json"]].concat())
                .current_dir(&cwd),
        );
        let mut watch = Watch {
            daemon,
            folder,
            cwd,
            args: args.to_vec(),
            diagnostics: BTreeMap::new(),
            summary: Value::Null,
        };
        watch.pass();
        watch
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path(name)
    }

    fn write(&self, name: &str, text: &str) {
        self.folder.write(name, text);
    }

    fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    /// Reads one pass, and returns the files that it named.
    fn pass(&mut self) -> Vec<String> {
        let mut named = Vec::new();
        loop {
            let record: Value = serde_json::from_str(&self.daemon.line()).unwrap();
            let file = record["file"].as_str().unwrap_or_default().to_owned();
            match record["kind"].as_str().unwrap() {
                "file" => {
                    self.diagnostics.remove(&file);
                    named.push(file);
                }
                "diagnostic" => self.diagnostics.entry(file).or_default().push(record),
                _ => {
                    self.summary = record;
                    return named;
                }
            }
        }
    }

    /// Waits until the daemon shows what a fresh run does, which must be this many files and errors.
    #[track_caller]
    fn expect(&mut self, files: usize, errors: usize) {
        let fresh = Run::from(
            self.folder
                .command(&[&self.args, &["--format", "json"][..]].concat())
                .current_dir(&self.cwd)
                .output()
                .unwrap(),
        );
        let expected = fresh.records("diagnostic");
        assert_eq!(fresh.records("file").len(), files);
        assert_eq!(expected.iter().filter(|record| record["severity"] == "error").count(), errors);
        while self.summary["files"] != files
            || self.summary["errors"] != errors
            || !self.diagnostics.values().flatten().eq(&expected)
        {
            self.pass();
        }
    }

    /// Shows that nothing so far has led to a pass: the next one is that of a new file.
    #[track_caller]
    fn expect_no_pass(&mut self) {
        std::thread::sleep(Duration::from_millis(150));
        self.write("app/draft.tmp", GOOD);
        self.rename("app/draft.tmp", "app/sentinel.rhai");
        assert_eq!(self.pass(), ["sentinel.rhai"]);
    }
}

#[test]
fn saves_in_place_and_by_rename() {
    for target in [".", "main.rhai"] {
        let mut watch =
            Watch::start(Folder::with(&[("app/main.rhai", GOOD)]), "app", &[target], &[]);
        watch.write("app/main.rhai", BAD);
        watch.expect(1, 1);
        for round in 2..5 {
            watch.write("app/.main.rhai.swp", &BAD.repeat(round));
            watch.rename("app/.main.rhai.swp", "app/main.rhai");
            watch.expect(1, round);
        }
        watch.rename("app/main.rhai", "app/main.rhai~");
        watch.write("app/main.rhai", GOOD);
        watch.expect(1, 0);
    }
}

#[test]
fn a_file_is_truncated_and_then_written_or_left_empty() {
    let mut watch = Watch::on(&[("app/main.rhai", BAD)]);
    let mut file = fs::File::create(watch.path("app/main.rhai")).unwrap();
    std::thread::sleep(Duration::from_millis(30));
    file.write_all(BAD.repeat(2).as_bytes()).unwrap();
    watch.expect(1, 2);
    watch.write("app/main.rhai", "");
    watch.expect(1, 0);
}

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
fn nested_folders_are_created_moved_and_deleted() {
    let mut watch = Watch::on(&[("app/main.rhai", GOOD), ("outside/deep/c.rhai", BAD)]);
    watch.write("app/one/two/three/a.rhai", BAD);
    watch.expect(2, 1);
    watch.rename("app/one", "app/uno");
    watch.expect(2, 1);
    watch.write("app/uno/two/three/b.rhai", BAD);
    watch.expect(3, 2);
    watch.rename("outside", "app/inside");
    watch.expect(4, 3);
    watch.write("app/inside/deep/c.rhai", GOOD);
    watch.expect(4, 2);
    watch.rename("app/uno", "gone");
    watch.expect(2, 0);
    fs::remove_dir_all(watch.path("app/inside")).unwrap();
    watch.expect(1, 0);
}

#[test]
fn a_folder_is_swapped_for_another_of_the_same_name() {
    let mut watch = Watch::on(&[("app/lib/a.rhai", GOOD), ("next/a.rhai", BAD)]);
    watch.rename("app/lib", "previous");
    watch.rename("next", "app/lib");
    watch.expect(1, 1);
    watch.write("app/lib/a.rhai", &BAD.repeat(2));
    watch.expect(1, 2);
}

#[test]
fn the_root_is_replaced() {
    let mut watch = Watch::on(&[("app/main.rhai", GOOD)]);
    watch.rename("app", "old");
    watch.write("app/new.rhai", BAD);
    watch.expect(1, 1);
    fs::remove_dir_all(watch.path("app")).unwrap();
    while watch.summary["files"] != 0 {
        watch.pass();
    }
    watch.write("app/sub/again.rhai", BAD);
    watch.expect(1, 1);
    watch.write("app/sub/again.rhai", GOOD);
    watch.expect(1, 0);
}

#[test]
fn an_edit_breaks_and_mends_its_importers() {
    let files = [
        ("app/main.rhai", "import \"mid\" as m; print(m::f() - 1);"),
        ("app/mid.rhai", "import \"lib\" as l; fn f() { l::f() }"),
        ("app/lib.rhai", "fn f() { 1 }"),
    ];
    let mut watch = Watch::on(&files);
    watch.write("app/lib.rhai", "fn f() { \"text\" }");
    watch.expect(3, 1);
    watch.write("app/lib.rhai", "import \"main\" as m; fn f() { m::g() }");
    watch.expect(3, 4);
    fs::remove_file(watch.path("app/lib.rhai")).unwrap();
    watch.expect(2, 0);
}

#[test]
fn an_edit_to_an_importer_changes_its_module() {
    let mut watch = Watch::on(&[
        ("app/main.rhai", "import \"lib\" as l;"),
        ("app/lib.rhai", "const A = 1; fn f() { A }"),
    ]);
    watch.write("app/main.rhai", "import \"lib\" as l; l::f();");
    watch.expect(2, 1);
    fs::remove_file(watch.path("app/main.rhai")).unwrap();
    watch.expect(1, 0);
}

#[test]
fn a_missing_import_appears_outside_the_named_folder() {
    let mut watch = Watch::on(&[("app/main.rhai", "import \"../libs/deep/m\" as m; m::f();")]);
    watch.write("libs/deep/m.rhai", "fn other() {}");
    watch.expect(1, 1);
    watch.write("libs/deep/m.rhai", "fn f() {}");
    watch.expect(1, 0);
    watch.rename("libs", "libs.old");
    watch.expect(1, 0);
    watch.write("app/main.rhai", "import \"../libs.old/deep/m\" as m; m::f();");
    watch.expect(1, 0);
    watch.write("libs.old/deep/m.rhai", "fn f(a) {}");
    watch.expect(1, 1);
}

#[test]
fn a_nearer_module_appears_in_a_module_path() {
    let folder = Folder::with(&[
        ("app/main.rhai", "import \"m\" as m; m::f();"),
        ("app/m.rhai", "fn f() {}"),
        ("mods/unrelated.txt", ""),
    ]);
    let mut watch = Watch::start(folder, "app", &["--module-path", "../mods"], &[]);
    watch.write("mods/m.rhai", "");
    watch.expect(2, 1);
}

#[test]
fn links_to_files_and_folders_and_loops_of_links() {
    let mut watch = Watch::on(&[
        ("app/main.rhai", "import \"shared/m\" as m; m::f();"),
        ("real/a.rhai", GOOD),
        ("real/m.rhai", "fn f() {}"),
        ("other/m.rhai", ""),
    ]);
    symlink("..", watch.path("app/up")).unwrap();
    symlink("itself.rhai", watch.path("app/itself.rhai")).unwrap();
    symlink("../real/a.rhai", watch.path("app/link.rhai")).unwrap();
    symlink("../real", watch.path("app/shared")).unwrap();
    watch.expect(3, 1);
    watch.write("real/a.rhai", BAD);
    watch.expect(3, 2);
    watch.write("real/m.rhai", "fn f(a) {}");
    watch.expect(3, 3);
    symlink("../other", watch.path("app/next")).unwrap();
    watch.rename("app/next", "app/shared");
    watch.expect(3, 3);
    watch.write("other/m.rhai", "fn f() {}");
    watch.expect(3, 2);
    fs::remove_file(watch.path("real/a.rhai")).unwrap();
    watch.expect(3, 2);
    watch.write("real/a.rhai", GOOD);
    watch.expect(3, 1);
}

#[test]
fn the_root_is_a_link() {
    let folder = Folder::with(&[("v1/a.rhai", GOOD), ("v2/a.rhai", GOOD)]);
    symlink("v1", folder.path("current")).unwrap();
    let mut watch = Watch::start(folder, "", &["current"], &[]);
    watch.write("v1/a.rhai", BAD);
    watch.expect(1, 1);
    symlink("v2", watch.path("next")).unwrap();
    watch.rename("next", "current");
    watch.expect(1, 0);
    watch.write("v2/b.rhai", BAD);
    watch.expect(2, 1);
}

#[test]
fn definitions_appear_change_and_go() {
    let folder = Folder::with(&[("app/main.rhai", "print(roll() - 1);"), ("api/empty.d.rhai", "")]);
    let mut watch = Watch::start(folder, "app", &["--strict", "--defs", "../api"], &[]);
    watch.expect(1, 1);
    watch.write("app/host.d.rhai", "fn roll() -> int;");
    watch.expect(1, 0);
    watch.write("app/host.d.rhai", "fn roll() -> map;\nnonsense;");
    watch.expect(2, 2);
    fs::remove_file(watch.path("app/host.d.rhai")).unwrap();
    watch.expect(1, 1);
    watch.write("api/deep/dice.d.rhai", "fn roll() -> float;");
    watch.expect(1, 0);
}

#[test]
fn the_configuration_appears_changes_and_goes() {
    for polling in [&[][..], &["--poll"]] {
        let folder = Folder::with(&[
            ("app/main.rhai", "print(1 near 2);"),
            ("app/old/a.rhai", BAD),
            ("app/b.vsl", GOOD),
        ]);
        let mut watch = Watch::start(folder, "app", &[], polling);
        watch.expect(2, 2);
        watch.write("fcheck.toml", "rhai.custom-operators.near = 160");
        watch.expect(2, 1);
        watch.write("app/fcheck.toml", "exclude = [\"old\"]");
        watch.expect(1, 1);
        watch.write("app/fcheck.toml", "extensions.vsl = \"rhai\"\nrules.syntax = \"off\"");
        watch.expect(3, 1);
        fs::remove_file(watch.path("app/fcheck.toml")).unwrap();
        watch.expect(2, 1);
    }
}

#[test]
fn a_broken_configuration_keeps_the_last_good_one_and_says_so() {
    let folder =
        Folder::with(&[("main.rhai", BAD), ("fcheck.toml", "rules.type-mismatch = \"warning\"")]);
    let mut daemon =
        Daemon::spawn(folder.command(&["--watch", "--format", "short"]).stderr(Stdio::piped()));
    let mut complaints = BufReader::new(daemon.child.stderr.take().unwrap()).lines();
    let verdict = || {
        std::iter::repeat_with(|| daemon.line()).find(|line| line.contains("re-checked")).unwrap()
    };
    assert!(verdict().starts_with("0 errors, 1 warning"));
    folder.write("draft", "[rules\n");
    fs::rename(folder.path("draft"), folder.path("fcheck.toml")).unwrap();
    assert!(verdict().starts_with("0 errors, 1 warning"));
    let complaint = complaints.next().unwrap().unwrap();
    assert!(
        complaint.contains("fcheck.toml:1:7") && complaint.contains("last good configuration"),
        "{complaint}"
    );
    folder.write("fcheck.toml", "");
    assert!(verdict().starts_with("1 error, 0 warnings"));
}

#[test]
fn ignore_files_change() {
    let mut watch = Watch::on(&[("app/main.rhai", GOOD), ("app/gen/a.rhai", BAD)]);
    watch.write("app/.gitignore", "gen/");
    watch.expect(1, 0);
    watch.write("app/gen/b.rhai", BAD);
    watch.write("app/.gitignore", "");
    watch.expect(3, 2);
    watch.write(".gitignore", "b.rhai");
    watch.expect(2, 1);
}

#[test]
fn ignored_folders_other_files_and_reads_cost_no_pass_and_no_watch() {
    let files = [
        ("app/main.rhai", BAD),
        ("app/.gitignore", "target/\n*.gen.rhai"),
        ("app/target/a/b/x.rhai", BAD),
        ("app/.git/objects/x", ""),
        ("app/sub/.git/x", ""),
    ];
    let mut watch = Watch::on(&files);
    for name in [
        "app/target/a/b/x.rhai",
        "app/target/new/y.rhai",
        "app/.git/z.rhai",
        "app/sub/.git/z.rhai",
        "app/x.gen.rhai",
        "app/notes.txt",
        "elsewhere.rhai",
    ] {
        watch.write(name, GOOD);
    }
    (0..1_000).for_each(|_| _ = fs::read(watch.path("app/main.rhai")).unwrap());
    watch.expect_no_pass();

    let descriptors = fs::read_dir(format!("/proc/{}/fdinfo", watch.daemon.child.id())).unwrap();
    let listed: String =
        descriptors.flat_map(|entry| fs::read_to_string(entry.unwrap().path())).collect();
    assert_eq!(listed.matches("inotify wd:").count(), watch.path("app/sub").ancestors().count());
}

#[test]
fn it_sleeps_while_nothing_happens() {
    let watch = Watch::on(&[("app/main.rhai", GOOD)]);
    let wake_ups = || {
        let status =
            fs::read_to_string(format!("/proc/{}/status", watch.daemon.child.id())).unwrap();
        status.lines().filter(|line| line.contains("ctxt_switches")).collect::<String>()
    };
    // Other tests make files in the folders above, which the daemon hears of. So one quiet stretch
    // is asked for, and it is longer than any of its timers.
    let is_quiet = |_| {
        let before = wake_ups();
        std::thread::sleep(Duration::from_millis(400));
        wake_ups() == before
    };
    assert!((0..300).any(is_quiet));
}

#[test]
fn a_branch_switch_touches_thousands_of_files() {
    let folder = Folder::with(&[]);
    let name = |index: usize| format!("app/d{}/f{index}.rhai", index % 40);
    (0..2_000).for_each(|index| folder.write(&name(index), GOOD));
    let mut watch = Watch::start(folder, "app", &[], &[]);
    (0..500).for_each(|index| fs::remove_file(watch.path(&name(index))).unwrap());
    (1_000..3_000).for_each(|index| watch.write(&name(index), BAD));
    watch.expect(2_500, 2_000);
}

#[test]
fn the_event_queue_overflows() {
    let mut watch = Watch::on(&[("app/main.rhai", GOOD), ("app/sub/old.rhai", GOOD)]);
    let capacity: usize = fs::read_to_string("/proc/sys/fs/inotify/max_queued_events")
        .unwrap()
        .trim()
        .parse()
        .unwrap();
    let mut noise =
        ["app/a.log", "app/b.log"].map(|name| fs::File::create(watch.path(name)).unwrap());
    watch.daemon.signal(Signal::SIGSTOP);
    // The kernel merges equal events that follow each other, so two files take turns.
    (0..capacity + 1_000).for_each(|turn| noise[turn % 2].write_all(b".").unwrap());
    watch.write("app/main.rhai", BAD);
    watch.write("app/new/a.rhai", BAD);
    fs::remove_dir_all(watch.path("app/sub")).unwrap();
    watch.daemon.signal(Signal::SIGCONT);
    watch.expect(2, 2);
    watch.write("app/new/a.rhai", GOOD);
    watch.expect(2, 1);
}

#[test]
fn constant_writes_still_get_results() {
    let watch = Watch::on(&[("app/main.rhai", GOOD)]);
    let mut file = fs::File::options().append(true).open(watch.path("app/main.rhai")).unwrap();
    let is_answered = |_| {
        file.write_all(b" ").unwrap();
        watch.daemon.lines.recv_timeout(Duration::from_millis(1)).is_ok()
    };
    assert!((0..30_000).any(is_answered));
}

#[test]
fn polling_sees_what_events_do() {
    let mut watch = Watch::start(
        Folder::with(&[("app/main.rhai", "import \"../m\" as m; m::f(1 - 1);")]),
        "app",
        &[],
        &["--poll"],
    );
    watch.write("m.rhai", "fn f(a) {}");
    watch.expect(1, 0);
    watch.write("app/main.rhai", "import \"../m\" as m; m::g(1 - 1);");
    watch.expect(1, 1);
    watch.write("app/a/b/c.rhai", BAD);
    watch.expect(2, 2);
    fs::remove_dir_all(watch.path("app/a")).unwrap();
    watch.expect(1, 1);
    watch.expect_no_pass();
}

#[test]
fn at_the_watch_limit_it_says_what_to_do_and_polls() {
    let folder = Folder::with(&[("a/b/main.rhai", GOOD)]);
    // A user namespace has a limit of its own, which can be lowered without touching the system's.
    let limited = |script: &str| {
        let mut command = Command::new("unshare");
        command.args([
            "--user",
            "--map-root-user",
            "sh",
            "-c",
            &format!("echo 2 > /proc/sys/user/max_inotify_watches && {script}"),
        ]);
        command.arg(env!("CARGO_BIN_EXE_fcheck-under-test")).current_dir(folder.root());
        command
    };
    if !limited("true").status().is_ok_and(|status| status.success()) {
        return eprintln!("skipped: this system has no user namespaces");
    }
    let daemon = Daemon::spawn(&mut limited("exec \"$0\" --watch --format short 2>&1"));
    assert!(daemon.line().starts_with("0 errors"));
    assert!(daemon.line().contains("fs.inotify.max_user_watches"));
    folder.write("a/b/main.rhai", BAD);
    while !daemon.line().starts_with("1 error") {}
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

#[test]
fn all_languages_and_a_module_manifest_are_watched() {
    let files = [
        ("app/a.fc", "fun f {}"),
        ("app/main.ct", "pub const n: u8 = module(\"lib\").n"),
        ("app/lib/one.ct", "pub const n = 1"),
        ("app/lib/two.ct", "pub const n = 300"),
    ];
    let mut watch = Watch::on(&files);
    watch.expect(4, 1);
    watch.write("app/lib/module.toml", "name = \"lib\"\nmain = \"one.ct\"");
    watch.expect(4, 0);
    watch.write("app/lib/module.toml", "name = \"lib\"\nmain = \"two.ct\"");
    watch.expect(4, 1);
    watch.write("app/a.fc", "fun f { g(); }");
    watch.expect(4, 2);
}
