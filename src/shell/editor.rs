//! What the line editor does while one types: completion, hints, colour and continuation lines.

use std::borrow::Cow;
use std::cell::RefCell;

use std::rc::Rc;

use colored::Colorize;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Cmd, ConditionalEventHandler, Context, Event, EventContext, Helper, RepeatCount};

use super::console::CONTINUATION;
use super::highlight;
use crate::session::Session;

pub struct Assistant {
    pub session: Rc<RefCell<Session>>,
}

impl Helper for Assistant {}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let completion = self.session.borrow().complete(line, position);
        let pair =
            |replacement: String| Pair { display: replacement.trim_end_matches('(').into(), replacement };
        Ok((completion.start, completion.candidates.into_iter().map(pair).collect()))
    }
}

/// A hint that is only shown, and never inserted.
pub struct Signature(String);

impl Hint for Signature {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Signature;

    fn hint(&self, line: &str, position: usize, _: &Context) -> Option<Signature> {
        Session::signature_at(line)
            .filter(|_| position == line.len())
            .map(|signature| Signature(format!("    {signature}")))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        highlight::code(line).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        prompt.bold().to_string().into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

/// Two blank lines give up on an unfinished statement, which then gets its error.
fn goes_on(input: &str) -> bool {
    Session::is_unfinished(input) && !input.replace(' ', "").ends_with("\n\n")
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if goes_on(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

/// Makes Enter start a continuation line under the first line's text.
pub struct Indenter;

impl ConditionalEventHandler for Indenter {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        goes_on(context.line()).then(|| Cmd::Insert(1, format!("\n{CONTINUATION}")))
    }
}
