//! Variables with values: which atoms speak of them, and what their types say about those atoms.
//!
//! The engine knows only atoms. `types` finds what an atom means, by the `vocabulary` of the declarations or of
//! a file. `legal` hands that to the engine as a formula over the atoms at hand, and `wording` takes out of a
//! result what the types already say. `labels` reads the values of variables off the states of a structure.

pub mod expression;
mod labels;
mod legal;
pub mod sort;
mod types;
mod value;
mod vocabulary;
pub mod word;
mod wording;

pub use labels::Column;
pub use types::{Clash, MOST_VALUES_LISTED, Meaning, Types};
pub use value::{Domain, Value};
pub use vocabulary::{Reader, Vocabulary};
