//! What a statement is told about types.

use super::Context;
use super::error::Error;
use super::value::{Structure, Value};
use crate::base::{Limited, Name, OrderedMap, OrderedSet};
use crate::formula::{Atom, Atoms};
use crate::render::structure::state_name;
use crate::syntax::ast::{Ident, Values};
use crate::syntax::scanner::is_variable;
use crate::syntax::{Span, words};
use crate::types::{Domain, Types, value_of};

/// A long type is cut.
pub fn briefly(domain: impl ToString) -> String {
    const LONGEST: usize = 60;
    let text = domain.to_string();
    text.char_indices().nth(LONGEST).map_or(text.clone(), |(end, _)| format!("{}...}}", &text[..end]))
}

impl Context<'_> {
    pub(super) fn declaration(&self, name: &Ident, values: &Values) -> Result<(Name, Domain), Error> {
        let domain = match values {
            Values::Range(low, high) => Domain::Range(*low, *high),
            Values::Listed(all) => {
                let mut values = OrderedSet::default();
                if let Some(again) = all.iter().find(|value| !values.insert(value_of(&value.text))) {
                    return Err(Error::at(
                        format!("the value `{}` is listed twice", again.text),
                        again.span.clone(),
                    ));
                }
                Domain::listed(values)
                    .ok_or_else(|| Error::at("words cannot be mixed with other values", name.span.clone()))?
            }
        };
        let name = Name::new(&name.text);
        let types = Types::declared(&OrderedMap::from_iter([(name, domain.clone())]));
        for (_, value) in self.interpreter.names() {
            if let Value::Structure(structure) = value {
                self.check_structure(structure, &types)?;
            }
        }
        Ok((name, domain))
    }

    /// Warns of a state that has not exactly one value of a variable that the structure speaks of.
    pub(super) fn check_structure(&self, structure: &Structure, types: &Types) -> Limited<()> {
        let (kripke, mut groups) = (&structure.kripke, OrderedMap::<&str, Atoms>::default());
        for atom in
            kripke.vocabulary().filter(|atom| types.as_value(*atom).is_some() || types.is_impossible(*atom))
        {
            groups.entry(atom.as_str().split(" = ").next().unwrap_or_default()).or_default().insert(atom);
        }
        for (variable, atoms) in groups {
            self.budget.spend(20 * kripke.state_count())?;
            let fault =
                |state| match Vec::from_iter(kripke.labels(state).filter(|atom| atoms.contains(atom)))[..] {
                    [] => Some((state, "no value".to_owned())),
                    [only] => types.is_impossible(only).then(|| (state, format!("`{}`", only.0))),
                    [one, other, ..] => Some((state, format!("both `{}` and `{}`", one.0, other.0))),
                };
            if let Some((state, fault)) = kripke.states().find_map(fault) {
                let owner = structure
                    .name
                    .or(self.binding)
                    .map_or("the structure".into(), |name| format!("`{name}`"));
                self.warn(format!(
                    "{owner} breaks the declaration of `{variable}`: the state {} has {fault}",
                    state_name(kripke, state)
                ));
            }
        }
        Ok(())
    }

    pub(super) fn declared(&self) -> &Types {
        self.interpreter.state.declarations.types()
    }

    /// The declarations together with types that have travelled here.
    pub(super) fn types_with(&self, travelling: &Types) -> Result<Types, Error> {
        let mut types = self.declared().clone();
        types.absorb(travelling);
        self.met.borrow_mut().absorb(travelling);
        match types.clash() {
            None => Ok(types),
            Some((name, [one, other])) => Err(Error::new(format!(
                "`{name}` has two types here: {} and {}",
                briefly(one),
                briefly(other)
            ))),
        }
    }

    /// Refuses a value that a declared variable lacks.
    pub(super) fn check_value(&self, atom: Atom, span: Span) -> Result<Atom, Error> {
        let Some((variable, value)) =
            atom.as_str().split_once(" = ").filter(|_| self.declared().is_impossible(atom))
        else {
            return Ok(atom);
        };
        let domain = self.declared().domain(variable).map(|domain| briefly(&*domain)).unwrap_or_default();
        Err(Error::at(format!("`{variable}` has no value `{value}`; it is declared as {domain}"), span))
    }

    /// Two values of one name are unrelated atoms, unless the name has a type.
    pub(super) fn suggest_declarations(&self, atoms: &Atoms, types: &Types) {
        let mut values = OrderedMap::<&str, Vec<&str>>::default();
        for (variable, value) in atoms.iter().filter_map(|atom| atom.as_str().split_once(" = ")) {
            if is_variable(variable) && words::is_value(value) && types.domain(variable).is_none() {
                values.entry(variable).or_default().push(value);
            }
        }
        for (variable, all) in values.iter().filter(|(_, all)| all.len() > 1) {
            self.warn(format!(
                "`{variable} = {}` and `{variable} = {}` are read as unrelated atoms; to give `{variable}` one value at each state, list all as in `var {variable} : {}`",
                all[0], all[1], briefly(format!("{{{}}}", all.join(", ")))
            ));
        }
    }

    /// The types of a file do not come back with the text of a formula.
    pub(super) fn note_lost_types(&self, atoms: &Atoms, travelling: &Types) -> Limited<()> {
        let related = travelling.legal(atoms, self.budget)?.atoms();
        let mut variables = travelling.variables(&related, self.budget)?;
        variables.retain(|variable| !self.interpreter.state.declarations.contains(*variable));
        let typed = variables.iter().filter_map(|name| Some((name, travelling.domain(name.as_str())?)));
        let listed = typed.filter(|(_, domain)| matches!(**domain, Domain::Listed(..) | Domain::Range(..)));
        let remedy =
            listed.map(|(name, domain)| format!(" without `var {name} : {}`", briefly(&*domain))).next();
        if !variables.is_empty() {
            self.note(format!(
                "this value keeps the types of its SMV file; its text, typed in again, lacks them{}",
                remedy.unwrap_or_default()
            ));
        }
        Ok(())
    }
}
