//! What can go wrong in the library.

use std::ops::Range;

use crate::base::{self, Stop};
use crate::logic::Fault;
use crate::session;

/// Why there is no result. It displays as a sentence for a person.
///
/// ```
/// use ctlforget::{ErrorKind, Formula};
///
/// let error = "AG(p -> )".parse::<Formula>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!(error.to_string(), "expected a formula, found `)`");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    span: Option<Range<usize>>,
}

/// The kinds of [`Error`].
///
/// ```
/// use ctlforget::{ErrorKind, Reasoner};
///
/// assert_eq!(Reasoner::new().read("missing.smv").unwrap_err().kind(), ErrorKind::File);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A text is no formula, or no structure.
    Syntax,
    /// A file cannot be opened, or holds no structure.
    File,
    /// The operands do not fit the operation, or each other.
    Operand,
    /// The time that [`Reasoner::with_timeout`](crate::Reasoner::with_timeout) allows has run out.
    Timeout,
    /// The effort that [`Reasoner::with_effort`](crate::Reasoner::with_effort) allows is spent.
    Effort,
    /// The work is larger than this limit allows.
    Limit(Limit),
    /// A result failed its own check. That is a fault in this crate.
    Internal,
}

/// A size past which work is refused. The manual's page on limits has the defaults.
///
/// ```
/// use ctlforget::{ErrorKind, Limit, Reasoner};
///
/// let error = Reasoner::new().with_limit(Limit::States, 10).read("sessions/mutex.smv").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Limit(Limit::States));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Megabytes of memory for the whole process.
    Memory,
    /// States in one structure.
    States,
    /// Formula nodes and their operands that are alive on one thread.
    Nodes,
    /// Levels of nesting in a text.
    Nesting,
    /// Megabytes of text in one file.
    FileSize,
}

impl Limit {
    pub(super) fn inner(self) -> base::Limit {
        match self {
            Self::Memory => base::Limit::Memory,
            Self::States => base::Limit::States,
            Self::Nodes => base::Limit::Nodes,
            Self::Nesting => base::Limit::Nesting,
            Self::FileSize => base::Limit::FileSize,
        }
    }
}

impl Error {
    /// What sort of error this is.
    ///
    /// ```
    /// # use ctlforget::{ErrorKind, Structure};
    /// assert_eq!("model { s -> t }".parse::<Structure>().unwrap_err().kind(), ErrorKind::Syntax);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For an error in a text, the bytes that it points at.
    ///
    /// ```
    /// # use ctlforget::Formula;
    /// assert_eq!("p & & q".parse::<Formula>().unwrap_err().span(), Some(4..5));
    /// ```
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }

    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), span: None }
    }

    /// It is of the given kind unless a limit is behind it.
    pub(super) fn of_session(error: session::Error, kind: ErrorKind) -> Self {
        match error.stop() {
            Some(stop) => Self::of_stop(stop.clone()),
            None => Self {
                span: error.span().filter(|_| kind == ErrorKind::Syntax),
                ..Self::new(kind, error.message())
            },
        }
    }

    /// The shell's words for it name the shell's commands.
    pub(super) fn of_stop(stop: Stop) -> Self {
        match stop {
            Stop::Timeout(time) => {
                let message = format!(
                    "the time limit of {} s was reached; raise it with `with_timeout`",
                    time.as_secs_f64()
                );
                Self::new(ErrorKind::Timeout, message)
            }
            Stop::Limit { limit, value, .. } => {
                let all = [Limit::Memory, Limit::States, Limit::Nodes, Limit::Nesting, Limit::FileSize];
                let own = all.into_iter().find(|own| own.inner() == limit).unwrap_or(Limit::Memory);
                Self::new(
                    ErrorKind::Limit(own),
                    format!("the limit is {value} {}; raise it with `with_limit`", limit.unit()),
                )
            }
            Stop::Effort | Stop::Interrupted => {
                Self::new(ErrorKind::Effort, "the effort is spent; raise it with `with_effort`")
            }
        }
    }

    pub(super) fn of_fault(fault: Fault) -> Self {
        let kind =
            if matches!(fault, Fault::FailedCheck(_)) { ErrorKind::Internal } else { ErrorKind::Operand };
        Self::of_session(fault.into(), kind)
    }
}
