//! From a syntax tree to a value. A built-in checks its arguments, calls `logic`, and adds its notes.

pub mod builtins;
pub mod call;
pub mod expression;
mod questions;
pub mod slips;
pub mod variables;
