//! Runs a notebook as Jupyter would: each cell is a script of its own, and its tags are honoured.

use std::path::Path;
use std::rc::Rc;

use super::history::{Entry, LoadedCell};
use super::outputs::Shown;
use super::script::NotebookFile;
use super::source::{CellNumber, Source};
use super::{Audience, Flow, Interpreter, Reply, Step};
use crate::formats::ipynb::{Cell, Role};

/// Notes what a cell shows, and passes it on.
struct Recorder<'a> {
    notebook: &'a Path,
    role: Role,
    /// How many files were being loaded when the cell began.
    load_depth: usize,
    shown: Vec<Shown>,
    /// What the audience said to the latest statement.
    wish: Flow,
    audience: &'a mut dyn Audience,
}

impl Audience for Recorder<'_> {
    fn announce(&mut self, step: &Step) -> Flow {
        if step.load_depth > self.load_depth {
            self.shown.extend(step.echo().map(Shown::Echo));
        }
        self.wish = self.audience.announce(step);
        self.wish
    }

    fn would_cut(&self, text: &str) -> bool {
        self.audience.would_cut(text)
    }

    fn takes_digests(&self) -> bool {
        self.audience.takes_digests()
    }

    fn may_replace(&mut self, path: &Path) -> bool {
        self.audience.may_replace(path)
    }

    fn is_replaying(&self, path: &Path) -> bool {
        let is_same = |path| self.notebook.canonicalize().is_ok_and(|notebook| notebook == path);
        path.canonicalize().is_ok_and(is_same) || self.audience.is_replaying(path)
    }

    fn hear(&mut self, mut reply: Reply) {
        let is_typed = reply.file.as_deref() == Some(self.notebook);
        let in_cell = if is_typed { reply.clone().without_origin() } else { reply.clone() };
        let folder = self.notebook.parent().unwrap_or(Path::new(""));
        self.shown.push(Shown::Reply(Box::new(in_cell.seen_from(folder))));
        reply.is_expected |= self.role == Role::MayFail;
        self.audience.hear(reply);
    }
}

impl Interpreter {
    /// Runs the cells up to the first that fails and is not meant to. Gives those before it.
    pub(super) fn run_cells(
        &mut self,
        file: &NotebookFile,
        audience: &mut dyn Audience,
    ) -> (Flow, Vec<Rc<LoadedCell>>) {
        self.state.history.metadata.get_or_insert_with(|| file.notebook.metadata.clone());
        let mut done = Vec::new();
        for (index, cell) in file.notebook.cells.iter().enumerate() {
            let source = Source::of_cell(&cell.source, &file.path, CellNumber::at(index));
            match self.run_cell(cell, source, audience) {
                Ok(loaded) => done.push(loaded),
                Err(flow) => return (flow, done),
            }
        }
        (Flow::Continue, done)
    }

    /// The error says how the whole notebook ends.
    fn run_cell(
        &mut self,
        cell: &Cell,
        source: Rc<Source>,
        audience: &mut dyn Audience,
    ) -> Result<Rc<LoadedCell>, Flow> {
        let start = self.state.history.entries.len();
        let mut recorder = Recorder {
            notebook: source.path.as_deref().unwrap_or(Path::new("")),
            role: cell.role(),
            load_depth: self.loading.len(),
            shown: Vec::new(),
            wish: Flow::Continue,
            audience,
        };
        let flow = match cell.role() {
            Role::Prose => self.run_statements(&Source::new(as_comments(&source.text)), &mut recorder),
            Role::Skipped => Flow::Continue,
            Role::Code | Role::MayFail => self.run_statements(&source, &mut recorder),
        };
        // A `:quit` ends only its cell, but whoever is watching may leave the whole notebook.
        if flow == Flow::Failed && cell.role() != Role::MayFail || flow == Flow::Quit && recorder.wish == flow
        {
            return Err(flow);
        }
        let has_run = matches!(cell.role(), Role::Code | Role::MayFail);
        let shown = has_run.then_some(recorder.shown);
        let entries = self.state.history.entries.split_off(start);
        let loaded = Rc::new(LoadedCell { stored: cell.clone(), source, entries, shown });
        self.state.history.entries.push(Entry::Cell(loaded.clone()));
        Ok(loaded)
    }
}

/// Prose opens a new paragraph.
fn as_comments(prose: &str) -> String {
    prose.lines().fold("\n".to_owned(), |comments, line| comments + "# " + line + "\n")
}
