//! An automaton with all its states and ways listed, over the leaves that were not hidden.

use super::alternating::{Alternating, Conditions};
use super::layout::Meaning;
use super::subsets::{Precision, StateId, Subsets, Way};
use crate::base::components::components;
use crate::base::{Budget, Limited};
use crate::formula::Formula;
use crate::solver::bdd::Level;

/// State 0 is initial.
pub struct Automaton<'a> {
    pub conditions: Conditions<'a>,
    pub ways: Vec<Vec<Way>>,
    pub(super) budget: &'a Budget,
}

impl<'a> Automaton<'a> {
    pub fn new(
        alternating: &'a Alternating,
        is_hidden: impl Fn(&Formula) -> bool,
        budget: &'a Budget,
    ) -> Limited<Self> {
        let mut subsets = Subsets::new(alternating, Precision::Exact, is_hidden, budget);
        let mut ways = Vec::new();
        while ways.len() < subsets.state_count() {
            budget.report("building the automaton", Some(ways.len() as u64), None);
            let state = StateId::new(ways.len());
            let mut options = subsets.options(state)?;
            let mut own = Vec::new();
            while let Some((way, _)) = subsets.next_way(state, &mut options)? {
                own.push(way);
            }
            ways.push(own);
        }
        Ok(Self { conditions: subsets.conditions, ways, budget })
    }

    pub fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        (0..self.ways.len()).map(StateId::new)
    }

    pub fn targets(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.ways[state.index()].iter().flat_map(Way::edges).map(|edge| edge.target)
    }

    /// The strongly connected components, each after those that it reaches.
    pub fn components(&self) -> Vec<Vec<StateId>> {
        components(&self.states().collect::<Vec<_>>(), |state| self.targets(state))
    }

    /// The formula that a variable of a guard stands for.
    pub fn leaf(&self, level: Level) -> &'a Formula {
        let Meaning::Leaf(leaf) = self.conditions.layout.meaning(level) else {
            unreachable!("a guard tests leaves only")
        };
        &self.conditions.automaton.closure.leaves[leaf.index()]
    }
}
