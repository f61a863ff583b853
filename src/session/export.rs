//! `:export`: which value can go into which format.

use std::path::Path;

use super::Context;
use super::error::Error;
use super::history::Entry;
use super::value::{ReportForm, Set, Value, yes_or_no};
use super::views::drawing;
use crate::base::Limited;
use crate::formats::{Format, hoa, smv, yaml};
use crate::render::document::Block;
use crate::render::drawing::Medium;
use crate::render::{Notation, Printer, latex, pictures};

/// In a whole session, larger pictures appear as text.
const LARGEST_INLINE_PICTURE: usize = 24;
/// A picture that is scaled down further gets a note.
const SMALLEST_EASY_SCALE: f64 = 0.8;

/// The content of the file. Without a value, it is the whole session.
pub fn export(path: &Path, value: Option<&Value>, context: &Context) -> Result<String, Error> {
    let format = Format::of(path).filter(|format| !format.holds_session());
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
        drawing(&value, usize::MAX, Medium::Screen, context.budget)?
            .ok_or_else(|| unfit("a structure, a tree, a formula, or an answer with a model or a path"))
    };
    Ok(match (format, &value) {
        (Format::Latex, _) => latex::document(&typeset(&value, usize::MAX, context)?),
        (Format::Svg, _) => pictures::svg(&picture()?, &[]),
        (Format::Dot, _) => pictures::dot(&picture()?),
        (Format::Yaml, Value::Structure(own)) => yaml::write_yaml(&own.kripke),
        (Format::Json, Value::Structure(own)) => yaml::write_json(&own.kripke),
        (Format::Hoa, Value::Structure(own)) => hoa::write(&own.kripke),
        (Format::Smv, Value::Structure(own)) => smv::write(&own.kripke),
        _ => return Err(unfit("a structure")),
    })
}

/// Formulas as displays, words as paragraphs, and a picture in TikZ.
fn typeset(value: &Value, largest_picture: usize, context: &Context) -> Limited<String> {
    let text = context.with_printer(|printer| {
        let printer = Printer { notation: Notation::Latex, ..*printer };
        Ok(match value {
            Value::Formula(term) if term.captions.iter().any(Option::is_some) => {
                printer.paragraph(&Block::Rules(term.rules()))?
            }
            Value::Formula(_) | Value::Linear(_) | Value::Number(_) => latex::display(&value.text(&printer)?),
            Value::Never => latex::display("\\infty"),
            Value::Set(set @ Set::AllBut(_)) => {
                latex::display(&format!("\\overline{{{}}}", printer.math_set(&set.members())))
            }
            Value::Set(set) => format!("${}$\\par\n", printer.math_set(&set.members())),
            Value::Structure(_) | Value::Tree(_) => String::new(),
            Value::Report(report) => {
                let verdict = if let ReportForm::Answer(verdict) = report.form {
                    format!("\\textbf{{{}}}\\par\n", yes_or_no(verdict))
                } else {
                    String::new()
                };
                verdict
                    + &report
                        .blocks(printer.budget)?
                        .iter()
                        .map(|block| printer.paragraph(block))
                        .collect::<Limited<String>>()?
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
            || value.evidence(context.budget)?.iter().any(|block| matches!(block, Block::Model(..)));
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
                body += &(latex::prose(comment.trim_start_matches('#').trim()) + "\n");
            }
            Entry::Statement(statement) => {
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
