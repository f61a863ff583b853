//! What a cell shows: as a message of the kernel, and as a notebook stores it.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{joined, lines};

#[derive(Clone, Debug, PartialEq)]
pub enum Output {
    Stream(Stream, String),
    /// One value in several forms.
    Result(BTreeMap<MediaType, String>),
    Error {
        name: String,
        message: String,
        traceback: Vec<String>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Stdout,
    Stderr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MediaType {
    Plain,
    Markdown,
    Latex,
    Svg,
}

impl MediaType {
    const ALL: [Self; 4] = [Self::Plain, Self::Markdown, Self::Latex, Self::Svg];

    fn name(self) -> &'static str {
        match self {
            Self::Plain => "text/plain",
            Self::Markdown => "text/markdown",
            Self::Latex => "text/latex",
            Self::Svg => "image/svg+xml",
        }
    }
}

impl Output {
    pub(super) fn read(stored: &Value) -> Self {
        let text = |value: &Value| joined(value).unwrap_or_default();
        match stored["output_type"].as_str() {
            Some("stream") => {
                let stream = if stored["name"] == "stderr" { Stream::Stderr } else { Stream::Stdout };
                Self::Stream(stream, text(&stored["text"]))
            }
            Some("error") => Self::Error {
                name: text(&stored["ename"]),
                message: text(&stored["evalue"]),
                traceback: stored["traceback"].as_array().into_iter().flatten().map(text).collect(),
            },
            _ => {
                let form = |media: MediaType| Some((media, joined(&stored["data"][media.name()])?));
                Self::Result(MediaType::ALL.into_iter().filter_map(form).collect())
            }
        }
    }

    /// The type of its message, which is also its `output_type` in a file.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Stream(..) => "stream",
            Self::Result(_) => "execute_result",
            Self::Error { .. } => "error",
        }
    }

    /// Its fields in the cell with this count, with each long text as `spell` gives it.
    pub fn content(&self, count: u64, spell: fn(&str) -> Value) -> Value {
        match self {
            Self::Stream(Stream::Stdout, text) => json!({"name": "stdout", "text": spell(text)}),
            Self::Stream(Stream::Stderr, text) => json!({"name": "stderr", "text": spell(text)}),
            Self::Result(forms) => {
                let data = Value::from_iter(forms.iter().map(|(media, text)| (media.name(), spell(text))));
                json!({"execution_count": count, "data": data, "metadata": {}})
            }
            Self::Error { name, message, traceback } => {
                json!({"ename": name, "evalue": message, "traceback": traceback})
            }
        }
    }
}

/// The value of a cell's `outputs`.
pub(super) fn stored(outputs: &[Output], count: u64) -> Value {
    let one = |output: &Output| {
        let mut content = output.content(count, lines);
        content["output_type"] = output.kind().into();
        content
    };
    with_streams_joined(outputs.iter().cloned()).iter().map(one).collect()
}

/// JupyterLab joins neighbouring pieces of a stream, and nbclient does not.
fn with_streams_joined(outputs: impl IntoIterator<Item = Output>) -> Vec<Output> {
    let mut all = Vec::new();
    for output in outputs {
        match (all.last_mut(), output) {
            (Some(Output::Stream(earlier, text)), Output::Stream(stream, more)) if *earlier == stream => {
                *text += &more
            }
            (_, output) => all.push(output),
        }
    }
    all
}

/// The outputs without what depends on the client or on the clock, such as a line of progress that was wiped.
pub(super) fn as_seen(outputs: &[Output]) -> Vec<Output> {
    let visible = |output: Output| {
        let Output::Stream(stream, text) = output else { return Some(output) };
        let last_written = |line: &str| line.rsplit('\r').next().unwrap_or(line).trim_end().to_owned();
        let text = Vec::from_iter(text.split('\n').map(last_written)).join("\n");
        (!text.is_empty()).then_some(Output::Stream(stream, text))
    };
    with_streams_joined(with_streams_joined(outputs.iter().cloned()).into_iter().filter_map(visible))
}
