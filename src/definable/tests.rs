//! The tower theorem, on random towers and CTL formulas.

use fastrand::Rng;

use super::tower::{BaseState, LayerState, Tower};
use crate::base::Budget;
use crate::formula::{Atom, Formula};
use crate::kripke::StateNames;
use crate::kripke::check::Checker;
use crate::testing::ctl;

/// Any tower that meets condition 1, with classes of any size.
fn random(rng: &mut Rng) -> Tower {
    let width = rng.usize(1..=6);
    let classes = rng.usize(1..=3);
    let bases = rng.usize(1..=3);
    let class_of: Vec<usize> =
        (0..width).map(|state| if state < classes { state } else { rng.usize(..classes) }).collect();
    let classes = classes.min(width);
    let quotient: Vec<(u64, Vec<usize>)> = (0..classes)
        .map(|_| (rng.u64(..4), (0..rng.usize(1..=3)).map(|_| rng.usize(..classes)).collect()))
        .collect();
    let mut layer = Vec::new();
    for &class in &class_of {
        let mut state = LayerState {
            class,
            labels: quotient[class].0,
            landing: rng.usize(..bases),
            ..LayerState::default()
        };
        for &target in &quotient[class].1 {
            let options: Vec<usize> = (0..width).filter(|other| class_of[*other] == target).collect();
            *if rng.bool() { &mut state.inner } else { &mut state.down } |= 1 << rng.choice(options).unwrap();
        }
        layer.push(state);
    }
    let base = (0..bases).map(|_| BaseState { labels: rng.u64(..4), next: rng.u16(1..1 << bases) }).collect();
    Tower { time: Default::default(), atoms: ["a", "b"].map(Atom::new).into(), layer, base }
}

/// Whether the formula is the same on each class throughout the upper half of a high tower.
fn settles(tower: &Tower, formula: &Formula, budget: &Budget) -> bool {
    const HEIGHT: usize = 60;
    let truth = Checker::new(&tower.stacked(HEIGHT, StateNames::default()), budget).states(formula).unwrap();
    let holds = |state: usize, height: usize| truth.contains(tower.state(state, height).index());
    let first =
        |state: usize| tower.layer.iter().position(|other| other.class == tower.layer[state].class).unwrap();
    (0..tower.layer.len())
        .all(|state| (HEIGHT / 2..=HEIGHT).all(|height| holds(state, height) == holds(first(state), HEIGHT)))
}

#[test]
fn ctl_formulas_settle_on_the_towers_that_are_accepted() {
    let budget = Budget::default();
    let legal = Formula::constant(true);
    let mut accepted = 0;
    let mut unsettled = 0;
    for seed in 0..4000 {
        let rng = &mut Rng::with_seed(seed);
        let tower = random(rng);
        accepted += usize::from(tower.is_uniform() && tower.class_count() < tower.layer.len());
        for formula in (0..6).map(|_| ctl(rng, &["a", "b"], 3)) {
            assert_eq!(tower.separation(&formula, &legal, &budget).unwrap(), None, "{tower:?}\n{formula:?}");
            let settles = settles(&tower, &formula, &budget);
            assert!(settles || !tower.is_uniform(), "{tower:?}\n{formula:?}");
            unsettled += usize::from(!settles);
        }
    }
    // Conditions 2 and 3 are needed, and leave enough towers.
    assert!(accepted > 400 && unsettled > 100, "{accepted} accepted, {unsettled} unsettled");
}

#[test]
fn the_search_finds_no_tower_for_a_ctl_formula() {
    let budget = Budget::default();
    for seed in 0..40 {
        let formula = ctl(&mut Rng::with_seed(seed), &["a", "b"], 4);
        assert!(
            super::refute(&formula, &Formula::constant(true), 1_000_000, &budget).unwrap().is_none(),
            "{formula:?}"
        );
    }
}
