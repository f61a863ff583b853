//! Restriction, repair and blame, against trying every set of steps or signals.

use std::collections::BTreeSet;

use ctlforget::{ReplyKind, Session};

use crate::reference::elimination::forgotten;
use crate::reference::formula::{F, all, ctl, join, pick, propositional, unary};
use crate::reference::structure::Structure;
use crate::support::*;

type Labels = BTreeSet<char>;
type Step = (Labels, Labels);

fn step(structure: &Structure, from: usize, to: usize) -> Step {
    (structure.labels[from].clone(), structure.labels[to].clone())
}

fn reached_steps(structure: &Structure) -> BTreeSet<Step> {
    let from = |state: usize| structure.next[state].iter().map(move |to| step(structure, state, *to));
    structure.reachable().into_iter().flat_map(from).collect()
}

/// The steps that each repair reaches.
fn repairs(structure: &Structure, goal: &F, steered: &str) -> BTreeSet<BTreeSet<Step>> {
    let steps = Vec::from_iter(reached_steps(structure));
    let outside = |state: usize| {
        Vec::from_iter(structure.labels[state].iter().filter(|atom| !steered.contains(**atom)))
    };
    let repair = |chosen: usize| {
        let is_kept =
            |own: Step| steps.iter().position(|step| *step == own).is_some_and(|bit| chosen >> bit & 1 == 1);
        let mut part = structure.clone();
        for (from, next) in part.next.iter_mut().enumerate() {
            next.retain(|to| is_kept(step(structure, from, *to)));
        }
        let keeps_choices = |state: &usize| {
            structure.next[*state]
                .iter()
                .all(|old| part.next[*state].iter().any(|new| outside(*new) == outside(*old)))
        };
        (part.reachable().iter().all(keeps_choices) && part.truth(goal)[0]).then(|| reached_steps(&part))
    };
    (0..1 << steps.len()).filter_map(repair).collect()
}

/// A printed structure whose states keep their names.
fn renumbered(text: &str) -> Structure {
    let names = Vec::from_iter(
        text.lines().filter(|line| line.contains("->")).filter_map(|line| line.split_whitespace().next()),
    );
    let renamed = names
        .iter()
        .zip(0..)
        .fold(text.to_owned(), |text, (name, number)| text.replace(name, &format!("#{number}")));
    Structure::parse(&renamed.replace('#', "s"))
}

#[test]
fn a_repair_is_one_of_the_greatest_and_false_means_that_there_is_none() {
    let mut outcomes = [0; 3];
    trials(3000, |rng| {
        let mut structure = Structure::random(rng, "pqr", 5);
        let count = structure.len();
        structure.next.iter_mut().take(3).for_each(|next| next.push(rng.usize(..count)));
        let goal = if rng.bool() { ctl(rng, "pqr", 3) } else { unary("AG", &ctl(rng, "pqr", 2)) };
        let steered = pick(rng, &["pqr", "pqr", "pq", "p"]);
        if reached_steps(&structure).len() > 9 {
            return;
        }
        let set = Vec::from_iter(steered.chars().map(String::from)).join(", ");
        let mut session = Session::new();
        let script = format!(":set effort 300\nlet K = {structure}; repair(K, {goal}, {{{set}}})");
        let rules = results_in(&mut session, &script).remove(0);
        let expected = repairs(&structure, &goal, steered);
        assert_eq!(rules == "false", expected.is_empty(), "{script}");
        assert_eq!(rules == "true", structure.truth(&goal)[0], "{script}");
        outcomes[usize::from(rules != "false") + usize::from(rules.len() > 5)] += 1;
        if rules != "false" {
            let found =
                reached_steps(&renumbered(&results_in(&mut session, &format!("restrict(K, {rules})"))[0]));
            assert!(expected.contains(&found), "{script} gave {rules}");
            assert!(
                !expected.iter().any(|other| other.is_superset(&found) && *other != found),
                "{script} gave {rules}"
            );
        }
    });
    assert!(outcomes.iter().all(|count| *count > 80), "{outcomes:?}");
}

#[test]
fn a_restriction_is_the_largest_part_that_obeys_the_rules() {
    let mut kept = 0;
    trials(500, |rng| {
        let structure = Structure::random(rng, "pqr", 6);
        let [state, premise, conclusion] =
            [(); 3].map(|()| join("|", &propositional(rng, "pqr", 1), &propositional(rng, "pqr", 0)));
        let rules = all([unary("AG", &state), unary("AG", &join("->", &premise, &unary("AX", &conclusion)))]);
        let [mut alive, premise, conclusion] =
            [state, premise, conclusion].map(|part| structure.truth(&part));
        let mut part = structure.clone();
        for _ in 0..=structure.len() {
            for (from, next) in part.next.iter_mut().enumerate() {
                next.retain(|to| alive[*to] && (!premise[from] || conclusion[*to]));
                alive[from] &= !next.is_empty();
            }
        }
        let script = format!("restrict({structure}, {rules})");
        if !alive[0] {
            return assert_says(&reply(ReplyKind::Error, &script), "no initial state is left");
        }
        let found = renumbered(&result(&script));
        assert!(found.len() == part.reachable().len() && found.bisimilar(&part, "pqr")[0][0], "{script}");
        kept += 1;
    });
    assert!(kept > 100, "{kept}");
}

#[test]
fn restrict_says_which_forms_it_takes() {
    for rules in ["AG EF p", "AG(AX p | AX q)", "G(p -> X X q)", "AX p"] {
        assert_says(
            &reply(ReplyKind::Error, &format!("restrict(model {{ s {{p, q}} -> s }}, {rules})")),
            "`AG(c -> AX d)`",
        );
    }
}

#[test]
fn blame_is_a_smallest_set_whose_forgetting_helps() {
    trials(200, |rng| {
        let structure = Structure::random(rng, "pqr", 3);
        let goal = ctl(rng, "pqr", 3);
        let helps = |signals: &str| forgotten(&goal, signals, &structure).map(|truth| truth[0]);
        let sets = ["", "p", "q", "r", "pq", "pr", "qr", "pqr"];
        let Some(smallest) = sets.into_iter().find(|signals| helps(signals) == Some(true)) else { return };
        let found: String =
            result(&format!("blame({structure}, {goal})")).chars().filter(|c| c.is_alphabetic()).collect();
        assert!(
            found.len() == smallest.len() && helps(&found) == Some(true),
            "{goal} on {structure}: {found}"
        );
    });
}

#[test]
fn rules_of_a_structure_hold_and_a_difference_tells_two_apart() {
    trials(200, |rng| {
        let [one, other] = [(); 2].map(|()| Structure::random(rng, "pq", 4));
        let mut session = Session::new();
        let script =
            format!(":set effort 1000\nlet K = {one}; let L = {other}; consequences(K); diff(K, L, {{p}})");
        let [rules, difference] = &results_in(&mut session, &script)[..] else { panic!("{script}") };
        assert_eq!(difference == "true", one.bisimilar(&other, "p")[0][0], "{script}");
        let word = if difference == "true" { "assert" } else { "refute" };
        results_in(
            &mut session,
            &format!("assert K |= {rules}; assert K |= {difference}; {word} L |= {difference}"),
        );
    });
}

fn crossing(script: &str) -> String {
    format!("let M = read(\"{}/tests/cases/crossing.smv\")\n{script}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn a_repair_is_in_the_words_of_the_model_and_says_what_it_does() {
    let script = crossing("repair(M, spec(M, 1), {gate})");
    assert_eq!(result(&script), "AG(train = passing -> gate = down)");
    assert_eq!(
        reply(ReplyKind::Note, &script),
        "these rules leave 29 of 42 states and 73 of 114 steps; they mend specification 1 and break no specification"
    );
    assert_says(&reply(ReplyKind::Note, &crossing("repair(M, AG train = away)")), "break specification 3");
    assert_says(
        &reply(ReplyKind::Limit, &crossing(":set effort 0\nrepair(M, AG AF train = away)")),
        ":set effort",
    );
}

#[test]
fn a_fair_repair_keeps_a_fair_path_and_invariants_see_the_restriction() {
    let folder = crate::program::Folder::with(
        "pair.smv",
        "MODULE main VAR x : {a, b, c}; IVAR go : boolean;
        ASSIGN init(x) := a; next(x) := case x = a & go : {b, c}; x = a : a; TRUE : a; esac;
        FAIRNESS x != a
        SPEC AG AF x = b SPEC AG x = a INVARSPEC x = a & go -> next(x) = b",
    );
    let script =
        "let M = read(\"pair.smv\"); specs(restrict(M, repair(M, spec(M, 1)))); repair(M, spec(M, 2))";
    let printed = folder.output(&["-e", script]);
    assert_eq!(
        Vec::from_iter(printed.lines().filter_map(|line| line.split(' ').next())),
        ["yes", "no", "yes", "false"]
    );
}

#[test]
fn fairness_weakens_a_specification_but_not_an_invariant() {
    let model = "MODULE main VAR bad : boolean; ok : boolean; ASSIGN init(bad) := FALSE; FAIRNESS ok";
    let folder = crate::program::Folder::with("strict.smv", format!("{model} INVARSPEC !bad"));
    folder.write("fair.smv", format!("{model} SPEC AG !bad"));
    let script = |file| format!("let M = {}; repair(M, spec(M, 1))", folder.reading(file));
    assert_eq!(result(&script("strict.smv")), "AG !bad");
    assert_says(&reply(ReplyKind::Note, &script("fair.smv")), "with no fair path left");
}

#[test]
fn blame_is_not_suggested_for_a_goal_without_a_model() {
    let note = reply(ReplyKind::Note, &crossing("repair(M, AG(timer = 1 & timer = 2))"));
    assert!(note.contains("contradicts") && !note.contains("blame"), "{note}");
}

#[test]
fn a_table_has_the_state_formulas_inside_a_path_formula() {
    assert_says(&result("table(model { a {p} -> a }, F G p)"), "state  p    ltl(F G p)");
}

#[test]
fn a_table_has_a_column_for_each_variable() {
    assert_eq!(
        result(&crossing("table(M, {s0})")),
        "state  initial  train  gate  timer  successors\ns0     yes      away   up    0      {s0, s1}"
    );
    assert_says(&reply(ReplyKind::Error, &crossing("table(M, {t0})")), "no state `t0`");
}
