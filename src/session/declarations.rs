//! The variables that `var` has declared.

use crate::base::{Name, OrderedMap};
use crate::variables::{Domain, Types};

#[derive(Clone, Default)]
pub struct Declarations {
    domains: OrderedMap<Name, Domain>,
    types: Types,
}

impl Declarations {
    pub fn iter(&self) -> impl Iterator<Item = (Name, &Domain)> {
        self.domains.iter().map(|(name, domain)| (*name, domain))
    }

    pub fn contains(&self, name: Name) -> bool {
        self.domains.contains_key(&name)
    }

    /// Without a domain, the declaration is dropped.
    pub fn set(&mut self, name: Name, domain: Option<Domain>) {
        match domain {
            Some(domain) => drop(self.domains.insert(name, domain)),
            None => drop(self.domains.shift_remove(&name)),
        }
        self.types = Types::declared(crate::smv::vocabulary_of(&self.domains));
    }

    pub fn types(&self) -> &Types {
        &self.types
    }
}
