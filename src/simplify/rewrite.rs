//! Equivalence-preserving rules that need no search. They also choose the wording: negations go inwards
//! where that is no longer, and a disjunction with negative parts becomes an implication.

use rustc_hash::{FxHashMap, FxHashSet};

use super::equations;
use crate::base::{Budget, Limited, OrderedMap, OrderedSet, deep};
use crate::formula::{Binary, Formula, Junctor, Kind, Quantifier, Unary};

/// The formula with all rules applied.
pub fn tidy(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    Rewriter::new(&FxHashSet::default(), budget).rewrite(formula)
}

pub struct Rewriter<'a> {
    frozen: &'a FxHashSet<Formula>,
    done: FxHashMap<Formula, Formula>,
    budget: &'a Budget,
}

impl<'a> Rewriter<'a> {
    /// Subformulas in `frozen` keep their wording.
    pub fn new(frozen: &'a FxHashSet<Formula>, budget: &'a Budget) -> Self {
        Self { frozen, done: FxHashMap::default(), budget }
    }

    pub fn rewrite(&mut self, formula: &Formula) -> Limited<Formula> {
        if formula.size() == 1 || self.frozen.contains(formula) {
            return Ok(formula.clone());
        }
        if let Some(known) = self.done.get(formula) {
            return Ok(known.clone());
        }
        self.budget.spend(60)?;
        // A rule that comes back to this formula finds it finished, so rewriting ends.
        self.done.insert(formula.clone(), formula.clone());
        let result = deep(|| {
            let children =
                formula.children().map(|child| self.rewrite(child)).collect::<Limited<Vec<_>>>()?;
            let rebuilt = formula.with_children(children);
            let next = match rebuilt.folded() {
                folded if folded != rebuilt => folded,
                _ => self.top(&rebuilt)?,
            };
            if next == rebuilt { Ok(next) } else { self.rewrite(&next) }
        })?;
        self.done.insert(formula.clone(), result.clone());
        self.done.insert(result.clone(), result.clone());
        Ok(result)
    }

    fn negation(&mut self, formula: &Formula) -> Limited<Formula> {
        self.rewrite(&formula.negated())
    }

    /// One rule at the top operator, whose operands are finished.
    fn top(&mut self, formula: &Formula) -> Limited<Formula> {
        Ok(match formula.kind() {
            Kind::Not(operand) if operand.size() > 1 => {
                let inward = self.rewrite(&operand.dual_with(Formula::negated))?;
                let is_release = matches!(inward.kind(), Kind::Binary(_, Binary::Release, ..));
                if inward.size().saturating_add(u64::from(is_release)) <= formula.size() {
                    inward
                } else {
                    formula.clone()
                }
            }
            Kind::Junction(junctor, parts) => match self.merge(*junctor, &simplify_siblings(*junctor, parts))
            {
                merged if merged == *formula && *junctor == Junctor::Or => self.as_implication(parts)?,
                merged => merged,
            },
            Kind::Implies(left, right) => self.implication(formula, left, right)?,
            Kind::Iff(left, right) => match (left.without_negation(), right.without_negation()) {
                ((left, false), (right, false)) => left.iff(right),
                _ => formula.clone(),
            },
            Kind::Unary(quantifier, operator @ (Unary::Finally | Unary::Globally), operand) => {
                match operand.kind() {
                    Kind::Unary(inner, same, core) if same == operator => {
                        let absorbing = Quantifier::Exists.signed(*operator == Unary::Finally);
                        core.under(if *inner == absorbing { absorbing } else { *quantifier }, *operator)
                    }
                    _ => formula.clone(),
                }
            }
            Kind::Binary(quantifier, operator @ (Binary::Until | Binary::WeakUntil), hold, goal) => {
                let hold = assuming(hold, goal.split(Junctor::Or).iter().map(|part| (part, false)));
                let (held, end): (Vec<_>, Vec<_>) =
                    goal.conjuncts().iter().cloned().partition(|part| hold.conjuncts().contains(part));
                if *operator == Binary::WeakUntil && held.len() == hold.conjuncts().len() && hold.size() > 2 {
                    Formula::binary(*quantifier, Binary::Release, &Formula::all(end), &hold)
                } else {
                    Formula::binary(*quantifier, *operator, &hold, goal)
                }
            }
            Kind::Fixpoint(system) => {
                let solved = equations::solve(system, self.budget)?;
                if solved.size() < formula.size() || !solved.has_fixpoint() {
                    solved
                } else {
                    formula.clone()
                }
            }
            _ => formula.clone(),
        })
    }

    fn implication(&mut self, whole: &Formula, left: &Formula, right: &Formula) -> Limited<Formula> {
        let known = assuming(right, left.conjuncts().iter().map(|part| (part, true)));
        let needed = assuming(left, known.disjuncts().iter().map(|part| (part, false)));
        if known != *right || needed != *left {
            return Ok(needed.implies(&known));
        }
        if let Kind::Implies(also, conclusion) = right.kind() {
            return Ok(left.and(also).implies(conclusion));
        }
        let mut parts =
            left.conjuncts().iter().map(|part| self.negation(part)).collect::<Limited<Vec<_>>>()?;
        parts.extend_from_slice(right.disjuncts());
        let other = self.as_implication(&parts)?;
        // A condition in front of a temporal formula reads well even if it is negated.
        let margin = u64::from(right.is_temporal() && !left.is_temporal());
        Ok(if other.size().saturating_add(margin) < whole.size() { other } else { whole.clone() })
    }

    /// The disjunction of `parts`, with those whose negation is shorter as premises.
    fn as_implication(&mut self, parts: &[Formula]) -> Limited<Formula> {
        let mut premises = Vec::new();
        let parts: Vec<Formula> = (parts.iter())
            .flat_map(|part| match part.kind() {
                Kind::Implies(left, right) if !self.frozen.contains(part) => {
                    vec![left.negated(), right.clone()]
                }
                _ => vec![part.clone()],
            })
            .collect();
        for part in &parts {
            // A variable under two negations would be correct, but hard to read.
            let negation = part.is_closed().then(|| self.negation(part)).transpose()?;
            premises.push(negation.filter(|negation| negation.size() < part.size()));
        }
        if premises.iter().flatten().any(|premise| !premise.is_temporal()) {
            premises.iter_mut().for_each(|premise| drop(premise.take_if(|premise| premise.is_temporal())));
        }
        if premises.iter().all(Option::is_some) && parts.iter().any(Formula::is_temporal) {
            premises.last_mut().map(Option::take);
        }
        let rest = parts
            .iter()
            .zip(&premises)
            .filter(|(_, premise)| premise.is_none())
            .map(|(part, _)| part.clone());
        Ok(Formula::all(premises.iter().flatten().cloned()).implies(&Formula::any(rest)).folded())
    }

    /// Joins operands that differ in one place only, such as `AX a & AX b` or `AG(c -> a) & AG(c -> b)`.
    fn merge(&self, junctor: Junctor, parts: &[Formula]) -> Formula {
        let distributes = Quantifier::All.signed(junctor == Junctor::And);
        let for_all: OrderedSet<&Formula> = (parts.iter())
            .filter_map(|part| next_body(part, distributes))
            .flat_map(|body| body.parts(junctor))
            .collect();
        let mut groups: OrderedMap<Frame, Vec<Formula>> = OrderedMap::default();
        for part in parts {
            let (body, always) = part.as_invariant().map_or((part, false), |body| (body, true));
            let (frame, content) =
                match (body.kind(), next_body(part, distributes), next_body(part, distributes.dual())) {
                    _ if self.frozen.contains(part) => (Frame::Whole(part.clone()), part.clone()),
                    (Kind::Implies(condition, content), ..) if junctor == Junctor::And => {
                        (Frame::Rule { condition: condition.clone(), always }, content.clone())
                    }
                    (_, Some(body), _) => (Frame::Next(distributes), body.clone()),
                    (_, _, Some(body)) => {
                        let own = body.parts(junctor).iter().filter(|inner| !for_all.contains(inner));
                        let lean = Formula::junction(junctor, own.cloned()).next(distributes.dual());
                        (Frame::Whole(lean.clone()), lean)
                    }
                    _ => (Frame::Whole(part.clone()), part.clone()),
                };
            groups.entry(frame).or_default().push(content);
        }
        let join = |(frame, contents): (Frame, Vec<Formula>)| match frame {
            Frame::Whole(part) => part,
            Frame::Next(quantifier) => Formula::junction(junctor, contents).next(quantifier),
            Frame::Rule { condition, always: true } => condition.implies(&Formula::all(contents)).always(),
            Frame::Rule { condition, always: false } => condition.implies(&Formula::all(contents)),
        };
        Formula::junction(junctor, groups.into_iter().map(join))
    }
}

/// What operands that can be joined have in common.
#[derive(PartialEq, Eq, Hash)]
enum Frame {
    Whole(Formula),
    Next(Quantifier),
    Rule { condition: Formula, always: bool },
}

fn next_body(formula: &Formula, quantifier: Quantifier) -> Option<&Formula> {
    match formula.kind() {
        Kind::Unary(own, Unary::Next, body) if *own == quantifier => Some(body),
        _ => None,
    }
}

/// Each compound operand, given that the simple ones do not already decide the junction.
fn simplify_siblings(junctor: Junctor, parts: &[Formula]) -> Vec<Formula> {
    let is_simple = |part: &&Formula| !part.without_negation().0.is_connective();
    let facts = facts(parts.iter().filter(is_simple).map(|part| (part, junctor.neutral())));
    let simplify = |part: &Formula| {
        if facts.is_empty() || is_simple(&part) { part.clone() } else { apply(part, &facts) }
    };
    parts.iter().map(simplify).collect()
}

/// `formula` at a state where these formulas have these values.
fn assuming<'a>(formula: &Formula, values: impl Iterator<Item = (&'a Formula, bool)>) -> Formula {
    apply(formula, &facts(values))
}

fn facts<'a>(values: impl Iterator<Item = (&'a Formula, bool)>) -> FxHashMap<&'a Formula, bool> {
    let closed = values.filter(|(formula, _)| formula.is_closed() && formula.as_constant().is_none());
    closed
        .map(|(formula, value)| (formula.without_negation().0, formula.without_negation().1 == value))
        .collect()
}

fn apply(formula: &Formula, facts: &FxHashMap<&Formula, bool>) -> Formula {
    // Looking only a few levels down keeps rewriting linear on deep formulas.
    fn visit(formula: &Formula, facts: &FxHashMap<&Formula, bool>, levels: usize) -> Formula {
        match facts.get(formula) {
            Some(value) => Formula::constant(*value),
            None if levels > 0 && formula.is_connective() => {
                formula.fold_children(|child| visit(child, facts, levels - 1))
            }
            None if levels > 0 => {
                // The present state alone can refute "always" and fulfil "eventually".
                let (now, decisive) = match formula.kind() {
                    Kind::Unary(_, Unary::Globally, now) | Kind::Binary(_, Binary::Release, _, now) => {
                        (now, false)
                    }
                    Kind::Unary(_, Unary::Finally, now)
                    | Kind::Binary(_, Binary::Until | Binary::WeakUntil, _, now) => (now, true),
                    _ => return formula.clone(),
                };
                let now = visit(now, facts, levels - 1);
                if now.as_constant() == Some(decisive) { now } else { formula.clone() }
            }
            None => formula.clone(),
        }
    }
    visit(formula, facts, if formula.size() < 10_000 { 6 } else { 1 })
}
