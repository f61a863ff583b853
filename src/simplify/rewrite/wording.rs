//! The rules that choose a wording: negations go inwards where that is no longer, and a disjunction with
//! negative parts becomes an implication.

use super::Rewriter;
use crate::base::Limited;
use crate::formula::{Binary, Formula, Kind};
use crate::tuning::simplify::LARGEST_PREMISE;

pub fn negation_inwards(rewriter: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    let (operand, false) = formula.without_negation() else { return Ok(formula.clone()) };
    if operand.size() == 1 {
        return Ok(formula.clone());
    }
    let inward = rewriter.rewrite(&operand.dual_with(Formula::negated))?;
    // A release, and an equivalence with one side negated, are harder to read than what they would replace.
    let is_harder = matches!(inward.kind(), Kind::Binary(_, Binary::Release, ..) | Kind::Iff(..));
    let is_no_longer = inward.size().saturating_add(u64::from(is_harder)) <= formula.size();
    Ok(if is_no_longer { inward } else { formula.clone() })
}

/// Two cases of two operands each, in which both operands differ in their signs.
pub fn as_equivalence(_: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    let [one, other] = formula.disjuncts() else { return Ok(formula.clone()) };
    let ([left, right], opposite @ [_, _]) = (one.conjuncts(), other.conjuncts()) else {
        return Ok(formula.clone());
    };
    let negations = [left.negated(), right.negated()];
    if !formula.is_closed() || !(opposite == negations || opposite.iter().rev().eq(&negations)) {
        return Ok(formula.clone());
    }
    let (left, left_sign) = left.without_negation();
    let (right, right_sign) = right.without_negation();
    Ok(left.iff(right).signed(left_sign == right_sign))
}

pub fn as_implication(rewriter: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    implication_of(rewriter, formula.disjuncts())
}

/// Moves parts across the arrow if that makes it shorter.
pub fn better_implication(rewriter: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    let Kind::Implies(left, right) = formula.kind() else { return Ok(formula.clone()) };
    // A list of assumptions is not taken apart.
    if left.conjuncts().iter().any(|part| part.as_invariant().is_some()) && right.is_temporal() {
        return Ok(formula.clone());
    }
    let negations = left.conjuncts().iter().map(|part| rewriter.rewrite(&part.negated()));
    let mut parts = negations.collect::<Limited<Vec<_>>>()?;
    parts.extend_from_slice(right.disjuncts());
    let other = implication_of(rewriter, &parts)?;
    // A condition in front of a temporal formula reads well even if it is negated.
    let margin = u64::from(right.is_temporal() && !left.is_temporal());
    Ok(if other.size().saturating_add(margin) < formula.size() { other } else { formula.clone() })
}

/// The disjunction of `parts`, with those whose negation is shorter as premises.
fn implication_of(rewriter: &mut Rewriter, parts: &[Formula]) -> Limited<Formula> {
    let parts: Vec<Formula> = (parts.iter())
        .flat_map(|part| match part.kind() {
            Kind::Implies(left, right) if !rewriter.is_frozen(part) => vec![left.negated(), right.clone()],
            _ => vec![part.clone()],
        })
        .collect();
    let mut premises = Vec::new();
    for part in &parts {
        // A variable under two negations would be correct, but hard to read.
        let negation = part.is_closed().then(|| rewriter.rewrite(&part.negated())).transpose()?;
        premises
            .push(negation.filter(|negation| negation.size() < part.size() && reads_as_premise(negation)));
    }
    if premises.iter().flatten().any(|premise| !premise.is_temporal()) {
        premises.iter_mut().for_each(|premise| drop(premise.take_if(|premise| premise.is_temporal())));
    }
    if premises.iter().all(Option::is_some) && parts.iter().any(Formula::is_temporal) {
        premises.last_mut().map(Option::take);
    }
    let rest = parts.iter().zip(&premises).filter(|(_, premise)| premise.is_none());
    let conclusion = Formula::any(rest.map(|(part, _)| part.clone()));
    Ok(Formula::all(premises.iter().flatten().cloned()).implies(&conclusion).folded())
}

/// An implication within a premise takes a second reading.
fn reads_as_premise(formula: &Formula) -> bool {
    formula.size() <= LARGEST_PREMISE
        && formula.subformulas().into_iter().all(|part| !matches!(part.kind(), Kind::Implies(..)))
}
