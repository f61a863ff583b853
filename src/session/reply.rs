//! What a statement has to say.

use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::present::data::Fields;
use super::source::{CellNumber, Source};
use super::value::Value;
use crate::syntax::Span;
use crate::variables::Types;

/// Receives all that a run has to say.
pub trait Audience {
    fn announce(&mut self, _step: &Step) -> Flow {
        Flow::Continue
    }

    /// Whether a result with this text would be cut.
    fn would_cut(&self, _text: &str) -> bool {
        false
    }

    /// Whether a person is watching, who may be shown a digest in the place of a result.
    fn takes_digests(&self) -> bool {
        false
    }

    /// Whether a person types the statements one by one, and so welcomes a hint.
    fn is_at_prompt(&self) -> bool {
        false
    }

    /// Whether a program is listening, which wants values as JSON.
    fn takes_data(&self) -> bool {
        false
    }

    /// Asked before a command replaces a file that the session has neither read nor written.
    fn may_replace(&mut self, _path: &Path) -> bool {
        true
    }

    /// Whether this is a notebook whose cells are running. To save over it would lose those still to come.
    fn is_replaying(&self, _path: &Path) -> bool {
        false
    }

    fn hear(&mut self, reply: Reply);
}

impl Audience for Vec<Reply> {
    fn hear(&mut self, reply: Reply) {
        self.push(reply);
    }
}

/// A statement that is about to run, and the comment lines before it.
pub struct Step<'a> {
    pub comments: &'a [&'a str],
    /// Empty at the end of the source.
    pub statement: &'a str,
    pub span: Span,
    /// How many commands such as `:load` it runs within.
    pub load_depth: usize,
    /// It is an example of `:paper`.
    pub is_tour: bool,
}

impl Step<'_> {
    pub fn is_loaded(&self) -> bool {
        self.load_depth > 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Continue,
    /// An error ended the run.
    Failed,
    Quit,
}

/// What a screen shows in the place of a long result.
#[derive(Clone)]
pub struct Digest {
    pub text: String,
    pub kind: DigestKind,
}

#[derive(Clone, Copy)]
pub enum DigestKind {
    /// Consequences that say all of it.
    Equivalent,
    Weaker,
    /// It agrees with a condition on the structure that the condition was taken under.
    Local,
}

impl Digest {
    pub fn heading(&self) -> &'static str {
        match self.kind {
            DigestKind::Equivalent => {
                "The result is too long for the screen. These consequences of it say the same:"
            }
            DigestKind::Weaker => "The result is too long for the screen. These are only consequences of it:",
            DigestKind::Local => {
                "The exact result spells the structure out. This agrees with it on that structure only:"
            }
        }
    }
}

#[derive(Clone, Default)]
pub struct Views {
    pub latex: Option<String>,
    pub svg: Option<String>,
}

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
    pub(super) fn of(value: &Value) -> Self {
        match value {
            Value::Formula(_) => Self::Formula,
            Value::Structure(_) => Self::Structure,
            Value::Set(_) => Self::Set,
            Value::Number(_) | Value::Never => Self::Number,
            _ if value.verdict().is_some() => Self::Answer,
            _ => Self::Text,
        }
    }

    /// Whether it is a result rather than a remark or a fault.
    pub fn is_result(self) -> bool {
        !matches!(self, Self::Note | Self::Warning | Self::Failure | Self::Error | Self::Limit)
    }

    pub(crate) fn is_fault(self) -> bool {
        matches!(self, Self::Failure | Self::Error | Self::Limit)
    }
}

/// A result, remark or fault of one statement.
#[derive(Clone)]
pub struct Reply {
    pub(crate) kind: ReplyKind,
    pub(crate) text: String,
    pub(crate) file: Option<PathBuf>,
    pub(crate) cell: Option<CellNumber>,
    pub(crate) line: usize,
    pub(crate) excerpt: Option<Excerpt>,
    /// The value shown, and its number.
    pub(super) result: Option<(usize, Value)>,
    /// It was asked for in full.
    pub(crate) is_whole: bool,
    pub(crate) digest: Option<Digest>,
    /// The declarations under which it was shown.
    pub(super) declared: Types,
    pub(super) views: Views,
    /// Its value as JSON, for an audience that takes data.
    pub(crate) data: Fields,
    /// It is help, which may be wrapped to fit.
    pub(crate) is_help: bool,
    /// Its cell is meant to fail, so a fault does not count against the run.
    pub(crate) is_expected: bool,
}

/// The piece of a line that a fault points at.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub file: Option<PathBuf>,
    pub cell: Option<CellNumber>,
    pub line: usize,
    pub column: usize,
    pub text: String,
    pub marked: Span,
}

impl Excerpt {
    pub fn new(file: Option<PathBuf>, text: &str, line: usize, span: Span) -> Self {
        const CONTEXT: usize = 60;
        let (before, after) = text.split_at(span.start);
        let before = before.rsplit('\n').next().unwrap_or("");
        let after = after.split('\n').next().unwrap_or("");
        let from = before.char_indices().nth_back(CONTEXT).map_or(0, |(at, _)| at);
        let to = after.char_indices().nth(CONTEXT + 20).map_or(after.len(), |(at, _)| at);
        let left = if from > 0 { "..." } else { "" };
        let right = if to < after.len() { "..." } else { "" };
        let start = left.len() + before.len() - from;
        let text = [left, &before[from..], &after[..to], right].concat();
        Self {
            file,
            cell: None,
            line,
            column: 1 + before.chars().count(),
            text,
            marked: start..start + span.len().min(to),
        }
    }
}

fn origin(file: Option<&Path>, cell: Option<CellNumber>) -> Option<String> {
    file.map(|file| cell.map_or_else(|| file.display().to_string(), |cell| cell.within(file)))
}

impl Reply {
    pub(super) fn new(kind: ReplyKind, text: String, source: &Source, offset: usize) -> Self {
        Self {
            kind,
            text,
            file: source.path.clone(),
            cell: source.cell,
            line: source.line(offset),
            excerpt: None,
            result: None,
            is_whole: false,
            digest: None,
            views: Views::default(),
            data: Fields::new(),
            is_help: false,
            is_expected: false,
            declared: Types::default(),
        }
    }

    pub(super) fn pointing(kind: ReplyKind, text: String, source: &Source, span: Span) -> Self {
        let reply = Self::new(kind, text, source, span.start);
        let excerpt = Excerpt::new(source.path.clone(), &source.text, reply.line, span);
        Self { excerpt: Some(Excerpt { cell: source.cell, ..excerpt }), ..reply }
    }

    /// What sort of reply this is.
    pub fn kind(&self) -> ReplyKind {
        self.kind
    }

    /// The text as the shell prints it, without colour or a final newline.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// For a formula or a derivation, LaTeX between dollar signs that MathJax can set.
    /// See [`Session::show_views`](crate::Session::show_views).
    pub fn latex(&self) -> Option<&str> {
        self.views.latex.as_deref()
    }

    /// For a structure, a tree, or an answer with a model or a path, a picture in SVG.
    /// See [`Session::show_views`](crate::Session::show_views).
    pub fn svg(&self) -> Option<&str> {
        self.views.svg.as_deref()
    }

    /// For a remark or a fault, the text with its heading and the excerpt that it points at.
    pub fn diagnostic(&self) -> String {
        self.rendered(true, false)
    }

    /// An excerpt of a file is always quoted.
    pub(crate) fn rendered(&self, quotes_typed: bool, has_colour: bool) -> String {
        let level = match self.kind {
            ReplyKind::Note => Level::NOTE,
            ReplyKind::Warning => Level::WARNING,
            _ => Level::ERROR,
        };
        let (headline, details) = self.text.split_once('\n').unwrap_or((&self.text, ""));
        // A fault in a cell names it, also if its excerpt is from a file that the cell reads.
        let is_unplaced =
            self.cell.is_some() && self.excerpt.as_ref().is_none_or(|excerpt| excerpt.cell.is_none());
        let place = origin(self.file.as_deref(), self.cell)
            .filter(|_| self.kind == ReplyKind::Warning || self.kind.is_fault() && is_unplaced)
            .map(|origin| format!("{origin}:{}: ", self.line));
        let mut group = Group::with_title(level.primary_title(place.unwrap_or_default() + headline));
        if let Some(excerpt) = self.excerpt.as_ref().filter(|excerpt| excerpt.file.is_some() || quotes_typed)
        {
            let snippet = Snippet::source(&excerpt.text)
                .line_start(excerpt.line)
                .path(origin(excerpt.file.as_deref(), excerpt.cell));
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(excerpt.marked.clone())));
        }
        let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
        format!("{}\n{details}", renderer.term_width(200).render(&[group])).trim_end().to_owned()
    }

    /// The `3` of `_3`.
    pub(crate) fn number(&self) -> Option<usize> {
        self.result.as_ref().map(|(number, _)| *number)
    }

    /// The line of the script, or of the notebook's cell, that it belongs to, counted from 1.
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
