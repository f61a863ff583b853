//! Necessary and sufficient conditions (Theorems 8 and 9), and the postulates of forgetting (Theorem 4).

use super::{forget, forget_readably, with_given};
use crate::base::{Budget, Limited};
use crate::formula::{Atoms, Formula};
use crate::kripke::check::Checker;
use crate::kripke::{Kripke, State};
use crate::simplify::{Effort, Shortener, Style, Theory, rewrite::tidy};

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
        match (effort.filter(|_| !necessary), theory) {
            (None, _) => Ok(trace.signed(necessary)),
            (Some(effort), Theory::Formula(theory)) => {
                sufficient(&trace, formula, theory, kept, effort, budget)
            }
            (Some(_), Theory::Structure(_)) => tidy(&trace.negated(), budget),
        }
    }

    /// The implication that makes `condition` such a condition of `formula`.
    pub fn link(self, condition: &Formula, formula: &Formula) -> Formula {
        if self == Self::StrongestNecessary { formula.implies(condition) } else { condition.implies(formula) }
    }
}

/// The negation of `trace`. The rules of the theory that stand in it unchanged become its premise.
fn sufficient(
    trace: &Formula,
    formula: &Formula,
    theory: &Formula,
    kept: &Atoms,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    let source = formula.and(theory);
    let hidden = &source.atoms() - kept;
    let shortener = Shortener::new(effort, budget).in_style(Style::keeping(&source, &hidden).into());
    let derived = trace.without_conjuncts_of(theory);
    let conclusion = shortener.restyle(&[shortener.negation(&derived)?], &source, &hidden)?;
    Ok(trace.without_conjuncts_of(&derived).implies(&conclusion).folded())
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
