//! Results that are chosen for a reader: a few rules, the reasons for a claim, a short guard.

mod cases;
pub mod consequences;
pub mod cover;
pub mod coverage;
pub mod difference;
pub mod habits;
pub mod lookahead;
pub mod reasons;
