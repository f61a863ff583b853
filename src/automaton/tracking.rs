//! Deterministic bookkeeping that accepts a path when no thread of duties on it is bad.
//!
//! For CTL and its results a set of owed duties is enough (Miyano and Hayashi). Where a greatest fixpoint
//! recurs inside a least one, a word automaton guesses a bad thread, and is determinised with Safra's
//! trees, whose nodes are numbered by age as in Piterman's version.

use std::collections::BTreeMap;

use super::alternating::{Alternating, Marking};
use super::layout::{Duty, Role};
use crate::base::index_type;
use crate::formula::closure::Priority;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Exact,
    /// Of the duties that need Safra's trees, a successor gets one only, and there is an edge for each. This
    /// accepts more, so it can only refute; it amounts to a fair simulation, with far fewer states.
    OneThread,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tracker {
    /// The duties that have been put off since all were last settled, ascending.
    Owed(Vec<Duty>),
    /// The same for the duties that do not alternate, and the least priority since then on the thread of the
    /// one that does.
    OneThread(Vec<Duty>, Priority),
    Tree(SafraTree),
}

/// Bad, and outranked by the priority of any thread.
const UNSETTLED: Priority = Priority(Priority::NEUTRAL.0 - 1);

/// Those of `duties` that a set of owed duties can keep track of.
fn owing(automaton: &Alternating, duties: &[Duty]) -> Vec<Duty> {
    duties
        .iter()
        .copied()
        .filter(|duty| automaton.needs_tracking(*duty) && !automaton.alternates(*duty))
        .collect()
}

fn still_owed(passed: &[(Duty, Role)]) -> Vec<Duty> {
    let marked = passed.iter().filter(|(_, role)| matches!(role, Role::PassedOwed(_)));
    let mut owed: Vec<Duty> = marked.map(|(duty, _)| *duty).collect();
    owed.sort_unstable();
    owed.dedup();
    owed
}

impl Tracker {
    pub fn start(automaton: &Alternating, precision: Precision, duties: &[Duty]) -> Self {
        match precision {
            _ if automaton.is_buchi() => Self::Owed(owing(automaton, duties)),
            Precision::OneThread => Self::OneThread(owing(automaton, duties), Priority::ACCEPTING),
            Precision::Exact => Self::Tree(SafraTree::default()),
        }
    }

    /// How to mark the threads of `duty`, one of `duties`.
    pub fn marking(&self, automaton: &Alternating, duty: Duty, duties: &[Duty]) -> Marking {
        match self {
            Self::Owed(owed) | Self::OneThread(owed, _) if owed.binary_search(&duty).is_ok() => Marking::Owed,
            Self::OneThread(..) if automaton.alternates(duty) => Marking::Threads(Alternating::INITIAL),
            Self::Tree(tree) if automaton.needs_tracking(duty) => {
                // Duties at the same places of the tree share their marks, which makes for fewer ways.
                let origin = duties.iter().find(|other| tree.places_of(**other).eq(tree.places_of(duty)));
                Marking::Threads(origin.copied().unwrap_or(duty))
            }
            _ => Marking::None,
        }
    }

    /// The tracker of a successor that gets `duties` as `passed` says, and the priority of that move.
    pub fn advance(
        &self,
        automaton: &Alternating,
        duties: &[Duty],
        passed: &[(Duty, Role)],
    ) -> (Self, Priority) {
        match self {
            Self::Owed(_) => match still_owed(passed) {
                owed if owed.is_empty() => (Self::Owed(owing(automaton, duties)), Priority::ACCEPTING),
                owed => {
                    debug_assert!(
                        owed.iter().all(|duty| duties.contains(duty)),
                        "only a duty that is held is owed"
                    );
                    (Self::Owed(owed), Priority::WAITING)
                }
            },
            Self::OneThread(_, least) => {
                let steps = passed.iter().filter_map(|(_, role)| match role {
                    Role::PassedAlong(_, thread) => Some(thread.priority),
                    _ => None,
                });
                // A thread that has ended was a good one.
                let least = steps.min().unwrap_or(Priority::ACCEPTING).min(*least);
                match still_owed(passed) {
                    owed if owed.is_empty() => {
                        (Self::OneThread(owing(automaton, duties), Priority::NEUTRAL), least)
                    }
                    owed => (Self::OneThread(owed, least), UNSETTLED),
                }
            }
            Self::Tree(tree) => {
                let (tree, priority) = tree.advance(passed);
                (Self::Tree(tree), priority)
            }
        }
    }
}

index_type!(
    /// A node of a Safra tree. Older nodes have smaller numbers.
    Brace
);

/// A state of the word automaton: a thread at a duty, which bets on an odd priority as its least recurring.
type Bet = (Duty, Priority);

/// Every duty may place every bet at any time, so the root holds them all and is left out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SafraTree {
    parents: Vec<Option<Brace>>,
    /// The innermost node of each bet that is below the root.
    places: BTreeMap<Bet, Brace>,
}

impl SafraTree {
    fn advance(&self, passed: &[(Duty, Role)]) -> (Self, Priority) {
        let mut grown = Self { parents: self.parents.clone(), places: BTreeMap::new() };
        // Each node, and then the root, gets a new youngest child for the bets that have just scored.
        let old = self.parents.len();
        grown.parents.extend((0..old).map(|index| Some(Brace::new(index))).chain([None]));
        for (duty, role) in passed {
            let Role::PassedAlong(_, thread) = role else { continue };
            for odd in (1..=thread.priority.0).step_by(2).map(Priority) {
                let from = self.places.get(&(thread.origin, odd)).copied();
                let child = Brace::new(old + from.map_or(old, Brace::index));
                let Some(to) = (if odd == thread.priority { Some(child) } else { from }) else { continue };
                if grown.places.get(&(*duty, odd)).is_none_or(|rival| grown.rank(to) < grown.rank(*rival)) {
                    grown.places.insert((*duty, odd), to);
                }
            }
        }
        grown.tidy(old)
    }

    fn places_of(&self, duty: Duty) -> impl Iterator<Item = (Priority, Brace)> {
        let own = self.places.range((duty, Priority::ACCEPTING)..=(duty, Priority::NEUTRAL));
        own.map(|((_, odd), brace)| (*odd, *brace))
    }

    fn ancestry(&self, brace: Brace) -> impl Iterator<Item = Brace> {
        std::iter::successors(Some(brace), |brace| self.parents[brace.index()])
    }

    /// Of two places for one bet, the one of smaller rank stays: the older branch, and in it the deeper node.
    fn rank(&self, brace: Brace) -> Vec<usize> {
        let mut path: Vec<usize> =
            [usize::MAX].into_iter().chain(self.ancestry(brace).map(Brace::index)).collect();
        path.reverse();
        path
    }

    /// Removes empty nodes, which is good, and collapses those whose bets have all scored, which is bad. The
    /// oldest node to which either happens gives the priority.
    fn tidy(&self, old: usize) -> (Self, Priority) {
        let mut occupied = vec![false; self.parents.len()];
        let mut own = vec![false; self.parents.len()];
        for &brace in self.places.values() {
            own[brace.index()] = true;
            self.ancestry(brace).for_each(|above| occupied[above.index()] = true);
        }
        let event = (0..old).find(|&index| !own[index]);
        let priority =
            event.map_or(Priority::NEUTRAL, |index| Priority(2 * index as u32 + u32::from(occupied[index])));
        let mut tidy = Self::default();
        let mut image = vec![Brace::new(0); self.parents.len()];
        let mut collapses = vec![false; self.parents.len()];
        for index in (0..self.parents.len()).filter(|&index| occupied[index]) {
            match self.parents[index] {
                Some(parent) if collapses[parent.index()] => {
                    (image[index], collapses[index]) = (image[parent.index()], true);
                }
                parent => {
                    (image[index], collapses[index]) = (Brace::new(tidy.parents.len()), !own[index]);
                    tidy.parents.push(parent.map(|parent| image[parent.index()]));
                }
            }
        }
        debug_assert!(
            tidy.parents
                .iter()
                .enumerate()
                .all(|(own, parent)| parent.is_none_or(|parent| parent.index() < own)),
            "a brace is younger than its parent"
        );
        tidy.places = self.places.iter().map(|(bet, brace)| (*bet, image[brace.index()])).collect();
        (tidy, priority)
    }
}
