//! The model checking game of a goal, in which a move along an edge needs its step to be allowed.

use super::steps::{Step, Steps};
use crate::base::components::components;
use crate::base::{Budget, Limit, Limited, OrderedSet, index_type};
use crate::formula::closure::{Closure, Node, NodeId, Priority};
use crate::formula::{Formula, Junctor, Quantifier};
use crate::kripke::check::Checker;
use crate::kripke::{Kripke, Rows, State};
use crate::solver::parity::{self, Arena, Player, Solution};
use crate::tuning::cost;

/// What a move takes, with its clauses in the SAT solver.
const BYTES_PER_MOVE: u64 = 200;

index_type!(
    /// A subformula at a state.
    Position
);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    pub to: Position,
    pub step: Option<Step>,
}

/// Only the positions that can be reached from the starts, which come first.
pub struct Game {
    pub start_count: usize,
    pub owners: Vec<Player>,
    pub moves: Rows<Move>,
    priorities: Vec<Priority>,
    /// The moves turned round.
    sources: Rows<Move>,
}

impl Game {
    pub fn new(
        structure: &Kripke,
        steps: &Steps,
        goal: &Formula,
        starts: &[State],
        budget: &Budget,
    ) -> Limited<Self> {
        let closure = Closure::new(&[goal], &|part| !part.is_temporal(), budget)?;
        let mut checker = Checker::new(structure, budget);
        let leaves = closure.leaves.iter().map(|leaf| checker.states(leaf)).collect::<Limited<Vec<_>>>()?;
        let mut positions: OrderedSet<(NodeId, State)> =
            starts.iter().map(|state| (closure.roots[0], *state)).collect();
        let start_count = positions.len();
        let mut owners = Vec::new();
        let mut priorities = Vec::new();
        let mut moves = Rows::default();
        while let Some(&(node, state)) = positions.get_index(owners.len()) {
            let mut towards =
                |node, state, step| Move { to: Position::new(positions.insert_full((node, state)).0), step };
            match closure.node(node) {
                Node::Next(_, body) => moves.push(
                    structure.edges_from(state).map(|(edge, to)| towards(*body, to, Some(steps.of(edge)))),
                ),
                other => moves.push(other.successors().iter().map(|part| towards(*part, state, None))),
            }
            // Whoever cannot move loses.
            owners.push(match closure.node(node) {
                Node::Leaf(leaf, sign) if leaves[leaf.index()].contains(state.index()) == *sign => {
                    Player::Refuter
                }
                Node::Junction(Junctor::And, _) | Node::Next(Quantifier::All, _) => Player::Refuter,
                _ => Player::Verifier,
            });
            priorities.push(closure.priority[node.index()]);
            budget.spend(cost::LOOKUP * (1 + moves.row(owners.len() - 1).len()))?;
            budget.admit_bytes(Limit::Memory, BYTES_PER_MOVE * moves.item_count() as u64)?;
        }
        let turned = |from: usize| {
            moves.row(from).iter().map(move |own| (own.to.index(), Move { to: Position::new(from), ..*own }))
        };
        let sources = Rows::grouped(owners.len(), (0..owners.len()).flat_map(turned));
        Ok(Self { start_count, owners, moves, priorities, sources })
    }

    /// The game with only these steps.
    pub fn under<'a>(&'a self, allowed: &'a [bool]) -> Round<'a> {
        Round { game: self, allowed: Some(allowed) }
    }

    /// The positions that no choice of steps can win, since they are lost even if the verifier picks each successor.
    pub fn hopeless(&self, budget: &Budget) -> Limited<Vec<usize>> {
        let solution = Round { game: self, allowed: None }.solve(budget)?;
        Ok((0..self.owners.len()).filter(|position| !solution.verifier_wins(*position)).collect())
    }
}

pub struct Round<'a> {
    game: &'a Game,
    /// None if all steps are open, and the verifier chooses among them.
    allowed: Option<&'a [bool]>,
}

impl Round<'_> {
    pub fn is_open(&self, own: &Move) -> bool {
        own.step.zip(self.allowed).is_none_or(|(step, allowed)| allowed[step.index()])
    }

    pub fn solve(&self, budget: &Budget) -> Limited<Solution> {
        budget.spend(cost::OPERAND * self.game.moves.item_count())?;
        parity::solve(self, budget)
    }

    /// The moves that may be played from a position that the refuter wins, if the refuter plays to win.
    pub fn plays(&self, from: usize, solution: &Solution) -> impl Iterator<Item = Move> {
        let choice = (self.game.owners[from] == Player::Refuter).then(|| solution.choice(from));
        let moves = self.game.moves.row(from).iter().copied();
        moves.filter(move |own| self.is_open(own) && choice.is_none_or(|to| own.to.index() == to))
    }

    /// The sets of positions in which the refuter can keep a play going round, and so win.
    pub fn traps(&self, solution: &Solution) -> Vec<Vec<usize>> {
        let lost =
            Vec::from_iter((0..self.vertex_count()).filter(|position| !solution.verifier_wins(*position)));
        let onward = |from: usize| self.plays(from, solution).map(|own| own.to.index());
        let mut traps = components(&lost, onward);
        traps.retain(|members| members.len() > 1 || onward(members[0]).any(|to| to == members[0]));
        traps
    }
}

impl Arena for Round<'_> {
    fn vertex_count(&self) -> usize {
        self.game.owners.len()
    }

    fn owner(&self, vertex: usize) -> Player {
        let takes_step = || self.game.moves.row(vertex).iter().any(|own| own.step.is_some());
        if self.allowed.is_none() && takes_step() { Player::Verifier } else { self.game.owners[vertex] }
    }

    fn priority(&self, vertex: usize) -> Priority {
        self.game.priorities[vertex]
    }

    fn successors(&self, vertex: usize, visit: impl FnMut(usize)) {
        self.game
            .moves
            .row(vertex)
            .iter()
            .filter(|own| self.is_open(own))
            .map(|own| own.to.index())
            .for_each(visit)
    }

    fn predecessors(&self, vertex: usize, visit: impl FnMut(usize)) {
        self.game
            .sources
            .row(vertex)
            .iter()
            .filter(|own| self.is_open(own))
            .map(|own| own.to.index())
            .for_each(visit)
    }
}
