//! The result of forgetting as it is shown.
//!
//! An automaton's equations have lost the user's words, and often one or two conjuncts alone stop the laws.
//! Without those, but with what they imply by resolution, the laws give a consequence in the user's words.
//! If such consequences together entail the exact result, they are it.

use super::Solver;
use super::conjunct::{Conjunct, Scope};
use super::laws::{LastResort, Laws};
use crate::base::{Budget, Limited, OrderedSet};
use crate::decide::entails;
use crate::formula::polarity::Place;
use crate::formula::{Atoms, Formula};
use crate::simplify::{Effort, Shortener};

/// A CTL result up to this size is left to the shortener.
const SHORT_ENOUGH: u64 = 16;

pub fn forget_readably(
    formula: &Formula,
    hidden: &Atoms,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    let laws = Laws::new(hidden, LastResort::Project, budget);
    if !laws.mentions(formula) {
        return Ok(formula.clone());
    }
    let (mut solver, mut results) = (Solver::new(&laws), Vec::new());
    let mut exact = solver.solve(formula)?;
    if laws.resorts() > 0 {
        let groups = laws.groups(formula)?;
        for group in &groups {
            let whole = Formula::all(group.iter().cloned());
            let result = solver.solve(&whole)?;
            let is_hard = (result.has_fixpoint() || result.size() > SHORT_ENOUGH) && laws.mentions(&whole);
            let search = || in_own_words(group, hidden, &result, budget);
            let found = if is_hard {
                budget.attempt(effort.share(4) / groups.len().min(4) as u64, search)?.flatten()
            } else {
                None
            };
            results.push(
                found.filter(|found| result.has_fixpoint() || found.size() < result.size()).unwrap_or(result),
            );
        }
        exact = Formula::all(results).folded();
    }
    Shortener::new(effort, budget).keeping(formula, hidden).shorten(&exact)
}

fn in_own_words(
    group: &[Formula],
    hidden: &Atoms,
    exact: &Formula,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let conjuncts: Vec<Conjunct> = group.iter().map(|part| Conjunct::new(part, hidden)).collect();
    let mut omissions: OrderedSet<Vec<usize>> = (0..conjuncts.len()).map(|index| vec![index]).collect();
    for (atom, positive) in
        conjuncts.iter().flat_map(|each| each.places.keys()).flat_map(|atom| [(*atom, true), (*atom, false)])
    {
        let obstructs =
            |index: &usize| conjuncts[*index].places_of(atom).has(Place { positive, later: true });
        omissions.insert((0..conjuncts.len()).filter(obstructs).collect());
    }
    let mut consequences = Vec::new();
    for omitted in omissions.iter().filter(|omitted| !omitted.is_empty()) {
        let laws = Laws::new(hidden, LastResort::GiveUp, budget);
        let consequence = Solver::new(&laws).solve(&relaxed(&conjuncts, omitted))?;
        consequences.extend((laws.resorts() == 0 && !consequence.has_fixpoint()).then_some(consequence));
    }
    consequences.sort_by_key(Formula::size);
    let together = Formula::all(consequences.iter().cloned()).folded();
    for candidate in consequences.iter().chain([&together]) {
        if entails(candidate, exact, budget)? {
            return Ok(Some(candidate.clone()));
        }
    }
    Ok(None)
}

/// The conjuncts, with each omitted one replaced by those of its resolvents that no longer look ahead.
fn relaxed(conjuncts: &[Conjunct], omitted: &[usize]) -> Formula {
    let kept =
        || conjuncts.iter().enumerate().filter(|(index, _)| !omitted.contains(index)).map(|(_, each)| each);
    let mut parts: Vec<Formula> = kept().map(|each| each.formula.clone()).collect();
    for gone in omitted.iter().map(|index| &conjuncts[*index]).filter(|gone| !gone.looks_ahead()) {
        for ((atom, own), other) in
            gone.places.iter().flat_map(|entry| kept().map(move |other| (entry, other)))
        {
            for sign in [true, false]
                .into_iter()
                .filter(|sign| own.has_sign(*sign) && other.places_of(*atom).has_sign(!sign))
            {
                if !other.looks_ahead()
                    && other.places.len() == 1
                    && gone.scope.min(other.scope) == Scope::Everywhere
                {
                    let pivot = Formula::atom(*atom);
                    let resolvent = other
                        .body
                        .cofactor(&pivot, sign)
                        .negated()
                        .implies(&gone.body.cofactor(&pivot, !sign));
                    parts.push(gone.scope.max(other.scope).wrap(&resolvent.folded()));
                }
            }
        }
    }
    Formula::all(parts).folded()
}
