//! A value, or the whole session, as the body of a LaTeX document.

use std::path::Path;

use crate::base::Limited;
use crate::logic::Set;
use crate::render::document::{Block, Figure};
use crate::render::fitting::{self, LINE_WIDTHS, Version};
use crate::render::layout::Subject;
use crate::render::{Notation, Printer, breaking, paper, tikz};
use crate::session::Context;
use crate::session::history::Passage;
use crate::session::present::views;
use crate::session::value::Value;

/// In a whole session, larger pictures appear as text.
const LARGEST_INLINE_PICTURE: usize = 24;
/// A picture that is scaled down further gets a note.
const SMALLEST_EASY_SCALE: f64 = 0.8;

/// Its words and formulas, and then its picture unless that has more than so many nodes.
pub fn typeset(value: &Value, largest_picture: usize, context: &Context) -> Limited<String> {
    let text = context.with_printer(|printer| {
        text(value, &Printer { notation: Notation::Latex, width: paper::WIDTH, ..*printer })
    })?;
    let subject = if let Value::Formula(_) = value { None } else { views::subject(value, context.budget)? };
    let Some(subject) = subject else { return Ok(text) };
    if subject.node_count() > largest_picture {
        return Ok(text + &instead_of_picture(value, context)?);
    }
    let versions = versions(value, &subject, context)?;
    let otherwise = if fits_column(&versions) { String::new() } else { instead_of_picture(value, context)? };
    note_on(&versions).into_iter().for_each(|note| context.note(note));
    if matches!(subject, Subject::Structure(_)) && versions.iter().any(Version::is_tangled) {
        context
            .note("some edges of a picture run through states; Graphviz does better from a .dot file".into());
    }
    Ok(text + &tikz::figure(&versions, &otherwise))
}

fn text(value: &Value, printer: &Printer) -> Limited<String> {
    Ok(match value {
        Value::Formula(sentence) if sentence.captions.iter().any(Option::is_some) => {
            breaking::ragged(&printer.paragraphs(&Block::Rules(sentence.rules()))?)
        }
        Value::Formula(_) | Value::Number(_) => paper::display(&value.text(printer)?),
        Value::Never => paper::display("\\infty"),
        Value::Set(set @ Set::AllBut(_)) => paper::complement(&printer.math_set(&set.names())),
        Value::Set(set) => paper::display(&printer.math_set(&set.names())),
        Value::Structure(_) | Value::File(..) | Value::Tree(_) => String::new(),
        Value::Answer(_) | Value::Report(_) => {
            let mut text =
                value.heading().map_or(String::new(), |verdict| format!("\\textbf{{{verdict}}}\\par\n"));
            for block in value.blocks(printer.budget)?.iter() {
                text += &printer.paragraphs(block)?;
            }
            breaking::ragged(&text)
        }
    })
}

fn fits_column(versions: &[Version]) -> bool {
    versions.first().is_some_and(|narrowest| narrowest.line_width == LINE_WIDTHS[0])
}

/// If the structure around a path is too large for a column, only the states of the path are drawn.
fn versions(value: &Value, subject: &Subject, context: &Context) -> Limited<Vec<Version>> {
    let whole = fitting::versions(subject, context.budget)?;
    let alone = value.blocks(context.budget)?.iter().find_map(|block| match block {
        Block::Trace(structure, trace) if !fits_column(&whole) => Some(trace.surroundings(structure)),
        _ => None,
    });
    let Some((structure, path)) = alone else { return Ok(whole) };
    fitting::versions(&Subject::Structure(Figure { path, ..structure.into() }), context.budget)
}

/// A tree or a structure as the shell prints it. A path needs nothing, since the text names its states.
fn instead_of_picture(value: &Value, context: &Context) -> Limited<String> {
    let text = context.with_printer(|printer| {
        let printer = Printer { notation: Notation::Unicode, ..*printer };
        if let Value::Structure(_) | Value::Tree(_) = value {
            return value.text(&printer);
        }
        let mut blocks = value.blocks(printer.budget)?.into_owned();
        blocks.retain(|block| matches!(block, Block::Model(..)) && block.excuse().is_none());
        printer.blocks(&blocks)
    })?;
    Ok(if text.is_empty() { text } else { breaking::listing(&text) })
}

fn note_on(versions: &[Version]) -> Option<String> {
    let Some(narrowest) = versions.first() else {
        return Some(
            "a picture would not be legible on a page, so there is only text; .svg and .dot take any size"
                .into(),
        );
    };
    if !fits_column(versions) {
        return Some(format!(
            "a picture needs a line of {} points, as in `figure*`; in a narrower one there is only text",
            narrowest.line_width
        ));
    }
    let percent = 100.0 * narrowest.scale();
    (narrowest.scale() < SMALLEST_EASY_SCALE)
        .then(|| format!("a picture was shrunk to {percent:.0}% to fit a column; an .svg keeps its size"))
}

/// Comments as prose, statements as they were typed, and their results typeset.
pub fn session(path: &Path, context: &Context) -> Limited<String> {
    let directory = path.parent().unwrap_or(Path::new(""));
    let passages = context.interpreter.state.history.passages();
    let belong_together = |earlier: &Passage, later: &Passage| match (earlier, later) {
        (Passage::Comment(_), Passage::Comment(_)) => true,
        (Passage::Statement(earlier), Passage::Statement(_)) => earlier.results().next().is_none(),
        _ => false,
    };
    let mut body = String::new();
    for group in passages.chunk_by(belong_together) {
        let mut prose = String::new();
        let mut typed = String::new();
        let mut results = String::new();
        for passage in group {
            match passage {
                Passage::Comment(comment) => {
                    prose += &(paper::prose(comment.trim_start_matches('#').trim()) + "\n")
                }
                Passage::Statement(statement) => {
                    typed += &format!("> {}\n", statement.text(directory).replace('\n', "\n  "));
                    for (_, value) in statement.results().filter_map(|reply| reply.result.as_ref()) {
                        results += &typeset(value, LARGEST_INLINE_PICTURE, context)?;
                    }
                }
            }
        }
        body +=
            &if typed.is_empty() { breaking::ragged(&prose) } else { breaking::listing(&typed) + &results };
    }
    Ok(body + "\\mbox{}\n")
}
