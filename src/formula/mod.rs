//! Formulas of CTL, LTL and CTL* with fixpoints, hash-consed, and the operations that need no search.

mod atom;
pub mod closure;
pub mod evaluate;
pub mod fair;
mod fold;
pub mod hidden;
pub mod independent;
mod node;
pub mod normal;
mod operators;
pub mod paths;
pub mod polarity;
mod time;
mod traverse;

pub use atom::{Atom, Atoms, Comparator, Comparison};
pub use node::{Equation, Formula, Kind, System};
pub use operators::{Binary, Extremum, Junctor, Quantifier, Unary, Variable};

pub use time::Time;
