//! Short conditions under a structure, and how many of its initial states they account for.

use super::cases::CaseFinder;
use crate::base::{Budget, Limited};
use crate::forget::conditions::Condition;
use crate::formula::{Atoms, Formula, Junctor};
use crate::kripke::Kripke;
use crate::kripke::check::Checker;
use crate::simplify::Effort;
use crate::simplify::door::Unchecked;
use crate::simplify::rewrite::tidy;
use crate::tuning::forget::ROOM_UNDER_STRUCTURE;

/// Counts of initial states. A sufficient condition covers those that satisfy the formula, and a necessary one
/// rules out those that violate it.
#[derive(Clone, Copy)]
pub struct Coverage {
    pub covered: usize,
    /// Those that the exact condition covers.
    pub possible: usize,
    pub all: usize,
}

pub fn covering(
    condition: Condition,
    formula: &Formula,
    kept: &Atoms,
    structure: &Kripke,
    effort: Effort,
    budget: &Budget,
) -> Limited<(Formula, Coverage)> {
    let is_necessary = condition == Condition::StrongestNecessary;
    let visible = structure.on_atoms(kept);
    let finder = CaseFinder::new(&visible, None, effort, budget)?;
    // No condition may cover a state that the kept atoms cannot tell from one of these.
    let spoilers = Checker::new(structure, budget).states(&formula.signed(is_necessary))?;
    let wanted = finder.others(&finder.alike(&spoilers));
    let mut cases = Vec::new();
    for case in finder.cover(&wanted, ROOM_UNDER_STRUCTURE)? {
        let case = case.formula.signed(!is_necessary);
        cases.push(Unchecked::from(tidy(&case, budget)?).instead_of(&case, budget)?);
    }
    let result = Formula::junction(Junctor::And.signed(is_necessary), cases);
    let truth = Checker::new(structure, budget).states(&result.signed(!is_necessary))?;
    let coverage = Coverage {
        covered: truth.intersection_count(&wanted),
        possible: wanted.count_ones(..),
        all: finder.others(&spoilers).count_ones(..),
    };
    Ok((result, coverage))
}
