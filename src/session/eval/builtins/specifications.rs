//! What an SMV file adds to its structure: specifications and fairness.

use std::rc::Rc;

use super::{Builtin, F, M, N, Parameter, SetRole};
use crate::base::counted;
use crate::logic::{File, Selection, Set, Structure};
use crate::render::document::Block;
use crate::session::error::Error;
use crate::session::eval::call::Call;
use crate::session::present::remarks::about_past;
use crate::session::value::{ReportForm, Value, yes_or_no};
use crate::smv::{Claim, Specification};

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

/// The file behind an argument, and the structure that was made from it if its states are at hand.
fn file<'c>(call: &'c Call, index: usize) -> Result<(&'c Rc<File>, Option<&'c Structure>), Error> {
    match call.value(index) {
        Value::File(file, _) => Ok((file, None)),
        Value::Structure(structure @ Structure { file: Some(file), .. }) => Ok((file, Some(structure))),
        Value::Structure(_) => Err(call.error_at(index, "this structure has no specifications; only `read` of an SMV file gives them, and only `restrict` and `@` pass them on")),
        _ => Err(call.expected(index, "a structure")),
    }
}

fn chosen<'f>(call: &Call, file: &'f File) -> Result<&'f Specification, Error> {
    let all = &file.model.specifications;
    let missing =
        || call.error_at(1, format!("the file has {}, numbered from 1", counted(all.len(), "specification")));
    call.number(1)?.checked_sub(1).and_then(|index| all.get(index)).ok_or_else(missing)
}

fn fair(call: &Call) -> Result<Value, Error> {
    let sentence = call.sentence(0)?;
    Ok(match call.value(1) {
        Value::Structure(structure) if !structure.types.is_empty() => {
            call.scope.on_fair_paths(sentence, &structure.fairness, &structure.types, Some(structure))?
        }
        _ => {
            let model = &file(call, 1)?.0.model;
            call.scope.on_fair_paths(sentence, &model.fairness, &model.types, None)?
        }
    }
    .into())
}

fn check_all(call: &Call) -> Result<Value, Error> {
    let (file, structure) = file(call, 0)?;
    let specifications = &file.model.specifications;
    if specifications.is_empty() {
        call.context.note("the file has no specification".into());
    }
    let verdicts = call.scope.verdicts(file, structure)?;
    let mut rows = Vec::new();
    for (specification, verdict) in specifications.iter().zip(&verdicts) {
        let word = verdict.map(yes_or_no).unwrap_or_else(|letter| {
            call.context.warn(about_past(&specification.text, letter));
            "?"
        });
        rows.push(vec![format!("{word:<4}"), specification.text.clone()]);
    }
    let failed = verdicts.iter().position(|verdict| *verdict == Ok(false)).map(|index| index + 1);
    let note = failed.zip(call.quoted(0)).map(|(number, model)| {
        format!("`specs({model}, {number})` shows the trace on which specification {number} fails")
    });
    let ctl_count = specifications.iter().filter(|each| matches!(each.claim, Claim::Branching(_))).count();
    let form = ReportForm::Verdicts { all_hold: failed.is_none(), ctl_count };
    let verdicts = verdicts
        .iter()
        .zip(specifications)
        .map(|(verdict, each)| (verdict.ok(), each.text.clone()))
        .collect();
    Ok(Value::report(form, move |_| Ok(vec![Block::Table(rows.clone())])).with_verdicts(verdicts, note))
}

fn check_one(call: &Call) -> Result<Value, Error> {
    let (file, structure) = file(call, 0)?;
    let answer = call.scope.verify(file, structure, chosen(call, file)?)?;
    Ok(Value::from(answer).with_types(&file.model.types))
}

fn spec(call: &Call) -> Result<Value, Error> {
    let (file, _) = file(call, 0)?;
    let selection = match call.count() {
        1 => Selection::Branching,
        _ if matches!(call.value(1), Value::Set(Set::AllBut(none)) if none.is_empty()) => Selection::All,
        _ => Selection::One(chosen(call, file)?),
    };
    Ok(call.scope.specification(file, selection)?.into())
}
