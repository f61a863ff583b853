//! The least fixpoints of an automaton, in an order in which they are best settled.

use rustc_hash::FxHashMap;

use super::alternating::Alternating;
use super::layout::Duty;
use crate::base::components::components;
use crate::base::{Budget, Limited, OrderedMap, OrderedSet};
use crate::formula::Junctor;
use crate::formula::closure::{ComponentId, LeafId, Node, NodeId};
use crate::tuning::cost;

/// A link in a chain of causes: a debt is paid by a literal, which sets off a rule, which passes on a debt.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Link {
    Debt(ComponentId),
    Literal(LeafId, bool),
    /// A conjunct of the invariant.
    Rule(NodeId),
}

/// The duties that need tracking, by component.
///
/// Paying one debt may bring on another, as `AF a` does under `AG(a -> AF b)`. The other comes first, since what
/// it rules out is then passed back at once, and not one state at a time.
pub fn debts(automaton: &Alternating, budget: &Budget) -> Limited<Vec<Vec<Duty>>> {
    let mut debts: OrderedMap<ComponentId, Vec<Duty>> = OrderedMap::default();
    let mut effects: FxHashMap<Link, Vec<Link>> = FxHashMap::default();
    for duty in automaton.duties().filter(|duty| automaton.needs_tracking(*duty)) {
        debts.entry(automaton.component(duty)).or_default().push(duty);
    }
    if debts.len() < 2 {
        return Ok(debts.into_values().collect());
    }
    for (&id, duties) in &debts {
        let met = met_from(duties.iter().map(|duty| automaton.node(*duty)), automaton, budget)?;
        effects.insert(Link::Debt(id), met);
    }
    let invariant = &automaton.closure.roots[1];
    let rules = match automaton.closure.node(*invariant) {
        Node::Junction(Junctor::And, rules) => &rules[..],
        _ => std::slice::from_ref(invariant),
    };
    for &rule in rules {
        for met in met_from([rule], automaton, budget)? {
            let (cause, effect) = match met {
                Link::Literal(leaf, positive) => (Link::Literal(leaf, !positive), Link::Rule(rule)),
                _ => (Link::Rule(rule), met),
            };
            effects.entry(cause).or_default().push(effect);
        }
    }
    // Among unrelated debts, those whose variables are close stay close.
    debts.sort_by_cached_key(|_, duties| std::cmp::Reverse(automaton.position(duties[0])));
    let mut causes = OrderedSet::from_iter(debts.keys().map(|id| Link::Debt(*id)));
    causes.extend(effects.keys());
    let effects_first =
        components(&Vec::from_iter(causes), |cause| effects.get(&cause).into_iter().flatten().copied());
    let ordered = effects_first.into_iter().flat_map(|cycle| cycle.into_iter().rev());
    Ok(ordered
        .filter_map(|cause| if let Link::Debt(id) = cause { debts.swap_remove(&id) } else { None })
        .collect())
}

/// The literals that these nodes ask of the current state, and the debts that they pass on.
fn met_from(
    starts: impl IntoIterator<Item = NodeId>,
    automaton: &Alternating,
    budget: &Budget,
) -> Limited<Vec<Link>> {
    let mut seen = OrderedSet::from_iter(starts);
    let mut done = 0;
    let mut met = Vec::new();
    while let Some(&id) = seen.get_index(done) {
        budget.spend(cost::VISIT)?;
        done += 1;
        match automaton.closure.node(id) {
            Node::Leaf(leaf, positive) => met.push(Link::Literal(*leaf, *positive)),
            Node::Next(_, operand) => met.push(Link::Debt(automaton.component(automaton.duty_of(*operand)))),
            node => seen.extend(node.successors()),
        }
    }
    Ok(met)
}
