//! The statements that the grammar reads, with its complaints in plain words.

use lalrpop_util::ParseError;

use super::ast::{Statement, Tree};
use super::lexer::{Lexer, Token};
use super::scanner::{Raw, Scanner};
use super::{Fault, SyntaxError, words};
use crate::base::Budget;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    statement
);

/// A statement that is no command, and where it ends.
pub fn parse(scanner: Scanner, tree: &mut Tree, budget: &Budget) -> Result<(Statement, usize), SyntaxError> {
    let mut lexer = Lexer::new(scanner.clone(), budget);
    match statement::StatementParser::new().parse(tree, &mut lexer) {
        Ok(statement) => Ok((statement, lexer.end())),
        Err(error) => Err(missing_let(scanner).unwrap_or_else(|| reword(error, &lexer))),
    }
}

/// The error for a statement that cannot be read and starts like `phi = ...` or `phi := ...`.
fn missing_let(mut scanner: Scanner) -> Option<SyntaxError> {
    let (Raw::Word(name), span) = scanner.next() else { return None };
    let mut sign = scanner.next();
    if sign.0 == Raw::Colon {
        sign = scanner.next();
    } else if matches!(scanner.next().0, Raw::Word(value) if !words::is_reserved(value))
        && !matches!(scanner.peek(), Raw::Open(_))
    {
        return None;
    }
    let message = format!("to give a value a name, write `let {name} = ...`");
    (sign.0 == Raw::Is && !words::is_reserved(name))
        .then(|| SyntaxError::invalid(message, span.start..sign.1.end))
}

/// The parser's complaint in plain words.
fn reword(error: ParseError<usize, Token, SyntaxError>, lexer: &Lexer) -> SyntaxError {
    let (token, span, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::InvalidToken { location } => {
            return SyntaxError::invalid("cannot read this", location..location);
        }
        ParseError::UnrecognizedEof { expected, .. } => {
            let message = format!("expected {}, but the statement ends here", in_words(&expected, lexer));
            let fault = if lexer.ran_out() { Fault::Unfinished(message) } else { Fault::Invalid(message) };
            return SyntaxError { fault, span: lexer.end()..lexer.end() };
        }
        ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
            (token, start..end, expected)
        }
        ParseError::ExtraToken { token: (start, token, end) } => (token, start..end, Vec::new()),
    };
    let found: String = lexer.text()[span.clone()].chars().take(30).collect();
    let wants = |terminal: &str| expected.iter().any(|each| each.trim_matches('"') == terminal);
    let message = match token {
        Token::Relation(_) => {
            "questions do not chain; ask one at a time. The value of a variable is written `x = v`".into()
        }
        Token::Ordering(_) => {
            format!(
                "`{found}` only follows a name, as in `x {found} 3`; put any other comparison in quotes, as in \"x + 1 {found} y\""
            )
        }
        Token::Name(word)
            if wants("&")
                && let Some(spelling) = foreign_operator(word) =>
        {
            format!("`{found}` is not an operator; write {spelling}")
        }
        Token::And | Token::Or | Token::Implies | Token::Iff if wants("let") => {
            format!(
                "a statement cannot start with `{found}`; to go on over several lines, put the operator at the end of the line before"
            )
        }
        Token::Is if wants("&") => "`=` only follows a name; to compare, write `==`".into(),
        _ if wants("name") && !wants("unary") && words::is_reserved(&found) => {
            format!("expected a name, but `{found}` is a reserved word")
        }
        Token::Separator if found.trim().is_empty() => {
            format!("expected {} before the end of the line", in_words(&expected, lexer))
        }
        _ => format!("expected {}, found `{found}`", in_words(&expected, lexer)),
    };
    SyntaxError::invalid(message, span)
}

/// How to write what other languages have a word for.
fn foreign_operator(word: &str) -> Option<&'static str> {
    Some(match word.to_lowercase().as_str() {
        "and" => "`&` or `and`",
        "or" => "`|` or `or`",
        "xor" => "`xor`",
        "implies" | "then" => "`->`",
        "iff" => "`<->`",
        "until" => "`U`, as in `p U q` or `A[p U q]`",
        "au" | "eu" => "an until as in `A[p U q]` or `E[p U q]`",
        "in" | "mod" => "such an atom in quotes, as in \"x mod 2 in {0, 1}\"",
        _ => return None,
    })
}

fn in_words(expected: &[String], lexer: &Lexer) -> String {
    let wants = |terminal: &str| expected.iter().any(|each| each.trim_matches('"') == terminal);
    if wants("unary") {
        return "a formula".into();
    }
    if wants("&") || expected.is_empty() {
        return format!("an operator or {}", lexer.way_out());
    }
    let marks = ["=", ".", "*", ",", "(", ")", "{", "}"].into_iter().filter(|mark| wants(mark));
    wants("name")
        .then(|| "a name".to_owned())
        .into_iter()
        .chain(marks.map(|mark| format!("`{mark}`")))
        .collect::<Vec<_>>()
        .join(" or ")
}
