//! Turns a structure that a specification excludes into a CTL rule that says why.
//!
//! A *lemma* says that a state with certain duties satisfies a formula without hidden atoms. Where that
//! formula fails in the structure, those duties are *dead*. Lemmas are learnt as a SAT solver learns clauses:
//!
//! - If duties cannot be met at a state, given its labels and what is dead at its successors, the few facts
//!   that matter make a lemma.
//! - If one of those facts is that the same duties are dead at a successor, the lemma is a release.
//! - If the duties force an eventuality to be put off all round a cycle, the lemma is an `AF` or an `EF`.
//!
//! It ends when the initial duty is dead at the start, or no state can exist at all. This is the unfolding of
//! the specification, cut down to what one structure needs.

use std::rc::Rc;

use super::steps::Steps;
use crate::automaton::alternating::Alternating;
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::{Binary, Formula, Quantifier, Unary};
use crate::kripke::check::Checker;
use crate::kripke::{Kripke, State, StateSet};
use crate::solver::bdd::Bdd;
use crate::tuning::cost;
use crate::tuning::mining::LONGEST_LEMMA;

struct Lemma {
    /// The sets of duties that it is about.
    duties: Bdd,
    formula: Formula,
    truth: Rc<StateSet>,
    /// For a release, how the duties are kept up, what ends that, and what holds until then.
    release: Option<(Quantifier, Formula, Formula)>,
}

/// Something that is so at a state.
#[derive(Clone)]
struct Fact {
    /// What it leaves possible of the leaves and the duties passed on.
    allows: Bdd,
    /// The formula that is false because of it.
    escape: Formula,
    /// For a fact about successors, the lemma that fails at some (`All`) or at all of them (`Exists`).
    source: Option<(usize, Quantifier)>,
}

/// A rule that follows from the specification of `steps`, and that `structure` violates, if one is found.
pub fn refute(steps: &mut Steps, structure: &Kripke, budget: &Budget) -> Limited<Option<Formula>> {
    let mut checker = Checker::new(structure, budget);
    let leaves = steps.leaves.iter().map(|(_, leaf)| checker.states(leaf)).collect::<Limited<_>>()?;
    let dead = vec![Bdd::FALSE; structure.state_count()];
    let mut refutation = Refutation { steps, structure, checker, leaves, lemmas: Vec::new(), dead, budget };
    loop {
        let known = refutation.lemmas.len();
        refutation.round()?;
        if let Some(rule) = refutation.conclusion() {
            return Ok(Some(rule));
        }
        if refutation.lemmas.len() == known {
            return Ok(None);
        }
    }
}

struct Refutation<'r, 'a> {
    steps: &'r mut Steps<'a>,
    structure: &'r Kripke,
    checker: Checker<'r>,
    leaves: Vec<Rc<StateSet>>,
    lemmas: Vec<Lemma>,
    /// For each state, the sets of duties that are dead there.
    dead: Vec<Bdd>,
    budget: &'r Budget,
}

impl Refutation<'_, '_> {
    fn conclusion(&mut self) -> Option<Formula> {
        let start = self.structure.initial()[0];
        let initial = self.steps.held(Alternating::INITIAL);
        let rules = self.lemmas.iter().filter_map(|lemma| match lemma.duties {
            Bdd::TRUE if !lemma.truth.is_full() => Some(lemma.formula.always().folded()),
            duties => (self.steps.manager.evaluate(duties, |level| level == initial)
                && !lemma.truth.contains(start.index()))
            .then(|| lemma.formula.clone()),
        });
        rules.min_by_key(Formula::size)
    }

    /// Learns all that follows in one step from the lemmas so far, so that short refutations come first.
    fn round(&mut self) -> Limited<()> {
        for state in self.structure.states() {
            self.combine_for_successors(state)?;
        }
        let facts = self.structure.states().map(|state| self.facts(state)).collect::<Limited<Vec<_>>>()?;
        let mut allowed = Vec::new();
        for own in &facts {
            allowed.push(self.steps.manager.all(own.iter().map(|fact| fact.allows).collect())?);
        }
        for state in self.structure.states() {
            self.learn_conflicts(state, allowed[state.index()], &facts[state.index()])?;
        }
        for index in 0..self.steps.eventualities.len() {
            for way in self.steps.eventualities[index].progress.clone() {
                self.learn_postponements(index, way, &allowed, &facts)?;
            }
        }
        Ok(())
    }

    /// What is so at a state, the shortest to say first.
    fn facts(&mut self, state: State) -> Limited<Vec<Fact>> {
        let mut facts = Vec::new();
        for ((level, leaf), truth) in self.steps.leaves.iter().zip(&self.leaves) {
            let value = truth.contains(state.index());
            let allows = self.steps.manager.literal(*level, value)?;
            facts.push(Fact { allows, escape: leaf.signed(!value), source: None });
        }
        let successors = self.structure.successors(state);
        for (index, lemma) in self.lemmas.iter().enumerate() {
            self.budget.spend(cost::SMALL_FORMULA)?;
            let failures = successors.iter().filter(|next| !lemma.truth.contains(next.index())).count();
            for &quantifier in self.steps.quantifiers() {
                if failures >= if quantifier == Quantifier::All { 1 } else { successors.len() } {
                    let passed = self.steps.passing(lemma.duties, quantifier)?;
                    let allows = self.steps.manager.minus(Bdd::TRUE, passed)?;
                    let escape = lemma.formula.next(quantifier).folded();
                    facts.push(Fact { allows, escape, source: Some((index, quantifier)) });
                }
            }
        }
        facts.sort_by_key(|fact| fact.escape.size());
        Ok(facts)
    }

    /// Duties may be dead at all successors for a different reason at each, which takes one lemma to say.
    fn combine_for_successors(&mut self, state: State) -> Limited<()> {
        let successors = self.structure.successors(state);
        if successors.len() < 2 || !self.steps.quantifiers().contains(&Quantifier::Exists) {
            return Ok(());
        }
        let mut open =
            self.steps.manager.all(successors.iter().map(|next| self.dead[next.index()]).collect())?;
        for lemma in &self.lemmas {
            if successors.iter().all(|next| !lemma.truth.contains(next.index())) {
                open = self.steps.manager.minus(open, lemma.duties)?;
            }
        }
        while let Some(set) = self.steps.smallest(open)? {
            let formula = self.reason_at(set, successors)?;
            self.learn(set, formula, None)?;
            open = self.steps.manager.minus(open, set)?;
        }
        Ok(())
    }

    /// A formula that follows from a set of duties, and fails at each of these states where they are dead.
    fn reason_at(&mut self, set: Bdd, states: &[State]) -> Limited<Formula> {
        let mut chosen: Vec<&Lemma> = Vec::new();
        for state in states {
            let fails = |lemma: &Lemma| !lemma.truth.contains(state.index());
            let mut fitting = Vec::new();
            for lemma in self.lemmas.iter().filter(|lemma| fails(lemma)) {
                fitting.extend((self.steps.manager.minus(set, lemma.duties)? == Bdd::FALSE).then_some(lemma));
            }
            if !chosen.iter().any(|lemma| fails(lemma)) {
                chosen.extend(fitting.into_iter().min_by_key(|lemma| lemma.formula.size()));
            }
        }
        Ok(Formula::all(chosen.iter().map(|lemma| lemma.formula.clone())).folded())
    }

    fn learn_conflicts(&mut self, state: State, allowed: Bdd, facts: &[Fact]) -> Limited<()> {
        let viable = self.steps.viable(self.steps.relation, allowed)?;
        let possible =
            if self.structure.initial()[0] == state { self.steps.at_start } else { self.steps.later };
        let mut open = self.steps.manager.minus(possible, viable)?;
        loop {
            open = self.steps.manager.minus(open, self.dead[state.index()])?;
            let Some(set) = self.steps.smallest(open)? else { return Ok(()) };
            open = self.steps.manager.minus(open, set)?;
            let demands = self.steps.given(self.steps.relation, set)?;
            let mut core = self.core(demands, facts)?;
            let is_own = |fact: &Fact| fact.source.is_some_and(|(index, _)| self.lemmas[index].duties == set);
            let own = core.iter().position(is_own).and_then(|place| core.remove(place).source);
            let escape = Formula::any(core.into_iter().map(|fact| fact.escape)).folded();
            let Some((index, quantifier)) = own else {
                self.learn(set, escape, None)?;
                continue;
            };
            let (end, hold) = match &self.lemmas[index].release {
                Some((earlier, end, hold)) if *earlier == quantifier => {
                    (end.and(&escape).folded(), hold.clone())
                }
                _ => (escape, self.lemmas[index].formula.clone()),
            };
            let release = Formula::binary(quantifier, Binary::Release, &end, &hold).folded();
            self.learn(set, release, Some((quantifier, end, hold)))?;
        }
    }

    /// Few and short facts that rule out all of `demands`, as all of them together do.
    fn core(&mut self, mut demands: Bdd, mut facts: &[Fact]) -> Limited<Vec<Fact>> {
        let mut core = Vec::new();
        while demands != Bdd::FALSE {
            let mut rest = demands;
            let mut count = 0;
            while rest != Bdd::FALSE {
                rest = self.steps.manager.and(rest, facts[count].allows)?;
                count += 1;
            }
            demands = self.steps.manager.and(demands, facts[count - 1].allows)?;
            core.push(facts[count - 1].clone());
            facts = &facts[..count - 1];
        }
        core.reverse();
        Ok(core)
    }

    /// Finds the sets of duties beside which an eventuality is put off for ever.
    fn learn_postponements(
        &mut self,
        index: usize,
        (quantifier, progress): (Quantifier, Bdd),
        allowed: &[Bdd],
        facts: &[Vec<Fact>],
    ) -> Limited<()> {
        let pending = self.steps.eventualities[index].pending;
        let trapped = self.traps(index, progress, quantifier, allowed)?;
        for state in self.structure.states() {
            let mut open = trapped[state.index()];
            loop {
                open = self.steps.manager.minus(open, self.dead[state.index()])?;
                let Some(set) = self.steps.smallest(open)? else { break };
                let beside = self.steps.beside(set, index)?;
                let (inside, exits) = self.trap_from(state, set, quantifier, &trapped);
                let ways_on = self.steps.given(progress, beside)?;
                let mut goal = OrderedSet::default();
                for own in inside {
                    if self.checker.holds(&Formula::all(goal.iter().cloned()), own)? {
                        let core = self.core(ways_on, &facts[own.index()])?;
                        goal.insert(Formula::any(core.into_iter().map(|fact| fact.escape)).folded());
                    }
                }
                let duties = self.steps.manager.and(beside, pending)?;
                let hold = self.reason_at(duties, &exits)?;
                let goal = Formula::all(goal).folded();
                let formula = match hold.as_constant() {
                    Some(true) => goal.under(quantifier, Unary::Finally),
                    _ => Formula::binary(quantifier, Binary::Until, &hold, &goal.and(&hold).folded()),
                };
                self.learn(duties, formula.folded(), None)?;
                open = self.steps.manager.minus(open, set)?;
            }
        }
        Ok(())
    }

    /// For each state, the sets of duties that can make no progress there, nor along some path (`All`) or along
    /// any (`Exists`).
    fn traps(
        &mut self,
        index: usize,
        progress: Bdd,
        quantifier: Quantifier,
        allowed: &[Bdd],
    ) -> Limited<Vec<Bdd>> {
        let eventuality = &self.steps.eventualities[index];
        // With several duties, it is not known which of them a successor gets.
        let dead =
            if eventuality.is_simple() { self.dead.clone() } else { vec![Bdd::FALSE; self.dead.len()] };
        let pending = self.steps.manager.and(eventuality.pending, self.steps.later)?;
        let mut trapped = Vec::new();
        for own in allowed {
            let moving = self.steps.viable(progress, *own)?;
            trapped.push(self.steps.manager.minus(pending, moving)?);
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for state in self.structure.states() {
                let manager = &mut self.steps.manager;
                let successors = self.structure.successors(state).iter();
                let onward = match quantifier {
                    Quantifier::All | Quantifier::Path => {
                        manager.any(successors.map(|next| trapped[next.index()]).collect())?
                    }
                    Quantifier::Exists => {
                        let lost =
                            successors.map(|next| manager.or(trapped[next.index()], dead[next.index()]));
                        let lost = lost.collect::<Limited<_>>()?;
                        manager.all(lost)?
                    }
                };
                let fewer = manager.and(trapped[state.index()], onward)?;
                changed |= std::mem::replace(&mut trapped[state.index()], fewer) != fewer;
            }
        }
        Ok(trapped)
    }

    /// The states that keep these duties trapped from `start` on, and those where leaving is of no use.
    fn trap_from(
        &self,
        start: State,
        set: Bdd,
        quantifier: Quantifier,
        trapped: &[Bdd],
    ) -> (OrderedSet<State>, Vec<State>) {
        let mut inside = OrderedSet::from_iter([start]);
        let mut exits = Vec::new();
        let mut done = 0;
        while let Some(&state) = inside.get_index(done) {
            done += 1;
            let (onward, outside): (Vec<State>, Vec<State>) = self
                .structure
                .successors(state)
                .iter()
                .partition(|next| self.steps.has(trapped[next.index()], set));
            match quantifier {
                Quantifier::All | Quantifier::Path => {
                    let next = onward.into_iter().min_by_key(|next| !inside.contains(next));
                    inside.extend(next);
                }
                Quantifier::Exists => {
                    inside.extend(onward);
                    exits.extend(outside);
                }
            }
        }
        (inside, exits)
    }

    fn learn(
        &mut self,
        duties: Bdd,
        formula: Formula,
        release: Option<(Quantifier, Formula, Formula)>,
    ) -> Limited<()> {
        self.budget.spend(cost::LEMMA)?;
        let is_known = self.lemmas.iter().any(|lemma| lemma.duties == duties && lemma.formula == formula);
        if formula.size() > LONGEST_LEMMA || is_known {
            return Ok(());
        }
        let truth = self.checker.states(&formula)?;
        for state in truth.zeroes() {
            self.dead[state] = self.steps.manager.or(self.dead[state], duties)?;
        }
        self.lemmas.push(Lemma { duties, formula, truth, release });
        Ok(())
    }
}
