//! Shows all clients what the running cell has to say.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use serde_json::Value;

use super::channels::Channels;
use super::wire::Message;
use crate::formats::ipynb::{Output, Stream};
use crate::session::{Audience, Flow, Progress, Reply, Step, is_too_long_for_a_cell};

const PROGRESS_WIDTH: usize = 70;

pub struct Display {
    channels: Arc<Channels>,
    /// The request that is running and its count, unless it is silent.
    cell: RefCell<Option<(Message, u64)>>,
    /// The second for which progress is shown, if it is.
    progress: Cell<Option<u64>>,
}

/// The audience of one cell.
pub struct Run<'a> {
    pub display: &'a Display,
    /// The last error or failed assertion.
    pub fault: Option<Reply>,
}

impl Display {
    pub fn new(channels: Arc<Channels>) -> Self {
        Self { channels, cell: RefCell::new(None), progress: Cell::new(None) }
    }

    pub fn open(&self, request: &Message, count: u64) {
        self.cell.replace(Some((request.clone(), count)));
    }

    pub fn close(&self) {
        self.clear_progress();
        self.cell.take();
    }

    fn show(&self, output: &Output) {
        if let Some((request, count)) = &*self.cell.borrow() {
            let content = output.content(*count, |text| Value::from(text));
            self.channels.broadcast(request.child(output.kind(), content));
        }
    }

    /// One line, which overwrites itself.
    pub fn show_progress(&self, progress: Progress) {
        let second = progress.elapsed().as_secs();
        if second > 0 && self.progress.replace(Some(second)) != Some(second) {
            let line = progress.to_string();
            self.show(&Output::Stream(Stream::Stdout, format!("\r{line:PROGRESS_WIDTH$.PROGRESS_WIDTH$}")));
        }
    }

    fn clear_progress(&self) {
        if self.progress.take().is_some() {
            self.show(&Output::Stream(Stream::Stdout, format!("\r{:PROGRESS_WIDTH$}\r", "")));
        }
    }
}

impl Audience for Run<'_> {
    fn announce(&mut self, step: &Step) -> Flow {
        if let Some(echo) = step.is_loaded().then(|| step.echo()).flatten() {
            self.display.clear_progress();
            self.display.show(&echo);
        }
        if self.display.channels.is_ending() { Flow::Quit } else { Flow::Continue }
    }

    fn would_cut(&self, text: &str) -> bool {
        is_too_long_for_a_cell(text)
    }

    fn takes_digests(&self) -> bool {
        true
    }

    fn hear(&mut self, reply: Reply) {
        self.display.clear_progress();
        self.display.show(&reply.output());
        if reply.kind().is_fault() && !reply.is_expected {
            self.fault = Some(reply);
        }
    }
}
