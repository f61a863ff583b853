//! Necessary and sufficient conditions, irrelevance and the postulates.

use super::{Builtin, F, G, N, SetRole, T, V};
use crate::forget::conditions::Condition;
use crate::session::error::Error;
use crate::session::eval::call::Call;
use crate::session::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "snc",
        forms: &[&[F, V, T], &[F, V, T, N]],
        role: SetRole::Kept,
        summary: "The strongest necessary condition of f on V under T (Theorems 8 and 9); with n, among those that look at most n steps ahead.",
        example: "snc(q, {b}, AG(q -> AF b))\n#> AF b",
        run: |call| condition(call, Condition::StrongestNecessary),
    },
    Builtin {
        name: "wsc",
        forms: &[&[F, V, T], &[F, V, T, N]],
        role: SetRole::Kept,
        summary: "The weakest sufficient condition of f on V under T (Theorems 8 and 9); with n, among those that look at most n steps ahead.",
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
    Ok(match call.count() {
        4 => call.scope.condition_to_depth(condition, &sentence.exact(), &assumption, call.number(3)?)?,
        _ => call.scope.condition(condition, sentence, &assumption)?,
    }
    .into())
}

fn is_condition(call: &Call, condition: Condition) -> Result<Value, Error> {
    Ok(call.scope.is_condition(condition, call.sentence(0)?, &call.formula(1)?, &call.assumption(3)?)?.into())
}
