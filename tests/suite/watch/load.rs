//! What the daemon costs, and what it does when events are too many or none.

use std::fs;
use std::io::Write;
use std::process::Command;
use std::time::Duration;

use nix::sys::signal::Signal;

use crate::support::Folder;

use super::{BAD, Daemon, GOOD, Watch};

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
