//! Reading structures.

use crate::logic::{File, Structure};

use super::{Builtin, Parameter, SetRole};
use crate::base::{Limit, ReadError};
use crate::formats::{Format, hoa, text, yaml};
use crate::session::error::Error;
use crate::session::eval::call::Call;
use crate::session::value::Value;

pub const FUNCTIONS: &[Builtin] = &[Builtin {
    name: "read",
    forms: &[&[Parameter::Value("\"FILE\"")]],
    role: SetRole::None,
    summary: "A structure from a .yaml, .yml, .json, .hoa or .smv file.",
    example: "size(read(\"mutex.smv\"))\n#> 24",
    run: read,
}];

fn read(call: &Call) -> Result<Value, Error> {
    let path = call.path(0)?;
    let context = call.context;
    let budget = call.budget;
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
        _ => return read_smv(call, path, &content),
    };
    let kripke = builder
        .and_then(|builder| builder.finish(context.settings().deadlocks).map_err(ReadError::anywhere))
        .map_err(in_file)?;
    budget.admit(Limit::States, kripke.state_count() as u64)?;
    let structure = Structure::from(kripke);
    context.check_structure(&structure, context.declared())?;
    Ok(structure.into())
}

fn read_smv(call: &Call, path: std::path::PathBuf, content: &str) -> Result<Value, Error> {
    let context = call.context;
    let file = File::read(path, content, call.budget, &context.logic_remarks)?;
    let skipped =
        Vec::from_iter(file.model.skipped.iter().map(|(keyword, line)| format!("{keyword} on line {line}")));
    if !skipped.is_empty() {
        context.note(format!("skipped what is neither CTL nor LTL: {}", skipped.join(", ")));
    }
    let Some(structure) = file.known_structure() else { return Ok(Value::File(file, None)) };
    context.check_structure(&structure, context.declared())?;
    Ok(structure.into())
}
