//! Reads the text of an atom as an SMV expression over the names of a model, or over declared variables.

use std::cell::RefCell;
use std::rc::Rc;

use super::compile::instantiate::{Namespace, Symbol};
use super::syntax::parse;
use crate::base::{Budget, Name, OrderedMap, ReadError};
use crate::formula::Atom;
use crate::variables::expression::Expression;
use crate::variables::expression::term::{Needs, Role, TermId};
use crate::variables::{Domain, Reader, Vocabulary};

/// Reading an expression adds its terms to the namespace.
pub(super) type SharedNamespace = Rc<RefCell<Namespace>>;

struct ExpressionReader(SharedNamespace);

/// For variables that no file has declared.
pub fn vocabulary_of(variables: &OrderedMap<Name, Domain>) -> Vocabulary {
    let namespace = Namespace::of_variables(variables.iter().map(|(name, domain)| (*name, domain.clone())));
    vocabulary(&Rc::new(RefCell::new(namespace)), Vec::new())
}

pub(super) fn vocabulary(shared: &SharedNamespace, known: Vec<(Atom, Rc<Expression>)>) -> Vocabulary {
    let namespace = shared.borrow();
    let of_states = namespace.variables.iter().filter(|variable| variable.role != Role::Input);
    let variables = of_states.map(|variable| (variable.name, variable.domain.clone())).collect();
    let is_definition = |symbol: &Symbol| matches!(symbol, Symbol::Alias { is_parameter: false, .. });
    let definitions = namespace.symbols.iter().filter(|(_, symbol)| is_definition(symbol));
    let definitions = definitions.map(|(name, _)| Name::new(name)).collect();
    Vocabulary::new(variables, definitions, known, ExpressionReader(shared.clone()))
}

impl Namespace {
    pub(super) fn expression(&self, term: TermId, budget: &Budget) -> Result<Expression, ReadError> {
        Expression::extracted(term, &self.terms, &self.variables, budget)
    }
}

impl Reader for ExpressionReader {
    fn condition(&self, atom: Atom, budget: &Budget) -> Result<Expression, ReadError> {
        let namespace = &mut *self.0.borrow_mut();
        let Namespace { symbols, constants, tree, .. } = namespace;
        let is_declared = |word: &str| symbols.contains_key(word) || constants.contains(&Name::new(word));
        let parsed = parse::expression(atom.as_str(), &is_declared, tree, budget)?;
        let term = namespace.resolve(parsed, Namespace::MAIN, budget)?;
        namespace.terms.require_boolean(term, Needs::NOTHING, "an atom")?;
        namespace.expression(term, budget)
    }

    fn definition(&self, name: Name, budget: &Budget) -> Result<Expression, ReadError> {
        let namespace = &mut *self.0.borrow_mut();
        let term = namespace.resolve_name(name, budget)?;
        namespace.terms.require(term, Needs::NOTHING, "an atom")?;
        if namespace.terms.type_of(term).is_set {
            return Err(ReadError::anywhere(format!("`{name}` is a set")));
        }
        namespace.expression(term, budget)
    }
}
