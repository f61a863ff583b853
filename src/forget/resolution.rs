//! Variable elimination on clauses, with subsumption, for atoms that never speak of another state.
//!
//! A clause holds either everywhere or at the start, and its other literals may be any formulas.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::conjunct::{Conjunct, Reach};
use super::law::Law;
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::polarity::Places;
use crate::formula::{Atom, Atoms, Formula, Junctor};
use crate::tuning::cost;
use crate::tuning::forget::{FEWEST_CLAUSES, RESOLUTION_STEPS};

/// Twice the index of a formula, plus one if it is negated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Literal(usize);

impl Literal {
    fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone)]
struct Clause {
    reach: Reach,
    literals: Vec<Literal>,
    /// A bit for each literal, modulo the word size.
    signature: u128,
}

impl Clause {
    /// None for a tautology.
    fn new(reach: Reach, mut literals: Vec<Literal>) -> Option<Self> {
        literals.sort_unstable();
        literals.dedup();
        let signature = literals.iter().fold(0, |bits, literal| bits | 1 << (literal.0 % 128));
        (!literals.windows(2).any(|pair| pair[0].opposite() == pair[1])).then_some(Self {
            reach,
            literals,
            signature,
        })
    }

    fn has(&self, literal: Literal) -> bool {
        self.signature >> (literal.0 % 128) & 1 == 1 && self.literals.binary_search(&literal).is_ok()
    }

    fn subsumes(&self, other: &Self) -> bool {
        self.signature & !other.signature == 0
            && self.reach <= other.reach
            && self.literals.iter().all(|own| other.has(*own))
    }

    fn resolvent(&self, other: &Self, pivot: Literal) -> Option<Self> {
        let literals = self.literals.iter().chain(&other.literals).filter(|own| own.0 / 2 != pivot.0 / 2);
        Self::new(self.reach.max(other.reach), literals.copied().collect())
    }
}

pub fn resolve(
    conjuncts: &[Rc<Conjunct>],
    places: &BTreeMap<Atom, Places>,
    budget: &Budget,
) -> Limited<Option<(Law, Formula)>> {
    let local: Atoms =
        places.iter().filter(|(_, places)| !places.has_later()).map(|(atom, _)| *atom).collect();
    let (involved, others): (Vec<_>, Vec<_>) =
        conjuncts.iter().partition(|each| each.places.keys().any(|atom| local.contains(atom)));
    if local.len() < 2 || involved.len() < FEWEST_CLAUSES {
        return Ok(None);
    }
    let mut formulas: OrderedSet<Formula> = local.iter().copied().map(Formula::atom).collect();
    let mut clauses = Vec::new();
    for conjunct in involved {
        let mut literals = Vec::new();
        for part in conjunct.body.split(Junctor::Or) {
            let (core, positive) = part.without_negation();
            if core.as_literal().is_none() && !core.atoms().is_disjoint(&local) || !core.without_negation().1
            {
                return Ok(None);
            }
            literals.push(Literal(2 * formulas.insert_full(core.clone()).0 + usize::from(!positive)));
        }
        clauses.extend(Clause::new(conjunct.reach, literals));
    }
    let Some(clauses) = budget.attempt(RESOLUTION_STEPS, || eliminate(clauses, local.len(), budget))? else {
        return Ok(None);
    };
    let formula = |clause: &Clause| {
        let mut parts: Vec<Formula> =
            clause.literals.iter().map(|own| formulas[own.0 / 2].signed(own.0 % 2 == 0)).collect();
        parts.sort_by_key(|part| (part.as_literal().is_none(), part.as_literal()));
        clause.reach.wrap(&Formula::any(parts))
    };
    let result =
        Formula::all(others.iter().map(|each| each.formula.clone()).chain(clauses.iter().map(formula)));
    Ok(Some((Law::Resolution(local.into_iter().collect()), result.folded())))
}

/// Eliminates the first `count` variables, always the one with the fewest resolvents.
fn eliminate(mut clauses: Vec<Clause>, count: usize, budget: &Budget) -> Limited<Vec<Clause>> {
    loop {
        let mut frequency = vec![0usize; 2 * count];
        budget.spend(count + clauses.len())?;
        let literals = clauses.iter().flat_map(|clause| &clause.literals);
        literals.filter(|literal| literal.0 < 2 * count).for_each(|literal| frequency[literal.0] += 1);
        let present = frequency.chunks(2).enumerate().filter(|(_, both)| both[0] + both[1] > 0);
        let Some((variable, _)) = present.min_by_key(|(_, both)| both[0] * both[1]) else {
            clauses.sort_by_key(|clause| clause.literals.len());
            return Ok(clauses);
        };
        let pivot = Literal(2 * variable);
        let [with, against] = [pivot, pivot.opposite()]
            .map(|own| clauses.extract_if(.., |clause| clause.has(own)).collect::<Vec<_>>());
        let mut resolvents = Vec::new();
        for one in &with {
            budget.spend(cost::LOOKUP * against.len())?;
            resolvents.extend(against.iter().filter_map(|other| one.resolvent(other, pivot)));
        }
        resolvents.sort_by_key(|clause| clause.literals.len());
        for resolvent in resolvents {
            budget.spend(1 + clauses.len() / 4)?;
            if !clauses.iter().any(|clause| clause.subsumes(&resolvent)) {
                clauses.retain(|clause| !resolvent.subsumes(clause));
                clauses.push(resolvent);
            }
        }
    }
}
