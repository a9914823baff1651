//! The loop that takes messages in order, and the protocol's life cycle.

use std::collections::VecDeque;
use std::io;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::notification::{Cancel, Exit, Notification as _};
use lsp_types::request::{Initialize, Request as _, Shutdown};

use crate::client::Client;
use crate::handlers;
use crate::session::Session;
use crate::transport::{Event, Incoming, Output, error};

pub(crate) enum Ending {
    /// The client asked for a shutdown first.
    Orderly,
    Abrupt,
}

enum Phase {
    Uninitialized,
    Running(Box<Session>),
    ShutDown,
}

struct Server {
    phase: Phase,
    output: Output,
    /// For watchers to wake the loop with.
    waker: Sender<Event>,
    queue: VecDeque<Incoming>,
    is_closed: bool,
}

pub(crate) fn serve(
    events: &Receiver<Event>,
    waker: Sender<Event>,
    output: Output,
) -> io::Result<Ending> {
    let mut server = Server {
        phase: Phase::Uninitialized,
        output,
        waker,
        queue: VecDeque::new(),
        is_closed: false,
    };
    loop {
        events.try_iter().try_for_each(|event| server.receive(event))?;
        match server.queue.pop_front() {
            Some(Incoming::Message(Message::Request(request))) => server.request(request)?,
            Some(Incoming::Message(Message::Notification(it))) if it.method == Exit::METHOD => {
                break;
            }
            Some(Incoming::Message(Message::Notification(notification))) => {
                server.notification(notification)?
            }
            // The server asks only for refreshes, whose answers say nothing.
            Some(Incoming::Message(Message::Response(_))) => {}
            Some(Incoming::Malformed(id, fault)) => server.output.refuse(id, fault)?,
            None if server.is_closed => break,
            None => server.idle(events)?,
        }
    }
    Ok(if matches!(server.phase, Phase::ShutDown) { Ending::Orderly } else { Ending::Abrupt })
}

impl Server {
    fn receive(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Messages(messages) => {
                for incoming in messages {
                    match incoming {
                        Incoming::Message(Message::Notification(it))
                            if it.method == Cancel::METHOD =>
                        {
                            self.cancel(it)?
                        }
                        other => self.queue.push_back(other),
                    }
                }
            }
            Event::Disk => {
                if let Phase::Running(session) = &mut self.phase {
                    session.projects.note_disk_event();
                }
            }
            Event::Closed => self.is_closed = true,
        }
        Ok(())
    }

    /// Takes a request out of the queue, if it is still there.
    fn cancel(&mut self, mut notification: Notification) -> io::Result<()> {
        let id = notification.params.get_mut("id").map(serde_json::Value::take);
        let Ok(id) = serde_json::from_value::<RequestId>(id.unwrap_or_default()) else {
            return Ok(());
        };
        let is_it = |queued: &Incoming| match queued {
            Incoming::Message(Message::Request(request)) => request.id == id,
            _ => false,
        };
        let Some(index) = self.queue.iter().position(is_it) else { return Ok(()) };
        self.queue.remove(index);
        self.output.refuse(id, error(ErrorCode::RequestCanceled, "the client cancelled it"))
    }

    /// Checks only now, so that a burst of edits is checked once. Then it waits.
    fn idle(&mut self, events: &Receiver<Event>) -> io::Result<()> {
        let due = match &mut self.phase {
            Phase::Running(session) => session.catch_up(&mut self.output)?,
            _ => None,
        };
        let event = match due {
            Some(due) => events.recv_deadline(due),
            None => events.recv().map_err(RecvTimeoutError::from),
        };
        event.map_or(Ok(()), |event| self.receive(event))
    }

    fn request(&mut self, request: Request) -> io::Result<()> {
        let (code, refusal) = match (&mut self.phase, request.method.as_str()) {
            (Phase::Uninitialized, Initialize::METHOD) => return self.initialize(request),
            (Phase::Uninitialized, _) => {
                (ErrorCode::ServerNotInitialized, "send `initialize` first")
            }
            (Phase::Running(_), Initialize::METHOD) => {
                (ErrorCode::InvalidRequest, "the server is already initialized")
            }
            (Phase::Running(_), Shutdown::METHOD) => {
                self.output.respond(&request.id, Ok(()))?;
                self.phase = Phase::ShutDown;
                return Ok(());
            }
            (Phase::Running(session), _) => {
                session.catch_up(&mut self.output)?;
                return handlers::answer(session, request, &mut self.output);
            }
            (Phase::ShutDown, _) => (ErrorCode::InvalidRequest, "the server is shut down"),
        };
        self.output.refuse(request.id, error(code, refusal))
    }

    fn initialize(&mut self, request: Request) -> io::Result<()> {
        let params = match serde_json::from_value(request.params) {
            Ok(params) => params,
            Err(fault) => {
                return self.output.refuse(request.id, error(ErrorCode::InvalidParams, fault));
            }
        };
        let client = Client::new(&params);
        self.output.respond(&request.id, Ok(client.initialize_result()))?;
        self.phase = Phase::Running(Box::new(Session::new(client, params, self.waker.clone())));
        Ok(())
    }

    fn notification(&mut self, notification: Notification) -> io::Result<()> {
        match &mut self.phase {
            Phase::Running(session) => session.notification(notification, &mut self.output),
            _ => Ok(()),
        }
    }
}
