//! The BDD variables of an alternating automaton: what each means, and their order.

use crate::base::{Budget, Limited, OrderedSet, index_type};
use crate::formula::Quantifier;
use crate::formula::closure::{LeafId, Priority};
use crate::solver::bdd::Level;
use crate::solver::order::arrange;

index_type!(
    /// A formula that a state can be required to satisfy.
    Duty
);

/// Where a duty passed on to a successor comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thread {
    pub origin: Duty,
    pub priority: Priority,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Leaf(LeafId),
    Of(Duty, Role),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The current state has the duty.
    Held,
    /// The current state owes it.
    Owed,
    /// Some or all successors get it.
    Passed(Quantifier),
    /// Those successors owe it.
    PassedOwed(Quantifier),
    /// Those successors get it along this thread.
    PassedAlong(Quantifier, Thread),
}

/// Each role of the current state lies next to the same role of all successors, so that renaming one to
/// the other keeps the order.
const ROLES: [Role; 6] = [
    Role::Held,
    Role::Passed(Quantifier::All),
    Role::Owed,
    Role::PassedOwed(Quantifier::All),
    Role::Passed(Quantifier::Exists),
    Role::PassedOwed(Quantifier::Exists),
];

/// A level holds the position of a leaf or duty in its upper half, and a slot in its lower half: 0 for a
/// leaf, then the fixed roles, then the threads in the order of their first use.
#[derive(Clone)]
pub struct Layout {
    leaf_count: usize,
    /// Items are the leaves, then the duties.
    items: Vec<usize>,
    positions: Vec<usize>,
    threads: OrderedSet<(Quantifier, Thread)>,
}

impl Layout {
    pub fn new(
        leaf_count: usize,
        duty_count: usize,
        groups: &[Vec<usize>],
        budget: &Budget,
    ) -> Limited<Self> {
        let items = arrange(leaf_count + duty_count, groups, budget)?;
        let mut positions = vec![0; items.len()];
        items.iter().enumerate().for_each(|(position, &item)| positions[item] = position);
        Ok(Self { leaf_count, items, positions, threads: OrderedSet::default() })
    }

    pub fn leaf(&self, leaf: LeafId) -> Level {
        Level((self.positions[leaf.index()] as u64) << 32)
    }

    /// A variable for a leaf that the automaton does not have.
    pub fn spare_leaf(&self, index: usize) -> Level {
        Level(((self.items.len() + index) as u64) << 32)
    }

    pub fn position(&self, duty: Duty) -> usize {
        self.positions[self.leaf_count + duty.index()]
    }

    pub fn level(&mut self, duty: Duty, role: Role) -> Level {
        let slot = match role {
            Role::PassedAlong(quantifier, thread) => {
                ROLES.len() + self.threads.insert_full((quantifier, thread)).0
            }
            _ => ROLES.iter().position(|other| *other == role).unwrap_or(0),
        };
        Level((self.position(duty) as u64) << 32 | (1 + slot as u64))
    }

    pub fn meaning(&self, level: Level) -> Meaning {
        let item = self.items[(level.0 >> 32) as usize];
        let Some(slot) = slot(level) else { return Meaning::Leaf(LeafId::new(item)) };
        let role = ROLES.get(slot).copied().unwrap_or_else(|| {
            let (quantifier, thread) = self.threads[slot - ROLES.len()];
            Role::PassedAlong(quantifier, thread)
        });
        Meaning::Of(Duty::new(item - self.leaf_count), role)
    }
}

fn slot(level: Level) -> Option<usize> {
    (level.0 as u32 as usize).checked_sub(1)
}

pub fn is_leaf(level: Level) -> bool {
    slot(level).is_none()
}

/// The role, unless the level is a leaf or belongs to a thread.
pub fn fixed_role(level: Level) -> Option<Role> {
    ROLES.get(slot(level)?).copied()
}

/// From `Held` or `Owed` to the same for all successors.
pub fn for_successors(level: Level) -> Level {
    debug_assert!(matches!(fixed_role(level), Some(Role::Held | Role::Owed)));
    Level(level.0 + 1)
}

/// The level of the same duty in another fixed role.
pub fn in_role(level: Level, role: Role) -> Level {
    let own = slot(level).expect("a leaf has no role");
    let other = ROLES.iter().position(|fixed| *fixed == role).expect("a thread has no fixed place");
    Level(level.0 - own as u64 + other as u64)
}
