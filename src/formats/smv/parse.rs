//! Text to syntax trees, with the parser's complaints in plain words.

use lalrpop_util::ParseError;

use super::ast::{ExprId, Module, Tree};
use super::lexer::{Lexer, Token};
use crate::base::Budget;
use crate::formats::FileError;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    parser,
    "/smv.rs"
);

pub fn program(text: &str, tree: &mut Tree, budget: &Budget) -> Result<Vec<Module>, FileError> {
    parser::ProgramParser::new().parse(tree, Lexer::new(text, budget)).map_err(|error| reword(error, text))
}

pub fn expression(text: &str, tree: &mut Tree, budget: &Budget) -> Result<ExprId, FileError> {
    parser::ExprParser::new().parse(tree, Lexer::new(text, budget)).map_err(|error| reword(error, text))
}

fn reword(error: ParseError<usize, Token, FileError>, text: &str) -> FileError {
    let (at, found, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::InvalidToken { location } => return FileError::at(location, "cannot read this"),
        ParseError::UnrecognizedToken {
            token: (start, Token::LinearUnary(_) | Token::LinearBinary(_), end),
            ..
        } => {
            return FileError::at(
                start,
                format!("`{}` is reserved for LTL, and cannot stand here", &text[start..end]),
            );
        }
        ParseError::UnrecognizedToken { token: (start, Token::Fixed("word" | "of"), _), .. }
            if text[..start].trim_end().ends_with("array") =>
        {
            return FileError::at(
                start,
                "an array needs a range of whole numbers; arrays indexed by words are not supported",
            );
        }
        ParseError::UnrecognizedEof { location, expected } => (location, "the end".into(), expected),
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (start, format!("`{}`", &text[start..end]), expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => {
            (start, format!("`{}`", &text[start..end]), Vec::new())
        }
    };
    let wants = |terminal: &str| expected.iter().any(|each| each.trim_matches('"') == terminal);
    let closers = [";", ":", ":=", "..", ",", ")", "]", "}", "esac", "U", "of", "MODULE"]
        .into_iter()
        .filter(|mark| wants(mark));
    let what = match () {
        () if wants("boolean") => "a type".into(),
        () if wants("truth") => "an expression".into(),
        () if wants("VAR") => "a declaration or a section such as `VAR`".into(),
        () if wants("name") => "a name".into(),
        () => closers
            .map(|mark| format!("`{mark}`"))
            .reduce(|all, next| all + " or " + &next)
            .unwrap_or("something else".into()),
    };
    FileError::at(at, format!("expected {what}, found {found}"))
}
