//! NuSMV's type system: which operands each operator takes, and what it gives.

use super::operator::{Function, Operator};
use super::term::{Term, TermId, Terms, Variable};
use crate::variables::sort::{Sort, Type};
use crate::variables::word::Shape;

impl Terms {
    /// The type of a term whose operands have theirs, or what is wrong with them.
    pub(super) fn infer(&self, term: &Term, variables: &[Variable]) -> Result<Type, String> {
        let are_boolean = |ids: &[TermId]| ids.iter().all(|id| self.type_of(*id) == Sort::Boolean.into());
        let found = match term {
            Term::Constant(value) => Some(value.sort().into()),
            Term::Slot(slot) => Some(variables[slot.variable.index()].domain.sort().into()),
            Term::Shared(inner, _) => Some(self.type_of(*inner)),
            Term::Binary(operator, left, right) => {
                binary(*operator, self.type_of(*left), self.type_of(*right))
            }
            Term::Call(function, arguments) => self.call(*function, arguments)?.map(Type::from),
            Term::Set(members) => {
                self.common(members).map(|own| Type { is_set: own.is_set || members.len() > 1, ..own })
            }
            Term::Case(branches) => {
                let (conditions, values): (Vec<_>, Vec<_>) = branches.iter().copied().unzip();
                if !are_boolean(&conditions) {
                    return Err(
                        "type error: each condition of a `case` must be boolean; write `TRUE`, not `1`"
                            .into(),
                    );
                }
                let mixed =
                    || format!("type error: the branches of this `case` are {}", self.listed(&values));
                return self.common(&values).ok_or_else(mixed);
            }
            _ => are_boolean(&term.operands()).then_some(Sort::Boolean.into()),
        };
        found.ok_or_else(|| format!("type error: this does not take {}", self.listed(&term.operands())))
    }

    fn listed(&self, ids: &[TermId]) -> String {
        let types: crate::base::OrderedSet<String> =
            ids.iter().map(|id| self.type_of(*id).to_string()).collect();
        Vec::from_iter(types).join(" and ")
    }

    fn common(&self, ids: &[TermId]) -> Option<Type> {
        ids.iter().map(|id| self.type_of(*id)).try_fold(self.type_of(*ids.first()?), |all, own| {
            Some(Type { sort: all.sort.join(own.sort)?, is_set: all.is_set || own.is_set })
        })
    }

    fn call(&self, function: Function, arguments: &[TermId]) -> Result<Option<Sort>, String> {
        use Sort::{Boolean, Integer, Word};
        if arguments.iter().any(|id| self.type_of(*id).is_set) {
            return Ok(None);
        }
        let sorts: Vec<Sort> = arguments.iter().map(|id| self.type_of(*id).sort).collect();
        let number = |place: usize| {
            self.as_integer(arguments[place]).ok_or("expected a constant whole number".to_owned())
        };
        Ok(Some(match (function, &sorts[..]) {
            (Function::Abs, [Integer]) | (Function::ToInt, [Boolean | Integer | Word(_)]) => Integer,
            (Function::Min | Function::Max, [a @ (Integer | Word(_)), b]) if a == b => *a,
            (Function::Count, all) if all.iter().all(|sort| *sort == Boolean) => Integer,
            (Function::Bool, [Boolean | Integer | Word(Shape { width: 1, .. })]) => Boolean,
            (Function::Word1, [Boolean]) => Word(Shape::new(false, 1)?),
            (Function::Signed | Function::Unsigned, [Word(shape)]) => {
                Word(Shape { is_signed: function == Function::Signed, ..*shape })
            }
            (Function::Extend, [Word(shape), Integer]) if number(1)? >= 0 => {
                Word(Shape::new(shape.is_signed, number(1)?.saturating_add(shape.width.into()))?)
            }
            (Function::Resize, [Word(shape), Integer]) => Word(Shape::new(shape.is_signed, number(1)?)?),
            (Function::Select, [Word(shape), Integer, Integer]) => match (number(1)?, number(2)?) {
                (high, low) if 0 <= low && low <= high && high < shape.width.into() => {
                    Word(Shape::new(false, high - low + 1)?)
                }
                (high, low) => return Err(format!("{shape} has no bits [{high}:{low}]")),
            },
            _ => return Ok(None),
        }))
    }
}

fn binary(operator: Operator, left: Type, right: Type) -> Option<Type> {
    use Operator::*;
    use Sort::{Boolean, Integer, Word};
    Some(Type::from(match (operator, left.sort, right.sort) {
        (Union, a, b) => return Some(Type { sort: a.join(b)?, is_set: true }),
        (In, a, b) if a.is_comparable(b) => Boolean,
        _ if left.is_set || right.is_set => return None,
        (Range, Integer, Integer) => return Some(Type { sort: Integer, is_set: true }),
        (Equal | Unequal, a, b) if a.is_comparable(b) => Boolean,
        (Implies | Iff | Or | Xor | And, a @ (Boolean | Word(_)), b) if a == b => a,
        (Less | AtMost | Greater | AtLeast, a @ (Integer | Word(_)), b) if a == b => Boolean,
        (Plus | Minus | Times | Divide | Modulo, a @ (Integer | Word(_)), b) if a == b => a,
        (ShiftLeft | ShiftRight, a @ Word(_), Integer | Word(Shape { is_signed: false, .. })) => a,
        (Concatenation, Word(a), Word(b)) => Word(Shape::new(false, (a.width + b.width).into()).ok()?),
        _ => return None,
    }))
}
