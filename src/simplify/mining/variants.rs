//! Other wordings of a specification, whose eventualities give other lemmas.
//!
//! A lemma about an eventuality holds its other duties fixed. Where those come and go on the way, it helps to
//! cut the way at its last step, or at the last state that has a certain duty.

use crate::base::OrderedSet;
use crate::formula::normal::Until;
use crate::formula::{Extremum, Formula, Kind, Quantifier, Unary};
use crate::tuning::mining::MOST_VARIANTS;

/// Formulas that follow from `specification`. The parts that `is_leaf` selects are left alone.
pub fn variants(specification: &Formula, is_leaf: &dyn Fn(&Formula) -> bool) -> Vec<Formula> {
    let whole = specification.nnf_where(&|part| !is_leaf(part));
    let is_entered =
        |part: &Formula| !is_leaf(part) && part.is_closed() && !matches!(part.kind(), Kind::Quantified(..));
    let mut inner = whole.subformulas_where(is_entered);
    inner.retain(|part| !is_leaf(part) && part.is_closed());
    let eventualities: Vec<(&Formula, Until)> = (inner.iter())
        .filter_map(|part| Some((*part, part.as_until().filter(|until| until.extremum == Extremum::Least)?)))
        .collect();
    let duties: OrderedSet<&Formula> = (inner.iter())
        .filter_map(|part| match part.kind() {
            Kind::Unary(_, Unary::Next, body) => Some(body),
            _ => (part.as_until().is_some() && !whole.conjuncts().contains(part)).then_some(*part),
        })
        .collect();
    let with = |old: &Formula, new: Formula| whole.replace(|part| (part == old).then(|| new.clone()));
    let (some, all): (Vec<_>, Vec<_>) =
        eventualities.iter().partition(|(_, until)| until.quantifier.is_existential());
    let mut found = OrderedSet::default();
    for steps in 1..=2 {
        found.extend(some.iter().map(|(formula, until)| with(formula, before_the_goal(until, steps))));
    }
    for (formula, until) in &some {
        let others = duties.iter().filter(|duty| *duty != formula).take(MOST_VARIANTS);
        found.extend(others.map(|duty| with(formula, after_the_last(until, duty))));
    }
    found.extend(all.iter().map(|(formula, until)| with(formula, formula.and(&before_the_goal(until, 1)))));
    found.iter().take(MOST_VARIANTS).map(|variant| specification.time().adopt(variant)).collect()
}

/// `g | Q[f U (f & !g & EX g)]` for `Q[f U g]`, so many times over.
fn before_the_goal(until: &Until, steps: usize) -> Formula {
    if steps == 0 {
        return until.formula();
    }
    let goal = Formula::all([until.hold.clone(), until.goal.negated(), until.goal.next(Quantifier::Exists)])
        .folded();
    until.goal.or(&before_the_goal(&Until { goal, ..until.clone() }, steps - 1))
}

/// An existential until by cases: `duty` holds at its goal, nowhere on its way, or last at some state before.
fn after_the_last(until: &Until, duty: &Formula) -> Formula {
    let towards = |goal: Formula| Until { goal: goal.folded(), ..until.clone() }.formula();
    let free = |part: &Formula| part.and(&duty.negated()).folded();
    let stretch = Until { hold: free(&until.hold), goal: free(&until.goal), ..until.clone() }.formula();
    let last = Formula::all([until.hold.clone(), duty.clone(), stretch.next(Quantifier::Exists)]);
    Formula::any([towards(until.goal.and(duty)), stretch, towards(last)])
}
