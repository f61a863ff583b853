//! A value as a picture, or typeset for a notebook.

use crate::base::{Budget, Limited};
use crate::render::document::Block;
use crate::render::drawing::{Drawing, Medium};
use crate::render::tree::Forest;
use crate::render::{Notation, Printer, pictures};
use crate::session::reply::Views;
use crate::session::value::{Value, yes_or_no};

/// A browser takes too long over more, and a reader too. The text is always there.
const LONGEST_TYPESET: usize = 6_000;
const LARGEST_DRAWN: usize = 120;
const MOST_HEADING_LINES: usize = 40;
const STEPS_FOR_A_VIEW: u64 = 60_000_000;

/// None if it has no picture, or one with more than `largest` nodes.
pub fn drawing(value: &Value, largest: usize, medium: Medium, budget: &Budget) -> Limited<Option<Drawing>> {
    let figure = match value {
        Value::Tree(forest) => {
            return Ok((forest.nodes.len() <= largest).then(|| Drawing::of_forest(forest, medium)));
        }
        Value::Formula(sentence) => {
            return Ok(Some(Drawing::of_forest(&Forest::syntax(&sentence.worded(budget)?, budget)?, medium)));
        }
        Value::Structure(own) => Some(own.shown(budget)?.into()),
        _ => value.blocks(budget)?.iter().find_map(Block::figure),
    };
    figure
        .filter(|figure| figure.structure.state_count() <= largest)
        .map(|figure| Drawing::of_figure(&figure, medium, budget))
        .transpose()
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
        Ok(Views { svg, latex: latex.map(|math| format!("$\\displaystyle {math}$")) })
    };
    printer.budget.optional(STEPS_FOR_A_VIEW, make).ok().flatten().unwrap_or_default()
}

/// A notebook shows one view of a result, so the picture of an answer carries its words.
fn picture(value: &Value, printer: &Printer) -> Limited<Option<String>> {
    let picture = if let Value::Formula(_) = value {
        None
    } else {
        drawing(value, LARGEST_DRAWN, Medium::Screen, printer.budget)?
    };
    let Some(picture) = picture else { return Ok(None) };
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
                matches!(block, Block::Formula(_) | Block::Rules(_) | Block::Chain(_) | Block::Partition(_))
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
