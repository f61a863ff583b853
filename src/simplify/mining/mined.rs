//! The rules that a search has proved, and the choice of those that say most.

use std::rc::Rc;

use crate::base::{Budget, Limited, OrderedSet};
use crate::decide::entails;
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::{Formula, Junctor};
use crate::kripke::batch::{count, covers, without};
use crate::simplify::oracle::Examples;
use crate::tuning::mining::{LEAST_MERIT, PLAIN_RULE, PLAIN_RULES_TRIED, STEPS_PER_SMALL_PROOF};

#[derive(Default)]
pub struct Mined {
    /// Each is proved to follow from the specification.
    pub rules: Vec<Formula>,
    /// Whether together they are proved to say all that the exact result does.
    pub is_complete: bool,
    /// All that were proved, also those that later ones imply.
    pub(super) proved: OrderedSet<Formula>,
    /// Samples from walks alone, which no counter-model has skewed.
    pub(super) examples: Option<Rc<Examples>>,
}

impl Mined {
    /// Whether `formula` fails at all sample states where the exact result does.
    pub fn is_unrefuted(&self, formula: &Formula, budget: &Budget) -> Limited<bool> {
        let Some(examples) = &self.examples else { return Ok(true) };
        Ok(covers(&examples.positive, &Evaluator::new(&examples.batch, budget).value(formula)?))
    }

    /// Small samples cannot tell a plain rule from longer ones that skip steps, so a proof must show it needless.
    fn with_plain_rules(&self, mut chosen: Vec<Formula>, budget: &Budget) -> Limited<Vec<Formula>> {
        let mut plain = Vec::from_iter(
            self.proved.iter().filter(|rule| rule.size() <= PLAIN_RULE && !chosen.contains(rule)),
        );
        plain.sort_by_key(|rule| std::cmp::Reverse(rule.size()));
        for rule in plain.into_iter().take(PLAIN_RULES_TRIED) {
            let whole = Formula::all(chosen.iter().cloned());
            if budget.attempt(STEPS_PER_SMALL_PROOF, || entails(&whole, rule, budget))? == Some(false) {
                chosen.push(rule.clone());
            }
        }
        Ok(chosen)
    }

    /// The rules that exclude most near misses for their size, as far as they fit into `room`.
    pub fn most_telling(&self, mut room: u64, budget: &Budget) -> Limited<Vec<Formula>> {
        let Some(examples) = &self.examples else { return Ok(self.rules.clone()) };
        let mut evaluator = Evaluator::new(&examples.batch, budget);
        let mut open = examples.negative.clone();
        let mut chosen: Vec<Formula> = Vec::new();
        loop {
            let mut best = None;
            for rule in self.proved.iter().filter(|rule| rule.size() < room) {
                budget.spend(examples.batch.cost())?;
                // On small samples a long chain of steps does as well as an invariant, but it says far less.
                let weight = if rule.as_invariant().is_some() { 2 } else { 1 };
                let merit = LEAST_MERIT * weight * count(&without(&open, &evaluator.value(rule)?))
                    / (rule.size() + 2);
                if merit > best.map_or(count(&examples.negative), |(_, merit)| merit) {
                    best = Some((rule, merit));
                }
            }
            let Some((rule, _)) = best else { return self.with_plain_rules(chosen, budget) };
            examples.batch.combine(Junctor::And, &mut open, &*evaluator.value(rule)?);
            room -= rule.size();
            for index in (0..chosen.len()).rev() {
                let is_weaker = covers(&evaluator.value(&chosen[index])?, &evaluator.value(rule)?);
                if is_weaker
                    && budget.attempt(STEPS_PER_SMALL_PROOF, || entails(rule, &chosen[index], budget))?
                        == Some(true)
                {
                    room += chosen.remove(index).size();
                }
            }
            chosen.push(rule.clone());
        }
    }
}
