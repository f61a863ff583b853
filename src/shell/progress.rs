//! One line on the terminal that says what a slow statement is doing.

use std::cell::Cell;
use std::io::{IsTerminal, Write};
use std::rc::Rc;
use std::time::Duration;

use crate::base::budget::{Progress, Watcher};

const QUIET_TIME: Duration = Duration::from_secs(1);
const ERASE_LINE: &str = "\r\x1b[K";

#[derive(Default)]
pub struct ProgressLine {
    is_shown: Cell<bool>,
}

impl ProgressLine {
    /// None unless standard error is a terminal: a log gets the same bytes on every run.
    pub fn watcher(self: &Rc<Self>) -> Option<Watcher> {
        let line = self.clone();
        std::io::stderr().is_terminal().then(|| Rc::new(move |progress| line.show(progress)) as Watcher)
    }

    fn show(&self, progress: Progress) {
        if progress.elapsed >= QUIET_TIME {
            let count = match (progress.done, progress.total) {
                (Some(done), Some(total)) => format!(": {done} of {total}"),
                (Some(done), None) => format!(": {done} so far"),
                _ => String::new(),
            };
            let _ = write!(
                std::io::stderr(),
                "{ERASE_LINE}{}{count} ({} s; Ctrl-C stops)",
                progress.activity,
                progress.elapsed.as_secs()
            );
            self.is_shown.set(true);
        }
    }

    pub fn clear(&self) {
        if self.is_shown.take() {
            let _ = write!(std::io::stderr(), "{ERASE_LINE}");
        }
    }
}
