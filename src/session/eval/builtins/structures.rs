//! Bisimulation, characterizing formulas and trees.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builtin, F, K, L, N, Parameter, SetRole, V};
use crate::base::{Limit, Limited, OrderedMap};
use crate::formula::evaluate::Algebra;
use crate::kripke::check::Checker;
use crate::kripke::refine::Refinement;
use crate::kripke::{Kripke, State};
use crate::logic::Set;
use crate::render::document::Block;
use crate::render::tree::Forest;
use crate::session::error::Error;
use crate::session::eval::call::Call;
use crate::session::present::table;
use crate::session::value::{ReportForm, Value};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "states",
        forms: &[&[K], &[K, F]],
        role: SetRole::None,
        summary: "All states of K, or those that satisfy f.",
        example: "states(K, AX d)\n#> {s2, s3}",
        run: states,
    },
    Builtin {
        name: "table",
        forms: &[&[K], &[K, Parameter::Value("S")], &[K, F]],
        role: SetRole::None,
        summary: "All states of K, or the set S of them, with their values and successors; or with a column for each subformula of f.",
        example: "table(K, EX d)
#> state  d    EX d
#> s0     yes  no
#> s1     no   no
#> s2     no   yes
#> s3     no   yes",
        run: tabulate,
    },
    Builtin {
        name: "bisim",
        forms: &[&[K, L], &[K, L, V], &[K, L, V, N]],
        role: SetRole::Ignored,
        summary: "Whether K and L are V-bisimilar, or related by B_n.",
        example: "bisim(K@s2, K@s3, {se})\n#> yes",
        run: bisim,
    },
    Builtin {
        name: "minimize",
        forms: &[&[K]],
        role: SetRole::None,
        summary: "The smallest structure that is bisimilar to K.",
        example: "size(minimize(model { a {p} -> b; b {p} -> a }))\n#> 1",
        run: |call| Ok(call.structure(0)?.minimized(call.budget)?.into()),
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
        run: dis,
    },
    Builtin {
        name: "ch",
        forms: &[&[K], &[K, V]],
        role: SetRole::Kept,
        summary: "The characterization number: the last round in which B_n splits a class of reachable states.",
        example: "ch(K, {d})\n#> 1",
        run: |call| {
            Ok(Value::Number(Refinement::new(&visible(call)?.reachable(), call.budget)?.last_round() as u64))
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
        run: tree,
    },
];

/// The first argument, with exactly the atoms of V.
fn visible(call: &Call) -> Result<Kripke, Error> {
    Ok(call.scope.visible(call.structure(0)?)?)
}

fn states(call: &Call) -> Result<Value, Error> {
    let kripke = call.scope.labelled(call.structure(0)?)?;
    let states = match call.count() {
        1 => Rc::new(kripke.constant(true)),
        _ => Checker::new(&kripke, call.budget).states(&call.formula(1)?)?,
    };
    Ok(Value::Set(Set::States(kripke, states)))
}

fn tabulate(call: &Call) -> Result<Value, Error> {
    let structure = call.structure(0)?.clone();
    let kripke = &structure.kripke;
    let states: Vec<State> = match (call.count() == 2).then(|| call.value(1)) {
        None => kripke.states().collect(),
        Some(Value::Set(set)) => {
            let names = set.names();
            let own: FxHashMap<_, State> = kripke.states().map(|state| (kripke.name(state), state)).collect();
            let missing = |name: &String| call.error_at(1, format!("there is no state `{name}`"));
            let listed = names.iter().map(|name| own.get(name.as_str()).ok_or_else(|| missing(name)));
            let listed = listed.collect::<Result<FxHashSet<_>, _>>()?;
            kripke.states().filter(|state| listed.contains(state) != set.is_complement()).collect()
        }
        Some(_) => {
            let formula = call.worded(1)?;
            let labelled = call.scope.labelled(call.structure(0)?)?;
            return Ok(Value::report(ReportForm::Prose, move |budget| {
                Ok(vec![table::labelling(&labelled, &formula, budget)?])
            }));
        }
    };
    Ok(Value::report(ReportForm::Prose, move |budget| Ok(vec![table::values(&structure, &states, budget)?])))
}

fn bisim(call: &Call) -> Result<Value, Error> {
    let depth = (call.count() == 4).then(|| call.number(3)).transpose()?;
    Ok(call.scope.are_bisimilar([call.structure(0)?, call.structure(1)?], depth)?.into())
}

fn dis(call: &Call) -> Result<Value, Error> {
    let distance = call.scope.distance([call.pointed(0)?.0, call.pointed(1)?.0])?;
    Ok(distance.map_or(Value::Never, |depth| Value::Number(depth as u64)))
}

fn characterize(call: &Call) -> Result<Value, Error> {
    let tree = if call.count() == 3 { Some((call.pointed(0)?.1, call.number(2)?)) } else { None };
    Ok(call.scope.characterize(call.structure(0)?, tree)?.into())
}

fn tree(call: &Call) -> Result<Value, Error> {
    let forest = match (call.count(), call.value(0)) {
        (1, Value::Structure(_)) => {
            return Err(call.error("a computation tree needs a depth, as in `tree(K, 3)`"));
        }
        (1, _) => Forest::syntax(&call.worded(0)?, call.budget)?,
        _ => {
            let shown = call.structure(0)?.with_states(visible(call)?).shown(call.budget)?;
            Forest::computations(&shown, call.number(1)?, call.budget)?
        }
    };
    Ok(Value::Tree(Rc::new(forest)))
}

fn partition(call: &Call) -> Result<Value, Error> {
    let kripke = visible(call)?;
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
