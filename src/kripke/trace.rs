//! The path or lasso that shows why a formula holds at a state.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::check::Checker;
use super::{Kripke, Rows, State, StateNames, StateSet};
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::normal::Until;
use crate::formula::{Extremum, Formula, Junctor, Kind, Quantifier, Unary};

#[derive(Clone)]
pub struct Trace {
    pub states: Vec<State>,
    pub end: End,
}

#[derive(Clone)]
pub enum End {
    /// The last state satisfies this, which no single path shows further.
    Satisfying(Formula),
    /// The last state is the one at this index again, and the stretch between them repeats for ever.
    Loop(usize),
}

impl Trace {
    /// For a picture: the states of the path with the edges among them, and the path there. The last state may be
    /// left without a successor.
    pub fn surroundings(&self, whole: &Kripke) -> (Kripke, Vec<State>) {
        let visited: OrderedSet<State> = self.states.iter().copied().collect();
        let mut names = StateNames::default();
        let mut successors = Rows::default();
        let image = |state: &State| visited.get_index_of(state).map(State::new);
        for state in &visited {
            names.push(&whole.name(*state));
            successors.push_set(whole.successors(*state).iter().filter_map(image));
        }
        let part = Kripke::new(names, successors, vec![State::new(0)], Vec::new(), |state| {
            whole.labels(visited[state.index()])
        });
        (part, self.states.iter().filter_map(image).collect())
    }

    /// The path as a structure of its own, with a copy of a state for each visit. A lasso is closed. Any other
    /// path goes on into all that its last state reaches, since what is said of that state depends on it.
    pub fn alone(&self, whole: &Kripke) -> Kripke {
        let (&last, stem) = self.states.split_last().expect("a path has a state");
        let beyond: Vec<State> = match self.end {
            End::Loop(_) => Vec::new(),
            End::Satisfying(_) => {
                whole.starting_at([last]).reachable_states().ones().map(State::new).collect()
            }
        };
        let place = |state: &State| State::new(stem.len() + beyond.partition_point(|other| other < state));
        let end = if let End::Loop(index) = self.end { State::new(index) } else { place(&last) };
        let mut names = StateNames::default();
        let mut successors = Rows::default();
        let mut taken: FxHashSet<String> = beyond.iter().map(|state| whole.name(*state).into()).collect();
        for (index, state) in stem.iter().enumerate() {
            let mut name = whole.name(*state).into_owned();
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
            names.push(&name);
            successors.push([if index + 1 < stem.len() { State::new(index + 1) } else { end }]);
        }
        for state in &beyond {
            names.push(&whole.name(*state));
            successors.push_set(whole.successors(*state).iter().map(place));
        }
        let origins = [stem, &beyond].concat();
        let start = if stem.is_empty() { end } else { State::new(0) };
        Kripke::new(names, successors, vec![start], whole.vocabulary().collect(), |state| {
            whole.labels(origins[state.index()])
        })
    }
}

/// Follows the existential operators of `formula`, which holds at `start`.
pub fn trace(structure: &Kripke, formula: &Formula, start: State, budget: &Budget) -> Limited<Option<Trace>> {
    let mut tracer = Tracer {
        structure,
        checker: Checker::new(structure, budget),
        states: vec![start],
        unfolded: FxHashMap::default(),
        shown: formula.clone(),
        followed: false,
        budget,
    };
    let mut rest = formula.clone();
    loop {
        budget.spend(100)?;
        match tracer.advance(&rest)? {
            Advance::To(next) => rest = next,
            Advance::Loop(index) => return Ok(Some(Trace { states: tracer.states, end: End::Loop(index) })),
            Advance::Stop => {
                return Ok(tracer
                    .followed
                    .then_some(Trace { states: tracer.states, end: End::Satisfying(tracer.shown) }));
            }
        }
    }
}

enum Advance {
    To(Formula),
    Loop(usize),
    Stop,
}

struct Tracer<'a> {
    structure: &'a Kripke,
    checker: Checker<'a>,
    states: Vec<State>,
    /// Where on the path each greatest fixpoint was entered.
    unfolded: FxHashMap<(Formula, State), usize>,
    /// What holds at the last state.
    shown: Formula,
    followed: bool,
    budget: &'a Budget,
}

impl Tracer<'_> {
    fn advance(&mut self, formula: &Formula) -> Limited<Advance> {
        let here = self.states[self.states.len() - 1];
        let mut formula = formula.head_normal();
        if let (fixpoint, false) = formula.without_negation() {
            formula = fixpoint.dual_with(Formula::negated);
        }
        Ok(match formula.kind() {
            Kind::Junction(Junctor::And, parts) => {
                let largest = parts.iter().filter(|part| asks_for_path(part)).max_by_key(|part| part.size());
                largest.map_or(Advance::Stop, |part| Advance::To(part.clone()))
            }
            Kind::Junction(Junctor::Or, parts) => {
                let mut true_parts = Vec::new();
                for part in parts {
                    true_parts.extend(self.checker.holds(part, here)?.then_some(part));
                }
                let plainest =
                    true_parts.into_iter().min_by_key(|part| (part.is_temporal(), !asks_for_path(part)));
                plainest.map_or(Advance::Stop, |part| Advance::To(part.clone()))
            }
            Kind::Iff(left, right) => {
                let value = self.checker.holds(left, here)?;
                Advance::To(left.signed(value).and(&right.signed(value)))
            }
            Kind::Unary(Quantifier::Exists, Unary::Next, body) => {
                let goal = self.checker.states(body)?;
                self.states
                    .extend(self.structure.successors(here).iter().find(|next| goal.contains(next.index())));
                self.arrive(body)
            }
            Kind::Quantified(Quantifier::Exists, path) => {
                let lasso = self.structure.starting_at([here]).lasso(path, &[], self.budget)?;
                let Some(Trace { states, end: End::Loop(index) }) = lasso else { return Ok(Advance::Stop) };
                let offset = self.states.len() - 1;
                self.states.extend(&states[1..]);
                Advance::Loop(offset + index)
            }
            Kind::Fixpoint(system) => {
                match system.binder().filter(|each| each.extremum == Extremum::Greatest) {
                    None => Advance::Stop,
                    Some(each) => {
                        match self.unfolded.insert((formula.clone(), here), self.states.len() - 1) {
                            None => Advance::To(each.definition.substitute_one(each.variable, &formula)),
                            Some(index) if index + 1 < self.states.len() => Advance::Loop(index),
                            Some(_) => Advance::Stop,
                        }
                    }
                }
            }
            _ => match formula.as_until().filter(|until| until.quantifier == Quantifier::Exists) {
                Some(until) => self.follow(&formula, &until, here)?,
                None => Advance::Stop,
            },
        })
    }

    fn arrive(&mut self, formula: &Formula) -> Advance {
        (self.shown, self.followed) = (formula.clone(), true);
        Advance::To(formula.clone())
    }

    fn follow(&mut self, formula: &Formula, until: &Until, here: State) -> Limited<Advance> {
        let inside = self.checker.states(formula)?;
        let goal = self.checker.states(&until.goal)?;
        if let Some(path) = self.shortest_path(here, &inside, &goal) {
            self.states.extend(path);
            return Ok(self.arrive(&until.goal));
        }
        let offset = self.states.len() - 1;
        let mut visited = OrderedSet::default();
        let mut state = here;
        while visited.insert(state) {
            let options =
                self.structure.successors(state).iter().filter(|next| inside.contains(next.index()));
            let Some(&next) = options.min_by_key(|next| !visited.contains(*next)) else {
                return Ok(Advance::Stop);
            };
            self.states.push(next);
            state = next;
        }
        Ok(Advance::Loop(offset + visited.get_index_of(&state).unwrap_or(0)))
    }

    /// The states after `from` on a shortest way to `goal` within `inside`.
    fn shortest_path(&self, from: State, inside: &StateSet, goal: &StateSet) -> Option<Vec<State>> {
        let mut came_from = FxHashMap::from_iter([(from, from)]);
        let mut queue = VecDeque::from([from]);
        while let Some(state) = queue.pop_front() {
            if goal.contains(state.index()) {
                let back = std::iter::successors(Some(state), |state| came_from.get(state).copied());
                let mut path: Vec<State> = back.take_while(|state| *state != from).collect();
                path.reverse();
                return Some(path);
            }
            for &next in self.structure.successors(state).iter().filter(|next| inside.contains(next.index()))
            {
                came_from.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    state
                });
            }
        }
        None
    }
}

/// Whether an existential operator or a fixpoint stands in it under connectives only.
fn asks_for_path(formula: &Formula) -> bool {
    formula.occurrences(Formula::is_connective).into_iter().any(|(part, place)| match part.kind() {
        Kind::Unary(quantifier, ..) | Kind::Binary(quantifier, ..) | Kind::Quantified(quantifier, _) => {
            quantifier.signed(place.positive) == Quantifier::Exists
        }
        Kind::Fixpoint(_) => true,
        _ => false,
    })
}
