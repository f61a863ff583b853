//! Forgetting, and its derivation.

use super::{Builtin, F, K, Parameter, SetRole, V};
use crate::base::{Budget, counted};
use crate::forget::bounded::forget_bounded;
use crate::forget::{forget, forget_readably, with_given};
use crate::formula::{Atoms, Formula};
use crate::render::document::Block;
use crate::session::call::Call;
use crate::session::derivation;
use crate::session::error::Error;
use crate::session::term::Term;
use crate::session::value::{ReportForm, Value};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "forget",
        forms: &[&[F, V], &[K, V]],
        role: SetRole::Ignored,
        summary: "The exact result of forgetting V from f; or the smallest structure without V that is V-bisimilar to K.",
        example: "forget(AG(req -> AF ack) & AG(ack -> AX done), {ack})\n#> AG(req -> AF AX done)",
        run: |call| restrict(call, call.ignored()?, &call.universe() - &call.ignored()?),
    },
    Builtin {
        name: "keep",
        forms: &[&[F, V], &[K, V]],
        role: SetRole::Kept,
        summary: "Forgets every atom but those of V.",
        example: "keep(EF(se & sp), {se})\n#> EF se",
        run: |call| restrict(call, &call.universe() - &call.kept()?, call.kept()?),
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

fn restrict(call: &Call, hidden: Atoms, kept: Atoms) -> Result<Value, Error> {
    if call.is_structure(0) {
        let structure = call.structure(0)?.kripke;
        return Ok(structure.on_atoms(&(&kept & &structure.atoms())).minimized(call.budget)?.into());
    }
    let given = call.given()?;
    let compute = move |inputs: &[Formula], effort, budget: &Budget| {
        let formula = with_given(&inputs[0], &hidden, &given);
        match effort {
            Some(effort) => forget_readably(&formula, &hidden, &given, effort, budget),
            None => forget(&formula, &hidden, budget),
        }
    };
    call.result(call.draft([call.term(0)?], compute)?)
}

fn bounded(call: &Call) -> Result<Value, Error> {
    let (formula, hidden, bound) = (call.worded(0)?, call.ignored()?, call.number(2)?);
    let formula = with_given(&formula, &formula.atoms(), &call.given()?);
    if bound == 0 {
        return Err(call.error_at(2, "a structure has at least one state"));
    }
    let note = format!(
        "this holds within the bound: it comes from the models with at most {}; `forget` has no bound",
        counted(bound, "state")
    );
    Ok(Value::Formula(Term::from(forget_bounded(&formula, &hidden, bound, call.budget)?).with_note(note)))
}

fn steps(call: &Call) -> Result<Value, Error> {
    let (formula, hidden, effort) = (call.worded(0)?, call.ignored()?, call.effort());
    let given = call.given()?;
    let formula = with_given(&formula, &hidden, &given);
    Ok(Value::report(ReportForm::Derivation, move |budget| {
        Ok(vec![Block::Chain(derivation::chain(&formula, &hidden, &given, effort, budget)?)])
    }))
}
