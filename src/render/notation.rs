//! The pieces that a printed formula is made of, and their spelling in each notation.

use std::borrow::Cow;

use super::latex;
use crate::base::Name;
use crate::formula::{Binary, Comparator, Extremum, Junctor, Quantifier, Unary};
use crate::syntax::words;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Ascii,
    Unicode,
    Latex,
    /// LaTeX as far as a browser knows it.
    Web,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Name(Name),
    Quoted(Name),
    /// The formula of a state's computation tree, to a depth.
    Tree(Name, usize),
    /// `=`, or its negation.
    Is(bool),
    Ordering(Comparator),
    Constant(bool),
    Not,
    Junctor(Junctor),
    Implies,
    Iff,
    Quantifier(Quantifier),
    /// The quantifier of `ltl(...)` or `E(...)`.
    Paths(Quantifier),
    Unary(Quantifier, Unary),
    Binary(Binary),
    /// `mu` or `nu`, with any space that must follow.
    Binder(Extremum),
    Where,
    Mark(char),
    /// A space that only plain text needs, as around `&`.
    Gap,
    /// A space that LaTeX needs too.
    Space,
    /// A new line at this indentation.
    Line(usize),
}

impl Notation {
    pub fn is_latex(self) -> bool {
        matches!(self, Self::Latex | Self::Web)
    }

    pub fn piece(self, piece: Piece) -> Cow<'static, str> {
        let pick = |spellings: [&'static str; 3]| spellings[(self as usize).min(Self::Latex as usize)].into();
        let upright = |letters: &str| {
            if self.is_latex() { format!("\\mathsf{{{letters}}}").into() } else { letters.to_owned().into() }
        };

        match piece {
            Piece::Name(name) | Piece::Quoted(name) if self.is_latex() => {
                latex::name(name.as_str(), self).into()
            }
            Piece::Name(name) => name.as_str().into(),
            Piece::Quoted(name) => words::quote(name.as_str()).into(),
            Piece::Constant(true) => pick(["true", "⊤", "\\top "]),
            Piece::Constant(false) => pick(["false", "⊥", "\\bot "]),
            Piece::Tree(state, depth) if self.is_latex() => {
                format!("\\mathcal{{F}}_{{{depth}}}({})", latex::name(state.as_str(), self)).into()
            }
            Piece::Tree(state, depth) => format!("F_{state}_{depth}").into(),
            Piece::Is(true) => " = ".into(),
            Piece::Is(false) => pick([" != ", " ≠ ", " \\neq "]),
            Piece::Ordering(Comparator::AtMost) => pick([" <= ", " ≤ ", " \\leq "]),
            Piece::Ordering(Comparator::AtLeast) => pick([" >= ", " ≥ ", " \\geq "]),
            Piece::Ordering(comparator) => comparator.sign().into(),
            Piece::Not => pick(["!", "¬", "\\neg "]),
            Piece::Junctor(Junctor::And) => pick(["&", "∧", "\\land"]),
            Piece::Junctor(Junctor::Or) => pick(["|", "∨", "\\lor"]),
            Piece::Implies => pick(["->", "→", "\\rightarrow"]),
            Piece::Iff => pick(["<->", "↔", "\\leftrightarrow"]),
            Piece::Paths(Quantifier::All) if !self.is_latex() => "ltl".into(),
            Piece::Quantifier(Quantifier::All) | Piece::Paths(Quantifier::All) => upright("A"),
            Piece::Quantifier(Quantifier::Exists) | Piece::Paths(Quantifier::Exists) => upright("E"),
            Piece::Quantifier(Quantifier::Path) | Piece::Paths(Quantifier::Path) => "".into(),
            Piece::Unary(quantifier, operator) => upright(&words::unary_operator(quantifier, operator)),
            Piece::Binary(Binary::Until) => pick(["U", "U", "\\mathbin{\\mathsf{U}}"]),
            Piece::Binary(Binary::WeakUntil) => pick(["W", "W", "\\mathbin{\\mathsf{W}}"]),
            Piece::Binary(Binary::Release) => pick(["R", "R", "\\mathbin{\\mathsf{R}}"]),
            Piece::Binder(Extremum::Least) => pick(["mu ", "μ", "\\mu "]),
            Piece::Binder(Extremum::Greatest) => pick(["nu ", "ν", "\\nu "]),
            Piece::Where => pick([" where ", " where ", "\\text{ where }"]),
            Piece::Mark(brace @ ('{' | '}')) if self.is_latex() => format!("\\{brace}").into(),
            Piece::Mark(mark) => mark.to_string().into(),
            Piece::Gap => " ".into(),
            Piece::Space => pick([" ", " ", "\\,"]),
            Piece::Line(indent) if self.is_latex() => {
                format!(" {{}}\\\\\n&{}", "\\quad ".repeat(indent)).into()
            }
            Piece::Line(indent) => format!("\n{}", "  ".repeat(indent)).into(),
        }
    }

    pub fn spell(self, pieces: &[Piece]) -> String {
        let text: String = pieces.iter().map(|piece| self.piece(*piece)).collect();
        let text = text.trim_end().to_owned();
        if self.is_latex() && text.contains('\n') {
            format!("\\begin{{aligned}}\n&{text}\n\\end{{aligned}}")
        } else {
            text
        }
    }
}
