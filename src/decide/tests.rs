//! On small formulas the tableau always answers first, so here each method is made to answer alone.

use fastrand::Rng;
use typed_arena::Arena;

use super::bounded;
use super::elimination::Elimination;
use super::game::{Ending, Game};
use super::local::Local;
use super::moves::Moves;
use super::simulation::Simulation;
use super::tableau::Tableau;
use crate::automaton::alternating::Alternating;
use crate::automaton::subsets::Precision;
use crate::base::Budget;
use crate::formula::{Atom, Binary, Equation, Extremum, Formula, Quantifier, Unary, Variable};

fn random(rng: &mut Rng, depth: usize, variable: Option<Variable>) -> Formula {
    let quantifier = Quantifier::All.signed(rng.bool());
    let choice = rng.usize(..12);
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
    let budget = Budget::default();
    let mut verdicts = [0; 2];
    let mut alternations = 0;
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
                resumed(
                    &budget,
                    Elimination::new(Moves::new(&automaton, &budget).unwrap()),
                    Elimination::run
                ),
                model.is_some(),
                "seed {seed}"
            );
        }
        let verdict = resumed(&budget, Simulation::new(&formula, &automaton, &budget), Simulation::run);
        assert!(verdict.is_none_or(|verdict| verdict.is_satisfiable() == model.is_some()), "seed {seed}");
        alternations += usize::from(!automaton.is_buchi());
        let verdict = bounded::SmallModels::new(&formula, 2).run(&budget).unwrap();
        assert!(verdict.is_none_or(|verdict| verdict.is_satisfiable() == model.is_some()), "seed {seed}");
        verdicts[usize::from(model.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 500), "{verdicts:?}");
    assert!(alternations > 100, "only {alternations} formulas alternate");
}

/// With many `EX` and many eventualities, where the order of its turns and its choice of `EX` matter.
#[test]
fn elimination_agrees_with_the_tableau_on_long_specifications() {
    let budget = Budget::default();
    let mut verdicts = [0; 2];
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
        let is_satisfiable = is_satisfiable(&formula, &budget);
        assert_eq!(
            Elimination::new(Moves::new(&automaton, &budget).unwrap()).run().unwrap(),
            is_satisfiable,
            "seed {seed}"
        );
        verdicts[usize::from(is_satisfiable)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 50), "{verdicts:?}");
}

fn is_satisfiable(formula: &Formula, budget: &Budget) -> bool {
    let automaton = Alternating::new(formula, &|_| false, budget).unwrap();
    Tableau::new(&automaton, Precision::Exact, budget).run().unwrap().is_some()
}

/// Rules in the usual patterns, over two atoms of the claims and one more.
fn rules(rng: &mut Rng, count: usize) -> Formula {
    let rule = |_| {
        let [condition, one, other] = [(); 3].map(|()| crate::testing::literal(rng, &["a", "b", "h"]));
        let quantifier = Quantifier::All.signed(rng.bool());
        let demand = match rng.usize(..5) {
            0 => Formula::binary(quantifier, Binary::Until, &one, &other),
            choice => one.under(quantifier, [Unary::Next, Unary::Finally, Unary::Globally][choice % 3]),
        };
        condition.implies(&demand).always()
    };
    Formula::all((0..count).map(rule))
}

fn game_refutes(premise: &Formula, claim: &Formula, budget: &Budget) -> bool {
    let automaton = Alternating::new(premise, &|_| false, budget).unwrap();
    resumed(budget, Game::new(&automaton, claim, budget).unwrap(), Game::run) == Ending::Refuted
}

/// Equations, the least fixpoints outside, in which each conjunction looks ahead once.
fn single_thread(rng: &mut Rng) -> Formula {
    let count = rng.usize(1..=4);
    let least = rng.usize(..3);
    let mut equation = |index: usize| {
        let mut way = |_| {
            let guard = Formula::all(
                (0..rng.usize(1..3)).map(|_| crate::testing::literal(rng, &["a", "b", "a", "b", "c"])),
            );
            guard.and(
                &Formula::variable(Variable::hole(rng.usize(..count)))
                    .next(Quantifier::All.signed(rng.bool())),
            )
        };
        let definition = Formula::any((0..2).map(&mut way));
        Equation {
            extremum: Extremum::Least.signed(index < least),
            variable: Variable::hole(index),
            definition,
        }
    };
    Formula::system(Formula::variable(Variable::hole(0)), (0..count).map(&mut equation).collect())
}

#[test]
fn the_game_is_exact_on_a_single_thread() {
    let budget = Budget::default();
    let mut verdicts = [0; 2];
    for seed in 0..8000 {
        let rng = &mut Rng::with_seed(seed);
        let premise = rules(rng, 3 + seed as usize % 5);
        let claim = single_thread(rng);
        let is_refuted = game_refutes(&premise, &claim, &budget);
        assert_eq!(is_refuted, !is_satisfiable(&premise.and(&claim), &budget), "seed {seed}");
        verdicts[usize::from(is_refuted)] +=
            usize::from([premise, claim].iter().all(|part| is_satisfiable(part, &budget)));
    }
    assert!(verdicts.iter().all(|count| *count > 300), "{verdicts:?}");
}

#[test]
fn the_game_refutes_nothing_that_has_a_model() {
    let budget = Budget::default();
    let mut refuted = 0;
    for seed in 0..8000 {
        let rng = &mut Rng::with_seed(seed);
        let premise = rules(rng, 4).and(&random(rng, 3, None).always());
        let claim = random(rng, 4, None).and(&random(rng, 3, None));
        if Alternating::new(&premise, &|_| false, &budget).unwrap().is_buchi()
            && game_refutes(&premise, &claim, &budget)
        {
            assert!(!is_satisfiable(&premise.and(&claim), &budget), "seed {seed}");
            refuted += usize::from([premise, claim].iter().all(|part| is_satisfiable(part, &budget)));
        }
    }
    assert!(refuted > 200, "only {refuted} need both parts");
}

#[test]
fn the_game_is_sound_where_a_fixpoint_recurs_at_the_same_state() {
    let budget = Budget::default();
    let own = Variable::hole(9);
    let mut refuted = 0;
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let premise = rules(rng, 4);
        let variable = Formula::variable(own);
        let step = variable.next(Quantifier::All.signed(rng.bool()));
        let definition = random(rng, 3, Some(own)).replace(|part| (*part == step).then(|| variable.clone()));
        let claim = Formula::fixpoint(Extremum::Least.signed(rng.bool()), own, definition);
        if claim.has_fixpoint() && game_refutes(&premise, &claim, &budget) {
            assert!(!is_satisfiable(&premise.and(&claim), &budget), "seed {seed}");
            refuted += usize::from([premise, claim].iter().all(|part| is_satisfiable(part, &budget)));
        }
    }
    assert!(refuted > 50, "only {refuted} need both parts");
}

#[test]
fn local_refutation_drops_only_cases_that_add_no_model() {
    let budget = Budget::default();
    let mut reduced_count = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let premise = rules(rng, 4);
        let condition = crate::testing::literal(rng, &["a", "b"]);
        let demands = random(rng, 2, None).and(&random(rng, 2, None).next(Quantifier::All));
        let claim = condition.implies(&demands).always().and(&random(rng, 3, None)).not();
        let formula = premise.and(&claim);
        let automata = Arena::new();
        let local = Local::new(&formula, &automata, &budget).unwrap();
        if let Some(reduced) = resumed(&budget, local, Local::run) {
            assert!(!is_satisfiable(&formula.iff(&reduced).not(), &budget), "seed {seed}");
            reduced_count += 1;
        }
    }
    assert!(reduced_count > 300, "only {reduced_count} are reduced");
}

/// Following one thread at a time, but set by set, takes over twenty times these steps.
#[test]
fn an_arbiter_entails_its_result_without_determinising() {
    let budget = Budget::default();
    let atom = |name: &str, index| Formula::atom(Atom::new(&format!("{name}{index}")));
    let rules = (0..5).flat_map(|client| {
        let grant = atom("g", client);
        let served = atom("r", client).implies(&grant.under(Quantifier::All, Unary::Finally));
        let alone = Formula::all((0..client).map(|other| atom("g", other).not()));
        [served.always(), grant.implies(&alone.and(&atom("busy", 0))).always()]
    });
    let arbiter = Formula::all(rules);
    let grants = Formula::all((0..5).map(|client| atom("g", client))).atoms();
    let result = crate::forget::forget(&arbiter, &grants, &budget).unwrap();
    assert_eq!(budget.attempt(20_000_000, || super::entails(&arbiter, &result, &budget)), Ok(Some(true)));
}

/// The thread of "from some point on, p" is renewed only while other duties are owed.
#[test]
fn one_thread_remembers_its_priority_while_duties_are_owed() {
    let budget = Budget::default();
    let [p, q] = ["p", "q"].map(|name| Formula::atom(Atom::new(name)));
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
