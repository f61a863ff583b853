//! A formula as an alternating automaton: duties, and for each a condition on the current state and on
//! the duties passed to successors, as a BDD that is monotone in the latter.
//!
//! Conjuncts `AG f` of the whole formula are no duties: `f` is an invariant that every state meets.

use rustc_hash::FxHashMap;

use super::layout::{Duty, Layout, Role, Thread};
use crate::tuning::automaton::LARGEST_GROUP;
use crate::tuning::cost;

use crate::base::components::components;
use crate::base::{Budget, Limited, OrderedSet, deep};
use crate::formula::closure::{Closure, ComponentId, Node, NodeId, Priority};
use crate::formula::{Formula, Junctor, Quantifier};
use crate::solver::bdd::{Bdd, Manager};

pub struct Alternating {
    pub closure: Closure,
    duties: OrderedSet<NodeId>,
    /// For each operand of `EX` or `AX`, its duty and the priority of the fixpoints skipped to reach it.
    targets: Targets,
    /// For each node on a cycle without `EX` or `AX`, the component of that cycle.
    unguarded: FxHashMap<NodeId, ComponentId>,

    layout: Layout,
    is_buchi: bool,
}

impl Alternating {
    /// The duty to satisfy the formula, given the invariant.
    pub const INITIAL: Duty = Duty::new(0);

    pub fn new(formula: &Formula, is_leaf: &dyn Fn(&Formula) -> bool, budget: &Budget) -> Limited<Self> {
        let mut initial = Vec::new();
        let mut invariants = Vec::new();
        for conjunct in formula.split(Junctor::And) {
            match conjunct.head_normal().as_invariant() {
                Some(body) if !is_leaf(&conjunct) => invariants.push(body.clone()),
                _ => initial.push(conjunct),
            }
        }
        let closure = Closure::new(&[&Formula::all(initial), &Formula::all(invariants)], is_leaf, budget)?;
        let (duties, targets) = duties_of(&closure);
        let same_state = |id: NodeId| match closure.node(id) {
            Node::Next(..) => &[],
            node => node.successors(),
        };
        let all: Vec<NodeId> = (0..closure.nodes.len()).map(NodeId::new).collect();
        let bottom_up = components(&all, |id| same_state(id).iter().copied());
        let mut unguarded = FxHashMap::default();
        for (index, members) in bottom_up.iter().enumerate() {
            if members.len() > 1 || same_state(members[0]).contains(&members[0]) {
                unguarded.extend(members.iter().map(|member| (*member, ComponentId::new(index))));
            }
        }
        let groups = interactions(&closure, &duties, &targets, bottom_up.into_iter().flatten());
        let layout = Layout::new(closure.leaves.len(), duties.len(), &groups, budget)?;
        let is_buchi = duties
            .iter()
            .all(|id| closure.weakest[closure.component[id.index()].index()] <= Priority::WAITING);
        Ok(Self { closure, duties, targets, unguarded, layout, is_buchi })
    }

    pub fn duties(&self) -> impl Iterator<Item = Duty> + use<> {
        (0..self.duties.len()).map(Duty::new)
    }

    /// The duty that an operand of `EX` or `AX` is.
    pub fn duty_of(&self, operand: NodeId) -> Duty {
        self.targets[&operand].0
    }

    pub fn node(&self, duty: Duty) -> NodeId {
        self.duties[duty.index()]
    }

    /// Where the duty stands in the order of BDD variables.
    pub fn position(&self, duty: Duty) -> usize {
        self.layout.position(duty)
    }

    pub fn component(&self, duty: Duty) -> ComponentId {
        self.closure.component[self.node(duty).index()]
    }

    /// The least significant priority in the duty's component.
    pub fn weakest(&self, duty: Duty) -> Priority {
        self.closure.weakest[self.component(duty).index()]
    }

    /// Whether the duty can be put off for ever in a way that is not allowed.
    pub fn needs_tracking(&self, duty: Duty) -> bool {
        self.weakest(duty) > Priority::ACCEPTING
    }

    /// Whether in its component a greatest fixpoint recurs with a least one outside it.
    pub fn alternates(&self, duty: Duty) -> bool {
        self.weakest(duty) > Priority::WAITING
    }

    /// Whether no duty alternates, as in all of CTL.
    pub fn is_buchi(&self) -> bool {
        self.is_buchi
    }

    /// Whether the duty asks for nothing.
    pub fn is_trivial(&self, duty: Duty) -> bool {
        matches!(self.closure.node(self.node(duty)), Node::Junction(Junctor::And, parts) if parts.is_empty())
    }
}

type Targets = FxHashMap<NodeId, (Duty, Priority)>;

/// The initial duty, and one for what each operand of `EX` or `AX` is behind its fixpoints.
fn duties_of(closure: &Closure) -> (OrderedSet<NodeId>, Targets) {
    let mut duties = OrderedSet::from_iter([closure.roots[0]]);
    let mut targets = FxHashMap::default();
    for node in &closure.nodes {
        if let Node::Next(_, operand) = node {
            let mut body = *operand;
            let mut priority = Priority::NEUTRAL;
            let mut skipped = OrderedSet::default();
            while let (Node::Fixpoint(_, inner), true) = (closure.node(body), skipped.insert(body)) {
                (body, priority) = (*inner, priority.min(closure.priority[body.index()]));
            }
            targets.insert(*operand, (Duty::new(duties.insert_full(body).0), priority));
        }
    }
    (duties, targets)
}

/// The sets of leaves and duties that meet in one subformula, numbered as [`Layout`] expects.
fn interactions(
    closure: &Closure,
    duties: &OrderedSet<NodeId>,
    targets: &Targets,
    bottom_up: impl Iterator<Item = NodeId>,
) -> Vec<Vec<usize>> {
    let mut support: Vec<Option<Vec<usize>>> = vec![Some(Vec::new()); closure.nodes.len()];
    let mut groups = OrderedSet::default();
    let duty_item = |index: usize| closure.leaves.len() + index;
    for id in bottom_up {
        let items = match closure.node(id) {
            Node::Leaf(leaf, _) => Some(vec![leaf.index()]),
            Node::Next(_, operand) => Some(vec![duty_item(targets[operand].0.index())]),
            node => (node.successors().iter())
                .map(|part| support[part.index()].as_deref())
                .collect::<Option<Vec<_>>>()
                .map(|parts| parts.concat()),
        };
        let normal = |mut items: Vec<usize>| {
            items.sort_unstable();
            items.dedup();
            items
        };
        support[id.index()] = items.map(normal).filter(|items| items.len() <= LARGEST_GROUP);
        if let Some(mut items) = support[id.index()].clone() {
            items.extend(duties.get_index_of(&id).map(duty_item));
            groups.insert(normal(items));
        }
    }
    groups.into_iter().filter(|group| group.len() > 1).collect()
}

/// How a condition marks the duties that continue the recursion of its own duty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Marking {
    None,
    /// With [`Role::PassedOwed`], unless a greatest fixpoint was passed.
    Owed,
    /// With [`Role::PassedAlong`].
    Threads(Duty),
}

/// The part of a walk from a duty that matters further on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Walk {
    marking: Marking,
    priority: Priority,
}

const UNMARKED: Walk = Walk { marking: Marking::None, priority: Priority::NEUTRAL };

/// Builds the conditions of an automaton in one BDD manager.
pub struct Conditions<'a> {
    pub automaton: &'a Alternating,
    pub manager: Manager<'a>,
    pub layout: Layout,
    budget: &'a Budget,
    known: FxHashMap<(NodeId, Walk), Bdd>,
}

impl<'a> Conditions<'a> {
    pub fn new(automaton: &'a Alternating, budget: &'a Budget) -> Self {
        let manager = Manager::new(budget);
        let layout = automaton.layout.clone();
        Self { automaton, manager, layout, budget, known: FxHashMap::default() }
    }

    pub fn invariant(&mut self) -> Limited<Bdd> {
        self.enter(self.automaton.closure.roots[1], UNMARKED)
    }

    pub fn of(&mut self, duty: Duty, marking: Marking) -> Limited<Bdd> {
        let walk = Walk { marking, priority: self.automaton.weakest(duty) };
        self.enter(self.automaton.node(duty), if marking == Marking::None { UNMARKED } else { walk })
    }

    /// Frees the BDD nodes that `roots` do not use.
    pub fn retain(&mut self, roots: Vec<&mut Bdd>) -> Limited<()> {
        self.known.clear();
        self.manager.retain(roots)
    }

    fn enter(&mut self, id: NodeId, walk: Walk) -> Limited<Bdd> {
        if let Some(known) = self.known.get(&(id, walk)) {
            return Ok(*known);
        }
        let condition = self.unfold(id, walk, &mut Vec::new())?;
        self.known.insert((id, walk), condition);
        Ok(condition)
    }

    /// `path` holds the nodes met since the walk entered an unguarded cycle. Meeting one again closes a loop
    /// at the same state, which is won or lost at once by its priority.
    fn unfold(&mut self, id: NodeId, walk: Walk, path: &mut Vec<NodeId>) -> Limited<Bdd> {
        let automaton = self.automaton;
        let closure = &self.automaton.closure;
        self.budget.spend(cost::VISIT + path.len())?;
        if let Some(start) = path.iter().position(|other| *other == id) {
            let priority = path[start..].iter().map(|node| closure.priority[node.index()]).min();
            return Ok(Bdd::constant(priority.is_some_and(Priority::is_good)));
        }
        let junctor = match closure.node(id) {
            Node::Leaf(leaf, positive) => return self.manager.literal(self.layout.leaf(*leaf), *positive),
            Node::Next(quantifier, operand) => return self.pass(id, *quantifier, *operand, walk),
            Node::Junction(junctor, _) => *junctor,
            Node::Fixpoint(..) => Junctor::And,
        };
        let cycle = automaton.unguarded.get(&id);
        let mut parts = Vec::new();
        path.push(id);
        for &part in closure.node(id).successors() {
            let walk = if walk != UNMARKED && closure.component[part.index()] == closure.component[id.index()]
            {
                Walk { priority: walk.priority.min(closure.priority[id.index()]), ..walk }
            } else {
                UNMARKED
            };
            let stays_on_cycle = cycle.is_some() && automaton.unguarded.get(&part) == cycle;
            parts.push(deep(|| {
                if stays_on_cycle { self.unfold(part, walk, path) } else { self.enter(part, walk) }
            })?);
        }
        path.pop();
        if junctor == Junctor::And { self.manager.all(parts) } else { self.manager.any(parts) }
    }

    fn pass(&mut self, id: NodeId, quantifier: Quantifier, operand: NodeId, walk: Walk) -> Limited<Bdd> {
        let automaton = self.automaton;
        let (duty, skipped) = automaton.targets[&operand];
        if automaton.is_trivial(duty) {
            return Ok(Bdd::TRUE);
        }
        let priority = walk.priority.min(skipped);
        let mut levels = vec![self.layout.level(duty, Role::Passed(quantifier))];
        if automaton.component(duty) == automaton.closure.component[id.index()] {
            let mark = match walk.marking {
                Marking::None => None,
                Marking::Owed => (!priority.is_good()).then_some(Role::PassedOwed(quantifier)),
                Marking::Threads(origin) => Some(Role::PassedAlong(quantifier, Thread { origin, priority })),
            };
            levels.extend(mark.map(|role| self.layout.level(duty, role)));
        }
        self.manager.cube(&levels)
    }
}
