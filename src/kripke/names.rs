//! The names of states, and the way back from a name to its state.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::State;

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
/// pad the one and mark the other or a vacancy never occur in UTF-8.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key([u8; 8]);

impl Key {
    const HASHED: u8 = 0xFE;
    const VACANT: Self = Self([0xFD; 8]);

    fn new(name: &str) -> Self {
        let packed = match name.len() {
            0..=8 => name.bytes().fold(u64::MAX, |packed, byte| packed << 8 | u64::from(byte)),
            _ => FxBuildHasher.hash_one(name) << 8 | u64::from(Self::HASHED),
        };
        Self(packed.to_le_bytes())
    }

    fn hash(self) -> usize {
        FxBuildHasher.hash_one(u64::from_le_bytes(self.0)) as usize
    }
}

/// A hash table with linear probing. A library's table hides its slots, and fetching those of many names
/// in one tight loop is what lets the processor overlap the cache misses.
pub struct Directory {
    names: StateNames,
    /// A power of two, and at most half full.
    slots: Vec<(Key, State)>,
}

impl Directory {
    /// Fails with the first name that is there twice.
    pub fn new(names: StateNames) -> Result<Self, String> {
        let slots = vec![(Key::VACANT, State::new(0)); (2 * names.len()).next_power_of_two()];
        let mut directory = Self { names, slots };
        let mut count = 0;
        let mut batch = Vec::new();
        while count < directory.names.len() {
            let names = (count..directory.names.len()).filter_map(|index| directory.names.get(index));
            batch.extend(names.take(BATCH).map(Key::new));
            directory.fetch(batch.iter().copied());
            for key in batch.drain(..) {
                let name = directory.names.get(count).unwrap_or_default();
                let Err(vacant) = directory.probe(key, name) else { return Err(name.into()) };
                directory.slots[vacant] = (key, State::new(count));
                count += 1;
            }
        }
        Ok(directory)
    }

    pub fn into_names(self) -> StateNames {
        self.names
    }

    fn slot(&self, hash: usize) -> usize {
        hash & (self.slots.len() - 1)
    }

    /// Brings the first slot of each key into the cache.
    fn fetch(&self, keys: impl Iterator<Item = Key>) {
        std::hint::black_box(keys.fold(0, |sum, key| sum ^ self.slots[self.slot(key.hash())].0.0[0]));
    }

    /// The state of that name, or else the vacant slot where it belongs.
    #[inline]
    fn probe(&self, key: Key, name: &str) -> Result<State, usize> {
        let mut slot = self.slot(key.hash());
        loop {
            let (other, state) = self.slots[slot];
            if other == key && (key.0[0] != Key::HASHED || self.names.get(state.index()) == Some(name)) {
                return Ok(state);
            }
            if other == Key::VACANT {
                return Err(slot);
            }
            slot = self.slot(slot + 1);
        }
    }

    pub fn find_all<'a>(&self, names: impl Iterator<Item = &'a str>) -> Vec<Option<State>> {
        let mut keyed = names.map(|name| (Key::new(name), name)).peekable();
        let mut found = Vec::new();
        let mut batch = Vec::new();
        while keyed.peek().is_some() {
            batch.extend(keyed.by_ref().take(BATCH));
            self.fetch(batch.iter().map(|(key, _)| *key));
            found.extend(batch.drain(..).map(|(key, name)| self.probe(key, name).ok()));
        }
        found
    }
}
