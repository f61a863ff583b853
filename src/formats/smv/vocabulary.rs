//! The variables and definitions of a model, by which the name of an atom is read as an expression.

use std::cell::{Ref, RefCell};

use super::instantiate::{Namespace, Symbol};
use super::parse;
use super::term::{Domain, Needs, TermId};
use crate::base::{Budget, Name, OrderedMap};
use crate::formats::FileError;
use crate::formula::Atom;

pub struct Vocabulary {
    namespace: RefCell<Namespace>,
    known: RefCell<OrderedMap<Atom, TermId>>,
}

impl From<Namespace> for Vocabulary {
    fn from(namespace: Namespace) -> Self {
        Self { namespace: RefCell::new(namespace), known: RefCell::default() }
    }
}

impl Vocabulary {
    pub fn of_variables(variables: impl Iterator<Item = (Name, Domain)>) -> Self {
        Namespace::of_variables(variables).into()
    }

    pub fn namespace(&self) -> Ref<'_, Namespace> {
        self.namespace.borrow()
    }

    pub fn domain(&self, variable: &str) -> Option<Ref<'_, Domain>> {
        Ref::filter_map(self.namespace(), |namespace| match namespace.symbols.get(variable) {
            Some(Symbol::Variable(id)) => Some(&namespace.variables[id.index()].domain),
            _ => None,
        })
        .ok()
    }

    /// The condition on a state that the atom spells.
    pub fn term(&self, atom: Atom, budget: &Budget) -> Result<TermId, FileError> {
        if let Some(known) = self.known.borrow().get(&atom) {
            return Ok(*known);
        }
        let text = atom.as_str();
        let term = self.expression(text, budget).or_else(|error| match text.rsplit_once(" = ") {
            Some((left, value @ ("true" | "false"))) => {
                self.expression(&format!("{left} = {}", value.to_uppercase()), budget)
            }
            Some((left, value)) if self.domain(left).is_some() => {
                self.expression(&format!("\"{left}\" = {value}"), budget).or(Err(error))
            }
            _ => Err(error),
        })?;
        self.known.borrow_mut().insert(atom, term);
        Ok(term)
    }

    fn expression(&self, text: &str, budget: &Budget) -> Result<TermId, FileError> {
        let mut namespace = self.namespace.borrow_mut();
        let parsed = parse::expression(text, &mut namespace.tree, budget)?;
        let term = namespace.resolve(parsed, Namespace::MAIN, budget)?;
        namespace.terms.require_boolean(term, Needs::NOTHING, "an atom")?;
        Ok(term)
    }
}
