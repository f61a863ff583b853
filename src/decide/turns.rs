//! No method wins everywhere, so they take turns with growing allowances of steps.

use typed_arena::Arena;

use super::bounded;
use super::elimination::Elimination;
use super::local::Local;
use super::moves::Moves;
use super::simulation::Simulation;
use super::tableau::Tableau;
use super::verdict::{Verdict, Wanted};
use crate::automaton::alternating::Alternating;
use crate::automaton::subsets::Precision;
use crate::base::{Budget, Limited};
use crate::formula::Formula;
use crate::tuning::decide::{
    ELIMINATION_TURNS, FIRST_LOCAL_TURN, FIRST_TURN, LARGEST_SAT_MODEL, LARGEST_TABLEAU, LOCAL_TURNS,
    LONG_TURN, SIMULATION_TURNS,
};

pub enum Outcome {
    Decided(Verdict),
    /// An equivalent formula with a smaller claim. It gets a new start: what the methods had found about the
    /// other cases would only be in the way.
    Reduced(Formula),
}

pub fn take_turns(formula: &Formula, wanted: Wanted, budget: &Budget) -> Limited<Outcome> {
    budget.report("deciding", None, None);
    let automaton = Alternating::new(formula, &|_| false, budget)?;
    let automata = Arena::new();
    let mut methods = Methods {
        tableau: Some(Tableau::new(&automaton, Precision::Exact, budget)),
        local: Local::new(formula, &automata, budget),
        simulation: (!automaton.is_buchi()).then(|| Simulation::new(formula, &automaton, budget)),
        elimination: automaton
            .is_buchi()
            .then(|| Moves::new(&automaton, budget))
            .transpose()?
            .map(Elimination::new),
        search: bounded::SmallModels::new(formula, LARGEST_SAT_MODEL),
        steps: FIRST_TURN,
        wanted,
        budget,
    };
    loop {
        for turn in
            [Methods::tableau, Methods::local, Methods::simulation, Methods::elimination, Methods::search]
        {
            if let Some(outcome) = turn(&mut methods)? {
                return Ok(outcome);
            }
        }
        methods.steps = methods.steps.saturating_mul(2);
    }
}

/// A method is dropped when it has nothing more to give.
struct Methods<'a> {
    tableau: Option<Tableau<'a>>,
    local: Option<Local<'a>>,
    simulation: Option<Simulation<'a>>,
    elimination: Option<Elimination<'a>>,
    search: bounded::SmallModels<'a>,
    /// For one turn in this round.
    steps: u64,
    wanted: Wanted,
    budget: &'a Budget,
}

impl Methods<'_> {
    fn tableau(&mut self) -> Limited<Option<Outcome>> {
        let Some(method) = &mut self.tableau else { return Ok(None) };
        let model = turn("tableau", self.steps, || method.run(), self.budget)?;
        Ok(model.map(|model| Outcome::Decided(Verdict::of(model))))
    }

    fn local(&mut self) -> Limited<Option<Outcome>> {
        let Some(method) = self.local.as_mut().filter(|_| self.steps >= FIRST_LOCAL_TURN) else {
            return Ok(None);
        };
        let turns = match (&self.elimination, method.is_cheap()) {
            (Some(_), _) => 1,
            (None, true) => LOCAL_TURNS,
            (None, false) => SIMULATION_TURNS,
        };
        let steps = self.steps.saturating_mul(turns);
        let Some(reduced) = turn("local refutation", steps, || method.run(), self.budget)? else {
            return Ok(None);
        };
        self.local = None;
        Ok(reduced.map(Outcome::Reduced))
    }

    fn simulation(&mut self) -> Limited<Option<Outcome>> {
        let Some(method) = &mut self.simulation else { return Ok(None) };
        // The game of a local refutation is the same simulation, and while it is cheap the faster one.
        let is_outrun = self.local.as_ref().is_some_and(Local::is_cheap) && self.steps >= FIRST_LOCAL_TURN;
        let steps = if is_outrun { self.steps / 2 } else { self.steps.saturating_mul(SIMULATION_TURNS) };
        let Some(verdict) = turn("simulation", steps, || method.run(), self.budget)? else { return Ok(None) };
        self.simulation = None;
        Ok(verdict.map(Outcome::Decided))
    }

    fn elimination(&mut self) -> Limited<Option<Outcome>> {
        let Some(method) = &mut self.elimination else { return Ok(None) };
        let can_finish = self.wanted == Wanted::Verdict;
        let is_favoured = can_finish && self.steps >= LONG_TURN && method.take_progress();
        let steps = self.steps.saturating_mul(if is_favoured { ELIMINATION_TURNS } else { 1 });
        match turn("elimination", steps, || method.run(), self.budget)? {
            Some(false) => return Ok(Some(Outcome::Decided(Verdict::Unsatisfiable))),
            Some(true) if can_finish => return Ok(Some(Outcome::Decided(Verdict::Satisfiable(None)))),
            Some(true) => (self.elimination, self.local) = (None, None),
            None => drop(self.tableau.take_if(|tableau| can_finish && tableau.size() > LARGEST_TABLEAU)),
        }
        Ok(None)
    }

    fn search(&mut self) -> Limited<Option<Outcome>> {
        let steps = (self.steps / 2).min(LONG_TURN.max(self.steps / 8));
        let verdict = turn("SAT search", steps, || self.search.run(self.budget), self.budget)?;
        Ok(verdict.flatten().map(Outcome::Decided))
    }
}

fn turn<T>(
    method: &'static str,
    steps: u64,
    work: impl FnOnce() -> Limited<T>,
    budget: &Budget,
) -> Limited<Option<T>> {
    budget.traced(method, || budget.attempt(steps, work))
}
