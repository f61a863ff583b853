//! Quantifiers over fair paths: with fixpoints for CTL, and as an assumption for a path formula.

use rustc_hash::FxHashMap;

use super::{Binary, Extremum, Formula, Kind, Quantifier, Unary, Variable};

/// The paths on which each constraint holds infinitely often.
pub struct Fairness<'a> {
    constraints: &'a [Formula],
    variable: Variable,
}

impl<'a> Fairness<'a> {
    /// `formula` with its path quantifiers ranging over fair paths.
    pub fn apply(formula: &Formula, constraints: &'a [Formula]) -> Formula {
        let mut fresh = Formula::all(constraints.iter().chain([formula]).cloned()).fresh_variables();
        let Some(variable) = fresh.next().filter(|_| !constraints.is_empty()) else { return formula.clone() };
        let fairness = Self { constraints, variable };
        let fair = fairness.forever(&Formula::constant(true));
        let mut done: FxHashMap<&Formula, Formula> = FxHashMap::default();
        for part in formula.subformulas() {
            let rebuilt = part.map_children(|child| done[child].clone());
            done.insert(part, fairness.restrict(&rebuilt, &fair));
        }
        done[formula].clone()
    }

    /// Holds where a fair path starts.
    pub fn has_path(constraints: &'a [Formula]) -> Formula {
        Self::apply(&Formula::constant(true).next(Quantifier::Exists), constraints)
    }

    /// Restricts the top operator alone.
    fn restrict(&self, formula: &Formula, fair: &Formula) -> Formula {
        match formula.kind() {
            Kind::Unary(Quantifier::Path, ..) | Kind::Binary(Quantifier::Path, ..) => formula.clone(),
            Kind::Quantified(quantifier, path) => {
                let recurs = |constraint: &Formula| {
                    constraint
                        .under(Quantifier::Path, Unary::Finally)
                        .under(Quantifier::Path, Unary::Globally)
                };
                let is_fair = Formula::all(self.constraints.iter().map(recurs));
                formula.with_children([match quantifier {
                    Quantifier::All => is_fair.implies(path),
                    _ => is_fair.and(path),
                }])
            }
            Kind::Unary(Quantifier::All, ..) | Kind::Binary(Quantifier::All, ..) => {
                self.restrict(&formula.dual_with(Formula::negated), fair).negated()
            }
            Kind::Unary(_, Unary::Next, operand) => operand.and(fair).folded().next(Quantifier::Exists),
            _ => match formula.as_until() {
                Some(until) => {
                    let reaches = some_until(&until.hold, &until.goal.and(fair).folded());
                    match until.extremum {
                        Extremum::Least => reaches,
                        Extremum::Greatest => reaches.or(&self.forever(&until.hold)).folded(),
                    }
                }
                None => formula.clone(),
            },
        }
    }

    /// Some fair path stays within `hold`: it meets the constraints in turn, again and again.
    fn forever(&self, hold: &Formula) -> Formula {
        let again = Formula::variable(self.variable).next(Quantifier::Exists);
        let round = (self.constraints.iter().rev())
            .fold(hold.and(&again).folded(), |rest, constraint| some_until(hold, &constraint.and(&rest)));
        Formula::fixpoint(Extremum::Greatest, self.variable, round).folded()
    }
}

fn some_until(hold: &Formula, goal: &Formula) -> Formula {
    Formula::binary(Quantifier::Exists, Binary::Until, hold, goal).folded()
}
