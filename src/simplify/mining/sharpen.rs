//! Makes a rule shorter or stronger, one edit at a time, while it still holds on all sample models.

use crate::base::{Budget, Limited};
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::{Extremum, Formula, Kind, Unary};
use crate::kripke::batch::covers;
use crate::simplify::edit::{Positions, smaller_forms};
use crate::simplify::oracle::Examples;

/// The rule after all edits that lose none of the near misses which it excludes. It is still to be proved.
pub fn sharpen(
    rule: &Formula,
    examples: &Examples,
    is_leaf: &dyn Fn(&Formula) -> bool,
    budget: &Budget,
) -> Limited<Formula> {
    let mut evaluator = Evaluator::new(&examples.batch, budget);
    let mut best = rule.clone();
    let mut start = 0;
    let mut changed = false;
    'formula: loop {
        let truth = evaluator.value(&best)?;
        let mut positions = Positions::new(&best);
        let mut index = 0;
        while let Some(part) = positions.part(index) {
            let is_whole = is_leaf(part.without_negation().0);
            let options = if index < start {
                Vec::new()
            } else {
                [smaller_forms(&part, is_whole), lasting_forms(&part)].concat()
            };
            for option in options {
                let edited = positions.put(index, &examples.batch.time().adopt(&option), budget)?;
                let new = evaluator.value(&edited)?;
                let is_better = edited.size() < best.size() || new != truth;
                if is_better && covers(&new, &examples.positive) && covers(&truth, &new) {
                    (best, start, changed) = (edited, index, true);
                    continue 'formula;
                }
            }
            if !is_whole {
                positions.enter(index);
            }
            index += 1;
        }
        if !std::mem::take(&mut changed) {
            return Ok(best);
        }
        start = 0;
    }
}

/// What was seen to hold after some steps often holds from then on.
fn lasting_forms(part: &Formula) -> Vec<Formula> {
    match part.kind() {
        Kind::Unary(_, Unary::Globally, _) => Vec::new(),
        Kind::Unary(quantifier, Unary::Next, body) => {
            vec![body.always(), body.under(*quantifier, Unary::Globally), part.always()]
        }
        _ => vec![part.always()],
    }
}

/// For two rules that differ only in the goal of one eventuality, the rule that reaches both goals at once.
pub fn merge(one: &Formula, other: &Formula) -> Option<Formula> {
    let is_eventuality = one.as_until().is_some_and(|until| until.extremum == Extremum::Least);
    let count = one.children().count();
    if count != other.children().count() || one.with_children(other.children().cloned()) != *other {
        return None;
    }
    let mut pairs =
        one.children().zip(other.children()).enumerate().filter(|(_, (own, others))| own != others);
    let ((place, (own, others)), None) = (pairs.next()?, pairs.next()) else { return None };
    let is_goal = is_eventuality && place + 1 == count;
    let merged = merge(own, others).or_else(|| is_goal.then(|| own.and(others).folded()))?;
    Some(one.with_children(
        one.children().enumerate().map(|(at, child)| if at == place { &merged } else { child }.clone()),
    ))
}
