//! From text to syntax trees with spans, one statement at a time.

pub mod ast;
pub mod command;
mod declaration;
mod error;
mod expression;
pub mod ident;
pub mod lexer;
pub mod model;
pub mod scanner;
pub mod words;

use std::ops::Range;

use crate::base::Budget;
use ast::{Statement, Tree};
pub use error::{Fault, Span, SyntaxError};
use scanner::{Raw, Scanner};

pub struct Parsed {
    pub statement: Statement,
    pub tree: Tree,
    pub span: Span,
}

/// The first statement of `text` from `start` on; none if only comments and blanks are left.
pub fn parse_statement(text: &str, start: usize, budget: &Budget) -> Result<Option<Parsed>, SyntaxError> {
    let mut scanner = Scanner::new(text, start);
    while matches!(scanner.peek(), Raw::Newline | Raw::Semicolon) {
        scanner.next();
    }
    let mut tree = Tree::default();
    let (first, Range { start, .. }) = scanner.clone().next();
    if first == Raw::End {
        return Ok(None);
    }
    let (statement, end) = match command::parse(&scanner, &mut tree, budget)? {
        Some((command, end)) => (Statement::Command(command), end),
        None => {
            declaration::parse(&scanner)?.map_or_else(|| expression::parse(scanner, &mut tree, budget), Ok)?
        }
    };
    Ok(Some(Parsed { statement, tree, span: start..end }))
}

/// Whether the text ends inside a statement.
pub fn is_unfinished(text: &str) -> bool {
    let budget = Budget::default();
    let mut start = 0;
    loop {
        match parse_statement(text, start, &budget) {
            Ok(Some(parsed)) => start = parsed.span.end,
            other => return matches!(other, Err(SyntaxError { fault: Fault::Unfinished(_), .. })),
        }
    }
}
