//! Where a text cannot be read, and why.

use std::ops::Range;

use crate::base::Stop;

/// Byte offsets into the text.
pub type Span = Range<usize>;

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub fault: Fault,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Fault {
    Invalid(String),
    /// More lines could still make it right.
    Unfinished(String),
    Stopped(Stop),
}

impl SyntaxError {
    pub fn invalid(message: impl Into<String>, span: Span) -> Self {
        Self { fault: Fault::Invalid(message.into()), span }
    }

    pub fn unclosed(bracket: &str, span: Span) -> Self {
        Self { fault: Fault::Unfinished(format!("this `{bracket}` is never closed")), span }
    }
}
