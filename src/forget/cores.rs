//! The *cores* of a specification: the groups of conjuncts that no law fits. Each is searched for CTL rules.

use std::cell::Cell;

use super::laws::Laws;
use super::relax;
use crate::base::{Budget, Limited};
use crate::formula::Formula;
use crate::simplify::mining::{Mined, Task};
use crate::simplify::{Effort, Style};
use crate::tuning::forget::{EFFORTS_FOR_ONE, EFFORTS_IN_ALL, SHORT_ENOUGH};
use crate::tuning::share;
use std::rc::Rc;

pub struct Found {
    /// A CTL formula that is the result of forgetting from the core.
    pub whole: Option<Formula>,
    pub mined: Mined,
}

pub struct RuleSearch<'s, 'a> {
    pub laws: &'s Laws<'a>,
    pub effort: Effort,
    style: Rc<Style>,
    steps_left: Cell<u64>,
    pub budget: &'a Budget,
}

impl<'s, 'a> RuleSearch<'s, 'a> {
    pub fn new(laws: &'s Laws<'a>, style: Rc<Style>, effort: Effort, budget: &'a Budget) -> Self {
        Self {
            laws,
            style,
            effort,
            steps_left: Cell::new(effort.share(share::WHOLE).saturating_mul(EFFORTS_IN_ALL)),
            budget,
        }
    }

    /// `exact` is the result of forgetting from `core`.
    pub fn rules(&self, core: &Formula, exact: &Formula) -> Limited<Found> {
        let hidden = &self.laws.hidden;
        let budget = self.budget;
        let is_ctl = !exact.has_fixpoint();
        if is_ctl && exact.size() <= SHORT_ENOUGH {
            return Ok(Found { whole: Some(exact.clone()), mined: Mined::default() });
        }
        let most = if is_ctl && exact.size() <= core.size() {
            self.effort.share(share::SHORT_CORE)
        } else {
            self.effort.share(share::WHOLE).saturating_mul(EFFORTS_FOR_ONE)
        };
        let steps = most.min(self.steps_left.get() / 3 * 2).max(self.effort.share(share::LAST_CORE));
        let before = budget.spent();
        let omissions = || relax::by_omission(&self.laws.split(core, false)?, hidden.atoms, budget);
        let known = budget.attempt(steps / 8, omissions)?.unwrap_or_default();
        let mined =
            Task { specification: core, hidden, exact, known: &known, misses: &[] }.mine(steps, budget)?;
        self.steps_left.set(self.steps_left.get().saturating_sub(budget.spent() - before));
        let rules = Formula::all(mined.rules.iter().cloned()).folded();
        let is_better = mined.is_complete && self.style.cost(&rules) < self.style.cost(exact);
        Ok(Found { whole: if is_better { Some(rules) } else { is_ctl.then(|| exact.clone()) }, mined })
    }
}
