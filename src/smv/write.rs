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
    fn like(&mut self, name: &str) -> String {
        let mut identifier = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if !is_identifier(&identifier) {
            identifier.insert(0, '_');
        }
        while !self.taken.insert(identifier.clone()) {
            identifier += &format!("_{}", self.taken.len());
        }
        if identifier != name {
            self.legend += &format!("-- {identifier} stands for {}\n", quote(name));
        }
        identifier
    }
}

pub fn write(structure: &Kripke) -> String {
    let mut identifiers = Identifiers::default();
    let atoms: Vec<_> = structure.vocabulary().map(|atom| (atom, identifiers.like(atom.as_str()))).collect();
    let names: Vec<String> =
        structure.states().map(|state| identifiers.like(&structure.name(state))).collect();
    let variable = identifiers.like("state");
    let set = |states: &[State]| {
        format!(
            "{{{}}}",
            states.iter().map(|state| names[state.index()].as_str()).collect::<Vec<_>>().join(", ")
        )
    };
    let mut text =
        format!("{}MODULE main\nVAR\n  {variable} : {{{}}};\n", identifiers.legend, names.join(", "));
    text.extend(atoms.iter().map(|(_, name)| format!("  {name} : boolean;\n")));
    text +=
        &format!("ASSIGN\n  init({variable}) := {};\n  next({variable}) := case\n", set(structure.initial()));
    text.extend(structure.states().map(|state| {
        format!("    {variable} = {} : {};\n", names[state.index()], set(structure.successors(state)))
    }));
    text += "  esac;\n";
    for (atom, name) in atoms {
        let holds: Vec<State> = structure.labelled(atom).ones().map(State::new).collect();
        text += &format!(
            "  {name} := {};\n",
            if holds.is_empty() { "FALSE".into() } else { format!("{variable} in {}", set(&holds)) }
        );
    }
    text
}
