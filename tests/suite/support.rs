//! Shorthands for running scripts and seeded trials.

use ctlforget::{Reply, ReplyKind, Session};
use fastrand::Rng;

/// From the warning that a short form was wrong, which fails any test.
pub const FAULT_CAUGHT: &str = "please report";

/// Runs `trial` once for each seed. `CTLFORGET_TRIALS=50` runs fifty times as many.
pub fn trials(count: u64, mut trial: impl FnMut(&mut Rng)) {
    let factor = std::env::var("CTLFORGET_TRIALS").map_or(1, |factor| factor.parse().unwrap());
    (0..count * factor).for_each(|seed| trial(&mut Rng::with_seed(seed)));
}

/// The results of a script that must run without a fault.
#[track_caller]
pub fn results_in(session: &mut Session, script: &str) -> Vec<String> {
    let replies = session.run(script);
    let fault = replies.iter().find(|reply| is_fault(reply));
    assert!(fault.is_none(), "{script}\n{fault:?}");
    replies.iter().filter(|reply| reply.kind().is_result()).map(|reply| reply.text().to_owned()).collect()
}

#[track_caller]
pub fn results(script: &str) -> Vec<String> {
    results_in(&mut Session::new(), script)
}

/// The last result.
#[track_caller]
pub fn result(script: &str) -> String {
    results(script).pop().expect("the script has a result")
}

/// Runs a script of assertions.
#[track_caller]
pub fn holds(script: &str) {
    assert_eq!(results(script), Vec::<String>::new());
}

pub fn is_fault(reply: &Reply) -> bool {
    matches!(reply.kind(), ReplyKind::Failure | ReplyKind::Error | ReplyKind::Limit)
        || reply.kind() == ReplyKind::Warning && reply.text().contains(FAULT_CAUGHT)
}

/// The first reply of this kind, which there must be.
#[track_caller]
pub fn reply(kind: ReplyKind, script: &str) -> String {
    let replies = Session::new().run(script);
    let found = replies.iter().find(|reply| reply.kind() == kind);
    found.unwrap_or_else(|| panic!("no {kind:?} from {script:.200}: {replies:?}")).text().to_owned()
}

#[track_caller]
pub fn assert_says(text: &str, expected: &str) {
    assert!(text.contains(expected), "expected `{expected}` in:\n{text}");
}

/// Splits an answer into its verdict and its evidence.
pub fn verdict(answer: &str) -> (bool, &str) {
    let (word, evidence) = answer.split_once('\n').unwrap_or((answer, ""));
    assert!(word == "yes" || word == "no", "{answer}");
    (word == "yes", evidence)
}
