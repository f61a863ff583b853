//! Chooses the subformulas of a big formula that are printed once, as abbreviations in a `where`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Formula, Kind};

/// Smaller formulas are written out.
const SMALLEST_SHARING: u64 = 200;
const SMALLEST_ABBREVIATION: u64 = 7;

/// Whether writing it out would be much longer than abbreviating.
pub fn is_worthwhile(formula: &Formula) -> bool {
    let own_length = |part: &Formula| match part.size() {
        ..SMALLEST_ABBREVIATION => 0,
        _ => part
            .children()
            .map(|child| if child.size() < SMALLEST_ABBREVIATION { 1 + child.size() } else { 2 })
            .sum(),
    };
    formula.size() >= SMALLEST_SHARING
        && formula.subformulas().into_iter().map(own_length).sum::<u64>() < formula.size() / 3 * 2
}

/// The closed subformulas that occur more than once, inner ones first.
pub fn closed_repeats(formula: &Formula) -> Vec<&Formula> {
    repeats(formula.subformulas(), Formula::is_closed, &FxHashSet::default())
}

/// The same for the open subformulas of a fixpoint that are under no inner binder.
pub fn open_repeats(fixpoint: &Formula) -> Vec<&Formula> {
    let is_entered =
        |part: &Formula| part == fixpoint || !part.is_closed() && !matches!(part.kind(), Kind::Fixpoint(_));
    // An equation should not just name an abbreviation.
    let definitions: FxHashSet<&Formula> = fixpoint.children().collect();
    repeats(fixpoint.subformulas_where(is_entered), |part| !part.is_closed(), &definitions)
}

fn repeats<'a>(
    parts: Vec<&'a Formula>,
    is_eligible: impl Fn(&Formula) -> bool,
    written_out: &FxHashSet<&Formula>,
) -> Vec<&'a Formula> {
    let mut uses: FxHashMap<&Formula, usize> = FxHashMap::default();
    for part in parts.iter().rev() {
        let copies = if written_out.contains(part) { uses.get(part).copied().unwrap_or(1) } else { 1 };
        part.children().for_each(|child| *uses.entry(child).or_default() += copies);
    }
    let is_repeated = |part: &&Formula| {
        part.size() >= SMALLEST_ABBREVIATION && uses.get(part).is_some_and(|uses| *uses > 1)
    };
    parts
        .into_iter()
        .filter(|part| is_repeated(part) && is_eligible(part) && !written_out.contains(part))
        .collect()
}
