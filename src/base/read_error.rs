//! Why a text could not be read.

use super::Stop;

#[derive(Clone, Debug)]
pub enum ReadError {
    /// With the byte offset at fault, if one is known.
    Invalid(String, Option<usize>),
    Stopped(Stop),
}

impl ReadError {
    pub fn at(offset: usize, message: impl Into<String>) -> Self {
        Self::Invalid(message.into(), Some(offset))
    }

    pub fn anywhere(message: impl ToString) -> Self {
        Self::Invalid(message.to_string(), None)
    }
}

impl From<Stop> for ReadError {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}
