//! The values of variables at the states of a structure, as its labels give them.
//!
//! A structure *has* a variable if each state carries exactly one of its values. So whatever is made from a
//! structure by merging, copying or dropping states still has its variables, with nothing to keep in step.

use super::expression::Expression;
use super::expression::evaluate::Evaluator;
use super::expression::term::VariableId;
use super::{Domain, Meaning, Types, Value};
use crate::base::{Budget, Limited, Name, OrderedSet, ReadError};
use crate::formula::Atom;
use crate::kripke::{Kripke, State, StateSet};

/// What an atom comes to in a structure that does not have it as a label.
pub enum Column {
    States(StateSet),
    /// It gives a variable a value that no state does.
    Nowhere,
    /// It is no expression.
    Meaningless,
    /// It speaks of this variable, which the structure does not have.
    Lacks(Name),
    /// It is neither true nor false in some state, for this reason.
    Undefined(String),
}

impl Types {
    pub fn column(&self, atom: Atom, structure: &Kripke, budget: &Budget) -> Limited<Column> {
        let expression = match self.meaning(atom, budget)? {
            None | Some(Meaning::Impossible(_)) => return Ok(Column::Meaningless),
            Some(Meaning::Value(variable, _)) => {
                let lacking = self.visit_valuations(&[variable], structure, budget, |_, _| Ok(()))?;
                return Ok(lacking.map_or(Column::Nowhere, Column::Lacks));
            }
            Some(Meaning::Condition(expression)) => expression,
        };
        let mut states = structure.no_states();
        let record = |state: State, value| states.set(state.index(), value == Value::Boolean(true));
        Ok(self.evaluate(&expression, structure, budget, record)?.unwrap_or(Column::States(states)))
    }

    /// The values that the expression takes in the structure; none unless it has one at each state.
    pub fn values(
        &self,
        expression: &Expression,
        structure: &Kripke,
        budget: &Budget,
    ) -> Limited<Option<OrderedSet<Value>>> {
        let mut values = OrderedSet::default();
        let failure = self.evaluate(expression, structure, budget, |_, value| _ = values.insert(value))?;
        Ok(failure.is_none().then_some(values))
    }

    /// Hands over the value at each state, or says why there is none.
    fn evaluate(
        &self,
        expression: &Expression,
        structure: &Kripke,
        budget: &Budget,
        mut record: impl FnMut(State, Value),
    ) -> Limited<Option<Column>> {
        let variables = Vec::from_iter(expression.variable_names());
        let mut evaluator = Evaluator::new(&expression.terms, variables.len());
        let mut fault = None;
        let lacking = self.visit_valuations(&variables, structure, budget, |state, values| {
            evaluator.enter((0..).map(VariableId::new).zip(values.iter().copied()));
            match evaluator.known(expression.root) {
                Ok(value) => record(state, value),
                Err(ReadError::Invalid(reason, _)) => _ = fault.get_or_insert(reason),
                Err(ReadError::Stopped(stop)) => return Err(stop),
            }
            budget.spend(evaluator.take_work())
        })?;
        Ok(lacking.map(Column::Lacks).or(fault.map(Column::Undefined)))
    }

    /// Hands over the values of the variables at each state, or gives a variable that the structure lacks.
    fn visit_valuations(
        &self,
        variables: &[Name],
        structure: &Kripke,
        budget: &Budget,
        mut visit: impl FnMut(State, &[Value]) -> Limited<()>,
    ) -> Limited<Option<Name>> {
        let assignment = |label: Atom| {
            let (variable, value) = self.as_value(label)?;
            Some((variables.iter().position(|wanted| *wanted == variable)?, value))
        };
        let assignments = Vec::from_iter(structure.vocabulary().map(assignment));
        budget.spend(20 * assignments.len())?;
        // A boolean has no label where it is false.
        let default = |variable: &Name| {
            let is_boolean = matches!(self.domain(*variable), Some(Domain::Boolean));
            (is_boolean && structure.knows(Atom::from(*variable))).then_some(Value::Boolean(false))
        };
        let defaults = Vec::from_iter(variables.iter().map(default));
        let mut found = vec![None; variables.len()];
        let mut values = Vec::new();
        for state in structure.states() {
            budget.spend(5 + variables.len())?;
            for (place, value) in structure.label_key(state).filter_map(|label| assignments[label as usize]) {
                if found[place].replace(value).is_some() {
                    return Ok(Some(variables[place]));
                }
            }
            values.clear();
            for (place, value) in found.iter_mut().enumerate() {
                let Some(value) = value.take().or(defaults[place]) else { return Ok(Some(variables[place])) };
                values.push(value);
            }
            visit(state, &values)?;
        }
        Ok(None)
    }

    /// The variables that have a value at the state, in the order of their declarations.
    pub fn valuation(&self, structure: &Kripke, state: State) -> Vec<(Name, Value)> {
        let labelled: rustc_hash::FxHashMap<Name, Value> =
            structure.labels(state).filter_map(|label| self.as_value(label)).collect();
        let variables: OrderedSet<Name> =
            self.vocabularies().flat_map(|vocabulary| vocabulary.variables.keys()).copied().collect();
        let value = |variable: Name| {
            let unlabelled = || {
                let atom = Atom::from(variable);
                (structure.knows(atom) && self.as_value(atom).is_some()).then_some(Value::Boolean(false))
            };
            Some((variable, labelled.get(&variable).copied().or_else(unlabelled)?))
        };
        variables.into_iter().filter_map(value).collect()
    }
}
