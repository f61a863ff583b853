//! Knows the formula to be matched: cheaply on samples, and exactly by the decision procedure.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Theory;
use super::samples::{Samples, Walk};
use crate::base::{Budget, Limited};
use crate::decide::{Verdict, refute, shrink, some_model};
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::{Formula, Junctor};
use crate::kripke::Kripke;
use crate::kripke::batch::{Batch, Vector};
use crate::tuning::cost;
pub use crate::tuning::simplify::LARGEST_SAMPLE;
use crate::tuning::simplify::{SHRINK_STEPS, SMALL_SAMPLE};

/// The sample states at which a candidate must hold, and those at which it must fail.
pub struct Examples {
    pub batch: Batch,
    pub positive: Vector,
    pub negative: Vector,
    /// Without a theory, temporal operators cannot shorten a formula that has none.
    pub is_propositional: bool,
}

impl Examples {
    fn new(batch: Batch, target: &Formula, relevant: &Vector, budget: &Budget) -> Limited<Rc<Self>> {
        let truth = Evaluator::new(&batch, budget).value(target)?;
        let positive = batch.combined(Junctor::And, relevant.clone(), &truth);
        let negative = batch.combined(Junctor::And, batch.complement(&truth), relevant);
        let is_propositional = !target.is_temporal() && *relevant == batch.constant(true);
        Ok(Rc::new(Self { batch, positive, negative, is_propositional }))
    }

    pub fn fit(&self, truth: &[u64]) -> bool {
        let pairs = self.positive.iter().zip(&self.negative);
        truth
            .iter()
            .zip(pairs)
            .all(|(truth, (positive, negative))| (positive & !truth) | (negative & truth) == 0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Equivalent,
    /// There are new examples, which the candidate does not fit.
    Refuted,
    /// Not shown equivalent, and nothing learnt.
    Rejected,
}

pub struct Oracle<'a> {
    target: Formula,
    theory: Formula,
    /// None under a structure, where the examples are the whole truth.
    samples: Option<Samples>,
    examples: Rc<Examples>,
    consequences: FxHashSet<Formula>,
    rejected: FxHashSet<Formula>,
    steps_per_question: u64,
    budget: &'a Budget,
}

impl<'a> Oracle<'a> {
    pub fn new(
        target: &Formula,
        theory: Option<&Theory>,
        steps_per_question: u64,
        budget: &'a Budget,
    ) -> Limited<Self> {
        let assumed = if let Some(Theory::Formula(assumed)) = theory {
            assumed.clone()
        } else {
            Formula::constant(true)
        };
        let (samples, examples) = if let Some(Theory::Structure(structure)) = theory {
            let minimal = structure.on_atoms(&target.atoms()).minimized(budget)?;
            let mut initial = vec![0; minimal.state_count()];
            minimal.initial().iter().for_each(|state| initial[state.index()] = 1);
            (None, Examples::new(Batch::of(&minimal), target, &initial, budget)?)
        } else {
            let mut samples = Samples::new(target, &assumed, Walk::USUAL, budget)?;
            let examples = examples(&mut samples, target, &assumed, budget)?;
            (Some(samples), examples)
        };
        Ok(Self {
            target: target.clone(),
            theory: assumed,
            samples,
            examples,
            consequences: Default::default(),
            rejected: Default::default(),
            steps_per_question,
            budget,
        })
    }

    pub fn examples(&self) -> Rc<Examples> {
        self.examples.clone()
    }

    /// Decides a candidate that fits the examples. An equivalent one becomes the target, being simpler.
    pub fn check(&mut self, candidate: &Formula) -> Limited<Outcome> {
        if self.rejected.contains(candidate) {
            return Ok(Outcome::Rejected);
        }
        if self.samples.is_some() {
            let known = self.target.and(&self.theory).folded();
            let proposed = candidate.and(&self.theory).folded();
            let new = candidate.conjuncts().iter().filter(|part| !self.consequences.contains(part));
            let mut questions: Vec<_> = new.map(|part| (&known, part.clone())).collect();
            questions.extend(self.target.conjuncts().iter().map(|part| (&proposed, part.clone())));
            for (premise, conclusion) in questions {
                match self
                    .budget
                    .attempt(self.steps_per_question, || counter_model(premise, &conclusion, self.budget))?
                {
                    Some(None) => drop(self.consequences.insert(conclusion)),
                    outcome => return self.learn(candidate, outcome.flatten()),
                }
            }
        }
        self.target = candidate.clone();
        Ok(Outcome::Equivalent)
    }

    fn learn(&mut self, candidate: &Formula, counter_model: Option<Kripke>) -> Limited<Outcome> {
        self.rejected.insert(candidate.clone());
        let usable = counter_model.filter(|model| model.state_count() <= LARGEST_SAMPLE);
        let (Some(samples), Some(model)) = (&mut self.samples, usable) else { return Ok(Outcome::Rejected) };
        samples.add(model);
        self.examples = examples(samples, &self.target, &self.theory, self.budget)?;
        Ok(Outcome::Refuted)
    }
}

/// A small structure that satisfies `premise` but not `conclusion`; none if there is none.
pub fn counter_model(premise: &Formula, conclusion: &Formula, budget: &Budget) -> Limited<Option<Kripke>> {
    let difference = premise.and(&conclusion.not());
    let model = match refute(premise, conclusion, budget)? {
        Verdict::Unsatisfiable => return Ok(None),
        Verdict::Satisfiable(None) => some_model(&difference, budget)?,
        Verdict::Satisfiable(model) => model,
    };
    let steps = |model: &Kripke| match model.state_count() {
        ..=SMALL_SAMPLE => 0,
        count if count <= LARGEST_SAMPLE => SHRINK_STEPS,
        _ => 10 * SHRINK_STEPS,
    };
    model.map(|model| shrink(&model, &difference, steps(&model), budget)).transpose()
}

pub fn examples(
    samples: &mut Samples,
    target: &Formula,
    theory: &Formula,
    budget: &Budget,
) -> Limited<Rc<Examples>> {
    budget.spend(cost::QUESTION)?;
    let batch = samples.batch();
    let relevant = Evaluator::new(&batch, budget).value(theory)?;
    Examples::new(batch, target, &relevant, budget)
}
