//! Satisfiability against type elimination and against search over small structures.

use crate::reference::elimination::satisfiable;
use crate::reference::formula::{F, all, alternating, ctl, join, not, specification};
use crate::reference::structure::Structure;
use crate::support::*;

/// The verdict, after any model has passed the reference checker.
fn decide(formula: &F) -> bool {
    let answer = result(&format!("sat({formula})"));
    let (is_satisfiable, evidence) = verdict(&answer);
    assert!(!is_satisfiable || Structure::parse(evidence).truth(formula)[0], "{formula}\n{answer}");
    is_satisfiable
}

#[test]
fn ctl_satisfiability_agrees_with_type_elimination() {
    let mut verdicts = [0; 2];
    trials(1000, |rng| {
        let formula = if rng.bool() { specification(rng) } else { all((0..3).map(|_| ctl(rng, "ab", 2))) };
        let found = decide(&formula);
        assert!(satisfiable(&formula, "abpq").is_none_or(|expected| expected == found), "{formula}");
        verdicts[usize::from(found)] += 1;
    });
    assert!(verdicts.iter().all(|count| *count > 100), "{verdicts:?}");
}

#[test]
fn alternating_fixpoints_agree_with_search_over_small_structures() {
    let (small, mut verdicts) = (Structure::every("ab", 2).collect::<Vec<_>>(), [0; 2]);
    trials(800, |rng| {
        let formula = all((0..rng.usize(2..4)).map(|_| alternating(rng, "ab", 3)));
        let found = decide(&formula);
        let mut structures = small.iter().cloned().chain((0..60).map(|_| Structure::random(rng, "ab", 5)));
        assert!(found || structures.all(|structure| !structure.truth(&formula).contains(&true)), "{formula}");
        verdicts[usize::from(found)] += 1;
    });
    assert!(verdicts.iter().all(|count| *count > 100), "{verdicts:?}");
}

/// The sides differ as text, so only the tracking of threads can refute them.
#[test]
fn a_fixpoint_formula_contradicts_its_own_negation() {
    trials(300, |rng| {
        let formula = alternating(rng, "ab", 3);
        holds(&format!(
            "refute sat({formula} & {})",
            not(&formula).to_string().replace('X', "Y").replace("EY", "EX").replace("AY", "AX")
        ));
    });
}

#[test]
fn a_counter_model_separates_the_sides() {
    trials(300, |rng| {
        let (left, right) = (ctl(rng, "ab", 3), ctl(rng, "ab", 3));
        let answer = result(&format!("{left} == {right}"));
        let (are_equivalent, evidence) = verdict(&answer);
        assert_eq!(are_equivalent, !decide(&not(&join("<->", &left, &right))));
        if !are_equivalent {
            let model = Structure::parse(evidence);
            let expected = evidence.contains("left side only");
            assert_eq!(
                (model.truth(&left)[0], model.truth(&right)[0]),
                (expected, !expected),
                "{left} == {right}"
            );
        }
    });
}

#[test]
fn models_may_be_large() {
    let carry = |bit: usize| (0..bit).map(|lower| format!("p{lower} & ")).collect::<String>() + "true";
    let rules = (0..9).map(|bit| {
        format!(
            "!p{bit} & AG((p{bit} <-> {0}) -> AX !p{bit}) & AG(!(p{bit} <-> {0}) -> AX p{bit})",
            carry(bit)
        )
    });
    let found = results(&format!(
        "let counter = {}; sat(counter); size(witness(counter))",
        rules.collect::<Vec<_>>().join(" & ")
    ));
    assert_says(&found[0], "512 states");
    assert_eq!(found[1], "512");
}

/// The hidden atoms must be chosen by what will happen later, which a simulation cannot see by itself.
#[test]
fn results_are_compared_where_the_right_thread_depends_on_the_future() {
    holds(
        "let f = AG(EX b -> EG E[!b U !p]) & AG(!q <-> (!a -> !q)) & AG(!a & q -> EF a) & AG(p <-> EG !q)
        assert forget(enf(EF f) & EX(p | !p), {p, q}) == EF forget(f, {p, q})",
    );
}
