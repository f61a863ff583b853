//! Atoms. This is the one place that reads the text of an atom; all other code asks the atom.
//!
//! The text alone shows which names an atom spells. Whether those are variables, and so what the atom means,
//! depends on the types at hand, which `variables::Types` knows.

use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::base::Name;
use crate::base::letters::is_name_char;

/// Two atoms are equal if their texts are.
#[derive(Clone, Copy)]
pub struct Atom(&'static Interned);

pub type Atoms = BTreeSet<Atom>;

struct Interned {
    hash: u64,
    name: Name,
    spelling: OnceCell<Spelling>,
}

struct Spelling {
    comparison: Option<Comparison>,
    is_name: bool,
    owners: Box<[Name]>,
}

/// An atom such as `gear = low` or `n < 3`. Each side may be a variable or a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub left: Name,
    pub comparator: Comparator,
    pub right: Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparator {
    Equal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparator {
    const ALL: [Self; 5] = [Self::Equal, Self::Less, Self::AtMost, Self::Greater, Self::AtLeast];

    /// With the spaces round it.
    pub fn sign(self) -> &'static str {
        match self {
            Self::Equal => " = ",
            Self::Less => " < ",
            Self::AtMost => " <= ",
            Self::Greater => " > ",
            Self::AtLeast => " >= ",
        }
    }
}

thread_local! {
    static ATOMS: RefCell<HashTable<Atom>> = const { RefCell::new(HashTable::new()) };
}

impl Atom {
    pub fn new(text: &str) -> Self {
        let hash = FxBuildHasher.hash_one(text);
        let intern =
            || Self(Box::leak(Box::new(Interned { hash, name: Name::new(text), spelling: OnceCell::new() })));
        ATOMS.with_borrow_mut(|atoms| {
            *atoms.entry(hash, |atom| atom.as_str() == text, |atom| atom.0.hash).or_insert_with(intern).get()
        })
    }

    pub fn comparing(left: impl fmt::Display, comparator: Comparator, right: impl fmt::Display) -> Self {
        Self::new(&format!("{left}{}{right}", comparator.sign()))
    }

    pub fn name(self) -> Name {
        self.0.name
    }

    pub fn as_str(self) -> &'static str {
        self.0.name.as_str()
    }

    fn spelling(self) -> &'static Spelling {
        self.0.spelling.get_or_init(|| Spelling::of(self.as_str()))
    }

    pub fn comparison(self) -> Option<Comparison> {
        self.spelling().comparison
    }

    /// The two sides of `x = v`.
    pub fn equation(self) -> Option<(Name, Name)> {
        let Comparison { left, comparator, right } = self.comparison()?;
        (comparator == Comparator::Equal).then_some((left, right))
    }

    /// Whether it is a single name, such as `queue[2].full`, and no expression.
    pub fn is_name(self) -> bool {
        self.spelling().is_name
    }

    /// The names that stand for it in a set when no type is known: those that it spells, and the modules and
    /// arrays that they lie in. The `v` of `x = v` counts as a value.
    pub fn owners(self) -> &'static [Name] {
        &self.spelling().owners
    }
}

impl Spelling {
    fn of(text: &str) -> Self {
        let is_in_path = |c: char| is_name_char(c) || ".[]-$#".contains(c);
        let comparison = Comparator::ALL.into_iter().find_map(|comparator| {
            let (left, right) = text.split_once(comparator.sign())?;
            Some(Comparison { left: Name::new(left), comparator, right: Name::new(right) })
        });
        let is_name = text.chars().all(is_in_path);
        let is_expression = text.contains(['=', '<', '>']) || text.contains(" in ");
        let subject = match comparison {
            Some(Comparison { left, comparator: Comparator::Equal, right })
                if right.as_str().chars().all(is_in_path) =>
            {
                left.as_str()
            }
            _ => text,
        };
        let mut owners = vec![Name::new(subject)];
        for path in subject.split(|c| !is_in_path(c)).filter(|path| !path.is_empty()) {
            owners.extend(path.match_indices(['.', '[']).map(|(end, _)| Name::new(&path[..end])));
            owners.extend(is_expression.then(|| Name::new(path)));
        }
        Self { comparison, is_name, owners: owners.into() }
    }
}

impl From<Name> for Atom {
    fn from(name: Name) -> Self {
        Self::new(name.as_str())
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Atom {}

impl Hash for Atom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Atom {
    fn cmp(&self, other: &Self) -> Ordering {
        self.name().cmp(&other.name())
    }
}

impl PartialOrd for Atom {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
    }
}
