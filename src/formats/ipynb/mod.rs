//! Jupyter notebooks, in version 4 of their format. Whatever this program has no use for is kept as it is.

mod output;
mod write;

use serde_json::{Map, Value, json};

use crate::base::ReadError;
pub use output::{MediaType, Output, Stream};
pub use write::write;

pub const KERNEL: &str = "ctlforget";
pub const LANGUAGE: &str = "ctl";

pub struct Notebook {
    /// The whole file.
    text: String,
    pub metadata: Metadata,
    pub cells: Vec<Cell>,
}

/// What a notebook says of itself, such as its kernel and its title.
#[derive(Clone, Default)]
pub struct Metadata(Map<String, Value>);

#[derive(Clone)]
pub struct Cell {
    pub source: String,
    /// All its other fields.
    fields: Map<String, Value>,
}

/// What Jupyter does with a cell when it runs the whole notebook.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Markdown or raw text.
    Prose,
    /// Code that is blank, or has the tag `skip-execution`.
    Skipped,
    Code,
    /// Code with the tag `raises-exception`, whose error does not end the run.
    MayFail,
}

/// Text may be stored as a list of lines.
fn joined(value: &Value) -> Option<String> {
    value.as_str().map(String::from).or_else(|| value.as_array()?.iter().map(Value::as_str).collect())
}

fn lines(text: &str) -> Value {
    text.split_inclusive('\n').collect()
}

pub fn language_info() -> Value {
    let version = env!("CARGO_PKG_VERSION");
    json!({"name": LANGUAGE, "version": version, "mimetype": "text/plain", "file_extension": ".ctl"})
}

/// The kernel or the language that the metadata names, if it is not this one.
fn foreign_kernel(metadata: &Value) -> Option<&str> {
    let kernel = metadata["kernelspec"]["name"].as_str().filter(|name| !name.is_empty());
    let of_kernel = metadata["kernelspec"]["language"].as_str().filter(|name| !name.is_empty());
    // This is left from the last run, so it may be older than the choice of the kernel.
    let of_last_run = metadata["language_info"]["name"].as_str().filter(|name| !name.is_empty());
    if kernel == Some(KERNEL) || of_kernel == Some(LANGUAGE) {
        return None;
    }
    kernel.or(of_kernel).or(of_last_run.filter(|language| *language != LANGUAGE))
}

impl Notebook {
    pub fn read(text: String) -> Result<Self, ReadError> {
        let root: Value = serde_json::from_str(&text).map_err(ReadError::anywhere)?;
        if let Some(version) = root["nbformat"].as_u64().filter(|version| *version != 4) {
            return Err(ReadError::anywhere(format!(
                "this notebook is in version {version} of the format, and only version 4 is read"
            )));
        }
        if let Some(other) = foreign_kernel(&root["metadata"]) {
            return Err(ReadError::anywhere(format!("this notebook is for `{other}`, not for `{KERNEL}`")));
        }
        let cells = root["cells"]
            .as_array()
            .and_then(|cells| cells.iter().map(Cell::read).collect())
            .ok_or(ReadError::anywhere("this is no notebook: it lacks `cells`, each with its `source`"))?;
        let metadata = Metadata(root["metadata"].as_object().cloned().unwrap_or_default());
        Ok(Self { text, metadata, cells })
    }
}

impl Cell {
    fn read(stored: &Value) -> Option<Self> {
        let mut fields = stored.as_object()?.clone();
        let source = joined(&fields.remove("source")?)?;
        Some(Self { source, fields })
    }

    fn new(cell_type: &str, source: String) -> Self {
        Self { source, fields: Map::from_iter([("cell_type".into(), cell_type.into())]) }
    }

    pub fn markdown(source: String) -> Self {
        Self::new("markdown", source)
    }

    pub fn code(source: String) -> Self {
        Self::new("code", source)
    }

    fn field(&self, name: &str) -> &Value {
        self.fields.get(name).unwrap_or(&Value::Null)
    }

    pub fn role(&self) -> Role {
        let tags = self.field("metadata")["tags"].as_array();
        let has_tag = |wanted: &str| tags.is_some_and(|tags| tags.iter().any(|tag| tag == wanted));
        if self.field("cell_type") != "code" {
            Role::Prose
        } else if self.source.trim().is_empty() || has_tag("skip-execution") {
            Role::Skipped
        } else if has_tag("raises-exception") {
            Role::MayFail
        } else {
            Role::Code
        }
    }

    pub fn outputs(&self) -> Vec<Output> {
        self.field("outputs").as_array().into_iter().flatten().map(Output::read).collect()
    }

    fn execution_count(&self) -> Option<u64> {
        self.field("execution_count").as_u64()
    }

    /// Whether a reader would see just these outputs under it.
    fn shows(&self, outputs: &[Output]) -> bool {
        output::as_seen(&self.outputs()) == output::as_seen(outputs)
    }
}
