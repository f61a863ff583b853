//! Sorts states into groups by their class and a signature, for one round of refinement.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Rows, State};
use crate::base::index_type;

index_type!(Class);
index_type!(Group);

/// A larger table is given up after its round, since clearing it would slow every later one.
const SMALL_TABLE: usize = 64;

#[derive(Default)]
pub struct Groups {
    signatures: Rows<u32>,
    /// Each group with half of its hash.
    table: HashTable<(u32, Group)>,
    /// For each group, the class that it is a part of, and its size.
    pub parts: Vec<(Class, u32)>,
    pub entries: Vec<(Group, State)>,
}

impl Groups {
    #[inline]
    pub fn add(&mut self, state: State, class: Class, signature: &[u32]) {
        let short = FxBuildHasher.hash_one((class, signature)) as u32;
        let spread = |short: u32| u64::from(short) << 32 | u64::from(short);
        let same = |&(other, group): &(u32, Group)| {
            other == short
                && self.parts[group.index()].0 == class
                && self.signatures.row(group.index()).iter().eq(signature)
        };
        let fresh = Group::new(self.parts.len());
        let entry = self.table.entry(spread(short), same, |&(short, _)| spread(short));
        let (_, group) = *entry.or_insert((short, fresh)).get();
        if group == fresh {
            self.signatures.push(signature.iter().copied());
            self.parts.push((class, 0));
        }
        self.parts[group.index()].1 += 1;
        self.entries.push((group, state));
    }

    pub fn clear(&mut self) {
        self.signatures.clear();
        if self.table.capacity() > SMALL_TABLE {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.parts.clear();
        self.entries.clear();
    }
}
