//! Specifications and fairness constraints as formulas. What is no connective becomes an atom whose name is
//! its SMV text with full names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::compile::instantiate::Namespace;
use super::syntax::lexer::{FUNCTIONS, OPERATORS, Token, is_identifier};
use crate::base::{Budget, Limit, OrderedMap, ReadError, deep};
use crate::formula::{Atom, Atoms, Binary, Comparator, Formula, Junctor, Quantifier, Unary};
use crate::variables::expression::operator::{Function, LinearOperator, Operator};
use crate::variables::expression::term::{Needs, Slot, Term, TermId};
use crate::variables::{Domain, Value};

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

    /// Starts again, keeping each atom that can lack a value together with what may guard it, as
    /// `x != 0` does `6 / x = 2`.
    pub fn keep_guards_with(&mut self, partial: &Atoms) {
        let terms = &self.namespace.terms;
        let affected = self
            .done
            .drain()
            .filter(|(id, formula)| !terms.needs(*id).paths() && !formula.atoms().is_disjoint(partial));
        self.opaque = affected.map(|(id, _)| id).collect();
        self.derived.clear();
    }

    pub fn speaks_of_steps(&self, id: TermId) -> bool {
        self.namespace.terms.needs(id).step()
    }

    /// An atom for a condition on a step. It holds in the state that the step leads to.
    pub fn mark(&mut self, id: TermId) -> Result<Formula, ReadError> {
        let atom = self.atom(id)?;
        self.derived.entry(atom).or_insert(id);
        Ok(Formula::atom(atom))
    }

    /// An LTL formula, or the letter of a past operator in it.
    pub fn path(&mut self, id: TermId) -> Result<Result<Formula, char>, ReadError> {
        let terms = &self.namespace.terms;
        let mut done: FxHashMap<TermId, Formula> = FxHashMap::default();
        for own in terms.parts(id, |part| terms.needs(part).linear, self.budget)? {
            let operands = if terms.needs(own).linear { terms.term(own).operands() } else { Vec::new() };
            let operands = Vec::from_iter(operands.iter().map(|operand| done[operand].clone()));
            let path = match (terms.term(own), &operands[..]) {
                (_, []) if terms.needs(own).step() => self.mark(own)?.next(Quantifier::Path),
                (_, []) => self.formula(own)?,
                (Term::Linear(LinearOperator::Past(letter), _), _) => return Ok(Err(*letter)),
                (Term::Linear(LinearOperator::Unary(operator), _), [a]) => {
                    a.under(Quantifier::Path, *operator)
                }
                (Term::Linear(LinearOperator::Binary(operator), _), [a, b]) => {
                    Formula::binary(Quantifier::Path, *operator, a, b)
                }
                (&Term::Linear(LinearOperator::Bounded(operator, from, to), _), [a])
                    if operator != Unary::Next && from <= to =>
                {
                    self.budget.admit(Limit::Nesting, to.unsigned_abs())?;
                    let junctor = Junctor::And.signed(operator == Unary::Globally);
                    (0..to).rev().fold(a.clone(), |rest, step| {
                        let later = rest.next(Quantifier::Path);
                        if step < from { later } else { Formula::junction(junctor, [a.clone(), later]) }
                    })
                }
                (Term::Shared(..), [a]) => a.clone(),
                (Term::Not(_), [a]) => a.not(),
                (Term::Junction(operator, _), _) => {
                    Formula::junction(Junctor::And.signed(*operator == Operator::And), operands)
                }
                (Term::Binary(Operator::Implies, ..), [a, b]) => a.implies(b),
                (Term::Binary(Operator::Iff, ..), [a, b]) => a.iff(b),
                (Term::Binary(Operator::Xor, ..), [a, b]) => a.iff(b).not(),
                _ => return Err(terms.error(own, "an operator of LTL is not allowed here")),
            };
            done.insert(own, path);
        }
        Ok(Ok(done[&id].clone()))
    }

    pub fn formula(&mut self, id: TermId) -> Result<Formula, ReadError> {
        if let Some(known) = self.done.get(&id) {
            return Ok(known.clone());
        }
        self.budget.spend(50)?;
        let formula = deep(|| self.translate(id))?;
        self.done.insert(id, formula.clone());
        Ok(formula)
    }

    fn translate(&mut self, id: TermId) -> Result<Formula, ReadError> {
        let terms = &self.namespace.terms;
        Ok(match terms.term(id) {
            _ if self.opaque.contains(&id) => self.derive(id)?,
            Term::Constant(Value::Boolean(value)) => Formula::constant(*value),
            Term::Shared(inner, name) if name.is_none() || terms.needs(id).paths() => self.formula(*inner)?,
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
    ) -> Result<Formula, ReadError> {
        let Namespace { terms, variables, .. } = self.namespace;
        for (side, other) in [(left, right), (right, left)] {
            match (terms.term(side), terms.core(other)) {
                (_, Term::Constant(Value::Boolean(value))) => {
                    return Ok(self.formula(side)?.signed(*value == equal));
                }
                (Term::Slot(slot), Term::Constant(value))
                    if variables[slot.variable.index()].domain.index(*value).is_some() =>
                {
                    let variable = variables[slot.variable.index()].name;
                    return Ok(
                        Formula::atom(Atom::comparing(variable, Comparator::Equal, value)).signed(equal)
                    );
                }
                _ => {}
            }
        }
        self.derive(id)
    }

    fn derive(&mut self, id: TermId) -> Result<Formula, ReadError> {
        self.namespace.terms.require(id, Needs::NOTHING, "a comparison or a `case`")?;
        self.mark(id)
    }

    pub fn atom(&self, id: TermId) -> Result<Atom, ReadError> {
        if let Term::Slot(slot @ Slot { next: false, .. }) = self.namespace.terms.term(id) {
            return Ok(self.namespace.variables[slot.variable.index()].name.into());
        }
        self.text(id).map(|text| Atom::new(&text))
    }

    fn text(&self, id: TermId) -> Result<String, ReadError> {
        let Namespace { terms, variables, .. } = self.namespace;
        let operand = |id: &TermId| {
            let text = deep(|| self.text(*id))?;
            let is_compound =
                text.contains(' ') && matches!(terms.core(*id), Term::Junction(..) | Term::Binary(..));
            Ok(if is_compound { format!("({text})") } else { text })
        };
        let list = |parts: &[TermId], separator: &str| {
            Ok::<_, ReadError>(
                parts.iter().map(operand).collect::<Result<Vec<_>, ReadError>>()?.join(separator),
            )
        };
        let text = match terms.term(id) {
            Term::Constant(Value::Symbol(name)) => written(name.as_str()),
            Term::Constant(value) => value.to_string(),
            Term::Slot(Slot { variable, next: false }) => written(variables[variable.index()].name.as_str()),
            Term::Slot(slot) => format!("next({})", written(variables[slot.variable.index()].name.as_str())),
            Term::Call(Function::Select, parts) => {
                format!("{}[{}]", operand(&parts[0])?, list(&parts[1..], ":")?)
            }
            Term::Call(Function::Signed, word) => format!("signed({})", list(word, "")?),
            Term::Call(Function::Unsigned, word) => format!("unsigned({})", list(word, "")?),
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
                format!("case {}esac", branches.collect::<Result<String, ReadError>>()?)
            }
            Term::Temporal(..) | Term::Until(..) | Term::Linear(..) => {
                return Err(terms.error(id, "a temporal operator is not allowed here"));
            }
        };
        self.budget.spend(20 + text.len() / 8)?;
        self.budget.admit_bytes(Limit::FileSize, text.len() as u64)?;
        Ok(text)
    }
}

/// A full name, with quotes round the parts that need them.
pub(super) fn written(name: &str) -> String {
    let part = |part: &str| match part.split_at(part.find('[').unwrap_or(part.len())) {
        (stem, _)
            if is_identifier(stem) || stem.starts_with('"') || crate::syntax::words::is_number(stem) =>
        {
            part.to_owned()
        }
        (stem, indices) => format!("\"{stem}\"{indices}"),
    };
    name.split('.').map(part).collect::<Vec<_>>().join(".")
}

fn spelling(operator: Operator) -> &'static str {
    let is_its_token = |token: &Token| {
        matches!(token, Token::Disjunctive(own) | Token::Conjunctive(own) | Token::Comparison(own) | Token::Membership(own)
            | Token::Union(own) | Token::Shift(own) | Token::Multiplicative(own) if *own == operator)
    };
    match operator {
        Operator::Implies => "->",
        Operator::Range => "..",
        Operator::Concatenation => "::",
        Operator::Plus => "+",
        Operator::Minus => "-",
        _ => OPERATORS.iter().find(|(_, token)| is_its_token(token)).map_or("", |(spelling, _)| spelling),
    }
}
