//! The largest part of a structure that satisfies rules about its start, its states and its steps.

use rustc_hash::FxHashMap;

use super::safety::Choices;
use crate::base::{Budget, Limited, deep};
use crate::formula::{Atoms, Formula, Junctor, Kind, Quantifier, Time, Unary};
use crate::kripke::check::Checker;
use crate::kripke::edges::EdgeSet;
use crate::kripke::{Kripke, StateSet};

/// Only a condition on a step has a temporal operator, and that is an `X` before a condition on a state.
#[derive(Default)]
pub struct Restriction {
    start: Vec<Formula>,
    states: Vec<Formula>,
    steps: Vec<Formula>,
}

fn looks_one_step_ahead(path: &Formula) -> bool {
    path.subformulas_where(Formula::is_connective).into_iter().all(|part| match part.kind() {
        Kind::Unary(_, Unary::Next, body) => !body.is_temporal(),
        _ => part.is_connective() || !part.is_temporal(),
    })
}

impl Restriction {
    /// The conjuncts of the formula that make a restriction, and the others.
    pub fn within(formula: &Formula) -> (Self, Formula) {
        let mut restriction = Self::default();
        let others = formula.conjuncts().iter().filter(|rule| !restriction.add(rule)).cloned();
        let rest = Formula::all(others);
        (restriction, rest)
    }

    /// Whether the rule is of a kind that can be added.
    fn add(&mut self, rule: &Formula) -> bool {
        if !rule.is_temporal() {
            self.start.push(rule.clone());
            return true;
        }
        let rule = rule.head_normal();
        let path = Time::Linear.adopt(&rule);
        // `AG(AX a | AX b)` asks for more than that each step has a or b.
        let is_about_paths = path.quantified(Quantifier::All) == rule;
        let body = path.as_invariant().filter(|body| is_about_paths && looks_one_step_ahead(body));
        for part in body.iter().flat_map(|body| body.conjuncts()) {
            if part.is_temporal() { &mut self.steps } else { &mut self.states }.push(part.clone());
        }
        body.is_some()
    }

    /// The states and the edges that it allows by themselves.
    pub fn allowed(&self, structure: &Kripke, budget: &Budget) -> Limited<(StateSet, EdgeSet)> {
        let mut evaluator = EdgeEvaluator {
            structure,
            checker: Checker::new(structure, budget),
            done: Default::default(),
            budget,
        };
        let states = StateSet::clone(&*evaluator.checker.states(&Formula::all(self.states.clone()))?);
        Ok((states, evaluator.edges(&Formula::all(self.steps.clone()))?))
    }

    /// The states from which it can be kept for ever, and the edges that keep it. An initial state that violates a
    /// condition on the start is not among them, though edges may lead to it.
    pub(super) fn survivors(
        &self,
        structure: &Kripke,
        choices: &Choices,
        budget: &Budget,
    ) -> Limited<(StateSet, EdgeSet)> {
        let (mut states, mut edges) = self.allowed(structure, budget)?;
        choices.prune(structure, &mut states, &mut edges, budget)?;
        let starts = Checker::new(structure, budget).states(&Formula::all(self.start.clone()))?;
        for state in structure.initial().iter().filter(|state| !starts.contains(state.index())) {
            states.remove(state.index());
        }
        Ok((states, edges))
    }

    /// What is left of `bare`, which is `labelled` without the labels that only the rules need. None if no initial
    /// state is left.
    pub fn apply(&self, labelled: &Kripke, bare: &Kripke, budget: &Budget) -> Limited<Option<Kripke>> {
        let (states, edges) =
            self.survivors(labelled, &Choices::new(bare, &Atoms::new(), budget)?, budget)?;
        let initial =
            Vec::from_iter(bare.initial().iter().copied().filter(|state| states.contains(state.index())));
        Ok((!initial.is_empty()).then(|| bare.starting_at(initial).part(&edges)))
    }
}

struct EdgeEvaluator<'a> {
    structure: &'a Kripke,
    checker: Checker<'a>,
    done: FxHashMap<Formula, EdgeSet>,
    budget: &'a Budget,
}

impl EdgeEvaluator<'_> {
    /// The edges along which a formula holds that looks one step ahead.
    fn edges(&mut self, path: &Formula) -> Limited<EdgeSet> {
        if let Some(known) = self.done.get(path) {
            return Ok(known.clone());
        }
        self.budget.spend(self.structure.edge_count())?;
        let edges = deep(|| self.compute(path))?;
        self.done.insert(path.clone(), edges.clone());
        Ok(edges)
    }

    fn compute(&mut self, path: &Formula) -> Limited<EdgeSet> {
        if !path.is_temporal() {
            let sources = self.checker.states(path)?;
            return Ok(self.structure.edges_where(|_, from, _| sources.contains(from.index())));
        }
        match path.head_normal().kind() {
            Kind::Unary(_, _, body) => {
                let targets = self.checker.states(body)?;
                Ok(self.structure.edges_where(|_, _, to| targets.contains(to.index())))
            }
            Kind::Iff(left, right) => Ok(&self.edges(left)? ^ &self.edges(&right.negated())?),
            Kind::Junction(junctor, parts) => {
                parts[1..].iter().try_fold(self.edges(&parts[0])?, |all, part| {
                    let own = self.edges(part)?;
                    Ok(if *junctor == Junctor::And { &all & &own } else { &all | &own })
                })
            }
            _ => unreachable!("the formula looks one step ahead"),
        }
    }
}
