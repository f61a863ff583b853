//! Finds what a name or a path such as `a.b[i]` stands for in an instance.

use super::instantiate::{Namespace, Process, Symbol, join};
use super::resolve::Context;
use crate::base::{Name, ReadError, closest, deep};
use crate::smv::syntax::ast::{Expr, ExprId};
use crate::variables::Value;
use crate::variables::expression::operator::{Function, Operator};
use crate::variables::expression::term::{Role, Slot, Term, TermId, VariableId};
use crate::variables::sort::Sort;

/// The full names that a path may stand for, each under conditions on its indices.
type Places = Vec<(Vec<TermId>, String)>;

impl Namespace {
    pub fn places(&mut self, path: ExprId, context: Context) -> Result<Places, ReadError> {
        let context = self.deeper(context)?;
        let at = self.tree.at(path);
        let own = &self.instances[context.scope.index()].name;
        match self.tree.expr(path).clone() {
            Expr::Name(name) => Ok(vec![(Vec::new(), join(own, &name))]),
            Expr::Own => Ok(vec![(Vec::new(), own.clone())]),
            Expr::Field(owner, field) => Ok(self
                .owners(owner, context)?
                .into_iter()
                .map(|(conditions, name)| (conditions, join(&name, &field)))
                .collect()),
            Expr::Index(array, index) => {
                let mut index = self.term(index, context)?;
                let mut places = Vec::new();
                if let Sort::Word(_) = self.terms.type_of(index).sort {
                    index = self.add(Term::Call(Function::ToInt, vec![index]), at)?;
                }
                for (conditions, name) in self.owners(array, context)? {
                    if let Some(index) = self.constant_integer(index)? {
                        places.push((conditions, format!("{name}[{index}]")));
                        continue;
                    }
                    let Some(&Symbol::Array(low, high)) = self.symbols.get(&name) else {
                        return Err(ReadError::at(at, format!("`{name}` is not an array")));
                    };
                    for position in low..=high {
                        context.budget.spend(50)?;
                        let constant = self.add(Term::Constant(Value::Integer(position)), at)?;
                        let condition = self.add(Term::Binary(Operator::Equal, index, constant), at)?;
                        places
                            .push(([&conditions[..], &[condition]].concat(), format!("{name}[{position}]")));
                    }
                }
                Ok(places)
            }
            Expr::Next(inner) => self.places(inner, Context { next: true, ..context }),
            Expr::Case(branches) => {
                let mut places = Vec::new();
                for (condition, value) in branches {
                    let condition = self.term(condition, context)?;
                    places.extend(
                        self.owners(value, context)?
                            .into_iter()
                            .map(|(more, name)| ([&[condition], &more[..]].concat(), name)),
                    );
                }
                Ok(places)
            }
            _ => Err(ReadError::at(at, "expected the name of a variable, an array or an instance")),
        }
    }

    /// The places of a path, with aliases followed.
    pub fn owners(&mut self, path: ExprId, context: Context) -> Result<Places, ReadError> {
        let mut found = Vec::new();
        for (conditions, name) in deep(|| self.places(path, context))? {
            let Some(&Symbol::Alias { body, scope, .. }) = self.symbols.get(&name) else {
                found.push((conditions, name));
                continue;
            };
            let inner = self.deeper(Context { scope, ..context })?;
            let behind = deep(|| self.owners(body, inner))?;
            found.extend(behind.into_iter().map(|(more, name)| ([&conditions[..], &more].concat(), name)));
        }
        Ok(found)
    }

    pub fn lookup(&mut self, name: &str, path: ExprId, context: Context) -> Result<TermId, ReadError> {
        let at = self.tree.at(path);
        let constant = match self.tree.expr(path) {
            Expr::Name(own) if name.rsplit('.').next() == Some(own) => {
                Some(Name::new(own)).filter(|own| self.constants.contains(own))
            }
            _ => None,
        };
        let term = match (self.symbols.get(name).copied(), constant) {
            (Some(Symbol::Variable(_) | Symbol::Alias { .. }), Some(own)) => {
                return Err(ReadError::at(
                    at,
                    format!(
                        "`{own}` is ambiguous: it names a constant, and a variable, definition or parameter"
                    ),
                ));
            }
            (_, Some(own)) => Term::Constant(Value::Symbol(own)),
            (symbol, None) => return self.declared(symbol, name, at, context),
        };
        self.add(term, at)
    }

    pub fn declared(
        &mut self,
        symbol: Option<Symbol>,
        name: &str,
        at: usize,
        context: Context,
    ) -> Result<TermId, ReadError> {
        let process = Some(Value::Symbol(Name::new(name)))
            .filter(|own| self.scheduler.is_some() && self.processes.contains(own));
        let term = match symbol {
            Some(Symbol::Variable(variable))
                if context.next && self.variables[variable.index()].role == Role::Input =>
            {
                return Err(ReadError::at(at, format!("the input `{name}` is not allowed here")));
            }
            Some(Symbol::Variable(variable)) => Term::Slot(Slot { variable, next: context.next }),
            Some(Symbol::Alias { body, scope, is_parameter }) => {
                let key = (name.to_owned(), context.next);
                if let Some(known) = self.resolved.get(&key) {
                    return known.ok_or_else(|| ReadError::at(at, format!("`{name}` is defined by itself")));
                }
                self.resolved.insert(key.clone(), None);
                let inner = self
                    .term(body, Context { scope, ..context })
                    .inspect_err(|_| _ = self.resolved.remove(&key))?;
                let is_leaf =
                    is_parameter && matches!(self.terms.term(inner), Term::Constant(_) | Term::Slot(_));
                let term = if is_leaf {
                    inner
                } else {
                    let label = if context.next { format!("next({name})") } else { name.into() };
                    self.add(Term::Shared(inner, (!is_parameter).then(|| Name::new(&label))), at)?
                };
                self.resolved.insert(key, Some(term));
                return Ok(term);
            }
            Some(Symbol::Array(..)) => {
                return Err(ReadError::at(at, format!("the array `{name}` needs an index")));
            }
            Some(Symbol::Instance(_)) => Term::Constant(
                process
                    .ok_or_else(|| ReadError::at(at, format!("`{name}` is an instance, and has no value")))?,
            ),
            None => {
                process.map_or_else(|| self.undeclared(name, at), |process| Ok(Term::Constant(process)))?
            }
        };
        self.add(term, at)
    }

    /// The condition that a process runs. There must be processes.
    pub fn runs(&mut self, scheduler: VariableId, process: Process, at: usize) -> Result<TermId, ReadError> {
        let running = self.add(Term::Slot(Slot { variable: scheduler, next: false }), at)?;
        let process = self.add(Term::Constant(self.processes[process.index()]), at)?;
        self.add(Term::Binary(Operator::Equal, running, process), at)
    }

    /// A process's `running`, or an error.
    fn undeclared(&mut self, name: &str, at: usize) -> Result<Term, ReadError> {
        let (owner, last) = name.rsplit_once('.').unwrap_or(("", name));
        if let (Some(scheduler), Some(&Symbol::Instance(instance)), "running") =
            (self.scheduler, self.symbols.get(owner), last)
        {
            return Ok(Term::Shared(
                self.runs(scheduler, self.instances[instance.index()].process, at)?,
                Some(Name::new(name)),
            ));
        }
        let mut constants: Vec<&str> = self.constants.iter().map(|constant| constant.as_str()).collect();
        constants.sort_unstable();
        let hint = match closest(name, self.symbols.keys().map(String::as_str))
            .or_else(|| closest(last, constants))
        {
            _ if last.contains('-') => "; a `-` that subtracts needs a space before it".into(),
            Some(near) => format!("; did you mean `{near}`?"),
            None => String::new(),
        };
        Err(ReadError::at(at, format!("`{name}` is not declared{hint}")))
    }
}
