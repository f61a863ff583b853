//! What the interactive shell keeps between runs: its line history, and copies of its last sessions.

use std::fs;
use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::session::Session;

const SESSIONS_KEPT: usize = 10;

pub struct Recovery {
    directory: PathBuf,
    own: PathBuf,
    /// How many statements the copy holds.
    saved: usize,
}

impl Recovery {
    /// None if there is no place to keep anything.
    pub fn open() -> Option<Self> {
        let directory = dirs::state_dir().or_else(dirs::data_local_dir)?.join("ctlforget");
        fs::create_dir_all(&directory).ok()?;
        let started = SystemTime::now().duration_since(UNIX_EPOCH).ok()?.as_millis();
        Some(Self {
            own: directory.join(format!("session-{started}-{}.ctl", std::process::id())),
            directory,
            saved: 0,
        })
    }

    pub fn history_file(&self) -> PathBuf {
        self.directory.join("history")
    }

    /// The latest earlier session. The oldest ones are removed.
    pub fn previous_session(&self) -> Option<PathBuf> {
        let entries = fs::read_dir(&self.directory).ok()?.flatten();
        let mut sessions: Vec<_> = entries
            .filter(|entry| entry.file_name().to_string_lossy().starts_with("session-"))
            .map(|entry| (entry.metadata().and_then(|about| about.modified()).ok(), entry.path()))
            .collect();
        sessions.sort();
        sessions.iter().rev().skip(SESSIONS_KEPT).for_each(|(_, path)| drop(fs::remove_file(path)));
        sessions.pop().map(|(_, path)| path)
    }

    /// Brings the copy up to date, and gives its path if there is one.
    pub fn keep(&mut self, session: &Session) -> Option<&PathBuf> {
        if session.statement_count() != self.saved && session.save(&self.own) {
            self.saved = session.statement_count();
        }
        (self.saved > 0).then_some(&self.own)
    }
}
