//! Listening sockets on which no client can hold up another.
//!
//! Each connection has a thread that reads, and a queue with a thread that writes, so sending never waits. The
//! `zeromq` crate waits for each peer in turn, and one that stops reading would silence the kernel for all.

use std::fmt;
use std::io::{self, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use super::zmtp::{self, Frames, Incoming, SocketType};

/// A client with so many bytes unread loses further messages, as it would at ZeroMQ's high-water mark.
const LARGEST_BACKLOG: usize = 32_000_000;
const PAUSE: Duration = Duration::from_millis(5);

pub enum Address {
    Tcp { host: String, port: u16 },
    Ipc(PathBuf),
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Tcp { host, port } => write!(out, "tcp://{host}:{port}"),
            Self::Ipc(path) => write!(out, "ipc://{}", path.display()),
        }
    }
}

/// The way to one client.
#[derive(Clone)]
pub struct Peer {
    queue: mpsc::Sender<Vec<u8>>,
    /// The bytes in the queue.
    backlog: Arc<AtomicUsize>,
}

impl PartialEq for Peer {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.backlog, &other.backlog)
    }
}

impl Peer {
    fn writing_to(mut output: impl Write + Send + 'static) -> io::Result<Self> {
        let (queue, parcels) = mpsc::channel::<Vec<u8>>();
        let peer = Self { queue, backlog: Arc::default() };
        let backlog = peer.backlog.clone();
        thread::Builder::new().spawn(move || {
            for parcel in parcels {
                // A client that has gone is no fault of the kernel's.
                let _ = output.write_all(&parcel);
                backlog.fetch_sub(parcel.len(), Ordering::Relaxed);
            }
        })?;
        Ok(peer)
    }

    fn enqueue(&self, parcel: Vec<u8>) {
        if self.backlog.load(Ordering::Relaxed) < LARGEST_BACKLOG {
            self.backlog.fetch_add(parcel.len(), Ordering::Relaxed);
            let _ = self.queue.send(parcel);
        }
    }

    pub fn send(&self, frames: &[Vec<u8>]) {
        self.enqueue(zmtp::encode(frames));
    }

    /// Waits until all has been sent, but not past the deadline.
    pub fn flush(&self, deadline: Instant) {
        while self.backlog.load(Ordering::Relaxed) > 0 && Instant::now() < deadline {
            thread::sleep(PAUSE);
        }
    }
}

/// Gets each client with its messages, which end when it goes.
pub trait Service: Fn(&Peer, &mut dyn Iterator<Item = Frames>) + Clone + Send + 'static {}

impl<F: Fn(&Peer, &mut dyn Iterator<Item = Frames>) + Clone + Send + 'static> Service for F {}

/// Binds the address, and serves its clients for as long as the process lives.
pub fn listen(address: &Address, socket: SocketType, service: impl Service) -> io::Result<()> {
    match address {
        Address::Tcp { host, port } => {
            let listener = TcpListener::bind((host.as_str(), *port))?;
            accept_all(socket, service, move || {
                let (stream, _) = listener.accept()?;
                stream.set_nodelay(true)?;
                Ok((stream.try_clone()?, stream))
            })
        }
        #[cfg(unix)]
        Address::Ipc(path) => {
            use std::os::unix::fs::FileTypeExt;
            // A restarted kernel finds the socket of the one before it.
            if path.metadata().is_ok_and(|about| about.file_type().is_socket()) {
                std::fs::remove_file(path)?;
            }
            let listener = std::os::unix::net::UnixListener::bind(path)?;
            accept_all(socket, service, move || {
                let (stream, _) = listener.accept()?;
                Ok((stream.try_clone()?, stream))
            })
        }
        #[cfg(not(unix))]
        Address::Ipc(_) => Err(io::ErrorKind::Unsupported.into()),
    }
}

/// `accept` gives two handles of the next connection.
fn accept_all<S: Read + Write + Send + 'static>(
    socket: SocketType,
    service: impl Service,
    accept: impl Fn() -> io::Result<(S, S)> + Send + 'static,
) -> io::Result<()> {
    let keep_accepting = move || {
        loop {
            let service = service.clone();
            let started = accept().and_then(|(input, output)| {
                thread::Builder::new().spawn(move || converse(input, output, socket, service))
            });
            // Descriptors or threads may have run out for the moment.
            if started.is_err() {
                thread::sleep(PAUSE);
            }
        }
    };
    thread::Builder::new().spawn(keep_accepting).map(drop)
}

fn converse(
    input: impl Read,
    mut output: impl Write + Send + 'static,
    socket: SocketType,
    service: impl Service,
) -> io::Result<()> {
    let mut input = BufReader::new(input);
    zmtp::greet(&mut input, &mut output, socket)?;
    let peer = Peer::writing_to(output)?;
    let next_message = || {
        loop {
            match zmtp::read(&mut input).ok()? {
                Incoming::Message(frames) => return Some(frames),
                Incoming::Ping(answer) => peer.enqueue(answer),
            }
        }
    };
    service(&peer, &mut std::iter::from_fn(next_message));
    Ok(())
}
