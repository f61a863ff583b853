//! All ways of all sets of duties at once, as one BDD relation between the duties held and those passed.
//!
//! A set lists only what is required, so the sets of interest are closed under subsets, and "some successor
//! has this duty too" is a cofactor.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::automaton::alternating::{Alternating, Conditions, Marking};
use crate::automaton::debts::debts;
use crate::automaton::layout::{self, Duty, Role};
use crate::base::{Budget, Limited, OrderedMap, index_type};
use crate::formula::Formula;
use crate::formula::Quantifier::{All, Exists};
use crate::formula::closure::{LeafId, Node};
use crate::solver::bdd::{Bdd, Fate, Level, Manager, Operation, Quantified};
use crate::tuning::decide::{FEW_EXISTENTIALS, SMALLEST_COLLECTION};

index_type!(
    /// The duties of one least fixpoint, or of several that call each other. They are owed together.
    Debt
);

pub struct Moves<'a> {
    pub conditions: Conditions<'a>,
    debts: Vec<Vec<Duty>>,
    /// The variables for "some successor gets this duty", ascending.
    requests: Vec<Level>,
    /// The leaves that stay in the relation.
    visible: FxHashSet<Level>,
    relation: Option<Relation>,
    /// The moves in which nothing is owed, or one debt only.
    owing: OrderedMap<Option<Debt>, Bdd>,
    chosen: Quantified<fn(Level) -> bool>,
    owed: Quantified<fn(Level) -> bool>,
    renaming: Operation,
    requesting: Operation,
    next_collection: usize,
}

#[derive(Clone, Copy)]
struct Relation {
    /// Any duty may be owed in these.
    moves: Bdd,
    /// The sets of requests that they make.
    asked: Bdd,
}

impl<'a> Moves<'a> {
    pub fn new(automaton: &'a Alternating, budget: &'a Budget) -> Limited<Self> {
        assert!(automaton.is_buchi(), "a set of owed duties cannot track fixpoints that alternate");
        let mut conditions = Conditions::new(automaton, budget);
        let Conditions { manager, layout, .. } = &mut conditions;
        let requests = automaton.closure.nodes.iter().filter_map(|node| match node {
            Node::Next(Exists, operand) => {
                Some(layout.level(automaton.duty_of(*operand), Role::Passed(Exists)))
            }
            _ => None,
        });
        Ok(Self {
            debts: debts(automaton, budget)?,
            requests: Vec::from_iter(BTreeSet::from_iter(requests)),
            visible: FxHashSet::default(),
            relation: None,
            owing: OrderedMap::default(),
            chosen: manager
                .quantified(|level| !matches!(layout::fixed_role(level), Some(Role::Held | Role::Owed))),
            owed: manager.quantified(|level| layout::fixed_role(level) == Some(Role::Owed)),
            renaming: manager.new_operation(),
            requesting: manager.new_operation(),
            next_collection: SMALLEST_COLLECTION,
            conditions,
        })
    }

    /// Keeps a leaf in the relation, so that what is allowed can depend on it, and gives its variable.
    pub fn keep_leaf(&mut self, leaf: &Formula) -> Level {
        assert!(self.relation.is_none(), "the leaf is hidden already");
        let Conditions { automaton, layout, .. } = &self.conditions;
        let level = match automaton.closure.leaves.get_index_of(leaf) {
            Some(index) => layout.leaf(LeafId::new(index)),
            None => layout.spare_leaf(self.visible.len()),
        };
        self.visible.insert(level);
        level
    }

    pub fn manager(&mut self) -> &mut Manager<'a> {
        &mut self.conditions.manager
    }

    pub fn debts(&self) -> impl Iterator<Item = Debt> + use<> {
        (0..self.debts.len()).map(Debt::new)
    }

    /// Whether the set of the initial duty alone is one of the `sets`.
    pub fn has_initial(&mut self, sets: Bdd) -> bool {
        let initial = self.conditions.layout.level(Alternating::INITIAL, Role::Held);
        self.conditions.manager.evaluate(sets, |level| level == initial)
    }

    fn relation(&mut self) -> Limited<Relation> {
        if let Some(known) = self.relation {
            return Ok(known);
        }
        let conditions = &mut self.conditions;
        let mut parts = Vec::new();
        let held = conditions.automaton.duties().map(|duty| (duty, Role::Held, Marking::None));
        let owed = self.debts.iter().flatten().map(|duty| (*duty, Role::Owed, Marking::Owed));
        for (duty, role, marking) in held.chain(owed) {
            let condition = conditions.of(duty, marking)?;
            parts.push(conditions.manager.provided(conditions.layout.level(duty, role), condition)?);
        }
        let duties = conditions.manager.all(parts)?;
        let invariant = conditions.invariant()?;
        let manager = &mut conditions.manager;
        let hidden = manager.quantified(|level| layout::is_leaf(level) && !self.visible.contains(&level));
        let moves = manager.and_exists(duties, invariant, &hidden)?;
        if self.requests.len() <= FEW_EXISTENTIALS {
            return Ok(*self.relation.insert(Relation { moves, asked: Bdd::TRUE }));
        }
        // Few of a specification's `EX` are needed at once, and all their combinations would be far too many.
        let moves = manager.minimal(moves, &self.requests)?;
        let others = manager.quantified(|level| layout::fixed_role(level) != Some(Role::Passed(Exists)));
        let asked = manager.and_exists(moves, Bdd::TRUE, &others)?;
        Ok(*self.relation.insert(Relation { moves, asked }))
    }

    fn owing(&mut self, debt: Option<Debt>) -> Limited<Bdd> {
        if let Some(known) = self.owing.get(&debt) {
            return Ok(*known);
        }
        let all = self.relation()?.moves;
        let Conditions { manager, layout, .. } = &mut self.conditions;
        let duties = debt.iter().flat_map(|debt| &self.debts[debt.index()]);
        let kept: FxHashSet<Level> = duties.map(|duty| layout.level(*duty, Role::Owed)).collect();
        let moves = manager.substitute(all, |level| match layout::fixed_role(level) {
            Some(Role::Owed | Role::PassedOwed(_)) if !kept.contains(&layout::in_role(level, Role::Owed)) => {
                Fate::Fix(false)
            }
            _ => Fate::Become(level),
        })?;
        self.owing.insert(debt, moves);
        Ok(moves)
    }

    /// Drops the moves that give a successor a set outside `viable`.
    pub fn confine(&mut self, viable: Bdd) -> Limited<()> {
        let relation = self.relation()?;
        let allowed = self.every_successor(viable)?;
        self.relation = Some(Relation { moves: self.manager().and(relation.moves, allowed)?, ..relation });
        self.owing.clear();
        Ok(())
    }

    /// Once there are many nodes, frees those that neither the relation nor the `roots` use.
    pub fn collect<'r>(&mut self, roots: impl Iterator<Item = &'r mut Bdd>) -> Limited<()> {
        if self.conditions.manager.node_count() > self.next_collection {
            let relation = self.relation.iter_mut().flat_map(|all| [&mut all.moves, &mut all.asked]);
            let mut all = Vec::from_iter(relation.chain(self.owing.values_mut()));
            roots.for_each(|root| all.push(root));
            self.conditions.retain(all)?;
            self.next_collection = SMALLEST_COLLECTION.max(4 * self.conditions.manager.node_count());
        }
        Ok(())
    }

    /// Those of the `sets` that owe nothing of the debt.
    pub fn paid(&mut self, sets: Bdd, debt: Debt) -> Limited<Bdd> {
        let Conditions { manager, layout, .. } = &mut self.conditions;
        let unowed = |duty: &Duty| manager.literal(layout.level(*duty, Role::Owed), false);
        let parts = self.debts[debt.index()].iter().map(unowed).chain([Ok(sets)]).collect::<Limited<_>>()?;
        manager.all(parts)
    }

    /// The sets that are `paying` even when they owe all that they hold of the debt.
    pub fn solvent(&mut self, paying: Bdd, debt: Debt) -> Limited<Bdd> {
        let Conditions { manager, layout, .. } = &mut self.conditions;
        let mut parts = Vec::new();
        for &duty in &self.debts[debt.index()] {
            let owed = manager.literal(layout.level(duty, Role::Owed), true)?;
            parts.push(manager.provided(layout.level(duty, Role::Held), owed)?);
        }
        let all_owed = manager.all(parts)?;
        manager.and_exists(paying, all_owed, &self.owed)
    }

    /// What may be passed if a successor with no duty of its own is to get one of the `targets`.
    pub fn some_successor(&mut self, targets: Bdd) -> Limited<Bdd> {
        let rename = |level| Fate::Become(layout::for_successors(level));
        self.conditions.manager.substitute_as(self.renaming, targets, &rename)
    }

    /// What may be passed if every successor, also that of each `EX`, is to get one of the `targets`.
    pub fn every_successor(&mut self, targets: Bdd) -> Limited<Bdd> {
        let asked = self.relation()?.asked;
        let for_all = self.some_successor(targets)?;
        with_requests(&mut self.conditions.manager, (self.requesting, &self.requests), for_all, asked)
    }

    /// The sets, owing no more than `debt`, that have a move which is `allowed`.
    pub fn predecessors(&mut self, debt: Option<Debt>, allowed: Bdd) -> Limited<Bdd> {
        let moves = self.owing(debt)?;
        self.conditions.manager.and_exists(moves, allowed, &self.chosen)
    }
}

/// `for_all & asked`, and for each duty d with a request:
///
/// - if d is requested, `for_all` holds with d passed as well;
/// - if d is requested as owed, `for_all` holds with d passed and owed as well.
///
/// One pass does for all duties, because a duty's requests come after its other variables in the order. Where d is
/// passed to all anyway, its request adds nothing, so only the low branch of its variable gets a demand.
fn with_requests(
    manager: &mut Manager,
    context @ (operation, requests): (Operation, &[Level]),
    for_all: Bdd,
    asked: Bdd,
) -> Limited<Bdd> {
    match (for_all, asked) {
        (Bdd::FALSE, _) | (_, Bdd::FALSE) => return Ok(Bdd::FALSE),
        (Bdd::TRUE, _) => return Ok(asked),
        _ => {}
    }
    manager.cached((operation, for_all, asked), |manager| {
        let level = manager.top(for_all).level.min(manager.top(asked).level);
        let (without, with) = manager.cofactors(for_all, level);
        let (asked_low, asked_high) = manager.cofactors(asked, level);
        let mut low = with_requests(manager, context, without, asked_low)?;
        let high = with_requests(manager, context, with, asked_high)?;
        if without != with && requests.binary_search(&layout::in_role(level, Role::Passed(Exists))).is_ok() {
            let (_, with_owed) = manager.cofactors(with, layout::in_role(level, Role::PassedOwed(All)));
            let is_held = layout::fixed_role(level) == Some(Role::Passed(All));
            // The second demand follows from the first unless owing d makes a difference.
            let demands = [
                is_held.then_some((Role::Passed(Exists), with)),
                (!is_held || with_owed != with).then_some((Role::PassedOwed(Exists), with_owed)),
            ];
            for (role, target) in demands.into_iter().flatten() {
                let request = manager.provided(layout::in_role(level, role), target)?;
                low = manager.and(low, request)?;
            }
        }
        manager.decision(level, low, high)
    })
}
