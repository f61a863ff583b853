//! The one way out for a short form. Nothing here relies on how the form was found.
//!
//! It is always compared with the exact form on sample structures, and proved equivalent if that is cheap.
//! If the two differ, the exact form goes out instead.

use super::Theory;
use super::samples::{Samples, Walk};
use crate::base::{Budget, Limited};
use crate::decide::entails;
use crate::formula::evaluate::Evaluator;
use crate::formula::{Formula, Time};
use crate::tuning::simplify::BRANCHING_SAMPLES;
pub use crate::tuning::simplify::CHEAP_PROOF;

/// A short form that has not been through the door.
pub struct Unchecked(Formula);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assurance {
    Proved,
    /// It agrees with the exact form on all samples, and the proof was too long.
    Sampled,
    /// It was wrong, and the exact form stands in its place.
    Refuted,
}

pub struct Checked {
    pub formula: Formula,
    pub assurance: Assurance,
}

impl From<Formula> for Unchecked {
    fn from(formula: Formula) -> Self {
        Self(formula)
    }
}

impl Unchecked {
    /// Itself if it means the same as `exact` under the theory. The proof may take `steps`.
    pub fn check(
        self,
        exact: &Formula,
        theory: Option<&Theory>,
        steps: u64,
        budget: &Budget,
    ) -> Limited<Checked> {
        budget.report("checking the short form", None, None);
        let compare =
            |assumed: &Formula| budget.traced("door", || compare(exact, &self.0, assumed, steps, budget));
        let assurance = match theory {
            _ if self.0 == *exact => Assurance::Proved,
            None => compare(&Formula::constant(true))?,
            Some(Theory::Formula(assumed)) => compare(assumed)?,
            Some(Theory::Structure(_)) => proved_if(are_equivalent(exact, &self.0, theory, budget)?),
        };
        if assurance == Assurance::Refuted {
            budget.catch_fault();
            return Ok(Checked { formula: exact.clone(), assurance });
        }
        Ok(Checked { formula: self.0, assurance })
    }

    /// The same with a cheap proof and no theory.
    pub fn instead_of(self, exact: &Formula, budget: &Budget) -> Limited<Formula> {
        Ok(self.check(exact, None, CHEAP_PROOF, budget)?.formula)
    }
}

pub fn are_equivalent(
    one: &Formula,
    other: &Formula,
    theory: Option<&Theory>,
    budget: &Budget,
) -> Limited<bool> {
    let assumed = match theory {
        Some(Theory::Structure(structure)) => return structure.satisfies(&one.iff(other), budget),
        Some(Theory::Formula(assumed)) => assumed.clone(),
        None => Formula::constant(true),
    };
    let follows =
        |premise: &Formula, conclusion| entails(&premise.and(&assumed).folded(), conclusion, budget);
    Ok(follows(one, other)? && follows(other, one)?)
}

fn proved_if(agrees: bool) -> Assurance {
    if agrees { Assurance::Proved } else { Assurance::Refuted }
}

fn compare(
    exact: &Formula,
    short: &Formula,
    assumed: &Formula,
    steps: u64,
    budget: &Budget,
) -> Limited<Assurance> {
    // The walk follows the short form, which is quicker to evaluate, and covers the atoms of both.
    let agreement = assumed.implies(&exact.iff(short));
    let agrees_in = |time: Time| {
        let batch = Samples::over(agreement.atoms(), time, short, assumed, Walk::BRIEF, budget)?.batch();
        Ok(Evaluator::new(&batch, budget).value(&agreement)?.iter().all(|lanes| *lanes == u64::MAX))
    };
    // On single paths an `ltl(...)` needs no automaton.
    let patience = if agreement.has_quantified() { BRANCHING_SAMPLES } else { u64::MAX };
    let agrees = match budget.attempt(patience, || agrees_in(agreement.time()))? {
        Some(agrees) => agrees,
        None => agrees_in(Time::Linear)?,
    };
    let both = exact.and(short);
    if !agrees || !both.time().admits(&both) {
        return Ok(Assurance::Refuted);
    }
    let theory = Theory::Formula(assumed.clone());
    let proof = budget.attempt(steps, || are_equivalent(exact, short, Some(&theory), budget))?;
    Ok(proof.map_or(Assurance::Sampled, proved_if))
}
