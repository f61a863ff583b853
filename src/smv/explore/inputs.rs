//! The inputs under which a model takes a given step. A structure does not keep them, so they are solved for again.

use super::search::Backtracker;
use crate::base::{Budget, Name, ReadError};
use crate::smv::compile::instantiate::Namespace;
use crate::smv::compile::machine::Machine;
use crate::variables::Value;
use crate::variables::expression::term::{Role, TermId, VariableId};

/// What a step depends on besides the state that it leaves.
#[derive(Default)]
pub struct Cause {
    pub process: Option<Value>,
    pub inputs: Vec<(Name, Value)>,
}

/// The first cause of a step between two valuations, on which each of the `marks` has the given value.
pub fn cause(
    namespace: &Namespace,
    machine: &Machine,
    [from, to]: [&[(Name, Value)]; 2],
    marks: &[(TermId, bool)],
    budget: &Budget,
) -> Result<Option<Cause>, ReadError> {
    let variables =
        || namespace.variables.iter().enumerate().map(|(index, own)| (VariableId::new(index), own));
    let numbered = |valuation: &[(Name, Value)]| -> Option<Vec<(VariableId, Value)>> {
        let value = |name: Name| valuation.iter().find(|(own, _)| *own == name).map(|(_, value)| *value);
        variables()
            .filter(|(_, own)| own.role != Role::Input)
            .map(|(id, own)| Some((id, value(own.name)?)))
            .collect()
    };
    let has_inputs = variables().any(|(_, own)| own.role == Role::Input);
    let Some((from, to)) = has_inputs.then(|| numbered(from).zip(numbered(to))).flatten() else {
        return Ok(None);
    };
    let mut evaluator = namespace.evaluator();
    evaluator.enter(from.into_iter());
    let mut found = None;
    Backtracker::new(&machine.step, namespace, budget)?.run(&mut evaluator, |evaluator, indices| {
        let value = |id: VariableId| namespace.variables[id.index()].domain.value(indices[id.index()]);
        if found.is_some() || to.iter().any(|(id, wanted)| value(*id) != *wanted) {
            return Ok(());
        }
        for &(mark, wanted) in marks {
            if evaluator.holds(mark)? != wanted {
                return Ok(());
            }
        }
        let inputs =
            variables().filter(|(id, own)| own.role == Role::Input && Some(*id) != namespace.scheduler);
        let inputs = inputs.map(|(id, own)| (own.name, value(id))).collect();
        found = Some(Cause { process: namespace.scheduler.map(value), inputs });
        Ok(())
    })?;
    Ok(found)
}
