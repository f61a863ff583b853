//! Finds the CTL rules that follow from a specification and lack its hidden atoms.
//!
//! The exact result tells which sample states are models and which are *near misses*. Each near miss that the
//! rules so far let through is refuted by `lemmas`, or failing that by a small formula from the pool. The new
//! rule is sharpened on the samples and then proved from the specification. When no near miss is left, the
//! decision procedure either gives another or proves that the rules are the exact result.

mod lemmas;
mod mined;
mod sharpen;
mod steps;
mod variants;

use std::cell::OnceCell;
use std::rc::Rc;

use super::offers::Offers;
use super::oracle::{Examples, LARGEST_SAMPLE, counter_model, examples};
use super::pool::{Pool, Seed};
use super::rewrite::tidy;
use super::samples::{Samples, Walk};
use crate::automaton::alternating::Alternating;
use crate::base::{Budget, Limited, OrderedSet};
use crate::decide::entails;
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::hidden::Hidden;
use crate::formula::{Atoms, Formula, Junctor, Time};
use crate::kripke::Kripke;
use crate::kripke::batch::{Point, Vector, count, covers};
use crate::tuning::cost;
use crate::tuning::mining::{
    GUESSES_TRIED, LARGEST_TRANSPARENT, LONGEST_WITHOUT_MODELS, MISSES_COMPARED, MISSES_TRIED, MOST_SEEDS,
    PLAIN_RULE, PLAIN_RULES_TRIED, SHARPENINGS, SMALL_RULES, STEPS_BEFORE_WALKING, STEPS_PER_PROOF,
    STEPS_PER_REFUTATION,
};
pub use mined::Mined;
use steps::Steps;

pub struct Task<'a> {
    pub specification: &'a Formula,
    pub hidden: &'a Hidden<'a>,
    /// The result of forgetting the hidden atoms from it.
    pub exact: &'a Formula,
    /// Consequences that are known already.
    pub known: &'a [Formula],
    /// If there are any, the search is for one rule that excludes one of these structures.
    pub misses: &'a [Kripke],
}

impl Task<'_> {
    /// Spends at most `steps`.
    pub fn mine(&self, steps: u64, budget: &Budget) -> Limited<Mined> {
        budget.traced("mining", || {
            let mut mined = Mined {
                rules: self.known.to_vec(),
                proved: self.known.iter().cloned().collect(),
                ..Mined::default()
            };
            budget.attempt(steps, || {
                let mut variants = variants::variants(self.specification, &|part| self.is_leaf(part));
                variants.insert(0, self.specification.clone());
                let automata: Vec<OnceCell<Alternating>> = variants.iter().map(|_| OnceCell::new()).collect();
                let variants = variants.into_iter().zip(&automata);
                let variants = variants
                    .map(|(formula, automaton)| Variant { formula, automaton, steps: None })
                    .collect();
                let mut leaves = self.specification.subformulas_where(|part| !self.is_leaf(part));
                leaves.retain(|part| self.is_leaf(part) && self.time().admits(part));
                let truth = Formula::constant(true);
                let mut samples = Samples::over(
                    self.visible_atoms(),
                    self.time(),
                    self.exact,
                    &truth,
                    Walk::USUAL,
                    budget,
                )?;
                let examples = examples(&mut samples, self.exact, &truth, budget)?;
                // A long result without a small model describes long cycles, as that of a counter does.
                if count(&examples.positive) == 0 && self.exact.size() > LONGEST_WITHOUT_MODELS {
                    return Ok(());
                }
                mined.examples = Some(examples.clone());
                let mut miner = Miner {
                    task: self,
                    mined: &mut mined,
                    variants,
                    leaves,
                    samples,
                    examples,
                    tried: OrderedSet::default(),
                    has_walked_far: false,
                    budget,
                };
                // The search is often cut short, so what is left for the small rules is set aside.
                budget.attempt(steps / 5 * 4, || miner.run())?;
                if !miner.mined.is_complete && self.misses.is_empty() && self.exact.has_fixpoint() {
                    miner.add_small_rules()?;
                }
                Ok(())
            })?;
            Ok(mined)
        })
    }

    /// Rules that are longer than this together are unrolling a cycle that CTL cannot follow.
    fn longest(&self) -> u64 {
        self.specification.size().min(200) * 6 + 60
    }

    fn time(&self) -> Time {
        self.specification.time()
    }

    fn visible_atoms(&self) -> Atoms {
        &self.specification.atoms() - self.hidden.atoms
    }

    fn is_leaf(&self, part: &Formula) -> bool {
        part.is_closed()
            && !self.hidden.occurs_in(part)
            && !part.has_fixpoint()
            && (!part.is_connective() || part.size() > LARGEST_TRANSPARENT)
    }
}

/// The specification or a variant of it, with its steps once they are needed.
struct Variant<'a> {
    formula: Formula,
    automaton: &'a OnceCell<Alternating>,
    steps: Option<Steps<'a>>,
}

impl<'a> Variant<'a> {
    fn refute(&mut self, miss: &Kripke, task: &Task, budget: &'a Budget) -> Limited<Option<Formula>> {
        let steps = match &mut self.steps {
            Some(steps) => steps,
            missing => {
                let automaton = Alternating::new(&self.formula, &|part| task.is_leaf(part), budget)?;
                missing.insert(Steps::new(self.automaton.get_or_init(|| automaton), task.hidden, budget)?)
            }
        };
        Ok(lemmas::refute(steps, miss, budget)?.map(|rule| task.time().adopt(&rule)))
    }
}

struct Miner<'m, 'a> {
    task: &'m Task<'m>,
    mined: &'m mut Mined,
    variants: Vec<Variant<'a>>,
    /// The parts of the specification that are in the user's words and need no change.
    leaves: Vec<&'m Formula>,
    samples: Samples,
    examples: Rc<Examples>,
    /// The rules that a proof was attempted for.
    tried: OrderedSet<Formula>,
    has_walked_far: bool,
    budget: &'a Budget,
}

enum Proof {
    Found,
    /// There are new examples, which the rule does not fit.
    Refuted,
    Missing,
}

impl Miner<'_, '_> {
    fn run(&mut self) -> Limited<()> {
        if !self.task.misses.is_empty() {
            let rule = self.refute_one(self.task.misses)?;
            self.mined.rules.extend(rule);
            return Ok(());
        }
        self.drop_implied()?;
        loop {
            self.budget.report("looking for CTL rules", Some(self.mined.rules.len() as u64), None);
            let misses = self.near_misses()?;
            let misses = if misses.is_empty() { self.further_misses()? } else { misses };
            if misses.is_empty() {
                self.mined.is_complete = true;
                return Ok(());
            }
            if self.mined.rules.iter().map(Formula::size).sum::<u64>() > self.task.longest() {
                return Ok(());
            }
            let Some(rule) = self.refute_one(&misses)?.map_or_else(
                || self.guess(&self.mined.rules.clone(), &self.seeds(&self.mined.rules)),
                |rule| Ok(Some(rule)),
            )?
            else {
                return Ok(());
            };
            self.add_rule(rule)?;
            self.drop_implied()?;
        }
    }

    /// Where the rules stay incomplete, short ones count, even if long ones imply them.
    fn add_small_rules(&mut self) -> Limited<()> {
        let truth = Formula::constant(true);
        self.samples = Samples::over(
            self.task.visible_atoms(),
            self.task.time(),
            self.task.exact,
            &truth,
            Walk::LONG,
            self.budget,
        )?;
        self.examples = examples(&mut self.samples, self.task.exact, &truth, self.budget)?;
        self.mined.examples = Some(self.examples.clone());
        let mut small = self.task.known.to_vec();
        for _ in 0..SMALL_RULES {
            let Some(rule) = self.guess(&small, &self.seeds(&[]))? else { break };
            self.mined.proved.insert(rule.clone());
            small.push(rule);
        }
        for rule in self.candidates(&[], &self.seeds(&[]), PLAIN_RULE, PLAIN_RULES_TRIED)? {
            if let Proof::Found = self.prove(&rule)? {
                self.mined.proved.insert(rule);
            }
        }
        Ok(())
    }

    /// Adds a proved rule, and what it can be merged to with earlier ones.
    fn add_rule(&mut self, mut rule: Formula) -> Limited<()> {
        let earlier = self.mined.rules.clone();
        self.mined.proved.insert(rule.clone());
        self.mined.rules.push(rule.clone());
        for other in earlier {
            let Some(merged) = sharpen::merge(&other, &rule) else { continue };
            let truth = Evaluator::new(&self.examples.batch, self.budget).value(&merged)?;
            if covers(&truth, &self.examples.positive)
                && let Some(proved) = self.sharpened(&merged)?
            {
                self.mined.proved.insert(proved.clone());
                self.mined.rules.push(proved.clone());
                rule = proved;
            }
        }
        Ok(())
    }

    /// The rule or a sharper one, if it is proved. It excludes all samples that the rule does.
    fn sharpened(&mut self, rule: &Formula) -> Limited<Option<Formula>> {
        for _ in 0..SHARPENINGS {
            let sharper =
                sharpen::sharpen(rule, &self.examples, &|part| self.leaves.contains(&part), self.budget)?;
            let sharper = tidy(&sharper, self.budget)?;
            match self.prove(&sharper)? {
                Proof::Found => return Ok(Some(sharper)),
                Proof::Refuted => {}
                Proof::Missing => break,
            }
        }
        let plain = tidy(rule, self.budget)?;
        Ok(matches!(self.prove(&plain)?, Proof::Found).then_some(plain))
    }

    /// The near misses that all these rules let through.
    fn let_through<'r>(&self, rules: impl IntoIterator<Item = &'r Formula>) -> Limited<Vector> {
        let truth = Evaluator::new(&self.examples.batch, self.budget)
            .value(&Formula::all(rules.into_iter().cloned()))?;
        Ok(self.examples.batch.combined(Junctor::And, self.examples.negative.clone(), &truth))
    }

    fn near_misses(&self) -> Limited<Vec<Kripke>> {
        let open: Vector = self.let_through(&self.mined.rules)?;
        let stride = (count(&open) as usize).div_ceil(MISSES_COMPARED).max(1);
        let points = Point::all_in(&open).step_by(stride);
        let mut misses: Vec<Kripke> = points.map(|point| self.examples.batch.structure_at(point)).collect();
        self.budget.spend(cost::LEMMA * misses.len())?;
        misses.sort_by_key(Kripke::edge_count);
        Ok(misses.into_iter().take(MISSES_TRIED).collect())
    }

    /// Near misses beyond the samples; none only if there are none at all.
    fn further_misses(&mut self) -> Limited<Vec<Kripke>> {
        let rules = Formula::all(self.mined.rules.iter().cloned());
        let exact = self.task.exact;
        let budget = self.budget;
        let mut miss = budget.attempt(STEPS_BEFORE_WALKING, || counter_model(&rules, exact, budget))?;
        if miss.is_none() && !std::mem::replace(&mut self.has_walked_far, true) {
            self.samples.wander(exact, &rules, Walk::LONG, budget)?;
            self.examples = examples(&mut self.samples, exact, &Formula::constant(true), budget)?;
            let misses = self.near_misses()?;
            if !misses.is_empty() {
                return Ok(misses);
            }
        }
        if miss.is_none() {
            miss = Some(counter_model(&rules, exact, budget)?);
        }
        let misses = Vec::from_iter(miss.flatten());
        misses.iter().try_for_each(|miss| self.add_sample(miss).map(drop))?;
        Ok(misses)
    }

    fn add_sample(&mut self, structure: &Kripke) -> Limited<bool> {
        let is_usable = structure.state_count() <= LARGEST_SAMPLE;
        if is_usable {
            self.samples.add(structure.clone());
            self.examples =
                examples(&mut self.samples, self.task.exact, &Formula::constant(true), self.budget)?;
        }
        Ok(is_usable)
    }

    /// A proved rule that excludes one of the near misses.
    fn refute_one(&mut self, misses: &[Kripke]) -> Limited<Option<Formula>> {
        let budget = self.budget;
        let plain = misses.iter().map(|miss| (0, miss));
        let varied = misses
            .iter()
            .take(2)
            .flat_map(|miss| (1..self.variants.len()).map(move |wording| (wording, miss)));
        for (wording, miss) in plain.chain(varied).collect::<Vec<_>>() {
            let found = budget
                .attempt(STEPS_PER_REFUTATION, || self.variants[wording].refute(miss, self.task, budget))?;
            let Some(rule) = found.flatten() else { continue };
            if let Some(proved) = self.sharpened(&rule)?.filter(|proved| !self.mined.rules.contains(proved)) {
                return Ok(Some(proved));
            }
        }
        Ok(None)
    }

    fn prove(&mut self, rule: &Formula) -> Limited<Proof> {
        if self.mined.proved.contains(rule) {
            return Ok(Proof::Found);
        }
        if !self.tried.insert(rule.clone()) {
            return Ok(Proof::Missing);
        }
        let question = || counter_model(self.task.specification, rule, self.budget);
        Ok(match self.budget.attempt(STEPS_PER_PROOF, question)? {
            Some(None) => Proof::Found,
            Some(Some(model)) if self.add_sample(&model)? => Proof::Refuted,
            _ => Proof::Missing,
        })
    }

    /// The proved clause over small formulas that excludes most of the near misses which the rules `beside` it let through, for its size.
    fn guess(&mut self, beside: &[Formula], seeds: &[Seed]) -> Limited<Option<Formula>> {
        'examples: for _ in 0..GUESSES_TRIED {
            for rule in self.candidates(beside, seeds, u64::MAX, GUESSES_TRIED)? {
                match self.prove(&rule)? {
                    Proof::Found => return Ok(Some(rule)),
                    Proof::Refuted => continue 'examples,
                    Proof::Missing => {}
                }
            }
            break;
        }
        Ok(None)
    }

    /// The rules up to a size that fit the samples and exclude most of what passes `beside`.
    fn candidates(
        &self,
        beside: &[Formula],
        seeds: &[Seed],
        largest: u64,
        most: usize,
    ) -> Limited<Vec<Formula>> {
        let examples = self.examples.clone();
        let open = self.let_through(beside)?;
        let mut pool = Pool::new(&examples, seeds, self.budget);
        let mut offers = Offers::new(&examples.batch, &open);
        (0..3).try_for_each(|_| pool.grow())?;
        offers.add_clauses(&pool, &examples.positive, false, self.budget)?;
        offers.add_clauses(&pool, &examples.batch.reach(&examples.positive), true, self.budget)?;
        let rules = offers.by_merit().into_iter().map(|offer| offer.shape.formula(&pool));
        rules.filter(|rule| rule.size() <= largest).take(most).map(|rule| tidy(&rule, self.budget)).collect()
    }

    /// The literals, the user's own subformulas, and the pieces of `rules`.
    fn seeds(&self, rules: &[Formula]) -> Vec<Seed> {
        let atoms = self.task.visible_atoms().into_iter().map(Formula::atom);
        let literals = atoms.flat_map(|atom| [atom.not(), atom]).map(|formula| Seed { formula, level: 1 });
        let known = Formula::all(self.leaves.iter().copied().chain(rules).cloned());
        let mut pieces: Vec<&Formula> = known.subformulas();
        pieces.retain(|piece| piece.is_temporal() && **piece != known && piece.as_invariant().is_none());
        pieces.sort_by_key(|piece| piece.size());
        let pieces =
            pieces.into_iter().take(MOST_SEEDS).map(|piece| Seed { formula: piece.clone(), level: 2 });
        literals.chain(pieces).collect()
    }

    /// Drops the rules that the others imply, long ones first.
    fn drop_implied(&mut self) -> Limited<()> {
        let mut order = self.mined.rules.clone();
        order.reverse();
        order.sort_by_key(|rule| std::cmp::Reverse(rule.size()));
        let mut evaluator = Evaluator::new(&self.examples.batch, self.budget);
        for rule in order {
            let others = Formula::all(self.mined.rules.iter().filter(|other| **other != rule).cloned());
            if covers(&evaluator.value(&rule)?, &evaluator.value(&others)?)
                && self.budget.attempt(STEPS_PER_PROOF / 10, || entails(&others, &rule, self.budget))?
                    == Some(true)
            {
                self.mined.rules.retain(|other| *other != rule);
            }
        }
        Ok(())
    }
}
