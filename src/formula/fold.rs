//! Constant folding at the top operator: what must follow any substitution.

use super::{Binary, Formula, Junctor, Kind, Unary};
use crate::base::{OrderedSet, deep};

impl Formula {
    /// The negation, without `!!`, `!true` or `!false`.
    pub fn negated(&self) -> Formula {
        match self.kind() {
            Kind::Constant(value) => Formula::constant(!value),
            Kind::Not(operand) => operand.clone(),
            _ => self.not(),
        }
    }

    /// Itself if `positive`, else its negation.
    pub fn signed(&self, positive: bool) -> Formula {
        if positive { self.clone() } else { self.negated() }
    }

    /// Changes the children, and folds the result if any of them did change.
    pub fn fold_children(&self, change: impl FnMut(&Formula) -> Formula) -> Formula {
        let children: Vec<Formula> = deep(|| self.children().map(change).collect());
        if children.iter().eq(self.children()) { self.clone() } else { self.with_children(children).folded() }
    }

    /// Removes constant, repeated and complementary operands of the top operator.
    pub fn folded(&self) -> Formula {
        match self.kind() {
            Kind::Not(operand) => operand.negated(),
            Kind::Junction(junctor, parts) => fold_junction(*junctor, parts),
            Kind::Implies(left, right) => match (left.as_constant(), right.as_constant()) {
                (Some(false), _) | (_, Some(true)) => Formula::constant(true),
                (Some(true), _) => right.clone(),
                (_, Some(false)) => left.negated(),
                _ if left == right => Formula::constant(true),
                _ => self.clone(),
            },
            Kind::Iff(left, right) => match (left.as_constant(), right.as_constant()) {
                (Some(value), _) => right.signed(value),
                (_, Some(value)) => left.signed(value),
                _ if left == right => Formula::constant(true),
                _ => self.clone(),
            },
            Kind::Unary(_, _, operand) if operand.as_constant().is_some() => operand.clone(),
            Kind::Binary(quantifier, operator, left, right) => {
                match (operator, left.as_constant(), right.as_constant()) {
                    (Binary::WeakUntil, _, Some(false)) => left.under(*quantifier, Unary::Globally).folded(),
                    (_, _, Some(_)) => right.clone(),
                    (Binary::Until, Some(true), _) => right.under(*quantifier, Unary::Finally),
                    (Binary::WeakUntil, Some(true), _) => left.clone(),
                    (Binary::Release, Some(false), _) => right.under(*quantifier, Unary::Globally),
                    (_, Some(_), _) => right.clone(),
                    _ if left == right => right.clone(),
                    _ => self.clone(),
                }
            }
            Kind::Quantified(quantifier, path) => path.quantified(*quantifier),
            Kind::Fixpoint(system) => {
                let is_bound = |variable: &_| system.equations.iter().any(|each| each.variable == *variable);
                let core = system.binder().map_or(&system.body, |only| &only.definition);
                if core.free_variables().iter().any(is_bound) { self.clone() } else { core.clone() }
            }
            _ => self.clone(),
        }
    }
}

fn fold_junction(junctor: Junctor, parts: &[Formula]) -> Formula {
    let neutral = junctor.neutral();
    let kept: OrderedSet<&Formula> =
        parts.iter().filter(|part| part.as_constant() != Some(neutral)).collect();
    let decides = |part: &&Formula| match part.kind() {
        Kind::Constant(_) => true,
        Kind::Not(operand) => kept.contains(operand),
        _ => false,
    };
    if kept.iter().any(decides) {
        return Formula::constant(!neutral);
    }
    Formula::junction(junctor, kept.into_iter().cloned())
}
