//! What a statement has to say.

use std::path::PathBuf;

use super::advice::Digest;
use super::source::Source;
use super::value::Value;
use crate::syntax::Span;
use crate::types::Types;

/// The kinds of [`Reply`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplyKind {
    /// A formula.
    Formula,
    /// A structure, in `model` syntax.
    Structure,
    /// A set of atoms or states.
    Set,
    /// A number, or `never`.
    Number,
    /// The answer to a question. Its first word is `yes` or `no`.
    Answer,
    /// Any other result, such as a tree, a derivation or help.
    Text,
    /// A remark on a result.
    Note,
    /// A hint that the statement may not mean what was intended.
    Warning,
    /// An `assert` or `refute` failed. The script went on.
    Failure,
    /// Bad input. The script stopped.
    Error,
    /// A limit was reached. The script stopped.
    Limit,
}

impl ReplyKind {
    /// Whether it is a result rather than a remark or a fault.
    pub fn is_result(self) -> bool {
        !matches!(self, Self::Note | Self::Warning | Self::Failure | Self::Error | Self::Limit)
    }
}

/// A result, remark or fault of one statement.
#[derive(Clone)]
pub struct Reply {
    pub(crate) kind: ReplyKind,
    pub(crate) text: String,
    pub(crate) file: Option<PathBuf>,
    pub(crate) line: usize,
    pub(crate) excerpt: Option<Excerpt>,
    /// The value shown, and its number.
    pub(crate) result: Option<(usize, Value)>,
    /// It was asked for in full.
    pub(crate) is_whole: bool,
    pub(crate) digest: Option<Digest>,
    /// The declarations under which it was shown.
    pub(crate) declared: Types,
}

/// The piece of a line that a fault points at.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub file: Option<PathBuf>,
    pub line: usize,
    pub column: usize,
    pub text: String,
    pub marked: Span,
}

impl Excerpt {
    pub fn new(file: Option<PathBuf>, text: &str, line: usize, span: Span) -> Self {
        const CONTEXT: usize = 60;
        let (before, after) = text.split_at(span.start);
        let (before, after) =
            (before.rsplit('\n').next().unwrap_or(""), after.split('\n').next().unwrap_or(""));
        let from = before.char_indices().nth_back(CONTEXT).map_or(0, |(at, _)| at);
        let to = after.char_indices().nth(CONTEXT + 20).map_or(after.len(), |(at, _)| at);
        let (left, right) = (if from > 0 { "..." } else { "" }, if to < after.len() { "..." } else { "" });
        let start = left.len() + before.len() - from;
        let text = [left, &before[from..], &after[..to], right].concat();
        Self {
            file,
            line,
            column: 1 + before.chars().count(),
            text,
            marked: start..start + span.len().min(to),
        }
    }
}

impl Reply {
    pub(crate) fn new(kind: ReplyKind, text: String, source: &Source, offset: usize) -> Self {
        Self {
            kind,
            text,
            file: source.path.clone(),
            line: source.line(offset),
            excerpt: None,
            result: None,
            is_whole: false,
            digest: None,
            declared: Types::default(),
        }
    }

    pub(crate) fn pointing(kind: ReplyKind, text: String, source: &Source, span: Span) -> Self {
        let reply = Self::new(kind, text, source, span.start);
        Self { excerpt: Some(Excerpt::new(source.path.clone(), &source.text, reply.line, span)), ..reply }
    }

    /// What sort of reply this is.
    pub fn kind(&self) -> ReplyKind {
        self.kind
    }

    /// The text as the shell prints it, without colour or a final newline.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line of the script that it belongs to, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// For an answer, whether it is yes.
    pub fn verdict(&self) -> Option<bool> {
        self.result.as_ref().and_then(|(_, value)| value.verdict())
    }
}

impl std::fmt::Debug for Reply {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:?} on line {}: {}", self.kind, self.line, self.text)
    }
}
