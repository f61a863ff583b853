//! Shortens a long conjunction piece by piece: first clusters of conjuncts over the same few atoms, then
//! each conjunct given its neighbours.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::guess::Ambition;
use super::oracle::Oracle;
use super::redundancy::drop_implied;
use super::{Shortener, Theory};
use crate::base::{Limited, OrderedSet};

use crate::formula::{Atom, Atoms, Formula, Kind};
use crate::tuning::simplify::{FEW_ATOMS, FEW_CONJUNCTS, LARGEST_CLAIM_GUESSED};
use crate::tuning::{cost, share};

impl Shortener<'_> {
    /// The conjunction stays equivalent at every moment, so the budget may run out anywhere.
    pub(super) fn shorten_conjuncts(&self, conjuncts: &mut Vec<Formula>) -> Limited<()> {
        let is_derived = |conjunct: &Formula| !self.style.own_words.contains(conjunct);
        let (hard, easy): (Vec<_>, Vec<_>) = (self.clusters(conjuncts)?.into_iter())
            .filter(|cluster| cluster.iter().any(is_derived))
            .map(Formula::all)
            .filter(|cluster| {
                cluster.has_binder() || !cluster.has_quantified() || cluster.size() <= LARGEST_CLAIM_GUESSED
            })
            .filter(|cluster| {
                cluster.has_fixpoint()
                    || !mentions_each_atom_once(cluster)
                    || self.given_for(cluster).as_constant().is_none()
            })
            .partition(|cluster| {
                cluster.conjuncts().iter().any(|part| is_derived(part) && part.has_fixpoint())
            });
        let improve_all = |clusters: &[Formula], steps: u64, conjuncts: &mut Vec<Formula>| {
            clusters.iter().try_for_each(|cluster| {
                let mut best = cluster.clone();
                let ambition = self.ambition();
                let theory = self.theory_for(cluster);
                let outcome =
                    self.budget.attempt(steps, || self.improve(&mut best, theory.as_ref(), ambition));
                splice(conjuncts, cluster.conjuncts(), best.conjuncts());
                outcome.map(drop)
            })
        };
        self.budget.attempt(self.effort.share(share::EASY_CLUSTERS), || {
            improve_all(&easy, self.effort.share(share::ONE_EASY_CLUSTER), conjuncts)
        })?;
        improve_all(
            &hard,
            self.effort.share(share::HARD_CLUSTERS) * 2 / hard.len().max(1) as u64,
            conjuncts,
        )?;
        self.trim_conjuncts(conjuncts)
    }

    /// Drops what follows from the other conjuncts: whole conjuncts, and then parts of the derived ones.
    pub(super) fn trim_conjuncts(&self, conjuncts: &mut Vec<Formula>) -> Limited<()> {
        self.drop_implied(conjuncts)?;
        if (2..=FEW_CONJUNCTS).contains(&conjuncts.len()) {
            let before = conjuncts.clone();
            self.budget
                .attempt(self.effort.share(share::PRUNING_IN_CONTEXT), || self.prune_in_context(conjuncts))?;
            if *conjuncts != before {
                self.drop_implied(conjuncts)?;
            }
        }
        Ok(())
    }

    /// A derived formula follows the user's own, so a guess must be clearly shorter to replace it.
    fn ambition(&self) -> Ambition {
        if self.style.own_words.is_empty() { Ambition::Shortest } else { Ambition::ClearlyShorter }
    }

    fn clusters(&self, conjuncts: &[Formula]) -> Limited<Vec<Vec<Formula>>> {
        let mut by_breadth: Vec<(Atoms, usize)> = conjuncts.iter().map(Formula::atoms).zip(0..).collect();
        by_breadth.sort_by_key(|(atoms, index)| {
            (self.style.own_words.contains(&conjuncts[*index]), Reverse(atoms.len()))
        });
        let mut clusters: Vec<(Atoms, Vec<usize>)> = Vec::new();
        let mut touching: FxHashMap<Atom, Vec<usize>> = FxHashMap::default();
        for (atoms, index) in by_breadth {
            let candidates: Vec<usize> =
                atoms.iter().filter_map(|atom| touching.get(atom)).flatten().copied().collect();
            self.budget.spend(cost::INSERTION + cost::COMPARISON * candidates.len())?;
            let fits = |own: &Atoms| atoms.is_subset(own) || own.union(&atoms).nth(FEW_ATOMS).is_none();
            let home = candidates.into_iter().find(|home| fits(&clusters[*home].0)).unwrap_or(clusters.len());
            if home == clusters.len() {
                clusters.push(Default::default());
            }
            for atom in atoms.into_iter().filter(|atom| clusters[home].0.insert(*atom)) {
                touching.entry(atom).or_default().push(home);
            }
            clusters[home].1.push(index);
        }
        let members = |(_, mut indices): (Atoms, Vec<usize>)| {
            indices.sort_unstable();
            indices.into_iter().map(|index| conjuncts[index].clone()).collect()
        };
        Ok(clusters.into_iter().map(members).collect())
    }

    /// Derived conjuncts go before the author's.
    pub(super) fn drop_implied(&self, conjuncts: &mut Vec<Formula>) -> Limited<()> {
        if conjuncts.len() < 2 {
            return Ok(());
        }
        let given = self.given_for(&Formula::all(conjuncts.iter().cloned()));
        let is_own = |conjunct: &Formula| self.style.own_words.contains(conjunct);
        let share = if conjuncts.len() <= FEW_CONJUNCTS {
            share::DROPPING_CONJUNCTS
        } else {
            share::DROPPING_FROM_MANY
        };
        let steps = self.effort.share(share::ONE_IMPLIED);
        self.budget
            .attempt(self.effort.share(share), || drop_implied(conjuncts, &given, is_own, steps, self.budget))
            .map(drop)
    }

    /// Prunes each derived conjunct, with its neighbours as the theory.
    fn prune_in_context(&self, conjuncts: &mut Vec<Formula>) -> Limited<()> {
        for conjunct in conjuncts.clone().into_iter().filter(|part| !self.style.own_words.contains(part)) {
            let atoms = conjunct.atoms();
            let is_near = |other: &&Formula| **other != conjunct && !other.atoms().is_disjoint(&atoms);
            let near = Formula::all(conjuncts.iter().filter(is_near).cloned());
            if near.as_constant().is_some() || !conjuncts.contains(&conjunct) {
                continue;
            }
            let mut best = conjunct.clone();
            let theory = Theory::Formula(near.and(&self.given_for(&near.and(&conjunct))).folded());
            let outcome = self.budget.attempt(self.effort.share(share::ONE_IN_CONTEXT), || {
                let steps = self.effort.share(share::PROOF_IN_CONTEXT);
                self.prune(&mut Oracle::new(&conjunct, Some(&theory), steps, self.budget)?, &mut best)
            });
            splice(conjuncts, &[conjunct], best.conjuncts());
            outcome?;
        }
        Ok(())
    }
}

fn mentions_each_atom_once(formula: &Formula) -> bool {
    let mut seen = OrderedSet::default();
    let children = formula.subformulas().into_iter().flat_map(Formula::children);
    children.into_iter().all(|child| !matches!(child.kind(), Kind::Constant(_)) && seen.insert(child))
}

/// Replaces `old` by `new`. Conjuncts in both stay where they are, and the others take the first free place.
fn splice(conjuncts: &mut Vec<Formula>, old: &[Formula], new: &[Formula]) {
    let old: OrderedSet<&Formula> = old.iter().collect();
    let new: OrderedSet<&Formula> = new.iter().collect();
    let is_gone = |part: &Formula| old.contains(part) && !new.contains(part);
    let place = conjuncts.iter().position(is_gone).unwrap_or(conjuncts.len());
    conjuncts.retain(|part| !is_gone(part));
    let added: Vec<Formula> =
        new.iter().filter(|part| !conjuncts.contains(part)).map(|part| (*part).clone()).collect();
    conjuncts.splice(place..place, added);
}
