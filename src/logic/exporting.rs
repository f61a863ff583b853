//! A structure as an SMV file that has its variables, definitions, fairness and specifications.

use rustc_hash::FxHashSet;

use super::{File, Structure};
use crate::base::{Budget, Limited, Name, OrderedMap};
use crate::formula::{Atom, Atoms, Comparator, Formula};
use crate::kripke::check::Checker;
use crate::kripke::{Kripke, State, StateSet};
use crate::repair::{Steps, Wording};
use crate::smv::write::{Design, Signal, amended, table};
use crate::variables::{Column, Value};

impl Structure {
    pub fn as_smv(&self, budget: &Budget) -> Limited<String> {
        if let Some(file) = &self.file
            && let Some(rules) = self.rules_within(file, budget)?
        {
            return amended(file.text(), &file.model, &rules, budget);
        }
        let variables = self.variables_as_signals();
        let is_variable = |name: Name| variables.iter().any(|signal| signal.name == name);
        let is_plain =
            |atom: &Atom| self.types.as_value(*atom).is_none_or(|(variable, _)| !is_variable(variable));
        let plain = &self.kripke.on_atoms(&self.kripke.vocabulary().filter(is_plain).collect());
        let labelled = self.evaluating(Formula::all(self.fairness.iter().cloned()).atoms(), budget)?;
        let mut checker = Checker::new(&labelled, budget);
        let fairness =
            self.fairness.iter().map(|constraint| checker.states(constraint)).collect::<Limited<_>>()?;
        let definitions = self.definitions_as_signals(budget)?;
        let specifications = self.file.as_ref().map_or(&[][..], |file| &file.model.specifications);
        table(&Design { plain, variables, definitions, fairness, specifications, types: &self.types }, budget)
    }

    /// Rules that cut it out of the file's own structure with no dead end; none if there are none that SMV can say.
    fn rules_within(&self, file: &std::rc::Rc<File>, budget: &Budget) -> Limited<Option<Formula>> {
        if !self.starts_elsewhere {
            return Ok(Some(Formula::constant(true)));
        }
        let Some(whole) = file.known_structure().filter(|_| !file.has_dead_ends()) else { return Ok(None) };
        let applied = self.restricted_by.clone().unwrap_or(Formula::constant(true));
        let labelled = whole.evaluating(applied.atoms(), budget)?;

        // No two states of a file have the same labels.
        budget.spend(crate::tuning::cost::LOOKUP * (labelled.edge_count() + self.kripke.edge_count()))?;
        let (class, _) = Kripke::union(&[&whole.kripke, &self.kripke]).label_classes();
        let origin = |state: State| State::new(class[labelled.state_count() + state.index()].index());
        let starts: FxHashSet<State> = self.kripke.initial().iter().map(|state| origin(*state)).collect();
        let (initial, excluded): (Vec<State>, Vec<State>) =
            labelled.initial().iter().partition(|state| starts.contains(state));
        if initial.len() < starts.len() {
            return Ok(None);
        }
        let own: FxHashSet<_> = self.kripke.edges().map(|(_, from, to)| (origin(from), origin(to))).collect();
        let structure = &labelled.starting_at(initial.iter().copied());
        let kept = structure.edges_where(|_, from, to| own.contains(&(from, to)));

        // A constraint in SMV cannot look at the step before.
        let steps = &Steps::new(structure, self.marks(), budget)?;
        let reached = structure.reached_by(&kept);
        let mut fates = vec![None; steps.count()];
        for (edge, ..) in structure.edges().filter(|(_, from, _)| reached.contains(from.index())) {
            let is_kept = kept.contains(edge.index());
            if *fates[steps.of(edge).index()].get_or_insert(is_kept) != is_kept {
                return Ok(None);
            }
        }
        let is_usable = |rule: &&Formula| {
            rule.atoms().into_iter().all(|atom| labelled.knows(atom) && !file.model.is_mark(atom))
        };
        let goal = &Formula::all(applied.conjuncts().iter().filter(is_usable).cloned());
        let wording = Wording { structure, steps, goal, outside: &Atoms::new(), budget };
        Ok(Some(wording.start(&initial, &excluded)?.and(&wording.rules(&kept)?).folded()))
    }

    fn variables_as_signals(&self) -> Vec<Signal> {
        let mut values: OrderedMap<Name, OrderedMap<Value, Vec<State>>> = OrderedMap::default();
        for state in self.kripke.states() {
            for (variable, value) in self.types.valuation(&self.kripke, state) {
                values.entry(variable).or_default().entry(value).or_default().push(state);
            }
        }
        // A variable with no value or with two at some state is only a few labels.
        let has_variable = |name: Name, own: &OrderedMap<Value, Vec<State>>| {
            let labels = self.kripke.states().flat_map(|state| self.kripke.labels(state));
            let count = labels
                .filter(|label| self.types.as_value(*label).is_some_and(|(own, _)| own == name))
                .count();
            count <= self.kripke.state_count()
                && own.values().map(Vec::len).sum::<usize>() == self.kripke.state_count()
        };
        values.retain(|name, own| has_variable(*name, own));
        values.into_iter().map(|(name, values)| Signal { name, values }).collect()
    }

    /// The definitions that it can evaluate, and that are not among its labels.
    fn definitions_as_signals(&self, budget: &Budget) -> Limited<Vec<Signal>> {
        let mut signals: Vec<Signal> = Vec::new();
        let listed = |states: &StateSet| Vec::from_iter(states.ones().map(State::new));
        for vocabulary in self.types.vocabularies() {
            for &name in &vocabulary.definitions {
                let is_taken =
                    self.kripke.knows(name.into()) || signals.iter().any(|signal| signal.name == name);
                let definition = vocabulary
                    .definition(name, budget)?
                    .filter(|_| !is_taken && !self.forgotten.contains(&name.into()));
                let Some(definition) = definition else { continue };
                let mut values = OrderedMap::default();
                for value in self.types.values(&definition, &self.kripke, budget)?.into_iter().flatten() {
                    let test = Atom::comparing(name, Comparator::Equal, value);
                    if let Column::States(states) = self.types.column(test, &self.kripke, budget)? {
                        values.insert(value, listed(&states));
                    }
                }
                signals.extend((!values.is_empty()).then_some(Signal { name, values }));
            }
        }
        Ok(signals)
    }
}
