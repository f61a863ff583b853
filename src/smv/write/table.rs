//! Writes a structure as an SMV module with a variable for the state, of which all else is a function.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::formula::{Speller, constant};
use crate::base::{Budget, Limited, Name, OrderedMap};
use crate::formula::Atom;
use crate::kripke::{Kripke, State, StateSet};
use crate::smv::property::written;
use crate::smv::syntax::lexer::is_identifier;
use crate::smv::{Claim, Specification};
use crate::syntax::words::quote;
use crate::variables::{Domain, Types, Value};

/// Hands out distinct identifiers, and notes in comments what the changed ones stand for.
#[derive(Default)]
struct Identifiers {
    taken: FxHashSet<String>,
    legend: String,
}

impl Identifiers {
    /// Whether the name is legal and free. If so, it is taken now.
    fn claim(&mut self, name: &str, is_legal: fn(&str) -> bool) -> bool {
        is_legal(name) && self.taken.insert(name.into())
    }

    fn invent(&mut self, name: &str) -> String {
        let mut identifier = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if !is_identifier(&identifier) {
            identifier.insert(0, '_');
        }
        while !self.taken.insert(identifier.clone()) {
            identifier += &format!("_{}", self.taken.len());
        }
        identifier
    }

    fn spell(&mut self, name: &str, is_kept: bool) -> String {
        if is_kept {
            return name.into();
        }
        let identifier = self.invent(name);
        self.legend += &format!("-- {identifier} stands for {}\n", quote(name));
        identifier
    }
}

/// The values of an enumeration may be numbers too, but `007` would be read as `7`.
fn is_value(name: &str) -> bool {
    is_identifier(name) || name.parse::<i32>().is_ok_and(|number| number >= 0 && number.to_string() == name)
}

/// A variable or a definition, with the states at which it has each value.
pub struct Signal {
    pub name: Name,
    pub values: OrderedMap<Value, Vec<State>>,
}

pub struct Design<'a> {
    /// The states, with the labels that are no value of a variable.
    pub plain: &'a Kripke,
    pub variables: Vec<Signal>,
    pub definitions: Vec<Signal>,
    pub fairness: Vec<Rc<StateSet>>,
    pub specifications: &'a [Specification],
    pub types: &'a Types,
}

/// What the file calls the states and the plain atoms.
struct Names {
    variable: String,
    states: Vec<String>,
    atoms: Vec<(Atom, String)>,
    legend: String,
}

impl Names {
    fn new(design: &Design) -> Self {
        let structure = design.plain;
        let mut identifiers = Identifiers::default();
        // All legal names are claimed before any is invented. Signals go first, since specifications speak of them.
        for signal in design.variables.iter().chain(&design.definitions) {
            identifiers.taken.extend(signal.name.as_str().split(['.', '[']).take(1).map(String::from));
            identifiers.taken.extend(
                signal.values.keys().filter(|value| matches!(value, Value::Symbol(_))).map(Value::to_string),
            );
        }
        let atoms = Vec::from_iter(
            structure.vocabulary().map(|atom| (atom, identifiers.claim(atom.as_str(), is_identifier))),
        );
        let states = Vec::from_iter(
            structure.states().map(|state| (state, identifiers.claim(&structure.name(state), is_value))),
        );
        let atoms = atoms
            .into_iter()
            .map(|(atom, is_kept)| (atom, identifiers.spell(atom.as_str(), is_kept)))
            .collect();
        let states = states
            .into_iter()
            .map(|(state, is_kept)| identifiers.spell(&structure.name(state), is_kept))
            .collect();
        Self { variable: identifiers.invent("state"), states, atoms, legend: identifiers.legend }
    }

    fn set(&self, states: &[State]) -> String {
        format!(
            "{{{}}}",
            Vec::from_iter(states.iter().map(|state| self.states[state.index()].as_str())).join(", ")
        )
    }

    fn test(&self, states: &StateSet) -> String {
        let states = Vec::from_iter(states.ones().map(State::new));
        if states.is_empty() { "FALSE".into() } else { format!("{} in {}", self.variable, self.set(&states)) }
    }

    fn assignment(&self, Signal { name, values }: &Signal) -> String {
        let case = |(value, states): (&Value, &Vec<State>)| {
            format!("    {} in {} : {};\n", self.variable, self.set(states), constant(*value))
        };
        format!(
            "  {} := case\n{}  esac;\n",
            written(name.as_str()),
            values.iter().map(case).collect::<String>()
        )
    }
}

pub fn table(design: &Design, budget: &Budget) -> Limited<String> {
    let structure = design.plain;
    let names = Names::new(design);
    let Names { variable, atoms, legend, .. } = &names;
    let mut declarations = format!("  {variable} : {{{}}};\n", names.states.join(", "));
    let mut assignments = String::new();
    // NuSMV makes a variable with one value a constant, and refuses to assign to it.
    if structure.state_count() > 1 {
        assignments += &format!(
            "  init({variable}) := {};\n  next({variable}) := case\n",
            names.set(structure.initial())
        );
        assignments.extend(structure.states().map(|state| {
            format!(
                "    {variable} = {} : {};\n",
                names.states[state.index()],
                names.set(structure.successors(state))
            )
        }));
        assignments += "  esac;\n";
    }
    for (signal, domain) in
        design.variables.iter().filter_map(|signal| Some((signal, design.types.domain(signal.name)?)))
    {
        declarations += &format!("  {} : {};\n", written(signal.name.as_str()), type_of(domain));
        assignments.extend((domain.size() > 1).then(|| names.assignment(signal)));
    }
    for (atom, name) in atoms {
        declarations += &format!("  {name} : boolean;\n");
        assignments += &format!("  {name} := {};\n", names.test(&structure.labelled(*atom)));
    }
    let definitions: String = design.definitions.iter().map(|signal| names.assignment(signal)).collect();
    let mut text = format!("{legend}MODULE main\n");
    for (keyword, body) in [("VAR", declarations), ("DEFINE", definitions), ("ASSIGN", assignments)] {
        text.extend((!body.is_empty()).then(|| format!("{keyword}\n{body}")));
    }
    text.extend(design.fairness.iter().map(|states| format!("FAIRNESS {}\n", names.test(states))));
    let speller = Speller { types: design.types, is_mark: &|_| false, budget };
    for specification in design.specifications {
        text += &match &specification.claim {
            Claim::Branching(formula) => format!("SPEC {}\n", speller.formula(formula)?),
            Claim::Invariant(body) => format!("INVARSPEC {}\n", speller.formula(body)?),
            Claim::Linear(path) if !specification.speaks_of_steps => {
                format!("LTLSPEC {}\n", speller.formula(path)?)
            }
            _ => format!("-- A table of states cannot be checked for: {}\n", specification.text),
        };
    }
    Ok(text)
}

fn type_of(domain: &Domain) -> String {
    match domain {
        Domain::Listed(values, _) => {
            format!("{{{}}}", Vec::from_iter(values.iter().copied().map(constant)).join(", "))
        }
        _ => domain.to_string(),
    }
}
