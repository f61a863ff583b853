//! Makes a model small enough to read: merges states, then drops edges and labels, while it stays a model.

use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::{Atom, Formula};
use crate::kripke::{Kripke, Rows, State, StateNames};
use crate::tuning::cost;

#[derive(Clone, Copy)]
enum Edit {
    /// All edges into the first state go to the second.
    Merge(State, State),
    DropEdge(State, State),
    DropLabel(State, Atom),
}

/// Spends at most `steps` on it. States are numbered in breadth-first order.
pub fn shrink(model: &Kripke, formula: &Formula, steps: u64, budget: &Budget) -> Limited<Kripke> {
    let mut best = edited(&model.minimized(budget)?, None);
    budget.attempt(steps, || {
        let mut improved = true;
        while std::mem::take(&mut improved) {
            // Edits before this one have just failed, so the pass goes on from here.
            let mut position = 0;
            loop {
                let current = best.clone();
                let mut found = None;
                for edit in edits(&current).skip(position) {
                    budget.spend(cost::PASS + cost::LOOKUP * current.edge_count())?;
                    let candidate = edited(&current, Some(edit));
                    if candidate.satisfies(formula, budget)? {
                        found = Some(candidate);
                        break;
                    }
                    position += 1;
                }
                let Some(smaller) = found else { break };
                (best, improved) = (smaller, true);
            }
        }
        Ok(())
    })?;
    Ok(edited(&best.minimized(budget)?, None))
}

fn edits(model: &Kripke) -> impl Iterator<Item = Edit> {
    let merges = model.states().flat_map(|gone| {
        model.states().filter(move |kept| *kept != gone).map(move |kept| Edit::Merge(gone, kept))
    });
    let branching = model.states().filter(|from| model.successors(*from).len() > 1);
    let edges =
        branching.flat_map(|from| model.successors(from).iter().map(move |to| Edit::DropEdge(from, *to)));
    let labels =
        model.states().flat_map(|state| model.labels(state).map(move |atom| Edit::DropLabel(state, atom)));
    merges.chain(edges).chain(labels)
}

/// The reachable part after the edit, renumbered.
fn edited(model: &Kripke, edit: Option<Edit>) -> Kripke {
    let image = |state: State| match edit {
        Some(Edit::Merge(gone, kept)) if gone == state => kept,
        _ => state,
    };
    let mut states = OrderedSet::from_iter([image(model.initial()[0])]);
    let mut successors = Rows::default();
    while let Some(&from) = states.get_index(successors.len()) {
        let is_kept =
            |to: &&State| !matches!(edit, Some(Edit::DropEdge(one, other)) if (one, other) == (from, **to));
        let targets = model.successors(from).iter().filter(is_kept);
        successors.push_set(targets.map(|to| State::new(states.insert_full(image(*to)).0)));
    }
    Kripke::new(
        StateNames::default(),
        successors,
        vec![State::new(0)],
        model.vocabulary().collect(),
        |state| {
            let old = states[state.index()];
            model.labels(old).filter(
                move |atom| !matches!(edit, Some(Edit::DropLabel(at, gone)) if (at, gone) == (old, *atom)),
            )
        },
    )
}
