//! SMV models as NuSMV reads them, by enumerating the reachable states.
//!
//! `lexer` and `parse` give syntax trees. `instantiate` unfolds the modules into variables and names, `resolve`
//! turns expressions into `term`s, by `lookup` and `typing`, and `machine` sorts those into assignments and
//! constraints. `solutions` solves these, by `search` or through a `relation`, and `explore` builds the
//! structure. `property` and `verify` translate and check the specifications.

pub mod ast;
mod census;
mod encoding;
mod evaluate;
mod explore;
mod instantiate;
pub mod lexer;
mod lookup;
mod machine;
mod model;
mod packing;
mod parse;
mod property;
mod relation;
mod resolve;
mod search;
mod solutions;
mod sort;
pub mod symbolic;
pub mod term;
#[cfg(test)]
mod tests;
mod typing;
pub mod verify;
mod vocabulary;
pub mod word;
mod write;

pub use model::{Claim, Meaning, Model, Specification, read};
pub use vocabulary::Vocabulary;
pub use write::write;
