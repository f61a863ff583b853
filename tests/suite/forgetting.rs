//! Forgetting against type elimination, and the wording of its results.

use crate::reference::elimination::forgotten;
use crate::reference::formula::{
    F, alternating, controller, ctl, join, pick, repetitive, specification, system,
};
use crate::reference::structure::{Structure, listed};
use crate::support::*;
use ctlforget::{ReplyKind, Session};
use fastrand::Rng;

/// Reads back what is printed for `formula`, and compares it with type elimination. Says how often it could.
fn compare_printed(formula: &F, preamble: &str, written: &str, rng: &mut Rng) -> usize {
    let mut session = Session::new();
    let printed =
        results_in(&mut session, &format!("{preamble}\nlet exact = forget({written}, {{p, q}}); exact"))
            .remove(0);
    results_in(&mut session, &format!("let short = {printed}; assert atoms(short | a | b) == {{a, b}}"));
    let is_alias = |line: &str| line.split_once(" = ").is_some_and(|(_, rest)| !rest.contains([' ', '(']));
    assert!(
        !printed.contains('X') || !printed.contains("u X") && !printed.lines().any(is_alias),
        "{printed}"
    );
    let compare = |_| {
        let structure = Structure::random(rng, "ab", 4);
        let truth = forgotten(formula, "pq", &structure)?;
        let found =
            results_in(&mut session, &format!("let K = {structure}; states(K, exact); states(K, short)"));
        assert_eq!(found, [listed(&truth), listed(&truth)], "{written} became {printed} on {structure}");
        Some(())
    };
    (0..3).map_while(compare).count()
}

#[test]
fn the_exact_and_the_printed_result_agree_with_type_elimination() {
    let mut compared = 0;
    trials(700, |rng| {
        let formula = specification(rng);
        compared += compare_printed(&formula, ":set effort 3000", &formula.to_string(), rng);
    });
    assert!(compared > 1200, "only {compared} formulas were small enough");
}

#[test]
fn repetitive_formulas_are_printed_right() {
    let mut compared = 0;
    trials(3000, |rng| {
        let (formula, effort) = (repetitive(rng, "abp"), pick(rng, &[0, 0, 0, 1000]));
        // One part goes by a name.
        let named = std::iter::successors(Some(formula.clone()), |part| part.last_operand())
            .take(rng.usize(1..4))
            .last()
            .unwrap();
        let written = formula.to_string().replace(&named.to_string(), "named");
        compared +=
            compare_printed(&formula, &format!(":set effort {effort}\nlet named = {named}"), &written, rng);
    });
    assert!(compared > 8000, "only {compared} formulas were small enough");
}

/// Rules that set and reset an atom, whose conditions may test that atom in either sign.
#[test]
fn latches_and_toggles_are_printed_right() {
    use crate::reference::formula::{all, join, literal, unary};
    let mut compared = 0;
    trials(400, |rng| {
        let mut rule = |is_step: bool| {
            let (condition, own, next) = (literal(rng, "ab"), literal(rng, "p"), literal(rng, "p"));
            let body = if is_step {
                join("->", &join("&", &condition, &own), &unary("AX", &next))
            } else {
                join("->", &own, &condition)
            };
            unary("AG", &body)
        };
        let formula = all([true, true, false].map(&mut rule));
        compared += compare_printed(&formula, ":set effort 0", &formula.to_string(), rng);
    });
    assert!(compared > 1000, "only {compared} formulas were small enough");
}

#[test]
fn mined_rules_are_printed_right() {
    let mut compared = 0;
    trials(60, |rng| {
        let formula = controller(rng);
        compared += compare_printed(&formula, ":set effort 3000", &formula.to_string(), rng);
    });
    assert!(compared > 150, "only {compared} formulas were small enough");
}

#[test]
fn what_stays_beyond_ctl_comes_after_its_rules() {
    let core = "AG(a -> AF h) & AG(h -> AF o) & AG(b & h -> AX !h)";
    for (more, front) in [("EF z", "EF z"), ("AG(c -> EF h) & AG(h -> !c)", "AG(c -> EF AF o)")] {
        let printed = result(&format!("forget({core} & {more}, {{h}})"));
        let (rules, rest) = printed.split_once(" &\n(").unwrap();
        holds(&format!("assert is_ctl({rules}); assert {rules} |= {front}; refute is_ctl(({rest})"));
        holds(&format!("refute ({rest} |= {rules}; assert {printed} |= AG(a -> AF o)"));
    }
}

#[test]
fn steps_claims_a_proof_only_if_there_is_one() {
    assert_says(
        &result("steps(AG(a -> AF h) & AG(h -> b) & AG(h -> AF !h), {h})"),
        "in short form, with equivalence proved",
    );
    let grants = "AG(r1 -> AF g1) & AG(r2 -> AF g2) & AG(r3 -> AF g3) & AG(g1 | g2 | g3 -> busy)";
    let script =
        format!(":set effort 0\nsteps({grants} & AG !(g1 & g2 | g1 & g3 | g2 & g3), {{g1, g2, g3}})");
    assert_says(&result(&script), "checked on sample structures only");
}

/// No model is lost, and each state that the result accepts has a witness that the reference confirms.
#[test]
fn forgetting_from_fixpoints_is_exact() {
    trials(300, |rng| {
        let formula = join(
            "&",
            &alternating(rng, "app", 3),
            &if rng.bool() { alternating(rng, "ap", 2) } else { ctl(rng, "ap", 2) },
        );
        let mut session = Session::new();
        results_in(&mut session, &format!("let f = {formula}; let r = forget(f, {{p}})"));
        for structure in (0..4).map(|_| Structure::random(rng, "ap", 3)) {
            let found =
                results_in(&mut session, &format!("let K = {structure}; K |= r; witness(f, {{p}}, K)"));
            let accepts = verdict(&found[0]).0;
            assert!(accepts || !structure.truth(&formula)[0], "{formula} on {structure}");
            assert_eq!(accepts, found[1].starts_with("model"), "{formula} on {structure}");
            if accepts {
                let witness = Structure::parse(&found[1]);
                assert!(
                    witness.truth(&formula)[0] && witness.bisimilar(&structure, "a")[0][0],
                    "{formula} on {structure}"
                );
            }
        }
    });
}

#[test]
fn algorithm_1_accepts_just_the_classes_of_small_models() {
    let small: Vec<Structure> = Structure::every("ap", 2).collect();
    trials(60, |rng| {
        let (formula, structure) = (ctl(rng, "ap", 3), Structure::random(rng, "a", 4));
        let kept = if formula.to_string().replace("false", "").contains('a') { "a" } else { "" };
        let models: Vec<_> = small
            .iter()
            .filter(|each| each.truth(&formula)[0])
            .map(|each| each.bisimilar(&structure, kept))
            .collect();
        let truth =
            (0..structure.len()).map(|state| models.iter().any(|related| related[0][state])).collect();
        assert_eq!(
            result(&format!("states({structure}, forget_bounded({formula}, {{p}}, 2))")),
            listed(&truth),
            "{formula} on {structure}"
        );
    });
}

#[test]
fn each_step_of_a_derivation_is_equivalent_to_the_result() {
    trials(150, |rng| {
        let formula = specification(rng);
        let text = result(&format!(":set effort 1000\nsteps({formula}, {{p, q}})"));
        let names = text
            .split_once("\n   forget(")
            .map_or("", |(names, _)| names)
            .strip_prefix("let ")
            .map_or(String::new(), |rest| format!("let {rest}"));
        for step in text.split("\n== ").skip(1) {
            let line = step.split("\n     by ").next().unwrap();
            holds(&format!("{names}\nassert forget({formula}, {{p, q}}) == ({line})"));
        }
    });
}

#[test]
fn simplify_keeps_the_meaning_and_never_grows() {
    trials(250, |rng| {
        let formula = if rng.u8(..4) == 0 { alternating(rng, "ab", 3) } else { ctl(rng, "abc", 4) };
        let (theory, structure) = (ctl(rng, "abc", 2), Structure::random(rng, "abc", 6));
        let under = pick(rng, &[String::new(), format!(", {theory}"), format!(", {structure}@*")]);
        let found =
            results(&format!(":set effort 3000\nsimplify({formula}{under}); size(_1); size({formula})"));
        let found = [
            found[0].clone(),
            result(&format!("states({structure}, {})", found[0])),
            found[1].clone(),
            found[2].clone(),
        ];
        let (actual, expected, assumed) = (&found[1], structure.truth(&formula), structure.truth(&theory));
        for state in (0..structure.len()).filter(|state| under != format!(", {theory}") || assumed[*state]) {
            assert_eq!(
                actual.contains(&format!("s{state}")),
                expected[state],
                "{formula}{under} became {}",
                found[0]
            );
        }
        let has_fixpoint = formula.to_string().contains("u X");
        assert!(has_fixpoint || found[2].parse::<u64>().unwrap() <= found[3].parse().unwrap(), "{formula}");
    });
}

#[test]
fn solving_equations_keeps_their_meaning() {
    trials(1500, |rng| {
        let ((equations, meaning), structure) = (system(rng, "ab"), Structure::random(rng, "ab", 5));
        let found = results(&format!(
            ":set effort 0\nlet K = {structure}; let f = {equations}; simplify(f); states(K, _); states(K, f)"
        ));
        let truth = listed(&structure.truth(&meaning));
        assert_eq!(found[1..], [truth.as_str(); 2], "{equations} became {} on {structure}", found[0]);
    });
}

#[test]
fn results_read_as_a_person_would_write_them() {
    for (script, expected) in [
        ("forget(EF(se & sp), {sp})", "EF se"),
        ("forget(AG(req -> AF ack) & AG(ack -> AX done), {ack})", "AG(req -> AF AX done)"),
        ("forget(AG(f -> h) & AG(h -> AX h) & AG(h -> !run), h)", "AG(f -> AG !run)"),
        ("forget(q & AG(q -> p & AX !q) & AG(!q -> AX q), {q})", "nu Z. p & AX AX Z"),
        (
            "forget(!EF(z & !y) & AG(a -> p) & !(!b | c) & AG(p -> AX d), {p})",
            "!EF(z & !y) & AG(a -> AX d) & !(!b | c)",
        ),
        ("simplify(nu X. EX !X -> b)", "true"),
        (":set effort 0\nsimplify(!d & (AG d | c) & (EF !d -> e))", "!d & c & e"),
        ("forget(AG(p -> (a & true | false)) & AF p & (b | false), {p})", "AF a & (b | false)"),
        ("forget(AG(a -> AF h) & AG(h -> b) & AG(h -> AF !h), {h})", "AG(a -> AF b) & AG AF(a -> AX AF b)"),
        ("forget(a & a & !!b, {p})", "a & a & !!b"),
    ] {
        assert_eq!(result(script), expected);
    }
}

#[test]
fn the_top_bit_of_a_counter_is_a_square_wave() {
    const BITS: usize = 6;
    let bit = |i: usize| {
        let carry: String = (0..i).map(|lower| format!(" & p{lower}")).collect();
        format!("!p{i} & AG((p{i} <-> true{carry}) -> AX !p{i}) & AG(!(p{i} <-> true{carry}) -> AX p{i})")
    };
    let (counter, top, period) = ((0..BITS).map(bit).collect::<Vec<_>>().join(" & "), BITS - 1, 1 << BITS);
    let row = |state: usize| {
        let label = if 2 * state < period { String::new() } else { format!("p{top}") };
        format!("s{state} {{{label}}} -> s{}; ", (state + 1) % period)
    };
    let rows: String = (0..period).map(row).collect();
    let script = format!("model K {{ {rows} }}; let g = keep({counter}, {{p{top}}}); g == char(K)");
    assert_eq!(result(&script), "yes");
}

#[test]
fn notes_say_what_a_result_is() {
    assert_says(
        &reply(ReplyKind::Note, ":set effort 0\nforget(q & AG(q -> p & EX EX q), {q})"),
        "no CTL form found",
    );
    assert_says(&reply(ReplyKind::Note, "forget_bounded(EF p, {}, 1)"), "within the bound");
    assert_says(&reply(ReplyKind::Limit, "forget_bounded(a & b & c & d, {a}, 4)"), "3319167248 structures");
    assert_says(&reply(ReplyKind::Limit, "forget_bounded(a, {a}, 1000)"), "structures");
}
