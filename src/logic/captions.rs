//! What the user calls the rules of a specification.

use rustc_hash::FxHashSet;

use crate::base::{Budget, Limited, OrderedMap};
use crate::formula::Formula;
use crate::tuning::cost;

/// A conjunct, with its name if it has one.
pub type CaptionedRule = (Formula, Option<String>);

/// The formulas that have a name, those with the fewest conjuncts first.
#[derive(Clone, Default)]
pub struct Captions(Vec<(Formula, String)>);

impl FromIterator<(Formula, String)> for Captions {
    fn from_iter<I: IntoIterator<Item = (Formula, String)>>(named: I) -> Self {
        let mut named = Vec::from_iter(named);
        named.sort_by_key(|(formula, _)| formula.conjuncts().len());
        Self(named)
    }
}

impl Captions {
    /// Each rule with its own name, or else with that of the smallest part of `whole` that it is in.
    pub fn apply(&self, rules: &[Formula], whole: &Formula, budget: &Budget) -> Limited<Vec<CaptionedRule>> {
        let conjuncts: FxHashSet<&Formula> = whole.conjuncts().iter().collect();
        let mut captions: OrderedMap<&Formula, Option<String>> =
            rules.iter().map(|rule| (rule, None)).collect();
        for (named, name) in &self.0 {
            budget.spend(cost::LOOKUP * named.conjuncts().len())?;
            let is_part = named != whole && named.conjuncts().iter().all(|part| conjuncts.contains(part));
            for part in named.conjuncts().iter().filter(|part| is_part || *part == named) {
                if let Some(caption @ None) = captions.get_mut(part) {
                    *caption = Some(if part == named { name.clone() } else { format!("in {name}") });
                }
            }
        }
        Ok(rules.iter().map(|rule| (rule.clone(), captions[rule].clone())).collect())
    }
}
