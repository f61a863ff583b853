//! Short formulas that hold at all the examples to keep, and the choice of a few that exclude the others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pool::{Item, Pool};
use crate::base::{Budget, Limited};
use crate::formula::evaluate::Algebra;
use crate::formula::{Formula, Junctor, Quantifier, Unary};
use crate::kripke::batch::{Batch, Vector, count, covers, without};
use crate::tuning::cost;
use crate::tuning::simplify::MOST_CHOSEN;

pub enum Shape {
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
    pub fn formula(&self, pool: &Pool) -> Formula {
        match self {
            Self::Present { formula, .. } => formula.clone(),
            Self::Clause { first, second, always } => {
                let clause = Formula::any(first.iter().chain([second]).map(|item| pool.formula(*item)));
                if *always { pool.time().adopt(&clause.always()) } else { clause }
            }
        }
    }
}

/// A formula that holds at all the examples to keep.
pub struct Offer {
    pub shape: Shape,
    /// Its size, with the `&` that joins it.
    pub cost: u64,
    pub excluded: Vector,
}

pub struct Offers<'a> {
    batch: &'a Batch,
    exclude: &'a Vector,
    by_effect: FxHashMap<Vector, usize>,
    all: Vec<Offer>,
}

impl<'a> Offers<'a> {
    pub fn new(batch: &'a Batch, exclude: &'a Vector) -> Self {
        Self { batch, exclude, by_effect: FxHashMap::default(), all: Vec::new() }
    }

    /// Those that exclude anything, the most for their size first.
    pub fn by_merit(&self) -> Vec<&Offer> {
        let mut useful: Vec<(u64, &Offer)> =
            self.all.iter().map(|offer| (count(&offer.excluded), offer)).collect();
        useful.retain(|(gain, _)| *gain > 0);
        useful.sort_by(|(gain, offer), (other_gain, other)| {
            (other_gain * offer.cost).cmp(&(gain * other.cost))
        });
        useful.into_iter().map(|(_, offer)| offer).collect()
    }

    pub fn add(&mut self, shape: Shape, size: u64, truth: &Vector) {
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
    pub fn add_clauses(
        &mut self,
        pool: &Pool,
        domain: &Vector,
        always: bool,
        budget: &Budget,
    ) -> Limited<()> {
        let batch = self.batch;
        let depth = pool.depth();
        let mut seen = FxHashSet::default();
        let mut offer = |first: Option<Item>, second: Item| {
            let mut truth = pool.truth(second).clone();
            let mut size = pool.size(second) + u64::from(always);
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
            budget.spend(cost::CANDIDATE)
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
    pub fn cover(&mut self, budget: &Budget) -> Limited<Option<Vec<&Offer>>> {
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
            let Some((offer, _)) = winner.filter(|_| chosen.len() < MOST_CHOSEN) else {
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
                let rest = remaining(&kept);
                let cheaper = self.all.partition_point(|offer| offer.cost < freed);
                budget.spend(cost::INSERTION + cheaper / 2)?;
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
