//! The result of forgetting as it is shown: for the author of the input.
//!
//! Rules without a hidden atom stay as they are. Each group of rules that share hidden atoms is replaced by the
//! rules derived from it. An automaton's equations have lost the author's words, so where no law fits, the exact
//! result only serves as the measure for rules that are mined from the group itself. What those cannot say comes
//! after them.

use std::cell::Cell;
use std::rc::Rc;

use super::cores::{Found, RuleSearch};
use super::latch::forget_latch;
use super::laws::{Laws, Repertoire};
use super::placement::{Derived, Placed, arranged, with_sources, with_untils_closed};
use super::shapes::Shapes;
use super::{Forgetter, contract, forget_core};
use crate::base::{Budget, Limited, OrderedMap, deep};
use crate::decide::{decide, entails};
use crate::formula::{Atoms, Formula, Kind, Quantifier, Time};
use crate::simplify::door::CHEAP_PROOF;
use crate::simplify::mining::Mined;
use crate::simplify::rewrite::tidy;
use crate::simplify::{Effort, Shortener, Style, Theory};
use crate::tuning::forget::{EFFORTS_FOR_ALL_GROUPS, LARGEST_CLAIMED, LONGEST_UNLATCHED, PLAIN_ENOUGH};
use crate::tuning::{cost, share};

/// A core for which no CTL form was found.
struct Leftover {
    core: Formula,
    exact: Formula,
    mined: Mined,
}

/// What stands in the place of one group.
struct Replacement {
    rules: Formula,
    /// It is right only beside the author's other rules.
    needs_neighbours: bool,
}

struct Writer<'w, 'a> {
    laws: &'w Laws<'a>,
    search: RuleSearch<'w, 'a>,
    /// With the author's style, what is given, and the whole effort.
    shortener: Shortener<'a>,
    /// What is left for shortening the groups that are still to come.
    effort_left: Cell<Effort>,
    /// The author's rules that have no hidden atom.
    untouched: Vec<Formula>,
    /// The atoms of what is given.
    constrained: Atoms,
    budget: &'a Budget,
}

/// Equivalent to the exact result under what is `given`.
pub fn forget_readably(
    formula: &Formula,
    hidden: &Atoms,
    given: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    let laws = Laws::new(hidden, Repertoire::READABLE, budget);
    if !laws.mentions(formula) {
        return Ok(formula.clone());
    }
    let style = Rc::new(Style::keeping(formula, hidden));
    let shortener = Shortener::new(effort, budget).in_style(style.clone()).given(given);
    if let Some(described) = laws.structure(formula)? {
        return shortener.shorten(&described);
    }
    if let Kind::Implies(assumptions, guarantees) = formula.kind()
        && assumptions.is_temporal()
        && guarantees.conjuncts().len() > 1
    {
        return forget_from_implication(assumptions, guarantees, &shortener, hidden, given, budget);
    }
    let mut places: OrderedMap<&Formula, usize> = OrderedMap::default();
    formula.conjuncts().iter().zip(0..).for_each(|(rule, place)| _ = places.entry(rule).or_insert(place));
    let groups = laws.independent(&Vec::from_iter(places.keys().copied().cloned()))?;
    let effort_left = Cell::new(Effort(effort.0.saturating_mul(EFFORTS_FOR_ALL_GROUPS)));
    let writer = Writer {
        laws: &laws,
        search: RuleSearch::new(&laws, style, effort, budget),
        shortener,
        effort_left,
        untouched: places.keys().copied().filter(|rule| !laws.mentions(rule)).cloned().collect(),
        constrained: given.atoms(),
        budget,
    };

    let mut conjuncts = Vec::new();
    let mut shapes = Shapes::new(hidden);
    for group in &groups {
        if !laws.mentions(&group[0]) {
            conjuncts.push(Placed { rule: group[0].clone(), place: places[&group[0]], is_derived: false });
            continue;
        }
        let placed = |Derived { rule, sources }| {
            let first = sources.into_iter().min().unwrap_or(0);
            Placed { rule, place: places[&group[first]], is_derived: true }
        };
        conjuncts.extend(writer.derive(group, &mut shapes)?.into_iter().map(placed));
    }

    let whole = Formula::all(arranged(with_untils_closed(conjuncts)));
    // Only now, since the other groups may make a part with fixpoints needless, and not the rules that it implies.
    let whole = match groups.len() {
        2.. => writer.shortener.settle(&whole)?,
        _ if whole.has_binder() => writer.shortener.without_implied(&whole)?,
        _ => whole,
    };
    Ok(writer.shortener.with_fixpoints_last(&whole))
}

/// An implication between two lists of rules stays one. Forgetting distributes over `|`, so each assumption can be
/// treated by itself, as a disjunct with a negation.
fn forget_from_implication(
    assumptions: &Formula,
    guarantees: &Formula,
    shortener: &Shortener,
    hidden: &Atoms,
    given: &Formula,
    budget: &Budget,
) -> Limited<Formula> {
    let derive = |part: &Formula| deep(|| forget_readably(part, hidden, given, shortener.effort, budget));
    let mut premises = Vec::new();
    for rule in assumptions.conjuncts() {
        let is_untouched = rule.atoms().is_disjoint(hidden);
        premises.push(if is_untouched {
            rule.clone()
        } else {
            shortener.negation(&derive(&rule.negated())?)?
        });
    }
    let premise = Formula::all(premises).folded();
    let is_void = || Ok(!decide(&premise.and(given).folded(), budget)?.is_satisfiable());
    if budget.attempt(CHEAP_PROOF, is_void)? == Some(true) {
        return Ok(Formula::constant(true));
    }
    let conclusion = derive(guarantees)?;
    let is_valid =
        budget.attempt(CHEAP_PROOF, || entails(&premise.and(given).folded(), &conclusion, budget))?;
    Ok(if is_valid == Some(true) { Formula::constant(true) } else { premise.implies(&conclusion).folded() })
}

impl Writer<'_, '_> {
    fn next_effort(&self) -> Effort {
        Effort(self.shortener.effort.0.min(self.effort_left.get().0 / 2))
    }

    /// Takes what `work` spends off the effort that is left.
    fn charged<T>(&self, work: impl FnOnce() -> Limited<T>) -> Limited<T> {
        let before = self.budget.spent();
        let outcome = work();
        self.effort_left.set(self.effort_left.get().less(self.budget.spent() - before));
        outcome
    }

    fn derive(&self, group: &[Formula], shapes: &mut Shapes) -> Limited<Vec<Derived>> {
        let arrangement = shapes.arrange(group, self.budget)?;
        let whole = Formula::all(group.iter().cloned());
        let is_unconstrained = whole.atoms().is_disjoint(&self.constrained);
        if is_unconstrained && let Some(derived) = shapes.recall(&arrangement) {
            return Ok(derived);
        }
        let Replacement { rules, needs_neighbours } = self.replacement(&whole)?;
        let steps = self.next_effort().share(share::PLACING);
        let derived = self.charged(|| with_sources(group, rules.conjuncts(), steps, self.budget))?;
        if is_unconstrained && !needs_neighbours {
            shapes.remember(arrangement, derived.clone());
        }
        Ok(derived)
    }

    fn replacement(&self, group: &Formula) -> Limited<Replacement> {
        let hidden = self.laws.hidden.atoms;
        let mut leftovers = Vec::new();
        let mut as_rules = |core: &Formula| {
            let exact = tidy(&forget_core(core, hidden, self.budget)?, self.budget)?;
            // From an `ltl(...)`, CTL rules seldom say all.
            if core.has_quantified()
                && let Some(claims) = self.as_path_claims(core, &exact, &Mined::default())?
            {
                return Ok(claims);
            }
            Ok(match self.search.rules(core, &exact)? {
                Found { whole: Some(rules), .. } => rules,
                Found { mined, .. }
                    if !core.has_quantified()
                        && let Some(rules) = self.as_path_claims(core, &exact, &mined)? =>
                {
                    rules
                }
                Found { .. } if let Some(rules) = self.without_latch(core)? => rules,
                Found { mined, .. } => {
                    leftovers.push(Leftover { core: core.clone(), exact: exact.clone(), mined });
                    exact
                }
            })
        };
        let result = contract::joined(&Forgetter::new(self.laws, &mut as_rules).solve(group)?);
        let shortener = self.shortener.with_effort(self.next_effort());
        let near = self.neighbours(&result)?;
        let short =
            self.charged(|| shortener.shorten(&near.and(&result).folded()))?.without_conjuncts_of(&near);
        leftovers.retain(|each| each.exact.without_conjuncts_of(&result).as_constant() == Some(true));
        let is_plain = |part: &Formula| !part.has_binder() || part.size() <= PLAIN_ENOUGH;
        let rules = if leftovers.is_empty() || short.conjuncts().iter().all(is_plain) {
            // What the laws gave is still in the author's patterns, so it wins a tie.
            self.charged(|| shortener.restyle(&[result, short], group, hidden))?
        } else {
            self.rules_and_rest(&result, &leftovers, &shortener, group)?
        };
        Ok(Replacement { rules, needs_neighbours: near.as_constant().is_none() })
    }

    /// A result with fixpoints may have a plain form once the author's other rules about its atoms are known.
    fn neighbours(&self, result: &Formula) -> Limited<Formula> {
        if !result.has_fixpoint() {
            return Ok(Formula::constant(true));
        }
        self.budget.spend(cost::LOOKUP * self.untouched.len())?;
        let atoms = result.atoms();
        let is_near = |rule: &&Formula| !rule.has_fixpoint() && rule.atoms().is_subset(&atoms);
        Ok(Formula::all(self.untouched.iter().filter(is_near).cloned()))
    }

    /// An LTL form for a core with a latch. It is long, so mining has had its turn first.
    fn without_latch(&self, core: &Formula) -> Limited<Option<Formula>> {
        if core.time() == Time::Branching {
            return Ok(None);
        }
        let hidden = self.laws.hidden.atoms;
        let rules = Vec::from_iter(self.laws.split(core, true)?.iter().map(|rule| Time::Linear.adopt(rule)));
        for atom in &core.atoms() & hidden {
            if let Some(rest) = forget_latch(&rules, atom, self.budget)? {
                let result = forget_readably(
                    &rest,
                    hidden,
                    &Formula::constant(true),
                    self.next_effort(),
                    self.budget,
                )?;
                return Ok(Some(result).filter(|result| {
                    !result.has_binder() && result.size() <= LONGEST_UNLATCHED * core.size()
                }));
            }
        }
        Ok(None)
    }

    /// The exact result as CTL rules and claims about all paths, if it is one.
    ///
    /// What the universal rules say of each path follows from the core anyway, so one direction is left to prove.
    fn as_path_claims(&self, core: &Formula, exact: &Formula, mined: &Mined) -> Limited<Option<Formula>> {
        let is_too_large = !core.has_quantified() && exact.subformulas().len() > LARGEST_CLAIMED;
        if !exact.has_fixpoint() || core.time() == Time::Linear || is_too_large {
            return Ok(None);
        }
        let budget = self.budget;
        let effort = self.shortener.effort;
        let hidden = self.laws.hidden.atoms;
        let search = || {
            let universal = core.conjuncts().iter().filter(|rule| rule.is_universal());
            let on_paths = Time::Linear.adopt(&Formula::all(universal.cloned()));
            let path =
                forget_readably(&on_paths, hidden, &Formula::constant(true), Effort(effort.0 / 3), budget)?;
            let rules = Formula::all(path.conjuncts().iter().filter(|rule| !rule.has_binder()).cloned());
            let claims = rules.quantified(Quantifier::All);
            let with_rules =
                Formula::all(mined.most_telling(core.size().saturating_mul(2), budget)?).and(&claims);
            for candidate in [claims, with_rules.folded()] {
                if mined.is_unrefuted(&candidate, budget)? && entails(&candidate, exact, budget)? {
                    return Ok(Some(candidate));
                }
            }
            Ok(None)
        };
        Ok(budget
            .traced("path claims", || budget.attempt(effort.share(share::PATH_CLAIMS), search))?
            .flatten())
    }

    /// The result with each leftover written as its most telling rules, and a rest with fixpoints.
    fn rules_and_rest(
        &self,
        result: &Formula,
        leftovers: &[Leftover],
        shortener: &Shortener,
        group: &Formula,
    ) -> Limited<Formula> {
        let mut front = result.clone();
        let mut rests = Vec::new();
        let effort = Effort(shortener.effort.0 / leftovers.len() as u64);
        for leftover in leftovers {
            let rules = Formula::all(
                leftover.mined.most_telling(leftover.core.size().saturating_mul(3) / 2, self.budget)?,
            );
            front = front.without_conjuncts_of(&leftover.exact).and(&rules).folded();
            rests.push(leftover.rest(&rules, self.laws, effort, self.budget)?);
        }
        // A rest that lost its fixpoints under the rules is one more rule, and may make others needless.
        let (rests, more_rules): (Vec<_>, Vec<_>) = rests.into_iter().partition(Formula::has_fixpoint);
        let front = Formula::all([front].into_iter().chain(more_rules)).folded();
        let front =
            self.charged(|| shortener.restyle(&[shortener.shorten(&front)?], group, self.laws.hidden.atoms))?;
        Ok(Formula::all([front].into_iter().chain(rests)).folded())
    }
}

impl Leftover {
    /// A short formula that makes the exact result together with `rules`. The conjuncts of the core that the
    /// rules account for need not go into the automaton.
    fn rest(&self, rules: &Formula, laws: &Laws, effort: Effort, budget: &Budget) -> Limited<Formula> {
        let mut needed = laws.split(&self.core, false)?;
        let mut rest = self.exact.clone();
        budget.attempt(effort.share(share::WHOLE), || {
            for part in needed.clone() {
                let others: Vec<Formula> = needed.iter().filter(|other| **other != part).cloned().collect();
                let without_it = || {
                    let weaker = tidy(
                        &forget_core(&Formula::all(others.iter().cloned()), laws.hidden.atoms, budget)?,
                        budget,
                    )?;
                    let both = rules.and(&weaker);
                    let suffices = weaker.size() < rest.size()
                        && self.mined.is_unrefuted(&both, budget)?
                        && entails(&both, &rest, budget)?;
                    Ok(suffices.then_some(weaker))
                };
                if let Some(weaker) = budget.attempt(effort.share(share::ONE_OMISSION), without_it)?.flatten()
                {
                    (needed, rest) = (others, weaker);
                }
            }
            Ok(())
        })?;
        Shortener::new(effort, budget).pruned_under(&rest, &Theory::Formula(rules.clone()))
    }
}
