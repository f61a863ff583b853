//! What a decision gives, and how much of it the caller needs.

use crate::kripke::Kripke;

pub enum Verdict {
    Unsatisfiable,
    /// With a model, if the method that decided it gives one.
    Satisfiable(Option<Kripke>),
}

impl Verdict {
    /// From a search that finds a model whenever there is one.
    pub(super) fn of(model: Option<Kripke>) -> Self {
        model.map_or(Self::Unsatisfiable, |model| Self::Satisfiable(Some(model)))
    }

    pub fn is_satisfiable(&self) -> bool {
        matches!(self, Self::Satisfiable(_))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Verdict,
    Model,
}
