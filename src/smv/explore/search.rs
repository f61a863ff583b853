//! Lists the solutions of a problem by backtracking.
//!
//! A slot takes only the values that its assignment offers or that the constraints leave, and each
//! constraint is tested as soon as one of its slots is filled. So the product of the domains is never walked.

use std::ops::Range;

use crate::base::components::components;
use crate::base::{Budget, ReadError};
use crate::smv::compile::instantiate::Namespace;
use crate::smv::compile::machine::Problem;
use crate::variables::expression::evaluate::{Evaluator, Gap, Members};
use crate::variables::expression::operator::Operator;
use crate::variables::expression::term::{Slot, Term, TermId, Variable};
use crate::variables::{Domain, Value};

/// Trying each value of a smaller domain is quicker than reasoning about it.
const SMALLEST_NARROWED: u64 = 4;

struct Step<'a> {
    slot: Slot,
    variable: &'a Variable,
    assignment: Option<TermId>,
    /// The earlier steps that the assignment depends on.
    depends_on: Vec<usize>,
    /// The constraints that mention the slot.
    watchers: Vec<TermId>,
    /// Indices into the domain, and the latest `stamp` among `depends_on` for which they hold.
    options: Vec<Range<u64>>,
    options_stamp: u64,
    stamp: u64,
    /// Where the enumeration of the options stands.
    cursor: (usize, u64),
}

pub struct Backtracker<'a> {
    steps: Vec<Step<'a>>,
    /// The steps in the order for the current state.
    order: Vec<usize>,
    /// The constraints that mention no unknown, and the others.
    preconditions: Vec<TermId>,
    watched: Vec<TermId>,
    /// For each variable, the index of its value in the next state.
    solution: Vec<u64>,
    members: Vec<Members>,
    clock: u64,
    budget: &'a Budget,
}

impl<'a> Backtracker<'a> {
    pub fn new(problem: &Problem, namespace: &'a Namespace, budget: &'a Budget) -> Result<Self, ReadError> {
        let terms = &namespace.terms;
        let unknowns = &problem.unknowns;
        let unknowns_in = |term: TermId| -> Result<Vec<usize>, ReadError> {
            Ok(terms.slots(term, budget)?.iter().filter_map(|slot| unknowns.get_index_of(slot)).collect())
        };
        let needed = unknowns.values().map(|assignment| assignment.map_or(Ok(Vec::new()), unknowns_in));
        let needed = needed.collect::<Result<Vec<_>, _>>()?;
        // Where a constraint says `slot = term`, the term's slots are best filled first.
        let mut helpful = vec![Vec::new(); unknowns.len()];
        for &constraint in &problem.constraints {
            if let Term::Binary(Operator::Equal | Operator::In, left, right) = terms.core(constraint)
                && let Term::Slot(slot) = terms.core(*left)
                && let Some(index) = unknowns.get_index_of(slot)
            {
                helpful[index].extend(unknowns_in(*right)?);
            }
        }
        let all: Vec<usize> = (0..unknowns.len()).collect();
        let preferred =
            components(&all, |index| needed[index].iter().chain(&helpful[index]).copied()).concat();
        let mut steps = Vec::<Step>::new();
        let mut place = vec![0; unknowns.len()];
        for cycle in components(&preferred, |index| needed[index].iter().copied()) {
            let Some((&slot, &assignment)) = unknowns.get_index(cycle[0]) else { continue };
            let variable = &namespace.variables[slot.variable.index()];
            if let Some(term) = assignment.filter(|_| cycle.len() > 1 || needed[cycle[0]].contains(&cycle[0]))
            {
                return Err(terms.error(term, format!("the value of `{}` depends on itself", variable.name)));
            }
            place[cycle[0]] = steps.len();
            let depends_on = needed[cycle[0]].iter().map(|other| place[*other]).collect();
            let watchers = Vec::new();
            let options = Vec::new();
            steps.push(Step {
                slot,
                variable,
                assignment,
                depends_on,
                watchers,
                options,
                options_stamp: 0,
                stamp: 0,
                cursor: (0, 0),
            });
        }
        let mut preconditions = Vec::new();
        let mut watched = Vec::new();
        for &constraint in &problem.constraints {
            let mentioned = unknowns_in(constraint)?;
            if mentioned.is_empty() { &mut preconditions } else { &mut watched }.push(constraint);
            mentioned.into_iter().for_each(|index| steps[place[index]].watchers.push(constraint));
        }
        Ok(Self {
            steps,
            order: Vec::new(),
            preconditions,
            watched,
            solution: vec![0; namespace.variables.len()],
            members: Vec::new(),
            clock: 0,
            budget,
        })
    }

    /// The unknowns with their widths. Solutions come in the lexicographic order of these.
    pub fn order(&self) -> Vec<(Slot, u32)> {
        self.steps.iter().map(|step| (step.slot, step.variable.domain.bits())).collect()
    }

    /// Calls `found` with each solution, given the current state in `evaluator`.
    pub fn run(
        &mut self,
        evaluator: &mut Evaluator,
        mut found: impl FnMut(&mut Evaluator, &[u64]) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        // The last run may have been stopped.
        self.steps.iter().for_each(|step| evaluator.set(step.slot, None));
        self.budget.spend(self.steps.len())?;
        for &constraint in &self.preconditions {
            if !evaluator.holds(constraint)? {
                return Ok(());
            }
        }
        self.watched.iter().for_each(|constraint| evaluator.focus(*constraint));
        self.clock += 1;
        let started = self.clock;
        let mut depth = 0;
        self.choose_order(started, evaluator);
        loop {
            if let Some(&index) = self.order.get(depth) {
                self.offer(index, started, evaluator)?;
                depth += 1;
            } else {
                found(evaluator, &self.solution)?;
            }
            loop {
                let Some(last) = depth.checked_sub(1) else { return Ok(()) };
                if self.advance(self.order[last], evaluator)? {
                    break;
                }
                depth = last;
            }
        }
    }

    /// Slots that the current state alone decides go first, so that backtracking never comes back to them.
    fn choose_order(&mut self, started: u64, evaluator: &mut Evaluator) {
        let mut order = std::mem::take(&mut self.order);
        order.clear();
        order.extend(0..self.steps.len());
        let mut open = Vec::new();
        order.retain(|&index| {
            let step = &self.steps[index];
            let is_decided = step.assignment.is_some()
                && step.depends_on.is_empty()
                && self.offer(index, started, evaluator).is_ok()
                && matches!(&self.steps[index].options[..], [only] if only.start + 1 == only.end);
            open.extend((!is_decided).then_some(index));
            is_decided
        });
        order.append(&mut open);
        self.order = order;
    }

    /// Gives the step its next value that no constraint rules out; false when none is left.
    fn advance(&mut self, position: usize, evaluator: &mut Evaluator) -> Result<bool, ReadError> {
        let step = &mut self.steps[position];
        'values: while let Some(range) = step.options.get(step.cursor.0) {
            let index = range.start + step.cursor.1;
            step.cursor = if index + 1 < range.end {
                (step.cursor.0, step.cursor.1 + 1)
            } else {
                (step.cursor.0 + 1, 0)
            };
            self.budget.spend(2 + 2 * evaluator.take_work())?;
            evaluator.set(step.slot, Some(step.variable.domain.value(index)));
            for &constraint in &step.watchers {
                match evaluator.truth(constraint) {
                    Ok(false) => continue 'values,
                    Ok(true) | Err(Gap::Unknown) => {}
                    Err(fault) => return Err(evaluator.explain(fault)),
                }
            }
            self.clock += 1;
            (step.stamp, self.solution[step.slot.variable.index()]) = (self.clock, index);
            return Ok(true);
        }
        evaluator.set(step.slot, None);
        Ok(false)
    }

    /// Works out which values the step will try.
    fn offer(&mut self, position: usize, started: u64, evaluator: &mut Evaluator) -> Result<(), ReadError> {
        let stamps = self.steps[position].depends_on.iter().map(|earlier| self.steps[*earlier].stamp);
        let stamp = stamps.max().unwrap_or(started);
        let step = &mut self.steps[position];
        let domain = &step.variable.domain;
        step.cursor = (0, 0);
        let Some(assignment) = step.assignment else {
            step.options.clear();
            step.options.push(0..domain.size());
            for &constraint in step.watchers.iter().filter(|_| domain.size() >= SMALLEST_NARROWED) {
                if let Some(left) = narrow(constraint, step.slot, domain, evaluator) {
                    step.options = intersection(&step.options, &left);
                }
            }
            return Ok(());
        };
        if step.options_stamp != stamp {
            self.members.clear();
            evaluator.members(assignment, &mut self.members).map_err(|gap| evaluator.explain(gap))?;
            step.options.clear();
            if let Some(outside) = indices(&self.members, domain, &mut step.options) {
                let message = format!(
                    "`{}` can be assigned {outside}, which is not among its values",
                    step.variable.name
                );
                return Err(evaluator.terms.error(assignment, message));
            }
            step.options_stamp = stamp;
        }
        Ok(())
    }
}

/// Adds the indices of `members` as sorted, disjoint ranges, and returns a member that the domain lacks.
fn indices(members: &[Members], domain: &Domain, ranges: &mut Vec<Range<u64>>) -> Option<Value> {
    let mut outside = None;
    for &each in members {
        let (low, high) = match each {
            Members::One(value) => {
                let index = domain.index(value);
                ranges.extend(index.map(|index| index..index.saturating_add(1)));
                outside = outside.or(index.is_none().then_some(value));
                continue;
            }
            Members::Between(low, high) => (low, high),
        };
        outside =
            outside.or([low, high].map(Value::Integer).into_iter().find(|end| domain.index(*end).is_none()));
        match domain {
            Domain::Range(first, last) if low.max(*first) <= high.min(*last) => {
                ranges.push(
                    low.max(*first).abs_diff(*first)..high.min(*last).abs_diff(*first).saturating_add(1),
                );
            }
            Domain::Listed(values, _) => {
                let inside = values
                    .iter()
                    .zip(0..)
                    .filter(|(value, _)| matches!(value, Value::Integer(n) if (low..=high).contains(n)));
                ranges.extend(inside.map(|(_, index)| index..index + 1));
            }
            _ => {}
        }
    }
    tidy(ranges);
    outside
}

fn tidy(ranges: &mut Vec<Range<u64>>) {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|later, earlier| {
        let touches = later.start <= earlier.end;
        earlier.end = if touches { earlier.end.max(later.end) } else { earlier.end };
        touches
    });
}

fn intersection(one: &[Range<u64>], other: &[Range<u64>]) -> Vec<Range<u64>> {
    let overlaps = one.iter().flat_map(|a| other.iter().map(|b| a.start.max(b.start)..a.end.min(b.end)));
    overlaps.filter(|range| !range.is_empty()).collect()
}

/// Indices outside of which the empty `slot` makes the constraint false; `None` if it tells nothing yet.
fn narrow(
    constraint: TermId,
    slot: Slot,
    domain: &Domain,
    evaluator: &mut Evaluator,
) -> Option<Vec<Range<u64>>> {
    if let Ok(value) = evaluator.truth(constraint) {
        return (!value).then(Vec::new);
    }
    let terms = evaluator.terms;
    let is_slot = |term: &TermId| matches!(terms.core(*term), Term::Slot(own) if *own == slot);
    evaluator.descend(|evaluator| match terms.core(constraint) {
        Term::Junction(Operator::And, parts) => parts
            .iter()
            .filter_map(|part| narrow(*part, slot, domain, evaluator))
            .reduce(|one, other| intersection(&one, &other)),
        Term::Junction(_, parts) => {
            let mut all = (evaluator.open_parts(terms.core_id(constraint)).as_deref().unwrap_or(parts))
                .iter()
                .map(|part| narrow(*part, slot, domain, evaluator))
                .collect::<Option<Vec<_>>>()?
                .concat();
            tidy(&mut all);
            Some(all)
        }
        Term::Binary(Operator::Implies, condition, body) if evaluator.truth(*condition) == Ok(true) => {
            narrow(*body, slot, domain, evaluator)
        }
        Term::Case(branches) => narrow(evaluator.branch(constraint, branches).ok()?, slot, domain, evaluator),
        Term::Binary(operator, left, right)
            if is_slot(left) || is_slot(right) && *operator != Operator::In =>
        {
            let mut members = Vec::new();
            let mut ranges = Vec::new();
            evaluator.members(if is_slot(left) { *right } else { *left }, &mut members).ok()?;
            let is_upper_bound = matches!(operator, Operator::Less | Operator::AtMost) == is_slot(left);
            match (operator, &mut members[..]) {
                (Operator::Equal | Operator::In, [first, ..])
                    if !matches!(first, Members::One(Value::Boolean(_))) => {}
                (Operator::Less | Operator::AtMost | Operator::Greater | Operator::AtLeast, [only]) => {
                    let Members::One(Value::Integer(bound)) = *only else { return None };
                    *only = if is_upper_bound {
                        Members::Between(i64::MIN, bound)
                    } else {
                        Members::Between(bound, i64::MAX)
                    };
                }
                _ => return None,
            }
            indices(&members, domain, &mut ranges);
            Some(ranges)
        }
        _ => None,
    })
}
