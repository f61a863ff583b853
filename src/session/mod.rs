//! The interpreter: names, statements, the built-in functions, and notebooks. It never prints.
//!
//! Front ends see only what is exported here: a [`Session`], and its replies.

mod advice;
mod atoms;
mod builtins;
mod call;
mod commands;
mod completion;
mod context;
mod declarations;
mod derivation;
mod error;
mod evaluate;
mod explain;
mod export;
mod help;
mod history;
mod interface;
mod notebook;
mod questions;
mod reply;
mod run;
mod set;
mod settings;
mod showing;
mod slips;
mod source;
mod term;
#[cfg(test)]
mod tests;
mod value;
mod variables;
mod views;

pub use completion::Completion;
use context::{Context, Interpreter, Replay};
pub(crate) use interface::Input;
pub use interface::{InterruptHandle, Session};
pub use notebook::Change;
pub use reply::{Audience, Flow, Reply, ReplyKind, Step};
pub use settings::parse_seconds;

pub use crate::base::budget::Progress;
