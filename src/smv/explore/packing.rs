//! Valuations as a few machine words each, and tables that number them.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::variables::Value;
use crate::variables::expression::term::{Role, Variable, VariableId};

/// Where a bit stands in a packed row.
#[derive(Clone, Copy)]
pub struct Place {
    pub word: u32,
    pub shift: u32,
}

impl Place {
    #[inline]
    pub fn is_set(self, row: &[u64]) -> bool {
        row[self.word as usize] >> self.shift & 1 == 1
    }

    #[inline]
    pub fn set(self, row: &mut [u64]) {
        row[self.word as usize] |= 1 << self.shift;
    }
}

/// Where the index of a variable's value stands.
#[derive(Clone)]
pub struct Field {
    pub variable: VariableId,
    pub lowest: Place,
    mask: u64,
}

impl Field {
    #[inline]
    pub fn index(&self, row: &[u64]) -> u64 {
        row[self.lowest.word as usize] >> self.lowest.shift & self.mask
    }
}

/// A row has the state variables. In a solution, a bit follows for each mark: a condition on the step.
#[derive(Clone)]
pub struct Packing {
    pub fields: Vec<Field>,
    /// The words of a valuation.
    pub width: usize,
}

impl Packing {
    pub fn new(variables: &[Variable]) -> Self {
        let mut fields = Vec::new();
        let mut lowest = Place { word: 0, shift: 0 };
        for (index, variable) in
            variables.iter().enumerate().filter(|(_, variable)| variable.role != Role::Input)
        {
            let bits = variable.domain.bits();
            if lowest.shift + bits > u64::BITS {
                lowest = Place { word: lowest.word + 1, shift: 0 };
            }
            fields.push(Field {
                variable: VariableId::new(index),
                lowest,
                mask: u64::MAX >> (u64::BITS - bits),
            });
            lowest.shift += bits;
        }
        Self { fields, width: lowest.word as usize + 1 }
    }

    /// The words of a solution with so many marks.
    pub fn stride(&self, marks: usize) -> usize {
        self.width + marks.div_ceil(u64::BITS as usize)
    }

    pub fn mark(&self, index: usize) -> Place {
        Place { word: self.width as u32 + index as u32 / u64::BITS, shift: index as u32 % u64::BITS }
    }

    /// `indices` has an entry for each variable.
    pub fn pack(&self, indices: &[u64], row: &mut [u64]) {
        for Field { variable, lowest, .. } in &self.fields {
            row[lowest.word as usize] |= indices[variable.index()] << lowest.shift;
        }
    }

    pub fn unpack<'a>(
        &'a self,
        variables: &'a [Variable],
        row: &'a [u64],
    ) -> impl Iterator<Item = (VariableId, Value)> + 'a {
        self.fields
            .iter()
            .map(|field| (field.variable, variables[field.variable.index()].domain.value(field.index(row))))
    }
}

/// Rows of one width, numbered in the order in which they came.
pub struct Table {
    width: usize,
    words: Vec<u64>,
    /// With the first word of each row, which is all of most rows.
    numbers: HashTable<(u64, u32)>,
    /// For rows of one small word, by that word: one more than the number, or zero.
    direct: Vec<u32>,
}

/// The place of a row that needs no hashing.
#[inline]
fn small(row: &[u64]) -> Option<usize> {
    const DIRECT_BITS: u32 = 24;
    if let [word] = *row
        && word >> DIRECT_BITS == 0
    {
        Some(word as usize)
    } else {
        None
    }
}

#[inline]
fn hash(row: &[u64]) -> u64 {
    row.iter().fold(0, |hash: u64, word| FxBuildHasher.hash_one(hash ^ word))
}

impl Table {
    pub fn new(width: usize) -> Self {
        Self { width, words: Vec::new(), numbers: HashTable::new(), direct: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.width
    }

    #[inline]
    pub fn row(&self, number: usize) -> &[u64] {
        &self.words[number * self.width..][..self.width]
    }

    #[inline]
    pub fn find(&self, row: &[u64]) -> Option<usize> {
        if let Some(place) = small(row) {
            return (*self.direct.get(place)? as usize).checked_sub(1);
        }
        let is_it = |&(first, number): &(u64, u32)| {
            first == row[0] && (self.width == 1 || self.row(number as usize) == row)
        };
        self.numbers.find(hash(row), is_it).map(|(_, number)| *number as usize)
    }

    pub fn intern(&mut self, row: &[u64]) -> usize {
        self.find(row).unwrap_or_else(|| {
            let number = self.len();
            let Self { width, words, numbers, direct } = self;
            words.extend(row);
            if let Some(place) = small(row) {
                direct.resize(direct.len().max(place + 1), 0);
                direct[place] = number as u32 + 1;
                return number;
            }
            numbers.insert_unique(hash(row), (row[0], number as u32), |(_, other)| {
                hash(&words[*other as usize * *width..][..*width])
            });
            number
        })
    }

    /// Frees what only `find` needs.
    pub fn close(&mut self) {
        (self.numbers, self.direct) = Default::default();
    }
}
