//! What an SMV file adds to its structure: specifications and fairness.

use std::rc::Rc;

use super::{Builtin, F, M, N, Parameter, SetRole};
use crate::base::counted;
use crate::formats::FileError;
use crate::formats::smv::verify::{Outcome, Verifier};
use crate::formats::smv::{Claim, Model, Specification};
use crate::formula::Formula;
use crate::formula::fair::Fairness;
use crate::render::document::Block;
use crate::session::call::Call;
use crate::session::error::Error;
use crate::session::questions::describe_trace;
use crate::session::term::{Attachments, Term};
use crate::session::value::{ReportForm, Set, Value, yes_or_no};
use crate::types::Types;

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "specs",
        forms: &[&[M], &[M, N]],
        role: SetRole::None,
        summary: "Checks the CTL specifications, INVARSPECs and LTLSPECs of an SMV file as NuSMV does; or the nth, with its trace.",
        example: "specs(read(\"mutex.smv\"))
#> yes  AG !(left.state = critical & right.state = critical)
#> yes  AG (left.state = critical -> AF left.state = idle)
#> no   AG (left.state = waiting -> AF left.state = critical)",
        run: |call| if call.count() == 1 { check_all(call) } else { check_one(call) },
    },
    Builtin {
        name: "spec",
        forms: &[&[M], &[M, N], &[M, Parameter::Value("*")]],
        role: SetRole::None,
        summary: "The conjunction of an SMV file's CTL specifications; the nth in the order of specs; or that of all.",
        example: "spec(read(\"mutex.smv\"), 1)\n#> AG !(left.state = critical & right.state = critical)",
        run: spec,
    },
    Builtin {
        name: "fair",
        forms: &[&[F, M]],
        role: SetRole::None,
        summary: "The formula f over the fair paths of an SMV file, written with fixpoints.",
        example: "let M = read(\"mutex.smv\")\nM |= fair(spec(M, 2), M)\n#> yes",
        run: fair,
    },
];

fn model(call: &Call, index: usize) -> Result<Rc<Model>, Error> {
    call.plain_structure(index)?
        .smv
        .clone()
        .ok_or_else(|| call.error_at(index, "expected a structure as read from an SMV file"))
}

fn chosen<'m>(call: &Call, model: &'m Model) -> Result<&'m Specification, Error> {
    let all = &model.specifications;
    let missing =
        || call.error_at(1, format!("the file has {}, numbered from 1", counted(all.len(), "specification")));
    call.number(1)?.checked_sub(1).and_then(|index| all.get(index)).ok_or_else(missing)
}

fn in_specification(own: &Specification) -> impl Fn(FileError) -> Error {
    move |error| match error {
        FileError::Stopped(stop) => stop.into(),
        FileError::Invalid(message, _) => Error::new(format!("cannot check `{}`: {message}", own.text)),
    }
}

fn about_past(own: &Specification, letter: char) -> String {
    format!("the past operator `{letter}` is not supported, so `{}` is not checked", own.text)
}

fn fair(call: &Call) -> Result<Value, Error> {
    let constraints = &model(call, 1)?.fairness;
    if !call.plain_structure(1)?.kripke.satisfies(&Fairness::has_path(constraints), call.budget)? {
        call.context.note(
            "an initial state has no fair path; `specs` leaves such states out, and `|=` does not".into(),
        );
    }
    let (term, has_fixpoint) = call.term(0)?.on_fair_paths(constraints, call.effort(), call.budget)?;
    if has_fixpoint && !constraints.is_empty() {
        call.context.note("within `mu` and `nu`, `fair` restricts each step, but does not make the paths that they unfold fair".into());
    }
    Ok(Value::Formula(term))
}

fn check_all(call: &Call) -> Result<Value, Error> {
    let model = model(call, 0)?;
    let (mut verifier, mut rows, mut failed) =
        (Verifier::new(&model, &call.plain_structure(0)?.kripke, call.budget), Vec::new(), None);
    if model.specifications.is_empty() {
        call.context.note("the file has no specification".into());
    }
    if matches!(verifier.branching(&Formula::constant(false))?, Outcome::Holds) {
        call.context
            .warn("no initial state has a fair path, so every specification in CTL or LTL holds".into());
    }
    for (number, own) in (1..).zip(&model.specifications) {
        let verdict = match verifier.outcome(own).map_err(in_specification(own))? {
            Outcome::Unchecked(letter) => {
                call.context.warn(about_past(own, letter));
                "?"
            }
            Outcome::Holds => yes_or_no(true),
            Outcome::Fails(..) | Outcome::FailsOnPath(_) => {
                failed.get_or_insert(number);
                yes_or_no(false)
            }
        };
        rows.push(vec![format!("{verdict:<4}"), own.text.clone()]);
    }
    let note = failed.map(|number| {
        format!(
            "`specs({}, {number})` shows the trace on which specification {number} fails",
            call.text(0, "M")
        )
    });
    let ctl_count =
        model.specifications.iter().filter(|own| matches!(own.claim, Claim::Branching(_))).count();
    Ok(Value::report(ReportForm::Verdicts { all_hold: failed.is_none(), ctl_count }, move |_| {
        Ok(vec![Block::Table(rows.clone())])
    })
    .with_note(note))
}

fn check_one(call: &Call) -> Result<Value, Error> {
    let model = model(call, 0)?;
    let (own, mut verifier) =
        (chosen(call, &model)?, Verifier::new(&model, &call.plain_structure(0)?.kripke, call.budget));
    let outcome = verifier.outcome(own).map_err(in_specification(own))?;
    if let Outcome::Unchecked(letter) = outcome {
        return Err(call.error(about_past(own, letter)));
    }
    let Some(trace) = verifier.trace(own, outcome).map_err(in_specification(own))? else {
        return Ok(Value::plain_answer(true));
    };
    let arena = verifier.arena(own).map_err(in_specification(own))?;
    let valuation = |state| arena.valuation(&model, state);
    Ok(Value::answer_with(
        false,
        describe_trace(&arena.structure, Some((&valuation, &arena.marks)), &trace, call.budget)?,
    ))
}

fn spec(call: &Call) -> Result<Value, Error> {
    let model = model(call, 0)?;
    let wanted = match call.count() {
        1 => {
            Vec::from_iter(model.specifications.iter().filter(|own| matches!(own.claim, Claim::Branching(_))))
        }
        _ if matches!(call.value(1), Value::Set(Set::AllBut(none)) if none.is_empty()) => {
            Vec::from_iter(&model.specifications)
        }
        _ => vec![chosen(call, &model)?],
    };
    let (mut attachments, mut parts) = (Attachments::default(), Vec::new());
    for own in wanted {
        parts.push(match &own.claim {
            Claim::Unchecked(letter) => return Err(call.error(about_past(own, *letter))),
            Claim::Branching(formula) => formula.clone(),
            Claim::Invariant(body) => body.always(),
            Claim::Linear(linear) if !own.speaks_of_steps => {
                attachments.absorb(Term::of_linear(linear.clone(), call.effort(), call.budget)?)
            }
            _ => {
                let message = format!(
                    "`{}` tests an input, `running` or `next`, which no state shows; `specs` checks it",
                    own.text
                );
                return Err(call.error(message));
            }
        });
    }
    let term = attachments.around(Formula::all(parts));
    let types = Types::of_file(&model.vocabulary, &term.exact().atoms(), call.budget)?;
    Ok(Value::Formula(term.with_types(&types)))
}
