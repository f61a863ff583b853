//! A generalised Büchi automaton with acceptance on its edges, by Couvreur's tableau (FM 1999).
//!
//! A state is a set of formulas that the rest of the path must satisfy. A run accepts unless it postpones one
//! until for ever.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::reduce::reduced;
use crate::base::{Budget, Limited, OrderedSet, deep, index_type};
use crate::formula::{Binary, Extremum, Formula, Junctor, Kind, Quantifier, Unary};

index_type!(
    /// A subformula in negation normal form.
    PartId
);

pub type Set = BTreeSet<PartId>;

/// One way to satisfy a set of formulas.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Move {
    now: Set,
    next: Set,
    postponed: Set,
}

#[derive(Clone)]
pub struct Edge {
    pub guard: Formula,
    /// The conjuncts of the guard.
    pub(super) conditions: Set,
    pub target: usize,
    pub postponed: Set,
}

/// The edges of each state. State 0 is the initial one.
pub struct Buchi(pub Vec<Vec<Edge>>);

struct Tableau<'a> {
    parts: OrderedSet<Formula>,
    /// For a formula about the first state, its negation.
    opposites: FxHashMap<PartId, PartId>,
    moves: FxHashMap<PartId, Rc<Vec<Move>>>,
    /// Sets with the same moves are one state.
    states: OrderedSet<Vec<Move>>,
    state_of: FxHashMap<Set, usize>,
    budget: &'a Budget,
}

impl Buchi {
    /// It accepts the paths that satisfy the formula. No fixpoint in that may have a path operator.
    pub fn new(path: &Formula, budget: &Budget) -> Limited<Self> {
        budget.report("translating a path formula", None, None);
        let mut tableau = Tableau {
            parts: Default::default(),
            opposites: Default::default(),
            moves: Default::default(),
            states: Default::default(),
            state_of: Default::default(),
            budget,
        };
        let mut edges = Vec::new();
        let root = tableau.id(&path.nnf_where(&Formula::has_path_operator));
        tableau.state(Set::from([root]))?;
        while let Some(moves) = tableau.states.get_index(edges.len()).cloned() {
            let edge = |Move { now, next, postponed }| {
                let guard = Formula::all(now.iter().map(|id| tableau.parts[id.index()].clone())).folded();
                Ok(Edge { guard, conditions: now, target: tableau.state(next)?, postponed })
            };
            edges.push(moves.into_iter().map(edge).collect::<Limited<_>>()?);
        }
        Ok(Self(reduced(edges, budget)?))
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
    fn id(&mut self, part: &Formula) -> PartId {
        PartId::new(self.parts.insert_full(part.clone()).0)
    }

    /// What a `G` or a release asks for anyway.
    fn implied_by(&self, id: PartId) -> Option<PartId> {
        match self.parts[id.index()].kind() {
            Kind::Unary(Quantifier::Path, Unary::Globally, hold)
            | Kind::Binary(Quantifier::Path, Binary::Release, _, hold) => {
                self.parts.get_index_of(hold).map(PartId::new)
            }
            _ => None,
        }
    }

    fn state(&mut self, set: Set) -> Limited<usize> {
        if let Some(known) = self.state_of.get(&set) {
            return Ok(*known);
        }
        let implied: Set = set.iter().filter_map(|id| self.implied_by(*id)).collect();
        let mut moves = vec![Move::default()];
        for id in set.difference(&implied) {
            let own = self.moves(*id)?;
            moves = self.product(&moves, &own)?;
        }
        let state = self.states.insert_full(moves).0;
        self.state_of.insert(set, state);
        Ok(state)
    }

    fn moves(&mut self, id: PartId) -> Limited<Rc<Vec<Move>>> {
        if let Some(known) = self.moves.get(&id) {
            return Ok(known.clone());
        }
        let moves = Rc::new(deep(|| self.expand(id))?);
        self.moves.insert(id, moves.clone());
        Ok(moves)
    }

    fn moves_of(&mut self, part: &Formula) -> Limited<Rc<Vec<Move>>> {
        let id = self.id(part);
        self.moves(id)
    }

    fn expand(&mut self, id: PartId) -> Limited<Vec<Move>> {
        let part = self.parts[id.index()].clone();
        let own = Set::from([id]);
        let nothing = Move::default();
        if let Some(value) = part.as_constant() {
            return Ok(Vec::from_iter(value.then_some(nothing)));
        }
        if !part.has_path_operator() {
            let opposite = self.id(&part.negated());
            self.opposites.insert(id, opposite);
            return Ok(vec![Move { now: own, ..nothing }]);
        }
        if let Some(until) = part.as_until() {
            let postponed = if until.extremum == Extremum::Least { own.clone() } else { Set::new() };
            let hold = self.moves_of(&until.hold)?;
            let goal = self.moves_of(&until.goal.folded())?;
            let later = self.product(&hold, &[Move { next: own, postponed, ..nothing }])?;
            return self.minimal([&goal[..], &later].concat());
        }
        match part.head_normal().kind() {
            Kind::Unary(_, Unary::Next, body) => {
                Ok(vec![Move { next: Set::from([self.id(body)]), ..nothing }])
            }
            Kind::Junction(Junctor::And, parts) => parts.iter().try_fold(vec![nothing], |moves, part| {
                let more = self.moves_of(part)?;
                self.product(&moves, &more)
            }),
            Kind::Junction(Junctor::Or, parts) => {
                // One guard for all that speaks of the first state keeps the moves few.
                let (paths, states): (Vec<_>, Vec<_>) =
                    parts.iter().cloned().partition(Formula::has_path_operator);
                let mut moves = Vec::new();
                for part in paths.iter().chain([&Formula::any(states)]) {
                    moves.extend_from_slice(&self.moves_of(part)?);
                }
                self.minimal(moves)
            }
            _ => unreachable!("the formula is in negation normal form, and no fixpoint has a path operator"),
        }
    }

    fn product(&self, ones: &[Move], others: &[Move]) -> Limited<Vec<Move>> {
        let mut moves = Vec::new();
        for (one, other) in ones.iter().flat_map(|one| others.iter().map(move |other| (one, other))) {
            self.budget.spend(30 + 5 * (one.weight() + other.weight()))?;
            if !one.now.iter().any(|id| other.now.contains(&self.opposites[id])) {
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
