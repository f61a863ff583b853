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
//!
//! A front end also gets views, completion, help, progress and a way to interrupt:
//!
//! ```
//! use ctlforget::Session;
//!
//! let mut session = Session::new();
//! session.show_views(true);
//! session.on_progress(|progress| eprint!("\r{progress}"));
//! let stop = session.interrupt_handle();
//! std::thread::spawn(move || {
//!     std::thread::sleep(std::time::Duration::from_secs(60));
//!     stop.interrupt();
//! });
//!
//! let mut shown = Vec::new();
//! session.run_with("forget(AG(p -> q) & AF p, {p}); witness(EX p & EX !p); AG", |reply| {
//!     shown.push(match reply.kind().is_result() {
//!         true => reply.svg().or(reply.latex()).unwrap_or(reply.text()).to_owned(),
//!         false => reply.diagnostic(),
//!     })
//! });
//! assert!(shown[0].contains(r"\mathsf{AF}") && shown[1].starts_with("<svg") && shown[2].starts_with("error"));
//!
//! assert_eq!(session.complete("conseq", 6).candidates, ["consequences("]);
//! assert!(session.help_at("forget(p, ", 10).is_some_and(|help| help.starts_with("forget(f, V)")));
//! assert!(Session::is_unfinished("AG(p ->"));
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod automaton;
mod base;
mod decide;
mod definable;
mod explain;
mod forget;
mod formats;
mod formula;
#[cfg(feature = "kernel")]
mod kernel;
mod kripke;
mod logic;
mod render;
mod repair;
mod session;
mod shell;
mod simplify;
mod smv;
mod solver;
mod syntax;
#[cfg(test)]
mod testing;
mod tuning;
mod variables;

pub use session::{Completion, InterruptHandle, Progress, Reply, ReplyKind, Session};

/// The `ctlforget` program, run on this process's arguments.
pub fn main() -> std::process::ExitCode {
    shell::main()
}
