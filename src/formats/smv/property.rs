//! Specifications and fairness constraints as formulas. What is no connective becomes an atom whose name is
//! its SMV text with full names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::Operator;
use super::instantiate::Namespace;
use super::lexer::{FUNCTIONS, OPERATORS, Token};
use super::term::{Domain, Needs, Term, TermId, Value};
use crate::base::{Budget, Limit, OrderedMap, deep};
use crate::formats::FileError;
use crate::formula::{Atom, Atoms, Binary, Formula, Junctor};

pub struct Properties<'a> {
    namespace: &'a Namespace,
    budget: &'a Budget,
    done: FxHashMap<TermId, Formula>,
    /// Connectives that become one atom.
    opaque: FxHashSet<TermId>,
    /// The atoms met so far that are neither a boolean variable nor `variable = value`.
    pub derived: OrderedMap<Atom, TermId>,
}

impl<'a> Properties<'a> {
    pub fn new(namespace: &'a Namespace, budget: &'a Budget) -> Self {
        Self {
            namespace,
            budget,
            done: FxHashMap::default(),
            opaque: FxHashSet::default(),
            derived: OrderedMap::default(),
        }
    }

    /// Starts again, keeping each atom that lacks a value in some state together with what may guard it, as
    /// `x != 0` does `6 / x = 2`.
    pub fn keep_guards_with(&mut self, partial: &Atoms) {
        let terms = &self.namespace.terms;
        let affected = self
            .done
            .drain()
            .filter(|(id, formula)| !terms.needs(*id).paths && !formula.atoms().is_disjoint(partial));
        self.opaque = affected.map(|(id, _)| id).collect();
        self.derived.clear();
    }

    pub fn formula(&mut self, id: TermId) -> Result<Formula, FileError> {
        if let Some(known) = self.done.get(&id) {
            return Ok(known.clone());
        }
        self.budget.spend(50)?;
        let formula = deep(|| self.translate(id))?;
        self.done.insert(id, formula.clone());
        Ok(formula)
    }

    fn translate(&mut self, id: TermId) -> Result<Formula, FileError> {
        let terms = &self.namespace.terms;
        Ok(match terms.term(id) {
            _ if self.opaque.contains(&id) => self.derive(id)?,
            Term::Constant(Value::Boolean(value)) => Formula::constant(*value),
            Term::Shared(inner, name) if name.is_none() || terms.needs(id).paths => self.formula(*inner)?,
            Term::Not(inner) => self.formula(*inner)?.not(),
            Term::Junction(operator, parts) => {
                let parts = parts.iter().map(|part| self.formula(*part)).collect::<Result<Vec<_>, _>>()?;
                Formula::junction(Junctor::And.signed(*operator == Operator::And), parts)
            }
            Term::Binary(Operator::Implies, left, right) => {
                self.formula(*left)?.implies(&self.formula(*right)?)
            }
            Term::Binary(operator @ (Operator::Iff | Operator::Xor), left, right) => {
                self.formula(*left)?.iff(&self.formula(*right)?).signed(*operator == Operator::Iff)
            }
            Term::Temporal(quantifier, operator, body) => self.formula(*body)?.under(*quantifier, *operator),
            Term::Until(quantifier, left, right) => {
                Formula::binary(*quantifier, Binary::Until, &self.formula(*left)?, &self.formula(*right)?)
            }
            Term::Binary(operator @ (Operator::Equal | Operator::Unequal), left, right) => {
                self.equation(id, *left, *right, *operator == Operator::Equal)?
            }
            Term::Slot(slot)
                if matches!(self.namespace.variables[slot.variable.index()].domain, Domain::Boolean) =>
            {
                Formula::atom(self.atom(id)?)
            }
            _ => self.derive(id)?,
        })
    }

    fn equation(
        &mut self,
        id: TermId,
        left: TermId,
        right: TermId,
        equal: bool,
    ) -> Result<Formula, FileError> {
        let Namespace { terms, variables, .. } = self.namespace;
        for (side, other) in [(left, right), (right, left)] {
            match (terms.term(side), terms.core(other)) {
                (_, Term::Constant(Value::Boolean(value))) => {
                    return Ok(self.formula(side)?.signed(*value == equal));
                }
                (Term::Slot(slot), Term::Constant(value))
                    if variables[slot.variable.index()].domain.index(*value).is_some() =>
                {
                    return Ok(Formula::atom(Atom::new(&format!(
                        "{} = {value}",
                        variables[slot.variable.index()].name
                    )))
                    .signed(equal));
                }
                _ => {}
            }
        }
        self.derive(id)
    }

    fn derive(&mut self, id: TermId) -> Result<Formula, FileError> {
        self.namespace.terms.require(id, Needs::NOTHING, "a comparison or a `case`")?;
        let atom = self.atom(id)?;
        self.derived.entry(atom).or_insert(id);
        Ok(Formula::atom(atom))
    }

    pub fn atom(&self, id: TermId) -> Result<Atom, FileError> {
        self.text(id).map(|text| Atom::new(&text))
    }

    fn text(&self, id: TermId) -> Result<String, FileError> {
        let Namespace { terms, variables, .. } = self.namespace;
        let operand = |id: &TermId| {
            let text = deep(|| self.text(*id))?;
            let is_compound =
                text.contains(' ') && matches!(terms.core(*id), Term::Junction(..) | Term::Binary(..));
            Ok(if is_compound { format!("({text})") } else { text })
        };
        let list = |parts: &[TermId], separator: &str| {
            Ok::<_, FileError>(
                parts.iter().map(operand).collect::<Result<Vec<_>, FileError>>()?.join(separator),
            )
        };
        let text = match terms.term(id) {
            Term::Constant(value) => value.to_string(),
            Term::Slot(slot) => variables[slot.variable.index()].name.clone(),
            Term::Shared(_, Some(name)) => name.to_string(),
            Term::Shared(inner, None) => deep(|| self.text(*inner))?,
            Term::Not(inner) => format!("!{}", operand(inner)?),
            Term::Junction(operator, parts) => list(parts, &format!(" {} ", spelling(*operator)))?,
            Term::Binary(operator, left, right) => {
                list(&[*left, *right], &format!(" {} ", spelling(*operator)))?
            }
            Term::Call(function, arguments) => {
                format!(
                    "{}({})",
                    FUNCTIONS.iter().find(|(_, known)| known == function).map_or("", |(name, _)| name),
                    list(arguments, ", ")?
                )
            }
            Term::Set(members) => format!("{{{}}}", list(members, ", ")?),
            Term::Case(branches) => {
                let branches =
                    branches.iter().map(|(condition, value)| Ok(list(&[*condition, *value], " : ")? + "; "));
                format!("case {}esac", branches.collect::<Result<String, FileError>>()?)
            }
            Term::Temporal(..) | Term::Until(..) => {
                return Err(terms.error(id, "a temporal operator is not allowed here"));
            }
        };
        self.budget.spend(20 + text.len() / 8)?;
        self.budget.admit_bytes(Limit::FileSize, text.len() as u64)?;
        Ok(text)
    }
}

fn spelling(operator: Operator) -> &'static str {
    let is_its_token = |token: &Token| {
        matches!(token, Token::Disjunctive(own) | Token::Conjunctive(own) | Token::Comparison(own) | Token::Membership(own)
            | Token::Union(own) | Token::Multiplicative(own) if *own == operator)
    };
    match operator {
        Operator::Implies => "->",
        Operator::Range => "..",
        Operator::Plus => "+",
        Operator::Minus => "-",
        _ => OPERATORS.iter().find(|(_, token)| is_its_token(token)).map_or("", |(spelling, _)| spelling),
    }
}
