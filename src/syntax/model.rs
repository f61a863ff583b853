//! Reads the rows of a `model` straight into a builder: there may be millions, and they need no tree.

use std::borrow::Cow;

use super::ident::Ident;
use super::scanner::{Raw, Scanner, stray};
use super::{Fault, Span, SyntaxError, words};
use crate::base::{Budget, Limit};
use crate::formula::Atom;
use crate::kripke::Builder;

#[derive(Clone, Debug)]
pub struct ModelText {
    pub name: Option<Ident>,
    pub builder: Builder,
    /// From the opening brace to the closing one.
    body: Span,
}

impl ModelText {
    /// The last row for `state`, or else where it is first mentioned.
    pub fn locate(&self, state: &str, text: &str) -> Option<Span> {
        let mut scanner = Scanner::new(&text[..self.body.end], self.body.start + 1);
        let mut found = None;
        let mut starts_row = true;
        let mut in_labels = false;
        loop {
            let (raw, span) = scanner.next();
            match raw {
                Raw::End => return found,
                Raw::Open(_) | Raw::Close(_) => in_labels = matches!(raw, Raw::Open(_)),
                _ if !in_labels
                    && (starts_row || found.is_none())
                    && as_name(raw).is_some_and(|name| name == state) =>
                {
                    found = Some(span);
                }
                _ => {}
            }
            starts_row = matches!(raw, Raw::Newline | Raw::Semicolon);
        }
    }
}

#[inline]
fn as_name(raw: Raw<'_>) -> Option<Cow<'_, str>> {
    match raw {
        Raw::Word(word) => Some(words::spelling(word)),
        Raw::Quoted(text) => Some(words::unquote(text).into()),
        _ => None,
    }
}

/// Reads from after the word `model` to the closing brace.
pub fn parse(scanner: &mut Scanner, budget: &Budget) -> Result<ModelText, SyntaxError> {
    let (raw, span) = scanner.next();
    let mut reader = RowReader { scanner, raw, span, brace: None };
    let mut name = None;
    if let Raw::Word(word) = reader.raw {
        if words::is_reserved(word) || words::is_number(word) {
            return Err(reader.expected("a name for the structure"));
        }
        name = Some(Ident::word(word, reader.span.clone()));
        reader.advance_over_lines();
    }
    if reader.raw != Raw::Open('}') {
        return Err(reader.expected("`{` and the rows of the structure"));
    }
    let start = reader.span.start;
    reader.brace = Some(reader.span.clone());
    let builder = reader.rows(budget)?;
    Ok(ModelText { name, builder, body: start..reader.span.end })
}

struct RowReader<'a, 'b> {
    scanner: &'b mut Scanner<'a>,
    raw: Raw<'a>,
    span: Span,
    brace: Option<Span>,
}

impl<'a> RowReader<'a, '_> {
    #[inline]
    fn advance(&mut self) {
        (self.raw, self.span) = self.scanner.next();
    }

    #[inline]
    fn advance_over_lines(&mut self) {
        self.advance();
        while self.raw == Raw::Newline {
            self.advance();
        }
    }

    fn expected(&self, what: &str) -> SyntaxError {
        let span = self.span.clone();
        match (self.raw, &self.brace) {
            (Raw::End, Some(brace)) => SyntaxError::unclosed("{", brace.clone()),
            (Raw::End, None) => SyntaxError { fault: Fault::Unfinished(format!("expected {what}")), span },
            (Raw::UnclosedQuote, _) => stray(self.raw, span),
            (Raw::Newline, _) => {
                SyntaxError::invalid(format!("expected {what} before the end of the line"), span)
            }
            _ => SyntaxError::invalid(
                format!("expected {what}, found `{}`", &self.scanner.text[span.clone()]),
                span,
            ),
        }
    }

    fn ends_row(&self) -> bool {
        matches!(self.raw, Raw::Newline | Raw::Semicolon | Raw::Close('}'))
    }

    fn rows(&mut self, budget: &Budget) -> Result<Builder, SyntaxError> {
        let mut builder = Builder::default();
        let mut labels = Vec::new();
        let mut targets = Vec::new();
        loop {
            self.advance();
            if !self.ends_row() {
                let allowed =
                    budget.spend(30).and(budget.admit(Limit::States, builder.row_count() as u64 + 1));
                allowed
                    .map_err(|stop| SyntaxError { fault: Fault::Stopped(stop), span: self.span.clone() })?;
                self.row(&mut builder, &mut labels, &mut targets)?;
            }
            if self.raw == Raw::Close('}') {
                return Ok(builder);
            }
        }
    }

    /// `init` and `atoms` start a state's row like any other name when an arrow follows.
    fn row(
        &mut self,
        builder: &mut Builder,
        labels: &mut Vec<Atom>,
        targets: &mut Vec<Cow<'a, str>>,
    ) -> Result<(), SyntaxError> {
        let first = self.raw;
        let state = as_name(self.raw).ok_or_else(|| self.expected("a state"))?;
        self.advance();
        if first == Raw::Word("init") && as_name(self.raw).is_some() {
            self.states(targets)?;
            targets.drain(..).for_each(|state| builder.initial(&state));
            return Ok(());
        }
        if self.raw == Raw::Open('}') {
            self.labels(labels)?;
            if first == Raw::Word("atoms") && self.ends_row() {
                labels.drain(..).for_each(|atom| builder.declare(atom));
                return Ok(());
            }
        }
        if self.raw == Raw::Implies {
            self.advance_over_lines();
            if !self.ends_row() {
                self.states(targets)?;
            }
        } else if !self.ends_row() {
            return Err(self.expected("`->` and the state's successors"));
        }
        builder.row(&state, labels.drain(..), targets.iter().map(AsRef::as_ref));
        targets.clear();
        Ok(())
    }

    fn states(&mut self, states: &mut Vec<Cow<'a, str>>) -> Result<(), SyntaxError> {
        loop {
            states.push(as_name(self.raw).ok_or_else(|| self.expected("a state"))?);
            self.advance();
            match self.raw {
                Raw::Comma => self.advance_over_lines(),
                _ if self.ends_row() => return Ok(()),
                _ => return Err(self.expected("`,` or the end of the row")),
            }
        }
    }

    fn labels(&mut self, labels: &mut Vec<Atom>) -> Result<(), SyntaxError> {
        self.advance_over_lines();
        while self.raw != Raw::Close('}') {
            let mut name = as_name(self.raw).ok_or_else(|| self.expected("an atom"))?;
            self.advance_over_lines();
            if self.raw == Raw::Is {
                self.advance();
                name =
                    format!("{name} = {}", as_name(self.raw).ok_or_else(|| self.expected("a value"))?).into();
                self.advance_over_lines();
            }
            labels.push(Atom::new(&name));
            match self.raw {
                Raw::Comma => self.advance_over_lines(),
                Raw::Close('}') => {}
                _ => return Err(self.expected("`,` or `}`")),
            }
        }
        self.advance();
        Ok(())
    }
}
