//! Evaluates terms while some variables have no value yet.

use std::rc::Rc;

use super::ast::{Function, Operator};
use super::instantiate::Namespace;
use super::term::{Needs, Slot, Term, TermId, Terms, Value, VariableId};
use crate::base::deep;
use crate::formats::FileError;

const WIDE: usize = 4;

/// Why a term has no value. A fault counts only if the result depends on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Unknown,
    Fault(TermId, Fault),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    NotBoolean,
    NotInteger,
    Incomparable,
    NoBranch,
    Arithmetic,
    IsSet,
}

/// Some of the values that a set holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Members {
    One(Value),
    Between(i64, i64),
}

pub struct Evaluator<'a> {
    pub terms: &'a Terms,
    slots: Vec<Option<Value>>,
    /// The values of shared terms, each with the tick at which it was found.
    remembered: rustc_hash::FxHashMap<TermId, (u64, Result<Value, Gap>)>,
    /// For wide disjunctions, the operands that the current state does not make false.
    focused: rustc_hash::FxHashMap<TermId, Rc<[TermId]>>,
    /// When the current state last changed, and when anything did.
    entered: u64,
    tick: u64,
    depth: u32,
    work: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(namespace: &'a Namespace) -> Self {
        let slots = vec![None; 2 * namespace.variables.len()];
        Self {
            terms: &namespace.terms,
            slots,
            remembered: Default::default(),
            focused: Default::default(),
            entered: 0,
            tick: 0,
            depth: 0,
            work: 0,
        }
    }

    /// Sets the current state.
    pub fn enter(&mut self, values: impl Iterator<Item = (VariableId, Value)>) {
        values.for_each(|(variable, value)| self.set(Slot { variable, next: false }, Some(value)));
        self.entered = self.tick;
        self.focused.clear();
    }

    /// Narrows a constraint down to what the current state leaves open, while no unknown has a value. A
    /// relation is often a long list of guarded moves, of which few are enabled.
    pub fn focus(&mut self, constraint: TermId) {
        let (terms, id) = (self.terms, self.terms.core_id(constraint));
        if let Term::Junction(Operator::Or, parts) = terms.term(id)
            && parts.len() >= WIDE
        {
            let open = parts.iter().copied().filter(|part| self.truth(*part) != Ok(false)).collect();
            self.focused.insert(id, open);
        }
    }

    /// The operands of a disjunction that matter, if it is in focus.
    pub fn open_parts(&self, disjunction: TermId) -> Option<Rc<[TermId]>> {
        self.focused.get(&disjunction).cloned()
    }

    /// For inputs and the next state.
    #[inline]
    pub fn set(&mut self, slot: Slot, value: Option<Value>) {
        self.tick += 1;
        self.slots[slot.index()] = value;
    }

    /// The terms evaluated since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    pub fn explain(&self, gap: Gap) -> FileError {
        let Gap::Fault(term, fault) = gap else {
            return FileError::anywhere("a value is needed before it is known");
        };
        self.terms.error(
            term,
            match fault {
                Fault::NotBoolean => "expected TRUE or FALSE here, but the value is not a boolean",
                Fault::NotInteger => "expected a number here",
                Fault::Incomparable => "a boolean is compared with a value of another type",
                Fault::NoBranch => {
                    "in a reachable state no branch of this `case` applies, or this index is out of range"
                }
                Fault::Arithmetic => "in a reachable state this divides by zero or overflows",
                Fault::IsSet => "expected a single value here, not a set",
            },
        )
    }

    pub fn known(&mut self, term: TermId) -> Result<Value, FileError> {
        self.value(term).map_err(|gap| self.explain(gap))
    }

    pub fn holds(&mut self, term: TermId) -> Result<bool, FileError> {
        self.truth(term).map_err(|gap| self.explain(gap))
    }

    #[inline]
    pub fn truth(&mut self, term: TermId) -> Result<bool, Gap> {
        if let Value::Boolean(value) = self.value(term)? {
            Ok(value)
        } else {
            Err(Gap::Fault(term, Fault::NotBoolean))
        }
    }

    fn integer(&mut self, term: TermId) -> Result<i64, Gap> {
        if let Value::Integer(value) = self.value(term)? {
            Ok(value)
        } else {
            Err(Gap::Fault(term, Fault::NotInteger))
        }
    }

    #[inline]
    pub fn value(&mut self, id: TermId) -> Result<Value, Gap> {
        match self.terms.term(id) {
            Term::Constant(value) => Ok(*value),
            Term::Slot(slot) => self.slots[slot.index()].ok_or(Gap::Unknown),
            _ => self.descend(|this| this.compute(id)),
        }
    }

    #[inline]
    pub fn descend<T>(&mut self, level: impl FnOnce(&mut Self) -> T) -> T {
        (self.depth, self.work) = (self.depth + 1, self.work + 1);
        let result = if self.depth.is_multiple_of(32) { deep(|| level(self)) } else { level(self) };
        self.depth -= 1;
        result
    }

    fn compute(&mut self, id: TermId) -> Result<Value, Gap> {
        let terms = self.terms;
        Ok(match terms.term(id) {
            Term::Shared(inner, _) => {
                let since = if terms.needs(id) == Needs::NOTHING { self.entered } else { self.tick };
                if let Some((_, known)) = self.remembered.get(&id).filter(|(tick, _)| *tick >= since) {
                    return *known;
                }
                let result = self.value(*inner);
                self.remembered.insert(id, (self.tick, result));
                result?
            }
            Term::Not(inner) => Value::Boolean(!self.truth(*inner)?),
            Term::Junction(operator, parts) => {
                let decisive = *operator == Operator::Or;
                let open = (parts.len() >= WIDE).then(|| self.open_parts(id)).flatten();
                let parts = open.as_deref().unwrap_or(parts);
                Value::Boolean(self.any(parts.iter().map(|part| (*part, decisive)))? == decisive)
            }
            Term::Binary(operator, left, right) => self.binary(id, *operator, *left, *right)?,
            Term::Call(function, arguments) => self.call(*function, arguments)?,
            Term::Case(branches) => {
                let chosen = self.branch(id, branches)?;
                self.value(chosen)?
            }
            Term::Set(members) if members.len() == 1 => self.value(members[0])?,
            _ => return Err(Gap::Fault(id, Fault::IsSet)),
        })
    }

    /// Whether some term has its paired value.
    fn any(&mut self, tests: impl Iterator<Item = (TermId, bool)>) -> Result<bool, Gap> {
        let mut outcome = Ok(false);
        for (term, wanted) in tests {
            match self.truth(term) {
                Ok(value) if value == wanted => return Ok(true),
                Err(gap) if outcome != Err(Gap::Unknown) => outcome = Err(gap),
                _ => {}
            }
        }
        outcome
    }

    pub fn branch(&mut self, case: TermId, branches: &[(TermId, TermId)]) -> Result<TermId, Gap> {
        for &(condition, value) in branches {
            if self.truth(condition)? {
                return Ok(value);
            }
        }
        Err(Gap::Fault(case, Fault::NoBranch))
    }

    fn binary(&mut self, id: TermId, operator: Operator, left: TermId, right: TermId) -> Result<Value, Gap> {
        Ok(Value::Boolean(match operator {
            Operator::Implies => self.any([(left, false), (right, true)].into_iter())?,
            Operator::Iff | Operator::Xor => {
                (self.truth(left)? == self.truth(right)?) == (operator == Operator::Iff)
            }
            Operator::Equal | Operator::Unequal => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                if matches!(left, Value::Boolean(_)) != matches!(right, Value::Boolean(_)) {
                    return Err(Gap::Fault(id, Fault::Incomparable));
                }
                (left == right) == (operator == Operator::Equal)
            }
            Operator::In => {
                let (mut part, mut whole) = (Vec::new(), Vec::new());
                self.members(left, &mut part)?;
                self.members(right, &mut whole)?;
                part.iter().all(|members| is_within(*members, &whole))
            }
            Operator::Union | Operator::Range => return Err(Gap::Fault(id, Fault::IsSet)),
            _ => {
                return arithmetic(operator, self.integer(left)?, self.integer(right)?)
                    .ok_or(Gap::Fault(id, Fault::Arithmetic));
            }
        }))
    }

    fn call(&mut self, function: Function, arguments: &[TermId]) -> Result<Value, Gap> {
        Ok(Value::Integer(match function {
            Function::Abs => self
                .integer(arguments[0])?
                .checked_abs()
                .ok_or(Gap::Fault(arguments[0], Fault::Arithmetic))?,
            Function::Min => self.integer(arguments[0])?.min(self.integer(arguments[1])?),
            Function::Max => self.integer(arguments[0])?.max(self.integer(arguments[1])?),
            Function::Count => {
                arguments.iter().try_fold(0, |count, each| Ok(count + i64::from(self.truth(*each)?)))?
            }
            Function::ToInt | Function::Bool => {
                let number = match self.value(arguments[0])? {
                    Value::Boolean(value) => i64::from(value),
                    _ => self.integer(arguments[0])?,
                };
                return Ok(if function == Function::Bool {
                    Value::Boolean(number != 0)
                } else {
                    Value::Integer(number)
                });
            }
        }))
    }

    /// Adds the values that a term may take.
    pub fn members(&mut self, id: TermId, found: &mut Vec<Members>) -> Result<(), Gap> {
        let terms = self.terms;
        self.descend(|this| {
            match terms.core(id) {
                Term::Set(all) => return all.iter().try_for_each(|each| this.members(*each, found)),
                Term::Binary(Operator::Union, left, right) => {
                    return this.members(*left, found).and(this.members(*right, found));
                }
                Term::Case(branches) => {
                    return this.branch(id, branches).and_then(|chosen| this.members(chosen, found));
                }
                Term::Binary(Operator::Range, low, high) => {
                    found.push(Members::Between(this.integer(*low)?, this.integer(*high)?))
                }
                _ => found.push(Members::One(this.value(id)?)),
            }
            Ok(())
        })
    }
}

fn is_within(members: Members, whole: &[Members]) -> bool {
    let (mut from, to) = match members {
        Members::One(Value::Integer(value)) => (value, value),
        Members::One(_) => return whole.contains(&members),
        Members::Between(low, high) => (low, high),
    };
    loop {
        let reach = whole.iter().filter_map(|other| match *other {
            Members::One(value) => (value == Value::Integer(from)).then_some(from),
            Members::Between(low, high) => (low..=high).contains(&from).then_some(high),
        });
        match reach.max() {
            Some(end) if end < to => from = end + 1,
            end => return end.is_some() || from > to,
        }
    }
}

/// Division rounds towards zero, as in NuSMV.
fn arithmetic(operator: Operator, left: i64, right: i64) -> Option<Value> {
    match operator {
        Operator::Less => Some(Value::Boolean(left < right)),
        Operator::AtMost => Some(Value::Boolean(left <= right)),
        Operator::Greater => Some(Value::Boolean(left > right)),
        Operator::AtLeast => Some(Value::Boolean(left >= right)),
        Operator::Plus => left.checked_add(right).map(Value::Integer),
        Operator::Minus => left.checked_sub(right).map(Value::Integer),
        Operator::Times => left.checked_mul(right).map(Value::Integer),
        Operator::Divide => left.checked_div(right).map(Value::Integer),
        _ => left.checked_rem(right).map(Value::Integer),
    }
}
