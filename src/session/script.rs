//! What can be run: one text, or the cells of a Jupyter notebook.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::error::Error;
use super::source::Source;
use crate::base::Budget;
use crate::formats::Format;
use crate::formats::ipynb::Notebook;
use crate::formats::text::{self, Storage};

pub enum Script {
    Text(Rc<Source>),
    Notebook(NotebookFile),
}

pub struct NotebookFile {
    pub path: PathBuf,
    pub storage: Storage,
    pub notebook: Notebook,
}

impl Script {
    pub fn new(text: impl Into<String>) -> Self {
        Self::Text(Source::new(text))
    }

    pub fn read(path: &Path, budget: &Budget) -> Result<Self, Error> {
        let unreadable = |error| Error::in_file(error, path, "");
        let (text, storage) = text::read_file(path, budget).map_err(unreadable)?;
        if Format::of(path) != Some(Format::Notebook) {
            return Ok(Self::Text(Source::of_file(text, path, storage)));
        }
        let notebook = Notebook::read(text).map_err(unreadable)?;
        Ok(Self::Notebook(NotebookFile { path: path.to_owned(), storage, notebook }))
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Text(source) => source.path.as_deref(),
            Self::Notebook(file) => Some(&file.path),
        }
    }
}
