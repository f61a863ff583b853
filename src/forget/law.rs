//! What one step of forgetting did, for traces and derivations.

use crate::formula::{Atom, Formula};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Law {
    Distribution,
    Frame,
    /// These atoms, each with the value that it gets.
    OnePolarity(Vec<(Atom, bool)>),
    NextStep,
    /// The atom, and what stands in for it.
    Definition(Atom, Formula),
    /// The literal, and what stands in for it.
    Ackermann(Formula, Formula),
    Resolution(Vec<Atom>),
    Shift(Atom),
    /// The atom, and what stands in for it.
    Instance(Atom, Formula),
    /// On a single path, what is said of the atom's next value is said of its present one.
    Advance(Atom),
    Splitting,
    /// `ltl` or `E` moves to the operators, as far as it can.
    Quantifier,
    Structure,
    /// With the number of states of the reduced automaton.
    Projection(usize),
}

impl Law {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Distribution => "distribution",
            Self::Frame => "frame",
            Self::OnePolarity(_) => "one polarity",
            Self::NextStep => "next step",
            Self::Definition(..) => "definition",
            Self::Ackermann(..) => "Ackermann",
            Self::Resolution(_) => "resolution",
            Self::Shift(_) => "shift",
            Self::Instance(..) => "instance",
            Self::Advance(_) => "advance",
            Self::Splitting => "splitting",
            Self::Quantifier => "quantifier",
            Self::Structure => "structure",
            Self::Projection(_) => "projection",
        }
    }
}
