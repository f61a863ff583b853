//! The syntax of an SMV file. Each expression remembers its byte offset.

use std::ops::Range;

use crate::base::index_type;
use crate::formula::{Quantifier, Unary};
use crate::variables::expression::operator::{Function, LinearOperator, Operator};
use crate::variables::expression::term::Role;
use crate::variables::word::Word;

index_type!(ExprId);

pub struct Module {
    pub name: String,
    pub at: usize,
    pub parameters: Vec<String>,
    pub items: Vec<Item>,
}

pub enum Item {
    Variable(Role, ExprId, Type),
    Define(ExprId, ExprId),
    Assign(Moment, ExprId, ExprId),
    Constants(Vec<String>),
    /// `ISA module`.
    Include(String, usize),
    Constraint(Constraint, ExprId),
    Specification(Specification),
    /// What asks for no verdict in CTL or LTL: its keyword, its place, and the CTL formulas in it.
    Skipped(&'static str, usize, Vec<ExprId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    Branching,
    Invariant,
    Linear,
}

pub struct Specification {
    pub logic: Logic,
    pub name: Option<ExprId>,
    pub body: ExprId,
    pub within: Option<ExprId>,
    pub span: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Moment {
    Initial,
    Next,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constraint {
    At(Moment),
    Fairness,
}

pub enum Type {
    Boolean,
    Listed(Vec<ExprId>),
    Range(ExprId, ExprId),
    Word {
        is_signed: bool,
        width: ExprId,
    },
    /// The bounds of each dimension, innermost first, and the type of an element.
    Array(Vec<(ExprId, ExprId)>, Box<Type>),
    Instance {
        module: String,
        arguments: Vec<ExprId>,
        is_process: bool,
    },
}

impl Type {
    /// An array of this type.
    pub fn repeated(self, low: ExprId, high: ExprId) -> Self {
        let (mut bounds, element) = match self {
            Self::Array(bounds, element) => (bounds, element),
            element => (Vec::new(), Box::new(element)),
        };
        bounds.push((low, high));
        Self::Array(bounds, element)
    }
}

#[derive(Clone)]
pub enum Expr {
    Boolean(bool),
    Integer(i64),
    Word(Word),
    Name(String),
    /// `self`.
    Own,
    Field(ExprId, String),
    Index(ExprId, ExprId),
    Not(ExprId),
    Negative(ExprId),
    Next(ExprId),
    Binary(Operator, ExprId, ExprId),
    Call(Function, Vec<ExprId>),
    Set(Vec<ExprId>),
    /// An array given by its elements.
    Table(Vec<ExprId>),
    Case(Vec<(ExprId, ExprId)>),
    Temporal(Quantifier, Unary, ExprId),
    Until(Quantifier, ExprId, ExprId),
    Linear(LinearOperator, Vec<ExprId>),
}

#[derive(Default)]
pub struct Tree(Vec<(Expr, usize)>);

impl Tree {
    pub fn add(&mut self, expr: Expr, at: usize) -> ExprId {
        self.0.push((expr, at));
        ExprId::new(self.0.len() - 1)
    }

    pub fn expr(&self, id: ExprId) -> &Expr {
        &self.0[id.index()].0
    }

    pub fn at(&self, id: ExprId) -> usize {
        self.0[id.index()].1
    }
}
