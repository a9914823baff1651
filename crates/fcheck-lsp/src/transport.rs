//! Messages on a byte stream.
//!
//! `lsp_server::Connection` ends at the first malformed message, and builds a JSON tree of each
//! result, which costs more than working the result out. So only its messages are used.

use std::io::{self, BufRead, BufReader, Read, StdoutLock, Write};

use crossbeam_channel::Sender;
use lsp_server::{ErrorCode, Message, RequestId, ResponseError};
use serde::Serialize;
use serde_json::{Value, json};

use crate::leniency::{escape_uris, mended};

/// Room for the largest text that is checked, with every character escaped.
const LONGEST_MESSAGE: u64 = 8 * fcheck_ide::MAX_SOURCE_BYTES as u64;

pub(crate) enum Event {
    /// Those that arrived together, so that a cancellation is seen before its request is begun.
    Messages(Vec<Incoming>),
    Disk,
    Closed,
}

pub(crate) enum Incoming {
    Message(Message),
    /// With its id, or `null` if it has none.
    Malformed(Value, ResponseError),
}

pub(crate) fn error(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

pub(crate) fn read_all(input: impl Read, events: &Sender<Event>) {
    let mut input = BufReader::with_capacity(64 * 1024, input);
    let mut batch = Vec::new();
    while let Ok(Some(incoming)) = read(&mut input) {
        batch.push(incoming);
        if !holds_message(input.buffer()) {
            let _ = events.send(Event::Messages(std::mem::take(&mut batch)));
        }
    }
    let _ = events.send(Event::Closed);
}

/// Can another message be read from these bytes alone?
fn holds_message(mut bytes: &[u8]) -> bool {
    let length = read_headers(&mut bytes).ok().flatten();
    length.is_some_and(|length| length.is_none_or(|length| length <= bytes.len() as u64))
}

fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let Some(length) = read_headers(input)? else { return Ok(None) };
    let Some(length) = length else {
        let fault = error(ErrorCode::ParseError, "the message has no valid Content-Length");
        return Ok(Some(Incoming::Malformed(Value::Null, fault)));
    };
    let mut body = Vec::new();
    let is_whole = input.take(length).read_to_end(&mut body)? as u64 == length;
    Ok(is_whole.then(|| parse(&body)))
}

/// The body's length, if the headers give one; `None` at the end of the input.
fn read_headers(input: &mut impl BufRead) -> io::Result<Option<Option<u64>>> {
    let (mut length, mut has_headers, mut line) = (None, false, Vec::new());
    loop {
        line.clear();
        input.read_until(b'\n', &mut line)?;
        if !line.ends_with(b"\n") {
            return Ok(None);
        }
        let header = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if header.is_empty() && has_headers {
            return Ok(Some(length));
        }
        has_headers |= !header.is_empty();
        // What is left of a message with a wrong length runs into the next one's first header.
        if let Some((_, value)) = header.rsplit_once("content-length:") {
            length = value.trim().parse().ok().filter(|&length| length <= LONGEST_MESSAGE);
        }
    }
}

fn parse(body: &[u8]) -> Incoming {
    let parsed = serde_json::from_slice(body).or_else(|_| serde_json::from_str(&mended(body)));
    let mut value: Value = match parsed {
        Ok(value) => value,
        Err(fault) => return Incoming::Malformed(Value::Null, error(ErrorCode::ParseError, fault)),
    };
    escape_uris(&mut value);
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    let message = match (value.get("method"), value.get("id")) {
        (Some(_), Some(_)) => serde_json::from_value(value).map(Message::Request),
        (Some(_), None) => serde_json::from_value(value).map(Message::Notification),
        (None, _) => serde_json::from_value(value).map(Message::Response),
    };
    message.map_or_else(
        |_| {
            let fault = error(ErrorCode::InvalidRequest, "this is no JSON-RPC message");
            Incoming::Malformed(id.unwrap_or_default(), fault)
        },
        Incoming::Message,
    )
}

pub(crate) struct Output {
    stream: StdoutLock<'static>,
    body: Vec<u8>,
    last_id: u32,
}

impl Output {
    pub(crate) fn new(stream: StdoutLock<'static>) -> Output {
        Output { stream, body: Vec::new(), last_id: 0 }
    }

    pub(crate) fn respond(
        &mut self,
        id: &RequestId,
        outcome: Result<impl Serialize, ResponseError>,
    ) -> io::Result<()> {
        #[derive(Serialize)]
        struct Success<'a, T> {
            jsonrpc: &'static str,
            id: &'a RequestId,
            result: T,
        }
        match outcome {
            Ok(result) => self.send(&Success { jsonrpc: "2.0", id, result }),
            Err(error) => self.refuse(id, error),
        }
    }

    pub(crate) fn refuse(&mut self, id: impl Serialize, error: ResponseError) -> io::Result<()> {
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "error": error }))
    }

    pub(crate) fn notify<N: lsp_types::notification::Notification>(
        &mut self,
        params: N::Params,
    ) -> io::Result<()> {
        #[derive(Serialize)]
        struct Notification<T> {
            jsonrpc: &'static str,
            method: &'static str,
            params: T,
        }
        self.send(&Notification { jsonrpc: "2.0", method: N::METHOD, params })
    }

    pub(crate) fn ask<R: lsp_types::request::Request<Params = ()>>(&mut self) -> io::Result<()> {
        self.last_id = self.last_id.wrapping_add(1);
        self.send(&json!({ "jsonrpc": "2.0", "id": self.last_id, "method": R::METHOD }))
    }

    fn send(&mut self, message: &impl Serialize) -> io::Result<()> {
        self.body.clear();
        serde_json::to_writer(&mut self.body, message)?;
        write!(self.stream, "Content-Length: {}\r\n\r\n", self.body.len())?;
        self.stream.write_all(&self.body)?;
        self.stream.flush()
    }
}
