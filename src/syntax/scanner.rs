//! Cuts text into words and marks, whatever the context. Every spelling of a mark is listed here.

use super::words::{is_blank, is_name_char, is_number, is_reserved, is_word, quantifier};
use super::{Span, SyntaxError};
use crate::formula::{Comparator, Extremum};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Entails,
    Equals,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Raw<'a> {
    Word(&'a str),
    /// What stands between the quotes.
    Quoted(&'a str),
    UnclosedQuote,
    Constant(bool),
    Binder(Extremum),
    Relation(Relation),
    Not,
    And,
    Or,
    Implies,
    Iff,
    Is,
    IsNot,
    /// `<` and its like.
    Ordering(Comparator),
    /// With the bracket that closes it.
    Open(char),
    Close(char),
    Comma,
    Semicolon,
    Dot,
    Colon,
    At,
    Star,
    /// A box or a diamond.
    LinearTime,
    Newline,
    Other(char),
    End,
}

impl Raw<'_> {
    /// Whether it joins two operands.
    pub fn is_infix(self) -> bool {
        matches!(
            self,
            Raw::And
                | Raw::Or
                | Raw::Implies
                | Raw::Iff
                | Raw::Relation(_)
                | Raw::Word("and" | "or" | "where")
        )
    }
}

/// Where one spelling starts another, the longer comes first.
const MARKS: &[(Raw, &[&str])] = &[
    (Raw::Implies, &["-->", "==>", "=>", "→", "⇒", "⟶", "⟹", "⊃", "–>", "—>", "−>", "−→", "=⇒"]),
    (Raw::And, &["&&", "&", "/\\", "∧"]),
    (Raw::Relation(Relation::Entails), &["|=", "⊨", "⊧"]),
    (Raw::Or, &["||", "|", "\\/", "∨"]),
    (Raw::IsNot, &["!=", "≠"]),
    (Raw::Not, &["!", "~", "¬", "∼"]),
    (Raw::Iff, &["<->", "<=>", "<-->", "<==>", "↔", "⇔", "⟷", "⟺", "<–>", "<—>", "<−>"]),
    (Raw::Relation(Relation::Equals), &["==", "≡"]),
    (Raw::Is, &["="]),
    (Raw::LinearTime, &["[]", "<>", "□", "◇", "◊", "○"]),
    (Raw::Ordering(Comparator::AtMost), &["<=", "≤"]),
    (Raw::Ordering(Comparator::AtLeast), &[">=", "≥"]),
    (Raw::Ordering(Comparator::Less), &["<"]),
    (Raw::Ordering(Comparator::Greater), &[">"]),
    (Raw::Open(']'), &["["]),
    (Raw::Constant(true), &["⊤"]),
    (Raw::Constant(false), &["⊥"]),
    (Raw::Binder(Extremum::Least), &["μ", "µ"]),
    (Raw::Binder(Extremum::Greatest), &["ν"]),
    (Raw::Dot, &["."]),
    (Raw::Colon, &[":"]),
    (Raw::At, &["@"]),
    (Raw::Star, &["*"]),
];

#[derive(Clone)]
pub struct Scanner<'a> {
    pub text: &'a str,
    pub position: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, position: usize) -> Self {
        Self { text, position }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    pub fn peek(&self) -> Raw<'a> {
        self.clone().next().0
    }

    /// Extends the name just read by array subscripts, as in `queue[2].full`.
    pub fn with_subscripts(&mut self, span: &mut Span) -> &'a str {
        while let Some((index, rest)) = self.rest().strip_prefix('[').and_then(|rest| rest.split_once(']'))
            && index.strip_prefix('-').unwrap_or(index).parse::<u128>().is_ok()
        {
            self.position += index.len() + 2;
            if rest.strip_prefix('.').is_some_and(|field| field.starts_with(is_name_char)) {
                self.position += 1;
                self.next();
            }
            span.end = self.position;
        }
        &self.text[span.clone()]
    }

    /// Skips blanks and a comment.
    #[inline]
    pub fn skip_blanks(&mut self) {
        loop {
            match self.text.as_bytes().get(self.position) {
                Some(b' ') => self.position += 1,
                Some(b'#') => self.position += self.rest().find('\n').unwrap_or(self.rest().len()),
                Some(b'\n' | b'!'..=b'~') | None => return,
                Some(_) => match self.rest().chars().next().filter(|c| is_blank(*c)) {
                    Some(blank) => self.position += blank.len_utf8(),
                    None => return,
                },
            }
        }
    }

    #[inline(always)]
    pub fn next(&mut self) -> (Raw<'a>, Span) {
        self.skip_blanks();
        let start = self.position;
        let rest = self.rest();
        let (raw, length) = match rest.chars().next() {
            None => (Raw::End, 0),
            Some('\n') => (Raw::Newline, 1),
            Some(',') => (Raw::Comma, 1),
            Some('-') if rest.starts_with("->") => (Raw::Implies, 2),
            Some(';') => (Raw::Semicolon, 1),
            Some('(') => (Raw::Open(')'), 1),
            Some('{') => (Raw::Open('}'), 1),
            Some(closer @ (')' | ']' | '}')) => (Raw::Close(closer), 1),
            Some(opener @ ('"' | '“' | '”' | '„')) => quoted(rest, opener),
            Some(first) if is_name_char(first) => {
                let length = word_length(rest);
                (Raw::Word(&rest[..length]), length)
            }
            Some(other) => {
                let spelt = |(raw, spellings): &(Raw<'a>, &[&str])| {
                    Some((*raw, spellings.iter().find(|spelling| rest.starts_with(**spelling))?.len()))
                };
                MARKS.iter().find_map(spelt).unwrap_or((Raw::Other(other), other.len_utf8()))
            }
        };
        self.position += length;
        (raw, start..self.position)
    }
}

#[inline]
fn word_length(text: &str) -> usize {
    let mut length = text.bytes().position(|byte| !byte.is_ascii_alphanumeric()).unwrap_or(text.len());
    loop {
        let mut rest = text[length..].chars();
        match rest.next() {
            Some(c) if is_name_char(c) || c == '.' && rest.next().is_some_and(is_name_char) => {
                length += c.len_utf8()
            }
            _ => return length,
        }
    }
}

fn quoted(text: &str, opener: char) -> (Raw<'_>, usize) {
    let mut inside = text.char_indices().skip(1).take_while(|(_, c)| *c != '\n');
    while let Some((at, c)) = inside.next() {
        if c == '\\' {
            inside.next();
        } else if c == '"' || opener != '"' && matches!(c, '“' | '”') {
            return (Raw::Quoted(&text[opener.len_utf8()..at]), at + c.len_utf8());
        }
    }
    (Raw::UnclosedQuote, text.find('\n').unwrap_or(text.len()))
}

/// Whether it can stand before `=` without quotes, as `queue[2].state` can.
pub fn is_variable(text: &str) -> bool {
    let mut scanner = Scanner::new(text, 0);
    let (Raw::Word(word), mut span) = scanner.next() else { return false };
    is_word(word)
        && !is_reserved(word)
        && !is_number(word)
        && quantifier(word).is_none()
        && scanner.with_subscripts(&mut span) == text
}

/// The error for something that is no part of the language.
pub fn stray(raw: Raw, span: Span) -> SyntaxError {
    let message = match raw {
        Raw::LinearTime => {
            "this operator stands before a formula, as in `[] <> p`; for an inequality, write `!=`".into()
        }
        Raw::UnclosedQuote => "this quote is never closed".into(),
        Raw::Other(mark @ ('+' | '-' | '%')) => {
            format!(
                "`{mark}` is not an operator; put an atom with other characters in quotes, as in \"x + 1 = y\""
            )
        }
        Raw::Other('^' | '⊕') => {
            "this is not an operator; write `xor` for exclusive or, and `&` for and".into()
        }
        Raw::Other('/') => "`/` is not an operator; a comment starts with `#`".into(),
        Raw::Other(other) => format!("unexpected character `{}`", other.escape_debug()),
        _ => "a command must start its statement".into(),
    };
    SyntaxError::invalid(message, span)
}
