//! Values as the user sees them: their text, the notes beside them, pictures and exports.

pub mod advice;
pub mod answer;
pub mod data;
pub mod derivation;
pub mod export;
pub mod remarks;
mod showing;
pub mod table;
pub mod tower;
pub mod views;
