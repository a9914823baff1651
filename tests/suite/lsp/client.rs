//! A small client for the real binary.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Folder;

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(super) struct Client {
    pub(super) folder: Folder,
    child: Child,
    messages: Receiver<Value>,
    last_id: u64,
    /// The last `publishDiagnostics` for each URI.
    published: HashMap<String, Value>,
    /// The texts of `showMessage` and `logMessage`, and the methods of the server's requests.
    pub(super) told: Vec<String>,
}

pub(super) fn framed(body: impl ToString) -> String {
    let body = body.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub(super) fn range([line, character, end_line, end_character]: [u32; 4]) -> Value {
    json!({
        "start": { "line": line, "character": character },
        "end": { "line": end_line, "character": end_character },
    })
}

fn read_message(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    (0..2).for_each(|_| _ = output.read_line(&mut header));
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

impl Client {
    /// A server that is not initialized yet.
    pub(super) fn spawn(files: &[(&str, &str)]) -> Client {
        let folder = Folder::with(files);
        let mut command = folder.command(&["lsp"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        Client { folder, child, messages, last_id: 0, published: HashMap::new(), told: Vec::new() }
    }

    /// A server whose one workspace folder holds the files.
    pub(super) fn start(files: &[(&str, &str)]) -> Client {
        let mut client = Client::spawn(files);
        client.initialize(&[""], json!({}));
        client
    }

    /// The same with the first file open.
    pub(super) fn editing(files: &[(&str, &str)]) -> Client {
        let mut client = Client::start(files);
        client.open(files[0].0, files[0].1);
        client
    }

    /// Returns the server's capabilities.
    pub(super) fn initialize(&mut self, folders: &[&str], capabilities: Value) -> Value {
        let folders: Vec<_> = folders.iter().map(|name| self.workspace_folder(name)).collect();
        let params = json!({ "capabilities": capabilities, "workspaceFolders": folders });
        let mut result = self.request("initialize", params);
        self.notify("initialized", json!({}));
        result["capabilities"].take()
    }

    pub(super) fn workspace_folder(&self, name: &str) -> Value {
        json!({ "uri": self.uri(name), "name": name })
    }

    /// A name with a `:` is a URI already.
    pub(super) fn uri(&self, name: &str) -> String {
        let path = self.folder.path(name).display().to_string().replace('\\', "/");
        let path = path.trim_start_matches('/').replace(' ', "%20");
        if name.contains(':') { name.to_owned() } else { format!("file:///{path}") }
    }

    pub(super) fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    pub(super) fn place(&self, name: &str, line: u32, character: u32) -> Value {
        with(self.document(name), json!({ "position": { "line": line, "character": character } }))
    }

    pub(super) fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.child.stdin.as_ref().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub(super) fn notify(&mut self, method: &str, params: Value) {
        self.write(framed(json!({ "jsonrpc": "2.0", "method": method, "params": params })));
    }

    fn next_message(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect("the server is silent");
        let params = &message["params"];
        if let Some(uri) = params["uri"].as_str() {
            self.published.insert(uri.to_owned(), params.clone());
        }
        let request = message["method"].as_str().filter(|_| !message["id"].is_null());
        self.told.extend(params["message"].as_str().or(request).map(str::to_owned));
        message
    }

    pub(super) fn next_response(&mut self) -> Value {
        std::iter::repeat_with(|| self.next_message()).find(|it| it["method"].is_null()).unwrap()
    }

    pub(super) fn respond_to(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        self.write(framed(
            json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }),
        ));
        let response = self.next_response();
        assert_eq!(response["id"], id);
        response
    }

    #[track_caller]
    pub(super) fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.respond_to(method, params);
        assert!(response.get("result").is_some(), "{response}");
        response["result"].take()
    }

    /// A request about a place, or about a whole document.
    #[track_caller]
    pub(super) fn ask(&mut self, method: &str, params: Value) -> Value {
        self.request(&format!("textDocument/{method}"), params)
    }

    pub(super) fn error_code(&mut self, method: &str, params: Value) -> Value {
        self.respond_to(method, params)["error"]["code"].take()
    }

    pub(super) fn open(&mut self, name: &str, text: &str) {
        self.open_as(name, "", text);
    }

    pub(super) fn open_as(&mut self, name: &str, language: &str, text: &str) {
        let item =
            json!({ "uri": self.uri(name), "languageId": language, "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub(super) fn edit(&mut self, name: &str, version: u32, edits: &[([u32; 4], &str)]) {
        let changes = edits.iter().map(|&(at, text)| json!({ "range": range(at), "text": text }));
        let document = json!({ "uri": self.uri(name), "version": version });
        let params = json!({ "textDocument": document, "contentChanges": Vec::from_iter(changes) });
        self.notify("textDocument/didChange", params);
    }

    pub(super) fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", self.document(name));
    }

    /// The last `publishDiagnostics` for a file, once all that was sent so far is handled.
    pub(super) fn published(&mut self, name: &str) -> Value {
        self.request("workspace/symbol", json!({ "query": "~" }));
        self.published.get(&self.uri(name)).cloned().unwrap_or_default()
    }

    /// Each as `line:character severity rule`.
    pub(super) fn diagnostics(&mut self, name: &str) -> Vec<String> {
        briefs(&self.published(name))
    }

    /// Waits for what a change on the disk leads to, and sends nothing that would wake the server.
    pub(super) fn await_diagnostics(&mut self, name: &str, expected: &[&str]) {
        while self.published.get(&self.uri(name)).map(briefs).unwrap_or_default() != expected {
            self.next_message();
        }
    }

    pub(super) fn await_message(&mut self, part: &str) {
        while !self.told.iter().any(|text| text.contains(part)) {
            self.next_message();
        }
    }

    /// Closes the server's input, and gives its exit status.
    pub(super) fn finish(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn briefs(published: &Value) -> Vec<String> {
    let brief = |found: &Value| {
        let (start, rule) = (&found["range"]["start"], found["code"].as_str().unwrap());
        let severity = if found["severity"] == 1 { "error" } else { "warning" };
        format!("{}:{} {severity} {rule}", start["line"], start["character"])
    };
    published["diagnostics"].as_array().into_iter().flatten().map(brief).collect()
}

/// An object with more fields.
pub(super) fn with(mut object: Value, mut fields: Value) -> Value {
    object.as_object_mut().unwrap().append(fields.as_object_mut().unwrap());
    object
}

/// One field of each item of a list.
pub(super) fn each(list: &Value, field: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}
