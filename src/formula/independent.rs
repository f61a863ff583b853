//! Splitting formulas into groups that share no atom.

use rustc_hash::FxHashMap;

use super::{Atom, Formula, Kind};
use crate::base::OrderedMap;

/// Groups `parts` so that two groups share no atom that `links` selects, keeping their order.
pub fn independent_groups(parts: &[Formula], links: impl Fn(Atom) -> bool) -> Vec<Vec<Formula>> {
    let mut leader: Vec<usize> = (0..parts.len()).collect();
    let find = |leader: &mut Vec<usize>, mut index: usize| {
        while leader[index] != index {
            leader[index] = leader[leader[index]];
            index = leader[index];
        }
        index
    };
    // For each subformula met so far, a part that contains it, if it holds a linking atom.
    let mut owner: FxHashMap<&Formula, Option<usize>> = FxHashMap::default();
    for (index, part) in parts.iter().enumerate() {
        for formula in part.subformulas_where(|formula| !owner.contains_key(formula)) {
            match owner.get(formula) {
                Some(Some(earlier)) => {
                    let (one, other) = (find(&mut leader, *earlier), find(&mut leader, index));
                    leader[one.max(other)] = one.min(other);
                }
                Some(None) => {}
                None => {
                    let linked = matches!(formula.kind(), Kind::Atom(atom) if links(*atom))
                        || formula.children().any(|child| owner[child].is_some());
                    owner.insert(formula, linked.then_some(index));
                }
            }
        }
    }
    let mut groups: OrderedMap<usize, Vec<Formula>> = OrderedMap::default();
    for (index, part) in parts.iter().enumerate() {
        groups.entry(find(&mut leader, index)).or_default().push(part.clone());
    }
    groups.into_values().collect()
}
