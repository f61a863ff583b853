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

pub struct Statement {
    source: Rc<Source>,
    span: Span,
    /// Where it names files, and their absolute paths.
    files: Vec<(Span, PathBuf)>,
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
    /// With its file names as they must read in a script in `directory`.
    pub fn text(&self, directory: &Path) -> String {
        let (mut text, mut position) = (String::new(), self.span.start);
        for (span, path) in &self.files {
            let relative = pathdiff::diff_paths(path, absolute(directory)).unwrap_or_else(|| path.clone());
            text =
                text + &self.source.code()[position..span.start] + &words::quote(&relative.to_string_lossy());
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
        mut files: Vec<(Span, PathBuf)>,
        result: Option<(String, Value)>,
    ) {
        files.iter_mut().for_each(|(_, path)| *path = absolute(path));
        files.sort_by_key(|(span, _)| span.start);
        files.dedup_by(|later, earlier| later.0.start < earlier.0.end);
        self.entries.push(Entry::Statement(Rc::new(Statement {
            source: source.clone(),
            span,
            files,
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
