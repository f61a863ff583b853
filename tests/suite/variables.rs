//! Variables with values: against rules that spell their types out.

use ctlforget::{ReplyKind, Session};
use fastrand::Rng;

use crate::program::Folder;
use crate::reference::formula::{pick, specification};
use crate::support::*;

const DECLARATIONS: &str = ":set effort 3000\nvar x : {one, two, three}; var y : 0..1\n";
const SPELT_OUT: &str = r#"let x_rule = AG(("x = one" xor "x = two" xor "x = three") & !("x = one" & "x = two"))
let y_rule = AG("y = 0" xor "y = 1")"#;

/// A specification in which some atoms have become values.
fn typed(rng: &mut Rng) -> String {
    let text = specification(rng).to_string();
    let atom = |c: char| match c {
        'p' => pick(rng, &["\"x = one\"", "\"x = two\""]).to_owned(),
        'q' => pick(rng, &["\"y = 0\"", "\"y = 1\""]).to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(atom).collect()
}

#[test]
fn functions_agree_with_the_types_as_rules() {
    trials(120, |rng| {
        let (f, g) = (typed(rng), typed(rng));
        let found = results(&format!(
            "{DECLARATIONS}{f} |= {g}; forget({f}, {{x}}); forget({f}, {{a, \"x = one\"}}); simplify({f})"
        ));
        let entails = if verdict(&found[0]).0 { "assert" } else { "refute" };
        holds(&format!(
            "{SPELT_OUT}; let rules = x_rule & y_rule; let f = {f}; {entails} rules & f |= {g}
            assert y_rule & ({}) == y_rule & forget(x_rule & (f), {{x}})
            assert rules & ({}) == rules & forget(x_rule & (f), {{a, \"x = one\"}}); assert rules |= ({}) <-> f",
            found[1], found[2], found[3]
        ));
        if let (false, model) = verdict(&found[0]) {
            holds(&format!("{SPELT_OUT}\n{model}\nassert Counter |= x_rule & y_rule & ({f}) & !({g})"));
        }
    });
}

#[test]
fn results_speak_in_values() {
    let light = "var light : {red, amber, green}; ";
    assert_eq!(
        result(&format!("{light}forget(AG(go -> h) & AG(h -> light = green | light = amber), {{h}})")),
        "AG(go -> light != red)"
    );
    assert_eq!(result(&format!("{light}simplify(light = red & light != green)")), "light = red");
    assert_eq!(result("var n : 0..3; simplify(\"n < 2\" & n = 3)"), "false");
    let wide = Vec::from_iter((0..1000).map(|value| format!("n != {value}"))).join(" & ");
    holds(&format!(
        "var n : 0..999; refute sat({wide}); var n : 0..1000; assert {wide} |= n = 1000; var k : 0..4000000000; refute sat(k = 1 & k = 7)"
    ));
}

#[test]
fn declarations_are_checked_listed_dropped_and_saved() {
    assert_says(
        &reply(ReplyKind::Error, "var gear : {low, high}; gear = reverse"),
        "`gear` has no value `reverse`",
    );
    assert_says(&reply(ReplyKind::Warning, "sat(gear = low & gear = high)"), "var gear : {high, low}");
    assert_says(
        &reply(ReplyKind::Warning, "var g : {a, b}; model K { s {\"g = a\"} -> t; t -> s }"),
        "the state t has no value",
    );
    assert_says(&result("var g : -1..2; :list"), "g  variable  -1..2");
    holds(
        "var g : {a, b}; :drop g\nassert sat(g = a & g = b); assert sat(var & xor & ltl); assert (var xor xor) == !(var <-> xor)",
    );
    let folder = Folder::new();
    folder.output(&["-e", "var g : {a, b}; simplify(g != a); :save s.ctl"]);
    assert_eq!(folder.read("s.ctl"), "var g : {a, b}\nsimplify(g != a)\n#> g = b\n");
}

#[test]
fn the_types_of_a_file_travel_with_its_formulas() {
    let folder = Folder::with(
        "m.smv",
        "MODULE main VAR gear : {low, high}; n : 0..3; quiet : boolean; DEFINE busy := n > 1;
        SPEC AG(gear = low -> quiet) SPEC AG(gear = high -> n < 3) SPEC AG(quiet -> busy)",
    );
    let read = |script: &str| format!("let M = {}; {script}", folder.reading("m.smv"));
    holds(&read(
        "let f = spec(M, 1) & spec(M, 2); assert f |= AG(quiet | n != 3); assert forget(f, {gear}) |= AG(n = 3 -> quiet)",
    ));
    holds(&read(
        "assert spec(M) |= AG(n = 0 -> gear = high); assert witness(spec(M)) |= AG(n = 0 | n = 1 | n = 2 | n = 3)",
    ));
    holds(&read("assert sat(gear = low & gear = high)"));
    assert_says(&reply(ReplyKind::Note, &read("spec(M)")), "typed in again");
    assert_says(
        &reply(ReplyKind::Error, &read("var gear : {a, b}; sat(spec(M, 1))")),
        "`gear` has two types here",
    );
    assert!(
        Session::new()
            .run(&read("var gear : {high, low}; sat(spec(M, 1))"))
            .iter()
            .all(|reply| !is_fault(reply))
    );
}

#[test]
fn a_path_formula_among_branching_ones_is_pointed_to_ltl() {
    ["AG(p -> F q)", "EX r & p U q", "AF q | [] p"]
        .iter()
        .for_each(|text| assert_says(&reply(ReplyKind::Error, text), "ltl("));
    holds(
        "assert ltl(p U q U r & s) == ltl(p U (q U r)) & s; assert ltl(GF p & [] <> q) == AG AF p & AG AF q; assert ltl(G A[p U q]) == AG A[p U q]",
    );
}
