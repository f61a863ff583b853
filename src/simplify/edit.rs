//! Changes to a formula at one place.

use crate::base::{Budget, Limited};
use crate::formula::{Binary, Formula, Kind, Unary};
use crate::tuning::cost;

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

    /// Lists the operands of the part at `index`.
    pub fn enter(&mut self, index: usize) {
        let part = self.0[index].part.clone();
        let position = |(place, child): (usize, &Formula)| Position {
            part: child.clone(),
            parent: Some((index, place)),
        };
        self.0.extend(part.children().enumerate().map(position));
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
