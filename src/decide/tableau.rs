//! The tableau: explores the automaton of a formula only as far as needed.
//!
//! Each state starts with its one most promising way. If the emptiness game on the ways so far is won, the
//! strategy is a model. If it is lost even when unlisted ways count as wins, there is none. Otherwise the
//! states in doubt get more ways.

use crate::automaton::alternating::Alternating;
use crate::automaton::emptiness::Emptiness;
use crate::automaton::layout::Duty;
use crate::automaton::subsets::{Choice, Options, Precision, StateId, Subsets, Way};
use crate::base::{Budget, Limited, OrderedSet};
use crate::formula::Formula;
use crate::kripke::{Kripke, Rows, State, StateNames};
use crate::tuning::cost;
use crate::tuning::decide::MOST_HOPELESS;

#[derive(Default)]
struct Entry {
    /// `None` until the state is first visited.
    options: Option<Options>,
    ways: Vec<Way>,
    choices: Vec<Choice>,
    /// How many ways it should have.
    quota: usize,
    is_empty: bool,
    parents: Vec<StateId>,
}

impl Entry {
    fn has_more(&self) -> bool {
        !self.is_empty && !self.options.is_some_and(Options::is_exhausted)
    }
}

/// Can be resumed after its budget ran out.
pub struct Tableau<'a> {
    subsets: Subsets<'a>,
    entries: Vec<Entry>,
    pending: Vec<StateId>,
    /// Emptiness depends on the duties alone, and more duties do not help.
    hopeless: Vec<Vec<Duty>>,
    budget: &'a Budget,
}

impl<'a> Tableau<'a> {
    pub fn new(automaton: &'a Alternating, precision: Precision, budget: &'a Budget) -> Self {
        Self {
            subsets: Subsets::new(automaton, precision, |_| true, budget),
            entries: vec![Entry { quota: 1, ..Entry::default() }],
            pending: vec![Subsets::INITIAL],
            hopeless: Vec::new(),
            budget,
        }
    }

    /// Its memory, in units of about a BDD node.
    pub fn size(&self) -> usize {
        self.subsets.conditions.manager.node_count() + 16 * self.entries.len()
    }

    pub fn run(&mut self) -> Limited<Option<Kripke>> {
        loop {
            while let Some(&state) = self.pending.last().filter(|_| !self.entries[0].is_empty) {
                self.visit(state)?;
            }
            if self.entries[0].is_empty {
                return Ok(None);
            }
            let entries = &self.entries;
            let certain =
                Emptiness::solve(entries.len(), |state| Some(&entries[state.index()].ways), self.budget)?;
            if certain.is_inhabited(Subsets::INITIAL) {
                return self.model(&certain).map(Some);
            }
            let closed = |state: StateId| Some(&entries[state.index()]).filter(|entry| !entry.has_more());
            let possible = Emptiness::solve(entries.len(), |state| Some(&closed(state)?.ways), self.budget)?;
            for state in
                (0..self.entries.len()).map(StateId::new).filter(|state| !possible.is_inhabited(*state))
            {
                self.declare_empty(state);
            }
            self.widen(&certain);
        }
    }

    /// Gives the state on top of the stack one more way, or pops it.
    fn visit(&mut self, state: StateId) -> Limited<()> {
        self.budget.spend(cost::VISIT)?;
        let entry = &mut self.entries[state.index()];
        if entry.options.is_none() && !entry.is_empty {
            let duties = self.subsets.duties(state);
            self.budget.spend(self.hopeless.len() / 2)?;
            if self.hopeless.iter().any(|known| is_subset(known, duties)) {
                self.declare_empty(state);
                return Ok(());
            }
        }
        if !entry.has_more() || entry.ways.len() >= entry.quota {
            self.pending.pop();
            if entry.ways.is_empty() {
                self.declare_empty(state);
            }
            return Ok(());
        }
        let options = match &mut entry.options {
            Some(options) => options,
            unvisited => unvisited.insert(self.subsets.options(state)?),
        };
        let Some((way, choice)) = self.subsets.next_way(state, options)? else { return Ok(()) };
        self.entries.resize_with(self.subsets.state_count(), || Entry { quota: 1, ..Entry::default() });
        if way.edges().all(|edge| !self.entries[edge.target.index()].is_empty) {
            for edge in way.edges() {
                let target = &mut self.entries[edge.target.index()];
                target.parents.push(state);
                if target.options.is_none() {
                    self.pending.push(edge.target);
                }
            }
            self.entries[state.index()].ways.push(way);
            self.entries[state.index()].choices.push(choice);
        }
        Ok(())
    }

    /// Removes the ways into `state`, and has their owners look for others.
    fn declare_empty(&mut self, state: StateId) {
        let duties = self.subsets.duties(state);
        if !self.entries[state.index()].is_empty
            && self.hopeless.len() < MOST_HOPELESS
            && !self.hopeless.iter().any(|known| is_subset(known, duties))
        {
            self.hopeless.retain(|known| !is_subset(duties, known));
            self.hopeless.push(duties.to_vec());
        }
        let mut parents = std::mem::take(&mut self.entries[state.index()]).parents;
        self.entries[state.index()].is_empty = true;
        parents.dedup();
        for parent in parents {
            let entry = &mut self.entries[parent.index()];
            for index in (0..entry.ways.len()).rev() {
                if entry.ways[index].edges().any(|edge| edge.target == state) {
                    entry.ways.swap_remove(index);
                    entry.choices.swap_remove(index);
                }
            }
            self.pending.push(parent);
        }
    }

    /// Doubles the ways of the states in doubt that the initial state depends on.
    fn widen(&mut self, certain: &Emptiness) {
        let mut doubtful = OrderedSet::from_iter([Subsets::INITIAL]);
        let mut done = 0;
        while let Some(&state) = doubtful.get_index(done) {
            done += 1;
            let entry = &mut self.entries[state.index()];
            let targets = entry.ways.iter().flat_map(Way::edges).map(|edge| edge.target);
            doubtful.extend(targets.filter(|target| !certain.is_inhabited(*target)));
            if entry.has_more() {
                entry.quota = (2 * entry.ways.len()).max(1);
                self.pending.push(state);
            }
        }
    }

    fn model(&mut self, strategy: &Emptiness) -> Limited<Kripke> {
        let mut states = OrderedSet::from_iter([Subsets::INITIAL]);
        let mut successors = Rows::default();
        let mut labels = Rows::default();
        while let Some(&state) = states.get_index(successors.len()) {
            let entry = &self.entries[state.index()];
            let index = strategy.winning_way(state);
            debug_assert!(strategy.is_inhabited(state) && entry.ways.len() == entry.choices.len());
            let way = &entry.ways[index];
            let edges = way.edges().skip(usize::from(!way.some.is_empty()));
            successors.push_set(edges.map(|edge| State::new(states.insert_full(edge.target).0)));
            let leaves = self.subsets.true_leaves(state, &entry.choices[index])?;
            labels.push(leaves.into_iter().filter_map(Formula::as_literal).map(|(atom, _)| atom));
        }
        let labels = |state: State| labels.row(state.index()).iter().copied();
        Ok(Kripke::new(StateNames::default(), successors, vec![State::new(0)], Vec::new(), labels))
    }
}

/// For ascending lists.
fn is_subset(small: &[Duty], large: &[Duty]) -> bool {
    debug_assert!(small.is_sorted() && large.is_sorted());
    let mut rest = large.iter();
    small.len() <= large.len() && small.iter().all(|duty| rest.find(|other| *other >= duty) == Some(duty))
}
