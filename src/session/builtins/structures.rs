//! Bisimulation, characterizing formulas and trees.

use std::rc::Rc;

use super::{Builtin, F, K, L, N, Parameter, SetRole, V};
use crate::base::{Limit, Limited, OrderedMap};
use crate::formula::evaluate::Algebra;
use crate::kripke::Kripke;
use crate::kripke::bisimulation::Comparison;
use crate::kripke::check::Checker;
use crate::kripke::refine::Refinement;
use crate::render::document::Block;
use crate::render::tree::Forest;
use crate::session::call::Call;
use crate::session::error::Error;
use crate::session::questions::bisimilarity;
use crate::session::term::Term;
use crate::session::value::{ReportForm, Set, Value};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "states",
        forms: &[&[K], &[K, F]],
        role: SetRole::None,
        summary: "All states of K, or those that satisfy f.",
        example: "states(K, AX d)\n#> {s2, s3}",
        run: |call| {
            let kripke = call.structure(0)?.kripke;
            let states = match call.count() {
                1 => Rc::new(kripke.constant(true)),
                _ => Checker::new(&kripke, call.budget).states(&call.formula(1)?)?,
            };
            Ok(Value::Set(Set::States(kripke, states)))
        },
    },
    Builtin {
        name: "bisim",
        forms: &[&[K, L], &[K, L, V], &[K, L, V, N]],
        role: SetRole::Ignored,
        summary: "Whether K and L are V-bisimilar, or related by B_n.",
        example: "bisim(K@s2, K@s3, {se})\n#> yes",
        run: |call| {
            let (left, right, depth) = (
                call.structure(0)?,
                call.structure(1)?,
                (call.count() == 4).then(|| call.number(3)).transpose()?,
            );
            Ok(bisimilarity(
                [&left.kripke, &right.kripke],
                &(&call.universe() - &call.ignored()?),
                depth,
                call.budget,
            )?)
        },
    },
    Builtin {
        name: "minimize",
        forms: &[&[K]],
        role: SetRole::None,
        summary: "The smallest structure that is bisimilar to K.",
        example: "size(minimize(model { a {p} -> b; b {p} -> a }))\n#> 1",
        run: |call| Ok(call.structure(0)?.kripke.minimized(call.budget)?.into()),
    },
    Builtin {
        name: "partition",
        forms: &[&[K], &[K, V]],
        role: SetRole::Kept,
        summary: "The classes of B_0, B_1, ... on V, until they no longer change.",
        example: "partition(K, {d})\n#> B_0: {s0} {s1, s2, s3}\n#> B_1: {s0} {s1} {s2, s3}",
        run: partition,
    },
    Builtin {
        name: "dis",
        forms: &[
            &[Parameter::Value("K@s"), Parameter::Value("K@t")],
            &[Parameter::Value("K@s"), Parameter::Value("K@t"), V],
        ],
        role: SetRole::Kept,
        summary: "The least depth at which the two states differ on V, or never.",
        example: "dis(K@s1, K@s2, {d})\n#> 1",
        run: |call| {
            let comparison =
                Comparison::new(&call.pointed(0)?.0, &call.pointed(1)?.0, &call.kept()?, call.budget)?;
            Ok(comparison.mismatch().map_or(Value::Never, |mismatch| Value::Number(mismatch.depth as u64)))
        },
    },
    Builtin {
        name: "ch",
        forms: &[&[K], &[K, V]],
        role: SetRole::Kept,
        summary: "The characterization number: the last round in which B_n splits a class of reachable states.",
        example: "ch(K, {d})\n#> 1",
        run: |call| {
            Ok(Value::Number(Refinement::new(&on_kept(call)?.reachable(), call.budget)?.last_round() as u64))
        },
    },
    Builtin {
        name: "char",
        forms: &[&[K], &[K, V], &[K, V, N]],
        role: SetRole::Kept,
        summary: "The characterizing formula of K on V, or of its computation tree of depth n.",
        example: "char(K, {d}, 1)\n#> AX !d & d",
        run: characterize,
    },
    Builtin {
        name: "tree",
        forms: &[&[K, N], &[K, N, V], &[F]],
        role: SetRole::Kept,
        summary: "The computation tree of K to depth n; or the syntax tree of f.",
        example: "tree(K@s1, 1)\n#> s1 {s}\n#> |-- s2 {se}\n#> `-- s3 {}",
        run: |call| {
            Ok(Value::Tree(Rc::new(match call.count() {
                1 if call.is_structure(0) => {
                    return Err(call.error("a computation tree needs a depth, as in `tree(K, 3)`"));
                }
                1 => Forest::syntax(&call.worded(0)?, call.budget)?,
                _ => Forest::computations(&on_kept(call)?, call.number(1)?, call.budget)?,
            })))
        },
    },
];

/// The first argument, with exactly the atoms of V.
fn on_kept(call: &Call) -> Result<Kripke, Error> {
    Ok(call.structure(0)?.kripke.on_atoms(&call.kept()?))
}

fn characterize(call: &Call) -> Result<Value, Error> {
    /// A shorter formula is easier to read written out.
    const SMALLEST_OUTLINED: u64 = 25;
    let (kripke, depth) = (on_kept(call)?, (call.count() == 3).then(|| call.number(2)).transpose()?);
    let formula = match depth {
        Some(depth) => kripke.tree_formula(call.pointed(0)?.1, depth, call.budget)?,
        None => kripke.characterizing_formula(call.budget)?,
    };
    let is_small = formula.size() >= SMALLEST_OUTLINED && formula.subformulas().len() <= 2_000;
    let mut term = Term::from(formula);
    term.outline = if is_small { kripke.outline(depth, call.budget)?.map(Rc::new) } else { None };
    Ok(Value::Formula(term))
}

fn partition(call: &Call) -> Result<Value, Error> {
    let kripke = on_kept(call)?;
    let refinement = Refinement::new(&kripke, call.budget)?;
    Ok(Value::report(ReportForm::Prose, move |budget| {
        let rounds = refinement.last_round() + 1;
        let names = rounds as u64 * kripke.state_count() as u64;
        budget.admit_bytes(Limit::FileSize, 4 * names)?;
        let classes = |round: usize| {
            let mut classes: OrderedMap<_, Vec<String>> = OrderedMap::default();
            budget.spend(20 * kripke.state_count())?;
            for state in kripke.states() {
                classes.entry(refinement.class_in(round, state)).or_default().push(kripke.name(state).into());
            }
            Ok(classes.into_values().collect())
        };
        Ok(vec![Block::Partition((0..rounds).map(classes).collect::<Limited<_>>()?)])
    }))
}
