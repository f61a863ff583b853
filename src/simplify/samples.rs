//! Sample structures that sit close to the border of a formula's models.
//!
//! Random structures nearly all violate a specification, and for several reasons at once. So each sample
//! takes a random walk that keeps its truth value, and the last step that would have changed it is kept too.

use fastrand::Rng;

use crate::base::{Budget, Limited};
use crate::formula::evaluate::Evaluator;
use crate::formula::{Atom, Atoms, Formula, Time};
use crate::kripke::Kripke;
use crate::kripke::batch::{Batch, Block};
use crate::tuning::cost;

/// The structures of a block that look for models; the others look for counter-models.
const SEEKING_MODELS: u64 = (1 << 44) - 1;
/// A single path needs more states than a branching structure to show as much.
const STRETCH: usize = 2;
const LANES: usize = u64::BITS as usize;

/// How far the samples wander.
#[derive(Clone, Copy)]
pub struct Walk {
    /// The states of each block.
    sizes: &'static [usize],
    length: usize,
    /// For each block.
    steps: u64,
}

impl Walk {
    pub const BRIEF: Self = Self { sizes: &[3, 5], length: 16, steps: 300_000 };
    pub const USUAL: Self = Self { length: 80, ..Self::BRIEF };
    pub const LONG: Self = Self { sizes: &[3, 4, 5, 6], length: 120, steps: 1_000_000 };
}

pub struct Samples {
    atoms: Vec<Atom>,
    /// In linear time each sample is a chain of states, whose last leads back to one of them.
    time: Time,
    walked: Vec<Block>,
    counter_models: Vec<Kripke>,
    random: Rng,
}

impl Samples {
    /// Samples for `target` among the models of `theory`.
    pub fn new(target: &Formula, theory: &Formula, walk: Walk, budget: &Budget) -> Limited<Self> {
        let both = target.and(theory);
        Self::over(both.atoms(), both.time(), target, theory, walk, budget)
    }

    /// The same over these atoms, which include theirs.
    pub fn over(
        atoms: Atoms,
        time: Time,
        target: &Formula,
        theory: &Formula,
        walk: Walk,
        budget: &Budget,
    ) -> Limited<Self> {
        let atoms = atoms.into_iter().collect();
        let random = Rng::with_seed(2020);
        let mut samples = Self { atoms, time, walked: Vec::new(), counter_models: Vec::new(), random };
        samples.wander(target, theory, walk, budget)?;
        Ok(samples)
    }

    /// Adds the samples of another walk.
    pub fn wander(&mut self, target: &Formula, theory: &Formula, walk: Walk, budget: &Budget) -> Limited<()> {
        for &states in walk.sizes {
            let states = if self.time == Time::Linear { STRETCH * states } else { states };
            let mut blocks = [self.random_block(states), self.random_block(states)];
            budget.attempt(walk.steps, || self.walk(&mut blocks, target, theory, walk.length, budget))?;
            self.walked.extend(blocks);
        }
        Ok(())
    }

    fn walk(
        &mut self,
        [inside, outside]: &mut [Block; 2],
        target: &Formula,
        theory: &Formula,
        length: usize,
        budget: &Budget,
    ) -> Limited<()> {
        let mut arrived = 0;
        for _ in 0..length {
            budget.spend(cost::PASS + 2 * inside.labels.len())?;
            let mut proposal = inside.clone();
            self.mutate(&mut proposal, arrived);
            if arrived != u64::MAX {
                copy_lanes(&mut proposal, &self.random_block(inside.states), !arrived);
            }
            let batch = Batch::new(&self.atoms, [&proposal]).in_time(self.time);
            let mut evaluator = Evaluator::new(&batch, budget);
            let allowed = evaluator.value(theory)?[0];
            let wanted = allowed & !(evaluator.value(target)?[0] ^ SEEKING_MODELS);
            copy_lanes(outside, &proposal, arrived & allowed & !wanted);
            copy_lanes(inside, &proposal, wanted | !arrived);
            arrived |= wanted;
        }
        Ok(())
    }

    fn random_block(&mut self, states: usize) -> Block {
        let mut block = Block::blank(states, self.atoms.len());
        let mut bits = || self.random.u64(..);
        let dense = bits();
        match self.time {
            Time::Branching => block.edges.fill_with(|| bits() & bits() & bits() & (dense | bits() & bits())),
            Time::Linear => (1..states).for_each(|to| block.edges[(to - 1) * states + to] = u64::MAX),
        }
        // A long list of rules has hardly any other models than those where nearly nothing, or all, holds.
        let uniform = bits() & bits() & bits();
        let full = bits() & bits();
        for words in block.labels.chunks_mut(states) {
            let mostly = bits() & bits();
            let rarely = bits() & bits();
            let mut varied = || (bits() | mostly & (bits() | bits())) & !(rarely & (bits() | bits()));
            words.fill_with(|| varied() & !uniform | uniform & full);
        }
        self.make_total(&mut block);
        block
    }

    /// In each of `lanes`, flips a label, flips an edge, or gives a state a single new successor.
    fn mutate(&mut self, block: &mut Block, lanes: u64) {
        for lane in (0..LANES).map(|lane| 1 << lane).filter(|lane| lanes & lane != 0) {
            let edge = self.random.usize(..block.edges.len());
            let label = self.random.usize(..block.labels.len().max(1));
            match self.random.u8(..8) {
                0..4 if label < block.labels.len() => block.labels[label] ^= lane,
                4..7 if self.time == Time::Linear && label < block.labels.len() => {
                    block.labels[label] ^= lane
                }
                _ if self.time == Time::Linear => {
                    block.edges.iter_mut().rev().take(block.states).for_each(|word| *word &= !lane)
                }
                4..7 => block.edges[edge] ^= lane,
                _ => block.edges[edge - edge % block.states..][..block.states]
                    .iter_mut()
                    .for_each(|word| *word &= !lane),
            }
        }
        self.make_total(block);
    }

    fn make_total(&mut self, block: &mut Block) {
        for row in block.edges.chunks_mut(block.states) {
            let mut stuck = !row.iter().fold(0, |any, lanes| any | lanes);
            while stuck != 0 {
                let chosen = stuck & self.random.u64(..) & self.random.u64(..);
                row[self.random.usize(..row.len())] |= chosen;
                stuck &= !chosen;
            }
        }
    }

    pub fn add(&mut self, counter_model: Kripke) {
        // A question in which no path operator was left may have been answered with a branching model.
        self.counter_models.push(if self.time == Time::Linear {
            counter_model.first_path()
        } else {
            counter_model
        });
    }

    /// All samples. Lanes that the counter-models leave free hold slight variations of them.
    pub fn batch(&mut self) -> Batch {
        let mut blocks = self.walked.clone();
        for models in self.counter_models.clone().chunks(LANES) {
            let mut block =
                Block::blank(models.iter().map(Kripke::state_count).max().unwrap_or(1), self.atoms.len());
            for (lane, model) in models.iter().cycle().take(LANES).enumerate() {
                for state in model.states() {
                    for next in model.successors(state) {
                        block.edges[state.index() * block.states + next.index()] |= 1 << lane;
                    }
                    for atom in model.labels(state).filter_map(|atom| self.atoms.binary_search(&atom).ok()) {
                        block.labels[atom * block.states + state.index()] |= 1 << lane;
                    }
                }
            }
            self.mutate(&mut block, u64::MAX.unbounded_shl(models.len() as u32));
            blocks.push(block);
        }
        Batch::new(&self.atoms, &blocks).in_time(self.time)
    }
}

fn copy_lanes(to: &mut Block, from: &Block, lanes: u64) {
    let words = to.edges.iter_mut().zip(&from.edges).chain(to.labels.iter_mut().zip(&from.labels));
    words.for_each(|(to, from)| *to = *to & !lanes | from & lanes);
}
