//! The cost of reading a formula. Wherever two forms are compared, this decides.
//!
//! The shortest form is often not the readable one: `AG(q & E[!s W r] -> r)` is shorter than the pattern that its
//! author typed. So the cost knows the author's text. It is the size of a formula, with a surcharge on what the
//! author never wrote, and with a discount on the premises of the author's rules.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rewrite::Head;
use crate::base::deep;
use crate::formula::hidden::Hidden;
use crate::formula::{Atoms, Binary, Formula, Kind, Quantifier, Unary};
use crate::tuning::reading::{FOREIGN_OPERATOR, KNOWN_PREMISE, NODE, RIDDLE};

/// Any form in CTL or LTL is cheaper than any with `ltl(...)`, and that is cheaper than any with fixpoints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    has_binder: bool,
    has_quantified: bool,
    pub points: u64,
}

#[derive(Clone, Copy, Default)]
struct Price {
    points: u64,
    /// The part of the points that is a surcharge.
    surcharge: u64,
}

/// How the author of a formula writes. The default is an author to whom every operator is familiar.
#[derive(Default)]
pub struct Style {
    /// None if all are familiar.
    operators: Option<FxHashSet<Head>>,
    /// The `c` of each `AG(c -> f)`.
    premises: FxHashSet<Formula>,
    /// Whether the author puts an until right under `AG`.
    likes_riddles: bool,
    /// Subformulas in the author's own words. They may be dropped, but are not edited.
    pub own_words: FxHashSet<Formula>,
    prices: RefCell<FxHashMap<Formula, Price>>,
}

impl Style {
    /// The habits of the author of `text`, with no part of it protected.
    pub fn of(text: &Formula) -> Self {
        let parts = text.subformulas();
        let premise = |part: &&Formula| match part.as_invariant()?.kind() {
            Kind::Implies(premise, _) => Some(premise.clone()),
            _ => None,
        };
        Self {
            // Who writes fixpoints has not shown which operators they like.
            operators: (!text.has_binder()).then(|| parts.iter().copied().flat_map(familiar_heads).collect()),
            premises: parts.iter().filter_map(premise).collect(),
            likes_riddles: parts.iter().copied().any(is_riddle),
            ..Self::default()
        }
    }

    /// Also keeps the wording of the parts of `text` that have no `hidden` atom. Within a conjunct that is
    /// reworded anyway, those with a needless constant or a repeat are tidied too.
    pub fn keeping(text: &Formula, hidden: &Atoms) -> Self {
        let hidden = Hidden::new(hidden);
        let mut untidy = FxHashSet::default();
        for part in text.subformulas().into_iter().filter(|part| !hidden.occurs_in(part)) {
            if part.children().any(|child| untidy.contains(child)) || part.folded() != *part {
                untidy.insert(part);
            }
        }
        let parts = text.subformulas_where(|part| hidden.occurs_in(part));
        let tidy = parts.into_iter().filter(|part| !untidy.contains(part));
        let own_words =
            tidy.chain(text.conjuncts()).filter(|part| !hidden.occurs_in(part)).cloned().collect();
        Self { own_words, ..Self::of(text) }
    }

    #[cfg(test)]
    pub fn protecting(own_words: FxHashSet<Formula>) -> Self {
        Self { own_words, ..Self::default() }
    }

    pub fn cost(&self, formula: &Formula) -> Cost {
        let has_binder = formula.has_binder();
        Cost {
            has_binder,
            has_quantified: !has_binder && formula.has_quantified(),
            points: self.price(formula).points,
        }
    }

    /// What its foreign operators and riddles add to its cost.
    pub fn surcharge(&self, formula: &Formula) -> u64 {
        self.price(formula).surcharge
    }

    /// `one` if they tie.
    pub fn easier_of(&self, one: Formula, other: Formula) -> Formula {
        if self.cost(&other) < self.cost(&one) { other } else { one }
    }

    pub fn premises(&self) -> &FxHashSet<Formula> {
        &self.premises
    }

    fn price(&self, formula: &Formula) -> Price {
        if formula.size() == 1 {
            return Price { points: NODE, surcharge: 0 };
        }
        if let Some(known) = self.prices.borrow().get(formula) {
            return *known;
        }
        let surcharge = self.surcharge_at_top(formula);
        let operators =
            if let Kind::Junction(_, parts) = formula.kind() { parts.len() as u64 - 1 } else { 1 };
        let mut price = Price { points: NODE * operators + surcharge, surcharge };
        for (place, child) in formula.children().enumerate() {
            let is_premise =
                place == 0 && matches!(formula.kind(), Kind::Implies(..)) && self.premises.contains(child);
            let part = if is_premise {
                Price { points: KNOWN_PREMISE, surcharge: 0 }
            } else {
                deep(|| self.price(child))
            };
            price.points = price.points.saturating_add(part.points);
            price.surcharge = price.surcharge.saturating_add(part.surcharge);
        }
        self.prices.borrow_mut().insert(formula.clone(), price);
        price
    }

    fn surcharge_at_top(&self, formula: &Formula) -> u64 {
        let head = Head::of(formula);
        match head {
            _ if is_riddle(formula) && !self.likes_riddles => RIDDLE,
            Head::Unary(Quantifier::All | Quantifier::Path, Unary::Finally | Unary::Globally) => 0,
            // `!AF !a` is only `EG a` in disguise.
            Head::Not if matches!(formula.without_negation().0.kind(), Kind::Unary(..)) => self
                .surcharge_at_top(&formula.head_normal())
                .saturating_sub(self.surcharge_at_top(&formula.negated())),
            Head::Unary(..) | Head::Binary(..)
                if self.operators.as_ref().is_some_and(|used| !used.contains(&head)) =>
            {
                FOREIGN_OPERATOR
            }
            _ => 0,
        }
    }
}

/// Who writes `X` in an `ltl(...)` also knows `AX`.
fn familiar_heads(part: &Formula) -> [Head; 2] {
    match Head::of(part) {
        head @ Head::Unary(Quantifier::Path, operator) => [head, Head::Unary(Quantifier::All, operator)],
        head @ Head::Binary(Quantifier::Path, operator) => [head, Head::Binary(Quantifier::All, operator)],
        head => [head; 2],
    }
}

/// `AG A[f U g]` is short, but what it means is two plain rules: `AG(f | g) & AG AF g`.
fn is_riddle(formula: &Formula) -> bool {
    formula
        .as_invariant()
        .is_some_and(|body| matches!(Head::of(body), Head::Binary(own, Binary::Until) if own.is_universal()))
}
