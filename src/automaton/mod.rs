//! From a formula to a nondeterministic tree automaton.
//!
//! `alternating` reads the formula as duties and one-step conditions. `subsets` makes a state of each set
//! of duties, with `tracking` to see that no least fixpoint is put off for ever. `explicit` builds the
//! whole automaton, and `reduce` makes it small. `debts` orders the least fixpoints for methods on BDDs.

pub mod alternating;
pub mod debts;
pub mod emptiness;
pub mod explicit;
pub mod layout;
mod reduce;
mod simulate;
pub mod subsets;
mod tracking;
