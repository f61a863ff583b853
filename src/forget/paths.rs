//! From path formulas to formulas about structures, and back, where that takes an automaton.

use super::projection::{Reading, through_automaton};
use crate::base::{Budget, Limited};
use crate::formula::hidden::Hidden;
use crate::formula::{Atoms, Formula, Junctor, Kind, Quantifier, Time};

/// The fixpoints that have a path operator.
pub fn path_fixpoints(path: &Formula) -> impl Iterator<Item = &Formula> {
    let is_concerned = |part: &Formula| part.has_path_operator() && part.has_binder();
    let parts = path.subformulas_where(is_concerned).into_iter();
    parts.filter(move |part| is_concerned(part) && matches!(part.kind(), Kind::Fixpoint(_)))
}

/// `A` or `E` of any path formula. If a fixpoint in it has a path operator, the formula must be closed, and so must
/// each part with a quantifier.
pub fn quantified(quantifier: Quantifier, path: &Formula, budget: &Budget) -> Limited<Formula> {
    let junctor = Junctor::And.signed(quantifier == Quantifier::All);
    let mut rules = Vec::new();
    for rule in path.parts(junctor) {
        rules.push(match path_fixpoints(rule).next() {
            None => rule.quantified(quantifier),
            Some(_) => {
                rule.with_quantifier_inwards(quantifier, &mut |own, rest| as_equations(own, rest, budget))?
            }
        });
    }
    Ok(Formula::junction(junctor, rules))
}

/// The automaton of a path formula guesses its run, so with `EX` for its steps it finds one path.
fn as_equations(quantifier: Quantifier, path: &Formula, budget: &Budget) -> Limited<Formula> {
    let is_some = quantifier == Quantifier::Exists;
    let is_state = |part: &Formula| !part.has_path_operator();
    let nothing = Atoms::new();
    let reading = Reading::Word(Quantifier::Exists);
    let (_, some) =
        through_automaton(&path.signed(is_some), &is_state, &Hidden::new(&nothing), reading, budget)?;
    Ok(if is_some { some } else { some.not().nnf_where(&Formula::is_temporal) })
}

/// The path formula that holds on exactly the lassos of the formula's models.
///
/// A model stays one if a state gets one more successor that has the duties of all. So each path that meets those
/// duties lies in a model, as long as the automaton has no empty state.
pub fn paths(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    if formula.is_universal() {
        return Ok(Time::Linear.adopt(formula));
    }
    let nothing = Atoms::new();
    let reading = Reading::Word(Quantifier::Path);
    Ok(through_automaton(formula, &|_| false, &Hidden::new(&nothing), reading, budget)?.1)
}
