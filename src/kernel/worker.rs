//! Answers requests from a session.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::mpsc::Receiver;

use serde_json::{Value, json};

use super::sockets::{Outbox, Outgoing, kernel_info};
use super::wire::Message;
use crate::session::{Audience, Flow, Progress, Reply, ReplyKind, Session, Step};

/// What the cell that is running shows.
struct Display {
    outbox: Outbox,
    request: RefCell<Option<Message>>,
    /// The second for which progress is shown, if it is.
    progress: Cell<Option<u64>>,
}

struct Run<'a> {
    display: &'a Display,
    count: u64,
    fault: Option<Value>,
}

pub fn serve(mut session: Session, requests: &Receiver<Message>, outbox: Outbox) {
    let display =
        Rc::new(Display { outbox: outbox.clone(), request: RefCell::new(None), progress: Cell::new(None) });
    let watcher = display.clone();
    session.on_progress(move |progress| watcher.show_progress(progress));
    session.show_views(true);
    // After a cell has failed, those that were queued behind it are not run.
    let mut count = 0;
    let mut aborted = VecDeque::new();
    while let Some((request, is_aborted)) =
        aborted.pop_front().map(|own| (own, true)).or_else(|| Some((requests.recv().ok()?, false)))
    {
        if outbox.send(Outgoing::Broadcast(request.status("busy"))).is_err() {
            return;
        }
        let code = request.content["code"].as_str().unwrap_or_default();
        let content = match request.kind() {
            "execute_request" if is_aborted => Some(json!({"status": "aborted", "execution_count": count})),
            "execute_request" => {
                let is_silent = request.content["silent"] == true;
                count += u64::from(!is_silent && request.content["store_history"] != false);
                display.request.replace((!is_silent).then(|| request.clone()));
                let content = execute(&mut session, code, count, &display);
                if content["status"] == "error" && request.content["stop_on_error"] != false {
                    aborted.extend(requests.try_iter());
                }
                Some(content)
            }
            kind => inform(&session, kind, code, request.content["cursor_pos"].as_u64()),
        };
        content.into_iter().for_each(|content| drop(outbox.send(Outgoing::Reply(request.reply(content)))));
        let _ = outbox.send(Outgoing::Broadcast(request.status("idle")));
    }
}

fn execute(session: &mut Session, code: &str, count: u64, display: &Display) -> Value {
    display.send("execute_input", json!({"code": code, "execution_count": count}));
    let mut run = Run { display, count, fault: None };
    session.run_for(code, &mut run);
    display.clear_progress();
    let mut content =
        run.fault.unwrap_or_else(|| json!({"status": "ok", "payload": [], "user_expressions": {}}));
    content["execution_count"] = count.into();
    content
}

/// Jupyter counts positions in characters.
fn inform(session: &Session, kind: &str, code: &str, cursor: Option<u64>) -> Option<Value> {
    let cursor = cursor
        .and_then(|cursor| code.char_indices().nth(cursor as usize))
        .map_or(code.len(), |(offset, _)| offset);
    Some(match kind {
        "kernel_info_request" => kernel_info(),
        "complete_request" => {
            let completion = session.complete(code, cursor);
            let [start, end] = [completion.start, cursor].map(|offset| code[..offset].chars().count());
            json!({"status": "ok", "matches": completion.candidates, "cursor_start": start, "cursor_end": end, "metadata": {}})
        }
        "inspect_request" => {
            let help = session.help_at(code, cursor);
            json!({"status": "ok", "found": help.is_some(), "data": help.map_or(json!({}), |text| json!({"text/plain": text})), "metadata": {}})
        }
        "is_complete_request" if Session::is_unfinished(code) => {
            json!({"status": "incomplete", "indent": "  "})
        }
        "is_complete_request" => json!({"status": "complete"}),
        "history_request" => json!({"status": "ok", "history": []}),
        "comm_info_request" => json!({"status": "ok", "comms": {}}),
        _ => return None,
    })
}

impl Display {
    fn send(&self, kind: &str, content: Value) {
        if let Some(request) = &*self.request.borrow() {
            let _ = self.outbox.send(Outgoing::Broadcast(request.child(kind, content)));
        }
    }

    /// One line, which overwrites itself.
    fn show_progress(&self, progress: Progress) {
        let second = progress.elapsed().as_secs();
        if second > 0 && self.progress.replace(Some(second)) != Some(second) {
            self.send("stream", json!({"name": "stdout", "text": format!("\r{:70}", progress.to_string())}));
        }
    }

    fn clear_progress(&self) {
        if self.progress.take().is_some() {
            self.send("stream", json!({"name": "stdout", "text": format!("\r{:70}\r", "")}));
        }
    }
}

impl Audience for Run<'_> {
    fn announce(&mut self, step: &Step) -> Flow {
        if step.is_loaded && !step.statement.is_empty() {
            let comments: String = step.comments.iter().map(|line| format!("{line}\n")).collect();
            self.display.send(
                "stream",
                json!({"name": "stdout", "text": format!("{comments}> {}\n", step.statement)}),
            );
        }
        if self.display.outbox.is_closed() { Flow::Quit } else { Flow::Continue }
    }

    fn would_cut(&self, text: &str) -> bool {
        text.lines().count() > crate::session::LONGEST_IN_CELL
    }

    fn takes_digests(&self) -> bool {
        true
    }

    fn hear(&mut self, reply: Reply) {
        self.display.clear_progress();
        let (kind, content) = reply.as_notebook_output(self.count);
        if matches!(reply.kind(), ReplyKind::Failure | ReplyKind::Error | ReplyKind::Limit) {
            self.fault.insert(content.clone())["status"] = "error".into();
        }
        self.display.send(kind, content);
    }
}
