//! What to say beside a result that is hard to read.

use std::borrow::Cow;

use crate::base::budget::{Activity, Tally};
use crate::base::{Budget, Limited};
use crate::definable::refute;
use crate::explain::consequences::{Loss, consequences};
use crate::forget::conditions::Condition;
use crate::formula::{Atoms, Formula};
use crate::logic::Sentence;
use crate::render::structure::table;
use crate::session::Context;
use crate::session::reply::{Digest, DigestKind};
use crate::session::value::Value;
use crate::simplify::Effort;
use crate::tuning::share;
use crate::variables::Types;

const LONG_RESULT: usize = 100_000;

/// Under a theory another formula might do, so no proof about this one would settle it.
pub fn on_fixpoints(
    formula: &Formula,
    is_under_theory: bool,
    types: &Types,
    context: &Context,
) -> Limited<String> {
    let steps = context.settings().effort.share(share::QUICK_TOWER);
    let legal = types.legal(&formula.atoms(), context.budget)?;
    let search = || refute(formula, &legal, steps, context.budget);
    let is_refuted = !is_under_theory && context.budget.optional(steps, search)?.flatten().is_some();
    let logic = formula.time().logic();
    Ok(match is_refuted {
        true => format!(
            "no {logic} form exists, so the result is written with fixpoints; `definable(_)` shows the proof, and \
            `consequences(_)` gives {logic} rules that follow from it"
        ),
        false => format!(
            "no {logic} form found; the result is exact, and written with fixpoints. `:set effort` makes the search \
            longer; `definable(_)` looks for a proof that there is none, and `consequences(_)` gives {logic} rules that \
            follow from it"
        ),
    })
}

/// What `:set trace on` shows, if anything ran.
pub fn on_trace(budget: &Budget) -> Option<String> {
    let row = |(activity, Tally { runs, steps }): (Activity, Tally)| {
        let (kind, name) = match activity {
            Activity::Law(name) => ("law", name),
            Activity::Rule(name) => ("rule", name),
            Activity::Method(name) => ("method", name),
        };
        [format!("  {kind}"), format!("{name} "), format!("{runs:>7}"), format!("{steps:>11}")].map(Cow::from)
    };
    let heading = ["", "", "   runs", "      steps"].map(Cow::from);
    let rows = Vec::from_iter([heading].into_iter().chain(budget.trace().into_iter().map(row)));
    (rows.len() > 1).then(|| format!("trace of {} steps\n{}", budget.spent(), table(&rows).join("\n")))
}

pub fn on_length(value: &Value, text: &str) -> Option<String> {
    let shorter = match value {
        Value::Formula(sentence) if sentence.local.is_some() => {
            "`causes` or `consequences` with the same arguments gives short conditions, and a fourth argument 0 gives a guard"
        }
        Value::Formula(_) => "`consequences(_)` gives a few short rules that follow from it",
        Value::Structure(_) => {
            "`size(_)` counts its states, and `keep` leaves only what a few atoms can tell apart"
        }
        Value::Set(_) => "`size(_)` counts its members",
        Value::Tree(_) => "a smaller depth, or `minimize` round the structure, gives a smaller tree",
        _ if value.verdict().is_some() => "`assert` and `refute` check a verdict without its evidence",
        _ => "`forget` gives a result without its steps, and `ch` the number of rounds without their classes",
    };
    (text.len() > LONG_RESULT).then(|| match text.len() {
        bytes @ ..1_000_000 => format!("this result is {} kB; {shorter}", bytes / 1000),
        bytes => format!("this result is {:.1} MB; {shorter}", bytes as f64 / 1e6),
    })
}

pub fn digest(formula: &Formula, types: &Types, context: &Context) -> Limited<Option<Digest>> {
    let effort = Effort(context.settings().effort.0 / 10);
    let budget = context.budget;
    let given = formula.time().adopt(&types.given(&formula.atoms(), budget)?);
    let found = budget.optional(context.settings().effort.share(share::DIGEST), || {
        consequences(formula, &Atoms::new(), &given, effort, budget)
    })?;
    let Some(found) = found.filter(|found| !found.rules.is_empty()) else { return Ok(None) };
    let text = context.with_printer(|printer| printer.formula(&Formula::all(found.rules)))?;
    let kind = if matches!(found.loss, Loss::Nothing) { DigestKind::Equivalent } else { DigestKind::Weaker };
    Ok(Some(Digest { text, kind }))
}

/// For a condition under a structure, a far shorter formula that agrees with it there, and the note on that.
pub fn stand_in(sentence: &Sentence, context: &Context) -> Limited<Option<(Digest, String)>> {
    let Some(local) = &sentence.local else { return Ok(None) };
    let exact = sentence.worded(context.budget)?;
    let Some(short) =
        local.short_form(&exact, sentence.types(), context.settings().effort, context.budget)?
    else {
        return Ok(None);
    };
    let text = context.with_printer(|printer| printer.formula(&short))?;
    let function = if local.condition == Condition::StrongestNecessary { "consequences" } else { "causes" };
    let call = local
        .arguments
        .as_ref()
        .map_or(format!("`{function}` with the same arguments"), |all| format!("`{function}({all})`"));
    let note = format!(
        "this spells the structure out; at all its initial states it agrees with this shorter formula, which {call} gives\n  {}",
        text.replace('\n', "\n  ")
    );
    Ok(Some((Digest { text, kind: DigestKind::Local }, note)))
}
