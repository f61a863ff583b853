//! A list of pending work that is served like a lift: on in one direction, then back.
//!
//! A change thus travels the length of a chain in one pass, whichever way the chain was numbered.

use std::collections::BTreeSet;

pub struct Sweep<T> {
    pending: BTreeSet<T>,
    last: Option<T>,
    is_ascending: bool,
}

impl<T: Copy + Ord> Sweep<T> {
    pub fn new(items: impl IntoIterator<Item = T>) -> Self {
        Self { pending: items.into_iter().collect(), last: None, is_ascending: true }
    }

    pub fn add(&mut self, items: impl IntoIterator<Item = T>) {
        self.pending.extend(items);
    }

    /// The next item. It stays so until it is finished or others are added.
    pub fn current(&self) -> Option<T> {
        let Some(last) = self.last else { return self.pending.first().copied() };
        let above = self.pending.range(last..).find(|item| **item != last);
        let below = self.pending.range(..last).next_back();
        if self.is_ascending { above.or(below) } else { below.or(above) }.or(self.pending.first()).copied()
    }

    pub fn finish(&mut self, item: T) {
        self.pending.remove(&item);
        if let Some(last) = self.last.replace(item).filter(|last| *last != item) {
            self.is_ascending = last < item;
        }
    }
}
