//! Makes a Büchi automaton small. `ltl(...)` may have to determinise it, and there each state counts.

use super::buchi::{Edge, Set};
use crate::base::components::components;
use crate::base::{Budget, Limited, OrderedSet};
use crate::tuning::automaton::{MERGE_STEPS, MOST_STATES_TO_SIMULATE};
use crate::tuning::cost;

/// The edges of each state of an automaton that accepts the same paths. State 0 stays the initial one.
pub fn reduced(mut edges: Vec<Vec<Edge>>, budget: &Budget) -> Limited<Vec<Vec<Edge>>> {
    trim(&mut edges, budget)?;
    let edges = reachable(&edges, |state| state);
    if edges.len() > MOST_STATES_TO_SIMULATE {
        return Ok(edges);
    }
    let Some(simulation) = budget.attempt(MERGE_STEPS, || Simulation::of(&edges, budget))? else {
        return Ok(edges);
    };
    let needed = Vec::from_iter(edges.iter().map(|own| simulation.without_needless(own)));
    Ok(reachable(&needed, |state| simulation.representative(state)))
}

/// Removes the edges to states that accept nothing. An edge that no accepting run takes again and again is made to
/// postpone everything, so that any other edge can stand in for it.
fn trim(edges: &mut [Vec<Edge>], budget: &Budget) -> Limited<()> {
    let everything: Set = edges.iter().flatten().flat_map(|edge| edge.postponed.iter().copied()).collect();
    let states = Vec::from_iter(0..edges.len());
    let mut is_inhabited = vec![false; edges.len()];
    for component in components(&states, |state| edges[state].iter().map(|edge| edge.target)) {
        let members = OrderedSet::from_iter(component);
        let leaving = || members.iter().flat_map(|state| &edges[*state]);
        budget.spend(leaving().count() * (cost::LOOKUP + everything.len()))?;
        let inner = leaving().filter(|edge| members.contains(&edge.target));
        let never_met = inner.map(|edge| edge.postponed.clone()).reduce(|one, other| &one & &other);
        let is_accepting = never_met.is_some_and(|untils| untils.is_empty());
        let accepts_some_path = is_accepting || leaving().any(|edge| is_inhabited[edge.target]);
        members.iter().for_each(|state| is_inhabited[*state] = accepts_some_path);
        for &state in &members {
            edges[state].retain(|edge| is_inhabited[edge.target]);
            for edge in &mut edges[state] {
                if !is_accepting || !members.contains(&edge.target) {
                    edge.postponed = everything.clone();
                }
            }
        }
    }
    Ok(())
}

/// The states that are reached when the start and every edge are sent through `image`.
fn reachable(edges: &[Vec<Edge>], image: impl Fn(usize) -> usize) -> Vec<Vec<Edge>> {
    let mut kept = OrderedSet::from_iter([image(0)]);
    let mut renamed = Vec::new();
    while let Some(&state) = kept.get_index(renamed.len()) {
        let redirected =
            |edge: &Edge| Edge { target: kept.insert_full(image(edge.target)).0, ..edge.clone() };
        renamed.push(edges[state].iter().map(redirected).collect());
    }
    renamed
}

/// Direct simulation: a state is below another if that can answer each of its edges with one that is no worse.
struct Simulation {
    is_below: Vec<Vec<bool>>,
}

impl Simulation {
    fn of(edges: &[Vec<Edge>], budget: &Budget) -> Limited<Self> {
        let mut simulation = Self { is_below: vec![vec![true; edges.len()]; edges.len()] };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            // Late states are the deep ones, and what is learnt of them travels backwards.
            for (lower, own) in edges.iter().enumerate().rev() {
                for (upper, answers) in edges.iter().enumerate() {
                    if !simulation.is_below[lower][upper] {
                        continue;
                    }
                    budget.spend(cost::LOOKUP + own.len() * answers.len())?;
                    if !own.iter().all(|edge| answers.iter().any(|answer| simulation.covers(answer, edge))) {
                        simulation.is_below[lower][upper] = false;
                        has_changed = true;
                    }
                }
            }
        }
        Ok(simulation)
    }

    /// Whether `answer` can be taken wherever `edge` can, and is as good a choice.
    fn covers(&self, answer: &Edge, edge: &Edge) -> bool {
        self.is_below[edge.target][answer.target]
            && answer.postponed.is_subset(&edge.postponed)
            && answer.conditions.is_subset(&edge.conditions)
    }

    /// Without those that another one covers. Of two that cover each other, the first stays.
    fn without_needless(&self, edges: &[Edge]) -> Vec<Edge> {
        let mut kept: Vec<Edge> = Vec::new();
        for edge in edges {
            if !kept.iter().any(|other| self.covers(other, edge)) {
                kept.retain(|other| !self.covers(edge, other));
                kept.push(edge.clone());
            }
        }
        kept
    }

    /// The last state that is both below and above it.
    fn representative(&self, state: usize) -> usize {
        let is_alike = |other: &usize| self.is_below[state][*other] && self.is_below[*other][state];
        (0..self.is_below.len()).rfind(is_alike).unwrap_or(state)
    }
}
