//! The interpreter: names, statements, the built-in functions, and notebooks. It never prints.
//!
//! `eval` finds the value of an expression, `present` shows and exports values, and `assist` helps while one
//! types. Front ends see only what is exported here: a [`Session`], and its replies.

mod assist;
mod commands;
mod context;
mod declarations;
mod error;
mod eval;
mod history;
mod interface;
mod notebook;
mod present;
mod reply;
mod run;
mod settings;
mod source;
#[cfg(test)]
mod tests;
mod value;

pub use assist::completion::Completion;
use context::{Context, Interpreter, Replay};
pub(crate) use interface::Input;
pub use interface::{InterruptHandle, Session};
pub use notebook::Change;
pub use reply::{Audience, Flow, LONGEST_IN_CELL, Reply, ReplyKind, Step};
pub use settings::parse_seconds;

pub use crate::base::budget::Progress;
