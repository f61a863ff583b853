//! Compares the results of a session with those recorded in it as `#>` lines.

use std::path::Path;
use std::rc::Rc;

use super::error::{Error, read_source};
use super::history::recorded;
use super::reply::Reply;
use super::source::Source;
use super::value::{ReportForm, Value};
use super::{Audience, Flow, Interpreter, Step};
use crate::base::{Budget, Limited};
use crate::formats::{Format, ipynb, text};
use crate::formula::Formula;
use crate::kripke::bisimulation::Comparison;
use crate::simplify::Theory;
use crate::simplify::door::are_equivalent;
use crate::syntax::Span;

/// The statements that end on one line, and the results that go under it.
struct Cell {
    indent: String,
    /// The `#>` lines, or where they would be.
    record: Span,
    results: Vec<Reply>,
    /// Those with the notes and warnings, as a Jupyter notebook keeps them.
    outputs: Vec<Reply>,
}

/// Collects results while a source runs, and passes all else on.
struct Notebook<'a> {
    source: Rc<Source>,
    cells: Vec<Cell>,
    others: &'a mut dyn Audience,
}

/// A recorded result that is no longer right.
pub struct Change {
    pub line: usize,
    pub old: String,
    pub new: String,
}

impl Audience for Notebook<'_> {
    fn announce(&mut self, step: &Step) -> Flow {
        if step.is_loaded || step.statement.is_empty() {
            return Flow::Continue;
        }
        let code = self.source.code();
        let statement = &step.span;
        let below = code[statement.end..].find('\n').map_or(code.len(), |at| statement.end + at + 1);
        let is_record = |line: &&str| line.trim_start().starts_with("#>");
        // Blank lines and comments may have come between a statement and its record.
        let is_gap = |line: &&str| {
            !is_record(line) && line.trim_start().chars().next().is_none_or(|first| first == '#')
        };
        let gap: usize = code[below..].split_inclusive('\n').take_while(is_gap).map(str::len).sum();
        let start = if is_record(&&code[below + gap..]) { below + gap } else { below };
        let lines = code[start..].split_inclusive('\n').take_while(is_record);
        let of_cell = self
            .source
            .notebook
            .iter()
            .flat_map(|(_, records)| records)
            .find(|record| record.start >= statement.end);
        let record = of_cell.cloned().unwrap_or(start..start + lines.map(str::len).sum::<usize>());
        match self.cells.last_mut().filter(|cell| cell.record.start > statement.start) {
            Some(cell) => cell.record = record,
            None => {
                let before = code[..statement.start].rsplit('\n').next().unwrap_or("");
                self.cells.push(Cell {
                    indent: before[..before.len() - before.trim_start().len()].into(),
                    record,
                    results: Vec::new(),
                    outputs: Vec::new(),
                });
            }
        }
        Flow::Continue
    }

    fn would_cut(&self, text: &str) -> bool {
        self.takes_digests() && text.lines().count() > super::LONGEST_IN_CELL
    }

    /// A notebook keeps what Jupyter would show.
    fn takes_digests(&self) -> bool {
        self.source.notebook.is_some()
    }

    fn hear(&mut self, reply: Reply) {
        self.cells.last_mut().into_iter().for_each(|cell| cell.outputs.push(reply.clone()));
        match self.cells.last_mut().filter(|_| reply.kind.is_result()) {
            Some(cell) => cell.results.push(reply),
            None => self.others.hear(reply),
        }
    }
}

/// Checks a file's recorded results, or rewrites them. A file with an error is left as it is.
pub fn revise(
    path: &Path,
    update: bool,
    session: &mut Interpreter,
    others: &mut dyn Audience,
) -> Result<Vec<Change>, Error> {
    if Format::of(path).is_some_and(|format| !format.holds_session()) {
        return Err(Error::new(format!("`{}` is no session, so it holds no results", path.display())));
    }
    let source = read_source(path, &session.budget())?;
    let mut notebook = Notebook { source: source.clone(), cells: Vec::new(), others };
    if session.run(&source, &mut notebook) == Flow::Failed {
        return Ok(Vec::new());
    }
    if !update {
        return Ok(notebook.changes(|| session.budget())?);
    }
    let updated = match &source.notebook {
        None => notebook.updated(),
        Some((file, records)) => ipynb::with_outputs(file, |count| {
            let replies = notebook
                .cells
                .iter()
                .filter(|cell| cell.record == records[count - 1])
                .flat_map(|cell| &cell.outputs);
            replies
                .map(|reply| {
                    session.with_views(Reply { file: None, ..reply.clone() }).as_stored_output(count as u64)
                })
                .collect()
        })?,
    };
    if updated != *source.notebook.as_ref().map_or(&source.text, |(file, _)| file) {
        text::write_file(path, &updated, source.storage).map_err(|error| Error::writing(path, &error))?;
    }
    Ok(Vec::new())
}

impl Notebook<'_> {
    /// The source with every result recorded as it is now.
    fn updated(&self) -> String {
        let text = &self.source.text;
        let mut new = String::new();
        let mut position = 0;
        for cell in &self.cells {
            new += &text[position..cell.record.start];
            if !new.ends_with('\n') && !cell.results.is_empty() {
                new.push('\n');
            }
            new.extend(cell.results.iter().map(|reply| recorded(&reply.text, &cell.indent)));
            position = cell.record.end;
        }
        new + &text[position..]
    }

    /// Results that were never recorded have not changed.
    fn changes(&self, budget: impl Fn() -> Budget) -> Limited<Vec<Change>> {
        let mut changes = Vec::new();
        for cell in self.cells.iter().filter(|cell| !cell.record.is_empty()) {
            let lines = self.source.code()[cell.record.clone()].lines().map(|line| &line.trim()[2..]);
            let old: Vec<&str> =
                lines.map(|line| line.strip_prefix(char::is_whitespace).unwrap_or(line)).collect();
            if !all_agree(&old, &cell.results, &budget())? {
                let new: Vec<&str> = cell.results.iter().map(Reply::text).collect();
                changes.push(Change {
                    line: self.source.line(cell.record.start),
                    old: recorded(&old.join("\n"), ""),
                    new: recorded(&new.join("\n"), ""),
                });
            }
        }
        Ok(changes)
    }
}

/// Whether the lines can be cut into one agreeing record for each result.
fn all_agree(lines: &[&str], results: &[Reply], budget: &Budget) -> Limited<bool> {
    let mut starts = vec![0];
    for (index, reply) in results.iter().enumerate() {
        let mut ends = Vec::new();
        for start in starts {
            let same = start + reply.text.lines().count();
            if lines
                .get(start..same)
                .is_some_and(|old| old.iter().copied().eq(reply.text.lines().map(str::trim_end)))
                && (index + 1 < results.len() || same == lines.len())
            {
                ends.push(same);
                continue;
            }
            for end in
                (if index + 1 < results.len() { start + 1 } else { lines.len().max(start + 1) })..=lines.len()
            {
                budget.spend(100)?;
                ends.extend(agrees(&lines[start..end], reply, budget)?.then_some(end));
            }
        }
        ends.sort_unstable();
        ends.dedup();
        starts = ends;
    }
    Ok(starts.contains(&lines.len()))
}

/// Whether a different text says the same: an equivalent formula, or other evidence for the same verdict.
fn agrees(old: &[&str], reply: &Reply, budget: &Budget) -> Limited<bool> {
    let Some((_, new)) = &reply.result else { return Ok(false) };
    let mut types = reply.declared.clone();
    new.types().into_iter().for_each(|own| types.absorb(own));
    let equivalent = |old: Formula, new: Formula, theory: Option<Theory>| {
        let theory = match theory.unwrap_or(Theory::Formula(Formula::constant(true))) {
            Theory::Formula(assumed) => Theory::Formula(
                assumed.and(&types.given(&old.and(&new).and(&assumed).atoms(), budget)?).folded(),
            ),
            structure => structure,
        };
        are_equivalent(&old, &new, Some(&theory), budget)
    };
    let first_word = |line: &str| line.split_whitespace().next().map(String::from);
    if let Value::Answer(_) = new {
        return Ok(first_word(old[0]) == first_word(&reply.text));
    }
    if let Value::Report(report) = new {
        return Ok(match report.form {
            ReportForm::Verdicts { ctl_count, .. } => {
                // A record may lack the INVARSPECs and LTLSPECs, which come last.
                old.iter().map(|line| first_word(line)).eq(reply.text.lines().take(old.len()).map(first_word))
                    && (old.len() == ctl_count || old.len() == reply.text.lines().count())
            }
            ReportForm::Derivation => {
                let [old, new] =
                    [old.join("\n"), reply.text.clone()].map(|text| read_back(conclusion(&text), budget));
                match (old, new) {
                    (Some(Value::Formula(old)), Some(Value::Formula(new))) => {
                        equivalent(old.exact(), new.exact(), None)?
                    }
                    _ => false,
                }
            }
            ReportForm::Prose => false,
        });
    }
    Ok(match (read_back(&old.join("\n"), budget), new) {
        (Some(Value::Formula(old)), Value::Formula(new)) => {
            equivalent(old.exact(), new.worded(budget)?, new.theory.clone())?
        }
        (Some(Value::Structure(old)), Value::Structure(new)) => match &new.witness_of {
            Some(demand) => old.kripke.satisfies(demand, budget)?,
            None => {
                let atoms = &old.kripke.atoms() | &new.kripke.atoms();
                old.kripke.state_count() == new.kripke.state_count()
                    && Comparison::new(
                        &old.kripke,
                        &new.evaluating(old.kripke.vocabulary(), budget)?,
                        &atoms,
                        budget,
                    )?
                    .mismatch()
                    .is_none()
            }
        },
        (Some(Value::Set(old)), Value::Set(new)) => old.content() == new.content(),
        _ => false,
    })
}

/// The last formula of a derivation.
fn conclusion(derivation: &str) -> &str {
    derivation.rsplit_once("\n== ").map_or("", |(_, last)| last)
}

/// The value of a printed result. It needs no names, and may not call a function.
fn read_back(text: &str, budget: &Budget) -> Option<Value> {
    use crate::syntax::ast::Statement;
    let source = Source::new(text);
    let parse = |start| crate::syntax::parse_statement(text, start, budget);
    let parsed = parse(0).ok()??;
    let (Statement::Show(expr) | Statement::Let(_, expr)) = parsed.statement else { return None };
    if parsed.tree.has_call() || !matches!(parse(parsed.span.end), Ok(None)) {
        return None;
    }
    Interpreter::default()
        .in_context(&parsed, &source, &mut Vec::new(), |context| context.value(&parsed, expr))
        .ok()
        .map(|(value, _)| value)
}
