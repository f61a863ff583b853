//! Interned names. They compare by text, so no result depends on the order in which they were met.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

struct Interned {
    hash: u64,
    text: Box<str>,
    /// Its length without a trailing number.
    stem: usize,
}

#[derive(Clone, Copy)]
pub struct Name(&'static Interned);

thread_local! {
    static NAMES: RefCell<HashTable<Name>> = const { RefCell::new(HashTable::new()) };
}

impl Name {
    pub fn new(text: &str) -> Self {
        let hash = FxBuildHasher.hash_one(text);
        NAMES.with_borrow_mut(|names| {
            *names
                .entry(hash, |name| name.as_str() == text, |name| name.0.hash)
                .or_insert_with(|| {
                    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit()).len();
                    Name(Box::leak(Box::new(Interned { hash, text: text.into(), stem })))
                })
                .get()
        })
    }

    pub fn as_str(self) -> &'static str {
        &self.0.text
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// Alphabetical, with a trailing number by value: `p2` comes before `p10`.
impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |name: &Self| {
            let text = name.as_str().as_bytes();
            (&text[..name.0.stem], text.len(), text)
        };
        if self == other { Ordering::Equal } else { key(self).cmp(&key(other)) }
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
    }
}
