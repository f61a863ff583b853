//! Rewriting: applies the rules of `table` bottom-up until none fits. No rule needs a search.
//!
//! Each rule about structures also serves path formulas, without its quantifiers.

mod context;
mod pattern;
pub mod table;
#[cfg(test)]
mod tests;
mod wording;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Style, equations};
use crate::base::budget::Activity;
use crate::base::{Budget, Limited, deep};
use crate::formula::{Binary, Formula, Kind, Time};
use crate::tuning::cost;
pub use pattern::Head;
pub use pattern::parse;
use pattern::{Bindings, Pair};
use table::{CONSTANTS, Method, RULES, Rule};

/// The formula with all rules applied.
pub fn tidy(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    Rewriter::new(&Style::default(), budget).rewrite(formula)
}

struct Compiled {
    rule: Rule,
    left: Formula,
    right: Formula,
}

impl Compiled {
    fn new(rule: Rule) -> Self {
        Self { rule, left: parse(rule.left), right: parse(rule.right) }
    }

    /// None for a rule that holds on single paths only, or that has nothing to do on them.
    fn in_time(rule: Rule, time: Time) -> Option<Self> {
        let Self { left, right, .. } = Self::new(rule);
        let left = Some(time.adopt(&left)).filter(|left| time.admits(left))?;
        let right = time.adopt(&right);
        let is_idle = time == Time::Linear && rule.needs_branching;
        (left != right && !is_idle).then_some(Self { rule, left, right })
    }
}

/// Rules with their sides parsed, by the operator that they apply to.
pub struct Rules {
    constants: Compiled,
    by_head: FxHashMap<(Time, Head), Vec<Rc<Compiled>>>,
}

thread_local! {
    static STANDARD: Rc<Rules> = Rc::new(Rules::new(RULES));
}

impl Rules {
    pub fn new(rules: &[Rule]) -> Self {
        let mut by_head: FxHashMap<_, Vec<Rc<Compiled>>> = FxHashMap::default();
        for (&rule, time) in rules.iter().flat_map(|rule| [(rule, Time::Branching), (rule, Time::Linear)]) {
            let Some(compiled) = Compiled::in_time(rule, time).map(Rc::new) else { continue };
            // A procedure for one kind of until sees them all.
            let heads = match (rule.method, Head::of(&compiled.left)) {
                (Method::Procedure(_), Head::Binary(..)) => {
                    [Binary::Until, Binary::WeakUntil, Binary::Release]
                        .into_iter()
                        .flat_map(|operator| {
                            time.quantifiers().iter().map(move |own| Head::Binary(*own, operator))
                        })
                        .collect()
                }
                (_, head) => vec![head],
            };
            for head in heads {
                let listed = by_head.entry((time, head)).or_default();
                if listed.iter().all(|other| other.left != compiled.left) {
                    listed.push(compiled.clone());
                }
            }
        }
        Self { constants: Compiled::new(CONSTANTS), by_head }
    }
}

pub struct Rewriter<'a> {
    rules: Rc<Rules>,
    style: &'a Style,
    done: FxHashMap<Formula, Formula>,
    budget: &'a Budget,
}

impl<'a> Rewriter<'a> {
    /// The author's own words are frozen: they keep their wording.
    pub fn new(style: &'a Style, budget: &'a Budget) -> Self {
        Self::with_rules(STANDARD.with(Rc::clone), style, budget)
    }

    pub fn with_rules(rules: Rc<Rules>, style: &'a Style, budget: &'a Budget) -> Self {
        Self { rules, style, done: FxHashMap::default(), budget }
    }

    fn is_frozen(&self, formula: &Formula) -> bool {
        self.style.own_words.contains(formula)
    }

    /// Whether a step would trade the author's operators for foreign ones at a loss.
    fn alienates(&self, formula: &Formula, result: &Formula) -> bool {
        self.style.surcharge(result) > self.style.surcharge(formula)
            && self.style.cost(result) >= self.style.cost(formula)
    }

    pub fn rewrite(&mut self, formula: &Formula) -> Limited<Formula> {
        if formula.size() == 1 || self.is_frozen(formula) {
            return Ok(formula.clone());
        }
        if let Some(known) = self.done.get(formula) {
            return Ok(known.clone());
        }
        self.budget.spend(cost::MATCH + cost::OPERAND * formula.children().count())?;
        // A rule that comes back to this formula finds it finished, so rewriting ends.
        self.done.insert(formula.clone(), formula.clone());
        let result = deep(|| {
            let children = formula.children().map(|child| self.rewrite(child));
            let rebuilt = formula.with_children(children.collect::<Limited<Vec<_>>>()?);
            self.first_rule(&rebuilt)?.map_or(Ok(rebuilt), |next| self.rewrite(&next))
        })?;
        self.done.insert(formula.clone(), result.clone());
        self.done.insert(result.clone(), result.clone());
        Ok(result)
    }

    /// What the first rule that fits the top operator makes of it.
    fn first_rule(&mut self, formula: &Formula) -> Limited<Option<Formula>> {
        let rules = self.rules.clone();
        let fitting =
            rules.by_head.get(&(formula.time(), Head::of(formula))).into_iter().flatten().map(Rc::as_ref);
        for compiled in [&rules.constants].into_iter().chain(fitting) {
            let fired = |result: &Limited<Option<Formula>>| {
                matches!(result, Ok(Some(_))).then_some(Activity::Rule(compiled.rule.name))
            };
            if let Some(result) = self.budget.traced_as(|| self.apply(compiled, formula), fired)? {
                return Ok(Some(result));
            }
        }
        Ok(None)
    }

    fn apply(
        &mut self,
        Compiled { rule, left, right }: &Compiled,
        formula: &Formula,
    ) -> Limited<Option<Formula>> {
        let result = match (rule.method, left.kind()) {
            (Method::Procedure(procedure), _) => Some(procedure(self, formula)?),
            (Method::Match { .. }, Kind::Junction(junctor, sides)) => {
                let pair = Pair { junctor: *junctor, sides: [&sides[0], &sides[1]], right };
                pair.join(formula.parts(*junctor), |operand| !self.is_frozen(operand))
            }
            (Method::Match { saving }, _) => {
                let mut bindings = Bindings::default();
                let result = bindings.matches(left, formula).then(|| bindings.fill(right));
                result.filter(|result| saving == 0 || result.size().saturating_add(saving) <= formula.size())
            }
        };
        Ok(result.filter(|result| result != formula && !self.alienates(formula, result)))
    }
}

fn fold_constants(_: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    Ok(formula.folded())
}

fn solve_equations(rewriter: &mut Rewriter, formula: &Formula) -> Limited<Formula> {
    let Kind::Fixpoint(system) = formula.kind() else { return Ok(formula.clone()) };
    let solved = equations::solve(system, rewriter.budget)?;
    Ok(if solved.size() < formula.size() || !solved.has_fixpoint() { solved } else { formula.clone() })
}
