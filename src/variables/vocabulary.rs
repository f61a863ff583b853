//! The variables and definitions of a file or of the declarations, by which an atom is read as an expression.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Domain;
use super::expression::Expression;
use super::sort::Sort;
use crate::base::{Budget, Limited, Name, OrderedMap, OrderedSet, ReadError};
use crate::formula::Atom;

/// Knows the language in which expressions are written.
pub trait Reader {
    fn condition(&self, atom: Atom, budget: &Budget) -> Result<Expression, ReadError>;
    fn definition(&self, name: Name, budget: &Budget) -> Result<Expression, ReadError>;
}

/// An expression, or why the text is none.
pub type Reading = Result<Rc<Expression>, String>;

pub struct Vocabulary {
    /// Those that have a value at each state, in the order of their declarations.
    pub variables: OrderedMap<Name, Domain>,
    pub definitions: OrderedSet<Name>,
    reader: Box<dyn Reader>,
    conditions: RefCell<FxHashMap<Atom, Reading>>,
}

impl Vocabulary {
    /// `known` has the atoms that were made from expressions, and so need not be read.
    pub fn new(
        variables: OrderedMap<Name, Domain>,
        definitions: OrderedSet<Name>,
        known: impl IntoIterator<Item = (Atom, Rc<Expression>)>,
        reader: impl Reader + 'static,
    ) -> Self {
        let conditions = known.into_iter().map(|(atom, expression)| (atom, Ok(expression))).collect();
        Self { variables, definitions, reader: Box::new(reader), conditions: RefCell::new(conditions) }
    }

    /// The condition on a state that the atom spells.
    pub fn condition(&self, atom: Atom, budget: &Budget) -> Limited<Reading> {
        if let Some(known) = self.conditions.borrow().get(&atom) {
            return Ok(known.clone());
        }
        let reading = match self.definition(atom.name(), budget)? {
            Some(definition) if definition.terms.type_of(definition.root) == Sort::Boolean.into() => {
                Ok(definition)
            }
            _ => as_reading(self.reader.condition(atom, budget))?,
        };
        self.conditions.borrow_mut().insert(atom, reading.clone());
        Ok(reading)
    }

    /// None unless the name is defined as one value that depends on the present state alone.
    pub fn definition(&self, name: Name, budget: &Budget) -> Limited<Option<Rc<Expression>>> {
        if !self.definitions.contains(&name) {
            return Ok(None);
        }
        Ok(as_reading(self.reader.definition(name, budget))?.ok())
    }
}

fn as_reading(outcome: Result<Expression, ReadError>) -> Limited<Reading> {
    match outcome {
        Ok(expression) => Ok(Ok(Rc::new(expression))),
        Err(ReadError::Invalid(reason, _)) => Ok(Err(reason)),
        Err(ReadError::Stopped(stop)) => Err(stop),
    }
}
