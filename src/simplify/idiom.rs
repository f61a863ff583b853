//! Equivalent forms that need no search: the operators that the author uses, and rules joined in one frame.

use rustc_hash::FxHashMap;

use super::Style;
use crate::base::deep;
use crate::formula::{Binary, Formula, Junctor, Kind, Quantifier, Unary};

/// Puts the author's operators in the place of foreign ones. That may make a formula longer, but pruning then
/// finds the short form in those operators.
pub struct Translator<'a> {
    style: &'a Style,
    done: FxHashMap<(Formula, bool), Formula>,
}

impl<'a> Translator<'a> {
    pub fn new(style: &'a Style) -> Self {
        Self { style, done: FxHashMap::default() }
    }

    /// The formula if `positive`, else its negation.
    pub fn translate(&mut self, formula: &Formula, positive: bool) -> Formula {
        let is_kept =
            self.style.own_words.contains(formula) && formula.is_temporal() || formula.has_fixpoint();
        if is_kept || !formula.is_closed() || positive && self.style.surcharge(formula) == 0 {
            return formula.signed(positive);
        }
        if let Some(known) = self.done.get(&(formula.clone(), positive)) {
            return known.clone();
        }
        let forms = deep(|| self.forms(formula, positive));
        let rank = |form: &Formula| (self.style.surcharge(form), self.style.cost(form));
        let best =
            forms.into_iter().chain([formula.signed(positive)]).min_by_key(rank).expect("there is one form");
        self.done.insert((formula.clone(), positive), best.clone());
        best
    }

    fn forms(&mut self, formula: &Formula, positive: bool) -> Vec<Formula> {
        match formula.kind() {
            Kind::Not(operand) => vec![self.translate(operand, !positive)],
            Kind::Junction(junctor, parts) => {
                let parts = Vec::from_iter(parts.iter().map(|part| self.translate(part, positive)));
                vec![if junctor.signed(positive) == Junctor::Or {
                    as_rule(parts)
                } else {
                    Formula::all(parts)
                }]
            }
            Kind::Implies(premise, conclusion) if positive => {
                let conclusion = self.translate(conclusion, true);
                let (plain, foreign): (Vec<_>, Vec<_>) =
                    premise.conjuncts().iter().cloned().partition(|part| self.style.surcharge(part) == 0);
                let moved = Vec::from_iter(foreign.iter().map(|part| self.translate(part, false)));
                let across =
                    Formula::all(plain).implies(&Formula::any([conclusion.clone()].into_iter().chain(moved)));
                vec![self.translate(premise, true).implies(&conclusion), across.folded()]
            }
            Kind::Implies(premise, conclusion) => {
                vec![self.translate(premise, true).and(&self.translate(conclusion, false))]
            }
            Kind::Iff(left, right) => vec![self.translate(left, true).iff(&self.translate(right, positive))],
            Kind::Unary(quantifier, operator, body) => {
                let mut forms = vec![
                    self.translate(body, true).under(*quantifier, *operator).signed(positive),
                    self.translate(body, false).under(quantifier.dual(), operator.dual()).signed(!positive),
                ];
                forms.extend(as_two_rules(formula).map(|rules| self.translate(&rules, positive)));
                forms
            }
            Kind::Binary(quantifier, operator, left, right) => {
                self.untils(*quantifier, *operator, [left, right], positive)
            }
            _ => Vec::new(),
        }
    }

    /// The until itself, and its negated dual, each also without a release.
    fn untils(
        &mut self,
        quantifier: Quantifier,
        operator: Binary,
        sides: [&Formula; 2],
        positive: bool,
    ) -> Vec<Formula> {
        let [left, right] = sides.map(|side| self.translate(side, true));
        let [not_left, not_right] = sides.map(|side| self.translate(side, false));
        let same = |operator, left: &Formula, right: &Formula| {
            Formula::binary(quantifier, operator, left, right).signed(positive)
        };
        let dual = |operator, left: &Formula, right: &Formula| {
            Formula::binary(quantifier.dual(), operator, left, right).signed(!positive)
        };
        let neither = not_left.and(&not_right).folded();
        let mut forms = vec![same(operator, &left, &right)];
        match operator {
            Binary::Until => forms.push(dual(Binary::WeakUntil, &not_right, &neither)),
            Binary::WeakUntil => forms.push(dual(Binary::Until, &not_right, &neither)),
            Binary::Release => {
                // Before the end comes it is false, and where it comes it is true.
                let assuming = |formula: Formula, part: &Formula, value: bool| {
                    let (core, sign) = part.without_negation();
                    formula.cofactor(core, sign == value)
                };
                let hold =
                    left.disjuncts().iter().fold(right.clone(), |hold, end| assuming(hold, end, false));
                let goal = left.and(&assuming(right.clone(), &left, true)).folded();
                let hold = if hold.as_constant() == Some(true) { not_left.clone() } else { hold };
                forms.push(same(Binary::WeakUntil, &hold, &goal));
                forms.push(dual(Binary::Until, &not_left, &not_right));
            }
        }
        forms
    }
}

/// The disjunction, with its negated atoms as a premise.
fn as_rule(parts: Vec<Formula>) -> Formula {
    let (premises, conclusions): (Vec<_>, Vec<_>) =
        parts.iter().cloned().partition(|part| part.as_literal().is_some_and(|(_, positive)| !positive));
    if conclusions.is_empty() {
        return Formula::any(parts);
    }
    Formula::all(premises.iter().map(Formula::negated)).implies(&Formula::any(conclusions)).folded()
}

/// `AG(f | g) & AG AF g` for `AG A[f U g]`.
fn as_two_rules(formula: &Formula) -> Option<Formula> {
    let Kind::Binary(quantifier @ (Quantifier::All | Quantifier::Path), Binary::Until, hold, goal) =
        formula.as_invariant()?.kind()
    else {
        return None;
    };
    let safety = as_rule([hold.disjuncts(), goal.disjuncts()].concat());
    let safety = match (hold.as_literal(), goal.as_literal()) {
        (Some((_, false)), Some((_, false))) => hold.negated().implies(goal),
        _ => safety,
    };
    let liveness = goal.under(*quantifier, Unary::Finally);
    Some(Formula::all([safety, liveness].map(|body| body.under(*quantifier, Unary::Globally))))
}

/// One formula for `one & other`, where the two stand in the same frame. A *frame* is made of operators that
/// distribute over `&`. Two rules that share only an `AG` read better apart.
pub fn joined(one: &Formula, other: &Formula) -> Option<Formula> {
    match (one.as_invariant(), other.as_invariant()) {
        (Some(left), Some(right)) => Some(one.with_children([deep(|| joined(left, right))?])),
        _ => in_one_frame(one, other).or_else(|| as_until(one, other)).or_else(|| as_until(other, one)),
    }
}

fn in_one_frame(one: &Formula, other: &Formula) -> Option<Formula> {
    let both = |left: &Formula, right: &Formula| {
        deep(|| joined(left, right)).unwrap_or_else(|| left.and(right).folded())
    };
    let operands = match (one.kind(), other.kind()) {
        (Kind::Implies(premise, left), Kind::Implies(same, right)) if premise == same => {
            [premise.clone(), both(left, right)]
        }
        (
            Kind::Binary(Quantifier::All | Quantifier::Path, Binary::WeakUntil, left, end),
            Kind::Binary(Quantifier::All | Quantifier::Path, Binary::WeakUntil, right, same),
        ) if end == same => [both(left, right), end.clone()],
        (
            Kind::Binary(Quantifier::All | Quantifier::Path, Binary::Release, end, left),
            Kind::Binary(Quantifier::All | Quantifier::Path, Binary::Release, same, right),
        ) if end == same => [end.clone(), both(left, right)],
        _ => return None,
    };
    Some(one.with_children(operands))
}

/// `A[f U g]` for `A[f W g]` and `AF g`.
pub fn as_until(weak: &Formula, eventually: &Formula) -> Option<Formula> {
    let Kind::Binary(quantifier @ (Quantifier::All | Quantifier::Path), Binary::WeakUntil, hold, goal) =
        weak.kind()
    else {
        return None;
    };
    (*eventually == goal.under(*quantifier, Unary::Finally))
        .then(|| Formula::binary(*quantifier, Binary::Until, hold, goal))
}

/// The formula with the conjuncts joined that share a frame, at any depth.
pub fn with_frames_joined(formula: &Formula, style: &Style) -> Formula {
    formula.replace(|part| match part.kind() {
        _ if style.own_words.contains(part) || part.has_fixpoint() => Some(part.clone()),
        Kind::Junction(Junctor::And, conjuncts) => {
            let mut kept: Vec<Formula> = Vec::new();
            for conjunct in conjuncts {
                let partner = kept
                    .iter()
                    .enumerate()
                    .find_map(|(place, earlier)| Some((place, joined(earlier, conjunct)?)));
                match partner {
                    Some((place, both)) => kept[place] = both,
                    None => kept.push(conjunct.clone()),
                }
            }
            Some(Formula::all(kept.iter().map(|conjunct| deep(|| with_frames_joined(conjunct, style)))))
        }
        _ => None,
    })
}
