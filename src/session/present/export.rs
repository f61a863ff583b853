//! `:export`: which value can go into which format.

use std::path::Path;

use super::views::drawing;
use crate::base::Limited;
use crate::formats::{Format, hoa, yaml};
use crate::logic::Set;
use crate::render::document::Block;
use crate::render::drawing::Medium;
use crate::render::{Notation, Printer, latex, pictures};
use crate::session::Context;
use crate::session::error::Error;
use crate::session::history::Passage;
use crate::session::value::Value;
use crate::smv;

/// In a whole session, larger pictures appear as text.
const LARGEST_INLINE_PICTURE: usize = 24;
/// A picture that is scaled down further gets a note.
const SMALLEST_EASY_SCALE: f64 = 0.8;

/// The content of the file. Without a value, it is the whole session.
pub fn export(path: &Path, value: Option<&Value>, context: &Context) -> Result<String, Error> {
    let format = Format::of(path).filter(|format| !format.holds_session());
    let format = format
        .ok_or_else(|| Error::new("the file must end in .tex, .svg, .dot, .yaml, .json, .hoa or .smv"))?;
    let Some(value) = value else {
        return match format {
            Format::Latex => Ok(latex::document(&session(path, context)?)),
            _ => Err(Error::new("only .tex takes the whole session; name what to export after the file")),
        };
    };
    context.prepare_to_show(value)?;
    let unfit = |fit: &str| Error::new(format!("this format takes {fit}, not {}", value.description()));
    let picture = || {
        drawing(&value, usize::MAX, Medium::Screen, context.budget)?
            .ok_or_else(|| unfit("a structure, a tree, a formula, or an answer with a model or a path"))
    };
    Ok(match (format, &value) {
        (Format::Latex, _) => latex::document(&typeset(&value, usize::MAX, context)?),
        (Format::Svg, _) => pictures::svg(&picture()?, &[]),
        (Format::Dot, _) => pictures::dot(&picture()?),
        (Format::Yaml, Value::Structure(own)) => yaml::write_yaml(&own.shown(context.budget)?),
        (Format::Json, Value::Structure(own)) => yaml::write_json(&own.shown(context.budget)?),
        (Format::Hoa, Value::Structure(own)) => hoa::write(&own.shown(context.budget)?),
        (Format::Smv, Value::Structure(own)) => smv::write(&own.shown(context.budget)?),
        _ => return Err(unfit("a structure")),
    })
}

/// Formulas as displays, words as paragraphs, and a picture in TikZ.
fn typeset(value: &Value, largest_picture: usize, context: &Context) -> Limited<String> {
    let text = context.with_printer(|printer| {
        let printer = Printer { notation: Notation::Latex, ..*printer };
        Ok(match value {
            Value::Formula(sentence) if sentence.captions.iter().any(Option::is_some) => {
                printer.paragraph(&Block::Rules(sentence.rules()))?
            }
            Value::Formula(_) | Value::Linear(_) | Value::Number(_) => latex::display(&value.text(&printer)?),
            Value::Never => latex::display("\\infty"),
            Value::Set(set @ Set::AllBut(_)) => {
                latex::display(&format!("\\overline{{{}}}", printer.math_set(&set.names())))
            }
            Value::Set(set) => format!("${}$\\par\n", printer.math_set(&set.names())),
            Value::Structure(_) | Value::File(..) | Value::Tree(_) => String::new(),
            Value::Answer(_) | Value::Report(_) => {
                let heading =
                    value.heading().map_or(String::new(), |verdict| format!("\\textbf{{{verdict}}}\\par\n"));
                let blocks = value.blocks(printer.budget)?;
                heading + &blocks.iter().map(|block| printer.paragraph(block)).collect::<Limited<String>>()?
            }
        })
    })?;
    let picture = if let Value::Formula(_) = value {
        None
    } else {
        drawing(value, largest_picture, Medium::Paper, context.budget)?
    };
    let Some(picture) = picture else {
        let has_figure = text.is_empty()
            || value.blocks(context.budget)?.iter().any(|block| matches!(block, Block::Model(..)));
        return Ok(if has_figure {
            latex::listing(
                &context.with_printer(|printer| {
                    value.text(&Printer { notation: Notation::Unicode, ..*printer })
                })?,
            )
        } else {
            text
        });
    };
    if picture.scale_on_page() < SMALLEST_EASY_SCALE {
        context.note(format!(
            "a picture was shrunk to {:.0}% to fit the page; an .svg keeps its size",
            100.0 * picture.scale_on_page()
        ));
    }
    Ok(format!("{text}\\begin{{center}}\n{}\\end{{center}}\n", pictures::tikz(&picture)))
}

fn session(path: &Path, context: &Context) -> Limited<String> {
    let mut body = String::new();
    let mut typed = Vec::<String>::new();
    let flush = |body: &mut String, typed: &mut Vec<String>| {
        if !typed.is_empty() {
            *body += &latex::listing(&std::mem::take(typed).join("\n"));
        }
    };
    for passage in context.interpreter.state.history.passages() {
        match passage {
            Passage::Comment(comment) => {
                flush(&mut body, &mut typed);
                body += &(latex::prose(comment.trim_start_matches('#').trim()) + "\n");
            }
            Passage::Statement(statement) => {
                typed.push(format!(
                    "> {}",
                    statement.text(path.parent().unwrap_or(Path::new(""))).replace('\n', "\n  ")
                ));
                for (_, value) in statement.replies.iter().filter_map(|reply| reply.result.as_ref()) {
                    flush(&mut body, &mut typed);
                    body += &typeset(value, LARGEST_INLINE_PICTURE, context)?;
                }
            }
        }
    }
    flush(&mut body, &mut typed);
    Ok(body + "\\mbox{}\n")
}
