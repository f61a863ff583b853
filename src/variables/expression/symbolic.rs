//! Terms as decision diagrams over the bits of their variables. It mirrors `evaluate`, for all values at once.

use rustc_hash::FxHashMap;

use super::operator::{Function, Operator};
use super::term::{Slot, Term, TermId, Terms};
use crate::base::{Budget, Limited, Name, OrderedSet, deep};
use crate::solver::bdd::{Bdd, Level, Manager};
use crate::solver::numbers::Number;
use crate::variables::sort::Sort;
use crate::variables::word::Shape;
use crate::variables::{Domain, Value};

/// A boolean is 0 or 1, and a symbol has a number of its own.
#[derive(Clone)]
pub struct Symbolic {
    number: Number,
    is_symbol: Bdd,
    /// Where it has no value, and the rest means nothing.
    pub fault: Bdd,
}

impl From<Number> for Symbolic {
    fn from(number: Number) -> Self {
        Self { number, is_symbol: Bdd::FALSE, fault: Bdd::FALSE }
    }
}

impl Symbolic {
    fn boolean(truth: Bdd, fault: Bdd) -> Self {
        Self { fault, ..Number::unsigned([truth]).into() }
    }

    pub fn truth(&self) -> Bdd {
        self.number.bit(0)
    }
}

/// Some of the values that a set holds.
enum Members {
    One(Symbolic),
    Between(Number, Number),
}

/// The members of a set, each with the condition under which it is one.
struct Choices {
    members: Vec<(Bdd, Members)>,
    fault: Bdd,
}

pub struct Compiler<'a> {
    pub manager: Manager<'a>,
    symbols: OrderedSet<Name>,
    slots: FxHashMap<Slot, Symbolic>,
    done: FxHashMap<TermId, Symbolic>,
    budget: &'a Budget,
}

impl<'a> Compiler<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            manager: Manager::new(budget),
            symbols: Default::default(),
            slots: Default::default(),
            done: Default::default(),
            budget,
        }
    }

    /// Says what the slots stand for in the terms that follow.
    pub fn bind(&mut self, slots: FxHashMap<Slot, Symbolic>) {
        (self.slots, self.done) = (slots, FxHashMap::default());
    }

    pub fn constant(&mut self, value: Value) -> Symbolic {
        let number = match value {
            Value::Symbol(name) => self.symbols.insert_full(name).0 as i128,
            _ => value.number(),
        };
        Symbolic {
            is_symbol: Bdd::constant(matches!(value, Value::Symbol(_))),
            ..Number::constant(number).into()
        }
    }

    /// A variable whose index in its domain has these bits, the lowest first; and where that index exists.
    pub fn variable(&mut self, domain: &Domain, levels: &[Level]) -> Limited<(Symbolic, Bdd)> {
        let bits =
            levels.iter().map(|level| self.manager.literal(*level, true)).collect::<Limited<Vec<_>>>()?;
        let index = Number::unsigned(bits.clone());
        let value = match domain {
            Domain::Boolean => index.clone().into(),
            Domain::Word(shape) => wrapped(&index, *shape).into(),
            Domain::Range(low, _) => self.manager.add(&index, &Number::constant((*low).into()))?.into(),
            Domain::Listed(values, _) => {
                let mut row: Vec<Symbolic> = values.iter().map(|value| self.constant(*value)).collect();
                for bit in bits {
                    let pairs = row.chunks(2).map(|pair| self.choose(bit, &pair[pair.len() - 1], &pair[0]));
                    row = pairs.collect::<Limited<_>>()?;
                }
                row.swap_remove(0)
            }
        };
        Ok((value, self.manager.less(&index, &Number::constant(i128::from(domain.last_index()) + 1))?))
    }

    fn choose(&mut self, condition: Bdd, yes: &Symbolic, no: &Symbolic) -> Limited<Symbolic> {
        self.budget.spend(20)?;
        Ok(Symbolic {
            number: self.manager.choose_number(condition, &yes.number, &no.number)?,
            is_symbol: self.manager.choose(condition, yes.is_symbol, no.is_symbol)?,
            fault: self.manager.choose(condition, yes.fault, no.fault)?,
        })
    }

    pub fn equal(&mut self, a: &Symbolic, b: &Symbolic) -> Limited<Bdd> {
        self.budget.spend(10)?;
        let same = self.manager.equal(&a.number, &b.number)?;
        let kinds_differ = self.manager.xor(a.is_symbol, b.is_symbol)?;
        self.manager.minus(same, kinds_differ)
    }

    pub fn value(&mut self, terms: &Terms, id: TermId) -> Limited<Symbolic> {
        if let Some(known) = self.done.get(&id) {
            return Ok(known.clone());
        }
        self.budget.spend(30)?;
        let value = deep(|| self.compute(terms, id))?;
        self.done.insert(id, value.clone());
        Ok(value)
    }

    fn values(&mut self, terms: &Terms, ids: &[TermId]) -> Limited<(Vec<Symbolic>, Bdd)> {
        let values = ids.iter().map(|id| self.value(terms, *id)).collect::<Limited<Vec<_>>>()?;
        let fault = self.manager.any(values.iter().map(|value| value.fault).collect())?;
        Ok((values, fault))
    }

    fn compute(&mut self, terms: &Terms, id: TermId) -> Limited<Symbolic> {
        let sort = terms.type_of(id).sort;
        let (value, operands_fail) = match terms.term(id) {
            Term::Constant(value) => return Ok(self.constant(*value)),
            Term::Slot(slot) => return Ok(self.slots[slot].clone()),
            Term::Shared(only, _) => return self.value(terms, *only),
            Term::Set(members) => return self.value(terms, members[0]),
            Term::Not(inner) => return self.any(terms, &[(*inner, false)], true),
            Term::Junction(operator, parts) => {
                let decisive = *operator == Operator::Or;
                return self.any(
                    terms,
                    &Vec::from_iter(parts.iter().map(|part| (*part, decisive))),
                    decisive,
                );
            }
            Term::Binary(Operator::Implies, left, right) if sort == Sort::Boolean => {
                return self.any(terms, &[(*left, false), (*right, true)], true);
            }
            Term::Binary(Operator::In, left, right) => return self.subset(terms, *left, *right),
            Term::Case(branches) => {
                let none = Symbolic::boolean(Bdd::FALSE, Bdd::TRUE);
                return branches.iter().rev().try_fold(none, |rest, (condition, value)| {
                    let condition = self.value(terms, *condition)?;
                    let value = self.value(terms, *value)?;
                    let chosen = self.choose(condition.truth(), &value, &rest)?;
                    Ok(Symbolic { fault: self.manager.or(chosen.fault, condition.fault)?, ..chosen })
                });
            }
            Term::Binary(operator, left, right) => {
                let (sides, fault) = self.values(terms, &[*left, *right])?;
                (self.binary(*operator, &sides[0], &sides[1], sort, terms.type_of(*right).sort)?, fault)
            }
            Term::Call(function, arguments) => {
                let (values, fault) = self.values(terms, arguments)?;
                let lowest = arguments.get(2).and_then(|low| terms.as_integer(*low)).unwrap_or(0);
                (self.call(*function, &values, sort, lowest as isize)?.into(), fault)
            }
            Term::Temporal(..) | Term::Until(..) | Term::Linear(..) => {
                unreachable!("paths are refused where a value is needed")
            }
        };
        let (number, overflow) = self.fitted(value.number, sort)?;
        Ok(Symbolic { fault: self.manager.any(vec![value.fault, operands_fail, overflow])?, ..number.into() })
    }

    /// The number within its sort, and where an integer does not fit 64 bits.
    fn fitted(&mut self, number: Number, sort: Sort) -> Limited<(Number, Bdd)> {
        if let Sort::Word(shape) = sort {
            return Ok((wrapped(&number, shape), Bdd::FALSE));
        }
        if number.width() <= i64::BITS as usize {
            return Ok((number, Bdd::FALSE));
        }
        let short = Number::signed(number.bits(0..i64::BITS as usize).collect());
        let fits = self.manager.equal(&short, &number)?;
        Ok((short, self.manager.not(fits)?))
    }

    /// Whether some term has its paired value, or the opposite of that. A fault counts only if it could matter.
    fn any(&mut self, terms: &Terms, tests: &[(TermId, bool)], positive: bool) -> Limited<Symbolic> {
        let mut hits = Vec::new();
        let mut faults = Vec::new();
        for &(term, wanted) in tests {
            let value = self.value(terms, term)?;
            let hit = self.manager.xor(value.truth(), Bdd::constant(!wanted))?;
            hits.push(self.manager.minus(hit, value.fault)?);
            faults.push(value.fault);
        }
        let hit = self.manager.any(hits)?;
        let fault = self.manager.any(faults)?;
        Ok(Symbolic::boolean(
            self.manager.xor(hit, Bdd::constant(!positive))?,
            self.manager.minus(fault, hit)?,
        ))
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: &Symbolic,
        right: &Symbolic,
        sort: Sort,
        right_sort: Sort,
    ) -> Limited<Symbolic> {
        let a = &left.number;
        let b = &right.number;
        let width = |sort| if let Sort::Word(shape) = sort { usize::from(shape.width) } else { usize::MAX };
        let (truth, positive) = match operator {
            Operator::Equal | Operator::Unequal => (self.equal(left, right)?, operator == Operator::Equal),
            Operator::Iff | Operator::Xor if sort == Sort::Boolean => {
                (self.equal(left, right)?, operator == Operator::Iff)
            }
            Operator::Less | Operator::AtLeast => (self.manager.less(a, b)?, operator == Operator::Less),
            Operator::Greater | Operator::AtMost => (self.manager.less(b, a)?, operator == Operator::Greater),
            Operator::Plus => return Ok(self.manager.add(a, b)?.into()),
            Operator::Minus => return Ok(self.manager.subtract(a, b)?.into()),
            Operator::Times => return Ok(self.manager.multiply(a, b, width(sort))?.into()),
            Operator::Divide | Operator::Modulo => {
                let (quotient, rest) = self.manager.divide(a, b)?;
                let fault = self.manager.equal(b, &Number::constant(0))?;
                return Ok(Symbolic {
                    fault,
                    ..if operator == Operator::Divide { quotient } else { rest }.into()
                });
            }
            Operator::ShiftLeft | Operator::ShiftRight => return self.shift(a, b, operator, width(sort)),
            Operator::Concatenation => {
                let low = width(right_sort);
                return Ok(Number::unsigned(b.bits(0..low).chain(a.bits(0..width(sort) - low))).into());
            }
            _ => {
                let apply = |manager: &mut Manager, a, b| match operator {
                    Operator::And => manager.and(a, b),
                    Operator::Or => manager.or(a, b),
                    Operator::Xor => manager.xor(a, b),
                    Operator::Implies => manager.choose(a, b, Bdd::TRUE),
                    _ => manager.xor(a, b).and_then(|differs| manager.not(differs)),
                };
                return Ok(self.manager.bitwise(a, b, apply)?.into());
            }
        };
        Ok(Symbolic::boolean(self.manager.xor(truth, Bdd::constant(!positive))?, Bdd::FALSE))
    }

    fn shift(
        &mut self,
        word: &Number,
        amount: &Number,
        operator: Operator,
        width: usize,
    ) -> Limited<Symbolic> {
        (0..=width as isize).try_fold(Symbolic::boolean(Bdd::FALSE, Bdd::TRUE), |rest, places| {
            let is_this = self.manager.equal(amount, &Number::constant(places as i128))?;
            self.choose(
                is_this,
                &word.shifted(if operator == Operator::ShiftLeft { places } else { -places }).into(),
                &rest,
            )
        })
    }

    fn call(
        &mut self,
        function: Function,
        values: &[Symbolic],
        sort: Sort,
        lowest: isize,
    ) -> Limited<Number> {
        let first = &values[0].number;
        match (function, sort) {
            (Function::Abs, _) => self.manager.negate_if(first.is_negative(), first),
            (Function::Min | Function::Max, _) => {
                let is_less = self.manager.less(first, &values[1].number)?;
                let other = &values[1].number;
                let [yes, no] = if function == Function::Min { [first, other] } else { [other, first] };
                self.manager.choose_number(is_less, yes, no)
            }
            (Function::Count, _) => values
                .iter()
                .try_fold(Number::constant(0), |sum, value| self.manager.add(&sum, &value.number)),
            (Function::Bool, _) => {
                Ok(Number::unsigned([self.manager.any(first.bits(0..first.width()).collect())?]))
            }
            (Function::Resize, Sort::Word(Shape { is_signed: true, width })) => Ok(Number::signed(
                first.bits(0..usize::from(width) - 1).chain([first.is_negative()]).collect(),
            )),
            (Function::Select, _) => Ok(first.shifted(-lowest)),
            _ => Ok(first.clone()),
        }
    }

    fn choices(&mut self, terms: &Terms, id: TermId) -> Limited<Choices> {
        let mut choices = Choices { members: Vec::new(), fault: Bdd::FALSE };
        let mut pending = vec![(id, Bdd::TRUE)];
        while let Some((id, mut guard)) = pending.pop() {
            self.budget.spend(20)?;
            let fault = match terms.core(id) {
                _ if !terms.type_of(id).is_set => {
                    let value = self.value(terms, id)?;
                    choices.members.push((guard, Members::One(value.clone())));
                    value.fault
                }
                Term::Binary(Operator::Range, low, high) => {
                    let (ends, fault) = self.values(terms, &[*low, *high])?;
                    choices
                        .members
                        .push((guard, Members::Between(ends[0].number.clone(), ends[1].number.clone())));
                    fault
                }
                Term::Case(branches) => {
                    for (condition, value) in branches {
                        let condition = self.value(terms, *condition)?;
                        pending.push((*value, self.manager.and(guard, condition.truth())?));
                        choices.fault = self.or_both(choices.fault, guard, condition.fault)?;
                        guard = self.manager.minus(guard, condition.truth())?;
                    }
                    Bdd::TRUE
                }
                union => {
                    pending.extend(union.operands().into_iter().map(|part| (part, guard)));
                    Bdd::FALSE
                }
            };
            choices.fault = self.or_both(choices.fault, guard, fault)?;
        }
        Ok(choices)
    }

    /// `f | g & h`.
    fn or_both(&mut self, f: Bdd, g: Bdd, h: Bdd) -> Limited<Bdd> {
        let both = self.manager.and(g, h)?;
        self.manager.or(f, both)
    }

    fn contains(&mut self, set: &[(Bdd, Members)], value: &Symbolic) -> Limited<Bdd> {
        set.iter().try_fold(Bdd::FALSE, |so_far, (guard, members)| {
            let is_one = match members {
                Members::One(member) => self.equal(member, value)?,
                Members::Between(low, high) => {
                    let outside = vec![
                        self.manager.less(&value.number, low)?,
                        self.manager.less(high, &value.number)?,
                        value.is_symbol,
                    ];
                    self.manager.any(outside).and_then(|outside| self.manager.not(outside))?
                }
            };
            self.or_both(so_far, *guard, is_one)
        })
    }

    /// Where some member of `part` is missing from `whole`. If a number of a range is, then so is the range's
    /// first, or one that comes just after some members of `whole`.
    fn sticks_out(&mut self, part: &[(Bdd, Members)], whole: &[(Bdd, Members)]) -> Limited<Bdd> {
        let mut found = Bdd::FALSE;
        for each in part {
            let suspects = match &each.1 {
                Members::One(value) => vec![value.clone()],
                Members::Between(low, _) => {
                    let lasts = whole.iter().map(|(_, members)| match members {
                        Members::One(Symbolic { number: last, .. }) | Members::Between(_, last) => last,
                    });
                    let following = lasts.map(|last| self.manager.add(last, &Number::constant(1)));
                    following
                        .chain([Ok(low.clone())])
                        .map(|number| number.map(Symbolic::from))
                        .collect::<Limited<_>>()?
                }
            };
            for suspect in suspects {
                let is_own = self.contains(std::slice::from_ref(each), &suspect)?;
                let is_there = self.contains(whole, &suspect)?;
                let is_missing = self.manager.not(is_there)?;
                found = self.or_both(found, is_own, is_missing)?;
            }
        }
        Ok(found)
    }

    fn subset(&mut self, terms: &Terms, part: TermId, whole: TermId) -> Limited<Symbolic> {
        let part = self.choices(terms, part)?;
        let whole = self.choices(terms, whole)?;
        let sticks_out = self.sticks_out(&part.members, &whole.members)?;
        Ok(Symbolic::boolean(self.manager.not(sticks_out)?, self.manager.or(part.fault, whole.fault)?))
    }

    /// Whether the slot has a value that is assigned to it. To offer one outside its domain is a fault.
    pub fn assigned(
        &mut self,
        terms: &Terms,
        slot: Slot,
        domain: &Domain,
        term: TermId,
    ) -> Limited<Symbolic> {
        let offered = self.choices(terms, term)?;
        let value = self.slots[&slot].clone();
        let allowed: Vec<Members> = match domain {
            Domain::Boolean | Domain::Word(_) => Vec::new(),
            Domain::Range(low, high) => {
                vec![Members::Between(Number::constant((*low).into()), Number::constant((*high).into()))]
            }
            Domain::Listed(values, _) => {
                values.iter().map(|value| Members::One(self.constant(*value))).collect()
            }
        };
        let allowed = Vec::from_iter(allowed.into_iter().map(|members| (Bdd::TRUE, members)));
        let outside =
            if allowed.is_empty() { Bdd::FALSE } else { self.sticks_out(&offered.members, &allowed)? };
        Ok(Symbolic::boolean(
            self.contains(&offered.members, &value)?,
            self.manager.or(offered.fault, outside)?,
        ))
    }
}

fn wrapped(number: &Number, shape: Shape) -> Number {
    let bits = number.bits(0..shape.width.into());
    if shape.is_signed { Number::signed(bits.collect()) } else { Number::unsigned(bits) }
}
