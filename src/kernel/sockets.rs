//! The five sockets of a kernel, on a thread that never waits for a statement.

use std::path::Path;
use std::sync::mpsc;
use std::thread::JoinHandle;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use zeromq::{PubSocket, RepSocket, RouterSocket, Socket, SocketRecv, SocketSend, ZmqMessage};

use super::wire::{Message, PROTOCOL, Signer};
use crate::session::InterruptHandle;

/// The last messages need a moment to leave.
const LINGER: Duration = Duration::from_millis(100);

pub enum Outgoing {
    Reply(Message),
    Broadcast(Message),
}

pub type Outbox = UnboundedSender<Outgoing>;

pub struct Connection {
    /// Those of the shell, control, stdin, iopub and heartbeat sockets.
    addresses: Vec<String>,
    signer: Signer,
}

struct Sockets {
    shell: RouterSocket,
    control: RouterSocket,
    /// The kernel asks no questions, but clients connect to this.
    _stdin: RouterSocket,
    iopub: PubSocket,
    heartbeat: RepSocket,
    signer: Signer,
}

impl Connection {
    pub fn read(path: &Path) -> Result<Self, String> {
        let text = std::fs::read_to_string(path).map_err(|error| error.to_string())?;
        let file: Value = serde_json::from_str(&text).map_err(|error| error.to_string())?;
        let field = |name: &str| file[name].as_str().ok_or(format!("it has no `{name}`"));
        if !field("key")?.is_empty() && field("signature_scheme").is_ok_and(|scheme| scheme != "hmac-sha256")
        {
            return Err("the only signature scheme supported is hmac-sha256".into());
        }
        let address = |socket: &str| {
            let port = file[format!("{socket}_port")].as_u64().ok_or(format!("it has no `{socket}_port`"))?;
            match (field("transport").unwrap_or("tcp"), field("ip")?) {
                ("ipc", stem) => Ok(format!("ipc://{stem}-{port}")),
                ("tcp", host) => Ok(format!("tcp://{host}:{port}")),
                (other, _) => Err(format!("the transport `{other}` is not supported")),
            }
        };
        let addresses = ["shell", "control", "stdin", "iopub", "hb"]
            .into_iter()
            .map(address)
            .collect::<Result<_, _>>()?;
        Ok(Self { addresses, signer: Signer::new(field("key")?) })
    }
}

/// Binds the sockets. Gives the requests for the session, which end at a shutdown, and the way out for its messages.
pub fn open(
    connection: Connection,
    interrupt: InterruptHandle,
) -> Result<(mpsc::Receiver<Message>, Outbox, JoinHandle<()>), String> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(|error| error.to_string())?;
    let sockets = runtime.block_on(Sockets::bind(connection))?;
    let (inbox, requests) = mpsc::channel();
    let (outbox, outgoing) = unbounded_channel();
    Ok((
        requests,
        outbox,
        std::thread::spawn(move || runtime.block_on(sockets.relay(inbox, outgoing, interrupt))),
    ))
}

async fn bound<S: Socket>(address: &str) -> Result<S, String> {
    let mut socket = S::new();
    socket.bind(address).await.map_err(|error| format!("cannot listen on {address}: {error}"))?;
    Ok(socket)
}

/// A client that has gone is no fault of the kernel's.
async fn send(socket: &mut impl SocketSend, signer: &Signer, message: Message) {
    if let Ok(frames) = ZmqMessage::try_from(signer.encode(message)) {
        let _ = socket.send(frames).await;
    }
}

pub fn kernel_info() -> Value {
    let version = env!("CARGO_PKG_VERSION");
    json!({
        "status": "ok",
        "protocol_version": PROTOCOL,
        "implementation": super::NAME,
        "implementation_version": version,
        "language_info": {"name": "ctl", "version": version, "mimetype": "text/plain", "file_extension": ".ctl"},
        "banner": format!("ctlforget {version}: exact forgetting in CTL. Type :help for help."),
        "help_links": [],
    })
}

impl Sockets {
    async fn bind(Connection { addresses, signer }: Connection) -> Result<Self, String> {
        Ok(Self {
            iopub: bound(&addresses[3]).await?,
            heartbeat: bound(&addresses[4]).await?,
            _stdin: bound(&addresses[2]).await?,
            control: bound(&addresses[1]).await?,
            shell: bound(&addresses[0]).await?,
            signer,
        })
    }

    async fn relay(
        mut self,
        inbox: mpsc::Sender<Message>,
        mut outgoing: UnboundedReceiver<Outgoing>,
        interrupt: InterruptHandle,
    ) {
        loop {
            let (frames, is_control) = tokio::select! {
                frames = self.control.recv() => (frames, true),
                frames = self.shell.recv() => (frames, false),
                beat = self.heartbeat.recv() => {
                    if let Ok(beat) = beat {
                        let _ = self.heartbeat.send(beat).await;
                    }
                    continue;
                }
                message = outgoing.recv() => {
                    match message {
                        Some(Outgoing::Reply(message)) => send(&mut self.shell, &self.signer, message).await,
                        Some(Outgoing::Broadcast(message)) => send(&mut self.iopub, &self.signer, message.for_all()).await,
                        None => break,
                    }
                    continue;
                }
            };
            let Some(request) = frames.ok().and_then(|frames| self.signer.decode(&frames.into_vec())) else {
                continue;
            };
            let content = match request.kind() {
                "interrupt_request" => json!({"status": "ok"}),
                "shutdown_request" => {
                    json!({"status": "ok", "restart": request.content["restart"].as_bool().unwrap_or(false)})
                }
                "kernel_info_request" if is_control => kernel_info(),
                _ if is_control => continue,
                _ => {
                    let _ = inbox.send(request);
                    continue;
                }
            };
            if request.kind() != "kernel_info_request" {
                interrupt.interrupt();
            }
            send(&mut self.iopub, &self.signer, request.status("busy").for_all()).await;
            send(
                if is_control { &mut self.control } else { &mut self.shell },
                &self.signer,
                request.reply(content),
            )
            .await;
            send(&mut self.iopub, &self.signer, request.status("idle").for_all()).await;
            if request.kind() == "shutdown_request" {
                break;
            }
        }
        // The session sees that nobody listens, and leaves what is still queued.
        drop((inbox, outgoing));
        tokio::time::sleep(LINGER).await;
    }
}
