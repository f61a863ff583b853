//! Answers requests from a session, in the order in which they came.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::channels::{Channels, Event, Request, kernel_info};
use super::display::{Display, Run};
use super::wire::Message;
use crate::session::{Completeness, Reply, Session};

/// A client that runs a whole notebook sends its cells with shorter pauses than this between them.
const LONGEST_PAUSE_IN_A_BATCH: Duration = Duration::from_millis(200);
/// One that never pauses still gets its reply.
const LONGEST_BATCH: Duration = Duration::from_secs(5);

const EXECUTE: &str = "execute_request";

struct Worker {
    session: Session,
    channels: Arc<Channels>,
    inbox: Receiver<Event>,
    display: Rc<Display>,
    count: u64,
    /// What was queued behind a cell that failed. The cells among it are not run.
    behind_failure: VecDeque<Request>,
}

pub fn serve(mut session: Session, channels: &Arc<Channels>, inbox: Receiver<Event>) {
    let display = Rc::new(Display::new(channels.clone()));
    let watcher = display.clone();
    session.on_progress(move |progress| watcher.show_progress(progress));
    session.show_views(true);
    let mut worker = Worker {
        session,
        channels: channels.clone(),
        inbox,
        display,
        count: 0,
        behind_failure: VecDeque::new(),
    };
    while !channels.is_ending() {
        if let Some(request) = worker.behind_failure.pop_front() {
            channels.answer(&request, || match request.message.kind() {
                EXECUTE => Some(json!({"status": "aborted", "execution_count": worker.count})),
                _ => worker.reply_to(&request.message),
            });
        } else if let Ok(Event::Request(request)) = worker.inbox.recv() {
            channels.answer(&request, || worker.reply_to(&request.message));
        }
    }
}

/// The content of a reply's output, with a status.
fn with_status(reply: &Reply) -> Value {
    let mut content = reply.output().content(0, |text| Value::from(text));
    if reply.kind().is_fault() {
        content["status"] = "error".into();
        return content;
    }
    json!({"status": "ok", "data": content["data"], "metadata": {}})
}

impl Worker {
    fn reply_to(&mut self, request: &Message) -> Option<Value> {
        let code = request.content["code"].as_str().unwrap_or_default();
        // Jupyter counts positions in characters.
        let cursor = request.content["cursor_pos"]
            .as_u64()
            .and_then(|cursor| code.char_indices().nth(cursor as usize))
            .map_or(code.len(), |(offset, _)| offset);
        Some(match request.kind() {
            EXECUTE => self.execute(request, code),
            "kernel_info_request" => kernel_info(),
            "complete_request" => {
                let completion = self.session.complete(code, cursor);
                let [start, end] = [completion.start, cursor].map(|offset| code[..offset].chars().count());
                json!({"status": "ok", "matches": completion.candidates, "cursor_start": start, "cursor_end": end, "metadata": {}})
            }
            "inspect_request" => {
                let help = self.session.help_at(code, cursor);
                let data = help.as_ref().map_or(json!({}), |text| json!({"text/plain": text}));
                json!({"status": "ok", "found": help.is_some(), "data": data, "metadata": {}})
            }
            "is_complete_request" => match Session::completeness(code) {
                Completeness::Complete => json!({"status": "complete"}),
                Completeness::Unfinished => json!({"status": "incomplete", "indent": "  "}),
                Completeness::Invalid => json!({"status": "invalid"}),
                Completeness::Unknown => json!({"status": "unknown"}),
            },
            "history_request" => json!({"status": "ok", "history": []}),
            "comm_info_request" => json!({"status": "ok", "comms": {}}),
            // The kernel has no comm targets, and a client would wait for its side of the comm.
            "comm_open" => {
                let content = json!({"comm_id": request.content["comm_id"], "data": {}});
                self.channels.broadcast(request.child("comm_close", content));
                return None;
            }
            _ => return None,
        })
    }

    fn execute(&mut self, request: &Message, code: &str) -> Value {
        let is_silent = request.content["silent"] == true;
        let mut run = Run { display: &self.display, fault: None };
        if is_silent {
            self.session.run_off_the_record(code, &mut run);
        } else {
            self.count += u64::from(request.content["store_history"] != false);
            let input = json!({"code": code, "execution_count": self.count});
            self.channels.broadcast(request.child("execute_input", input));
            self.display.open(request, self.count);
            self.session.run_for(code, &mut run);
        }
        self.display.close();
        let mut content = match run.fault {
            None => {
                json!({"status": "ok", "payload": [], "user_expressions": self.user_expressions(request)})
            }
            Some(fault) => {
                if !is_silent && request.content["stop_on_error"] != false {
                    self.take_rest_of_batch();
                }
                with_status(&fault)
            }
        };
        content["execution_count"] = self.count.into();
        content
    }

    fn user_expressions(&mut self, request: &Message) -> Value {
        let expressions = request.content["user_expressions"].as_object().into_iter().flatten();
        let evaluate = |(name, expression): (&String, &Value)| {
            (name.clone(), with_status(&self.session.evaluate(expression.as_str().unwrap_or_default())))
        };
        expressions.map(evaluate).collect()
    }

    /// A cell can fail before the next one has even arrived. So its reply is held back until the client pauses:
    /// whatever comes before that reply was sent without knowing of it, and whatever comes after it may run.
    fn take_rest_of_batch(&mut self) {
        let latest = Instant::now() + LONGEST_BATCH;
        let mut deadline = Instant::now() + LONGEST_PAUSE_IN_A_BATCH;
        while !self.channels.is_ending()
            && let Ok(Event::Request(request)) =
                self.inbox.recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            if request.message.kind() == EXECUTE {
                deadline = latest.min(Instant::now() + LONGEST_PAUSE_IN_A_BATCH);
            }
            self.behind_failure.push_back(request);
        }
    }
}
