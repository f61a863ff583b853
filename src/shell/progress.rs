//! One line on the terminal that says what a slow statement is doing.

use std::cell::Cell;
use std::io::{IsTerminal, Write};
use std::rc::Rc;
use std::time::Duration;

use crate::session::{Progress, Session};

const QUIET_TIME: Duration = Duration::from_secs(1);
const ERASE_LINE: &str = "\r\x1b[K";

#[derive(Default)]
pub struct ProgressLine {
    is_shown: Cell<bool>,
}

impl ProgressLine {
    /// Only if standard error is a terminal: a log gets the same bytes on every run.
    pub fn watch(self: &Rc<Self>, session: &mut Session) {
        let line = self.clone();
        if std::io::stderr().is_terminal() {
            session.on_progress(move |progress| line.show(progress));
        }
    }

    fn show(&self, progress: Progress) {
        if progress.elapsed() >= QUIET_TIME {
            let _ = write!(std::io::stderr(), "{ERASE_LINE}{progress}; Ctrl-C stops");
            self.is_shown.set(true);
        }
    }

    pub fn clear(&self) {
        if self.is_shown.take() {
            let _ = write!(std::io::stderr(), "{ERASE_LINE}");
        }
    }
}
