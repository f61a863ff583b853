//! All integration tests, in one binary so that they link once.

mod cases;
mod deciding;
mod forgetting;
mod laws;
mod printing;
mod reference;
mod structures;
mod support;
