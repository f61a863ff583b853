//! Evaluates terms while some variables have no value yet.

use std::rc::Rc;

use super::operator::{Function, Operator};

use super::term::{Needs, Slot, Term, TermId, Terms, VariableId};
use crate::base::{ReadError, deep};
use crate::variables::Value;
use crate::variables::sort::Sort;
use crate::variables::word::Word;

const WIDE: usize = 4;

/// Why a term has no value. A fault counts only if the result depends on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Unknown,
    Fault(TermId, Fault),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    NoBranch,
    Arithmetic,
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
    pub fn new(terms: &'a Terms, variable_count: usize) -> Self {
        let slots = vec![None; 2 * variable_count];
        Self {
            terms,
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
        let terms = self.terms;
        let id = self.terms.core_id(constraint);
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

    pub fn explain(&self, gap: Gap) -> ReadError {
        let Gap::Fault(term, fault) = gap else {
            return ReadError::anywhere("a value is needed before it is known");
        };
        self.terms.error(
            term,
            match fault {
                Fault::NoBranch => {
                    "in a reachable state no branch of this `case` applies, or this index is out of range"
                }
                Fault::Arithmetic => "in a reachable state this divides by zero, overflows, or shifts a word by more than its width",
},
        )
    }

    pub fn known(&mut self, term: TermId) -> Result<Value, ReadError> {
        self.value(term).map_err(|gap| self.explain(gap))
    }

    pub fn holds(&mut self, term: TermId) -> Result<bool, ReadError> {
        self.truth(term).map_err(|gap| self.explain(gap))
    }

    #[inline]
    pub fn truth(&mut self, term: TermId) -> Result<bool, Gap> {
        Ok(self.value(term)? == Value::Boolean(true))
    }

    fn integer(&mut self, term: TermId) -> Result<i64, Gap> {
        Ok(self.value(term)?.number() as i64)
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
            Term::Call(function, arguments) => self.call(id, *function, arguments)?,
            Term::Case(branches) => {
                let chosen = self.branch(id, branches)?;
                self.value(chosen)?
            }
            Term::Set(members) => self.value(members[0])?,
            _ => unreachable!("paths are refused where a value is needed"),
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
        let sort = self.terms.type_of(id).sort;
        if operator == Operator::Implies && sort == Sort::Boolean {
            return self.any([(left, false), (right, true)].into_iter()).map(Value::Boolean);
        }
        if operator == Operator::In {
            let mut part = Vec::new();
            let mut whole = Vec::new();
            self.members(left, &mut part)?;
            self.members(right, &mut whole)?;
            return Ok(Value::Boolean(part.iter().all(|members| is_within(*members, &whole))));
        }
        let left = self.value(left)?;
        let right = self.value(right)?;
        let value = match (operator, left, right, sort) {
            (Operator::Concatenation, Value::Word(high), Value::Word(low), Sort::Word(shape)) => {
                Some(Value::Word(shape.wrap((high.bits << low.shape.width | low.bits).into())))
            }
            (_, Value::Word(word), _, Sort::Word(_)) => {
                combined(word, operator, right.number()).map(Value::Word)
            }
            (Operator::Equal | Operator::Iff, ..) => Some(Value::Boolean(left == right)),
            (Operator::Unequal | Operator::Xor, ..) => Some(Value::Boolean(left != right)),
            _ => arithmetic(operator, left.number(), right.number()),
        };
        value.ok_or(Gap::Fault(id, Fault::Arithmetic))
    }

    fn call(&mut self, id: TermId, function: Function, arguments: &[TermId]) -> Result<Value, Gap> {
        let first = self.value(arguments[0])?;
        let sort = self.terms.type_of(id).sort;
        let number = match (function, first, sort) {
            (Function::Resize, Value::Word(word), Sort::Word(shape)) => word.resized(shape).number(),
            (Function::Abs, ..) => first.number().abs(),
            (Function::Min, ..) => first.number().min(self.value(arguments[1])?.number()),
            (Function::Max, ..) => first.number().max(self.value(arguments[1])?.number()),
            (Function::Count, ..) => arguments[1..]
                .iter()
                .try_fold(first.number(), |count, each| Ok(count + self.value(*each)?.number()))?,
            (Function::Select, ..) => first.number() >> self.integer(arguments[2])?,
            _ => first.number(),
        };
        match sort {
            Sort::Boolean => Ok(Value::Boolean(number != 0)),
            Sort::Word(shape) => Ok(Value::Word(shape.wrap(number))),
            _ => number.try_into().map(Value::Integer).map_err(|_| Gap::Fault(id, Fault::Arithmetic)),
        }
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
#[inline]
fn arithmetic(operator: Operator, left: i128, right: i128) -> Option<Value> {
    let a = left as i64;
    let b = right as i64;
    match operator {
        Operator::Less => Some(Value::Boolean(left < right)),
        Operator::AtMost => Some(Value::Boolean(left <= right)),
        Operator::Greater => Some(Value::Boolean(left > right)),
        Operator::AtLeast => Some(Value::Boolean(left >= right)),
        Operator::Plus => a.checked_add(b).map(Value::Integer),
        Operator::Minus => a.checked_sub(b).map(Value::Integer),
        Operator::Times => a.checked_mul(b).map(Value::Integer),
        Operator::Divide => a.checked_div(b).map(Value::Integer),
        _ => (b != 0).then(|| Value::Integer(a.wrapping_rem(b))),
    }
}

/// None for a division by zero, or a shift by more than the width.
fn combined(word: Word, operator: Operator, other: i128) -> Option<Word> {
    let own = word.number();
    let places = || (0..=i128::from(word.shape.width)).contains(&other).then_some(other);
    Some(word.shape.wrap(match operator {
        Operator::And => own & other,
        Operator::Or => own | other,
        Operator::Xor => own ^ other,
        Operator::Iff => !(own ^ other),
        Operator::Implies => !own | other,
        Operator::Plus => own + other,
        Operator::Minus => own - other,
        Operator::Times => own.wrapping_mul(other),
        Operator::Divide => own.checked_div(other)?,
        Operator::Modulo => own.checked_rem(other)?,
        Operator::ShiftLeft => own << places()?,
        Operator::ShiftRight => own >> places()?,
        _ => unreachable!("no other operator takes words to a word of their shape"),
    }))
}
