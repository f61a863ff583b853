//! One conjunct of a specification, as the laws see it.

use std::collections::BTreeMap;

use crate::formula::polarity::Places;
use crate::formula::{Atom, Atoms, Formula};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// `AG body`.
    Everywhere,
    /// `body`, at the initial state.
    Start,
}

impl Reach {
    pub fn wrap(self, body: &Formula) -> Formula {
        if self == Self::Everywhere { body.always().folded() } else { body.clone() }
    }
}

pub struct Conjunct {
    pub formula: Formula,
    pub reach: Reach,
    pub body: Formula,
    /// Where the hidden atoms occur in the body.
    pub places: BTreeMap<Atom, Places>,
}

impl Conjunct {
    pub fn new(formula: &Formula, hidden: &Atoms) -> Self {
        let (reach, body) = match formula.head_normal().as_invariant() {
            Some(body) => (Reach::Everywhere, body.clone()),
            None => (Reach::Start, formula.clone()),
        };
        let mut places = body.atom_places();
        places.retain(|atom, _| hidden.contains(atom));
        Self { formula: formula.clone(), reach, body, places }
    }

    /// Whether a hidden atom stands under a temporal operator of the body.
    pub fn looks_ahead(&self) -> bool {
        self.places.values().any(|places| places.has_later())
    }

    pub fn places_of(&self, atom: Atom) -> Places {
        self.places.get(&atom).copied().unwrap_or_default()
    }
}
