//! Makes an automaton small without changing what it accepts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::emptiness::Emptiness;
use super::explicit::Automaton;
use super::subsets::{Edge, StateId, Way};
use crate::base::components::components;
use crate::base::{Limited, OrderedMap, OrderedSet, deep};
use crate::formula::closure::Priority;
use crate::solver::bdd::Bdd;
use crate::tuning::automaton::{MERGE_STEPS, MOST_STATES_TO_SIMULATE};
use crate::tuning::cost;

/// An edge by its state, way and place in the way.
type EdgeAt = (StateId, usize, usize);

impl Automaton<'_> {
    pub fn reduce(&mut self) -> Limited<()> {
        let budget = self.budget;
        budget.report("reducing the automaton", None, None);
        let emptiness = Emptiness::solve(self.ways.len(), |state| Some(&self.ways[state.index()]), budget)?;
        for ways in &mut self.ways {
            ways.retain(|way| way.edges().all(|edge| emptiness.is_inhabited(edge.target)));
        }
        self.redirect(|state| state)?;
        loop {
            let before = self.size();
            self.normalize_priorities()?;
            if let Some(representative) = budget.attempt(MERGE_STEPS, || self.bisimilar_states())? {
                self.redirect(|state| representative[state.index()])?;
            }
            if self.ways.len() <= MOST_STATES_TO_SIMULATE
                && let Some(reduced) = budget.attempt(MERGE_STEPS, || self.simulate())?
            {
                self.ways = reduced.ways;
                self.redirect(|state| reduced.representative[state.index()])?;
            }
            let twin = self.twins();
            self.redirect(|state| twin[state.index()])?;
            if self.size() >= before {
                return self.normalize_priorities();
            }
        }
    }

    fn size(&self) -> usize {
        self.ways.len() + self.ways.iter().flatten().map(|way| 1 + way.some.len()).sum::<usize>()
    }

    /// Sends every edge, and the start, through `image`, and keeps the states still reachable.
    fn redirect(&mut self, image: impl Fn(StateId) -> StateId) -> Limited<()> {
        let mut kept = OrderedSet::from_iter([image(StateId::new(0))]);
        let mut ways = Vec::new();
        while let Some(&state) = kept.get_index(ways.len()) {
            ways.push(self.renamed_ways(state, |edge| Edge {
                target: StateId::new(kept.insert_full(image(edge.target)).0),
                ..edge
            })?);
        }
        self.ways = ways;
        Ok(())
    }

    /// The ways of `state` with changed edges, in a canonical form: those that now agree are merged.
    fn renamed_ways(&mut self, state: StateId, mut rename: impl FnMut(Edge) -> Edge) -> Limited<Vec<Way>> {
        let mut guards: OrderedMap<(Edge, Vec<Edge>), Bdd> = OrderedMap::default();
        for way in &self.ways[state.index()] {
            self.budget.spend(cost::WAY)?;
            let all = rename(way.all);
            let mut some: Vec<Edge> =
                way.some.iter().map(|edge| rename(*edge)).filter(|edge| *edge != all).collect();
            some.sort_unstable();
            some.dedup();
            let guard = guards.entry((all, some)).or_insert(Bdd::FALSE);
            *guard = self.conditions.manager.or(*guard, way.guard)?;
        }
        guards.sort_unstable_keys();
        Ok(guards.into_iter().map(|((all, some), guard)| Way { all, some, guard }).collect())
    }

    /// For each state, the first that is bisimilar to it.
    fn bisimilar_states(&mut self) -> Limited<Vec<StateId>> {
        let mut representative = vec![StateId::new(0); self.ways.len()];
        loop {
            let mut first = FxHashMap::default();
            let mut finer = Vec::new();
            for state in self.states() {
                let ways = self.renamed_ways(state, |edge| Edge {
                    target: representative[edge.target.index()],
                    ..edge
                })?;
                finer.push(*first.entry((representative[state.index()], ways)).or_insert(state));
            }
            if finer == representative {
                return Ok(finer);
            }
            representative = finer;
        }
    }

    /// For each state, one in a lower component with the same ways up to priorities, or else itself. No cycle
    /// changes when the one stands for the other.
    fn twins(&self) -> Vec<StateId> {
        let mut twin: Vec<_> = self.states().collect();
        let mut lower: FxHashMap<_, StateId> = FxHashMap::default();
        let outline = |state: &StateId| {
            let way = |way: &Way| (way.guard, way.edges().map(|edge| edge.target).collect::<Vec<_>>());
            let mut ways: Vec<_> = self.ways[state.index()].iter().map(way).collect();
            ways.sort_unstable();
            ways
        };
        for members in self.components() {
            for state in &members {
                twin[state.index()] = lower.get(&outline(state)).copied().unwrap_or(*state);
            }
            for state in &members {
                lower.entry(outline(state)).or_insert(*state);
            }
        }
        twin
    }

    /// Gives each edge the most significant priority that leaves the verdict on every cycle as it is.
    fn normalize_priorities(&mut self) -> Limited<()> {
        let mut edges = Vec::new();
        for state in self.states() {
            for (index, way) in self.ways[state.index()].iter().enumerate() {
                edges.extend(way.edges().enumerate().map(|(place, edge)| ((state, index, place), *edge)));
            }
        }
        self.rank(edges, Priority::ACCEPTING)
    }

    fn rank(&mut self, edges: Vec<(EdgeAt, Edge)>, floor: Priority) -> Limited<()> {
        self.budget.spend(cost::LOOKUP * edges.len())?;
        let mut leaving: OrderedMap<StateId, Vec<(EdgeAt, Edge)>> = OrderedMap::default();
        for entry @ ((state, way, place), _) in edges {
            leaving.entry(state).or_default().push(entry);
            self.ways[state.index()][way]
                .edges_mut()
                .skip(place)
                .take(1)
                .for_each(|edge| edge.priority = floor);
        }
        let sources: Vec<StateId> = leaving.keys().copied().collect();
        for members in components(&sources, |state| leaving[&state].iter().map(|(_, edge)| edge.target)) {
            let inside: FxHashSet<&StateId> = members.iter().collect();
            let own = members.iter().flat_map(|state| &leaving[state]);
            let mut cyclic: Vec<_> = own.filter(|(_, edge)| inside.contains(&edge.target)).copied().collect();
            let Some(top) = cyclic.iter().map(|(_, edge)| edge.priority).min() else { continue };
            if top.is_good() == floor.is_good() {
                cyclic.retain(|(_, edge)| edge.priority != top);
            }
            deep(|| self.rank(cyclic, floor.with_parity(top.is_good())))?;
        }
        Ok(())
    }
}
