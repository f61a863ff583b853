//! Why something follows, what changed, and the evidence of an answer as a value.

use super::{Builtin, F, G, K, L, Parameter, SetRole, V};
use crate::base::Name;
use crate::formula::Formula;
use crate::logic::{CaptionedRule, Evidence, Exhibit, Explanation};
use crate::session::error::Error;
use crate::session::eval::call::Call;
use crate::session::present::tower;
use crate::session::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "why",
        forms: &[&[F, G]],
        role: SetRole::None,
        summary: "A minimal set of the conjuncts of f that entails g; with false for g, a conflict.",
        example: "why(AG(a -> AX h) & AG(c -> d) & AG(h -> AF b), AG(a -> AF b))\n#> AG(a -> AX h) & AG(h -> AF b)",
        run: why,
    },
    Builtin {
        name: "diff",
        forms: &[&[F, G], &[F, G, V], &[K, L], &[K, L, V]],
        role: SetRole::Kept,
        summary: "CTL rules over V, or over the atoms of both, that f entails and g does not, or that K satisfies and L does not; true if there is none.",
        example: "diff(AG(a -> AX h) & AG(h -> AF b), AG(a -> EF b))\n#> AG(a -> AX AF b)",
        run: diff,
    },
    Builtin {
        name: "evidence",
        forms: &[&[Parameter::Value("q")]],
        role: SetRole::None,
        summary: "The model, counter-model, path or formula behind a question or an earlier answer, as a value.",
        example: "evidence(AG EF p |= AG AF p) |= EF EG !p\n#> yes\n#> lasso: s0 -> s0, and round again from s0",
        run: evidence,
    },
];

fn why(call: &Call) -> Result<Value, Error> {
    // A name can only be matched with a rule once both have their wording.
    call.worded(0)?;
    match call.scope.why(call.sentence(0)?, call.sentence(1)?, &call.context.captions())? {
        Explanation::DoesNotFollow(answer) => Ok(answer.into()),
        Explanation::Follows(rules, sources) => {
            if sources.len() > 1 {
                call.context.note(attribution(call, &sources)?);
            }
            Ok(rules.into())
        }
    }
}

/// For each conjunct of the goal, the rules that it comes from.
fn attribution(call: &Call, sources: &[(Formula, Vec<CaptionedRule>)]) -> Result<String, Error> {
    call.context.with_printer(|printer| {
        let mut lines = vec!["where each conjunct comes from".to_owned()];
        for (goal, rules) in sources {
            lines.push(format!("  {}", printer.formula(goal)?.replace('\n', "\n  ")));
            lines.extend(rules.is_empty().then(|| "    holds anyway".to_owned()));
            for (rule, caption) in rules {
                let caption = caption.as_ref().map_or(String::new(), |caption| format!("   # {caption}"));
                lines.push(format!("    from {}{caption}", printer.formula(rule)?.replace('\n', "\n    ")));
            }
        }
        Ok(lines.join("\n"))
    })
}

fn diff(call: &Call) -> Result<Value, Error> {
    if let Value::Structure(structure) = call.value(0) {
        return Ok(call.scope.structural_difference([structure, call.structure(1)?])?.into());
    }
    call.worded(0)?;
    Ok(call.scope.difference(call.sentence(0)?, call.sentence(1)?, &call.context.captions())?.into())
}

fn evidence(call: &Call) -> Result<Value, Error> {
    let nothing = || call.error_at(0, "this answer has no model, path or formula behind it");
    let answer = match call.value(0) {
        Value::Answer(answer) => answer,
        other if other.verdict().is_some() => return Err(nothing()),
        _ => return Err(call.expected(0, "a question, or an earlier answer such as `_`")),
    };
    let value = match answer.evidence(call.budget)? {
        Evidence::Tower(proof) => {
            Value::Structure(tower::figure(proof).structure.into()).named(Name::new("Tower"))
        }
        _ => match call.scope.exhibit(answer)?.ok_or_else(nothing)? {
            Exhibit::Structure(structure) => Value::Structure(*structure),
            Exhibit::Formula(sentence) => (*sentence).into(),
        },
    };
    Ok(value.with_types(&answer.types))
}
