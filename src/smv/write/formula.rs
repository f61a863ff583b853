//! Formulas in the syntax of SMV, with all the brackets that its other precedences may need.

use crate::base::{Budget, Limit, Limited, deep};
use crate::formula::{Atom, Binary, Formula, Junctor, Kind, Quantifier, Unary};
use crate::smv::property::written;
use crate::syntax::words::unary_operator;
use crate::variables::{Types, Value};

pub struct Speller<'a> {
    pub types: &'a Types,
    pub is_mark: &'a dyn Fn(Atom) -> bool,
    pub budget: &'a Budget,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// `X` is the operator of LTL.
    Formula,
    /// `X` is written with `next`.
    Step,
    /// Under such an `X`.
    Target,
}

pub fn constant(value: Value) -> String {
    if let Value::Symbol(name) = value { written(name.as_str()) } else { value.to_string() }
}

impl Speller<'_> {
    /// It may have only the operators that a file's specifications have.
    pub fn formula(&self, formula: &Formula) -> Limited<String> {
        self.spell(formula, Mode::Formula)
    }

    /// For a path formula that looks one step ahead.
    pub fn step(&self, formula: &Formula) -> Limited<String> {
        self.spell(formula, Mode::Step)
    }

    fn atom(&self, atom: Atom, mode: Mode) -> String {
        // A mark is a condition on the step itself.
        let is_next = mode == Mode::Target && !(self.is_mark)(atom);
        let at = |text: String| if is_next { format!("next({text})") } else { text };
        match self.types.as_value(atom) {
            Some((variable, Value::Boolean(true))) if atom.is_name() => at(written(variable.as_str())),
            Some((variable, value)) => format!("{} = {}", at(written(variable.as_str())), constant(value)),
            None => at(atom.to_string()),
        }
    }

    fn operand(&self, formula: &Formula, mode: Mode) -> Limited<String> {
        let text = deep(|| self.spell(formula, mode))?;
        let is_simple = formula.as_literal().is_some_and(|(atom, _)| atom.is_name());
        Ok(if is_simple { text } else { format!("({text})") })
    }

    fn spell(&self, formula: &Formula, mode: Mode) -> Limited<String> {
        let joined = |sign: &str| {
            Ok(formula
                .children()
                .map(|part| self.operand(part, mode))
                .collect::<Limited<Vec<_>>>()?
                .join(sign))
        };
        let text = match formula.kind() {
            Kind::Constant(value) => constant(Value::Boolean(*value)),
            Kind::Atom(atom) => self.atom(*atom, mode),
            Kind::Not(operand) => format!("!{}", self.operand(operand, mode)?),
            Kind::Junction(Junctor::And, _) => joined(" & ")?,
            Kind::Junction(Junctor::Or, _) => joined(" | ")?,
            Kind::Implies(..) => joined(" -> ")?,
            Kind::Iff(..) => joined(" <-> ")?,
            Kind::Unary(_, Unary::Next, body) if mode == Mode::Step => {
                deep(|| self.spell(body, Mode::Target))?
            }
            Kind::Unary(quantifier, operator, body) => {
                format!("{} {}", unary_operator(*quantifier, *operator), self.operand(body, mode)?)
            }
            Kind::Binary(Quantifier::All, Binary::Until, ..) => format!("A [{}]", joined(" U ")?),
            Kind::Binary(Quantifier::Exists, Binary::Until, ..) => format!("E [{}]", joined(" U ")?),
            Kind::Binary(Quantifier::Path, Binary::Until, ..) => joined(" U ")?,
            Kind::Binary(Quantifier::Path, Binary::Release, ..) => joined(" V ")?,
            _ => unreachable!("SMV has no such operator"),
        };
        self.budget.spend(10 + text.len() / 8)?;
        self.budget.admit_bytes(Limit::FileSize, text.len() as u64)?;
        Ok(text)
    }
}
