//! All that the operands of one operation have in common: their types, their atoms, and what V makes of those.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use super::split::Split;
use super::{Fault, Remark, Remarks, Sentence, Set, SetRole, Structure};
use crate::base::{Budget, Limited, Name, OrderedMap, Stop};
use crate::formula::{Atom, Atoms, Comparator, Formula, Time};
use crate::simplify::door::{CHEAP_PROOF, Unchecked};
use crate::simplify::{Effort, Shortener, Theory};
use crate::variables::Types;

/// What holds for all operations of one statement.
#[derive(Clone, Copy)]
pub struct Workspace<'a> {
    pub declared: &'a Types,
    pub effort: Effort,
    pub budget: &'a Budget,
    pub remarks: &'a Remarks,
}

pub struct Scope<'a> {
    pub effort: Effort,
    pub budget: &'a Budget,
    pub(super) remarks: &'a Remarks,
    /// The declarations, and the types that came with the operands.
    pub types: Types,
    sentences: Vec<Sentence>,
    pub(super) structures: Vec<Structure>,
    set: Option<(Set, SetRole)>,
    formula_atoms: OnceCell<Atoms>,
    universe: OnceCell<Atoms>,
    split: OnceCell<Split>,
    legal: OnceCell<Formula>,
    /// The operation is being run on exact forms, for a limited number of steps.
    is_on_trial: Cell<bool>,
}

impl Workspace<'_> {
    /// The declarations together with types that have travelled here.
    pub fn types_with(&self, travelling: &Types) -> Result<Types, Fault> {
        let types = self.declared.joined(travelling);
        types.clash(self.budget)?.map_or(Ok(types), |clash| Err(Fault::Clash(clash)))
    }
}

/// The value of the cell, which `compute` fills on first use.
fn cached<T>(cell: &OnceCell<T>, compute: impl FnOnce() -> Limited<T>) -> Limited<&T> {
    if let Some(known) = cell.get() {
        return Ok(known);
    }
    let value = compute()?;
    Ok(cell.get_or_init(|| value))
}

impl<'a> Scope<'a> {
    pub fn new(
        workspace: Workspace<'a>,
        sentences: Vec<Sentence>,
        structures: Vec<Structure>,
        set: Option<(Set, SetRole)>,
    ) -> Result<Self, Fault> {
        let mut travelling = Types::default();
        sentences.iter().for_each(|sentence| travelling.absorb(sentence.types()));
        structures.iter().for_each(|structure| travelling.absorb(&structure.types));
        let scope =
            Self::with_types(workspace, workspace.types_with(&travelling)?, sentences, structures, set);
        // A structure reads an atom by its own file, so there nothing is ambiguous.
        if scope.structures.is_empty() && scope.types.vocabularies().nth(1).is_some() {
            let ambiguity = scope.types.ambiguity(scope.formula_atoms(), scope.budget)?;
            ambiguity.map_or(Ok(()), |clash| Err(Fault::Clash(clash)))?;
        }
        Ok(scope)
    }

    /// For operands whose types are known to agree.
    pub(super) fn with_types(
        workspace: Workspace<'a>,
        types: Types,
        sentences: Vec<Sentence>,
        structures: Vec<Structure>,
        set: Option<(Set, SetRole)>,
    ) -> Self {
        Self {
            effort: workspace.effort,
            budget: workspace.budget,
            remarks: workspace.remarks,
            types,
            sentences,
            structures,
            set,
            formula_atoms: OnceCell::new(),
            universe: OnceCell::new(),
            split: OnceCell::new(),
            legal: OnceCell::new(),
            is_on_trial: Cell::new(false),
        }
    }

    /// Whether the operation ranges over single paths.
    pub fn time(&self) -> Time {
        self.sentences.iter().map(Sentence::time).find(|time| *time == Time::Linear).unwrap_or_default()
    }

    pub fn set_on_trial(&self, is_on_trial: bool) {
        self.is_on_trial.set(is_on_trial);
    }

    /// The formula as it is shown, for when its wording matters.
    pub fn worded(&self, sentence: &Sentence) -> Limited<Formula> {
        // Shortening is not what a trial is waiting for, so the trial ends at once.
        if self.is_on_trial.get() && sentence.is_rough() {
            return Err(Stop::Effort);
        }
        sentence.worded(self.budget)
    }

    pub(super) fn formula_atoms(&self) -> &Atoms {
        self.formula_atoms
            .get_or_init(|| self.sentences.iter().flat_map(|sentence| sentence.exact().atoms()).collect())
    }

    /// The atoms of all operands.
    pub fn universe(&self) -> Limited<&Atoms> {
        cached(&self.universe, || {
            let mut atoms = self.formula_atoms().clone();
            self.budget.spend(crate::tuning::cost::INSERTION * atoms.len())?;
            atoms.extend(self.structures.iter().flat_map(|structure| structure.kripke.vocabulary()));
            if let [left, right] = &self.structures[..] {
                atoms.extend(left.rival_definitions(right, self.budget)?);
            }
            Ok(atoms)
        })
    }

    pub fn has_set(&self) -> bool {
        self.set.is_some()
    }

    /// Without a set, all atoms are kept.
    pub(super) fn split(&self) -> Limited<&Split> {
        cached(&self.split, || match &self.set {
            Some((set, role)) => self.split_by(set, *role),
            None => Ok(Split { kept: self.universe()?.clone(), ..Split::default() }),
        })
    }

    pub fn kept(&self) -> Limited<&Atoms> {
        Ok(&self.split()?.kept)
    }

    pub fn hidden(&self) -> Limited<&Atoms> {
        Ok(&self.split()?.hidden)
    }

    /// What the types of variables say of a single state, as far as the formulas' atoms go.
    pub fn legal(&self) -> Limited<&Formula> {
        cached(&self.legal, || {
            if self.structures.is_empty() {
                self.remark_on_untyped(self.formula_atoms())?;
            }
            let mut atoms = self.formula_atoms().clone();
            if self.has_set() && !self.types.is_empty() {
                atoms.extend(self.stand_ins()?);
            }
            self.types.legal(&atoms, self.budget)
        })
    }

    /// The kept atoms in which a result may have to say what the hidden ones said of a variable that stays.
    fn stand_ins(&self) -> Limited<Atoms> {
        let Split { kept, hidden, named, .. } = self.split()?;
        let mut atoms = named.clone();
        for variable in self.types.variables(&(self.formula_atoms() & hidden), self.budget)? {
            match self.types.atoms_of(variable) {
                Some(values) => atoms.extend(&values & kept),
                None if self.stays(variable) => self.remarks.add(Remark::TooManyValues(variable)),
                None => {}
            }
        }
        Ok(atoms)
    }

    /// Whether V leaves the variable as a whole.
    fn stays(&self, variable: Name) -> bool {
        self.set.as_ref().is_none_or(|(set, role)| {
            let members = set.members();
            let is_listed =
                Atom::from(variable).owners().iter().any(|owner| members.contains_key(&Atom::from(*owner)));
            is_listed == ((*role == SetRole::Kept) != set.is_complement())
        })
    }

    /// What the types say of all states. Every question takes it for granted.
    pub fn given(&self) -> Limited<Formula> {
        Ok(self.time().adopt(&Formula::all(self.legal()?.conjuncts().iter().map(Formula::always))))
    }

    pub(super) fn under_given(&self, theory: Theory) -> Limited<Theory> {
        let Theory::Formula(assumed) = theory else { return Ok(theory) };
        Ok(Theory::Formula(assumed.and(&self.given()?).folded()))
    }

    pub(super) fn shortener(&self) -> Limited<Shortener<'a>> {
        Ok(Shortener::new(self.effort, self.budget).given(&self.given()?))
    }

    /// Atoms that look as if they spoke of one variable are unrelated, unless the variable has a type.
    pub fn remark_on_untyped(&self, atoms: &Atoms) -> Limited<()> {
        let mut comparisons = OrderedMap::<Name, Vec<Atom>>::default();
        for &atom in atoms.iter().filter(|atom| !atom.is_name()) {
            if self.types.meaning(atom, self.budget)?.is_some() {
                continue;
            }
            if atom.owners().iter().any(|name| self.types.domain(*name).is_some()) {
                let reason = self.types.complaint(atom, self.budget)?.unwrap_or_default();
                self.remarks.add_if_room(|| Remark::Unreadable { atom, reason });
            } else if let Some(comparison) = atom.comparison()
                && [comparison.left, comparison.right].iter().all(|side| Atom::from(*side).is_name())
            {
                comparisons.entry(comparison.left).or_default().push(atom);
            }
        }
        for (variable, about) in comparisons {
            let values = Vec::from_iter(about.iter().filter_map(|atom| Some(atom.equation()?.1)));
            let is_ordering =
                |atom: &&Atom| atom.comparison().is_some_and(|own| own.comparator != Comparator::Equal);
            let comparison = *about.iter().find(is_ordering).unwrap_or(&about[0]);
            let other = atoms.get(&Atom::from(variable)).or(about.iter().find(|atom| **atom != comparison));
            if values.len() > 1 {
                self.remarks.add_if_room(|| Remark::UnrelatedValues { variable, values });
            } else if let Some(&other) = other {
                self.remarks.add_if_room(|| Remark::UnrelatedComparison { comparison, other });
            }
        }
        Ok(())
    }

    /// See [`Sentence::draft`].
    pub(super) fn draft<const N: usize>(
        &self,
        inputs: [Sentence; N],
        given: Formula,
        compute: impl Fn(&[Formula], Option<Effort>, &Budget) -> Limited<Formula> + 'static,
    ) -> Limited<Sentence> {
        Sentence::draft(inputs, (self.effort, given), self.budget, compute)
    }

    /// A result in the values of its variables, apart from the conjuncts that stand in `source`.
    ///
    /// That form is only equivalent under the types, and a declaration may be dropped later. So it is worked out
    /// now, and replaces the exact form.
    pub(super) fn in_values(&self, result: Sentence, source: Option<&Sentence>) -> Limited<Sentence> {
        let is_typed =
            |atom: &Atom| self.types.meaning(*atom, self.budget).is_ok_and(|meaning| meaning.is_some());
        if self.types.is_empty() || !self.universe()?.iter().any(is_typed) {
            return Ok(result);
        }
        let formula = result.worded(self.budget)?;
        let hidden = self.hidden()?;
        let kept = self.kept()?;
        let may_use = |atom| !hidden.contains(&atom) && (!self.has_set() || kept.contains(&atom));
        let source = source.map_or(Ok(Formula::constant(true)), |source| source.worded(self.budget))?;
        let untouched: FxHashSet<&Formula> = source.conjuncts().iter().collect();
        let reword = |part: &Formula| {
            if untouched.contains(part) { part.clone() } else { self.types.in_values(part, &may_use) }
        };
        let mut plain = Formula::all(formula.conjuncts().iter().map(reword)).folded();
        if !plain.is_temporal() {
            plain = reword(&plain);
        }
        let given = self.types.given(&plain.and(&formula).atoms(), self.budget)?;
        let given = Theory::Formula(self.time().adopt(&given));
        let plain = Unchecked::from(plain).check(&formula, Some(&given), CHEAP_PROOF, self.budget)?.formula;
        Ok(result.reworded(plain))
    }
}
