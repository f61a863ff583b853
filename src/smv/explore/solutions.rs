//! The solutions of a problem, by whichever method suits it.
//!
//! The search needs no preparation, and is quick on plain assignments. Each time it has spent a few times
//! more, as much goes into building the problem's decision diagram, which takes over once it is there. Both
//! methods put new states in the same order, so the names of states do not depend on the method.

use super::census::{Census, Size};
use super::encoding::Encoding;
use super::packing::Packing;
use super::relation::{Diagrams, Relation};
use super::search::Backtracker;
use crate::base::{Budget, Limited, ReadError, Stop};
use crate::smv::compile::instantiate::Namespace;
use crate::smv::compile::machine::Problem;
use crate::solver::bdd::Bdd;
use crate::variables::expression::evaluate::Evaluator;
use crate::variables::expression::symbolic::Compiler;
use crate::variables::expression::term::TermId;

const FIRST_ALLOWANCE: u64 = 200_000;
const GROWTH: u64 = 4;
/// No more goes into one attempt at a diagram.
const LAST_ALLOWANCE: u64 = 250_000_000;

/// What is to be solved.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub namespace: &'a Namespace,
    pub packing: &'a Packing,
    pub problem: &'a Problem,
    pub marks: &'a [TermId],
    /// For the problem of a step, that of the initial states.
    pub start: Option<&'a Problem>,
}

pub struct Enumerator<'a> {
    task: Task<'a>,
    search: Backtracker<'a>,
    evaluator: Evaluator<'a>,
    relation: Option<Relation<'a>>,
    census: Option<Census<'a>>,
    /// The steps for the next attempt at a diagram or a count, and those to be spent before it.
    allowance: u64,
    left: u64,
    /// Whether the last solutions came from the relation.
    is_unordered: bool,
    budget: &'a Budget,
}

impl<'a> Enumerator<'a> {
    pub fn new(task: Task<'a>, budget: &'a Budget) -> Result<Self, ReadError> {
        Ok(Self {
            task,
            search: Backtracker::new(task.problem, task.namespace, budget)?,
            evaluator: task.namespace.evaluator(),
            relation: None,
            census: None,
            allowance: FIRST_ALLOWANCE,
            left: FIRST_ALLOWANCE,
            is_unordered: false,
            budget,
        })
    }

    /// Replaces `solutions` by the packed ones for the current state. They may repeat.
    pub fn solve(&mut self, current: &[u64], solutions: &mut Vec<u64>) -> Result<(), ReadError> {
        loop {
            if self.left == 0 {
                self.reconsider()?;
            }
            solutions.clear();
            let before = self.budget.spent();
            let budget = self.budget;
            self.is_unordered = self.relation.as_ref().is_some_and(|relation| !relation.suspects(current));
            let outcome = match &mut self.relation {
                Some(relation) if self.is_unordered => {
                    Some(relation.solve(current, solutions).map_err(ReadError::from))
                }
                Some(_) => Some(self.search(current, solutions)),
                None => budget.attempt(self.left, || match self.search(current, solutions) {
                    Err(ReadError::Stopped(Stop::Effort)) => Err(Stop::Effort),
                    outcome => Ok(outcome),
                })?,
            };
            self.left = self.left.saturating_sub(budget.spent() - before);
            if let Some(outcome) = outcome {
                return outcome;
            }
            self.left = 0;
        }
    }

    /// Sorts some of the last solutions, given by their offsets, into the order of the search.
    pub fn arrange(&mut self, current: &[u64], solutions: &[u64], offsets: &mut [usize]) {
        if let Some(relation) = self.relation.as_mut().filter(|_| self.is_unordered) {
            offsets.sort_by_cached_key(|offset| relation.sort_key(current, &solutions[*offset..]));
        }
    }

    fn search(&mut self, current: &[u64], solutions: &mut Vec<u64>) -> Result<(), ReadError> {
        let Task { namespace, packing, marks, start, .. } = self.task;
        let budget = self.budget;
        let stride = packing.stride(marks.len());
        self.evaluator.enter(packing.unpack(&namespace.variables, current));
        self.search.run(&mut self.evaluator, |evaluator, indices| {
            let offset = solutions.len();
            solutions.resize(offset + stride, 0);
            packing.pack(indices, &mut solutions[offset..]);
            for (index, mark) in marks.iter().enumerate() {
                if evaluator.holds(*mark)? {
                    packing.mark(index).set(&mut solutions[offset..]);
                }
            }
            budget.spend(5 + packing.fields.len() / 2)?;
            let count = solutions.len() / stride;
            Ok(Size::so_far(if start.is_none() { count } else { 0 }, count).admit(budget)?)
        })
    }

    fn reconsider(&mut self) -> Limited<()> {
        let steps = self.allowance;
        let budget = self.budget;
        self.allowance = steps.saturating_mul(GROWTH);
        self.left = self.allowance;
        if self.relation.is_none() && steps <= LAST_ALLOWANCE {
            budget.optional(steps, || self.build())?;
        }
        if let Some(census) = &mut self.census
            && (census.advance(steps)? || steps > LAST_ALLOWANCE)
        {
            self.census = None;
        }
        Ok(())
    }

    fn build(&mut self) -> Limited<()> {
        let Task { namespace, packing, problem, marks, start } = self.task;
        let budget = self.budget;
        let encoding = Encoding::new(namespace, problem, budget)?;
        let mut compiler = Compiler::new(budget);
        let diagrams = Diagrams::new(problem, marks, namespace, &encoding, &mut compiler)?;
        self.relation = Relation::new(
            &diagrams,
            (&compiler, &encoding),
            (packing, marks.len()),
            &self.search.order(),
            budget,
        )?;
        let start_and_moves = match start {
            Some(start) => {
                [Diagrams::new(start, &[], namespace, &encoding, &mut compiler)?.moves, diagrams.moves]
            }
            None => [diagrams.moves, Bdd::FALSE],
        };
        self.census =
            Some(Census::new(compiler, (namespace, &encoding, marks.len()), start_and_moves, budget)?);
        Ok(())
    }
}
