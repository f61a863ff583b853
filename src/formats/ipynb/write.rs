//! Writes a new notebook as Jupyter would, and changes an existing one in as few places as possible.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashSet;
use serde::Serialize;
use serde_json::ser::{PrettyFormatter, Serializer};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::{Cell, KERNEL, LANGUAGE, Metadata, Notebook, Output, Role, language_info, lines, output};
use crate::base::ReadError;

const JUPYTER_INDENT: &str = " ";

/// The values of an object, as slices of its text.
type RawFields<'a> = BTreeMap<String, &'a RawValue>;

fn pretty(value: &Value, indent: &str) -> String {
    let mut bytes = Vec::new();
    let formatter = PrettyFormatter::with_indent(indent.as_bytes());
    // Writing to memory cannot fail.
    let _ = value.serialize(&mut Serializer::with_formatter(&mut bytes, formatter));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A notebook of these cells. Each that has run comes with its outputs, and the others stay as they are.
pub fn write(cells: Vec<(Cell, Option<Vec<Output>>)>, metadata: Metadata) -> String {
    let id_of = |cell: &Cell| cell.field("id").as_str().map(String::from);
    let reserved: FxHashSet<String> = cells.iter().filter_map(|(cell, _)| id_of(cell)).collect();
    let mut fresh_ids = (0..).map(|number| format!("cell-{number}")).filter(|id| !reserved.contains(id));
    let mut used_ids = FxHashSet::default();
    let mut count = 0;
    let stored = |(mut cell, outputs): (Cell, Option<Vec<Output>>)| {
        // A notebook that was loaded twice brings each id twice.
        let id = id_of(&cell).filter(|id| used_ids.insert(id.clone())).or_else(|| fresh_ids.next());
        cell.fields.insert("id".into(), id.into());
        if let Some(outputs) = outputs {
            count += 1;
            cell.fields.insert("execution_count".into(), count.into());
            cell.fields.insert("outputs".into(), output::stored(&outputs, count));
        }
        if cell.role() != Role::Prose {
            cell.fields.entry("execution_count").or_insert(Value::Null);
            cell.fields.entry("outputs").or_insert(json!([]));
        }
        cell.fields.entry("metadata").or_insert(json!({}));
        cell.fields.insert("source".into(), lines(&cell.source));
        Value::Object(cell.fields)
    };
    let cells = Vec::from_iter(cells.into_iter().map(stored));
    let Metadata(mut metadata) = metadata;
    let kernel = json!({"name": KERNEL, "display_name": KERNEL, "language": LANGUAGE});
    metadata.entry("kernelspec").or_insert(kernel);
    metadata.entry("language_info").or_insert(language_info());
    let root = json!({"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5});
    pretty(&root, JUPYTER_INDENT) + "\n"
}

impl Notebook {
    /// The file with these outputs, given for each cell that has run. None if it shows them all already.
    ///
    /// Only the text of outputs that differ is replaced, so the layout of the program that saved the file stays.
    /// A cell keeps its count, which tells in what order its author ran it.
    pub fn with_outputs(&self, outputs: &[Option<Vec<Output>>]) -> Result<Option<String>, ReadError> {
        let root: RawFields = serde_json::from_str(&self.text).map_err(ReadError::anywhere)?;
        let raw_cells: Vec<RawFields> = serde_json::from_str(root.get("cells").map_or("", |raw| raw.get()))
            .map_err(ReadError::anywhere)?;
        let runs = (self.cells.iter().zip(&raw_cells).zip(outputs))
            .filter_map(|((cell, raw), outputs)| Some((cell, raw, outputs.as_ref()?)));
        let mut edits = Vec::new();
        let mut has_changed = false;
        for (position, (cell, raw, outputs)) in (1..).zip(runs) {
            let count = cell.execution_count().unwrap_or(position);
            if cell.execution_count().is_none() {
                edits.extend(self.edit(raw, "execution_count", &count.into()));
            }
            if !cell.shows(outputs) {
                has_changed = true;
                edits.extend(self.edit(raw, "outputs", &output::stored(outputs, count)));
            }
        }
        edits.sort_by_key(|(place, _)| place.start);
        let mut text = String::new();
        let mut position = 0;
        for (place, replacement) in edits {
            text.extend([&self.text[position..place.start], &replacement]);
            position = place.end;
        }
        Ok(has_changed.then(|| text + &self.text[position..]))
    }

    /// What to replace, and by what, so that a field of a cell has this value.
    fn edit(&self, cell: &RawFields, field: &str, value: &Value) -> Option<(Range<usize>, String)> {
        let Some(old) = cell.get(field) else {
            let end = self.place_of(cell.get("source")?).end;
            return Some((end..end, format!(", \"{field}\": {value}")));
        };
        let place = self.place_of(old);
        // The fields of a cell are three levels deep.
        let replacement = match self.text[..place.start].rsplit_once('\n') {
            Some((_, line)) => {
                let margin = &line[..line.len() - line.trim_start().len()];
                pretty(value, &margin[..margin.len() / 3]).replace('\n', &format!("\n{margin}"))
            }
            None => value.to_string(),
        };
        Some((place, replacement))
    }

    fn place_of(&self, part: &RawValue) -> Range<usize> {
        let start = part.get().as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.get().len()
    }
}
