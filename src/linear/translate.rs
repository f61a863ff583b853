//! "On all paths" as an ordinary formula.
//!
//! `A` moves inwards wherever the state at hand settles what a path must do next (Maidl, FOCS 2000). For what
//! is left, the automaton of the negation becomes a system of equations.

use rustc_hash::FxHashMap;

use super::automaton::{Buchi, Edge};
use super::{Linear, Path, PathId, Paths};
use crate::base::components::components;
use crate::base::{Budget, Limited, OrderedSet, deep};
use crate::formula::{Binary, Equation, Extremum, Formula, Junctor, Quantifier, Variable};

struct Translation<'a> {
    linear: &'a Linear,
    paths: Paths,
    done: FxHashMap<PathId, Formula>,
    budget: &'a Budget,
}

impl Linear {
    pub fn formula(&self, budget: &Budget) -> Limited<Formula> {
        Translation { linear: self, paths: self.paths.clone(), done: FxHashMap::default(), budget }
            .on_all(self.root)
    }
}

impl Translation<'_> {
    fn on_all(&mut self, id: PathId) -> Limited<Formula> {
        if let Some(known) = self.done.get(&id) {
            return Ok(known.clone());
        }
        self.budget.spend(30)?;
        let formula = match deep(|| self.inwards(id))? {
            Some(formula) => formula,
            None => {
                let automaton = Buchi::new(&self.paths, self.paths.not(id), self.budget)?;
                let fresh = self.linear.state_formulas().fresh_variables();
                on_some_path(&automaton, fresh, self.budget)?
                    .dual_with(|part| part.negated().nnf_where(&|inner| !inner.is_closed()))
            }
        };
        self.done.insert(id, formula.clone());
        Ok(formula)
    }

    fn inwards(&mut self, id: PathId) -> Limited<Option<Formula>> {
        let state = |id| self.paths.as_state(id).cloned();
        let binary =
            |operator, a: &Formula, b: &Formula| Formula::binary(Quantifier::All, operator, a, b).folded();
        Ok(Some(match self.paths.path(id).clone() {
            Path::State(formula) => formula,
            Path::Next(body) => self.on_all(body)?.next(Quantifier::All),
            Path::Junction(Junctor::And, a, b) => self.on_all(a)?.and(&self.on_all(b)?),
            Path::Junction(Junctor::Or, ..) => return self.disjunction(id),
            Path::Release(end, hold) => {
                let Some(end) = state(end) else { return Ok(None) };
                let hold = self.on_all(hold)?;
                match hold.disjuncts().strip_suffix(end.disjuncts()).filter(|_| end.as_constant().is_none()) {
                    Some(rest) => binary(Binary::WeakUntil, &Formula::any(rest.to_vec()), &end),
                    None => binary(Binary::Release, &end, &hold),
                }
            }
            Path::Until(hold, goal) => {
                let Some(goal) = state(goal) else { return Ok(None) };
                binary(Binary::Until, &self.on_all(hold)?, &goal)
            }
        }))
    }

    /// What speaks of the first state alone moves out of a disjunction, and so does a common `X`.
    fn disjunction(&mut self, id: PathId) -> Limited<Option<Formula>> {
        let mut parts = Vec::new();
        let mut seen = OrderedSet::default();
        let mut pending = vec![id];
        while let Some(part) = pending.pop() {
            self.budget.spend(5)?;
            match *self.paths.path(part) {
                _ if !seen.insert(part) => {}
                Path::Junction(Junctor::Or, a, b) => pending.extend([b, a]),
                _ => parts.push(part),
            }
        }
        let states = Formula::any(parts.iter().filter_map(|part| self.paths.as_state(*part).cloned()));
        parts.retain(|part| self.paths.as_state(*part).is_none());
        let body =
            |part: &PathId| if let Path::Next(body) = self.paths.path(*part) { Some(*body) } else { None };
        let bodies: Option<Vec<PathId>> = parts.iter().map(body).collect();
        let mut join = |parts: &[PathId]| {
            parts[1..].iter().fold(parts[0], |all, part| self.paths.junction(Junctor::Or, all, *part))
        };
        let rest = match bodies {
            Some(bodies) => {
                let whole = join(&bodies);
                self.on_all(whole)?.next(Quantifier::All)
            }
            None if parts.len() > 1 && states.as_constant().is_some_and(|value| !value) => return Ok(None),
            None => {
                let whole = join(&parts);
                self.on_all(whole)?
            }
        };
        Ok(Some(match states.without_negation() {
            (condition, false) => condition.implies(&rest),
            _ => rest.or(&states).folded(),
        }))
    }
}

/// Holds where the automaton accepts some path.
///
/// Within a cycle of states, a level counts the untils that have had their turn. The edge that completes a
/// round leads to a greatest fixpoint, outside the least ones that all other edges lead to.
fn on_some_path(
    Buchi(edges): &Buchi,
    mut fresh: impl Iterator<Item = Variable>,
    budget: &Budget,
) -> Limited<Formula> {
    let mut fresh = || fresh.next().expect("the supply of variables has no end");
    let mut entries = vec![Formula::constant(false); edges.len()];
    let mut equations = Vec::new();
    let states: Vec<usize> = (0..edges.len()).collect();
    for cycle in components(&states, |state| edges[state].iter().map(|edge| edge.target)) {
        let members: OrderedSet<usize> = cycle.into_iter().collect();
        let inner =
            || members.iter().flat_map(|state| &edges[*state]).filter(|edge| members.contains(&edge.target));
        let mut untils: OrderedSet<PathId> =
            inner().flat_map(|edge| edge.postponed.iter().copied()).collect();
        let is_hopeless = untils.iter().any(|until| inner().all(|edge| edge.postponed.contains(until)));
        untils.retain(|_| !is_hopeless);
        let mut row = || Vec::from_iter(members.iter().map(|_| fresh()));
        let levels: Vec<Vec<Variable>> = (0..untils.len().max(1)).map(|_| row()).collect();
        let rounds = if untils.is_empty() { levels[0].clone() } else { row() };
        let extremum = Extremum::Least.signed(is_hopeless || !untils.is_empty());
        for (level, variables) in levels.iter().enumerate() {
            let after = |edge: &Edge| {
                let Some(place) = members.get_index_of(&edge.target) else {
                    return entries[edge.target].clone();
                };
                let waiting = (level..untils.len()).find(|later| edge.postponed.contains(&untils[*later]));
                Formula::variable(waiting.map_or(rounds[place], |level| levels[level][place]))
            };
            for (state, &variable) in members.iter().zip(variables) {
                budget.spend(100 * edges[*state].len())?;
                let step =
                    |edge: &Edge| edge.guard.and(&after(edge).next(Quantifier::Exists).folded()).folded();
                let definition = Formula::any(edges[*state].iter().map(step)).folded();
                equations.push(Equation { extremum, variable, definition });
            }
        }
        for (place, state) in members.iter().enumerate() {
            let definition = Formula::variable(levels[0][place]);
            if !untils.is_empty() {
                equations.push(Equation {
                    extremum: Extremum::Greatest,
                    variable: rounds[place],
                    definition: definition.clone(),
                });
            }
            entries[*state] = definition;
        }
    }
    equations.sort_by_key(|each| each.extremum == Extremum::Least);
    Ok(Formula::system(entries.swap_remove(0), equations))
}
