//! `|=` and `==`, by the kinds of their two sides.

use super::call::Call;
use crate::logic::{Answer, Compared, Evidence};
use crate::session::error::Error;
use crate::session::value::Value;
use crate::syntax::ast::Relation;

pub fn ask(relation: Relation, call: &Call) -> Result<Value, Error> {
    if relation == Relation::Entails { entails(call) } else { equals(call) }.map(Value::from)
}

fn entails(call: &Call) -> Result<Answer, Error> {
    match call.value(0) {
        Value::Structure(structure) => {
            let answer = call.scope.satisfies(structure, &call.formula(1)?)?;
            call.note_ignored_fairness("|=");
            if !answer.verdict && call.context.is_at_prompt.get() && call.is_whole_statement() {
                let arguments = call.quoted(0).zip(call.quoted(1));
                let example =
                    arguments.map_or("repair".into(), |(model, goal)| format!("repair({model}, {goal})"));
                call.context.note(format!("`{example}` looks for rules under which it holds"));
            }
            Ok(answer)
        }
        Value::Formula(premise) => {
            let conclusion = call.formula(1)?;
            let looks_like_structure = |atom: &crate::formula::Atom| {
                atom.as_str().starts_with(char::is_uppercase) && !conclusion.atoms().contains(atom)
            };
            if let Some(atom) = call.as_atom(0).filter(looks_like_structure) {
                call.context.warn(format!("`{atom}` is not bound to a structure, so it is read as an atom"));
            }
            Ok(call.scope.entails(&premise.exact(), &conclusion)?)
        }
        _ => Err(call.expected(0, "a structure or a formula")),
    }
}

fn equals(call: &Call) -> Result<Answer, Error> {
    let compared = |are_equal: bool, sides| {
        Answer::with_evidence(are_equal, if are_equal { Evidence::None } else { Evidence::Sides(sides) })
    };
    Ok(match (call.value(0), call.value(1)) {
        (Value::Formula(left), Value::Formula(right)) => {
            call.scope.are_equivalent(&left.exact(), &right.exact())?
        }
        (Value::Structure(left), Value::Structure(right)) => {
            call.note_ignored_fairness("==");
            call.scope.are_bisimilar([left, right], None)?
        }
        (Value::Set(left), Value::Set(right)) => {
            let sides = [left, right]
                .map(|set| Compared::Set { is_complement: set.is_complement(), members: set.names() });
            compared(left.content() == right.content(), sides)
        }
        (Value::Number(_) | Value::Never, _) | (_, Value::Number(_) | Value::Never) => {
            let distances = [distance(call, 0)?, distance(call, 1)?];
            compared(distances[0] == distances[1], distances.map(Compared::Number))
        }
        (left, right) => {
            return Err(call.error(format!(
                "cannot compare {} with {}",
                left.description(),
                right.description()
            )));
        }
    })
}

/// None for `never`.
fn distance(call: &Call, index: usize) -> Result<Option<u64>, Error> {
    match call.value(index) {
        Value::Number(number) => Ok(Some(*number)),
        Value::Never => Ok(None),
        _ if call.as_atom(index).is_some_and(|atom| atom.as_str() == "never") => Ok(None),
        _ => Err(call.expected(index, "a number")),
    }
}
