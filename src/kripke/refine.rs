//! The relations B_0, B_1, ... of the paper, by partition refinement that keeps its rounds.
//!
//! When a class splits, its largest part keeps the class and the others move. A round looks only at
//! predecessors of states that just moved, and a state moves at most log n times. Members of a class had
//! the same successor classes a round ago, so it is enough to compare what changed for each.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Kripke, Rows, State};
use crate::base::{Budget, Limited, index_type};

index_type!(Class);

/// States with more successors than this count them by class instead of rereading them.
const HUB_DEGREE: usize = 32;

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
            members: structure.states().collect(),
            position: (0..count as u32).collect(),
            extent: std::iter::once(0..count as u32).collect(),
            hubs: FxHashMap::default(),
            moved: Vec::new(),
        };
        let mut groups = Groups::default();
        for state in structure.states() {
            budget.spend(3)?;
            groups.add(state, Class::new(0), structure.label_key(state));
        }
        let (mut round, mut first_new) = (0, 1);
        refiner.split(&mut groups, round);
        while !refiner.moved.is_empty() && refiner.extent.len() < count {
            round += 1;
            refiner.compare_changes(Class::new(first_new), &mut groups, budget)?;
            first_new = refiner.extent.len();
            refiner.split(&mut groups, round);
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
        let (mut one, mut other, mut round) = (self.class(one), self.class(other), None);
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
        let (mut image, mut representatives) = (vec![None; self.origins.len()], Vec::new());
        for state in structure.states() {
            image[self.class(state).index()].get_or_insert_with(|| {
                representatives.push(state);
                State::new(representatives.len() - 1)
            });
        }
        structure.image(&representatives, |state| image[self.class(state).index()].unwrap_or(state))
    }
}

/// States grouped by their class and a signature.
#[derive(Default)]
struct Groups {
    signatures: Rows<u32>,
    table: HashTable<(u32, u32)>,
    classes: Vec<(Class, u32)>,
    entries: Vec<(u32, State)>,
    scratch: Vec<u32>,
}

impl Groups {
    fn add(&mut self, state: State, class: Class, signature: impl Iterator<Item = u32>) {
        self.scratch.clear();
        self.scratch.push(class.0);
        self.scratch.extend(signature);
        let short = FxBuildHasher.hash_one(&self.scratch) as u32;
        let spread = |short: u32| u64::from(short) << 32 | u64::from(short);
        let same = |&(other, group): &(u32, u32)| {
            other == short && self.signatures.row(group as usize) == self.scratch
        };
        let fresh = self.signatures.len() as u32;
        let entry = self.table.entry(spread(short), same, |&(short, _)| spread(short));
        let (_, group) = *entry.or_insert((short, fresh)).get();
        if group == fresh {
            self.signatures.push(self.scratch.iter().copied());
            self.classes.push((class, group));
        }
        self.entries.push((group, state));
    }

    fn clear(&mut self) {
        self.signatures.clear();
        self.table.clear();
        self.table.shrink_to(16, |_| 0);
        self.classes.clear();
        self.entries.clear();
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
    /// All states, each class in one stretch.
    members: Vec<State>,
    position: Vec<u32>,
    extent: Vec<Range<u32>>,
    hubs: FxHashMap<State, Hub>,
    moved: Vec<State>,
}

impl Refiner<'_> {
    /// Groups the states with a successor that moved, by the new classes that they reach and by whether they
    /// still reach the classes that those came from.
    fn compare_changes(&mut self, first_new: Class, groups: &mut Groups, budget: &Budget) -> Limited<()> {
        let structure = self.structure;
        let most_moved = 8 * self.moved.len() > structure.state_count();
        let affected = if most_moved {
            self.hubs.clear();
            structure.states().collect()
        } else {
            self.predecessors_of_moved()
        };
        let (mut reached, mut change) = (Vec::new(), Vec::new());
        for state in affected {
            let (class, successors) = (self.result.class(state), structure.successors(state));
            budget.spend(10)?;
            if self.extent[class.index()].len() == 1 {
                self.hubs.remove(&state);
                continue;
            }
            let parent = |class: &Class| self.result.origins[class.index()].parent;
            change.clear();
            if let Some(hub) = self.hubs.get_mut(&state) {
                change.extend(hub.gained.iter().map(parent).filter(|old| hub.successors_in[old] > 0));
                change.append(&mut hub.gained);
            } else {
                reached.clear();
                reached.extend(successors.iter().map(|&next| self.result.class(next)));
                reached.sort_unstable();
                let (old, new) = reached.split_at(reached.partition_point(|class| *class < first_new));
                if !old.is_empty() {
                    change.extend(new.iter().map(parent).filter(|class| old.binary_search(class).is_ok()));
                }
                change.extend(new);
                if successors.len() > HUB_DEGREE && !most_moved {
                    let hub = self.hubs.entry(state).or_default();
                    reached.iter().for_each(|class| *hub.successors_in.entry(*class).or_default() += 1);
                }
            }
            change.sort_unstable();
            change.dedup();
            if !change.is_empty() {
                groups.add(state, class, change.iter().map(|class| class.0));
            }
        }
        Ok(())
    }

    fn predecessors_of_moved(&mut self) -> Vec<State> {
        let mut affected = Vec::new();
        for &state in &self.moved {
            let (class, before) =
                (self.result.class(state), self.structure.predecessors().row(state.index()));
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
        affected
    }

    fn split(&mut self, groups: &mut Groups, round: u32) {
        self.moved.clear();
        let entries = groups.entries.iter().map(|&(group, state)| (group as usize, state));
        let rows = Rows::grouped(groups.classes.len(), entries);
        groups.classes.sort_unstable();
        for parts in groups.classes.chunk_by(|one, other| one.0 == other.0) {
            let class = parts[0].0;
            let parts = || parts.iter().map(|(_, group)| rows.row(*group as usize));
            let unaffected = self.extent[class.index()].len() - parts().map(<[State]>::len).sum::<usize>();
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
        groups.clear();
    }

    fn gather_at_end(&mut self, class: Class, states: &[State]) -> Range<u32> {
        let end = self.extent[class.index()].end;
        for (state, to) in states.iter().zip((0..end).rev()) {
            let (from, displaced) = (self.position[state.index()], self.members[to as usize]);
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
