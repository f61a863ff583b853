//! A text to run, and where it came from.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::base::{Budget, ReadError};
use crate::formats::text::{self, Storage};
use crate::formats::{Format, ipynb};
use crate::syntax::Span;

pub struct Source {
    pub path: Option<PathBuf>,
    pub text: String,
    pub storage: Storage,
    /// For Markdown, the text with all but the `ctl` blocks blanked, so that offsets agree.
    code: Option<String>,
    /// For a Jupyter notebook, the file, and where `text` has the results of each of its cells.
    pub notebook: Option<(String, Vec<Span>)>,
    /// The last offset whose line was asked for, and that line.
    bookmark: Cell<(usize, usize)>,
}

impl Source {
    pub fn new(text: impl Into<String>) -> Rc<Self> {
        Self::with_origin(text.into(), None, Storage::default())
    }

    pub fn with_origin(text: String, path: Option<PathBuf>, storage: Storage) -> Rc<Self> {
        let code =
            (path.as_deref().and_then(Format::of) == Some(Format::Markdown)).then(|| ctl_blocks(&text));
        Rc::new(Self { path, text, storage, code, notebook: None, bookmark: Cell::new((0, 1)) })
    }

    pub fn read(path: &Path, budget: &Budget) -> Result<Rc<Self>, ReadError> {
        let (text, storage) = text::read_file(path, budget)?;
        if Format::of(path) != Some(Format::Notebook) {
            return Ok(Self::with_origin(text, Some(path.to_owned()), storage));
        }
        let (script, records) = ipynb::script(&text)?;
        let path = Some(path.to_owned());
        let notebook = Some((text, records));
        Ok(Rc::new(Self { path, text: script, storage, code: None, notebook, bookmark: Cell::new((0, 1)) }))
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

fn ctl_blocks(markdown: &str) -> String {
    let mut code = String::with_capacity(markdown.len());
    let mut open = None::<(&str, bool)>;
    for line in markdown.split_inclusive('\n') {
        let trimmed = if open.is_none() { without_list_marks(line.trim()) } else { line.trim() };
        let info = trimmed.trim_start_matches(if trimmed.starts_with('~') { '~' } else { '`' });
        let fence = &trimmed[..trimmed.len() - info.len()];
        match open {
            None if fence.len() >= 3 && !info.contains('`') => {
                open = Some((fence, info.split_whitespace().next() == Some("ctl")))
            }
            Some((opener, _)) if fence.starts_with(opener) && info.is_empty() => open = None,
            Some((_, true)) => {
                code += line;
                continue;
            }
            _ => {}
        }
        code.extend(line.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    code
}

/// A fence may open on the first line of a list item.
fn without_list_marks(mut line: &str) -> &str {
    let is_mark = |word: &str| {
        matches!(word.trim_start_matches(|c: char| c.is_ascii_digit()), "-" | "*" | "+" | "." | ")")
    };
    while let Some((_, rest)) = line.split_once(char::is_whitespace).filter(|(word, _)| is_mark(word)) {
        line = rest.trim_start();
    }
    line
}
