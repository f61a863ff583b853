//! Counts the reachable states on decision diagrams, so that a model that is too big is refused at once.

use super::encoding::Encoding;
use crate::base::{Budget, Limit, Limited, Stop};
use crate::smv::compile::instantiate::Namespace;
use crate::solver::bdd::{Bdd, Fate, Level};
use crate::variables::expression::symbolic::Compiler;
use crate::variables::expression::term::{Role, Slot};

/// The limit on states allows this many transitions for each.
const TRANSITIONS_PER_STATE: u64 = 12;
/// Once a model is known to be too big, counting all of it may take so many steps more.
const STEPS_FOR_A_FULL_COUNT: u64 = 40_000_000;

#[derive(Clone, Copy)]
pub struct Size {
    pub states: f64,
    pub transitions: f64,
    pub is_complete: bool,
}

impl Size {
    pub fn so_far(states: usize, transitions: usize) -> Self {
        Self { states: states as f64, transitions: transitions as f64, is_complete: false }
    }

    #[inline]
    pub fn admit(self, budget: &Budget) -> Limited<()> {
        let value = budget.limit(Limit::States);
        let most = value.saturating_mul(TRANSITIONS_PER_STATE).min(u32::MAX.into());
        let amount = |count: f64| {
            let bound = if self.is_complete { "" } else { "at least " };
            if count < 1e15 { format!("{bound}{count}") } else { format!("{bound}{count:.1e}") }
        };
        let needed = match () {
            () if self.states > value as f64 => format!("{} states", amount(self.states)),
            () if self.transitions > most as f64 => {
                format!(
                    "{} transitions, where {TRANSITIONS_PER_STATE} are allowed for each state",
                    amount(self.transitions)
                )
            }
            () => return Ok(()),
        };
        Err(Stop::Limit { limit: Limit::States, value, needed: Some(needed) })
    }
}

/// A breadth-first search that can be taken up again.
pub struct Census<'a> {
    compiler: Compiler<'a>,
    moves: Bdd,
    reached: Bdd,
    frontier: Bdd,
    /// The levels of the current state; and those of a move, with the next state and the marks.
    state_levels: Vec<Level>,
    move_levels: Vec<Level>,
    first_mark: Level,
    budget: &'a Budget,
}

impl<'a> Census<'a> {
    /// `start` is over the next state.
    pub fn new(
        mut compiler: Compiler<'a>,
        (namespace, encoding, marks): (&Namespace, &Encoding, usize),
        [start, moves]: [Bdd; 2],
        budget: &'a Budget,
    ) -> Limited<Self> {
        let is_state = |slot: Slot| namespace.variables[slot.variable.index()].role != Role::Input;
        let levels = (0..encoding.mark(marks).0).map(Level);
        let move_levels: Vec<Level> =
            levels.filter(|level| encoding.bit_at(*level).is_none_or(|(slot, _)| is_state(slot))).collect();
        let state_levels = move_levels
            .iter()
            .copied()
            .filter(|level| encoding.bit_at(*level).is_some_and(|(slot, _)| !slot.next))
            .collect();
        let reached = compiler.manager.substitute(start, as_current)?;
        Ok(Self {
            compiler,
            moves,
            reached,
            frontier: reached,
            state_levels,
            move_levels,
            first_mark: encoding.mark(0),
            budget,
        })
    }

    /// Searches on for so many steps, and refuses the model if it is too big. True once it has been counted.
    pub fn advance(&mut self, steps: u64) -> Limited<bool> {
        self.budget.optional(steps, || self.search())?;
        let Some(size) = self.budget.optional(steps, || self.size())? else { return Ok(false) };
        if size.admit(self.budget).is_err() {
            self.budget.optional(STEPS_FOR_A_FULL_COUNT, || self.search())?;
            self.budget
                .optional(STEPS_FOR_A_FULL_COUNT, || self.size())?
                .unwrap_or(size)
                .admit(self.budget)?;
        }
        Ok(size.is_complete)
    }

    fn search(&mut self) -> Limited<()> {
        let manager = &mut self.compiler.manager;
        let first_mark = self.first_mark;
        let left_behind = manager.quantified(|level| level.0.is_multiple_of(2) || level >= first_mark);
        while self.frontier != Bdd::FALSE {
            let image = manager.and_exists(self.frontier, self.moves, &left_behind)?;
            let image = manager.substitute(image, as_current)?;
            (self.frontier, self.reached) =
                (manager.minus(image, self.reached)?, manager.or(image, self.reached)?);
        }
        Ok(())
    }

    fn size(&mut self) -> Limited<Size> {
        let manager = &mut self.compiler.manager;
        let mut size = Size {
            states: manager.count(self.reached, &self.state_levels)?,
            transitions: 0.0,
            is_complete: self.frontier == Bdd::FALSE,
        };
        if size.admit(self.budget).is_ok() {
            let taken = manager.and(self.reached, self.moves)?;
            size.transitions = manager.count(taken, &self.move_levels)?;
        }
        Ok(size)
    }
}

fn as_current(level: Level) -> Fate {
    Fate::Become(Level(level.0 - 1))
}
