//! Collects what the instances say into two problems: the initial states, and the successors of a state.
//!
//! Both are posed over the slots of the next state, so that invariants serve both.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::instantiate::{InstanceId, Namespace, Process, Symbol};
use crate::base::components::components;
use crate::base::{Budget, Limited, OrderedMap, ReadError};
use crate::smv::syntax::ast::{Constraint, ExprId, Item, Logic, Moment, Specification};
use crate::variables::expression::operator::Operator;
use crate::variables::expression::term::{Needs, Role, Slot, Term, TermId, VariableId};
use crate::variables::{Domain, Value};

#[derive(Clone, Default)]
pub struct Problem {
    /// The slots to fill, each with the set that it is assigned from, if any.
    pub unknowns: OrderedMap<Slot, Option<TermId>>,
    pub constraints: Vec<TermId>,
}

#[derive(Default)]
pub struct Machine {
    pub start: Problem,
    pub step: Problem,
    pub state_fairness: Vec<TermId>,
    /// Constraints that mention an input or `running`, and so speak of a step.
    pub step_fairness: Vec<TermId>,
    pub requirements: Vec<Requirement>,
    pub skipped: Vec<(&'static str, usize)>,
    assignments: FxHashMap<(VariableId, Moment), Vec<(Process, TermId)>>,
}

/// A specification in one instance.
pub struct Requirement {
    pub logic: Logic,
    pub term: TermId,
    pub name: Option<String>,
    /// Empty for `main`.
    pub instance: String,
    pub span: Range<usize>,
}

const NEXT_STATE: Needs = Needs { next: true, ..Needs::NOTHING };

impl Machine {
    pub fn new(namespace: &mut Namespace, budget: &Budget) -> Result<Self, ReadError> {
        let mut machine = Self::default();
        for scope in namespace.bottom_up.clone() {
            for item in
                namespace.instances[scope.index()].modules.clone().iter().flat_map(|module| &module.items)
            {
                match item {
                    Item::Assign(moment, target, body) => {
                        machine.assign(namespace, *moment, *target, *body, scope, budget)?
                    }
                    Item::Constraint(kind, body) => {
                        machine.constrain(namespace, *kind, *body, scope, budget)?
                    }
                    Item::Specification(specification) => {
                        machine.specify(namespace, specification, scope, budget)?
                    }
                    Item::Skipped(keyword, at, formulas) => {
                        for formula in formulas {
                            let term = namespace.resolve(*formula, scope, budget)?;
                            namespace.terms.require_boolean(
                                term,
                                Needs { branching: true, ..Needs::NOTHING },
                                keyword,
                            )?;
                        }
                        machine.skipped.push((keyword, *at));
                    }
                    _ => {}
                }
            }
        }
        namespace.check_definitions(budget)?;
        machine.requirements.sort_by_key(|each| each.logic != Logic::Branching);
        machine.skipped.sort_by_key(|(_, at)| *at);
        machine.skipped.dedup();
        let mut variables: Vec<VariableId> = (0..namespace.variables.len()).map(VariableId::new).collect();
        variables.sort_by_key(|variable| namespace.variables[variable.index()].role != Role::Input);
        variables.into_iter().try_for_each(|variable| machine.pose(namespace, variable))?;
        machine.break_cycles_between_processes(namespace, budget)?;
        Ok(machine)
    }

    /// Only one process runs at a step, so assignments of different processes may depend on each other in a
    /// circle. The search cannot order those, and takes them as constraints.
    fn break_cycles_between_processes(
        &mut self,
        namespace: &mut Namespace,
        budget: &Budget,
    ) -> Result<(), ReadError> {
        if namespace.scheduler.is_none() {
            return Ok(());
        }
        let cyclic = |terms: Vec<(VariableId, TermId)>| -> Limited<Vec<VariableId>> {
            let needs = |&(variable, term): &(VariableId, TermId)| {
                let slots = namespace.terms.slots(term, budget)?;
                Ok((
                    variable,
                    Vec::from_iter(slots.iter().filter(|slot| slot.next).map(|slot| slot.variable)),
                ))
            };
            let needed: OrderedMap<_, _> = terms.iter().map(needs).collect::<Limited<_>>()?;
            let all = components(&Vec::from_iter(needed.keys().copied()), |variable| {
                needed[&variable].iter().copied()
            });
            Ok(all.into_iter().filter(|cycle| cycle.len() > 1).flatten().collect())
        };
        let circle = cyclic(
            self.step.unknowns.iter().filter_map(|(slot, term)| Some((slot.variable, (*term)?))).collect(),
        )?;
        for process in (0..namespace.processes.len()).map(Process::new).filter(|_| !circle.is_empty()) {
            let own = |variable: &VariableId| {
                let by = |moment| self.assignments.get(&(*variable, moment)).into_iter().flatten();
                Some((
                    *variable,
                    by(Moment::Next).find(|(owner, _)| *owner == process).or(by(Moment::Always).next())?.1,
                ))
            };
            if !cyclic(circle.iter().filter_map(own).collect())?.is_empty() {
                // The search reports it.
                return Ok(());
            }
        }
        for slot in circle.into_iter().map(|variable| Slot { variable, next: true }) {
            let Some(term) = self.step.unknowns[&slot].take() else { continue };
            let at = namespace.terms.at(term);
            let domain = namespace.variables[slot.variable.index()].domain.clone();
            let mut add = |term| namespace.add(term, at);
            let target = add(Term::Slot(slot))?;
            let mut constraint = add(Term::Binary(Operator::In, target, term))?;
            let values = match domain {
                Domain::Range(low, high) => Some(Term::Binary(
                    Operator::Range,
                    add(Term::Constant(Value::Integer(low)))?,
                    add(Term::Constant(Value::Integer(high)))?,
                )),
                Domain::Listed(values, _) => Some(Term::Set(
                    values.iter().map(|value| add(Term::Constant(*value))).collect::<Result<_, _>>()?,
                )),
                _ => None,
            };
            if let Some(values) = values.map(&mut add).transpose()? {
                let fits = add(Term::Binary(Operator::In, term, values))?;
                constraint = add(Term::Case(vec![(fits, constraint)]))?;
            }
            self.step.constraints.push(constraint);
        }
        Ok(())
    }

    fn pose(&mut self, namespace: &mut Namespace, variable: VariableId) -> Result<(), ReadError> {
        let now = Slot { variable, next: false };
        let next = Slot { variable, next: true };
        let given = |moment| self.assignments.get(&(variable, moment)).map_or(&[][..], Vec::as_slice);
        let first = |moment| given(moment).first().map(|(_, term)| *term);
        let following =
            match (namespace.variables[variable.index()].role, namespace.scheduler, given(Moment::Next)) {
                (Role::Input, ..) => {
                    self.step.unknowns.insert(now, None);
                    return Ok(());
                }
                (Role::Frozen, ..) => Some(namespace.add(Term::Slot(now), 0)?),
                // A variable that some process assigns keeps its value while any other runs.
                (_, Some(scheduler), by_process @ [_, ..]) => {
                    let at = namespace.terms.at(by_process[0].1);
                    let mut branches = Vec::new();
                    for (process, value) in by_process {
                        branches.push((namespace.runs(scheduler, *process, at)?, *value));
                    }
                    branches.push((
                        namespace.add(Term::Constant(Value::Boolean(true)), at)?,
                        namespace.add(Term::Slot(now), at)?,
                    ));
                    Some(namespace.add(Term::Case(branches), at)?)
                }
                _ => first(Moment::Next).or(first(Moment::Always)),
            };
        self.start.unknowns.insert(next, first(Moment::Initial).or(first(Moment::Always)));
        self.step.unknowns.insert(next, following);
        Ok(())
    }

    /// The term of an expression that is said at this moment.
    fn said(
        namespace: &mut Namespace,
        moment: Moment,
        body: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<TermId, ReadError> {
        let (term, allowed) = match moment {
            Moment::Next => (namespace.resolve(body, scope, budget)?, Needs::STEP),
            _ => (namespace.resolve_next(body, scope, budget)?, NEXT_STATE),
        };
        namespace.terms.require(term, allowed, "this assignment or constraint").map(|()| term)
    }

    fn assign(
        &mut self,
        namespace: &mut Namespace,
        moment: Moment,
        target: ExprId,
        body: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<(), ReadError> {
        let name = namespace.full_name(target, scope, budget)?;
        let at = namespace.tree.at(target);
        let variable = match namespace.symbols.get(&name) {
            Some(Symbol::Variable(variable)) => *variable,
            Some(&Symbol::Array(low, high)) => {
                if namespace.as_array(body, scope, budget)? != Some((low, high)) {
                    return Err(ReadError::at(
                        at,
                        format!("type error: `{name}` takes an array with the bounds {low}..{high}"),
                    ));
                }
                return (low..=high).try_for_each(|index| {
                    let [target, body] = [target, body].map(|array| namespace.element(array, index));
                    crate::base::deep(|| self.assign(namespace, moment, target, body, scope, budget))
                });
            }
            _ => return Err(ReadError::at(at, format!("`{name}` is not a declared variable"))),
        };
        let role = namespace.variables[variable.index()].role;
        let process = namespace.instances[scope.index()].process;
        if role == Role::Input || role == Role::Frozen && moment != Moment::Initial {
            return Err(ReadError::at(
                at,
                format!("`{name}` is an input or frozen, and cannot be assigned like this"),
            ));
        }
        let clashes = |other: Moment| {
            let mut earlier = self.assignments.get(&(variable, other)).into_iter().flatten();
            let overlaps = other == moment || other == Moment::Always || moment == Moment::Always;
            overlaps
                && earlier
                    .any(|(owner, _)| (moment, other) != (Moment::Next, Moment::Next) || *owner == process)
        };
        if [Moment::Initial, Moment::Next, Moment::Always].into_iter().any(clashes) {
            return Err(ReadError::at(at, format!("`{name}` is assigned twice")));
        }
        let term = Self::said(namespace, moment, body, scope, budget)?;
        let domain = &namespace.variables[variable.index()].domain;
        let given = namespace.terms.type_of(term);
        if !domain.sort().holds(given.sort) {
            return Err(ReadError::at(
                at,
                format!("type error: `{name}` is of type {domain}, but is assigned {given}"),
            ));
        }
        self.assignments.entry((variable, moment)).or_default().push((process, term));
        Ok(())
    }

    fn constrain(
        &mut self,
        namespace: &mut Namespace,
        kind: Constraint,
        body: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<(), ReadError> {
        let Constraint::At(moment) = kind else {
            let term = namespace.resolve(body, scope, budget)?;
            namespace.terms.require_boolean(
                term,
                Needs { input: true, ..Needs::NOTHING },
                "a fairness constraint",
            )?;
            if namespace.terms.needs(term).input {
                &mut self.step_fairness
            } else {
                &mut self.state_fairness
            }
            .push(term);
            return Ok(());
        };
        let mut pending = vec![Self::said(namespace, moment, body, scope, budget)?];
        namespace.terms.require_boolean(pending[0], Needs::STEP, "a constraint")?;
        while let Some(term) = pending.pop() {
            budget.spend(5)?;
            if let Term::Junction(Operator::And, parts) = namespace.terms.core(term) {
                pending.extend(parts.iter().rev());
                continue;
            }
            self.start.constraints.extend((moment != Moment::Next).then_some(term));
            self.step.constraints.extend((moment != Moment::Initial).then_some(term));
        }
        Ok(())
    }

    fn specify(
        &mut self,
        namespace: &mut Namespace,
        specification: &Specification,
        mut scope: InstanceId,
        budget: &Budget,
    ) -> Result<(), ReadError> {
        let name = specification.name.map(|name| namespace.new_name(name, scope, budget)).transpose()?;
        if let Some(name) =
            name.as_ref().filter(|_| self.requirements.iter().any(|earlier| earlier.name == name))
        {
            return Err(ReadError::at(
                specification.span.start,
                format!("`{name}` names two specifications"),
            ));
        }
        if let Some(path) = specification.within {
            let name = namespace.full_name(path, scope, budget)?;
            let Some(Symbol::Instance(inner)) = namespace.symbols.get(&name) else {
                return Err(ReadError::at(namespace.tree.at(path), format!("`{name}` is not an instance")));
            };
            scope = *inner;
        }
        let term = namespace.resolve(specification.body, scope, budget)?;
        let logic = specification.logic;
        let instance = namespace.instances[scope.index()].name.clone();
        let (allowed, place) = match logic {
            Logic::Branching => (Needs { branching: true, ..Needs::NOTHING }, "a CTL specification"),
            Logic::Invariant => (Needs::STEP, "an INVARSPEC"),
            Logic::Linear => (Needs { linear: true, ..Needs::STEP }, "an LTLSPEC"),
        };
        namespace.terms.require_boolean(term, allowed, place)?;
        self.requirements.push(Requirement { logic, term, name, instance, span: specification.span.clone() });
        Ok(())
    }
}
