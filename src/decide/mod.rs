//! Satisfiability of any closed formula, with no bound on the size of models.
//!
//! This file takes a formula apart where that is plain. On the parts, several methods take [`turns`]: a
//! tableau, which finds models fast and decides every formula; elimination on BDDs, which refutes well; local
//! refutation, for the many cases of a negated conclusion; and a SAT search for very small models. Where
//! fixpoints alternate, a simulation takes the place of elimination.
//!
//! A path formula is decided as the formula with `A` before each operator, and its model is one path of that one's.

mod board;
mod bounded;
mod cases;
mod elimination;
mod game;
mod local;
mod moves;
pub mod premises;
mod shrink;
mod sieve;
mod simulation;
mod sweep;
mod tableau;
#[cfg(test)]
mod tests;
mod turns;
mod verdict;

use crate::base::{Budget, Limited, deep};
use crate::formula::independent::independent_groups;
use crate::formula::{Formula, Junctor, Kind};
use crate::kripke::recognize::{Models, recognize};
use crate::kripke::{Kripke, State};
use crate::tuning::cost;
use crate::tuning::decide::{LARGEST_PRODUCT, LARGEST_SAT_MODEL, MANY_CASES, SEARCH_STEPS};
pub use shrink::shrink;
use turns::Outcome;
pub use verdict::Verdict;
use verdict::Wanted;

pub fn decide(formula: &Formula, budget: &Budget) -> Limited<Verdict> {
    debug_assert!(formula.is_closed(), "only a closed formula has models");
    solve(formula, Wanted::Verdict, budget)
}

pub fn entails(premise: &Formula, conclusion: &Formula, budget: &Budget) -> Limited<bool> {
    Ok(!refute(premise, conclusion, budget)?.is_satisfiable())
}

/// Decides whether something satisfies `premise` but not `conclusion`.
pub fn refute(premise: &Formula, conclusion: &Formula, budget: &Budget) -> Limited<Verdict> {
    budget.spend(cost::LOOKUP * premise.conjuncts().len())?;
    let mut open = conclusion.without_conjuncts_of(premise);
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
    if formula.has_path_operator() {
        let universal = formula.as_universal();
        let Some(model) = small_model(&universal, known, budget)? else { return Ok(None) };
        return shrink(&model.first_path(), &universal, SEARCH_STEPS, budget).map(Some);
    }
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
    if formula.has_path_operator() {
        budget.spend(cost::NODE * formula.subformulas().len())?;
        return Ok(match solve(&formula.as_universal(), wanted, budget)? {
            Verdict::Satisfiable(model) => Verdict::Satisfiable(model.map(|model| model.first_path())),
            Verdict::Unsatisfiable => Verdict::Unsatisfiable,
        });
    }
    if !formula.is_temporal() {
        return Ok(Verdict::of(bounded::model(formula, 1, budget)?));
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
        let cases = conjuncts.remove(index);
        let rest = Formula::all(conjuncts.clone());
        if !conjuncts.iter().any(has_many_cases) || is_characterizing_choice(&cases) {
            for case in cases.disjuncts() {
                if let found @ Verdict::Satisfiable(_) = deep(|| solve(&rest.and(case), wanted, budget))? {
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
        return Ok(Some(Verdict::of(model)));
    }
    let rules = formula.without_conjuncts_of(&Formula::all(found.rest.iter().cloned()));
    if !found.structure.satisfies(&rules, budget)? {
        return Ok(None);
    }
    take_turns(&found.structure.characterizing_system().and(&Formula::all(found.rest)), wanted, budget)
        .map(Some)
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
        let lefts = one.successors(left);
        let rights = other.successors(right);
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

fn take_turns(formula: &Formula, wanted: Wanted, budget: &Budget) -> Limited<Verdict> {
    match turns::take_turns(formula, wanted, budget)? {
        Outcome::Decided(verdict) => Ok(verdict),
        Outcome::Reduced(easier) => deep(|| solve(&easier, wanted, budget)),
    }
}
