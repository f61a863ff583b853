//! On small formulas the tableau always answers first, so here each method is made to answer alone.

use fastrand::Rng;

use super::{Alternating, Budget, Elimination, Formula, Precision, Simulation, Tableau, bounded};
use crate::formula::{Atom, Binary, Extremum, Quantifier, Unary, Variable};

fn random(rng: &mut Rng, depth: usize, variable: Option<Variable>) -> Formula {
    let (quantifier, choice) = (Quantifier::All.signed(rng.bool()), rng.usize(..12));
    let mut sub = |variable| random(rng, depth - 1, variable);
    match (choice, variable) {
        (..4, Some(variable)) if depth == 0 => Formula::variable(variable).next(quantifier),
        _ if depth == 0 => {
            Formula::atom(Atom::new(["a", "b"][choice % 2])).signed(quantifier == Quantifier::All)
        }
        (0 | 1, None) => {
            let own = Variable::hole(depth);
            Formula::fixpoint(Extremum::Least.signed(choice == 0), own, sub(Some(own)))
        }
        (..4, _) => sub(variable).and(&sub(variable)),
        (4 | 5, _) => sub(variable).or(&sub(variable)),
        (6, _) => Formula::binary(quantifier, Binary::Until, &sub(variable), &sub(variable)),
        _ => sub(variable).under(quantifier, [Unary::Next, Unary::Finally, Unary::Globally][choice % 3]),
    }
}

#[test]
fn the_methods_agree() {
    let (budget, mut verdicts, mut alternations) = (Budget::default(), [0; 2], 0);
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let formula = Formula::all((0..4).map(|_| random(rng, 3, None)));
        let automaton = Alternating::new(&formula, &|_| false, &budget).unwrap();
        let model = resumed(&budget, Tableau::new(&automaton, Precision::Exact, &budget), Tableau::run);
        assert!(
            model.as_ref().is_none_or(|model| model.satisfies(&formula, &budget).unwrap()),
            "seed {seed}"
        );
        if automaton.is_buchi() {
            assert_eq!(
                resumed(&budget, Elimination::new(&automaton, &budget), Elimination::run),
                model.is_some(),
                "seed {seed}"
            );
        }
        let room = Default::default();
        let verdict =
            resumed(&budget, Simulation::new(&formula, &automaton, &room, &budget), Simulation::run);
        assert!(verdict.is_none_or(|verdict| verdict.is_satisfiable() == model.is_some()), "seed {seed}");
        alternations += usize::from(!automaton.is_buchi());
        let verdict = bounded::Search::new(&formula, 2).run(&budget).unwrap();
        assert!(verdict.is_none_or(|verdict| verdict.is_satisfiable() == model.is_some()), "seed {seed}");
        verdicts[usize::from(model.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 500), "{verdicts:?}");
    assert!(alternations > 100, "only {alternations} formulas alternate");
}

/// With many `EX` and many eventualities, where the order of its turns and its choice of `EX` matter.
#[test]
fn elimination_agrees_with_the_tableau_on_long_specifications() {
    let (budget, mut verdicts) = (Budget::default(), [0; 2]);
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let mut rule = |index: usize| {
            let [condition, one, other] =
                [(); 3].map(|()| crate::testing::literal(rng, &["a", "b", "c", "d", "e"]));
            let demand = match index % 4 {
                0 => Formula::binary(Quantifier::All.signed(rng.bool()), Binary::Until, &one, &other),
                1 if seed % 2 == 0 => one.under(Quantifier::All, Unary::Finally).next(Quantifier::All),
                1 => one.under(Quantifier::Exists, Unary::Globally),
                _ => one.or(&other).and(&condition).next(Quantifier::Exists),
            };
            condition.implies(&demand).always()
        };
        let formula = Formula::all((0..16).map(&mut rule));
        let automaton = Alternating::new(&formula, &|_| false, &budget).unwrap();
        let is_satisfiable = Tableau::new(&automaton, Precision::Exact, &budget).run().unwrap().is_some();
        assert_eq!(Elimination::new(&automaton, &budget).run().unwrap(), is_satisfiable, "seed {seed}");
        verdicts[usize::from(is_satisfiable)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 50), "{verdicts:?}");
}

/// The thread of "from some point on, p" is renewed only while other duties are owed.
#[test]
fn one_thread_remembers_its_priority_while_duties_are_owed() {
    let (budget, [p, q]) = (Budget::default(), ["p", "q"].map(|name| Formula::atom(Atom::new(name))));
    let [outer, inner] = [0, 1].map(Variable::hole);
    let step = p
        .and(&Formula::variable(inner).next(Quantifier::All))
        .or(&Formula::variable(outer).next(Quantifier::All));
    let settles =
        Formula::fixpoint(Extremum::Least, outer, Formula::fixpoint(Extremum::Greatest, inner, step));
    let often = |goal: &Formula| goal.under(Quantifier::All, Unary::Finally).always();
    let automaton =
        Alternating::new(&Formula::all([settles, often(&p.not()), often(&p.and(&q))]), &|_| false, &budget)
            .unwrap();
    assert!(Tableau::new(&automaton, Precision::OneThread, &budget).run().unwrap().is_none());
}

/// Runs a method in many short turns, to show that being stopped anywhere does no harm.
fn resumed<M, T>(budget: &Budget, mut method: M, run: impl Fn(&mut M) -> crate::base::Limited<T>) -> T {
    let mut steps = 7;
    loop {
        if let Some(result) = budget.attempt(steps, || run(&mut method)).unwrap() {
            return result;
        }
        steps += steps / 3;
    }
}
