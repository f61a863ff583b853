//! Which states of an automaton accept some structure.

use super::subsets::{StateId, Way};
use crate::base::{Budget, Limited};
use crate::formula::closure::Priority;
use crate::solver::parity::{self, Arena, Player, Solution};
use crate::tuning::cost;

/// The game in which the verifier picks a way and the refuter one of its edges. The verifier wins at the
/// states that accept some structure.
pub struct Emptiness {
    solution: Solution,
    first_way: Vec<usize>,
}

impl Emptiness {
    /// The verifier wins at once at a state for which `ways` gives `None`.
    pub fn solve<'w>(
        count: usize,
        ways: impl Fn(StateId) -> Option<&'w [Way]>,
        budget: &Budget,
    ) -> Limited<Self> {
        let mut board = Board { vertices: vec![Vertex::new(Player::Verifier, Priority::NEUTRAL); count] };
        let mut edges = rustc_hash::FxHashMap::default();
        let mut first_way = Vec::new();
        for state in 0..count {
            first_way.push(board.vertices.len());
            let Some(ways) = ways(StateId::new(state)) else {
                board.vertices[state].owner = Player::Refuter;
                continue;
            };
            budget.spend(cost::LOOKUP + cost::INSERTION * ways.len())?;
            board.vertices.extend(ways.iter().map(|_| Vertex::new(Player::Refuter, Priority::NEUTRAL)));
            for (way, vertex) in ways.iter().zip(first_way[state]..) {
                board.connect(state, vertex);
                for edge in way.edges() {
                    let via = *edges.entry(*edge).or_insert_with(|| {
                        board.vertices.push(Vertex::new(Player::Refuter, edge.priority));
                        board.connect(board.vertices.len() - 1, edge.target.index());
                        board.vertices.len() - 1
                    });
                    board.connect(vertex, via);
                }
            }
        }
        Ok(Self { solution: parity::solve(&board, budget)?, first_way })
    }

    pub fn is_inhabited(&self, state: StateId) -> bool {
        self.solution.verifier_wins(state.index())
    }

    /// The index of a winning way of an inhabited state.
    pub fn winning_way(&self, state: StateId) -> usize {
        self.solution.choice(state.index()) - self.first_way[state.index()]
    }
}

#[derive(Clone)]
struct Vertex {
    owner: Player,
    priority: Priority,
    successors: Vec<u32>,
    predecessors: Vec<u32>,
}

impl Vertex {
    fn new(owner: Player, priority: Priority) -> Self {
        Self { owner, priority, successors: Vec::new(), predecessors: Vec::new() }
    }
}

struct Board {
    vertices: Vec<Vertex>,
}

impl Board {
    fn connect(&mut self, from: usize, to: usize) {
        self.vertices[from].successors.push(to as u32);
        self.vertices[to].predecessors.push(from as u32);
    }
}

impl Arena for Board {
    fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    fn owner(&self, vertex: usize) -> Player {
        self.vertices[vertex].owner
    }

    fn priority(&self, vertex: usize) -> Priority {
        self.vertices[vertex].priority
    }

    fn successors(&self, vertex: usize, visit: impl FnMut(usize)) {
        self.vertices[vertex].successors.iter().map(|&next| next as usize).for_each(visit);
    }

    fn predecessors(&self, vertex: usize, visit: impl FnMut(usize)) {
        self.vertices[vertex].predecessors.iter().map(|&before| before as usize).for_each(visit);
    }
}
