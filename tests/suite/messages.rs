//! What the user is told about a mistake.

use ctlforget::{ReplyKind, Session};

use crate::support::*;

#[test]
fn errors_say_what_was_expected() {
    for (script, expected) in [
        ("p &", "expected a formula, but the statement ends here"),
        ("p q", "expected an operator or the end of the statement, found `q`"),
        ("AG(p -> AF q", "this `(` is never closed"),
        ("p)", "this `)` closes nothing"),
        ("\"abc", "this quote is never closed"),
        ("p $ q", "unexpected character `$`"),
        ("AG(p U q)", "ltl("),
        ("G(p -> F q) & EF r", "ltl("),
        ("E G F p", "`E(G F p)`"),
        ("G(p -> O q)", "past"),
        ("let AG = p", "`AG` is a reserved word"),
        ("let _2 = p", "names a result"),
        ("_", "there is no result `_` yet"),
        ("mu X. !X", "odd number of negations"),
        ("nu X. X -> p", "odd number of negations"),
        ("nu X. X <-> p", "odd number of negations"),
        ("T where { T = EX T }", "needs `mu` or `nu`"),
        ("nu X. forget(X & p, {p})", "an argument cannot use `X`"),
        ("p |= q |= r", "questions do not chain"),
        ("assert p", "expected a question"),
        ("forget(p)", "write `forget(f, V)` or `forget(K, V)`"),
        ("forget(p, 3)", "expected a set of atoms"),
        ("minimise(p)", "did you mean `minimize`?"),
        ("model Door { a -> a }; minimize(Dor)", "did you mean `Door`?"),
        ("model K { open -> open }; K@opne", "did you mean `open`?"),
        ("model K { a -> b; b {p} }", "the state `b` has no successor"),
        ("model K { a -> a; a -> a }", "the state `a` is defined twice"),
        ("model K { a -> b; b -> a }; dis(K@*, K@a)", "needs one initial state"),
        (":sett", "did you mean `:set`?"),
        (":set notaton ascii", "did you mean `notation`?"),
        (":set notation fancy", "expected `ascii` or `unicode` or `latex`"),
        (":help wcs", "did you mean `wsc`?"),
        (":drop f", "`f` is not bound"),
        (":export a.yaml p", "takes a structure, not a formula"),
    ] {
        assert_says(&reply(ReplyKind::Error, script), expected);
    }
}

#[test]
fn a_likely_typo_gets_a_warning() {
    for (script, expected) in [
        ("AGp", "did you mean `AG p`?"),
        ("forget(p & req, {rq})", "did you mean `req`?"),
        ("model K { a {ready} -> a }; K |= redy", "did you mean `ready`?"),
        ("K |= p", "`K` is not bound to a structure"),
    ] {
        assert_says(&reply(ReplyKind::Warning, script), expected);
    }
}

#[test]
fn results_that_need_care_get_a_note() {
    let even = "forget(q & AG(q -> p & AX !q) & AG(!q -> AX q), {q})";
    assert_says(&reply(ReplyKind::Note, even), "no CTL form exists");
    assert_says(&reply(ReplyKind::Note, "forget_bounded(EX p, {p}, 2)"), "within the bound");
}

#[test]
fn a_failed_statement_leaves_the_session_as_it_was() {
    let mut session = Session::new();
    results_in(&mut session, "let f = p; model K { a -> a }; q; :set tree 3");
    for script in
        ["let f = size(", "model K { a -> b }", ":drop f missing", "let f = tree(K, 9)", ":set tree many"]
    {
        assert!(session.run(script).iter().any(is_fault), "{script}");
    }
    assert_eq!(results_in(&mut session, "_; f; states(K); :set tree")[..3], ["q", "p", "{a}"]);
}

#[test]
fn names_are_bound_when_they_are_used() {
    assert_eq!(
        results("let f = p; let g = AG f; let f = q; g; :drop f\nf; let p = r; g"),
        ["AG p", "f", "AG \"p\""]
    );
}

#[test]
fn help_and_errors_know_what_people_try() {
    assert_ne!(result(":help set"), result(":help :set"));
    for (script, expected) in [
        ("help forget", "forget(f, V)"),
        (":help AG", "for ever"),
        (":help bisimulation", "V-bisimilar"),
        (":help export", ".hoa"),
    ] {
        assert_says(&result(script), expected);
    }
    ["phi = AG p", "phi := p", "phi = (p | q)", "phi = forget(p, {p})"]
        .iter()
        .for_each(|script| assert_says(&reply(ReplyKind::Error, script), "`let phi = ...`"));
    assert_says(&reply(ReplyKind::Note, "phi = p & q"), "`let phi = ...`");
    assert_says(&reply(ReplyKind::Error, "p\n& q"), "at the end of the line before");
}
