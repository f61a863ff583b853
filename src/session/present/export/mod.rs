//! `:export`: which value can go into which format.

mod article;

use std::path::Path;

use super::showing::Destination;
use super::views;
use crate::formats::{Format, hoa, yaml};
use crate::render::{latex, pictures};
use crate::session::Context;
use crate::session::error::Error;
use crate::session::value::Value;

use crate::syntax::words;

/// The content of the file. Without a value, it is the whole session.
pub fn export(path: &Path, value: Option<&Value>, context: &Context) -> Result<String, Error> {
    let format = Format::of(path).filter(|format| !format.holds_session());
    let format = format
        .ok_or_else(|| Error::new("the file must end in .tex, .svg, .dot, .yaml, .json, .hoa or .smv"))?;
    let Some(value) = value else {
        return match format {
            Format::Latex => Ok(latex::document(&article::session(path, context)?)),
            _ => Err(Error::new("only .tex takes the whole session; name what to export after the file")),
        };
    };
    context.prepare_to_show(value, Destination::File)?;
    let unfit = |fit: &str| Error::new(format!("this format takes {fit}, not {}", value.description()));
    let picture = || {
        let subject = views::subject(value, context.budget)?
            .ok_or_else(|| unfit("a structure, a tree, a formula, or an answer with a model or a path"))?;
        Ok::<_, Error>(subject.on_screen(context.budget)?)
    };
    Ok(match (format, &value) {
        (Format::Latex, _) => latex::document(&article::typeset(value, usize::MAX, context)?),
        (Format::Svg, _) => pictures::svg(&picture()?, &[]),
        (Format::Dot, _) => pictures::dot(&picture()?),
        (Format::Yaml, Value::Structure(own)) => yaml::write_yaml(&own.shown(context.budget)?),
        (Format::Json, Value::Structure(own)) => yaml::write_json(&own.shown(context.budget)?),
        (Format::Hoa, Value::Structure(own)) => {
            let structure = own.shown(context.budget)?;
            if let Some(name) = hoa::unwritable_name(&structure) {
                return Err(Error::new(format!(
                    "HOA cannot hold the name {}; .json can",
                    words::quote(&name)
                )));
            }
            hoa::write(&structure)
        }
        (Format::Smv, Value::Structure(own)) => own.as_smv(context.budget)?,
        _ => return Err(unfit("a structure")),
    })
}
