//! The cases of a claim, and the part of a premise that bears on each.

use crate::base::{Budget, Limited};
use crate::formula::hidden::Hidden;
use crate::formula::independent::independent_groups;
use crate::formula::{Atoms, Formula, Junctor, Kind, Quantifier, Unary};
use crate::tuning::cost;

/// Formulas whose disjunction is the claim. It looks through `EF`, `EX` and conditions, `depth` deep, so the
/// negation of `AG(a -> b & c)` has two cases.
pub fn cases(claim: &Formula, depth: usize, budget: &Budget) -> Limited<Vec<Formula>> {
    let mut found = Vec::new();
    for case in claim.split(Junctor::Or) {
        let (temporal, condition): (Vec<_>, Vec<_>) =
            case.split(Junctor::And).into_iter().partition(Formula::is_temporal);
        budget.spend(cost::SMALL_FORMULA * (temporal.len() + condition.len()))?;
        let inner = match &temporal[..] {
            [only] if depth > 0 => match only.head_normal().kind() {
                Kind::Unary(Quantifier::Exists, operator @ (Unary::Next | Unary::Finally), body) => {
                    let inner = cases(body, depth - 1, budget)?;
                    inner.iter().map(|case| case.under(Quantifier::Exists, *operator)).collect()
                }
                Kind::Junction(Junctor::Or, _) => cases(only, depth - 1, budget)?,
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        if inner.len() < 2 {
            found.push(case);
        } else {
            budget.spend(cost::SMALL_FORMULA * inner.len() * (1 + condition.len()))?;
            found.extend(inner.into_iter().map(|case| Formula::all(condition.iter().cloned().chain([case]))));
        }
    }
    Ok(found)
}

/// The conjuncts of a premise, grouped by the atoms that the claim does not mention. A consequence in which
/// those are forgotten mostly follows from one group.
pub struct Groups(Vec<(Atoms, Vec<Formula>)>);

impl Groups {
    pub fn new(premise: &[Formula], claim: &Formula, budget: &Budget) -> Limited<Self> {
        let atoms = |parts: &[Formula]| Formula::all(parts.iter().cloned()).atoms();
        let unmentioned = &atoms(premise) - &claim.atoms();
        let hidden = Hidden::new(&unmentioned);
        let groups = independent_groups(premise, |formula| hidden.occurs_in(formula), budget)?;
        Ok(Self(groups.into_iter().map(|group| (atoms(&group), group)).collect()))
    }

    /// The groups that mention most atoms of the case, then the same for the atoms that are left, and so on.
    pub fn related(&self, case: &Formula, budget: &Budget) -> Limited<Vec<Formula>> {
        let mut missing = case.atoms();
        let mut chosen = Vec::new();
        loop {
            budget.spend(cost::LOOKUP * self.0.len())?;
            let gains = Vec::from_iter(self.0.iter().map(|(atoms, _)| atoms.intersection(&missing).count()));
            let Some(&best) = gains.iter().max().filter(|best| **best > 0) else { return Ok(chosen) };
            for ((atoms, group), _) in self.0.iter().zip(gains).filter(|(_, gain)| *gain == best) {
                chosen.extend(group.iter().cloned());
                missing.retain(|atom| !atoms.contains(atom));
            }
        }
    }
}
