//! The operators and functions of expressions.

use crate::formula::{Binary, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Implies,
    Iff,
    Or,
    Xor,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Union,
    Range,
    Plus,
    Minus,
    Times,
    Divide,
    Modulo,
    ShiftLeft,
    ShiftRight,
    Concatenation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Abs,
    Min,
    Max,
    Count,
    ToInt,
    Bool,
    Word1,
    Signed,
    Unsigned,
    Extend,
    Resize,
    SizeOf,
    SignedConstant,
    UnsignedConstant,
    /// `word[high : low]`.
    Select,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinearOperator {
    Unary(Unary),
    /// `F [from, to]` or `G [from, to]`.
    Bounded(Unary, i64, i64),
    Binary(Binary),
    /// By its letter.
    Past(char),
}
