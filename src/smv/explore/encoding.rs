//! The order of the bits of variables in a decision diagram.
//!
//! Variables keep the order of their declarations, and an input stands before the first that it feeds. Wide
//! numbers that meet in a sum or a comparison have their bits interleaved, the highest first.

use crate::base::components::components;
use crate::base::{Budget, Limited};
use crate::smv::compile::instantiate::Namespace;
use crate::smv::compile::machine::Problem;
use crate::solver::bdd::Level;
use crate::variables::expression::term::{Role, Slot, Term, TermId, VariableId};
use crate::variables::sort::Sort;

/// Relating narrower numbers costs little in any order.
const FEWEST_INTERLEAVED_BITS: u32 = 5;

pub struct Encoding {
    /// For each variable, the levels of its bits in the current state, the lowest bit first. They are even.
    levels: Vec<Vec<Level>>,
    /// The variable and the bit at every other level.
    pub bits: Vec<(VariableId, u32)>,
}

impl Encoding {
    pub fn new(namespace: &Namespace, problem: &Problem, budget: &Budget) -> Limited<Self> {
        let variables = &namespace.variables;
        let place = places(namespace, problem, budget)?;
        let partners = partners(namespace, problem, budget)?;
        let all = Vec::from_iter(0..variables.len());
        let mut clusters = components(&all, |variable| partners[variable].iter().copied());
        clusters.iter_mut().for_each(|cluster| cluster.sort_by_key(|variable| place[*variable]));
        clusters.sort_by_key(|cluster| place[cluster[0]]);
        let mut encoding = Self { levels: vec![Vec::new(); variables.len()], bits: Vec::new() };
        for cluster in clusters {
            let width = |variable: &usize| variables[*variable].domain.bits();
            for bit in (0..cluster.iter().map(width).max().unwrap_or(0)).rev() {
                for &variable in cluster.iter().filter(|variable| bit < width(variable)) {
                    encoding.levels[variable].insert(0, Level(2 * encoding.bits.len() as u64));
                    encoding.bits.push((VariableId::new(variable), bit));
                }
            }
        }
        Ok(encoding)
    }

    pub fn levels(&self, slot: Slot) -> Vec<Level> {
        self.levels[slot.variable.index()].iter().map(|level| Level(level.0 + u64::from(slot.next))).collect()
    }

    /// The slot and the bit at a level; none at a mark's.
    pub fn bit_at(&self, level: Level) -> Option<(Slot, u32)> {
        let (variable, bit) = *self.bits.get(level.0 as usize / 2)?;
        Some((Slot { variable, next: level.0 % 2 == 1 }, bit))
    }

    pub fn mark(&self, index: usize) -> Level {
        Level((2 * self.bits.len() + index) as u64)
    }
}

/// A key for each variable to sort by.
fn places(namespace: &Namespace, problem: &Problem, budget: &Budget) -> Limited<Vec<(usize, bool, usize)>> {
    let is_input = |variable: usize| namespace.variables[variable].role == Role::Input;
    let mut places = Vec::from_iter((0..namespace.variables.len()).map(|own| match is_input(own) {
        true => (usize::MAX, false, own),
        false => (own, true, own),
    }));
    let assignments =
        problem.unknowns.iter().filter_map(|(slot, term)| Some((slot.variable.index(), (*term)?)));
    for (fed, term) in assignments.chain(problem.constraints.iter().map(|term| (0, *term))) {
        if namespace.terms.needs(term).input {
            for slot in
                namespace.terms.slots(term, budget)?.iter().filter(|slot| is_input(slot.variable.index()))
            {
                places[slot.variable.index()].0 = places[slot.variable.index()].0.min(fed);
            }
        }
    }
    Ok(places)
}

/// For each wide number, some that it meets.
fn partners(namespace: &Namespace, problem: &Problem, budget: &Budget) -> Limited<Vec<Vec<usize>>> {
    let Namespace { terms, variables, .. } = namespace;
    let is_wide = |variable: &usize| {
        let domain = &variables[*variable].domain;
        domain.bits() >= FEWEST_INTERLEAVED_BITS && domain.sort() != Sort::Symbolic
    };
    let mut partners = vec![Vec::new(); variables.len()];
    let mut carried = Vec::<Option<usize>>::new();
    let mut join = |one: usize, other: usize| {
        partners[one].push(other);
        partners[other].push(one);
    };
    for id in (0..terms.len()).map(TermId::new) {
        budget.spend(5)?;
        let inside: Vec<usize> = match terms.term(id) {
            Term::Slot(slot) => Vec::from_iter(Some(slot.variable.index()).filter(is_wide)),
            term => term.operands().iter().filter_map(|operand| carried[operand.index()]).collect(),
        };
        inside.windows(2).for_each(|pair| join(pair[0], pair[1]));
        carried.push(inside.first().copied().filter(|_| terms.type_of(id).sort != Sort::Boolean));
    }
    for (slot, term) in problem.unknowns.iter().filter(|(slot, _)| is_wide(&slot.variable.index())) {
        term.and_then(|term| carried[term.index()])
            .into_iter()
            .for_each(|other| join(slot.variable.index(), other));
    }
    Ok(partners)
}
