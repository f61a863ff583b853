//! The types of NuSMV's values, and which hold which.

use std::fmt;

use super::word::Shape;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Boolean,
    Integer,
    Symbolic,
    /// Integers and symbols.
    Mixed,
    Word(Shape),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Type {
    pub sort: Sort,
    pub is_set: bool,
}

impl Sort {
    /// The least sort that holds the values of both.
    pub fn join(self, other: Self) -> Option<Self> {
        let is_enumerated = |sort| matches!(sort, Self::Integer | Self::Symbolic | Self::Mixed);
        if self == other {
            Some(self)
        } else {
            (is_enumerated(self) && is_enumerated(other)).then_some(Self::Mixed)
        }
    }

    pub fn holds(self, other: Self) -> bool {
        self.join(other) == Some(self)
    }

    pub fn is_comparable(self, other: Self) -> bool {
        self.holds(other) || other.holds(self)
    }
}

impl From<Sort> for Type {
    fn from(sort: Sort) -> Self {
        Self { sort, is_set: false }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if self.is_set { "set of " } else { "" })?;
        match self.sort {
            Sort::Boolean => out.write_str("boolean"),
            Sort::Integer => out.write_str("integer"),
            Sort::Symbolic => out.write_str("symbolic"),
            Sort::Mixed => out.write_str("integer or symbolic"),
            Sort::Word(shape) => shape.fmt(out),
        }
    }
}
