//! Recovers the structure from a conjunction that contains its characterizing formula.
//!
//! Rules `AG(T -> EX U & EX V & AX(U | V))`, where each `T` fixes every atom, make "satisfies T" a
//! bisimulation. So such a formula has one model at most for each start, and questions about it become
//! model checking.

use super::check::Checker;
use super::{Kripke, Rows, State, StateNames};
use crate::base::{Budget, Limited, OrderedMap, OrderedSet};
use crate::formula::{Atoms, Formula, Kind, Quantifier, Unary};

pub struct Recognized {
    /// Every model of the formula is bisimilar to this at an initial state, on the structure's atoms.
    pub structure: Kripke,
    /// The conjuncts that are not among the rules.
    pub rest: Vec<Formula>,
}

/// All models of a formula, up to bisimulation: `structure` at each of `starts`.
pub struct Models {
    pub structure: Kripke,
    pub starts: Vec<State>,
}

impl Recognized {
    /// Those of the `formula` that this was found in, if the structure fixes all its atoms.
    pub fn models(&self, formula: &Formula, budget: &Budget) -> Limited<Option<Models>> {
        let structure = &self.structure;
        if !formula.atoms().iter().all(|atom| structure.knows(*atom)) {
            return Ok(None);
        }
        let truth = Checker::new(structure, budget).states(formula)?;
        let starts = structure.initial().iter().copied().filter(|state| truth.contains(state.index()));
        Ok(Some(Models { structure: structure.clone(), starts: starts.collect() }))
    }
}

impl Models {
    /// Known if the formula contains a characterizing formula that fixes all its atoms.
    pub fn of(formula: &Formula, budget: &Budget) -> Limited<Option<Self>> {
        recognize(formula).map_or(Ok(None), |found| found.models(formula, budget))
    }

    /// The same meaning as the formula, in one equation for each state.
    pub fn system(&self) -> Formula {
        match self.starts.is_empty() {
            true => Formula::constant(false),
            false => self.structure.starting_at(self.starts.iter().copied()).characterizing_system(),
        }
    }
}

pub fn recognize(formula: &Formula) -> Option<Recognized> {
    let conjuncts = formula.conjuncts();
    let rules: OrderedMap<&Formula, (&Formula, &[Formula])> = (conjuncts.iter().rev())
        .filter_map(|conjunct| as_rule(conjunct).map(|(name, successors)| (name, (conjunct, successors))))
        .collect();
    if rules.is_empty() {
        return None;
    }
    let present: OrderedSet<&Formula> = conjuncts.iter().collect();
    let spelt_out = rules.keys().filter(|name| name.conjuncts().iter().all(|part| present.contains(part)));
    let starts = match spelt_out.max_by_key(|name| name.size()) {
        Some(name) => std::slice::from_ref(*name),
        None => conjuncts
            .iter()
            .map(Formula::disjuncts)
            .find(|names| !names.is_empty() && names.iter().all(|name| rules.contains_key(name)))?,
    };
    let mut names: OrderedSet<&Formula> = starts.iter().collect();
    let initial = (0..names.len()).map(State::new).collect();
    let mut successors = Rows::default();
    let mut used = OrderedSet::default();
    while let Some(name) = names.get_index(successors.len()) {
        let (conjunct, targets) = rules.get(name)?;
        used.insert(*conjunct);
        successors.push_set(targets.iter().map(|target| State::new(names.insert_full(target).0)));
    }
    let literals = |state: State| names[state.index()].conjuncts().iter().filter_map(Formula::as_literal);
    let fixed = |index: usize| literals(State::new(index)).map(|(atom, _)| atom).collect::<Atoms>();
    let atoms = Formula::all(used.iter().copied().cloned()).atoms();
    if (0..names.len()).any(|index| fixed(index) != atoms) {
        return None;
    }
    let declared = literals(State::new(0)).map(|(atom, _)| atom).collect();
    let labels = |state| literals(state).filter(|(_, positive)| *positive).map(|(atom, _)| atom);
    Some(Recognized {
        structure: Kripke::new(StateNames::default(), successors, initial, declared, labels),
        rest: conjuncts.iter().filter(|conjunct| !used.contains(conjunct)).cloned().collect(),
    })
}

/// `T` and its successors, for `AG(T -> AX U)` and `AG(T -> EX U & EX V & ... & AX(U | V | ...))`.
fn as_rule(conjunct: &Formula) -> Option<(&Formula, &[Formula])> {
    let Kind::Implies(name, step) = conjunct.as_invariant()?.kind() else { return None };
    let (last, some) = step.conjuncts().split_last()?;
    let Kind::Unary(Quantifier::All, Unary::Next, all) = last.kind() else { return None };
    let successors = all.disjuncts();
    let each_is_offered =
        successors.iter().map(|each| each.next(Quantifier::Exists)).eq(some.iter().cloned());
    (successors.len() == 1 || each_is_offered && !some.is_empty()).then_some((name, successors))
}
