//! A value in the form that is shown, with the notes that go with it.

use super::error::Error;
use super::term::Term;
use super::value::Value;
use super::{Context, advice};

impl Context<'_> {
    /// The value as it is shown, and its text.
    pub fn show(&self, value: &Value) -> Result<(Value, String), Error> {
        let value = value.finished(self)?;
        let text = self.with_printer(|printer| value.text(printer))?;
        advice::on_length(&value, &text).into_iter().for_each(|note| self.note(note));
        Ok((value, text))
    }
}

impl Value {
    /// With its formula in the form that is shown.
    pub(super) fn finished(&self, context: &Context) -> Result<Self, Error> {
        match self {
            Self::Formula(term) => return term.finish(context).map(Self::Formula),
            Self::Report(report) => {
                context.types_with(&report.types)?;
                report.note.iter().for_each(|note| context.note(note.clone()));
            }
            _ => {}
        }
        Ok(self.clone())
    }
}

impl Term {
    fn finish(&self, context: &Context) -> Result<Self, Error> {
        let (types, formula) = (context.types_with(self.types())?, self.worded(context.budget)?);
        self.notes().for_each(|note| context.note(note.clone()));
        if self.is_beyond_ctl() && formula.has_fixpoint() {
            context.note(advice::on_fixpoints(&formula, self.theory.is_some(), &types, context)?);
        }
        context.note_lost_types(&formula.atoms(), self.types())?;
        Ok(self.shown_as(formula))
    }
}
