//! Guess and verify: conjoins short formulas that hold at all positive examples until no negative one is
//! left, asks the oracle, and starts again with any counter-model. The same on the negation gives
//! disjunctions.

use super::Shortener;
use super::offers::{Offers, Shape};
use super::oracle::{Examples, Oracle, Outcome};
use super::pool::{Pool, Seed};
use crate::base::{Limited, OrderedSet};
use crate::formula::evaluate::Evaluator;
use crate::formula::{Formula, Junctor};
use crate::tuning::simplify::{LONGEST_GUESS, MOST_SEEDS};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ambition {
    /// Any CTL form that is quick to find.
    Plain,
    ClearlyShorter,
    Shortest,
}

impl Ambition {
    /// The greatest size worth proposing, and the deepest level of the pool worth building.
    fn bounds(self, best: &Formula) -> (u64, usize) {
        let size = best.size().min(LONGEST_GUESS);
        match self {
            Self::Plain if best.has_fixpoint() => (LONGEST_GUESS / 2, 4),
            Self::Plain => (0, 0),
            _ if best.has_fixpoint() => (LONGEST_GUESS, 6),
            Self::ClearlyShorter => (size * 5 / 6, (size as usize * 5 / 6).min(4)),
            Self::Shortest => (size - 1, (size as usize - 1).min(4)),
        }
    }
}

impl Shortener<'_> {
    pub(super) fn guess(&self, oracle: &mut Oracle, best: &mut Formula, ambition: Ambition) -> Limited<()> {
        self.budget.traced("guessing", || {
            let seeds = self.seeds(best)?;
            let mut level = 1;
            'examples: loop {
                let examples = oracle.examples();
                let mut pool = Pool::new(&examples, &seeds, self.budget);
                while level <= ambition.bounds(best).1 {
                    while pool.depth() < level {
                        pool.grow()?;
                    }
                    for positive in [true, false] {
                        let Some(candidate) = self.propose(&pool, &examples, best, positive)? else {
                            continue;
                        };
                        let is_fit = |candidate: &Formula| {
                            Ok(examples.fit(&Evaluator::new(&examples.batch, self.budget).value(candidate)?))
                        };
                        let is_easier = self.style.cost(&candidate) < self.style.cost(best);
                        if is_easier && candidate.size() <= ambition.bounds(best).0 && is_fit(&candidate)? {
                            match oracle.check(&candidate)? {
                                Outcome::Equivalent => *best = candidate,
                                Outcome::Refuted => continue 'examples,
                                Outcome::Rejected => {}
                            }
                        }
                    }
                    level += 1;
                }
                return Ok(());
            }
        })
    }

    /// The literals, and the formula's own subformulas with their negations.
    fn seeds(&self, formula: &Formula) -> Limited<Vec<Seed>> {
        let mut seeds = Vec::new();
        for atom in formula.atoms().into_iter().map(Formula::atom) {
            seeds.extend([atom.clone(), atom.not()].map(|formula| Seed { formula, level: 1 }));
        }
        let is_usable =
            |part: &&Formula| part.is_closed() && !part.has_fixpoint() && part.size() > 2 && *part != formula;
        let mut parts: Vec<&Formula> = formula.standalone_parts().into_iter().filter(is_usable).collect();
        parts.sort_by_key(|part| part.size());
        for part in parts.into_iter().take(MOST_SEEDS) {
            let level = if part.size() <= 4 || formula.has_fixpoint() { 2 } else { 3 };
            seeds.extend([part.clone(), self.rewrite(&part.not())?].map(|formula| Seed { formula, level }));
        }
        Ok(seeds)
    }

    /// A short formula that fits the examples: a conjunction if `positive`, else a disjunction.
    fn propose(
        &self,
        pool: &Pool,
        examples: &Examples,
        best: &Formula,
        positive: bool,
    ) -> Limited<Option<Formula>> {
        let (keep, exclude) = match positive {
            true => (&examples.positive, &examples.negative),
            false => (&examples.negative, &examples.positive),
        };
        let mut offers = Offers::new(&examples.batch, exclude);
        let mut evaluator = Evaluator::new(&examples.batch, self.budget);
        for part in best.parts(Junctor::And.signed(positive)).iter().filter(|part| !part.has_fixpoint()) {
            let formula = part.signed(positive);
            let size = part.size().min(u64::from(u32::MAX));
            let truth = evaluator.value(&formula)?;
            offers.add(
                Shape::Present { formula, is_users: self.style.own_words.contains(part) },
                size - size / 5,
                &truth,
            );
        }
        offers.add_clauses(pool, keep, false, self.budget)?;
        if !examples.is_propositional {
            offers.add_clauses(pool, &examples.batch.reach(keep), true, self.budget)?;
        }
        let Some(chosen) = offers.cover(self.budget)? else { return Ok(None) };
        let mut parts: Vec<Formula> =
            chosen.iter().map(|offer| offer.shape.formula(pool).signed(positive)).collect();
        let order: OrderedSet<&Formula> = best.conjuncts().iter().collect();
        parts.sort_by_key(|part| (order.get_index_of(part).unwrap_or(usize::MAX), part.size()));
        self.rewrite(&Formula::junction(Junctor::And.signed(positive), parts)).map(Some)
    }
}
