//! Variables with values: which atoms speak of them, and what their types say about those atoms.
//!
//! The engine knows only atoms. `legal` gives it the types as a formula over the atoms at hand, and `wording`
//! takes out of a result what the types already say.

mod legal;
mod wording;

use std::cell::Ref;
use std::collections::BTreeSet;
use std::rc::Rc;

use crate::base::{Budget, Limited, Name, OrderedMap};
use crate::formats::FileError;
use crate::formats::smv::Vocabulary;
use crate::formats::smv::term::TermId;
pub use crate::formats::smv::term::{Domain, Value};
use crate::formats::smv::word::Word;
use crate::formula::{Atom, Atoms};

/// A larger domain is never listed in full.
pub const MOST_VALUES_LISTED: u64 = 4096;

/// Where types come from: the declarations, or an SMV file.
#[derive(Clone)]
struct Origin {
    vocabulary: Rc<Vocabulary>,
    /// The variables that it insists on: all declared ones, or those that a specification tests.
    own: BTreeSet<Name>,
    is_declared: bool,
}

#[derive(Clone, Default)]
pub struct Types(Vec<Origin>);

/// What an atom says.
#[derive(Clone)]
enum Reading {
    /// The variable has this value; none for a value that it cannot have.
    Value(Name, Option<Value>),
    /// Any other condition, in the vocabulary of the origin at this place, with its variables.
    Condition(usize, TermId, Vec<Name>),
}

impl Reading {
    fn variables(&self) -> &[Name] {
        match self {
            Self::Value(variable, _) => std::slice::from_ref(variable),
            Self::Condition(_, _, variables) => variables,
        }
    }
}

/// The value that is written like this.
pub fn value_of(text: &str) -> Value {
    let number = text.parse().ok().map(Value::Integer).or_else(|| Word::parse(text).map(Value::Word));
    number.filter(|number| number.to_string() == text).unwrap_or_else(|| Value::Symbol(Name::new(text)))
}

pub fn value_atom(variable: Name, value: Value) -> Atom {
    if let Value::Boolean(_) = value { Atom(variable) } else { Atom::new(&format!("{variable} = {value}")) }
}

impl Types {
    pub fn declared(variables: &OrderedMap<Name, Domain>) -> Self {
        let vocabulary =
            Rc::new(Vocabulary::of_variables(variables.iter().map(|(name, domain)| (*name, domain.clone()))));
        let origin = Origin { vocabulary, own: variables.keys().copied().collect(), is_declared: true };
        Self(Vec::from_iter((!variables.is_empty()).then_some(origin)))
    }

    /// Those of a file, for a formula with these atoms.
    pub fn of_file(vocabulary: &Rc<Vocabulary>, atoms: &Atoms, budget: &Budget) -> Limited<Self> {
        let mut types =
            Self(vec![Origin { vocabulary: vocabulary.clone(), own: BTreeSet::new(), is_declared: false }]);
        types.0[0].own = types.variables(atoms, budget)?;
        Ok(types)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn absorb(&mut self, other: &Self) {
        for origin in &other.0 {
            match self.0.iter_mut().find(|known| Rc::ptr_eq(&known.vocabulary, &origin.vocabulary)) {
                Some(known) => known.own.extend(&origin.own),
                None => self.0.push(origin.clone()),
            }
        }
    }

    /// Only those that travel with a value.
    pub fn of_files(&self) -> Self {
        Self(self.0.iter().filter(|origin| !origin.is_declared).cloned().collect())
    }

    /// A variable with two types, and those.
    pub fn clash(&self) -> Option<(Name, [String; 2])> {
        let pairs = self
            .0
            .iter()
            .enumerate()
            .flat_map(|(place, one)| self.0[..place].iter().map(move |other| (other, one)));
        pairs
            .flat_map(|(one, other)| one.own.intersection(&other.own).map(move |name| (*name, [one, other])))
            .find_map(|(name, origins)| {
                let [one, other] = origins.map(|origin| origin.vocabulary.domain(name.as_str()));
                one.zip(other)
                    .filter(|(one, other)| !one.has_values_of(other))
                    .map(|(one, other)| (name, [one.to_string(), other.to_string()]))
            })
    }

    pub fn domain(&self, variable: &str) -> Option<Ref<'_, Domain>> {
        let known = || self.0.iter().filter_map(|origin| Some((origin, origin.vocabulary.domain(variable)?)));
        known()
            .find(|(origin, _)| origin.own.contains(&Name::new(variable)))
            .or_else(|| known().next())
            .map(|(_, domain)| domain)
    }

    /// The variable and the value of an atom such as `gear = low`.
    pub fn as_value(&self, atom: Atom) -> Option<(Name, Value)> {
        let (variable, value) = atom.as_str().split_once(" = ")?;
        let (domain, value) = (self.domain(variable)?, value_of(value));
        domain.index(value).map(|_| (Name::new(variable), value))
    }

    /// Whether it gives a variable a value that the variable cannot have.
    pub fn is_impossible(&self, atom: Atom) -> bool {
        atom.as_str().split_once(" = ").is_some_and(|(variable, value)| {
            let is_value =
                value.chars().all(|c| c == '-' || c == '.' || crate::syntax::words::is_name_char(c));
            is_value
                && self.domain(variable).is_some()
                && self.domain(value).is_none()
                && self.as_value(atom).is_none()
        })
    }

    fn read(&self, atom: Atom, budget: &Budget) -> Limited<Option<Reading>> {
        if let Some((variable, value)) = self.as_value(atom) {
            return Ok(Some(Reading::Value(variable, Some(value))));
        }
        let mut found = Vec::new();
        for (place, origin) in self.0.iter().enumerate() {
            let term = match origin.vocabulary.term(atom, budget) {
                Err(FileError::Stopped(stop)) => return Err(stop),
                Err(FileError::Invalid(..)) => continue,
                Ok(term) => term,
            };
            let namespace = origin.vocabulary.namespace();
            let slots = namespace.terms.slots(term, budget)?;
            let variables =
                Vec::from_iter(slots.iter().map(|slot| &namespace.variables[slot.variable.index()]));
            if variables
                .iter()
                .all(|own| self.domain(&own.name).is_some_and(|domain| domain.has_values_of(&own.domain)))
            {
                let names = Vec::from_iter(variables.iter().map(|own| Name::new(&own.name)));
                found.push((
                    !names.iter().all(|name| origin.own.contains(name)),
                    Reading::Condition(place, term, names),
                ));
            }
        }
        let impossible = atom.as_str().split_once(" = ").filter(|_| self.is_impossible(atom));
        let best = found.into_iter().min_by_key(|(is_foreign, _)| *is_foreign).map(|(_, reading)| reading);
        Ok(best.or(impossible.map(|(variable, _)| Reading::Value(Name::new(variable), None))))
    }

    fn read_all(&self, atoms: &Atoms, budget: &Budget) -> Limited<Vec<(Atom, Reading)>> {
        let read = |atom: &Atom| self.read(*atom, budget).map(|reading| Some((*atom, reading?))).transpose();
        atoms.iter().filter(|_| !self.is_empty()).filter_map(read).collect()
    }

    /// The variables that the atoms speak of.
    pub fn variables(&self, atoms: &Atoms, budget: &Budget) -> Limited<BTreeSet<Name>> {
        Ok(self
            .read_all(atoms, budget)?
            .iter()
            .flat_map(|(_, reading)| reading.variables())
            .copied()
            .collect())
    }

    /// An atom for each value of the variable, unless those are too many.
    pub fn atoms_of(&self, variable: Name) -> Option<Atoms> {
        let domain = self.domain(variable.as_str()).filter(|domain| domain.size() <= MOST_VALUES_LISTED)?;
        Some((0..domain.size()).map(|index| value_atom(variable, domain.value(index))).collect())
    }
}
