//! The words of SMV, with NuSMV's reserved ones.

use super::ast::{Constraint, Function, Moment, Operator, Role};
use crate::base::{Budget, Limit};
use crate::formats::FileError;
use crate::formula::{Quantifier, Unary};
use crate::syntax::words;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Name(&'a str),
    Number(i64),
    Truth(bool),
    Variables(Role),
    Constraint(Constraint),
    /// A whole specification in another logic, by its keyword.
    Skipped(&'a str),
    Unary((Quantifier, Unary)),
    Quantifier(Quantifier),
    Function(Function),
    Disjunctive(Operator),
    Conjunctive(Operator),
    Comparison(Operator),
    Membership(Operator),
    Union(Operator),
    Multiplicative(Operator),
    /// A keyword or mark that has one meaning.
    Fixed(&'a str),
    /// Part of NuSMV's language, or of no language, with what to say about it.
    Refused(&'static str),
}

/// Where one starts another, the longer comes first.
const MARKS: [&str; 14] =
    ["<->", "<<<", ">>>", "->", ":=", "::", "..", "!=", "<=", ">=", "<<", ">>", "/--", "--"];
const WORDS_NOT_SUPPORTED: &str = "belongs to bit-vector words, which are not supported";

pub const OPERATORS: [(&str, Token); 17] = [
    ("|", Token::Disjunctive(Operator::Or)),
    ("xor", Token::Disjunctive(Operator::Xor)),
    ("xnor", Token::Disjunctive(Operator::Iff)),
    ("&", Token::Conjunctive(Operator::And)),
    ("=", Token::Comparison(Operator::Equal)),
    ("!=", Token::Comparison(Operator::Unequal)),
    ("<", Token::Comparison(Operator::Less)),
    ("<=", Token::Comparison(Operator::AtMost)),
    (">", Token::Comparison(Operator::Greater)),
    (">=", Token::Comparison(Operator::AtLeast)),
    ("in", Token::Membership(Operator::In)),
    ("union", Token::Union(Operator::Union)),
    ("*", Token::Multiplicative(Operator::Times)),
    ("/", Token::Multiplicative(Operator::Divide)),
    ("mod", Token::Multiplicative(Operator::Modulo)),
    ("TRUE", Token::Truth(true)),
    ("FALSE", Token::Truth(false)),
];

pub const FUNCTIONS: [(&str, Function); 6] = [
    ("abs", Function::Abs),
    ("min", Function::Min),
    ("max", Function::Max),
    ("count", Function::Count),
    ("toint", Function::ToInt),
    ("bool", Function::Bool),
];

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_$#-".contains(&byte)
}

/// Whether NuSMV reads the text as one name.
pub fn is_identifier(text: &str) -> bool {
    text.bytes().all(is_name_byte) && classify(text) == Token::Name(text)
}

fn classify(word: &str) -> Token<'_> {
    match word {
        "VAR" => Token::Variables(Role::State),
        "FROZENVAR" => Token::Variables(Role::Frozen),
        "IVAR" => Token::Variables(Role::Input),
        "INIT" => Token::Constraint(Constraint::At(Moment::Initial)),
        "TRANS" => Token::Constraint(Constraint::At(Moment::Next)),
        "INVAR" => Token::Constraint(Constraint::At(Moment::Always)),
        "FAIRNESS" | "JUSTICE" => Token::Constraint(Constraint::Fairness),
        "CTLSPEC" => Token::Fixed("SPEC"),
        "MDEFINE" => Token::Fixed("DEFINE"),
        "LTLSPEC" | "PSLSPEC" | "INVARSPEC" | "COMPUTE" => Token::Skipped(word),
        "MODULE" | "DEFINE" | "ASSIGN" | "CONSTANTS" | "ISA" | "SPEC" | "NAME" | "IN" | "U" | "init"
        | "next" | "self" | "boolean" | "array" | "of" | "process" | "case" | "esac" | "(" | ")" | "["
        | "]" | "{" | "}" | ":=" | ":" | ";" | "," | ".." | "." | "?" | "!" | "+" | "-" | "->" | "<->" => {
            Token::Fixed(word)
        }
        "X" | "F" | "G" | "Y" | "Z" | "H" | "O" | "S" | "T" | "V" => Token::Refused(
            "is reserved for LTL: it is no name, and in CTL a path quantifier is missing before it",
        ),
        "BU" | "EBF" | "ABF" | "EBG" | "ABG" => {
            Token::Refused("is a bounded operator, which is not supported")
        }
        "word" | "Word" | "word1" | "signed" | "unsigned" | "extend" | "resize" | "sizeof" | "uwconst"
        | "swconst" | "READ" | "WRITE" | "CONSTARRAY" | "typeof" | "::" | "<<" | ">>" | "<<<" | ">>>" => {
            Token::Refused(WORDS_NOT_SUPPORTED)
        }
        "COMPASSION" | "FUN" | "CONSTRAINT" | "MIN" | "MAX" | "ITYPE" | "SIMPWFF" | "NEXTWFF" | "CTLWFF"
        | "LTLWFF" | "COMPWFF" | "COMPID" | "#" => Token::Refused("is not supported"),
        _ if word.starts_with(|c: char| c.is_ascii_digit()) => match word.parse() {
            Ok(number) => Token::Number(number),
            Err(_) if words::is_number(word) => Token::Refused("is too large a number"),
            Err(_) if word.contains('_') => Token::Refused(WORDS_NOT_SUPPORTED),
            Err(_) => Token::Refused("is not a whole number, and no others are supported"),
        },
        _ => (OPERATORS.iter().find(|(spelling, _)| *spelling == word).map(|(_, token)| *token))
            .or_else(|| {
                FUNCTIONS
                    .iter()
                    .find(|(name, _)| *name == word)
                    .map(|(_, function)| Token::Function(*function))
            })
            .or_else(|| words::quantifier(word).map(Token::Quantifier))
            .or_else(|| words::leading_operators(word).next().filter(|_| word.len() == 2).map(Token::Unary))
            .or_else(|| {
                word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_').then_some(Token::Name(word))
            })
            .unwrap_or(Token::Refused("is not part of SMV")),
    }
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    position: usize,
    depth: u64,
    budget: &'a Budget,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, budget: &'a Budget) -> Self {
        Self { text, position: 0, depth: 0, budget }
    }

    /// The next word or mark with its offset, past comments.
    fn word(&mut self) -> Option<(usize, &'a str)> {
        loop {
            let rest = self.text[self.position..].trim_start();
            let (start, first, bytes) = (self.text.len() - rest.len(), rest.chars().next()?, rest.as_bytes());
            let run = |goes_on: &dyn Fn(usize) -> bool| {
                (1..bytes.len()).find(|at| !goes_on(*at)).unwrap_or(bytes.len())
            };
            let past = |end: &str| rest[2..].find(end).map_or(rest.len(), |at| 2 + at + end.len());
            let (length, is_comment) = match MARKS.iter().find(|mark| rest.starts_with(**mark)) {
                Some(&"--") => (past("\n"), true),
                Some(&"/--") => (past("--/"), true),
                Some(mark) => (mark.len(), false),
                None if first.is_ascii_digit() => {
                    let is_decimal_point =
                        |at: usize| bytes[at] == b'.' && bytes.get(at + 1).is_some_and(u8::is_ascii_digit);
                    (
                        run(&|at| {
                            bytes[at].is_ascii_alphanumeric() || bytes[at] == b'_' || is_decimal_point(at)
                        }),
                        false,
                    )
                }
                None if first.is_ascii_alphabetic() || first == '_' => {
                    (run(&|at| is_name_byte(bytes[at]) && !bytes[at..].starts_with(b"->")), false)
                }
                None => (first.len_utf8(), false),
            };
            self.position = start + length;
            if !is_comment {
                return Some((start, &rest[..length]));
            }
        }
    }

    fn token(&mut self, start: usize, word: &'a str) -> Result<(usize, Token<'a>, usize), FileError> {
        let token = classify(word);
        self.budget.spend(20)?;
        match token {
            Token::Refused(why) => return Err(FileError::at(start, format!("`{word}` {why}"))),
            Token::Fixed("(" | "[" | "{") => self.depth += 1,
            Token::Fixed(")" | "]" | "}") => self.depth = self.depth.saturating_sub(1),
            Token::Skipped(_) => {
                let mut ahead = self.clone();
                while ahead.word().is_some_and(|(_, word)| !starts_section(word)) {
                    self.position = ahead.position;
                }
            }
            _ => {}
        }
        self.budget.admit(Limit::Nesting, self.depth)?;
        Ok((start, token, start + word.len()))
    }
}

fn starts_section(word: &str) -> bool {
    matches!(
        classify(word),
        Token::Variables(_)
            | Token::Constraint(_)
            | Token::Skipped(_)
            | Token::Fixed("MODULE" | "DEFINE" | "ASSIGN" | "CONSTANTS" | "ISA" | "SPEC")
    ) || matches!(word, "COMPASSION" | "FUN")
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Result<(usize, Token<'a>, usize), FileError>;

    fn next(&mut self) -> Option<Self::Item> {
        let (start, word) = self.word()?;
        Some(self.token(start, word))
    }
}
