//! What a Jupyter client asks of a session for its own purposes, and which the user is not to notice.

use super::error::Error;
use super::source::Source;
use super::{Audience, Reply, Session};
use crate::base::Budget;
use crate::syntax::ast::Statement;
use crate::syntax::{Fault, Parsed, SyntaxError, parse_statement};

pub enum Completeness {
    Complete,
    /// More lines could make it right.
    Unfinished,
    Invalid,
    /// A limit was reached while reading it.
    Unknown,
}

fn statements(code: &str, budget: &Budget) -> Result<Vec<Parsed>, SyntaxError> {
    let mut all = Vec::<Parsed>::new();
    while let Some(parsed) = parse_statement(code, all.last().map_or(0, |last| last.span.end), budget)? {
        all.push(parsed);
    }
    Ok(all)
}

impl Session {
    pub(crate) fn completeness(code: &str) -> Completeness {
        match statements(code, &Budget::default()).map_err(|error| error.fault) {
            Ok(_) => Completeness::Complete,
            Err(Fault::Unfinished(_)) => Completeness::Unfinished,
            Err(Fault::Invalid(_)) => Completeness::Invalid,
            Err(Fault::Stopped(_)) => Completeness::Unknown,
        }
    }

    /// The names that it binds stay, but `_`, `:more` and `:save` know nothing of it.
    pub(crate) fn run_off_the_record(&mut self, code: &str, audience: &mut dyn Audience) {
        let result_count = self.0.state.results.len();
        let history = self.0.state.history.clone();
        let last_text = self.0.last_text.take();
        self.run_for(code, audience);
        self.0.state.results.truncate(result_count);
        self.0.state.history = history;
        self.0.last_text = last_text;
    }

    /// The value of an expression, or why it has none. The session stays as it is.
    pub(crate) fn evaluate(&mut self, expression: &str) -> Reply {
        let misuse = || Error::new("expected one expression").into();
        match statements(expression, &self.0.budget()).as_deref() {
            Ok([Parsed { statement: Statement::Show(_), .. }]) => {}
            Ok(_) => return misuse(),
            Err(error) => return Error::from(error.clone()).reply(&Source::new(expression), 0..0),
        }
        let mut replies = Vec::new();
        self.run_off_the_record(expression, &mut replies);
        replies.pop().unwrap_or_else(misuse)
    }
}
