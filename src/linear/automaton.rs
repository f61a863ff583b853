//! A generalised Büchi automaton with acceptance on its edges, by Couvreur's tableau (FM 1999).
//!
//! A state is a set of formulas that the rest of the path must satisfy. A run accepts unless it postpones one
//! until for ever.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Path, PathId, Paths};
use crate::base::{Budget, Limited, OrderedSet, deep};
use crate::formula::{Formula, Junctor};

type Set = BTreeSet<PathId>;

/// One way to satisfy a set of formulas.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Move {
    now: Set,
    next: Set,
    postponed: Set,
}

pub struct Edge {
    pub guard: Formula,
    pub target: usize,
    pub postponed: Set,
}

/// The edges of each state. State 0 is the initial one.
pub struct Buchi(pub Vec<Vec<Edge>>);

struct Tableau<'a> {
    paths: &'a Paths,
    moves: FxHashMap<PathId, Rc<Vec<Move>>>,
    /// Sets with the same moves are one state.
    states: OrderedSet<Vec<Move>>,
    state_of: FxHashMap<Set, usize>,
    budget: &'a Budget,
}

impl Buchi {
    /// It accepts the paths that satisfy `root`.
    pub fn new(paths: &Paths, root: PathId, budget: &Budget) -> Limited<Self> {
        let mut tableau = Tableau {
            paths,
            moves: Default::default(),
            states: Default::default(),
            state_of: Default::default(),
            budget,
        };
        let mut edges = Vec::new();
        tableau.state(Set::from([root]))?;
        while let Some(moves) = tableau.states.get_index(edges.len()).cloned() {
            let edge = |Move { now, next, postponed }| {
                let guard = Formula::all(now.iter().filter_map(|id| paths.as_state(*id).cloned())).folded();
                Ok(Edge { guard, target: tableau.state(next)?, postponed })
            };
            edges.push(moves.into_iter().map(edge).collect::<Limited<_>>()?);
        }
        Ok(Self(edges))
    }
}

impl Move {
    fn asks_no_more_than(&self, other: &Self) -> bool {
        self.now.is_subset(&other.now)
            && self.next.is_subset(&other.next)
            && self.postponed.is_subset(&other.postponed)
    }

    fn weight(&self) -> usize {
        self.now.len() + self.next.len() + self.postponed.len()
    }
}

impl Tableau<'_> {
    fn state(&mut self, set: Set) -> Limited<usize> {
        if let Some(known) = self.state_of.get(&set) {
            return Ok(*known);
        }
        // A release asks for its right side anyway.
        let implied =
            |id: &PathId| if let Path::Release(_, hold) = self.paths.path(*id) { Some(*hold) } else { None };
        let implied: Set = set.iter().filter_map(implied).collect();
        let mut moves = vec![Move::default()];
        for id in set.difference(&implied) {
            let own = self.moves(*id)?;
            moves = self.product(&moves, &own)?;
        }
        let state = self.states.insert_full(moves).0;
        self.state_of.insert(set, state);
        Ok(state)
    }

    fn moves(&mut self, id: PathId) -> Limited<Rc<Vec<Move>>> {
        if let Some(known) = self.moves.get(&id) {
            return Ok(known.clone());
        }
        let moves = Rc::new(deep(|| self.expand(id))?);
        self.moves.insert(id, moves.clone());
        Ok(moves)
    }

    fn expand(&mut self, id: PathId) -> Limited<Vec<Move>> {
        let own = Set::from([id]);
        let nothing = Move::default();
        match *self.paths.path(id) {
            Path::State(ref formula) => Ok(match formula.as_constant() {
                Some(value) => Vec::from_iter(value.then_some(nothing)),
                None => vec![Move { now: own, ..nothing }],
            }),
            Path::Next(body) => Ok(vec![Move { next: Set::from([body]), ..nothing }]),
            Path::Junction(junctor, a, b) => {
                let a = self.moves(a)?;
                let b = self.moves(b)?;
                if junctor == Junctor::And {
                    self.product(&a, &b)
                } else {
                    self.minimal([&a[..], &b].concat())
                }
            }
            Path::Until(hold, goal) => {
                let hold = self.moves(hold)?;
                let goal = self.moves(goal)?;
                let later = self.product(&hold, &[Move { next: own.clone(), postponed: own, ..nothing }])?;
                self.minimal([&goal[..], &later].concat())
            }
            Path::Release(end, hold) => {
                let end = self.moves(end)?;
                let hold = self.moves(hold)?;
                self.product(&hold, &[&end[..], &[Move { next: own, ..nothing }]].concat())
            }
        }
    }

    fn product(&self, ones: &[Move], others: &[Move]) -> Limited<Vec<Move>> {
        let mut moves = Vec::new();
        for (one, other) in ones.iter().flat_map(|one| others.iter().map(move |other| (one, other))) {
            self.budget.spend(30 + 5 * (one.weight() + other.weight()))?;
            if !one.now.iter().any(|id| other.now.contains(&self.paths.not(*id))) {
                moves.push(Move {
                    now: &one.now | &other.now,
                    next: &one.next | &other.next,
                    postponed: &one.postponed | &other.postponed,
                });
            }
        }
        self.minimal(moves)
    }

    /// Without the moves that ask for more than another does.
    fn minimal(&self, mut moves: Vec<Move>) -> Limited<Vec<Move>> {
        moves.sort_by(|one, other| (one.weight(), one).cmp(&(other.weight(), other)));
        let mut kept: Vec<Move> = Vec::new();
        for each in moves {
            self.budget.spend(10 + 2 * kept.len())?;
            if !kept.iter().any(|easier| easier.asks_no_more_than(&each)) {
                kept.push(each);
            }
        }
        Ok(kept)
    }
}
