//! Drops the conjuncts that follow from the others.

use std::cmp::Reverse;

use crate::base::{Budget, Limited};
use crate::decide::premises::Premises;
use crate::formula::Formula;

/// Removes from `rules` those that the others and the theory entail. Long ones go first, and those that
/// `is_dear` selects go last. A proof gets `steps`; the list stays equivalent if the budget runs out.
pub fn drop_implied(
    rules: &mut Vec<Formula>,
    theory: &Formula,
    is_dear: impl Fn(&Formula) -> bool,
    steps: u64,
    budget: &Budget,
) -> Limited<()> {
    let all = [&rules[..], theory.conjuncts()].concat();
    let truth = Formula::constant(true);
    let premises = Premises::new(&all, &truth, budget)?;
    let mut kept = premises.all();
    let mut order = Vec::from_iter(0..rules.len());
    order.sort_by_key(|place| (is_dear(&all[*place]), Reverse((all[*place].size(), *place))));
    let count = rules.len();
    for (done, place) in order.into_iter().enumerate() {
        budget.report("dropping rules that follow from others", Some(done as u64), Some(count as u64));
        budget.spend(kept.len())?;
        let others = Vec::from_iter(kept.iter().copied().filter(|other| *other != place));
        if budget.attempt(steps, || premises.entail(&others, &all[place]))? == Some(true) {
            kept = others;
            *rules =
                kept.iter().take_while(|place| **place < count).map(|place| all[*place].clone()).collect();
        }
    }
    Ok(())
}
