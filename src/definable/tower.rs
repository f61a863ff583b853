//! Towers, and the checker that decides whether one proves anything. `docs/reading.md` has the theorem.
//!
//! A tower stacks copies of a layer without end on a base. If the layer meets four conditions, every CTL
//! formula is, from some height on, the same at all heights and on all states of a class.

use rustc_hash::FxHashMap;

use crate::base::{Budget, Limited};
use crate::formula::{Atom, Formula, Time};
use crate::kripke::check::Checker;
use crate::kripke::{Kripke, Rows, State, StateNames};
use crate::tuning::cost;

pub const MOST_STATES: usize = Mask::BITS as usize;

/// A set of states of the layer, or of the base.
pub type Mask = u16;
/// A set of the tower's atoms.
pub type Labels = u64;

pub fn members(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(first)
    })
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LayerState {
    pub class: usize,
    pub labels: Labels,
    pub inner: Mask,
    pub down: Mask,
    /// The state of the base that stands for this one below the first layer.
    pub landing: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BaseState {
    pub labels: Labels,
    pub next: Mask,
}

#[derive(Clone, Debug)]
pub struct Tower {
    pub atoms: std::rc::Rc<[Atom]>,
    /// In linear time each state has one successor, and what CTL cannot tell, LTL cannot.
    pub time: Time,
    pub layer: Vec<LayerState>,
    pub base: Vec<BaseState>,
}

/// What a formula does on a tower that no CTL formula can.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Separation {
    /// A state of the layer, and one of its class; or the same again, for its copy below.
    pub states: [usize; 2],
    /// From this height on, the formula's values repeat. The lowest layer has height 1.
    pub from: usize,
    /// Its values at the two states, for each height of one period.
    pub values: Vec<[bool; 2]>,
}

type Matrix = [Mask; MOST_STATES];

fn product(one: &Matrix, other: &Matrix) -> Matrix {
    one.map(|row| members(row).fold(0, |all, via| all | other[via]))
}

/// The paths of one step or more.
fn paths(mut steps: Matrix, count: usize) -> Matrix {
    for via in 0..count {
        let onward = steps[via];
        steps.iter_mut().filter(|row| **row >> via & 1 == 1).for_each(|row| *row |= onward);
    }
    steps
}

impl Tower {
    pub fn class_count(&self) -> usize {
        self.layer.iter().map(|state| state.class + 1).max().unwrap_or(0)
    }

    fn twins(&self) -> impl Iterator<Item = [usize; 2]> {
        let pairs = (0..self.layer.len()).flat_map(|one| (0..one).map(move |other| [other, one]));
        pairs.filter(|[one, other]| self.layer[*one].class == self.layer[*other].class)
    }

    /// Conditions 1 to 3, and the successors that condition 0 asks for.
    pub fn is_uniform(&self) -> bool {
        let classes =
            |mask: Mask| members(mask).fold(0, |all: Mask, state| all | 1 << self.layer[state].class);
        let looks = |state: usize| {
            (self.layer[state].labels, classes(self.layer[state].inner | self.layer[state].down))
        };
        let union = |chosen: Mask| {
            (0..self.layer.len()).fold(0, |all, state| all | (chosen >> self.layer[state].class & 1) << state)
        };
        self.layer.iter().all(|state| state.inner | state.down != 0)
            && self.base.iter().all(|state| state.next != 0)
            && self.twins().all(|[one, other]| looks(one) == looks(other))
            && (1..1 << self.class_count()).rev().all(|chosen| self.is_uniform_within(union(chosen)))
    }

    /// Conditions 2 and 3 for one union of classes.
    fn is_uniform_within(&self, set: Mask) -> bool {
        let count = self.layer.len();
        let edges = |of: fn(&LayerState) -> Mask, into: Mask| -> Matrix {
            std::array::from_fn(|state| if set >> state & 1 == 1 { of(&self.layer[state]) & into } else { 0 })
        };
        let inner = paths(edges(|state| state.inner, set), count);
        let down = edges(|state| state.down, Mask::MAX);
        let later = product(&inner, &down);
        let descent: Matrix = std::array::from_fn(|state| down[state] | later[state]);
        // The powers of a Boolean matrix repeat from the square of its order on, at the latest.
        let limit = (0..(count * count).ilog2() + 1).fold(descent, |power, _| product(&power, &power));
        let on_cycle = members(set)
            .filter(|state| inner[*state] >> state & 1 == 1)
            .fold(0, |all, state| all | 1 << state);
        let any = paths(edges(|state| state.inner | state.down, set), count);
        product(&limit, &descent) == limit
            && self.twins().all(|[one, other]| {
                limit[one] == limit[other] && (any[one] & on_cycle == 0) == (any[other] & on_cycle == 0)
            })
    }

    pub fn state(&self, state: usize, height: usize) -> State {
        State::new(self.base.len() + (height - 1) * self.layer.len() + state)
    }

    /// The base, and then so many layers.
    pub fn stacked(&self, height: usize, names: StateNames) -> Kripke {
        let mut successors = Rows::default();
        let mut labels = Vec::new();
        for state in &self.base {
            successors.push(members(state.next).map(State::new));
            labels.push(state.labels);
        }
        for (height, state) in
            (1..=height).flat_map(|height| self.layer.iter().map(move |state| (height, state)))
        {
            let below = |next: usize| {
                if height == 1 { State::new(self.layer[next].landing) } else { self.state(next, height - 1) }
            };
            successors.push_set(
                members(state.inner)
                    .map(|next| self.state(next, height))
                    .chain(members(state.down).map(below)),
            );
            labels.push(state.labels);
        }
        let atoms = |state: State| {
            let own = labels[state.index()];
            self.atoms.iter().enumerate().filter(move |(bit, _)| own >> bit & 1 == 1).map(|(_, atom)| *atom)
        };
        Kripke::new(names, successors, vec![self.state(0, height)], Vec::new(), atoms)
    }

    /// The checker: some separation exactly if the tower meets all conditions and proves that `formula` has no
    /// CTL form. The values of all subformulas on a layer follow from those on the layer below, so they repeat
    /// for ever once two layers agree.
    pub fn separation(
        &self,
        formula: &Formula,
        legal: &Formula,
        budget: &Budget,
    ) -> Limited<Option<Separation>> {
        budget.spend(cost::PASS << self.class_count())?;
        if !self.is_uniform()
            || !Checker::new(&self.stacked(1, StateNames::default()), budget).states(legal)?.is_full()
        {
            return Ok(None);
        }
        let mut top = 6;
        loop {
            let structure = self.stacked(top, StateNames::default());
            let truths = Checker::new(&structure, budget).all_subformulas(formula)?;
            let mut first_at: FxHashMap<Vec<bool>, usize> = FxHashMap::default();
            for height in 1..=top {
                let states = self.state(0, height).index()..self.state(0, height + 1).index();
                let profile =
                    truths.iter().flat_map(|truth| states.clone().map(|state| truth.contains(state)));
                if let Some(earlier) = first_at.insert(profile.collect(), height) {
                    let holds =
                        |state: usize, height: usize| truths[0].contains(self.state(state, height).index());
                    return Ok(self.separation_in(earlier..height, holds));
                }
            }
            top *= 2;
        }
    }

    fn separation_in(
        &self,
        period: std::ops::Range<usize>,
        holds: impl Fn(usize, usize) -> bool,
    ) -> Option<Separation> {
        let values = |states: [usize; 2], height: usize| states.map(|state| holds(state, height));
        let varies =
            |state: &usize| period.clone().any(|height| holds(*state, height) != holds(*state, period.start));
        let differs = |[one, other]: &[usize; 2]| {
            period.clone().any(|height| holds(*one, height) != holds(*other, height))
        };
        let states = self
            .twins()
            .find(differs)
            .or_else(|| (0..self.layer.len()).find(varies).map(|state| [state; 2]))?;
        // These two states may repeat sooner, and from lower down, than the whole layer.
        let repeats = |length: &usize| {
            period.clone().all(|height| {
                values(states, height)
                    == values(states, period.start + (height - period.start + length) % period.len())
            })
        };
        let length = (1..period.len()).find(repeats).unwrap_or(period.len());
        let from = (1..period.start)
            .rev()
            .take_while(|height| values(states, *height) == values(states, height + length))
            .last();
        let from = from.unwrap_or(period.start);
        Some(Separation {
            states,
            from,
            values: (from..from + length).map(|height| values(states, height)).collect(),
        })
    }
}
