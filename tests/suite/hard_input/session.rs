//! The binary in watch mode, under the memory cap.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::support::Folder;

/// How many diagnostics each rule has.
pub(super) type Verdict = BTreeMap<String, usize>;

pub(super) struct Session {
    child: Child,
    output: Lines<BufReader<ChildStdout>>,
    rules_by_file: BTreeMap<String, Vec<String>>,
}

impl Session {
    /// `FCHECK` names another binary to run, such as an optimised one.
    pub(super) fn start(folder: &Folder, flags: &[String]) -> Session {
        let built = folder.command(&[]).get_program().to_owned();
        // The limit on CPU time ends a pass that hangs.
        let mut child = Command::new("sh")
            .args(["-c", "ulimit -v 2097152 && ulimit -t 300 && exec \"$@\"", "sh"])
            .arg(std::env::var_os("FCHECK").unwrap_or(built))
            .args(["--watch", "--format", "json", "--threads", "2"])
            .args(flags)
            .current_dir(folder.root())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let output = BufReader::new(child.stdout.take().unwrap()).lines();
        Session { child, output, rules_by_file: BTreeMap::new() }
    }

    /// Reads one pass, and returns the verdict on all files after it.
    pub(super) fn pass(&mut self) -> Verdict {
        loop {
            let line = self.output.next().expect("the binary died").unwrap();
            // To parse each record would take a debug build far longer than fcheck takes to write it.
            let field = |key| Some(line.split_once(key)?.1.split_once('"')?.0);
            let Some(file) = field(r#""file":""#) else { break };
            let rules = self.rules_by_file.entry(file.to_owned()).or_default();
            match field(r#""rule":""#) {
                Some(rule) => rules.push(rule.to_owned()),
                None => rules.clear(),
            }
        }
        let mut verdict = Verdict::new();
        for rule in self.rules_by_file.values().flatten() {
            *verdict.entry(rule.clone()).or_default() += 1;
        }
        verdict
    }

    /// Saves a file in one step, so that one pass follows, and returns that pass's verdict.
    pub(super) fn save(&mut self, folder: &Folder, name: &str, text: &str) -> Verdict {
        let elsewhere = Folder::with(&[(name, text)]);
        std::fs::rename(elsewhere.path(name), folder.path(name)).unwrap();
        self.pass()
    }

    /// The seconds of CPU time that it has used so far, and its peak memory in MiB.
    pub(super) fn cost(&self) -> (f64, u64) {
        let read =
            |name| std::fs::read_to_string(format!("/proc/{}/{name}", self.child.id())).unwrap();
        let (stat, status) = (read("stat"), read("status"));
        let ticks = stat.rsplit(')').next().unwrap().split_whitespace().skip(11).take(2);
        let peak = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
        (
            ticks.map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / 100.0,
            peak.parse::<u64>().unwrap() >> 10,
        )
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
