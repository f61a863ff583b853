//! General-purpose solvers that know nothing of CTL: parity games and binary decision diagrams.

pub mod bdd;
pub mod cover;
pub mod numbers;
pub mod order;
pub mod parity;
pub mod sat;
