//! Sets of edges, and the part of a structure that such a set leaves.

use std::hash::{BuildHasher, Hasher};

use fixedbitset::FixedBitSet;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Kripke, Rows, State, StateNames, StateSet};
use crate::base::index_type;

index_type!(
    /// Edges are numbered by their sources, and then by their targets.
    Edge
);
index_type!(
    /// The states that have the same labels.
    LabelClass
);

pub type EdgeSet = FixedBitSet;

impl Kripke {
    /// The edges that leave a state, each with its target.
    pub fn edges_from(&self, state: State) -> impl Iterator<Item = (Edge, State)> + Clone {
        (self.first_edge(state)..).map(Edge::new).zip(self.successors(state).iter().copied())
    }

    /// Each edge with its source and its target.
    pub fn edges(&self) -> impl Iterator<Item = (Edge, State, State)> + Clone {
        self.states().flat_map(|from| self.edges_from(from).map(move |(edge, to)| (edge, from, to)))
    }

    pub fn edges_where(&self, mut holds: impl FnMut(Edge, State, State) -> bool) -> EdgeSet {
        let mut set = EdgeSet::with_capacity(self.edge_count());
        set.extend(
            self.edges().filter(|(edge, from, to)| holds(*edge, *from, *to)).map(|(edge, ..)| edge.index()),
        );
        set
    }

    /// The states that the initial ones reach along these edges.
    pub fn reached_by(&self, kept: &EdgeSet) -> StateSet {
        let mut reached = self.no_states();
        let mut pending = self.initial().to_vec();
        reached.extend(pending.iter().map(|state| state.index()));
        while let Some(state) = pending.pop() {
            let onward = self
                .edges_from(state)
                .filter(|(edge, to)| kept.contains(edge.index()) && !reached.put(to.index()));
            pending.extend(onward.map(|(_, to)| to));
        }
        reached
    }

    /// What the initial states reach along these edges, under the old names. Each such state must keep an edge.
    pub fn part(&self, kept: &EdgeSet) -> Kripke {
        let origins = Vec::from_iter(self.reached_by(kept).ones().map(State::new));
        let mut image = vec![State::new(0); self.state_count()];
        origins.iter().enumerate().for_each(|(place, state)| image[state.index()] = State::new(place));
        let mut names = StateNames::default();
        let mut successors = Rows::default();
        for &state in &origins {
            names.push(&self.name(state));
            let edges = self.edges_from(state).filter(|(edge, _)| kept.contains(edge.index()));
            successors.push(edges.map(|(_, to)| image[to.index()]));
        }
        let initial = self.initial().iter().map(|state| image[state.index()]).collect();
        Kripke::new(names, successors, initial, self.vocabulary().collect(), |state| {
            self.labels(origins[state.index()])
        })
    }

    /// The class of each state, and how many classes there are.
    pub fn label_classes(&self) -> (Vec<LabelClass>, usize) {
        let mut firsts: HashTable<(u64, State, LabelClass)> = HashTable::new();
        let class_of = |state: State| {
            let mut hasher = FxBuildHasher.build_hasher();
            self.label_key(state).for_each(|label| hasher.write_u32(label));
            let hash = hasher.finish();
            let is_alike = |(own, first, _): &(u64, State, _)| {
                *own == hash && self.label_key(*first).eq(self.label_key(state))
            };
            let fresh = (hash, state, LabelClass::new(firsts.len()));
            firsts.entry(hash, is_alike, |(hash, ..)| *hash).or_insert(fresh).get().2
        };
        let classes = self.states().map(class_of).collect();
        (classes, firsts.len())
    }
}
