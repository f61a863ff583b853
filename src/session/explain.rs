//! Which of the user's rules matter, and what they are called.

use super::Context;
use super::term::Term;
use super::value::{Structure, Value};
use crate::base::{Budget, Limited, OrderedSet};
use crate::decide::cores::{Premises, Support};
use crate::formats::smv::Claim;
use crate::formula::Formula;
use crate::render::document::Block;
use crate::tuning::session::EVIDENCE_STEPS;

const QUICK_TRANSLATION: u64 = 100_000;

/// The formulas that have a name in the session.
pub struct Names(Vec<(Formula, String)>);

impl Names {
    pub fn of(context: &Context) -> Self {
        let mut named = Vec::new();
        for (name, value) in context.interpreter.names() {
            match value {
                Value::Formula(term) => {
                    named.extend(term.if_worded().map(|formula| (formula, name.to_string())))
                }
                Value::Structure(Structure { smv: Some(model), .. }) => {
                    for (index, each) in model.specifications.iter().enumerate() {
                        let place = format!("spec({name}, {})", index + 1);
                        named.extend(match &each.claim {
                            Claim::Branching(formula) => Some((formula.clone(), place)),
                            Claim::Invariant(body) => Some((body.always(), place)),
                            Claim::Linear(linear) => context
                                .budget
                                .optional(QUICK_TRANSLATION, || linear.formula(context.budget))
                                .ok()
                                .flatten()
                                .map(|formula| (formula, place)),
                            _ => None,
                        });
                    }
                }
                _ => {}
            }
        }
        named.sort_by_key(|(formula, _)| formula.conjuncts().len());
        Self(named)
    }

    /// The rule's own name, or else that of the smallest part of `whole` that it is in.
    pub fn caption(&self, rule: &Formula, whole: &Formula) -> Option<String> {
        let is_part = |named: &Formula| {
            named != whole && named.conjuncts().iter().all(|part| whole.conjuncts().contains(part))
        };
        let (named, name) = self
            .0
            .iter()
            .find(|(named, _)| named.conjuncts().contains(rule) && (named == rule || is_part(named)))?;
        Some(if named == rule { name.clone() } else { format!("in {name}") })
    }
}

/// The conjuncts, each once.
pub fn rules_of(formula: &Formula) -> Vec<Formula> {
    formula.conjuncts().iter().cloned().collect::<OrderedSet<_>>().into_iter().collect()
}

/// The evidence that a formula has no model under what is given.
pub fn conflict(term: &Term, given: &Formula, names: &Names, budget: &Budget) -> Limited<Vec<Block>> {
    let search = || {
        let (whole, goal) = (term.worded(budget)?, Formula::constant(false));
        let rules = rules_of(&whole);
        let premises = Premises::new(&rules, given, budget);
        let enough = match rules.len() {
            1 => premises.all(),
            _ => match premises.support(&premises.all(), &goal)? {
                Support::Rules(enough) => premises.minimal(enough, &goal)?,
                Support::None(_) => premises.all(),
            },
        };
        Ok(Block::Rules(
            enough
                .into_iter()
                .map(|place| (rules[place].clone(), names.caption(&rules[place], &whole)))
                .collect(),
        ))
    };
    let found = budget.optional(EVIDENCE_STEPS, search)?;
    Ok(vec![found.unwrap_or_else(|| {
        Block::remark("no conflict was singled out at once; `why(f, false)` looks for as long as it takes")
    })])
}
