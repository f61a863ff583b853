//! Searches the product of a structure and an automaton for a fair cycle that the automaton accepts.

#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::components::visit_components;
use crate::base::{Budget, Limit, Limited, OrderedSet};
use crate::formula::Formula;
use crate::formula::paths::buchi::{Buchi, Edge, PartId};
use crate::kripke::check::Checker;
use crate::kripke::trace::{End, Trace};
use crate::kripke::{Kripke, Rows, State, StateSet};

const BYTES_PER_VERTEX: u64 = 16;

struct Product<'a> {
    structure: &'a Kripke,
    automaton: Buchi,
    /// Where the guard of each edge holds.
    guards: Vec<Vec<Rc<StateSet>>>,
    fairness: Vec<Rc<StateSet>>,
    budget: &'a Budget,
}

/// What some step of a cycle must do.
#[derive(Clone, Copy)]
enum Demand {
    Move,
    Meet(usize),
    Grant(PartId),
}

impl Kripke {
    /// Whether a path from an initial state satisfies the formula, and meets each constraint again and again.
    pub fn has_path(&self, path: &Formula, fairness: &[Formula], budget: &Budget) -> Limited<bool> {
        Ok(Product::new(self, path, fairness, budget)?.accepting_component()?.is_some())
    }

    /// Such a path.
    pub fn lasso(&self, path: &Formula, fairness: &[Formula], budget: &Budget) -> Limited<Option<Trace>> {
        let product = Product::new(self, path, fairness, budget)?;
        product.accepting_component()?.map(|(members, demands)| product.lasso(&members, demands)).transpose()
    }

    /// The single path that takes the first successor at each step.
    pub fn first_path(&self) -> Kripke {
        let mut visited = OrderedSet::from_iter([self.initial()[0]]);
        let mut successors = Rows::default();
        while let Some(&state) = visited.get_index(successors.len()) {
            successors.push([State::new(visited.insert_full(self.successors(state)[0]).0)]);
        }
        let labels = |state: State| self.labels(visited[state.index()]);
        Kripke::new(Default::default(), successors, vec![State::new(0)], self.vocabulary().collect(), labels)
    }
}

impl<'a> Product<'a> {
    fn new(structure: &'a Kripke, path: &Formula, fairness: &[Formula], budget: &'a Budget) -> Limited<Self> {
        let automaton = Buchi::new(path, budget)?;
        let mut checker = Checker::new(structure, budget);
        let guards =
            automaton.0.iter().map(|edges| edges.iter().map(|edge| checker.states(&edge.guard)).collect());
        let guards = guards.collect::<Limited<_>>()?;
        let fairness =
            fairness.iter().map(|constraint| checker.states(constraint)).collect::<Limited<_>>()?;
        Ok(Product { structure, automaton, guards, fairness, budget })
    }

    fn width(&self) -> usize {
        self.automaton.0.len()
    }

    fn state(&self, vertex: usize) -> State {
        State::new(vertex / self.width())
    }

    fn starts(&self) -> impl Iterator<Item = usize> {
        self.structure.initial().iter().map(|state| state.index() * self.width())
    }

    fn steps(&self, vertex: usize) -> impl Iterator<Item = (&Edge, usize)> {
        let state = self.state(vertex);
        let own = vertex % self.width();
        let edges = self.automaton.0[own].iter().zip(&self.guards[own]);
        edges.filter(move |(_, guard)| guard.contains(state.index())).flat_map(move |(edge, _)| {
            self.structure
                .successors(state)
                .iter()
                .map(move |next| (edge, next.index() * self.width() + edge.target))
        })
    }

    fn spend_on(&self, vertex: usize) -> Limited<()> {
        self.budget.spend(
            5 + self.structure.successors(self.state(vertex)).len()
                * self.guards[vertex % self.width()].len(),
        )
    }

    fn meets(&self, demand: Demand, vertex: usize, edge: &Edge) -> bool {
        match demand {
            Demand::Move => true,
            Demand::Meet(constraint) => self.fairness[constraint].contains(self.state(vertex).index()),
            Demand::Grant(until) => !edge.postponed.contains(&until),
        }
    }

    /// The first strongly connected component whose inner steps meet all demands.
    fn accepting_component(&self) -> Limited<Option<(StateSet, Vec<Demand>)>> {
        let count = self.structure.state_count() * self.width();
        self.budget.admit_bytes(Limit::Memory, count as u64 * BYTES_PER_VERTEX)?;
        let untils: OrderedSet<PartId> =
            self.automaton.0.iter().flatten().flat_map(|edge| edge.postponed.iter().copied()).collect();
        let demands = (0..self.fairness.len()).map(Demand::Meet).chain(untils.into_iter().map(Demand::Grant));
        let demands: Vec<Demand> = demands.chain([Demand::Move]).collect();
        let mut inside = StateSet::with_capacity(count);
        let stop = Cell::new(None);
        let successors = |vertex| {
            let allowed = self.spend_on(vertex).map_err(|reason| stop.set(Some(reason))).is_ok();
            self.steps(vertex).map(|(_, next)| next).take_while(move |_| allowed)
        };
        let found = visit_components(count, self.starts(), successors, |members| {
            inside.extend(members.iter().copied());
            let mut open = demands.clone();
            for &vertex in members {
                for (edge, _) in self.steps(vertex).filter(|(_, next)| inside.contains(*next)) {
                    open.retain(|demand| !self.meets(*demand, vertex, edge));
                    if open.is_empty() {
                        return ControlFlow::Break(());
                    }
                }
            }
            members.iter().for_each(|vertex| inside.remove(*vertex));
            ControlFlow::Continue(())
        });
        stop.take().map_or(Ok(found.is_break().then_some((inside, demands))), Err)
    }

    fn lasso(&self, members: &StateSet, mut demands: Vec<Demand>) -> Limited<Trace> {
        let mut path = match self.starts().find(|start| members.contains(*start)) {
            Some(start) => vec![start],
            None => self.search(self.starts().collect(), None, |_, _, next| members.contains(next))?,
        };
        let index = path.len() - 1;
        let entry = path[path.len() - 1];
        demands.pop();
        while let Some(&demand) = demands.first() {
            let from = path[path.len() - 1];
            let leg =
                self.search(vec![from], Some(members), |vertex, edge, _| self.meets(demand, vertex, edge))?;
            demands.remove(0);
            demands.retain(|other| {
                !matches!(other, Demand::Meet(constraint) if leg.iter().any(|vertex| self.fairness[*constraint].contains(self.state(*vertex).index())))
            });
            path.extend(&leg[1..]);
        }
        if path.len() == index + 1 || path[path.len() - 1] != entry {
            let back = self.search(vec![path[path.len() - 1]], Some(members), |_, _, next| next == entry)?;
            path.extend(&back[1..]);
        }
        Ok(tightened(path.into_iter().map(|vertex| self.state(vertex)).collect(), index))
    }

    /// A shortest path that ends with a wanted step. There must be one.
    fn search(
        &self,
        starts: Vec<usize>,
        within: Option<&StateSet>,
        is_wanted: impl Fn(usize, &Edge, usize) -> bool,
    ) -> Limited<Vec<usize>> {
        let mut came_from: FxHashMap<usize, Option<usize>> =
            starts.iter().map(|start| (*start, None)).collect();
        let mut queue = VecDeque::from(starts);
        while let Some(vertex) = queue.pop_front() {
            self.spend_on(vertex)?;
            for (edge, next) in
                self.steps(vertex).filter(|(_, next)| within.is_none_or(|set| set.contains(*next)))
            {
                if is_wanted(vertex, edge, next) {
                    let mut path: Vec<usize> =
                        std::iter::successors(Some(vertex), |vertex| came_from[vertex]).collect();
                    path.reverse();
                    path.push(next);
                    return Ok(path);
                }
                came_from.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    Some(vertex)
                });
            }
        }
        unreachable!("a strongly connected component holds every step that was seen in it")
    }
}

/// The same infinite path, with the shortest cycle and stem.
fn tightened(mut states: Vec<State>, mut index: usize) -> Trace {
    let cycle = &states[index..states.len() - 1];
    let repeats = |period: &usize| {
        cycle.len().is_multiple_of(*period) && cycle[*period..] == cycle[..cycle.len() - period]
    };
    let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
    while index > 0 && states[index - 1] == states[index - 1 + period] {
        index -= 1;
    }
    states.truncate(index + period + 1);
    Trace { states, end: End::Loop(index) }
}
