//! Where and with which sign atoms occur, and substitution at chosen occurrences.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Atom, Formula, Kind};

/// The circumstances of one occurrence of a subformula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// Under an even number of negations.
    pub positive: bool,
    /// Under a temporal operator or a fixpoint, so it may speak of another state.
    pub later: bool,
}

impl Place {
    const TOP: Place = Place { positive: true, later: false };

    fn bit(self) -> u8 {
        1 << (u8::from(self.positive) + 2 * u8::from(self.later))
    }

    /// The place of the child at `index`. For `<->` it is the first of two.
    fn of_child(self, parent: &Formula, index: usize) -> Place {
        match parent.kind() {
            Kind::Not(_) | Kind::Implies(..) if index == 0 => Place { positive: !self.positive, ..self },
            _ => Place { later: self.later || !parent.is_connective(), ..self },
        }
    }
}

/// The places at which something occurs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Places(u8);

impl Places {
    pub fn has(self, place: Place) -> bool {
        self.0 & place.bit() != 0
    }

    pub fn has_sign(self, positive: bool) -> bool {
        [false, true].into_iter().any(|later| self.has(Place { positive, later }))
    }

    pub fn has_later(self) -> bool {
        [false, true].into_iter().any(|positive| self.has(Place { positive, later: true }))
    }

    pub fn add(&mut self, other: Places) {
        self.0 |= other.0;
    }
}

impl Formula {
    /// Each distinct pair of a subformula and a place at which it occurs, not looking inside those that
    /// `enter` rejects.
    pub fn occurrences(&self, enter: impl Fn(&Formula) -> bool) -> Vec<(&Formula, Place)> {
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        let mut pending = vec![(self, Place::TOP)];
        while let Some((formula, place)) = pending.pop() {
            if !seen.insert((formula, place)) {
                continue;
            }
            found.push((formula, place));
            for (index, child) in formula.children().enumerate().filter(|_| enter(formula)) {
                pending.push((child, place.of_child(formula, index)));
                if matches!(formula.kind(), Kind::Iff(..)) {
                    pending.push((child, Place { positive: !place.positive, ..place }));
                }
            }
        }
        found
    }

    pub fn atom_places(&self) -> BTreeMap<Atom, Places> {
        let mut places: BTreeMap<Atom, Places> = BTreeMap::new();
        for (formula, place) in self.occurrences(|_| true) {
            if let Kind::Atom(atom) = formula.kind() {
                places.entry(*atom).or_default().add(Places(place.bit()));
            }
        }
        places
    }

    /// Like [`Formula::replace`], with the place of each occurrence. A `<->` whose sides change
    /// differently in the two signs becomes two implications.
    pub fn replace_at(&self, mut replacement: impl FnMut(&Formula, Place) -> Option<Formula>) -> Formula {
        fn visit(
            formula: &Formula,
            place: Place,
            replacement: &mut dyn FnMut(&Formula, Place) -> Option<Formula>,
            done: &mut FxHashMap<(Formula, Place), Formula>,
        ) -> Formula {
            if let Some(known) = done.get(&(formula.clone(), place)) {
                return known.clone();
            }
            let result = replacement(formula, place).unwrap_or_else(|| {
                if let Kind::Iff(left, right) = formula.kind() {
                    let flipped = Place { positive: !place.positive, ..place };
                    let [left, left_flipped, right, right_flipped] =
                        [(left, place), (left, flipped), (right, place), (right, flipped)]
                            .map(|(side, place)| crate::base::deep(|| visit(side, place, replacement, done)));
                    if left != left_flipped || right != right_flipped {
                        let forth = left_flipped.implies(&right).folded();
                        return forth.and(&right_flipped.implies(&left).folded()).folded();
                    }
                }
                let mut indices = 0..;
                formula.fold_children(|child| {
                    visit(child, place.of_child(formula, indices.next().unwrap_or(0)), replacement, done)
                })
            });
            done.insert((formula.clone(), place), result.clone());
            result
        }
        visit(self, Place::TOP, &mut replacement, &mut FxHashMap::default())
    }

    /// Replaces the subformulas that stand under connectives only.
    pub fn replace_now(&self, mut replacement: impl FnMut(&Formula) -> Option<Formula>) -> Formula {
        self.replace(|part| replacement(part).or_else(|| (!part.is_connective()).then(|| part.clone())))
    }

    /// Its value when `part`, where it stands under connectives only, has this truth value.
    pub fn cofactor(&self, part: &Formula, value: bool) -> Formula {
        self.replace_now(|other| (other == part).then(|| Formula::constant(value)))
    }
}
