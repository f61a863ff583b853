//! Removes the states from which a violation can be forced, backwards, in time linear in the edges.

use rustc_hash::FxHashMap;

use crate::base::{Budget, Limited, index_type};
use crate::formula::Atoms;
use crate::kripke::edges::{Edge, EdgeSet};
use crate::kripke::{Kripke, Rows, State, StateSet};
use crate::tuning::cost;

index_type!(
    /// The edges from one state whose targets agree on all that cannot be steered. One of them must stay.
    Choice
);

pub struct Choices {
    of_edge: Vec<Choice>,
    sources: Vec<State>,
}

impl Choices {
    /// The next values of the labels `outside` cannot be narrowed.
    pub fn new(structure: &Kripke, outside: &Atoms, budget: &Budget) -> Limited<Self> {
        budget.spend(cost::LOOKUP * (structure.edge_count() + structure.state_count()))?;
        let (class, _) = structure.on_atoms(outside).label_classes();
        let mut choices = Self { of_edge: Vec::new(), sources: Vec::new() };
        let mut own = FxHashMap::default();
        for state in structure.states() {
            own.clear();
            for next in structure.successors(state) {
                choices.of_edge.push(*own.entry(class[next.index()]).or_insert_with(|| {
                    choices.sources.push(state);
                    Choice::new(choices.sources.len() - 1)
                }));
            }
        }
        Ok(choices)
    }

    /// Each choice with its state and its edges.
    pub fn all(&self) -> Vec<(State, Vec<Edge>)> {
        let mut all = Vec::from_iter(self.sources.iter().map(|state| (*state, Vec::new())));
        self.of_edge
            .iter()
            .enumerate()
            .for_each(|(edge, choice)| all[choice.index()].1.push(Edge::new(edge)));
        all
    }

    /// Shrinks the two sets until each choice of each state has an edge, and each edge leads to such a state.
    pub fn prune(
        &self,
        structure: &Kripke,
        states: &mut StateSet,
        edges: &mut EdgeSet,
        budget: &Budget,
    ) -> Limited<()> {
        budget.spend(cost::VISIT * structure.edge_count())?;
        let mut options = vec![0u32; self.sources.len()];
        edges.ones().for_each(|edge| options[self.of_edge[edge].index()] += 1);
        for (state, _) in self.sources.iter().zip(&options).filter(|(_, count)| **count == 0) {
            states.remove(state.index());
        }
        let incoming =
            Rows::grouped(structure.state_count(), structure.edges().map(|(edge, _, to)| (to.index(), edge)));
        let mut lost = Vec::from_iter(states.zeroes());
        while let Some(state) = lost.pop() {
            budget.spend(cost::VISIT * incoming.row(state).len())?;
            for edge in incoming.row(state).iter().map(|edge| edge.index()) {
                let choice = self.of_edge[edge].index();
                options[choice] -= u32::from(edges.contains(edge));
                edges.remove(edge);
                let source = self.sources[choice].index();
                if options[choice] == 0 && states.contains(source) {
                    states.remove(source);
                    lost.push(source);
                }
            }
        }
        Ok(())
    }
}
