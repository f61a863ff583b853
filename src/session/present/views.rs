//! A value as a picture, or typeset for a notebook.

use crate::base::{Budget, Limited};
use crate::render::document::Block;
use crate::render::layout::Subject;
use crate::render::tree::Forest;
use crate::render::{Notation, Printer, latex, pictures};
use crate::session::reply::Views;
use crate::session::value::{Value, yes_or_no};

/// A browser takes too long over more, and a reader too. The text is always there.
const LONGEST_TYPESET: usize = 6_000;
const LARGEST_DRAWN: usize = 120;
const MOST_HEADING_LINES: usize = 40;
const STEPS_FOR_A_VIEW: u64 = 60_000_000;

/// What a picture of the value would show.
pub fn subject(value: &Value, budget: &Budget) -> Limited<Option<Subject>> {
    Ok(match value {
        Value::Tree(forest) => Some(Subject::Trees(forest.clone())),
        Value::Formula(sentence) => {
            Some(Subject::Trees(Forest::syntax(&sentence.worded(budget)?, budget)?.into()))
        }
        Value::Structure(structure) => Some(Subject::Structure(structure.shown(budget)?.into())),
        _ => value.blocks(budget)?.iter().find_map(Block::figure).map(Subject::Structure),
    })
}

/// The views of a value that has been shown as `text`. They are left out if they take too long.
pub fn views(value: &Value, text: &str, printer: &Printer) -> Views {
    let make = || {
        let svg = picture(value, printer)?;
        let latex = if svg.is_none() && text.len() <= LONGEST_TYPESET {
            typeset(value, &Printer { notation: Notation::Web, ..*printer })?
        } else {
            None
        };
        // A name in another script reads better as plain text than as the code points that pdflatex would need.
        let latex = latex.filter(|math| latex::is_portable(math));
        Ok(Views { svg, latex: latex.map(|math| format!("$\\displaystyle {math}$")) })
    };
    printer.budget.optional(STEPS_FOR_A_VIEW, make).ok().flatten().unwrap_or_default()
}

/// A notebook shows one view of a result, so the picture of an answer carries its words.
fn picture(value: &Value, printer: &Printer) -> Limited<Option<String>> {
    let subject = if let Value::Formula(_) = value { None } else { subject(value, printer.budget)? };
    let Some(subject) = subject.filter(|subject| subject.node_count() <= LARGEST_DRAWN) else {
        return Ok(None);
    };
    let picture = subject.on_screen(printer.budget)?;
    let mut heading = Vec::from_iter(value.verdict().map(|verdict| yes_or_no(verdict).to_owned()));
    for block in value.blocks(printer.budget)?.iter() {
        if let Block::Line(parts) | Block::Remark(parts) = block {
            let words = Printer { notation: Notation::Unicode, ..*printer }.phrase(parts)?;
            heading.extend(textwrap::wrap(&words, 100).into_iter().map(String::from));
        }
    }
    Ok((heading.len() <= MOST_HEADING_LINES).then(|| pictures::svg(&picture, &heading)))
}

fn typeset(value: &Value, printer: &Printer) -> Limited<Option<String>> {
    Ok(match value {
        Value::Formula(sentence) if sentence.captions.iter().any(Option::is_some) => {
            Some(printer.display(None, &[Block::Rules(sentence.rules())])?)
        }
        Value::Formula(_) => Some(value.text(printer)?),
        Value::Answer(_) | Value::Report(_) => {
            let blocks = value.blocks(printer.budget)?;
            let is_mathematics = |block: &Block| {
                matches!(
                    block,
                    Block::Formula(_)
                        | Block::Rules(_)
                        | Block::Chain(_)
                        | Block::Partition(_)
                        | Block::Grid(_)
                )
            };
            blocks
                .iter()
                .any(is_mathematics)
                .then(|| printer.display(value.heading(), &blocks))
                .transpose()?
        }
        _ => None,
    })
}
