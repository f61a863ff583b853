//! Slow, plain definitions to compare the engine with. Nothing here uses the crate.

pub mod elimination;
pub mod formula;
pub mod machine;
pub mod path;
pub mod structure;
