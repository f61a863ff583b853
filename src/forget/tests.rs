//! Each law alone: it fires, and it gives what the automaton gives without any law.

use std::mem::discriminant;

use fastrand::Rng;

use super::*;
use crate::formula::{Atom, Kind, Time};
use crate::simplify::door::{Assurance, CHEAP_PROOF, Unchecked};
use crate::simplify::rewrite::parse;
use crate::testing::{Operands, ctl};

const SEEDS: u64 = 60;

/// `p` and `q` are forgotten. `f`, `g` and `h` stand for formulas without them, and `x` and `y` for any.
fn problems() -> Vec<(Law, &'static str)> {
    let atom = Atom::new("p");
    let truth = Formula::constant(true);
    let ackermann = Law::Ackermann(truth.clone(), truth.clone());
    vec![
        (Law::Distribution, "x | y & p"),
        (Law::Distribution, "AF(x & p)"),
        (Law::Distribution, "E[f U (x & p)]"),
        (Law::Distribution, "A[f W (x & p)]"),
        (Law::Distribution, "A[(x & p) R f]"),
        (Law::Distribution, "!EG(x -> p)"),
        (Law::Frame, "f & AG(p -> EX !p & g) & AG(q <-> AX q | h)"),
        (Law::OnePolarity(Vec::new()), "A[(f & p & f) W (g & f)] & AG(h -> p)"),
        (Law::NextStep, "AX(p -> x) & EX(p & y) & EX(f & !p)"),
        (Law::Definition(atom, truth), "AG(p <-> f) & A[x U !p] & EG(p | g)"),
        (ackermann.clone(), "AG(p -> f) & AG(g -> A[h U p])"),
        (ackermann.clone(), "AG(f -> p) & E[g U !p]"),
        (ackermann.clone(), "AG(p -> f & EX p) & AG(g -> AF p)"),
        (ackermann, "(p -> f) & AG(p -> g) & AG(h -> E[(p | f) U (p & g)])"),
        (
            Law::Resolution(Vec::new()),
            "AG(p | q | f) & AG(!p | g) & (!q | h) & AG(p | !q | g) & (!p | !q | f) & AG(q | h)",
        ),
        (
            Law::Instance(atom, Formula::atom(atom)),
            "AG(f -> A[(a -> A[!c U p]) W c]) & AG(f -> A[(p -> A[!c U b]) W c])",
        ),
        (Law::Shift(atom), "AG(f -> AX p) & AG(g -> EX !p) & AG(p -> h)"),
        (Law::Splitting, "AG(f -> AX(p & EF q)) & AG(g -> AF !p & EG !q)"),
    ]
}

fn instance(pattern: &str, rng: &mut Rng) -> Formula {
    let mut operands = Operands::default();
    parse(pattern).replace(|part| match part.kind() {
        Kind::Atom(atom) if matches!(atom.as_str(), "x" | "y") => Some(ctl(rng, &["a", "b", "p", "q"], 1)),
        Kind::Atom(atom) if !matches!(atom.as_str(), "p" | "q") => Some(operands.named(*atom, rng)),
        _ => None,
    })
}

/// Whether `law` is the first to fit, after checking the step that is taken.
fn fires(law: &Law, formula: &Formula, hidden: &Atoms) -> bool {
    let budget = Budget::default();
    // Over so few atoms there is mostly an instance, which would hide the laws that are tried later.
    let repertoire = Repertoire { seeks_instances: matches!(law, Law::Instance(..)), ..Repertoire::ALL };
    let laws = Laws::new(hidden, repertoire, &budget);
    let mut project = |part: &Formula| Ok(projection::project(part, &laws.hidden, &budget)?.1);
    let step = laws.mentions(formula).then(|| laws.apply(formula, &mut project).unwrap()).flatten();
    step.is_some_and(|(applied, result)| {
        let checked = Unchecked::from(result).check(&project(formula).unwrap(), None, CHEAP_PROOF, &budget);
        assert_ne!(checked.unwrap().assurance, Assurance::Refuted, "{applied:?} on {formula:?}");
        discriminant(&applied) == discriminant(law)
    })
}

#[test]
fn each_law_fires_and_keeps_the_meaning() {
    let hidden = Atoms::from(["p", "q"].map(Atom::new));
    for (law, pattern) in problems() {
        let fired =
            (0..SEEDS).filter(|seed| fires(&law, &instance(pattern, &mut Rng::with_seed(*seed)), &hidden));
        assert!(fired.count() as u64 >= SEEDS / 4, "{law:?} seldom fires on {pattern}");
    }
}

#[test]
fn each_law_keeps_the_meaning_on_single_paths() {
    let hidden = Atoms::from(["p", "q"].map(Atom::new));
    let advance = (Law::Advance(Atom::new("p")), "AG(AX p <-> f & AX AX !p) & AG(g -> AX AF(p & h))");
    // The problem for splitting rests on `EF` and `EG`, and on a single path other laws fit it first.
    let splitting = (Law::Splitting, "AG(f -> A[p U a] & A[q U b]) & AG(g -> A[!p U c] & A[!q U d])");
    let problems = problems().into_iter().filter(|(law, _)| *law != Law::Splitting);
    for (law, pattern) in problems.chain([advance, splitting]) {
        let on_paths = |seed: u64| Time::Linear.adopt(&instance(pattern, &mut Rng::with_seed(seed)));
        let fired = (0..SEEDS).filter(|seed| fires(&law, &on_paths(*seed), &hidden));
        assert!(fired.count() as u64 >= SEEDS / 6, "{law:?} seldom fires on {pattern}");
    }
}

#[test]
fn the_law_for_structures_fires_and_keeps_the_meaning() {
    let budget = Budget::default();
    let hidden = Atoms::from([Atom::new("p")]);
    let mut fired = 0;
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let [described, asked] = [(); 2].map(|()| ctl(rng, &["a", "p"], 2));
        if let Some(model) =
            crate::decide::small_model(&described.and(&parse("EF a & EF !p")), None, &budget).unwrap()
        {
            fired += u64::from(fires(
                &Law::Structure,
                &model.characterizing_formula(&budget).unwrap().and(&asked),
                &hidden,
            ));
        }
    }
    assert!(fired >= SEEDS / 4, "{fired}");
}

#[test]
fn a_latch_is_forgotten_exactly() {
    let budget = Budget::default();
    let atom = Atom::new("p");
    let hidden = Atoms::from([atom]);
    let latches = [
        "AG(a -> AX p) & AG(p & f -> AX p) & AG(b -> p)",
        "p & AG(p & f -> AX p)",
        "AG(a -> AX A[(p & f) U b]) & AG(c -> p)",
    ];
    let uses = [
        "AG(g -> AF(!p & h))",
        "AG(g -> AX(p -> h))",
        "A[(p -> g) U h]",
        "AG(g -> A[h W AX !p])",
        "AF AG(p -> g)",
    ];
    for (latch, usage) in latches.iter().flat_map(|latch| uses.map(|usage| (latch, usage))) {
        for seed in 0..SEEDS / 3 {
            let pattern = parse(&format!("{latch} & {usage}"));
            let rng = &mut Rng::with_seed(seed);
            let filled = pattern.replace(|part| {
                part.as_literal().filter(|(own, _)| *own != atom).map(|_| ctl(rng, &["a", "b", "c"], 1))
            });
            let formula = Time::Linear.adopt(&filled);
            let Some(result) = latch::forget_latch(formula.conjuncts(), atom, &budget).unwrap() else {
                assert_ne!(seed, 1, "no latch is found in {latch} & {usage}");
                continue;
            };
            let exact = forget(&formula, &hidden, &budget).unwrap();
            let checked = Unchecked::from(result).check(&exact, None, CHEAP_PROOF, &budget).unwrap();
            assert_ne!(checked.assurance, Assurance::Refuted, "{formula:?}");
        }
    }
}
