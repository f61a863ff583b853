//! Collects what the instances say into two problems: the initial states, and the successors of a state.
//!
//! Both are posed over the slots of the next state, so that invariants serve both.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ast::{Constraint, ExprId, Item, Moment, Operator, Role, Specification};
use super::instantiate::{InstanceId, Namespace, Process, Symbol};
use super::term::{Needs, Slot, Term, TermId, Value, VariableId};
use crate::base::{Budget, OrderedMap};
use crate::formats::FileError;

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
    /// Each with a heading in which `{}` stands for its text, and the place of that text.
    pub specifications: Vec<(TermId, String, Range<usize>)>,
    pub skipped: Vec<(String, usize)>,
    assignments: FxHashMap<(VariableId, Moment), Vec<(Process, TermId)>>,
}

const STEP: Needs = Needs { input: true, next: true, paths: false };
const NEXT_STATE: Needs = Needs { next: true, ..Needs::NOTHING };

impl Machine {
    pub fn new(namespace: &mut Namespace, budget: &Budget) -> Result<Self, FileError> {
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
                    Item::Skipped(keyword, at) => machine.skipped.push((keyword.clone(), *at)),
                    _ => {}
                }
            }
        }
        machine.skipped.sort_by_key(|(_, at)| *at);
        machine.skipped.dedup();
        let mut variables: Vec<VariableId> = (0..namespace.variables.len()).map(VariableId::new).collect();
        variables.sort_by_key(|variable| namespace.variables[variable.index()].role != Role::Input);
        variables.into_iter().for_each(|variable| machine.pose(namespace, variable));
        Ok(machine)
    }

    fn pose(&mut self, namespace: &mut Namespace, variable: VariableId) {
        let (now, next) = (Slot { variable, next: false }, Slot { variable, next: true });
        let given = |moment| self.assignments.get(&(variable, moment)).map_or(&[][..], Vec::as_slice);
        let first = |moment| given(moment).first().map(|(_, term)| *term);
        let following =
            match (namespace.variables[variable.index()].role, namespace.scheduler, given(Moment::Next)) {
                (Role::Input, ..) => return self.step.unknowns.extend([(now, None)]),
                (Role::Frozen, ..) => Some(namespace.add(Term::Slot(now), 0)),
                // A variable that some process assigns keeps its value while any other runs.
                (_, Some(scheduler), by_process @ [_, ..]) => {
                    let mut add = |term| namespace.add(term, 0);
                    let (running, mut branches) =
                        (add(Term::Slot(Slot { variable: scheduler, next: false })), Vec::new());
                    for (process, value) in by_process {
                        let number = add(Term::Constant(Value::Integer(process.index() as i64)));
                        branches.push((add(Term::Binary(Operator::Equal, running, number)), *value));
                    }
                    branches.push((add(Term::Constant(Value::Boolean(true))), add(Term::Slot(now))));
                    Some(namespace.add(Term::Case(branches), namespace.terms.at(by_process[0].1)))
                }
                _ => first(Moment::Next).or(first(Moment::Always)),
            };
        self.start.unknowns.insert(next, first(Moment::Initial).or(first(Moment::Always)));
        self.step.unknowns.insert(next, following);
    }

    /// The term of an expression that is said at this moment.
    fn said(
        namespace: &mut Namespace,
        moment: Moment,
        body: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<TermId, FileError> {
        let (term, allowed) = match moment {
            Moment::Next => (namespace.resolve(body, scope, budget)?, STEP),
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
    ) -> Result<(), FileError> {
        let (name, at) = (namespace.full_name(target, scope, budget)?, namespace.tree.at(target));
        let variable = match namespace.symbols.get(&name) {
            Some(Symbol::Variable(variable)) => *variable,
            Some(Symbol::Array(..)) => {
                return Err(FileError::at(
                    at,
                    format!("assigning the whole array `{name}` is not supported"),
                ));
            }
            _ => return Err(FileError::at(at, format!("`{name}` is not a declared variable"))),
        };
        let (role, process) =
            (namespace.variables[variable.index()].role, namespace.instances[scope.index()].process);
        if role == Role::Input || role == Role::Frozen && moment != Moment::Initial {
            return Err(FileError::at(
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
            return Err(FileError::at(at, format!("`{name}` is assigned twice")));
        }
        let term = Self::said(namespace, moment, body, scope, budget)?;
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
    ) -> Result<(), FileError> {
        let Constraint::At(moment) = kind else {
            let term = namespace.resolve(body, scope, budget)?;
            namespace.terms.require(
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
    ) -> Result<(), FileError> {
        let name = specification.name.map(|name| namespace.new_name(name, scope, budget)).transpose()?;
        if let Some(path) = specification.within {
            let name = namespace.full_name(path, scope, budget)?;
            let Some(Symbol::Instance(inner)) = namespace.symbols.get(&name) else {
                return Err(FileError::at(namespace.tree.at(path), format!("`{name}` is not an instance")));
            };
            scope = *inner;
        }
        let term = namespace.resolve(specification.body, scope, budget)?;
        namespace.terms.require(term, Needs { paths: true, ..Needs::NOTHING }, "a CTL specification")?;
        let place = Some(&namespace.instances[scope.index()].name).filter(|place| !place.is_empty());
        let heading =
            [name.map(|name| name + " :="), Some("{}".into()), place.map(|place| format!("IN {place}"))];
        self.specifications.push((
            term,
            heading.into_iter().flatten().collect::<Vec<_>>().join(" "),
            specification.span.clone(),
        ));
        Ok(())
    }
}
