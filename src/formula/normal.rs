//! Normal forms, and the one place that knows each temporal operator as a fixpoint.

use rustc_hash::FxHashMap;

use super::{Binary, Equation, Extremum, Formula, Junctor, Kind, Quantifier, Unary};
use crate::base::deep;

/// The fixpoint `X = goal | hold & QX X`. Every temporal operator but `EX` and `AX` is one.
#[derive(Clone)]
pub struct Until {
    pub extremum: Extremum,
    pub quantifier: Quantifier,
    pub hold: Formula,
    pub goal: Formula,
}

impl Until {
    pub fn formula(&self) -> Formula {
        let operator = if self.extremum == Extremum::Least { Binary::Until } else { Binary::WeakUntil };
        Formula::binary(self.quantifier, operator, &self.hold, &self.goal).folded()
    }
}

impl Formula {
    pub fn as_until(&self) -> Option<Until> {
        let (quantifier, extremum, hold, goal) = match self.kind() {
            Kind::Unary(q, Unary::Finally, goal) => (q, Extremum::Least, Self::constant(true), goal.clone()),
            Kind::Unary(q, Unary::Globally, hold) => {
                (q, Extremum::Greatest, hold.clone(), Self::constant(false))
            }
            Kind::Binary(q, Binary::Until, hold, goal) => (q, Extremum::Least, hold.clone(), goal.clone()),
            Kind::Binary(q, Binary::WeakUntil, hold, goal) => {
                (q, Extremum::Greatest, hold.clone(), goal.clone())
            }
            Kind::Binary(q, Binary::Release, end, hold) => {
                (q, Extremum::Greatest, hold.clone(), end.and(hold))
            }
            _ => return None,
        };
        Some(Until { extremum, quantifier: *quantifier, hold, goal })
    }

    /// The negation as the dual operator over operands that `negate` negates; `!self` for a leaf.
    pub fn dual_with(&self, mut negate: impl FnMut(&Formula) -> Formula) -> Formula {
        match self.kind() {
            Kind::Constant(_) | Kind::Atom(_) | Kind::Variable(_) | Kind::Not(_) => self.negated(),
            Kind::Junction(junctor, parts) => Formula::junction(junctor.dual(), parts.iter().map(negate)),
            Kind::Implies(left, right) => left.and(&negate(right)),
            Kind::Iff(left, right) => left.iff(&negate(right)),
            Kind::Unary(quantifier, operator, operand) => {
                negate(operand).under(quantifier.dual(), operator.dual())
            }
            Kind::Binary(quantifier, operator, left, right) => {
                let left = negate(left);
                let right = negate(right);
                let (dual, left, right) = match operator {
                    Binary::Until => (Binary::Release, left, right),
                    Binary::Release => (Binary::Until, left, right),
                    Binary::WeakUntil => (Binary::Until, right.clone(), left.and(&right)),
                };
                Formula::binary(quantifier.dual(), dual, &left, &right)
            }
            Kind::Quantified(quantifier, path) => {
                Formula::new(Kind::Quantified(quantifier.dual(), negate(path)))
            }
            Kind::Fixpoint(system) => {
                let bound: rustc_hash::FxHashSet<_> =
                    system.equations.iter().map(|each| each.variable).collect();
                let flip = |variable| bound.contains(&variable).then(|| Formula::variable(variable).not());
                let mut dual = |formula: &Formula| negate(&formula.substitute(&flip));
                let equation = |each: &Equation| Equation {
                    extremum: each.extremum.dual(),
                    variable: each.variable,
                    definition: dual(&each.definition),
                };
                let equations = system.equations.iter().map(equation).collect();
                Formula::system(dual(&system.body), equations)
            }
        }
    }

    /// The same formula with the operator on top that really is there: a leading `!` or `->` is resolved,
    /// and `!E[true U f]` is an `AG`.
    pub fn head_normal(&self) -> Formula {
        match self.kind() {
            Kind::Binary(_, Binary::Until, hold, goal)
                if hold.as_constant() == Some(true) && goal.as_constant().is_none() =>
            {
                self.folded()
            }
            Kind::Not(operand) => match operand.kind() {
                Kind::Binary(..) => operand.head_normal().dual_with(Formula::negated),
                Kind::Not(inner) => deep(|| inner.head_normal()),
                Kind::Fixpoint(_) => self.clone(),
                _ => operand.dual_with(Formula::negated),
            },
            Kind::Implies(left, right) => left.negated().or(right),
            _ => self.clone(),
        }
    }

    /// Its operands as this junction, looking through `!` and `->`. Each keeps its wording.
    pub fn split(&self, junctor: Junctor) -> Vec<Formula> {
        let mut found = Vec::new();
        let mut pending = vec![self.clone()];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(formula) = pending.pop() {
            if seen.insert(formula.clone()) {
                match formula.head_normal().parts(junctor) {
                    [_] => found.push(formula),
                    parts => pending.extend(parts.iter().rev().cloned()),
                }
            }
        }
        found
    }

    /// Negation normal form: `!` on atoms only, and neither `->` nor `<->`.
    pub fn nnf(&self) -> Formula {
        self.nnf_where(&|_| true)
    }

    /// Pushes inwards the negations on the subformulas that `is_concerned` selects, which must include the
    /// parents of each. Others keep their wording.
    pub fn nnf_where(&self, is_concerned: &dyn Fn(&Formula) -> bool) -> Formula {
        fn visit(
            formula: &Formula,
            is_concerned: &dyn Fn(&Formula) -> bool,
            done: &mut FxHashMap<Formula, Formula>,
        ) -> Formula {
            if let Some(known) = done.get(formula) {
                return known.clone();
            }
            let mut again = |formula: &Formula| deep(|| visit(formula, is_concerned, done));
            let result = match formula.kind() {
                _ if !is_concerned(formula) => formula.clone(),
                Kind::Not(operand) if operand.children().next().is_none() => operand.negated(),
                Kind::Not(operand) => again(&operand.dual_with(Formula::negated)),
                Kind::Implies(left, _) if is_concerned(left) => again(&formula.head_normal()),
                Kind::Iff(left, right) => again(&left.implies(right).and(&right.implies(left))),
                _ => formula.map_children(again),
            };
            done.insert(formula.clone(), result.clone());
            result
        }
        visit(self, is_concerned, &mut FxHashMap::default())
    }

    /// The paper's existential normal form: only `!`, `|`, `EX`, `EG` and `E[. U .]`.
    pub fn enf(&self) -> Formula {
        let mut done: FxHashMap<&Formula, Formula> = FxHashMap::default();
        for formula in self.subformulas() {
            let operands: Vec<Formula> = formula.children().map(|child| done[child].clone()).collect();
            done.insert(formula, existential(formula, &operands));
        }
        done[self].clone()
    }
}

/// The top operator of `formula` in existential normal form, over `operands` that are in it.
fn existential(formula: &Formula, operands: &[Formula]) -> Formula {
    use Quantifier::{All, Exists, Path};
    let some = if formula.quantifier() == Some(Path) { Path } else { Exists };
    let nand = |parts: &[Formula]| Formula::any(parts.iter().map(Formula::negated));
    let until = |hold: &Formula, goal: &Formula| Formula::binary(some, Binary::Until, hold, goal);
    let forever = |hold: &Formula| hold.under(some, Unary::Globally);
    let eventually = |goal: &Formula| until(&Formula::constant(true), goal);
    match (formula.kind(), operands) {
        (Kind::Not(_), [a]) => a.negated(),
        (Kind::Junction(Junctor::And, _), _) => nand(operands).negated(),
        (Kind::Implies(..), [a, b]) => a.negated().or(b),
        (Kind::Iff(..), [a, b]) => nand(operands).negated().or(&a.or(b).negated()),
        (Kind::Unary(All, Unary::Next, _), [a]) => a.negated().next(Exists).not(),
        (Kind::Unary(Exists | Path, Unary::Finally, _), [a]) => eventually(a),
        (Kind::Quantified(All, _), [a]) => Formula::new(Kind::Quantified(Exists, a.negated())).not(),
        (Kind::Unary(All, Unary::Finally, _), [a]) => forever(&a.negated()).not(),
        (Kind::Unary(All, Unary::Globally, _), [a]) => eventually(&a.negated()).not(),
        (Kind::Binary(quantifier, operator, ..), [a, b]) => {
            let breaks = || until(&b.negated(), &a.or(b).negated());
            match (quantifier, operator) {
                (Exists | Path, Binary::Until) => until(a, b),
                (Exists | Path, Binary::WeakUntil) => until(a, b).or(&forever(a)),
                (Exists | Path, Binary::Release) => until(b, &nand(operands).negated()).or(&forever(b)),
                (All, Binary::Until) => breaks().or(&forever(&b.negated())).not(),
                (All, Binary::WeakUntil) => breaks().not(),
                (All, Binary::Release) => until(&a.negated(), &b.negated()).not(),
            }
        }
        _ => formula.with_children(operands.iter().cloned()),
    }
}
