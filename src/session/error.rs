//! Why a statement did not run to its end.

use std::path::Path;

use super::reply::{Excerpt, Reply, ReplyKind};
use super::source::Source;
use crate::base::{ReadError, Stop};
use crate::formats::text;
use crate::syntax::{Fault, Span, SyntaxError};

#[derive(Debug)]
pub struct Error {
    kind: ReplyKind,
    message: String,
    place: Place,
    /// The limit that it comes from.
    stop: Option<Box<Stop>>,
}

#[derive(Debug)]
enum Place {
    Statement,
    Within(Span),
    /// In a file that the statement reads.
    Elsewhere(Box<Excerpt>),
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self { kind: ReplyKind::Error, message: message.into(), place: Place::Statement, stop: None }
    }

    pub fn limit(message: String) -> Self {
        Self { kind: ReplyKind::Limit, ..Self::new(message) }
    }

    /// Whether an attempt ended it, which says nothing about the statement.
    pub fn is_out_of_steps(&self) -> bool {
        self.stop() == Some(&Stop::Effort)
    }

    pub fn stop(&self) -> Option<&Stop> {
        self.stop.as_deref()
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn span(&self) -> Option<Span> {
        if let Place::Within(span) = &self.place { Some(span.clone()) } else { None }
    }

    pub fn at(message: impl Into<String>, span: Span) -> Self {
        Self { place: Place::Within(span), ..Self::new(message) }
    }

    pub fn in_file(error: ReadError, path: &Path, content: &str) -> Self {
        match error {
            ReadError::Stopped(stop) => stop.into(),
            ReadError::Invalid(message, None) => {
                Self::new(format!("cannot read `{}`: {message}", path.display()))
            }
            ReadError::Invalid(message, Some(at)) => {
                let excerpt =
                    Excerpt::new(Some(path.to_owned()), content, text::line_number(content, at), at..at);
                let message = format!("line {}: {message}", excerpt.line);
                Self { place: Place::Elsewhere(Box::new(excerpt)), ..Self::new(message) }
            }
        }
    }

    pub fn writing(path: &Path, error: &std::io::Error) -> Self {
        let reason = text::reason(error);
        Self::new(format!(
            "cannot write `{}`: {}",
            path.display(),
            reason.split(" at path ").next().unwrap_or(&reason)
        ))
    }

    pub fn reply(self, source: &Source, statement: Span) -> Reply {
        match self.place {
            Place::Statement if statement.is_empty() => {
                Reply::new(self.kind, self.message, source, statement.start)
            }
            Place::Statement => Reply::pointing(self.kind, self.message, source, statement),
            Place::Within(span) => Reply::pointing(self.kind, self.message, source, span),
            Place::Elsewhere(excerpt) => Reply {
                excerpt: Some(*excerpt),
                ..Reply::new(self.kind, self.message, source, statement.start)
            },
        }
    }
}

/// For an error that belongs to no statement.
impl From<Error> for Reply {
    fn from(error: Error) -> Self {
        error.reply(&Source::new(""), 0..0)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self { stop: Some(stop.clone().into()), ..Self::limit(stop.to_string()) }
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Stopped(stop) => stop.into(),
            ReadError::Invalid(message, _) => Self::new(message),
        }
    }
}

impl From<SyntaxError> for Error {
    fn from(error: SyntaxError) -> Self {
        match error.fault {
            Fault::Invalid(message) | Fault::Unfinished(message) => Self::at(message, error.span),
            Fault::Stopped(stop) => Self { place: Place::Within(error.span), ..stop.into() },
        }
    }
}
