//! Says what a result says about one variable with as few of its values as will do.

use rustc_hash::FxHashMap;

use super::Types;
use crate::base::{Name, OrderedMap};
use crate::formula::{Atom, Atoms, Formula, Junctor, Kind};

impl Types {
    /// The formula with `gear = high` for `!(gear = low)`, and the like. It brings in only atoms that it `may_use`.
    pub fn in_values(&self, formula: &Formula, may_use: &dyn Fn(Atom) -> bool) -> Formula {
        let mut done: FxHashMap<&Formula, Formula> = FxHashMap::default();
        for part in formula.subformulas() {
            let own = part.fold_children(|child| done[child].clone());
            let plain = match own.kind() {
                Kind::Junction(junctor, parts) => self.merged(*junctor, parts, may_use),
                _ => self.merged(Junctor::And, std::slice::from_ref(&own), may_use),
            };
            done.insert(part, if plain.size() < own.size() { plain } else { own });
        }
        done[formula].clone()
    }

    /// The junction, with the literals of each variable joined where the first of them stands.
    fn merged(&self, junctor: Junctor, parts: &[Formula], may_use: &dyn Fn(Atom) -> bool) -> Formula {
        let variable_of = |part: &Formula| {
            let (atom, _) = part.as_literal().filter(|(atom, _)| atom.equation().is_some())?;
            self.as_value(atom).map(|(variable, _)| variable)
        };
        let mut groups: OrderedMap<Name, Vec<Formula>> = OrderedMap::default();
        for (variable, part) in parts.iter().filter_map(|part| Some((variable_of(part)?, part))) {
            groups.entry(variable).or_default().push(part.clone());
        }
        if groups.is_empty() {
            return Formula::junction(junctor, parts.iter().cloned());
        }
        let spell = |part: &Formula| match variable_of(part) {
            Some(variable) => Some(self.shortest(variable, junctor, groups.swap_remove(&variable)?, may_use)),
            None => Some(part.clone()),
        };
        Formula::junction(junctor, parts.iter().filter_map(spell)).folded()
    }

    fn shortest(
        &self,
        variable: Name,
        junctor: Junctor,
        literals: Vec<Formula>,
        may_use: &dyn Fn(Atom) -> bool,
    ) -> Formula {
        // A disjunction is the negation of a conjunction of the opposite literals.
        let sign = junctor == Junctor::And;
        let with_sign = |wanted: bool| -> Atoms {
            literals
                .iter()
                .filter_map(Formula::as_literal)
                .filter(|(_, own)| *own == wanted)
                .map(|(atom, _)| atom)
                .collect()
        };
        let asked = with_sign(sign);
        let excluded = with_sign(!sign);
        let is_mostly_excluded =
            self.domain(variable).is_some_and(|domain| domain.size() <= 2 * excluded.len() as u64);
        let possible = match asked.len() {
            0 => self.atoms_of(variable).filter(|_| is_mostly_excluded),
            1 => Some(asked),
            _ => Some(Atoms::new()),
        };
        let own = Formula::junction(junctor, literals);
        let possible =
            possible.map(|all| &all - &excluded).filter(|rest| rest.iter().all(|atom| may_use(*atom)));
        let other = possible.map(|rest| {
            Formula::junction(junctor.dual(), rest.into_iter().map(|atom| Formula::atom(atom).signed(sign)))
        });
        other.filter(|other| other.size() < own.size()).unwrap_or(own)
    }
}
