//! The tokens of one statement. This is where context counts: a newline ends the statement only outside
//! brackets, and `A E U W R X F G` are operators only where no atom could stand.

use std::collections::VecDeque;

use super::ast::Relation;
use super::model::{self, ModelText};
use super::scanner::{Raw, Scanner, stray};
use super::{Fault, Span, SyntaxError, words};
use crate::base::{Budget, Limit};
use crate::formula::{Binary, Comparator, Extremum, Quantifier, Unary};

#[derive(Clone, Debug)]
pub enum Token<'a> {
    Name(&'a str),
    Quoted(&'a str),
    Number(&'a str),
    /// Its value and its spelling.
    Constant((bool, &'a str)),
    Model(Box<ModelText>),
    Unary((Quantifier, Unary)),
    Quantifier(Quantifier),
    Binary(Binary),
    PathUnary(Unary),
    PathBinary(Binary),
    Xor,
    Ordering(Comparator),
    Binder(Extremum),
    Relation(Relation),
    Let,
    Assert,
    Refute,
    Where,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Is,
    IsNot,
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    Comma,
    Separator,
    Dot,
    At,
    Star,
}

/// What the last token says about the next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    Operand,
    Operator,
    /// `mu` or `nu`: the name ends at its first dot.
    Binder,
    /// `let`: the name is no operator.
    Let,
    /// `@`: nothing is reserved.
    At,
    Quantifier,
    Where,
    /// A name, which a bracket makes a call; and whether it is `ltl`.
    Name(bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Group,
    /// The brackets of an until, before its operator.
    Path,
    Set,
    Equations,
}

struct Bracket {
    inside: Inside,
    /// The operators of LTL count here.
    is_linear: bool,
    closer: char,
    span: Span,
}

pub struct Lexer<'a, 'b> {
    scanner: Scanner<'a>,
    brackets: Vec<Bracket>,
    ready: VecDeque<(usize, Token<'a>, usize)>,
    after: After,
    end: usize,
    ran_out: bool,
    budget: &'b Budget,
}

impl After {
    fn is_operand(self) -> bool {
        matches!(self, Self::Operand | Self::Name(_))
    }
}

impl<'a> Iterator for Lexer<'a, '_> {
    type Item = Result<(usize, Token<'a>, usize), SyntaxError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            match self.read() {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
        self.ready.pop_front().map(Ok)
    }
}

impl<'a, 'b> Lexer<'a, 'b> {
    pub fn new(scanner: Scanner<'a>, budget: &'b Budget) -> Self {
        let end = scanner.position;
        let ready = VecDeque::new();
        Self { scanner, brackets: Vec::new(), ready, after: After::Operator, end, ran_out: false, budget }
    }

    pub fn text(&self) -> &'a str {
        self.scanner.text
    }

    /// Where the last token ends.
    pub fn end(&self) -> usize {
        self.end
    }

    /// Whether the text ended where the statement had to go on.
    pub fn ran_out(&self) -> bool {
        self.ran_out
    }

    /// What could end the operand just read, in words.
    pub fn way_out(&self) -> String {
        match self.brackets.last() {
            _ if self.text()[..self.end].ends_with([')', ']']) && self.after.is_operand() => {
                "`U`, `W` or `R`".into()
            }
            Some(Bracket { inside: Inside::Path, .. }) => "`U`, `W` or `R`".into(),
            Some(bracket) if bracket.span.end < self.end => format!("`{}`", bracket.closer),
            _ => "the end of the statement".into(),
        }
    }

    fn inside(&self) -> Option<Inside> {
        self.brackets.last().map(|bracket| bracket.inside)
    }

    fn is_linear(&self) -> bool {
        self.brackets.last().is_some_and(|bracket| bracket.is_linear)
    }

    fn push(&mut self, token: Token<'a>, span: Span) {
        self.after = match token {
            Token::Name(name) => After::Name(name == "ltl"),
            Token::Quoted(_) | Token::Number(_) | Token::Constant(_) | Token::Model(_) => After::Operand,
            Token::Close | Token::CloseBrace | Token::Star => After::Operand,
            Token::Binder(_) => After::Binder,
            Token::Let => After::Let,
            Token::At => After::At,
            Token::Quantifier(_) => After::Quantifier,
            Token::Where => After::Where,
            _ => After::Operator,
        };
        self.end = self.end.max(span.end);
        self.ready.push_back((span.start, token, span.end));
    }

    /// Reads one word or mark; false at the end of the statement.
    fn read(&mut self) -> Result<bool, SyntaxError> {
        let (raw, span) = self.scanner.next();
        let allowed =
            self.budget.spend(10).and(self.budget.admit(Limit::Nesting, self.brackets.len() as u64));
        allowed.map_err(|stop| SyntaxError { fault: Fault::Stopped(stop), span: span.clone() })?;
        let token = match raw {
            Raw::End => {
                self.ran_out = !self.after.is_operand();
                let Some(Bracket { span, .. }) = self.brackets.last() else { return Ok(false) };
                return Err(SyntaxError::unclosed(&self.text()[span.clone()], span.clone()));
            }
            Raw::Newline if !self.after.is_operand() => return Ok(true),
            Raw::Newline | Raw::Semicolon if self.brackets.is_empty() => return Ok(false),
            Raw::Newline if self.inside() != Some(Inside::Equations) || self.scanner.peek().is_infix() => {
                return Ok(true);
            }
            Raw::Newline | Raw::Semicolon => Token::Separator,
            Raw::Word(word) => return self.word(word, span).map(|()| true),
            Raw::Open(closer) => self.open(closer, span.clone()),
            Raw::Close(closer) => self.close(closer, span.clone())?,
            Raw::Other('-')
                if self.after == After::Operator
                    && self.scanner.rest().starts_with(|c: char| c.is_ascii_digit()) =>
            {
                let span = span.start..self.scanner.next().1.end;
                self.push(Token::Number(&self.text()[span.clone()]), span);
                return Ok(true);
            }
            Raw::Quoted(text) => Token::Quoted(text),
            Raw::Constant(value) => Token::Constant((value, if value { "TRUE" } else { "FALSE" })),
            Raw::Binder(extremum) => Token::Binder(extremum),
            Raw::Relation(relation) => Token::Relation(relation),
            Raw::Not => Token::Not,
            Raw::And => Token::And,
            Raw::Or => Token::Or,
            Raw::Implies => Token::Implies,
            Raw::Iff => Token::Iff,
            Raw::Is => Token::Is,
            Raw::Ordering(comparator) => Token::Ordering(comparator),
            Raw::IsNot => Token::IsNot,
            Raw::Comma => Token::Comma,
            Raw::Dot => Token::Dot,
            Raw::At => Token::At,
            Raw::Star => Token::Star,
            Raw::LinearTime if self.is_linear() => Token::PathUnary(match &self.text()[span.clone()] {
                "[]" | "□" => Unary::Globally,
                "○" => Unary::Next,
                _ => Unary::Finally,
            }),
            Raw::LinearTime | Raw::UnclosedQuote | Raw::Colon | Raw::Other(_) => {
                return Err(stray(raw, span));
            }
        };
        self.push(token, span);
        Ok(true)
    }

    fn open(&mut self, closer: char, span: Span) -> Token<'a> {
        let inside = match (closer, self.after) {
            ('}', After::Where) => Inside::Equations,
            ('}', _) => Inside::Set,
            (_, After::Quantifier) => Inside::Path,
            _ => Inside::Group,
        };
        let is_linear = match self.after {
            After::Name(is_ltl) => is_ltl,
            _ => inside == Inside::Group && self.is_linear(),
        };
        self.brackets.push(Bracket { inside, is_linear, closer, span });
        if closer == '}' { Token::OpenBrace } else { Token::Open }
    }

    fn close(&mut self, closer: char, span: Span) -> Result<Token<'a>, SyntaxError> {
        match self.brackets.pop() {
            None => Err(SyntaxError::invalid(format!("this `{closer}` closes nothing"), span)),
            Some(open) if open.closer != closer => {
                Err(SyntaxError::invalid(format!("expected `{}`, found `{closer}`", open.closer), span))
            }
            Some(_) => Ok(if closer == '}' { Token::CloseBrace } else { Token::Close }),
        }
    }

    fn word(&mut self, mut word: &'a str, mut span: Span) -> Result<(), SyntaxError> {
        if let (After::Binder, Some(dot)) = (self.after, word.find('.')) {
            (word, span.end, self.scanner.position) = (&word[..dot], span.start + dot, span.start + dot);
        }
        let is_literal = self.after == After::At || self.inside() == Some(Inside::Set);
        let token = match word {
            _ if words::is_number(word) => Token::Number(word),
            _ if is_literal => Token::Name(self.scanner.with_subscripts(&mut span)),
            "let" => Token::Let,
            "assert" => Token::Assert,
            "refute" => Token::Refute,
            "where" => Token::Where,
            "mu" => Token::Binder(Extremum::Least),
            "nu" => Token::Binder(Extremum::Greatest),
            "not" => Token::Not,
            "and" => Token::And,
            "or" => Token::Or,
            "true" | "TRUE" => Token::Constant((true, word)),
            "false" | "FALSE" => Token::Constant((false, word)),
            "model" if !matches!(self.after, After::Let | After::Binder) => {
                let model = model::parse(&mut self.scanner, self.budget)?;
                span.end = self.scanner.position;
                Token::Model(Box::new(model))
            }
            "model" => {
                return Err(SyntaxError::invalid("expected a name, but `model` is a reserved word", span));
            }
            "U" | "W" | "R" if self.after.is_operand() => {
                self.brackets
                    .iter_mut()
                    .rev()
                    .take(1)
                    .filter(|open| open.inside == Inside::Path)
                    .for_each(|open| open.inside = Inside::Group);
                let operator = match word {
                    "U" => Binary::Until,
                    "W" => Binary::WeakUntil,
                    _ => Binary::Release,
                };
                if self.is_linear() { Token::PathBinary(operator) } else { Token::Binary(operator) }
            }
            "xor" if self.after.is_operand() => Token::Xor,
            _ if words::is_operator_word(word) => {
                words::leading_operators(word)
                    .for_each(|operator| self.push(Token::Unary(operator), span.clone()));
                return Ok(());
            }
            _ if matches!(self.after, After::Let | After::Binder) => Token::Name(word),
            _ if word.chars().all(|c| "XFG".contains(c)) && self.operand_follows(self.scanner.clone()) => {
                if self.is_linear() {
                    let letters = (0..word.len()).filter_map(|at| words::unary(&word[at..=at]));
                    letters.for_each(|operator| self.push(Token::PathUnary(operator), span.clone()));
                    return Ok(());
                }
                let message = format!(
                    "`{word}` lacks a path quantifier: LTL is written as in `ltl(G(p -> F q))`, and CTL needs `A` or `E` before each of X, F and G, as in `AG(p -> AF q)`"
                );
                return Err(SyntaxError::invalid(message, span));
            }
            _ => {
                match words::quantifier(word).and_then(|quantifier| self.quantified(quantifier, &mut span)) {
                    Some(token) => token,
                    None => Token::Name(self.scanner.with_subscripts(&mut span)),
                }
            }
        };
        self.push(token, span);
        Ok(())
    }

    /// What `A` or `E` starts, if it is no atom. `A(G p)` is read as `(AG p)`.
    fn quantified(&mut self, quantifier: Quantifier, span: &mut Span) -> Option<Token<'a>> {
        let mut ahead = self.scanner.clone();
        let mut next = self.look(&mut ahead);
        let mut bracket = None;
        if let Raw::Open(closer @ (')' | ']')) = next.0 {
            bracket = Some((closer, next.1));
            next = ahead.next();
        }
        let operator = if let Raw::Word(letter) = next.0 { words::unary(letter) } else { None };
        let Some(operator) = operator.filter(|_| self.operand_follows(ahead.clone())) else {
            return bracket.map(|_| Token::Quantifier(quantifier));
        };
        if let Some((closer, at)) = bracket {
            let open = self.open(closer, at);
            self.push(open, span.clone());
        }
        (self.scanner, span.end) = (ahead, next.1.end);
        Some(Token::Unary((quantifier, operator)))
    }

    /// The next word or mark, past newlines that cannot end anything.
    fn look(&self, ahead: &mut Scanner<'a>) -> (Raw<'a>, Span) {
        loop {
            match ahead.next() {
                (Raw::Newline, _) if matches!(self.inside(), Some(Inside::Group | Inside::Path)) => {}
                found => return found,
            }
        }
    }

    /// `U`, `W` and `R` count as operands unless another operand follows them.
    fn operand_follows(&self, mut ahead: Scanner<'a>) -> bool {
        let mut flipped = false;
        loop {
            let (raw, _) = self.look(&mut ahead);
            match raw {
                Raw::Word("U" | "W" | "R" | "xor") => flipped = !flipped,
                _ if raw.is_infix() => return flipped,
                Raw::LinearTime => return !flipped,
                Raw::Word(_)
                | Raw::Quoted(_)
                | Raw::Constant(_)
                | Raw::Binder(_)
                | Raw::Not
                | Raw::Open(_) => return !flipped,
                _ => return flipped,
            }
        }
    }
}
