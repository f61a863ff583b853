//! Bisimulation, and the formulas that describe a structure up to it.

use std::rc::Rc;

use super::{Answer, Distinction, Evidence, Fault, Scope, Sentence, Structure};
use crate::kripke::State;
use crate::kripke::bisimulation::{Comparison, Side};
use crate::tuning::session::EVIDENCE_STEPS;

/// A longer formula tells a reader nothing about how two structures differ.
const LARGEST_DISTINCTION: usize = 2_000;
/// A shorter characterizing formula is easier to read written out, and a much longer one with plain abbreviations.
const SMALLEST_OUTLINED: u64 = 25;
const LARGEST_OUTLINED: usize = 2_000;

impl Scope<'_> {
    fn comparison(&self, [left, right]: [&Structure; 2]) -> Result<Comparison, Fault> {
        Ok(Comparison::new(&self.visible(left)?, &self.visible(right)?, self.kept()?, self.budget)?)
    }

    /// The least depth at which the two differ on the kept atoms; none if they are bisimilar.
    pub fn distance(&self, sides: [&Structure; 2]) -> Result<Option<usize>, Fault> {
        Ok(self.comparison(sides)?.mismatch().map(|mismatch| mismatch.depth))
    }

    /// Whether the structures are bisimilar on the kept atoms, or related by B_depth.
    pub fn are_bisimilar(&self, sides: [&Structure; 2], depth: Option<usize>) -> Result<Answer, Fault> {
        let comparison = self.comparison(sides)?;
        let Some(mismatch) =
            comparison.mismatch().filter(|found| depth.is_none_or(|depth| found.depth <= depth))
        else {
            return Ok(Answer::plain(true));
        };
        let unmatched = &sides[usize::from(mismatch.side == Side::Right)].kripke;
        let has_choice = sides.iter().any(|side| side.kripke.initial().len() > 1);
        let holder =
            has_choice.then(|| (mismatch.side, unmatched.name(unmatched.initial()[mismatch.initial]).into()));
        Ok(Answer::new(false, move |budget| {
            let formula = budget.optional(EVIDENCE_STEPS, || comparison.explain(mismatch, budget))?;
            let formula = formula.filter(|formula| formula.subformulas().len() <= LARGEST_DISTINCTION);
            Ok(Evidence::Distinction(Distinction { depth: mismatch.depth, holder: holder.clone(), formula }))
        }))
    }

    /// The characterizing formula on the kept atoms; or that of a state's computation tree, to a depth.
    pub fn characterize(
        &self,
        structure: &Structure,
        tree: Option<(State, usize)>,
    ) -> Result<Sentence, Fault> {
        let kripke = self.visible(structure)?;
        let formula = match tree {
            Some((state, depth)) => kripke.tree_formula(state, depth, self.budget)?,
            None => kripke.characterizing_formula(self.budget)?,
        };
        let is_outlined =
            formula.size() >= SMALLEST_OUTLINED && formula.subformulas().len() <= LARGEST_OUTLINED;
        let mut sentence = Sentence::from(formula);
        if is_outlined {
            sentence.outline = kripke.outline(tree.map(|(_, depth)| depth), self.budget)?.map(Rc::new);
        }
        Ok(sentence)
    }
}
