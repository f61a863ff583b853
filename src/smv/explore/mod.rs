//! Enumerates the reachable states, and drops those without an infinite path.
//!
//! A condition such as `running` speaks of steps, and a structure has labels on states only. So a state of the
//! structure is a valuation together with its marks: the conditions that the step into it met.
//!
//! `solutions` finds the successors of one state, by `search` or through a `relation`.

mod census;
mod encoding;
pub mod inputs;
mod labelling;
mod packing;
mod relation;
mod search;
mod solutions;
#[cfg(test)]
mod tests;

use crate::base::{Budget, Limited, OrderedMap, OrderedSet, ReadError, index_type};
use crate::formula::Atom;
use crate::kripke::{Kripke, Rows, State, StateSet};

use crate::smv::compile::instantiate::Namespace;
use crate::smv::compile::machine::Machine;
use crate::variables::expression::term::{TermId, Variable, VariableId};
use census::Size;
use packing::{Packing, Table};
use solutions::{Enumerator, Task};

index_type!(ValuationId);

/// A valuation, and the number of the marks that it was entered with.
type Arrival = (ValuationId, u32);

/// The valuation of each state.
struct Valuations {
    packing: Packing,
    table: Table,
    of_state: Vec<ValuationId>,
}

impl Valuations {
    /// Each variable with the index of its value.
    fn indices(&self, state: State) -> impl Iterator<Item = (VariableId, u64)> {
        let row = self.table.row(self.of_state[state.index()].index());
        self.packing.fields.iter().map(|field| (field.variable, field.index(row)))
    }
}

/// What becomes of the states without an infinite path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doomed {
    Dropped,
    /// They stay, and one that is stuck gets a loop.
    Kept,
}

pub enum Exploration {
    Found(Explored),
    /// No initial state has an infinite path. This says so, and shows a run that ends.
    RunsEnd(String),
}

pub struct Explored {
    pub structure: Kripke,
    /// The states that got a loop.
    pub stuck: StateSet,
    pub dropped: usize,
}

/// The valuations in breadth-first order, and the steps between them.
struct Graph {
    packing: Packing,
    valuations: Table,
    initial_count: usize,
    /// For each valuation, the solutions of its step. Without marks, a solution is just a valuation.
    steps: Rows<State>,
    /// With marks, the solutions, each with the numbers of its valuation and of its marks.
    solutions: Table,
    parts: Vec<Arrival>,
    marks: Table,
    has_marks: bool,
}

impl Graph {
    fn new(
        namespace: &Namespace,
        machine: &Machine,
        marks: &[TermId],
        budget: &Budget,
    ) -> Result<Self, ReadError> {
        let packing = Packing::new(&namespace.variables);
        let width = packing.width;
        let stride = packing.stride(marks.len());
        let mut graph = Self {
            packing: packing.clone(),
            valuations: Table::new(width),
            initial_count: 0,
            steps: Rows::default(),
            solutions: Table::new(stride),
            parts: Vec::new(),
            marks: Table::new((stride - width).max(1)),
            has_marks: !marks.is_empty(),
        };
        graph.marks.intern(&vec![0; (stride - width).max(1)]);
        let task = Task { namespace, packing: &packing, problem: &machine.start, marks: &[], start: None };
        let mut solver = Enumerator::new(task, budget)?;
        let mut current = vec![0; width];
        let mut found = Vec::new();
        solver.solve(&current, &mut found)?;
        let mut fresh: Vec<usize> = (0..found.len()).step_by(width).collect();
        let mut row = Vec::new();
        Size::so_far(fresh.len(), 0).admit(budget)?;
        solver.arrange(&current, &found, &mut fresh);
        fresh.drain(..).for_each(|offset| _ = graph.valuations.intern(&found[offset..][..width]));
        graph.initial_count = graph.valuations.len();
        solver = Enumerator::new(
            Task { problem: &machine.step, marks, start: Some(&machine.start), ..task },
            budget,
        )?;
        while graph.steps.len() < graph.valuations.len() {
            budget.report("finding states", Some(graph.valuations.len() as u64), None);
            current.copy_from_slice(graph.valuations.row(graph.steps.len()));
            solver.solve(&current, &mut found)?;
            let known = if graph.has_marks { &graph.solutions } else { &graph.valuations };
            for (index, solution) in found.chunks_exact(stride).enumerate() {
                match known.find(solution) {
                    Some(number) => row.push(State::new(number)),
                    None => fresh.push(index * stride),
                }
            }
            budget.spend(3 * row.len() + 20 * fresh.len())?;
            solver.arrange(&current, &found, &mut fresh);
            row.extend(fresh.drain(..).map(|offset| graph.intern(&found[offset..][..stride])));
            graph.steps.push_set(row.drain(..));
            Size::so_far(graph.valuations.len(), graph.steps.item_count()).admit(budget)?;
        }
        graph.valuations.close();
        Ok(graph)
    }

    fn intern(&mut self, solution: &[u64]) -> State {
        if !self.has_marks {
            return State::new(self.valuations.intern(solution));
        }
        let number = self.solutions.intern(solution);
        let (valuation, marks) = solution.split_at(self.packing.width);
        if number == self.parts.len() {
            self.parts
                .push((ValuationId::new(self.valuations.intern(valuation)), self.marks.intern(marks) as u32));
        }
        State::new(number)
    }

    fn targets(&self, from: usize) -> impl Iterator<Item = Arrival> + Clone {
        let parts = |solution: &State| {
            if self.has_marks {
                self.parts[solution.index()]
            } else {
                (ValuationId::new(solution.index()), 0)
            }
        };
        self.steps.row(from).iter().map(parts)
    }

    fn stuck(&self) -> impl Iterator<Item = usize> {
        (0..self.steps.len()).filter(|from| self.steps.row(*from).is_empty())
    }

    fn without_infinite_path(&self) -> StateSet {
        let count = self.steps.len();
        let mut pending: Vec<usize> = self.stuck().collect();
        let mut doomed = StateSet::with_capacity(count);
        if pending.is_empty() {
            return doomed;
        }
        let pairs = (0..count)
            .flat_map(|from| self.targets(from).map(move |(to, _)| (to.index(), ValuationId::new(from))));
        let sources = Rows::grouped(count, pairs);
        let mut left: Vec<usize> = (0..count).map(|from| self.steps.row(from).len()).collect();
        while let Some(dead) = pending.pop() {
            doomed.insert(dead);
            for source in sources.row(dead) {
                left[source.index()] -= 1;
                pending.extend((left[source.index()] == 0).then_some(source.index()));
            }
        }
        doomed
    }

    /// A shortest path to a stuck state, with the variables that change.
    fn way_to_dead_end(&self, variables: &[Variable]) -> String {
        const MOST_LINES: usize = 20;
        let mut parents = vec![None; self.steps.len()];
        for from in (0..self.steps.len()).rev() {
            self.targets(from)
                .filter(|(to, _)| to.index() >= self.initial_count)
                .for_each(|(to, _)| parents[to.index()] = Some(from));
        }
        let mut path: Vec<usize> =
            std::iter::successors(self.stuck().next(), |state| parents[*state]).collect();
        path.reverse();
        let skipped = path.len().saturating_sub(MOST_LINES);
        let mut before = Vec::new();
        let mut text = String::new();
        for (step, state) in path.iter().enumerate().filter(|(step, _)| *step == 0 || *step > skipped) {
            let now: Vec<_> = self.packing.unpack(variables, self.valuations.row(*state)).collect();
            let changed = now.iter().enumerate().filter(|(index, pair)| before.get(*index) != Some(*pair));
            let values: Vec<String> = changed
                .map(|(_, (own, value))| format!("{} = {value}", variables[own.index()].name))
                .collect();
            text += &format!("\n  step {step}: {}", values.join(", "));
            before = now;
        }
        text
    }

    /// The states in breadth-first order, and their successors.
    fn unfold(&self, dropped: &StateSet, budget: &Budget) -> Limited<(OrderedSet<Arrival>, Rows<State>)> {
        let is_kept = |(valuation, _): &Arrival| !dropped.contains(valuation.index());
        let mut states: OrderedSet<_> =
            (0..self.initial_count).map(|id| (ValuationId::new(id), 0)).filter(is_kept).collect();
        let mut successors = Rows::default();
        let mut targets = Vec::new();
        while let Some(&own) = states.get_index(successors.len()) {
            targets.extend(self.targets(own.0.index()).filter(is_kept));
            targets.extend(targets.is_empty().then_some(own));
            targets.sort_unstable();
            budget.spend(5 * targets.len())?;
            successors.push_set(targets.drain(..).map(|target| State::new(states.insert_full(target).0)));
            Size::so_far(states.len(), successors.item_count()).admit(budget)?;
        }
        Ok((states, successors))
    }
}

pub fn explore(
    namespace: &Namespace,
    machine: &Machine,
    marks: &OrderedMap<Atom, TermId>,
    doomed: Doomed,
    budget: &Budget,
) -> Result<Exploration, ReadError> {
    let graph = Graph::new(namespace, machine, &Vec::from_iter(marks.values().copied()), budget)?;
    let dropped = if doomed == Doomed::Dropped { graph.without_infinite_path() } else { StateSet::new() };
    let initial_count = (0..graph.initial_count).filter(|id| !dropped.contains(*id)).count();
    if graph.initial_count == 0 {
        return Err(ReadError::anywhere("the model has no initial state: its constraints allow none"));
    }
    if initial_count == 0 {
        let way = graph.way_to_dead_end(&namespace.variables);
        return Ok(Exploration::RunsEnd(format!(
            "no initial state has an infinite path; this one ends in a stuck state:{way}"
        )));
    }
    let dead_ends: StateSet = graph.stuck().collect();
    let (of_state, successors, marked): (Vec<ValuationId>, _, _) = if marks.is_empty() && dead_ends.is_clear()
    {
        ((0..graph.steps.len()).map(ValuationId::new).collect(), graph.steps, Vec::new())
    } else {
        let (states, successors) = graph.unfold(&dropped, budget)?;
        let column = |mark: usize| {
            let mut column = StateSet::with_capacity(states.len());
            let mut place = graph.packing.mark(mark);
            place.word -= graph.packing.width as u32;
            column.extend(
                (0..states.len()).filter(|state| place.is_set(graph.marks.row(states[*state].1 as usize))),
            );
            column
        };
        (
            states.iter().map(|(valuation, _)| *valuation).collect(),
            successors,
            marks.keys().copied().zip((0..marks.len()).map(column)).collect(),
        )
    };
    let mut stuck = StateSet::with_capacity(of_state.len());
    stuck.extend((0..of_state.len()).filter(|state| dead_ends.contains(of_state[*state].index())));
    let valuations = Valuations { packing: graph.packing, table: graph.valuations, of_state };
    let initial = (0..initial_count).map(State::new).collect();
    let structure = labelling::labelled(&namespace.variables, &valuations, successors, initial, &marked);
    Ok(Exploration::Found(Explored { structure, stuck, dropped: dropped.count_ones(..) }))
}
