//! Gives the variables of a result plain names.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::OrderedSet;
use crate::formula::{Formula, Kind, Variable};

/// Names the variables of each closed fixpoint Z and Y, or else Z1, Z2, ..., from the outside in, except in `frozen`.
pub fn rename(formula: &Formula, frozen: &FxHashSet<Formula>) -> Formula {
    let mut done: FxHashMap<&Formula, Formula> = FxHashMap::default();
    let may_change = |part: &Formula| part.has_fixpoint() && !frozen.contains(part);
    for part in formula.subformulas_where(may_change).into_iter().filter(|part| may_change(part)) {
        let rebuilt = part.map_children(|child| done.get(child).unwrap_or(child).clone());
        let is_whole = part.is_closed() && matches!(part.kind(), Kind::Fixpoint(_));
        done.insert(part, if is_whole { rename_closed(&rebuilt) } else { rebuilt });
    }
    done.get(formula).unwrap_or(formula).clone()
}

fn rename_closed(fixpoint: &Formula) -> Formula {
    let is_in_scope = |part: &Formula| part == fixpoint || !part.is_closed();
    let (scope, closed): (Vec<_>, Vec<_>) =
        fixpoint.subformulas_where(is_in_scope).into_iter().partition(|part| is_in_scope(part));
    let bound = scope.iter().rev().flat_map(|part| match part.kind() {
        Kind::Fixpoint(system) => &system.equations[..],
        _ => &[],
    });
    let old: OrderedSet<Variable> = bound.map(|each| each.variable).collect();
    let fresh = Formula::all(closed.into_iter().cloned()).fresh_variables();
    let is_many = old.len() > 2;
    let fresh = fresh.filter(|variable| !is_many || variable.0.as_str().len() > 1);
    let names: FxHashMap<_, _> = old.into_iter().zip(fresh).collect();
    let mut renamed: FxHashMap<&Formula, Formula> = FxHashMap::default();
    for part in scope {
        let mut kind = part.map_children(|child| renamed.get(child).unwrap_or(child).clone()).kind().clone();
        match &mut kind {
            Kind::Variable(variable) => *variable = names[variable],
            Kind::Fixpoint(system) => {
                system.equations.iter_mut().for_each(|each| each.variable = names[&each.variable])
            }
            _ => {}
        }
        renamed.insert(part, Formula::new(kind));
    }
    renamed[fixpoint].clone()
}
