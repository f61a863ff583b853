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

const SMALLEST_COLLECTION: usize = 1 << 17;

/// Can be resumed after its budget ran out.
pub struct Elimination<'a> {
    conditions: Conditions<'a>,
    /// The duties that `EX` can pass on.
    existential: Vec<Duty>,
    components: Vec<Vec<Duty>>,
    leaves: Quantified<fn(Level) -> bool>,
    passed: Quantified<fn(Level) -> bool>,
    owed: Quantified<fn(Level) -> bool>,
    /// Between held and passed duties: first with none owed, then for each component.
    relations: Vec<Bdd>,
    viable: Bdd,
    /// The component in turn, the sets known to pay off there, and how many turns have removed nothing.
    turn: usize,
    paying: Bdd,
    quiet_turns: usize,
    is_locally_stable: bool,
    next_collection: usize,
}

impl<'a> Elimination<'a> {
    /// The automaton must be of Büchi type.
    pub fn new(automaton: &'a Alternating, budget: &'a Budget) -> Self {
        let mut components: OrderedMap<ComponentId, Vec<Duty>> = OrderedMap::default();
        for duty in automaton.duties().filter(|duty| automaton.needs_tracking(*duty)) {
            components.entry(automaton.component(duty)).or_default().push(duty);
        }
        let operands = automaton.closure.nodes.iter().filter_map(|node| match node {
            Node::Next(Exists, operand) => Some(automaton.duty_of(*operand)),
            _ => None,
        });
        let mut conditions = Conditions::new(automaton, budget);
        let mut set = |contains: fn(Level) -> bool| conditions.manager.quantified(contains);
        Self {
            leaves: set(layout::is_leaf),
            passed: set(|level| {
                matches!(layout::fixed_role(level), Some(Role::Passed(_) | Role::PassedOwed(_)))
            }),
            owed: set(|level| layout::fixed_role(level) == Some(Role::Owed)),
            conditions,
            existential: operands.collect(),
            components: components.into_values().collect(),
            relations: Vec::new(),
            viable: Bdd::TRUE,
            turn: 0,
            paying: Bdd::FALSE,
            quiet_turns: 0,
            is_locally_stable: false,
            next_collection: SMALLEST_COLLECTION,
        }
    }

    /// Whether the formula is satisfiable.
    pub fn run(&mut self) -> Limited<bool> {
        let initial = self.conditions.layout.level(Alternating::INITIAL, Role::Held);
        while self.conditions.manager.evaluate(self.viable, |level| level == initial) {
            if !self.is_locally_stable {
                let supported = self.predecessors(None, self.viable)?;
                self.is_locally_stable = !self.restrict(supported)?;
            } else if self.quiet_turns < self.components.len() {
                self.pay_off()?;
            } else {
                return Ok(true);
            }
            if self.conditions.manager.node_count() > self.next_collection {
                self.conditions.retain(
                    self.relations.iter_mut().chain([&mut self.viable, &mut self.paying]).collect(),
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
            (self.quiet_turns, self.is_locally_stable) = (0, false);
        }
        Ok(changed)
    }

    /// One step of the least fixpoint for the component in turn.
    fn pay_off(&mut self) -> Limited<()> {
        let (mut none_owed, mut all_owed) = (vec![self.viable], Vec::new());
        for &duty in &self.components[self.turn] {
            let Conditions { manager, layout, .. } = &mut self.conditions;
            let owed = layout.level(duty, Role::Owed);
            none_owed.push(manager.literal(owed, false)?);
            let owed = manager.literal(owed, true)?;
            all_owed.push(manager.provided(layout.level(duty, Role::Held), owed)?);
        }
        let more = if self.paying == Bdd::FALSE {
            self.conditions.manager.all(none_owed)?
        } else {
            let closer = self.predecessors(Some(self.turn), self.paying)?;
            self.conditions.manager.and(closer, self.viable)?
        };
        let more = self.conditions.manager.or(self.paying, more)?;
        let all_owed = self.conditions.manager.all(all_owed)?;
        let solvent = self.conditions.manager.and_exists(more, all_owed, &self.owed)?;
        if std::mem::replace(&mut self.paying, more) == more || solvent == self.viable {
            if !self.restrict(solvent)? {
                self.quiet_turns += 1;
            }
            (self.turn, self.paying) = ((self.turn + 1) % self.components.len(), Bdd::FALSE);
        }
        Ok(())
    }

    /// The sets that can be met by a state whose successors all get sets in `targets`.
    fn predecessors(&mut self, component: Option<usize>, targets: Bdd) -> Limited<Bdd> {
        let relation = self.relation(component)?;
        let Conditions { manager, layout, .. } = &mut self.conditions;
        let for_all = manager.substitute(targets, |level| Fate::Become(layout::for_successors(level)))?;
        let mut parts = vec![for_all];
        for &duty in &self.existential {
            let is_watched = component.is_some_and(|index| self.components[index].contains(&duty));
            let mut added = Vec::new();
            for role in [Role::Passed, Role::PassedOwed].into_iter().take(1 + usize::from(is_watched)) {
                added.push(layout.level(duty, role(All)));
                let fate = |level| if added.contains(&level) { Fate::Fix(true) } else { Fate::Become(level) };
                let for_one = manager.substitute(for_all, fate)?;
                if for_one != for_all {
                    parts.push(manager.provided(layout.level(duty, role(Exists)), for_one)?);
                }
            }
        }
        let possible = parts.into_iter().try_fold(Bdd::TRUE, |all, part| manager.and(all, part))?;
        manager.and_exists(relation, possible, &self.passed)
    }

    fn relation(&mut self, component: Option<usize>) -> Limited<Bdd> {
        let index = component.map_or(0, |index| index + 1);
        while self.relations.len() <= index {
            let conditions = &mut self.conditions;
            let watched =
                self.relations.len().checked_sub(1).map_or(&[][..], |index| &self.components[index]);
            let held = conditions.automaton.duties().map(|duty| (duty, Role::Held, Marking::None));
            let mut parts = Vec::new();
            for (duty, role, marking) in
                held.chain(watched.iter().map(|duty| (*duty, Role::Owed, Marking::Owed)))
            {
                let condition = conditions.of(duty, marking)?;
                parts.push(conditions.manager.provided(conditions.layout.level(duty, role), condition)?);
            }
            let (duties, invariant) = (conditions.manager.all(parts)?, conditions.invariant()?);
            self.relations.push(conditions.manager.and_exists(duties, invariant, &self.leaves)?);
        }
        Ok(self.relations[index])
    }
}
