//! Solves fixpoint equations: substitutes them away, and recognises the shapes of CTL's operators.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::components::components;
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::normal::Until;
use crate::formula::{Equation, Extremum, Formula, Junctor, Kind, Quantifier, System, Unary, Variable};
use crate::tuning::cost;
use crate::tuning::simplify::{
    CTL_ALLOWANCE, CTL_BONUS, MOST_EQUATIONS_FLATTENED, MOST_USERS_PRICED, NEGLIGIBLE_GROWTH,
};

/// An equivalent formula with fewer equations.
pub fn solve(system: &System, budget: &Budget) -> Limited<Formula> {
    if let Some(only) = system.binder() {
        return Ok(solve_one(only.extremum, only.variable, &only.definition));
    }
    let mut solver = Inliner::new(system);
    solver.eliminate(NEGLIGIBLE_GROWTH, budget)?;
    let compact = solver.formula();
    let longest = compact.size().saturating_mul(CTL_ALLOWANCE).saturating_add(CTL_BONUS);
    if !compact.has_fixpoint() || solver.remaining() > MOST_EQUATIONS_FLATTENED {
        return Ok(compact);
    }
    solver.eliminate(longest, budget)?;
    let flat = solver.formula();
    Ok(if flat.size() <= if flat.has_fixpoint() { compact.size() } else { longest } { flat } else { compact })
}

/// Gives an equation that only names another that one's definition. Such a pair differs in its extremum, so
/// neither can go.
pub fn without_aliases(formula: &Formula, frozen: &FxHashSet<Formula>) -> Formula {
    let mut done: FxHashMap<&Formula, Formula> = FxHashMap::default();
    let may_change = |part: &Formula| part.has_fixpoint() && !frozen.contains(part);
    for part in formula.subformulas_where(may_change).into_iter().filter(|part| may_change(part)) {
        let rebuilt = part.map_children(|child| done.get(child).unwrap_or(child).clone());
        done.insert(
            part,
            if let Kind::Fixpoint(system) = rebuilt.kind() { unalias(system) } else { rebuilt },
        );
    }
    done.get(formula).unwrap_or(formula).clone()
}

/// Putting a later equation's definition for its variable changes no solution.
fn unalias(system: &System) -> Formula {
    let mut equations = system.equations.clone();
    let place: FxHashMap<Variable, usize> = equations.iter().map(|each| each.variable).zip(0..).collect();
    for index in (0..equations.len()).rev() {
        if let Kind::Variable(named) = equations[index].definition.kind()
            && let Some(&later) = place.get(named).filter(|later| **later > index)
        {
            equations[index].definition = equations[later].definition.clone();
        }
    }
    Inliner::new(&System { body: system.body.clone(), equations }).formula()
}

/// `mu variable. definition` or its `nu`, in CTL if it has a known shape.
pub fn solve_one(extremum: Extremum, variable: Variable, definition: &Formula) -> Formula {
    let own = Formula::variable(variable);
    let greatest = extremum == Extremum::Greatest;
    let recurs = |formula: &Formula| formula.free_variables().contains(&variable);
    if !recurs(definition) {
        return definition.clone();
    }
    // The shapes below hold only where no negation stands above the variable.
    let definition =
        definition.nnf_where(&recurs).cofactor(&own, greatest).replace_now(|part| separate(part, &own));
    // A set closed under successors holds wherever its own definition looks; dually for `mu`.
    let junctor = Junctor::And.signed(greatest);
    let quantifier =
        if definition.has_path_operator() { Quantifier::Path } else { Quantifier::All.signed(greatest) };
    let closure = if greatest { Unary::Globally } else { Unary::Finally };
    let is_closure = |part: &Formula| matches!(part.kind(), Kind::Unary(own, operator, _) if (*own, *operator) == (quantifier, closure));
    let parts = definition.parts(junctor);
    if parts.contains(&own.next(quantifier))
        || parts.contains(&own.under(quantifier, closure))
        || parts.iter().all(is_closure)
    {
        return definition
            .substitute_one(variable, &Formula::constant(greatest))
            .under(quantifier, closure)
            .folded();
    }
    let solution = match recursive(&definition, &own)[..] {
        [step] => through_next(extremum, &own, &definition, step)
            .or_else(|| through_until(extremum, &own, &definition, step)),
        _ => None,
    };
    solution.unwrap_or_else(|| Formula::fixpoint(extremum, variable, definition).folded())
}

/// The parts under connectives only that are or hold the variable `own`.
fn recursive<'a>(formula: &'a Formula, own: &Formula) -> Vec<&'a Formula> {
    let recurs = |part: &Formula| part.free_variables().contains(&own.free_variables()[0]);
    let parts = formula.subformulas_where(|part| part.is_connective() && recurs(part));
    parts.into_iter().filter(|part| recurs(part) && !part.is_connective()).collect()
}

/// The solution if `step`, the only part in which `own` recurs, is an `EX` or `AX` with no other temporal
/// operator above `own`.
fn through_next(extremum: Extremum, own: &Formula, definition: &Formula, step: &Formula) -> Option<Formula> {
    let Kind::Unary(quantifier, Unary::Next, body) = step.kind() else { return None };
    if recursive(body, own) != [own] {
        return None;
    }
    // Unrolled once, the recursion starts at the operand of the step.
    let side = |value| body.replace_now(|part| (part == own).then(|| definition.cofactor(step, value)));
    let until = Until { extremum, quantifier: *quantifier, hold: side(true), goal: side(false) }.formula();
    Some(if body == own {
        until
    } else {
        definition.replace_now(|part| (part == step).then(|| until.next(*quantifier).folded()))
    })
}

/// The same for an until, as in `nu Z. f & A[Z W g]`, which is `f & A[f W g]`.
fn through_until(extremum: Extremum, own: &Formula, definition: &Formula, step: &Formula) -> Option<Formula> {
    let until = step.as_until()?;
    if [&until.hold, &until.goal].into_iter().flat_map(|side| recursive(side, own)).any(|part| part != own) {
        return None;
    }
    // An until looks at its operands only where it holds itself, and its negation only where it fails.
    let value = definition.cofactor(step, extremum == Extremum::Greatest);
    let side = |side: &Formula| side.replace_now(|part| (part == own).then(|| value.clone()));
    let solved = Until { hold: side(&until.hold), goal: side(&until.goal), ..until }.formula();
    Some(definition.replace_now(|part| (part == step).then(|| solved.clone())))
}

/// `AX a & AX Z` for `AX(a & Z)`, and `EX a | EX Z` for `EX(a | Z)`. On a single path, `X` passes all connectives.
fn separate(part: &Formula, own: &Formula) -> Option<Formula> {
    let Kind::Unary(quantifier, Unary::Next, body) = part.kind() else { return None };
    if *quantifier == Quantifier::Path {
        let recurs = |inner: &Formula| inner.free_variables().contains(&own.free_variables()[0]);
        let later =
            |inner: &Formula| (!recurs(inner) || !inner.is_connective()).then(|| inner.next(*quantifier));
        return (recursive(body, own) == [own]).then(|| body.replace(later));
    }
    let junctor = Junctor::And.signed(*quantifier == Quantifier::All);
    let (recursive, rest): (Vec<_>, Vec<_>) =
        body.parts(junctor).iter().cloned().partition(|operand| operand == own);
    let step = |operands| Formula::junction(junctor, operands).next(*quantifier);
    (!recursive.is_empty() && !rest.is_empty())
        .then(|| Formula::junction(junctor, [step(rest), step(recursive)]))
}

/// An equation's component, and its run of equal extrema there, counted from the outermost.
#[derive(Clone, Copy, Default)]
struct Rank {
    component: usize,
    run: usize,
}

/// Gaussian elimination. The body counts as one more equation, the last.
struct Inliner<'a> {
    system: &'a System,
    index: FxHashMap<Variable, usize>,
    definitions: Vec<Option<Formula>>,
    users: Vec<OrderedSet<usize>>,
    ranks: Vec<Rank>,
}

impl<'a> Inliner<'a> {
    fn new(system: &'a System) -> Self {
        let count = system.equations.len();
        let definitions = system.equations.iter().map(|each| &each.definition).chain([&system.body]);
        let mut solver = Self {
            system,
            index: system.equations.iter().map(|each| each.variable).zip(0..).collect(),
            definitions: definitions.cloned().map(Some).collect(),
            users: vec![OrderedSet::default(); count],
            ranks: vec![Rank::default(); count],
        };
        (0..=count).for_each(|user| solver.register(user));
        let all = components(&(0..count).collect::<Vec<_>>(), |equation| solver.used_by(equation));
        for (component, mut members) in all.into_iter().enumerate() {
            members.sort_unstable();
            let runs = members
                .chunk_by(|one, other| system.equations[*one].extremum == system.equations[*other].extremum);
            for (run, equations) in runs.enumerate() {
                equations.iter().for_each(|equation| solver.ranks[*equation] = Rank { component, run });
            }
        }
        solver
    }

    fn used_by(&self, user: usize) -> Vec<usize> {
        let variables = self.definitions[user].iter().flat_map(Formula::free_variables);
        variables.filter_map(|variable| self.index.get(variable).copied()).collect()
    }

    fn register(&mut self, user: usize) {
        for used in self.used_by(user).into_iter().filter(|used| *used != user) {
            self.users[used].insert(user);
        }
    }

    fn remaining(&self) -> usize {
        self.definitions.iter().flatten().count() - 1
    }

    /// Whether substituting the equation away leaves the same cycles allowed. It does if every cycle through
    /// it and others passes one at least as far out, just before it or just after.
    fn is_dispensable(&self, equation: usize) -> bool {
        let own = self.ranks[equation];
        let is_inner = |other: &usize| {
            self.ranks.get(*other).is_some_and(|rank| rank.component == own.component && rank.run > own.run)
                && self.definitions[*other].is_some()
        };
        !self.users[equation].iter().any(is_inner) || !self.used_by(equation).iter().any(is_inner)
    }

    /// About how much longer the whole gets if the equation is substituted away, and its own size.
    fn price(&self, equation: usize) -> Option<(u64, u64)> {
        let size = self.definitions[equation].as_ref().filter(|_| self.is_dispensable(equation))?.size();
        let own = Formula::variable(self.system.equations[equation].variable);
        let users = self.users[equation].iter().filter_map(|user| self.definitions[*user].as_ref());
        let uses =
            users.take(MOST_USERS_PRICED).map(|user| occurrences(user, &own)).fold(0, u64::saturating_add);
        Some((uses.saturating_mul(size - 1).saturating_sub(size.saturating_add(1)), size))
    }

    /// Eliminates equations, cheapest first, while one adds at most `tolerance` to the size.
    fn eliminate(&mut self, tolerance: u64, budget: &Budget) -> Limited<()> {
        let mut progress = true;
        while std::mem::take(&mut progress) {
            let mut queue = BinaryHeap::new();
            for equation in 0..self.users.len() {
                budget.spend(cost::EQUATION)?;
                queue.extend(self.price(equation).map(|price| Reverse((price, Reverse(equation)))));
            }
            while let Some(Reverse((price, Reverse(equation)))) = queue.pop() {
                budget.spend(cost::EQUATION)?;
                match self.price(equation) {
                    Some(now) if now > price => queue.push(Reverse((now, Reverse(equation)))),
                    Some((growth, _)) if growth <= tolerance => {
                        progress |= self.substitute_away(equation, budget)?
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn substitute_away(&mut self, equation: usize, budget: &Budget) -> Limited<bool> {
        let Equation { extremum, variable, .. } = self.system.equations[equation];
        let Some(definition) = &self.definitions[equation] else { return Ok(false) };
        let solution = solve_one(extremum, variable, definition);
        let users: Vec<usize> = self.users[equation].iter().copied().collect();
        if users
            .iter()
            .filter_map(|user| self.definitions[*user].as_ref())
            .any(|user| captures(user, &solution))
        {
            return Ok(false);
        }
        self.definitions[equation] = None;
        for user in users {
            if let Some(definition) = &mut self.definitions[user] {
                budget.spend(cost::LOOKUP * definition.size().min(1000) as usize)?;
                *definition = definition.substitute_one(variable, &solution);
            }
            self.register(user);
        }
        Ok(true)
    }

    /// The body with the equations that it still needs.
    fn formula(&self) -> Formula {
        let body = self.users.len();
        let mut needed = OrderedSet::from_iter([body]);
        let mut done = 0;
        while let Some(&user) = needed.get_index(done) {
            needed.extend(self.used_by(user));
            done += 1;
        }
        let equations = self.system.equations.iter().zip(&self.definitions).enumerate();
        let equations = equations.filter(|(index, _)| needed.contains(index));
        let equations = equations.filter_map(|(_, (each, definition))| {
            Some(Equation { definition: definition.clone()?, ..*each })
        });
        Formula::system(
            self.definitions[body].clone().unwrap_or_else(|| self.system.body.clone()),
            equations.collect(),
        )
    }
}

/// How often the variable `own` occurs in `formula` written out as a tree.
fn occurrences(formula: &Formula, own: &Formula) -> u64 {
    let mentions = |part: &Formula| part.free_variables().contains(&own.free_variables()[0]);
    let mut counts: FxHashMap<&Formula, u64> = FxHashMap::default();
    for part in formula.subformulas_where(mentions).into_iter().filter(|part| mentions(part)) {
        let below = part
            .children()
            .filter_map(|child| counts.get(child))
            .fold(0u64, |sum, count| sum.saturating_add(*count));
        counts.insert(part, below.max(1));
    }
    counts.get(formula).copied().unwrap_or(0)
}

/// Whether a binder in `formula` could capture a free variable of `value`.
fn captures(formula: &Formula, value: &Formula) -> bool {
    let parts = formula.subformulas_where(|part| part.has_fixpoint() && !part.is_closed());
    parts.into_iter().filter(|part| !part.is_closed()).any(|part| match part.kind() {
        Kind::Fixpoint(system) => {
            system.equations.iter().any(|each| value.free_variables().contains(&each.variable))
        }
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::formula::{Binary, Time};
    use crate::testing::{assert_same_meaning, ctl};

    /// `inner` under some connectives.
    fn wrapped(inner: Formula, rng: &mut Rng) -> Formula {
        (0..rng.usize(..3)).fold(inner, |inner, _| {
            Formula::junction(Junctor::And.signed(rng.bool()), [inner, ctl(rng, &["a", "b", "c"], 1)])
        })
    }

    #[test]
    fn a_variable_under_one_temporal_operator_is_solved_in_ctl() {
        for seed in 0..6000 {
            let rng = &mut Rng::with_seed(seed);
            let variable = Variable::hole(0);
            let extremum = Extremum::Least.signed(rng.bool());
            let quantifier = Quantifier::All.signed(rng.bool());
            let own = Formula::variable(variable);
            let other = if rng.bool() { own.clone() } else { ctl(rng, &["a", "b", "c"], 1) };
            let mut sides = [own, other].map(|side| wrapped(side, rng));
            let step = match rng.usize(..6) {
                choice @ ..3 => {
                    sides[0].under(quantifier, [Unary::Next, Unary::Finally, Unary::Globally][choice])
                }
                choice => {
                    rng.shuffle(&mut sides);
                    let operator = [Binary::Until, Binary::WeakUntil, Binary::Release][choice - 3];
                    Formula::binary(quantifier, operator, &sides[0], &sides[1])
                }
            };
            let definition = [Time::Branching, Time::Linear][seed as usize / 3000].adopt(&wrapped(step, rng));
            let solution = solve_one(extremum, variable, &definition);
            assert!(!solution.has_fixpoint() && solution.is_closed(), "seed {seed}");
            assert_same_meaning(&Formula::fixpoint(extremum, variable, definition), &solution, "solving");
        }
    }
}
