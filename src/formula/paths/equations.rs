//! A quantifier before a path formula, as fixpoint equations that follow a Büchi automaton.

use super::buchi::{Buchi, Edge, PartId};
use crate::base::components::components;
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::{Equation, Extremum, Formula, Quantifier, Variable};

/// All paths satisfy a formula if no path satisfies its negation.
pub fn equations(quantifier: Quantifier, path: &Formula, budget: &Budget) -> Limited<Formula> {
    let is_some = quantifier == Quantifier::Exists;
    let automaton = Buchi::new(&path.signed(is_some), budget)?;
    let some = on_some_path(&automaton, path.fresh_variables(), budget)?;
    Ok(if is_some {
        some
    } else {
        some.dual_with(|part| part.negated().nnf_where(&|inner| !inner.is_closed()))
    })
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
        let mut untils: OrderedSet<PartId> =
            inner().flat_map(|edge| edge.postponed.iter().copied()).collect();
        let is_hopeless = untils.iter().any(|until| inner().all(|edge| edge.postponed.contains(until)));
        untils.retain(|_| !is_hopeless);
        let first_equation = equations.len();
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
        // A closed formula can be a leaf for whoever is not interested in its atoms. That is free for a lone state,
        // while a larger cycle would be repeated for each of its entries.
        if members.len() == 1 {
            let state = members[0];
            if edges[state].iter().all(|edge| edge.target == state || entries[edge.target].is_closed()) {
                entries[state] = nested(entries[state].clone(), equations.split_off(first_equation));
            }
        }
    }
    Ok(nested(entries.swap_remove(0), equations))
}

/// With the greatest fixpoints outside.
fn nested(body: Formula, mut equations: Vec<Equation>) -> Formula {
    equations.sort_by_key(|each| each.extremum == Extremum::Least);
    Formula::system(body, equations)
}
