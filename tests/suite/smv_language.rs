//! The corners of SMV and of the other formats. Each verdict and each refusal is NuSMV's.

use ctlforget::{ReplyKind, Session};

use crate::program::Folder;
use crate::support::*;

fn with_file(name: &str, content: &str, script: &str) -> Vec<ctlforget::Reply> {
    let folder = Folder::with(name, content);
    Session::new().run(&format!("let M = {}; {script}", folder.reading(name)))
}

fn last(name: &str, content: &str, script: &str) -> String {
    with_file(name, content, script).pop().unwrap().text().into()
}

fn verdicts(smv: &str) -> String {
    Vec::from_iter(last("m.smv", smv, "specs(M)").lines().filter_map(|line| line.split(' ').next())).join(" ")
}

#[test]
fn what_nusmv_accepts_is_read() {
    for (smv, expected) in [
        ("MODULE d VAR job : {pump, rest}; MODULE main VAR pump : d; SPEC AG EF pump.job = pump", "yes"),
        ("MODULE main VAR top : {3}; n : 0..top; SPEC AG n <= 3 SPEC AG n < +3", "yes no"),
        (
            "MODULE c(a, b) ASSIGN next(a) := next(b); MODULE main VAR u : 0..1; v : 0..1; p : process c(u, v); q : process c(v, u); SPEC AG EF u = v",
            "yes",
        ),
        (
            "MODULE f VAR x : boolean; ASSIGN init(x) := FALSE; next(x) := !x; MODULE main VAR p : process f; q : process f; TRANS _process_selector_ = p SPEC AG !q.x",
            "yes",
        ),
        ("MODULE main VAR \"door open\" : boolean; ASSIGN \"door open\" := TRUE; SPEC \"door open\"", "yes"),
        (
            "MODULE main VAR v : array 0..1 of boolean; u : array 0..1 of boolean; ASSIGN next(v) := v; TRANS next(u) = v SPEC v[1] -> AX AG u[1]",
            "yes",
        ),
        (
            "MODULE main VAR w : unsigned word[2]; ASSIGN init(w) := 0ud2_0; next(w) := w + 0ub2_01; SPEC AG AF w = 0ud2_3 SPEC AG w[1:1] = 0b_0",
            "yes no",
        ),
        (
            "MODULE main SPEC resize(0sb4_1001, 2) = 0sb2_11 & (-0sd3_4 >> 1) = -0sd3_2 & -0sd3_3 mod 0sd3_2 = -0sd3_1 & (0h_f :: 0b_0) = 0ud5_30",
            "yes",
        ),
        (
            "MODULE main VAR x : -99999..99999; y : -99999..99999; INIT x + y = 0 & x > 99990 TRANS next(x) = x & next(x) + next(y) = 0 SPEC AG y < 0",
            "yes",
        ),
        (
            "MODULE main VAR b : boolean; PSLSPEC always b; COMPUTE MIN[b, !b] LTLSPEC G b INVARSPEC b | !b SPEC EF b LTLSPEC G(b -> O b)",
            "yes no yes ?",
        ),
        (
            "MODULE main VAR b : boolean; FAIRNESS b LTLSPEC G F b LTLSPEC F G b INVARSPEC b LTLSPEC F [0, 2] b",
            "yes no no no",
        ),
        (
            "MODULE main IVAR i : boolean; VAR b : boolean; ASSIGN next(b) := i; LTLSPEC G(i -> X b) LTLSPEC G(i -> b) INVARSPEC next(b) = i INVARSPEC i",
            "yes no yes no",
        ),
        (
            "MODULE main VAR n : 0..2; INIT n = 0 TRANS n < 2 & next(n) != 1 SPEC AG n = 0 LTLSPEC G n = 0 INVARSPEC n = 0",
            "yes yes no",
        ),
    ] {
        assert_eq!(verdicts(smv), expected, "{smv}");
    }
    assert_eq!(
        last("m.smv", "MODULE main VAR a : boolean; SPEC a /-- why --/ & -- so\n !a", "specs(M)"),
        "no   a & !a"
    );
}

#[test]
fn what_nusmv_refuses_is_an_error() {
    for (smv, reason) in [
        ("VAR b : boolean; INVARSPEC b; CTLSPC AG b", "found `CTLSPC`"),
        ("VAR b : boolean; PSLSPEC always b CTLSPC AG b", "found `CTLSPC`"),
        ("VAR b : boolean; /-- SPEC b", "never closed"),
        ("VAR n : 0..1; s : {idle, busy}; SPEC AG n != busy", "type error"),
        ("VAR n : 0..1; SPEC n in {TRUE, FALSE}", "type error"),
        ("VAR b : boolean; DEFINE unused := b + 1;", "type error"),
        ("VAR w : word[2]; ASSIGN next(w) := 1;", "type error"),
        (
            "VAR k : unit(idle); MODULE unit(busy) VAR s : {idle, busy}; ASSIGN s := busy;",
            "`busy` is ambiguous",
        ),
        ("VAR a : boolean; s : {a, b};", "`a` is ambiguous"),
        ("VAR b : boolean; LTLSPEC AG b", "an operator of CTL"),
        ("VAR n : 0..2; INIT n = 0 TRANS next(n) = n + 1", "step 1: n = 1\n  step 2: n = 2"),
        ("VAR a : word[16]; b : word[16]; INIT a = b TRANS next(a) = a", "4294967296 states"),
    ] {
        assert_says(&last("m.smv", &format!("MODULE main {smv}"), "size(M)"), reason);
    }
}

#[test]
fn a_trace_is_fair_and_lists_what_changes() {
    let smv = "MODULE main VAR n : 0..3; k : boolean; ASSIGN init(n) := 0; next(n) := n = 0 ? {0, 1, 2} : 0; k := TRUE;
        FAIRNESS n = 1 FAIRNESS n = 2 SPEC AF n = 3 LTLSPEC F n = 3";
    for number in 1..=2 {
        let trace = last("m.smv", smv, &format!("specs(M, {number})"));
        assert!(trace.starts_with("no\nlasso") && trace.matches("k = TRUE").count() == 1, "{trace}");
        assert_eq!(
            last("m.smv", smv, &format!("evidence(specs(M, {number})) |= AG AF n = 1 & AG AF n = 2")),
            "yes"
        );
    }
    assert_says(with_file("m.smv", smv, "specs(M)")[0].text(), "`specs(M, 1)` shows the trace");
    for call in ["wsc(AF k, {k}, M@*)", "keep(M, {n})", "M |= ltl(F G k)", "causes(k, {n}, M)", "tree(M, 1)"]
    {
        assert_says(with_file("m.smv", smv, call)[0].text(), "ignores the file's fairness constraints");
    }
    assert_eq!(last("m.smv", smv, "M |= fair(ltl(F G n != 1 -> F G n = 3), M)"), "yes");
}

#[test]
fn further_specifications_leave_the_structure_and_old_records_alone() {
    let smv = "MODULE main IVAR i : boolean; VAR n : 0..3; SPEC EF n = 1 INVARSPEC n < 3 LTLSPEC G i";
    assert_eq!(last("m.smv", smv, "size(M) ; size(atoms(M))"), "4");
    assert_eq!(last("m.smv", smv, "spec(M, 2) == AG n != 3"), "yes");
    assert_says(&last("m.smv", smv, "spec(M, *)"), "tests an input");
    let folder = Folder::with("m.smv", smv);
    folder.write("old.ctl", "specs(read(\"m.smv\"))\n#> yes  EF n = 1\n");
    folder.output(&["--check", "old.ctl"]);
}

#[test]
fn the_style_of_a_model_does_not_change_its_states() {
    let names = Vec::from_iter((0..11).map(|bit| format!("b{bit}")));
    let head = format!(
        "MODULE main VAR {} INIT !({})",
        names.iter().map(|name| format!("{name} : boolean;")).collect::<String>(),
        names.join(" | ")
    );
    let flip = |own: &String| {
        Vec::from_iter(
            names.iter().map(|name| format!("next({name}) = {}{name}", if name == own { "!" } else { "" })),
        )
        .join(" & ")
    };
    let moves = Vec::from_iter(names.iter().map(flip)).join(" | ");
    let changes = Vec::from_iter(names.iter().map(|name| format!("next({name}) != {name}"))).join(", ");
    let [one, other] = [moves, format!("count({changes}) = 1")]
        .map(|trans| last("m.smv", &format!("{head} TRANS {trans}"), "M"));
    assert!(one == other && one.lines().count() > 2048);
}

#[test]
fn hoa_is_read_by_its_meaning() {
    let hoa = |header: &str, body: &str| {
        last(
            "k.hoa",
            &format!("HOA: v1 Start: 0 AP: 2 \"p\" \"q\" {header} --BODY-- {body} --END--"),
            "M |= AG(p & !q)",
        )
    };
    assert_eq!(hoa("Acceptance: 1 t Alias: @a 0 & !1", "State: [@a | f] 0 {0} 0"), "yes");
    assert_eq!(hoa("Acceptance: 2 Inf(0) & Fin(1)", "State: 0 [!(!0 | 1)] 0 {0}"), "yes");
    assert_says(&hoa("Acceptance: 1 Inf(0)", "State: [0 & 1] 0 0"), "not every run");
    assert_says(&hoa("Acceptance: 0 t", "State: [0 & 1] 0 \"5\" 5"), "no state has the number 5");
    assert_says(&hoa("Acceptance: 0 t", "State: [0 & 1] 0 1 State: [f] 1"), "state 1 has no successor");
    assert_says(&hoa("Acceptance: 0 t", "State: [0 | 1] 0 0"), "open");
}

#[test]
fn scalars_stay_as_they_are_written() {
    let json = r#"{"states": {"1.1": {"labels": ["a1", -2e3], "next": [1.10]}, "1.10": {"labels": ["new"], "next": 1.10}}}"#;
    assert_eq!(last("k.json", json, "M |= \"-2e3\" & a1 & AX AG new").lines().next(), Some("yes"));
    let yaml = "states:\n  null: {labels: ['it’s', ‘x’, 'a''b'], next: null}\n";
    assert_eq!(last("k.yaml", yaml, "M |= AG(it’s & x & a'b)"), "yes");
    assert!(with_file("k.yaml", yaml, "").iter().all(|reply| reply.kind() != ReplyKind::Error));
}
