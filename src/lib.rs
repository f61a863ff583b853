//! Exact forgetting, necessary and sufficient conditions, model checking and repair for CTL and LTL.
//!
//! This crate implements *On Sufficient and Necessary Conditions in Bounded CTL: A Forgetting Approach* (KR 2020) by
//! Renyan Feng, Erman Acar, Stefan Schlobach, Yisong Wang and Wanwei Liu. In that paper's Example 6, a car maker wants
//! to be able to produce a sedan and a sports car together. Forgetting the sports car leaves what that says of sedans:
//!
//! ```
//! use ctlforget::{Formula, Reasoner};
//!
//! let reasoner = Reasoner::new();
//! let alpha: Formula = "EF(se & sp)".parse()?;
//! let result = reasoner.forget(&alpha, ["sp"])?;
//! assert_eq!(result.to_string(), "EF se");
//! assert!(reasoner.entails(&alpha, &result)?.holds());
//! # Ok::<(), ctlforget::Error>(())
//! ```
//!
//! [`Formula`] and [`Structure`] are the values, and a [`Reasoner`] has the operations on them and their limits.
//!
//! # Sessions
//!
//! A [`Session`] runs statements in the language of the `ctlforget` shell, with all its functions, notes and warnings:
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
mod library;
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

pub use library::{
    Answer, Error, ErrorKind, Evidence, Formula, Limit, Node, Quantifier, Reasoner, Repair, State, Structure,
    Theory,
};
pub use session::{Completion, InterruptHandle, Progress, Reply, ReplyKind, Session};

/// Runs the manual's Rust example as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/programs.md")]
struct Manual;

/// The `ctlforget` program, run on this process's arguments.
pub fn main() -> std::process::ExitCode {
    shell::main()
}
