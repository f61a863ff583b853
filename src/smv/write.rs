//! Writes a structure as an SMV module, with one variable for the state and one for each atom.

use rustc_hash::FxHashSet;

use super::syntax::lexer::is_identifier;
use crate::kripke::{Kripke, State};
use crate::syntax::words::quote;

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

pub fn write(structure: &Kripke) -> String {
    let mut identifiers = Identifiers::default();
    // All legal names are claimed before any is invented. Atoms go first, since specifications speak of them.
    let atoms = Vec::from_iter(
        structure.vocabulary().map(|atom| (atom, identifiers.claim(atom.as_str(), is_identifier))),
    );
    let states = Vec::from_iter(
        structure.states().map(|state| (state, identifiers.claim(&structure.name(state), is_value))),
    );
    let atoms = Vec::from_iter(
        atoms.into_iter().map(|(atom, is_kept)| (atom, identifiers.spell(atom.as_str(), is_kept))),
    );
    let names = Vec::from_iter(
        states.into_iter().map(|(state, is_kept)| identifiers.spell(&structure.name(state), is_kept)),
    );
    let variable = identifiers.invent("state");
    let set = |states: &[State]| {
        format!(
            "{{{}}}",
            states.iter().map(|state| names[state.index()].as_str()).collect::<Vec<_>>().join(", ")
        )
    };
    let mut text =
        format!("{}MODULE main\nVAR\n  {variable} : {{{}}};\n", identifiers.legend, names.join(", "));
    text.extend(atoms.iter().map(|(_, name)| format!("  {name} : boolean;\n")));
    let mut assignments = String::new();
    // NuSMV makes a variable with one value a constant, and refuses to assign to it.
    if structure.state_count() > 1 {
        assignments +=
            &format!("  init({variable}) := {};\n  next({variable}) := case\n", set(structure.initial()));
        assignments.extend(structure.states().map(|state| {
            format!("    {variable} = {} : {};\n", names[state.index()], set(structure.successors(state)))
        }));
        assignments += "  esac;\n";
    }
    for (atom, name) in atoms {
        let holds: Vec<State> = structure.labelled(atom).ones().map(State::new).collect();
        assignments += &format!(
            "  {name} := {};\n",
            if holds.is_empty() { "FALSE".into() } else { format!("{variable} in {}", set(&holds)) }
        );
    }
    if assignments.is_empty() { text } else { text + "ASSIGN\n" + &assignments }
}
