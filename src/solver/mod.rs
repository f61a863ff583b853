//! General-purpose solvers that know nothing of CTL: parity games and binary decision diagrams.

pub mod bdd;
pub mod cover;
pub mod game;
pub mod numbers;
pub mod order;
