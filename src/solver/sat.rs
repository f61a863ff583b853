//! A SAT solver that spends from a budget.

use std::cell::RefCell;

pub use batsat::Lit;
use batsat::{Callbacks, Solver, SolverInterface, SolverOpts, lbool};

use crate::base::{Budget, Limited, Stop};
use crate::tuning::cost;
use crate::tuning::decide::VARIABLES_PER_STEP;

pub struct Sat<'a> {
    solver: Solver<Meter<'a>>,
    clause: Vec<Lit>,
}

struct Meter<'a> {
    budget: &'a Budget,
    /// The steps for one move of the solver.
    price: usize,
    stop: RefCell<Option<Stop>>,
}

impl Callbacks for Meter<'_> {
    fn stop(&self) -> bool {
        let mut stop = self.stop.borrow_mut();
        if stop.is_none() {
            *stop = self.budget.spend(self.price).err();
        }
        stop.is_some()
    }
}

impl<'a> Sat<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let meter = Meter { budget, price: cost::INSERTION, stop: RefCell::default() };
        Self { solver: Solver::new(SolverOpts::default(), meter), clause: Vec::new() }
    }

    /// For circuits, in which one decision is propagated through a good share of all variables.
    pub fn charge_by_size(&mut self) {
        self.solver.cb_mut().price = cost::PASS.max(self.solver.num_vars() as usize / VARIABLES_PER_STEP);
    }

    pub fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// A fresh variable, which is always tried with this value first.
    pub fn leaning_to(&mut self, value: bool) -> Lit {
        Lit::new(self.solver.new_var(lbool::new(value), true), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// Whether the clauses so far have a model.
    pub fn solve(&mut self) -> Limited<bool> {
        let answer = self.solver.solve_limited(&[]);
        self.solver.cb().stop.take().map_or(Ok(answer == lbool::TRUE), Err)
    }

    /// Its value in the last model.
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }
}
