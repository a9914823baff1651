//! The cost of an edit and of a request in `fcheck lsp`, from sending it to having read the answer.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::timings::{EDITS, Timings, cpu_time, settle, site_of_edit};
use super::workload::{self, Shape};
use super::{Args, Bench, texts_under};

const SITE: &str = "total += ";

/// What is timed at each site, in this order.
const STEPS: [&str; 5] =
    ["edit to diagnostics", "hover", "completion", "half-typed edit", "completion after `.`"];

#[derive(Clone, Copy)]
struct Cost {
    cpu: Duration,
    wall: Duration,
}

impl Bench {
    pub(super) fn server(&self, args: &Args) -> Result<()> {
        let folder = workload::temporary(Shape::Functions, args.lines)?;
        let texts = texts_under(folder.path())?;
        let whole = self.best_whole_check(folder.path(), &["--strict"])?;

        let sites: Vec<_> = texts[0].lines().enumerate().filter_map(site).collect();
        ensure!(!sites.is_empty(), "the workload has no place to edit");
        let mut server = Server::start(&self.fcheck, folder.path(), &texts[0])?;
        let rounds = (0..EDITS).map(|round| server.round(*site_of_edit(&sites, round)));
        let rounds = rounds.collect::<Result<Vec<_>>>()?;

        let print = |clock: &str, read: fn(Cost) -> Duration| {
            println!("\nThe server on `functions`, in {clock} time");
            Timings::print_header(&["a whole check"]);
            for (step, name) in STEPS.iter().enumerate() {
                let timings: Timings = rounds.iter().map(|round| read(round[step])).collect();
                timings.print_row(name, &[whole]);
            }
        };
        print("CPU", |cost| cost.cpu);
        print("wall-clock", |cost| cost.wall);
        Ok(())
    }
}

/// The line and column of a statement `total += NUMBER;`.
fn site((line, text): (usize, &str)) -> Option<(usize, usize)> {
    let column = text.find(SITE)?;
    text[column + SITE.len()..].strip_suffix(';')?.parse::<u32>().ok().map(|_| (line, column))
}

/// A running `fcheck lsp` with one open file.
struct Server {
    child: Child,
    output: BufReader<ChildStdout>,
    uri: String,
    /// Both a request's id and an edit's version.
    serial: u32,
}

impl Server {
    fn start(fcheck: &Path, folder: &Path, text: &str) -> Result<Server> {
        std::fs::write(folder.join("fcheck.toml"), "[rhai]\nstrict = true\n")?;
        let mut command = Command::new(fcheck);
        let mut child = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let output = BufReader::new(child.stdout.take().context("no output")?);
        let root = format!("file://{}", folder.display());
        let mut server = Server { child, output, uri: format!("{root}/main.rhai"), serial: 0 };
        let params = json!({ "capabilities": {}, "rootUri": root });
        server.exchange(json!({ "id": 0, "method": "initialize", "params": params }))?;
        let item = json!({ "uri": server.uri, "languageId": "rhai", "version": 0, "text": text });
        let params = json!({ "textDocument": item });
        server.exchange(json!({ "method": "textDocument/didOpen", "params": params }))?;
        Ok(server)
    }

    /// The cost of each of [`STEPS`]. Every request is the first after an edit.
    fn round(&mut self, (line, column): (usize, usize)) -> Result<[Cost; STEPS.len()]> {
        let name_end = column + "total".len();
        let number = column + SITE.len();
        let (edit, faults) = self.edit(line, number..number, "1")?;
        ensure!(faults == 0, "the edit made an error");
        let (hover, answer) = self.ask("hover", line, column)?;
        let shown = answer["contents"]["value"].as_str().unwrap_or_default();
        ensure!(shown.starts_with("let total: "), "a wrong hover: {answer}");
        self.edit(line, number..number + 1, "")?;
        let completion = self.complete(line, name_end, "total")?;

        let (half_typed, faults) = self.edit(line, name_end..name_end, ".")?;
        ensure!(faults == 1, "the half-typed edit made {faults} errors");
        let after_dot = self.complete(line, name_end + 1, "abs")?;
        self.edit(line, name_end..name_end + 1, "")?;
        Ok([edit, hover, completion, half_typed, after_dot])
    }

    /// Also gives the number of diagnostics.
    fn edit(
        &mut self,
        line: usize,
        columns: std::ops::Range<usize>,
        text: &str,
    ) -> Result<(Cost, usize)> {
        self.serial += 1;
        let at = |character| json!({ "line": line, "character": character });
        let range = json!({ "start": at(columns.start), "end": at(columns.end) });
        let params = json!({
            "textDocument": { "uri": self.uri, "version": self.serial },
            "contentChanges": [{ "range": range, "text": text }],
        });
        let (cost, answer) =
            self.exchange(json!({ "method": "textDocument/didChange", "params": params }))?;
        ensure!(answer["params"]["version"] == self.serial, "not about this edit: {answer}");
        Ok((cost, answer["params"]["diagnostics"].as_array().context("no diagnostics")?.len()))
    }

    fn complete(&mut self, line: usize, column: usize, expected: &str) -> Result<Cost> {
        let (cost, answer) = self.ask("completion", line, column)?;
        let mut items = answer.as_array().into_iter().flatten();
        ensure!(items.any(|item| item["label"] == expected), "`{expected}` is not offered");
        Ok(cost)
    }

    fn ask(&mut self, method: &str, line: usize, character: usize) -> Result<(Cost, Value)> {
        self.serial += 1;
        let position = json!({ "line": line, "character": character });
        let params = json!({ "textDocument": { "uri": self.uri }, "position": position });
        let method = format!("textDocument/{method}");
        let (cost, mut answer) =
            self.exchange(json!({ "id": self.serial, "method": method, "params": params }))?;
        Ok((cost, answer["result"].take()))
    }

    /// Sends a message, and reads the one that answers it.
    fn exchange(&mut self, mut message: Value) -> Result<(Cost, Value)> {
        message["jsonrpc"] = "2.0".into();
        let message = message.to_string();
        let message = format!("Content-Length: {}\r\n\r\n{message}", message.len());
        let before = cpu_time(&self.child)?;
        let started = Instant::now();
        self.child.stdin.as_ref().context("no input")?.write_all(message.as_bytes())?;

        let mut header = String::new();
        (0..2).try_for_each(|_| self.output.read_line(&mut header).map(drop))?;
        let length = header.strip_prefix("Content-Length:").context("fcheck ended")?;
        let mut body = vec![0; length.trim().parse()?];
        self.output.read_exact(&mut body)?;
        let wall = started.elapsed();
        settle();
        let cost = Cost { cpu: cpu_time(&self.child)? - before, wall };
        Ok((cost, serde_json::from_slice(&body)?))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
