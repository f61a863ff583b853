//! A long specification repeats its patterns. Groups of rules that differ only in their atoms and their order have
//! one *shape*, and what was derived from one of them is renamed for the others. So they also come out alike.

use rustc_hash::FxHashMap;

use super::placement::Derived;
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::{Atom, Atoms, Formula, Kind};
use crate::tuning::cost;

/// A group of rules in a standard order.
pub struct Arrangement {
    /// For each place in that order, the place of the rule in its group.
    places: Vec<usize>,
    /// In the order in which they first occur.
    atoms: OrderedSet<Atom>,
    shape: Shape,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    /// With a number for each atom.
    rules: Vec<Formula>,
    is_hidden: Vec<bool>,
}

pub struct Shapes<'a> {
    hidden: &'a Atoms,
    /// Rules in which only hidden atoms differ from the others. They give the standard order.
    outlines: OrderedSet<Formula>,
    known: FxHashMap<Shape, (Arrangement, Vec<Derived>)>,
}

impl<'a> Shapes<'a> {
    pub fn new(hidden: &'a Atoms) -> Self {
        Self { hidden, outlines: OrderedSet::default(), known: FxHashMap::default() }
    }

    pub fn arrange(&mut self, group: &[Formula], budget: &Budget) -> Limited<Arrangement> {
        let mut ranks = Vec::new();
        for rule in group {
            budget.spend(2 * cost::COPY * rule.subformulas().len())?;
            let outline = renamed(rule, |atom| numbered(usize::from(self.hidden.contains(&atom))));
            ranks.push(self.outlines.insert_full(outline).0);
        }
        let mut places = Vec::from_iter(0..group.len());
        places.sort_by_key(|place| ranks[*place]);
        let mut atoms = OrderedSet::default();
        let with_numbers =
            |place: &usize| renamed(&group[*place], |atom| numbered(atoms.insert_full(atom).0));
        let rules = places.iter().map(with_numbers).collect();
        let is_hidden = atoms.iter().map(|atom| self.hidden.contains(atom)).collect();
        Ok(Arrangement { places, atoms, shape: Shape { rules, is_hidden } })
    }

    /// The derived rules must be equivalent to the result of forgetting from the group alone.
    pub fn remember(&mut self, group: Arrangement, derived: Vec<Derived>) {
        self.known.insert(group.shape.clone(), (group, derived));
    }

    pub fn recall(&self, group: &Arrangement) -> Option<Vec<Derived>> {
        let (earlier, derived) = self.known.get(&group.shape)?;
        let places: FxHashMap<_, _> = earlier.places.iter().zip(&group.places).collect();
        let counterpart =
            |atom: Atom| earlier.atoms.get_index_of(&atom).map_or(atom, |index| group.atoms[index]);
        let carried_over = |each: &Derived| Derived {
            rule: renamed(&each.rule, counterpart),
            sources: each.sources.iter().map(|source| *places[source]).collect(),
        };
        Some(derived.iter().map(carried_over).collect())
    }
}

fn numbered(index: usize) -> Atom {
    Atom::new(&index.to_string())
}

/// Nothing is folded, so a rule keeps its wording.
fn renamed(formula: &Formula, mut rename: impl FnMut(Atom) -> Atom) -> Formula {
    let mut done: FxHashMap<&Formula, Formula> = FxHashMap::default();
    for part in formula.subformulas() {
        let new = match part.kind() {
            Kind::Atom(atom) => Formula::atom(rename(*atom)),
            _ => part.map_children(|child| done[child].clone()),
        };
        done.insert(part, new);
    }
    done[formula].clone()
}
