//! The verdicts on a file's specifications as NuSMV gives them, and the traces behind them.
//!
//! CTL and LTL range over fair infinite paths. An INVARSPEC ranges over all reachable states, and may test
//! steps, as an LTLSPEC may. For those the model is explored again, with its dead ends or with more marks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::explore::{Doomed, Exploration};
use super::model::{Claim, Model, Specification, StateSpace};
use crate::base::{Budget, Limited, ReadError};
use crate::formula::fair::Fairness;
use crate::formula::{Atom, Atoms, Formula, Quantifier};
use crate::kripke::check::Checker;
use crate::kripke::trace::{End, Trace, trace};
use crate::kripke::{Kripke, State, StateNames};

use crate::variables::Column;

pub enum Outcome {
    Holds,
    Fails(Failure),
    /// It has the past operator with this letter.
    Unchecked(char),
}

/// A specification that fails, from which a trace can be had.
pub struct Failure {
    /// The structure on which it was checked.
    pub arena: Kripke,
    cause: Cause,
}

enum Cause {
    /// This initial state satisfies this formula.
    State(State, Formula),
    /// A path that is fair under these constraints violates the claim.
    Path(Formula, Vec<Formula>),
}

impl Failure {
    pub fn trace(&self, budget: &Budget) -> Limited<Trace> {
        Ok(match &self.cause {
            Cause::Path(claim, fairness) => {
                self.arena.lasso(&claim.not(), fairness, budget)?.expect("the claim fails on some path")
            }
            Cause::State(state, shown) => trace(&self.arena, shown, *state, budget)?
                .unwrap_or(Trace { states: vec![*state], end: End::Satisfying(shown.clone()) }),
        })
    }
}

/// How the structure at hand differs from the model's own.
#[derive(Clone, Copy)]
pub struct Deviation {
    pub starts_elsewhere: bool,
    /// It lacks some steps.
    pub is_part: bool,
}

pub struct Verifier<'a> {
    model: &'a Model,
    /// The model's own, or with another structure that has its variables: other initial states, or a quotient.
    space: StateSpace,
    deviation: Deviation,
    /// The model with its dead ends and with all marks, once it is needed.
    whole: Option<Kripke>,
    budget: &'a Budget,
}

impl<'a> Verifier<'a> {
    pub fn new(model: &'a Model, space: StateSpace, deviation: Deviation, budget: &'a Budget) -> Self {
        Self { model, space, deviation, whole: None, budget }
    }

    pub fn outcome(&mut self, specification: &Specification) -> Result<Outcome, ReadError> {
        let invariant = match &specification.claim {
            Claim::Branching(formula) => return self.branching(formula),
            Claim::Unchecked(letter) => return Ok(Outcome::Unchecked(*letter)),
            Claim::Linear(claim) => return self.linear(claim, specification.speaks_of_steps),
            Claim::Invariant(body) => body.always(),
            Claim::StepInvariant(mark) => Formula::atom(stuck()).or(&mark.next(Quantifier::All)).always(),
        };
        let has_dead_ends = !matches!(self.space, StateSpace::Found { dropped: 0, .. });
        let arena = self.arena(&invariant.atoms(), has_dead_ends || specification.speaks_of_steps)?;
        Ok(self.at_initial_states(arena, &invariant, invariant.negated())?)
    }

    /// As in NuSMV, an initial state without a fair path does not count.
    pub fn branching(&mut self, formula: &Formula) -> Result<Outcome, ReadError> {
        let on_fair_paths = Fairness::apply(formula, &self.model.fairness);
        let claim = Fairness::has_path(&self.model.fairness).implies(&on_fair_paths);
        let arena = self.arena(&claim.atoms(), false)?;
        Ok(self.at_initial_states(arena, &claim, on_fair_paths.negated())?)
    }

    fn linear(&mut self, claim: &Formula, speaks_of_steps: bool) -> Result<Outcome, ReadError> {
        self.infinite_part()?;
        let mut fairness = self.model.fairness.clone();
        // A path that ends in the loop of a stuck state is no fair one.
        fairness.extend(speaks_of_steps.then(|| Formula::atom(stuck()).not()));
        let atoms = claim.and(&Formula::all(fairness.clone())).atoms();
        let arena = self.arena(&atoms, speaks_of_steps)?;
        Ok(match arena.has_path(&claim.not(), &fairness, self.budget)? {
            false => Outcome::Holds,
            true => Outcome::Fails(Failure { arena, cause: Cause::Path(claim.clone(), fairness) }),
        })
    }

    fn at_initial_states(&self, arena: Kripke, claim: &Formula, shown: Formula) -> Limited<Outcome> {
        let states = Checker::new(&arena, self.budget).states(claim)?;
        let failing = arena.initial().iter().copied().find(|state| !states.contains(state.index()));
        Ok(failing.map_or(Outcome::Holds, |state| {
            Outcome::Fails(Failure { arena, cause: Cause::State(state, shown) })
        }))
    }

    fn infinite_part(&self) -> Result<&Kripke, ReadError> {
        match &self.space {
            StateSpace::Found { structure, .. } => Ok(structure),
            StateSpace::RunsEnd(run) => Err(ReadError::anywhere(run)),
        }
    }

    /// The structure to check on, with labels for these atoms.
    fn arena(&mut self, atoms: &Atoms, needs_whole: bool) -> Result<Kripke, ReadError> {
        let structure = match &self.whole {
            _ if !needs_whole => self.infinite_part()?.clone(),
            Some(whole) => whole.clone(),
            None => self.whole.insert(self.explored_again()?).clone(),
        };
        let mut columns = Vec::new();
        for &atom in atoms.iter().filter(|atom| !structure.knows(**atom)) {
            match self.model.types.column(atom, &structure, self.budget)? {
                Column::States(states) => columns.push((atom, states)),
                Column::Undefined(reason) => return Err(ReadError::anywhere(reason)),
                Column::Nowhere | Column::Meaningless | Column::Lacks(_) => {}
            }
        }
        Ok(structure.with_columns(&columns))
    }

    fn explored_again(&self) -> Result<Kripke, ReadError> {
        let Exploration::Found(found) =
            self.model.explored(&self.model.all_marks, Doomed::Kept, self.budget)?
        else {
            unreachable!("no state is dropped, so the initial ones remain")
        };
        let whole = found.structure.with_columns(&[(stuck(), found.stuck)]);
        let StateSpace::Found { structure, .. } = &self.space else { return Ok(whole) };
        let whole = whole.renamed(self.names(&whole, structure));
        if !self.deviation.starts_elsewhere {
            return Ok(whole);
        }
        let mut starts: FxHashSet<Atoms> =
            structure.initial().iter().map(|state| self.values(structure, *state)).collect();
        let whole =
            whole.starting_at(whole.states().filter(|state| starts.remove(&self.values(&whole, *state))));
        Ok(if self.deviation.is_part { with_steps_of(structure, &whole) } else { whole })
    }

    /// The labels of a state without its marks.
    fn values(&self, structure: &Kripke, state: State) -> Atoms {
        structure.labels(state).filter(|atom| !self.model.is_mark(*atom) && *atom != stuck()).collect()
    }

    /// A state goes by the name of the first in `structure` with its values; one that was dropped, by a new one.
    fn names(&self, whole: &Kripke, structure: &Kripke) -> StateNames {
        let first: FxHashMap<Atoms, State> =
            structure.states().rev().map(|state| (self.values(structure, state), state)).collect();
        let mut names = StateNames::default();
        let mut copies: FxHashMap<Atoms, (usize, usize)> = FxHashMap::default();
        for values in whole.states().map(|state| self.values(whole, state)) {
            let known = first.get(&values).map(|state| structure.name(*state));
            let fresh = (copies.len(), 0);
            let (number, earlier) =
                copies.entry(values).and_modify(|(_, count)| *count += 1).or_insert(fresh);
            let stem = known.unwrap_or_else(|| format!("dropped{number}").into());
            names.push(&format!("{stem}{}", "'".repeat(*earlier)));
        }
        names
    }
}

/// What is left of `whole`, which has more marks and the dead ends, by the steps that `part` takes.
fn with_steps_of(part: &Kripke, whole: &Kripke) -> Kripke {
    let both = Kripke::union(&[&whole.on_atoms(&part.atoms()), part]);
    let (class, _) = both.label_classes();
    let in_part = |state: State| class[whole.state_count() + state.index()];
    let steps: FxHashSet<_> = part.edges().map(|(_, from, to)| (in_part(from), in_part(to))).collect();
    whole.part(&whole.edges_where(|_, from, to| steps.contains(&(class[from.index()], class[to.index()]))))
}

/// The atom of the states whose loop stands for no successor at all. No SMV expression has its name.
fn stuck() -> Atom {
    Atom::new("no successor")
}
