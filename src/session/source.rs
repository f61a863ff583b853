//! A text to run, and where it came from.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::formats::text::{self, Storage};
use crate::formats::{Format, markdown};
use crate::syntax::Span;

pub struct Source {
    pub path: Option<PathBuf>,
    /// If the file is a notebook, which cell of it this is.
    pub cell: Option<CellNumber>,
    pub text: String,
    pub storage: Storage,
    /// For Markdown, the text with all but the `ctl` blocks blanked, so that offsets agree.
    code: Option<String>,
    /// The last offset whose line was asked for, and that line.
    bookmark: Cell<(usize, usize)>,
}

/// It counts the cells of every kind, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellNumber(pub usize);

impl CellNumber {
    pub fn at(index: usize) -> Self {
        Self(index + 1)
    }

    /// As in `paper.ipynb:cell 3`.
    pub fn within(self, notebook: &Path) -> String {
        format!("{}:cell {}", notebook.display(), self.0)
    }
}

impl Source {
    fn typed(text: String) -> Self {
        Self {
            path: None,
            cell: None,
            text,
            storage: Storage::default(),
            code: None,
            bookmark: Cell::new((0, 1)),
        }
    }

    pub fn new(text: impl Into<String>) -> Rc<Self> {
        Rc::new(Self::typed(text.into()))
    }

    pub fn of_file(text: String, path: &Path, storage: Storage) -> Rc<Self> {
        let code = (Format::of(path) == Some(Format::Markdown)).then(|| markdown::ctl_blocks(&text));
        Rc::new(Self { path: Some(path.to_owned()), storage, code, ..Self::typed(text) })
    }

    pub fn of_cell(text: &str, notebook: &Path, cell: CellNumber) -> Rc<Self> {
        let text = text.replace("\r\n", "\n");
        Rc::new(Self { path: Some(notebook.to_owned()), cell: Some(cell), ..Self::typed(text) })
    }

    pub fn code(&self) -> &str {
        self.code.as_ref().unwrap_or(&self.text)
    }

    /// A file that this source names.
    pub fn resolve(&self, name: &str) -> PathBuf {
        at_home(name).unwrap_or_else(|| {
            self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).join(name)
        })
    }

    pub fn line(&self, offset: usize) -> usize {
        let (from, line) = Some(self.bookmark.get()).filter(|(from, _)| *from <= offset).unwrap_or((0, 1));
        let line = line + text::line_number(&self.text[from..], offset - from) - 1;
        self.bookmark.set((offset, line));
        line
    }

    /// The comments in a gap between statements, without recorded results. An empty one stands for blank lines.
    pub fn comments(&self, gap: Span) -> Vec<&str> {
        let mut lines: Vec<&str> = self.code()[gap.clone()]
            .split('\n')
            .map(|line| line.trim_start_matches([';', ' ']).trim())
            .collect();
        lines.pop_if(|last| last.is_empty());
        if gap.start > 0 && lines.first().is_some_and(|rest_of_line| rest_of_line.is_empty()) {
            lines.remove(0);
        }
        lines.retain(|line| !line.starts_with("#>"));
        lines.dedup_by(|line, before| line.is_empty() && before.is_empty());
        lines
    }
}

/// The path that starts with `~/`, if this one does.
pub fn at_home(name: &str) -> Option<PathBuf> {
    name.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest)))
}
