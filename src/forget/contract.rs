//! A *contract* is a claim `ltl(assumptions -> guarantees)`. Most of its guarantees have no hidden atom, and need not
//! go into an automaton.

use crate::formula::hidden::Hidden;
use crate::formula::{Formula, Kind, Quantifier};

struct Contract<'a> {
    assumptions: &'a Formula,
    guarantees: &'a Formula,
}

impl<'a> Contract<'a> {
    fn of(claim: &'a Formula) -> Option<Self> {
        let Kind::Quantified(Quantifier::All, path) = claim.kind() else { return None };
        let Kind::Implies(assumptions, guarantees) = path.kind() else { return None };
        Some(Self { assumptions, guarantees })
    }

    fn promising(&self, guarantees: &Formula) -> Formula {
        Formula::new(Kind::Quantified(Quantifier::All, self.assumptions.implies(guarantees)))
    }

    /// The place of the first of `claims` with the same assumptions, and one contract for both.
    fn joined_to_one_of(&self, claims: &[Formula]) -> Option<(usize, Formula)> {
        claims.iter().enumerate().find_map(|(place, claim)| {
            let earlier = Contract::of(claim).filter(|earlier| earlier.assumptions == self.assumptions)?;
            Some((place, self.promising(&earlier.guarantees.and(self.guarantees))))
        })
    }
}

/// Contracts that together say the same: one for the guarantees with hidden atoms, and one each for the others
/// before and after the first of those.
pub fn split(claim: &Formula, hidden: &Hidden) -> Option<Vec<Formula>> {
    let contract = Contract::of(claim).filter(|contract| !hidden.occurs_in(contract.assumptions))?;
    let rules = contract.guarantees.conjuncts();
    let (before, rest) = rules.split_at(rules.iter().position(|rule| hidden.occurs_in(rule))?);
    let (touched, after): (Vec<_>, Vec<_>) = rest.iter().cloned().partition(|rule| hidden.occurs_in(rule));
    let lists = [before.to_vec(), touched, after].into_iter().filter(|list| !list.is_empty());
    let pieces = Vec::from_iter(lists.map(|list| contract.promising(&Formula::all(list))));
    (pieces.len() > 1).then_some(pieces)
}

/// With one contract for all that have the same assumptions, in the place of the first.
pub fn joined(formula: &Formula) -> Formula {
    let mut conjuncts: Vec<Formula> = Vec::new();
    for conjunct in formula.conjuncts() {
        match Contract::of(conjunct).and_then(|contract| contract.joined_to_one_of(&conjuncts)) {
            Some((place, both)) => conjuncts[place] = both,
            None => conjuncts.push(conjunct.clone()),
        }
    }
    Formula::all(conjuncts)
}
