//! The values that users work with, and the operations on them.
//!
//! A [`Sentence`] is a formula with its wording and types, a [`Structure`] has its variables and fairness, and an
//! [`Answer`] its verdict and evidence. The operations are methods of [`Scope`], which knows the types of all
//! operands of one call. Nothing here is text for a reader: what is to be said is a [`Remark`] or a [`Fault`].

mod answer;
mod captions;
mod comparing;
mod conditions;
mod explaining;
mod exporting;
mod file;
mod forgetting;
mod formulas;
mod habits;
mod paths;
mod questions;
mod remark;
mod repairing;
mod scope;
mod sentence;
mod set;
mod specifications;
mod split;
mod structure;

pub use answer::{Answer, Compared, Distinction, Evidence, Exhibit, Ground, ModelRole};
pub use captions::{CaptionedRule, Captions};
pub use conditions::{Assumption, LocalCondition, Shortfall, Vacuity};
pub use explaining::Explanation;
pub use file::File;
pub use paths::exactly_quantified;
pub use remark::{Fault, Remark, Remarks, Unknown};
pub use repairing::Repaired;
pub use scope::{Scope, Workspace};
pub use sentence::{Attachments, Caveat, Sentence};
pub use set::{Set, SetRole};
pub use specifications::Selection;
pub use structure::Structure;
