//! Expressions with every name resolved, and the values and variables that they speak of.

use std::fmt;

use super::ast::{Function, Operator, Role};
use crate::base::{Name, OrderedSet, index_type};
use crate::formats::FileError;
use crate::formula::{Quantifier, Unary};

index_type!(TermId);
index_type!(VariableId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Boolean(bool),
    Integer(i64),
    Symbol(Name),
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => out.write_str(if *value { "TRUE" } else { "FALSE" }),
            Self::Integer(value) => value.fmt(out),
            Self::Symbol(name) => name.fmt(out),
        }
    }
}

#[derive(Clone)]
pub enum Domain {
    Boolean,
    Range(i64, i64),
    Listed(OrderedSet<Value>),
}

impl Domain {
    pub fn size(&self) -> u64 {
        match self {
            Self::Boolean => 2,
            Self::Range(low, high) => high.abs_diff(*low).saturating_add(1),
            Self::Listed(values) => values.len() as u64,
        }
    }

    #[inline]
    pub fn value(&self, index: u64) -> Value {
        match self {
            Self::Boolean => Value::Boolean(index == 1),
            Self::Range(low, _) => Value::Integer(low.wrapping_add_unsigned(index)),
            Self::Listed(values) => values[index as usize],
        }
    }

    #[inline]
    pub fn index(&self, value: Value) -> Option<u64> {
        match (self, value) {
            (Self::Boolean, Value::Boolean(value)) => Some(u64::from(value)),
            (Self::Range(low, high), Value::Integer(value)) => {
                (*low..=*high).contains(&value).then(|| value.abs_diff(*low))
            }
            (Self::Listed(values), _) => values.get_index_of(&value).map(|index| index as u64),
            _ => None,
        }
    }
}

pub struct Variable {
    pub name: String,
    pub role: Role,
    pub domain: Domain,
}

/// A variable in the current state or in the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub variable: VariableId,
    pub next: bool,
}

impl Slot {
    pub fn index(self) -> usize {
        2 * self.variable.index() + usize::from(self.next)
    }
}

#[derive(Clone)]
pub enum Term {
    Constant(Value),
    Slot(Slot),
    /// The body of a definition or an argument, whose value is worth remembering; with the definition's name.
    Shared(TermId, Option<Name>),
    Not(TermId),
    /// `&` or `|` over any number of operands.
    Junction(Operator, Vec<TermId>),
    Binary(Operator, TermId, TermId),
    Call(Function, Vec<TermId>),
    Set(Vec<TermId>),
    Case(Vec<(TermId, TermId)>),
    Temporal(Quantifier, Unary, TermId),
    Until(Quantifier, TermId, TermId),
}

impl Term {
    pub fn operands(&self) -> Vec<TermId> {
        match self {
            Self::Constant(_) | Self::Slot(_) => Vec::new(),
            Self::Shared(only, _) | Self::Not(only) | Self::Temporal(_, _, only) => vec![*only],
            Self::Binary(_, left, right) | Self::Until(_, left, right) => vec![*left, *right],
            Self::Junction(_, all) | Self::Call(_, all) | Self::Set(all) => all.clone(),
            Self::Case(branches) => {
                branches.iter().flat_map(|(condition, value)| [*condition, *value]).collect()
            }
        }
    }
}

/// What a term needs beyond the current state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Needs {
    pub input: bool,
    pub next: bool,
    pub paths: bool,
}

impl Needs {
    pub const NOTHING: Self = Self { input: false, next: false, paths: false };
}

struct Entry {
    term: Term,
    at: usize,
    needs: Needs,
    is_constant: bool,
}

#[derive(Default)]
pub struct Terms(Vec<Entry>);

impl Terms {
    pub fn add(&mut self, term: Term, at: usize, variables: &[Variable]) -> TermId {
        let mut needs =
            Needs { paths: matches!(term, Term::Temporal(..) | Term::Until(..)), ..Needs::NOTHING };
        let mut is_constant = !needs.paths;
        if let Term::Slot(slot) = term {
            (needs.next, needs.input, is_constant) =
                (slot.next, variables[slot.variable.index()].role == Role::Input, false);
        }
        for operand in term.operands().into_iter().map(|operand| &self.0[operand.index()]) {
            let Needs { input, next, paths } = operand.needs;
            needs =
                Needs { input: needs.input || input, next: needs.next || next, paths: needs.paths || paths };
            is_constant &= operand.is_constant;
        }
        self.0.push(Entry { term, at, needs, is_constant });
        TermId::new(self.0.len() - 1)
    }

    #[inline]
    pub fn term(&self, id: TermId) -> &Term {
        &self.0[id.index()].term
    }

    /// The term behind any definitions and arguments.
    pub fn core(&self, id: TermId) -> &Term {
        self.term(self.core_id(id))
    }

    pub fn core_id(&self, mut id: TermId) -> TermId {
        while let Term::Shared(inner, _) = self.term(id) {
            id = *inner;
        }
        id
    }

    pub fn needs(&self, id: TermId) -> Needs {
        self.0[id.index()].needs
    }

    pub fn is_constant(&self, id: TermId) -> bool {
        self.0[id.index()].is_constant
    }

    /// Its offset in the file.
    pub fn at(&self, id: TermId) -> usize {
        self.0[id.index()].at
    }

    pub fn error(&self, id: TermId, message: impl Into<String>) -> FileError {
        FileError::at(self.at(id), message)
    }

    /// Refuses a term that needs more than its `place` allows.
    pub fn require(&self, id: TermId, allowed: Needs, place: &str) -> Result<(), FileError> {
        let needs = self.needs(id);
        let excess = [
            (needs.next && !allowed.next, "`next`"),
            (needs.input && !allowed.input, "an input variable or `running`"),
            (needs.paths && !allowed.paths, "a temporal operator"),
        ];
        excess
            .iter()
            .find(|(is, _)| *is)
            .map_or(Ok(()), |(_, what)| Err(self.error(id, format!("{what} is not allowed in {place}"))))
    }

    pub fn slots(&self, id: TermId) -> OrderedSet<Slot> {
        let (mut seen, mut slots, mut done) = (OrderedSet::from_iter([id]), OrderedSet::default(), 0);
        while let Some(term) = seen.get_index(done).map(|id| self.term(*id)) {
            done += 1;
            seen.extend(term.operands());
            slots.extend(if let Term::Slot(slot) = term { Some(*slot) } else { None });
        }
        slots
    }
}
