//! All that a front end knows of a session. The `pub` part is the library's.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::Interpreter;
use super::assist::completion::{Completion, open_call};
use super::assist::help;
use super::error::Error;
use super::eval::builtins::{self, SetRole};
use super::reply::{Audience, Flow, Reply};
use super::revise::{Change, Revision, revise};
use super::script::Script;
use crate::base::budget::Progress;
use crate::formats::{Format, text};
use crate::syntax::words;

/// Named structures, formulas and sets, with the results so far and the options of `:set`.
///
/// A session stays on the thread that made it. Its [`InterruptHandle`] may go to any other.
#[derive(Default)]
pub struct Session(pub(super) Interpreter);

/// Stops what a [`Session`] is running, from any thread.
#[derive(Clone, Debug)]
pub struct InterruptHandle(Arc<AtomicBool>);

impl InterruptHandle {
    /// Ends the running statement with a [`ReplyKind::Limit`](super::ReplyKind::Limit), and keeps the session
    /// as it was before that statement. If nothing is running, nothing happens.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Where statements come from, other than a string.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    /// A session, or a structure to be read as `M`.
    File(&'a Path),
    Piped,
    Paper,
}

impl Session {
    /// An empty session with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs a script and returns all that it had to say, in order.
    ///
    /// The script goes on after a failed assertion and stops at an error, which leaves the session as the
    /// statement before left it. Files are relative to the working directory.
    pub fn run(&mut self, script: &str) -> Vec<Reply> {
        let mut replies = Vec::new();
        self.run_for(script, &mut replies);
        replies
    }

    /// Like [`run`](Self::run), but hands over each reply as soon as it is there.
    pub fn run_with(&mut self, script: &str, listener: impl FnMut(Reply)) {
        struct Listener<F>(F);
        impl<F: FnMut(Reply)> Audience for Listener<F> {
            fn hear(&mut self, reply: Reply) {
                self.0(reply);
            }
        }
        self.run_for(script, &mut Listener(listener));
    }

    /// Whether results come with [`Reply::latex`] and [`Reply::svg`]. At first they do not.
    pub fn show_views(&mut self, wanted: bool) {
        self.0.shows_views = wanted;
    }

    /// Has `watcher` called many times a second while a statement runs.
    pub fn on_progress(&mut self, watcher: impl Fn(Progress) + 'static) {
        self.0.watcher = Some(Rc::new(watcher));
    }

    /// A way to stop a statement while it runs.
    pub fn interrupt_handle(&self) -> InterruptHandle {
        InterruptHandle(self.0.interrupt.clone())
    }

    /// What could be typed at the byte offset `cursor`.
    pub fn complete(&self, code: &str, cursor: usize) -> Completion {
        self.0.complete(code.get(..cursor).unwrap_or(code))
    }

    /// Help on what stands at the byte offset `cursor`, or on the call around it.
    pub fn help_at(&self, code: &str, cursor: usize) -> Option<String> {
        self.0.help_at(code, code.get(..cursor).unwrap_or(code).len())
    }

    /// Whether the text ends inside a statement, so that a front end should ask for another line.
    pub fn is_unfinished(code: &str) -> bool {
        crate::syntax::is_unfinished(code)
    }

    pub(crate) fn run_for(&mut self, script: &str, audience: &mut dyn Audience) -> Flow {
        self.0.interrupt.store(false, Ordering::Relaxed);
        self.0.run(&Script::new(script.replace("\r\n", "\n")), audience)
    }

    pub(crate) fn replay(&mut self, input: Input, audience: &mut dyn Audience) -> Flow {
        let script = match input {
            Input::Paper => Ok(Script::new(help::PAPER)),
            Input::Piped => text::read(std::io::stdin().lock(), 0, &self.0.budget())
                .map(|(text, _)| Script::new(text))
                .map_err(|error| Error::in_file(error, Path::new("standard input"), "")),
            Input::File(path) if Self::is_structure(path) => {
                let shown = if Format::of(path) == Some(Format::Smv) { "specs(M)" } else { "M" };
                Ok(Script::new(format!("let M = read({}); {shown}", words::quote(&path.to_string_lossy()))))
            }
            Input::File(path) => Script::read(path, &self.0.budget()),
        };
        match script {
            Ok(script) => self.0.run(&script, audience),
            Err(error) => {
                audience.hear(error.into());
                Flow::Failed
            }
        }
    }

    pub(crate) fn is_structure(path: &Path) -> bool {
        Format::of(path).is_some_and(Format::holds_structure)
    }

    /// Replays a file. It either records the results there, or gives those that differ from the recorded ones.
    pub(crate) fn revise(
        &mut self,
        path: &Path,
        revision: Revision,
        audience: &mut dyn Audience,
    ) -> Vec<Change> {
        revise(path, revision, &mut self.0, audience).unwrap_or_else(|error| {
            audience.hear(error.into());
            Vec::new()
        })
    }

    /// The arguments of the innermost call that is still open.
    pub(crate) fn signature_at(typed: &str) -> Option<String> {
        let builtin = open_call(typed)?;
        let role = match builtin.role {
            SetRole::None => "",
            SetRole::Ignored => ", V ignored",
            SetRole::Kept => ", V kept",
        };
        Some(format!("{}{role}", builtin.signatures().join(" or ")))
    }

    pub(crate) fn is_function(name: &str) -> bool {
        builtins::all().any(|builtin| builtin.name == name)
    }

    /// The most bytes that one text may have.
    pub(crate) fn longest_text(&self) -> u64 {
        self.0.state.settings.limits.get(crate::base::Limit::FileSize).max(1).saturating_mul(1_000_000)
    }

    pub(crate) fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.0.state.settings.timeout = timeout;
    }

    /// Says what `:restore` loads.
    pub(crate) fn set_previous(&mut self, path: Option<PathBuf>) {
        self.0.previous_session = path;
    }

    /// How many statements a saved session would hold.
    pub(crate) fn statement_count(&self) -> usize {
        self.0.state.history.statement_count()
    }

    /// Whether that went well.
    pub(crate) fn save(&self, path: &Path) -> bool {
        self.0.save(path).is_ok()
    }
}
