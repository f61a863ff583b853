//! Necessary and sufficient conditions, irrelevance and the postulates.

use super::{Builtin, F, G, N, SetRole, T, V};
use crate::base::{Budget, Limited, OrderedMap};
use crate::decide::entails;
use crate::forget::conditions::{Condition, Postulate};
use crate::forget::{forget, with_given};
use crate::formula::Formula;
use crate::render::document::{Block, Inline, phrase};
use crate::session::call::Call;
use crate::session::error::Error;
use crate::session::questions::{check, entailment};
use crate::session::term::Term;
use crate::session::value::{Value, yes_or_no};
use crate::simplify::Theory;
use crate::simplify::door::CHEAP_PROOF;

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
        run: |call| {
            let formula = call.formula(0)?;
            let remark = "this violates the formula, but differs from one of its models only in those atoms";
            let hidden = call.ignored()?;
            entailment(
                call,
                &forget(&with_given(&formula, &hidden, &call.given()?), &hidden, call.budget)?,
                &formula,
                remark,
            )
        },
    },
    Builtin {
        name: "postulates",
        forms: &[&[G, F, V]],
        role: SetRole::Ignored,
        summary: "Whether g meets W, PP, NP and IR as a result of forgetting V from f (Theorem 4).",
        example: "assert postulates(EF se, EF(se & sp), {sp})\nrefute postulates(true, EF(se & sp), {sp})",
        run: postulates,
    },
];

pub fn theory(call: &Call, index: usize) -> Result<Theory, Error> {
    match call.value(index) {
        Value::Structure(_) => Ok(Theory::Structure(call.structure(index)?.kripke)),
        Value::Formula(term) => Ok(Theory::Formula(term.exact())),
        _ => Err(call.expected(index, "a formula or a structure")),
    }
}

fn condition(call: &Call, condition: Condition) -> Result<Value, Error> {
    let (kept, theory) = (call.kept()?, theory(call, 2)?);
    let (given, effort) = (call.given()?, call.effort());
    if call.count() == 4 {
        let theory = call.under_given(theory)?;
        let (exact, short) =
            condition.to_depth(&call.formula(0)?, &kept, &theory, call.number(3)?, effort, call.budget)?;
        let short = short.check(&exact, Some(&theory), CHEAP_PROOF, call.budget)?.formula;
        return call.result(Term::from(short).unique_under(Some(theory)));
    }
    let assumed = if call.is_structure(2) { Formula::constant(true).into() } else { call.term(2)? };
    let compute = move |inputs: &[Formula], effort, budget: &Budget| match &theory {
        Theory::Formula(_) => {
            condition.of(&inputs[0], &kept, &Theory::Formula(inputs[1].clone()), &given, effort, budget)
        }
        structure => condition.of(&inputs[0], &kept, structure, &given, effort, budget),
    };
    call.result(call.draft([call.term(0)?, assumed], compute)?)
}

fn is_condition(call: &Call, condition: Condition) -> Result<Value, Error> {
    let (mut candidate, formula, kept, theory) =
        (call.formula(0)?, call.formula(1)?, call.kept()?, theory(call, 3)?);
    if !candidate.atoms().is_subset(&kept) {
        candidate = call.worded(0)?;
    }
    let outside = &candidate.atoms() - &kept;
    if !outside.is_empty() {
        let outside = Inline::Set(outside.iter().map(|atom| atom.as_str().into()).collect());
        return Ok(Value::answer_with(false, vec![Block::Line(phrase!["it uses ", outside, ", outside V"])]));
    }
    let under_theory = |claim: &Formula| match &theory {
        Theory::Formula(assumed) => entailment(call, assumed, claim, ""),
        Theory::Structure(_) => Ok(check(call.structure(3)?, claim, call.budget)?),
    };
    let (kind, extreme) = match condition {
        Condition::StrongestNecessary => ("necessary", "strongest"),
        Condition::WeakestSufficient => ("sufficient", "weakest"),
    };
    let (mut answer, mut failure) =
        (under_theory(&condition.link(&candidate, &formula))?, format!("it is not {kind}"));
    if answer.verdict() == Some(true) {
        let best = condition.of(&formula, &kept, &theory, &call.given()?, None, call.budget)?;
        (answer, failure) = (
            under_theory(&condition.link(&best, &candidate))?,
            format!("it is {kind}, but not the {extreme}"),
        );
    }
    Ok(match answer.verdict() {
        Some(false) => Value::answer(false, move |budget| {
            Ok([&[Block::remark(&failure)], answer.evidence(budget)?].concat())
        }),
        _ => Value::plain_answer(true),
    })
}

fn postulates(call: &Call) -> Result<Value, Error> {
    let (result, original, hidden) = (call.formula(0)?, call.formula(1)?, call.ignored()?);
    // W and NP ask the same of a result that lacks the atoms.
    let (mut decided, given) = (OrderedMap::default(), call.given()?);
    let [result, original] = [result, original].map(|formula| with_given(&formula, &hidden, &given));
    let judge = |postulate: Postulate| {
        let question = postulate.entailment(&result, &original, &hidden, call.budget)?;
        let (name, meaning) = match postulate {
            Postulate::Weakening => ("W", "weakening: f entails g"),
            Postulate::PositivePersistence => {
                ("PP", "positive persistence: g keeps the consequences of f that lack V")
            }
            Postulate::NegativePersistence => {
                ("NP", "negative persistence: g adds no consequence that lacks V")
            }
            Postulate::Irrelevance => ("IR", "irrelevance: g does not depend on V"),
        };
        let holds = match decided.get(&question) {
            Some(holds) => *holds,
            None => entails(&question.0.and(&given).folded(), &question.1, call.budget)?,
        };
        decided.insert(question, holds);
        Ok((holds, vec![format!("{name:<2}"), format!("{:<4}", yes_or_no(holds)), meaning.into()]))
    };
    let (verdicts, lines): (Vec<bool>, Vec<Vec<String>>) =
        Postulate::ALL.into_iter().map(judge).collect::<Limited<_>>()?;
    Ok(Value::answer_with(!verdicts.contains(&false), vec![Block::Table(lines)]))
}
