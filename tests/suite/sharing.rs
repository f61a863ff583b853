//! Deeply shared formulas.

use ctlforget::{ReplyKind, Session};

use crate::program::Folder;
use crate::support::*;

const DEPTH: usize = 50;
/// Each level uses the one below twice, so a walk that took them as trees would never end.
const SHARED_LEVELS: [&str; 5] = [
    "E[(f | a) U (f & b)]",
    "(a & f) | (b & !f)",
    "AX f & EX(f | a)",
    "A[(f <-> a) W (b -> f)]",
    "(nu Z. f & EX Z) | a & (mu Y. f | AX Y)",
];

#[test]
fn every_function_takes_a_deeply_shared_formula() {
    let calls = [
        "forget(f & (p -> c) & AG(p -> d), {p})",
        "forget(f & AG(c -> AX p) & AG(d -> EX !p), {p})",
        "forget(f, {a})",
        "keep(f, {p, b})",
        "steps(f & AG(p -> d), {p})",
        "forget_bounded(f, {p}, 1)",
        "snc(f, {a, b}, AG(p -> a))",
        "wsc(f, {a}, K@*)",
        "is_snc(f, f, {a, b, p}, K)",
        "is_wsc(f, f, {a, b, p}, true)",
        "irrelevant(f, {c})",
        "postulates(f, f, {c})",
        "sat(f)",
        "valid(f | !f)",
        "witness(f)",
        "simplify(f)",
        "simplify(f, K@*)",
        "nnf(!f)",
        "enf(f)",
        "is_ctl(f)",
        "atoms(f)",
        "size(f)",
        "states(K, f)",
        "K |= f",
        "K |= !f",
        "f == f",
        "f",
        "tree(f)",
        "fair(f, M)",
    ];
    let folder = Folder::with("a.smv", "MODULE main VAR a : boolean; b : boolean; p : boolean; FAIRNESS a");
    for (index, level) in SHARED_LEVELS.into_iter().enumerate() {
        // With the last two, some calls are hard in earnest. Those must still stop at a limit.
        let timeout = if index < 3 { "off" } else { "0.2" };
        let mut session = Session::new();
        let levels = format!("let f = {level}\n").repeat(DEPTH);
        let structures =
            format!("model K {{ s {{a, p}} -> s, t; t {{b}} -> s }}; let M = {}", folder.reading("a.smv"));
        results_in(
            &mut session,
            &format!(":set effort 300\n{structures}; let f = p\n{levels}:set timeout {timeout}"),
        );
        for call in calls {
            let replies = session.run(call);
            let last = replies.last().unwrap();
            assert!(!is_fault(last) || last.kind() == ReplyKind::Limit, "{call} on {level}: {last:?}");
        }
    }
}

#[test]
fn ackermann_takes_time_by_the_shared_size() {
    let levels = format!("let f = {}\n", SHARED_LEVELS[0]).repeat(DEPTH);
    let printed = result(&format!("let f = p\n{levels}forget(f & (p -> c) & AG(p -> d), {{p}})"));
    holds(&format!(
        "let g = {printed}; assert model {{ s {{b, c, d}} -> s }} |= g; refute model {{ s {{b, c}} -> s }} |= g"
    ));
}

#[test]
fn a_derivation_names_what_its_calls_repeat() {
    let levels = format!("let f = {}\n", SHARED_LEVELS[2]).repeat(DEPTH);
    let chain = result(&format!(":set effort 300; let f = p\n{levels}steps(f & AG(p -> d), {{p}})"));
    let first = chain.split("\n     by ").next().unwrap();
    assert!(first.len() < 100 * DEPTH, "{first}");
    holds(&format!("let g = {first}; assert model {{ s {{d}} -> s }} |= g; refute model {{ s -> s }} |= g"));
}
