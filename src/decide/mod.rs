//! Satisfiability of any closed formula, with no bound on the size of models.
//!
//! No method wins everywhere, so three take turns with growing allowances of steps: a tableau, which finds
//! models fast and decides every formula; elimination on BDDs, which refutes well; and a SAT search for
//! very small models. Where fixpoints alternate, a simulation takes the place of elimination.

mod bounded;
pub mod cores;
mod elimination;
mod shrink;
mod simulation;
mod tableau;
#[cfg(test)]
mod tests;

use crate::automaton::alternating::Alternating;
use crate::automaton::subsets::Precision;
use crate::base::{Budget, Limited, deep};
use crate::formula::independent::independent_groups;
use crate::formula::{Formula, Junctor, Kind};
use crate::kripke::recognize::{Models, recognize};
use crate::kripke::{Kripke, State};
use crate::tuning::cost;
use crate::tuning::decide::{
    ELIMINATION_TURNS, FIRST_TURN, LARGEST_PRODUCT, LARGEST_SAT_MODEL, LARGEST_TABLEAU, LONG_TURN,
    MANY_CASES, SEARCH_STEPS, SIMULATION_TURNS,
};
use elimination::Elimination;
pub use shrink::shrink;
use simulation::Simulation;
use tableau::Tableau;

pub enum Verdict {
    Unsatisfiable,
    /// With a model, if the method that decided it gives one.
    Satisfiable(Option<Kripke>),
}

impl Verdict {
    pub fn is_satisfiable(&self) -> bool {
        matches!(self, Self::Satisfiable(_))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Verdict,
    Model,
}

pub fn decide(formula: &Formula, budget: &Budget) -> Limited<Verdict> {
    debug_assert!(formula.is_closed(), "only a closed formula has models");
    solve(formula, Wanted::Verdict, budget)
}

pub fn entails(premise: &Formula, conclusion: &Formula, budget: &Budget) -> Limited<bool> {
    Ok(!refute(premise, conclusion, budget)?.is_satisfiable())
}

/// Decides whether something satisfies `premise` but not `conclusion`.
pub fn refute(premise: &Formula, conclusion: &Formula, budget: &Budget) -> Limited<Verdict> {
    let given: rustc_hash::FxHashSet<&Formula> = premise.conjuncts().iter().collect();
    let mut open = Formula::all(conclusion.conjuncts().iter().filter(|part| !given.contains(part)).cloned());
    // The negation of a characterizing formula would make an automaton guess which rule fails, and where.
    if open.as_constant().is_none()
        && let Some(models) = Models::of(conclusion, budget)?
    {
        open = models.system();
    }
    decide(&premise.and(&open.negated()).folded(), budget)
}

/// Any model, however large; none if there is none.
pub fn some_model(formula: &Formula, budget: &Budget) -> Limited<Option<Kripke>> {
    Ok(match solve(formula, Wanted::Model, budget)? {
        Verdict::Satisfiable(model) => model,
        Verdict::Unsatisfiable => None,
    })
}

/// A small model of a satisfiable formula, over its atoms and confirmed by the model checker. `known` is a
/// model if one is at hand.
pub fn small_model(formula: &Formula, known: Option<Kripke>, budget: &Budget) -> Limited<Option<Kripke>> {
    let atoms = formula.atoms();
    let mut model = known.map(|model| model.on_atoms(&atoms).minimized(budget)).transpose()?;
    let most =
        model.as_ref().map_or(LARGEST_SAT_MODEL, |model| LARGEST_SAT_MODEL.min(model.state_count() - 1));
    for states in (1..=most).filter(|_| !formula.has_fixpoint()) {
        match budget.attempt(SEARCH_STEPS, || bounded::model(formula, states, budget))? {
            Some(None) => continue,
            Some(found) => model = found,
            None => {}
        }
        break;
    }
    if model.is_none() {
        model = some_model(formula, budget)?;
    }
    let Some(model) = model else { return Ok(None) };
    let model = shrink(&model.on_atoms(&atoms), formula, SEARCH_STEPS, budget)?;
    Ok(model.satisfies(formula, budget)?.then_some(model))
}

fn solve(formula: &Formula, wanted: Wanted, budget: &Budget) -> Limited<Verdict> {
    if formula.as_constant() == Some(false) {
        return Ok(Verdict::Unsatisfiable);
    }
    if !formula.is_temporal() {
        return Ok(bounded::model(formula, 1, budget)?.map_or(Verdict::Unsatisfiable, with_model));
    }
    if let Some(verdict) = solve_characterizing(formula, wanted, budget)? {
        return Ok(verdict);
    }
    let mut conjuncts = formula.split(Junctor::And);
    budget.spend(cost::INSERTION * conjuncts.len())?;
    let has_many_cases =
        |part: &Formula| part.disjuncts().iter().filter(|case| is_case(case)).count() >= MANY_CASES;
    if let Some(index) =
        conjuncts.iter().position(|part| has_many_cases(part) || is_characterizing_choice(part))
    {
        let (cases, rest) = (conjuncts.remove(index), Formula::all(conjuncts.clone()));
        if !conjuncts.iter().any(has_many_cases) || is_characterizing_choice(&cases) {
            for case in cases.disjuncts() {
                if let found @ Verdict::Satisfiable(_) = deep(|| solve(&case.and(&rest), wanted, budget))? {
                    return Ok(found);
                }
            }
            return Ok(Verdict::Unsatisfiable);
        }
        conjuncts.insert(index, cases);
    }
    let groups = independent_groups(&conjuncts, |_| true, budget)?;
    if groups.len() == 1 {
        take_turns(formula, wanted, budget)
    } else {
        solve_apart(formula, groups, wanted, budget)
    }
}

/// A formula that spells out a structure is decided by checking that structure.
fn solve_characterizing(formula: &Formula, wanted: Wanted, budget: &Budget) -> Limited<Option<Verdict>> {
    let Some(found) = recognize(formula) else { return Ok(None) };
    if let Some(Models { structure, starts }) = found.models(formula, budget)? {
        let model = starts.first().map(|start| structure.starting_at([*start]));
        return Ok(Some(model.map_or(Verdict::Unsatisfiable, with_model)));
    }
    let rules = Formula::all(formula.conjuncts().iter().filter(|part| !found.rest.contains(part)).cloned());
    if !found.structure.satisfies(&rules, budget)? {
        return Ok(None);
    }
    take_turns(&found.structure.characterizing_system().and(&Formula::all(found.rest)), wanted, budget)
        .map(Some)
}

fn with_model(model: Kripke) -> Verdict {
    Verdict::Satisfiable(Some(model))
}

/// Whether a disjunct is a specification of its own rather than a piece of one.
fn is_case(disjunct: &Formula) -> bool {
    matches!(disjunct.kind(), Kind::Junction(..))
        && disjunct.conjuncts().iter().any(|part| part.as_invariant().is_some())
}

fn is_characterizing_choice(formula: &Formula) -> bool {
    formula.disjuncts().len() > 1 && formula.disjuncts().iter().all(|case| recognize(case).is_some())
}

/// Parts that share no atom are satisfiable together if each is: their models run side by side.
fn solve_apart(
    whole: &Formula,
    mut groups: Vec<Vec<Formula>>,
    wanted: Wanted,
    budget: &Budget,
) -> Limited<Verdict> {
    let plain: Vec<Formula> =
        groups.extract_if(.., |group| !group.iter().any(Formula::is_temporal)).flatten().collect();
    let mut parts: Vec<Formula> = groups.into_iter().chain([plain]).map(Formula::all).collect();
    parts.sort_by_key(Formula::size);
    let mut models = Vec::new();
    for part in &parts {
        let verdict =
            if part.is_temporal() { take_turns(part, wanted, budget)? } else { solve(part, wanted, budget)? };
        match verdict {
            Verdict::Unsatisfiable => return Ok(verdict),
            Verdict::Satisfiable(model) => models.push(model),
        }
    }

    while models.len() > 1 {
        let mut joined = Vec::new();
        for pair in models.chunks(2) {
            joined.push(match pair {
                [Some(one), Some(other)] => {
                    product(&one.minimized(budget)?, &other.minimized(budget)?, budget)?
                }
                [only] => only.clone(),
                _ => None,
            });
        }
        models = joined;
    }
    match models.pop().flatten() {
        None if wanted == Wanted::Model => take_turns(whole, wanted, budget),
        model => Ok(Verdict::Satisfiable(model)),
    }
}

/// The synchronous product of two structures with one initial state each, unless it is large.
fn product(one: &Kripke, other: &Kripke, budget: &Budget) -> Limited<Option<Kripke>> {
    let mut pairs = crate::base::OrderedSet::from_iter([(one.initial()[0], other.initial()[0])]);
    let mut successors = crate::kripke::Rows::default();
    while let Some(&(left, right)) = pairs.get_index(successors.len()) {
        let (lefts, rights) = (one.successors(left), other.successors(right));
        budget.spend(cost::LOOKUP * lefts.len() * rights.len())?;
        if pairs.len() > LARGEST_PRODUCT {
            return Ok(None);
        }
        let next = lefts.iter().flat_map(|left| rights.iter().map(move |right| (*left, *right)));
        successors.push_set(next.map(|pair| State::new(pairs.insert_full(pair).0)));
    }
    let labels =
        |state: State| one.labels(pairs[state.index()].0).chain(other.labels(pairs[state.index()].1));
    Ok(Some(Kripke::new(Default::default(), successors, vec![State::new(0)], Vec::new(), labels)))
}

fn turn<T>(
    method: &'static str,
    steps: u64,
    work: impl FnOnce() -> Limited<T>,
    budget: &Budget,
) -> Limited<Option<T>> {
    budget.traced(method, || budget.attempt(steps, work))
}

fn take_turns(formula: &Formula, wanted: Wanted, budget: &Budget) -> Limited<Verdict> {
    budget.report("deciding", None, None);
    let automaton = Alternating::new(formula, &|_| false, budget)?;
    let mut tableau = Some(Tableau::new(&automaton, Precision::Exact, budget));
    let room = Default::default();
    let mut simulation = (!automaton.is_buchi()).then(|| Simulation::new(formula, &automaton, &room, budget));
    let mut elimination = automaton.is_buchi().then(|| Elimination::new(&automaton, budget));
    let mut search = bounded::Search::new(formula, LARGEST_SAT_MODEL);
    let mut steps = FIRST_TURN;
    loop {
        if let Some(method) = &mut tableau
            && let Some(model) = turn("tableau", steps, || method.run(), budget)?
        {
            return Ok(model.map_or(Verdict::Unsatisfiable, with_model));
        }
        if let Some(method) = &mut simulation {
            match turn("simulation", steps.saturating_mul(SIMULATION_TURNS), || method.run(), budget)? {
                Some(Some(verdict)) => return Ok(verdict),
                Some(None) => simulation = None,
                None => {}
            }
        }
        if let Some(method) = &mut elimination {
            let turns = if wanted == Wanted::Verdict && steps >= LONG_TURN && method.take_progress() {
                ELIMINATION_TURNS
            } else {
                1
            };
            match turn("elimination", steps.saturating_mul(turns), || method.run(), budget)? {
                Some(false) => return Ok(Verdict::Unsatisfiable),
                Some(true) if wanted == Wanted::Verdict => return Ok(Verdict::Satisfiable(None)),
                Some(true) => elimination = None,
                None if wanted == Wanted::Verdict => {
                    drop(tableau.take_if(|method| method.size() > LARGEST_TABLEAU))
                }
                None => {}
            }
        }
        if let Some(Some(verdict)) =
            turn("SAT search", (steps / 2).min(LONG_TURN.max(steps / 8)), || search.run(budget), budget)?
        {
            return Ok(verdict);
        }
        steps = steps.saturating_mul(2);
    }
}
