//! The verdicts on a file's specifications as NuSMV gives them, and the traces behind them.
//!
//! CTL and LTL range over fair infinite paths. An INVARSPEC ranges over all reachable states, and may test
//! steps, as an LTLSPEC may. For those the model is explored again, with its dead ends or with more marks.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::explore::{Doomed, Valuations, explore};
use super::model::{Claim, Model, Specification, column, labelled};
use super::term::TermId;
use crate::base::{Budget, OrderedMap};
use crate::formats::FileError;
use crate::formula::fair::Fairness;
use crate::formula::{Atom, Formula, Quantifier};
use crate::kripke::check::Checker;
use crate::kripke::trace::{End, Trace, trace};
use crate::kripke::{Kripke, State, StateNames, StateSet};
use crate::linear::Linear;

/// The structure on which a specification is checked.
pub struct Arena {
    pub structure: Kripke,
    /// None if its states are those of the model.
    valuations: Option<Valuations>,
    /// The atoms that speak of the step into a state.
    pub marks: Vec<Atom>,
}

pub enum Outcome {
    Holds,
    /// With what a path from this initial state would show.
    Fails(State, Formula),
    FailsOnPath(Rc<Linear>),
    Unchecked(char),
}

pub struct Verifier<'a> {
    model: &'a Model,
    structure: &'a Kripke,
    checker: Checker<'a>,
    /// The model with the atoms of INVARSPECs and LTLSPECs; and the same explored again.
    plain: OnceCell<Arena>,
    again: OnceCell<Arena>,
    budget: &'a Budget,
}

impl Arena {
    pub fn valuation(&self, model: &Model, state: State) -> Vec<(String, String)> {
        self.valuations
            .as_ref()
            .unwrap_or(&model.valuations)
            .spelt(&model.vocabulary.namespace().variables, state)
    }
}

impl<'a> Verifier<'a> {
    /// `structure` is the model's own, perhaps with other initial states.
    pub fn new(model: &'a Model, structure: &'a Kripke, budget: &'a Budget) -> Self {
        let checker = Checker::new(structure, budget);
        Self { model, structure, checker, plain: OnceCell::new(), again: OnceCell::new(), budget }
    }

    pub fn arena(&self, specification: &Specification) -> Result<&Arena, FileError> {
        let sees_dead_ends = matches!(specification.claim, Claim::Invariant(_)) && self.model.dropped > 0;
        let is_apart = specification.speaks_of_steps || sees_dead_ends;
        let cell = if is_apart { &self.again } else { &self.plain };
        if let Some(known) = cell.get() {
            return Ok(known);
        }
        let arena = if is_apart { self.explored_again()? } else { self.with_further_atoms()? };
        Ok(cell.get_or_init(|| arena))
    }

    fn columns(
        &self,
        valuations: &Valuations,
        is_wanted: impl Fn(Atom) -> bool,
    ) -> Result<OrderedMap<Atom, StateSet>, FileError> {
        let namespace = self.model.vocabulary.namespace();
        let wanted = self
            .model
            .further_atoms
            .iter()
            .filter(|(atom, term)| !namespace.terms.needs(**term).step() && is_wanted(**atom));
        wanted.map(|(atom, term)| Ok((*atom, column(*term, &namespace, valuations, self.budget)?))).collect()
    }

    fn with_further_atoms(&self) -> Result<Arena, FileError> {
        let columns = self.columns(&self.model.valuations, |atom| !self.structure.knows(atom))?;
        let structure = self.structure.with_columns(&Vec::from_iter(columns));
        Ok(Arena { structure, valuations: None, marks: self.model.step_atoms.clone() })
    }

    fn explored_again(&self) -> Result<Arena, FileError> {
        let (model, namespace) = (self.model, self.model.vocabulary.namespace());
        let own = model.step_atoms.iter().copied().zip(model.machine.step_fairness.iter().copied());
        let further = model.further_atoms.iter().filter(|(_, term)| namespace.terms.needs(**term).step());
        let marks: OrderedMap<Atom, TermId> = own.chain(further.map(|(atom, term)| (*atom, *term))).collect();
        let explored = explore(
            &namespace,
            &model.machine,
            &Vec::from_iter(marks.values().copied()),
            Doomed::Kept,
            self.budget,
        )?;
        let mut columns = self.columns(&explored.valuations, |_| true)?;
        columns.extend(marks.keys().copied().zip(explored.marked));
        columns.insert(stuck(), explored.stuck);
        let (valuations, mut initial) = (explored.valuations, explored.initial);
        if !self.structure.initial().iter().copied().eq((0..model.initial_count).map(State::new)) {
            let mut chosen: FxHashSet<_> = self
                .structure
                .initial()
                .iter()
                .map(|state| model.valuations.of_state[state.index()])
                .collect();
            initial = (0..valuations.of_state.len())
                .filter(|state| chosen.remove(&valuations.of_state[*state]))
                .map(State::new)
                .collect();
        }
        let structure = labelled(&namespace.variables, &valuations, explored.successors, initial, &columns);
        Ok(Arena {
            structure: structure.renamed(self.names(&valuations)),
            valuations: Some(valuations),
            marks: marks.into_keys().collect(),
        })
    }

    /// A state goes by the name of the model's first with its valuation; one that the model dropped, by a new one.
    fn names(&self, valuations: &Valuations) -> StateNames {
        let first: FxHashMap<_, usize> = self
            .model
            .valuations
            .of_state
            .iter()
            .enumerate()
            .rev()
            .map(|(state, own)| (*own, state))
            .collect();
        let (mut names, mut copies) = (StateNames::default(), FxHashMap::default());
        for own in &valuations.of_state {
            let primes = "'".repeat(*copies.entry(own).and_modify(|count| *count += 1).or_insert(0));
            names.push(&first.get(own).map_or_else(
                || format!("dropped{}{primes}", own.index()),
                |state| format!("s{state}{primes}"),
            ));
        }
        names
    }

    /// As in NuSMV, an initial state without a fair path does not count.
    pub fn branching(&mut self, formula: &Formula) -> Result<Outcome, FileError> {
        let (fairness, fair) = (&self.model.fairness, Fairness::apply(formula, &self.model.fairness));
        let states = self.checker.states(&Fairness::has_path(fairness).implies(&fair))?;
        Ok(first_outside(self.structure, &states)
            .map_or(Outcome::Holds, |state| Outcome::Fails(state, fair.negated())))
    }

    /// A path that ends in the loop of a stuck state is no fair one.
    fn fairness_in(&self, structure: &Kripke) -> Vec<Formula> {
        let moves_on = structure.knows(stuck()).then(|| Formula::atom(stuck()).not());
        self.model.fairness.iter().cloned().chain(moves_on).collect()
    }

    pub fn outcome(&mut self, specification: &Specification) -> Result<Outcome, FileError> {
        let invariant = match &specification.claim {
            Claim::Branching(formula) => return self.branching(formula),
            Claim::Unchecked(letter) => return Ok(Outcome::Unchecked(*letter)),
            Claim::Linear(linear) => {
                let structure = &self.arena(specification)?.structure;
                let holds = linear.holds_in(structure, &self.fairness_in(structure), self.budget)?;
                return Ok(if holds { Outcome::Holds } else { Outcome::FailsOnPath(linear.clone()) });
            }
            Claim::Invariant(body) => body.always(),
            Claim::StepInvariant(mark) => Formula::atom(stuck()).or(&mark.next(Quantifier::All)).always(),
        };
        let structure = &self.arena(specification)?.structure;
        let states = Checker::new(structure, self.budget).states(&invariant)?;
        Ok(first_outside(structure, &states)
            .map_or(Outcome::Holds, |state| Outcome::Fails(state, invariant.negated())))
    }

    /// The path that shows a failure, in the specification's arena.
    pub fn trace(&self, specification: &Specification, outcome: Outcome) -> Result<Option<Trace>, FileError> {
        Ok(match outcome {
            Outcome::Holds | Outcome::Unchecked(_) => None,
            Outcome::FailsOnPath(linear) => {
                let structure = &self.arena(specification)?.structure;
                linear.counter_example(structure, &self.fairness_in(structure), self.budget)?
            }
            Outcome::Fails(state, shown) => {
                let found = trace(&self.arena(specification)?.structure, &shown, state, self.budget)?;
                found.or(Some(Trace { states: vec![state], end: End::Satisfying(shown) }))
            }
        })
    }
}

/// The atom of the states whose loop stands for no successor at all. No SMV expression has its name.
fn stuck() -> Atom {
    Atom::new("no successor")
}

fn first_outside(structure: &Kripke, states: &StateSet) -> Option<State> {
    structure.initial().iter().copied().find(|state| !states.contains(state.index()))
}
