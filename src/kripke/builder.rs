//! Builds a structure from rows that name their states, in any order.

use super::names::Directory;
use super::{Kripke, Rows, State, StateNames};
use crate::base::{OrderedSet, closest};
use crate::formula::Atom;

/// What becomes of a state without a successor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Deadlocks {
    #[default]
    Refuse,
    Loop,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BuildError {
    #[error("a structure needs at least one state")]
    Empty,
    #[error("the state `{0}` is defined twice")]
    Duplicate(String),
    #[error("the state `{0}` has no successor; give it one, or add self-loops with `:set deadlocks loop`")]
    Deadlock(String),
    #[error("the initial state `{state}` is not defined{}", did_you_mean(.similar))]
    UnknownInitial { state: String, similar: Option<String> },
    #[error("the state `{state}` has no row, so no successor{}", match .similar {
        Some(_) => did_you_mean(.similar),
        None => "; give it one, or add self-loops with `:set deadlocks loop`".into(),
    })]
    Undefined { state: String, similar: Option<String> },
}

fn did_you_mean(similar: &Option<String>) -> String {
    similar.as_ref().map_or(String::new(), |name| format!("; did you mean `{name}`?"))
}

impl BuildError {
    /// The state at fault.
    pub fn state(&self) -> Option<&str> {
        match self {
            Self::Empty => None,
            Self::Duplicate(state) | Self::Deadlock(state) => Some(state),
            Self::UnknownInitial { state, .. } | Self::Undefined { state, .. } => Some(state),
        }
    }
}

/// States are numbered in the order of their rows. Names are looked up only at the end, all at once.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    names: StateNames,
    labels: Rows<Atom>,
    targets: StateNames,
    /// Where each row's targets end.
    row_ends: Vec<u32>,
    initial: StateNames,
    declared: Vec<Atom>,
}

impl Builder {
    pub fn row<'a>(
        &mut self,
        name: &str,
        labels: impl IntoIterator<Item = Atom>,
        successors: impl IntoIterator<Item = &'a str>,
    ) {
        self.names.push(name);
        self.labels.push(labels);
        successors.into_iter().for_each(|name| self.targets.push(name));
        self.row_ends.push(self.targets.len() as u32);
    }

    /// Without any, the first row's state is initial.
    pub fn initial(&mut self, name: &str) {
        self.initial.push(name);
    }

    pub fn declare(&mut self, atom: Atom) {
        self.declared.push(atom);
    }

    pub fn row_count(&self) -> usize {
        self.labels.len()
    }

    pub fn finish(&self, deadlocks: Deadlocks) -> Result<Kripke, BuildError> {
        let rows = self.row_count();
        if rows == 0 {
            return Err(BuildError::Empty);
        }
        let index = Directory::new(self.names.clone()).map_err(BuildError::Duplicate)?;
        let similar = |name: &str| closest(name, self.names.iter()).map(String::from);
        let mut found = index.find_all(self.targets.iter()).into_iter().enumerate();
        let mut rowless = OrderedSet::default();
        let mut successors = Rows::default();
        let mut row_targets = Vec::new();
        let mut start = 0;
        for (row, &end) in self.row_ends.iter().enumerate() {
            for (position, state) in found.by_ref().take((end - std::mem::replace(&mut start, end)) as usize)
            {
                let name = || self.targets.get(position).unwrap_or_default();
                row_targets.push(match state {
                    Some(state) => state,
                    None if deadlocks == Deadlocks::Loop => State::new(rows + rowless.insert_full(name()).0),
                    None => {
                        return Err(BuildError::Undefined { state: name().into(), similar: similar(name()) });
                    }
                });
            }
            if row_targets.is_empty() {
                if deadlocks == Deadlocks::Refuse {
                    return Err(BuildError::Deadlock(self.names.get(row).unwrap_or_default().into()));
                }
                row_targets.push(State::new(row));
            }
            successors.push_set(row_targets.drain(..));
        }
        (rows..rows + rowless.len()).for_each(|state| successors.push([State::new(state)]));
        let mut initial = OrderedSet::default();
        for (name, state) in self.initial.iter().zip(index.find_all(self.initial.iter())) {
            let state = state.or_else(|| Some(State::new(rows + rowless.get_index_of(name)?)));
            initial.insert(
                state.ok_or_else(|| BuildError::UnknownInitial {
                    state: name.into(),
                    similar: similar(name),
                })?,
            );
        }
        let initial = if initial.is_empty() { vec![State::new(0)] } else { initial.into_iter().collect() };
        let labels = |state: State| if state.index() < rows { self.labels.row(state.index()) } else { &[] };
        let mut names = index.into_names();
        rowless.into_iter().for_each(|name| names.push(name));
        Ok(Kripke::new(names, successors, initial, self.declared.clone(), |state| {
            labels(state).iter().copied()
        }))
    }
}
