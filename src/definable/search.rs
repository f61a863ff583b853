//! Looks for a tower by hill climbing, 64 at a time.
//!
//! A tower scores the greatest height at which the formula still tells apart what CTL cannot in the end. Each
//! takes one random change at a time, and keeps it unless the score drops. One that reaches the top goes to the
//! checker.

use std::rc::Rc;

use fastrand::Rng;

use super::Proof;
use super::tower::{BaseState, Labels, LayerState, Mask, Tower, members};
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::{Atom, Formula, Junctor, Quantifier, Time};
use crate::kripke::batch::Vector;
use crate::tuning::cost;
use crate::tuning::definable::PATIENCE;

pub const MOST_CLASSES: usize = 5;
const BASE: usize = 3;
const HEIGHT: usize = 6;
const LANES: usize = u64::BITS as usize;

/// Goes on until it finds one or the budget stops it.
pub fn search(
    formula: &Formula,
    legal: &Formula,
    most_classes: usize,
    seed: u64,
    budget: &Budget,
) -> Limited<Proof> {
    // The atoms beside a fixpoint matter most; any beyond a word's worth stay false.
    let hard = Formula::all(formula.conjuncts().iter().filter(|part| part.has_fixpoint()).cloned()).atoms();
    let atoms: OrderedSet<Atom> =
        hard.iter().copied().chain(formula.and(legal).atoms()).take(Labels::BITS as usize).collect();
    let breeder = Breeder {
        hard: hard.len().min(atoms.len()),
        atoms: atoms.into_iter().collect(),
        time: formula.time(),
        random: Rng::with_seed(seed),
    };
    let mut search = TowerSearch { formula, legal, breeder, budget };
    let mut populations: Vec<Vec<Climber>> = vec![Vec::new(); most_classes];
    let mut round = 0;
    loop {
        round += 1;
        for (index, population) in populations.iter_mut().enumerate().take(round + 1) {
            let classes = index + 1;
            // Few classes are soon exhausted.
            let generations = if round > 3 { [1, 4, 12, 12, 8][index] } else { 8 };
            for _ in 0..generations {
                if let Some(proof) = search.generation(population, classes)? {
                    return Ok(proof);
                }
            }
        }
    }
}

#[derive(Clone)]
struct Climber {
    tower: Tower,
    score: usize,
    /// Generations since the score rose.
    age: usize,
}

struct TowerSearch<'a> {
    formula: &'a Formula,
    legal: &'a Formula,
    breeder: Breeder,
    budget: &'a Budget,
}

impl TowerSearch<'_> {
    fn generation(&mut self, population: &mut Vec<Climber>, classes: usize) -> Limited<Option<Proof>> {
        let breeder = &mut self.breeder;
        let budget = self.budget;
        while population.len() < LANES {
            population.push(Climber { tower: breeder.fresh(classes), score: 0, age: 0 });
        }
        let children = population
            .iter()
            .map(|parent| breeder.mutated(&parent.tower, budget))
            .collect::<Limited<Vec<_>>>()?;
        let scores = Stack::new(&children).scores(self.formula, self.legal, budget)?;
        for (lane, (tower, score)) in children.into_iter().zip(scores).enumerate() {
            if score >= TOP_SCORE {
                if let Some(separation) = tower.separation(self.formula, self.legal, budget)? {
                    return Ok(Some(Proof { tower, separation }));
                }
                population[lane].age += PATIENCE / 4;
            } else if score >= population[lane].score {
                let age = if score > population[lane].score { 0 } else { population[lane].age };
                population[lane] = Climber { tower, score, age };
            }
            population[lane].age += 1;
        }
        population.retain(|climber| climber.age < PATIENCE * (1 + climber.score));
        Ok(None)
    }
}

const TOP_SCORE: usize = 2 * HEIGHT;

/// Makes towers whose class c has the states 2c and 2c + 1.
struct Breeder {
    atoms: Rc<[Atom]>,
    /// So many of the first atoms occur beside a fixpoint.
    hard: usize,
    /// In linear time a layer is a chain through its classes, and only the labels and the base change.
    time: Time,
    random: Rng,
}

impl Breeder {
    fn labels(&mut self) -> Labels {
        let rng = &mut self.random;
        let bits = [0, rng.u64(..) & rng.u64(..), rng.u64(..), rng.u64(..) | rng.u64(..)][rng.usize(..4)];
        bits & !Labels::MAX.unbounded_shl(self.hard as u32)
    }

    fn fresh(&mut self, classes: usize) -> Tower {
        let base = (0..BASE)
            .map(|_| BaseState { labels: self.labels(), next: 1 << self.random.usize(..BASE) })
            .collect();
        let mut tower = Tower { atoms: self.atoms.clone(), time: self.time, layer: Vec::new(), base };
        for class in 0..classes {
            let labels = self.labels();
            let landings = [(); 2].map(|()| self.random.usize(..BASE));
            tower.layer.extend(landings.map(|landing| LayerState {
                class,
                labels,
                landing,
                ..LayerState::default()
            }));
        }
        if self.time == Time::Linear {
            for state in &mut tower.layer {
                if state.class + 1 < classes {
                    state.inner = 1 << (2 * state.class + 2)
                } else {
                    state.down = 1
                }
            }
            return tower;
        }
        loop {
            tower.layer.iter_mut().for_each(|state| (state.inner, state.down) = (0, 0));
            for from in (0..classes).flat_map(|class| [class; 2]).collect::<Vec<_>>() {
                let to = self.random.usize(..classes);
                (0..2).for_each(|twin| self.connect(&mut tower.layer[2 * from + twin], to));
            }
            if tower.is_uniform() {
                return tower;
            }
        }
    }

    /// Chooses anew how a state leads into a class.
    fn connect(&mut self, state: &mut LayerState, class: usize) {
        let pair: Mask = 0b11 << (2 * class);
        (state.inner, state.down) = (state.inner & !pair, state.down & !pair);
        for _ in 0..1 + usize::from(self.random.u8(..4) == 0) {
            *if self.random.bool() { &mut state.inner } else { &mut state.down } |=
                1 << (2 * class + self.random.usize(..2));
        }
    }

    fn flipped(&mut self, labels: Labels) -> Labels {
        let count = if self.random.u8(..8) == 0 || self.hard == 0 { self.atoms.len() } else { self.hard };
        (0..1 + usize::from(self.random.u8(..3) == 0))
            .fold(labels, |labels, _| labels ^ u64::from(count > 0) << self.random.usize(..count.max(1)))
    }

    fn mutated(&mut self, parent: &Tower, budget: &Budget) -> Limited<Tower> {
        let classes = parent.class_count();
        loop {
            let mut tower = parent.clone();
            let state = self.random.usize(..2 * classes);
            let base = self.random.usize(..BASE);
            let other = self.random.usize(..classes);
            let twins = state & !1..(state & !1) + 2;
            match self.random.u8(..if self.time == Time::Linear { 10 } else { 20 }) {
                0..5 => {
                    let labels = self.flipped(tower.layer[state].labels);
                    tower.layer[twins].iter_mut().for_each(|twin| twin.labels = labels);
                }
                5..7 => tower.base[base].labels = self.flipped(tower.base[base].labels),
                7 if self.time == Time::Linear => tower.base[base].next = 1 << self.random.usize(..BASE),
                7 => {
                    tower.base[base].next =
                        self.random.u16(1..1 << BASE) & self.random.u16(..) | 1 << self.random.usize(..BASE)
                }
                8..10 => tower.layer[state].landing = base,
                choice => {
                    let pair = 0b11 << (2 * other);
                    match (tower.layer[state].inner | tower.layer[state].down) & pair != 0 {
                        true if choice < 15 => self.connect(&mut tower.layer[state], other),
                        true if choice < 18 => tower.layer[twins].iter_mut().for_each(|twin| {
                            (twin.inner, twin.down) = (twin.inner & !pair, twin.down & !pair)
                        }),
                        _ => twins.for_each(|twin| self.connect(&mut tower.layer[twin], other)),
                    }
                    budget.spend(cost::INSERTION << classes)?;
                    if !tower.is_uniform() {
                        continue;
                    }
                }
            }
            return Ok(tower);
        }
    }
}

/// The first layers of 64 towers of one size: bit i of every word belongs to tower i.
struct Stack<'a> {
    atoms: &'a [Atom],
    width: usize,
    /// The edges of each state of the base, of the first layer and of any other. Their targets are numbered
    /// from the start of the layer below.
    edges: [Vec<Vec<u64>>; 3],
    labels: Vec<Vector>,
}

impl<'a> Stack<'a> {
    fn new(towers: &'a [Tower]) -> Self {
        let atoms = &towers[0].atoms[..];
        let width = towers[0].layer.len();
        let mut edges = [(BASE, BASE), (width, BASE + width), (width, 2 * width)]
            .map(|(rows, columns)| vec![vec![0; columns]; rows]);
        let mut labels = vec![vec![0; BASE + width]; atoms.len()];
        for (tower, lane) in towers.iter().zip((0..LANES).map(|lane| 1 << lane)) {
            for (from, state) in tower.base.iter().enumerate() {
                members(state.next).for_each(|to| edges[0][from][to] |= lane);
            }
            for (from, state) in tower.layer.iter().enumerate() {
                for to in members(state.down) {
                    edges[1][from][tower.layer[to].landing] |= lane;
                    edges[2][from][to] |= lane;
                }
                for to in members(state.inner) {
                    edges[1][from][BASE + to] |= lane;
                    edges[2][from][width + to] |= lane;
                }
            }
            let all = tower
                .base
                .iter()
                .map(|state| state.labels)
                .chain(tower.layer.iter().map(|state| state.labels));
            for (state, own) in all.enumerate() {
                labels
                    .iter_mut()
                    .enumerate()
                    .filter(|(bit, _)| own >> bit & 1 == 1)
                    .for_each(|(_, words)| words[state] |= lane);
            }
        }
        Self { atoms, width, edges, labels }
    }

    /// For the base and each layer: its first state, the first state that it has edges to, and those edges.
    fn levels(&self) -> impl Iterator<Item = (usize, usize, &[Vec<u64>])> {
        let start = |height: usize| if height == 0 { 0 } else { BASE + (height - 1) * self.width };
        (0..=HEIGHT).map(move |height| {
            (start(height), start(height.saturating_sub(1)), &self.edges[height.min(2)][..])
        })
    }

    /// Twice the height of the last separation, and one more if the formula still holds somewhere at the top.
    fn scores(&self, formula: &Formula, legal: &Formula, budget: &Budget) -> Limited<Vec<usize>> {
        budget.spend(cost::SMALL_FORMULA * LANES)?;
        let mut evaluator = Evaluator::new(self, budget);
        let truth = evaluator.value(formula)?;
        let allowed = evaluator.value(legal)?.iter().fold(!0, |all, word| all & word);
        let layers: Vec<&[u64]> = truth[BASE..].chunks(self.width).collect();
        let separated = |height: usize| {
            let own = layers[height - 1];
            let below = layers[height.saturating_sub(2)];
            (0..self.width)
                .fold(0, |any, state| any | own[state] ^ own[state ^ 1] | own[state] ^ below[state])
        };
        let separated: Vec<u64> = (1..=HEIGHT).map(separated).collect();
        let (somewhere, everywhere) =
            layers[HEIGHT - 1].iter().fold((0, !0), |(any, all), word| (any | word, all & word));
        let score = |lane: usize| {
            let height =
                separated.iter().rposition(|lanes| lanes >> lane & 1 == 1).map_or(0, |index| index + 1);
            (2 * height + ((somewhere & !everywhere) >> lane & 1) as usize) * (allowed >> lane & 1) as usize
        };
        Ok((0..LANES).map(score).collect())
    }
}

#[inline]
fn step(quantifier: Quantifier, edges: &[u64], set: &[u64]) -> u64 {
    let flip = if quantifier == Quantifier::All { u64::MAX } else { 0 };
    edges.iter().zip(set).fold(0, |any, (lanes, word)| any | lanes & (word ^ flip)) ^ flip
}

impl Algebra for Stack<'_> {
    type Set = Vector;

    fn constant(&self, value: bool) -> Vector {
        vec![if value { u64::MAX } else { 0 }; BASE + HEIGHT * self.width]
    }

    fn atom(&self, atom: Atom) -> Vector {
        let Some(index) = self.atoms.iter().position(|own| *own == atom) else { return self.constant(false) };
        let (base, layer) = self.labels[index].split_at(BASE);
        [base, &layer.repeat(HEIGHT)].concat()
    }

    fn complement(&self, set: &Vector) -> Vector {
        set.iter().map(|word| !word).collect()
    }

    fn combine(&self, junctor: Junctor, set: &mut Vector, other: &Vector) {
        crate::kripke::batch::combine(junctor, set, other);
    }

    fn next(&self, quantifier: Quantifier, set: &Vector) -> Vector {
        let mut result = Vec::with_capacity(set.len());
        for (_, below, rows) in self.levels() {
            result.extend(rows.iter().map(|edges| step(quantifier, edges, &set[below..])));
        }
        result
    }

    fn until(&self, quantifier: Quantifier, hold: &Vector, goal: &Vector) -> Vector {
        let mut reached = goal.clone();
        for (first, below, rows) in self.levels() {
            let mut gained = 1;
            while std::mem::take(&mut gained) != 0 {
                for (state, edges) in (first..).zip(rows) {
                    let new = hold[state] & !reached[state] & step(quantifier, edges, &reached[below..]);
                    reached[state] |= new;
                    gained |= new;
                }
            }
        }
        reached
    }

    fn cost(&self) -> usize {
        12 + 3 * self.width
    }
}
