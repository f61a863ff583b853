//! Enumerates the reachable states, and drops those without an infinite path.
//!
//! A fairness constraint such as `running` speaks of steps, and a structure has labels on states only. So a
//! state of the structure is a valuation together with the constraints that the step into it met.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::ast::Role;
use super::evaluate::Evaluator;
use super::instantiate::Namespace;
use super::machine::Machine;
use super::search::Search;
use super::term::{Value, Variable, VariableId};
use crate::base::{Budget, Limit, OrderedSet, Stop, index_type};
use crate::formats::FileError;
use crate::kripke::{Rows, State, StateSet};

index_type!(ValuationId);
index_type!(
    /// A set of step constraints.
    ArrivalId
);

/// The limit on states allows this many transitions for each.
const TRANSITIONS_PER_STATE: u64 = 6;

/// Where a variable's index stands in a packed valuation.
struct Field {
    variable: VariableId,
    word: usize,
    shift: u32,
    mask: u64,
}

pub struct Valuations {
    fields: Vec<Field>,
    width: usize,
    words: Vec<u64>,
    of_state: Vec<ValuationId>,
}

impl Valuations {
    fn new(variables: &[Variable]) -> Self {
        let (mut fields, mut word, mut shift) = (Vec::new(), 0, 0);
        for (index, variable) in
            variables.iter().enumerate().filter(|(_, variable)| variable.role != Role::Input)
        {
            let bits = (u64::BITS - (variable.domain.size() - 1).leading_zeros()).max(1);
            if shift + bits > u64::BITS {
                (word, shift) = (word + 1, 0);
            }
            fields.push(Field {
                variable: VariableId::new(index),
                word,
                shift,
                mask: u64::MAX >> (u64::BITS - bits),
            });
            shift += bits;
        }
        Self { fields, width: word + 1, words: Vec::new(), of_state: Vec::new() }
    }

    pub fn state_count(&self) -> usize {
        self.of_state.len()
    }

    pub fn values<'a>(
        &'a self,
        variables: &'a [Variable],
        state: State,
    ) -> impl Iterator<Item = (VariableId, Value)> + 'a {
        self.unpack(variables, self.of_state[state.index()])
    }

    fn packed(&self, id: ValuationId) -> &[u64] {
        &self.words[id.index() * self.width..][..self.width]
    }

    fn unpack<'a>(
        &'a self,
        variables: &'a [Variable],
        id: ValuationId,
    ) -> impl Iterator<Item = (VariableId, Value)> + 'a {
        let words = self.packed(id);
        let value = |field: &Field| {
            variables[field.variable.index()].domain.value(words[field.word] >> field.shift & field.mask)
        };
        self.fields.iter().map(move |field| (field.variable, value(field)))
    }

    fn intern(&mut self, solution: &[u64], table: &mut HashTable<ValuationId>) -> ValuationId {
        let (start, fresh) = (self.words.len(), ValuationId::new(table.len()));
        self.words.resize(start + self.width, 0);
        self.fields.iter().for_each(|field| {
            self.words[start + field.word] |= solution[field.variable.index()] << field.shift
        });
        let hash = |id: &ValuationId| FxBuildHasher.hash_one(self.packed(*id));
        let id = *table
            .entry(hash(&fresh), |id| self.packed(*id) == self.packed(fresh), hash)
            .or_insert(fresh)
            .get();
        if id != fresh {
            self.words.truncate(start);
        }
        id
    }
}

pub struct Explored {
    pub valuations: Valuations,
    pub successors: Rows<State>,
    pub initial: Vec<State>,
    /// For each step constraint, the states entered by a step that met it.
    pub arrived_by: Vec<StateSet>,
    pub dropped: usize,
}

fn admit(states: usize, transitions: usize, budget: &Budget) -> Result<(), Stop> {
    let (value, most) =
        (budget.limit(Limit::States), budget.limit(Limit::States).saturating_mul(TRANSITIONS_PER_STATE));
    if transitions as u64 > most.min(u32::MAX.into()) {
        let needed =
            Some(format!("more than {most} transitions, at {TRANSITIONS_PER_STATE} for each state allowed"));
        return Err(Stop::Limit { limit: Limit::States, value, needed });
    }
    budget.admit(Limit::States, states as u64)
}

pub fn explore(namespace: &Namespace, machine: &Machine, budget: &Budget) -> Result<Explored, FileError> {
    let (mut valuations, mut table) = (Valuations::new(&namespace.variables), HashTable::new());
    let mut evaluator = Evaluator::new(namespace);
    Search::new(&machine.start, namespace, budget)?.run(&mut evaluator, |_, solution| {
        valuations.intern(solution, &mut table);
        Ok(admit(table.len(), 0, budget)?)
    })?;
    let (initial_count, mut search) = (table.len(), Search::new(&machine.step, namespace, budget)?);
    let mut arrivals = OrderedSet::from_iter([vec![false; machine.step_fairness.len()]]);
    let (mut edges, mut row, mut met) = (Rows::default(), Vec::new(), Vec::new());
    while edges.len() < table.len() {
        budget.report("finding states", Some(table.len() as u64), None);
        evaluator.enter(valuations.unpack(&namespace.variables, ValuationId::new(edges.len())));
        search.run(&mut evaluator, |evaluator, solution| {
            met.clear();
            for &constraint in &machine.step_fairness {
                met.push(evaluator.holds(constraint)?);
            }
            let known = if met.contains(&true) { arrivals.get_index_of(&met) } else { Some(0) };
            let arrival = known.unwrap_or_else(|| arrivals.insert_full(met.clone()).0);
            row.push((valuations.intern(solution, &mut table), ArrivalId::new(arrival)));
            Ok(admit(table.len(), edges.item_count() + row.len(), budget)?)
        })?;
        edges.push_set(row.drain(..));
    }
    let doomed = without_infinite_path(&edges);
    let is_live = |id: &ValuationId| !doomed.contains(id.index());
    let starts = (0..initial_count).map(ValuationId::new).filter(is_live);
    let mut states: OrderedSet<(ValuationId, ArrivalId)> = starts.map(|id| (id, ArrivalId::new(0))).collect();
    if states.is_empty() {
        let why = if initial_count == 0 { "its constraints allow none" } else { "none has an infinite path" };
        return Err(FileError::anywhere(format!("the model has no initial state: {why}")));
    }
    let (initial, mut successors) = ((0..states.len()).map(State::new).collect(), Rows::default());
    while let Some(&(valuation, _)) = states.get_index(successors.len()) {
        let targets = edges.row(valuation.index());
        budget.spend(5 * targets.len())?;
        successors.push_set(
            targets
                .iter()
                .filter(|(id, _)| is_live(id))
                .map(|target| State::new(states.insert_full(*target).0)),
        );
        admit(states.len(), successors.item_count(), budget)?;
    }
    let column = |constraint: usize| {
        let mut column = StateSet::with_capacity(states.len());
        column.extend((0..states.len()).filter(|state| arrivals[states[*state].1.index()][constraint]));
        column
    };
    let arrived_by = (0..machine.step_fairness.len()).map(column).collect();
    valuations.of_state = states.iter().map(|(valuation, _)| *valuation).collect();
    Ok(Explored { valuations, successors, initial, arrived_by, dropped: doomed.count_ones(..) })
}

fn without_infinite_path(edges: &Rows<(ValuationId, ArrivalId)>) -> StateSet {
    let mut doomed = StateSet::with_capacity(edges.len());
    let mut pending: Vec<usize> = (0..edges.len()).filter(|from| edges.row(*from).is_empty()).collect();
    if pending.is_empty() {
        return doomed;
    }
    let pairs = (0..edges.len())
        .flat_map(|from| edges.row(from).iter().map(move |(to, _)| (to.index(), ValuationId::new(from))));
    let sources = Rows::grouped(edges.len(), pairs);
    let mut left: Vec<usize> = (0..edges.len()).map(|from| edges.row(from).len()).collect();
    while let Some(dead) = pending.pop() {
        doomed.insert(dead);
        for source in sources.row(dead) {
            left[source.index()] -= 1;
            pending.extend((left[source.index()] == 0).then_some(source.index()));
        }
    }
    doomed
}
