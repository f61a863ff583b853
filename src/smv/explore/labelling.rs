//! From valuations to the labels of a structure.

use rustc_hash::FxHashMap;

use super::Valuations;
use crate::formula::Atom;
use crate::kripke::{Kripke, Rows, State, StateSet};
use crate::variables::expression::term::{Role, Variable};

/// The atoms of a larger domain are known to the structure only where they occur.
const LARGEST_DECLARED_DOMAIN: u64 = 256;

/// The labels are the true booleans, `variable = value` for the others, and the marks.
pub(super) fn labelled(
    variables: &[Variable],
    valuations: &Valuations,
    successors: Rows<State>,
    initial: Vec<State>,
    marks: &[(Atom, StateSet)],
) -> Kripke {
    let label = |variable: &Variable, index: u64| variable.domain.label(variable.name, index);
    let declared = |variable: &Variable| {
        let is_small = variable.role != Role::Input && variable.domain.size() <= LARGEST_DECLARED_DOMAIN;
        Vec::from_iter(
            (0..if is_small { variable.domain.size() } else { 0 }).map(|index| label(variable, index)),
        )
    };
    let small = Vec::from_iter(variables.iter().map(declared));
    let mut large = FxHashMap::default();
    let vocabulary =
        small.iter().flatten().flatten().chain(marks.iter().map(|(mark, _)| mark)).copied().collect();
    Kripke::new(Default::default(), successors, initial, vocabulary, |state| {
        let values = valuations.indices(state).filter_map(|(variable, index)| {
            match small[variable.index()].get(index as usize) {
                Some(atom) => *atom,
                None => *large
                    .entry((variable, index))
                    .or_insert_with(|| label(&variables[variable.index()], index)),
            }
        });
        let met = marks.iter().filter(|(_, states)| states.contains(state.index())).map(|(mark, _)| *mark);
        values.chain(met).collect::<Vec<_>>()
    })
}
