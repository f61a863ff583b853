//! Refutes a formula whose fixpoints alternate, without determinising it.
//!
//! A tableau that follows one thread at a time amounts to a fair simulation: it accepts more than the formula,
//! and has far fewer states. Unlike the [game](super::game) it visits only the sets of duties that a run reaches,
//! which suits a premise of many equations, and it finds counter-models.

use super::tableau::Tableau;
use super::verdict::Verdict;
use crate::automaton::alternating::Alternating;
use crate::automaton::subsets::Precision;
use crate::base::{Budget, Limited};
use crate::formula::Formula;

/// Can be resumed after its budget ran out.
pub struct Simulation<'a> {
    formula: &'a Formula,
    tableau: Tableau<'a>,
    budget: &'a Budget,
}

impl<'a> Simulation<'a> {
    pub fn new(formula: &'a Formula, automaton: &'a Alternating, budget: &'a Budget) -> Self {
        Self { formula, tableau: Tableau::new(automaton, Precision::OneThread, budget), budget }
    }

    /// None if it cannot tell, because the right thread depends on the future.
    pub fn run(&mut self) -> Limited<Option<Verdict>> {
        Ok(match self.tableau.run()? {
            Some(model) if !model.satisfies(self.formula, self.budget)? => None,
            model => Some(Verdict::of(model)),
        })
    }
}
