//! Expressions with every name resolved, and the values and variables that they speak of.

use std::fmt;

use super::ast::{Function, LinearOperator, Operator, Role};
use super::sort::{Sort, Type};
use super::word::{Shape, Word};
use crate::base::{Budget, Limited, Name, OrderedSet, index_type};
use crate::formats::FileError;
use crate::formula::{Quantifier, Unary};

index_type!(TermId);
index_type!(VariableId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Boolean(bool),
    Integer(i64),
    Symbol(Name),
    Word(Word),
}

impl Value {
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

impl Domain {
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
    Linear(LinearOperator, Vec<TermId>),
}

impl Term {
    pub fn operands(&self) -> Vec<TermId> {
        match self {
            Self::Constant(_) | Self::Slot(_) => Vec::new(),
            Self::Shared(only, _) | Self::Not(only) | Self::Temporal(_, _, only) => vec![*only],
            Self::Binary(_, left, right) | Self::Until(_, left, right) => vec![*left, *right],
            Self::Junction(_, all) | Self::Call(_, all) | Self::Set(all) | Self::Linear(_, all) => {
                all.clone()
            }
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
    pub branching: bool,
    pub linear: bool,
}

impl Needs {
    pub const NOTHING: Self = Self { input: false, next: false, branching: false, linear: false };
    pub const STEP: Self = Self { input: true, next: true, ..Self::NOTHING };

    pub fn paths(self) -> bool {
        self.branching || self.linear
    }

    pub fn step(self) -> bool {
        self.input || self.next
    }
}

struct Entry {
    term: Term,
    at: usize,
    own_type: Type,
    needs: Needs,
    is_constant: bool,
    may_lack_value: bool,
}

#[derive(Default)]
pub struct Terms(Vec<Entry>);

impl Terms {
    pub fn add(&mut self, term: Term, at: usize, variables: &[Variable]) -> Result<TermId, FileError> {
        let own_type = self.infer(&term, variables).map_err(|message| FileError::at(at, message))?;
        let slot = if let Term::Slot(slot) = term { Some(slot) } else { None };
        let operands: Vec<&Entry> =
            term.operands().into_iter().map(|operand| &self.0[operand.index()]).collect();
        let any = |has: fn(&Entry) -> bool| operands.iter().any(|operand| has(operand));
        let needs = Needs {
            input: any(|own| own.needs.input)
                || slot.is_some_and(|slot| variables[slot.variable.index()].role == Role::Input),
            next: any(|own| own.needs.next) || slot.is_some_and(|slot| slot.next),
            branching: any(|own| own.needs.branching) || matches!(term, Term::Temporal(..) | Term::Until(..)),
            linear: any(|own| own.needs.linear) || matches!(term, Term::Linear(..)),
        };
        let is_constant = slot.is_none() && !needs.paths() && !any(|own| !own.is_constant);
        let may_lack_value = any(|own| own.may_lack_value)
            || match &term {
                Term::Binary(
                    Operator::Divide | Operator::Modulo | Operator::ShiftLeft | Operator::ShiftRight,
                    _,
                    by,
                ) => !self.is_constant(*by),
                Term::Case(branches) => {
                    branches.last().is_none_or(|(condition, _)| !self.is_constant(*condition))
                }
                _ => false,
            };
        self.0.push(Entry { term, at, own_type, needs, is_constant, may_lack_value });
        Ok(TermId::new(self.0.len() - 1))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn type_of(&self, id: TermId) -> Type {
        self.0[id.index()].own_type
    }

    pub fn may_lack_value(&self, id: TermId) -> bool {
        self.0[id.index()].may_lack_value
    }

    pub fn as_integer(&self, id: TermId) -> Option<i64> {
        if let Term::Constant(Value::Integer(number)) = self.core(id) { Some(*number) } else { None }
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
            (needs.branching && !allowed.branching, "an operator of CTL"),
            (needs.linear && !allowed.linear, "an operator of LTL, which lacks a path quantifier,"),
        ];
        excess
            .iter()
            .find(|(is, _)| *is)
            .map_or(Ok(()), |(_, what)| Err(self.error(id, format!("{what} is not allowed in {place}"))))
    }

    /// The same for a term that must be true or false.
    pub fn require_boolean(&self, id: TermId, allowed: Needs, place: &str) -> Result<(), FileError> {
        match self.type_of(id) {
            own if own == Sort::Boolean.into() => self.require(id, allowed, place),
            own => Err(self.error(id, format!("type error: {place} must be boolean, not {own}"))),
        }
    }

    /// The term and those in it, operands first, without looking inside what `enter` rejects.
    pub fn parts(&self, id: TermId, enter: impl Fn(TermId) -> bool, budget: &Budget) -> Limited<Vec<TermId>> {
        let mut parts = Vec::from_iter(self.below(id, enter, budget)?);
        parts.sort_unstable();
        Ok(parts)
    }

    fn below(
        &self,
        id: TermId,
        enter: impl Fn(TermId) -> bool,
        budget: &Budget,
    ) -> Limited<OrderedSet<TermId>> {
        let (mut seen, mut done) = (OrderedSet::from_iter([id]), 0);
        while let Some(&part) = seen.get_index(done) {
            budget.spend(10)?;
            seen.extend(if enter(part) { self.term(part).operands() } else { Vec::new() });
            done += 1;
        }
        Ok(seen)
    }

    pub fn slots(&self, id: TermId, budget: &Budget) -> Limited<OrderedSet<Slot>> {
        let slot = |part: TermId| if let Term::Slot(slot) = self.term(part) { Some(*slot) } else { None };
        Ok(self.below(id, |_| true, budget)?.into_iter().filter_map(slot).collect())
    }
}
