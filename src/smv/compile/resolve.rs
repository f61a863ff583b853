//! Turns an expression of some instance into a term.

use super::instantiate::{InstanceId, Namespace, Symbol, join};
use crate::base::{Budget, Limit, Name, ReadError, deep};
use crate::smv::syntax::ast::{Expr, ExprId};
use crate::variables::Value;
use crate::variables::expression::operator::{Function, Operator};
use crate::variables::expression::term::{Term, TermId, VariableId};
use crate::variables::sort::Sort;
use crate::variables::word::Shape;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub scope: InstanceId,
    /// Inside `next(...)`.
    pub next: bool,
    pub depth: u64,
    pub budget: &'a Budget,
}

impl Namespace {
    pub fn resolve(&mut self, expr: ExprId, scope: InstanceId, budget: &Budget) -> Result<TermId, ReadError> {
        self.term(expr, Context { scope, next: false, depth: 0, budget })
    }

    /// The term of a full name.
    pub fn resolve_name(&mut self, name: Name, budget: &Budget) -> Result<TermId, ReadError> {
        let context = Context { scope: Self::MAIN, next: false, depth: 0, budget };
        self.declared(self.symbols.get(name.as_str()).copied(), name.as_str(), 0, context)
    }

    /// The expression as it holds in the next state.
    pub fn resolve_next(
        &mut self,
        expr: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<TermId, ReadError> {
        self.term(expr, Context { scope, next: true, depth: 0, budget })
    }

    pub fn integer(&mut self, expr: ExprId, scope: InstanceId, budget: &Budget) -> Result<i64, ReadError> {
        let term = self.resolve(expr, scope, budget)?;
        self.fixed_integer(term)
    }

    /// A variable with a single value serves as a constant here.
    fn fixed_integer(&self, term: TermId) -> Result<i64, ReadError> {
        if let Some(number) = self.constant_integer(term)? {
            return Ok(number);
        }
        let mut evaluator = self.evaluator();
        let all = (0..).map(VariableId::new).zip(&self.variables);
        evaluator
            .enter(all.filter(|(_, own)| own.domain.size() == 1).map(|(id, own)| (id, own.domain.value(0))));
        match self.terms.type_of(term) == Sort::Integer.into() && !self.terms.needs(term).paths() {
            true => evaluator.value(term).ok().map(|value| value.number() as i64),
            false => None,
        }
        .ok_or_else(|| self.terms.error(term, "expected a constant whole number"))
    }

    /// The bounds of the array that an expression stands for, if it stands for one.
    pub fn as_array(
        &mut self,
        expr: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<Option<(i64, i64)>, ReadError> {
        self.array_bounds(expr, Context { scope, next: false, depth: 0, budget })
    }

    fn array_bounds(
        &mut self,
        mut expr: ExprId,
        mut context: Context,
    ) -> Result<Option<(i64, i64)>, ReadError> {
        loop {
            context = self.deeper(context)?;
            expr = match self.tree.expr(expr) {
                Expr::Next(inner) => *inner,
                Expr::Case(branches) => branches[0].1,
                Expr::Name(_) | Expr::Field(..) | Expr::Index(..) => {
                    match self.places(expr, context)?.first().and_then(|(_, name)| self.symbols.get(name)) {
                        Some(&Symbol::Array(low, high)) => return Ok(Some((low, high))),
                        Some(&Symbol::Alias { body, scope, .. })
                            if context.depth < self.symbols.len() as u64 + 64 =>
                        {
                            context.scope = scope;
                            body
                        }
                        _ => return Ok(None),
                    }
                }
                _ => return Ok(None),
            };
        }
    }

    /// The expression for an element of an array.
    pub fn element(&mut self, array: ExprId, index: i64) -> ExprId {
        let at = self.tree.at(array);
        let index = Expr::Integer(index);
        let index = self.tree.add(index, at);
        self.tree.add(Expr::Index(array, index), at)
    }

    /// Resolves every definition, so that a fault in an unused one shows too.
    pub fn check_definitions(&mut self, budget: &Budget) -> Result<(), ReadError> {
        for (name, symbol) in self.symbols.clone() {
            if !matches!(symbol, Symbol::Instance(_)) && self.constants.contains(&Name::new(&name)) {
                return Err(ReadError::anywhere(format!(
                    "`{name}` is ambiguous: it names a constant, and a variable or definition"
                )));
            }
            if let Symbol::Alias { body, scope, is_parameter: false } = symbol {
                let context = Context { scope, next: false, depth: 0, budget };
                let is_path = matches!(
                    self.tree.expr(body),
                    Expr::Name(_) | Expr::Own | Expr::Field(..) | Expr::Index(..)
                );
                let is_instance = is_path
                    && self
                        .owners(
                            body,
                            Context { depth: budget.limit(Limit::Nesting).saturating_sub(1000), ..context },
                        )
                        .is_ok_and(|places| {
                            places
                                .iter()
                                .any(|(_, name)| matches!(self.symbols.get(name), Some(Symbol::Instance(_))))
                        });
                if !is_instance && self.array_bounds(body, context)?.is_none() {
                    self.declared(Some(symbol), &name, self.tree.at(body), context)?;
                }
            }
        }
        Ok(())
    }

    /// The full name that a path declares.
    pub fn new_name(
        &mut self,
        path: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<String, ReadError> {
        match self.tree.expr(path).clone() {
            Expr::Name(name) => Ok(join(&self.instances[scope.index()].name, &name)),
            Expr::Field(owner, name) => Ok(join(&self.full_name(owner, scope, budget)?, &name)),
            Expr::Index(array, index) => Ok(format!(
                "{}[{}]",
                deep(|| self.new_name(array, scope, budget))?,
                self.integer(index, scope, budget)?
            )),
            _ => Err(ReadError::at(self.tree.at(path), "expected a name")),
        }
    }

    /// What a path with constant indices refers to in the end.
    pub fn full_name(
        &mut self,
        path: ExprId,
        scope: InstanceId,
        budget: &Budget,
    ) -> Result<String, ReadError> {
        match self.owners(path, Context { scope, next: false, depth: 0, budget })?.pop() {
            Some((conditions, name)) if conditions.is_empty() => Ok(name),
            _ => Err(ReadError::at(self.tree.at(path), "an index here must be constant")),
        }
    }

    pub fn add(&mut self, term: Term, at: usize) -> Result<TermId, ReadError> {
        self.terms.add(term, at, &self.variables)
    }

    pub fn constant_integer(&self, term: TermId) -> Result<Option<i64>, ReadError> {
        let value = match self.terms.core(term) {
            Term::Constant(value) => *value,
            _ if self.terms.type_of(term).is_set => return Ok(None),
            _ if self.terms.is_constant(term) => self.evaluator().known(term)?,
            _ => return Ok(None),
        };
        Ok(if let Value::Integer(number) = value { Some(number) } else { None })
    }

    pub fn deeper<'a>(&self, context: Context<'a>) -> Result<Context<'a>, ReadError> {
        context.budget.spend(30)?;
        context.budget.admit(Limit::Nesting, context.depth)?;
        Ok(Context { depth: context.depth + 1, ..context })
    }

    pub fn term(&mut self, id: ExprId, context: Context) -> Result<TermId, ReadError> {
        let context = self.deeper(context)?;
        deep(|| self.translate(id, context))
    }

    fn terms(&mut self, all: &[ExprId], context: Context) -> Result<Vec<TermId>, ReadError> {
        all.iter().map(|each| self.term(*each, context)).collect()
    }

    fn translate(&mut self, id: ExprId, context: Context) -> Result<TermId, ReadError> {
        let at = self.tree.at(id);
        let term = match self.tree.expr(id).clone() {
            Expr::Boolean(value) => Term::Constant(Value::Boolean(value)),
            Expr::Integer(value) => Term::Constant(Value::Integer(value)),
            Expr::Word(word) => Term::Constant(Value::Word(word)),
            Expr::Name(_) | Expr::Own | Expr::Field(..) | Expr::Index(..) => {
                return self.reference(id, context);
            }
            Expr::Next(_) if context.next => return Err(ReadError::at(at, "`next` is not allowed here")),
            Expr::Next(inner) => return self.term(inner, Context { next: true, ..context }),
            Expr::Not(inner) => {
                let inner = self.term(inner, context)?;
                match self.terms.type_of(inner).sort {
                    Sort::Word(shape) => Term::Binary(
                        Operator::Xor,
                        inner,
                        self.add(Term::Constant(Value::Word(shape.wrap(-1))), at)?,
                    ),
                    _ => Term::Not(inner),
                }
            }
            Expr::Negative(inner) => {
                let inner = self.term(inner, context)?;
                let zero = if let Sort::Word(shape) = self.terms.type_of(inner).sort {
                    Value::Word(shape.wrap(0))
                } else {
                    Value::Integer(0)
                };
                Term::Binary(Operator::Minus, self.add(Term::Constant(zero), at)?, inner)
            }
            Expr::Linear(operator, operands) => Term::Linear(operator, self.terms(&operands, context)?),
            Expr::Binary(operator @ (Operator::And | Operator::Or), ..) => {
                return self.junction(operator, id, context);
            }
            Expr::Binary(operator @ (Operator::Equal | Operator::Unequal), left, right) => {
                self.equation(operator, [left, right], context)?
            }
            Expr::Binary(operator, left, right) => {
                Term::Binary(operator, self.term(left, context)?, self.term(right, context)?)
            }
            Expr::Call(function, arguments) => {
                let arguments = self.terms(&arguments, context)?;
                self.call(function, arguments, at)?
            }
            Expr::Set(members) => Term::Set(self.terms(&members, context)?),
            Expr::Table(_) => return Err(ReadError::at(at, "an array needs an index")),
            Expr::Case(branches) => {
                let branch = |(condition, value): (ExprId, ExprId)| {
                    Ok((self.term(condition, context)?, self.term(value, context)?))
                };
                Term::Case(branches.into_iter().map(branch).collect::<Result<_, ReadError>>()?)
            }
            Expr::Temporal(quantifier, operator, body) => {
                Term::Temporal(quantifier, operator, self.term(body, context)?)
            }
            Expr::Until(quantifier, left, right) => {
                Term::Until(quantifier, self.term(left, context)?, self.term(right, context)?)
            }
        };
        self.add(term, at)
    }

    fn reference(&mut self, path: ExprId, context: Context) -> Result<TermId, ReadError> {
        let at = self.tree.at(path);
        let mut branches = Vec::new();
        let mut root = path;
        while let Expr::Index(array, _) = self.tree.expr(root) {
            root = *array;
        }
        let inner =
            Context { next: context.next || matches!(self.tree.expr(root), Expr::Next(_)), ..context };
        for (conditions, name) in self.places(path, context)? {
            let value = self.lookup(&name, path, inner)?;
            if conditions.is_empty() {
                return Ok(value);
            }
            branches.push((self.add(Term::Junction(Operator::And, conditions), at)?, value));
        }
        self.add(Term::Case(branches), at)
    }

    /// A chain of `&` or `|` counts as one level.
    fn junction(&mut self, operator: Operator, id: ExprId, context: Context) -> Result<TermId, ReadError> {
        let at = self.tree.at(id);
        let mut operands = Vec::new();
        let mut pending = vec![id];
        while let Some(operand) = pending.pop() {
            match self.tree.expr(operand) {
                Expr::Binary(inner, left, right) if *inner == operator => pending.extend([*right, *left]),
                _ => operands.push(self.term(operand, context)?),
            }
        }
        match self.terms.type_of(operands[0]).sort {
            Sort::Word(_) => operands[1..]
                .iter()
                .try_fold(operands[0], |all, next| self.add(Term::Binary(operator, all, *next), at)),
            _ => self.add(Term::Junction(operator, operands), at),
        }
    }

    /// Arrays are equal if all their elements are.
    fn equation(
        &mut self,
        operator: Operator,
        sides: [ExprId; 2],
        context: Context,
    ) -> Result<Term, ReadError> {
        let Some((low, high)) = self.array_bounds(sides[0], context)? else {
            return Ok(Term::Binary(operator, self.term(sides[0], context)?, self.term(sides[1], context)?));
        };
        let at = self.tree.at(sides[0]);
        let mut parts = Vec::new();
        if self.array_bounds(sides[1], context)? != Some((low, high)) {
            return Err(ReadError::at(
                at,
                "type error: an array is compared with something that lacks its bounds",
            ));
        }
        for index in low..=high {
            let [left, right] = sides.map(|side| self.element(side, index));
            let part = self.tree.add(Expr::Binary(operator, left, right), at);
            parts.push(self.term(part, context)?);
        }
        Ok(Term::Junction(if operator == Operator::Equal { Operator::And } else { Operator::Or }, parts))
    }

    /// Works out the arguments that must be constant.
    fn call(&mut self, function: Function, mut arguments: Vec<TermId>, at: usize) -> Result<Term, ReadError> {
        match (function, &mut arguments[..]) {
            (Function::SizeOf, [word]) => {
                if let Sort::Word(shape) = self.terms.type_of(*word).sort {
                    return Ok(Term::Constant(Value::Integer(shape.width.into())));
                }
            }
            (Function::SignedConstant | Function::UnsignedConstant, [number, width]) => {
                let shape = Shape::new(function == Function::SignedConstant, self.fixed_integer(*width)?);
                let shape = shape.map_err(|message| ReadError::at(at, message))?;
                let number = self.fixed_integer(*number)?.into();
                let word = Some(shape.wrap(number)).filter(|word| word.number() == number);
                return Ok(Term::Constant(Value::Word(
                    word.ok_or(ReadError::at(at, format!("{number} does not fit {shape}")))?,
                )));
            }
            (Function::Extend | Function::Resize | Function::Select, [_, numbers @ ..]) => {
                for number in numbers {
                    *number = self.add(Term::Constant(Value::Integer(self.fixed_integer(*number)?)), at)?;
                }
            }
            _ => {}
        }
        Ok(Term::Call(function, arguments))
    }
}
