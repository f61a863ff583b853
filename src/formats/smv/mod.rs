//! SMV models as NuSMV reads them, by enumerating the reachable states.
//!
//! `lexer` and the grammar give syntax trees. `instantiate` unfolds the modules into variables and names,
//! `resolve` turns expressions into `term`s, and `machine` sorts those into assignments and constraints.
//! `search` finds the solutions of these, and `explore` builds the structure.

pub mod ast;
mod evaluate;
mod explore;
mod instantiate;
pub mod lexer;
mod machine;
mod property;
mod resolve;
mod search;
mod term;
mod write;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    parser,
    "/smv.rs"
);

use std::cell::RefCell;

use lalrpop_util::ParseError;

use super::FileError;
use crate::base::{Budget, Limited, OrderedMap, counted};
use crate::formula::{Atom, Formula};
use crate::kripke::{Kripke, State, StateSet};
use evaluate::Evaluator;
use explore::Valuations;
use instantiate::Namespace;
use lexer::{Lexer, Token};
use machine::Machine;
use property::Properties;
use term::{Domain, TermId, Value};
pub use write::write;

pub struct Specification {
    /// As the file has it, on one line.
    pub text: String,
    pub formula: Formula,
}

/// What an SMV file holds beyond its structure.
pub struct Model {
    /// In NuSMV's order: those of an instance before those of the module that declares it.
    pub specifications: Vec<Specification>,
    pub fairness: Vec<Formula>,
    /// The atoms of those constraints that speak of the step into a state, such as `running`.
    pub step_atoms: Vec<Atom>,
    namespace: RefCell<Namespace>,
    valuations: Valuations,
}

pub struct Loaded {
    pub structure: Kripke,
    pub model: Model,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

pub fn read(text: &str, budget: &Budget) -> Result<Loaded, FileError> {
    let mut tree = ast::Tree::default();
    let modules = parser::ProgramParser::new()
        .parse(&mut tree, Lexer::new(text, budget))
        .map_err(|error| reword(error, text))?;
    let mut namespace = Namespace::new(tree, modules, budget)?;
    let machine = Machine::new(&mut namespace, budget)?;
    let mut properties = Properties::new(&namespace, budget);
    let (mut specifications, mut fairness) = translate(&machine, text, &mut properties)?;
    let step_atoms =
        machine.step_fairness.iter().map(|term| properties.atom(*term)).collect::<Result<Vec<_>, _>>()?;
    let explored = explore::explore(&namespace, &machine, budget)?;
    let evaluate = |(atom, term): (&Atom, &TermId)| {
        Ok((*atom, column(*term, &namespace, &explored.valuations, budget)?))
    };
    let mut columns: Result<OrderedMap<Atom, StateSet>, FileError> =
        properties.derived.iter().map(evaluate).collect();
    if let Err(FileError::Invalid(..)) = columns {
        let partial =
            properties.derived.iter().filter(|entry| evaluate(*entry).is_err()).map(|(atom, _)| *atom);
        properties.keep_guards_with(&partial.collect());
        (specifications, fairness) = translate(&machine, text, &mut properties)?;
        columns = properties.derived.iter().map(evaluate).collect();
    }
    let mut columns = columns?;
    fairness.extend(step_atoms.iter().copied().map(Formula::atom));
    let model = Model {
        specifications,
        fairness,
        step_atoms,
        namespace: RefCell::new(namespace),
        valuations: explored.valuations,
    };
    columns.extend(model.step_atoms.iter().copied().zip(explored.arrived_by));
    let structure = model.structure(explored.successors, explored.initial, &columns);
    let skipped = |(keyword, at): &(String, usize)| {
        format!("{keyword} on line {}", super::text::line_number(text, *at))
    };
    let skipped: Vec<String> = machine.skipped.iter().map(skipped).collect();
    let notes = (!skipped.is_empty()).then(|| format!("skipped what is not CTL: {}", skipped.join(", ")));
    let warnings = (explored.dropped > 0)
        .then(|| format!("dropped {} with no infinite path", counted(explored.dropped, "state")));
    Ok(Loaded {
        structure,
        model,
        notes: notes.into_iter().collect(),
        warnings: warnings.into_iter().collect(),
    })
}

/// The specifications, and the fairness constraints on states.
fn translate(
    machine: &Machine,
    text: &str,
    properties: &mut Properties,
) -> Result<(Vec<Specification>, Vec<Formula>), FileError> {
    let mut specifications = Vec::new();
    for (term, heading, span) in &machine.specifications {
        let words: Vec<&str> = text[span.clone()]
            .lines()
            .flat_map(|line| line.split("--").take(1))
            .flat_map(str::split_whitespace)
            .collect();
        specifications.push(Specification {
            text: heading.replace("{}", &words.join(" ")),
            formula: properties.formula(*term)?,
        });
    }
    let fairness = machine.state_fairness.iter().map(|term| properties.formula(*term));
    Ok((specifications, fairness.collect::<Result<_, _>>()?))
}

/// The states at which a term holds.
fn column(
    term: TermId,
    namespace: &Namespace,
    valuations: &Valuations,
    budget: &Budget,
) -> Result<StateSet, FileError> {
    let count = valuations.state_count();
    let (mut evaluator, mut column) = (Evaluator::new(namespace), StateSet::with_capacity(count));
    for state in (0..count).map(State::new) {
        evaluator.enter(valuations.values(&namespace.variables, state));
        column.set(state.index(), evaluator.holds(term)?);
        budget.spend(10 + evaluator.take_work())?;
    }
    Ok(column)
}

/// What an atom's name comes to as an SMV expression.
pub enum Meaning {
    States(StateSet),
    /// It is no expression about the model, for this reason.
    Unknown(String),
    /// It is one, but is neither true nor false in some state.
    Undefined(String),
}

impl Model {
    pub fn interpret(&self, atom: Atom, budget: &Budget) -> Limited<Meaning> {
        let text = atom.as_str();
        let term = self.expression(text, budget).or_else(|error| match text.rsplit_once(" = ") {
            Some((left, value @ ("true" | "false"))) => {
                self.expression(&format!("{left} = {}", value.to_uppercase()), budget)
            }
            _ => Err(error),
        });
        match term.map(|term| column(term, &self.namespace.borrow(), &self.valuations, budget)) {
            Ok(Ok(states)) => Ok(Meaning::States(states)),
            Ok(Err(FileError::Invalid(reason, _))) => Ok(Meaning::Undefined(reason)),
            Err(FileError::Invalid(reason, _)) => Ok(Meaning::Unknown(reason)),
            Ok(Err(FileError::Stopped(stop))) | Err(FileError::Stopped(stop)) => Err(stop),
        }
    }

    fn expression(&self, text: &str, budget: &Budget) -> Result<TermId, FileError> {
        let mut namespace = self.namespace.borrow_mut();
        let parsed = parser::ExprParser::new().parse(&mut namespace.tree, Lexer::new(text, budget));
        let term =
            namespace.resolve(parsed.map_err(|error| reword(error, text))?, Namespace::MAIN, budget)?;
        namespace.terms.require(term, term::Needs::NOTHING, "an atom")?;
        Ok(term)
    }

    /// Each variable's name and value at a state.
    pub fn valuation(&self, state: State) -> Vec<(String, String)> {
        let namespace = self.namespace.borrow();
        let values = self.valuations.values(&namespace.variables, state);
        values
            .map(|(variable, value)| (namespace.variables[variable.index()].name.clone(), value.to_string()))
            .collect()
    }

    /// The labels are the true booleans, `variable = value` for the others, and `columns`.
    fn structure(
        &self,
        successors: crate::kripke::Rows<State>,
        initial: Vec<State>,
        columns: &OrderedMap<Atom, StateSet>,
    ) -> Kripke {
        /// The atoms of a larger domain are known to the structure only where they occur.
        const LARGEST_DECLARED_DOMAIN: u64 = 256;
        let variables = &self.namespace.borrow().variables;
        let label = |variable: &term::Variable, value: Value| match (&variable.domain, value) {
            (Domain::Boolean, _) => (value == Value::Boolean(true)).then(|| Atom::new(&variable.name)),
            _ => Some(Atom::new(&format!("{} = {value}", variable.name))),
        };
        let small = variables
            .iter()
            .filter(|each| each.role != ast::Role::Input && each.domain.size() <= LARGEST_DECLARED_DOMAIN);
        let declared = small.flat_map(|each| {
            (0..each.domain.size()).filter_map(|index| label(each, each.domain.value(index)))
        });
        let mut known = rustc_hash::FxHashMap::default();
        Kripke::new(
            Default::default(),
            successors,
            initial,
            declared.chain(columns.keys().copied()).collect(),
            |state| {
                let own = self.valuations.values(variables, state).filter_map(|(variable, value)| {
                    *known
                        .entry((variable, value))
                        .or_insert_with(|| label(&variables[variable.index()], value))
                });
                own.chain(
                    columns
                        .iter()
                        .filter(|(_, column)| column.contains(state.index()))
                        .map(|(atom, _)| *atom),
                )
                .collect::<Vec<_>>()
            },
        )
    }
}

fn reword(error: ParseError<usize, Token, FileError>, text: &str) -> FileError {
    let (at, found, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::InvalidToken { location } => return FileError::at(location, "cannot read this"),
        ParseError::UnrecognizedEof { location, expected } => (location, "the end".into(), expected),
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (start, format!("`{}`", &text[start..end]), expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => {
            (start, format!("`{}`", &text[start..end]), Vec::new())
        }
    };
    let wants = |terminal: &str| expected.iter().any(|each| each.trim_matches('"') == terminal);
    let closers = [";", ":", ":=", "..", ",", ")", "]", "}", "esac", "U", "of", "MODULE"]
        .into_iter()
        .filter(|mark| wants(mark));
    let what = match () {
        () if wants("boolean") => "a type".into(),
        () if wants("truth") => "an expression".into(),
        () if wants("VAR") => "a declaration or a section such as `VAR`".into(),
        () if wants("name") => "a name".into(),
        () => closers
            .map(|mark| format!("`{mark}`"))
            .reduce(|all, next| all + " or " + &next)
            .unwrap_or("something else".into()),
    };
    FileError::at(at, format!("expected {what}, found {found}"))
}
