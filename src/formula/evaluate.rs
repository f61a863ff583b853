//! The meaning of a formula as a set of states, for any representation of such sets.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{
    Atom, Binary, Equation, Extremum, Formula, Junctor, Kind, Quantifier, System, Time, Unary, Variable,
};
use crate::base::{Budget, Limited, deep};

/// Sets of states of one or many total structures.
pub trait Algebra {
    type Set: Clone + PartialEq;

    fn constant(&self, value: bool) -> Self::Set;
    fn atom(&self, atom: Atom) -> Self::Set;
    fn complement(&self, set: &Self::Set) -> Self::Set;
    fn combine(&self, junctor: Junctor, set: &mut Self::Set, other: &Self::Set);
    fn next(&self, quantifier: Quantifier, set: &Self::Set) -> Self::Set;
    fn until(&self, quantifier: Quantifier, hold: &Self::Set, goal: &Self::Set) -> Self::Set;
    /// The steps that one operation takes.
    fn cost(&self) -> usize;

    /// Linear if each state is known to have one successor. A path operator has a meaning only where that is so.
    fn time(&self) -> Time {
        Time::Branching
    }

    fn combined(&self, junctor: Junctor, mut set: Self::Set, other: &Self::Set) -> Self::Set {
        self.combine(junctor, &mut set, other);
        set
    }

    /// The value of a connective or a temporal operator, given that of the operand at each place.
    fn operator<'s>(&self, formula: &Formula, operand: impl Fn(usize) -> &'s Self::Set) -> Self::Set
    where
        Self::Set: 's,
    {
        let implication = |from, to| self.combined(Junctor::Or, self.complement(operand(from)), operand(to));
        match formula.kind() {
            Kind::Not(_) => self.complement(operand(0)),
            Kind::Junction(junctor, parts) => (1..parts.len())
                .fold(operand(0).clone(), |set, place| self.combined(*junctor, set, operand(place))),
            Kind::Implies(..) => implication(0, 1),
            Kind::Iff(..) => self.combined(Junctor::And, implication(0, 1), &implication(1, 0)),
            Kind::Unary(quantifier, operator, _) => self.unary(*quantifier, *operator, operand(0)),
            Kind::Binary(quantifier, operator, ..) => {
                self.binary(*quantifier, *operator, operand(0), operand(1))
            }
            _ => unreachable!("a leaf or a fixpoint has no value from its operands alone"),
        }
    }

    fn unary(&self, quantifier: Quantifier, operator: Unary, set: &Self::Set) -> Self::Set {
        match operator {
            Unary::Next => self.next(quantifier, set),
            Unary::Finally => self.until(quantifier, &self.constant(true), set),
            Unary::Globally => self.binary(quantifier, Binary::Release, &self.constant(false), set),
        }
    }

    fn binary(
        &self,
        quantifier: Quantifier,
        operator: Binary,
        left: &Self::Set,
        right: &Self::Set,
    ) -> Self::Set {
        match operator {
            Binary::Until => self.until(quantifier, left, right),
            Binary::WeakUntil => self.binary(
                quantifier,
                Binary::Release,
                right,
                &self.combined(Junctor::Or, left.clone(), right),
            ),
            Binary::Release => self.complement(&self.until(
                quantifier.dual(),
                &self.complement(left),
                &self.complement(right),
            )),
        }
    }
}

/// Evaluates bottom-up, remembering closed subformulas. Fixpoints are found by iteration.
pub struct Evaluator<'a, A: Algebra> {
    algebra: &'a A,
    budget: &'a Budget,
    closed: FxHashMap<Formula, Rc<A::Set>>,
    /// Valid until a variable changes.
    open: FxHashMap<Formula, Rc<A::Set>>,
    variables: FxHashMap<Variable, Rc<A::Set>>,
}

impl<'a, A: Algebra> Evaluator<'a, A> {
    pub fn new(algebra: &'a A, budget: &'a Budget) -> Self {
        Self {
            algebra,
            budget,
            closed: Default::default(),
            open: Default::default(),
            variables: Default::default(),
        }
    }

    pub fn knows(&self, closed: &Formula) -> bool {
        self.closed.contains_key(closed)
    }

    /// Records a value that was found in another way.
    pub fn assume(&mut self, closed: &Formula, set: A::Set) {
        self.closed.insert(closed.clone(), Rc::new(set));
    }

    pub fn value(&mut self, formula: &Formula) -> Limited<Rc<A::Set>> {
        if let Some(known) = self.memory(formula).get(formula) {
            return Ok(known.clone());
        }
        self.budget.spend(self.algebra.cost())?;
        let set = deep(|| self.compute(formula))?;
        self.memory(formula).insert(formula.clone(), set.clone());
        Ok(set)
    }

    fn memory(&mut self, formula: &Formula) -> &mut FxHashMap<Formula, Rc<A::Set>> {
        if formula.is_closed() { &mut self.closed } else { &mut self.open }
    }

    fn compute(&mut self, formula: &Formula) -> Limited<Rc<A::Set>> {
        let algebra = self.algebra;

        Ok(Rc::new(match formula.kind() {
            Kind::Constant(value) => algebra.constant(*value),
            Kind::Atom(atom) => algebra.atom(*atom),
            Kind::Variable(variable) => return Ok(self.variables[variable].clone()),
            Kind::Not(only) | Kind::Unary(_, _, only) => {
                let operand = self.value(only)?;
                algebra.operator(formula, |_| &operand)
            }
            Kind::Junction(junctor, parts) => {
                let mut set = algebra.constant(junctor.neutral());
                for part in parts {
                    algebra.combine(*junctor, &mut set, &*self.value(part)?);
                }
                set
            }
            Kind::Implies(left, right) | Kind::Iff(left, right) | Kind::Binary(_, _, left, right) => {
                let operands = [self.value(left)?, self.value(right)?];
                algebra.operator(formula, |place| &operands[place])
            }
            Kind::Quantified(_, path) if algebra.time() == Time::Linear => return self.value(path),
            Kind::Quantified(..) => return self.value(&formula.expansion(self.budget)?),
            Kind::Fixpoint(system) => return self.system(system),
        }))
    }

    fn system(&mut self, system: &System) -> Limited<Rc<A::Set>> {
        let shadowed: Vec<_> = (system.equations.iter())
            .filter_map(|each| Some((each.variable, self.variables.get(&each.variable)?.clone())))
            .collect();
        let set = self.solve(&system.equations).and_then(|()| self.value(&system.body));
        self.variables.extend(shadowed);
        self.open.clear();
        set
    }

    fn solve(&mut self, equations: &[Equation]) -> Limited<()> {
        let Some(first) = equations.first() else { return Ok(()) };
        let (block, inner) =
            equations.split_at(equations.iter().take_while(|e| e.extremum == first.extremum).count());
        let start = Rc::new(self.algebra.constant(first.extremum == Extremum::Greatest));
        self.variables.extend(block.iter().map(|each| (each.variable, start.clone())));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            deep(|| self.solve(inner))?;
            // One sweep may reuse values from before an update: they only lag behind, and the last sweep
            // changes nothing.
            self.open.clear();
            for each in block.iter().rev() {
                let set = self.value(&each.definition)?;
                changed |= self.variables.insert(each.variable, set.clone()).is_none_or(|old| old != set);
            }
        }
        Ok(())
    }
}
