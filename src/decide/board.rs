//! A claim laid out for the [game](super::game): the places where its one thread can be, and the loops
//! among them.

use rustc_hash::FxHashMap;

use super::moves::Moves;
use super::sieve::Unknown;
use crate::base::components::components;
use crate::base::{Budget, Limited, OrderedSet, deep, index_type};
use crate::formula::closure::{Closure, Node, NodeId, Priority};
use crate::formula::{Formula, Junctor, Quantifier};
use crate::solver::bdd::{Bdd, Level};
use crate::tuning::cost;

index_type!(
    /// The claim, or an operand of `EX` or `AX` in it.
    Place
);
index_type!(
    /// Places among which a thread may stay for ever. Loops have larger numbers than those that they lead to.
    Loop
);

/// Whether a thread may take this step again and again.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    Repeatable,
    /// Only finitely often, as it unfolds a least fixpoint that no greatest one outranks.
    Finite,
}

pub struct Board {
    closure: Closure,
    leaves: Vec<Level>,
    /// Each comes after those that it leads to, as far as cycles allow.
    places: OrderedSet<NodeId>,
    /// The kind of step through each node.
    steps: Vec<Step>,
    /// For each place, the steps that lead to it.
    sources: Vec<Vec<(Place, Step)>>,
    loops: Vec<OrderedSet<Place>>,
    loop_of: FxHashMap<Place, Loop>,
}

impl Board {
    pub fn new(claim: &Formula, moves: &mut Moves, budget: &Budget) -> Limited<Self> {
        let closure = Closure::new(&[claim], &|_| false, budget)?;
        let nodes = Vec::from_iter((0..closure.nodes.len()).map(NodeId::new));
        let bottom_up = components(&nodes, |id| closure.node(id).successors().iter().copied());
        let mut steps = vec![Step::Repeatable; nodes.len()];
        let priority = |id: &NodeId| closure.priority[id.index()];
        for members in
            bottom_up.iter().filter(|all| all.iter().map(priority).min() == Some(Priority::WAITING))
        {
            for id in members.iter().filter(|id| priority(id) == Priority::WAITING) {
                steps[id.index()] = Step::Finite;
            }
        }
        let operands = closure.nodes.iter().filter(|node| matches!(node, Node::Next(..)));
        let starts: OrderedSet<&NodeId> = operands.flat_map(Node::successors).chain(&closure.roots).collect();
        let ordered = bottom_up.iter().flat_map(|members| members.iter().rev());
        let mut board = Self {
            leaves: closure.leaves.iter().map(|leaf| moves.keep_leaf(leaf)).collect(),
            places: ordered.filter(|id| starts.contains(id)).copied().collect(),
            sources: vec![Vec::new(); starts.len()],
            closure,
            steps,
            loops: Vec::new(),
            loop_of: FxHashMap::default(),
        };
        board.places().try_for_each(|place| board.link(place, budget))?;
        board.find_loops();
        Ok(board)
    }

    fn link(&mut self, source: Place, budget: &Budget) -> Limited<()> {
        let mut seen = OrderedSet::from_iter([(self.places[source.index()], Step::Repeatable)]);
        let mut done = 0;
        while let Some(&(id, step)) = seen.get_index(done) {
            budget.spend(cost::INSERTION)?;
            done += 1;
            match self.closure.node(id) {
                Node::Next(_, operand) => {
                    let target = self.place(*operand);
                    self.sources[target.index()].push((source, step));
                }
                node => seen.extend(node.successors().iter().map(|part| (*part, self.through(id, step)))),
            }
        }
        Ok(())
    }

    fn find_loops(&mut self) {
        let top_down = components(&Vec::from_iter(self.places()), |place| self.repeatable_sources(place));
        for mut members in top_down.into_iter().rev() {
            if members.len() > 1 || self.repeatable_sources(members[0]).any(|source| source == members[0]) {
                members.sort_unstable();
                self.loop_of.extend(members.iter().map(|place| (*place, Loop::new(self.loops.len()))));
                self.loops.push(members.into_iter().collect());
            }
        }
    }

    fn through(&self, id: NodeId, so_far: Step) -> Step {
        if so_far == Step::Finite { so_far } else { self.steps[id.index()] }
    }

    fn place(&self, id: NodeId) -> Place {
        Place::new(self.places.get_index_of(&id).expect("every operand of `EX` or `AX` is a place"))
    }

    pub fn start(&self) -> Place {
        self.place(self.closure.roots[0])
    }

    pub fn places(&self) -> impl Iterator<Item = Place> + use<> {
        (0..self.places.len()).map(Place::new)
    }

    pub fn sources(&self, place: Place) -> impl Iterator<Item = Place> {
        self.sources[place.index()].iter().map(|(source, _)| *source)
    }

    fn repeatable_sources(&self, place: Place) -> impl Iterator<Item = Place> {
        self.sources[place.index()]
            .iter()
            .filter(|(_, step)| *step == Step::Repeatable)
            .map(|(source, _)| *source)
    }

    pub fn loop_of(&self, place: Place) -> Option<Loop> {
        self.loop_of.get(&place).copied()
    }

    pub fn members(&self, id: Loop) -> &OrderedSet<Place> {
        &self.loops[id.index()]
    }

    /// The members of a loop as unknowns, each with those whose conditions mention it.
    pub fn users(&self, id: Loop) -> Vec<Vec<Unknown>> {
        let members = self.members(id);
        let unknown = |place: Place| members.get_index_of(&place).map(Unknown::new);
        members.iter().map(|place| self.repeatable_sources(*place).filter_map(unknown).collect()).collect()
    }

    /// The moves that meet the formula at `place`, if each step of the thread must end in one of its `targets`.
    pub fn allowed(
        &self,
        place: Place,
        targets: &dyn Fn(Place, Step) -> Bdd,
        moves: &mut Moves,
        budget: &Budget,
    ) -> Limited<Bdd> {
        let mut reading = Reading { board: self, targets, moves, known: FxHashMap::default(), budget };
        reading.condition(self.places[place.index()], Step::Repeatable)
    }
}

struct Reading<'a, 'm> {
    board: &'a Board,
    targets: &'a dyn Fn(Place, Step) -> Bdd,
    moves: &'a mut Moves<'m>,
    known: FxHashMap<(NodeId, Step), Bdd>,
    budget: &'a Budget,
}

impl Reading<'_, '_> {
    fn condition(&mut self, id: NodeId, step: Step) -> Limited<Bdd> {
        if let Some(known) = self.known.get(&(id, step)) {
            return Ok(*known);
        }
        self.budget.spend(cost::LOOKUP)?;
        // A cycle without `EX` or `AX` finds this, and is given to the builder, so that no refutation is wrong.
        self.known.insert((id, step), Bdd::TRUE);
        let board = self.board;
        let mut part = |part: &NodeId| deep(|| self.condition(*part, board.through(id, step)));
        let condition = match board.closure.node(id) {
            Node::Fixpoint(_, body) => part(body)?,
            Node::Junction(junctor, parts) => {
                let parts = parts.iter().map(part).collect::<Limited<_>>()?;
                let manager = self.moves.manager();
                if *junctor == Junctor::And { manager.all(parts)? } else { manager.any(parts)? }
            }
            Node::Leaf(leaf, positive) => {
                self.moves.manager().literal(board.leaves[leaf.index()], *positive)?
            }
            Node::Next(quantifier, operand) => {
                let targets = (self.targets)(board.place(*operand), step);
                match quantifier {
                    Quantifier::All | Quantifier::Path => self.moves.every_successor(targets)?,
                    Quantifier::Exists => self.moves.some_successor(targets)?,
                }
            }
        };
        self.known.insert((id, step), condition);
        Ok(condition)
    }
}
