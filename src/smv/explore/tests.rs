//! The decision diagram of a random model, against the search: the same solutions, in the same order.

use fastrand::Rng;

use super::encoding::Encoding;
use super::packing::Packing;
use super::relation::{Diagrams, Relation};
use super::search::Backtracker;
use crate::base::{Budget, OrderedSet};
use crate::smv::compile::instantiate::Namespace;
use crate::smv::compile::machine::Machine;
use crate::smv::syntax::ast::Tree;
use crate::smv::syntax::parse;
use crate::variables::expression::symbolic::Compiler;

const VARIABLES: &str =
    "IVAR i : 0..2; VAR n : -3..4; e : {on, 2, off}; w : signed word[3]; IVAR j : boolean;";

/// In a template, a capital after `$` stands for an expression of that type.
fn expression(rng: &mut Rng, sort: char, depth: usize) -> String {
    let (leaves, inner): (&[&str], &[&str]) = match sort {
        'B' => (
            &["j", "e = on", "next(e) = e", "next(e) != 2", "e = next(n)"],
            &[
                "$B & $B",
                "$B | $B",
                "$B -> $B",
                "$B xor $B",
                "!$B",
                "$N < $N",
                "$N >= $N",
                "$N = $N",
                "$W <= $W",
                "$W = $W",
                "$N in $S",
                "$S in $S",
                "bool($N)",
                "bool($W[1:1])",
            ],
        ),
        'N' => (
            &["n", "i", "next(n)", "2", "-3"],
            &[
                "$N + $N",
                "$N - $N",
                "$N * $N",
                "$N / $N",
                "$N mod $N",
                "abs($N)",
                "min($N, $N)",
                "max($N, $N)",
                "count($B, $B)",
                "toint($W)",
                "toint(unsigned($W))",
                "$B ? $N : $N",
                "case $B : $N; $B : $N; esac",
            ],
        ),
        'W' => (
            &["w", "next(w)", "0sd3_1", "-0sd3_4"],
            &[
                "$W + $W",
                "$W * $W",
                "$W / $W",
                "$W mod $W",
                "-$W",
                "!$W",
                "$W & $W",
                "$W xnor $W",
                "$W -> $W",
                "$W << i",
                "$W >> $N",
                "resize($W * $W, 3)",
                "extend(resize($W, 2), 1)",
                "signed(word1($B) :: $W[2:1])",
            ],
        ),
        _ => (&["{n, 1}", "0..2", "i..3"], &["$S union $N", "$B ? $S : $S", "{$N, $N}"]),
    };
    let options = if depth == 0 || rng.u8(..5) == 0 { leaves } else { inner };
    let mut parts = options[rng.usize(..options.len())].split('$');
    let first = parts.next().unwrap_or_default().to_owned();
    format!(
        "({})",
        parts.fold(first, |text, part| text
            + &expression(rng, part.as_bytes()[0].into(), depth - 1)
            + &part[1..])
    )
}

#[test]
fn the_relation_lists_what_the_search_finds() {
    let budget = &Budget::default();
    let mut compared = 0;
    for rng in (0..250).map(Rng::with_seed).collect::<Vec<_>>().iter_mut() {
        let offered = expression(rng, 'S', 1).replace("next(n)", "n");
        let assignment = if rng.bool() { format!("ASSIGN next(n) := {offered};") } else { String::new() };
        let text =
            format!("MODULE main {VARIABLES} {assignment} TRANS {} FAIRNESS j", expression(rng, 'B', 4));
        let mut tree = Tree::default();
        let modules = parse::program(&text, &mut tree, budget).unwrap();
        let namespace = &mut Namespace::new(tree, modules, budget).unwrap();
        let machine = Machine::new(namespace, budget).unwrap();
        let packing = Packing::new(&namespace.variables);
        let marks = &machine.step_fairness;
        let mut compiler = Compiler::new(budget);
        let mut search = Backtracker::new(&machine.step, namespace, budget).unwrap();
        let encoding = Encoding::new(namespace, &machine.step, budget).unwrap();
        let diagrams = Diagrams::new(&machine.step, marks, namespace, &encoding, &mut compiler).unwrap();
        let mut relation =
            Relation::new(&diagrams, (&compiler, &encoding), (&packing, 1), &search.order(), budget)
                .unwrap()
                .unwrap();
        for _ in 0..6 {
            let mut current = [0];
            let mut evaluator = namespace.evaluator();
            let mut expected = OrderedSet::default();
            packing.pack(
                &Vec::from_iter(namespace.variables.iter().map(|own| rng.u64(..own.domain.size()))),
                &mut current,
            );
            evaluator.enter(packing.unpack(&namespace.variables, &current));
            let outcome = search.run(&mut evaluator, |evaluator, indices| {
                let mut row = [0, u64::from(evaluator.holds(marks[0])?)];
                packing.pack(indices, &mut row);
                expected.insert(row.to_vec());
                Ok(())
            });
            assert!(outcome.is_err() || !relation.suspects(&current), "{text}");
            if outcome.is_ok() {
                let mut words = Vec::new();
                relation.solve(&current, &mut words).unwrap();
                let mut found = Vec::from_iter(words.chunks(2).map(<[u64]>::to_vec));
                found.sort_by_cached_key(|row| relation.sort_key(&current, row));
                assert_eq!(found, Vec::from_iter(expected), "{text}");
                compared += usize::from(!found.is_empty());
            }
        }
    }
    assert!(compared > 600, "{compared}");
}
