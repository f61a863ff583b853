//! Necessary and sufficient conditions: exact, to a depth, and as a few rules that a person can read.

use super::{Answer, Evidence, Fault, Ground, Scope, Sentence, Structure};
use crate::base::{Budget, Limited};
use crate::explain::consequences::{Consequences, Loss, consequences};
use crate::explain::coverage::{Coverage, covering};
use crate::explain::lookahead::to_depth;
use crate::forget::conditions::Condition;
use crate::formula::{Formula, Junctor};
use crate::simplify::Theory;
use crate::simplify::door::{CHEAP_PROOF, Unchecked};
use crate::simplify::rewrite::tidy;

/// The T of `snc(f, V, T)`.
#[derive(Clone)]
pub enum Assumption {
    Formula(Sentence),
    Structure(Structure),
}

/// How readable conditions compare with the exact one.
pub enum Shortfall {
    UnderFormula(Loss),
    UnderStructure(Coverage),
}

impl Assumption {
    pub fn nothing() -> Self {
        Self::Formula(Formula::constant(true).into())
    }
}

impl Scope<'_> {
    pub(super) fn theory(&self, assumption: &Assumption) -> Result<Theory, Fault> {
        Ok(match assumption {
            Assumption::Formula(sentence) => Theory::Formula(sentence.exact()),
            Assumption::Structure(structure) => Theory::Structure(self.labelled(structure)?),
        })
    }

    /// The formula of Theorem 8 or 9.
    pub fn condition(
        &self,
        condition: Condition,
        sentence: &Sentence,
        assumption: &Assumption,
    ) -> Result<Sentence, Fault> {
        let kept = self.kept()?.clone();
        let Assumption::Formula(assumed) = assumption else {
            // A structure spells its values out, so no type is needed.
            let theory = self.theory(assumption)?;
            let compute = move |inputs: &[Formula], effort, budget: &Budget| {
                condition.of(&inputs[0], &kept, &theory, &Formula::constant(true), effort, budget)
            };
            return Ok(self.draft([sentence.clone()], Formula::constant(true), compute)?);
        };
        let given = self.given()?;
        let compute = move |inputs: &[Formula], effort, budget: &Budget| {
            condition.of(&inputs[0], &kept, &Theory::Formula(inputs[1].clone()), &given, effort, budget)
        };
        let draft = self.draft([sentence.clone(), assumed.clone()], self.given()?, compute)?;
        Ok(self.in_values(draft, Some(sentence))?)
    }

    /// The condition among the formulas that look at most `depth` steps ahead.
    pub fn condition_to_depth(
        &self,
        condition: Condition,
        formula: &Formula,
        assumption: &Assumption,
        depth: usize,
    ) -> Result<Sentence, Fault> {
        let theory = self.under_given(self.theory(assumption)?)?;
        let (exact, short) =
            to_depth(condition, formula, self.kept()?, &theory, depth, self.effort, self.budget)?;
        let short = short.check(&exact, Some(&theory), CHEAP_PROOF, self.budget)?.formula;
        Ok(self.in_values(Sentence::from(short).unique_under(Some(theory)), None)?)
    }

    /// Definition 5.
    pub fn is_condition(
        &self,
        condition: Condition,
        candidate: &Sentence,
        formula: &Formula,
        assumption: &Assumption,
    ) -> Result<Answer, Fault> {
        let kept = self.kept()?;
        // The exact form may have an atom that makes no difference, and that the user never saw.
        let candidate = Some(candidate.exact())
            .filter(|exact| exact.atoms().is_subset(kept))
            .map_or_else(|| self.worded(candidate), Ok)?;
        let outside = &candidate.atoms() - kept;
        if !outside.is_empty() {
            return Ok(Answer::with_evidence(false, Evidence::ForeignAtoms(outside)));
        }
        let follows = |claim: &Formula| match assumption {
            Assumption::Formula(assumed) => Ok(self.entails(&assumed.exact(), claim)?),
            Assumption::Structure(structure) => self.satisfies(structure, claim),
        };
        let is_linked = follows(&condition.link(&candidate, formula))?;
        if !is_linked.verdict {
            return Ok(is_linked.on_ground(Ground::NoCondition(condition)));
        }
        let best =
            condition.of(formula, kept, &self.theory(assumption)?, &self.given()?, None, self.budget)?;
        Ok(follows(&condition.link(&best, &candidate))?.on_ground(Ground::NotBest(condition)))
    }

    /// `consequences` or `causes`, and what they leave out.
    pub fn readable_condition(
        &self,
        condition: Condition,
        sentence: &Sentence,
        assumption: &Assumption,
    ) -> Result<(Sentence, Shortfall), Fault> {
        let theory = self.under_given(self.theory(assumption)?)?;
        let (formula, shortfall) = match assumption {
            Assumption::Formula(assumed) => {
                let (formula, loss) = self.rules_under_formula(condition, sentence, assumed)?;
                (formula, Shortfall::UnderFormula(loss))
            }
            Assumption::Structure(structure) => {
                let kripke = self.labelled(structure)?;
                let (formula, coverage) =
                    covering(condition, &sentence.exact(), self.kept()?, &kripke, self.effort, self.budget)?;
                (formula, Shortfall::UnderStructure(coverage))
            }
        };
        Ok((self.in_values(Sentence::from(formula).unique_under(Some(theory)), Some(sentence))?, shortfall))
    }

    /// The causes of a formula are the negated consequences of its negation.
    fn rules_under_formula(
        &self,
        condition: Condition,
        sentence: &Sentence,
        assumed: &Sentence,
    ) -> Limited<(Formula, Loss)> {
        let is_necessary = condition == Condition::StrongestNecessary;
        let theory = self.worded(assumed)?.and(&self.given()?).folded();
        let formula = self.worded(sentence)?.signed(is_necessary);
        let hidden =
            if self.has_set() { &formula.and(&theory).atoms() - self.kept()? } else { Default::default() };
        let Consequences { rules, loss } =
            consequences(&formula, &hidden, &theory, self.effort, self.budget)?;
        let case = |rule: Formula| match is_necessary {
            true => Ok(rule),
            false => {
                Unchecked::from(tidy(&rule.negated(), self.budget)?).instead_of(&rule.negated(), self.budget)
            }
        };
        let cases = rules.into_iter().map(case).collect::<Limited<Vec<_>>>()?;
        Ok((Formula::junction(Junctor::And.signed(is_necessary), cases), loss))
    }
}
