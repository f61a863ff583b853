//! Builds a structure from rows that name their states, in any order.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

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

/// States are numbered in the order of their rows. Names are looked up only at the end, in one tight
/// loop, which lets the processor overlap the cache misses of a large table.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    names: StateNames,
    labels: Rows<Atom>,
    targets: String,
    target_lengths: Rows<u32>,
    initial: Vec<String>,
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
        self.target_lengths.push(successors.into_iter().map(|name| {
            self.targets.push_str(name);
            name.len() as u32
        }));
    }

    /// Without any, the first row's state is initial.
    pub fn initial(&mut self, name: &str) {
        self.initial.push(name.to_owned());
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
        let mut index = Index { names: StateNames::default(), table: HashTable::with_capacity(rows) };
        let defined = || (0..rows).filter_map(|row| self.names.get(row));
        for name in defined() {
            if index.find(name).is_some() {
                return Err(BuildError::Duplicate(name.into()));
            }
            index.add(name);
        }
        let similar = |name: &str| closest(name, defined()).map(String::from);
        let (mut successors, mut rest) = (Rows::default(), self.targets.as_str());
        let mut row_targets = Vec::new();
        for (row, own_name) in defined().enumerate() {
            for &length in self.target_lengths.row(row) {
                let name;
                (name, rest) = rest.split_at(length as usize);
                row_targets.push(match index.find(name) {
                    Some(state) => state,
                    None if deadlocks == Deadlocks::Loop => index.add(name),
                    None => return Err(BuildError::Undefined { state: name.into(), similar: similar(name) }),
                });
            }
            if row_targets.is_empty() {
                if deadlocks == Deadlocks::Refuse {
                    return Err(BuildError::Deadlock(own_name.into()));
                }
                row_targets.push(State::new(row));
            }
            successors.push_set(row_targets.drain(..));
        }
        (rows..index.table.len()).for_each(|state| successors.push([State::new(state)]));
        let mut initial = OrderedSet::default();
        for name in &self.initial {
            let unknown = || BuildError::UnknownInitial { state: name.clone(), similar: similar(name) };
            initial.insert(index.find(name).ok_or_else(unknown)?);
        }
        let initial = if initial.is_empty() { vec![State::new(0)] } else { initial.into_iter().collect() };
        let labels = |state: State| if state.index() < rows { self.labels.row(state.index()) } else { &[] };
        Ok(Kripke::new(index.names, successors, initial, self.declared.clone(), |state| {
            labels(state).iter().copied()
        }))
    }
}

struct Index {
    names: StateNames,
    table: HashTable<(Key, State)>,
}

/// A name of up to eleven bytes with its length, so that most lookups need not fetch the text.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key([u8; 12]);

impl Key {
    const WHOLE: usize = 11;

    fn new(name: &str) -> Self {
        let (mut bytes, length) = ([0; 12], name.len().min(Self::WHOLE));
        bytes[..length].copy_from_slice(&name.as_bytes()[..length]);
        bytes[Self::WHOLE] = name.len().min(Self::WHOLE + 1) as u8;
        Self(bytes)
    }
}

impl Index {
    fn find(&self, name: &str) -> Option<State> {
        let key = Key::new(name);
        let same = |(other, state): &(Key, State)| {
            *other == key && (name.len() <= Key::WHOLE || self.names.get(state.index()) == Some(name))
        };
        self.table.find(FxBuildHasher.hash_one(name), same).map(|(_, state)| *state)
    }

    fn add(&mut self, name: &str) -> State {
        let state = State::new(self.table.len());
        self.names.push(name);
        let rehash =
            |(_, state): &(Key, State)| FxBuildHasher.hash_one(self.names.get(state.index()).unwrap_or(""));
        self.table.insert_unique(FxBuildHasher.hash_one(name), (Key::new(name), state), rehash);
        state
    }
}
