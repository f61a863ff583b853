//! Results are in their author's words.

use ctlforget::ReplyKind;

use crate::reference::formula::specification;
use crate::support::*;

/// A response from `cause` to `effect` after q until r.
fn response(cause: &str, effect: &str) -> String {
    format!("AG(q & !r -> A[({cause} -> A[!r U ({effect} & !r)]) W r])")
}

#[test]
fn chained_responses_give_a_response_in_their_scope() {
    for length in [2, 6] {
        let name = |place: usize| {
            if place == 0 {
                "p".into()
            } else if place == length {
                "s".into()
            } else {
                format!("h{place}")
            }
        };
        let rules = Vec::from_iter((0..length).map(|place| response(&name(place), &name(place + 1))));
        assert_eq!(result(&format!("keep({}, {{p, q, r, s}})", rules.join(" & "))), response("p", "s"));
    }
}

#[test]
fn every_chain_of_two_patterns_has_its_listed_answer() {
    let rows = include_str!("../cases/patterns.tsv").lines().skip(1).filter(|row| !row.starts_with("tri"));
    for row in rows {
        let [_, formula, hidden, answer] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        if !answer.is_empty() {
            let printed = result(&format!("forget({formula}, {hidden})"));
            holds(&format!("let printed = {printed}; assert printed == {answer}; assert is_ctl(printed)"));
        }
    }
}

#[test]
fn a_release_or_a_next_that_the_author_did_not_use_is_avoided() {
    let response = "AG(q & !r -> A[((p -> A[!r U (h & !r)]) | AG !r) W r])";
    let printed = result(&format!("forget({response} & A[!h W t] & A[!s W h], {{h}})"));
    assert_eq!(printed, "A[(!s & (q & !r -> A[((p -> A[!r U (t & !r)]) | AG !r) W (t | r)])) W t]");
}

#[test]
fn mined_rules_go_when_the_rest_is_ctl_and_says_all() {
    let before = "A[((p -> A[!r U (h & !r)]) | AG !r) W r]";
    let rules = format!("{before} & AG(q & !r -> A[!h W (t | r)]) & {}", response("h", "s"));
    let printed = result(&format!("forget({rules}, {{h}})"));
    let later = "A[(p -> A[!r U (s & !r)] | AG !r) W r]";
    assert_eq!(
        Vec::from_iter(printed.split_whitespace()).join(" "),
        format!(
            "A[(q & !r -> A[(p -> AG !r) W (r | t & {later} | A[!r U (t & A[!r U (s & !r)] & {later})])]) W r]"
        )
    );
}

#[test]
fn untouched_rules_keep_their_words_and_their_places() {
    assert_eq!(
        result("forget(AG !(c & d) & AG(a -> AF h) & AG(!x | y) & AG(h -> b) & AG(b -> !c), {h})"),
        "AG !(c & d) & AG(a -> AF b) & AG(!x | y) & AG(b -> !c)"
    );
}

/// With `suffix` after each of the atoms a, b, p and q.
fn copy(text: &str, suffix: &str) -> String {
    let is_gap = |c: char| !c.is_alphanumeric();
    let renamed = |piece: &str| match piece.trim_end_matches(is_gap) {
        atom @ ("a" | "b" | "p" | "q") => format!("{atom}{suffix}{}", &piece[1..]),
        _ => piece.to_owned(),
    };
    text.split_inclusive(is_gap).map(renamed).collect()
}

#[test]
fn groups_of_one_shape_come_out_alike() {
    let group = "AG(a -> AF p) & AG(p -> b & EX !p)";
    let shuffled = "AG(p -> b & EX !p) & AG(a -> AF p)";
    assert_eq!(
        result(&format!(
            "forget({} & AG !(a1 & a2) & {}, {{p1, p2}})",
            copy(group, "1"),
            copy(shuffled, "2")
        )),
        "AG(a1 -> AF b1) & AG !(a1 & a2) & AG(a2 -> AF b2)"
    );
}

/// What holds of one copy alone must not be carried over to the other.
#[test]
fn a_repeated_group_is_printed_right_beside_other_rules_and_types() {
    trials(150, |rng| {
        let group = specification(rng).to_string();
        let (first, second) = (copy(&group, "1"), copy(&group, "2"));
        let with_values = first.replace("a1", "(x = 0)").replace("b1", "(x = 1)");
        let cases = [
            (format!("{first} & AG(a1 -> b1) & {second}"), "p1, q1, p2, q2"),
            (format!("{with_values} & {second}"), "p1, q1, p2, q2"),
            (format!("{first} & {second}"), "p1, q1, a2, q2"),
        ];
        let (formula, hidden) = &cases[rng.usize(..cases.len())];
        let call = format!("forget({formula}, {{{hidden}}})");
        let printed = result(&format!(":set effort 2000\nvar x : 0..2\n{call}"));
        holds(&format!(":set effort 2000\nvar x : 0..2\nassert {call} == ({printed})"));
    });
}

#[test]
fn riddles_are_written_as_plain_rules() {
    for (formula, plain) in [("A[AX c U c]", "c | AX c"), ("!((a -> b) & (b -> a))", "!(a <-> b)")] {
        assert_eq!(result(&format!("simplify({formula})")), plain);
    }
    assert_eq!(result("forget(q & AG(q -> a & EX q), {q})"), "EG a");
}

#[test]
fn a_condition_that_the_start_settles_says_how_to_ask_about_all_states() {
    let note = reply(ReplyKind::Note, "snc(c1, {c2}, n1 & AG !(n1 & c1) & AG !(c1 & c2))");
    let suggestion = note.rsplit('`').nth(1).unwrap();
    assert_eq!(result(suggestion), "!c2");
}

#[test]
fn the_untouched_rules_help_to_find_a_ctl_form() {
    let bit = |place: usize| {
        let carry = Vec::from_iter((0..place).map(|lower| format!("p{lower} & "))).concat() + "true";
        format!(
            "!p{place} & AG((p{place} <-> {carry}) -> AX !p{place}) & AG(!(p{place} <-> {carry}) -> AX p{place})"
        )
    };
    let counter = Vec::from_iter((0..6).map(bit)).join(" & ");
    holds(&format!("assert is_ctl({})", result(&format!("keep({counter}, {{p5}})"))));
}
