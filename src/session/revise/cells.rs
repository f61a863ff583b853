//! The results that a Jupyter notebook records as the outputs of its cells.

use super::agreement::all_agree;
use super::{Change, Finding, Revision};
use crate::base::{Budget, Limited};
use crate::formats::ipynb::{MediaType, Output};
use crate::session::error::Error;
use crate::session::history::{LoadedCell, recorded};
use crate::session::outputs::{Shown, is_too_long_for_a_cell};
use crate::session::script::NotebookFile;
use crate::session::{Audience, Flow, Interpreter, Reply};

/// Stands in for Jupyter, and passes on only what the user has to hear.
struct Viewer<'a>(&'a mut dyn Audience);

impl Audience for Viewer<'_> {
    fn would_cut(&self, text: &str) -> bool {
        is_too_long_for_a_cell(text)
    }

    fn takes_digests(&self) -> bool {
        true
    }

    fn hear(&mut self, reply: Reply) {
        if !(reply.kind.is_result() || reply.kind.is_fault() && reply.is_expected) {
            self.0.hear(reply);
        }
    }
}

pub fn revise(
    file: &NotebookFile,
    revision: Revision,
    session: &mut Interpreter,
    others: &mut dyn Audience,
) -> Result<Finding, Error> {
    let (flow, cells) = session.run_cells(file, &mut Viewer(others));
    if flow == Flow::Failed {
        return Ok(Finding::Nothing);
    }
    if revision == Revision::Check {
        let changes = cells.iter().filter_map(|cell| change(cell, &session.budget()).transpose());
        return Ok(Finding::Changes(changes.collect::<Limited<_>>()?));
    }
    let outputs = Vec::from_iter(cells.iter().map(|cell| cell.outputs(session)));
    Ok(file.notebook.with_outputs(&outputs)?.map_or(Finding::Nothing, Finding::Outdated))
}

fn plain_text(output: &Output) -> Option<&str> {
    if let Output::Result(forms) = output { forms.get(&MediaType::Plain).map(String::as_str) } else { None }
}

/// Errors are compared by their kind, since a later release may word them better.
fn error_names(outputs: &[Output]) -> impl Iterator<Item = &String> {
    outputs
        .iter()
        .filter_map(|output| if let Output::Error { name, .. } = output { Some(name) } else { None })
}

/// The results and the errors, for a diff.
fn summary(outputs: &[Output]) -> String {
    let lines = |output: &Output| match output {
        Output::Error { message, .. } => recorded(&format!("error: {message}"), ""),
        _ => recorded(plain_text(output).unwrap_or(""), ""),
    };
    outputs.iter().map(lines).collect()
}

/// A cell whose results were never recorded has not changed.
fn change(cell: &LoadedCell, budget: &Budget) -> Limited<Option<Change>> {
    let old = cell.stored.outputs();
    let is_recorded = old.iter().any(|output| !matches!(output, Output::Stream(..)));
    let Some(shown) = cell.shown.as_ref().filter(|_| is_recorded) else { return Ok(None) };
    let replies = || shown.iter().filter_map(Shown::reply);
    let new = Vec::from_iter(replies().map(Reply::output));
    let results = Vec::from_iter(replies().filter(|reply| reply.kind.is_result()).cloned());
    let lines = Vec::from_iter(old.iter().filter_map(plain_text).flat_map(str::lines).map(str::trim_end));
    if error_names(&old).eq(error_names(&new)) && all_agree(&lines, &results, budget)? {
        return Ok(None);
    }
    Ok(Some(Change { cell: cell.source.cell, line: 1, old: summary(&old), new: summary(&new) }))
}
