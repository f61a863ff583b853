//! Many small structures checked at once: bit i of every word belongs to structure i.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Kripke, Rows, State, StateNames};
use crate::base::OrderedSet;
use crate::formula::evaluate::Algebra;
use crate::formula::{Atom, Junctor, Quantifier, Time};

/// A word for each state, in which each bit is that state in another structure.
pub type Vector = Vec<u64>;

/// Whether `set` has all of `needed`.
#[inline]
pub fn covers(set: &[u64], needed: &[u64]) -> bool {
    set.iter().zip(needed).all(|(set, needed)| needed & !set == 0)
}

pub fn without(set: &[u64], other: &[u64]) -> Vector {
    set.iter().zip(other).map(|(set, other)| set & !other).collect()
}

pub fn combine(junctor: Junctor, set: &mut [u64], other: &[u64]) {
    match junctor {
        Junctor::And => set.iter_mut().zip(other).for_each(|(word, other)| *word &= other),
        Junctor::Or => set.iter_mut().zip(other).for_each(|(word, other)| *word |= other),
    }
}

pub fn count(set: &[u64]) -> u64 {
    set.iter().map(|word| u64::from(word.count_ones())).sum()
}

/// One state of one structure of a batch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Point {
    state: usize,
    lane: u32,
}

impl Point {
    pub fn all_in(set: &[u64]) -> impl Iterator<Item = Self> {
        let lanes = |(state, word): (usize, &u64)| {
            let word = *word;
            (0..u64::BITS).filter(move |lane| word >> lane & 1 == 1).map(move |lane| Self { state, lane })
        };
        set.iter().enumerate().flat_map(lanes)
    }

    pub fn is_in(self, set: &[u64]) -> bool {
        set[self.state] >> self.lane & 1 == 1
    }
}

/// Sixty-four total structures on the same states.
#[derive(Clone)]
pub struct Block {
    pub states: usize,
    /// Indexed by `from * states + to`.
    pub edges: Vec<u64>,
    /// Indexed by `atom * states + state`.
    pub labels: Vec<u64>,
}

impl Block {
    /// Without edges, so not yet total.
    pub fn blank(states: usize, atoms: usize) -> Self {
        Self { states, edges: vec![0; states * states], labels: vec![0; atoms * states] }
    }
}

#[derive(Default)]
pub struct Batch {
    /// For each state, its targets and the structures that have that edge.
    edges: Rows<(u32, u64)>,
    /// The states of each block; no edge leaves one.
    blocks: Vec<Range<usize>>,
    labels: FxHashMap<Atom, Vector>,
    time: Time,
}

impl Batch {
    pub fn new<'a>(atoms: &[Atom], blocks: impl IntoIterator<Item = &'a Block>) -> Self {
        let mut batch = Self::default();
        for block in blocks {
            let start = batch.edges.len();
            for row in block.edges.chunks(block.states) {
                batch.edges.push((start as u32..).zip(row.iter().copied()).filter(|(_, lanes)| *lanes != 0));
            }
            batch.blocks.push(start..batch.edges.len());
            for (atom, words) in atoms.iter().zip(block.labels.chunks(block.states)) {
                batch.labels.entry(*atom).or_default().extend(words);
            }
        }
        batch
    }

    /// In linear time, each state must have one successor.
    pub fn in_time(self, time: Time) -> Self {
        Self { time, ..self }
    }

    /// One structure of any size, the same in all bits.
    pub fn of(structure: &Kripke) -> Self {
        let mut batch =
            Self { blocks: std::iter::once(0..structure.state_count()).collect(), ..Self::default() };
        for state in structure.states() {
            batch.edges.push(structure.successors(state).iter().map(|next| (next.index() as u32, u64::MAX)));
            for atom in structure.labels(state) {
                batch.labels.entry(atom).or_insert_with(|| vec![0; structure.state_count()])[state.index()] =
                    u64::MAX;
            }
        }
        batch
    }

    /// The structure that starts at `point`.
    pub fn structure_at(&self, point: Point) -> Kripke {
        let mut states = OrderedSet::from_iter([point.state]);
        let mut successors = Rows::default();
        while let Some(&state) = states.get_index(successors.len()) {
            let edges = self.edges.row(state).iter().filter(|(_, lanes)| lanes >> point.lane & 1 == 1);
            successors.push_set(edges.map(|(to, _)| State::new(states.insert_full(*to as usize).0)));
        }
        let mut atoms: Vec<Atom> = self.labels.keys().copied().collect();
        atoms.sort_unstable();
        let labels = |own: State| {
            let here = Point { state: states[own.index()], ..point };
            atoms.iter().copied().filter(move |atom| here.is_in(&self.labels[atom]))
        };
        Kripke::new(StateNames::default(), successors, vec![State::new(0)], atoms.clone(), labels)
    }

    /// The states that `from` reaches, itself included.
    pub fn reach(&self, from: &Vector) -> Vector {
        let mut reached = from.clone();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for state in 0..reached.len() {
                for &(to, lanes) in self.edges.row(state) {
                    let new = reached[state] & lanes & !reached[to as usize];
                    reached[to as usize] |= new;
                    changed |= new != 0;
                }
            }
        }
        reached
    }

    #[inline]
    fn step(&self, quantifier: Quantifier, state: usize, set: &[u64]) -> u64 {
        let flip = if quantifier == Quantifier::All { u64::MAX } else { 0 };
        self.edges.row(state).iter().fold(0, |any, &(to, lanes)| any | lanes & (set[to as usize] ^ flip))
            ^ flip
    }
}

impl Algebra for Batch {
    type Set = Vector;

    fn constant(&self, value: bool) -> Vector {
        vec![if value { u64::MAX } else { 0 }; self.edges.len()]
    }

    fn atom(&self, atom: Atom) -> Vector {
        self.labels.get(&atom).cloned().unwrap_or_else(|| self.constant(false))
    }

    fn complement(&self, set: &Vector) -> Vector {
        set.iter().map(|word| !word).collect()
    }

    fn combine(&self, junctor: Junctor, set: &mut Vector, other: &Vector) {
        combine(junctor, set, other);
    }

    fn next(&self, quantifier: Quantifier, set: &Vector) -> Vector {
        (0..set.len()).map(|state| self.step(quantifier, state, set)).collect()
    }

    fn until(&self, quantifier: Quantifier, hold: &Vector, goal: &Vector) -> Vector {
        let mut reached = goal.clone();
        for block in &self.blocks {
            let mut gained = 1;
            while std::mem::take(&mut gained) != 0 {
                for state in block.clone().rev() {
                    let waiting = hold[state] & !reached[state];
                    if waiting != 0 {
                        let new = waiting & self.step(quantifier, state, &reached);
                        reached[state] |= new;
                        gained |= new;
                    }
                }
            }
        }
        reached
    }

    fn time(&self) -> Time {
        self.time
    }

    fn cost(&self) -> usize {
        12 + self.edges.item_count() / 6
    }
}
