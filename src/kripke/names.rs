//! The names of states, and the way back from a name to its state.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::State;

/// Lookups in one tight loop let the processor overlap the cache misses of a large table.
const BATCH: usize = 512;

/// Names in one buffer. A structure without any has the states `s0`, `s1`, ...
#[derive(Clone, Debug, Default)]
pub struct StateNames {
    text: String,
    ends: Vec<usize>,
}

impl StateNames {
    #[inline]
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        Some(&self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.ends.iter().scan(0, |start, &end| Some(&self.text[std::mem::replace(start, end)..end]))
    }
}

/// A short name itself, so that a lookup need not fetch the text; of a longer one, its hash. The bytes that
/// pad the one and mark the other never occur in UTF-8.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key([u8; 8]);

impl Key {
    const HASHED: u8 = 0xFE;

    fn new(name: &str) -> Self {
        let packed = match name.len() {
            0..=8 => name.bytes().fold(u64::MAX, |packed, byte| packed << 8 | u64::from(byte)),
            _ => FxBuildHasher.hash_one(name) << 8 | u64::from(Self::HASHED),
        };
        Self(packed.to_le_bytes())
    }

    fn hash(self) -> u64 {
        FxBuildHasher.hash_one(u64::from_le_bytes(self.0))
    }

    fn finds(self, name: &str, &(other, state): &(Key, State), names: &StateNames) -> bool {
        other == self && (self.0[0] != Self::HASHED || names.get(state.index()) == Some(name))
    }
}

pub struct Directory {
    names: StateNames,
    table: HashTable<(Key, State)>,
}

fn in_batches<'a>(names: impl Iterator<Item = &'a str>, mut visit: impl FnMut(Key, &'a str)) {
    let (mut keyed, mut batch) = (names.map(|name| (Key::new(name), name)).peekable(), Vec::new());
    while keyed.peek().is_some() {
        batch.extend(keyed.by_ref().take(BATCH));
        batch.drain(..).for_each(|(key, name)| visit(key, name));
    }
}

impl Directory {
    /// Fails with the first name that is there twice.
    pub fn new(names: StateNames) -> Result<Self, String> {
        let (mut table, mut duplicate) = (HashTable::with_capacity(names.len()), None);
        in_batches(names.iter(), |key, name| {
            let state = State::new(table.len());
            match table.entry(key.hash(), |entry| key.finds(name, entry, &names), |(key, _)| key.hash()) {
                Entry::Occupied(_) => drop(duplicate.get_or_insert_with(|| name.to_owned())),
                Entry::Vacant(place) => drop(place.insert((key, state))),
            }
        });
        duplicate.map_or(Ok(Self { names, table }), Err)
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn into_names(self) -> StateNames {
        self.names
    }

    #[inline]
    fn find(&self, key: Key, name: &str) -> Option<State> {
        self.table.find(key.hash(), |entry| key.finds(name, entry, &self.names)).map(|(_, state)| *state)
    }

    pub fn find_all<'a>(&self, names: impl Iterator<Item = &'a str>) -> Vec<Option<State>> {
        let mut found = Vec::new();
        in_batches(names, |key, name| found.push(self.find(key, name)));
        found
    }

    pub fn find_or_add(&mut self, name: &str) -> State {
        let (key, fresh) = (Key::new(name), State::new(self.len()));
        self.find(key, name).unwrap_or_else(|| {
            self.names.push(name);
            self.table.insert_unique(key.hash(), (key, fresh), |(key, _)| key.hash());
            fresh
        })
    }
}
