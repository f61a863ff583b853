//! The five channels of a kernel. All that must not wait for a statement is answered here.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::connection::Connection;
use super::sockets::{self, Address, Peer};
use super::wire::{Message, PROTOCOL, Signer};
use super::zmtp::{Frames, SocketType};
use crate::formats::ipynb::{KERNEL, language_info};
use crate::session::InterruptHandle;

/// How long the last messages may take to leave.
const LINGER: Duration = Duration::from_millis(500);

pub struct Request {
    pub message: Message,
    client: Peer,
}

pub enum Event {
    Request(Request),
    End,
}

pub struct Channels {
    signer: Signer,
    subscribers: Mutex<Vec<Peer>>,
    events: mpsc::Sender<Event>,
    interrupt: InterruptHandle,
    is_ending: AtomicBool,
}

/// What a channel does with a client and its messages.
type Handler = fn(&Channels, &Peer, &mut dyn Iterator<Item = Frames>);

pub fn kernel_info() -> Value {
    let version = env!("CARGO_PKG_VERSION");
    json!({
        "status": "ok",
        "protocol_version": PROTOCOL,
        "implementation": KERNEL,
        "implementation_version": version,
        "language_info": language_info(),
        "banner": format!("ctlforget {version}: exact forgetting in CTL. Type :help for help."),
        "help_links": [],
    })
}

impl Channels {
    /// Binds the sockets. Also gives what the session has to attend to.
    pub fn open(
        connection: Connection,
        interrupt: InterruptHandle,
    ) -> Result<(Arc<Self>, mpsc::Receiver<Event>), String> {
        let (events, inbox) = mpsc::channel();
        let channels = Arc::new(Self {
            signer: connection.signer,
            subscribers: Mutex::default(),
            events,
            interrupt,
            is_ending: AtomicBool::new(false),
        });
        let listen = |address: &Address, socket, handler: Handler| {
            let channels = channels.clone();
            let service = move |client: &Peer, messages: &mut dyn Iterator<Item = Frames>| {
                handler(&channels, client, messages)
            };
            sockets::listen(address, socket, service)
                .map_err(|error| format!("cannot listen on {address}: {error}"))
        };
        listen(&connection.iopub, SocketType::Publisher, Self::serve_subscriber)?;
        listen(&connection.heartbeat, SocketType::Replier, |_, client, beats| {
            beats.for_each(|beat| client.send(&beat))
        })?;
        // The kernel asks no questions, but clients connect to this.
        listen(&connection.stdin, SocketType::Router, |_, _, messages| messages.for_each(drop))?;
        listen(&connection.control, SocketType::Router, Self::serve_control)?;
        listen(&connection.shell, SocketType::Router, Self::serve_shell)?;
        Ok((channels, inbox))
    }

    fn subscribers(&self) -> MutexGuard<'_, Vec<Peer>> {
        self.subscribers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Jupyter's clients subscribe to everything, so topics are not looked at.
    fn serve_subscriber(&self, client: &Peer, subscriptions: &mut dyn Iterator<Item = Frames>) {
        self.subscribers().push(client.clone());
        subscriptions.for_each(drop);
        self.subscribers().retain(|other| other != client);
    }

    fn request(&self, client: &Peer, frames: &Frames) -> Option<Request> {
        Some(Request { message: self.signer.decode(frames)?, client: client.clone() })
    }

    fn serve_shell(&self, client: &Peer, messages: &mut dyn Iterator<Item = Frames>) {
        for request in messages.filter_map(|frames| self.request(client, &frames)) {
            match request.message.kind() {
                // Older clients send these here.
                "interrupt_request" | "shutdown_request" => self.control(&request),
                _ => drop(self.events.send(Event::Request(request))),
            }
        }
    }

    fn serve_control(&self, client: &Peer, messages: &mut dyn Iterator<Item = Frames>) {
        messages
            .filter_map(|frames| self.request(client, &frames))
            .for_each(|request| self.control(&request));
    }

    fn control(&self, request: &Request) {
        let message = &request.message;
        match message.kind() {
            "kernel_info_request" => self.answer(request, || Some(kernel_info())),
            "interrupt_request" => self.answer(request, || {
                self.interrupt.interrupt();
                Some(json!({"status": "ok"}))
            }),
            "shutdown_request" => {
                let content = json!({"status": "ok", "restart": message.content["restart"] == true});
                self.answer(request, || {
                    self.broadcast(message.reply(content.clone()));
                    Some(content)
                });
                request.client.flush(Instant::now() + LINGER);
                self.end();
            }
            _ => {}
        }
    }

    /// Tells all clients that the kernel is busy while it does `work`, and sends the reply if that gives one.
    pub fn answer(&self, request: &Request, work: impl FnOnce() -> Option<Value>) {
        self.broadcast(request.message.status("busy"));
        if let Some(content) = work() {
            request.client.send(&self.signer.encode(request.message.reply(content)));
        }
        self.broadcast(request.message.status("idle"));
    }

    pub fn broadcast(&self, message: Message) {
        let frames = self.signer.encode(message.for_all());
        self.subscribers().iter().for_each(|subscriber| subscriber.send(&frames));
    }

    /// Stops the statement that is running. What is still queued is left.
    pub fn end(&self) {
        self.is_ending.store(true, Ordering::SeqCst);
        self.interrupt.interrupt();
        let _ = self.events.send(Event::End);
    }

    pub fn is_ending(&self) -> bool {
        self.is_ending.load(Ordering::SeqCst)
    }

    pub fn flush(&self) {
        let deadline = Instant::now() + LINGER;
        let subscribers = self.subscribers().clone();
        subscribers.iter().for_each(|subscriber| subscriber.flush(deadline));
    }
}
