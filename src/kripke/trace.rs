//! The path or lasso that shows why a formula holds at a state.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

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
}

/// Follows the existential operators of `formula`, which holds at `start`, as far as one path shows all of it.
pub fn trace(structure: &Kripke, formula: &Formula, start: State, budget: &Budget) -> Limited<Option<Trace>> {
    // A path often meets a second existential demand on its way, such as that of being fair.
    let (bold, passed_over) = follow(structure, formula, start, Daring::Bold, budget)?;
    let is_enough = match &bold {
        Some(trace) if !passed_over.is_empty() => {
            passed_over.iter().all(|part| part.negated().is_universal())
                && trace.alone(structure, budget)?.satisfies(formula, budget)?
        }
        _ => true,
    };
    Ok(if is_enough { bold } else { follow(structure, formula, start, Daring::Cautious, budget)?.0 })
}

/// What to do where several temporal formulas must hold at once.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Daring {
    /// Follow the largest.
    Bold,
    /// End the path.
    Cautious,
}

/// The path, and the temporal formulas that it passed over.
fn follow(
    structure: &Kripke,
    formula: &Formula,
    start: State,
    daring: Daring,
    budget: &Budget,
) -> Limited<(Option<Trace>, Vec<Formula>)> {
    let mut tracer = Tracer {
        daring,
        passed_over: Vec::new(),
        structure,
        checker: Checker::new(structure, budget),
        states: vec![start],
        unfolded: FxHashMap::default(),
        shown: formula.clone(),
        followed: false,
        budget,
    };
    let mut rest = formula.clone();
    let end = loop {
        budget.spend(100)?;
        match tracer.advance(&rest)? {
            Advance::To(next) => rest = next,
            Advance::Loop(index) => break Some(End::Loop(index)),
            Advance::Stop => break tracer.followed.then_some(End::Satisfying(tracer.shown)),
        }
    };
    Ok((end.map(|end| Trace { states: tracer.states, end }), tracer.passed_over))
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
    daring: Daring,
    passed_over: Vec<Formula>,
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
                match largest {
                    Some(part) if self.passes_over(parts.iter().filter(|other| *other != part)) => {
                        Advance::To(part.clone())
                    }
                    _ => Advance::Stop,
                }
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
                if path.is_branching() && !self.passes_over([&formula]) {
                    return Ok(Advance::Stop);
                }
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
                Some(until) if self.passes_over([&until.hold]) => self.follow(&formula, &until, here)?,
                _ => Advance::Stop,
            },
        })
    }

    /// Whether the path may go on without showing these.
    fn passes_over<'f>(&mut self, parts: impl IntoIterator<Item = &'f Formula>) -> bool {
        self.passed_over.extend(parts.into_iter().filter(|part| part.is_temporal()).cloned());
        self.daring == Daring::Bold || self.passed_over.is_empty()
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
pub fn asks_for_path(formula: &Formula) -> bool {
    formula.occurrences(Formula::is_connective).into_iter().any(|(part, place)| match part.kind() {
        Kind::Unary(quantifier, ..) | Kind::Binary(quantifier, ..) | Kind::Quantified(quantifier, _) => {
            quantifier.signed(place.positive) == Quantifier::Exists
        }
        Kind::Fixpoint(_) => true,
        _ => false,
    })
}
