//! Files: decoding text, reading structures from other tools' formats, and writing them.

pub mod hoa;
pub mod ipynb;
pub mod markdown;
pub mod text;
pub mod yaml;

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Yaml,
    Json,
    Hoa,
    Smv,
    Markdown,
    Notebook,
    Latex,
    Svg,
    Dot,
}

impl Format {
    /// By the file's ending.
    pub fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "yaml" | "yml" => Self::Yaml,
            "json" => Self::Json,
            "hoa" => Self::Hoa,
            "smv" => Self::Smv,
            "md" | "markdown" => Self::Markdown,
            "ipynb" => Self::Notebook,
            "tex" => Self::Latex,
            "svg" => Self::Svg,
            "dot" | "gv" => Self::Dot,
            _ => return None,
        })
    }

    pub fn holds_session(self) -> bool {
        matches!(self, Self::Markdown | Self::Notebook)
    }

    pub fn holds_structure(self) -> bool {
        matches!(self, Self::Yaml | Self::Json | Self::Hoa | Self::Smv)
    }
}
