//! Reading a result that is long or has fixpoints.

use super::{Builtin, F, K, SetRole, T, V};
use crate::base::counted;
use crate::explain::consequences::Loss;
use crate::explain::coverage::Coverage;
use crate::forget::conditions::Condition;
use crate::logic::{Assumption, Shortfall, Structure};
use crate::session::error::Error;
use crate::session::eval::call::Call;
use crate::session::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "consequences",
        forms: &[&[F], &[F, V], &[F, V, T], &[K], &[K, V]],
        role: SetRole::Kept,
        summary: "Short CTL rules over V that follow from f under T, or that K satisfies. A note says what they lose.",
        example: "consequences(AG(a -> AF h) & AG(h -> AX b), {a, b})\n#> AG(a -> AF AX b)",
        run: |call| match call.value(0) {
            Value::Structure(structure) if call.count() < 3 => habits(call, structure),
            _ => readable(call, Condition::StrongestNecessary),
        },
    },
    Builtin {
        name: "causes",
        forms: &[&[F], &[F, V], &[F, V, T]],
        role: SetRole::Kept,
        summary: "Short CTL conditions on V, each enough for f under T. A note says what they miss.",
        example: "causes(AX d, {d, s}, K@*)\n#> !d & !s",
        run: |call| readable(call, Condition::WeakestSufficient),
    },
    Builtin {
        name: "definable",
        forms: &[&[F]],
        role: SetRole::None,
        summary: "Whether f has a CTL form, or a path formula an LTL form: that form, or a tower which proves that there is none.",
        example: "definable(nu Z. p & AX AF Z)\n#> yes\n#> p & AG AF p",
        run: |call| Ok(call.scope.is_definable(call.sentence(0)?)?.into()),
    },
];

/// What differs between the notes of `consequences` and `causes`.
struct Titles {
    title: &'static str,
    function: &'static str,
    comparison: &'static str,
}

fn wording(condition: Condition) -> Titles {
    match condition {
        Condition::StrongestNecessary => {
            Titles { title: "strongest necessary condition", function: "snc", comparison: "weaker" }
        }
        Condition::WeakestSufficient => {
            Titles { title: "weakest sufficient condition", function: "wsc", comparison: "stronger" }
        }
    }
}

fn readable(call: &Call, condition: Condition) -> Result<Value, Error> {
    let assumption = if call.count() == 3 { call.assumption(2)? } else { Assumption::nothing() };
    let (sentence, shortfall) = call.scope.readable_condition(condition, call.sentence(0)?, &assumption)?;
    // The note is said now, since a `let` would otherwise keep quiet about what is lost.
    call.context.note(match shortfall {
        Shortfall::UnderFormula(loss) => on_loss(call, condition, &loss),
        Shortfall::UnderStructure(coverage) => on_coverage(call, condition, coverage),
    });
    Ok(sentence.into())
}

fn habits(call: &Call, structure: &Structure) -> Result<Value, Error> {
    let (rules, loss) = call.scope.habits(structure)?;
    let arguments: Option<Vec<String>> = (0..call.count()).map(|index| call.quoted(index)).collect();
    let question = call.name_of_result().zip(arguments).map_or(String::new(), |(result, arguments)| {
        format!("; `{result} |= char({})` shows one", arguments.join(", "))
    });
    call.context.note(match loss {
        Loss::Nothing => "nothing is lost: these rules characterize the structure".into(),
        Loss::ShownBy(other) => format!(
            "these rules do not say all about the structure: another one, of {}, obeys them too{question}",
            counted(other.state_count(), "state")
        ),
        Loss::Unsettled => "these rules may not say all about the structure; that was not settled".into(),
    });
    Ok(rules.into())
}

/// The question whose `no` shows what is lost; none if an argument cannot be quoted.
fn question(call: &Call, condition: Condition) -> Option<String> {
    let is_necessary = condition == Condition::StrongestNecessary;
    let arguments: Vec<String> = (0..call.count()).map(|index| call.quoted(index)).collect::<Option<_>>()?;
    let exact = match &arguments[..] {
        [formula, kept] if is_necessary => format!("keep({formula}, {kept})"),
        [formula, kept] => format!("wsc({formula}, {kept}, true)"),
        [_, _, _] => format!("{}({})", wording(condition).function, arguments.join(", ")),
        _ => arguments.concat(),
    };
    let result = call.name_of_result()?;
    let [stronger, weaker] = if is_necessary { [&result, &exact] } else { [&exact, &result] };
    Some(match arguments.get(2) {
        Some(theory) => format!("{theory} |= {stronger} -> {weaker}"),
        None => format!("{stronger} |= {weaker}"),
    })
}

fn on_loss(call: &Call, condition: Condition, loss: &Loss) -> String {
    let Titles { title, comparison, .. } = wording(condition);
    match loss {
        Loss::Nothing if call.count() == 3 => {
            format!("nothing is lost: wherever the last argument holds, this is exactly the {title}")
        }
        Loss::Nothing => format!("nothing is lost: this is exactly the {title}"),
        Loss::ShownBy(structure) => format!(
            "this is {comparison} than the {title}: they differ on a structure of {}; {}",
            counted(structure.state_count(), "state"),
            question(call, condition).map_or(
                "with names for the arguments, this note gives a question that shows one".into(),
                |question| format!("`{question}` shows one")
            )
        ),
        Loss::Unsettled => format!("this may be {comparison} than the {title}; that was not settled"),
    }
}

fn on_coverage(call: &Call, condition: Condition, Coverage { covered, possible, all }: Coverage) -> String {
    let Titles { title, comparison, .. } = wording(condition);
    let (verb, clause) = match condition {
        Condition::StrongestNecessary => ("rules out", "violate"),
        Condition::WeakestSufficient => ("covers", "satisfy"),
    };
    let counts =
        format!("this {verb} {covered} of the {} that {clause} the formula", counted(all, "initial state"));
    if covered == possible {
        return format!("{counts}, and on that structure it is exactly the {title}");
    }
    let proof =
        question(call, condition).map_or(String::new(), |question| format!(", as `{question}` shows"));
    format!("{counts}; it is {comparison} than the {title}, which {verb} {possible}{proof}")
}
