//! What questions and repairs give.

use std::fmt;

use super::{Formula, Structure};
use crate::logic;

/// The answer to a question. [`Reasoner::evidence`](crate::Reasoner::evidence) gives what is behind it.
///
/// ```
/// # use ctlforget::Reasoner;
/// let answer = Reasoner::new().entails(&"AG p".parse()?, &"AF p".parse()?)?;
/// assert_eq!(answer.to_string(), "yes");
/// # Ok::<(), ctlforget::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Answer(pub(super) logic::Answer);

impl Answer {
    /// Whether it is yes.
    ///
    /// ```
    /// # use ctlforget::Reasoner;
    /// assert!(!Reasoner::new().entails(&"AF p".parse()?, &"AG p".parse()?)?.holds());
    /// # Ok::<(), ctlforget::Error>(())
    /// ```
    pub fn holds(&self) -> bool {
        self.0.verdict
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(crate::session::yes_or_no(self.holds()))
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Answer({self})")
    }
}

/// What shows that an [`Answer`] is right.
///
/// ```
/// # use ctlforget::{Evidence, Reasoner};
/// let reasoner = Reasoner::new();
/// let answer = reasoner.bisimilar(&"model { s {p} -> s }".parse()?, &"model { s -> s }".parse()?, [""; 0])?;
/// assert!(matches!(reasoner.evidence(&answer)?, Some(Evidence::Formula(formula)) if formula.to_string() == "p"));
/// # Ok::<(), ctlforget::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Evidence {
    /// A counter-model of an entailment; or a part of a checked structure, on which the check has the same answer.
    Structure(Structure),
    /// A formula that holds at an initial state of one structure, and at none of the other.
    Formula(Formula),
}

/// Rules under which a structure meets a goal, from [`Reasoner::repair`](crate::Reasoner::repair).
///
/// ```
/// # use ctlforget::{Reasoner, Structure};
/// let job: Structure = "model { wait -> wait, end; end {done} -> end }".parse()?;
/// let repair = Reasoner::new().repair(&job, &"AF done".parse()?, ["done"])?.unwrap();
/// assert_eq!(repair.rules.to_string(), "AG AX done");
/// assert!(repair.is_greatest && repair.structure.states().all(|state| state.successors().len() == 1));
/// # Ok::<(), ctlforget::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repair {
    /// A conjunction of rules `AG c` and `AG(c -> AX d)`; `true` if the goal holds already.
    pub rules: Formula,
    /// What the initial states reach under the rules.
    pub structure: Structure,
    /// Whether it is proved that no other repair reaches all the same steps and more.
    pub is_greatest: bool,
}
