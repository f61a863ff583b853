//! The typed interface for programs. Each item wraps a value or an operation of `logic`, and adds no logic.

mod error;
mod formula;
mod outcome;
mod reasoner;
mod structure;

pub use error::{Error, ErrorKind, Limit};
pub use formula::{Formula, Node, Quantifier};
pub use outcome::{Answer, Evidence, Repair};
pub use reasoner::{Reasoner, Theory};
pub use structure::{State, Structure};

use crate::base::{Budget, Limited, Limits};
use crate::formula::Atom;
use crate::render::{Notation, Printer, WIDTH};
use crate::variables::Types;

/// Writes the text that `print` makes. A value that exists can be printed, so no limit applies.
fn display(
    out: &mut std::fmt::Formatter<'_>,
    types: &Types,
    print: impl FnOnce(&Printer) -> Limited<String>,
) -> std::fmt::Result {
    let mut limits = Limits::default();
    crate::base::Limit::ALL.into_iter().for_each(|limit| limits.set(limit, u64::MAX));
    let budget = &Budget::new(limits, None, Default::default(), None);
    let is_value = &|atom: Atom| types.is_typed_comparison(atom);
    let printer = Printer { notation: Notation::Ascii, width: WIDTH, is_bound: &|_| false, is_value, budget };
    out.pad(&print(&printer).map_err(|_| std::fmt::Error)?)
}
