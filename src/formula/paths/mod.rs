//! `A` and `E` before a whole path formula, as in `ltl(F G p)` and `E(G F p)`.
//!
//! `inwards` moves the quantifier to the single operators where that keeps the meaning. For what is left, `buchi`
//! builds an automaton, `reduce` makes it small, and `equations` writes it as fixpoints, but only when its meaning
//! is needed.

pub mod buchi;
mod equations;
mod inwards;
mod reduce;

use super::{Formula, Junctor, Kind, Quantifier};
use crate::base::{Budget, Limited};

impl Formula {
    /// `A` or `E` of a path formula in which no fixpoint has a path operator. Each of its rules is either wholly in
    /// CTL, or stays as it was written.
    pub fn quantified(&self, quantifier: Quantifier) -> Formula {
        let junctor = Junctor::And.signed(quantifier == Quantifier::All);
        let rule = |part: &Formula| {
            let in_ctl = part.with_quantifier_inwards(quantifier, &mut |_, _| Err(()));
            in_ctl.unwrap_or_else(|()| Formula::new(Kind::Quantified(quantifier, part.clone())))
        };
        Formula::junction(junctor, self.parts(junctor).iter().map(rule))
    }

    /// The meaning of `ltl(...)` or `E(...)` in CTL with fixpoints. Any other formula is its own.
    pub fn expansion(&self, budget: &Budget) -> Limited<Formula> {
        let Kind::Quantified(quantifier, path) = self.kind() else { return Ok(self.clone()) };
        if let Some(known) = self.known_expansion().get() {
            return Ok(known.clone());
        }
        let expansion = path
            .with_quantifier_inwards(*quantifier, &mut |own, rest| equations::equations(own, rest, budget))?;
        Ok(self.known_expansion().get_or_init(|| expansion).clone())
    }
}
