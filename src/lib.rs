//! Exact forgetting, necessary and sufficient conditions, and model checking for CTL.
//!
//! A [`Session`] runs statements in the language of the `ctlforget` shell:
//!
//! ```
//! let mut session = ctlforget::Session::new();
//! let replies = session.run("let alpha = EF(se & sp); forget(alpha, {sp}); alpha |= _");
//! assert_eq!(replies[0].text(), "EF se");
//! assert_eq!(replies[1].verdict(), Some(true));
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod automaton;
mod base;
mod decide;
mod definable;
mod forget;
mod formats;
mod formula;
mod kripke;
mod linear;
mod render;
mod session;
mod shell;
mod simplify;
mod solver;
mod syntax;
#[cfg(test)]
mod testing;
mod types;

pub use session::reply::{Reply, ReplyKind};

/// Named structures, formulas and sets, with the results so far and the options of `:set`.
///
/// A session stays on the thread that made it.
#[derive(Default)]
pub struct Session(session::Interpreter);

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
        self.0.run(&session::source::Source::new(script), &mut replies);
        replies
    }
}

/// The `ctlforget` program, run on this process's arguments.
pub fn main() -> std::process::ExitCode {
    shell::main()
}
