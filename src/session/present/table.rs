//! The states of a structure as rows: with their values and successors, or with the subformulas that hold.

use crate::base::{Budget, Limit, Limited, Name};
use crate::formula::{Atom, Formula};
use crate::kripke::check::Checker;
use crate::kripke::{Kripke, State};
use crate::logic::Structure;
use crate::render::document::{Block, Grid, Inline, phrase};

/// About what a cell takes when it is printed.
const BYTES_PER_CELL: u64 = 8;

fn admit(rows: usize, columns: usize, budget: &Budget) -> Limited<()> {
    budget.admit_bytes(Limit::FileSize, BYTES_PER_CELL * rows as u64 * columns as u64)?;
    budget.spend(rows * columns)
}

/// A column for each variable, and one for the labels that are no value of one.
pub fn values(structure: &Structure, states: &[State], budget: &Budget) -> Limited<Block> {
    let kripke = &structure.kripke;
    let valuation = |state: State| structure.types.valuation(kripke, state);
    let variables: Vec<Name> =
        valuation(kripke.initial()[0]).into_iter().map(|(variable, _)| variable).collect();
    let is_plain =
        |atom: &Atom| structure.types.as_value(*atom).is_none_or(|(own, _)| !variables.contains(&own));
    let has_labels = variables.is_empty() || kripke.vocabulary().any(|atom| is_plain(&atom));
    admit(states.len(), variables.len() + 3 + kripke.edge_count() / kripke.state_count(), budget)?;

    let mut heading = phrase!["state", "initial"];
    heading.extend(variables.iter().map(|variable| Inline::Formula(Formula::atom((*variable).into()))));
    heading.extend(has_labels.then(|| "labels".into()));
    heading.push("successors".into());
    let mut initial = kripke.no_states();
    initial.extend(kripke.initial().iter().map(|state| state.index()));
    let row = |&state: &State| {
        budget.spend(100 * heading.len())?;
        let own = valuation(state);
        let value = |variable: &Name| own.iter().find(|(name, _)| name == variable).map(|(_, value)| value);
        let mut cells =
            phrase![Inline::state(kripke.name(state)), Inline::Verdict(initial.contains(state.index()))];
        cells.extend(
            variables.iter().map(|variable| value(variable).map_or("".into(), |value| Inline::Value(*value))),
        );
        let labels = kripke.labels(state).filter(is_plain).map(|atom| atom.to_string());
        cells.extend(has_labels.then(|| Inline::Set(labels.collect())));
        cells.push(Inline::Set(
            kripke.successors(state).iter().map(|next| kripke.name(*next).into()).collect(),
        ));
        Ok(cells)
    };
    let rows = states.iter().map(row).collect::<Limited<_>>()?;
    Ok(Block::Grid(Grid { heading, rows }))
}

/// The labelling algorithm as it is done by hand, operands first. A part that has no value at a state, as under a fixpoint or an `ltl(...)`, has no column.
pub fn labelling(kripke: &Kripke, formula: &Formula, budget: &Budget) -> Limited<Block> {
    let mut parts = formula.subformulas();
    parts.retain(|part| !part.has_path_operator());
    parts.retain(|part| part.is_closed() && (part.as_constant().is_none() || *part == formula));
    parts.sort_by_key(|part| part.size() > 1);
    admit(kripke.state_count(), parts.len() + 1, budget)?;
    let mut checker = Checker::new(kripke, budget);
    let truths = parts.iter().map(|part| checker.states(part)).collect::<Limited<Vec<_>>>()?;
    let row = |state: State| {
        let verdicts = truths.iter().map(|truth| Inline::Verdict(truth.contains(state.index())));
        [Inline::state(kripke.name(state))].into_iter().chain(verdicts).collect()
    };
    let heading =
        ["state".into()].into_iter().chain(parts.into_iter().cloned().map(Inline::Formula)).collect();
    Ok(Block::Grid(Grid { heading, rows: kripke.states().map(row).collect() }))
}
