//! From syntax trees to variables and constraints.
//!
//! `instantiate` unfolds the modules into variables and names. `resolve` turns expressions into terms, with the
//! help of `lookup`. `machine` sorts those into the problem of the initial states and that of a step.

pub mod instantiate;
mod lookup;
pub mod machine;
mod resolve;
