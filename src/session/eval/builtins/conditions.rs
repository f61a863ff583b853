//! Necessary and sufficient conditions, irrelevance and the postulates.

use super::{Builtin, F, G, N, SetRole, T, V};
use crate::forget::conditions::Condition;
use crate::logic::Vacuity;
use crate::session::error::Error;
use crate::session::eval::call::Call;
use crate::session::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "snc",
        forms: &[&[F, V, T], &[F, V, T, N]],
        role: SetRole::Kept,
        summary: "The strongest necessary condition of f on V under T (Theorems 8 and 9); with n, among those that look at most n steps ahead. It is judged at the start: for every reachable state, let T be rules under AG, or K@*.",
        example: "snc(q, {b}, AG(q -> AF b))\n#> AF b",
        run: |call| condition(call, Condition::StrongestNecessary),
    },
    Builtin {
        name: "wsc",
        forms: &[&[F, V, T], &[F, V, T, N]],
        role: SetRole::Kept,
        summary: "The weakest sufficient condition of f on V under T (Theorems 8 and 9); with n, among those that look at most n steps ahead. It is judged at the start: for every reachable state, let T be rules under AG, or K@*.",
        example: "wsc(AX q, {a}, AG(a -> q))\n#> AX a",
        run: |call| condition(call, Condition::WeakestSufficient),
    },
    Builtin {
        name: "is_snc",
        forms: &[&[G, F, V, T]],
        role: SetRole::Kept,
        summary: "Whether g is a strongest necessary condition of f on V under T (Definition 5).",
        example: "is_snc(AF b, q, {b}, AG(q -> AF b))\n#> yes",
        run: |call| is_condition(call, Condition::StrongestNecessary),
    },
    Builtin {
        name: "is_wsc",
        forms: &[&[G, F, V, T]],
        role: SetRole::Kept,
        summary: "Whether g is a weakest sufficient condition of f on V under T (Definition 5).",
        example: "is_wsc(s, EX se, {s, d}, K@*)\n#> yes",
        run: |call| is_condition(call, Condition::WeakestSufficient),
    },
    Builtin {
        name: "irrelevant",
        forms: &[&[F, V]],
        role: SetRole::Ignored,
        summary: "Whether f is equivalent to a formula without V.",
        example: "irrelevant(AG p & (EF q | AG !q), {q})\n#> yes",
        run: |call| Ok(call.scope.is_irrelevant(&call.formula(0)?)?.into()),
    },
    Builtin {
        name: "postulates",
        forms: &[&[G, F, V]],
        role: SetRole::Ignored,
        summary: "Whether g meets W, PP, NP and IR as a result of forgetting V from f (Theorem 4).",
        example: "assert postulates(EF se, EF(se & sp), {sp})\nrefute postulates(true, EF(se & sp), {sp})",
        run: |call| Ok(call.scope.meets_postulates(&call.formula(0)?, &call.formula(1)?)?.into()),
    },
];

fn condition(call: &Call, condition: Condition) -> Result<Value, Error> {
    let sentence = call.sentence(0)?;
    let assumption = call.assumption(2)?;
    let mut result = match call.count() {
        4 => call.scope.condition_to_depth(condition, &sentence.exact(), &assumption, call.number(3)?)?,
        _ => call.scope.condition(condition, sentence, &assumption)?,
    };
    let arguments: Option<Vec<String>> = (0..call.count()).map(|index| call.quoted(index)).collect();
    if call.is_whole_statement()
        && let Some(vacuity) = call.scope.vacuity(condition, &sentence.exact(), &assumption)?
    {
        call.context.note(on_vacuity(call, condition, &vacuity, arguments.clone())?);
    }
    if let Some(local) = &mut result.local {
        local.arguments = arguments.map(|all| all.join(", "));
    }
    Ok(result.into())
}

/// Conditions are judged at the start, which a newcomer does not expect.
fn on_vacuity(
    call: &Call,
    condition: Condition,
    vacuity: &Vacuity,
    arguments: Option<Vec<String>>,
) -> Result<String, Error> {
    let (function, finding) = match condition {
        Condition::StrongestNecessary => ("snc", "the condition is `false`, since the formula is ruled out"),
        Condition::WeakestSufficient => ("wsc", "the condition is `true`, since the formula holds anyway"),
    };
    let (remedy, theory) = match vacuity {
        Vacuity::UnderStructure => {
            ("make all states initial", arguments.as_ref().map(|all| format!("{}@*", all[2])))
        }
        Vacuity::UnderFormula(invariants) => {
            let text = call.context.with_printer(|printer| printer.formula(invariants))?;
            ("assume only the theory's `AG` rules", Some(text).filter(|text| !text.contains('\n')))
        }
    };
    let example = arguments.zip(theory).map_or(String::new(), |(mut all, theory)| {
        all[2] = theory;
        format!(": `{function}({})`", all.join(", "))
    });
    Ok(format!(
        "{finding} at the start, where conditions are judged; to ask about every reachable state, {remedy}{example}"
    ))
}

fn is_condition(call: &Call, condition: Condition) -> Result<Value, Error> {
    Ok(call.scope.is_condition(condition, call.sentence(0)?, &call.formula(1)?, &call.assumption(3)?)?.into())
}
