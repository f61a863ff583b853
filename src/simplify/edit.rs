//! Changes to a formula at one place.

use crate::base::{Budget, Limited};
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::{Binary, Formula, Kind, Unary};
use crate::kripke::batch::{Batch, Vector};
use crate::tuning::cost;
use std::rc::Rc;

/// A subformula, with its parent's index in the list of positions and its own among the children.
struct Position {
    part: Formula,
    parent: Option<(usize, usize)>,
}

/// The places in a formula, from the top down, as far as they have been entered.
pub struct Positions(Vec<Position>);

impl Positions {
    pub fn new(whole: &Formula) -> Self {
        Self(vec![Position { part: whole.clone(), parent: None }])
    }

    pub fn part(&self, index: usize) -> Option<Formula> {
        self.0.get(index).map(|position| position.part.clone())
    }

    /// Lists the operands of the part at `index`, unless each edit of them would need a new automaton.
    pub fn enter(&mut self, index: usize) {
        let part = self.0[index].part.clone();
        if matches!(part.kind(), Kind::Quantified(..)) {
            return;
        }
        let position = |(place, child): (usize, &Formula)| Position {
            part: child.clone(),
            parent: Some((index, place)),
        };
        self.0.extend(part.children().enumerate().map(position));
    }

    pub fn is_premise(&self, index: usize) -> bool {
        self.0[index].parent.is_some_and(|(parent, place)| {
            place == 0 && matches!(self.0[parent].part.kind(), Kind::Implies(..))
        })
    }

    /// All that stands around one position of a formula without fixpoints.
    pub fn context(&self, mut index: usize, evaluator: &mut Evaluator<Batch>) -> Limited<Context> {
        let mut layers = Vec::new();
        while let Some((parent, place)) = self.0[index].parent {
            let operator = self.0[parent].part.clone();
            let operands = operator.children().map(|child| evaluator.value(child)).collect::<Limited<_>>()?;
            layers.push(Layer { operator, operands, place });
            index = parent;
        }
        Ok(Context(layers))
    }

    /// The whole formula with `replacement` at one position.
    pub fn put(&self, mut index: usize, replacement: &Formula, budget: &Budget) -> Limited<Formula> {
        let mut result = replacement.clone();
        while let Some((parent, place)) = self.0[index].parent {
            let whole = &self.0[parent].part;
            budget.spend(cost::COPY + cost::COMPARISON * whole.children().count())?;
            let children =
                whole.children().enumerate().map(|(at, child)| if at == place { &result } else { child });
            (result, index) = (whole.with_children(children.cloned()).folded(), parent);
        }
        Ok(result)
    }
}

/// The operators above a position, from the inside out, with the values of their operands on samples.
pub struct Context(Vec<Layer>);

struct Layer {
    operator: Formula,
    operands: Vec<Rc<Vector>>,
    /// Which operand the position lies in.
    place: usize,
}

impl Context {
    /// The value of the whole formula if the position has this one. No formula is built for it.
    pub fn value_with(&self, value: &Vector, batch: &Batch, budget: &Budget) -> Limited<Vector> {
        budget.spend(batch.cost() * self.0.len())?;
        Ok(self.0.iter().fold(value.clone(), |inner, Layer { operator, operands, place }| {
            batch.operator(operator, |at| if at == *place { &inner } else { &operands[at] })
        }))
    }
}

/// Constants, and unless the wording is to be kept, the part without one of its operators.
pub fn smaller_forms(part: &Formula, keep_wording: bool) -> Vec<Formula> {
    let mut forms = vec![Formula::constant(true), Formula::constant(false)];
    match part.kind() {
        _ if keep_wording => {}
        Kind::Unary(_, _, operand) => forms.push(operand.clone()),
        Kind::Not(operand) if operand.is_closed() => forms.push(operand.clone()),
        Kind::Junction(_, parts) if parts.len() > 2 => forms.extend(parts.iter().take(8).cloned()),
        Kind::Binary(quantifier, operator, left, right) => {
            forms.push(left.clone());
            if *operator == Binary::WeakUntil {
                forms.push(right.under(*quantifier, Unary::Finally));
            }
        }
        Kind::Iff(left, right) => forms.extend([left.implies(right), right.implies(left), left.and(right)]),
        _ => {}
    }
    forms
}
