//! Help and completion.

pub mod completion;
pub mod help;
