//! Typed expressions over variables, whichever language they were written in.
//!
//! `term` holds them and `typing` checks them. `evaluate` gives their value at one state, and `symbolic` at all
//! states at once, as decision diagrams.

pub mod evaluate;
pub mod operator;
pub mod symbolic;
pub mod term;
mod typing;

use rustc_hash::FxHashMap;

use super::{Domain, Value};
use crate::base::{Budget, Limited, Name, OrderedSet, ReadError};
use crate::formula::Comparator;
use operator::Operator;
use symbolic::{Compiler, Symbolic};
use term::{Role, Slot, Term, TermId, Terms, Variable, VariableId};

/// An expression about one state, with all that is needed to evaluate it.
pub struct Expression {
    pub terms: Terms,
    pub root: TermId,
    /// Those that its value depends on, through definitions too.
    pub variables: Vec<Variable>,
    /// The variables and the definitions that it names itself.
    pub names: Vec<Name>,
}

/// A side of a comparison.
pub enum Operand<'a> {
    Variable(Name, &'a Domain),
    Constant(Value),
}

impl Expression {
    /// A copy of one of many terms.
    pub fn extracted(
        root: TermId,
        source: &Terms,
        declared: &[Variable],
        budget: &Budget,
    ) -> Result<Self, ReadError> {
        let slots = source.slots(root, budget)?;
        let variables = Vec::from_iter(slots.iter().map(|slot| declared[slot.variable.index()].clone()));
        let mut terms = Terms::default();
        let mut copies: FxHashMap<TermId, TermId> = FxHashMap::default();
        for part in source.parts(root, |_| true, budget)? {
            let copy = match source.term(part) {
                Term::Slot(slot) => {
                    let place = slots.get_index_of(slot).expect("all slots of the term are listed");
                    Term::Slot(Slot { variable: VariableId::new(place), ..*slot })
                }
                other => other.with_operands(|operand| copies[&operand]),
            };
            copies.insert(part, terms.add(copy, source.at(part), &variables)?);
        }
        let is_definition = |part: TermId| matches!(source.term(part), Term::Shared(_, Some(_)));
        let name = |part: TermId| match source.term(part) {
            Term::Shared(_, name) => *name,
            Term::Slot(slot) => Some(declared[slot.variable.index()].name),
            _ => None,
        };
        let outermost = source.parts(root, |part| !is_definition(part), budget)?;
        let names: OrderedSet<Name> = outermost.into_iter().filter_map(name).collect();
        Ok(Self { terms, root: copies[&root], variables, names: names.into_iter().collect() })
    }

    /// Fails if the types of the two sides do not fit.
    pub fn comparing(comparator: Comparator, sides: [Operand; 2]) -> Result<Self, ReadError> {
        let mut terms = Terms::default();
        let mut variables: Vec<Variable> = Vec::new();
        let [left, right] = sides.map(|side| {
            let term = match side {
                Operand::Constant(value) => Term::Constant(value),
                Operand::Variable(name, domain) => {
                    if variables.iter().all(|known| known.name != name) {
                        variables.push(Variable { name, role: Role::State, domain: domain.clone() });
                    }
                    Term::Slot(Slot { variable: VariableId::new(variables.len() - 1), next: false })
                }
            };
            terms.add(term, 0, &variables)
        });
        let operator = match comparator {
            Comparator::Equal => Operator::Equal,
            Comparator::Less => Operator::Less,
            Comparator::AtMost => Operator::AtMost,
            Comparator::Greater => Operator::Greater,
            Comparator::AtLeast => Operator::AtLeast,
        };
        let root = terms.add(Term::Binary(operator, left?, right?), 0, &variables)?;
        let names = variables.iter().map(|variable| variable.name).collect();
        Ok(Self { terms, root, variables, names })
    }

    pub fn variable_names(&self) -> impl Iterator<Item = Name> {
        self.variables.iter().map(|variable| variable.name)
    }

    /// The definitions that it names itself.
    pub fn definitions(&self) -> impl Iterator<Item = Name> {
        self.names.iter().copied().filter(|name| self.variable_names().all(|variable| variable != *name))
    }

    /// Whether the two are the same term over the same names.
    pub fn is_written_like(&self, other: &Self) -> bool {
        self.terms.all().eq(other.terms.all()) && self.variable_names().eq(other.variable_names())
    }

    /// Its value, given that of each variable.
    pub fn compile(&self, compiler: &mut Compiler, value_of: impl Fn(Name) -> Symbolic) -> Limited<Symbolic> {
        let slots = (0..).map(|place| Slot { variable: VariableId::new(place), next: false });
        compiler.bind(slots.zip(self.variable_names().map(value_of)).collect());
        compiler.value(&self.terms, self.root)
    }
}
