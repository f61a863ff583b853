//! Chooses the law for one step of forgetting. The cheapest that applies goes first.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ackermann::Fixpoints;
use super::conjunct::{Conjunct, Reach};
use super::law::Law;
use super::{ackermann, advance, contract, resolution, shift};
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::hidden::Hidden;
use crate::formula::independent::independent_groups;
use crate::formula::polarity::Places;
use crate::formula::{Atom, Atoms, Binary, Formula, Junctor, Kind, Quantifier, Unary};
use crate::kripke::recognize::Models;
use crate::simplify::instances;
use crate::simplify::redundancy::drop_implied;
use crate::tuning::cost;
use crate::tuning::forget::{INSTANCE_STEPS, LARGEST_INSTANTIATED, PATIENCE_WITH_PATHS};

/// Gives the result of forgetting from a smaller problem, or something that stands for it.
pub type Continuation<'a> = dyn FnMut(&Formula) -> Limited<Formula> + 'a;

/// Which of the laws that have a price are used.
#[derive(Clone, Copy)]
pub struct Repertoire {
    pub fixpoints: Fixpoints,
    /// The law of instances needs a search and a proof.
    pub seeks_instances: bool,
}

impl Repertoire {
    pub const ALL: Self = Self { fixpoints: Fixpoints::Allowed, seeks_instances: true };
    /// For a result in CTL.
    pub const READABLE: Self = Self { fixpoints: Fixpoints::Avoided, ..Self::ALL };
}

pub struct Laws<'a> {
    repertoire: Repertoire,
    /// For each atom with the rules about it, the witness that was found, if any.
    witnesses: RefCell<FxHashMap<(Atom, Formula), Option<Formula>>>,
    pub hidden: Hidden<'a>,
    pub budget: &'a Budget,
    conjuncts: RefCell<FxHashMap<Formula, Rc<Conjunct>>>,
}

impl<'a> Laws<'a> {
    pub fn new(hidden: &'a Atoms, repertoire: Repertoire, budget: &'a Budget) -> Self {
        Self {
            repertoire,
            witnesses: RefCell::default(),
            hidden: Hidden::new(hidden),
            budget,
            conjuncts: RefCell::default(),
        }
    }

    pub fn independent(&self, parts: &[Formula]) -> Limited<Vec<Vec<Formula>>> {
        // Looking inside a lone part at each level would make deep formulas quadratic.
        if parts.iter().filter(|part| self.mentions(part)).nth(1).is_none() {
            return Ok(parts.iter().map(|part| vec![part.clone()]).collect());
        }
        independent_groups(parts, |part| self.mentions(part), self.budget)
    }

    /// Whether a hidden atom occurs in it.
    pub fn mentions(&self, formula: &Formula) -> bool {
        self.hidden.occurs_in(formula)
    }

    /// One law applied to a formula that mentions a hidden atom; none if no law fits.
    pub fn apply(&self, formula: &Formula, forget: &mut Continuation) -> Limited<Option<(Law, Formula)>> {
        self.budget.report("forgetting", None, None);
        // The laws are written for structures. On single paths they hold too, without the quantifiers that they add.
        let time = formula.time();
        let mut forget_in_time = |part: &Formula| {
            let part = time.adopt(part);
            if self.mentions(&part) { forget(&part) } else { Ok(part) }
        };
        let step = self.first_fitting(formula, &mut forget_in_time)?;
        Ok(step.map(|(law, result)| (law, time.adopt(&result))))
    }

    fn first_fitting(&self, formula: &Formula, forget: &mut Continuation) -> Limited<Option<(Law, Formula)>> {
        if let Some(result) = self.structure(formula)? {
            return Ok(Some((Law::Structure, result)));
        }
        let parts = self.split(formula, false)?;
        if let [only] = &parts[..]
            && let Some(result) = self.distribute(only, forget)?
        {
            return Ok(Some((Law::Distribution, result)));
        }
        if let Some(result) = self.frame(&parts, forget)? {
            return Ok(Some((Law::Frame, result)));
        }
        let conjuncts = parts.iter().map(|part| self.conjunct(part)).collect::<Limited<Vec<_>>>()?;
        let mut places: BTreeMap<Atom, Places> = BTreeMap::new();
        for (atom, own) in conjuncts.iter().flat_map(|conjunct| &conjunct.places) {
            places.entry(*atom).or_default().add(*own);
        }
        if let Some((law, rest)) = one_polarity(formula, &places) {
            return Ok(Some((law, forget(&rest)?)));
        }
        if let Some(result) = next_step(&conjuncts, |part| self.mentions(part), forget)? {
            return Ok(Some((Law::NextStep, result)));
        }
        if let Some((law, rest)) = self.eliminate(&conjuncts, &places)? {
            return Ok(Some((law, forget(&rest)?)));
        }
        let finer = self.split(formula, true)?;
        if let Some((law, rest)) = self.instance(&conjuncts, &places)? {
            return Ok(Some((law, forget(&rest)?)));
        }
        if finer != parts {
            return Ok(Some((Law::Splitting, forget(&Formula::all(finer))?)));
        }
        if let Some((law, rest)) = places.keys().find_map(|atom| advance::advance(formula, *atom)) {
            return Ok(Some((law, forget(&rest)?)));
        }
        let opened = self.with_quantifiers_inwards(formula);
        if opened != *formula {
            return Ok(Some((Law::Quantifier, forget(&opened)?)));
        }
        Ok(None)
    }

    /// `AG(a -> ltl(f))` for `ltl(G(a -> f))`, which shows the other laws a rule.
    fn with_quantifiers_inwards(&self, formula: &Formula) -> Formula {
        let mut stay =
            |own, rest: &Formula| Ok::<_, Infallible>(Formula::new(Kind::Quantified(own, rest.clone())));
        let rule = |part: &Formula| match part.kind() {
            Kind::Quantified(quantifier, path) if self.mentions(part) => {
                let Ok(opened) = path.with_quantifier_inwards(*quantifier, &mut stay);
                // A mere change of wording would be undone, and tried again for ever.
                if matches!(opened.kind(), Kind::Quantified(..)) { part.clone() } else { opened }
            }
            _ => part.clone(),
        };
        Formula::all(formula.conjuncts().iter().map(rule))
    }

    /// Replaces an atom by a witness: a formula that the rules about the atom allow in its place.
    fn instance(
        &self,
        conjuncts: &[Rc<Conjunct>],
        places: &BTreeMap<Atom, Places>,
    ) -> Limited<Option<(Law, Formula)>> {
        for &atom in places.keys().filter(|_| self.repertoire.seeks_instances) {
            let is_about = |conjunct: &&Rc<Conjunct>| conjunct.places.contains_key(&atom);
            self.budget.spend(cost::COMPARISON * conjuncts.len())?;
            let rules =
                Formula::all(conjuncts.iter().filter(is_about).map(|conjunct| conjunct.formula.clone()));
            let Some(witness) = self.witness(atom, &rules)? else { continue };
            // Most rules become trivial, and would only be in the way of the next atom.
            let mut instances = rules.replace_atom(atom, &witness).conjuncts().to_vec();
            if !rules.has_quantified() {
                drop_implied(
                    &mut instances,
                    &Formula::constant(true),
                    |_| false,
                    INSTANCE_STEPS,
                    self.budget,
                )?;
            }
            let mut rest = Vec::new();
            for conjunct in conjuncts {
                if is_about(&conjunct) {
                    rest.append(&mut instances)
                } else {
                    rest.push(conjunct.formula.clone())
                }
            }
            return Ok(Some((Law::Instance(atom, witness), Formula::all(rest).folded())));
        }
        Ok(None)
    }

    fn witness(&self, atom: Atom, rules: &Formula) -> Limited<Option<Formula>> {
        // For an `ltl(...)` the last resort is far dearer, so the search is worth more.
        let patience = if rules.has_quantified() { PATIENCE_WITH_PATHS } else { 1 };
        if rules.has_binder() || rules.size() > patience * LARGEST_INSTANTIATED {
            return Ok(None);
        }
        if let Some(known) = self.witnesses.borrow().get(&(atom, rules.clone())) {
            return Ok(known.clone());
        }
        let found = self
            .budget
            .attempt(patience * INSTANCE_STEPS, || instances::witness(rules, atom, self.budget))?
            .flatten();
        self.witnesses.borrow_mut().insert((atom, rules.clone()), found.clone());
        Ok(found)
    }

    fn eliminate(
        &self,
        conjuncts: &[Rc<Conjunct>],
        places: &BTreeMap<Atom, Places>,
    ) -> Limited<Option<(Law, Formula)>> {
        if let Some(found) = ackermann::by_equivalence(conjuncts) {
            return Ok(Some(found));
        }
        if let Some(found) = resolution::resolve(conjuncts, places, self.budget)? {
            return Ok(Some(found));
        }
        Ok(ackermann::by_bound(conjuncts, self.repertoire.fixpoints, self.budget)?
            .or_else(|| ackermann::by_two_bounds(conjuncts, places))
            .or_else(|| places.keys().find_map(|atom| shift::shift(conjuncts, *atom))))
    }

    fn conjunct(&self, formula: &Formula) -> Limited<Rc<Conjunct>> {
        if let Some(known) = self.conjuncts.borrow().get(formula) {
            return Ok(known.clone());
        }
        // This pays for the walks that the laws make over it, each of which visits a shared part once.
        self.budget.spend(cost::PASS * formula.subformulas().len())?;
        let conjunct = Rc::new(Conjunct::new(formula, self.hidden.atoms));
        self.conjuncts.borrow_mut().insert(formula.clone(), conjunct.clone());
        Ok(conjunct)
    }

    /// The conjuncts, with `AG` taken apart; if `finely`, implications, contracts and `AX` too. Those without
    /// hidden atoms stay whole.
    pub fn split(&self, formula: &Formula, finely: bool) -> Limited<Vec<Formula>> {
        let mut found = Vec::new();
        let mut seen = OrderedSet::default();
        let mut pending = vec![formula.clone()];
        while let Some(part) = pending.pop() {
            self.budget.spend(cost::NODE)?;
            if seen.insert(part.clone()) {
                match self.mentions(&part).then(|| self.pieces(&part, finely, 4)).flatten() {
                    Some(pieces) => pending.extend(pieces.into_iter().rev()),
                    None => found.push(part),
                }
            }
        }
        Ok(found)
    }

    /// Formulas whose conjunction it is, if a `&` is at most `depth` operators down.
    fn pieces(&self, formula: &Formula, finely: bool, depth: usize) -> Option<Vec<Formula>> {
        let inside =
            |part: &Formula| self.pieces(part, finely, depth.checked_sub(1).filter(|_| self.mentions(part))?);
        if let (Kind::Implies(condition, body), true) = (formula.kind(), finely)
            && let Some(pieces) = inside(body)
        {
            return Some(pieces.iter().map(|piece| condition.implies(piece)).collect());
        }
        if finely && let Some(pieces) = contract::split(formula, &self.hidden) {
            return Some(pieces);
        }
        let head = formula.head_normal();
        let each_under_it =
            |body| Some(inside(body)?.into_iter().map(|piece| head.with_children([piece])).collect());
        match head.kind() {
            Kind::Junction(Junctor::And, parts) => Some(parts.to_vec()),
            Kind::Unary(Quantifier::Exists, ..) => None,
            Kind::Unary(_, Unary::Globally, body) if body.head_normal().as_invariant().is_some() => {
                Some(vec![body.clone()])
            }
            Kind::Unary(_, Unary::Globally, body) => each_under_it(body),
            Kind::Unary(_, Unary::Next, body) if finely => each_under_it(body),
            _ => None,
        }
    }

    /// A formula that pins down its models is forgotten from by forgetting from them.
    pub fn structure(&self, formula: &Formula) -> Limited<Option<Formula>> {
        let Some(Models { structure, starts }) = Models::of(formula, self.budget)? else { return Ok(None) };
        super::conditions::characterize(
            &structure,
            starts,
            &(&formula.atoms() - self.hidden.atoms),
            self.budget,
        )
        .map(Some)
    }

    fn distribute(&self, formula: &Formula, forget: &mut Continuation) -> Limited<Option<Formula>> {
        let head = match formula.kind() {
            Kind::Implies(left, _) if !self.mentions(left) => formula.clone(),
            _ => formula.head_normal(),
        };
        let passes = match head.kind() {
            Kind::Junction(Junctor::Or, _)
            | Kind::Implies(..)
            | Kind::Unary(_, Unary::Next | Unary::Finally, _) => true,
            Kind::Binary(_, Binary::Until | Binary::WeakUntil, hold, _)
            | Kind::Binary(_, Binary::Release, _, hold) => !self.mentions(hold),
            _ => false,
        };
        if !passes {
            return Ok(None);
        }
        let children = head.children().map(forget).collect::<Limited<Vec<_>>>()?;
        Ok(Some(head.with_children(children).folded()))
    }

    /// Conjuncts that share no hidden atom are forgotten from apart. Each group takes its first one's place.
    fn frame(&self, parts: &[Formula], forget: &mut Continuation) -> Limited<Option<Formula>> {
        let groups = self.independent(parts)?;
        if groups.len() < 2 {
            return Ok(None);
        }
        let results = groups.into_iter().map(|group| forget(&Formula::all(group)));
        Ok(Some(Formula::all(results.collect::<Limited<Vec<_>>>()?).folded()))
    }
}

fn one_polarity(formula: &Formula, places: &BTreeMap<Atom, Places>) -> Option<(Law, Formula)> {
    let pure = places.iter().filter(|(_, places)| places.has_sign(true) != places.has_sign(false));
    let values: BTreeMap<Atom, bool> = pure.map(|(atom, places)| (*atom, places.has_sign(true))).collect();
    if values.is_empty() {
        return None;
    }
    let rest = formula.replace(|part| match part.kind() {
        Kind::Atom(atom) => values.get(atom).map(|value| Formula::constant(*value)),
        _ => None,
    });
    Some((Law::OnePolarity(values.into_iter().collect()), rest))
}

/// F(c & AX a & EX e) = F(c) & AX F(a) & EX F(a & e), where c has hidden atoms at this state only.
fn next_step(
    conjuncts: &[Rc<Conjunct>],
    mentions: impl Fn(&Formula) -> bool,
    forget: &mut Continuation,
) -> Limited<Option<Formula>> {
    let mut now = Vec::new();
    let mut all = Vec::new();
    let mut some = Vec::new();
    for conjunct in conjuncts {
        match conjunct.formula.head_normal().kind() {
            Kind::Unary(Quantifier::All | Quantifier::Path, Unary::Next, body) => all.push(body.clone()),
            Kind::Unary(Quantifier::Exists, Unary::Next, body) => some.push(body.clone()),
            _ if conjunct.reach == Reach::Start && !conjunct.looks_ahead() => {
                now.push(conjunct.formula.clone())
            }
            _ => return Ok(None),
        }
    }
    if now.len() == conjuncts.len() {
        return Ok(None);
    }
    let all = Formula::all(all);
    let shared = Formula::all(all.conjuncts().iter().filter(|part| mentions(part)).cloned());
    let mut results = vec![forget(&Formula::all(now))?, forget(&all)?.next(Quantifier::All).folded()];
    for body in some {
        results.push(forget(&shared.and(&body).folded())?.next(Quantifier::Exists).folded());
    }
    Ok(Some(Formula::all(results).folded()))
}
