//! The statements that went well, from which a session file is written.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Interpreter;
use super::outputs::Shown;
use super::reply::Reply;
use super::source::Source;
use crate::formats::ipynb::{self, Cell, Metadata, Output};
use crate::formats::markdown;
use crate::syntax::{Span, words};

#[derive(Clone)]
pub enum Entry {
    /// Empty for a blank line.
    Comment(String),
    Statement(Rc<Statement>),
    /// A `:load` or a `:save`. It is written only as a part of its cell.
    FileCommand(Rc<Statement>),
    Cell(Rc<LoadedCell>),
}

/// A line or a few of a script.
pub enum Passage<'a> {
    Comment(&'a str),
    Statement(&'a Statement),
}

/// A cell of a notebook that was replayed. A saved notebook gets it back as it was.
pub struct LoadedCell {
    pub stored: Cell,
    pub source: Rc<Source>,
    /// What it comes to in a script.
    pub entries: Vec<Entry>,
    /// None if it did not run.
    pub shown: Option<Vec<Shown>>,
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
    /// That of the first notebook that was replayed.
    pub metadata: Option<Metadata>,
}

/// A result as `#>` lines.
pub fn recorded(result: &str, indent: &str) -> String {
    result.lines().map(|line| format!("{indent}#> {line}").trim_end().to_owned() + "\n").collect()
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

/// A part of a source, with its references as they must read in a file in `directory`.
fn relocated<'a>(
    source: &Source,
    part: Span,
    references: impl IntoIterator<Item = &'a (Span, Reference)>,
    directory: &Path,
) -> String {
    let mut text = String::new();
    let mut position = part.start;
    for (span, reference) in references {
        text += &source.code()[position..span.start];
        text += &match reference {
            Reference::File(path) => {
                let relative = pathdiff::diff_paths(path, absolute(directory));
                words::quote(&relative.as_ref().unwrap_or(path).to_string_lossy())
            }
            Reference::Result(number) => format!("_{number}"),
        };
        position = span.end;
    }
    text + &source.code()[position..part.end]
}

impl Statement {
    pub fn new(source: &Rc<Source>, span: Span, mut references: References, replies: Vec<Reply>) -> Rc<Self> {
        for (_, reference) in &mut references {
            if let Reference::File(path) = reference {
                *path = absolute(path);
            }
        }
        references.sort_by_key(|(span, _)| span.start);
        references.dedup_by(|later, earlier| later.0.start < earlier.0.end);
        Rc::new(Self { source: source.clone(), span, references, replies })
    }

    /// As it must read in a script in `directory`.
    pub fn text(&self, directory: &Path) -> String {
        relocated(&self.source, self.span.clone(), &self.references, directory)
    }

    pub fn results(&self) -> impl Iterator<Item = &Reply> {
        self.replies.iter().filter(|reply| reply.kind.is_result())
    }
}

impl LoadedCell {
    pub fn outputs(&self, session: &Interpreter) -> Option<Vec<Output>> {
        Some(self.shown.as_ref()?.iter().map(|shown| shown.output(session)).collect())
    }

    /// As it must read in a notebook in `directory`.
    fn cell(&self, directory: &Path) -> Cell {
        let has_moved = absolute(&self.source.resolve("")) != absolute(directory);
        let statements = self.entries.iter().filter_map(|entry| match entry {
            Entry::Statement(statement) | Entry::FileCommand(statement) => Some(statement),
            Entry::Comment(_) | Entry::Cell(_) => None,
        });
        let references = statements
            .filter(|statement| Rc::ptr_eq(&statement.source, &self.source))
            .flat_map(|statement| &statement.references)
            .filter(|(_, reference)| has_moved || matches!(reference, Reference::Result(_)));
        let text = relocated(&self.source, 0..self.source.text.len(), references, directory);
        let mut cell = self.stored.clone();
        if text != self.source.text {
            cell.source = text;
        }
        cell
    }
}

fn collect_passages<'a>(entries: &'a [Entry], passages: &mut Vec<Passage<'a>>) {
    for entry in entries {
        match entry {
            Entry::Comment(comment) => passages.push(Passage::Comment(comment)),
            Entry::Statement(statement) => passages.push(Passage::Statement(statement)),
            Entry::FileCommand(_) => {}
            Entry::Cell(cell) => collect_passages(&cell.entries, passages),
        }
    }
}

impl History {
    pub fn add_comments(&mut self, comments: &[&str]) {
        self.entries.extend(comments.iter().map(|comment| Entry::Comment((*comment).to_owned())));
    }

    pub fn add(&mut self, source: &Rc<Source>, span: Span, references: References, replies: Vec<Reply>) {
        self.entries.push(Entry::Statement(Statement::new(source, span, references, replies)));
    }

    /// The session as one script.
    pub fn passages(&self) -> Vec<Passage<'_>> {
        let mut passages = Vec::new();
        collect_passages(&self.entries, &mut passages);
        passages
    }

    pub fn statement_count(&self) -> usize {
        self.passages().iter().filter(|passage| matches!(passage, Passage::Statement(_))).count()
    }

    /// A script for `directory` that replays to the same results.
    pub fn script(&self, directory: &Path) -> String {
        let text = |passage: Passage| match passage {
            Passage::Comment(comment) => format!("{comment}\n"),
            Passage::Statement(statement) => {
                let records: String = statement.results().map(|reply| recorded(&reply.text, "")).collect();
                format!("{}\n{records}", statement.text(directory))
            }
        };
        self.passages().into_iter().map(text).collect()
    }

    /// The same as a notebook. Comments become prose, and a statement without a result shares its cell with the next.
    pub fn notebook(&self, directory: &Path, session: &Interpreter) -> String {
        let entries =
            Vec::from_iter(self.entries.iter().filter(|entry| !matches!(entry, Entry::FileCommand(_))));
        let share_a_cell = |earlier: &&Entry, later: &&Entry| match (earlier, later) {
            (Entry::Comment(_), Entry::Comment(_)) => true,
            (Entry::Statement(earlier), Entry::Statement(_)) => earlier.results().next().is_none(),
            _ => false,
        };
        let cell = |group: &[&Entry]| {
            let mut lines = Vec::new();
            let mut outputs = Vec::new();
            for entry in group {
                match entry {
                    Entry::Cell(loaded) => return Some((loaded.cell(directory), loaded.outputs(session))),
                    Entry::Comment(comment) => {
                        lines.push(markdown::from_plain(comment.strip_prefix('#').unwrap_or(comment).trim()))
                    }
                    Entry::Statement(statement) | Entry::FileCommand(statement) => {
                        lines.push(statement.text(directory));
                        outputs.extend(statement.replies.iter().map(|reply| {
                            session.with_views(reply.clone().without_origin().seen_from(directory)).output()
                        }));
                    }
                }
            }
            let text = lines.join("\n").trim().to_owned();
            match group[0] {
                Entry::Comment(_) => (!text.is_empty()).then(|| (Cell::markdown(text), None)),
                _ => Some((Cell::code(text), Some(outputs))),
            }
        };
        let cells = entries.chunk_by(share_a_cell).filter_map(cell).collect();
        ipynb::write(cells, self.metadata.clone().unwrap_or_default())
    }
}
