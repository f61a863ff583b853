//! The interpreter: names, statements, the built-in functions, and notebooks. It never prints.
//!
//! `eval` finds the value of an expression, `present` shows and exports values, and `assist` helps while one
//! types. Front ends see only what is exported here: a [`Session`], and its replies. The library
//! also reads single values through `literal`.

mod assist;
mod commands;
mod context;
mod declarations;
mod error;
mod eval;
mod history;
mod interface;
mod literal;
mod notebook;
#[cfg(feature = "kernel")]
mod offstage;
mod outputs;
mod present;
mod reply;
mod revise;
mod run;
mod script;
mod settings;
mod source;
#[cfg(test)]
mod tests;
mod value;

pub use assist::completion::Completion;
use context::{Context, Interpreter, Replay};
pub use error::Error;
pub(crate) use interface::Input;
pub use interface::{InterruptHandle, Session};
pub use literal::evaluate;
#[cfg(feature = "kernel")]
pub use offstage::Completeness;
#[cfg(feature = "kernel")]
pub use outputs::is_too_long_for_a_cell;
pub use reply::{Audience, Flow, Reply, ReplyKind, Step};
pub use revise::{Change, Revision};
pub use settings::{Settings, parse_seconds};
pub use value::{Value, yes_or_no};

pub use crate::base::budget::Progress;
