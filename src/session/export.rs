//! `:export`: which value can go into which format.

use std::path::Path;

use super::Context;
use super::error::Error;
use super::history::Entry;
use super::value::Value;
use crate::base::Limited;
use crate::formats::{Format, hoa, smv, yaml};
use crate::render::document::Block;
use crate::render::drawing::Drawing;
use crate::render::tree::Forest;
use crate::render::{Notation, Printer, latex, pictures};

/// In a whole session, larger pictures appear as text.
const LARGEST_INLINE_PICTURE: usize = 24;

/// The content of the file. Without a value, it is the whole session.
pub fn export(path: &Path, value: Option<&Value>, context: &Context) -> Result<String, Error> {
    let format = Format::of(path).filter(|format| *format != Format::Markdown);
    let format = format
        .ok_or_else(|| Error::new("the file must end in .tex, .svg, .dot, .yaml, .json, .hoa or .smv"))?;
    let Some(value) = value.map(|value| value.finished(context)).transpose()? else {
        return match format {
            Format::Latex => Ok(latex::document(&session(path, context)?)),
            _ => Err(Error::new("only .tex takes the whole session; name what to export after the file")),
        };
    };
    let unfit = |fit: &str| Error::new(format!("this format takes {fit}, not {}", value.description()));
    let picture = || {
        drawing(&value, context)?
            .ok_or_else(|| unfit("a structure, a tree, a formula, or an answer with a model or a path"))
    };
    Ok(match (format, &value) {
        (Format::Latex, _) => {
            latex::document(&typeset(&value, &context.show(&value)?.1, usize::MAX, context)?)
        }
        (Format::Svg, _) => pictures::svg(&picture()?),
        (Format::Dot, _) => pictures::dot(&picture()?),
        (Format::Yaml, Value::Structure(own)) => yaml::write_yaml(&own.kripke),
        (Format::Json, Value::Structure(own)) => yaml::write_json(&own.kripke),
        (Format::Hoa, Value::Structure(own)) => hoa::write(&own.kripke),
        (Format::Smv, Value::Structure(own)) => smv::write(&own.kripke),
        _ => return Err(unfit("a structure")),
    })
}

fn drawing(value: &Value, context: &Context) -> Limited<Option<Drawing>> {
    Ok(match value {
        Value::Structure(own) => Some(Drawing::of_figure(&own.kripke.clone().into(), context.budget)?),
        Value::Tree(forest) => Some(Drawing::of_forest(forest)),
        Value::Formula(term) => Some(Drawing::of_forest(&Forest::syntax(&term.exact(), context.budget)?)),
        _ => {
            let figure = value.evidence(context.budget)?.iter().find_map(Block::figure);
            figure.map(|figure| Drawing::of_figure(&figure, context.budget)).transpose()?
        }
    })
}

/// A formula as a display, a picture in TikZ, and anything else as its `text`.
fn typeset(value: &Value, text: &str, largest_picture: usize, context: &Context) -> Limited<String> {
    let nodes = match value {
        Value::Formula(_) => {
            return context.with_printer(|printer| {
                Ok(latex::display(&value.text(&Printer { notation: Notation::Latex, ..*printer })?))
            });
        }
        Value::Structure(own) => own.kripke.state_count(),
        Value::Tree(forest) => forest.nodes.len(),
        _ => 0,
    };
    let picture = if nodes <= largest_picture { drawing(value, context)? } else { None };
    Ok(picture.map_or_else(
        || latex::listing(text),
        |picture| format!("\\begin{{center}}\n{}\\end{{center}}\n", pictures::tikz(&picture)),
    ))
}

fn session(path: &Path, context: &Context) -> Limited<String> {
    let (mut body, mut typed) = (String::new(), Vec::<String>::new());
    let flush = |body: &mut String, typed: &mut Vec<String>| {
        if !typed.is_empty() {
            *body += &latex::listing(&std::mem::take(typed).join("\n"));
        }
    };
    for entry in &context.interpreter.state.history.entries {
        match entry {
            Entry::Comment(comment) => {
                flush(&mut body, &mut typed);
                body += &(latex::escape(comment.trim_start_matches('#').trim()) + "\n");
            }
            Entry::Statement(statement) => {
                typed.push(format!(
                    "> {}",
                    statement.text(path.parent().unwrap_or(Path::new(""))).replace('\n', "\n  ")
                ));
                match &statement.result {
                    Some((text, value @ (Value::Formula(_) | Value::Structure(_) | Value::Tree(_)))) => {
                        flush(&mut body, &mut typed);
                        body += &typeset(value, text, LARGEST_INLINE_PICTURE, context)?;
                    }
                    result => typed.extend(result.as_ref().map(|(text, _)| text.clone())),
                }
            }
        }
    }
    flush(&mut body, &mut typed);
    Ok(body + "\\mbox{}\n")
}
