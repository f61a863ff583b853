//! Small formulas in negation normal form, enumerated bottom-up, one for each truth vector on the samples.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::oracle::Examples;
use crate::base::{Budget, Limited, index_type};
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::{Binary, Formula, Junctor, Quantifier, Time, Unary};
use crate::kripke::batch::{Batch, Vector};
use crate::tuning::simplify::MOST_ITEMS;

index_type!(Item);

enum Recipe {
    Given(Formula),
    Unary(Quantifier, Unary, Item),
    Junction(Junctor, Item, Item),
    Binary(Quantifier, Binary, Item, Item),
}

/// A formula to start from. Its level may be below its size, so that it soon takes part in larger ones.
pub struct Seed {
    pub formula: Formula,
    pub level: usize,
}

struct Entry {
    recipe: Recipe,
    size: u64,
    truth: Vector,
}

/// The level of a formula counts its operators and literals.
pub struct Pool<'a> {
    batch: &'a Batch,
    /// None if temporal operators are of no use.
    quantifiers: &'static [Quantifier],
    seeds: &'a [Seed],
    evaluator: Evaluator<'a, Batch>,
    entries: Vec<Entry>,
    table: HashTable<(u64, Item)>,
    /// Where each level ends.
    ends: Vec<usize>,
    budget: &'a Budget,
}

impl<'a> Pool<'a> {
    pub fn new(examples: &'a Examples, seeds: &'a [Seed], budget: &'a Budget) -> Self {
        let batch = &examples.batch;
        let evaluator = Evaluator::new(&examples.batch, budget);
        let quantifiers = if examples.is_propositional { &[][..] } else { batch.time().quantifiers() };
        Self {
            batch,
            quantifiers,
            seeds,
            evaluator,
            entries: Vec::new(),
            table: HashTable::new(),
            ends: vec![0],
            budget,
        }
    }

    pub fn time(&self) -> Time {
        self.batch.time()
    }

    pub fn depth(&self) -> usize {
        self.ends.len() - 1
    }

    fn level(&self, level: usize) -> impl Iterator<Item = Item> + use<> {
        self.levels(level..level + 1)
    }

    pub fn levels(&self, levels: Range<usize>) -> impl Iterator<Item = Item> + Clone + use<> {
        let end = |level: usize| self.ends[level.saturating_sub(1).min(self.depth())];
        (end(levels.start)..end(levels.end)).map(Item::new)
    }

    pub fn truth(&self, item: Item) -> &Vector {
        &self.entries[item.index()].truth
    }

    pub fn size(&self, item: Item) -> u64 {
        self.entries[item.index()].size
    }

    /// Whether its negation is shorter.
    pub fn is_negative(&self, item: Item) -> bool {
        match &self.entries[item.index()].recipe {
            Recipe::Given(formula) => !formula.without_negation().1,
            Recipe::Unary(_, _, operand) => self.is_negative(*operand),
            Recipe::Junction(_, left, right) => self.is_negative(*left) && self.is_negative(*right),
            Recipe::Binary(..) => false,
        }
    }

    pub fn formula(&self, item: Item) -> Formula {
        match &self.entries[item.index()].recipe {
            Recipe::Given(formula) => formula.clone(),
            Recipe::Unary(quantifier, operator, operand) => {
                self.formula(*operand).under(*quantifier, *operator)
            }
            Recipe::Junction(junctor, left, right) => {
                Formula::junction(*junctor, [left, right].map(|side| self.formula(*side)))
            }
            Recipe::Binary(quantifier, operator, left, right) => {
                Formula::binary(*quantifier, *operator, &self.formula(*left), &self.formula(*right))
            }
        }
    }

    /// The smallest known formula with this truth vector.
    pub fn find(&self, truth: &Vector) -> Option<Item> {
        self.table
            .find(FxBuildHasher.hash_one(truth), |(_, item)| self.truth(*item) == truth)
            .map(|(_, item)| *item)
    }

    /// Adds the next level.
    pub fn grow(&mut self) -> Limited<()> {
        let level = self.ends.len();
        let batch = self.batch;
        for seed in self.seeds.iter().filter(|seed| seed.level == level) {
            let truth = self.evaluator.value(&seed.formula)?.to_vec();
            self.add(Recipe::Given(seed.formula.clone()), seed.formula.size(), truth)?;
        }
        for operand in self.level(level - 1) {
            for operator in [Unary::Next, Unary::Globally, Unary::Finally] {
                for &quantifier in self.quantifiers {
                    let truth = batch.unary(quantifier, operator, self.truth(operand));
                    self.add(Recipe::Unary(quantifier, operator, operand), self.size(operand) + 1, truth)?;
                }
            }
        }
        let splits = (1..level - 1)
            .map(|left| (self.levels(left..left + 1), self.levels(level - 1 - left..level - left)));
        let splits: Vec<_> = splits.collect();
        let pairs = || {
            splits.iter().flat_map(|(lefts, rights)| {
                lefts.clone().flat_map(|left| rights.clone().map(move |right| (left, right)))
            })
        };
        for (left, right) in pairs().filter(|(left, right)| left < right) {
            for junctor in [Junctor::And, Junctor::Or] {
                let truth = batch.combined(junctor, self.truth(left).clone(), self.truth(right));
                self.add(
                    Recipe::Junction(junctor, left, right),
                    self.size(left) + self.size(right) + 1,
                    truth,
                )?;
            }
        }
        for (left, right) in pairs().filter(|(left, right)| left != right) {
            if self.entries.len() >= MOST_ITEMS {
                break;
            }
            for operator in [Binary::Until, Binary::WeakUntil] {
                for &quantifier in self.quantifiers {
                    let truth = batch.binary(quantifier, operator, self.truth(left), self.truth(right));
                    self.add(
                        Recipe::Binary(quantifier, operator, left, right),
                        self.size(left) + self.size(right) + 1,
                        truth,
                    )?;
                }
            }
        }
        self.ends.push(self.entries.len());
        Ok(())
    }

    fn add(&mut self, recipe: Recipe, size: u64, truth: Vector) -> Limited<()> {
        self.budget.spend(self.batch.cost())?;
        let entry = Entry { recipe, size, truth };
        match self.find(&entry.truth) {
            // Operands are smaller than the whole, so this cannot make a recipe circular.
            Some(item) if size < self.size(item) => self.entries[item.index()] = entry,
            None if self.entries.len() < MOST_ITEMS => {
                let hash = FxBuildHasher.hash_one(&entry.truth);
                self.table.insert_unique(hash, (hash, Item::new(self.entries.len())), |(hash, _)| *hash);
                self.entries.push(entry);
            }
            _ => {}
        }
        Ok(())
    }
}
