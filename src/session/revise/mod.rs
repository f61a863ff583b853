//! `--check` and `--update`: compares the results of a session with those recorded in its file, or renews them.
//!
//! `lines` finds the records of a text and `cells` those of a notebook. `agreement` says whether one still holds.

mod agreement;
mod cells;
mod lines;

use std::path::Path;

use super::error::Error;
use super::script::Script;
use super::source::CellNumber;
use super::{Audience, Interpreter};
use crate::formats::{Format, text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Revision {
    Check,
    Update,
}

/// A recorded result that is no longer right.
pub struct Change {
    pub cell: Option<CellNumber>,
    pub line: usize,
    pub old: String,
    pub new: String,
}

enum Finding {
    Changes(Vec<Change>),
    /// The new text of the file.
    Outdated(String),
    Nothing,
}

/// A file with an error is left as it is.
pub fn revise(
    path: &Path,
    revision: Revision,
    session: &mut Interpreter,
    others: &mut dyn Audience,
) -> Result<Vec<Change>, Error> {
    if Format::of(path).is_some_and(|format| !format.holds_session()) {
        return Err(Error::new(format!("`{}` is no session, so it holds no results", path.display())));
    }
    let (finding, storage) = match Script::read(path, &session.budget())? {
        Script::Text(source) => (lines::revise(&source, revision, session, others)?, source.storage),
        Script::Notebook(file) => (cells::revise(&file, revision, session, others)?, file.storage),
    };
    match finding {
        Finding::Changes(changes) => return Ok(changes),
        Finding::Outdated(new) => {
            text::write_file(path, &new, storage).map_err(|error| Error::writing(path, &error))?
        }
        Finding::Nothing => {}
    }
    Ok(Vec::new())
}
