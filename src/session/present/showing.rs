//! A value as text, with the notes that go with it.

use std::borrow::Cow;

use super::{advice, answer};
use crate::base::{Budget, Limited, Name, counted};
use crate::logic::{Caveat, Sentence, Structure};
use crate::render::document::Block;
use crate::render::{Printer, structure};
use crate::session::Context;
use crate::session::error::Error;
use crate::session::value::{Value, yes_or_no};

/// Only a value on the screen becomes `_`, so only there can a note speak of it by that name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Destination {
    Screen,
    File,
}

impl Context<'_> {
    /// The text of a value. Its states must be at hand.
    pub fn show(&self, value: &Value) -> Result<String, Error> {
        self.prepare_to_show(value, Destination::Screen)?;
        let text = self.with_printer(|printer| value.text(printer))?;
        advice::on_length(value, &text).into_iter().for_each(|note| self.note(note));
        Ok(text)
    }

    /// The value with its states at hand, if it is a structure.
    pub fn explored(&self, value: Value) -> Result<Value, Error> {
        let Value::File(file, name) = value else { return Ok(value) };
        Ok(Structure { name, ..file.structure(self.budget, &self.logic_remarks)? }.into())
    }

    /// Lets the printer know the value's types, and says what must be said beside it.
    pub(super) fn prepare_to_show(&self, value: &Value, destination: Destination) -> Result<(), Error> {
        value.types().map(|types| self.types_with(types)).transpose()?;
        match value {
            Value::Formula(sentence) => self.note_on(sentence, destination)?,
            Value::Report(report) => report.note.iter().for_each(|note| self.note(note.clone())),
            _ => {}
        }
        Ok(())
    }

    fn note_on(&self, sentence: &Sentence, destination: Destination) -> Result<(), Error> {
        let formula = sentence.worded(self.budget)?;
        for Caveat::Bounded(bound) in sentence.caveats() {
            self.note(format!(
                "this holds within the bound: it comes from the models with at most {}; `forget` has no bound",
                counted(bound, "state")
            ));
        }
        if sentence.is_beyond_ctl() && formula.has_binder() && destination == Destination::Screen {
            let types = self.types_with(sentence.types())?;
            self.note(advice::on_fixpoints(&formula, sentence.theory.is_some(), &types, self)?);
        }
        Ok(self.note_lost_types(&formula.atoms(), sentence.types())?)
    }
}

impl Value {
    /// What an answer says after its verdict, or all of a report.
    pub fn blocks(&self, budget: &Budget) -> Limited<Cow<'_, [Block]>> {
        Ok(match self {
            Self::Answer(answer) => answer::blocks(answer, budget)?.into(),
            Self::Report(report) => report.blocks(budget)?.into(),
            _ => Cow::default(),
        })
    }

    /// The verdict that stands before its blocks.
    pub fn heading(&self) -> Option<&'static str> {
        if let Self::Answer(answer) = self { Some(yes_or_no(answer.verdict)) } else { None }
    }

    pub fn text(&self, printer: &Printer) -> Limited<String> {
        let budget = printer.budget;
        Ok(match self {
            Self::Formula(Sentence { outline: Some(outline), .. }) => printer.outline(outline)?,
            Self::Formula(sentence) if !sentence.captions.is_empty() => printer.rules(&sentence.rules())?,
            Self::Formula(sentence) => printer.formula(&sentence.worded(budget)?)?,
            Self::Structure(shown) => {
                structure::model(shown.name.map_or("Result", Name::as_str), &shown.shown(budget)?, budget)?
            }
            Self::File(..) => "states not enumerated".into(),
            Self::Set(set) => {
                format!("{}{}", if set.is_complement() { "!" } else { "" }, structure::set(set.names()))
            }
            Self::Number(number) => number.to_string(),
            Self::Never => "never".into(),

            Self::Tree(forest) => forest.ascii(),
            Self::Answer(answer) => {
                format!("{}\n{}", yes_or_no(answer.verdict), printer.blocks(&self.blocks(budget)?)?)
                    .trim_end()
                    .to_owned()
            }
            Self::Report(_) => printer.blocks(&self.blocks(budget)?)?,
        })
    }
}
