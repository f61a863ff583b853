//! The values that a variable can have, and their domains.

use std::fmt;

use super::sort::Sort;
use super::word::{Shape, Word};
use crate::base::{Name, OrderedSet};
use crate::formula::{Atom, Comparator};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Boolean(bool),
    Integer(i64),
    Symbol(Name),
    Word(Word),
}

impl Value {
    /// The number, word or symbol that is written like this.
    pub fn named(name: Name) -> Self {
        let text = name.as_str();
        let number = text.parse().ok().map(Self::Integer).or_else(|| Word::parse(text).map(Self::Word));
        number.filter(|number| number.to_string() == text).unwrap_or(Self::Symbol(name))
    }
    pub fn sort(self) -> Sort {
        match self {
            Self::Boolean(_) => Sort::Boolean,
            Self::Integer(_) => Sort::Integer,
            Self::Symbol(_) => Sort::Symbolic,
            Self::Word(word) => Sort::Word(word.shape),
        }
    }

    /// A boolean counts as 0 or 1, and a symbol as 0.
    pub fn number(self) -> i128 {
        match self {
            Self::Boolean(value) => value.into(),
            Self::Integer(value) => value.into(),
            Self::Symbol(_) => 0,
            Self::Word(word) => word.number(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => out.write_str(if *value { "TRUE" } else { "FALSE" }),
            Self::Integer(value) => value.fmt(out),
            Self::Symbol(name) => name.fmt(out),
            Self::Word(word) => word.fmt(out),
        }
    }
}

#[derive(Clone)]
pub enum Domain {
    Boolean,
    Range(i64, i64),
    Listed(OrderedSet<Value>, Sort),
    Word(Shape),
}

impl fmt::Display for Domain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean => out.write_str("boolean"),
            Self::Range(low, high) => write!(out, "{low}..{high}"),
            Self::Listed(values, _) => {
                write!(out, "{{{}}}", Vec::from_iter(values.iter().map(Value::to_string)).join(", "))
            }
            Self::Word(shape) => shape.fmt(out),
        }
    }
}

impl std::fmt::Debug for Domain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl Domain {
    /// Its value that is written like this.
    pub fn value_named(&self, name: Name) -> Option<Value> {
        let truth = name.as_str().to_ascii_lowercase().parse().ok().map(Value::Boolean);
        [Value::named(name), Value::Symbol(name)]
            .into_iter()
            .chain(truth)
            .find(|value| self.index(*value).is_some())
    }

    /// The atom that says that the variable has the value at this index. A boolean that is false has none.
    pub fn label(&self, variable: Name, index: u64) -> Option<Atom> {
        match self {
            Self::Boolean => (index == 1).then(|| variable.into()),
            _ => Some(Atom::comparing(variable, Comparator::Equal, self.value(index))),
        }
    }
    pub fn sort(&self) -> Sort {
        match self {
            Self::Listed(_, sort) => *sort,
            _ => self.value(0).sort(),
        }
    }

    /// None if it is empty, or mixes booleans with other values.
    pub fn listed(values: OrderedSet<Value>) -> Option<Self> {
        let sort = values.iter().try_fold(values.first()?.sort(), |all, value| all.join(value.sort()))?;
        Some(Self::Listed(values, sort))
    }

    pub fn last_index(&self) -> u64 {
        match self {
            Self::Boolean => 1,
            Self::Range(low, high) => high.abs_diff(*low),
            Self::Listed(values, _) => values.len() as u64 - 1,
            Self::Word(shape) => shape.wrap(-1).bits,
        }
    }

    pub fn size(&self) -> u64 {
        self.last_index().saturating_add(1)
    }

    /// How many bits an index takes.
    pub fn bits(&self) -> u32 {
        (u64::BITS - self.last_index().leading_zeros()).max(1)
    }

    pub fn has_values_of(&self, other: &Self) -> bool {
        match (self, other) {
            _ if self.last_index() != other.last_index() => false,
            (Self::Listed(values, _), any) | (any, Self::Listed(values, _)) => {
                values.iter().all(|value| any.index(*value).is_some())
            }
            _ => self.value(0) == other.value(0),
        }
    }

    #[inline]
    pub fn value(&self, index: u64) -> Value {
        match self {
            Self::Boolean => Value::Boolean(index == 1),
            Self::Range(low, _) => Value::Integer(low.wrapping_add_unsigned(index)),
            Self::Listed(values, _) => values[index as usize],
            Self::Word(shape) => Value::Word(shape.wrap(index.into())),
        }
    }

    #[inline]
    pub fn index(&self, value: Value) -> Option<u64> {
        match (self, value) {
            (Self::Boolean, Value::Boolean(value)) => Some(u64::from(value)),
            (Self::Range(low, high), Value::Integer(value)) => {
                (*low..=*high).contains(&value).then(|| value.abs_diff(*low))
            }
            (Self::Word(shape), Value::Word(word)) => (word.shape == *shape).then_some(word.bits),
            (Self::Listed(values, _), _) => values.get_index_of(&value).map(|index| index as u64),
            _ => None,
        }
    }
}
