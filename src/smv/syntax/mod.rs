//! From the text of a file to syntax trees, with `grammar/smv.lalrpop`.

pub mod ast;
pub mod lexer;
pub mod parse;
