//! Consequences in the user's own words.
//!
//! Often one or two conjuncts alone stop the laws. Without those, but with what they imply by resolution, the
//! laws give a consequence that still reads like the specification.

use super::Forgetter;

use super::conjunct::{Conjunct, Reach};
use super::laws::{Laws, Repertoire};
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::polarity::Place;
use crate::formula::{Atoms, Formula};

/// CTL formulas without the hidden atoms that follow from `parts` together, the shortest first.
pub fn by_omission(parts: &[Formula], hidden: &Atoms, budget: &Budget) -> Limited<Vec<Formula>> {
    let conjuncts: Vec<Conjunct> = parts.iter().map(|part| Conjunct::new(part, hidden)).collect();
    let mut omissions: OrderedSet<Vec<usize>> = (0..conjuncts.len()).map(|index| vec![index]).collect();
    for (atom, positive) in
        conjuncts.iter().flat_map(|each| each.places.keys()).flat_map(|atom| [(*atom, true), (*atom, false)])
    {
        let obstructs =
            |index: &usize| conjuncts[*index].places_of(atom).has(Place { positive, later: true });
        omissions.insert((0..conjuncts.len()).filter(obstructs).collect());
    }
    let laws = Laws::new(hidden, Repertoire { seeks_instances: false, ..Repertoire::READABLE }, budget);
    let mut give_up = |_: &Formula| Ok(Formula::constant(true));
    let mut solver = Forgetter::new(&laws, &mut give_up);
    let time = Formula::all(parts.iter().cloned()).time();
    let mut consequences = OrderedSet::default();
    for omitted in omissions.iter().filter(|omitted| !omitted.is_empty()) {
        let consequence = solver.solve(&time.adopt(&relaxed(&conjuncts, omitted)))?;
        consequences.extend(consequence.conjuncts().iter().filter(|part| !part.has_fixpoint()).cloned());
    }
    consequences.sort_by_key(Formula::size);
    Ok(consequences.into_iter().collect())
}

/// The conjuncts, with each omitted one replaced by those of its resolvents that no longer look ahead.
fn relaxed(conjuncts: &[Conjunct], omitted: &[usize]) -> Formula {
    let kept =
        || conjuncts.iter().enumerate().filter(|(index, _)| !omitted.contains(index)).map(|(_, each)| each);
    let mut parts: Vec<Formula> = kept().map(|each| each.formula.clone()).collect();
    for gone in omitted.iter().map(|index| &conjuncts[*index]).filter(|gone| !gone.looks_ahead()) {
        for ((atom, own), other) in
            gone.places.iter().flat_map(|entry| kept().map(move |other| (entry, other)))
        {
            for sign in [true, false]
                .into_iter()
                .filter(|sign| own.has_sign(*sign) && other.places_of(*atom).has_sign(!sign))
            {
                if !other.looks_ahead()
                    && other.places.len() == 1
                    && gone.reach.min(other.reach) == Reach::Everywhere
                {
                    let pivot = Formula::atom(*atom);
                    let resolvent = other
                        .body
                        .cofactor(&pivot, sign)
                        .negated()
                        .implies(&gone.body.cofactor(&pivot, !sign));
                    parts.push(gone.reach.max(other.reach).wrap(&resolvent.folded()));
                }
            }
        }
    }
    Formula::all(parts).folded()
}

/// Smaller specifications that follow from `parts`, for when the whole is out of reach: what is said of each
/// hidden atom alone, of each pair that a conjunct ties together, and all that does not stop the laws.
pub fn pieces(parts: &[Formula], hidden: &Atoms) -> Vec<Formula> {
    let conjuncts: Vec<Conjunct> = parts.iter().map(|part| Conjunct::new(part, hidden)).collect();
    let atoms_of = |conjunct: &Conjunct| conjunct.places.keys().copied().collect::<Atoms>();
    let all: Atoms = conjuncts.iter().flat_map(atoms_of).collect();
    let mut groups: OrderedSet<Atoms> = all.iter().map(|atom| Atoms::from([*atom])).collect();
    groups.extend(conjuncts.iter().map(atoms_of).filter(|atoms| atoms.len() == 2).take(all.len()));
    let those = |is_kept: &dyn Fn(&Conjunct) -> bool| {
        Formula::all(conjuncts.iter().filter(|each| is_kept(each)).map(|each| each.formula.clone()))
    };
    let mut pieces: OrderedSet<Formula> =
        groups.iter().map(|group| those(&|each| atoms_of(each).is_subset(group))).collect();
    // Ackermann's lemma needs one sign of an atom to stay out of the temporal operators.
    for positive in [false, true] {
        pieces.insert(those(&|each| {
            each.places.values().all(|places| !places.has(Place { positive, later: true }))
        }));
    }
    let whole = those(&|_| true);
    pieces.retain(|piece| *piece != whole);
    if pieces.is_empty() || all.len() == 1 && parts.len() > 1 {
        pieces.extend(
            parts
                .chunks(parts.len().div_ceil(2))
                .map(|half| Formula::all(half.iter().cloned()))
                .filter(|half| *half != whole),
        );
    }
    pieces.into_iter().collect()
}
