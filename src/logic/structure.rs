//! A Kripke structure with what its labels mean.

use std::rc::Rc;

use super::{Fault, File, Remark, Scope, Unknown};
use crate::base::{Budget, Limited, Name};
use crate::formula::{Atom, Atoms, Comparator, Formula};
use crate::kripke::Kripke;
use crate::variables::{Column, Types, Value};

#[derive(Clone)]
pub struct Structure {
    /// Its labels are plain atoms and the values of its variables. No expression over those is among them, so
    /// what a file's specifications test makes no difference to it.
    pub kripke: Kripke,
    pub name: Option<Name>,
    /// The variables and definitions by which it evaluates any other atom.
    pub types: Types,
    /// A fair path meets each of these again and again.
    pub fairness: Vec<Formula>,
    /// Expressions that are shown beside the labels, as far as the structure has their variables.
    pub tested: Rc<[Atom]>,
    /// The definitions and expressions that were forgotten by name, and are no longer evaluated.
    pub forgotten: Rc<Atoms>,
    /// The file whose specifications apply to it.
    pub file: Option<Rc<File>>,
    /// Whether its initial states are other than the file's.
    pub starts_elsewhere: bool,
    /// The rules by which it lacks some of the file's steps.
    pub restricted_by: Option<Formula>,
    /// In evidence, the labels that were only added to check a formula.
    pub added: Rc<Atoms>,
    /// For a witness or for evidence, the formula that any other would have to satisfy.
    pub witness_of: Option<Formula>,
}

impl From<Kripke> for Structure {
    fn from(kripke: Kripke) -> Self {
        Self {
            kripke,
            name: None,
            types: Types::default(),
            fairness: Vec::new(),
            tested: Rc::default(),
            forgotten: Rc::default(),
            file: None,
            starts_elsewhere: false,
            restricted_by: None,
            added: Rc::default(),
            witness_of: None,
        }
    }
}

impl Structure {
    /// Other states over the same variables, such as a part of this structure.
    pub fn with_states(&self, kripke: Kripke) -> Self {
        Self { kripke, name: None, file: None, witness_of: None, ..self.clone() }
    }

    /// A piece of evidence that was cut from it, without the labels that were added for the check.
    pub fn with_evidence(&self, part: &Kripke) -> Self {
        Self {
            added: Rc::default(),
            witness_of: self.witness_of.clone(),
            ..self.with_states(part.on_atoms(&(&part.atoms() - &self.added)))
        }
    }

    pub fn starting_at(&self, initial: Vec<crate::kripke::State>) -> Self {
        Self {
            kripke: self.kripke.starting_at(initial),
            starts_elsewhere: true,
            witness_of: None,
            ..self.clone()
        }
    }

    /// Bisimilar states have the same values, so the file's specifications still apply.
    pub fn minimized(&self, budget: &Budget) -> Limited<Self> {
        Ok(Self { file: self.file.clone(), ..self.with_states(self.kripke.minimized(budget)?) })
    }

    /// Its states with a label for each of the atoms that it can evaluate.
    pub fn evaluating(&self, atoms: impl IntoIterator<Item = Atom>, budget: &Budget) -> Limited<Kripke> {
        let mut columns = Vec::new();
        for atom in
            atoms.into_iter().filter(|atom| !self.kripke.knows(*atom) && self.types.as_value(*atom).is_none())
        {
            if let Column::States(states) = self.types.column(atom, &self.kripke, budget)? {
                columns.push((atom, states));
            }
        }
        Ok(self.kripke.with_columns(&columns))
    }

    /// As it is printed and exported.
    pub fn shown(&self, budget: &Budget) -> Limited<Kripke> {
        self.evaluating(self.tested.iter().copied().filter(|atom| !self.forgotten.contains(atom)), budget)
    }

    fn can_evaluate(&self, formula: &Formula, budget: &Budget) -> Limited<bool> {
        for atom in formula.atoms().into_iter().filter(|atom| !self.kripke.knows(*atom)) {
            if !matches!(self.types.column(atom, &self.kripke, budget)?, Column::States(_) | Column::Nowhere)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Atoms for the values of the definitions that both have, where their files define them differently. A
    /// definition that is the same in both is a function of the labels, and cannot tell the two apart.
    pub(super) fn rival_definitions(&self, other: &Self, budget: &Budget) -> Limited<Atoms> {
        let mut atoms = Atoms::new();
        let pairs = self
            .types
            .vocabularies()
            .flat_map(|left| other.types.vocabularies().map(move |right| (left, right)));
        for (left, right) in pairs.filter(|(left, right)| !Rc::ptr_eq(left, right)) {
            for &name in left.definitions.intersection(&right.definitions) {
                let Some((left, right)) = left.definition(name, budget)?.zip(right.definition(name, budget)?)
                else {
                    continue;
                };
                if left.is_written_like(&right)
                    || [self, other].iter().any(|side| side.forgotten.contains(&name.into()))
                {
                    continue;
                }
                let values = self.types.values(&left, &self.kripke, budget)?;
                let Some((values, more)) = values.zip(other.types.values(&right, &other.kripke, budget)?)
                else {
                    continue;
                };
                atoms.extend(values.into_iter().chain(more).map(|value| match value {
                    Value::Boolean(_) => Atom::from(name),
                    _ => Atom::comparing(name, Comparator::Equal, value),
                }));
            }
        }
        Ok(atoms)
    }
}

impl Scope<'_> {
    /// The structure's states, with labels for the atoms of the formulas and for those that V names.
    pub fn labelled(&self, structure: &Structure) -> Result<Kripke, Fault> {
        self.labelled_for(structure, &self.split()?.named)
    }

    /// The structure's states with exactly the kept atoms.
    pub fn visible(&self, structure: &Structure) -> Result<Kripke, Fault> {
        Ok(self.labelled_for(structure, self.kept()?)?.on_atoms(self.kept()?))
    }

    /// Like [`Self::visible`], where the hidden atoms are to be chosen anew, so that the structure need not have them.
    pub(super) fn visible_for_witness(&self, structure: &Structure) -> Result<Kripke, Fault> {
        let hidden = self.hidden()?;
        Ok(self
            .labelled_unless(structure, self.kept()?, &|atom| hidden.contains(atom))?
            .on_atoms(self.kept()?))
    }

    /// An atom of a formula that stays unknown gets a remark, unless V has accounted for it.
    pub(super) fn labelled_for(&self, structure: &Structure, wanted: &Atoms) -> Result<Kripke, Fault> {
        self.labelled_unless(structure, wanted, &|_| false)
    }

    fn labelled_unless(
        &self,
        structure: &Structure,
        wanted: &Atoms,
        is_supplied: &dyn Fn(&Atom) -> bool,
    ) -> Result<Kripke, Fault> {
        let kripke = &structure.kripke;
        let checked = self.formula_atoms();
        let mut columns = Vec::new();
        for &atom in wanted.union(checked).filter(|atom| !kripke.knows(**atom)) {
            if !checked.contains(&atom) && structure.types.as_value(atom).is_some() {
                continue;
            }
            // The structure's own file comes first. Other types may still say what the atom means.
            let column = match structure.types.column(atom, kripke, self.budget)? {
                _ if structure.forgotten.contains(&atom) => Column::Meaningless,
                Column::Meaningless => self.types.column(atom, kripke, self.budget)?,
                column => column,
            };
            let why = match column {
                Column::States(states) => {
                    columns.push((atom, states));
                    continue;
                }
                _ if !checked.contains(&atom) => continue,
                Column::Undefined(reason) => return Err(Fault::Undefined { atom, reason }),
                Column::Nowhere => continue,
                _ if !self.remarks.has_room() || is_supplied(&atom) => continue,
                Column::Lacks(variable) if Atom::from(variable) != atom => Unknown::Variable(variable),
                _ => {
                    structure.types.complaint(atom, self.budget)?.map_or(Unknown::Label, Unknown::Expression)
                }
            };
            self.remarks.add(Remark::UnknownAtom {
                atom,
                owner: structure.name,
                why,
                known: kripke.vocabulary().collect(),
            });
        }
        Ok(kripke.with_columns(&columns))
    }

    /// The smallest structure that has only the kept atoms, and agrees with this one on them.
    pub fn project(&self, structure: &Structure) -> Result<Structure, Fault> {
        let labelled = self.labelled(structure)?;
        let kripke = labelled.on_atoms(&(self.kept()? & &labelled.atoms())).minimized(self.budget)?;
        let dismissed = self.split()?.dismissed.iter().filter(|atom| self.types.as_value(**atom).is_none());
        let forgotten = Rc::new(structure.forgotten.iter().chain(dismissed).copied().collect());
        let mut result = Structure { fairness: Vec::new(), forgotten, ..structure.with_states(kripke) };
        for constraint in &structure.fairness {
            if result.can_evaluate(constraint, self.budget)? {
                result.fairness.push(constraint.clone());
            }
        }
        Ok(result)
    }
}
