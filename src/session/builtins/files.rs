//! Reading structures.

use std::rc::Rc;

use super::{Builtin, Parameter, SetRole};
use crate::base::Limit;
use crate::formats::{FileError, Format, hoa, smv, text, yaml};
use crate::session::call::Call;
use crate::session::error::Error;
use crate::session::value::{Structure, Value};

pub const FUNCTIONS: &[Builtin] = &[Builtin {
    name: "read",
    forms: &[&[Parameter::Value("\"FILE\"")]],
    role: SetRole::None,
    summary: "A structure from a .yaml, .yml, .json, .hoa or .smv file.",
    example: "size(read(\"mutex.smv\"))\n#> 24",
    run: read,
}];

fn read(call: &Call) -> Result<Value, Error> {
    let (path, context, budget) = (call.path(0)?, call.context, call.budget);
    let format = Format::of(&path).filter(|format| format.holds_structure());
    let format = format
        .ok_or_else(|| call.error_at(0, "expected a file that ends in .yaml, .yml, .json, .hoa or .smv"))?;
    let (content, _) = text::read_file(&path, budget).map_err(|error| Error::in_file(error, &path, ""))?;
    let content = text::straightened(if format == Format::Yaml {
        yaml::with_apostrophes_doubled(&content)
    } else {
        content
    });
    context.interpreter.adopt(&path);
    let in_file = |error| Error::in_file(error, &path, &content);
    let builder = match format {
        Format::Yaml => yaml::read_yaml(&content, budget),
        Format::Json => yaml::read_json(&content, budget),
        Format::Hoa => hoa::read(&content, budget),
        _ => {
            let loaded = smv::read(&content, budget).map_err(in_file)?;
            loaded.note.into_iter().for_each(|note| context.note(note));
            loaded.warning.into_iter().for_each(|warning| context.warn(warning));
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
