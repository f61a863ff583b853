//! Reading a result that is long or has fixpoints.

use super::conditions::theory;
use super::definability::definable;
use super::{Builtin, F, SetRole, T, V};
use crate::base::counted;
use crate::forget::conditions::Condition;
use crate::forget::consequences::{Consequences, Loss, consequences};
use crate::forget::guards::Guards;
use crate::formula::{Formula, Junctor};
use crate::kripke::Kripke;
use crate::kripke::check::Checker;
use crate::session::call::Call;
use crate::session::error::Error;
use crate::session::term::Term;
use crate::session::value::Value;
use crate::simplify::Theory;
use crate::simplify::door::Unchecked;
use crate::simplify::rewrite::tidy;

/// Under a structure, the conditions have at most so many nodes together.
const ROOM: u64 = 100;

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "consequences",
        forms: &[&[F], &[F, V], &[F, V, T]],
        role: SetRole::Kept,
        summary: "Short CTL rules over V that follow from f under T. A note says what they lose.",
        example: "consequences(AG(a -> AF h) & AG(h -> AX b), {a, b})\n#> AG(a -> AF AX b)",
        run: |call| readable(call, Condition::StrongestNecessary),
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
        summary: "Whether f has a CTL form: that form, or a tower which proves that there is none.",
        example: "definable(nu Z. p & AX AF Z)\n#> yes\n#> p & AG AF p",
        run: definable,
    },
];

/// What differs between `consequences` and `causes`.
struct Wording {
    title: &'static str,
    function: &'static str,
    comparison: &'static str,
}

impl Condition {
    fn wording(self) -> Wording {
        match self {
            Self::StrongestNecessary => {
                Wording { title: "strongest necessary condition", function: "snc", comparison: "weaker" }
            }
            Self::WeakestSufficient => {
                Wording { title: "weakest sufficient condition", function: "wsc", comparison: "stronger" }
            }
        }
    }
}

fn readable(call: &Call, condition: Condition) -> Result<Value, Error> {
    let theory = if call.count() == 3 { theory(call, 2)? } else { Theory::Formula(Formula::constant(true)) };
    let (formula, note) = match &theory {
        Theory::Structure(structure) => under_structure(call, condition, structure)?,
        Theory::Formula(_) => under_formula(call, condition)?,
    };
    // The note is said now, since a `let` would otherwise keep quiet about what is lost.
    call.context.note(note);
    call.result(Term::from(formula).unique_under(Some(call.under_given(theory)?)))
}

/// The question whose `no` shows what is lost.
fn question(call: &Call, condition: Condition) -> String {
    let this = call.context.interpreter.state.results.len();
    let last = format!("_{}", this.saturating_sub(call.context.interpreter.earlier_results));
    let formula = call.text(0, if call.is_last_result(0) { &last } else { "f" }).to_owned();
    let (kept, theory) = (call.text(1, "V"), call.text(2, "T"));
    let exact = match call.count() {
        1 => formula,
        2 if condition == Condition::StrongestNecessary => format!("keep({formula}, {kept})"),
        2 => format!("wsc({formula}, {kept}, true)"),
        _ => format!("{}({formula}, {kept}, {theory})", condition.wording().function),
    };
    let own = call.context.name_of_result();
    let [stronger, weaker] =
        if condition == Condition::StrongestNecessary { [&own, &exact] } else { [&exact, &own] };
    match call.count() {
        3 => format!("{theory} |= {stronger} -> {weaker}"),
        _ => format!("{stronger} |= {weaker}"),
    }
}

fn under_formula(call: &Call, condition: Condition) -> Result<(Formula, String), Error> {
    let (necessary, budget) = (condition == Condition::StrongestNecessary, call.budget);
    let theory = if call.count() == 3 { call.worded(2)? } else { Formula::constant(true) }
        .and(&call.given()?)
        .folded();
    let formula = call.worded(0)?.signed(necessary);
    let hidden = &formula.and(&theory).atoms() - &call.kept()?;
    let Consequences { rules, loss } = consequences(&formula, &hidden, &theory, call.effort(), budget)?;
    let cases = rules.into_iter().map(|rule| match necessary {
        true => Ok(rule),
        false => Unchecked::from(tidy(&rule.negated(), budget)?).instead_of(&rule.negated(), budget),
    });
    let Wording { title, comparison, .. } = condition.wording();
    let note = match loss {
        Loss::Nothing => format!("nothing is lost: this is exactly the {title}"),
        Loss::ShownBy(structure) => format!(
            "this is {comparison} than the {title}: they differ on a structure of {}; `{}` shows one",
            counted(structure.state_count(), "state"),
            question(call, condition)
        ),
        Loss::Unsettled => format!("this may be {comparison} than the {title}; that was not settled"),
    };
    Ok((Formula::junction(Junctor::And.signed(necessary), cases.collect::<Result<Vec<_>, _>>()?), note))
}

/// Covers the initial states where the WSC holds; for consequences, those where the SNC fails.
fn under_structure(
    call: &Call,
    condition: Condition,
    structure: &Kripke,
) -> Result<(Formula, String), Error> {
    let (necessary, budget, visible) =
        (condition == Condition::StrongestNecessary, call.budget, structure.on_atoms(&call.kept()?));
    let guards = Guards::new(&visible, None, call.effort(), budget)?;
    let spoilers = Checker::new(structure, budget).states(&call.formula(0)?.signed(necessary))?;
    let (wanted, mut cases) = (guards.others(&guards.alike(&spoilers)), Vec::new());
    for case in guards.cover(&wanted, ROOM)? {
        let case = case.formula.signed(!necessary);
        cases.push(Unchecked::from(tidy(&case, budget)?).instead_of(&case, budget)?);
    }
    let formula = Formula::junction(Junctor::And.signed(necessary), cases);
    let truth = Checker::new(structure, budget).states(&formula.signed(!necessary))?;
    let (covered, possible, all) =
        (truth.intersection_count(&wanted), wanted.count_ones(..), guards.others(&spoilers).count_ones(..));
    let Wording { title, comparison, .. } = condition.wording();
    let (verb, clause) = if necessary { ("rules out", "violate") } else { ("covers", "satisfy") };
    let counts =
        format!("this {verb} {covered} of the {} that {clause} the formula", counted(all, "initial state"));
    let note = match covered == possible {
        true => format!("{counts}, and is exactly the {title}"),
        false => format!(
            "{counts}; it is {comparison} than the {title}, which {verb} {possible}, as `{}` shows",
            question(call, condition)
        ),
    };
    Ok((formula, note))
}
