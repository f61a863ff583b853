//! Sets of atoms or states, and their union, intersection and complement.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::base::{Budget, Limited, Name, OrderedMap};
use crate::formula::{Atom, Atoms, Junctor};
use crate::kripke::{Kripke, State, StateSet};
use crate::variables::Types;

/// What a function does with its set V.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetRole {
    None,
    Ignored,
    Kept,
}

#[derive(Clone)]
pub struct Member {
    /// Only a member that was typed can be a typo.
    pub is_typed: bool,
    /// The variables that it was known to mention when the set was made.
    variables: Vec<Name>,
}

pub type Members = OrderedMap<Atom, Member>;

#[derive(Clone)]
pub enum Set {
    Listed(Rc<Members>),
    /// Every atom of the other arguments but these.
    AllBut(Rc<Members>),
    States(Kripke, Rc<StateSet>),
}

impl Set {
    pub fn typed(atoms: impl IntoIterator<Item = Atom>) -> Self {
        let member = |atom| (atom, Member { is_typed: true, variables: Vec::new() });
        Self::Listed(Rc::new(atoms.into_iter().map(member).collect()))
    }

    pub fn of_atoms(atoms: &Atoms, types: &Types, budget: &Budget) -> Limited<Self> {
        let member = |atom: &Atom| {
            let variables =
                types.meaning(*atom, budget)?.map(|meaning| meaning.variables()).unwrap_or_default();
            Ok((*atom, Member { is_typed: false, variables }))
        };
        Ok(Self::Listed(Rc::new(atoms.iter().map(member).collect::<Limited<_>>()?)))
    }

    pub fn is_complement(&self) -> bool {
        matches!(self, Self::AllBut(_))
    }

    /// Equal for equal sets.
    pub fn content(&self) -> (bool, BTreeSet<String>) {
        (self.is_complement(), self.names().into_iter().collect())
    }

    /// The names listed, which for a complement are those left out.
    pub fn names(&self) -> Vec<String> {
        match self {
            Self::Listed(members) | Self::AllBut(members) => {
                members.keys().map(ToString::to_string).collect()
            }
            Self::States(structure, states) => {
                states.ones().map(|state| structure.name(State::new(state)).into()).collect()
            }
        }
    }

    pub fn members(&self) -> Rc<Members> {
        match self {
            Self::Listed(members) | Self::AllBut(members) => members.clone(),
            Self::States(..) => {
                let member =
                    |name: &String| (Atom::new(name), Member { is_typed: false, variables: Vec::new() });
                Rc::new(self.names().iter().map(member).collect())
            }
        }
    }

    pub fn complement(&self) -> Self {
        if self.is_complement() { Self::Listed(self.members()) } else { Self::AllBut(self.members()) }
    }

    pub fn combined(&self, junctor: Junctor, other: &Self) -> Self {
        if junctor == Junctor::Or {
            return self.complement().combined(Junctor::And, &other.complement()).complement();
        }
        let left = self.members();
        let right = other.members();
        let those = |from: &Members, by: &Members, wanted: bool| -> Members {
            let chosen = from.iter().filter(|(atom, member)| covers(by, **atom, member, from) == wanted);
            chosen.map(|(atom, member)| (*atom, member.clone())).collect()
        };
        match (self.is_complement(), other.is_complement()) {
            (false, false) => Self::Listed(Rc::new(
                those(&left, &right, true).into_iter().chain(those(&right, &left, true)).collect(),
            )),
            (false, true) => Self::Listed(Rc::new(those(&left, &right, false))),
            (true, false) => Self::Listed(Rc::new(those(&right, &left, false))),
            (true, true) => {
                let both = left.iter().chain(right.iter());
                Self::AllBut(Rc::new(both.map(|(atom, member)| (*atom, member.clone())).collect()))
            }
        }
    }
}

/// The name of a variable stands for all its atoms. So does that of a module, unless it is an atom `beside` them.
fn covers(members: &Members, atom: Atom, member: &Member, beside: &Members) -> bool {
    let is_listed = |name: &Name| members.contains_key(&Atom::from(*name));
    let is_no_atom = |name: &&Name| !atom.is_name() || !beside.contains_key(&Atom::from(**name));
    members.contains_key(&atom)
        || member.variables.iter().any(is_listed)
        || atom.owners().iter().filter(is_no_atom).any(is_listed)
}
