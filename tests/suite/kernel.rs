//! Talks to the Jupyter kernel on loopback, and reads the notebooks that a session writes.

use std::net::TcpListener;
use std::process::{Child, Command};
use std::time::Duration;

use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use zeromq::{DealerSocket, ReqSocket, Socket, SocketRecv, SocketSend, SubSocket, ZmqMessage};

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
    /// Those of the shell, control, iopub, stdin and heartbeat channels.
    addresses: [String; 5],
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
        Self::start_with(folder, |_| {}).await
    }

    async fn start_with(folder: &Folder, prepare: impl FnOnce(&mut Command)) -> Self {
        let ports = [(); 5]
            .map(|()| TcpListener::bind("127.0.0.1:0").unwrap())
            .map(|own| own.local_addr().unwrap().port());
        let mut connection =
            json!({"ip": "127.0.0.1", "transport": "tcp", "key": KEY, "signature_scheme": "hmac-sha256"});
        for (name, port) in ["shell", "control", "iopub", "stdin", "hb"].into_iter().zip(ports) {
            connection[format!("{name}_port")] = port.into();
        }
        folder.write("connection.json", connection.to_string());
        let mut command = folder.command(&["--kernel", "connection.json"]);
        prepare(&mut command);
        let kernel = command.spawn().unwrap();
        let mut client = Self {
            kernel,
            shell: DealerSocket::new(),
            control: DealerSocket::new(),
            iopub: SubSocket::new(),
            addresses: ports.map(|port| format!("tcp://127.0.0.1:{port}")),
            sent: 0,
        };
        client.shell.connect(&client.addresses[0]).await.unwrap();
        client.control.connect(&client.addresses[1]).await.unwrap();
        client.iopub.connect(&client.addresses[2]).await.unwrap();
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

    async fn expect_exit(&mut self) {
        let exit = async {
            while self.kernel.try_wait().unwrap().is_none() {
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
        };
        tokio::time::timeout(PATIENCE, exit).await.unwrap();
        assert!(self.kernel.wait().unwrap().success());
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

#[tokio::test]
async fn cells_behind_a_failure_are_aborted() {
    let folder = Folder::new();
    let mut client = Client::start(&folder).await;
    for (first, rest) in [
        (json!({"code": ")"}), "aborted"),
        (json!({"code": "assert valid(p)"}), "aborted"),
        (json!({"code": ")", "stop_on_error": false}), "ok"),
        (json!({"code": ")", "silent": true}), "ok"),
    ] {
        client.send("execute_request", first).await;
        client.send("execute_request", json!({"code": "p"})).await;
        client.send("kernel_info_request", json!({})).await;
        client.send("execute_request", json!({"code": "q"})).await;
        for expected in ["error", rest, "ok", rest] {
            assert_eq!(receive(&mut client.shell).await.2["status"], expected);
        }
        assert_eq!(client.run("p").await.0, "ok");
    }
}

#[tokio::test]
async fn a_client_that_stops_reading_holds_up_nobody() {
    let folder = Folder::new();
    let mut client = Client::start(&folder).await;
    let mut idle_subscriber = SubSocket::new();
    idle_subscriber.connect(&client.addresses[2]).await.unwrap();
    idle_subscriber.subscribe("").await.unwrap();
    let mut idle_asker = DealerSocket::new();
    idle_asker.connect(&client.addresses[0]).await.unwrap();
    // Each round sends both of them a large message, and all rounds far more than their sockets hold.
    let padding = "x".repeat(200_000);
    for _ in 0..60 {
        let content = json!({"code": format!("#{padding}"), "user_expressions": {&padding: "p"}});
        idle_asker.send(frames(0, "execute_request", content, KEY)).await.unwrap();
        assert_eq!(client.run("p").await.1[0]["data"]["text/plain"], "p");
    }
    let mut heartbeat = ReqSocket::new();
    heartbeat.connect(&client.addresses[4]).await.unwrap();
    heartbeat.send("beat".into()).await.unwrap();
    let echo = tokio::time::timeout(PATIENCE, heartbeat.recv()).await.unwrap().unwrap();
    assert_eq!(echo.into_vec(), ["beat"]);
    client.control.send(frames(0, "shutdown_request", json!({}), KEY)).await.unwrap();
    client.expect_exit().await;
}

#[cfg(unix)]
#[tokio::test]
async fn the_kernel_ends_with_its_jupyter() {
    let folder = Folder::new();
    let mut jupyter = Command::new("cat").stdin(std::process::Stdio::piped()).spawn().unwrap();
    let mut client =
        Client::start_with(&folder, |kernel| _ = kernel.env("JPY_PARENT_PID", jupyter.id().to_string()))
            .await;
    assert_eq!(client.run("p").await.0, "ok");
    // This closes its input.
    jupyter.wait().unwrap();
    client.expect_exit().await;
}

#[tokio::test]
async fn what_a_client_asks_for_itself_leaves_no_trace() {
    let folder = Folder::new();
    let mut client = Client::start(&folder).await;
    let expressions = json!({"good": "size(_)", "broken": "p &", "statement": "let f = z"});
    let reply = client.ask("execute_request", json!({"code": "AG p", "user_expressions": expressions})).await;
    let values = &reply["user_expressions"];
    assert_eq!(values["good"], json!({"status": "ok", "data": {"text/plain": "2"}, "metadata": {}}));
    assert_eq!([&values["broken"]["status"], &values["statement"]["status"]], ["error", "error"]);

    let reply =
        client.ask("execute_request", json!({"code": "# hush\nlet g = q; EF q", "silent": true})).await;
    assert_eq!(reply["execution_count"], 1);
    assert!(client.outputs("").await.is_empty());
    client.run("_ & f & g; :save a.ctl").await;
    assert_eq!(folder.read("a.ctl"), "AG p\n#> AG p\n_ & f & g\n#> AG p & f & q\n");
}

#[tokio::test]
async fn comms_are_closed_and_broken_input_is_invalid() {
    let folder = Folder::new();
    let mut client = Client::start(&folder).await;
    client.send("comm_open", json!({"comm_id": "c1", "target_name": "jupyter.widget", "data": {}})).await;
    assert_eq!(client.outputs("").await, [json!({"comm_id": "c1", "data": {}})]);
    for (code, status) in
        [("p; q", "complete"), ("", "complete"), ("p; (q", "incomplete"), ("p & & q", "invalid")]
    {
        assert_eq!(client.ask("is_complete_request", json!({"code": code})).await["status"], status);
    }
}

#[tokio::test]
async fn update_writes_what_the_kernel_shows() {
    let folder = Folder::with("rules.ctl", "# Why.\nlet f = EF p\nf\n");
    let mut client = Client::start(&folder).await;
    let mut cells = Vec::new();
    for code in [":load rules.ctl", "AGp", ":export a.svg witness(f)", ":list", "q\n  )"] {
        let (_, mut outputs) = client.run(code).await;
        for output in &mut outputs {
            let kinds = [("name", "stream"), ("data", "execute_result"), ("ename", "error")];
            output["output_type"] =
                kinds.iter().find(|(field, _)| output.get(field).is_some()).unwrap().1.into();
        }
        let metadata = json!({"tags": ["raises-exception"]});
        cells.push(json!({"cell_type": "code", "source": code, "outputs": outputs, "metadata": metadata}));
    }
    let notebook = json!({"cells": cells}).to_string();
    folder.write("n.ipynb", &notebook);
    folder.output(&["--update", folder.path("n.ipynb").to_str().unwrap()]);
    assert_eq!(folder.read("n.ipynb"), notebook);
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
