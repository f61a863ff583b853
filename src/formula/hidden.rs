//! The atoms to forget, and which formulas they occur in.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Atoms, Formula, Kind};
use crate::base::deep;

pub struct Hidden<'a> {
    pub atoms: &'a Atoms,
    known: RefCell<FxHashMap<Formula, bool>>,
}

impl<'a> Hidden<'a> {
    pub fn new(atoms: &'a Atoms) -> Self {
        Self { atoms, known: RefCell::default() }
    }

    pub fn occurs_in(&self, formula: &Formula) -> bool {
        if let Some(known) = self.known.borrow().get(formula) {
            return *known;
        }
        let found = match formula.kind() {
            Kind::Atom(atom) => self.atoms.contains(atom),
            _ => deep(|| formula.children().any(|child| self.occurs_in(child))),
        };
        self.known.borrow_mut().insert(formula.clone(), found);
        found
    }
}
