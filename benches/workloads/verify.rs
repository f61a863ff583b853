//! Checks the answers that were timed.

use ctlforget::{Reply, ReplyKind, Session};
use fastrand::Rng;

use crate::formulas::{Problem, Task};

const SAMPLES: usize = 40;

/// The results of a script whose assertions must hold.
pub fn results(session: &mut Session, script: &str) -> Vec<String> {
    let replies = session.run(script);
    let is_fault = |reply: &Reply| {
        matches!(reply.kind(), ReplyKind::Failure | ReplyKind::Error | ReplyKind::Limit)
            || reply.text().contains("please report")
    };
    assert!(!replies.iter().any(is_fault), "{script:.300}\n{:?}", replies.last());
    replies.iter().filter(|reply| reply.kind().is_result()).map(|reply| reply.text().to_owned()).collect()
}

/// Checks a printed result of forgetting, and says what it is like. Without a known answer, the result must
/// hold on a sample structure exactly if the formula has a model that looks like it (Definition 4).
pub fn forgetting(problem: &Problem, printed: &str, rng: &mut Rng) -> String {
    let Task::Forget { hidden, known } = &problem.task else { return String::new() };
    let mut session = Session::new();
    let script = format!("let f = {}; let g = {printed}\natoms(f); atoms(g); is_ctl(g)", problem.formula());
    let found = results(&mut session, &script);
    let members =
        |set: &str| -> Vec<String> { set.trim_matches(['{', '}']).split(", ").map(String::from).collect() };
    let kept: Vec<String> = members(&found[0]).into_iter().filter(|atom| !hidden.contains(atom)).collect();
    assert!(members(&found[1]).iter().all(|atom| atom.is_empty() || kept.contains(atom)), "{}", found[1]);
    if let Some(known) = known {
        results(&mut session, &format!("assert g == {known}"));
    }
    for _ in (0..SAMPLES).filter(|_| known.is_none()) {
        let script = format!("{}; K |= g; sat(f & char(K, {{{}}}))", sample(&kept, rng), kept.join(", "));
        let found = results(&mut session, &script);
        assert_eq!(found[0].lines().next(), found[1].lines().next(), "{script}");
    }
    format!("{}, {} bytes", if found[2] == "yes" { "CTL" } else { "fixpoints" }, printed.len())
}

fn sample(atoms: &[String], rng: &mut Rng) -> String {
    const STATES: usize = 3;
    let row = |state| {
        let labels: Vec<&str> = atoms.iter().filter(|_| rng.bool()).map(String::as_str).collect();
        format!("s{state} {{{}}} -> s{}, s{}; ", labels.join(", "), rng.usize(..STATES), rng.usize(..STATES))
    };
    format!("model K {{ {} }}", (0..STATES).map(row).collect::<String>())
}
