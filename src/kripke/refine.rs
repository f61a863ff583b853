//! The relations B_0, B_1, ... of the paper, by partition refinement that keeps its rounds.
//!
//! When a class splits, its largest part keeps the class and the others move. A round looks only at
//! predecessors of states that just moved, and a state moves at most log n times. Members of a class had
//! the same successor classes a round ago, so it is enough to compare what changed for each.
//! While a good share of all states moves, a round rereads them all instead, in the order of memory.

use std::ops::Range;

use rustc_hash::FxHashMap;

pub use super::groups::Class;
use super::groups::{Group, Groups};
use super::{Kripke, Rows, State};
use crate::base::{Budget, Limited};

/// States with more successors than this count them by class instead of rereading them.
const HUB_DEGREE: usize = 32;
/// A round rereads all states if one in so many has moved.
const DENSE_SHARE: usize = 8;
const SWEEP_BATCH: usize = 256;

/// Each class remembers which one it split from and when, so every round can be recovered.
pub struct Refinement {
    class: Vec<Class>,
    origins: Vec<Origin>,
}

#[derive(Clone, Copy)]
struct Origin {
    parent: Class,
    round: u32,
}

impl Refinement {
    /// Refines on all atoms of `structure`.
    pub fn new(structure: &Kripke, budget: &Budget) -> Limited<Self> {
        let count = structure.state_count();
        let mut refiner = Refiner {
            structure,
            result: Self {
                class: vec![Class::new(0); count],
                origins: vec![Origin { parent: Class::new(0), round: 0 }],
            },
            members: Vec::new(),
            position: Vec::new(),
            extent: std::iter::once(0..count as u32).collect(),
            hubs: FxHashMap::default(),
            moved: Vec::new(),
            scratch: Scratch::default(),
        };
        let mut groups = Groups::default();
        let mut labels = Vec::new();
        for state in structure.states() {
            budget.spend(3)?;
            labels.clear();
            labels.extend(structure.label_key(state));
            groups.add(state, Class::new(0), &labels);
        }
        let mut round = 0;
        let mut first_new = Class::new(1);
        refiner.regroup(&groups, round);
        while !refiner.moved.is_empty() && refiner.extent.len() < count {
            round += 1;
            groups.clear();
            let newest = std::mem::replace(&mut first_new, Class::new(refiner.extent.len()));
            if DENSE_SHARE * refiner.moved.len() > count {
                refiner.compare_all(&mut groups, budget)?;
                refiner.regroup(&groups, round);
            } else {
                refiner.compare_changes(newest, &mut groups, budget)?;
                refiner.split(&groups, round);
            }
        }
        Ok(refiner.result)
    }

    /// The last round in which a class split: the characterization number.
    pub fn last_round(&self) -> usize {
        self.origins.last().map_or(0, |origin| origin.round as usize)
    }

    pub fn class(&self, state: State) -> Class {
        self.class[state.index()]
    }

    /// The class of `state` in B_round.
    pub fn class_in(&self, round: usize, state: State) -> Class {
        let mut class = self.class(state);
        while self.origins[class.index()].round as usize > round {
            class = self.origins[class.index()].parent;
        }
        class
    }

    /// The first round that tells the two states apart.
    pub fn separation(&self, one: State, other: State) -> Option<usize> {
        let mut one = self.class(one);
        let mut other = self.class(other);
        let mut round = None;
        while one != other {
            let younger = if one > other { &mut one } else { &mut other };
            let origin = self.origins[younger.index()];
            (*younger, round) = (origin.parent, Some(origin.round as usize));
        }
        round
    }

    /// One state for each class, named after its first member.
    pub fn quotient(&self, structure: &Kripke) -> Kripke {
        if self.origins.len() == structure.state_count() {
            return structure.clone();
        }
        let mut image = vec![None; self.origins.len()];
        let mut representatives = Vec::new();
        for state in structure.states() {
            image[self.class(state).index()].get_or_insert_with(|| {
                representatives.push(state);
                State::new(representatives.len() - 1)
            });
        }
        structure.image(&representatives, |state| image[self.class(state).index()].unwrap_or(state))
    }
}

#[derive(Default)]
struct Hub {
    successors_in: FxHashMap<Class, u32>,
    gained: Vec<Class>,
}

struct Refiner<'a> {
    structure: &'a Kripke,
    result: Refinement,
    /// All states, each class in one stretch. After `regroup` it is empty, and only the extents' lengths hold.
    members: Vec<State>,
    position: Vec<u32>,
    extent: Vec<Range<u32>>,
    hubs: FxHashMap<State, Hub>,
    moved: Vec<State>,
    scratch: Scratch,
}

/// Kept between rounds, of which there may be as many as states.
#[derive(Default)]
struct Scratch {
    affected: Vec<State>,
    reached: Vec<Class>,
    change: Vec<u32>,
    sorted: Vec<(Class, Group, State)>,
}

impl Refiner<'_> {
    /// Groups the states that are not alone in their class by the classes that they reach.
    fn compare_all(&mut self, groups: &mut Groups, budget: &Budget) -> Limited<()> {
        let structure = self.structure;
        let result = &self.result;
        let mut open =
            structure.states().filter(|state| self.extent[result.class(*state).index()].len() > 1).peekable();
        let mut batch = Vec::new();
        let mut reached = Rows::default();
        let mut signature = Vec::new();
        while open.peek().is_some() {
            batch.extend(open.by_ref().take(SWEEP_BATCH));
            // Fetched in a loop of their own, the cache misses overlap.
            reached.clear();
            batch.iter().for_each(|state| {
                reached
                    .push(structure.successors(*state).iter().map(|next| result.class(*next).index() as u32))
            });
            budget.spend(3 * reached.item_count())?;
            for (index, state) in batch.drain(..).enumerate() {
                signature.clear();
                signature.extend(reached.row(index));
                signature.sort_unstable();
                signature.dedup();
                groups.add(state, result.class(state), &signature);
            }
        }
        Ok(())
    }

    /// Splits classes all of whose members are in `groups`.
    fn regroup(&mut self, groups: &Groups, round: u32) {
        let mut largest = vec![0; self.extent.len()];
        groups
            .parts
            .iter()
            .for_each(|(class, size)| largest[class.index()] = largest[class.index()].max(*size));
        let place = |&(parent, size): &(Class, u32)| {
            if largest[parent.index()] == size {
                (largest[parent.index()], self.extent[parent.index()]) = (0, 0..size);
                return None;
            }
            self.extent.push(0..size);
            self.result.origins.push(Origin { parent, round });
            Some(Class::new(self.extent.len() - 1))
        };
        let new_classes: Vec<Option<Class>> = groups.parts.iter().map(place).collect();
        self.moved.clear();
        for &(group, state) in &groups.entries {
            if let Some(class) = new_classes[group.index()] {
                self.result.class[state.index()] = class;
                self.moved.push(state);
            }
        }
        self.members.clear();
        self.hubs.clear();
    }

    fn lay_out_members(&mut self) {
        let mut start = 0;
        for extent in &mut self.extent {
            let size = extent.len() as u32;
            (*extent, start) = (start..start, start + size);
        }
        self.members.resize(start as usize, State::new(0));
        self.position.clear();
        for state in self.structure.states() {
            let extent = &mut self.extent[self.result.class(state).index()];
            self.members[extent.end as usize] = state;
            self.position.push(extent.end);
            extent.end += 1;
        }
    }

    /// Groups the states with a successor that moved, by the new classes that they reach and by whether they
    /// still reach the classes that those came from.
    fn compare_changes(&mut self, first_new: Class, groups: &mut Groups, budget: &Budget) -> Limited<()> {
        self.find_affected();
        let Scratch { affected, reached, change, .. } = &mut self.scratch;
        for &state in affected.iter() {
            let class = self.result.class(state);
            let successors = self.structure.successors(state);
            budget.spend(10)?;
            if self.extent[class.index()].len() == 1 {
                self.hubs.remove(&state);
                continue;
            }
            let parent = |class: &Class| self.result.origins[class.index()].parent;
            change.clear();
            if let Some(hub) = self.hubs.get_mut(&state) {
                let kept = hub.gained.iter().map(parent).filter(|old| hub.successors_in[old] > 0);
                change.extend(kept.chain(hub.gained.iter().copied()).map(|class| class.index() as u32));
                hub.gained.clear();
            } else {
                reached.clear();
                reached.extend(successors.iter().map(|&next| self.result.class(next)));
                reached.sort_unstable();
                let (old, new) = reached.split_at(reached.partition_point(|class| *class < first_new));
                let kept = new.iter().map(parent).filter(|class| old.binary_search(class).is_ok());
                change.extend(kept.chain(new.iter().copied()).map(|class| class.index() as u32));
                if successors.len() > HUB_DEGREE {
                    let hub = self.hubs.entry(state).or_default();
                    reached.iter().for_each(|class| *hub.successors_in.entry(*class).or_default() += 1);
                }
            }
            change.sort_unstable();
            change.dedup();
            groups.add(state, class, change);
        }
        Ok(())
    }

    fn find_affected(&mut self) {
        let affected = &mut self.scratch.affected;
        affected.clear();
        for &state in &self.moved {
            let class = self.result.class(state);
            let before = self.structure.predecessors().row(state.index());
            affected.extend(before);
            for source in before {
                if let Some(hub) = self.hubs.get_mut(source) {
                    *hub.successors_in.entry(self.result.origins[class.index()].parent).or_default() -= 1;
                    *hub.successors_in.entry(class).or_default() += 1;
                    hub.gained.push(class);
                }
            }
        }
        affected.sort_unstable();
        affected.dedup();
    }

    /// Splits classes some of whose members are in `groups`; the others stay together.
    fn split(&mut self, groups: &Groups, round: u32) {
        if self.members.is_empty() {
            self.lay_out_members();
        }
        self.moved.clear();
        let mut sorted = std::mem::take(&mut self.scratch.sorted);
        sorted.clear();
        sorted.extend(
            groups.entries.iter().map(|&(group, state)| (groups.parts[group.index()].0, group, state)),
        );
        sorted.sort_unstable();
        for affected in sorted.chunk_by(|one, other| one.0 == other.0) {
            let class = affected[0].0;
            let parts = || affected.chunk_by(|one, other| one.1 == other.1);
            let unaffected = self.extent[class.index()].len() - affected.len();
            let largest = parts().max_by_key(|part| part.len()).filter(|part| part.len() > unaffected);
            for part in parts().filter(|part| largest.is_none_or(|largest| !std::ptr::eq(largest, *part))) {
                let tail = self.gather_at_end(class, part);
                self.extent[class.index()].end = tail.start;
                self.found_class(class, tail, round);
            }
            if let Some(largest) = largest.filter(|_| unaffected > 0) {
                let tail = self.gather_at_end(class, largest);
                let head = self.extent[class.index()].start..tail.start;
                self.extent[class.index()] = tail;
                self.found_class(class, head, round);
            }
        }
        self.scratch.sorted = sorted;
    }

    fn gather_at_end(&mut self, class: Class, states: &[(Class, Group, State)]) -> Range<u32> {
        let end = self.extent[class.index()].end;
        for ((.., state), to) in states.iter().zip((0..end).rev()) {
            let from = self.position[state.index()];
            let displaced = self.members[to as usize];
            self.members.swap(from as usize, to as usize);
            self.position[displaced.index()] = from;
            self.position[state.index()] = to;
        }
        end - states.len() as u32..end
    }

    fn found_class(&mut self, parent: Class, extent: Range<u32>, round: u32) {
        let states = &self.members[extent.start as usize..extent.end as usize];
        states.iter().for_each(|state| self.result.class[state.index()] = Class::new(self.extent.len()));
        self.moved.extend(states);
        self.extent.push(extent);
        self.result.origins.push(Origin { parent, round });
    }
}
