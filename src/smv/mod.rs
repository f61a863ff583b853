//! The SMV language as NuSMV reads it.
//!
//! `syntax` gives trees, `compile` turns them into variables and constraints, and `explore` enumerates the
//! states that those allow. A `model` is a compiled file. `property` translates its specifications, and `verify`
//! checks them. `vocabulary` lends SMV's expressions to atoms in quotes, and `write` exports structures.

mod compile;
mod explore;
mod model;
mod property;
mod syntax;
pub mod verify;
mod vocabulary;
pub mod write;

pub use explore::inputs::Cause;
pub use model::{Claim, Model, Specification, StateSpace};
pub use vocabulary::vocabulary_of;
