//! The fewest rules of a specification that entail a goal, or that contradict each other.

use crate::base::{Budget, Limited, OrderedSet};
use crate::decide::premises::{Premises, Support};
use crate::formula::Formula;
use crate::kripke::Kripke;

pub enum Reasons {
    Found {
        /// None can be left out. They are in the order of the specification.
        needed: Vec<Formula>,
        /// Each conjunct of the goal, with the rules that it comes from.
        sources: Vec<(Formula, Vec<Formula>)>,
    },
    /// This conjunct of the goal does not follow.
    Missing { goal: Formula, counter_model: Option<Kripke> },
}

/// The conjuncts, each once.
fn rules_of(formula: &Formula) -> Vec<Formula> {
    formula.conjuncts().iter().cloned().collect::<OrderedSet<_>>().into_iter().collect()
}

pub fn reasons(
    specification: &Formula,
    goal: &Formula,
    given: &Formula,
    budget: &Budget,
) -> Limited<Reasons> {
    let rules = rules_of(specification);
    let goals = rules_of(goal);
    let premises = Premises::new(&rules, given, budget)?;
    let mut sources = Vec::new();
    for goal in &goals {
        match premises.support(&premises.all(), goal)? {
            Support::Rules(enough) => sources.push(premises.minimal(enough, goal)?),
            Support::None(counter_model) => {
                return Ok(Reasons::Missing { goal: goal.clone(), counter_model });
            }
        }
    }
    let mut needed = Vec::from_iter(sources.iter().flatten().copied());
    needed.sort_unstable();
    needed.dedup();
    // A rule that is a source of one conjunct may not be needed beside those of the others.
    for place in needed.clone().into_iter().rev().filter(|_| goals.len() > 1) {
        budget.spend(needed.len() + goals.len())?;
        let others = Vec::from_iter(needed.iter().copied().filter(|other| *other != place));
        if let Some(replacements) = other_sources(&premises, &goals, &sources, place, &others)? {
            replacements.into_iter().for_each(|(goal, places)| sources[goal] = places);
            needed = others;
        }
    }
    let spelt = |places: &[usize]| Vec::from_iter(places.iter().map(|place| rules[*place].clone()));
    let sources = goals.into_iter().zip(&sources).map(|(goal, places)| (goal, spelt(places))).collect();
    Ok(Reasons::Found { needed: spelt(&needed), sources })
}

/// The index of a goal, and the places of the rules that it comes from.
type Attribution = (usize, Vec<usize>);

/// Sources among `others` for the goals that use the rule at `place`; none if one of them has none.
fn other_sources(
    premises: &Premises,
    goals: &[Formula],
    sources: &[Vec<usize>],
    place: usize,
    others: &[usize],
) -> Limited<Option<Vec<Attribution>>> {
    let mut found = Vec::new();
    for (index, goal) in goals.iter().enumerate().filter(|(index, _)| sources[*index].contains(&place)) {
        let Support::Rules(enough) = premises.support(others, goal)? else { return Ok(None) };
        found.push((index, premises.minimal(enough, goal)?));
    }
    Ok(Some(found))
}

/// A minimal set of conjuncts without a model, of a specification that has none.
pub fn conflict(specification: &Formula, given: &Formula, budget: &Budget) -> Limited<Vec<Formula>> {
    if specification.conjuncts().len() == 1 {
        return Ok(rules_of(specification));
    }
    Ok(match reasons(specification, &Formula::constant(false), given, budget)? {
        Reasons::Found { needed, .. } => needed,
        Reasons::Missing { .. } => rules_of(specification),
    })
}
