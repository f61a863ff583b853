//! Refutes a formula whose fixpoints alternate, without determinising it.
//!
//! A tableau that follows one thread at a time amounts to a fair simulation: it accepts more than the formula,
//! and has far fewer states. It fails where the right thread depends on the future. So after each false
//! alarm, every state is made to declare in advance whether more of the formula's untils will come true.

use typed_arena::Arena;

use super::tableau::Tableau;
use super::verdict::Verdict;
use crate::automaton::alternating::Alternating;
use crate::automaton::subsets::Precision;
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::{Extremum, Formula, Quantifier};
use crate::tuning::decide::MOST_PROPHECIES;

/// Can be resumed after its budget ran out.
pub struct Simulation<'a> {
    formula: &'a Formula,
    tableau: Option<Tableau<'a>>,
    /// The formulas still to try, the next one last.
    stronger: Vec<Formula>,
    automata: &'a Arena<Alternating>,
    budget: &'a Budget,
}

impl<'a> Simulation<'a> {
    pub fn new(
        formula: &'a Formula,
        automaton: &'a Alternating,
        automata: &'a Arena<Alternating>,
        budget: &'a Budget,
    ) -> Self {
        let declaring: OrderedSet<Formula> =
            [&[Quantifier::Exists][..], &[Quantifier::Exists, Quantifier::All]]
                .into_iter()
                .map(|quantifiers| with_prophecies(formula, quantifiers))
                .filter(|declaring| declaring != formula)
                .collect();
        let tableau = Some(Tableau::new(automaton, Precision::OneThread, budget));
        Self { formula, tableau, stronger: declaring.into_iter().rev().collect(), automata, budget }
    }

    /// None if it cannot tell.
    pub fn run(&mut self) -> Limited<Option<Verdict>> {
        loop {
            if let Some(tableau) = &mut self.tableau {
                match tableau.run()? {
                    None => return Ok(Some(Verdict::Unsatisfiable)),
                    Some(model) if model.satisfies(self.formula, self.budget)? => {
                        return Ok(Some(Verdict::Satisfiable(Some(model))));
                    }
                    Some(_) => self.tableau = None,
                }
            }
            let Some(formula) = self.stronger.last() else { return Ok(None) };
            let automaton = Alternating::new(formula, &|_| false, self.budget)?;
            self.tableau =
                Some(Tableau::new(self.automata.alloc(automaton), Precision::OneThread, self.budget));
            self.stronger.pop();
        }
    }
}

/// An equivalent formula, in which each state chooses between `QX u` and its negation for the CTL untils `u`.
fn with_prophecies(formula: &Formula, quantifiers: &[Quantifier]) -> Formula {
    let plain = formula.subformulas().into_iter().filter(|part| part.is_closed() && !part.has_fixpoint());
    let prophecies = plain.filter_map(|part| {
        let until = part.as_until().filter(|until| until.extremum == Extremum::Least)?;
        let (will, will_not) = (part.next(until.quantifier), part.not().next(until.quantifier.dual()));
        quantifiers.contains(&until.quantifier).then(|| will.or(&will_not).always())
    });
    Formula::all([formula.clone()].into_iter().chain(prophecies.take(MOST_PROPHECIES)))
}
