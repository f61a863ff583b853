//! All integration tests, in one binary so that they link once.

mod cases;
mod command_line;
mod deciding;
mod documents;
mod evidence;
mod exports;
mod files;
mod forgetting;
#[cfg(feature = "kernel")]
mod kernel;
mod laws;
mod limits;
mod meaning;
mod messages;
mod mutation;
mod notebooks;
mod paths;
mod printing;
mod program;
mod programs;
#[cfg(unix)]
mod prompt;
mod reading;
mod reference;
mod repairing;
mod sharing;
mod smv;
mod smv_language;
mod structures;
mod support;
mod variables;
mod wording;
