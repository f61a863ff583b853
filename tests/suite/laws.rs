//! The paper's theorems, on random formulas and structures.

use crate::reference::formula::{ctl, propositional, specification};
use crate::reference::structure::Structure;
use crate::support::*;

/// Runs the assertions with `f` a specification over a, b, p and q, `g` a formula over the same, `n` one
/// over a and b, and `K` and `L` structures over a, b and p.
fn law(count: u64, assertions: &str) {
    trials(count, |rng| {
        let (f, g, n) = (specification(rng), ctl(rng, "abpq", 2), ctl(rng, "ab", 2));
        let (k, l) = (Structure::random(rng, "abp", 4), Structure::random(rng, "abp", 2));
        holds(&format!(
            "let f = {f}; let g = {g}; let n = {n}; let K = {k}; let L = {l}; let V = {{p, q}}\n{assertions}"
        ));
    });
}

#[test]
fn theorem_2_characterizing_formulas() {
    trials(300, |rng| {
        let (one, other) = (Structure::random(rng, "ap", 3), Structure::random(rng, "ap", 3));
        let expect = if one.bisimilar(&other, "a")[0][0] { "assert" } else { "refute" };
        holds(&format!(
            "let K = {one}; let L = {other}; {expect} L |= char(K, {{a}}); {expect} char(K, {{a}}) == char(L, {{a}})
            {expect} nnf(char(K, {{a}})) |= char(L, {{a}}); refute nnf(char(K, {{a}})) |= char(K, {{a}}) & AX a & EX !a
            assert forget(char(K, {{a, p}}), {{p}}) == char(K, {{a}})
            assert forget(nnf(char(K, {{a, p}})), {{p}}) == char(K, {{a}})"
        ));
    });
}

#[test]
fn theorem_3_propositional_forgetting() {
    trials(200, |rng| {
        let text = propositional(rng, "abcp", 3).to_string();
        holds(&format!(
            "assert forget({text}, {{p}}) == {} | {}",
            text.replace('p', "true"),
            text.replace('p', "false")
        ));
    });
}

#[test]
fn theorem_4_postulates() {
    // Each postulate is asked of the printed result, and a result that breaks just that one must be caught.
    let mut caught = [0; 2];
    trials(120, |rng| {
        let (f, n) = (specification(rng), ctl(rng, "ab", 2));
        let g = result(&format!("forget({f}, {{p, q}})"));
        let names = format!("let f = {f}; let n = {n}; let g = {g}; let V = {{p, q}}\n");
        let found = results(&format!(
            "{names}assert postulates(g, f, V); assert atoms(g | a | b) == {{a, b}}; f |= n; g |= n; n |= g; irrelevant(f, V)"
        ));
        let [follows, persists, is_covered, is_irrelevant] =
            [0, 1, 2, 3].map(|index| verdict(&found[index]).0);
        assert_eq!(follows, persists, "{names}");
        for (place, (candidate, line, is_met)) in
            [("g | n", "PP no", is_covered), ("f", "IR no", is_irrelevant)].into_iter().enumerate()
        {
            assert_eq!(
                result(&format!("{names}postulates({candidate}, f, V)")).contains(line),
                !is_met,
                "{names}"
            );
            caught[place] += usize::from(!is_met);
        }
    });
    assert!(caught.iter().all(|count| *count > 30), "{caught:?}");
}

#[test]
fn lemma_4_definitions() {
    law(120, "assert forget(f & (r <-> g), {r}) == f; assert forget(f & AG(r <-> g), {r}) == f");
}

#[test]
fn proposition_4_modularity() {
    law(
        120,
        "assert forget(f, V) == forget(forget(f, {p}), {q}); assert forget(f, V) == forget(forget(f, {q}), {p})",
    );
}

#[test]
fn proposition_5_semantic_properties() {
    law(
        120,
        "assert forget(f, {a, b, p, q}) == forget(forget(f, V), {a, b})
        assert forget(f, V) == forget(enf(f), V)
        assert forget(f | g, V) == forget(f, V) | forget(g, V)
        assert forget(f & g, V) |= forget(f, V) & forget(g, V)",
    );
}

/// The extra conjunct keeps the engine from using the law that is under test.
#[test]
fn proposition_6_homogeneity() {
    let each = ["AX", "EX", "AF", "EF"]
        .map(|op| format!("assert forget(enf({op} f) & EX(p | !p), V) == {op} forget(f, V)"));
    law(40, &each.join("\n"));
}

#[test]
fn proposition_8_duality() {
    law(
        120,
        "assert is_wsc(!snc(g, {a, b}, f), !g, {a, b}, f); assert is_snc(!wsc(g, {a}, K@*), !g, {a}, K@*)",
    );
}

#[test]
fn proposition_9_formulas_reduce_to_atoms() {
    law(
        120,
        "assert snc(g, {a, b}, f) == snc(r, {a, b}, f & (r <-> g)); assert wsc(g, {a, b}, f) == wsc(r, {a, b}, f & (r <-> g))",
    );
}

/// `n | ...` and `n & ...` range over other conditions, which the extreme ones must bound.
#[test]
fn theorem_8_conditions_under_a_formula() {
    law(
        120,
        "assert f |= g -> snc(g, {a, b}, f); assert f |= wsc(g, {a, b}, f) -> g
        assert f |= snc(g & n, {a, b}, f) -> n; assert f |= n -> wsc(g | n, {a, b}, f)",
    );
}

#[test]
fn theorem_9_conditions_under_a_structure() {
    law(
        120,
        "let all = {a, b, p, q}
        assert snc(g, {a}, K) == keep(char(K, all) & g, {a}); assert wsc(g, {a}, K) == !keep(char(K, all) & !g, {a})
        assert snc(g, {a}, L@*) == keep(nnf(char(L@*, all)) & g, {a})
        assert K@* |= (wsc(g, {a, b}, K@*) -> g) & (g -> snc(g, {a, b}, K@*)) & (snc(n, {a, b}, K@*) <-> n)",
    );
}

#[test]
fn algorithm_1_entails_forgetting() {
    law(
        60,
        "assert forget_bounded(f, V, 1) |= forget_bounded(f, V, 2); assert forget_bounded(f, V, 2) |= forget(f, V)",
    );
}
