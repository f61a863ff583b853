//! A name as it was typed.

use super::{Span, words};

#[derive(Clone, Debug)]
pub struct Ident {
    pub text: String,
    pub span: Span,
}

impl Ident {
    pub fn word(word: &str, span: Span) -> Self {
        Self { text: words::spelling(word).into(), span }
    }

    pub fn quoted(raw: &str, span: Span) -> Self {
        Self { text: words::unquote(raw), span }
    }
}
