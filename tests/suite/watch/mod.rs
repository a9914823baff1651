//! `--watch` on the real file system: one test for each thing that people and tools do to files.

mod files;
mod load;
mod output;
mod settings;

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader};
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
