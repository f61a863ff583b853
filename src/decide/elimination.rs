//! Elimination on BDDs: starts from all sets of duties and removes those that no state can meet.

use super::moves::Moves;
use super::sieve::{Sieve, Unknown};
use crate::base::Limited;
use crate::solver::bdd::Bdd;

/// Can be resumed after its budget ran out.
pub struct Elimination<'a> {
    pub moves: Moves<'a>,
    /// With one unknown: the viable sets, all of whose successors are viable.
    sieve: Sieve,
}

impl<'a> Elimination<'a> {
    pub fn new(moves: Moves<'a>) -> Self {
        Self { sieve: Sieve::new(vec![vec![Unknown::new(0)]], Bdd::TRUE, &moves), moves }
    }

    /// Whether it has removed any set since this was last asked.
    pub fn take_progress(&mut self) -> bool {
        self.sieve.take_progress()
    }

    pub fn viable(&self) -> Bdd {
        self.sieve.kept()[0]
    }

    /// Whether the formula is satisfiable.
    pub fn run(&mut self) -> Limited<bool> {
        while self.moves.has_initial(self.viable()) {
            if !self.sieve.advance(&mut self.moves, |moves, _, sets| moves.every_successor(sets[0]))? {
                return Ok(true);
            }
            self.collect(std::iter::empty())?;
        }
        Ok(false)
    }

    /// Frees BDD nodes now and then, but for its own and those that `others` use.
    pub fn collect<'r>(&'r mut self, others: impl Iterator<Item = &'r mut Bdd>) -> Limited<()> {
        self.moves.collect(self.sieve.roots().chain(others))
    }
}
