//! The greatest solution of equations over sets of duties, among the solutions that put off no debt for ever.
//!
//! Debts are settled one at a time: a set stays if all that it owes there can be paid in finitely many steps.

use super::moves::{Debt, Moves};
use super::sweep::Sweep;
use crate::base::{Limited, index_type};
use crate::solver::bdd::Bdd;

index_type!(Unknown);

/// Can be resumed after its budget ran out.
pub struct Sieve {
    /// For each unknown, those whose equations mention it.
    users: Vec<Vec<Unknown>>,
    kept: Vec<Bdd>,
    /// While a debt is being settled, the sets known to pay it off.
    paying: Vec<Bdd>,
    settling: Option<Debt>,
    /// The debts that have not been settled since a set was last removed.
    waiting: Sweep<Debt>,
    /// The unknowns whose equations may not hold.
    stale: Sweep<Unknown>,
    has_progressed: bool,
}

impl Sieve {
    /// Every unknown starts as `start`.
    pub fn new(users: Vec<Vec<Unknown>>, start: Bdd, moves: &Moves) -> Self {
        Self {
            kept: vec![start; users.len()],
            paying: Vec::new(),
            settling: None,
            waiting: Sweep::new(moves.debts()),
            stale: Sweep::new((0..users.len()).map(Unknown::new)),
            has_progressed: false,
            users,
        }
    }

    pub fn kept(&self) -> &[Bdd] {
        &self.kept
    }

    pub fn roots(&mut self) -> impl Iterator<Item = &mut Bdd> {
        self.kept.iter_mut().chain(&mut self.paying)
    }

    /// Whether it has removed any set since this was last asked.
    pub fn take_progress(&mut self) -> bool {
        std::mem::take(&mut self.has_progressed)
    }

    /// Takes one step, and tells whether there was any to take. `allowed` gives the moves that an unknown's
    /// equation allows, from values for all unknowns.
    pub fn advance(
        &mut self,
        moves: &mut Moves,
        allowed: impl FnOnce(&mut Moves, Unknown, &[Bdd]) -> Limited<Bdd>,
    ) -> Limited<bool> {
        match (self.stale.current(), self.settling) {
            (Some(unknown), None) => {
                let allowed = allowed(moves, unknown, &self.kept)?;
                let supported = moves.predecessors(None, allowed)?;
                let fewer = moves.manager().and(self.kept[unknown.index()], supported)?;
                self.stale.finish(unknown);
                self.keep(unknown, fewer);
            }
            (Some(unknown), Some(debt)) => {
                let kept = self.kept[unknown.index()];
                let known = self.paying[unknown.index()];
                if moves.solvent(known, debt)? != kept {
                    let allowed = allowed(moves, unknown, &self.paying)?;
                    let closer = moves.predecessors(Some(debt), allowed)?;
                    let closer = moves.manager().and(closer, kept)?;
                    self.paying[unknown.index()] = moves.manager().or(known, closer)?;
                }
                self.stale.finish(unknown);
                if self.paying[unknown.index()] != known {
                    self.stale.add(self.users[unknown.index()].iter().copied());
                }
            }
            (None, Some(debt)) => self.keep_solvent(debt, moves)?,
            (None, None) => {
                let Some(debt) = self.waiting.current() else { return Ok(false) };
                self.paying = self.kept.iter().map(|sets| moves.paid(*sets, debt)).collect::<Limited<_>>()?;
                self.settling = Some(debt);
                self.stale.add((0..self.kept.len()).map(Unknown::new));
            }
        }
        Ok(true)
    }

    fn keep_solvent(&mut self, debt: Debt, moves: &mut Moves) -> Limited<()> {
        let solvent: Vec<Bdd> =
            self.paying.iter().map(|sets| moves.solvent(*sets, debt)).collect::<Limited<_>>()?;
        (self.settling, self.paying) = (None, Vec::new());
        self.waiting.finish(debt);
        if solvent != self.kept {
            self.waiting.add(moves.debts());
        }
        solvent.into_iter().enumerate().for_each(|(index, sets)| self.keep(Unknown::new(index), sets));
        Ok(())
    }

    fn keep(&mut self, unknown: Unknown, sets: Bdd) {
        if std::mem::replace(&mut self.kept[unknown.index()], sets) != sets {
            self.stale.add(self.users[unknown.index()].iter().copied());
            self.has_progressed = true;
        }
    }
}
