//! Entailment from a long list of rules, of which few matter.
//!
//! It starts with none. While there is a counter-model, the rules that it violates are added; a counter-model
//! that violates none settles the question. So the decision procedure sees little more than the reason.

use super::{Verdict, refute, small_model};
use crate::base::{Budget, Limited};
use crate::formula::{Atoms, Formula};
use crate::kripke::Kripke;
use crate::kripke::check::Checker;
use crate::tuning::cost;
use crate::tuning::decide::{COUNTER_MODEL_STEPS, LARGEST_COUNTER_MODEL};

pub enum Support {
    /// The places of some rules that entail the goal, ascending.
    Rules(Vec<usize>),
    /// With a counter-model, if one is at hand.
    None(Option<Kripke>),
}

pub struct Premises<'a> {
    rules: &'a [Formula],
    atoms: Vec<Atoms>,
    /// Always assumed, and never listed.
    given: &'a Formula,
    budget: &'a Budget,
}

impl<'a> Premises<'a> {
    pub fn new(rules: &'a [Formula], given: &'a Formula, budget: &'a Budget) -> Limited<Self> {
        let atoms = rules
            .iter()
            .map(|rule| budget.spend(cost::NODE).map(|()| rule.atoms()))
            .collect::<Limited<_>>()?;
        Ok(Self { rules, atoms, given, budget })
    }

    pub fn all(&self) -> Vec<usize> {
        (0..self.rules.len()).collect()
    }

    fn premise(&self, chosen: &[usize]) -> Formula {
        Formula::all(chosen.iter().map(|place| self.rules[*place].clone())).and(self.given).folded()
    }

    fn ask(&self, chosen: &[usize], goal: &Formula) -> Limited<Verdict> {
        refute(&self.premise(chosen), goal, self.budget)
    }

    /// Whether the rules at the places `among` entail the goal.
    pub fn support(&self, among: &[usize], goal: &Formula) -> Limited<Support> {
        let mut chosen = Vec::new();
        let mut waiting = among.to_vec();
        let mut atoms = goal.atoms();
        if let Some(same) =
            among.iter().find(|place| self.rules[**place] == *goal && goal.as_constant().is_none())
        {
            chosen.push(*same);
        }
        loop {
            let model = match self.ask(&chosen, goal)? {
                Verdict::Unsatisfiable => return Ok(Support::Rules(chosen)),
                Verdict::Satisfiable(model) if waiting.is_empty() => return Ok(Support::None(model)),
                Verdict::Satisfiable(Some(model)) if model.state_count() <= LARGEST_COUNTER_MODEL => {
                    Some(model)
                }
                Verdict::Satisfiable(_) => self.small_counter_model(&chosen, goal)?,
            };
            let mut added = waiting.clone();
            if let Some(model) = model {
                added = self.violated(&waiting, &model)?;
                if added.is_empty() {
                    return Ok(Support::None(Some(model)));
                }
                // Taking more as the list grows keeps the rounds few when most rules do matter.
                added
                    .sort_by_key(|place| (self.atoms[*place].is_disjoint(&atoms), self.rules[*place].size()));
                added.truncate(1 + chosen.len() / 3);
            }
            atoms.extend(added.iter().flat_map(|place| &self.atoms[*place]));
            added.sort_unstable();
            waiting.retain(|place| added.binary_search(place).is_err());
            chosen.extend(added);
            chosen.sort_unstable();
        }
    }

    /// Without one, all rules would have to be taken at once.
    fn small_counter_model(&self, chosen: &[usize], goal: &Formula) -> Limited<Option<Kripke>> {
        let difference = self.premise(chosen).and(&goal.negated()).folded();
        Ok(self
            .budget
            .attempt(COUNTER_MODEL_STEPS, || small_model(&difference, None, self.budget))?
            .flatten())
    }

    fn violated(&self, among: &[usize], model: &Kripke) -> Limited<Vec<usize>> {
        let mut checker = Checker::new(model, self.budget);
        let mut found = Vec::new();
        for &place in among {
            found.extend((!checker.holds(&self.rules[place], model.initial()[0])?).then_some(place));
        }
        Ok(found)
    }

    pub fn entail(&self, among: &[usize], goal: &Formula) -> Limited<bool> {
        Ok(matches!(self.support(among, goal)?, Support::Rules(_)))
    }

    /// A part of `enough`, which entails the goal, from which no rule can be left out.
    pub fn minimal(&self, mut enough: Vec<usize>, goal: &Formula) -> Limited<Vec<usize>> {
        // Halves are dropped first, then quarters, and at last single rules.
        let mut width = enough.len().div_ceil(2).max(1);
        loop {
            let mut end = enough.len();
            while end > 0 {
                self.budget.report("looking for the rules that matter", Some(enough.len() as u64), None);
                let start = end.saturating_sub(width);
                let others = [&enough[..start], &enough[end..]].concat();
                if !self.ask(&others, goal)?.is_satisfiable() {
                    enough = others;
                }
                end = start;
            }
            if width == 1 {
                return Ok(enough);
            }
            width = width.min(enough.len()).div_ceil(2).max(1);
        }
    }
}
