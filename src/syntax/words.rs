//! Which words are names, which are reserved, and how any other text is quoted.

use std::borrow::Cow;
use std::fmt::Write;

use super::ast::Infix;
use crate::base::letters::is_curly_prime;
pub use crate::base::letters::{is_blank, is_name_char};
use crate::formula::{Binary, Quantifier, Unary};

pub const KEYWORDS: [&str; 14] = [
    "let", "model", "assert", "refute", "where", "mu", "nu", "not", "and", "or", "true", "false", "TRUE",
    "FALSE",
];

/// Commands that need no colon when they stand alone.
pub const BARE_COMMANDS: [&str; 3] = ["help", "quit", "exit"];

pub fn quantifier(letter: &str) -> Option<Quantifier> {
    match letter {
        "A" => Some(Quantifier::All),
        "E" => Some(Quantifier::Exists),
        _ => None,
    }
}

pub fn unary(letter: &str) -> Option<Unary> {
    match letter {
        "X" => Some(Unary::Next),
        "F" => Some(Unary::Finally),
        "G" => Some(Unary::Globally),
        _ => None,
    }
}

/// How `AG` or its like is written.
pub fn unary_operator(quantifier: Quantifier, operator: Unary) -> String {
    let before = match quantifier {
        Quantifier::All => "A",
        Quantifier::Exists => "E",
        Quantifier::Path => "",
    };
    let letter = match operator {
        Unary::Next => "X",
        Unary::Finally => "F",
        Unary::Globally => "G",
    };
    [before, letter].concat()
}

/// The operator that a word is after an operand.
pub fn infix(word: &str) -> Option<Infix> {
    match word {
        "U" => Some(Infix::Plain(Binary::Until)),
        "W" => Some(Infix::Plain(Binary::WeakUntil)),
        "R" | "V" => Some(Infix::Plain(Binary::Release)),
        "M" => Some(Infix::StrongRelease),
        _ => None,
    }
}

/// Whether it is a row of path operators before an operand, such as `GF`.
pub fn is_path_operator_word(word: &str) -> bool {
    word.chars().all(|c| "XFG".contains(c))
}

/// The unary operators with which a word starts; each takes two bytes.
pub fn leading_operators(word: &str) -> impl Iterator<Item = (Quantifier, Unary)> {
    (0..)
        .step_by(2)
        .map_while(|at| Some((quantifier(word.get(at..at + 1)?)?, unary(word.get(at + 1..at + 2)?)?)))
}

pub fn is_operator_word(word: &str) -> bool {
    !word.is_empty() && 2 * leading_operators(word).count() == word.len()
}

pub fn is_reserved(word: &str) -> bool {
    KEYWORDS.contains(&word) || is_operator_word(word)
}

/// The operators and the rest of a name such as `AGp`, which probably lacks a space.
pub fn glued_operators(word: &str) -> Option<(&str, &str)> {
    let (operators, rest) = word.split_at(2 * leading_operators(word).count());
    (!operators.is_empty() && rest.starts_with(char::is_lowercase)).then_some((operators, rest))
}

/// The spaced operators and the rest of a name such as `GFgo`, which other tools read as `G F go`.
pub fn glued_path_operators(word: &str) -> Option<(String, &str)> {
    let rest = word.trim_start_matches(['X', 'F', 'G']);
    let operators = Vec::from_iter(word[..word.len() - rest.len()].chars().map(String::from)).join(" ");
    let is_glued =
        !operators.is_empty() && rest.starts_with(char::is_lowercase) && python_constant(word).is_none();
    is_glued.then_some((operators, rest))
}

/// `True` and `False` are constants wherever nothing else has their name.
pub fn python_constant(word: &str) -> Option<bool> {
    match word {
        "True" => Some(true),
        "False" => Some(false),
        _ => None,
    }
}

pub fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether it is `_` or has the form `_3`.
pub fn is_result_name(word: &str) -> bool {
    word.strip_prefix('_').is_some_and(|digits| digits.is_empty() || is_number(digits))
}

/// Whether the scanner reads exactly this text as one word.
pub fn is_word(text: &str) -> bool {
    text.split('.')
        .all(|part| !part.is_empty() && part.chars().all(|c| is_name_char(c) && !is_curly_prime(c)))
}

/// Whether it can stand after `=` without quotes.
pub fn is_value(text: &str) -> bool {
    is_word(text) && !is_reserved(text) || text.strip_prefix('-').is_some_and(is_number)
}

/// The name that a word spells.
pub fn spelling(word: &str) -> Cow<'_, str> {
    if word.is_ascii() { word.into() } else { word.replace(is_curly_prime, "'").into() }
}

/// The text as a member of a set or a state of a model, where nothing is reserved.
pub fn literal(text: &str) -> Cow<'_, str> {
    if is_word(text) { text.into() } else { quote(text).into() }
}

pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if c.is_control() || c != ' ' && is_blank(c) || is_curly_prime(c) => {
                let _ = write!(quoted, "\\u{{{:x}}}", u32::from(c));
            }
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// The text between quotes, with `\"`, `\\` and `\u{..}` resolved, and typographic blanks and primes plain.
pub fn unquote(mut raw: &str) -> String {
    let mut text = String::new();
    while let Some(c) = raw.chars().next() {
        let code = raw.strip_prefix("\\u{").and_then(|rest| rest.split_once('}'));
        let coded = code
            .and_then(|(digits, rest)| Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest)));
        raw = &raw[c.len_utf8()..];
        let (c, rest) = coded.unwrap_or_else(|| match (c, raw.chars().next()) {
            ('\\', Some(escaped @ ('"' | '\\'))) => (escaped, &raw[1..]),
            _ if is_curly_prime(c) => ('\'', raw),
            _ => (if is_blank(c) { ' ' } else { c }, raw),
        });
        text.push(c);
        raw = rest;
    }
    text
}
