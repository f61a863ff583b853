//! Model checking, bisimulation and characterizing formulas against their definitions.

use crate::reference::formula::{alternating, ctl, pick};
use crate::reference::structure::{Structure, listed};
use crate::support::*;

#[test]
fn checking_agrees_with_the_definitions() {
    trials(1500, |rng| {
        let structure = Structure::random(rng, "ab", 9);
        let formula = if rng.bool() { ctl(rng, "ab", 4) } else { alternating(rng, "ab", 4) };
        let (script, truth) =
            (format!("let K = {structure}; let f = {formula}"), listed(&structure.truth(&formula)));
        assert_eq!(
            results(&format!("{script}; states(K, f); states(K, nnf(f)); states(K, enf(f))")),
            [truth.as_str(); 3],
            "{script}"
        );
    });
}

#[test]
fn checking_agrees_where_fixpoints_need_many_rounds() {
    trials(200, |rng| {
        let structure = Structure::long(rng, "ab", 150);
        let formula = if rng.u8(..4) == 0 { ctl(rng, "ab", 3) } else { alternating(rng, "ab", 3) };
        assert_eq!(
            result(&format!("states({structure}, {formula})")),
            listed(&structure.truth(&formula)),
            "{formula} on {structure}"
        );
    });
}

#[test]
fn refinement_agrees_with_the_relations_b_n() {
    trials(400, |rng| {
        let structure =
            if rng.u8(..8) == 0 { Structure::long(rng, "ab", 70) } else { Structure::random(rng, "ab", 9) };
        let (kept, set) = pick(rng, &[("a", "{a}"), ("ab", "{a, b}"), ("", "{}")]);
        let (rounds, reachable) = (structure.relations(&structure, kept), structure.reachable());
        let distance = |s: usize, t: usize| rounds.iter().position(|related| !related[s][t]);
        let ch = reachable
            .iter()
            .flat_map(|s| reachable.iter().filter_map(|t| distance(*s, *t)))
            .max()
            .unwrap_or(0);
        let classes = reachable
            .iter()
            .filter(|s| reachable.iter().take_while(|t| t < s).all(|t| distance(**s, *t).is_some()))
            .count();
        let (s, t, n) = (rng.usize(..structure.len()), rng.usize(..structure.len()), rng.usize(..4));
        let (at_depth, in_the_end) = (&rounds[n.min(rounds.len() - 1)][s], &rounds[rounds.len() - 1][s]);
        let script = format!(
            "let K = {structure}; let V = {set}; ch(K, V); size(keep(K, V)); dis(K@s{s}, K@s{t}, V)
            states(K, char(K@s{s}, V, {n})); states(K, char(K@s{s}, V))
            {} bisim(K@s{s}, K@s{t}, !V, {n}); assert bisim(K, keep(K, V), !V)",
            if at_depth[t] { "assert" } else { "refute" }
        );
        let expected = [
            ch.to_string(),
            classes.to_string(),
            distance(s, t).map_or("never".into(), |depth| depth.to_string()),
        ];
        assert_eq!(
            results(&script),
            [&expected[..], &[listed(at_depth), listed(in_the_end)]].concat(),
            "{script}"
        );
    });
}

#[test]
fn a_distinguishing_formula_distinguishes() {
    trials(400, |rng| {
        let (one, other) = (Structure::random(rng, "a", 6), Structure::random(rng, "a", 6));
        let script = format!("let K = {one}; let L = {other}");
        let answer = result(&format!("{script}; bisim(K, L)"));
        let (are_bisimilar, evidence) = verdict(&answer);
        assert_eq!(are_bisimilar, one.bisimilar(&other, "a")[0][0], "{script}");
        if let Some((_, formula)) = evidence.split_once('\n') {
            holds(&format!("{script}; assert K |= {formula}; refute L |= {formula}"));
        }
    });
}

#[test]
fn a_path_follows_edges_and_ends_as_it_says() {
    trials(800, |rng| {
        let structure = Structure::random(rng, "ab", 7);
        let formula = if rng.bool() { ctl(rng, "ab", 3) } else { alternating(rng, "ab", 3) };
        let answer = result(&format!("{structure} |= {formula}"));
        let (satisfies, evidence) = verdict(&answer);
        assert_eq!(satisfies, structure.truth(&formula)[0]);
        let Some((_, rest)) = evidence.lines().next().and_then(|line| line.split_once(": ")) else { return };
        // A state that is passed again has primes.
        let rest = rest.replace('\'', "");
        let rest = rest.as_str();
        let (path, remark) = rest.split_once(", and ").unwrap_or((rest, ""));
        let path: Vec<usize> = path.split(" -> ").map(|state| state[1..].parse().unwrap()).collect();
        assert!(
            path[0] == 0 && path.windows(2).all(|step| structure.next[step[0]].contains(&step[1])),
            "{answer}"
        );
        match remark.split_once(" satisfies ") {
            Some((state, claim)) => holds(&format!("assert {structure}@{state} |= {claim}")),
            None => assert!(
                remark.is_empty() || path[..path.len() - 1].contains(&path[path.len() - 1]),
                "{answer}"
            ),
        }
    });
}

#[test]
fn all_initial_states_count() {
    holds(
        "model K { init a, b; a {p} -> a; b -> b }; model L { init y, x, z; x {p} -> x; y -> y; z -> y }
        assert bisim(K, L); refute bisim(K, L@x); refute bisim(K@a, L)
        assert char(K) == char(K@a) | char(K@b); assert K@* |= AG p | AG !p; refute K |= p",
    );
}

#[test]
fn states_without_a_row_can_get_loops() {
    let found = result(":set deadlocks loop\nmodel { init c, a; a {p} -> b, c; d -> b; e }");
    assert_eq!(found, result("model { init c, a; a {p} -> b, c; d -> b; e -> e; b -> b; c -> c }"));
}

#[test]
fn short_and_long_state_names_are_found() {
    const STATES: usize = 3000;
    let name = |state: usize| format!("{}{state}", "s".repeat(1 + state % 9));
    let rows: String =
        (0..STATES).map(|state| format!("{} -> {}; ", name(state), name((state + 1) % STATES))).collect();
    let before = format!("model K {{ {} }}; states(K, AX p)", rows.replacen(" ->", " {p} ->", 1));
    assert_eq!(result(&before), format!("{{{}}}", name(STATES - 1)));
    for again in [name(2700), name(2708)] {
        let script = format!("model {{ {rows} {again} -> {again} }}");
        assert_says(&reply(ctlforget::ReplyKind::Error, &script), &format!("`{again}` is defined twice"));
    }
}
