//! The structure type. Copies share their tables, so `K@s` costs nothing.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::rc::Rc;

use super::{Rows, State, StateNames, StateSet};
use crate::base::{OrderedSet, index_type};
use crate::formula::{Atom, Atoms};

index_type!(
    /// An atom's position in its structure's vocabulary.
    Label
);

#[derive(Debug)]
struct Frame {
    names: StateNames,
    successors: Rows<State>,
    predecessors: OnceCell<Rows<State>>,
}

#[derive(Debug)]
struct Labelling {
    vocabulary: OrderedSet<Atom>,
    rows: Rows<Label>,
}

#[derive(Clone, Debug)]
pub struct Kripke {
    frame: Rc<Frame>,
    labelling: Rc<Labelling>,
    initial: Rc<[State]>,
}

impl Labelling {
    fn new<L: IntoIterator<Item = Atom>>(declared: Vec<Atom>, rows: impl Iterator<Item = L>) -> Self {
        let mut labelling = Self { vocabulary: declared.into_iter().collect(), rows: Rows::default() };
        for row in rows {
            labelling
                .rows
                .push_set(row.into_iter().map(|atom| Label::new(labelling.vocabulary.insert_full(atom).0)));
        }
        labelling
    }
}

impl Kripke {
    /// Every row of `successors` must be a non-empty set, and `initial` must be one. Labels are listed in
    /// the order of `declared`, then in the order in which they first occur.
    pub fn new<L: IntoIterator<Item = Atom>>(
        names: StateNames,
        successors: Rows<State>,
        initial: Vec<State>,
        declared: Vec<Atom>,
        labels: impl FnMut(State) -> L,
    ) -> Self {
        let labelling = Labelling::new(declared, (0..successors.len()).map(State::new).map(labels));
        let frame = Frame { names, successors, predecessors: OnceCell::new() };
        Self { frame: Rc::new(frame), labelling: Rc::new(labelling), initial: initial.into() }
    }

    pub fn state_count(&self) -> usize {
        self.frame.successors.len()
    }

    pub fn edge_count(&self) -> usize {
        self.frame.successors.item_count()
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = State> + Clone + use<> {
        (0..self.state_count()).map(State::new)
    }

    pub fn initial(&self) -> &[State] {
        &self.initial
    }

    /// The same structure with these initial states, of which there must be one at least.
    pub fn starting_at(&self, initial: impl IntoIterator<Item = State>) -> Self {
        Self { initial: initial.into_iter().collect(), ..self.clone() }
    }

    pub fn name(&self, state: State) -> Cow<'_, str> {
        self.frame.names.get(state.index()).map_or_else(|| format!("s{}", state.index()).into(), Cow::from)
    }

    pub fn state_named(&self, name: &str) -> Option<State> {
        self.states().find(|&state| self.name(state) == name)
    }

    #[inline]
    pub fn successors(&self, state: State) -> &[State] {
        self.frame.successors.row(state.index())
    }

    pub(super) fn first_edge(&self, state: State) -> usize {
        self.frame.successors.start(state.index())
    }

    /// The predecessors of each state, computed on first use.
    pub fn predecessors(&self) -> &Rows<State> {
        self.frame.predecessors.get_or_init(|| {
            let edges = |from| self.successors(from).iter().map(move |to| (to.index(), from));
            Rows::grouped(self.state_count(), self.states().flat_map(edges))
        })
    }

    /// All its atoms, with those that label no state, in the order in which labels are listed.
    pub fn vocabulary(&self) -> impl Iterator<Item = Atom> {
        self.labelling.vocabulary.iter().copied()
    }

    pub fn atoms(&self) -> Atoms {
        self.vocabulary().collect()
    }

    pub fn knows(&self, atom: Atom) -> bool {
        self.labelling.vocabulary.contains(&atom)
    }

    pub fn labels(&self, state: State) -> impl Iterator<Item = Atom> + Clone {
        self.labelling.rows.row(state.index()).iter().map(|label| self.labelling.vocabulary[label.index()])
    }

    /// A key that two states share exactly when they have the same labels.
    pub fn label_key(&self, state: State) -> impl Iterator<Item = u32> {
        self.labelling.rows.row(state.index()).iter().map(|label| label.0)
    }

    pub fn no_states(&self) -> StateSet {
        StateSet::with_capacity(self.state_count())
    }

    pub fn states_where(&self, mut holds: impl FnMut(State) -> bool) -> StateSet {
        let word = |first: usize| {
            let end = self.state_count().min(first + usize::BITS as usize);
            (first..end)
                .fold(0, |word, index| word | usize::from(holds(State::new(index))) << (index - first))
        };
        let words = (0..self.state_count()).step_by(usize::BITS as usize).map(word);
        StateSet::with_capacity_and_blocks(self.state_count(), words)
    }

    /// The states that `atom` labels; none if the structure does not know it.
    pub fn labelled(&self, atom: Atom) -> StateSet {
        let Some(label) = self.labelling.vocabulary.get_index_of(&atom).map(Label::new) else {
            return self.no_states();
        };
        self.states_where(|state| self.labelling.rows.row(state.index()).contains(&label))
    }

    /// The same states and edges under other labels.
    pub fn relabelled<L: IntoIterator<Item = Atom>>(
        &self,
        declared: Vec<Atom>,
        labels: impl FnMut(State) -> L,
    ) -> Self {
        Self { labelling: Rc::new(Labelling::new(declared, self.states().map(labels))), ..self.clone() }
    }

    /// The same structure with more atoms, each with the states that it labels.
    pub fn with_columns(&self, columns: &[(Atom, StateSet)]) -> Self {
        if columns.is_empty() {
            return self.clone();
        }
        let mut vocabulary = self.labelling.vocabulary.clone();
        let columns = Vec::from_iter(
            columns.iter().map(|(atom, states)| (Label::new(vocabulary.insert_full(*atom).0), states)),
        );
        let mut rows = Rows::default();
        for state in 0..self.state_count() {
            let added = columns.iter().filter(|(_, states)| states.contains(state)).map(|(label, _)| *label);
            rows.push_set(self.labelling.rows.row(state).iter().copied().chain(added));
        }
        Self { labelling: Rc::new(Labelling { vocabulary, rows }), ..self.clone() }
    }

    pub fn renamed(&self, names: StateNames) -> Self {
        let frame = Frame { names, successors: self.frame.successors.clone(), predecessors: OnceCell::new() };
        Self { frame: Rc::new(frame), ..self.clone() }
    }

    /// The same structure with exactly the atoms `kept`; those that it did not know label no state.
    pub fn on_atoms(&self, kept: &Atoms) -> Self {
        let known = self.vocabulary().filter(|atom| kept.contains(atom));
        let declared: OrderedSet<Atom> = known.chain(kept.iter().copied()).collect();
        if declared == self.labelling.vocabulary {
            return self.clone();
        }
        self.relabelled(declared.iter().copied().collect(), |state| {
            self.labels(state).filter(|atom| declared.contains(atom))
        })
    }

    pub fn reachable_states(&self) -> StateSet {
        let mut seen = self.no_states();
        let mut queue = Vec::new();
        seen.extend(self.initial.iter().map(|state| state.index()));
        // One sweep reads memory in order, and leaves only the states that it finds behind itself.
        for state in self.states() {
            if seen.contains(state.index()) {
                queue.extend(
                    self.successors(state).iter().filter(|next| !seen.put(next.index()) && **next < state),
                );
            }
        }
        let mut done = 0;
        while let Some(&state) = queue.get(done) {
            done += 1;
            queue.extend(self.successors(state).iter().filter(|next| !seen.put(next.index())));
        }
        seen
    }

    /// The part that the initial states reach.
    pub fn reachable(&self) -> Self {
        let kept: Vec<State> = self.reachable_states().ones().map(State::new).collect();
        if kept.len() == self.state_count() {
            return self.clone();
        }
        let mut image = vec![State::new(0); self.state_count()];
        kept.iter().enumerate().for_each(|(index, state)| image[state.index()] = State::new(index));
        self.image(&kept, |state| image[state.index()])
    }

    /// The structure whose states are `representatives`, with every edge's target sent through `image`.
    pub fn image(&self, representatives: &[State], image: impl Fn(State) -> State) -> Self {
        let mut names = StateNames::default();
        let mut successors = Rows::default();
        for &state in representatives {
            names.push(&self.name(state));
            successors.push_set(self.successors(state).iter().map(|&next| image(next)));
        }
        let initial: OrderedSet<State> = self.initial.iter().map(|&state| image(state)).collect();
        let labels = |state: State| self.labels(representatives[state.index()]);
        Self::new(names, successors, initial.into_iter().collect(), self.vocabulary().collect(), labels)
    }

    /// The structures side by side, with the states numbered anew and all initial states kept.
    pub fn union(parts: &[&Kripke]) -> Self {
        let mut successors = Rows::default();
        let mut initial = Vec::new();
        let mut origins = Vec::new();
        for part in parts {
            let offset = origins.len();
            let shifted = |state: &State| State::new(state.index() + offset);
            initial.extend(part.initial().iter().map(shifted));
            for state in part.states() {
                successors.push(part.successors(state).iter().map(shifted));
                origins.push((part, state));
            }
        }
        let declared = parts.iter().flat_map(|part| part.vocabulary()).collect();
        Self::new(StateNames::default(), successors, initial, declared, |state| {
            let (part, state) = origins[state.index()];
            part.labels(state)
        })
    }
}
