//! Reading structures, and what an SMV file adds to one.

use std::rc::Rc;

use super::{Builtin, SetRole};
use crate::base::{Limit, Limited, counted};
use crate::formats::{FileError, Format, hoa, smv, text, yaml};
use crate::formula::Formula;
use crate::formula::fair::Fairness;
use crate::kripke::check::Checker;
use crate::render::document::Block;
use crate::session::call::Call;
use crate::session::error::Error;
use crate::session::value::{ReportForm, Structure, Value, yes_or_no};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "read",
        forms: &[&["\"FILE\""]],
        role: SetRole::None,
        summary: "A structure from a .yaml, .yml, .json, .hoa or .smv file.",
        example: "size(read(\"mutex.smv\"))\n#> 24",
        run: read,
    },
    Builtin {
        name: "specs",
        forms: &[&["M"]],
        role: SetRole::None,
        summary: "Checks each CTL specification of an SMV file under the file's fairness.",
        example: "specs(read(\"mutex.smv\"))
#> yes  AG !(left.state = critical & right.state = critical)
#> yes  AG (left.state = critical -> AF left.state = idle)
#> no   AG (left.state = waiting -> AF left.state = critical)",
        run: specs,
    },
    Builtin {
        name: "spec",
        forms: &[&["M"], &["M", "n"]],
        role: SetRole::None,
        summary: "The conjunction of an SMV file's CTL specifications, or the nth in the order of specs.",
        example: "spec(read(\"mutex.smv\"), 1)\n#> AG !(\"left.state = critical\" & \"right.state = critical\")",
        run: spec,
    },
    Builtin {
        name: "fair",
        forms: &[&["f", "M"]],
        role: SetRole::None,
        summary: "The formula f over the fair paths of an SMV file, written with fixpoints.",
        example: "let M = read(\"mutex.smv\")\nM |= fair(spec(M, 2), M)\n#> yes",
        run: fair,
    },
];

fn read(call: &Call) -> Result<Value, Error> {
    let (path, context, budget) = (call.path(0)?, call.context, call.budget);
    let format = Format::of(&path).filter(|format| format.holds_structure());
    let format = format
        .ok_or_else(|| call.error_at(0, "expected a file that ends in .yaml, .yml, .json, .hoa or .smv"))?;
    let content = text::straightened(
        text::read_file(&path, budget).map_err(|error| Error::in_file(error, &path, ""))?.0,
    );
    let in_file = |error| Error::in_file(error, &path, &content);
    let builder = match format {
        Format::Yaml => yaml::read_yaml(&content, budget),
        Format::Json => yaml::read_json(&content, budget),
        Format::Hoa => hoa::read(&content, budget),
        _ => {
            let loaded = smv::read(&content, budget).map_err(in_file)?;
            loaded.notes.into_iter().for_each(|note| context.note(note));
            loaded.warnings.into_iter().for_each(|warning| context.warn(warning));
            context.interpreter.has_read_smv.set(true);
            return Ok(Value::Structure(Structure {
                kripke: loaded.structure,
                name: None,
                smv: Some(Rc::new(loaded.model)),
                witness_of: None,
            }));
        }
    };
    let kripke = builder
        .and_then(|builder| builder.finish(context.settings().deadlocks).map_err(FileError::anywhere))
        .map_err(in_file)?;
    budget.admit(Limit::States, kripke.state_count() as u64)?;
    Ok(kripke.into())
}

fn model(call: &Call, index: usize) -> Result<Rc<smv::Model>, Error> {
    call.plain_structure(index)?
        .smv
        .clone()
        .ok_or_else(|| call.error_at(index, "expected a structure as read from an SMV file"))
}

fn fair(call: &Call) -> Result<Value, Error> {
    let constraints = &model(call, 1)?.fairness;
    if !call.plain_structure(1)?.kripke.satisfies(&Fairness::has_path(constraints), call.budget)? {
        call.context.note(
            "an initial state has no fair path; `specs` leaves such states out, and `|=` does not".into(),
        );
    }
    Ok(Fairness::apply(&call.worded(0)?, constraints).into())
}

fn specs(call: &Call) -> Result<Value, Error> {
    let (model, kripke) = (model(call, 0)?, &call.plain_structure(0)?.kripke);
    if model.specifications.is_empty() {
        call.context.note("the file has no CTL specification".into());
    }
    // As in NuSMV, an initial state without a fair path does not count.
    let counts = Fairness::has_path(&model.fairness);
    let mut checker = Checker::new(kripke, call.budget);
    let mut holds = |formula: &Formula| {
        let states = checker.states(&counts.implies(&Fairness::apply(formula, &model.fairness)))?;
        Ok(kripke.initial().iter().all(|state| states.contains(state.index())))
    };
    if holds(&Formula::constant(false))? {
        call.context.warn("no initial state has a fair path, so every specification holds".into());
    }
    let verdicts =
        model.specifications.iter().map(|each| holds(&each.formula)).collect::<Limited<Vec<bool>>>()?;
    let lines = verdicts
        .iter()
        .zip(&model.specifications)
        .map(|(verdict, each)| vec![format!("{:<4}", yes_or_no(*verdict)), each.text.clone()]);
    let table = Block::Table(lines.collect());
    Ok(Value::report(ReportForm::Verdicts(!verdicts.contains(&false)), move |_| Ok(vec![table.clone()])))
}

fn spec(call: &Call) -> Result<Value, Error> {
    let all = &model(call, 0)?.specifications;
    if call.count() == 1 {
        return Ok(Formula::all(all.iter().map(|each| each.formula.clone())).into());
    }
    let chosen = call.number(1)?.checked_sub(1).and_then(|index| all.get(index));
    let missing = || {
        call.error_at(1, format!("the file has {}, numbered from 1", counted(all.len(), "CTL specification")))
    };
    Ok(chosen.ok_or_else(missing)?.formula.clone().into())
}
