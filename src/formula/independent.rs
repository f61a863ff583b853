//! Splitting formulas into groups that share no atom.

use rustc_hash::FxHashMap;

use super::{Formula, Kind};
use crate::base::{Budget, Limited, OrderedMap};

/// Groups `parts`, in their order, so that two groups share no atom that matters. `matters` must hold of
/// those atoms, and of every formula with one.
pub fn independent_groups(
    parts: &[Formula],
    matters: impl Fn(&Formula) -> bool,
    budget: &Budget,
) -> Limited<Vec<Vec<Formula>>> {
    let mut leader: Vec<usize> = (0..parts.len()).collect();
    let find = |leader: &mut Vec<usize>, mut index: usize| {
        while leader[index] != index {
            leader[index] = leader[leader[index]];
            index = leader[index];
        }
        index
    };
    // For each subformula met so far, a part that contains it, if it holds an atom that matters.
    let mut owner: FxHashMap<&Formula, Option<usize>> = FxHashMap::default();
    for (index, part) in parts.iter().enumerate() {
        for formula in part.subformulas_where(|formula| !owner.contains_key(formula) && matters(formula)) {
            budget.spend(10)?;
            match owner.get(formula) {
                Some(Some(earlier)) => {
                    let one = find(&mut leader, *earlier);
                    let other = find(&mut leader, index);
                    leader[one.max(other)] = one.min(other);
                }
                Some(None) => {}
                None => {
                    let linked = matters(formula)
                        && (matches!(formula.kind(), Kind::Atom(_))
                            || formula.children().any(|child| owner[child].is_some()));
                    owner.insert(formula, linked.then_some(index));
                }
            }
        }
    }
    let mut groups: OrderedMap<usize, Vec<Formula>> = OrderedMap::default();
    for (index, part) in parts.iter().enumerate() {
        groups.entry(find(&mut leader, index)).or_default().push(part.clone());
    }
    Ok(groups.into_values().collect())
}
