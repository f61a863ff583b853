//! Where the derived rules stand among the author's.

use crate::base::{Budget, Limited};
use crate::decide::premises::{Premises, Support};
use crate::formula::{Binary, Formula, Kind, Unary};
use crate::simplify::idiom::as_until;

/// A conjunct of a result, and the place in the input that it takes.
pub struct Placed {
    pub rule: Formula,
    pub place: usize,
    pub is_derived: bool,
}

/// A rule of a result, and the places in its group of the rules that it comes from.
#[derive(Clone)]
pub struct Derived {
    pub rule: Formula,
    pub sources: Vec<usize>,
}

/// Finds the sources of each of `rules` in the `group`. Where the `steps` do not suffice to prove them, they are all
/// that share an atom with it.
pub fn with_sources(
    group: &[Formula],
    rules: &[Formula],
    steps: u64,
    budget: &Budget,
) -> Limited<Vec<Derived>> {
    if group.len() == 1 || rules.len() == 1 {
        let from_all = |rule: &Formula| Derived { rule: rule.clone(), sources: (0..group.len()).collect() };
        return Ok(rules.iter().map(from_all).collect());
    }
    let atoms = Vec::from_iter(group.iter().map(Formula::atoms));
    let mut derived = Vec::new();
    for rule in rules {
        budget.spend(group.len())?;
        let own = rule.atoms();
        let sources = (0..group.len()).filter(|place| !atoms[*place].is_disjoint(&own)).collect();
        derived.push(Derived { rule: rule.clone(), sources });
    }
    budget.attempt(steps, || {
        let truth = Formula::constant(true);
        let premises = Premises::new(group, &truth, budget)?;
        for Derived { rule, sources } in derived.iter_mut().filter(|each| !each.rule.has_fixpoint()) {
            if let Support::Rules(enough) = premises.support(&premises.all(), rule)? {
                *sources = premises.minimal(enough, rule)?;
            }
        }
        Ok(())
    })?;
    Ok(derived)
}

/// In the order of their places. Derived conditions on the start stand together, where the first of them would.
pub fn arranged(mut conjuncts: Vec<Placed>) -> Vec<Formula> {
    let is_about_start =
        |each: &Placed| each.is_derived && each.rule.as_invariant().is_none() && !each.rule.has_fixpoint();
    let start =
        conjuncts.iter().filter(|each| is_about_start(each)).map(|each| each.place).min().unwrap_or(0);
    conjuncts.sort_by_key(|each| match is_about_start(each) {
        true => (start, false, each.rule.is_temporal(), each.place),
        false => (each.place, true, false, 0),
    });
    conjuncts.into_iter().map(|each| each.rule).collect()
}

/// The one case in which a rule of the author is merged into another: `AF g` closes a derived `A[f W g]`.
pub fn with_untils_closed(mut conjuncts: Vec<Placed>) -> Vec<Placed> {
    let is_eventuality = |rule: &&Formula| matches!(rule.kind(), Kind::Unary(_, Unary::Finally, _));
    let eventualities =
        Vec::from_iter(conjuncts.iter().map(|each| &each.rule).filter(is_eventuality).cloned());
    let mut merged = Vec::new();
    let is_open = |each: &&mut Placed| {
        each.is_derived && matches!(each.rule.kind(), Kind::Binary(_, Binary::WeakUntil, ..))
    };
    for weak in conjuncts.iter_mut().filter(is_open) {
        if let Some((until, used)) =
            eventualities.iter().find_map(|each| Some((as_until(&weak.rule, each)?, each)))
        {
            weak.rule = until;
            merged.push(used);
        }
    }
    conjuncts.retain(|each| !merged.contains(&&each.rule));
    conjuncts
}
