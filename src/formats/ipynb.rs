//! Jupyter notebooks, in version 4 of their format.

use serde_json::{Value, json};

use crate::base::ReadError;
use crate::syntax::Span;

pub enum Cell {
    Prose(String),
    /// With its outputs.
    Code(String, Vec<Value>),
}

/// Text may be stored as a list of lines.
fn text(value: &Value) -> Option<String> {
    value.as_str().map(String::from).or_else(|| value.as_array()?.iter().map(Value::as_str).collect())
}

fn parse(notebook: &str) -> Result<Value, ReadError> {
    let root: Value = serde_json::from_str(notebook).map_err(ReadError::anywhere)?;
    let is_whole = root["cells"]
        .as_array()
        .is_some_and(|cells| cells.iter().all(|cell| cell.is_object() && text(&cell["source"]).is_some()));
    if is_whole {
        Ok(root)
    } else {
        Err(ReadError::anywhere("this is no notebook: it lacks `cells`, each with its `source`"))
    }
}

/// The notebook as a script, with prose as comments and results as `#>` lines; and where those of each code cell are.
pub fn script(notebook: &str) -> Result<(String, Vec<Span>), ReadError> {
    let mut script = String::new();
    let mut records = Vec::new();
    for cell in parse(notebook)?["cells"].as_array().into_iter().flatten() {
        let source = text(&cell["source"]).unwrap_or_default().replace("\r\n", "\n");
        if cell["cell_type"] != "code" {
            script.extend(source.lines().map(|line| format!("# {line}\n")));
            continue;
        }
        script += &format!("{}\n", source.trim_end());
        let results = cell["outputs"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(|output| text(&output["data"]["text/plain"]));
        let start = script.len();
        results.for_each(|result| script.extend(result.lines().map(|line| format!("#> {line}\n"))));
        records.push(start..script.len());
        // No statement goes on into the next cell.
        script += ";\n";
    }
    Ok((script, records))
}

pub fn write(cells: Vec<Cell>) -> String {
    let mut count = 0;
    let cell = |(index, cell): (usize, Cell)| {
        let (mut fields, source) = match cell {
            Cell::Prose(source) => (json!({"cell_type": "markdown"}), source),
            Cell::Code(source, outputs) => {
                count += 1;
                (json!({"cell_type": "code", "execution_count": count, "outputs": outputs}), source)
            }
        };
        (fields["id"], fields["metadata"]) = (format!("cell-{index}").into(), json!({}));
        fields["source"] = source.split_inclusive('\n').collect();
        fields
    };
    let metadata = json!({
        "kernelspec": {"name": "ctlforget", "display_name": "ctlforget", "language": "ctl"},
        "language_info": {"name": "ctl", "mimetype": "text/plain", "file_extension": ".ctl"},
    });
    let cells = Vec::from_iter(cells.into_iter().enumerate().map(cell));
    format!("{:#}\n", json!({"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}))
}

/// The notebook with other outputs for its code cells, which are numbered from 1.
pub fn with_outputs(notebook: &str, outputs: impl Fn(usize) -> Vec<Value>) -> Result<String, ReadError> {
    let mut root = parse(notebook)?;
    let cells = root["cells"].as_array_mut().into_iter().flatten().filter(|cell| cell["cell_type"] == "code");
    for (count, cell) in (1..).zip(cells) {
        (cell["execution_count"], cell["outputs"]) = (count.into(), outputs(count).into());
    }
    Ok(format!("{root:#}\n"))
}
