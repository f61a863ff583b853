//! The evidence of `K |= f` shows the answer.

use crate::program::Folder;
use crate::reference::formula::{alternating, ctl};
use crate::reference::path::{ltl, written};
use crate::reference::structure::Structure;
use crate::support::*;

#[test]
fn the_question_has_the_same_answer_on_its_evidence() {
    trials(1500, |rng| {
        let structure = Structure::random(rng, "pq", 6);
        let formula = if rng.u8(..4) == 0 { alternating(rng, "pq", 4) } else { ctl(rng, "pq", 3) };
        let word = if structure.truth(&formula)[0] { "assert" } else { "refute" };
        // Each path of the evidence is one of the structure, so it satisfies all that the structure says of all paths.
        let claim = written(&ltl(rng, "pq", 2));
        let found = results(&format!(
            "let K = {structure}; let Shown = evidence(K |= {formula}); {word} Shown |= {formula}; K |= {claim}; Shown |= {claim}"
        ));
        assert!(verdict(&found[0]).0 <= verdict(&found[1]).0, "{formula} on {structure}");
    });
}

#[test]
fn each_failure_of_a_path_formula_has_a_lasso() {
    let mut failures = 0;
    trials(600, |rng| {
        let structure = Structure::random(rng, "pq", 5);
        let text = written(&ltl(rng, "pq", 3));
        let script = format!("let K = {structure}; let answer = K |= {text}");
        if !verdict(&result(&format!("{script}; answer"))).0 {
            let lasso = result(&format!("{script}; assert evidence(answer) |= !{text}; evidence(answer)"));
            assert!(
                lasso.lines().filter_map(|line| line.split_once("->")).all(|(_, next)| !next.contains(',')),
                "{text}\n{lasso}"
            );
            failures += 1;
        }
    });
    assert!(failures > 150, "{failures}");
}

#[test]
fn evidence_branches_where_no_path_shows_the_answer() {
    let answer = result("model Fork { a -> b, c, d; b {p} -> b; c {q} -> c; d -> d }\nFork |= EF p & EF q");
    assert_says(&answer, "a {}  -> b, c\n");
}

#[test]
fn a_state_that_is_passed_twice_gets_a_prime() {
    let answer =
        result(&format!("specs(read(\"{}/tests/cases/loop-start.smv\"), 1)", env!("CARGO_MANIFEST_DIR")));
    assert_says(&answer, "lasso: s0 -> s1 -> s0' -> s2 -> s0', and round again from s0'");
}

#[test]
fn a_trace_shows_the_inputs_and_the_process_that_ran() {
    let folder = Folder::with(
        "adder.smv",
        "MODULE adder(n, by) ASSIGN next(n) := n + by > 3 ? 3 : n + by;
        MODULE main VAR n : 0..3; worker : process adder(n, by); IVAR by : 0..2;
        ASSIGN init(n) := 0; SPEC AG n != 2",
    );
    assert_says(
        &folder.output(&["-e", "specs(read(\"adder.smv\"), 1)"]),
        "n = 2  (worker ran on input by = 2)",
    );
}
