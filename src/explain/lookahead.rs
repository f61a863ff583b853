//! The strongest or weakest condition among the formulas that look only a few steps ahead.

use super::cases::CaseFinder;
use crate::base::{Budget, Limited};
use crate::forget::conditions::Condition;
use crate::forget::projection::project_to_depth;
use crate::formula::hidden::Hidden;
use crate::formula::{Atoms, Formula};
use crate::kripke::check::Checker;
use crate::simplify::door::{CHEAP_PROOF, Unchecked};
use crate::simplify::rewrite::tidy;
use crate::simplify::{Effort, Shortener, Theory};
use crate::tuning::share;

/// An exact and a short form.
pub fn to_depth(
    condition: Condition,
    formula: &Formula,
    kept: &Atoms,
    theory: &Theory,
    depth: usize,
    effort: Effort,
    budget: &Budget,
) -> Limited<(Formula, Unchecked)> {
    let is_necessary = condition == Condition::StrongestNecessary;
    let observed = formula.signed(is_necessary);
    let structure = match theory {
        Theory::Structure(structure) => structure,
        Theory::Formula(theory) => {
            let both = observed.and(theory);
            let hidden = &both.atoms() - kept;
            let exact = project_to_depth(&both, &Hidden::new(&hidden), depth, budget)?.signed(is_necessary);
            return Ok((exact.clone(), Shortener::new(effort, budget).shorten(&exact)?.into()));
        }
    };
    let visible = structure.on_atoms(kept);
    let finder = CaseFinder::new(&visible, Some(depth), effort, budget)?;
    let touched = finder.alike(&*Checker::new(structure, budget).states(&observed)?);
    let untouched = finder.others(&touched);
    let (wanted, unwanted) = if is_necessary { (touched, untouched) } else { (untouched, touched) };
    let exact = finder.exact(&wanted)?;
    let mut shortest = exact.clone();
    for (states, positive) in [(&unwanted, false), (&wanted, true)] {
        let steps = effort.share(share::WHOLE).max(CHEAP_PROOF);
        let Some(cases) = budget.attempt(steps, || finder.cover(states, u64::MAX))? else { continue };
        let form = tidy(&Formula::any(cases.into_iter().map(|case| case.formula)).signed(positive), budget)?;
        if form.size() <= shortest.size() {
            shortest = form;
        }
    }
    Ok((exact, shortest.into()))
}
