//! The subset construction, on demand: a state is a set of duties with its tracker.
//!
//! A way to satisfy a state passes duties to all successors and asks for one successor for each `EX`. Only
//! minimal ways are listed. Hidden leaves are quantified away, and that is the forgetting: it is sound
//! because a bisimilar structure may copy a successor for each `EX`.

use super::alternating::{Alternating, Conditions};
use super::layout::{self, Duty, Meaning, Role};
pub use super::tracking::Precision;
use super::tracking::Tracker;
use crate::base::{Budget, Limited, OrderedSet, index_type};
use crate::formula::closure::{LeafId, Priority};
use crate::formula::{Formula, Quantifier};
use crate::solver::bdd::{Bdd, Fate, Level, Quantified};
use crate::tuning::cost;

index_type!(StateId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub target: StateId,
    pub priority: Priority,
}

/// `guard & AX all & EX some[0] & EX some[1] & ...`
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Way {
    pub all: Edge,
    pub some: Vec<Edge>,
    pub guard: Bdd,
}

impl Way {
    pub fn edges(&self) -> impl Iterator<Item = &Edge> + Clone {
        std::iter::once(&self.all).chain(&self.some)
    }

    pub fn edges_mut(&mut self) -> impl Iterator<Item = &mut Edge> {
        std::iter::once(&mut self.all).chain(&mut self.some)
    }
}

/// The ways of one state that have not been listed yet.
#[derive(Clone, Copy)]
pub struct Options {
    whole: Bdd,
    rest: Bdd,
}

impl Options {
    pub fn is_exhausted(self) -> bool {
        self.rest == Bdd::FALSE
    }
}

/// The true variables of a way.
pub type Choice = Vec<Level>;

pub struct Subsets<'a> {
    precision: Precision,
    pub conditions: Conditions<'a>,
    states: OrderedSet<(Vec<Duty>, Tracker)>,
    hidden: Quantified<Box<dyn Fn(Level) -> bool>>,
    budget: &'a Budget,
}

impl<'a> Subsets<'a> {
    pub const INITIAL: StateId = StateId::new(0);

    pub fn new(
        automaton: &'a Alternating,
        precision: Precision,
        is_hidden: impl Fn(&Formula) -> bool,
        budget: &'a Budget,
    ) -> Self {
        let mut conditions = Conditions::new(automaton, budget);
        let kept = automaton.closure.leaves.iter().enumerate().filter(|(_, leaf)| !is_hidden(leaf));
        let kept: OrderedSet<Level> =
            kept.map(|(index, _)| conditions.layout.leaf(LeafId::new(index))).collect();
        let hides: Box<dyn Fn(Level) -> bool> =
            Box::new(move |level| layout::is_leaf(level) && !kept.contains(&level));
        let duties = Vec::from_iter(Some(Alternating::INITIAL).filter(|duty| !automaton.is_trivial(*duty)));
        let tracker = Tracker::start(automaton, precision, &duties);
        let hidden = conditions.manager.quantified(hides);
        Self { precision, conditions, states: OrderedSet::from_iter([(duties, tracker)]), hidden, budget }
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The conditions of the state's duties, and the invariant.
    fn requirements(&mut self, state: StateId) -> Limited<(Bdd, Bdd)> {
        let (duties, tracker) = &self.states[state.index()];
        let automaton = self.conditions.automaton;
        let parts =
            duties.iter().map(|&duty| self.conditions.of(duty, tracker.marking(automaton, duty, duties)));
        let parts = parts.collect::<Limited<_>>()?;
        Ok((self.conditions.manager.all(parts)?, self.conditions.invariant()?))
    }

    pub fn options(&mut self, state: StateId) -> Limited<Options> {
        let (duties, invariant) = self.requirements(state)?;
        let whole = self.conditions.manager.and_exists(duties, invariant, &self.hidden)?;
        Ok(Options { whole, rest: whole })
    }

    /// The next way, those that put off less coming first. If this fails, `options` is unchanged.
    pub fn next_way(&mut self, state: StateId, options: &mut Options) -> Limited<Option<(Way, Choice)>> {
        let price = |level| match layout::fixed_role(level) {
            _ if layout::is_leaf(level) => 0,
            Some(Role::Passed(_)) => 1,
            _ => 16,
        };
        let manager = &mut self.conditions.manager;
        let Some(mut choice) = manager.cheapest(options.rest, price)? else { return Ok(None) };
        choice.retain(|level| !layout::is_leaf(*level));
        debug_assert!(choice.is_sorted(), "`settle` searches the choice");
        let guard = manager.substitute(options.whole, |level| settle(&choice, level))?;
        debug_assert!(guard != Bdd::FALSE, "some labels allow a way that was chosen");
        let chosen = manager.cube(&choice)?;
        let way = self.way(state, guard, &choice)?;
        let covered = self.conditions.manager.and(chosen, guard)?;
        options.rest = self.conditions.manager.minus(options.rest, covered)?;
        Ok(Some((way, choice)))
    }

    fn way(&mut self, state: StateId, guard: Bdd, choice: &[Level]) -> Limited<Way> {
        let mut to_all = Vec::new();
        let mut to_some = Vec::new();
        for &level in choice {
            if let Meaning::Of(duty, role) = self.conditions.layout.meaning(level) {
                use Quantifier::All;
                let for_all =
                    matches!(role, Role::Passed(All) | Role::PassedOwed(All) | Role::PassedAlong(All, _));
                if for_all { &mut to_all } else { &mut to_some }.push((duty, role));
            }
        }
        let mut some = Vec::new();
        let all = self.edges(state, &to_all)?[0];
        for own in to_some.chunk_by(|one, other| one.0 == other.0) {
            some.extend(self.edges(state, &[&to_all, own].concat())?);
        }
        if self.precision == Precision::OneThread {
            some.extend(self.edges(state, &to_all)?);
        }
        some.sort_unstable();
        some.dedup();
        Ok(Way { all, some, guard })
    }

    /// At least one edge, for a successor that is `passed` these duties.
    fn edges(&mut self, from: StateId, passed: &[(Duty, Role)]) -> Limited<Vec<Edge>> {
        let automaton = self.conditions.automaton;
        let precision = self.precision;
        let is_optional = |duty: &Duty| precision == Precision::OneThread && automaton.alternates(*duty);
        let optional: OrderedSet<Duty> = passed.iter().map(|(duty, _)| *duty).filter(is_optional).collect();
        if optional.len() < 2 {
            return Ok(vec![self.edge(from, passed)?]);
        }
        let only = |kept: Duty| {
            passed
                .iter()
                .filter(|(duty, _)| *duty == kept || !optional.contains(duty))
                .copied()
                .collect::<Vec<_>>()
        };
        optional.iter().map(|kept| self.edge(from, &only(*kept))).collect()
    }

    pub fn duties(&self, state: StateId) -> &[Duty] {
        &self.states[state.index()].0
    }

    fn edge(&mut self, from: StateId, passed: &[(Duty, Role)]) -> Limited<Edge> {
        self.budget.spend(cost::NODE + cost::DUTY * passed.len())?;
        let mut duties: Vec<Duty> = passed.iter().map(|(duty, _)| *duty).collect();
        duties.sort_unstable();
        duties.dedup();
        let (tracker, priority) =
            self.states[from.index()].1.advance(self.conditions.automaton, &duties, passed);
        Ok(Edge { target: StateId::new(self.states.insert_full((duties, tracker)).0), priority })
    }

    /// As few leaves as possible that must hold for a state to take the way of `choice`.
    pub fn true_leaves(&mut self, state: StateId, choice: &Choice) -> Limited<Vec<&'a Formula>> {
        let (duties, invariant) = self.requirements(state)?;
        let Conditions { manager, layout, automaton, .. } = &mut self.conditions;
        let condition = manager.and(duties, invariant)?;
        let labels = manager.substitute(condition, |level| settle(choice, level))?;
        let leaf = |level| match layout.meaning(level) {
            Meaning::Leaf(leaf) => automaton.closure.leaves.get_index(leaf.index()),
            Meaning::Of(..) => None,
        };
        Ok(manager.cheapest(labels, |_| 1)?.into_iter().flatten().filter_map(leaf).collect())
    }
}

/// Fixes all variables but the leaves as `choice` says.
fn settle(choice: &[Level], level: Level) -> Fate {
    if layout::is_leaf(level) { Fate::Become(level) } else { Fate::Fix(choice.binary_search(&level).is_ok()) }
}
