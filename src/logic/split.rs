//! Which atoms a set V keeps and which it hides.
//!
//! An atom belongs to every variable that it mentions. So it is hidden as soon as one of them is, and kept only if
//! all of them are. That makes keeping some variables the same as forgetting the others.

use rustc_hash::FxHashSet;

use super::{Remark, Scope, Set, SetRole};
use crate::base::{Limited, Name};
use crate::formula::{Atom, Atoms};
use crate::tuning::cost;
use crate::variables::Meaning;

#[derive(Default)]
pub struct Split {
    pub kept: Atoms,
    pub hidden: Atoms,
    /// The kept atoms that V names although no operand has them, such as a definition.
    pub named: Atoms,
    /// The hidden atoms that V names although no operand has them.
    pub dismissed: Atoms,
}

/// The members of V that stand for other atoms.
struct Owners {
    names: FxHashSet<Name>,
    /// Those that were found to stand for some atom.
    used: FxHashSet<Name>,
}

impl Owners {
    /// Whether V has the name itself, or a module or an array that it lies in.
    fn cover(&mut self, atom: Atom) -> bool {
        let listed = Vec::from_iter(atom.owners().iter().copied().filter(|owner| self.names.contains(owner)));
        self.used.extend(&listed);
        !listed.is_empty()
    }

    fn count_covered(&mut self, names: &[Name]) -> usize {
        names.iter().filter(|name| self.cover(Atom::from(**name))).count()
    }

    /// Whether V has all that the atom mentions, or if it is to be hidden, anything.
    fn select(&mut self, meaning: &Meaning, is_hiding: bool) -> bool {
        let selected = [meaning.names(), meaning.variables()].map(|names| match self.count_covered(&names) {
            0 => false,
            count => is_hiding || count == names.len(),
        });
        selected.contains(&true)
    }
}

impl Scope<'_> {
    pub(super) fn split_by(&self, set: &Set, role: SetRole) -> Limited<Split> {
        let members = set.members();
        let is_hiding = (role == SetRole::Ignored) != set.is_complement();
        let mut universe = self.universe()?.clone();
        if self.structures.is_empty() {
            let named = members.keys().copied().filter(|_| !is_hiding).collect();
            let variables = &self.types.variables(&universe, self.budget)?
                | &self.types.variables(&named, self.budget)?;
            universe
                .extend(variables.into_iter().filter_map(|variable| self.types.atoms_of(variable)).flatten());
        }
        let is_variable = |member: Atom| self.types.domain(member.name()).is_some();
        let is_owner = |member: &&Atom| is_variable(**member) || !universe.contains(member);
        let names = members.keys().filter(is_owner).map(|member| member.name()).collect();
        let mut owners = Owners { names, used: FxHashSet::default() };

        // A label that was kept by name is a plain one once its variables have gone.
        let labels = self.structures.iter().flat_map(|structure| structure.kripke.vocabulary());
        let valued = labels.filter_map(|label| Some(self.types.as_value(label)?.0));
        let present: FxHashSet<Name> =
            if owners.names.is_empty() { FxHashSet::default() } else { valued.collect() };
        let is_plain = |atom: Atom, meaning: &Meaning| {
            matches!(&self.structures[..], [only] if only.kripke.knows(atom))
                && !meaning.variables().iter().all(|variable| present.contains(variable))
        };

        let mut selected = Atoms::new();
        for &atom in &universe {
            self.budget.spend(cost::INSERTION)?;
            let meanings = if owners.names.is_empty() {
                Vec::new()
            } else {
                self.types.possible_meanings(atom, self.budget)?
            };
            let votes = Vec::from_iter(
                meanings
                    .iter()
                    .filter(|meaning| !is_plain(atom, meaning))
                    .map(|meaning| owners.select(meaning, is_hiding)),
            );
            let is_covered = match votes.is_empty() {
                true => !owners.names.is_empty() && owners.cover(atom),
                false if is_hiding => votes.contains(&true),
                false => !votes.contains(&false),
            };
            selected.extend((is_covered || members.contains_key(&atom)).then_some(atom));
        }

        let mut named = Atoms::new();
        for (&atom, member) in members.iter().filter(|(atom, _)| !universe.contains(atom)) {
            let has_meaning = !self.types.possible_meanings(atom, self.budget)?.is_empty();
            if !has_meaning && (owners.used.contains(&atom.name()) || is_variable(atom)) {
                continue;
            }
            if !has_meaning && member.is_typed {
                self.remarks.add_if_room(|| Remark::StrayMember {
                    member: atom,
                    known: Vec::from_iter(universe.clone()),
                });
            }
            named.insert(atom);
        }
        let others = &universe - &selected;
        Ok(match is_hiding {
            true => Split { kept: others, hidden: selected, named: Atoms::new(), dismissed: named },
            false => Split { kept: &selected | &named, hidden: others, named, dismissed: Atoms::new() },
        })
    }
}
