//! Elimination on BDDs: starts from all sets of duties and removes those that no state can meet.
//!
//! Unlike type elimination, a set lists only what is required, so the viable sets are closed under subsets
//! and "some successor has this too" is a cofactor. Least fixpoints are settled one component at a time:
//! a set stays if all that it owes there can be paid off in finitely many steps.

use crate::automaton::alternating::{Alternating, Conditions, Marking};
use crate::automaton::layout::{self, Duty, Role};
use crate::base::{Budget, Limited, OrderedMap};
use crate::formula::Quantifier::{All, Exists};
use crate::formula::closure::{ComponentId, Node};
use crate::solver::bdd::{Bdd, Fate, Level, Quantified};
use crate::tuning::decide::{FEW_EXISTENTIALS, SMALLEST_COLLECTION};

/// Can be resumed after its budget ran out.
pub struct Elimination<'a> {
    conditions: Conditions<'a>,
    /// The duties that `EX` can pass on.
    existential: Vec<Duty>,
    components: Vec<Vec<Duty>>,
    leaves: Quantified<fn(Level) -> bool>,
    passed: Quantified<fn(Level) -> bool>,
    owed: Quantified<fn(Level) -> bool>,
    /// Between held and passed duties: with none owed, or with those of one component. Each comes with the
    /// sets of `EX` that it may ask for at once.
    relations: OrderedMap<Option<usize>, [Bdd; 2]>,
    viable: Bdd,
    /// The components that have not had a turn since a set was last removed; the last is in turn.
    waiting: Vec<usize>,
    /// The sets known to pay off in that component.
    paying: Bdd,
    is_locally_stable: bool,
    has_progressed: bool,
    next_collection: usize,
}

impl<'a> Elimination<'a> {
    pub fn new(automaton: &'a Alternating, budget: &'a Budget) -> Self {
        assert!(automaton.is_buchi(), "a set of owed duties cannot track fixpoints that alternate");
        let mut components: OrderedMap<ComponentId, Vec<Duty>> = OrderedMap::default();
        for duty in automaton.duties().filter(|duty| automaton.needs_tracking(*duty)) {
            components.entry(automaton.component(duty)).or_default().push(duty);
        }
        let operands = automaton.closure.nodes.iter().filter_map(|node| match node {
            Node::Next(Exists, operand) => Some(automaton.duty_of(*operand)),
            _ => None,
        });
        let mut conditions = Conditions::new(automaton, budget);
        let mut components = Vec::from_iter(components.into_values());
        components.sort_by_cached_key(|duties| conditions.layout.level(duties[0], Role::Held));
        let mut set = |contains: fn(Level) -> bool| conditions.manager.quantified(contains);
        Self {
            leaves: set(layout::is_leaf),
            passed: set(|level| {
                matches!(layout::fixed_role(level), Some(Role::Passed(_) | Role::PassedOwed(_)))
            }),
            owed: set(|level| layout::fixed_role(level) == Some(Role::Owed)),
            conditions,
            existential: operands.collect(),
            waiting: (0..components.len()).collect(),
            components,
            relations: OrderedMap::default(),
            viable: Bdd::TRUE,

            paying: Bdd::FALSE,

            is_locally_stable: false,
            has_progressed: false,
            next_collection: SMALLEST_COLLECTION,
        }
    }

    /// Whether it has removed any set since this was last asked.
    pub fn take_progress(&mut self) -> bool {
        std::mem::take(&mut self.has_progressed)
    }

    /// Whether the formula is satisfiable.
    pub fn run(&mut self) -> Limited<bool> {
        let initial = self.conditions.layout.level(Alternating::INITIAL, Role::Held);
        while self.conditions.manager.evaluate(self.viable, |level| level == initial) {
            if !self.is_locally_stable {
                let supported = self.predecessors(None, self.viable)?;
                self.is_locally_stable = !self.restrict(supported)?;
            } else if let Some(&turn) = self.waiting.last() {
                self.pay_off(turn)?;
            } else {
                return Ok(true);
            }
            if self.conditions.manager.node_count() > self.next_collection {
                self.conditions.retain(
                    self.relations
                        .values_mut()
                        .flatten()
                        .chain([&mut self.viable, &mut self.paying])
                        .collect(),
                )?;
                self.next_collection = SMALLEST_COLLECTION.max(4 * self.conditions.manager.node_count());
            }
        }
        Ok(false)
    }

    /// Whether keeping only the viable sets within `allowed` removes any.
    fn restrict(&mut self, allowed: Bdd) -> Limited<bool> {
        let fewer = self.conditions.manager.and(self.viable, allowed)?;
        let changed = std::mem::replace(&mut self.viable, fewer) != fewer;
        if changed {
            (self.is_locally_stable, self.has_progressed) = (false, true);
        }
        Ok(changed)
    }

    /// One step of the least fixpoint for the component in turn.
    fn pay_off(&mut self, turn: usize) -> Limited<()> {
        let (mut none_owed, mut all_owed) = (vec![self.viable], Vec::new());
        for &duty in &self.components[turn] {
            let Conditions { manager, layout, .. } = &mut self.conditions;
            let owed = layout.level(duty, Role::Owed);
            none_owed.push(manager.literal(owed, false)?);
            let owed = manager.literal(owed, true)?;
            all_owed.push(manager.provided(layout.level(duty, Role::Held), owed)?);
        }
        let more = if self.paying == Bdd::FALSE {
            self.conditions.manager.all(none_owed)?
        } else {
            let closer = self.predecessors(Some(turn), self.paying)?;
            self.conditions.manager.and(closer, self.viable)?
        };
        let more = self.conditions.manager.or(self.paying, more)?;
        let all_owed = self.conditions.manager.all(all_owed)?;
        let solvent = self.conditions.manager.and_exists(more, all_owed, &self.owed)?;
        if std::mem::replace(&mut self.paying, more) == more || solvent == self.viable {
            if self.restrict(solvent)? {
                // What one component rules out bears first on those that share variables with it.
                self.waiting = (0..self.components.len()).collect();
                self.waiting.sort_by_key(|other| std::cmp::Reverse(other.abs_diff(turn).wrapping_sub(1)));
            } else {
                self.waiting.pop();
            }
            self.paying = Bdd::FALSE;
        }
        Ok(())
    }

    /// The sets that can be met by a state whose successors all get sets in `targets`.
    fn predecessors(&mut self, component: Option<usize>, targets: Bdd) -> Limited<Bdd> {
        let [relation, asked] = self.relation(component)?;
        let Conditions { manager, layout, .. } = &mut self.conditions;
        let for_all = manager.substitute(targets, |level| Fate::Become(layout::for_successors(level)))?;
        let mut possible = manager.and(asked, for_all)?;
        for &duty in &self.existential {
            let is_watched = component.is_some_and(|index| self.components[index].contains(&duty));
            let mut added = Vec::new();
            for role in [Role::Passed, Role::PassedOwed].into_iter().take(1 + usize::from(is_watched)) {
                added.push(layout.level(duty, role(All)));
                let fate = |level| if added.contains(&level) { Fate::Fix(true) } else { Fate::Become(level) };
                let for_one = manager.substitute(for_all, fate)?;
                if for_one != for_all {
                    let demand = manager.provided(layout.level(duty, role(Exists)), for_one)?;
                    possible = manager.and(possible, demand)?;
                }
            }
        }
        manager.and_exists(relation, possible, &self.passed)
    }

    /// The relation without the ways that ask for an `EX` which they do not need, and the sets of `EX` in the
    /// others. Few of a specification's `EX` are needed at once, and all their combinations would be far too many.
    fn frugal(&mut self, mut relation: Bdd) -> Limited<[Bdd; 2]> {
        let Conditions { manager, layout, .. } = &mut self.conditions;
        if self.existential.len() <= FEW_EXISTENTIALS {
            return Ok([relation, Bdd::TRUE]);
        }
        for &duty in &self.existential {
            let own = layout.level(duty, Role::Passed(Exists));
            let without = manager.substitute(relation, |level| {
                if level == own { Fate::Fix(false) } else { Fate::Become(level) }
            })?;
            let asks = manager.literal(own, true)?;
            let needless = manager.and(asks, without)?;
            relation = manager.minus(relation, needless)?;
        }
        let others = manager.quantified(|level| layout::fixed_role(level) != Some(Role::Passed(Exists)));
        Ok([relation, manager.and_exists(relation, Bdd::TRUE, &others)?])
    }

    fn relation(&mut self, component: Option<usize>) -> Limited<[Bdd; 2]> {
        if let Some(known) = self.relations.get(&component) {
            return Ok(*known);
        }
        let (conditions, mut parts) = (&mut self.conditions, Vec::new());
        let held = conditions.automaton.duties().map(|duty| (duty, Role::Held, Marking::None));
        let watched = component.iter().flat_map(|index| &self.components[*index]);
        for (duty, role, marking) in held.chain(watched.map(|duty| (*duty, Role::Owed, Marking::Owed))) {
            let condition = conditions.of(duty, marking)?;
            parts.push(conditions.manager.provided(conditions.layout.level(duty, role), condition)?);
        }
        let (duties, invariant) = (conditions.manager.all(parts)?, conditions.invariant()?);
        let relation = conditions.manager.and_exists(duties, invariant, &self.leaves)?;
        let relation = self.frugal(relation)?;
        self.relations.insert(component, relation);
        Ok(relation)
    }
}
