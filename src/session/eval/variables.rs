//! What a statement is told about types.

use crate::base::{Limited, Name, OrderedMap, OrderedSet};
use crate::formula::{Atom, Atoms};
use crate::logic::Structure;
use crate::render::structure::state_name;
use crate::session::Context;
use crate::session::error::Error;
use crate::session::value::Value;
use crate::smv::vocabulary_of;
use crate::syntax::Span;
use crate::syntax::ast::{Ident, Values};
use crate::variables::{self, Domain, Meaning, Types};

/// A long type is cut.
pub fn briefly(domain: impl ToString) -> String {
    const LONGEST: usize = 60;
    let text = domain.to_string();
    text.char_indices().nth(LONGEST).map_or(text.clone(), |(end, _)| format!("{}...}}", &text[..end]))
}

impl Context<'_> {
    pub fn declaration(&self, name: &Ident, values: &Values) -> Result<(Name, Domain), Error> {
        let domain = match values {
            Values::Range(low, high) => Domain::Range(*low, *high),
            Values::Listed(all) => {
                let mut values = OrderedSet::default();
                if let Some(again) =
                    all.iter().find(|value| !values.insert(variables::Value::named(Name::new(&value.text))))
                {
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
        let types = Types::declared(vocabulary_of(&OrderedMap::from_iter([(name, domain.clone())])));
        for (_, value) in self.interpreter.names() {
            if let Value::Structure(structure) = value {
                self.check_structure(structure, &types)?;
            }
        }
        Ok((name, domain))
    }

    /// Warns of a state that has not exactly one value of a variable that the structure speaks of.
    pub fn check_structure(&self, structure: &Structure, types: &Types) -> Limited<()> {
        let kripke = &structure.kripke;
        let mut groups = OrderedMap::<Name, Atoms>::default();
        for (atom, meaning) in types.meanings(&kripke.atoms(), self.budget)? {
            if let Meaning::Value(variable, _) | Meaning::Impossible(variable) = meaning {
                groups.entry(variable).or_default().insert(atom);
            }
        }
        for (variable, atoms) in groups {
            self.budget.spend(20 * kripke.state_count())?;
            let fault =
                |state| match Vec::from_iter(kripke.labels(state).filter(|atom| atoms.contains(atom)))[..] {
                    [] => Some((state, "no value".to_owned())),
                    [only] => types.as_value(only).is_none().then(|| (state, format!("`{only}`"))),
                    [one, other, ..] => Some((state, format!("both `{one}` and `{other}`"))),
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

    pub fn declared(&self) -> &Types {
        self.interpreter.state.declarations.types()
    }

    /// The declarations together with types that have travelled here.
    pub fn types_with(&self, travelling: &Types) -> Result<Types, Error> {
        self.met.borrow_mut().absorb(travelling);
        Ok(self.workspace().types_with(travelling)?)
    }

    /// Refuses a value that a declared variable lacks.
    pub fn check_value(&self, atom: Atom, span: Span) -> Result<Atom, Error> {
        let Some((variable, value)) = atom.equation() else { return Ok(atom) };
        match (self.declared().meaning(atom, self.budget)?, self.declared().domain(variable)) {
            (Some(Meaning::Impossible(_)), Some(domain)) => Err(Error::at(
                format!("`{variable}` has no value `{value}`; it is declared as {}", briefly(domain)),
                span,
            )),
            _ => Ok(atom),
        }
    }

    /// The types of a file do not come back with the text of a formula.
    pub fn note_lost_types(&self, atoms: &Atoms, travelling: &Types) -> Limited<()> {
        let related = travelling.legal(atoms, self.budget)?.atoms();
        let mut variables = travelling.variables(&related, self.budget)?;
        variables.retain(|variable| !self.interpreter.state.declarations.contains(*variable));
        let typed = variables.iter().filter_map(|name| Some((name, travelling.domain(*name)?)));
        let listed = typed.filter(|(_, domain)| matches!(domain, Domain::Listed(..) | Domain::Range(..)));
        let remedy =
            listed.map(|(name, domain)| format!(" without `var {name} : {}`", briefly(domain))).next();
        if !variables.is_empty() {
            self.note(format!(
                "this value keeps the types of its SMV file; its text, typed in again, lacks them{}",
                remedy.unwrap_or_default()
            ));
        }
        Ok(())
    }
}
