//! The tokens of one statement. This is where context counts: a newline ends the statement only outside
//! brackets, and `A E U W R V M X F G` are operators only where no atom could stand.
//!
//! An until binds loosest in the bracket of a quantifier if it is the only path operator there. So the tokens of such
//! a bracket are held back until it closes.

use std::collections::VecDeque;

use super::ast::{Infix, Relation};
use super::model::{self, ModelText};
use super::scanner::{Raw, Scanner, stray};
use super::{Fault, Span, SyntaxError, words};
use crate::base::{Budget, Limit};
use crate::formula::{Comparator, Extremum, Quantifier, Unary};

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
    /// The until of `A[f U g]`, which binds loosest.
    Binary(Infix),
    PathUnary(Unary),
    PathBinary(Infix),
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
    /// A name, which a bracket makes a call.
    Name,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Group,
    Call,
    Quantifier,
    Set,
    Equations,
}

struct Bracket {
    inside: Inside,
    /// How many it has, apart from those under an inner quantifier or call.
    path_operators: usize,
    /// The place among the held tokens of an until that stands directly in it.
    until: Option<usize>,
    closer: char,
    span: Span,
}

pub struct Lexer<'a, 'b> {
    scanner: Scanner<'a>,
    brackets: Vec<Bracket>,
    ready: VecDeque<(usize, Token<'a>, usize)>,
    /// How many brackets of quantifiers are open.
    holding: usize,
    after: After,
    end: usize,
    ran_out: bool,
    budget: &'b Budget,
}

impl After {
    fn is_operand(self) -> bool {
        matches!(self, Self::Operand | Self::Name)
    }
}

impl<'a> Iterator for Lexer<'a, '_> {
    type Item = Result<(usize, Token<'a>, usize), SyntaxError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() || self.holding > 0 {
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
        Self {
            scanner,
            brackets: Vec::new(),
            ready,
            holding: 0,
            after: After::Operator,
            end,
            ran_out: false,
            budget,
        }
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
            Some(bracket) if bracket.span.end < self.end => format!("`{}`", bracket.closer),
            _ => "the end of the statement".into(),
        }
    }

    fn inside(&self) -> Option<Inside> {
        self.brackets.last().map(|bracket| bracket.inside)
    }

    fn push(&mut self, token: Token<'a>, span: Span) {
        if let (Token::PathUnary(_) | Token::PathBinary(_), Some(bracket)) =
            (&token, self.brackets.last_mut())
        {
            bracket.path_operators += 1;
            bracket.until = matches!(token, Token::PathBinary(_)).then_some(self.ready.len());
        }
        self.after = match token {
            Token::Name(_) => After::Name,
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
            Raw::LinearTime if !self.after.is_operand() => {
                Token::PathUnary(match &self.text()[span.clone()] {
                    "[]" | "□" => Unary::Globally,
                    "○" => Unary::Next,
                    _ => Unary::Finally,
                })
            }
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
            (_, After::Quantifier) => Inside::Quantifier,
            (_, After::Name) => Inside::Call,
            _ => Inside::Group,
        };
        self.holding += usize::from(inside == Inside::Quantifier);
        self.brackets.push(Bracket { inside, path_operators: 0, until: None, closer, span });
        if closer == '}' { Token::OpenBrace } else { Token::Open }
    }

    fn close(&mut self, closer: char, span: Span) -> Result<Token<'a>, SyntaxError> {
        match self.brackets.pop() {
            None => Err(SyntaxError::invalid(format!("this `{closer}` closes nothing"), span)),
            Some(open) if open.closer != closer => {
                Err(SyntaxError::invalid(format!("expected `{}`, found `{closer}`", open.closer), span))
            }
            Some(open) => {
                self.count_operators(&open);
                Ok(if closer == '}' { Token::CloseBrace } else { Token::Close })
            }
        }
    }

    /// Loosens the only until of a quantifier's bracket. The operators of a plain bracket count in the one around it.
    fn count_operators(&mut self, closed: &Bracket) {
        match (closed.inside, self.brackets.last_mut()) {
            (Inside::Quantifier, _) => {
                self.holding -= 1;
                if let Some(place) = closed.until.filter(|_| closed.path_operators == 1)
                    && let Token::PathBinary(operator) = self.ready[place].1
                {
                    self.ready[place].1 = Token::Binary(operator);
                }
            }
            (Inside::Group | Inside::Equations, Some(outer)) => outer.path_operators += closed.path_operators,
            _ => {}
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
            _ if let Some(operator) = words::infix(word).filter(|_| self.after.is_operand()) => {
                Token::PathBinary(operator)
            }
            "xor" if self.after.is_operand() => Token::Xor,
            "xnor" if self.after.is_operand() => Token::Iff,
            _ if words::is_operator_word(word) => {
                words::leading_operators(word)
                    .for_each(|operator| self.push(Token::Unary(operator), span.clone()));
                return Ok(());
            }
            _ if matches!(self.after, After::Let | After::Binder) => Token::Name(word),
            _ if words::is_path_operator_word(word) && self.operand_follows(self.scanner.clone()) => {
                let letters = (0..word.len()).filter_map(|at| words::unary(&word[at..=at]));
                letters.for_each(|operator| self.push(Token::PathUnary(operator), span.clone()));
                return Ok(());
            }
            _ if let Some(meaning) = self.past_operator(word) => {
                let message = format!("the past operator `{word}` ({meaning}) is not supported");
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

    /// What the word means in LTL with past, if it stands as an operator would.
    fn past_operator(&self, word: &str) -> Option<&'static str> {
        let meaning = match (word, self.after.is_operand()) {
            ("Y", false) => "yesterday",
            ("Z", false) => "weak yesterday",
            ("H", false) => "historically",
            ("O", false) => "once",
            ("S", true) => "since",
            ("T", true) => "triggered",
            _ => return None,
        };
        self.operand_follows(self.scanner.clone()).then_some(meaning)
    }

    /// What `A` or `E` starts, if it is no atom.
    fn quantified(&mut self, quantifier: Quantifier, span: &mut Span) -> Option<Token<'a>> {
        let mut ahead = self.scanner.clone();
        let (operator, end) = match self.look(&mut ahead) {
            (Raw::Open(')' | ']'), _) => return Some(Token::Quantifier(quantifier)),
            (Raw::Word(letter), Span { end, .. }) => (words::unary(letter)?, end),
            _ => return None,
        };
        if !self.operand_follows(ahead.clone()) {
            return None;
        }
        self.scanner = ahead;
        span.end = end;
        Some(Token::Unary((quantifier, operator)))
    }

    /// The next word or mark, past newlines that cannot end anything.
    fn look(&self, ahead: &mut Scanner<'a>) -> (Raw<'a>, Span) {
        loop {
            match ahead.next() {
                (Raw::Newline, _)
                    if matches!(self.inside(), Some(Inside::Group | Inside::Call | Inside::Quantifier)) => {}
                found => return found,
            }
        }
    }

    /// `U` and its like count as operands unless another operand follows them. A subscript is no operand.
    fn operand_follows(&self, mut ahead: Scanner<'a>) -> bool {
        let mut flipped = false;
        loop {
            let before = ahead.position;
            if !ahead.with_subscripts(&mut (before..before)).is_empty() {
                return flipped;
            }
            let (raw, _) = self.look(&mut ahead);
            match raw {
                Raw::Word(word) if words::infix(word).is_some() || matches!(word, "xor" | "xnor") => {
                    flipped = !flipped
                }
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
