//! Exact forgetting. Laws remove atoms where they can, keeping the user's wording, and the projection of
//! an automaton removes the rest.

mod ackermann;
pub mod bounded;
pub mod conditions;
mod conjunct;
mod laws;
mod projection;
mod readable;
mod resolution;
mod shift;

use rustc_hash::FxHashMap;

use crate::base::{Budget, Limited, OrderedMap, deep};
use crate::formula::{Atoms, Formula, Variable};
use crate::simplify::Effort;
pub use laws::Law;
use laws::{LastResort, Laws};
use readable::forget_readably;

/// The exact result of forgetting `hidden` from a closed formula, not yet shortened.
pub fn forget(formula: &Formula, hidden: &Atoms, budget: &Budget) -> Limited<Formula> {
    Solver::new(&Laws::new(hidden, LastResort::Project, budget)).solve(formula)
}

/// The same, shortened if an effort is given.
pub fn forget_with(
    formula: &Formula,
    hidden: &Atoms,
    effort: Option<Effort>,
    budget: &Budget,
) -> Limited<Formula> {
    effort.map_or_else(
        || forget(formula, hidden, budget),
        |effort| forget_readably(formula, hidden, effort, budget),
    )
}

/// Applies laws until none is needed, and remembers what it has solved.
struct Solver<'a> {
    laws: &'a Laws<'a>,
    done: FxHashMap<Formula, Formula>,
}

impl<'a> Solver<'a> {
    fn new(laws: &'a Laws<'a>) -> Self {
        Self { laws, done: FxHashMap::default() }
    }

    fn solve(&mut self, formula: &Formula) -> Limited<Formula> {
        if let Some(known) = self.done.get(formula).or((!self.laws.mentions(formula)).then_some(formula)) {
            return Ok(known.clone());
        }
        let (_, result) = deep(|| self.laws.apply(formula, &mut |part| self.solve(part)))?;
        self.done.insert(formula.clone(), result.clone());
        Ok(result)
    }
}

/// The steps by which [`forget`] gets its result.
pub struct Derivation {
    /// The whole formula after each law. Its free variables stand for what is still to be done.
    pub steps: Vec<(Law, Formula)>,
    /// For each such variable, the formula from which the atoms are still to be forgotten.
    pub pending: OrderedMap<Variable, Formula>,
}

pub fn derive(formula: &Formula, hidden: &Atoms, budget: &Budget) -> Limited<Derivation> {
    let laws = Laws::new(hidden, LastResort::Project, budget);
    let mut derivation = Derivation { steps: Vec::new(), pending: OrderedMap::default() };
    let postpone = |pending: &mut OrderedMap<Variable, Formula>, part: &Formula| {
        let hole = Variable::hole(pending.len());
        pending.insert(hole, part.clone());
        Formula::variable(hole)
    };
    let mut whole =
        if laws.mentions(formula) { postpone(&mut derivation.pending, formula) } else { formula.clone() };
    while let Some(&hole) = whole.free_variables().first() {
        let part = derivation.pending[&hole].clone();
        let (law, result) = laws.apply(&part, &mut |part| Ok(postpone(&mut derivation.pending, part)))?;
        whole = whole.substitute_one(hole, &result);
        derivation.steps.push((law, whole.clone()));
    }
    Ok(derivation)
}
