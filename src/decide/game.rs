//! Refutes a claim under a premise whose fixpoints do not alternate, by a fair simulation on BDDs.
//!
//! One player builds a model of the premise move by move. The other follows one thread of the claim, and
//! picks an operand at each `&` and a successor at each `AX`. The builder wins if that thread is good and
//! every debt of the premise is paid. A model of both would be a winning strategy, so if there is none, the
//! claim is refuted; a win proves nothing, since it may differ from thread to thread.
//!
//! The claim's duties never form sets, so the work grows with its length and not with its subsets.

use std::collections::BTreeSet;

use super::board::{Board, Loop, Place, Step};
use super::elimination::Elimination;
use super::moves::Moves;
use super::sieve::{Sieve, Unknown};
use super::sweep::Sweep;
use crate::automaton::alternating::Alternating;
use crate::base::{Budget, Limited};
use crate::formula::Formula;
use crate::solver::bdd::Bdd;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Refuted,
    /// The builder wins, with or without a model.
    Open,
}

/// Can be resumed after its budget ran out.
pub struct Game<'a> {
    premise: Elimination<'a>,
    is_confined: bool,
    board: Board,
    /// For each place, the sets of the premise's duties with which the builder is known to win there.
    won: Vec<Bdd>,
    /// The places from which one step may now reach a win.
    stale: Sweep<Place>,
    /// The loops in which staying for ever may now win more. They cost more, so they wait for the places.
    stale_loops: BTreeSet<Loop>,
    sifting: Option<(Loop, Sieve)>,
    budget: &'a Budget,
}

impl<'a> Game<'a> {
    pub fn new(premise: &'a Alternating, claim: &Formula, budget: &'a Budget) -> Limited<Self> {
        let mut moves = Moves::new(premise, budget)?;
        let board = Board::new(claim, &mut moves, budget)?;
        Ok(Self {
            premise: Elimination::new(moves),
            is_confined: false,
            won: board.places().map(|_| Bdd::FALSE).collect(),
            stale: Sweep::new(board.places()),
            stale_loops: board.places().filter_map(|place| board.loop_of(place)).collect(),
            sifting: None,
            board,
            budget,
        })
    }

    pub fn run(&mut self) -> Limited<Ending> {
        if !self.is_confined {
            let is_satisfiable = self.premise.run()?;
            if !is_satisfiable {
                return Ok(Ending::Refuted);
            }
            self.premise.moves.confine(self.premise.viable())?;
            self.is_confined = true;
        }
        while !self.premise.moves.has_initial(self.won[self.board.start().index()]) {
            if self.sifting.is_some() {
                self.sift()?;
            } else if let Some(place) = self.stale.current() {
                self.attract(place)?;
            } else if let Some(&id) = self.stale_loops.first() {
                self.begin(id);
            } else {
                return Ok(Ending::Refuted);
            }
            let sifted = self.sifting.iter_mut().flat_map(|(_, sieve)| sieve.roots());
            self.premise.collect(self.won.iter_mut().chain(sifted))?;
        }
        Ok(Ending::Open)
    }

    /// Adds the sets that reach a win in one step.
    fn attract(&mut self, place: Place) -> Limited<()> {
        let moves = &mut self.premise.moves;
        let allowed = self.board.allowed(place, &|target, _| self.won[target.index()], moves, self.budget)?;
        let sets = moves.predecessors(None, allowed)?;
        let sets = moves.manager().or(sets, self.won[place.index()])?;
        self.stale.finish(place);
        self.win(place, sets);
        Ok(())
    }

    /// One step towards the sets that can stay in their loop until they reach a win, or for ever.
    fn sift(&mut self) -> Limited<()> {
        let Some((id, sieve)) = &mut self.sifting else { return Ok(()) };
        let id = *id;
        let won = |place: Place| self.won[place.index()];
        let members = self.board.members(id);
        let allowed = |moves: &mut Moves, unknown: Unknown, sets: &[Bdd]| {
            let targets = |place, step| match (members.get_index_of(&place), step) {
                (Some(member), Step::Repeatable) => sets[member],
                _ => won(place),
            };
            self.board.allowed(members[unknown.index()], &targets, moves, self.budget)
        };
        // What is won already passes the sieve, so there is nothing to learn once only that is left.
        let has_more = !members.iter().copied().map(won).eq(sieve.kept().iter().copied());
        if has_more && sieve.advance(&mut self.premise.moves, allowed)? {
            return Ok(());
        }
        let found = Vec::from_iter(members.iter().copied().zip(sieve.kept().iter().copied()));
        self.sifting = None;
        self.stale_loops.remove(&id);
        found.into_iter().for_each(|(place, sets)| self.win(place, sets));
        // The loops that lead here follow at once, so that the places see all their news together.
        if let Some(&next) = self.stale_loops.range(id..).find(|next| **next != id) {
            self.begin(next);
        }
        Ok(())
    }

    fn begin(&mut self, id: Loop) {
        self.sifting =
            Some((id, Sieve::new(self.board.users(id), self.premise.viable(), &self.premise.moves)));
    }

    fn win(&mut self, place: Place, sets: Bdd) {
        if std::mem::replace(&mut self.won[place.index()], sets) != sets {
            self.stale.add(self.board.sources(place));
            self.stale_loops
                .extend(self.board.sources(place).filter_map(|source| self.board.loop_of(source)));
        }
    }
}
