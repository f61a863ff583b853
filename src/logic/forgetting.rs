//! Forgetting from a formula, and the questions about it.

use super::{Answer, Caveat, Evidence, Ground, Scope, Sentence};
use crate::base::{Budget, Limited, OrderedMap};
use crate::decide::entails;
use crate::forget::bounded::forget_bounded;
use crate::forget::conditions::Postulate;
use crate::forget::{forget, forget_readably, with_given};
use crate::formula::Formula;

impl Scope<'_> {
    pub fn forget(&self, sentence: &Sentence) -> Limited<Sentence> {
        let hidden = self.hidden()?.clone();
        let given = self.given()?;
        let compute = move |inputs: &[Formula], effort, budget: &Budget| {
            let formula = with_given(&inputs[0], &hidden, &given);
            match effort {
                Some(effort) => forget_readably(&formula, &hidden, &given, effort, budget),
                None => forget(&formula, &hidden, budget),
            }
        };
        self.in_values(self.draft([sentence.clone()], self.given()?, compute)?, Some(sentence))
    }

    /// The paper's Algorithm 1, over structures of at most `bound` states.
    pub fn forget_bounded(&self, sentence: &Sentence, bound: usize) -> Limited<Sentence> {
        let formula = self.worded(sentence)?;
        let formula = with_given(&formula, &formula.atoms(), &self.given()?);
        let result = forget_bounded(&formula, self.hidden()?, bound, self.budget)?;
        Ok(Sentence::from(result).with_caveat(Caveat::Bounded(bound)))
    }

    /// Whether the formula is equivalent to one without the hidden atoms.
    pub fn is_irrelevant(&self, formula: &Formula) -> Limited<Answer> {
        let hidden = self.hidden()?;
        let without = forget(&with_given(formula, hidden, &self.given()?), hidden, self.budget)?;
        Ok(self.entails(&without, formula)?.on_ground(Ground::Relevant))
    }

    pub fn meets_postulates(&self, result: &Formula, original: &Formula) -> Limited<Answer> {
        let hidden = self.hidden()?;
        let given = self.given()?;
        let [result, original] = [result, original].map(|formula| with_given(formula, hidden, &given));
        // W and NP ask the same of a result that lacks the atoms.
        let mut decided = OrderedMap::default();
        let mut verdicts = Vec::new();
        for postulate in Postulate::ALL {
            let (premise, conclusion) = postulate.entailment(&result, &original, hidden, self.budget)?;
            let holds = match decided.get(&(premise.clone(), conclusion.clone())) {
                Some(holds) => *holds,
                None => entails(&premise.and(&given).folded(), &conclusion, self.budget)?,
            };
            decided.insert((premise, conclusion), holds);
            verdicts.push((postulate, holds));
        }
        Ok(Answer::with_evidence(verdicts.iter().all(|(_, holds)| *holds), Evidence::Postulates(verdicts)))
    }
}
