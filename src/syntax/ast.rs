//! Syntax trees. The nodes of one statement live in one vector, so no depth can overflow the stack on drop.

use super::Span;
pub use super::ident::Ident;
use super::model::ModelText;
pub use super::scanner::Relation;
use crate::base::index_type;
use crate::formula::{Binary, Comparator, Extremum, Junctor, Quantifier, Unary};

index_type!(ExprId);

#[derive(Debug)]
pub enum Statement {
    Let(Ident, ExprId),
    /// `assert` expects yes, and `refute` no.
    Expect(bool, ExprId),
    Show(ExprId),
    Declare(Ident, Values),
    Command(Command),
}

#[derive(Debug)]
pub enum Command {
    Help(Option<Ident>),
    List,
    Drop(Vec<Ident>),
    Load(Ident),
    Save(Ident),
    Export(Ident, Option<ExprId>),
    /// Without a value it shows the option, and without an option all.
    Set(Option<Ident>, Option<Ident>),
    Paper,
    More,
    Restore,
    Quit,
}

#[derive(Debug)]
pub enum Values {
    Listed(Vec<Ident>),
    Range(i64, i64),
}

/// A temporal operator between two operands.
#[derive(Clone, Copy, Debug)]
pub enum Infix {
    Plain(Binary),
    /// `a M b` is `b U (a & b)`.
    StrongRelease,
}

#[derive(Debug)]
pub enum Expr {
    Name(Ident),
    Quoted(Ident),
    Constant(bool),
    Number(String),
    /// `name = value`, `name < value` and the like. `name != value` is the negation of the first.
    Compare {
        name: Ident,
        comparator: Comparator,
        value: Ident,
        positive: bool,
    },
    Not(ExprId),
    Junction(Junctor, ExprId, ExprId),
    Implies(ExprId, ExprId),
    Iff(ExprId, ExprId),
    Xor(ExprId, ExprId),
    /// An operator of LTL.
    PathUnary(Unary, ExprId),
    PathBinary(Infix, ExprId, ExprId),
    /// `A(...)` or `E(...)`, unless it is an until of CTL.
    Quantified(Quantifier, ExprId),
    /// `*` as an argument.
    Everything,
    Unary(Quantifier, Unary, ExprId),
    Binary(Quantifier, Binary, ExprId, ExprId),
    Where(ExprId, Vec<Definition>),
    Question(Relation, ExprId, ExprId),
    Call(Ident, Vec<ExprId>),
    Set(Vec<Ident>),
    Model(Box<ModelText>),
    /// `K@s`, or `K@*` without a state.
    At(ExprId, Option<Ident>),
}

/// An equation of a `where`; without `mu` or `nu`, an abbreviation.
#[derive(Debug)]
pub struct Definition {
    pub extremum: Option<Extremum>,
    pub name: Ident,
    pub body: ExprId,
}

#[derive(Debug, Default)]
pub struct Tree(Vec<(Expr, Span)>);

impl Tree {
    pub fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        self.0.push((expr, span));
        ExprId::new(self.0.len() - 1)
    }

    /// `mu X. f` is short for `X where { mu X = f }`.
    pub fn binder(&mut self, extremum: Extremum, name: Ident, body: ExprId, span: Span) -> ExprId {
        let variable = self.add(Expr::Name(name.clone()), name.span.clone());
        self.add(Expr::Where(variable, vec![Definition { extremum: Some(extremum), name, body }]), span)
    }

    /// `A[left operator right]`, or its like with `E`.
    pub fn until(&mut self, quantifier: Quantifier, operator: Infix, [left, right]: [ExprId; 2]) -> Expr {
        match operator {
            Infix::Plain(operator) => Expr::Binary(quantifier, operator, left, right),
            Infix::StrongRelease => {
                let span = self.span(left).start..self.span(right).end;
                Expr::Quantified(quantifier, self.add(Expr::PathBinary(operator, left, right), span))
            }
        }
    }

    /// A named model that stands alone binds its name; any other expression is shown.
    pub fn statement(&self, id: ExprId) -> Statement {
        let name = if let Expr::Model(model) = self.expr(id) { model.name.clone() } else { None };
        name.map_or(Statement::Show(id), |name| Statement::Let(name, id))
    }

    /// The operand with which the text of an expression starts, under binary operators.
    pub fn first_operand(&self, mut id: ExprId) -> ExprId {
        while let Some([left, _]) = self.sides(id) {
            id = left;
        }
        id
    }

    /// The operand with which it ends.
    pub fn last_operand(&self, mut id: ExprId) -> ExprId {
        loop {
            id = match (self.expr(id), self.sides(id)) {
                (Expr::Not(operand) | Expr::PathUnary(_, operand) | Expr::Unary(_, _, operand), _) => {
                    *operand
                }
                (_, Some([_, right])) => right,
                _ => return id,
            };
        }
    }

    /// The operands of an infix operator.
    pub fn sides(&self, id: ExprId) -> Option<[ExprId; 2]> {
        match *self.expr(id) {
            Expr::Junction(_, left, right)
            | Expr::Implies(left, right)
            | Expr::Iff(left, right)
            | Expr::Xor(left, right)
            | Expr::PathBinary(_, left, right) => Some([left, right]),
            _ => None,
        }
    }

    pub fn has_path_operator(&self) -> bool {
        self.0.iter().any(|(expr, _)| matches!(expr, Expr::PathUnary(..) | Expr::PathBinary(..)))
    }

    /// The names of the functions that are called.
    pub fn calls(&self) -> impl Iterator<Item = &Ident> {
        self.0.iter().filter_map(|(expr, _)| if let Expr::Call(name, _) = expr { Some(name) } else { None })
    }

    pub fn expr(&self, id: ExprId) -> &Expr {
        &self.0[id.index()].0
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.0[id.index()].1.clone()
    }
}
