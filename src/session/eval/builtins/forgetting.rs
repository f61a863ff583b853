//! Forgetting, and its derivation.

use super::{Builtin, F, K, Parameter, SetRole, V};
use crate::forget::with_given;
use crate::render::document::Block;
use crate::session::error::Error;
use crate::session::eval::call::Call;
use crate::session::present::derivation;
use crate::session::value::{ReportForm, Value};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "forget",
        forms: &[&[F, V], &[K, V]],
        role: SetRole::Ignored,
        summary: "The exact result of forgetting V from f; or the smallest structure without V that is V-bisimilar to K.",
        example: "forget(AG(req -> AF ack) & AG(ack -> AX done), {ack})\n#> AG(req -> AF AX done)",
        run: forget,
    },
    Builtin {
        name: "keep",
        forms: &[&[F, V], &[K, V]],
        role: SetRole::Kept,
        summary: "Forgets every atom but those of V.",
        example: "keep(EF(se & sp), {se})\n#> EF se",
        run: forget,
    },
    Builtin {
        name: "steps",
        forms: &[&[F, V]],
        role: SetRole::Ignored,
        summary: "The derivation of forget(f, V), with the law of each step.",
        example: "steps(AG(p -> a) & AF p, {p})
#>    forget(AG(p -> a) & AF p, {p})
#>      by Ackermann: p := a
#> == AF a",
        run: steps,
    },
    Builtin {
        name: "forget_bounded",
        forms: &[&[F, V, Parameter::Value("m")]],
        role: SetRole::Ignored,
        summary: "The paper's Algorithm 1: one disjunct for each class of models of f with at most m states.",
        example: "forget_bounded(EX p & EX !p, {p}, 1)\n#> false",
        run: bounded,
    },
];

/// Both `forget` and `keep`: the scope knows which atoms V hides.
fn forget(call: &Call) -> Result<Value, Error> {
    if let Value::Structure(structure) = call.value(0) {
        return Ok(call.scope.project(structure)?.into());
    }
    let source = call.sentence(0)?;
    let result = call.scope.forget(source)?;
    if call.is_whole_statement() && call.scope.differs_on_paths(source, &result)? {
        let example = call.quoted(0).map_or(String::new(), |text| format!(", as from `paths({text})`,"));
        call.context.note(format!(
            "this is about structures, where the forgotten atoms get their values before a path is chosen; forgetting on single paths{example} gives a weaker result"
        ));
    }
    Ok(result.into())
}

fn bounded(call: &Call) -> Result<Value, Error> {
    let sentence = call.sentence(0)?;
    match call.number(2)? {
        0 => Err(call.error_at(2, "a structure has at least one state")),
        bound => Ok(call.scope.forget_bounded(sentence, bound)?.into()),
    }
}

fn steps(call: &Call) -> Result<Value, Error> {
    let hidden = call.scope.hidden()?.clone();
    let given = call.scope.given()?;
    let effort = call.scope.effort;
    let formula = with_given(&call.worded(0)?, &hidden, &given);
    Ok(Value::report(ReportForm::Derivation, move |budget| {
        Ok(vec![Block::Chain(derivation::chain(&formula, &hidden, &given, effort, budget)?)])
    }))
}
