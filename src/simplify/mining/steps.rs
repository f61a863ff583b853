//! What a specification asks in one step, as BDDs over the duties held, the visible leaves, and the duties
//! passed on. The hidden atoms are quantified away.

use rustc_hash::FxHashMap;

use crate::automaton::alternating::{Alternating, Conditions, Marking};
use crate::automaton::layout::{self, Duty, Layout, Role};
use crate::base::{Budget, Limited, OrderedMap, OrderedSet};
use crate::formula::Formula;
use crate::formula::Quantifier::{self, All, Exists};
use crate::formula::closure::{ComponentId, LeafId, Node};
use crate::formula::hidden::Hidden;
use crate::solver::bdd::{Bdd, Fate, Level, Manager, Quantified};

/// The duties of one least fixpoint, which must not be put off for ever.
pub struct Eventuality {
    duties: Vec<Duty>,
    /// Holds of the sets that have one of them.
    pub pending: Bdd,
    /// For `All`, and for `Exists` if an `EX` can put it off: the steps that do not put it off with all other
    /// duties kept.
    pub progress: Vec<(Quantifier, Bdd)>,
}

pub struct Steps<'a> {
    pub manager: Manager<'a>,
    layout: Layout,
    pub relation: Bdd,
    pub eventualities: Vec<Eventuality>,
    pub leaves: Vec<(Level, Formula)>,
    /// The duties that an `EX` can pass on.
    existential: OrderedSet<Duty>,
    /// The sets of duties that the initial state can have, and that any other can.
    pub at_start: Bdd,
    pub later: Bdd,
    all_but_held: Quantified<fn(Level) -> bool>,
    passings: FxHashMap<(Bdd, Quantifier), Bdd>,
}

fn is_held(level: Level) -> bool {
    layout::fixed_role(level) == Some(Role::Held)
}

impl<'a> Steps<'a> {
    pub fn new(automaton: &'a Alternating, hidden: &Hidden, budget: &'a Budget) -> Limited<Self> {
        let mut conditions = Conditions::new(automaton, budget);
        let leaves = automaton.closure.leaves.iter().enumerate();
        let (secret, leaves): (Vec<_>, Vec<_>) = leaves
            .map(|(index, leaf)| (conditions.layout.leaf(LeafId::new(index)), leaf.clone()))
            .partition(|(_, leaf)| hidden.occurs_in(leaf));
        let secret = conditions.manager.quantified(move |level| secret.iter().any(|(own, _)| *own == level));
        let passed = |wanted: &[Quantifier]| -> OrderedSet<Duty> {
            let operand = |node: &Node| match node {
                Node::Next(own, operand) if wanted.contains(own) => Some(automaton.duty_of(*operand)),
                _ => None,
            };
            automaton.closure.nodes.iter().filter_map(operand).collect()
        };
        let existential = passed(&[Exists]);
        let passed = passed(&[All, Exists]);
        let everything = demands(&mut conditions, &[])?;
        let invariant = conditions.invariant()?;
        let relation = conditions.manager.and_exists(everything, invariant, &secret)?;
        let mut components: OrderedMap<ComponentId, Vec<Duty>> = OrderedMap::default();
        for &duty in passed.iter().filter(|duty| automaton.needs_tracking(**duty)) {
            components.entry(automaton.component(duty)).or_default().push(duty);
        }
        let mut eventualities = Vec::new();
        for duties in components.into_values() {
            let is_existential = duties.iter().any(|duty| existential.contains(duty));
            eventualities.push(Eventuality::new(duties, is_existential, &mut conditions, &secret)?);
        }
        let Conditions { mut manager, mut layout, .. } = conditions;
        let mut only = |is_possible: &dyn Fn(Duty) -> bool| {
            let impossible = automaton.duties().filter(|duty| !is_possible(*duty));
            let absent = impossible.map(|duty| manager.literal(layout.level(duty, Role::Held), false));
            let absent = absent.collect::<Limited<_>>()?;
            manager.all(absent)
        };
        let at_start = only(&|duty| duty == Alternating::INITIAL || passed.contains(&duty))?;
        let later = only(&|duty| passed.contains(&duty))?;
        let all_but_held = manager.quantified((|level| !is_held(level)) as fn(Level) -> bool);
        let passings = FxHashMap::default();
        Ok(Self {
            manager,
            layout,
            relation,
            eventualities,
            leaves,
            existential,
            at_start,
            later,
            all_but_held,
            passings,
        })
    }

    pub fn held(&mut self, duty: Duty) -> Level {
        self.layout.level(duty, Role::Held)
    }

    /// The ways in which duties can be passed on.
    pub fn quantifiers(&self) -> &'static [Quantifier] {
        if self.existential.is_empty() { &[All] } else { &[All, Exists] }
    }

    /// The sets of duties that have a step in `relation` which is `allowed`.
    pub fn viable(&mut self, relation: Bdd, allowed: Bdd) -> Limited<Bdd> {
        self.manager.and_exists(relation, allowed, &self.all_but_held)
    }

    /// A smallest set among `sets`, as the conjunction of its duties.
    pub fn smallest(&mut self, sets: Bdd) -> Limited<Option<Bdd>> {
        self.manager.cheapest(sets, |_| 1)?.map(|levels| self.manager.cube(&levels)).transpose()
    }

    fn members(&self, set: Bdd) -> Vec<Level> {
        let nodes = std::iter::successors(Some(set), |node| Some(self.manager.top(*node).high));
        nodes.take_while(|node| *node > Bdd::TRUE).map(|node| self.manager.top(node).level).collect()
    }

    /// Whether `set` is among `sets`.
    pub fn has(&self, sets: Bdd, set: Bdd) -> bool {
        let members = self.members(set);
        self.manager.evaluate(sets, |level| members.contains(&level))
    }

    /// The steps of `relation` for just this set of duties.
    pub fn given(&mut self, relation: Bdd, set: Bdd) -> Limited<Bdd> {
        let members = self.members(set);
        let fate =
            |level| if is_held(level) { Fate::Fix(members.contains(&level)) } else { Fate::Become(level) };
        self.manager.substitute(relation, fate)
    }

    /// The set without the duties of an eventuality.
    pub fn beside(&mut self, set: Bdd, eventuality: usize) -> Limited<Bdd> {
        let own: Vec<Level> = self.eventualities[eventuality]
            .duties
            .iter()
            .map(|duty| self.layout.level(*duty, Role::Held))
            .collect();
        let others: Vec<Level> = self.members(set).into_iter().filter(|level| !own.contains(level)).collect();
        self.manager.cube(&others)
    }

    /// The steps that give one of `sets` to all successors, or to the one that an `EX` asks for.
    pub fn passing(&mut self, sets: Bdd, quantifier: Quantifier) -> Limited<Bdd> {
        if let Some(known) = self.passings.get(&(sets, quantifier)) {
            return Ok(*known);
        }
        let manager = &mut self.manager;
        let for_all = manager.substitute(sets, |level| Fate::Become(layout::for_successors(level)))?;
        let mut parts = vec![for_all];
        for &duty in self.existential.iter().filter(|_| quantifier == Exists) {
            let added = self.layout.level(duty, Role::Passed(All));
            let rest = manager.substitute(for_all, |level| {
                if level == added { Fate::Fix(true) } else { Fate::Become(level) }
            })?;
            let asked = manager.literal(self.layout.level(duty, Role::Passed(Exists)), true)?;
            parts.push(manager.and(asked, rest)?);
        }
        let steps = manager.any(parts)?;
        self.passings.insert((sets, quantifier), steps);
        Ok(steps)
    }
}

/// That each duty which is held is met, but for those `excepted`.
fn demands(conditions: &mut Conditions, excepted: &[Duty]) -> Limited<Bdd> {
    let mut parts = Vec::new();
    for duty in conditions.automaton.duties().filter(|duty| !excepted.contains(duty)) {
        let condition = conditions.of(duty, Marking::None)?;
        parts.push(conditions.manager.provided(conditions.layout.level(duty, Role::Held), condition)?);
    }
    conditions.manager.all(parts)
}

impl Eventuality {
    fn new(
        duties: Vec<Duty>,
        is_existential: bool,
        conditions: &mut Conditions,
        secret: &Quantified<impl Fn(Level) -> bool>,
    ) -> Limited<Self> {
        let owing = duties.iter().map(|duty| conditions.of(*duty, Marking::Owed)).collect::<Limited<_>>()?;
        let others = demands(conditions, &duties)?;
        let invariant = conditions.invariant()?;
        let Conditions { manager, layout, automaton, .. } = conditions;
        let owing = manager.any(owing)?;
        let context = manager.and(others, invariant)?;
        let steps = manager.and_exists(owing, context, secret)?;
        let mut kept = Vec::new();
        for duty in automaton.duties().filter(|duty| !duties.contains(duty)) {
            let passed = manager.literal(layout.level(duty, Role::Passed(All)), true)?;
            kept.push(manager.provided(layout.level(duty, Role::Held), passed)?);
        }
        let kept = manager.all(kept)?;
        let mut some = |manager: &mut Manager, role: Role| {
            let each = duties.iter().map(|duty| manager.literal(layout.level(*duty, role), true));
            let each = each.collect::<Limited<_>>()?;
            manager.any(each)
        };
        let mut progress = Vec::new();
        let mut owed = Bdd::FALSE;
        for quantifier in [All, Exists].into_iter().take(1 + usize::from(is_existential)) {
            let more = some(manager, Role::PassedOwed(quantifier))?;
            owed = manager.or(owed, more)?;
            let stuck = manager.and(kept, owed)?;
            progress.push((quantifier, manager.minus(steps, stuck)?));
        }
        Ok(Self { pending: some(manager, Role::Held)?, duties, progress })
    }

    /// Whether it is one duty, as an until is.
    pub fn is_simple(&self) -> bool {
        self.duties.len() == 1
    }
}
