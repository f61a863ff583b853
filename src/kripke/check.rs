//! Model checking. CTL operators take linear time.
//!
//! A fixpoint is iterated on whole sets, which is fastest when few rounds suffice. When it needs more, it
//! is solved as a parity game, which is linear for fixpoints that do not alternate.

use std::rc::Rc;

use super::edges::EdgeSet;
use super::{Kripke, Rows, State, StateSet};
use crate::base::{Budget, Limit, Limited, Stop};
use crate::formula::closure::{Closure, Node, NodeId, Priority};
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::{Atom, Formula, Junctor, Kind, Quantifier};
use crate::solver::parity::{self, Arena, Player, Solution};

const ROUNDS_BEFORE_GAME: u64 = 48;
const BYTES_PER_VERTEX: u64 = 17;

impl Algebra for Kripke {
    type Set = StateSet;

    fn constant(&self, value: bool) -> StateSet {
        let mut set = self.no_states();
        set.set_range(.., value);
        set
    }

    fn atom(&self, atom: Atom) -> StateSet {
        self.labelled(atom)
    }

    fn complement(&self, set: &StateSet) -> StateSet {
        let mut set = set.clone();
        set.toggle_range(..);
        set
    }

    fn combine(&self, junctor: Junctor, set: &mut StateSet, other: &StateSet) {
        match junctor {
            Junctor::And => set.intersect_with(other),
            Junctor::Or => set.union_with(other),
        }
    }

    fn next(&self, quantifier: Quantifier, set: &StateSet) -> StateSet {
        self.states_where(|state| self.leads_into(quantifier, state, set))
    }

    fn until(&self, quantifier: Quantifier, hold: &StateSet, goal: &StateSet) -> StateSet {
        let mut reached = goal.clone();
        let mut waiting: Vec<State> = hold.difference(goal).map(State::new).rev().collect();
        // Sweeps read memory in order and need no predecessors; they pay while each settles a good share.
        loop {
            let before = waiting.len();
            waiting.retain(|&state| {
                let arrives = self.leads_into(quantifier, state, &reached);
                reached.set(state.index(), arrives);
                !arrives
            });
            if waiting.len() == before {
                return reached;
            }
            if 8 * waiting.len() > 7 * before && waiting.len() > self.state_count() / 64 {
                break;
            }
            if before - waiting.len() < 1 + waiting.len() / 64 {
                break;
            }
        }
        self.propagate(quantifier, &waiting, &mut reached);
        reached
    }

    fn cost(&self) -> usize {
        10 + self.edge_count() / 2
    }
}

impl Kripke {
    #[inline]
    fn leads_into(&self, quantifier: Quantifier, state: State, set: &StateSet) -> bool {
        // Counting beats stopping early, whose branches cannot be predicted.
        let successors = self.successors(state);
        let inside = successors.iter().filter(|next| set.contains(next.index())).count();
        inside >= if quantifier == Quantifier::Exists { 1 } else { successors.len() }
    }

    /// Adds to `reached` those of `waiting` that lead into it, by counting down along edges backwards. Only
    /// the edges among `waiting` are turned round, and they are often a small share.
    fn propagate(&self, quantifier: Quantifier, waiting: &[State], reached: &mut StateSet) {
        let mut is_waiting = self.no_states();
        is_waiting.extend(waiting.iter().map(|state| state.index()));
        let mut missing = vec![0u32; self.state_count()];
        let mut queue = Vec::new();
        let mut edges = Vec::new();
        for &state in waiting {
            let successors = self.successors(state);
            let outside = successors.iter().filter(|next| !reached.contains(next.index())).count();
            missing[state.index()] = match quantifier {
                Quantifier::All | Quantifier::Path => outside as u32,
                Quantifier::Exists => u32::from(outside == successors.len()),
            };
            if missing[state.index()] == 0 {
                queue.push(state);
            } else {
                edges.extend(
                    successors
                        .iter()
                        .filter(|next| is_waiting.contains(next.index()))
                        .map(|next| (*next, state)),
                );
            }
        }
        let sources = Rows::grouped(self.state_count(), edges.iter().map(|(to, from)| (to.index(), *from)));
        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            done += 1;
            reached.insert(state.index());
            for &before in sources.row(state.index()) {
                let count = &mut missing[before.index()];
                if *count == 1 {
                    queue.push(before);
                }
                *count = count.saturating_sub(1);
            }
        }
    }

    /// Whether every initial state satisfies the closed `formula`.
    pub fn satisfies(&self, formula: &Formula, budget: &Budget) -> Limited<bool> {
        let states = Checker::new(self, budget).states(formula)?;
        Ok(self.initial().iter().all(|state| states.contains(state.index())))
    }
}

/// Checks closed formulas on one structure, and remembers their subformulas.
pub struct Checker<'a> {
    structure: &'a Kripke,
    evaluator: Evaluator<'a, Kripke>,
    budget: &'a Budget,
}

impl<'a> Checker<'a> {
    pub fn new(structure: &'a Kripke, budget: &'a Budget) -> Self {
        Self { structure, evaluator: Evaluator::new(structure, budget), budget }
    }

    pub fn states(&mut self, formula: &Formula) -> Limited<Rc<StateSet>> {
        for part in formula.subformulas_where(|part| part.has_fixpoint() && !self.evaluator.knows(part)) {
            if !part.is_closed() || self.evaluator.knows(part) {
                continue;
            }
            if matches!(part.kind(), Kind::Quantified(..)) {
                let states = self.states(&part.expansion(self.budget)?)?;
                self.evaluator.assume(part, StateSet::clone(&states));
            } else if matches!(part.kind(), Kind::Fixpoint(_)) {
                let size = part.subformulas_where(|inner| inner == part || !inner.is_closed()).len();
                let patience = ROUNDS_BEFORE_GAME * (size * self.structure.cost()) as u64;
                if self.budget.attempt(patience, || self.evaluator.value(part))?.is_none() {
                    let states = self.play(part)?;
                    self.evaluator.assume(part, states);
                }
            }
        }
        self.evaluator.value(formula)
    }

    pub fn holds(&mut self, formula: &Formula, state: State) -> Limited<bool> {
        Ok(self.states(formula)?.contains(state.index()))
    }

    /// Where the formula holds, and then where each subformula does, those with free variables too.
    pub fn all_subformulas(&mut self, formula: &Formula) -> Limited<Vec<StateSet>> {
        let closure = Closure::new(&[formula], &|_| false, self.budget)?;
        let nodes: Vec<NodeId> =
            [closure.roots[0]].into_iter().chain((0..closure.nodes.len()).map(NodeId::new)).collect();
        self.winners(&closure, &nodes)
    }

    fn play(&mut self, fixpoint: &Formula) -> Limited<StateSet> {
        let closure = Closure::new(&[fixpoint], &|part| part != fixpoint, self.budget)?;
        Ok(self.winners(&closure, &closure.roots)?.remove(0))
    }

    /// The edges on which the verifier's strategy for a formula relies, which holds at all initial states.
    pub(super) fn needed_edges(&mut self, formula: &Formula) -> Limited<EdgeSet> {
        let closure = Closure::new(&[formula], &|part| !part.is_temporal(), self.budget)?;
        let (product, solution) = self.solve(&closure)?;
        let structure = self.structure;
        let mut needed = EdgeSet::with_capacity(structure.edge_count());
        let mut seen = StateSet::with_capacity(product.vertex_count());
        let mut pending =
            Vec::from_iter(structure.initial().iter().map(|state| product.vertex(closure.roots[0], *state)));
        while let Some(vertex) = pending.pop() {
            let choice = (product.owner(vertex) == Player::Verifier).then(|| solution.choice(vertex));
            let is_played = |next: usize| choice.is_none_or(|chosen| chosen == next);
            product.successors(vertex, |next| {
                pending.extend((is_played(next) && !seen.put(next)).then_some(next))
            });
            let (node, state) = product.position(vertex);
            if let Node::Next(_, body) = closure.node(node) {
                let played =
                    structure.edges_from(state).filter(|(_, to)| is_played(product.vertex(*body, *to)));
                needed.extend(played.map(|(edge, _)| edge.index()));
            }
        }
        Ok(needed)
    }

    /// For each of `nodes`, the states where the verifier wins from it.
    fn winners(&mut self, closure: &Closure, nodes: &[NodeId]) -> Limited<Vec<StateSet>> {
        let (product, solution) = self.solve(closure)?;
        let won = |node: &NodeId| {
            self.structure.states_where(|state| solution.verifier_wins(product.vertex(*node, state)))
        };
        Ok(nodes.iter().map(won).collect())
    }

    fn solve<'c>(&mut self, closure: &'c Closure) -> Limited<(Product<'c>, Solution)>
    where
        'a: 'c,
    {
        let vertices = closure.nodes.len() as u64 * self.structure.state_count() as u64;
        self.budget.admit_bytes(Limit::Memory, vertices * BYTES_PER_VERTEX)?;
        if vertices > u64::from(u32::MAX) {
            return Err(Stop::Limit {
                limit: Limit::Memory,
                value: self.budget.limit(Limit::Memory),
                needed: None,
            });
        }
        let leaves = closure.leaves.iter().map(|leaf| self.evaluator.value(leaf)).collect::<Limited<_>>()?;
        let edges = closure.nodes.iter().enumerate().flat_map(|(parent, node)| {
            node.successors().iter().map(move |child| (child.index(), NodeId::new(parent)))
        });
        let parents = Rows::grouped(closure.nodes.len(), edges);
        let product = Product { structure: self.structure, closure, leaves, parents };
        let solution = parity::solve(&product, self.budget)?;
        Ok((product, solution))
    }
}

/// The game whose positions pair a subformula with a state.
struct Product<'a> {
    structure: &'a Kripke,
    closure: &'a Closure,
    leaves: Vec<Rc<StateSet>>,
    parents: Rows<NodeId>,
}

impl Product<'_> {
    fn vertex(&self, node: NodeId, state: State) -> usize {
        state.index() * self.closure.nodes.len() + node.index()
    }

    fn position(&self, vertex: usize) -> (NodeId, State) {
        let count = self.closure.nodes.len();
        (NodeId::new(vertex % count), State::new(vertex / count))
    }
}

impl Arena for Product<'_> {
    fn vertex_count(&self) -> usize {
        self.closure.nodes.len() * self.structure.state_count()
    }

    fn owner(&self, vertex: usize) -> Player {
        let (node, state) = self.position(vertex);
        match self.closure.node(node) {
            Node::Leaf(leaf, sign) if self.leaves[leaf.index()].contains(state.index()) == *sign => {
                Player::Refuter
            }
            Node::Junction(Junctor::And, _) | Node::Next(Quantifier::All, _) => Player::Refuter,
            _ => Player::Verifier,
        }
    }

    fn priority(&self, vertex: usize) -> Priority {
        self.closure.priority[self.position(vertex).0.index()]
    }

    fn successors(&self, vertex: usize, mut visit: impl FnMut(usize)) {
        let (node, state) = self.position(vertex);
        match self.closure.node(node) {
            Node::Next(_, body) => {
                self.structure.successors(state).iter().for_each(|&next| visit(self.vertex(*body, next)));
            }
            other => other.successors().iter().for_each(|&part| visit(self.vertex(part, state))),
        }
    }

    fn predecessors(&self, vertex: usize, mut visit: impl FnMut(usize)) {
        let (node, state) = self.position(vertex);
        for &parent in self.parents.row(node.index()) {
            let sources = match self.closure.node(parent) {
                Node::Next(..) => self.structure.predecessors().row(state.index()),
                _ => std::slice::from_ref(&state),
            };
            sources.iter().for_each(|&source| visit(self.vertex(parent, source)));
        }
    }
}
