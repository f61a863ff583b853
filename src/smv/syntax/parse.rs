//! Text to syntax trees, with the parser's complaints in plain words.

use lalrpop_util::ParseError;

use super::ast::{ExprId, Module, Tree};
use super::lexer::{Lexer, Token, quoted_twins};
use crate::base::{Budget, ReadError};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    parser,
    "/smv.rs"
);

pub fn program(text: &str, tree: &mut Tree, budget: &Budget) -> Result<Vec<Module>, ReadError> {
    let twins = quoted_twins(text, budget);
    let is_declared = |word: &str| twins.contains(word);
    let lexer = Lexer::new(text, budget).knowing(&is_declared);
    parser::ProgramParser::new().parse(tree, lexer).map_err(|error| reword(error, text))
}

/// The text of an atom. A word that `is_declared` is a name, even if SMV would reserve or refuse it.
pub fn expression(
    text: &str,
    is_declared: &dyn Fn(&str) -> bool,
    tree: &mut Tree,
    budget: &Budget,
) -> Result<ExprId, ReadError> {
    parser::ExprParser::new()
        .parse(tree, Lexer::new(text, budget).knowing(is_declared).in_atom())
        .map_err(|error| reword(error, text))
}

fn reword(error: ParseError<usize, Token, ReadError>, text: &str) -> ReadError {
    let (at, found, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::InvalidToken { location } => return ReadError::at(location, "cannot read this"),
        ParseError::UnrecognizedToken {
            token: (start, Token::LinearUnary(_) | Token::LinearBinary(_), end),
            ..
        } => {
            return ReadError::at(
                start,
                format!("`{}` is reserved for LTL, and cannot stand here", &text[start..end]),
            );
        }
        ParseError::UnrecognizedToken { token: (start, Token::Fixed("word" | "of"), _), .. }
            if text[..start].trim_end().ends_with("array") =>
        {
            return ReadError::at(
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
    ReadError::at(at, format!("expected {what}, found {found}"))
}
