//! `consequences`, `causes`, conditions with a depth, `why`, `diff` and `evidence`.

use ctlforget::{ReplyKind, Session};

use crate::reference::formula::{controller, ctl, specification};
use crate::reference::structure::Structure;
use crate::support::*;

/// The printed result, and the note that came with it.
fn with_note(script: &str) -> (String, String) {
    let replies = Session::new().run(script);
    assert!(!replies.iter().any(is_fault), "{script}\n{replies:?}");
    let note = replies.iter().find(|reply| reply.kind() == ReplyKind::Note).expect("a note on what is lost");
    (replies.last().unwrap().text().into(), note.text().into())
}

#[test]
fn consequences_and_causes_are_sound_and_say_what_they_lose() {
    trials(40, |rng| {
        let f = if rng.bool() { specification(rng) } else { controller(rng) };
        for (function, sound, complete) in [
            ("consequences", "f |= found", "found |= keep(f, {a, b})"),
            ("causes", "found |= f", "wsc(f, {a, b}, true) |= found"),
        ] {
            let (found, note) = with_note(&format!(":set effort 3000\n{function}({f}, {{a, b}})"));
            let claim = match () {
                () if note.starts_with("nothing is lost") => format!("assert {complete}"),
                () if note.contains("they differ") => format!("refute {complete}"),
                () => String::new(),
            };
            holds(&format!(
                "let f = {f}; let found = {found}; assert is_ctl(found); assert atoms(found | a | b) == {{a, b}}; assert {sound}; {claim}"
            ));
        }
    });
}

#[test]
fn a_guard_covers_just_the_states_whose_trees_settle_the_goal() {
    trials(150, |rng| {
        let (structure, goal, depth) = (Structure::random(rng, "abp", 6), ctl(rng, "abp", 2), rng.usize(..3));
        let (truth, relations) = (structure.truth(&goal), structure.relations(&structure, "ab"));
        let alike = &relations[depth.min(relations.len() - 1)];
        let safe = alike
            .iter()
            .map(|row| row.iter().zip(&truth).all(|(is_alike, holds)| !is_alike || *holds))
            .collect();
        let guard = result(&format!("let K = {structure}; wsc({goal}, {{a, b}}, K@*, {depth})"));
        assert_eq!(
            result(&format!("states({structure}, {guard})")),
            crate::reference::structure::listed(&safe)
        );
        let causes = result(&format!("let K = {structure}; causes({goal}, {{a, b}}, K@*)"));
        holds(&format!("assert ({structure})@* |= ({causes}) -> {goal}"));
    });
}

#[test]
fn why_gives_rules_that_suffice_and_none_too_many() {
    let mut explained = 0;
    trials(200, |rng| {
        let (rules, goal) = (
            Vec::from_iter((0..6).map(|_| format!("AG({})", ctl(rng, "abc", 2)))),
            format!("AF({})", ctl(rng, "abc", 1)),
        );
        let names = Vec::from_iter((0..rules.len()).map(|index| format!("rule_{index}")));
        let lets: String =
            names.iter().zip(&rules).map(|(name, rule)| format!("let {name} = {rule}\n")).collect();
        let found = result(&format!("{lets}why({}, {goal})", names.join(" & ")));
        if found.starts_with("no\n") {
            return holds(&format!("refute {} |= {goal}", rules.join(" & ")));
        }
        let used = Vec::from_iter(
            names.iter().filter(|name| found.contains(&format!("# {name}"))).map(String::as_str),
        );
        holds(&format!(
            "{lets}assert true & {} |= {goal}; assert ({found}\n) == true & {0}",
            [&used[..], &["true"]].concat().join(" & ")
        ));
        for index in 0..used.len() {
            holds(&format!(
                "{lets}refute {} |= {goal}",
                [&used[..index], &used[index + 1..], &["true"]].concat().join(" & ")
            ));
        }
        explained += usize::from(used.len() > 1);
    });
    assert!(explained > 20, "{explained}");
}

#[test]
fn diff_is_true_just_if_nothing_is_lost_and_otherwise_names_a_loss() {
    trials(80, |rng| {
        let (old, new) = (specification(rng), specification(rng));
        let new = if rng.bool() {
            new.to_string()
        } else {
            format!("({new}) & ({})", old.to_string().replace('p', "r"))
        };
        let lost = result(&format!(":set effort 3000\ndiff({old}, {new}, {{a, b}})"));
        let is_kept = if lost == "true" { "assert" } else { "refute" };
        holds(&format!(
            "let lost = ({lost}\n); assert is_ctl(lost); assert atoms(lost | a | b) == {{a, b}}; assert {old} |= lost
            {is_kept} {new} |= lost; {is_kept} {new} |= keep({old}, {{a, b}})"
        ));
    });
}

#[test]
fn a_conflict_among_many_rules_is_found_and_named() {
    let others: String =
        (0..295).map(|i| format!(" & AG(x{i} -> AF(x{} | EX y{i}))", (i + 1) % 295)).collect();
    let script = format!(
        "let start = x0 & a; sat(start & AG(a -> AX b) & AG(b -> AF c){others} & AG(c -> d & x7) & AG !d)"
    );
    let answer = result(&script);
    holds(&format!(
        "assert ({}\n) == a & AG(a -> AX b) & AG(b -> AF c) & AG(c -> d & x7) & AG !d",
        verdict(&answer).1
    ));
    assert_says(&answer, "# in start");
}

#[test]
fn sets_combine_and_only_typed_members_are_doubted() {
    holds("assert {a, b} & {b, c} == {b}; assert {a} | {b} == {a, b}; assert {a, b} & !{a} == {b}");
    assert!(
        Session::new()
            .run("keep(a & b, atoms(a & c))")
            .iter()
            .all(|reply| reply.kind() != ReplyKind::Warning)
    );
}

#[test]
fn slips_say_how_they_were_read() {
    for (script, reading) in [
        ("let spec1 = AG p; spce1 |= AG p", "`spce1` is not bound, so it is read as an atom"),
        ("let f = p; let g = q; sat(f = g)", "is read as one atom"),
        ("valid(a -> b <-> c)", "is read as `(a -> b) <-> c`"),
        ("AG ok#2", "is read as `ok`"),
        ("ltl(Gp)", "did you mean `G p`"),
    ] {
        assert_says(&reply(ReplyKind::Warning, script), reading);
    }
}

#[test]
fn the_note_on_fixpoints_says_whether_a_ctl_form_can_exist() {
    assert_says(
        &reply(ReplyKind::Note, "forget(q & AG(q -> p & AX !q) & AG(!q -> AX q), {q})"),
        "no CTL form exists",
    );
    holds(
        "refute definable(ltl(F G p)); assert definable(ltl(G F p)); assert evidence(definable(ltl(G F p))) == AG AF p",
    );
}

#[test]
fn the_trace_names_what_ran() {
    let trace =
        reply(ReplyKind::Note, ":set trace on\nforget(AG(a -> AX h) & AG(h -> AF !h & b) & EF z, {h})");
    ["law", "frame", "method", "door"].iter().for_each(|word| assert_says(&trace, word));
}
