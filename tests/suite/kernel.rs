//! Talks to the Jupyter kernel on loopback, and reads the notebooks that a session writes.

use std::net::TcpListener;
use std::process::Child;
use std::time::Duration;

use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use zeromq::{DealerSocket, Socket, SocketRecv, SocketSend, SubSocket, ZmqMessage};

use crate::program::Folder;
use crate::support::assert_says;

const KEY: &str = "a secret";
/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

struct Client {
    kernel: Child,
    shell: DealerSocket,
    control: DealerSocket,
    iopub: SubSocket,
    sent: usize,
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.kernel.kill().and_then(|()| self.kernel.wait());
    }
}

fn frames(id: usize, kind: &str, content: Value, key: &str) -> ZmqMessage {
    let parts =
        [json!({"msg_id": id, "msg_type": kind}), json!({}), json!({}), content].map(|part| part.to_string());
    let mac = Hmac::<sha2::Sha256>::new_from_slice(key.as_bytes()).unwrap().chain_update(parts.concat());
    let all = ["<IDS|MSG>".into(), hex::encode(mac.finalize().into_bytes())].into_iter().chain(parts);
    Vec::from_iter(all.map(bytes::Bytes::from)).try_into().unwrap()
}

/// The kind of the next message, the request that caused it, and its content.
async fn receive(socket: &mut impl SocketRecv) -> (Value, Value, Value) {
    let frames = tokio::time::timeout(PATIENCE, socket.recv()).await.unwrap().unwrap().into_vec();
    let part = |from_end: usize| serde_json::from_slice::<Value>(&frames[frames.len() - from_end]).unwrap();
    (part(4)["msg_type"].take(), part(3)["msg_id"].take(), part(1))
}

impl Client {
    async fn start(folder: &Folder) -> Self {
        let ports = [(); 5]
            .map(|()| TcpListener::bind("127.0.0.1:0").unwrap())
            .map(|own| own.local_addr().unwrap().port());
        let mut connection =
            json!({"ip": "127.0.0.1", "transport": "tcp", "key": KEY, "signature_scheme": "hmac-sha256"});
        for (name, port) in ["shell", "control", "iopub", "stdin", "hb"].into_iter().zip(ports) {
            connection[format!("{name}_port")] = port.into();
        }
        folder.write("connection.json", connection.to_string());
        let kernel = folder.command(&["--kernel", "connection.json"]).spawn().unwrap();
        let mut client = Self {
            kernel,
            shell: DealerSocket::new(),
            control: DealerSocket::new(),
            iopub: SubSocket::new(),
            sent: 0,
        };
        let address = |index: usize| format!("tcp://127.0.0.1:{}", ports[index]);
        client.shell.connect(&address(0)).await.unwrap();
        client.control.connect(&address(1)).await.unwrap();
        client.iopub.connect(&address(2)).await.unwrap();
        client.iopub.subscribe("").await.unwrap();
        // A subscription takes a moment to reach the publisher.
        loop {
            assert_eq!(client.ask("kernel_info_request", json!({})).await["implementation"], "ctlforget");
            if tokio::time::timeout(Duration::from_millis(100), client.iopub.recv()).await.is_ok() {
                return client;
            }
        }
    }

    async fn send(&mut self, kind: &str, content: Value) {
        self.sent += 1;
        self.shell.send(frames(self.sent, kind, content, KEY)).await.unwrap();
    }

    async fn ask(&mut self, kind: &str, content: Value) -> Value {
        self.send(kind, content).await;
        let (_, request, content) = receive(&mut self.shell).await;
        assert_eq!(request, self.sent);
        content
    }

    /// The outputs of the last request, up to the one of this kind or the end.
    async fn outputs(&mut self, until: &str) -> Vec<Value> {
        let mut outputs = Vec::new();
        loop {
            match receive(&mut self.iopub).await {
                (_, request, _) if request != self.sent => {}
                (kind, _, content) if kind == until || content["execution_state"] == "idle" => {
                    return outputs;
                }
                (kind, _, content) => {
                    outputs.extend((kind != "status" && kind != "execute_input").then_some(content))
                }
            }
        }
    }

    async fn run(&mut self, code: &str) -> (Value, Vec<Value>) {
        (self.ask("execute_request", json!({"code": code})).await["status"].take(), self.outputs("").await)
    }
}

#[tokio::test]
async fn a_client_runs_completes_interrupts_and_shuts_down() {
    let folder = Folder::new();
    let mut client = Client::start(&folder).await;
    let (status, outputs) =
        client.run("let fö = AG(p -> q); consequences(fö & AF p, {q}); fö |= \"<b>&\"").await;
    assert_eq!((status, &outputs[0]["name"]), ("ok".into(), &"stderr".into()));
    assert_eq!(
        outputs[1]["data"],
        json!({"text/plain": "AF q", "text/latex": "$\\displaystyle \\mathsf{AF}\\,q$"})
    );
    let (_, outputs) = client.run("witness(\"<b>&\"); \"$\\\\href{x}\"").await;
    let picture = roxmltree::Document::parse(outputs[0]["data"]["image/svg+xml"].as_str().unwrap()).unwrap();
    assert!(picture.descendants().any(|node| node.text() == Some("{<b>&}")));
    assert!(!outputs[1]["data"]["text/latex"].as_str().unwrap().contains("\\href"));
    let (status, outputs) = client.run("forget(p, ) )").await;
    assert!(status == "error" && outputs[0]["traceback"].to_string().contains('^'));

    let completion = client.ask("complete_request", json!({"code": "fö & fö", "cursor_pos": 7})).await;
    assert_eq!((&completion["matches"], &completion["cursor_start"]), (&json!(["fö"]), &json!(5)));
    assert_says(
        &client.ask("inspect_request", json!({"code": "keep(p, ", "cursor_pos": 8})).await["data"]
            .to_string(),
        "keep(f, V)",
    );
    assert_eq!(client.ask("is_complete_request", json!({"code": "p &"})).await["status"], "incomplete");

    client.shell.send(frames(0, "execute_request", json!({"code": ":drop fö"}), "a guess")).await.unwrap();
    client
        .send(
            "execute_request",
            json!({"code": ":set structures 90000000000000\nforget_bounded(EX a & EX b & EF(c & d), {d}, 5)"}),
        )
        .await;
    client.outputs("stream").await;
    client.control.send(frames(0, "interrupt_request", json!({}), KEY)).await.unwrap();
    assert_eq!(receive(&mut client.control).await.0, "interrupt_reply");
    assert_eq!(receive(&mut client.shell).await.2["evalue"], "interrupted");
    assert_eq!(client.run("fö").await.1[0]["data"]["text/plain"], "AG(p -> q)");

    client.control.send(frames(0, "shutdown_request", json!({"restart": true}), KEY)).await.unwrap();
    assert_eq!(receive(&mut client.control).await.2["restart"], true);
    assert!(client.kernel.wait().unwrap().success());
}

#[test]
fn the_kernel_is_installed_where_jupyter_looks() {
    let folder = Folder::new();
    assert!(
        folder
            .command(&["--install-kernel"])
            .env("JUPYTER_DATA_DIR", folder.path("data"))
            .output()
            .unwrap()
            .status
            .success()
    );
    let description: Value =
        serde_json::from_str(&folder.read("data/kernels/ctlforget/kernel.json")).unwrap();
    assert_eq!(
        description["argv"],
        json!([env!("CARGO_BIN_EXE_ctlforget"), "--kernel", "{connection_file}"])
    );
}
