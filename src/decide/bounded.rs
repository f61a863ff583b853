//! Models of a few states, by a SAT solver: the model checker runs on unknown labels and edges.
//!
//! This also decides propositional formulas, and refutes those that contradict themselves in one state.

use std::cell::RefCell;

use super::verdict::Verdict;
use crate::base::{Budget, Limited, OrderedMap};
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::{Atom, Formula, Junctor, Quantifier};
use crate::kripke::{Kripke, Rows, State, StateNames};
use crate::solver::sat::{Lit, Sat};

/// Tries one size after another; can be resumed after its budget ran out.
pub struct SmallModels<'a> {
    formula: &'a Formula,
    shapes: Vec<Shape>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    States(usize),
    /// One state, with anything claimed of its successors taken on trust.
    FirstStep,
}

impl<'a> SmallModels<'a> {
    pub fn new(formula: &'a Formula, most_states: usize) -> Self {
        let shapes = (2..=most_states).rev().map(Shape::States).chain([Shape::FirstStep, Shape::States(1)]);
        Self { formula, shapes: shapes.filter(|_| !formula.has_fixpoint()).collect() }
    }

    pub fn run(&mut self, budget: &Budget) -> Limited<Option<Verdict>> {
        while let Some(&shape) = self.shapes.last() {
            match (shape, solve(self.formula, shape, budget)?) {
                (Shape::FirstStep, None) => return Ok(Some(Verdict::Unsatisfiable)),
                (Shape::States(_), Some(model)) => return Ok(Some(Verdict::Satisfiable(Some(model)))),
                _ => self.shapes.pop(),
            };
        }
        Ok(None)
    }
}

/// A model with at most this many states, of a formula without fixpoints.
pub fn model(formula: &Formula, states: usize, budget: &Budget) -> Limited<Option<Kripke>> {
    solve(formula, Shape::States(states), budget)
}

fn solve(formula: &Formula, shape: Shape, budget: &Budget) -> Limited<Option<Kripke>> {
    let unknown = Unknown::new(shape, budget);
    let root = Evaluator::new(&unknown, budget).value(formula)?[0];
    let mut solver = unknown.solver.borrow_mut();
    solver.add([root]);
    solver.charge_by_size();
    if !solver.solve()? {
        return Ok(None);
    }
    let holds = |literal: Lit| solver.holds(literal);
    let mut successors = Rows::default();
    for row in &unknown.edges {
        successors.push((0..row.len()).filter(|&to| holds(row[to])).map(State::new));
    }
    let atoms = unknown.atoms.borrow();
    let labels =
        |state: State| atoms.iter().filter(move |(_, set)| holds(set[state.index()])).map(|(atom, _)| *atom);
    Ok(Some(
        Kripke::new(StateNames::default(), successors, vec![State::new(0)], Vec::new(), labels).reachable(),
    ))
}

/// A structure whose labels and edges are variables of the solver. A set has a literal for each state.
struct Unknown<'a> {
    shape: Shape,
    solver: RefCell<Sat<'a>>,
    truth: Lit,
    edges: Vec<Vec<Lit>>,
    atoms: RefCell<OrderedMap<Atom, Vec<Lit>>>,
}

impl<'a> Unknown<'a> {
    fn new(shape: Shape, budget: &'a Budget) -> Self {
        let mut solver = Sat::new(budget);
        let truth = solver.fresh();
        solver.add([truth]);
        let mut edges = vec![vec![truth]];
        if let Shape::States(count @ 2..) = shape {
            edges = (0..count).map(|_| (0..count).map(|_| solver.fresh()).collect()).collect();
            for (state, row) in edges.iter().enumerate() {
                solver.add(row.iter().copied());
                if state > 0 {
                    solver.add(edges[..state].iter().map(|earlier| earlier[state]));
                }
            }
        }
        Self { shape, solver: RefCell::new(solver), truth, edges, atoms: RefCell::default() }
    }

    fn fresh(&self) -> Lit {
        self.solver.borrow_mut().fresh()
    }

    fn gate(&self, junctor: Junctor, one: Lit, other: Lit) -> Lit {
        if junctor == Junctor::Or {
            return !self.gate(Junctor::And, !one, !other);
        }
        if one == self.truth || other == !self.truth || one == other {
            return other;
        }
        if other == self.truth || one == !self.truth {
            return one;
        }
        let both = self.fresh();
        let mut solver = self.solver.borrow_mut();
        solver.add([!both, one]);
        solver.add([!both, other]);
        solver.add([both, !one, !other]);
        both
    }
}

impl Algebra for Unknown<'_> {
    type Set = Vec<Lit>;

    fn constant(&self, value: bool) -> Vec<Lit> {
        vec![self.truth ^ !value; self.edges.len()]
    }

    fn atom(&self, atom: Atom) -> Vec<Lit> {
        self.atoms
            .borrow_mut()
            .entry(atom)
            .or_insert_with(|| self.edges.iter().map(|_| self.fresh()).collect())
            .clone()
    }

    fn complement(&self, set: &Vec<Lit>) -> Vec<Lit> {
        set.iter().map(|literal| !*literal).collect()
    }

    fn combine(&self, junctor: Junctor, set: &mut Vec<Lit>, other: &Vec<Lit>) {
        set.iter_mut().zip(other).for_each(|(own, other)| *own = self.gate(junctor, *own, *other));
    }

    fn next(&self, quantifier: Quantifier, set: &Vec<Lit>) -> Vec<Lit> {
        if self.shape == Shape::FirstStep {
            return vec![self.fresh()];
        }
        let flip = quantifier == Quantifier::All;
        let some = |row: &Vec<Lit>| {
            let steps =
                row.iter().zip(set).map(|(edge, member)| self.gate(Junctor::And, *edge, *member ^ flip));
            steps.fold(!self.truth, |any, step| self.gate(Junctor::Or, any, step)) ^ flip
        };
        self.edges.iter().map(some).collect()
    }

    fn until(&self, quantifier: Quantifier, hold: &Vec<Lit>, goal: &Vec<Lit>) -> Vec<Lit> {
        let steps = if self.shape == Shape::FirstStep { 1 } else { self.edges.len() - 1 };
        (0..steps).fold(goal.clone(), |closer, _| {
            self.combined(
                Junctor::Or,
                self.combined(Junctor::And, self.next(quantifier, &closer), hold),
                goal,
            )
        })
    }

    fn cost(&self) -> usize {
        40 * self.edges.len().pow(2)
    }
}
