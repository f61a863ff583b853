//! Local shortening: drops operands and operators, one at a time, while equivalence holds.

use super::Shortener;
use super::edit::{Positions, smaller_forms};
use super::oracle::{Oracle, Outcome};
use super::pool::{Pool, Seed};
use crate::base::Limited;
use crate::formula::Formula;
use crate::formula::evaluate::Evaluator;
use crate::tuning::cost;

use crate::tuning::simplify::MOST_POOL_ATOMS;

fn literals(formula: &Formula) -> Vec<Seed> {
    let literals = formula.atoms().into_iter().map(Formula::atom).flat_map(|atom| [atom.not(), atom]);
    literals.map(|formula| Seed { formula, level: 1 }).collect()
}

impl Shortener<'_> {
    pub(super) fn prune(&self, oracle: &mut Oracle, best: &mut Formula) -> Limited<()> {
        self.budget.traced("pruning", || {
            let seeds = literals(best);
            // A pass goes on after a change, and passes are repeated until one changes nothing.
            let mut start = 0;
            let mut changed = false;
            'examples: loop {
                let examples = oracle.examples();
                let mut evaluator = Evaluator::new(&examples.batch, self.budget);
                let mut pool = Pool::new(&examples, &seeds, self.budget);
                while pool.depth() < if seeds.len() <= 2 * MOST_POOL_ATOMS { 3 } else { 1 } {
                    pool.grow()?;
                }
                'formula: loop {
                    let mut positions = Positions::new(best);
                    let mut index = 0;
                    while let Some(part) = positions.part(index) {
                        self.budget.spend(cost::VISIT)?;
                        let is_users = self.style.own_words.contains(&part);
                        let mut options =
                            if index < start { Vec::new() } else { smaller_forms(&part, is_users) };
                        if index >= start && part.is_closed() && !is_users {
                            options
                                .extend(pool.find(&*evaluator.value(&part)?).map(|item| pool.formula(item)));
                        }
                        for option in options.iter().filter(|option| **option != part) {
                            let edited = positions.put(index, option, self.budget)?;
                            if !examples.fit(&evaluator.value(&edited)?) {
                                continue;
                            }
                            let candidate = self.rewrite(&edited)?;
                            if self.style.cost(&candidate) >= self.style.cost(best) {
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
                        if !is_users {
                            positions.enter(index);
                        }
                        index += 1;
                    }
                    if !std::mem::take(&mut changed) {
                        return Ok(());
                    }
                    start = 0;
                }
            }
        })
    }
}
