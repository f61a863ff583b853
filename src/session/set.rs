//! Sets of atoms or states, and their union, intersection and complement.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::base::{Name, OrderedMap};
use crate::formula::{Atoms, Junctor};
use crate::kripke::{Kripke, State, StateSet};

/// Only a member that was typed can be a typo.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Typed,
    Computed,
}

pub type Members = OrderedMap<Name, Origin>;

#[derive(Clone)]
pub enum Set {
    Names(Rc<Members>),
    /// Every atom of the other arguments but these.
    AllBut(Rc<Members>),
    States(Kripke, Rc<StateSet>),
}

impl Set {
    pub fn typed(names: impl IntoIterator<Item = Name>) -> Self {
        Self::Names(Rc::new(names.into_iter().map(|name| (name, Origin::Typed)).collect()))
    }

    pub fn of_atoms(atoms: &Atoms) -> Self {
        Self::Names(Rc::new(atoms.iter().map(|atom| (atom.0, Origin::Computed)).collect()))
    }

    /// Equal for equal sets.
    pub fn content(&self) -> (bool, BTreeSet<String>) {
        (matches!(self, Self::AllBut(_)), self.members().into_iter().collect())
    }

    /// The names listed, which for a complement are those left out.
    pub fn members(&self) -> Vec<String> {
        match self {
            Self::Names(names) | Self::AllBut(names) => names.keys().map(ToString::to_string).collect(),
            Self::States(structure, states) => {
                states.ones().map(|state| structure.name(State::new(state)).into()).collect()
            }
        }
    }

    pub fn listed(&self) -> Rc<Members> {
        match self {
            Self::Names(names) | Self::AllBut(names) => names.clone(),
            Self::States(..) => {
                Rc::new(self.members().iter().map(|name| (Name::new(name), Origin::Computed)).collect())
            }
        }
    }

    pub fn complement(&self) -> Self {
        if let Self::AllBut(names) = self { Self::Names(names.clone()) } else { Self::AllBut(self.listed()) }
    }

    pub fn combined(&self, junctor: Junctor, other: &Self) -> Self {
        if junctor == Junctor::Or {
            return self.complement().combined(Junctor::And, &other.complement()).complement();
        }
        let (own, others) = (self.listed(), other.listed());
        let those = |from: &Members, by: &Members, wanted: bool| -> Members {
            from.iter()
                .filter(|(name, _)| covers(by, **name) == wanted)
                .map(|(name, origin)| (*name, *origin))
                .collect()
        };
        match (matches!(self, Self::AllBut(_)), matches!(other, Self::AllBut(_))) {
            (false, false) => Self::Names(Rc::new(
                those(&own, &others, true).into_iter().chain(those(&others, &own, true)).collect(),
            )),
            (false, true) => Self::Names(Rc::new(those(&own, &others, false))),
            (true, false) => Self::Names(Rc::new(those(&others, &own, false))),
            (true, true) => Self::AllBut(Rc::new(
                own.iter().chain(others.iter()).map(|(name, origin)| (*name, *origin)).collect(),
            )),
        }
    }
}

/// The name of a variable stands for all its atoms.
fn covers(members: &Members, name: Name) -> bool {
    members.contains_key(&name)
        || name
            .as_str()
            .split_once(" = ")
            .is_some_and(|(variable, _)| members.contains_key(&Name::new(variable)))
}
