//! The statements that went well, from which a session file is written.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::reply::Reply;
use super::source::Source;
use crate::formats::ipynb::Cell;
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
    /// Its remarks, and its result.
    pub replies: Vec<Reply>,
}

#[derive(Clone, Default)]
pub struct History {
    pub entries: Vec<Entry>,
}

/// A result as `#>` lines.
pub fn recorded(result: &str, indent: &str) -> String {
    result.lines().map(|line| format!("{indent}#> {line}").trim_end().to_owned() + "\n").collect()
}

/// A comment is plain text, in which only backticks are markup.
fn markdown(comment: &str) -> String {
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => part.replace('<', "&lt;").replace('*', "\\*").replace('$', "\\$"),
        _ => part.to_owned(),
    };
    Vec::from_iter(comment.strip_prefix('#').unwrap_or(comment).trim().split('`').enumerate().map(part))
        .join("`")
}

fn absolute(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    path.canonicalize().unwrap_or_else(|_| {
        path.parent()
            .zip(path.file_name())
            .map(|(folder, name)| absolute(folder).join(name))
            .unwrap_or_else(|| path.to_owned())
    })
}

impl Statement {
    /// With its references as they must read in a script in `directory`.
    pub fn text(&self, directory: &Path) -> String {
        let mut text = String::new();
        let mut position = self.span.start;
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

    pub fn add(&mut self, source: &Rc<Source>, span: Span, mut references: References, replies: Vec<Reply>) {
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
            replies,
        })));
    }

    pub fn statement_count(&self) -> usize {
        self.entries.iter().filter(|entry| matches!(entry, Entry::Statement(_))).count()
    }

    /// The same as cells. Comments become prose, and a statement without a result shares its cell with the next.
    pub fn cells(&self, directory: &Path, with_views: impl Fn(Reply) -> Reply) -> Vec<Cell> {
        let mut cells = Vec::new();
        let mut count = 0;
        let mut is_open = false;
        for entry in &self.entries {
            match (entry, cells.last_mut()) {
                (Entry::Comment(comment), Some(Cell::Prose(prose))) => {
                    *prose += &format!("\n{}", markdown(comment))
                }
                (Entry::Comment(comment), _) if comment.is_empty() => is_open = false,
                (Entry::Comment(comment), _) => cells.push(Cell::Prose(markdown(comment))),
                (Entry::Statement(own), last) => {
                    let mut code = own.text(directory);
                    let mut outputs = Vec::new();
                    match last.filter(|_| is_open) {
                        Some(Cell::Code(earlier, shown)) => {
                            (code, outputs) = (format!("{earlier}\n{code}"), std::mem::take(shown));
                            cells.pop();
                        }
                        _ => count += 1,
                    }
                    outputs.extend(
                        own.replies.iter().map(|reply| with_views(reply.clone()).as_stored_output(count)),
                    );
                    is_open = !own.replies.iter().any(|reply| reply.kind.is_result());
                    cells.push(Cell::Code(code, outputs));
                }
            }
        }
        cells
    }

    /// A script for `directory` that replays to the same results.
    pub fn script(&self, directory: &Path) -> String {
        let entry = |entry: &Entry| match entry {
            Entry::Comment(comment) => format!("{comment}\n"),
            Entry::Statement(own) => format!(
                "{}\n{}",
                own.text(directory),
                own.replies
                    .iter()
                    .filter(|reply| reply.kind.is_result())
                    .map(|reply| recorded(&reply.text, ""))
                    .collect::<String>()
            ),
        };
        self.entries.iter().map(entry).collect()
    }
}
