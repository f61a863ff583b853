//! Removes an atom by substituting the best value that it can have.
//!
//! If all that speaks against a literal has the form `AG(literal -> a)`, the rest is monotone in it, so it
//! may as well hold wherever `a` does (Ackermann's lemma). This variant finds that form in any conjunct
//! that has the opposite literal at the current state only. It lets `a` mention the literal, by a greatest
//! fixpoint, and allows extra conditions at the initial state, which in a tree has no predecessor.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::conjunct::{Conjunct, Reach};
use super::law::Law;
use crate::base::{Budget, Limited, deep};
use crate::formula::polarity::{Place, Places};
use crate::formula::{Atom, Extremum, Formula, Kind};
use crate::simplify::equations::solve_one;
use crate::tuning::cost;

/// Whether Ackermann's lemma may bring in a fixpoint.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixpoints {
    Allowed,
    Avoided,
}

/// The definition law for a conjunct `AG(p <-> a)`.
pub fn by_equivalence(conjuncts: &[Rc<Conjunct>]) -> Option<(Law, Formula)> {
    let definitions =
        conjuncts.iter().filter(|conjunct| conjunct.reach == Reach::Everywhere).filter_map(|conjunct| {
            let Kind::Iff(left, right) = conjunct.body.kind() else { return None };
            [(left, right), (right, left)].into_iter().find_map(|(name, meaning)| {
                let (atom, sign) =
                    name.as_literal().filter(|(atom, _)| conjunct.places.contains_key(atom))?;
                (!meaning.atoms().contains(&atom)).then(|| (conjunct, atom, meaning.signed(sign)))
            })
        });
    let (definition, atom, meaning) = definitions.min_by_key(|(conjunct, ..)| conjunct.places.len())?;
    Some(define(conjuncts.iter().filter(|conjunct| !Rc::ptr_eq(conjunct, definition)), atom, meaning))
}

/// The definition law where `AG(p -> a)` and `AG(a -> p)` are stated apart.
pub fn by_two_bounds(conjuncts: &[Rc<Conjunct>], places: &BTreeMap<Atom, Places>) -> Option<(Law, Formula)> {
    places.keys().find_map(|&atom| {
        let is_local = |conjunct: &&Rc<Conjunct>| {
            conjunct.reach == Reach::Everywhere
                && conjunct.places.get(&atom).is_some_and(|own| !own.has_later())
        };
        let bounds = |value| {
            conjuncts.iter().filter(is_local).map(move |each| each.body.cofactor(&Formula::atom(atom), value))
        };
        let sufficient: Vec<Formula> = bounds(false).map(|bound| bound.negated().nnf()).collect();
        let meaning = bounds(true).find(|necessary| sufficient.contains(&necessary.nnf()))?;
        Some(define(conjuncts.iter(), atom, meaning))
    })
}

fn define<'a>(
    conjuncts: impl Iterator<Item = &'a Rc<Conjunct>>,
    atom: Atom,
    meaning: Formula,
) -> (Law, Formula) {
    let result =
        Formula::all(conjuncts.map(|conjunct| conjunct.formula.replace_atom(atom, &meaning))).folded();
    (Law::Definition(atom, meaning), result)
}

/// What eliminating one literal would involve.
#[derive(Default)]
struct Plan {
    is_impossible: bool,
    is_recursive: bool,
    /// Its bound mentions other hidden atoms.
    is_entangled: bool,
    is_bounded_at_start: bool,
    is_used_later: bool,
    is_used_in_fixpoint: bool,
    bound_size: u64,
    uses: u64,
}

/// Ackermann's lemma, for the literal that promises the simplest result.
pub fn by_bound(
    conjuncts: &[Rc<Conjunct>],
    fixpoints: Fixpoints,
    budget: &Budget,
) -> Limited<Option<(Law, Formula)>> {
    let mut plans: BTreeMap<(Atom, bool), Plan> = BTreeMap::new();
    for conjunct in conjuncts {
        for ((atom, places), sign) in conjunct.places.iter().flat_map(|entry| [(entry, true), (entry, false)])
        {
            let plan = plans.entry((*atom, sign)).or_default();
            let is_used_later = places.has(Place { positive: sign, later: true });
            plan.is_impossible |= places.has(Place { positive: !sign, later: true });
            if places.has_sign(!sign) {
                plan.is_recursive |= is_used_later && conjunct.reach == Reach::Everywhere;
                plan.is_entangled |= conjunct.places.len() > 1;
                plan.is_bounded_at_start |= conjunct.reach == Reach::Start;
                plan.bound_size = plan.bound_size.saturating_add(conjunct.body.size());
            }
            if places.has_sign(sign) {
                plan.is_used_later |= is_used_later || conjunct.reach == Reach::Everywhere;
                plan.is_used_in_fixpoint |= conjunct.body.has_fixpoint();
                plan.uses += 1;
            }
        }
    }
    plans.retain(|_, plan| !(plan.is_impossible || plan.is_bounded_at_start && plan.is_used_in_fixpoint));
    let mut plans: Vec<_> = plans.into_iter().collect();
    plans.sort_by_key(|((_, sign), plan)| {
        let unfolds = plan.is_bounded_at_start && plan.is_used_later;
        (
            plan.is_entangled && plan.is_used_later,
            plan.is_recursive,
            unfolds,
            !sign,
            plan.bound_size.saturating_mul(plan.uses),
        )
    });
    for ((atom, sign), _) in plans {
        if let Some(found) = (Literal { atom, sign }).eliminate(conjuncts, fixpoints, budget)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

#[derive(Clone, Copy)]
struct Literal {
    atom: Atom,
    sign: bool,
}

impl Literal {
    fn eliminate(
        self,
        conjuncts: &[Rc<Conjunct>],
        fixpoints: Fixpoints,
        budget: &Budget,
    ) -> Limited<Option<(Law, Formula)>> {
        budget.spend(cost::INSERTION * conjuncts.len())?;
        let own = Formula::atom(self.atom);
        let truth = Formula::constant(true);
        let mut everywhere = Vec::new();
        let mut at_start = Vec::new();
        let mut rest = Vec::new();
        for conjunct in conjuncts {
            if !conjunct.places_of(self.atom).has_sign(!self.sign) {
                rest.push(conjunct.formula.clone());
                continue;
            }
            let bounds = if conjunct.reach == Reach::Everywhere { &mut everywhere } else { &mut at_start };
            bounds.push(conjunct.body.cofactor(&own, self.sign));
            rest.push(conjunct.reach.wrap(&conjunct.body.replace_at(|part, place| match place.later {
                true => Some(part.clone()),
                false => (*part == own && place.positive != self.sign).then(|| Formula::constant(!self.sign)),
            })));
        }
        let bound = Formula::all(everywhere).folded();
        let value = match bound.fresh_variables().next().filter(|_| bound.atoms().contains(&self.atom)) {
            Some(variable) => {
                let recursion =
                    Substitution::new(self, &truth, &Formula::variable(variable), budget).apply(&bound)?;
                solve_one(Extremum::Greatest, variable, &recursion)
            }
            None => bound.clone(),
        };
        if fixpoints == Fixpoints::Avoided && value.has_fixpoint() && !bound.has_fixpoint() {
            return Ok(None);
        }
        let first = value
            .and(&Substitution::new(self, &truth, &value, budget).apply(&Formula::all(at_start))?)
            .folded();
        let mut substitution = Substitution::new(self, &first, &value, budget);
        let results = rest.iter().map(|part| substitution.apply(part)).collect::<Limited<Vec<_>>>()?;
        Ok(Some((Law::Ackermann(own.signed(self.sign), value), Formula::all(results).folded())))
    }
}

/// Gives a literal one value at the current state and another at all others. A temporal operator that looks at
/// the current state is unfolded once.
struct Substitution<'a> {
    atom: Atom,
    now: Formula,
    later: Formula,
    done: FxHashMap<Formula, Formula>,
    done_later: FxHashMap<Formula, Formula>,
    budget: &'a Budget,
}

impl<'a> Substitution<'a> {
    fn new(literal: Literal, now: &Formula, later: &Formula, budget: &'a Budget) -> Self {
        let [now, later] = [now, later].map(|value| value.signed(literal.sign));
        Self {
            atom: literal.atom,
            now,
            later,
            done: FxHashMap::default(),
            done_later: FxHashMap::default(),
            budget,
        }
    }

    fn afterwards(&mut self, formula: &Formula) -> Formula {
        let value = |part: &Formula| (*part.kind() == Kind::Atom(self.atom)).then(|| self.later.clone());
        formula.replace_remembering(value, &mut self.done_later)
    }

    fn apply(&mut self, formula: &Formula) -> Limited<Formula> {
        if self.now == self.later {
            return Ok(self.afterwards(formula));
        }
        if let Some(known) = self.done.get(formula) {
            return Ok(known.clone());
        }
        self.budget.spend(cost::MATCH)?;
        let result = deep(|| self.unfold(formula))?;
        self.done.insert(formula.clone(), result.clone());
        Ok(result)
    }

    fn unfold(&mut self, formula: &Formula) -> Limited<Formula> {
        if *formula.kind() == Kind::Atom(self.atom) {
            return Ok(self.now.clone());
        }
        if formula.is_connective() {
            let children = formula.children().map(|child| self.apply(child)).collect::<Limited<Vec<_>>>()?;
            let is_same = children.iter().eq(formula.children());
            return Ok(if is_same { formula.clone() } else { formula.with_children(children).folded() });
        }
        let later = self.afterwards(formula);
        let Some(until) = formula.as_until() else { return Ok(later) };
        let hold = self.apply(&until.hold)?;
        let goal = self.apply(&until.goal)?;
        if hold == self.afterwards(&until.hold) && goal == self.afterwards(&until.goal) {
            return Ok(later);
        }
        Ok(goal.or(&hold.and(&later.next(until.quantifier).folded()).folded()).folded())
    }
}
