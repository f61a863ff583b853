//! The results that a script or a Markdown page records as `#>` lines.

use std::rc::Rc;

use super::agreement::all_agree;
use super::{Change, Finding, Revision};
use crate::base::{Budget, Limited};
use crate::session::history::recorded;
use crate::session::script::Script;
use crate::session::source::Source;
use crate::session::{Audience, Flow, Interpreter, Reply, Step};
use crate::syntax::Span;

/// The statements that end on one line, and the results that go under it.
struct Group {
    indent: String,
    /// The `#>` lines, or where they would be.
    record: Span,
    results: Vec<Reply>,
}

/// Collects results while a source runs, and passes all else on.
struct Collector<'a> {
    source: &'a Source,
    groups: Vec<Group>,
    others: &'a mut dyn Audience,
}

pub fn revise(
    source: &Rc<Source>,
    revision: Revision,
    session: &mut Interpreter,
    others: &mut dyn Audience,
) -> Limited<Finding> {
    let mut collector = Collector { source, groups: Vec::new(), others };
    if session.run(&Script::Text(source.clone()), &mut collector) == Flow::Failed {
        return Ok(Finding::Nothing);
    }
    if revision == Revision::Check {
        return collector.changes(|| session.budget()).map(Finding::Changes);
    }
    let updated = collector.updated();
    Ok(if updated == source.text { Finding::Nothing } else { Finding::Outdated(updated) })
}

impl Audience for Collector<'_> {
    fn announce(&mut self, step: &Step) -> Flow {
        if step.is_loaded() || step.statement.is_empty() {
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
        let record = start..start + lines.map(str::len).sum::<usize>();
        match self.groups.last_mut().filter(|group| group.record.start > statement.start) {
            Some(group) => group.record = record,
            None => {
                let before = code[..statement.start].rsplit('\n').next().unwrap_or("");
                let indent = before[..before.len() - before.trim_start().len()].into();
                self.groups.push(Group { indent, record, results: Vec::new() });
            }
        }
        Flow::Continue
    }

    fn hear(&mut self, reply: Reply) {
        match self.groups.last_mut().filter(|_| reply.kind.is_result()) {
            Some(group) => group.results.push(reply),
            None => self.others.hear(reply),
        }
    }
}

impl Collector<'_> {
    /// The source with every result recorded as it is now.
    fn updated(&self) -> String {
        let text = &self.source.text;
        let mut new = String::new();
        let mut position = 0;
        for group in &self.groups {
            new += &text[position..group.record.start];
            if !new.ends_with('\n') && !group.results.is_empty() {
                new.push('\n');
            }
            new.extend(group.results.iter().map(|reply| recorded(&reply.text, &group.indent)));
            position = group.record.end;
        }
        new + &text[position..]
    }

    /// Results that were never recorded have not changed.
    fn changes(&self, budget: impl Fn() -> Budget) -> Limited<Vec<Change>> {
        let mut changes = Vec::new();
        for group in self.groups.iter().filter(|group| !group.record.is_empty()) {
            let lines = self.source.code()[group.record.clone()].lines().map(|line| &line.trim()[2..]);
            let old: Vec<&str> =
                lines.map(|line| line.strip_prefix(char::is_whitespace).unwrap_or(line)).collect();
            if !all_agree(&old, &group.results, &budget())? {
                let new: Vec<&str> = group.results.iter().map(Reply::text).collect();
                changes.push(Change {
                    cell: None,
                    line: self.source.line(group.record.start),
                    old: recorded(&old.join("\n"), ""),
                    new: recorded(&new.join("\n"), ""),
                });
            }
        }
        Ok(changes)
    }
}
