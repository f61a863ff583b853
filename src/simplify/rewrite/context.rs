//! The rules that simplify an operand by what its neighbours make known at the same state.

use rustc_hash::FxHashMap;

use super::Rewriter;
use super::pattern::Head;
use crate::base::{Limited, OrderedSet};
use crate::formula::{Binary, Formula, Junctor, Kind, Quantifier, Unary};
use crate::tuning::simplify::{LARGEST_SEARCHED, LEVELS, MOST_COMPARED};

/// Each compound operand, given that the simple ones do not already decide the junction.
pub fn simplify_siblings(_: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    let Kind::Junction(junctor, parts) = formula.kind() else { return Ok(formula.clone()) };
    let is_simple = |part: &&Formula| !part.without_negation().0.is_connective();
    let facts = Facts::new(parts.iter().filter(is_simple), junctor.neutral());
    Ok(formula.map_children(|part| if is_simple(&part) { part.clone() } else { facts.apply(part) }))
}

/// The conclusion given the premise, and then the premise given that the conclusion fails.
pub fn simplify_implication(_: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    let Kind::Implies(premise, conclusion) = formula.kind() else { return Ok(formula.clone()) };
    let conclusion = Facts::new(premise.conjuncts(), true).apply(conclusion);
    Ok(Facts::new(conclusion.disjuncts(), false).apply(premise).implies(&conclusion))
}

/// The left side of an until matters only where the goal fails.
pub fn simplify_hold(_: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    let Kind::Binary(quantifier, operator @ (Binary::Until | Binary::WeakUntil), hold, goal) = formula.kind()
    else {
        return Ok(formula.clone());
    };
    let hold = Facts::new(&goal.split(Junctor::Or), false).apply(hold);
    Ok(Formula::binary(*quantifier, *operator, &hold, goal))
}

/// A release whose end implies what it holds is a weak until.
pub fn merge_release(rewriter: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    let Kind::Binary(quantifier, Binary::Release, end, hold) = formula.kind() else {
        return Ok(formula.clone());
    };
    let ending = Facts::new([end].into_iter().chain(end.conjuncts()), true).apply(hold);
    let is_implied = ending.as_constant() == Some(true)
        || end.disjuncts().iter().all(|part| hold.disjuncts().contains(part));
    if !is_implied {
        return Ok(formula.clone());
    }
    simplify_hold(rewriter, &Formula::binary(*quantifier, Binary::WeakUntil, hold, end))
}

/// An `EX` need not repeat what an `AX` beside it says; dually in a disjunction.
pub fn factor_next(rewriter: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    let Kind::Junction(junctor, parts) = formula.kind() else { return Ok(formula.clone()) };
    let everywhere = Quantifier::All.signed(*junctor == Junctor::And);
    let bodies = parts.iter().filter_map(|part| next_body(part, everywhere));
    let known: OrderedSet<&Formula> = bodies.flat_map(|body| body.parts(*junctor)).collect();
    Ok(formula.map_children(|part| match next_body(part, everywhere.dual()) {
        Some(body) if !rewriter.is_frozen(part) => {
            let own = body.parts(*junctor).iter().filter(|inner| !known.contains(inner));
            Formula::junction(*junctor, own.cloned()).next(everywhere.dual())
        }
        _ => part.clone(),
    }))
}

/// An operand goes if another has the same operator before all of its parts and more.
pub fn absorb(rewriter: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    let Kind::Junction(junctor, parts) = formula.kind() else { return Ok(formula.clone()) };
    let is_within = |small: &Formula, large: &Formula| match (small.kind(), large.kind()) {
        (Kind::Unary(.., few), Kind::Unary(.., many)) if Head::of(small) == Head::of(large) => {
            let few = few.parts(*junctor);
            let many = many.parts(*junctor);
            few.len() < many.len()
                && many.len() <= MOST_COMPARED
                && few.iter().all(|part| many.contains(part))
        }
        _ => false,
    };
    let is_absorbed =
        |part: &Formula| parts.iter().any(|other| is_within(part, other)) && !rewriter.is_frozen(part);
    if parts.len() > MOST_COMPARED || !parts.iter().any(is_absorbed) {
        return Ok(formula.clone());
    }
    Ok(Formula::junction(*junctor, parts.iter().filter(|part| !is_absorbed(part)).cloned()))
}

fn next_body(formula: &Formula, quantifier: Quantifier) -> Option<&Formula> {
    match formula.kind() {
        Kind::Unary(own, Unary::Next, body) if *own == quantifier => Some(body),
        _ => None,
    }
}

/// The truth values of some closed formulas at one state.
struct Facts<'a>(FxHashMap<&'a Formula, bool>);

impl<'a> Facts<'a> {
    fn new(formulas: impl IntoIterator<Item = &'a Formula>, value: bool) -> Self {
        let usable =
            formulas.into_iter().filter(|formula| formula.is_closed() && formula.as_constant().is_none());
        Self(usable.map(Formula::without_negation).map(|(core, sign)| (core, sign == value)).collect())
    }

    /// Looks only a few levels down, which keeps rewriting linear on deep and on shared formulas.
    fn apply(&self, formula: &Formula) -> Formula {
        if self.0.is_empty() {
            return formula.clone();
        }
        self.visit(formula, if formula.size() < LARGEST_SEARCHED { LEVELS } else { 1 })
    }

    fn visit(&self, formula: &Formula, levels: usize) -> Formula {
        if let Some(value) = self.0.get(formula) {
            return Formula::constant(*value);
        }
        // The present state alone can refute "always" and fulfil "eventually".
        let (now, decisive) = match formula.kind() {
            _ if levels == 0 => return formula.clone(),
            _ if formula.is_connective() => {
                return formula.fold_children(|child| self.visit(child, levels - 1));
            }
            Kind::Unary(_, Unary::Globally, now) | Kind::Binary(_, Binary::Release, _, now) => (now, false),
            Kind::Unary(_, Unary::Finally, now) | Kind::Binary(_, _, _, now) => (now, true),
            _ => return formula.clone(),
        };
        let now = self.visit(now, levels - 1);
        if now.as_constant() == Some(decisive) { now } else { formula.clone() }
    }
}
