//! The types that go with a value, and what an atom means under them.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::expression::{Expression, Operand};
use super::legal::have_same_value;
use super::{Domain, Value, Vocabulary};
use crate::base::{Budget, Limited, Name};
use crate::formula::{Atom, Atoms, Comparison};

/// A larger domain is never listed in full.
pub const MOST_VALUES_LISTED: u64 = 4096;

/// Where types come from: the declarations, or a file.
#[derive(Clone)]
struct Origin {
    vocabulary: Rc<Vocabulary>,
    /// The variables and definitions that it insists on: all declared ones, or those that a specification uses.
    /// Its other names only serve to read further atoms, and never clash.
    claimed: BTreeSet<Name>,
    is_declared: bool,
}

#[derive(Clone, Default)]
pub struct Types(Vec<Origin>);

/// What an atom says.
#[derive(Clone)]
pub enum Meaning {
    /// The variable has this value.
    Value(Name, Value),
    /// The variable has a value that is not in its domain.
    Impossible(Name),
    Condition(Rc<Expression>),
}

/// One name that stands for two things.
#[derive(Clone, Debug)]
pub enum Clash {
    Types(Name, Box<[Domain; 2]>),
    Meanings(Name),
}

impl Meaning {
    pub fn variables(&self) -> Vec<Name> {
        match self {
            Self::Value(variable, _) | Self::Impossible(variable) => vec![*variable],
            Self::Condition(expression) => expression.variable_names().collect(),
        }
    }

    /// The variables and definitions that it names itself.
    pub fn names(&self) -> Vec<Name> {
        if let Self::Condition(expression) = self { expression.names.clone() } else { self.variables() }
    }
}

impl Types {
    pub fn declared(vocabulary: Vocabulary) -> Self {
        let claimed: BTreeSet<Name> = vocabulary.variables.keys().copied().collect();
        if claimed.is_empty() {
            return Self::default();
        }
        Self(vec![Origin { vocabulary: Rc::new(vocabulary), claimed, is_declared: true }])
    }

    /// Those of a file, insisting on none of its names.
    pub fn of_file(vocabulary: &Rc<Vocabulary>) -> Self {
        Self(vec![Origin { vocabulary: vocabulary.clone(), claimed: BTreeSet::new(), is_declared: false }])
    }

    /// The same types, insisting on all that these atoms use.
    pub fn claiming(mut self, atoms: &Atoms, budget: &Budget) -> Limited<Self> {
        let meanings = self.meanings(atoms, budget)?;
        let used = meanings.iter().flat_map(|(_, meaning)| [meaning.names(), meaning.variables()].concat());
        let used: BTreeSet<Name> = used.collect();
        self.0.iter_mut().for_each(|origin| origin.claimed.extend(&used));
        Ok(self)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn absorb(&mut self, other: &Self) {
        for origin in &other.0 {
            match self.0.iter_mut().find(|known| Rc::ptr_eq(&known.vocabulary, &origin.vocabulary)) {
                Some(known) => known.claimed.extend(&origin.claimed),
                None => self.0.push(origin.clone()),
            }
        }
    }

    pub fn joined(&self, other: &Self) -> Self {
        let mut both = self.clone();
        both.absorb(other);
        both
    }

    /// Only those that travel with a value.
    pub fn of_files(&self) -> Self {
        Self(self.0.iter().filter(|origin| !origin.is_declared).cloned().collect())
    }

    /// The same without any claim, as the types of a structure are.
    pub fn unclaimed(&self) -> Self {
        let unclaimed = |origin: Origin| Origin { claimed: BTreeSet::new(), ..origin };
        Self(self.of_files().0.into_iter().map(unclaimed).collect())
    }

    pub fn vocabularies(&self) -> impl Iterator<Item = &Rc<Vocabulary>> {
        self.0.iter().map(|origin| &origin.vocabulary)
    }

    pub fn declared_variables(&self) -> impl Iterator<Item = Name> {
        self.0.iter().filter(|origin| origin.is_declared).flat_map(|origin| &origin.claimed).copied()
    }

    /// A name that two origins insist on in different senses.
    pub fn clash(&self, budget: &Budget) -> Limited<Option<Clash>> {
        for (place, later) in self.0.iter().enumerate() {
            for earlier in &self.0[..place] {
                for &name in earlier.claimed.intersection(&later.claimed) {
                    if let Some(clash) = clash_on(name, [&earlier.vocabulary, &later.vocabulary], budget)? {
                        return Ok(Some(clash));
                    }
                }
            }
        }
        Ok(None)
    }

    /// An atom that two files read differently, where neither has the better right to it.
    pub fn ambiguity(&self, atoms: &Atoms, budget: &Budget) -> Limited<Option<Clash>> {
        for &atom in atoms.iter().filter(|atom| self.0.len() > 1 && self.as_value(**atom).is_none()) {
            for pair in self.best_conditions(atom, budget)?.windows(2) {
                if !have_same_value(&pair[0], &pair[1], budget)? {
                    return Ok(Some(Clash::Meanings(pair[0].definitions().next().unwrap_or(atom.name()))));
                }
            }
        }
        Ok(None)
    }

    /// The type that an origin insists on; failing that, the one that all origins agree on.
    pub fn domain(&self, variable: Name) -> Option<&Domain> {
        let mut claimants = self.0.iter().filter(|origin| origin.claimed.contains(&variable));
        if let Some(claimant) = claimants.next() {
            return claimant.vocabulary.variables.get(&variable);
        }
        let mut domains = self.vocabularies().filter_map(|vocabulary| vocabulary.variables.get(&variable));
        let first = domains.next()?;
        domains.all(|other| other.has_values_of(first)).then_some(first)
    }

    /// The variable and the value of an atom that can label a state: `gear = low`, or the name of a boolean.
    pub fn as_value(&self, atom: Atom) -> Option<(Name, Value)> {
        if self.is_empty() {
            return None;
        }
        if let Some(Domain::Boolean) = self.domain(atom.name()) {
            return Some((atom.name(), Value::Boolean(true)));
        }
        let (variable, value) = atom.equation()?;
        let domain = self.domain(variable).filter(|domain| !matches!(domain, Domain::Boolean))?;
        Some((variable, domain.value_named(value)?))
    }

    /// Whether the atom compares a variable that has a type.
    pub fn is_typed_comparison(&self, atom: Atom) -> bool {
        atom.comparison().is_some_and(|comparison| self.domain(comparison.left).is_some())
    }

    pub fn meaning(&self, atom: Atom, budget: &Budget) -> Limited<Option<Meaning>> {
        if self.is_empty() {
            return Ok(None);
        }
        budget.spend(20)?;
        if let Some((variable, value)) = self.as_value(atom) {
            return Ok(Some(Meaning::Value(variable, value)));
        }
        if let Some(expression) = atom.comparison().and_then(|comparison| self.compared(comparison)) {
            return Ok(Some(Meaning::Condition(Rc::new(expression))));
        }
        let is_value = |name: Name| {
            !matches!(Value::named(name), Value::Symbol(_))
                || self
                    .vocabularies()
                    .flat_map(|each| each.variables.values())
                    .any(|domain| domain.index(Value::Symbol(name)).is_some())
        };
        let is_of_other_domain = |(variable, value): &(Name, Name)| {
            matches!(self.domain(*variable), Some(Domain::Listed(..) | Domain::Range(..))) && is_value(*value)
        };
        if let Some((variable, _)) = atom.equation().filter(is_of_other_domain) {
            return Ok(Some(Meaning::Impossible(variable)));
        }
        if let Some(expression) = self.best_conditions(atom, budget)?.into_iter().next() {
            return Ok(Some(Meaning::Condition(expression)));
        }
        let is_stray_value = |(variable, value): &(Name, Name)| {
            self.domain(*variable).is_some() && self.domain(*value).is_none() && Atom::from(*value).is_name()
        };
        Ok(atom.equation().filter(is_stray_value).map(|(variable, _)| Meaning::Impossible(variable)))
    }

    /// A comparison of variables and values needs no reader, so it works for any name, and across origins.
    fn compared(&self, Comparison { left, comparator, right }: Comparison) -> Option<Expression> {
        let operand = |side: Name, other: Name| match self.domain(side) {
            Some(domain) => Some(Operand::Variable(side, domain)),
            None => {
                let number = Some(Value::named(side)).filter(|value| !matches!(value, Value::Symbol(_)));
                let is_ordering = comparator != crate::formula::Comparator::Equal;
                self.domain(other)?
                    .value_named(side)
                    .or(number.filter(|_| is_ordering))
                    .map(Operand::Constant)
            }
        };
        Expression::comparing(comparator, [operand(left, right)?, operand(right, left)?]).ok()
    }

    /// How the origins read the atom, as far as that fits the types in force. If some of them insist on its
    /// definitions, only those count.
    fn best_conditions(&self, atom: Atom, budget: &Budget) -> Limited<Vec<Rc<Expression>>> {
        let mut claimed = Vec::new();
        let mut others = Vec::new();
        for origin in &self.0 {
            let Ok(expression) = origin.vocabulary.condition(atom, budget)? else { continue };
            let has_its_types = expression.variables.iter().all(|variable| {
                self.domain(variable.name).is_some_and(|domain| domain.has_values_of(&variable.domain))
            });
            let is_claimed = expression.definitions().all(|name| origin.claimed.contains(&name));
            if has_its_types {
                if is_claimed { &mut claimed } else { &mut others }.push(expression);
            }
        }
        Ok(if claimed.is_empty() { others } else { claimed })
    }

    /// The meaning of the atom, and those that single origins give it. Structures from several files may meet
    /// with different ones.
    pub fn possible_meanings(&self, atom: Atom, budget: &Budget) -> Limited<Vec<Meaning>> {
        let mut meanings = Vec::from_iter(self.meaning(atom, budget)?);
        let is_open =
            self.0.len() > 1 && self.0.iter().all(|origin| origin.is_declared || origin.claimed.is_empty());
        for origin in self.0.iter().filter(|_| is_open) {
            meanings.extend(Self(vec![origin.clone()]).meaning(atom, budget)?);
        }
        Ok(meanings)
    }

    /// Why an atom that has no meaning is no expression either.
    pub fn complaint(&self, atom: Atom, budget: &Budget) -> Limited<Option<String>> {
        let Some(origin) = self.0.last() else { return Ok(None) };
        Ok(origin.vocabulary.condition(atom, budget)?.err())
    }

    /// Those of the atoms that have a meaning, in their order.
    pub fn meanings(&self, atoms: &Atoms, budget: &Budget) -> Limited<Vec<(Atom, Meaning)>> {
        let read = |atom: &Atom| self.meaning(*atom, budget).map(|found| Some((*atom, found?))).transpose();
        atoms.iter().filter_map(read).collect()
    }

    /// The variables that the atoms speak of.
    pub fn variables(&self, atoms: &Atoms, budget: &Budget) -> Limited<BTreeSet<Name>> {
        Ok(self.meanings(atoms, budget)?.iter().flat_map(|(_, meaning)| meaning.variables()).collect())
    }

    /// The atoms that give the variable its values, unless those are too many.
    pub fn atoms_of(&self, variable: Name) -> Option<Atoms> {
        let domain = self.domain(variable).filter(|domain| domain.size() <= MOST_VALUES_LISTED)?;
        Some((0..domain.size()).filter_map(|index| domain.label(variable, index)).collect())
    }
}

fn clash_on(name: Name, sides: [&Vocabulary; 2], budget: &Budget) -> Limited<Option<Clash>> {
    Ok(match sides.map(|side| side.variables.get(&name)) {
        [Some(one), Some(other)] => {
            (!one.has_values_of(other)).then(|| Clash::Types(name, Box::new([one.clone(), other.clone()])))
        }
        [None, None] => match (sides[0].definition(name, budget)?, sides[1].definition(name, budget)?) {
            (Some(one), Some(other)) if !have_same_value(&one, &other, budget)? => {
                Some(Clash::Meanings(name))
            }
            _ => None,
        },
        _ => Some(Clash::Meanings(name)),
    })
}
