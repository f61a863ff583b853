//! The names that a `where` or a binder defines.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Evaluation;
use crate::base::Name;
use crate::formula::{Equation, Formula, Kind, Variable};
use crate::session::error::Error;
use crate::syntax::Span;
use crate::syntax::ast::{Definition, ExprId};

/// What a name means inside a `where` or under a binder.
#[derive(Clone)]
enum Local {
    Variable(Variable),
    Unread(ExprId),
    Reading,
    Abbreviation(Formula),
}

#[derive(Default)]
struct Block {
    names: FxHashMap<Name, Local>,
    /// A binder inside it may not reuse a name, since formulas move or are checked across that binder.
    is_shared: bool,
}

#[derive(Default)]
pub struct Locals {
    scopes: Vec<Block>,
    /// For each local name, the scopes that define it, innermost last.
    definers: FxHashMap<Name, Vec<usize>>,
    /// How many enclosing binders give their variable each name.
    in_use: FxHashMap<Name, usize>,
    /// The scopes that are out of sight while an outer abbreviation is read.
    hidden: Vec<std::ops::Range<usize>>,
}

impl Locals {
    pub fn is_empty(&self) -> bool {
        self.scopes.is_empty()
    }

    /// The innermost scope in sight that defines `name`.
    pub fn definer(&self, name: Name) -> Option<usize> {
        let is_visible = |scope: &&usize| !self.hidden.iter().any(|range| range.contains(scope));
        self.definers.get(&name)?.iter().rfind(is_visible).copied()
    }

    fn is_in_use(&self, name: Name) -> bool {
        self.in_use.get(&name).is_some_and(|count| *count > 0)
    }
}

impl Evaluation<'_> {
    pub(super) fn local(&mut self, scope: usize, name: Name, span: &Span) -> Result<Formula, Error> {
        match self.locals.scopes[scope].names[&name].clone() {
            Local::Variable(variable) => Ok(Formula::variable(variable)),
            Local::Abbreviation(formula) => Ok(formula),
            Local::Reading => Err(Error::at(
                format!("`{name}` is defined by itself; a recursive equation needs `mu` or `nu`"),
                span.clone(),
            )),
            Local::Unread(body) => {
                self.locals.scopes[scope].names.insert(name, Local::Reading);
                self.locals.hidden.push(scope + 1..self.locals.scopes.len());
                let formula = self.formula(body)?;
                self.locals.hidden.pop();
                self.locals.scopes[scope].names.insert(name, Local::Abbreviation(formula.clone()));
                Ok(formula)
            }
        }
    }

    pub(super) fn equations(&mut self, body: ExprId, definitions: &[Definition]) -> Result<Formula, Error> {
        let is_shared = self.locals.scopes.last().is_some_and(|outer| outer.is_shared);
        let index = self.locals.scopes.len();
        let mut scope = Block { is_shared: is_shared || definitions.len() > 1, ..Block::default() };
        let names: Vec<Name> = definitions.iter().map(|each| Name::new(&each.name.text)).collect();
        let mut taken: Vec<Name> = Vec::new();
        for (each, &name) in definitions.iter().zip(&names) {
            let mut own = name;
            while is_shared
                && each.extremum.is_some()
                && (self.locals.is_in_use(own) || own != name && names.contains(&own))
            {
                own = Name::new(&format!("{own}'"));
            }
            scope.is_shared |= each.extremum.is_none();
            let local = if each.extremum.is_some() {
                Local::Variable(Variable(own))
            } else {
                Local::Unread(each.body)
            };
            if scope.names.insert(name, local).is_some() {
                return Err(Error::at(format!("`{name}` is defined twice"), each.name.span.clone()));
            }
            self.locals.definers.entry(name).or_default().push(index);
            *self.locals.in_use.entry(own).or_default() += 1;
            taken.push(own);
        }
        self.locals.scopes.push(scope);
        let mut equations = Vec::new();
        for ((each, &name), &own) in definitions.iter().zip(&names).zip(&taken) {
            match each.extremum {
                Some(extremum) => equations.push(Equation {
                    extremum,
                    variable: Variable(own),
                    definition: self.formula(each.body)?,
                }),
                None => drop(self.local(index, name, &each.name.span)?),
            }
        }
        let body = self.formula(body)?;
        self.locals.scopes.pop();
        for (name, own) in names.iter().zip(&taken) {
            self.locals.definers.entry(*name).or_default().pop();
            *self.locals.in_use.entry(*own).or_default() -= 1;
        }
        if let Some(variable) = negated_variable(&body, &equations) {
            let each = &definitions[taken.iter().position(|own| *own == variable.0).unwrap_or(0)];
            let message = format!(
                "`{}` stands under an odd number of negations; the left of `->` counts as one, and `<->` as both",
                each.name.text
            );
            return Err(Error::at(message, each.name.span.clone()));
        }
        Ok(Formula::system(body, equations))
    }
}

/// A variable of the equations that occurs negatively in them or in the body.
fn negated_variable(body: &Formula, equations: &[Equation]) -> Option<Variable> {
    let bound: FxHashSet<Variable> = equations.iter().map(|each| each.variable).collect();
    let whole = Formula::all(equations.iter().map(|each| &each.definition).chain([body]).cloned());
    let is_concerned = |part: &Formula| part.free_variables().iter().any(|variable| bound.contains(variable));
    whole.occurrences(is_concerned).into_iter().find_map(|(part, place)| match part.kind() {
        Kind::Variable(variable) if !place.positive && bound.contains(variable) => Some(*variable),
        _ => None,
    })
}
