//! Local shortening: drops operands and operators, one at a time, while equivalence holds.

use super::Shortener;
use super::oracle::{Oracle, Outcome};
use super::pool::{Pool, Seed};
use crate::base::Limited;
use crate::formula::evaluate::Evaluator;
use crate::formula::{Binary, Formula, Kind, Unary};

/// With more atoms, the pool of replacements takes too long to build.
const MOST_POOL_ATOMS: usize = 4;

/// A subformula, with its parent's index in the list of positions and its own among the children.
struct Position {
    part: Formula,
    parent: Option<(usize, usize)>,
}

impl Shortener<'_> {
    pub(super) fn prune(&self, oracle: &mut Oracle, best: &mut Formula) -> Limited<()> {
        let literals = best.atoms().into_iter().map(Formula::atom).flat_map(|atom| [atom.not(), atom]);
        let seeds: Vec<Seed> = literals.map(|formula| Seed { formula, level: 1 }).collect();
        // A pass goes on after a change, and passes are repeated until one changes nothing.
        let (mut start, mut changed) = (0, false);
        'examples: loop {
            let examples = oracle.examples();
            let mut evaluator = Evaluator::new(&examples.batch, self.budget);
            let mut pool = Pool::new(&examples, &seeds, self.budget);
            while pool.depth() < if seeds.len() <= 2 * MOST_POOL_ATOMS { 3 } else { 1 } {
                pool.grow()?;
            }
            'formula: loop {
                let (mut positions, mut index) = (vec![Position { part: best.clone(), parent: None }], 0);
                while let Some(part) = positions.get(index).map(|position| position.part.clone()) {
                    self.budget.spend(5)?;
                    let is_users = self.own_words.contains(&part);
                    let mut options = if index < start { Vec::new() } else { smaller_forms(&part, is_users) };
                    if index >= start && part.is_closed() && !is_users {
                        options.extend(pool.find(&*evaluator.value(&part)?).map(|item| pool.formula(item)));
                    }
                    for option in options.iter().filter(|option| **option != part) {
                        let edited = self.put(&positions, index, option)?;
                        if !examples.fit(&evaluator.value(&edited)?) {
                            continue;
                        }
                        let candidate = self.rewrite(&edited)?;
                        if candidate.size() >= best.size() && candidate.has_fixpoint() == best.has_fixpoint()
                        {
                            continue;
                        }
                        start = index;
                        match oracle.check(&candidate)? {
                            Outcome::Equivalent => {
                                (*best, changed) = (candidate, true);
                                continue 'formula;
                            }
                            Outcome::Refuted => continue 'examples,
                            Outcome::Rejected => {}
                        }
                    }
                    let children = part.children().enumerate().filter(|_| !is_users);
                    positions.extend(children.map(|(place, child)| Position {
                        part: child.clone(),
                        parent: Some((index, place)),
                    }));
                    index += 1;
                }
                if !std::mem::take(&mut changed) {
                    return Ok(());
                }
                start = 0;
            }
        }
    }

    /// The whole formula with `replacement` at one position.
    fn put(&self, positions: &[Position], mut index: usize, replacement: &Formula) -> Limited<Formula> {
        let mut result = replacement.clone();
        while let Some((parent, place)) = positions[index].parent {
            let whole = &positions[parent].part;
            self.budget.spend(25 + 3 * whole.children().count())?;
            let children =
                whole.children().enumerate().map(|(at, child)| if at == place { &result } else { child });
            (result, index) = (whole.with_children(children.cloned()).folded(), parent);
        }
        Ok(result)
    }
}

/// Constants, and unless the wording is to be kept, the part without one of its operators.
fn smaller_forms(part: &Formula, keep_wording: bool) -> Vec<Formula> {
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
