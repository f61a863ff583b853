//! Formulas of CTL with fixpoints, hash-consed, and the operations that need no search.

pub mod closure;
pub mod evaluate;
pub mod fair;
mod fold;
pub mod hidden;
pub mod independent;
mod node;
pub mod normal;
mod operators;
pub mod polarity;
mod traverse;

pub use node::{Equation, Formula, Kind, System};
pub use operators::{Atom, Atoms, Binary, Extremum, Junctor, Quantifier, Unary, Variable};
