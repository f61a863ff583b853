//! Proofs that a formula has no CTL form.
//!
//! `tower` says what such a proof is, and checks one exactly. `search` looks for one and `shrink` makes it
//! small; neither is trusted.

mod search;
mod shrink;
#[cfg(test)]
mod tests;
pub mod tower;

use crate::base::{Budget, Limited};
use crate::formula::Formula;
use crate::tuning::definable::RESTARTS;
use tower::{Separation, Tower};

pub struct Proof {
    pub tower: Tower,
    pub separation: Separation,
}

/// A checked proof, if so many steps find one. Every state of it satisfies the propositional `legal`.
pub fn refute(formula: &Formula, legal: &Formula, steps: u64, budget: &Budget) -> Limited<Option<Proof>> {
    budget.report("looking for a proof that there is no CTL form", None, None);
    budget.attempt(steps, || search::search(formula, legal, search::MOST_CLASSES, 0, budget))
}

/// The smallest proof that so many more steps find.
pub fn simplest(
    mut best: Proof,
    formula: &Formula,
    legal: &Formula,
    steps: u64,
    budget: &Budget,
) -> Limited<Proof> {
    budget.report("making the proof small", None, None);
    let size = |proof: &Proof| {
        (
            proof.tower.layer.len(),
            proof.tower.base.len(),
            proof.tower.stacked(1, Default::default()).edge_count(),
        )
    };
    budget.attempt(steps, || {
        shrink::shrink(&mut best, formula, legal, budget)?;
        for seed in 1..=RESTARTS {
            let mut other = search::search(formula, legal, best.tower.class_count(), seed, budget)?;
            shrink::shrink(&mut other, formula, legal, budget)?;
            if size(&other) < size(&best) {
                best = other;
            }
        }
        Ok(())
    })?;
    Ok(best)
}
