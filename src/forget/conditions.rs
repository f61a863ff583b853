//! Necessary and sufficient conditions (Theorems 8 and 9), and the postulates of forgetting (Theorem 4).

use super::guards::Guards;
use super::projection::project_to_depth;
use super::{forget, forget_readably, with_given};
use crate::base::{Budget, Limited};
use crate::formula::hidden::Hidden;
use crate::formula::{Atoms, Formula};
use crate::kripke::check::Checker;
use crate::kripke::{Kripke, State};
use crate::simplify::door::{CHEAP_PROOF, Unchecked};
use crate::simplify::{Effort, Shortener, Theory, rewrite::tidy};
use crate::tuning::share;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    StrongestNecessary,
    WeakestSufficient,
}

impl Condition {
    /// The condition of `formula` on the atoms `kept`; shortened if an effort is given.
    pub fn of(
        self,
        formula: &Formula,
        kept: &Atoms,
        theory: &Theory,
        given: &Formula,
        effort: Option<Effort>,
        budget: &Budget,
    ) -> Limited<Formula> {
        let necessary = self == Self::StrongestNecessary;
        let observed = formula.signed(necessary);
        let trace = match theory {
            Theory::Formula(theory) => {
                let hidden = &observed.and(theory).and(given).atoms() - kept;
                let both = with_given(&observed.and(theory), &hidden, given);
                match effort {
                    Some(effort) => forget_readably(&both, &hidden, given, effort, budget)?,
                    None => forget(&both, &hidden, budget)?,
                }
            }
            Theory::Structure(structure) => {
                let truth = Checker::new(structure, budget).states(&observed)?;
                let starts =
                    structure.initial().iter().copied().filter(|state| truth.contains(state.index()));
                let exact = characterize(structure, starts.collect(), kept, budget)?;
                effort.map_or(Ok(exact.clone()), |effort| Shortener::new(effort, budget).shorten(&exact))?
            }
        };
        if necessary || effort.is_none() {
            Ok(trace.signed(necessary))
        } else {
            tidy(&trace.negated(), budget)
        }
    }

    /// The condition among the formulas that look at most `depth` steps ahead, as an exact and a short form.
    pub fn to_depth(
        self,
        formula: &Formula,
        kept: &Atoms,
        theory: &Theory,
        depth: usize,
        effort: Effort,
        budget: &Budget,
    ) -> Limited<(Formula, Unchecked)> {
        let necessary = self == Self::StrongestNecessary;
        let structure = match theory {
            Theory::Structure(structure) => structure,
            Theory::Formula(theory) => {
                let both = formula.signed(necessary).and(theory);
                let exact = project_to_depth(&both, &Hidden::new(&(&both.atoms() - kept)), depth, budget)?
                    .signed(necessary);
                return Ok((exact.clone(), Shortener::new(effort, budget).shorten(&exact)?.into()));
            }
        };
        let visible = structure.on_atoms(kept);
        let guards = Guards::new(&visible, Some(depth), effort, budget)?;
        let touched = guards.alike(&*Checker::new(structure, budget).states(&formula.signed(necessary))?);
        let [wanted, unwanted] = if necessary {
            [touched.clone(), guards.others(&touched)]
        } else {
            [guards.others(&touched), touched]
        };
        let exact = guards.exact(&wanted)?;
        let mut forms = vec![exact.clone()];
        for (states, positive) in [(&unwanted, false), (&wanted, true)] {
            let cases = budget
                .attempt(effort.share(share::WHOLE).max(CHEAP_PROOF), || guards.cover(states, u64::MAX))?;
            let form =
                cases.map(|cases| Formula::any(cases.into_iter().map(|case| case.formula)).signed(positive));
            forms.extend(form.map(|form| tidy(&form, budget)).transpose()?);
        }
        Ok((
            exact,
            forms.into_iter().rev().min_by_key(Formula::size).expect("there is the exact form").into(),
        ))
    }

    /// The implication that makes `condition` such a condition of `formula`.
    pub fn link(self, condition: &Formula, formula: &Formula) -> Formula {
        if self == Self::StrongestNecessary { formula.implies(condition) } else { condition.implies(formula) }
    }
}

/// Holds at the states that are bisimilar on `kept` to one of `starts`.
pub(super) fn characterize(
    structure: &Kripke,
    starts: Vec<State>,
    kept: &Atoms,
    budget: &Budget,
) -> Limited<Formula> {
    if starts.is_empty() {
        return Ok(Formula::constant(false));
    }
    structure.starting_at(starts).on_atoms(kept).characterizing_formula(budget)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Postulate {
    Weakening,
    PositivePersistence,
    NegativePersistence,
    Irrelevance,
}

impl Postulate {
    pub const ALL: [Self; 4] =
        [Self::Weakening, Self::PositivePersistence, Self::NegativePersistence, Self::Irrelevance];

    /// The entailment that says that `result` meets it for forgetting `hidden` from `original`. Persistence
    /// speaks of all consequences without those atoms, and forgetting gives the strongest of them.
    pub fn entailment(
        self,
        result: &Formula,
        original: &Formula,
        hidden: &Atoms,
        budget: &Budget,
    ) -> Limited<(Formula, Formula)> {
        Ok(match self {
            Self::Weakening => (original.clone(), result.clone()),
            Self::PositivePersistence => (result.clone(), forget(original, hidden, budget)?),
            Self::NegativePersistence => (original.clone(), forget(result, hidden, budget)?),
            Self::Irrelevance => (forget(result, hidden, budget)?, result.clone()),
        })
    }
}
