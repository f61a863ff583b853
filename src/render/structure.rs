//! Structures, sets and paths as text.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use crate::base::{Budget, Limited};
use crate::formula::Atom;
use crate::kripke::{Kripke, State};
use crate::syntax::words;

/// Columns wider than this are not aligned.
const WIDEST_COLUMN: usize = 40;

pub fn set<T: AsRef<str>>(members: impl IntoIterator<Item = T>) -> String {
    let members: Vec<String> =
        members.into_iter().map(|member| words::literal(member.as_ref()).into_owned()).collect();
    format!("{{{}}}", members.join(", "))
}

/// A name in a picture or in LaTeX. It has quotes only where it could be taken for several names, or for another.
pub fn in_picture(name: &str) -> Cow<'_, str> {
    let is_unclear = name.is_empty()
        || name.starts_with('"')
        || name.contains(|c: char| c == ',' || c.is_control() || c != ' ' && words::is_blank(c))
        || name.trim() != name;
    if is_unclear { words::quote(name).into() } else { name.into() }
}

pub fn labels(structure: &Kripke, state: State) -> String {
    set(structure.labels(state).map(Atom::as_str))
}

pub fn state_name(structure: &Kripke, state: State) -> String {
    words::literal(&structure.name(state)).into_owned()
}

/// The rows with each column but the last padded to a common width.
pub fn table<const N: usize>(rows: &[[Cow<str>; N]]) -> Vec<String> {
    let width = |column: usize| {
        rows.iter().map(|row| row[column].width()).filter(|width| *width <= WIDEST_COLUMN).max()
    };
    let widths: [usize; N] = std::array::from_fn(|column| width(column).unwrap_or(0));
    let line = |row: &[Cow<str>; N]| {
        let cells = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell}{:1$} ", "", width.saturating_sub(cell.width())));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// The statement that defines the structure under this name.
pub fn model(name: &str, structure: &Kripke, budget: &Budget) -> Limited<String> {
    let list = |states: &[State]| {
        states.iter().map(|state| state_name(structure, *state)).collect::<Vec<_>>().join(", ")
    };
    let mut text = format!("model {name} {{\n  init {}\n", list(structure.initial()));
    let used: crate::base::OrderedSet<Atom> =
        structure.states().flat_map(|state| structure.labels(state)).collect();
    if !used.iter().copied().eq(structure.vocabulary()) {
        text += &format!("  atoms {}\n", set(structure.vocabulary().map(Atom::as_str)));
    }
    let mut rows = Vec::new();
    for state in structure.states() {
        budget.spend(100)?;
        let successors = format!("-> {}", list(structure.successors(state)));
        rows.push([state_name(structure, state), labels(structure, state), successors].map(Cow::from));
    }
    text.extend(table(&rows).into_iter().map(|row| format!("  {row}\n")));
    Ok(text + "}")
}
