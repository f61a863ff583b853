//! The words of SMV, with NuSMV's reserved ones.

use super::ast::{Constraint, Logic, Moment};
use crate::base::{Budget, Limit, ReadError};
use crate::formula::{Binary, Quantifier, Unary};
use crate::syntax::words;
use crate::variables::expression::operator::{Function, LinearOperator, Operator};
use crate::variables::expression::term::Role;
use crate::variables::word::Word;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Name(&'a str),
    Number(i64),
    Truth(bool),
    Variables(Role),
    Constraint(Constraint),
    Specification(Logic),
    /// A whole specification in PSL.
    Psl,
    Word(Word),
    /// `signed` or `unsigned`.
    Signedness(bool),
    LinearUnary(LinearOperator),
    LinearBinary(LinearOperator),
    Shift(Operator),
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
const MARKS: [&str; 12] = ["<->", "->", ":=", "::", "..", "!=", "<=", ">=", "<<", ">>", "/--", "--"];

/// The words of PSL that stand beside an operand, and that SMV has no token for.
const PSL_OPERATORS: [&str; 27] = [
    "always",
    "never",
    "eventually",
    "next_a",
    "next_e",
    "next_event",
    "next_event_a",
    "next_event_e",
    "until",
    "until_",
    "before",
    "before_",
    "within",
    "within_",
    "whilenot",
    "whilenot_",
    "abort",
    "forall",
    "inf",
    "W",
    "next_",
    "_",
    "ifstate",
    "endif",
    "fell",
    "rose",
    "prev",
];

pub const OPERATORS: [(&str, Token); 19] = [
    ("<<", Token::Shift(Operator::ShiftLeft)),
    (">>", Token::Shift(Operator::ShiftRight)),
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

pub const FUNCTIONS: [(&str, Function); 12] = [
    ("word1", Function::Word1),
    ("extend", Function::Extend),
    ("resize", Function::Resize),
    ("sizeof", Function::SizeOf),
    ("swconst", Function::SignedConstant),
    ("uwconst", Function::UnsignedConstant),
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
        "SPEC" | "CTLSPEC" => Token::Specification(Logic::Branching),
        "INVARSPEC" => Token::Specification(Logic::Invariant),
        "LTLSPEC" => Token::Specification(Logic::Linear),
        "PSLSPEC" => Token::Psl,
        "word" | "Word" => Token::Fixed("word"),
        "MIN" | "MAX" => Token::Fixed("MIN"),
        "signed" | "unsigned" => Token::Signedness(word == "signed"),
        "MDEFINE" => Token::Fixed("DEFINE"),

        "MODULE" | "DEFINE" | "ASSIGN" | "CONSTANTS" | "ISA" | "COMPUTE" | "::" | "NAME" | "IN" | "U"
        | "init" | "next" | "self" | "boolean" | "array" | "of" | "process" | "case" | "esac" | "(" | ")"
        | "[" | "]" | "{" | "}" | ":=" | ":" | ";" | "," | ".." | "." | "?" | "!" | "+" | "-" | "->"
        | "<->" => Token::Fixed(word),
        "X" => Token::LinearUnary(LinearOperator::Unary(Unary::Next)),
        "F" => Token::LinearUnary(LinearOperator::Unary(Unary::Finally)),
        "G" => Token::LinearUnary(LinearOperator::Unary(Unary::Globally)),
        "V" => Token::LinearBinary(LinearOperator::Binary(Binary::Release)),
        "Y" | "Z" | "H" | "O" => Token::LinearUnary(LinearOperator::Past(word.as_bytes()[0].into())),
        "S" | "T" => Token::LinearBinary(LinearOperator::Past(word.as_bytes()[0].into())),
        "/--" => Token::Refused("starts a comment that is never closed"),
        "\"" => Token::Refused("starts a name that is never closed"),
        _ if word.starts_with('"') => Token::Name(&word[1..word.len() - 1]),
        "BU" | "EBF" | "ABF" | "EBG" | "ABG" => {
            Token::Refused("is a bounded operator, which is not supported")
        }
        "READ" | "WRITE" | "CONSTARRAY" | "typeof" => {
            Token::Refused("belongs to arrays indexed by words, which are not supported")
        }
        "COMPASSION" | "FUN" | "CONSTRAINT" | "ITYPE" | "SIMPWFF" | "NEXTWFF" | "CTLWFF" | "LTLWFF"
        | "COMPWFF" | "COMPID" | "#" => Token::Refused("is not supported"),
        _ if word.starts_with(|c: char| c.is_ascii_digit()) => match word.parse() {
            Ok(number) => Token::Number(number),
            Err(_) if words::is_number(word) => Token::Refused("is too large a number"),
            Err(_) if word.contains('_') => Word::parse(word).map_or(
                Token::Refused("is no word constant of at most 64 bits, or does not fit its width"),
                Token::Word,
            ),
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
    /// The words that are names just as they are written, with any quotes.
    is_verbatim: &'a dyn Fn(&str) -> bool,
    /// In an atom, names have the letters of the shell's, and the constants may be in any case.
    is_atom: bool,
    budget: &'a Budget,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, budget: &'a Budget) -> Self {
        Self { text, position: 0, depth: 0, is_verbatim: &|_| false, is_atom: false, budget }
    }

    pub fn knowing(self, is_verbatim: &'a dyn Fn(&str) -> bool) -> Self {
        Self { is_verbatim, ..self }
    }

    pub fn in_atom(self) -> Self {
        Self { is_atom: true, ..self }
    }

    /// The next word or mark with its offset, past comments.
    fn word(&mut self) -> Option<(usize, &'a str)> {
        loop {
            let rest = self.text[self.position..].trim_start();
            let start = self.text.len() - rest.len();
            let first = rest.chars().next()?;
            let bytes = rest.as_bytes();
            let run = |goes_on: &dyn Fn(usize) -> bool| {
                (1..bytes.len()).find(|at| !goes_on(*at)).unwrap_or(bytes.len())
            };
            let past = |end: &str| rest[2..].find(end).map_or(rest.len(), |at| 2 + at + end.len());
            let (length, is_comment) = match MARKS.iter().find(|mark| rest.starts_with(**mark)) {
                Some(&"--") => (past("\n"), true),
                Some(&"/--") if rest[2..].contains("--/") => (past("--/"), true),
                Some(mark) => (mark.len(), false),
                None if first == '"' => {
                    let end = run(&|at| !b"\"\n".contains(&bytes[at]));
                    (if bytes.get(end) == Some(&b'"') { end + 1 } else { 1 }, false)
                }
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
                None if self.is_atom && words::is_name_char(first) => {
                    let ends_name = |(at, c): &(usize, char)| {
                        !words::is_name_char(*c) && !"$#-".contains(*c) || rest[*at..].starts_with("->")
                    };
                    (rest.char_indices().find(ends_name).map_or(rest.len(), |(at, _)| at), false)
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

    fn token(&mut self, start: usize, word: &'a str) -> Result<(usize, Token<'a>, usize), ReadError> {
        let token = match word {
            _ if (self.is_verbatim)(word) => Token::Name(word),
            "true" | "True" if self.is_atom => Token::Truth(true),
            "false" | "False" if self.is_atom => Token::Truth(false),
            _ => classify(word),
        };
        self.budget.spend(20)?;
        match token {
            Token::Refused(why) => return Err(ReadError::at(start, format!("`{word}` {why}"))),
            Token::Fixed("(" | "[" | "{") => self.depth += 1,
            Token::Fixed(")" | "]" | "}") => self.depth = self.depth.saturating_sub(1),
            Token::Psl => self.pass_psl()?,
            _ => {}
        }
        self.budget.admit(Limit::Nesting, self.depth)?;
        Ok((start, token, start + word.len()))
    }

    /// Moves past a PSL formula. It ends at its `;`, and two names never meet in it, so it cannot swallow
    /// whatever follows a misspelt keyword.
    fn pass_psl(&mut self) -> Result<(), ReadError> {
        let mut ahead = self.clone();
        let mut depth = 0usize;
        let mut after_operand = false;
        while let Some((at, word)) = ahead.word().filter(|(_, word)| !starts_section(word)) {
            self.budget.spend(20)?;
            self.position = ahead.position;
            let is_operand = matches!(classify(word), Token::Name(_) | Token::Number(_) | Token::Truth(_))
                && !PSL_OPERATORS.contains(&word);
            match word {
                ";" if depth == 0 => break,
                "(" | "[" | "{" | "case" => depth += 1,
                ")" | "]" | "}" | "esac" if depth > 0 => depth -= 1,
                _ if is_operand && after_operand || matches!(word, ")" | "]" | "}" | "/--") => {
                    return Err(ReadError::at(
                        at,
                        format!("expected an operator of PSL or `;`, found `{word}`"),
                    ));
                }
                _ => {}
            }
            after_operand = is_operand;
        }
        if depth == 0 {
            Ok(())
        } else {
            Err(ReadError::at(self.position, "this PSL formula lacks a closing bracket"))
        }
    }
}

/// The quoted names of a file that it also has without quotes. NuSMV tells the two apart, so these keep their
/// quotes. Any other name does without them, since an atom is easier to type that way.
pub fn quoted_twins<'a>(text: &'a str, budget: &'a Budget) -> FxHashSet<&'a str> {
    if !text.contains('"') {
        return FxHashSet::default();
    }
    let mut lexer = Lexer::new(text, budget);
    let words: FxHashSet<&str> = std::iter::from_fn(|| lexer.word()).map(|(_, word)| word).collect();
    let has_twin = |word: &&str| {
        let inner = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inner.and_then(|inner| inner.split(['.', '[']).next()).is_some_and(|stem| words.contains(stem))
    };
    words.iter().copied().filter(has_twin).collect()
}

/// The text on one line, without its comments.
pub fn on_one_line(text: &str, budget: &Budget) -> String {
    let mut lexer = Lexer::new(text, budget);
    let mut line = String::new();
    let mut end = 0;
    while let Some((start, word)) = lexer.word() {
        line.extend([if start > end { " " } else { "" }, word]);
        end = lexer.position;
    }
    line
}

fn starts_section(word: &str) -> bool {
    matches!(
        classify(word),
        Token::Variables(_)
            | Token::Constraint(_)
            | Token::Specification(_)
            | Token::Psl
            | Token::Fixed("MODULE" | "DEFINE" | "ASSIGN" | "CONSTANTS" | "ISA" | "COMPUTE")
    ) || matches!(word, "COMPASSION" | "FUN")
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Result<(usize, Token<'a>, usize), ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let (start, word) = self.word()?;
        Some(self.token(start, word))
    }
}
