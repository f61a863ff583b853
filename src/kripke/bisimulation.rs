//! Comparing structures up to bisimulation, and formulas that tell states apart.

use rustc_hash::{FxHashMap, FxHashSet};

use super::refine::Refinement;
use super::{Kripke, State};
use crate::base::{Budget, Limited, deep};
use crate::formula::{Atoms, Formula, Junctor, Quantifier};

impl Kripke {
    /// The smallest bisimilar structure.
    pub fn minimized(&self, budget: &Budget) -> Limited<Kripke> {
        let reachable = self.reachable();
        Ok(Refinement::new(&reachable, budget)?.quotient(&reachable))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// An initial state of one side that no initial state of the other matches.
#[derive(Clone, Copy)]
pub struct Mismatch {
    pub side: Side,
    /// Its position among that side's initial states.
    pub initial: usize,
    /// The least n for which B_n has no partner for it.
    pub depth: usize,
}

/// Two structures refined together on some atoms.
pub struct Comparison {
    union: Kripke,
    refinement: Refinement,
    left_count: usize,
}

impl Comparison {
    pub fn new(left: &Kripke, right: &Kripke, kept: &Atoms, budget: &Budget) -> Limited<Self> {
        let union = Kripke::union(&[&left.on_atoms(kept), &right.on_atoms(kept)]);
        Ok(Self { refinement: Refinement::new(&union, budget)?, union, left_count: left.initial().len() })
    }

    /// The initial states of `side`, and those of the other.
    fn sides(&self, side: Side) -> (&[State], &[State]) {
        let (left, right) = self.union.initial().split_at(self.left_count);
        if side == Side::Left { (left, right) } else { (right, left) }
    }

    fn unmatched(&self, sides: &[Side], depth: usize) -> Option<Mismatch> {
        sides.iter().find_map(|&side| {
            let (own, other) = self.sides(side);
            let class = |state: &State| self.refinement.class_in(depth, *state);
            let offered: FxHashSet<_> = other.iter().map(class).collect();
            let initial = own.iter().position(|state| !offered.contains(&class(state)))?;
            Some(Mismatch { side, initial, depth })
        })
    }

    /// The mismatch of least depth; none if the two are bisimilar.
    pub fn mismatch(&self) -> Option<Mismatch> {
        self.shallowest(&[Side::Left, Side::Right])
    }

    /// The same for the initial states of the second structure; none if it satisfies all that the first does.
    pub fn unmatched_on_the_right(&self) -> Option<Mismatch> {
        self.shallowest(&[Side::Right])
    }

    fn shallowest(&self, sides: &[Side]) -> Option<Mismatch> {
        let mut matched_below = 0;
        let mut found = self.unmatched(sides, self.refinement.last_round())?;
        while matched_below < found.depth {
            let middle = matched_below.midpoint(found.depth);
            match self.unmatched(sides, middle) {
                Some(earlier) => found = earlier,
                None => matched_below = middle + 1,
            }
        }
        Some(found)
    }

    /// A formula that holds at the unmatched state and at no initial state of the other side.
    pub fn explain(&self, mismatch: Mismatch, budget: &Budget) -> Limited<Formula> {
        let (own, other) = self.sides(mismatch.side);
        Distinguisher::new(&self.union, &self.refinement, budget).single_out(
            own[mismatch.initial],
            other,
            true,
        )
    }
}

/// Builds formulas of least depth that tell states apart.
pub struct Distinguisher<'a> {
    structure: &'a Kripke,
    refinement: &'a Refinement,
    budget: &'a Budget,
    known: FxHashMap<(State, State), Formula>,
}

impl<'a> Distinguisher<'a> {
    pub fn new(structure: &'a Kripke, refinement: &'a Refinement, budget: &'a Budget) -> Self {
        Self { structure, refinement, budget, known: FxHashMap::default() }
    }

    /// A formula that has `value` at `state`, and the opposite at those `others` that are not bisimilar to it.
    pub fn single_out(&mut self, state: State, others: &[State], value: bool) -> Limited<Formula> {
        let mut parts = Vec::new();
        let mut covered = FxHashSet::default();
        for &other in others {
            self.budget.spend(10)?;
            let Some(depth) = self.refinement.separation(state, other) else { continue };
            if covered.insert((depth, self.refinement.class_in(depth, other))) {
                let (holds, fails) = if value { (state, other) } else { (other, state) };
                parts.push(deep(|| self.pair(holds, fails, depth))?);
            }
        }
        Ok(Formula::junction(Junctor::And.signed(value), parts).folded())
    }

    fn pair(&mut self, holds: State, fails: State, depth: usize) -> Limited<Formula> {
        if let Some(known) = self.known.get(&(holds, fails)) {
            return Ok(known.clone());
        }
        let structure = self.structure;
        let refinement = self.refinement;
        let mut options = Vec::new();
        for (own, other, value) in [(holds, fails, true), (fails, holds, false)] {
            if depth == 0 {
                let only_own =
                    structure.labels(own).find(|atom| structure.labels(other).all(|known| known != *atom));
                options.extend(only_own.map(|atom| Formula::atom(atom).signed(value)));
                continue;
            }
            let class = |state: &State| refinement.class_in(depth - 1, *state);
            let offered: FxHashSet<_> = structure.successors(other).iter().map(class).collect();
            if let Some(&odd) = structure.successors(own).iter().find(|next| !offered.contains(&class(next)))
            {
                let body = self.single_out(odd, structure.successors(other), value)?;
                options.push(body.next(Quantifier::Exists.signed(value)));
            }
        }
        let formula =
            options.into_iter().min_by_key(Formula::size).unwrap_or_else(|| Formula::constant(true));
        self.known.insert((holds, fails), formula.clone());
        Ok(formula)
    }
}
