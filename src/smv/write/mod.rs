//! Structures as SMV text.
//!
//! A part of a file's model is that file with a few more constraints, which `amended` adds. Any other structure is
//! a `table` of its states. `formula` spells conditions and specifications.

mod amended;
mod formula;
mod table;

pub use amended::amended;
pub use table::{Design, Signal, table};
