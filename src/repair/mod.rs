//! From a structure that fails a goal to one that meets it.
//!
//! `restriction` applies rules about states and steps. `safety` removes the states from which a violation can be
//! forced, and `search` chooses the steps to forbid where that is not enough. `rules` words the choice. `blame` asks
//! instead which signals would have to behave differently.

pub mod blame;
mod game;
pub mod restriction;
mod rules;
mod safety;
mod search;
mod steps;

use crate::base::{Budget, Limited, Stop};
use crate::formula::fair::Fairness;
use crate::formula::{Atoms, Formula};
use crate::kripke::check::Checker;
use crate::kripke::edges::EdgeSet;
use crate::kripke::{Kripke, State};
use crate::simplify::Effort;
use crate::tuning::repair::{ATTEMPTS, PLAIN_ENOUGH};
use crate::tuning::share;
use restriction::Restriction;
pub use rules::Wording;
use safety::Choices;
use search::Search;
pub use steps::Steps;

pub struct Problem<'a> {
    /// It has only reachable states, and a label for each atom that the goal or a rule may use.
    pub structure: &'a Kripke,
    pub goal: &'a Formula,
    /// Those rules `AG c` of the goal that must hold off the fair paths too.
    pub invariants: &'a Formula,
    pub fairness: &'a [Formula],
    /// The labels whose next values cannot be narrowed.
    pub outside: &'a Atoms,
    /// The labels that tell how a state was entered, such as which process ran.
    pub marks: &'a Atoms,
}

pub struct Repair {
    pub rules: Formula,
    pub rank: Rank,
}

/// Whether another repair reaches all the same steps and more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rank {
    Greatest,
    /// One does, but only by looking at the marks of the step before.
    Plainer,
    Unsettled,
}

impl Problem<'_> {
    /// What each of the initial states that count must satisfy afterwards, and those states. Without a fair path, one
    /// does not count; with one, it must keep one.
    pub fn demand(&self, budget: &Budget) -> Limited<(Formula, Vec<State>)> {
        let has_path = Fairness::has_path(self.fairness).folded();
        let fair = Checker::new(self.structure, budget).states(&has_path)?;
        let starts = self.structure.initial().iter().copied().filter(|state| fair.contains(state.index()));
        let on_fair_paths = Fairness::apply(&self.goal.without_conjuncts_of(self.invariants), self.fairness);
        Ok((Formula::all([has_path, self.invariants.clone(), on_fair_paths]).folded(), starts.collect()))
    }

    /// None if it is proved that there is no repair.
    pub fn repair(&self, effort: Effort, budget: &Budget) -> Limited<Option<Repair>> {
        let structure = self.structure;
        let (demand, starts) = self.demand(budget)?;
        if structure.starting_at(starts.iter().copied()).satisfies(&demand, budget)?
            && structure.satisfies(self.invariants, budget)?
        {
            return Ok(Some(Repair { rules: Formula::constant(true), rank: Rank::Greatest }));
        }
        let steps = Steps::new(structure, Atoms::new(), budget)?;
        let choices = Choices::new(structure, self.outside, budget)?;
        // Under fairness a state may violate an invariant, as long as no fair path passes it.
        let (invariants, rest) = Restriction::within(&demand);
        let (safe, allowed) = invariants.survivors(structure, &choices, budget)?;
        if structure.initial().iter().any(|state| !safe.contains(state.index())) {
            return Ok(None);
        }
        let wording = Wording { structure, steps: &steps, goal: self.goal, outside: self.outside, budget };
        // Every repair lies within these edges, so if they are one, it is the greatest.
        if steps.are_edges()
            && (rest.as_constant() == Some(true) || self.holds_on(&allowed, &rest, &starts, budget)?)
        {
            return Ok(Some(Repair { rules: wording.rules(&allowed)?, rank: Rank::Greatest }));
        }
        let search =
            |steps, demand| Search::new(structure, steps, &choices, &safe, (demand, &starts), budget);
        let exact = search(&steps, &demand)?;
        if self.fairness.is_empty() && self.marks.is_empty() {
            return Ok(plainest(&[&exact], &wording, effort, budget)?.map(|(repair, _)| repair));
        }

        // No designer wants rules that look at which process ran before, or that trap it on an unfair path.
        let plain_steps = Steps::new(structure, self.marks.clone(), budget)?;
        let stays_fair = demand.and(&Fairness::has_path(self.fairness).always());
        let stages = [&search(&plain_steps, &stays_fair)?, &search(&plain_steps, &demand)?];
        let plain_wording = Wording { steps: &plain_steps, ..wording };
        let found = match plainest(&stages, &plain_wording, Effort(effort.0 / 2), budget) {
            Err(Stop::Effort) => None,
            outcome => outcome?,
        };
        let Some((repair, kept)) = found else {
            return Ok(plainest(&[&exact], &wording, Effort(effort.0 / 2), budget)?.map(|(repair, _)| repair));
        };
        let mut larger = Some(kept.clone());
        let is_settled =
            budget.attempt(effort.share(share::OTHER_REPAIRS), || exact.run(0, &mut larger))?.is_some();
        let rank = match (repair.rank, larger == Some(kept)) {
            (_, true) if is_settled => Rank::Greatest,
            (Rank::Greatest, false) => Rank::Plainer,
            _ => Rank::Unsettled,
        };
        Ok(Some(Repair { rank, ..repair }))
    }

    fn holds_on(
        &self,
        kept: &EdgeSet,
        formula: &Formula,
        starts: &[State],
        budget: &Budget,
    ) -> Limited<bool> {
        self.structure.starting_at(starts.iter().copied()).part(kept).satisfies(formula, budget)
    }
}

/// There are often many greatest repairs, and some have far shorter rules than others. The first of the `stages` finds
/// one, and each later one enlarges it. The edges that it keeps come with it.
fn plainest(
    stages: &[&Search],
    wording: &Wording,
    effort: Effort,
    budget: &Budget,
) -> Limited<Option<(Repair, EdgeSet)>> {
    let run = |attempt: u64, found: &mut Option<EdgeSet>| {
        stages[0].run(attempt, found)?;
        stages[1..]
            .iter()
            .try_for_each(|stage| if found.is_some() { stage.run(attempt, found) } else { Ok(()) })
    };
    let mut found = None;
    let is_settled = budget.attempt(effort.share(share::REPAIR), || run(0, &mut found))?.is_some();
    let Some(kept) = found else { return if is_settled { Ok(None) } else { Err(Stop::Effort) } };
    let rank = if is_settled { Rank::Greatest } else { Rank::Unsettled };
    let mut best = (Repair { rules: wording.rules(&kept)?, rank }, kept);
    budget.attempt(effort.share(share::OTHER_REPAIRS), || {
        for attempt in 1..ATTEMPTS {
            if best.0.rank == Rank::Greatest && best.0.rules.size() <= PLAIN_ENOUGH {
                break;
            }
            let mut other = None;
            run(attempt, &mut other)?;
            let kept = other.expect("there is a repair");
            let rules = wording.rules(&kept)?;
            if best.0.rank != Rank::Greatest || rules.size() < best.0.rules.size() {
                best = (Repair { rules, rank: Rank::Greatest }, kept);
            }
        }
        Ok(())
    })?;
    Ok(Some(best))
}
