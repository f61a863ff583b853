//! Forgetting that always works: builds the automaton without the hidden atoms, reduces it, and reads it
//! back as one equation for each state.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::automaton::alternating::Alternating;
use crate::automaton::explicit::Automaton;
use crate::automaton::subsets::{Edge, StateId};
use crate::base::{Budget, Limited, OrderedMap, deep};
use crate::formula::closure::Priority;
use crate::formula::hidden::Hidden;
use crate::formula::{Equation, Extremum, Formula, Junctor, Kind, Quantifier, Time, Variable};
use crate::simplify::equations;
use crate::solver::bdd::{Bdd, Level};
use crate::solver::cover::cover;
use crate::tuning::cost;
use crate::tuning::forget::{COVER_STEPS, LARGEST_TRANSPARENT};

/// Which successors the equations speak of.
#[derive(Clone, Copy)]
pub enum Reading {
    /// All of them, with `AX` and `EX`.
    Tree,
    /// Only the one that has the duties of all successors, with this quantifier before its `X`.
    Word(Quantifier),
}

impl From<Time> for Reading {
    fn from(time: Time) -> Self {
        if time == Time::Linear { Self::Word(Quantifier::Path) } else { Self::Tree }
    }
}

/// The number of states of the automaton, and the result.
pub fn project(formula: &Formula, hidden: &Hidden, budget: &Budget) -> Limited<(usize, Formula)> {
    let is_leaf = |part: &Formula| {
        !hidden.occurs_in(part) && (!part.is_connective() || part.size() > LARGEST_TRANSPARENT)
    };
    through_automaton(formula, &is_leaf, hidden, formula.time().into(), budget)
}

/// The same with a choice of the parts that the automaton does not look into, and of how it is read.
pub fn through_automaton(
    formula: &Formula,
    is_leaf: &dyn Fn(&Formula) -> bool,
    hidden: &Hidden,
    reading: Reading,
    budget: &Budget,
) -> Limited<(usize, Formula)> {
    let alternating = Alternating::new(formula, is_leaf, budget)?;
    let mut automaton = Automaton::new(&alternating, |leaf| hidden.occurs_in(leaf), budget)?;
    automaton.reduce()?;
    let states = automaton.ways.len();
    let system = Decoder::new(automaton, reading, formula.fresh_variables(), budget).system()?;
    Ok((
        states,
        if let Kind::Fixpoint(system) = system.kind() { equations::solve(system, budget)? } else { system },
    ))
}

/// The strongest consequence without hidden atoms that looks at most `depth` steps ahead. Every state that is left
/// accepts some structure, so cutting the unfolding off loses nothing above the cut.
pub fn project_to_depth(
    formula: &Formula,
    hidden: &Hidden,
    depth: usize,
    budget: &Budget,
) -> Limited<Formula> {
    let alternating = Alternating::new(formula, &|_| false, budget)?;
    let mut automaton = Automaton::new(&alternating, |leaf| hidden.occurs_in(leaf), budget)?;
    automaton.reduce()?;
    let mut reader = Decoder::new(automaton, formula.time().into(), formula.fresh_variables(), budget);
    let mut cut = vec![Formula::constant(true); reader.automaton.ways.len()];
    for _ in 0..=depth {
        let deeper = reader
            .automaton
            .states()
            .map(|state| reader.body(state, |_, edge| cut[edge.target.index()].clone()));
        let deeper = deeper.collect::<Limited<Vec<_>>>()?;
        if std::mem::replace(&mut cut, deeper) == cut {
            break;
        }
    }
    Ok(cut.swap_remove(0))
}

struct Decoder<'a> {
    automaton: Automaton<'a>,
    reading: Reading,
    component: Vec<usize>,
    /// A state has a variable for each priority with which its own component enters it. The one of least
    /// significance has the state's equation, and the others only lead to it.
    variables: Vec<BTreeMap<Priority, Variable>>,
    guards: FxHashMap<Bdd, Formula>,
    budget: &'a Budget,
}

impl<'a> Decoder<'a> {
    fn new(
        automaton: Automaton<'a>,
        reading: Reading,
        mut fresh: impl Iterator<Item = Variable>,
        budget: &'a Budget,
    ) -> Self {
        let mut component = vec![0; automaton.ways.len()];
        for (index, members) in automaton.components().into_iter().enumerate() {
            members.into_iter().for_each(|state| component[state.index()] = index);
        }
        let mut priorities = vec![BTreeSet::new(); automaton.ways.len()];
        for (state, ways) in automaton.ways.iter().enumerate() {
            for edge in ways
                .iter()
                .flat_map(|way| way.edges())
                .filter(|edge| component[edge.target.index()] == component[state])
            {
                priorities[edge.target.index()].insert(edge.priority);
            }
        }
        let name = |own: BTreeSet<Priority>| {
            let transient = own.is_empty().then_some(Priority::ACCEPTING);
            own.into_iter().chain(transient).zip(&mut fresh).collect()
        };
        Self {
            variables: priorities.into_iter().map(name).collect(),
            automaton,
            reading,
            component,
            guards: FxHashMap::default(),
            budget,
        }
    }

    fn main_variable(&self, state: StateId) -> Formula {
        Formula::any(self.variables[state.index()].values().next_back().copied().map(Formula::variable))
    }

    fn target(&self, from: StateId, edge: &Edge) -> Formula {
        if self.component[from.index()] == self.component[edge.target.index()] {
            Formula::variable(self.variables[edge.target.index()][&edge.priority])
        } else {
            self.main_variable(edge.target)
        }
    }

    fn system(mut self) -> Limited<Formula> {
        let mut equations = Vec::new();
        for state in self.automaton.states() {
            let body = self.body(state, |this, edge| this.target(state, edge))?;
            let main = self.main_variable(state);
            for (&priority, &variable) in &self.variables[state.index()] {
                let extremum = Extremum::Greatest.signed(priority.is_good());
                let definition =
                    if Formula::variable(variable) == main { body.clone() } else { main.clone() };
                equations.push((priority, Equation { extremum, variable, definition }));
            }
        }
        equations.sort_by_key(|(priority, _)| *priority);
        Ok(Formula::system(
            self.main_variable(StateId::new(0)),
            equations.into_iter().map(|(_, each)| each).collect(),
        ))
    }

    fn body(&mut self, state: StateId, target: impl Fn(&Self, &Edge) -> Formula) -> Limited<Formula> {
        let mut terms = Vec::new();
        for way in self.automaton.ways[state.index()].clone() {
            let mut term = self.guard(way.guard)?.conjuncts().to_vec();
            let step = |edge: &Edge, quantifier| target(self, edge).next(quantifier).folded();
            match self.reading {
                Reading::Tree => {
                    term.push(step(&way.all, Quantifier::All));
                    term.extend(way.some.iter().map(|edge| step(edge, Quantifier::Exists)));
                }
                Reading::Word(quantifier) => term.push(step(&way.all, quantifier)),
            }
            terms.push(term);
        }
        factor(terms, Junctor::Or, self.budget)
    }

    /// The shorter of a factored disjunctive and conjunctive form, or the diagram itself if both are huge.
    fn guard(&mut self, guard: Bdd) -> Limited<Formula> {
        if let Some(known) = self.guards.get(&guard) {
            return Ok(known.clone());
        }
        let mut forms = Vec::new();
        for positive in [false, true] {
            forms.extend(self.budget.attempt(COVER_STEPS, || {
                let manager = &mut self.automaton.conditions.manager;
                let set = if positive { guard } else { manager.minus(Bdd::TRUE, guard)? };
                let cubes = cover(manager, set, set, self.budget)?;
                let literals = |cube: Vec<(Level, bool)>| {
                    cube.into_iter().map(|(level, sign)| self.leaf(level).signed(sign == positive)).collect()
                };
                factor(cubes.into_iter().map(literals).collect(), Junctor::Or.signed(positive), self.budget)
            })?);
        }
        let formula = match forms.into_iter().min_by_key(Formula::size) {
            Some(form) => form,
            None => self.diagram(guard)?,
        };
        self.guards.insert(guard, formula.clone());
        Ok(formula)
    }

    fn diagram(&mut self, guard: Bdd) -> Limited<Formula> {
        if guard <= Bdd::TRUE {
            return Ok(Formula::constant(guard == Bdd::TRUE));
        }
        if let Some(known) = self.guards.get(&guard) {
            return Ok(known.clone());
        }
        self.budget.spend(cost::PASS)?;
        let top = self.automaton.conditions.manager.top(guard);
        let leaf = self.leaf(top.level);
        let high = deep(|| self.diagram(top.high))?;
        let low = deep(|| self.diagram(top.low))?;
        let formula = leaf.and(&high).folded().or(&leaf.negated().and(&low).folded()).folded();
        self.guards.insert(guard, formula.clone());
        Ok(formula)
    }

    fn leaf(&self, level: Level) -> Formula {
        self.automaton.leaf(level).clone()
    }
}

/// Joins terms with `outer`, each term's members with its dual, and pulls out members that terms share.
fn factor(mut terms: Vec<Vec<Formula>>, outer: Junctor, budget: &Budget) -> Limited<Formula> {
    let mut parts = Vec::new();
    loop {
        let mut counts: OrderedMap<&Formula, u64> = OrderedMap::default();
        terms.iter().flatten().for_each(|member| *counts.entry(member).or_default() += 1);
        budget.spend(cost::OPERAND * terms.iter().map(Vec::len).sum::<usize>())?;
        let shared = counts.iter().rev().filter(|(_, count)| **count > 1);
        let best = shared.max_by_key(|(member, count)| {
            (**count == terms.len() as u64, (*count - 1).saturating_mul(member.size() + 1))
        });
        let Some(common) = best.map(|(member, _)| (*member).clone()) else { break };
        let mut with: Vec<Vec<Formula>> = terms.extract_if(.., |term| term.contains(&common)).collect();
        with.iter_mut().for_each(|term| term.retain(|member| *member != common));
        let mut both = [deep(|| factor(with, outer, budget))?, common];
        both.sort_by_key(|part| (!part.is_closed(), part.size()));
        parts.push(Formula::junction(outer.dual(), both).folded());
    }
    parts.extend(terms.into_iter().map(|term| Formula::junction(outer.dual(), term).folded()));
    parts.sort_by_key(|part| !part.is_closed());
    Ok(Formula::junction(outer, parts).folded())
}
