//! Instances: the author's rules, with a piece of the author's text in the place of a hidden atom.
//!
//! An instance `f[h := w]` always entails the result of forgetting h from f. If f entails it too, it *is* that
//! result, and it is in the author's patterns. No automaton is needed, only a proof in plain CTL.

use super::oracle::{LARGEST_SAMPLE, counter_model};
use super::samples::{Samples, Walk};
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::{Atom, Atoms, Formula, Quantifier, Time};
use crate::kripke::batch::{Batch, Vector, covers};
use crate::tuning::reading::{LARGEST_PIECE, MOST_PAIRED_PIECES, MOST_PIECES, WITNESSES_TRIED};

/// The literals and the small subformulas of `text` that have no `hidden` atom, the smallest first.
pub fn pieces(text: &Formula, hidden: &Atoms) -> Vec<Formula> {
    let is_usable = |part: &&Formula| {
        part.size() <= LARGEST_PIECE
            && part.is_closed()
            && !part.has_fixpoint()
            && part.atoms().is_disjoint(hidden)
    };
    let mut pieces: OrderedSet<Formula> =
        text.standalone_parts().into_iter().filter(is_usable).cloned().collect();
    pieces.extend(Vec::from_iter(pieces.iter().filter(|piece| piece.size() == 1).map(Formula::negated)));
    pieces.sort_by_key(Formula::size);
    pieces.into_iter().take(MOST_PIECES).collect()
}

/// The parts of `text` that have a hidden atom, with each of `pieces` in the place of all hidden atoms.
pub fn instances(text: &Formula, hidden: &Atoms, pieces: &[Formula]) -> OrderedSet<Formula> {
    let mut found = OrderedSet::default();
    for piece in pieces {
        let is_hidden = |part: &Formula| {
            part.as_literal().is_some_and(|(atom, positive)| positive && hidden.contains(&atom))
        };
        for rule in text.conjuncts() {
            let instance = rule.replace(|part| is_hidden(part).then(|| piece.clone()));
            found.extend(
                instance
                    .standalone_parts()
                    .into_iter()
                    .filter(|part| part.is_closed() && !part.has_fixpoint())
                    .cloned(),
            );
        }
    }
    found
}

/// A formula w without the atom for which `rules` entail `rules[atom := w]`.
pub fn witness(rules: &Formula, atom: Atom, budget: &Budget) -> Limited<Option<Formula>> {
    let mut singles = pieces(rules, &Atoms::from([atom]));
    if rules.has_quantified() {
        // A witness that only looks at the present serves all paths at once, so single paths can prove it.
        let path = Time::Linear.adopt(rules);
        if rules.conjuncts().iter().any(|rule| Time::Linear.adopt(rule).quantified(Quantifier::All) != *rule)
        {
            return Ok(None);
        }
        singles = pieces(&path, &Atoms::from([atom]));
        singles.retain(|piece| !piece.is_temporal());
        singles.extend([true, false].map(Formula::constant));
        return witness_among(singles, &path, atom, budget);
    }
    witness_among(singles, rules, atom, budget)
}

fn witness_among(
    singles: Vec<Formula>,
    rules: &Formula,
    atom: Atom,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let paired = &singles[..if singles.len() <= MOST_PAIRED_PIECES { singles.len() } else { 0 }];
    // A hidden signal often stands for one of several cases, such as `s | AG !r`.
    let pairs = paired
        .iter()
        .enumerate()
        .flat_map(|(place, one)| paired[place + 1..].iter().map(move |other| [one, other]));
    let pairs = pairs
        .filter(|[_, other]| other.is_temporal())
        .flat_map(|[one, other]| [one.or(other), one.and(other)]);

    let mut samples = Samples::new(rules, &Formula::constant(true), Walk::BRIEF, budget)?;
    let mut trial = Trial::new(samples.batch(), rules, budget)?;
    let mut proofs_left = WITNESSES_TRIED;
    for candidate in singles.iter().cloned().chain(pairs) {
        if !trial.passes(rules, atom, &candidate, budget)? {
            continue;
        }
        let Some(model) = refutation(rules, &rules.replace_atom(atom, &candidate), budget)? else {
            return Ok(Some(candidate));
        };
        proofs_left -= 1;
        if proofs_left == 0 || model.state_count() > LARGEST_SAMPLE {
            break;
        }
        samples.add(model);
        trial = Trial::new(samples.batch(), rules, budget)?;
    }
    Ok(None)
}

/// One conjunct at a time is far easier than their conjunction.
fn refutation(
    rules: &Formula,
    instance: &Formula,
    budget: &Budget,
) -> Limited<Option<crate::kripke::Kripke>> {
    for conjunct in instance.conjuncts() {
        if let Some(model) = counter_model(rules, conjunct, budget)? {
            return Ok(Some(model));
        }
    }
    Ok(None)
}

/// Samples, and the states among them that satisfy the rules.
struct Trial {
    batch: Batch,
    models: Vector,
}

impl Trial {
    fn new(batch: Batch, rules: &Formula, budget: &Budget) -> Limited<Self> {
        let models = Evaluator::new(&batch, budget).value(rules)?.to_vec();
        Ok(Self { batch, models })
    }

    fn passes(&self, rules: &Formula, atom: Atom, candidate: &Formula, budget: &Budget) -> Limited<bool> {
        budget.spend(self.batch.cost())?;
        let mut evaluator = Evaluator::new(&self.batch, budget);
        let truth = evaluator.value(candidate)?.to_vec();
        evaluator.assume(&Formula::atom(atom), truth);
        for rule in rules.conjuncts() {
            if !covers(&evaluator.value(rule)?, &self.models) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
