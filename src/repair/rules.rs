//! Short rules `AG c` and `AG(c -> AX d)` that leave exactly a given part of a structure.
//!
//! They must part the forbidden steps of the states that are reached from the kept ones. Every other step is free.

use std::rc::Rc;

use super::restriction::Restriction;
use super::steps::Steps;
use crate::base::{Budget, Limited, OrderedMap, OrderedSet};
use crate::explain::cover::{Coverer, Piece, Points};
use crate::formula::{Atom, Atoms, Formula, Kind, Quantifier};
use crate::kripke::edges::EdgeSet;
use crate::kripke::{Kripke, State};
use crate::tuning::cost;
use crate::tuning::repair::MOST_ATOMS;

pub struct Wording<'a> {
    pub structure: &'a Kripke,
    pub steps: &'a Steps,
    /// Its rules and its atoms are preferred.
    pub goal: &'a Formula,
    /// A rule has these atoms in its premise.
    pub outside: &'a Atoms,
    pub budget: &'a Budget,
}

/// A state, or the source and the target of a step.
type Example<const N: usize> = [State; N];

impl Wording<'_> {
    pub fn rules(&self, kept: &EdgeSet) -> Limited<Formula> {
        let structure = self.structure;
        self.budget.spend(cost::LOOKUP * structure.edge_count())?;
        let reached = structure.reached_by(kept);
        let taken = structure
            .edges_where(|edge, from, _| reached.contains(from.index()) && kept.contains(edge.index()));
        let mut open = structure
            .edges_where(|edge, from, _| reached.contains(from.index()) && !kept.contains(edge.index()));
        let mut rules = Vec::new();

        for rule in self.goal.conjuncts() {
            let (states, edges) = Restriction::within(rule).0.allowed(structure, self.budget)?;
            let allowed = structure
                .edges_where(|edge, _, to| edges.contains(edge.index()) && states.contains(to.index()));
            if is_plain_rule(rule)
                && reached.is_subset(&states)
                && taken.is_subset(&allowed)
                && !open.is_subset(&allowed)
            {
                open.intersect_with(&allowed);
                rules.push(rule.clone());
            }
        }

        let (class, class_count) = structure.label_classes();
        let mut is_seen = vec![false; class_count];
        let mut is_new = |state: &State| !std::mem::replace(&mut is_seen[class[state.index()].index()], true);
        let good = Vec::from_iter(reached.ones().map(State::new).filter(&mut is_new).map(|state| [state]));
        let mut is_good = vec![false; class_count];
        good.iter().for_each(|[state]| is_good[class[state.index()].index()] = true);
        let forbidden = || structure.edges().filter(|(edge, ..)| open.contains(edge.index()));
        let bad = Vec::from_iter(forbidden().map(|(_, _, to)| to).filter(is_new).map(|state| [state]));
        rules.extend(self.separate(bad, good)?.iter().map(|case| self.excluding(case.conjuncts()).always()));

        let mut is_seen = vec![false; self.steps.count()];
        let mut examples = |edges: &mut dyn Iterator<Item = (_, State, State)>| {
            let new = edges
                .filter(|(edge, ..)| !std::mem::replace(&mut is_seen[self.steps.of(*edge).index()], true));
            Vec::from_iter(new.map(|(_, from, to)| [from, to]))
        };
        let bad = examples(&mut forbidden().filter(|(_, _, to)| is_good[class[to.index()].index()]));
        if !bad.is_empty() {
            let good = examples(&mut structure.edges().filter(|(edge, ..)| taken.contains(edge.index())));
            rules.extend(self.step_rules(&self.separate(bad, good)?));
        }
        Ok(Formula::all(rules))
    }

    /// A condition that holds at the `kept` states, and at none of the `excluded` ones, whose labels are others.
    pub fn start(&self, kept: &[State], excluded: &[State]) -> Limited<Formula> {
        let [bad, good] = [excluded, kept].map(|states| states.iter().map(|state| [*state]).collect());
        Ok(Formula::all(self.separate(bad, good)?.iter().map(|case| self.excluding(case.conjuncts()))))
    }

    /// Those with the same premise become one.
    fn step_rules(&self, cases: &[Formula]) -> Vec<Formula> {
        let mut conclusions: OrderedMap<Formula, Vec<Formula>> = OrderedMap::default();
        for case in cases {
            let (next, now): (Vec<_>, Vec<_>) =
                case.conjuncts().iter().cloned().partition(Formula::is_temporal);
            let next = Vec::from_iter(next.iter().flat_map(Formula::children).cloned());
            conclusions.entry(Formula::all(now)).or_default().push(self.excluding(&next));
        }
        let rule = |(premise, all): (Formula, Vec<Formula>)| {
            premise.implies(&Formula::all(all).next(Quantifier::All)).folded().always()
        };
        conclusions.into_iter().map(rule).collect()
    }

    /// That the literals do not all hold, said of what can be steered where that is possible.
    fn excluding(&self, literals: &[Formula]) -> Formula {
        let split = |is_premise: &dyn Fn(Atom, bool) -> bool| {
            let is_premise =
                |part: &Formula| part.as_literal().is_some_and(|(atom, sign)| is_premise(atom, sign));
            let (premise, rest): (Vec<_>, Vec<_>) = literals.iter().cloned().partition(is_premise);
            let conclusion = Formula::any(rest.iter().map(Formula::negated));
            (!premise.is_empty() && !rest.is_empty()).then(|| Formula::all(premise).implies(&conclusion))
        };
        let all_negated = || Formula::any(literals.iter().map(Formula::negated));
        split(&|atom, _| self.outside.contains(&atom)).or_else(|| split(&|_, sign| sign)).unwrap_or_else(
            || {
                let together = Formula::all(literals.iter().cloned()).negated();
                if together.size() < all_negated().size() { together } else { all_negated() }
            },
        )
    }

    /// Conjunctions of literals, with `X` for a target, that cover the `bad` examples and none of the `good` ones.
    fn separate<const N: usize>(&self, bad: Vec<Example<N>>, good: Vec<Example<N>>) -> Limited<Vec<Formula>> {
        if bad.is_empty() {
            return Ok(Vec::new());
        }
        let structure = self.structure;
        let bad_count = bad.len();
        let examples = [bad, good].concat();
        let own = self.goal.atoms();
        let is_usable = |atom: Atom, side: usize| side + 1 == N || !self.steps.ignored.contains(&atom);
        let pieces_of = |atom: Atom, side: usize| {
            self.budget.spend(structure.state_count() + examples.len())?;
            let states = structure.labelled(atom);
            Ok([true, false].map(|sign| {
                let mut truth = Points::with_capacity(examples.len());
                truth.extend(
                    (0..examples.len()).filter(|at| states.contains(examples[*at][side].index()) == sign),
                );
                let literal = Formula::atom(atom).signed(sign);
                let price = 2 * literal.size() + if own.contains(&atom) { 4 } else { 6 };
                let formula = if side == 0 { literal } else { literal.next(Quantifier::Path) };
                Piece { formula, truth: Rc::new(truth), price }
            }))
        };
        let atoms: OrderedSet<Atom> =
            own.iter().copied().chain(structure.vocabulary()).take(MOST_ATOMS).collect();
        let mut pieces = Vec::new();
        for (atom, side) in atoms
            .iter()
            .flat_map(|atom| (0..N).map(|side| (*atom, side)))
            .filter(|(atom, side)| is_usable(*atom, *side))
        {
            pieces.extend(pieces_of(atom, side)?.into_iter().filter(|piece| !piece.truth.is_full()));
        }
        let mut tell_apart = |start: usize, others: &Points| {
            let other = others.minimum().expect("some example is left");
            let differences = (0..N).flat_map(|side| {
                let [one, other] =
                    [start, other].map(|at| structure.labels(examples[at][side]).collect::<Atoms>());
                (&one ^ &other).into_iter().map(move |atom| (atom, side, one.contains(&atom)))
            });
            let (atom, side, holds) = differences
                .filter(|(atom, side, _)| is_usable(*atom, *side))
                .max_by_key(|(.., holds)| *holds)
                .expect("the examples differ");
            let [positive, negative] = pieces_of(atom, side)?;
            Ok(if holds { positive } else { negative })
        };
        let mut universe = Points::with_capacity(examples.len());
        let mut wanted = universe.clone();
        universe.insert_range(..);
        wanted.insert_range(..bad_count);
        let coverer = Coverer { universe, pieces, may_give_up: false, budget: self.budget };
        Ok(coverer.cover(&wanted, u64::MAX, &mut tell_apart)?.into_iter().map(|case| case.formula).collect())
    }
}

/// `AG c` or `AG(c -> AX d)`.
fn is_plain_rule(rule: &Formula) -> bool {
    let is_next = |part: &Formula| matches!(part.kind(), Kind::Unary(Quantifier::All, ..));
    rule.as_invariant().is_some_and(|body| match body.kind() {
        _ if !body.is_temporal() => true,
        Kind::Implies(premise, conclusion) => !premise.is_temporal() && is_next(conclusion),
        _ => false,
    })
}
