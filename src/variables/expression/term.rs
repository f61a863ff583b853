//! Expressions with every name resolved, and the variables that they speak of.

use crate::variables::{Domain, Value};

use super::operator::{Function, LinearOperator, Operator};
use crate::base::{Budget, Limited, Name, OrderedSet, ReadError, index_type};
use crate::formula::{Quantifier, Unary};
use crate::variables::sort::{Sort, Type};

index_type!(TermId);
index_type!(VariableId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    State,
    Frozen,
    Input,
}

#[derive(Clone)]
pub struct Variable {
    pub name: Name,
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

#[derive(Clone, PartialEq)]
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
    /// The same operator over other operands.
    pub fn with_operands(&self, image: impl Fn(TermId) -> TermId) -> Self {
        let images = |all: &[TermId]| all.iter().copied().map(&image).collect();
        match self {
            Self::Constant(_) | Self::Slot(_) => self.clone(),
            Self::Shared(only, name) => Self::Shared(image(*only), *name),
            Self::Not(only) => Self::Not(image(*only)),
            Self::Junction(operator, all) => Self::Junction(*operator, images(all)),
            Self::Binary(operator, left, right) => Self::Binary(*operator, image(*left), image(*right)),
            Self::Call(function, all) => Self::Call(*function, images(all)),
            Self::Set(all) => Self::Set(images(all)),
            Self::Case(branches) => Self::Case(
                branches.iter().map(|(condition, value)| (image(*condition), image(*value))).collect(),
            ),
            Self::Temporal(quantifier, operator, only) => {
                Self::Temporal(*quantifier, *operator, image(*only))
            }
            Self::Until(quantifier, left, right) => Self::Until(*quantifier, image(*left), image(*right)),
            Self::Linear(operator, all) => Self::Linear(*operator, images(all)),
        }
    }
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
    pub fn add(&mut self, term: Term, at: usize, variables: &[Variable]) -> Result<TermId, ReadError> {
        let own_type = self.infer(&term, variables).map_err(|message| ReadError::at(at, message))?;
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

    pub fn all(&self) -> impl Iterator<Item = &Term> {
        self.0.iter().map(|entry| &entry.term)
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

    pub fn error(&self, id: TermId, message: impl Into<String>) -> ReadError {
        ReadError::at(self.at(id), message)
    }

    /// Refuses a term that needs more than its `place` allows.
    pub fn require(&self, id: TermId, allowed: Needs, place: &str) -> Result<(), ReadError> {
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
    pub fn require_boolean(&self, id: TermId, allowed: Needs, place: &str) -> Result<(), ReadError> {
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
        let mut seen = OrderedSet::from_iter([id]);
        let mut done = 0;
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
