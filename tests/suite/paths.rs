//! Path formulas: their syntax, and their meaning against a reference on lassos.

use ctlforget::{ReplyKind, Session};
use fastrand::Rng;

use crate::reference::elimination::{forgotten, satisfiable};
use crate::reference::formula::{F, all, ctl, pick};
use crate::reference::path::{lasso, lassos_of, ltl, rules, universal, written};
use crate::reference::structure::{Structure, listed};
use crate::support::*;

#[test]
fn what_is_printed_agrees_with_type_elimination_on_lassos() {
    let mut compared = 0;
    trials(500, |rng| {
        let formula = rules(rng);
        let text = written(&formula);
        let mut session = Session::new();
        let script = format!(":set effort 3000\nlet exact = forget({text}, {{p, q}}); exact");
        let printed = results_in(&mut session, &script).remove(0);
        assert!(!printed.contains(['A', 'E', 'p', 'q']), "{text} became {printed}");
        for _ in 0..4 {
            let path = lasso(rng, "ab", 5);
            let Some(truth) = forgotten(&universal(&formula, true), "pq", &path) else { break };
            let found = results_in(&mut session, &format!("let K = {path}; states(K, {printed})"));
            assert_eq!(found, [listed(&truth)], "{text} became {printed} on {path}");
            compared += 1;
        }
        results_in(&mut session, &format!("assert exact == ({printed})"));
    });
    assert!(compared > 1000, "only {compared} formulas were small enough");
}

#[test]
fn satisfiability_agrees_with_type_elimination_and_a_model_is_one_lasso() {
    let mut verdicts = [0; 2];
    trials(600, |rng| {
        let formula = if rng.bool() { rules(rng) } else { all([(); 3].map(|()| ltl(rng, "ab", 2))) };
        let Some(expected) = satisfiable(&universal(&formula, true), "abpq") else { return };
        let answer = result(&format!("sat({} & X true)", written(&formula)));
        let (found, evidence) = verdict(&answer);
        assert_eq!(found, expected, "{}", written(&formula));
        verdicts[usize::from(found)] += 1;
        if found {
            let model = Structure::parse(evidence);
            assert!(model.next.iter().all(|next| next.len() == 1) && model.truth(&formula)[0], "{answer}");
        }
    });
    assert!(verdicts.iter().all(|count| *count > 30), "{verdicts:?}");
}

#[test]
fn a_quantifier_ranges_over_the_lassos_of_a_structure() {
    trials(400, |rng| {
        let formula = ltl(rng, "ab", 3);
        let text = written(&formula);
        let structure = Structure::random(rng, "ab", 3);
        let values = Vec::from_iter(lassos_of(&structure, 7).iter().map(|path| path.truth(&formula)[0]));
        for (claim, expected) in [("ltl", !values.contains(&false)), ("E", values.contains(&true))] {
            let printed = result(&format!(":set effort 1000\n{claim}({text})"));
            let word = if expected { "assert" } else { "refute" };
            holds(&format!("let K = {structure}; {word} K |= {claim}({text}); {word} K |= {printed}"));
        }
    });
}

/// A lasso lies in a model just if the formula is satisfiable with a path that spells the lasso out.
#[test]
fn paths_are_those_of_the_models() {
    trials(150, |rng| {
        let formula = ctl(rng, "ab", 3);
        let printed = result(&format!(":set effort 1000\npaths({formula})"));
        for _ in 0..3 {
            let path = lasso(rng, "ab", 3);
            let equation = |state: usize| {
                let labels = "ab".chars().map(|atom| {
                    format!("{}{atom}", if path.labels[state].contains(&atom) { "" } else { "!" })
                });
                format!("nu S{state} = {} & EX S{}", Vec::from_iter(labels).join(" & "), path.next[state][0])
            };
            let spelt = Vec::from_iter((0..path.len()).map(equation)).join("; ");
            let found = results(&format!("sat({formula} & (S0 where {{ {spelt} }})); {path} |= {printed}"));
            assert_eq!(verdict(&found[0]).0, verdict(&found[1]).0, "{formula} has {printed}, on {path}");
        }
    });
}

#[test]
fn forgetting_from_all_paths_is_printed_right() {
    trials(120, |rng| {
        let text = written(&rules(rng));
        let mut session = Session::new();
        let script = format!(":set effort 2000\nlet exact = forget(ltl({text}), {{p, q}}); exact");
        let printed = results_in(&mut session, &script).remove(0);
        for _ in 0..3 {
            let structure = Structure::random(rng, "ab", 4);
            results_in(
                &mut session,
                &format!("let K = {structure}; assert states(K, exact) == states(K, {printed})"),
            );
        }
        results_in(&mut session, &format!("assert exact |= forget({text}, {{p, q}})"));
    });
}

/// The same claim with `|` in the place of `->` is no contract, and goes into one automaton as a whole.
#[test]
fn a_contract_is_taken_apart_without_changing_its_meaning() {
    trials(80, |rng| {
        let [assumptions, untouched] = [(); 2].map(|()| written(&ltl(rng, "ab", 2)));
        let guarantees = format!("{untouched} & {}", written(&ltl(rng, "abp", 3)));
        let contract = format!("forget(ltl(G F {assumptions} -> {guarantees}), {{p}})");
        let whole = format!("forget(ltl(!G F {assumptions} | {guarantees}), {{p}})");
        let printed = result(&format!(":set effort 1000\n{contract}"));
        for _ in 0..3 {
            let structure = Structure::random(rng, "ab", 4);
            holds(&format!("let K = {structure}; assert states(K, {whole}) == states(K, {printed})"));
        }
    });
}

#[test]
fn every_function_stays_on_single_paths() {
    trials(60, |rng| {
        let [f, g] = [(); 2].map(|()| written(&rules(rng)));
        for call in [
            "simplify(f)",
            "consequences(f, {a, b})",
            "causes(X a, {b}, f)",
            "diff(f, g, {a, b})",
            "nnf(f)",
            "enf(f)",
            "snc(F a, {b}, f)",
            "wsc(F a, {b}, f)",
            "snc(X a, {b}, f, 1)",
            "forget_bounded(f, {p, q}, 2)",
        ] {
            let printed = result(&format!(":set effort 300\nlet f = {f} & X true; let g = {g}; {call}"));
            assert!(!printed.contains(['A', 'E']), "{call} of {f} gave {printed}");
        }
        holds(&format!(
            ":set effort 300\nlet f = {f} & X true; let g = {g}
            assert simplify(f) == f; assert nnf(f) == f; assert enf(f) == f; assert f |= consequences(f, {{a, b}})
            assert f |= diff(f, g, {{a, b}}); assert f & causes(X a, {{b}}, f) |= X a; assert is_wsc(wsc(F a, {{b}}, f), F a, {{b}}, f)"
        ));
    });
}

#[test]
fn a_printed_formula_reads_back_as_the_same_tree() {
    trials(500, |rng| {
        let names = [(); 2]
            .map(|()| pick(rng, &["a", "X", "F", "G", "U", "V", "M", "W", "A", "E", "GF", "xor", "S", "H"]));
        let quoted = |text: String| {
            text.replace('1', &format!("\"{}\"", names[0])).replace('2', &format!("\"{}\"", names[1]))
        };
        let path = quoted(written(&ltl(rng, "12", 3)));
        let text = if rng.bool() { path } else { format!("E(G F {path})") };
        let printed = result(&format!(":set effort 0\n{text}"));
        let trees = results(&format!(":set effort 0\ntree({text}); tree({printed})"));
        assert_eq!(trees[0], trees[1], "{text} was printed as {printed}");
    });
}

/// CTL with as few brackets as were always enough, and with bare names for its atoms.
fn sparsely(formula: &F, names: [&str; 2], rng: &mut Rng) -> String {
    use crate::reference::formula::Formula::*;
    let side = |part: &F, rng: &mut Rng| {
        let text = sparsely(part, names, rng);
        if matches!(**part, Connective(..)) { text[1..text.len() - 1].to_owned() } else { text }
    };
    match &**formula {
        Atom(atom) => names[usize::from(*atom == '2')].into(),
        Not(f) => format!("!{}", sparsely(f, names, rng)),
        Connective(op, f, g) => format!("({} {op} {})", sparsely(f, names, rng), sparsely(g, names, rng)),
        Unary(op, f) if rng.bool() => format!("{}({} {})", &op[..1], &op[1..], sparsely(f, names, rng)),
        Unary(op, f) => {
            format!("{}{}{} {}", &op[..1], pick(rng, &["", " "]), &op[1..], sparsely(f, names, rng))
        }
        Binary(op, f, g) => format!("{}[{} {} {}]", &op[..1], side(f, rng), &op[1..], side(g, rng)),
        other => other.to_string(),
    }
}

#[test]
fn texts_without_path_formulas_keep_their_meaning() {
    trials(1500, |rng| {
        let formula = ctl(rng, "12", 3);
        let names =
            [(); 2].map(|()| pick(rng, &["a", "X", "F", "G", "M", "V", "U", "R", "GF", "Y", "S", "T", "O"]));
        let text = sparsely(&formula, names, rng);
        let plain = formula
            .to_string()
            .replace('1', &format!("\"{}\"", names[0]))
            .replace('2', &format!("\"{}\"", names[1]));
        let trees = results(&format!("tree({text}); tree({plain})"));
        assert_eq!(trees[0], trees[1], "{text}");
    });
    holds("let V = {p}; let M = model { s {p} -> s }; assert M |= forget(AG p, V); assert keep(M, V) == M");
    holds("assert ltl(G M[0] -> F V) == (EG \"M[0]\" -> AF V) | ltl(G \"M[0]\" -> F \"V\")");
}

#[test]
fn results_about_structures_print_as_claims_about_paths() {
    assert_eq!(results("ltl(F G p); E(G F p); A(G p -> q)"), ["ltl(F G p)", "E(G F p)", "EG p -> q"]);
    assert_eq!(
        result("forget(AG(a -> AX h) & AG(h -> AF b & AF !h & A[h W b]), {h})"),
        "ltl(G(a -> F(!a & (b | X b))))"
    );
    assert_eq!(result("paths(ltl(G !(a & X b)))"), "G !(a & X b)");
    assert_says(&reply(ReplyKind::Note, "forget(ltl(G(h <-> X a)), {h})"), "forgetting on single paths");
    assert_eq!(result("ltl(nu Z. p & X X Z)"), "nu Z. p & AX AX Z");
    assert_says(&result(":set notation latex\nltl(F G p)"), "\\mathsf{A}(\\mathsf{F}");
    let many = Vec::from_iter((0..14).map(|number| format!("F G p{number}"))).join(" | ");
    assert_eq!(result(&format!("size(ltl({many}))")), "56");
}

#[test]
fn assumptions_and_guarantees_stay_as_their_author_wrote_them() {
    assert_eq!(
        result("forget(!go & G F ready -> G !(a & b) & G(go -> F h) & G(h -> X a), {h})"),
        "!go & G F ready -> G !(a & b) & G(go -> F X a)"
    );
}

#[test]
fn slips_in_path_formulas_are_explained() {
    for (text, advice) in [
        ("E G F p", "`E(G F p)`"),
        ("AG(p -> F q)", "`ltl(G(p -> F q))`"),
        ("AG p & F q", "`ltl(AG p & F q)`"),
        ("G(p -> Y q)", "past operator `Y`"),
        ("p S q", "past operator `S`"),
        ("G(1 U p)", "`true` and `false`"),
        ("ltl(nu Z. EX Z & X X Z)", "across a quantifier"),
    ] {
        assert_says(&reply(ReplyKind::Error, text), advice);
    }
    assert_says(&reply(ReplyKind::Warning, "G(req -> Fack)"), "`F ack`");
    assert_says(&reply(ReplyKind::Warning, "sat(GFgo)"), "`G F go`");
}
