//! The result of forgetting as it is shown.
//!
//! An automaton's equations have lost the user's words. So where no law fits, the exact result only serves as
//! the measure for rules that are mined from the specification itself. What they cannot say comes after them.

use super::ackermann::Fixpoints;
use super::cores::{Found, RuleSearch};
use super::laws::Laws;
use super::{Forgetter, forget};
use crate::base::{Budget, Limited};
use crate::decide::entails;
use crate::formula::{Atoms, Formula};
use crate::simplify::mining::Mined;
use crate::simplify::rewrite::tidy;
use crate::simplify::{Effort, Shortener, Theory};
use crate::tuning::forget::PLAIN_ENOUGH;
use crate::tuning::share;

/// A core for which no CTL form was found.
struct Leftover {
    core: Formula,
    exact: Formula,
    mined: Mined,
}

/// Equivalent to the exact result under what is `given`.
pub fn forget_readably(
    formula: &Formula,
    hidden: &Atoms,
    given: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    let laws = Laws::new(hidden, Fixpoints::Avoided, budget);
    if !laws.mentions(formula) {
        return Ok(formula.clone());
    }
    let search = RuleSearch::new(&laws, effort, budget);
    let mut leftovers = Vec::new();
    let mut as_rules = |core: &Formula| {
        let exact = tidy(&forget(core, hidden, budget)?, budget)?;
        Ok(match search.rules(core, &exact)? {
            Found { whole: Some(rules), .. } => rules,
            Found { mined, .. } => {
                leftovers.push(Leftover { core: core.clone(), exact: exact.clone(), mined });
                exact
            }
        })
    };
    let result = Forgetter::new(&laws, &mut as_rules).solve(formula)?;
    let shortener = Shortener::new(effort, budget).keeping(formula, hidden).given(given);
    let short = shortener.shorten(&result)?;
    leftovers.retain(|each| each.exact.conjuncts().iter().all(|part| result.conjuncts().contains(part)));
    let is_plain = |part: &Formula| !part.has_fixpoint() || part.size() <= PLAIN_ENOUGH;
    if leftovers.is_empty() || short.conjuncts().iter().all(is_plain) {
        return Ok(shortener.arranged(&short));
    }
    let mut front = result.conjuncts().to_vec();
    let mut rests = Vec::new();
    let share = Effort(effort.0 / leftovers.len() as u64);
    for leftover in &leftovers {
        let rules = leftover.mined.most_telling(leftover.core.size().saturating_mul(3) / 2, budget)?;
        let own = leftover.exact.conjuncts();
        let place = front.iter().position(|part| leftover.exact.conjuncts().contains(part));
        front.retain(|part| !own.contains(part));
        let place = place.unwrap_or(front.len());
        front.splice(place..place, rules.iter().cloned());
        rests.push(leftover.rest(&Formula::all(rules), &laws, share, budget)?);
    }
    let front = shortener.shorten(&Formula::all(front))?;
    Ok(shortener.arranged(&Formula::all([front].into_iter().chain(rests)).folded()))
}

impl Leftover {
    /// A short formula that makes the exact result together with `rules`. The conjuncts of the core that the
    /// rules account for need not go into the automaton.
    fn rest(&self, rules: &Formula, laws: &Laws, effort: Effort, budget: &Budget) -> Limited<Formula> {
        let mut needed = laws.split(&self.core, false)?;
        let mut rest = self.exact.clone();
        budget.attempt(effort.share(share::WHOLE), || {
            for part in needed.clone() {
                let others: Vec<Formula> = needed.iter().filter(|other| **other != part).cloned().collect();
                let without_it = || {
                    let weaker = tidy(
                        &forget(&Formula::all(others.iter().cloned()), laws.hidden.atoms, budget)?,
                        budget,
                    )?;
                    let both = rules.and(&weaker);
                    let suffices = weaker.size() < rest.size()
                        && self.mined.is_unrefuted(&both, budget)?
                        && entails(&both, &rest, budget)?;
                    Ok(suffices.then_some(weaker))
                };
                if let Some(weaker) = budget.attempt(effort.share(share::ONE_OMISSION), without_it)?.flatten()
                {
                    (needed, rest) = (others, weaker);
                }
            }
            Ok(())
        })?;
        Shortener::new(effort, budget).pruned_under(&rest, &Theory::Formula(rules.clone()))
    }
}
