//! Necessary and sufficient conditions: exact, to a depth, and as a few rules that a person can read.

use super::{Answer, Evidence, Fault, Ground, Scope, Sentence, Structure};
use crate::base::{Budget, Limited};
use crate::decide::decide;
use crate::explain::consequences::{Consequences, Loss, consequences};
use crate::explain::coverage::{Coverage, covering};
use crate::explain::lookahead::to_depth;
use crate::forget::conditions::Condition;
use crate::formula::{Atoms, Formula, Junctor, Quantifier, Unary};
use crate::kripke::Kripke;
use crate::kripke::check::Checker;
use crate::simplify::door::{CHEAP_PROOF, Unchecked};
use crate::simplify::{Effort, Shortener, Style, Theory};
use crate::tuning::session::SMALLEST_WITH_STAND_IN;
use crate::tuning::share;
use crate::variables::Types;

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

/// A condition under a structure. Its exact form spells the structure out, so a far shorter one often agrees
/// with it there.
#[derive(Clone)]
pub struct LocalCondition {
    pub condition: Condition,
    /// How the arguments of the call were written, if that is known.
    pub arguments: Option<String>,
    formula: Formula,
    kept: Atoms,
    structure: Kripke,
}

impl LocalCondition {
    /// A formula that agrees with `exact` at all initial states, if one is found that is far shorter.
    pub fn short_form(
        &self,
        exact: &Formula,
        types: &Types,
        effort: Effort,
        budget: &Budget,
    ) -> Limited<Option<Formula>> {
        if exact.size() < SMALLEST_WITH_STAND_IN {
            return Ok(None);
        }
        let search = || covering(self.condition, &self.formula, &self.kept, &self.structure, effort, budget);
        let found = budget.optional(effort.share(share::DIGEST), search)?;
        let found = found.filter(|(short, coverage)| {
            coverage.covered == coverage.possible && short.size() <= exact.size() / 2
        });
        Ok(found.map(|(short, _)| types.in_values(&short, &|atom| self.kept.contains(&atom))))
    }
}

/// Why a condition is a constant that says nothing about the states after the start.
pub enum Vacuity {
    /// It would not be under these rules of the theory, which hold at all states.
    UnderFormula(Formula),
    UnderStructure,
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
            let Theory::Structure(structure) = theory.clone() else {
                unreachable!("the assumption is a structure")
            };
            let local = LocalCondition {
                condition,
                arguments: None,
                formula: sentence.exact(),
                kept: kept.clone(),
                structure,
            };
            let compute = move |inputs: &[Formula], effort, budget: &Budget| {
                condition.of(&inputs[0], &kept, &theory, &Formula::constant(true), effort, budget)
            };
            let mut result = self.draft([sentence.clone()], Formula::constant(true), compute)?;
            result.local = Some(Box::new(local));
            return Ok(result);
        };
        let given = self.given()?;
        let compute = move |inputs: &[Formula], effort, budget: &Budget| {
            condition.of(&inputs[0], &kept, &Theory::Formula(inputs[1].clone()), &given, effort, budget)
        };
        let draft = self.draft([sentence.clone(), assumed.clone()], self.given()?, compute)?;
        Ok(self.in_values(draft, Some(sentence))?)
    }

    /// Whether the start alone settles the formula, so that its condition is a constant.
    pub fn vacuity(
        &self,
        condition: Condition,
        formula: &Formula,
        assumption: &Assumption,
    ) -> Result<Option<Vacuity>, Fault> {
        let observed = formula.signed(condition == Condition::StrongestNecessary);
        let theory = match self.theory(assumption)? {
            Theory::Formula(theory) => theory,
            Theory::Structure(structure) => {
                let states = Checker::new(&structure, self.budget).states(&observed)?;
                let is_only_later = !structure.initial().iter().any(|state| states.contains(state.index()))
                    && !states.is_disjoint(&structure.reachable_states());
                return Ok(is_only_later.then_some(Vacuity::UnderStructure));
            }
        };
        let invariants =
            Formula::all(theory.conjuncts().iter().filter(|rule| rule.as_invariant().is_some()).cloned());
        let given = self.given()?;
        let is_possible = |one: &Formula, other: &Formula| {
            Ok(decide(&one.and(other).and(&given).folded(), self.budget)?.is_satisfiable())
        };
        let is_only_later = || {
            Ok(invariants != theory
                && !is_possible(&theory, &observed)?
                && is_possible(&theory, &observed.under(Quantifier::Exists, Unary::Finally))?)
        };
        let is_only_later = self.budget.optional(CHEAP_PROOF, is_only_later)? == Some(true);
        Ok(is_only_later.then_some(Vacuity::UnderFormula(invariants)))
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
        let shortener = Shortener::new(self.effort, self.budget)
            .in_style(Style::keeping(&formula.and(&theory), &hidden).into());
        let case = |rule: Formula| match is_necessary {
            true => Ok(rule),
            false => Unchecked::from(shortener.negation(&rule)?).instead_of(&rule.negated(), self.budget),
        };
        let cases = rules.into_iter().map(case).collect::<Limited<Vec<_>>>()?;
        Ok((Formula::junction(Junctor::And.signed(is_necessary), cases), loss))
    }
}
