//! What an operation has to say besides its result, and why it may have none.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use crate::base::{Name, ReadError, Stop};
use crate::formula::{Atom, Formula, Time};
use crate::variables::Clash;

/// A reader takes in no more, and each may cost a search for a suggestion.
const MOST_REMARKS: usize = 20;

pub enum Remark {
    /// A formula has an atom that the structure lacks, so it is false everywhere.
    UnknownAtom { atom: Atom, owner: Option<Name>, why: Unknown, known: Vec<Atom> },
    /// A member of V stands for no atom.
    StrayMember { member: Atom, known: Vec<Atom> },
    /// The values of this variable cannot be listed, so a result says of it only what the atoms at hand can.
    TooManyValues(Name),
    /// Several values of a name that has no type.
    UnrelatedValues { variable: Name, values: Vec<Name> },
    /// A comparison of a name that has no type, beside this other atom about the same name.
    UnrelatedComparison { comparison: Atom, other: Atom },
    /// An atom names a typed variable, but is no expression, for this reason.
    Unreadable { atom: Atom, reason: String },
    /// So many states of a file have no infinite path.
    DroppedStates(usize),
    /// No initial state has a fair path.
    NoFairStart,
    /// Some initial state has none.
    UnfairStart,
    /// Fairness was applied to a formula with `mu` or `nu`.
    FairFixpoints,
}

pub enum Unknown {
    Label,
    /// It speaks of this variable, which the structure does not have.
    Variable(Name),
    /// It is no expression over the structure's names, for this reason.
    Expression(String),
}

#[derive(Default)]
pub struct Remarks(RefCell<Vec<Remark>>);

impl Remarks {
    pub fn has_room(&self) -> bool {
        self.0.borrow().len() < MOST_REMARKS
    }

    /// For a remark of which there may be very many.
    pub fn add_if_room(&self, remark: impl FnOnce() -> Remark) {
        if self.has_room() {
            self.add(remark());
        }
    }

    pub fn add(&self, remark: Remark) {
        self.0.borrow_mut().push(remark);
    }

    pub fn take(&self) -> Vec<Remark> {
        self.0.take()
    }
}

#[derive(Debug)]
pub enum Fault {
    Stopped(Stop),
    Clash(Clash),
    /// The atom is neither true nor false in some state.
    Undefined {
        atom: Atom,
        reason: String,
    },
    InFile {
        path: PathBuf,
        text: Rc<str>,
        error: ReadError,
    },
    /// The file has no structure, since all its runs end, such as this one.
    RunsEnd {
        path: PathBuf,
        run: String,
    },
    /// A specification, by its text, cannot be checked.
    Uncheckable {
        specification: String,
        reason: String,
    },
    /// A specification has the past operator with this letter.
    PastOperator {
        specification: String,
        letter: char,
    },
    /// A specification tests a step, so it is no formula about states.
    SpeaksOfSteps {
        specification: String,
    },
    /// The effort was spent before a CTL form or a tower was found.
    DefinabilityOpen(Time),
    /// A fixpoint with a path operator shares a variable with a quantifier.
    MixedFixpoint,
    /// This rule is of no form that a structure can be restricted by.
    NoRestriction(Formula),
    /// A restriction leaves no initial state.
    NothingLeft,
    /// What was found fails its own check: a fault in this program.
    FailedCheck(&'static str),
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}
