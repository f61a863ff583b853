//! Finite total Kripke structures, and all that can be asked of them without search.

pub mod batch;
pub mod bisimulation;
mod builder;
pub mod characterize;
pub mod check;
pub mod edges;
mod evidence;
mod groups;
mod lasso;
mod names;
pub mod recognize;
pub mod refine;
mod rows;
mod state;
mod structure;
pub mod trace;

pub use builder::{Builder, Deadlocks};
pub use names::StateNames;
pub use rows::Rows;
pub use state::{State, StateSet};
pub use structure::Kripke;
