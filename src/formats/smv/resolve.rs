//! Turns an expression of some instance into a term.

use super::ast::{Expr, ExprId, Function, Operator, Role};
use super::evaluate::Evaluator;
use super::instantiate::{InstanceId, Namespace, Symbol, join};
use super::term::{Slot, Term, TermId, Value};
use crate::base::{Budget, Limit, Name, closest, deep};
use crate::formats::FileError;

#[derive(Clone, Copy)]
struct Context<'a> {
    scope: InstanceId,
    /// Inside `next(...)`.
    next: bool,
    depth: u64,
    budget: &'a Budget,
}

/// The full names that a path may stand for, each under conditions on its indices.
type Places = Vec<(Vec<TermId>, String)>;

impl Namespace {
    pub fn resolve(&mut self, expr: ExprId, scope: InstanceId, budget: &Budget) -> Result<TermId, FileError> {
        self.term(expr, Context { scope, next: false, depth: 0, budget })
    }

    /// The expression as it holds in the next state.
    pub fn resolve_next(
        &mut self,
        expr: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<TermId, FileError> {
        self.term(expr, Context { scope, next: true, depth: 0, budget })
    }

    pub fn integer(&mut self, expr: ExprId, scope: InstanceId, budget: &Budget) -> Result<i64, FileError> {
        let term = self.resolve(expr, scope, budget)?;
        self.constant_integer(term)?.ok_or_else(|| self.terms.error(term, "expected a constant whole number"))
    }

    /// The full name that a path declares.
    pub fn new_name(
        &mut self,
        path: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<String, FileError> {
        match self.tree.expr(path).clone() {
            Expr::Name(name) => Ok(join(&self.instances[scope.index()].name, &name)),
            Expr::Field(owner, name) => Ok(join(&self.full_name(owner, scope, budget)?, &name)),
            Expr::Index(array, index) => Ok(format!(
                "{}[{}]",
                deep(|| self.new_name(array, scope, budget))?,
                self.integer(index, scope, budget)?
            )),
            _ => Err(FileError::at(self.tree.at(path), "expected a name")),
        }
    }

    /// What a path with constant indices refers to in the end.
    pub fn full_name(
        &mut self,
        path: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<String, FileError> {
        match self.owners(path, Context { scope, next: false, depth: 0, budget })?.pop() {
            Some((conditions, name)) if conditions.is_empty() => Ok(name),
            _ => Err(FileError::at(self.tree.at(path), "an index here must be constant")),
        }
    }

    pub fn add(&mut self, term: Term, at: usize) -> TermId {
        self.terms.add(term, at, &self.variables)
    }

    fn constant_integer(&self, term: TermId) -> Result<Option<i64>, FileError> {
        let value = match self.terms.core(term) {
            Term::Constant(value) => *value,
            _ if self.terms.is_constant(term) => Evaluator::new(self).known(term)?,
            _ => return Ok(None),
        };
        Ok(if let Value::Integer(number) = value { Some(number) } else { None })
    }

    fn deeper<'a>(&self, context: Context<'a>) -> Result<Context<'a>, FileError> {
        context.budget.spend(30)?;
        context.budget.admit(Limit::Nesting, context.depth)?;
        Ok(Context { depth: context.depth + 1, ..context })
    }

    fn term(&mut self, id: ExprId, context: Context) -> Result<TermId, FileError> {
        let context = self.deeper(context)?;
        deep(|| self.translate(id, context))
    }

    fn terms(&mut self, all: &[ExprId], context: Context) -> Result<Vec<TermId>, FileError> {
        all.iter().map(|each| self.term(*each, context)).collect()
    }

    fn translate(&mut self, id: ExprId, context: Context) -> Result<TermId, FileError> {
        let at = self.tree.at(id);
        let term = match self.tree.expr(id).clone() {
            Expr::Boolean(value) => Term::Constant(Value::Boolean(value)),
            Expr::Integer(value) => Term::Constant(Value::Integer(value)),
            Expr::Name(_) | Expr::Own | Expr::Field(..) | Expr::Index(..) => {
                let mut branches = Vec::new();
                for (conditions, name) in self.places(id, context)? {
                    let value = self.lookup(&name, id, context)?;
                    if conditions.is_empty() {
                        return Ok(value);
                    }
                    branches.push((self.add(Term::Junction(Operator::And, conditions), at), value));
                }
                Term::Case(branches)
            }
            Expr::Next(_) if context.next => return Err(FileError::at(at, "`next` is not allowed here")),
            Expr::Next(inner) => return self.term(inner, Context { next: true, ..context }),
            Expr::Not(inner) => Term::Not(self.term(inner, context)?),
            Expr::Binary(operator @ (Operator::And | Operator::Or), first, last) => {
                let (mut operands, mut pending) = (Vec::new(), vec![last, first]);
                while let Some(operand) = pending.pop() {
                    match self.tree.expr(operand) {
                        Expr::Binary(inner, left, right) if *inner == operator => {
                            pending.extend([*right, *left])
                        }
                        _ => operands.push(operand),
                    }
                }
                Term::Junction(operator, self.terms(&operands, context)?)
            }
            Expr::Binary(operator, left, right) => {
                Term::Binary(operator, self.term(left, context)?, self.term(right, context)?)
            }
            Expr::Call(function, arguments) => {
                let wanted = if matches!(function, Function::Min | Function::Max) { 2 } else { 1 };
                if function != Function::Count && arguments.len() != wanted {
                    return Err(FileError::at(
                        at,
                        format!("this function takes {}", crate::base::counted(wanted, "argument")),
                    ));
                }
                Term::Call(function, self.terms(&arguments, context)?)
            }
            Expr::Set(members) => Term::Set(self.terms(&members, context)?),
            Expr::Table(_) => return Err(FileError::at(at, "an array needs an index")),
            Expr::Case(branches) => {
                let branch = |(condition, value): (ExprId, ExprId)| {
                    Ok((self.term(condition, context)?, self.term(value, context)?))
                };
                Term::Case(branches.into_iter().map(branch).collect::<Result<_, FileError>>()?)
            }
            Expr::Temporal(quantifier, operator, body) => {
                Term::Temporal(quantifier, operator, self.term(body, context)?)
            }
            Expr::Until(quantifier, left, right) => {
                Term::Until(quantifier, self.term(left, context)?, self.term(right, context)?)
            }
        };
        Ok(self.add(term, at))
    }

    fn places(&mut self, path: ExprId, context: Context) -> Result<Places, FileError> {
        let (context, at) = (self.deeper(context)?, self.tree.at(path));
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
                let (index, mut places) = (self.term(index, context)?, Vec::new());
                for (conditions, name) in self.owners(array, context)? {
                    if let Some(index) = self.constant_integer(index)? {
                        places.push((conditions, format!("{name}[{index}]")));
                        continue;
                    }
                    let Some(&Symbol::Array(low, high)) = self.symbols.get(&name) else {
                        return Err(FileError::at(at, format!("`{name}` is not an array")));
                    };
                    for position in low..=high {
                        context.budget.spend(50)?;
                        let constant = self.add(Term::Constant(Value::Integer(position)), at);
                        let condition = self.add(Term::Binary(Operator::Equal, index, constant), at);
                        places
                            .push(([&conditions[..], &[condition]].concat(), format!("{name}[{position}]")));
                    }
                }
                Ok(places)
            }
            _ => Err(FileError::at(at, "expected the name of a variable, an array or an instance")),
        }
    }

    /// The places of a path, with aliases followed.
    fn owners(&mut self, path: ExprId, context: Context) -> Result<Places, FileError> {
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

    fn lookup(&mut self, name: &str, path: ExprId, context: Context) -> Result<TermId, FileError> {
        let at = self.tree.at(path);
        let term = match self.symbols.get(name).copied() {
            Some(Symbol::Variable(variable))
                if context.next && self.variables[variable.index()].role == Role::Input =>
            {
                return Err(FileError::at(at, format!("the input `{name}` is not allowed here")));
            }
            Some(Symbol::Variable(variable)) => Term::Slot(Slot { variable, next: context.next }),
            Some(Symbol::Alias { body, scope, is_parameter }) => {
                let key = (name.to_owned(), context.next);
                if let Some(known) = self.resolved.get(&key) {
                    return known.ok_or_else(|| FileError::at(at, format!("`{name}` is defined by itself")));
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
                    self.add(Term::Shared(inner, (!is_parameter).then(|| Name::new(name))), at)
                };
                self.resolved.insert(key, Some(term));
                return Ok(term);
            }
            Some(Symbol::Array(..)) => {
                return Err(FileError::at(at, format!("the array `{name}` needs an index")));
            }
            Some(Symbol::Instance(_)) => {
                return Err(FileError::at(at, format!("`{name}` is an instance, and has no value")));
            }
            None => self.undeclared(name, path)?,
        };
        Ok(self.add(term, at))
    }

    /// A constant of some enumeration, or a process's `running`.
    fn undeclared(&mut self, name: &str, path: ExprId) -> Result<Term, FileError> {
        let (at, (owner, last)) = (self.tree.at(path), name.rsplit_once('.').unwrap_or(("", name)));
        if let (Some(variable), Some(&Symbol::Instance(instance)), "running") =
            (self.scheduler, self.symbols.get(owner), last)
        {
            let process = Value::Integer(self.instances[instance.index()].process.index() as i64);
            let sides = [Term::Slot(Slot { variable, next: false }), Term::Constant(process)]
                .map(|side| self.add(side, at));
            return Ok(Term::Shared(
                self.add(Term::Binary(Operator::Equal, sides[0], sides[1]), at),
                Some(Name::new(name)),
            ));
        }
        if matches!(self.tree.expr(path), Expr::Name(_)) && self.constants.contains(&Name::new(last)) {
            return Ok(Term::Constant(Value::Symbol(Name::new(last))));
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
        Err(FileError::at(at, format!("`{name}` is not declared{hint}")))
    }
}
