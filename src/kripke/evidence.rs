//! The part of a structure that shows why a formula holds.
//!
//! It is the verifier's winning strategy in the model checking game: one successor where the verifier chooses, and
//! all where the refuter does (Clarke, Jha, Lu and Veith, LICS 2002). A path that leads there is unrolled.

use rustc_hash::FxHashSet;

use super::check::Checker;
use super::trace::{End, Trace};
use super::{Kripke, Rows, State, StateNames};
use crate::base::{Budget, Limited};
use crate::formula::Formula;

impl Kripke {
    /// A part of this structure that satisfies the formula, which holds at all its initial states.
    pub fn showing(&self, formula: &Formula, budget: &Budget) -> Limited<Kripke> {
        let mut kept = Checker::new(self, budget).needed_edges(formula)?;
        // Where nothing more is to be shown, one successor will do, and best one that is there already.
        let mut inside = self.reached_by(&kept);
        let mut pending = Vec::from_iter(inside.ones().map(State::new));
        while let Some(state) = pending.pop() {
            if !self.edges_from(state).any(|(edge, _)| kept.contains(edge.index())) {
                let nearest = self.edges_from(state).min_by_key(|(_, to)| !inside.contains(to.index()));
                let (edge, to) = nearest.expect("each state has a successor");
                kept.insert(edge.index());
                pending.extend((!inside.put(to.index())).then_some(to));
            }
        }
        Ok(self.part(&kept))
    }
}

impl Trace {
    /// The name of each state on it. One that comes again before the end gets a prime each time.
    pub fn names(&self, whole: &Kripke) -> Vec<String> {
        let own: FxHashSet<String> = self.states.iter().map(|state| whole.name(*state).into()).collect();
        let mut taken = FxHashSet::default();
        let mut names =
            Vec::from_iter(self.states.iter().map(|state| fresh(&whole.name(*state), &own, &mut taken)));
        if let End::Loop(index) = self.end {
            names[self.states.len() - 1] = names[index].clone();
        }
        names
    }

    /// The path as a structure of its own. A lasso is closed, and any other path goes on into the part that shows
    /// what is said of its last state.
    pub fn alone(&self, whole: &Kripke, budget: &Budget) -> Limited<Kripke> {
        let (&last, stem) = self.states.split_last().expect("a path has a state");
        let (beyond, end) = match &self.end {
            End::Loop(index) => (None, *index),
            End::Satisfying(formula) => {
                let beyond = whole.starting_at([last]).showing(formula, budget)?;
                let end = stem.len() + beyond.initial()[0].index();
                (Some(beyond), end)
            }
        };
        let path_names = self.names(whole);
        let mut names = StateNames::default();
        let mut successors = Rows::default();
        let mut labels = Vec::new();
        for (index, state) in stem.iter().enumerate() {
            names.push(&path_names[index]);
            successors.push([State::new(if index + 1 < stem.len() { index + 1 } else { end })]);
            labels.push((whole, *state));
        }
        if let Some(beyond) = &beyond {
            let own = beyond.states().map(|state| beyond.name(state).into()).collect();
            let mut taken = path_names.iter().cloned().collect();
            for state in beyond.states() {
                names.push(&match state == beyond.initial()[0] {
                    true => path_names[stem.len()].clone(),
                    false => fresh(&beyond.name(state), &own, &mut taken),
                });
                successors
                    .push(beyond.successors(state).iter().map(|next| State::new(stem.len() + next.index())));
                labels.push((beyond, state));
            }
        }
        let start = State::new(if stem.is_empty() { end } else { 0 });
        Ok(Kripke::new(names, successors, vec![start], whole.vocabulary().collect(), |state| {
            let (structure, origin) = labels[state.index()];
            structure.labels(origin)
        }))
    }
}

/// The name, with primes until it is not taken and is no other state's own.
fn fresh(name: &str, own: &FxHashSet<String>, taken: &mut FxHashSet<String>) -> String {
    let mut primed = name.to_owned();
    while primed != name && own.contains(&primed) || !taken.insert(primed.clone()) {
        primed.push('\'');
    }
    primed
}
