//! Values as text, LaTeX and pictures.

pub mod breaking;
mod columns;
pub mod document;
pub mod drawing;
pub mod fitting;
pub mod json;
pub mod latex;
pub mod layout;
mod mathematics;
mod metrics;
mod notation;
pub mod paper;
pub mod pictures;
mod routing;
mod sharing;
pub mod structure;
pub mod tikz;
pub mod tree;
mod typeset;

pub use notation::Notation;

use crate::base::{Budget, Limited, Name, OrderedMap};
use crate::formula::{Atom, Formula, Variable};
use crate::kripke::characterize::Outline;

/// Fixed, so that output does not depend on the terminal.
pub const WIDTH: usize = 88;

/// Prints formulas so that they read back as the same value.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub notation: Notation,
    /// In characters of the ASCII form.
    pub width: usize,
    /// Whether a name stands for something else, so that an atom of that name needs quotes.
    pub is_bound: &'a dyn Fn(Name) -> bool,
    /// Whether an atom gives a value to a variable that has a type, so that it needs no quotes.
    pub is_value: &'a dyn Fn(Atom) -> bool,
    pub budget: &'a Budget,
}

/// For a free variable, the formula and the set of the call to `forget` that is printed in its place.
pub type Calls = OrderedMap<Variable, (Formula, Vec<Name>)>;

impl Printer<'_> {
    pub fn formula(&self, formula: &Formula) -> Limited<String> {
        self.with_calls(formula, &Calls::default())
    }

    pub fn with_calls(&self, formula: &Formula, calls: &Calls) -> Limited<String> {
        Ok(self.notation.spell(&typeset::typeset(formula, self, calls, &[])?))
    }

    /// A characterizing formula, with its parts named after their states and depths.
    pub fn outline(&self, outline: &Outline) -> Limited<String> {
        Ok(self.notation.spell(&typeset::typeset(&outline.body, self, &Calls::default(), &outline.trees)?))
    }
}
