//! Exact forgetting. Laws remove atoms where they can, keeping the user's wording, and the projection of
//! an automaton removes the rest.

mod ackermann;
mod advance;
pub mod bounded;
pub mod conditions;
mod conjunct;
mod contract;
pub mod cores;
mod latch;
mod law;
pub mod laws;
pub mod paths;
mod placement;
pub mod projection;
mod readable;
pub mod relax;
mod resolution;
mod shapes;
mod shift;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use crate::base::budget::Activity;
use crate::base::{Budget, Limited, OrderedMap, deep};
use crate::formula::{Atoms, Formula, Variable};

pub use law::Law;
use laws::{Laws, Repertoire};
pub use readable::forget_readably;

/// The exact result of forgetting `hidden` from a closed formula, not yet shortened.
pub fn forget(formula: &Formula, hidden: &Atoms, budget: &Budget) -> Limited<Formula> {
    forget_by(Repertoire::ALL, formula, hidden, budget)
}

/// For a formula in which no instance was found, and for parts of one.
pub fn forget_core(core: &Formula, hidden: &Atoms, budget: &Budget) -> Limited<Formula> {
    forget_by(Repertoire { seeks_instances: false, ..Repertoire::ALL }, core, hidden, budget)
}

fn forget_by(repertoire: Repertoire, formula: &Formula, hidden: &Atoms, budget: &Budget) -> Limited<Formula> {
    let laws = Laws::new(hidden, repertoire, budget);
    Forgetter::new(&laws, &mut |rest| {
        Ok(budget.traced("projection", || projection::project(rest, &laws.hidden, budget))?.1)
    })
    .solve(formula)
}

/// The formula with those conjuncts of `given` that speak of hidden atoms; forgetting leaves the others alone.
pub fn with_given(formula: &Formula, hidden: &Atoms, given: &Formula) -> Formula {
    let relevant = given.conjuncts().iter().filter(|part| !part.atoms().is_disjoint(hidden));
    Formula::all([formula].into_iter().chain(relevant).cloned())
}

/// Applies laws until none is needed, and remembers what it has solved.
pub struct Forgetter<'s, 'a> {
    laws: &'s Laws<'a>,
    /// Takes the formulas that no law fits.
    last_resort: &'s mut laws::Continuation<'s>,
    done: FxHashMap<Formula, Formula>,
}

impl<'s, 'a> Forgetter<'s, 'a> {
    pub fn new(laws: &'s Laws<'a>, last_resort: &'s mut laws::Continuation<'s>) -> Self {
        Self { laws, last_resort, done: FxHashMap::default() }
    }

    pub fn solve(&mut self, formula: &Formula) -> Limited<Formula> {
        if let Some(known) = self.done.get(formula).or((!self.laws.mentions(formula)).then_some(formula)) {
            return Ok(known.clone());
        }
        let laws = self.laws;
        let name = |step: &Limited<Option<(Law, Formula)>>| {
            Some(Activity::Law(step.as_ref().ok()?.as_ref().map_or("(none fits)", |(law, _)| law.name())))
        };
        let result = match laws
            .budget
            .traced_as(|| deep(|| laws.apply(formula, &mut |part| self.solve(part))), name)?
        {
            Some((_, result)) => result,
            None => (self.last_resort)(formula)?,
        };
        debug_assert!(!result.is_closed() || !laws.mentions(&result), "forgetting leaves no hidden atom");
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

/// `shorten` is given each formula that no law fits, and its exact result.
pub fn derive(
    formula: &Formula,
    hidden: &Atoms,
    mut shorten: impl FnMut(&Formula, &Formula) -> Limited<Formula>,
    budget: &Budget,
) -> Limited<Derivation> {
    let laws = Laws::new(hidden, Repertoire::READABLE, budget);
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
        let (law, result) =
            match laws.apply(&part, &mut |part| Ok(postpone(&mut derivation.pending, part)))? {
                Some(step) => step,
                None => {
                    let (states, exact) = projection::project(&part, &laws.hidden, budget)?;
                    (Law::Projection(states), shorten(&part, &exact)?)
                }
            };
        whole = whole.substitute_one(hole, &result);
        derivation.steps.push((law, whole.clone()));
    }
    Ok(derivation)
}
