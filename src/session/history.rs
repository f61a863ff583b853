//! The statements that went well, from which a session file is written.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::source::Source;
use super::value::Value;
use crate::syntax::{Span, words};

#[derive(Clone)]
pub enum Entry {
    /// Empty for a blank line.
    Comment(String),
    Statement(Rc<Statement>),
}

/// What a statement names in a way that depends on where it stands.
pub enum Reference {
    File(PathBuf),
    /// By its number in the whole session.
    Result(usize),
}

pub type References = Vec<(Span, Reference)>;

pub struct Statement {
    source: Rc<Source>,
    span: Span,
    /// In order, and with absolute paths.
    references: References,
    pub result: Option<(String, Value)>,
}

#[derive(Clone, Default)]
pub struct History {
    pub entries: Vec<Entry>,
}

/// A result as `#>` lines.
pub fn recorded(result: &str, indent: &str) -> String {
    result.lines().map(|line| format!("{indent}#> {line}").trim_end().to_owned() + "\n").collect()
}

fn absolute(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Statement {
    /// With its references as they must read in a script in `directory`.
    pub fn text(&self, directory: &Path) -> String {
        let (mut text, mut position) = (String::new(), self.span.start);
        for (span, reference) in &self.references {
            text += &self.source.code()[position..span.start];
            text += &match reference {
                Reference::File(path) => {
                    let relative = pathdiff::diff_paths(path, absolute(directory));
                    words::quote(&relative.as_ref().unwrap_or(path).to_string_lossy())
                }
                Reference::Result(number) => format!("_{number}"),
            };
            position = span.end;
        }
        text + &self.source.code()[position..self.span.end]
    }
}

impl History {
    pub fn add_comments(&mut self, comments: &[&str]) {
        self.entries.extend(comments.iter().map(|comment| Entry::Comment((*comment).to_owned())));
    }

    pub fn add(
        &mut self,
        source: &Rc<Source>,
        span: Span,
        mut references: References,
        result: Option<(String, Value)>,
    ) {
        for (_, reference) in &mut references {
            if let Reference::File(path) = reference {
                *path = absolute(path);
            }
        }
        references.sort_by_key(|(span, _)| span.start);
        references.dedup_by(|later, earlier| later.0.start < earlier.0.end);
        self.entries.push(Entry::Statement(Rc::new(Statement {
            source: source.clone(),
            span,
            references,
            result,
        })));
    }

    pub fn statement_count(&self) -> usize {
        self.entries.iter().filter(|entry| matches!(entry, Entry::Statement(_))).count()
    }

    /// A script for `directory` that replays to the same results.
    pub fn script(&self, directory: &Path) -> String {
        let entry = |entry: &Entry| match entry {
            Entry::Comment(comment) => format!("{comment}\n"),
            Entry::Statement(own) => format!(
                "{}\n{}",
                own.text(directory),
                own.result.as_ref().map_or(String::new(), |(text, _)| recorded(text, ""))
            ),
        };
        self.entries.iter().map(entry).collect()
    }
}
