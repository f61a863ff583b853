//! The logical difference: CTL rules over some atoms that one specification entails and another does not.

use super::consequences::consequences;
use crate::base::{Budget, Limited};
use crate::decide::premises::{Premises, Support};
use crate::decide::{entails, small_model};
use crate::forget::forget;
use crate::forget::laws::{Laws, Repertoire};
use crate::formula::independent::independent_groups;
use crate::formula::{Atoms, Formula};
use crate::kripke::Kripke;
use crate::simplify::door::Unchecked;
use crate::simplify::mining::Task;
use crate::simplify::{Effort, Shortener};
use crate::tuning::forget::DEEPEST_TREE;
use crate::tuning::share;

/// Empty exactly if `new` entails all that `old` says about the atoms `kept`. Both are taken under `given`.
pub fn difference(
    old: &Formula,
    new: &Formula,
    kept: &Atoms,
    given: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Limited<Vec<Formula>> {
    let time = old.and(new).time();
    let given = &time.adopt(given);
    let both = old.and(given).folded();
    let truth = Formula::constant(true);
    let hidden = &both.atoms() - kept;
    let assumed = [new.conjuncts(), given.conjuncts()].concat();
    let laws = Laws::new(&hidden, Repertoire::ALL, budget);
    let promises = Premises::new(&assumed, &truth, budget)?;
    // Conjuncts that share hidden atoms only with each other make no difference if the new version has them all.
    let mut groups = independent_groups(both.conjuncts(), |part| laws.mentions(part), budget)?;
    let promised: rustc_hash::FxHashSet<&Formula> = assumed.iter().collect();
    groups.retain(|group| !group.iter().all(|part| promised.contains(part)));
    let (own, others): (Vec<Formula>, Vec<Formula>) =
        groups.into_iter().flatten().partition(|part| !laws.mentions(part) && !part.has_fixpoint());
    let others = Formula::all(others);
    let mut lost = Vec::new();
    for rule in own {
        lost.extend((!promises.entail(&promises.all(), &rule)?).then_some(rule));
    }
    for rule in consequences(&others, &hidden, &truth, Effort(effort.0 / 3), budget)?.rules {
        if !promises.entail(&promises.all(), &rule)?
            && !entails(&Formula::all(lost.iter().cloned()).and(given), &rule, budget)?
        {
            lost.push(rule);
        }
    }
    if !lost.is_empty() {
        return Ok(lost);
    }
    for part in forget(&others, &hidden, budget)?.conjuncts() {
        if let Support::None(known) = promises.support(&promises.all(), part)? {
            let model = small_model(&Formula::all(assumed.iter().cloned()).and(&part.not()), known, budget)?;
            let miss = model
                .expect("the formula is satisfiable")
                .on_atoms(&(&others.atoms() & kept))
                .minimized(budget)?;
            return Ok(vec![time.adopt(&excluding(&miss, &others, part, &laws, effort, budget)?)]);
        }
    }
    Ok(lost)
}

/// A CTL rule that follows from `old` and fails in `miss`, which violates its consequence `exact`.
fn excluding(
    miss: &Kripke,
    old: &Formula,
    exact: &Formula,
    laws: &Laws,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    let whole = forget(old, laws.hidden.atoms, budget)?;
    let task = Task {
        specification: old,
        hidden: &laws.hidden,
        exact: &whole,
        known: &[],
        misses: std::slice::from_ref(miss),
    };
    for rule in task.mine(effort.share(share::WHOLE), budget)?.rules {
        if !miss.satisfies(&rule, budget)? {
            return Ok(rule);
        }
    }
    let shallow = budget.attempt(effort.share(share::TREES), || {
        for depth in 0..=DEEPEST_TREE {
            let rule = miss.tree_formula(miss.initial()[0], depth, budget)?.negated();
            if entails(exact, &rule, budget)? {
                return Ok(Some(rule));
            }
        }
        Ok(None)
    })?;
    let rule = shallow.flatten().map_or_else(|| Ok(miss.characterizing_formula(budget)?.negated()), Ok)?;
    let rule = old.time().adopt(&rule);
    Unchecked::from(Shortener::new(effort, budget).shorten(&rule)?).instead_of(&rule, budget)
}
