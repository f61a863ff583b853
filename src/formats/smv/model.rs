//! Reading a file, and what is kept of it beside its structure.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ast::{Logic, Role, Tree};
use super::evaluate::Evaluator;
use super::explore::{Doomed, Valuations, explore};
use super::instantiate::Namespace;
use super::machine::{Machine, Requirement};
use super::property::Properties;
use super::term::{Domain, TermId, Value, Variable};
use super::vocabulary::Vocabulary;
use super::{lexer, parse};
use crate::base::{Budget, Limited, OrderedMap, counted};
use crate::formats::{FileError, text};
use crate::formula::{Atom, Formula};
use crate::kripke::{Kripke, Rows, State, StateSet};
use crate::linear::{Linear, Paths};

pub enum Claim {
    Branching(Formula),
    /// It holds in every reachable state, fair or not.
    Invariant(Formula),
    /// This mark is on every step.
    StepInvariant(Formula),
    Linear(Rc<Linear>),
    /// It has the past operator with this letter.
    Unchecked(char),
}

pub struct Specification {
    /// As the file has it, on one line.
    pub text: String,
    pub claim: Claim,
    /// Whether it tests an input, `running` or `next`.
    pub speaks_of_steps: bool,
}

pub struct Model {
    /// The CTL ones, then the others; of each, those of an instance before those of the module that declares it.
    pub specifications: Vec<Specification>,
    pub fairness: Vec<Formula>,
    /// The atoms of those constraints that speak of the step into a state, such as `running`.
    pub step_atoms: Vec<Atom>,
    pub vocabulary: Rc<Vocabulary>,
    pub(super) machine: Machine,
    pub(super) valuations: Valuations,
    /// The atoms of INVARSPECs and LTLSPECs that the structure need not have.
    pub(super) further_atoms: OrderedMap<Atom, TermId>,
    pub(super) initial_count: usize,
    pub(super) dropped: usize,
}

pub struct Loaded {
    pub structure: Kripke,
    pub model: Model,
    pub note: Option<String>,
    pub warning: Option<String>,
}

/// What an atom's name comes to as an SMV expression.
pub enum Meaning {
    States(StateSet),
    /// It is no expression about the model, for this reason.
    Unknown(String),
    /// It is one, but is neither true nor false in some state.
    Undefined(String),
}

pub fn read(text: &str, budget: &Budget) -> Result<Loaded, FileError> {
    let mut tree = Tree::default();
    let modules = parse::program(text, &mut tree, budget)?;
    let mut namespace = Namespace::new(tree, modules, budget)?;
    let machine = Machine::new(&mut namespace, budget)?;
    let (mut labels, mut further) =
        (Properties::new(&namespace, budget), Properties::new(&namespace, budget));
    let (mut specifications, mut fairness) = translate(&machine, text, &mut labels, &mut further, budget)?;
    let step_atoms =
        machine.step_fairness.iter().map(|term| labels.atom(*term)).collect::<Result<Vec<_>, _>>()?;
    let explored = explore(&namespace, &machine, &machine.step_fairness, Doomed::Dropped, budget)?;
    let evaluate = |(atom, term): (&Atom, &TermId)| {
        Ok((*atom, column(*term, &namespace, &explored.valuations, budget)?))
    };
    let mut columns: Result<OrderedMap<Atom, StateSet>, FileError> =
        labels.derived.iter().map(evaluate).collect();
    if let Err(FileError::Invalid(..)) = columns {
        let partial = labels.derived.iter().filter(|entry| evaluate(*entry).is_err()).map(|(atom, _)| *atom);
        labels.keep_guards_with(&partial.collect());
        (specifications, fairness) = translate(&machine, text, &mut labels, &mut further, budget)?;
        columns = labels.derived.iter().map(evaluate).collect();
    }
    let mut columns = columns?;
    fairness.extend(step_atoms.iter().copied().map(Formula::atom));
    columns.extend(step_atoms.iter().copied().zip(explored.marked));
    let initial_count = explored.initial.len();
    let structure =
        labelled(&namespace.variables, &explored.valuations, explored.successors, explored.initial, &columns);
    let skipped = machine
        .skipped
        .iter()
        .map(|(keyword, at)| format!("{keyword} on line {}", text::line_number(text, *at)));
    let note = skipped
        .reduce(|all, next| format!("{all}, {next}"))
        .map(|all| format!("skipped what is neither CTL nor LTL: {all}"));
    let dropped = explored.dropped;
    let warning =
        (dropped > 0).then(|| format!("dropped {} with no infinite path", counted(dropped, "state")));
    let further_atoms = labels.derived.into_iter().chain(further.derived).collect();
    let (vocabulary, valuations) = (Rc::new(namespace.into()), explored.valuations);
    let model = Model {
        specifications,
        fairness,
        step_atoms,
        vocabulary,
        machine,
        valuations,
        further_atoms,
        initial_count,
        dropped,
    };
    Ok(Loaded { structure, model, note, warning })
}

/// The specifications, and the fairness constraints on states. The atoms of `labels` go into the structure.
fn translate(
    machine: &Machine,
    text: &str,
    labels: &mut Properties,
    further: &mut Properties,
    budget: &Budget,
) -> Result<(Vec<Specification>, Vec<Formula>), FileError> {
    let mut specifications = Vec::new();
    for Requirement { logic, term, name, instance, span } in &machine.requirements {
        let speaks_of_steps = further.speaks_of_steps(*term);
        let claim = match logic {
            Logic::Branching => Claim::Branching(labels.formula(*term)?),
            Logic::Invariant if speaks_of_steps => Claim::StepInvariant(further.mark(*term)?),
            Logic::Invariant => Claim::Invariant(further.cautious(*term)?),
            Logic::Linear => {
                let mut paths = Paths::default();
                further
                    .path(*term, &mut paths)?
                    .map_or_else(Claim::Unchecked, |root| Claim::Linear(Rc::new(paths.on_all(root))))
            }
        };
        let name = name.as_ref().map_or(String::new(), |name| format!("{name} := "));
        let place = if instance.is_empty() { String::new() } else { format!(" IN {instance}") };
        let text = format!("{name}{}{place}", lexer::on_one_line(&text[span.clone()], budget));
        specifications.push(Specification { text, claim, speaks_of_steps });
    }
    let fairness = machine.state_fairness.iter().map(|term| labels.formula(*term));
    Ok((specifications, fairness.collect::<Result<_, _>>()?))
}

/// The states at which a term holds.
pub(super) fn column(
    term: TermId,
    namespace: &Namespace,
    valuations: &Valuations,
    budget: &Budget,
) -> Result<StateSet, FileError> {
    let count = valuations.of_state.len();
    let (mut evaluator, mut column) = (Evaluator::new(namespace), StateSet::with_capacity(count));
    for state in (0..count).map(State::new) {
        evaluator.enter(valuations.values(&namespace.variables, state));
        column.set(state.index(), evaluator.holds(term)?);
        budget.spend(10 + evaluator.take_work())?;
    }
    Ok(column)
}

/// The labels are the true booleans, `variable = value` for the others, and `columns`.
pub(super) fn labelled(
    variables: &[Variable],
    valuations: &Valuations,
    successors: Rows<State>,
    initial: Vec<State>,
    columns: &OrderedMap<Atom, StateSet>,
) -> Kripke {
    /// The atoms of a larger domain are known to the structure only where they occur.
    const LARGEST_DECLARED_DOMAIN: u64 = 256;
    let label = |variable: &Variable, index: u64| match (&variable.domain, variable.domain.value(index)) {
        (Domain::Boolean, value) => (value == Value::Boolean(true)).then(|| Atom::new(&variable.name)),
        (_, value) => Some(Atom::new(&format!("{} = {value}", variable.name))),
    };
    let declared = |each: &Variable| {
        let is_small = each.role != Role::Input && each.domain.size() <= LARGEST_DECLARED_DOMAIN;
        Vec::from_iter((0..if is_small { each.domain.size() } else { 0 }).map(|index| label(each, index)))
    };
    let (small, mut large) = (Vec::from_iter(variables.iter().map(declared)), FxHashMap::default());
    let vocabulary = small.iter().flatten().flatten().chain(columns.keys()).copied().collect();
    Kripke::new(Default::default(), successors, initial, vocabulary, |state| {
        let own = valuations.indices(state).filter_map(|(variable, index)| {
            match small[variable.index()].get(index as usize) {
                Some(atom) => *atom,
                None => *large
                    .entry((variable, index))
                    .or_insert_with(|| label(&variables[variable.index()], index)),
            }
        });
        own.chain(columns.iter().filter(|(_, column)| column.contains(state.index())).map(|(atom, _)| *atom))
            .collect::<Vec<_>>()
    })
}

impl Model {
    pub fn interpret(&self, atom: Atom, budget: &Budget) -> Limited<Meaning> {
        let term = self.vocabulary.term(atom, budget);
        match term.map(|term| column(term, &self.vocabulary.namespace(), &self.valuations, budget)) {
            Ok(Ok(states)) => Ok(Meaning::States(states)),
            Ok(Err(FileError::Invalid(reason, _))) => Ok(Meaning::Undefined(reason)),
            Err(FileError::Invalid(reason, _)) => Ok(Meaning::Unknown(reason)),
            Ok(Err(FileError::Stopped(stop))) | Err(FileError::Stopped(stop)) => Err(stop),
        }
    }

    /// Each variable's name and value at a state.
    pub fn valuation(&self, state: State) -> Vec<(String, String)> {
        self.valuations.spelt(&self.vocabulary.namespace().variables, state)
    }
}
