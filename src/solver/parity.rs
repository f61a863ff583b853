//! Parity games by Zielonka's algorithm, over a graph that need not be stored.
//!
//! Subgames are slices of one permutation of the vertices, so the recursion allocates almost nothing.

use crate::base::{Budget, Limited, deep};
use crate::formula::closure::Priority;

/// The verifier wins a play whose least recurring priority is even. A player who cannot move loses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Player {
    Verifier,
    Refuter,
}

impl Player {
    fn opponent(self) -> Self {
        if self == Self::Verifier { Self::Refuter } else { Self::Verifier }
    }
}

pub trait Arena {
    fn vertex_count(&self) -> usize;
    fn owner(&self, vertex: usize) -> Player;
    fn priority(&self, vertex: usize) -> Priority;
    fn successors(&self, vertex: usize, visit: impl FnMut(usize));
    fn predecessors(&self, vertex: usize, visit: impl FnMut(usize));
}

pub struct Solution {
    winner: Vec<Player>,
    choice: Vec<u32>,
}

impl Solution {
    pub fn verifier_wins(&self, vertex: usize) -> bool {
        self.winner[vertex] == Player::Verifier
    }

    /// A winning move, for a vertex that its owner wins.
    pub fn choice(&self, vertex: usize) -> usize {
        self.choice[vertex] as usize
    }
}

pub fn solve(arena: &impl Arena, budget: &Budget) -> Limited<Solution> {
    let count = arena.vertex_count();
    let mut solver = Zielonka {
        arena,
        budget,
        solution: Solution { winner: vec![Player::Verifier; count], choice: vec![0; count] },
        order: (0..count as u32).collect(),
        position: (0..count as u32).collect(),
        escapes: vec![0; count],
    };
    let mut start = 0;
    for player in [Player::Verifier, Player::Refuter] {
        let is_stuck = |vertex| {
            let mut stuck = arena.owner(vertex) != player;
            arena.successors(vertex, |_| stuck = false);
            stuck
        };
        start = solver.attract(player, start, |_, vertex| is_stuck(vertex))?;
    }
    solver.solve_from(start)?;
    Ok(solver.solution)
}

/// The current subgame is always the vertices of `order` from some start on.
struct Zielonka<'a, A> {
    arena: &'a A,
    budget: &'a Budget,
    solution: Solution,
    order: Vec<u32>,
    position: Vec<u32>,
    /// Moves by which the opponent still avoids the attractor; 0 until they are counted.
    escapes: Vec<u32>,
}

impl<A: Arena> Zielonka<'_, A> {
    fn solve_from(&mut self, mut start: usize) -> Limited<()> {
        let arena = self.arena;
        while let Some(top) = self.order[start..].iter().map(|&vertex| arena.priority(vertex as usize)).min()
        {
            let player = if top.is_good() { Player::Verifier } else { Player::Refuter };
            let rest = self.attract(player, start, |_, vertex| arena.priority(vertex) == top)?;
            for &vertex in
                self.order[start..rest].iter().filter(|&&vertex| arena.priority(vertex as usize) == top)
            {
                arena.successors(vertex as usize, |next| {
                    if self.position[next] as usize >= start {
                        self.solution.choice[vertex as usize] = next as u32;
                    }
                });
            }
            deep(|| self.solve_from(rest))?;
            let lost =
                self.attract(player.opponent(), start, |solution, vertex| solution.winner[vertex] != player)?;
            if lost == start {
                break;
            }
            start = lost;
        }
        Ok(())
    }

    /// Moves to the front of the subgame all from which `player` can force a target, awards them to that
    /// player, and returns where the rest starts.
    fn attract(
        &mut self,
        player: Player,
        start: usize,
        is_target: impl Fn(&Solution, usize) -> bool,
    ) -> Limited<usize> {
        let arena = self.arena;
        self.budget.spend(self.order.len() - start)?;
        let mut end = start;
        for index in start..self.order.len() {
            let vertex = self.order[index] as usize;
            self.escapes[vertex] = 0;
            if is_target(&self.solution, vertex) {
                self.claim(vertex, &mut end);
            }
        }
        let mut done = start;
        while done < end {
            self.budget.spend(3)?;
            let target = self.order[done] as usize;
            self.solution.winner[target] = player;
            done += 1;
            arena.predecessors(target, |vertex| {
                if (self.position[vertex] as usize) < end {
                    return;
                }
                if arena.owner(vertex) == player {
                    self.solution.choice[vertex] = target as u32;
                } else {
                    if self.escapes[vertex] == 0 {
                        arena.successors(vertex, |next| {
                            self.escapes[vertex] += u32::from(self.position[next] as usize >= start);
                        });
                    }
                    self.escapes[vertex] -= 1;
                    if self.escapes[vertex] > 0 {
                        return;
                    }
                }
                self.claim(vertex, &mut end);
            });
        }
        Ok(end)
    }

    fn claim(&mut self, vertex: usize, end: &mut usize) {
        let from = self.position[vertex];
        let displaced = self.order[*end];
        self.order.swap(from as usize, *end);
        self.position[displaced as usize] = from;
        self.position[vertex] = *end as u32;
        *end += 1;
    }
}
