//! Makes a proof small enough to check by hand: drops states, edges and labels while the checker accepts it.

use super::Proof;
use super::tower::{Labels, Mask, Tower, members};
use crate::base::{Budget, Limited};
use crate::formula::Formula;

/// The proof is valid at every moment, so the budget may run out anywhere.
pub fn shrink(proof: &mut Proof, formula: &Formula, legal: &Formula, budget: &Budget) -> Limited<()> {
    'smaller: loop {
        for tower in smaller(&proof.tower) {
            if let Some(separation) = tower.separation(formula, legal, budget)? {
                *proof = Proof { tower, separation };
                continue 'smaller;
            }
        }
        return Ok(());
    }
}

/// Fewer states first, then fewer edges, then fewer labels.
fn smaller(tower: &Tower) -> Vec<Tower> {
    let width = tower.layer.len();
    let base = tower.base.len();
    let mut found = Vec::new();
    let pairs = |count: usize| {
        (0..count)
            .rev()
            .flat_map(move |gone| (0..count).filter(move |heir| *heir != gone).map(move |heir| (gone, heir)))
    };
    let class =
        |state: usize| (0..width).filter(move |other| tower.layer[*other].class == tower.layer[state].class);
    for state in (0..width).filter(|state| class(*state).count() < width) {
        found.push(class(state).rev().fold(tower.clone(), |rest, gone| without_state(rest, gone, None)));
    }
    for (gone, heir) in pairs(width) {
        found.push(without_state(tower.clone(), gone, Some(heir)));
    }
    found.extend(pairs(base).map(|(gone, heir)| without_base_state(tower.clone(), gone, heir)));
    let mut edit = |change: &dyn Fn(&mut Tower)| {
        let mut copy = tower.clone();
        change(&mut copy);
        found.extend((copy.layer != tower.layer || copy.base != tower.base).then_some(copy));
    };
    for (from, to) in (0..width).flat_map(|from| (0..width).map(move |to| (from, to))) {
        let whole: Mask = class(to).map(|state| 1 << state).sum();
        edit(&|copy| copy.layer[from].inner &= !(1 << to));
        edit(&|copy| copy.layer[from].down &= !(1 << to));
        edit(&|copy| {
            class(from).for_each(|twin| {
                (copy.layer[twin].inner, copy.layer[twin].down) =
                    (copy.layer[twin].inner & !whole, copy.layer[twin].down & !whole)
            })
        });
    }
    for (from, to) in (0..base).flat_map(|from| (0..base).map(move |to| (from, to))) {
        edit(&|copy| copy.base[from].next &= !(1 << to));
    }
    for label in (0..tower.atoms.len()).map(|bit| 1 << bit as Labels) {
        (0..width)
            .for_each(|state| edit(&|copy| class(state).for_each(|twin| copy.layer[twin].labels &= !label)));
        (0..base).for_each(|state| edit(&|copy| copy.base[state].labels &= !label));
    }
    found
}

/// The set after a state is gone and the later ones have moved up; an `heir` takes its place in the set.
fn renumbered(mask: Mask, gone: usize, heir: Option<usize>) -> Mask {
    let kept = members(mask).filter_map(|state| if state == gone { heir } else { Some(state) });
    kept.fold(0, |all, state| all | 1 << (state - usize::from(state > gone)))
}

fn without_state(mut tower: Tower, gone: usize, heir: Option<usize>) -> Tower {
    let class = tower.layer.remove(gone).class;
    let is_empty = tower.layer.iter().all(|state| state.class != class);
    for state in &mut tower.layer {
        (state.inner, state.down) = (renumbered(state.inner, gone, heir), renumbered(state.down, gone, heir));
        state.class -= usize::from(is_empty && state.class > class);
    }
    tower
}

fn without_base_state(mut tower: Tower, gone: usize, heir: usize) -> Tower {
    tower.base.remove(gone);
    tower.base.iter_mut().for_each(|state| state.next = renumbered(state.next, gone, Some(heir)));
    for state in &mut tower.layer {
        state.landing = renumbered(1 << state.landing, gone, Some(heir)).trailing_zeros() as usize;
    }
    tower
}
