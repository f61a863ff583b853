//! Atoms that a structure lacks: its SMV file may give them a meaning, and otherwise they get a warning.

use super::Context;
use super::error::Error;
use super::value::Structure;
use crate::base::closest;
use crate::formats::smv::Meaning;
use crate::formula::{Atom, Atoms};
use crate::render::structure;

impl Structure {
    /// Whether the atom gives a typed variable of this structure a value that no state does.
    fn is_unused_value(&self, atom: Atom, context: &Context) -> bool {
        let variable = |atom| context.met.borrow().as_value(atom).map(|(variable, _)| variable);
        self.smv.is_none()
            && variable(atom)
                .is_some_and(|own| self.kripke.vocabulary().any(|other| variable(other) == Some(own)))
    }

    /// With the atoms added that its SMV file gives a meaning, of those `named` in a set and those `checked` in
    /// a formula. Warns of the latter if they are left unknown, unless the set accounts for them.
    pub(super) fn knowing(&self, named: &Atoms, checked: &Atoms, context: &Context) -> Result<Self, Error> {
        let (kripke, mut columns) = (&self.kripke, Vec::new());
        for &atom in named.iter().chain(checked.difference(named)).filter(|atom| !kripke.knows(**atom)) {
            let reason =
                match self.smv.as_ref().map(|model| model.interpret(atom, context.budget)).transpose()? {
                    Some(Meaning::States(column)) => {
                        columns.push((atom, column));
                        continue;
                    }
                    _ if !checked.contains(&atom) || self.is_unused_value(atom, context) => continue,
                    Some(Meaning::Undefined(reason)) => {
                        return Err(Error::new(format!(
                            "the atom `{}` is not true or false in every state: {reason}",
                            atom.0
                        )));
                    }
                    _ if named.contains(&atom) || context.has_said_enough() => continue,
                    Some(Meaning::Unknown(reason)) => format!(": {reason}"),
                    None if context.interpreter.has_read_smv.get() => format!(
                        " (only a structure as read from an SMV file evaluates expressions){}",
                        suggestion(atom, kripke.vocabulary(), context)
                    ),
                    None => suggestion(atom, kripke.vocabulary(), context),
                };
            let owner = self.name.map_or("the structure".into(), |name| format!("`{name}`"));
            context.warn(format!("{owner} has no atom `{}`, so it is false everywhere{reason}", atom.0));
        }
        Ok(Self { kripke: kripke.with_columns(&columns), ..self.clone() })
    }
}

/// The end of a warning about a stray atom: which of `known`, or which bound name, may have been meant.
pub(super) fn suggestion(atom: Atom, known: impl Iterator<Item = Atom>, context: &Context) -> String {
    const FEW_ATOMS: usize = 8;
    let known: Vec<&str> = known.map(Atom::as_str).collect();
    let bound = context.interpreter.names().map(|(name, _)| name.as_str());
    match closest(atom.as_str(), known.iter().copied().chain(bound)) {
        Some(near) => format!("; did you mean `{near}`?"),
        None if (1..=FEW_ATOMS).contains(&known.len()) => {
            format!("; did you mean one of {}?", structure::set(known))
        }
        None => String::new(),
    }
}
