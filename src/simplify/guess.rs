//! Guess and verify: conjoins short formulas that hold at all positive examples until no negative one is
//! left, asks the oracle, and starts again with any counter-model. The same on the negation gives
//! disjunctions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Shortener;
use super::oracle::{Examples, Oracle, Outcome};
use super::pool::{Item, Pool, Seed};
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::{Formula, Junctor, Quantifier, Unary};
use crate::kripke::batch::{Batch, Vector};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ambition {
    /// Any CTL form that is quick to find.
    Plain,
    ClearlyShorter,
    Shortest,
}

const MOST_SEEDS: usize = 24;
/// Beyond this, a formula that fits the samples is likelier to be chance than the answer.
const LONGEST_GUESS: u64 = 70;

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
        let (seeds, mut level) = (self.seeds(best)?, 1);
        'examples: loop {
            let examples = oracle.examples();
            let mut pool = Pool::new(&examples, &seeds, self.budget);
            while level <= ambition.bounds(best).1 {
                while pool.depth() < level {
                    pool.grow()?;
                }
                for positive in [true, false] {
                    let Some(candidate) = self.propose(&pool, &examples, best, positive)? else { continue };
                    let is_fit = |candidate: &Formula| {
                        Ok(examples.fit(&Evaluator::new(&examples.batch, self.budget).value(candidate)?))
                    };
                    if candidate.size() <= ambition.bounds(best).0 && is_fit(&candidate)? {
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
    }

    /// The literals, and the formula's own subformulas with their negations.
    fn seeds(&self, formula: &Formula) -> Limited<Vec<Seed>> {
        let mut seeds = Vec::new();
        for atom in formula.atoms().into_iter().map(Formula::atom) {
            seeds.extend([atom.clone(), atom.not()].map(|formula| Seed { formula, level: 1 }));
        }
        let is_usable =
            |part: &&Formula| part.is_closed() && !part.has_fixpoint() && part.size() > 2 && *part != formula;
        let mut parts: Vec<&Formula> = formula.subformulas().into_iter().filter(is_usable).collect();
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
        let mut offers =
            Offers { batch: &examples.batch, exclude, by_effect: FxHashMap::default(), all: Vec::new() };
        let mut evaluator = Evaluator::new(&examples.batch, self.budget);
        for part in best.parts(Junctor::And.signed(positive)).iter().filter(|part| !part.has_fixpoint()) {
            let (formula, size) = (part.signed(positive), part.size().min(u64::from(u32::MAX)));
            let truth = evaluator.value(&formula)?;
            offers.add(
                Shape::Present { formula, is_users: self.own_words.contains(part) },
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

enum Shape {
    /// A conjunct of the formula as it stands.
    Present {
        formula: Formula,
        is_users: bool,
    },
    Clause {
        first: Option<Item>,
        second: Item,
        always: bool,
    },
}

impl Shape {
    fn formula(&self, pool: &Pool) -> Formula {
        match self {
            Self::Present { formula, .. } => formula.clone(),
            Self::Clause { first, second, always } => {
                let clause = Formula::any(first.iter().chain([second]).map(|item| pool.formula(*item)));
                if *always { clause.always() } else { clause }
            }
        }
    }
}

/// A formula that holds at all the examples to keep.
struct Offer {
    shape: Shape,
    /// Its size, with the `&` that joins it.
    cost: u64,
    excluded: Vector,
}

struct Offers<'a> {
    batch: &'a Batch,
    exclude: &'a Vector,
    by_effect: FxHashMap<Vector, usize>,
    all: Vec<Offer>,
}

fn covers(set: &[u64], needed: &[u64]) -> bool {
    set.iter().zip(needed).all(|(set, needed)| needed & !set == 0)
}

fn without(set: &[u64], other: &[u64]) -> Vector {
    set.iter().zip(other).map(|(set, other)| set & !other).collect()
}

impl Offers<'_> {
    fn add(&mut self, shape: Shape, size: u64, truth: &Vector) {
        let offer = Offer { shape, cost: size + 1, excluded: without(self.exclude, truth) };
        match self.by_effect.get(&offer.excluded).map(|index| &mut self.all[*index]) {
            Some(Offer { shape: Shape::Present { is_users: true, .. }, .. }) => {}
            Some(rival) if offer.cost < rival.cost => *rival = offer,
            Some(_) => {}
            None => {
                self.by_effect.insert(offer.excluded.clone(), self.all.len());
                self.all.push(offer);
            }
        }
    }

    /// Adds the formulas `y` and `x | y` that hold throughout `domain`, under `AG` if `always`.
    fn add_clauses(&mut self, pool: &Pool, domain: &Vector, always: bool, budget: &Budget) -> Limited<()> {
        let (batch, depth, mut seen) = (self.batch, pool.depth(), FxHashSet::default());
        let mut offer = |first: Option<Item>, second: Item| {
            let (mut truth, mut size) = (pool.truth(second).clone(), pool.size(second) + u64::from(always));
            if let Some(first) = first {
                batch.combine(Junctor::Or, &mut truth, pool.truth(first));
                // One negation goes when the clause is written as an implication.
                let saves = [first, second].iter().any(|item| pool.is_negative(*item));
                size += pool.size(first) + 1 - u64::from(saves);
            }
            if seen.insert((std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, &truth), size)) {
                let truth =
                    if always { batch.unary(Quantifier::All, Unary::Globally, &truth) } else { truth };
                self.add(Shape::Clause { first, second, always }, size, &truth);
                budget.spend(2 * batch.cost())?;
            }
            budget.spend(8)
        };
        let (whole, partial): (Vec<Item>, Vec<Item>) =
            pool.levels(1..depth + 1).partition(|item| covers(pool.truth(*item), domain));
        whole.into_iter().try_for_each(|item| offer(None, item))?;
        for level in 1..=depth.min(3) {
            let last = pool.levels(1..(depth + 3 - level).min(depth + 1)).last();
            for first in pool.levels(level..level + 1).filter(|first| partial.binary_search(first).is_ok()) {
                let seconds = &partial[partial.partition_point(|second| *second <= first)..];
                let seconds = &seconds[..seconds.partition_point(|second| Some(*second) <= last)];
                budget.spend(seconds.len() / 2)?;
                let needed = without(domain, pool.truth(first));
                let mut fitting = seconds.iter().filter(|second| covers(pool.truth(**second), &needed));
                fitting.try_for_each(|second| offer(Some(first), *second))?;
            }
        }
        Ok(())
    }

    /// Cheap offers that together exclude everything: greedily, and then trading any two for one.
    fn cover(&mut self, budget: &Budget) -> Limited<Option<Vec<&Offer>>> {
        self.all.sort_by_key(|offer| offer.cost);
        let remaining = |chosen: &[&Offer]| {
            chosen.iter().fold(self.exclude.clone(), |rest, offer| without(&rest, &offer.excluded))
        };
        let mut chosen: Vec<&Offer> = Vec::new();
        let mut useful: Vec<&Offer> = self.all.iter().collect();
        loop {
            let rest = remaining(&chosen);
            if rest.iter().all(|word| *word == 0) {
                break;
            }
            budget.spend(useful.len() * (2 + rest.len() / 6))?;
            let mut winner: Option<(&Offer, u64)> = None;
            useful.retain(|offer| {
                let gain = offer
                    .excluded
                    .iter()
                    .zip(&rest)
                    .map(|(own, rest)| u64::from((own & rest).count_ones()))
                    .sum();
                if gain > 0
                    && winner.is_none_or(|(rival, rival_gain)| gain * rival.cost > rival_gain * offer.cost)
                {
                    winner = Some((offer, gain));
                }
                gain > 0
            });
            let Some((offer, _)) = winner.filter(|_| chosen.len() < LONGEST_GUESS as usize / 3) else {
                return Ok(None);
            };
            chosen.push(offer);
        }
        'trade: loop {
            for (one, other) in
                (0..chosen.len()).flat_map(|one| (0..=one).rev().map(move |other| (one, other)))
            {
                let mut kept = chosen.clone();
                let freed = kept.remove(one).cost + if other < one { kept.remove(other).cost } else { 0 };
                let (rest, cheaper) =
                    (remaining(&kept), self.all.partition_point(|offer| offer.cost < freed));
                budget.spend(20 + cheaper / 2)?;
                let is_done = rest.iter().all(|word| *word == 0);
                let substitute =
                    self.all[..cheaper].iter().find(|offer| !is_done && covers(&offer.excluded, &rest));
                if is_done || substitute.is_some() {
                    chosen = kept.into_iter().chain(substitute).collect();
                    continue 'trade;
                }
            }
            return Ok(Some(chosen));
        }
    }
}
