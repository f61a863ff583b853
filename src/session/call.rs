//! The arguments of a function or a question, each fetched as the type that it must have.

use std::cell::OnceCell;
use std::path::PathBuf;

use super::Context;
use super::atoms::suggestion;
use super::error::Error;
use super::history::Reference;
use super::set::Origin;
use super::term::Term;
use super::value::{Set, Structure, Value};
use crate::base::{Budget, Limited, Stop, closest};
use crate::formula::{Atom, Atoms, Formula, Kind};
use crate::kripke::{Kripke, State};
use crate::simplify::door::{CHEAP_PROOF, Unchecked};
use crate::simplify::{Effort, Shortener, Theory};
use crate::syntax::{Span, words};
use crate::tuning::session::PATIENCE_WITH_EXACT;
use crate::types::{MOST_VALUES_LISTED, Types};

/// What a function does with its set V.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SetRole {
    None,
    Ignored,
    Kept,
}

pub struct Argument {
    pub value: Value,
    pub span: Span,
}

pub struct Call<'a> {
    pub context: &'a Context<'a>,
    pub budget: &'a Budget,
    arguments: Vec<Argument>,
    span: Span,
    /// Which argument is the set V.
    set_index: Option<usize>,
    role: SetRole,
    /// The declarations, and the types that came with the arguments.
    pub types: Types,
    legal: OnceCell<Formula>,
    /// It is being run on exact forms, for a limited number of steps.
    is_on_trial: bool,
}

impl<'a> Call<'a> {
    pub fn new(context: &'a Context<'a>, arguments: Vec<Argument>, span: Span) -> Result<Self, Error> {
        let mut travelling = Types::default();
        arguments.iter().filter_map(|argument| argument.value.types()).for_each(|own| travelling.absorb(own));
        let (types, legal, role) = (context.types_with(&travelling)?, OnceCell::new(), SetRole::None);
        Ok(Self {
            context,
            budget: context.budget,
            arguments,
            span,
            set_index: None,
            role,
            types,
            legal,
            is_on_trial: false,
        })
    }

    pub fn with_set_at(self, index: Option<usize>, role: SetRole) -> Self {
        Self { set_index: index.filter(|index| *index < self.arguments.len()), role, ..self }
    }

    pub fn effort(&self) -> Effort {
        self.context.settings().effort
    }

    /// See [`Term::draft`].
    pub fn draft<const N: usize>(
        &self,
        inputs: [Term; N],
        compute: impl Fn(&[Formula], Option<Effort>, &Budget) -> Limited<Formula> + 'static,
    ) -> Result<Term, Error> {
        Ok(Term::draft(inputs, (self.effort(), self.given()?), self.budget, compute)?)
    }

    /// Says so if a model has fairness constraints that no formula here has built in.
    pub fn note_ignored_fairness(&self, function: &str) {
        let formulas = Vec::from_iter(
            self.others()
                .filter_map(|value| if let Value::Formula(term) = value { Some(term) } else { None }),
        );
        for value in self.others().filter(|_| !formulas.iter().any(|term| term.is_fair())) {
            if let Value::Structure(Structure { smv: Some(model), name, .. }) = value
                && !model.fairness.is_empty()
            {
                let name = name.map_or("M", |name| name.as_str());
                let remedy = match function {
                    _ if formulas.is_empty() => String::new(),
                    "|=" => format!("; `{name} |= fair(f, {name})` applies them"),
                    _ => format!("; `fair(f, {name})` in the place of f applies them"),
                };
                self.context.note(format!("`{function}` ignores the file's fairness constraints{remedy}"));
            }
        }
    }

    /// Runs a function on the exact forms of its arguments, which are there at once. Fixpoints can make that
    /// far harder than it need be, so if it drags on, it is run again on their short forms.
    pub fn run(mut self, function: impl Fn(&Self) -> Result<Value, Error>) -> Result<Value, Error> {
        if self.others().any(|value| matches!(value, Value::Formula(term) if term.is_rough())) {
            self.is_on_trial = true;
            let try_once = || match function(&self) {
                Err(error) if error.is_out_of_steps() => Err(Stop::Effort),
                outcome => Ok(outcome),
            };
            if let Some(outcome) = self.budget.attempt(PATIENCE_WITH_EXACT, try_once)? {
                return outcome;
            }
            for argument in &mut self.arguments {
                if let Value::Formula(term) = &mut argument.value {
                    *term = term.settled(self.budget)?;
                }
            }
        }
        function(&self)
    }

    /// What the types of variables say of a single state, as far as the arguments' atoms go.
    pub fn legal(&self) -> Result<Formula, Error> {
        if let Some(known) = self.legal.get() {
            return Ok(known.clone());
        }
        let mut atoms: Atoms = self
            .others()
            .filter(|value| !matches!(value, Value::Structure(_)))
            .flat_map(Value::atoms)
            .collect();
        if !self.others().any(|value| matches!(value, Value::Structure(_))) {
            self.context.suggest_declarations(&atoms, &self.types);
        }
        // What a hidden atom says of a variable that stays must be said with that variable's values.
        if let Some(is_kept) = self.keeps()?.filter(|_| !self.types.is_empty()) {
            let (kept, hidden): (Atoms, Atoms) = atoms.iter().partition(|atom| is_kept(**atom));
            let staying = self.types.variables(&kept, self.budget)?;
            for variable in self.types.variables(&hidden, self.budget)? {
                match self.types.atoms_of(variable) {
                    Some(values) => atoms.extend(values.into_iter().filter(|atom| is_kept(*atom))),
                    None if staying.contains(&variable) => self.context.note(format!(
                        "`{variable}` has more than {MOST_VALUES_LISTED} values, so the result says of it only what its atoms here can say"
                    )),
                    None => {}
                }
            }
        }
        let legal = self.types.legal(&atoms, self.budget)?;
        Ok(self.legal.get_or_init(|| legal).clone())
    }

    /// Which atoms V lets a result use, if V is given.
    fn keeps(&self) -> Result<Option<impl Fn(Atom) -> bool + use<>>, Error> {
        let is_kept = self.role == SetRole::Kept;
        Ok(self.set()?.map(|set| move |atom| set.contains(&atom) == is_kept))
    }

    /// The atoms of both, and those of either that speak only of variables of both.
    pub fn in_common(&self, one: &Atoms, other: &Atoms) -> Result<Atoms, Error> {
        let (mut common, shared) = (
            one & other,
            &self.types.variables(one, self.budget)? & &self.types.variables(other, self.budget)?,
        );
        for &atom in one.symmetric_difference(other).filter(|_| !shared.is_empty()) {
            let own = self.types.variables(&Atoms::from([atom]), self.budget)?;
            common.extend((!own.is_empty() && own.is_subset(&shared)).then_some(atom));
        }
        Ok(common)
    }

    /// A formula that was computed, in the values of its variables. Its short form is only equivalent under their
    /// types, which may be dropped later, so it is worked out now.
    pub fn result(&self, term: Term) -> Result<Value, Error> {
        if self.types.variables(&self.universe(), self.budget)?.is_empty() {
            return Ok(Value::Formula(term));
        }
        let (formula, is_kept) = (term.worded(self.budget)?, self.keeps()?);
        let own_words = if self.set_index.is_some() { self.formula(0)? } else { Formula::constant(true) };
        let reword = |part: &Formula| match own_words.conjuncts().contains(part) {
            true => part.clone(),
            false => self.types.in_values(part, &|atom| is_kept.as_ref().is_none_or(|is_kept| is_kept(atom))),
        };
        let mut plain = Formula::all(formula.conjuncts().iter().map(reword)).folded();
        if !plain.is_temporal() {
            plain = reword(&plain);
        }
        let given = Theory::Formula(self.types.given(&plain.and(&formula).atoms(), self.budget)?);
        let plain = Unchecked::from(plain).check(&formula, Some(&given), CHEAP_PROOF, self.budget)?.formula;
        Ok(Value::Formula(term.reworded(plain)))
    }

    /// The same of all states: what every question takes for granted.
    pub fn given(&self) -> Result<Formula, Error> {
        Ok(Formula::all(self.legal()?.conjuncts().iter().map(Formula::always)))
    }

    pub fn under_given(&self, theory: Theory) -> Result<Theory, Error> {
        let Theory::Formula(assumed) = theory else { return Ok(theory) };
        Ok(Theory::Formula(assumed.and(&self.given()?).folded()))
    }

    pub fn shortener(&self) -> Result<Shortener<'a>, Error> {
        Ok(Shortener::new(self.context.settings().effort, self.budget).given(&self.given()?))
    }

    /// The argument as it was typed, or `stand_in` if that is long.
    pub fn text<'t>(&'t self, index: usize, stand_in: &'t str) -> &'t str {
        const LONGEST_QUOTED: usize = 40;
        let typed =
            self.arguments.get(index).map(|argument| &self.context.source.code()[argument.span.clone()]);
        // The result of this statement will be the next `_`.
        typed
            .filter(|text| text.len() <= LONGEST_QUOTED && !text.contains('\n') && *text != "_")
            .unwrap_or(stand_in)
    }

    pub fn is_last_result(&self, index: usize) -> bool {
        &self.context.source.code()[self.arguments[index].span.clone()] == "_"
    }

    pub fn count(&self) -> usize {
        self.arguments.len()
    }

    pub fn value(&self, index: usize) -> &Value {
        &self.arguments[index].value
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::at(message, self.span.clone())
    }

    pub fn error_at(&self, index: usize, message: impl Into<String>) -> Error {
        Error::at(message, self.arguments[index].span.clone())
    }

    pub fn expected(&self, index: usize, what: &str) -> Error {
        let found = match self.as_atom(index) {
            Some(atom) => {
                let near =
                    closest(atom.as_str(), self.context.interpreter.names().map(|(name, _)| name.as_str()));
                format!(
                    "but `{}` is not bound, so it is an atom{}",
                    atom.0,
                    near.map_or(String::new(), |near| format!("; did you mean `{near}`?"))
                )
            }
            None => format!("found {}", self.value(index).description()),
        };
        self.error_at(index, format!("expected {what}, {found}"))
    }

    pub fn as_atom(&self, index: usize) -> Option<Atom> {
        let Value::Formula(term) = self.value(index) else { return None };
        if let Kind::Atom(atom) = term.exact().kind() { Some(*atom) } else { None }
    }

    pub fn is_structure(&self, index: usize) -> bool {
        matches!(self.value(index), Value::Structure(_))
    }

    pub fn term(&self, index: usize) -> Result<Term, Error> {
        if let Value::Formula(term) = self.value(index) {
            Ok(term.clone())
        } else {
            Err(self.expected(index, "a formula"))
        }
    }

    /// For when only its meaning matters.
    pub fn formula(&self, index: usize) -> Result<Formula, Error> {
        Ok(self.term(index)?.exact())
    }

    /// For when its wording matters.
    pub fn worded(&self, index: usize) -> Result<Formula, Error> {
        let term = self.term(index)?;
        // Shortening is not what `run` is waiting for, so it starts again at once.
        if self.is_on_trial && term.is_rough() {
            return Err(Stop::Effort.into());
        }
        Ok(term.worded(self.budget)?)
    }

    pub fn number(&self, index: usize) -> Result<usize, Error> {
        match self.value(index) {
            Value::Number(number) => Ok(usize::try_from(*number).unwrap_or(usize::MAX)),
            _ => Err(self.expected(index, "a number")),
        }
    }

    pub fn path(&self, index: usize) -> Result<PathBuf, Error> {
        let name = self.as_atom(index).ok_or_else(|| self.expected(index, "a file name in quotes"))?;
        let path = self.context.source.resolve(name.as_str());
        if !name.as_str().starts_with(['/', '~']) {
            self.context
                .references
                .borrow_mut()
                .push((self.arguments[index].span.clone(), Reference::File(path.clone())));
        }
        Ok(path)
    }

    pub fn plain_structure(&self, index: usize) -> Result<&Structure, Error> {
        if let Value::Structure(structure) = self.value(index) {
            Ok(structure)
        } else {
            Err(self.expected(index, "a structure"))
        }
    }

    /// The structure, ready for the atoms that the other arguments name.
    pub fn structure(&self, index: usize) -> Result<Structure, Error> {
        let named = self.set_index.map_or(Ok(Atoms::new()), |set| self.members(set))?;
        let formulas = self.others().filter(|value| matches!(value, Value::Formula(_)));
        self.plain_structure(index)?.knowing(&named, &formulas.flat_map(Value::atoms).collect(), self.context)
    }

    /// The structure and its only initial state.
    pub fn pointed(&self, index: usize) -> Result<(Kripke, State), Error> {
        let kripke = self.structure(index)?.kripke;
        match *kripke.initial() {
            [state] => Ok((kripke, state)),
            _ => Err(self.error_at(index, "this needs one initial state; choose it as in `K@s0`")),
        }
    }

    /// All arguments but V.
    fn others(&self) -> impl Iterator<Item = &Value> {
        self.arguments
            .iter()
            .enumerate()
            .filter(|(index, _)| Some(*index) != self.set_index)
            .map(|(_, argument)| &argument.value)
    }

    fn members(&self, index: usize) -> Result<Atoms, Error> {
        match (self.value(index), self.as_atom(index)) {
            (Value::Set(set), _) => Ok(set.members().iter().map(|name| Atom::new(name)).collect()),
            (_, Some(atom)) => Ok(Atoms::from([atom])),
            _ => Err(self.expected(index, "a set of atoms such as `{p, q}`")),
        }
    }

    /// The atoms of all arguments but V.
    pub fn universe(&self) -> Atoms {
        self.others().flat_map(Value::atoms).collect()
    }

    /// The set V, if it is given. A variable's name stands for all its atoms.
    pub fn set(&self) -> Result<Option<Atoms>, Error> {
        let Some(index) = self.set_index else { return Ok(None) };
        let (mut universe, mut atoms) = (self.universe(), Atoms::new());
        if !self.types.is_empty() && self.others().all(|value| !matches!(value, Value::Structure(_))) {
            let variables = self.types.variables(&universe, self.budget)?;
            universe
                .extend(variables.into_iter().filter_map(|variable| self.types.atoms_of(variable)).flatten());
        }
        let origins = if let Value::Set(set) = self.value(index) { Some(set.listed()) } else { None };
        for member in self.members(index)? {
            if !universe.contains(&member) {
                self.budget.spend(universe.len())?;
                let with_parts = self.context.interpreter.has_read_smv.get();
                let mut family =
                    universe.iter().filter(|atom| is_about(**atom, member.as_str(), with_parts)).peekable();
                if family.peek().is_some() {
                    atoms.extend(family);
                    continue;
                }
                if self.types.domain(member.as_str()).is_none()
                    && origins.as_ref().is_none_or(|origins| origins[&member.0] == Origin::Typed)
                {
                    self.warn_of_stray(member, &universe);
                }
            }
            atoms.insert(member);
        }
        Ok(Some(if matches!(self.value(index), Value::Set(Set::AllBut(_))) {
            &universe - &atoms
        } else {
            atoms
        }))
    }

    /// V where it is ignored; empty if left out.
    pub fn ignored(&self) -> Result<Atoms, Error> {
        Ok(self.set()?.unwrap_or_default())
    }

    /// V where it is kept; all atoms if left out.
    pub fn kept(&self) -> Result<Atoms, Error> {
        Ok(self.set()?.unwrap_or_else(|| self.universe()))
    }

    fn warn_of_stray(&self, member: Atom, universe: &Atoms) {
        let has_meaning = self.others().any(|value| match value {
            Value::Structure(Structure { smv: Some(model), .. }) => {
                matches!(model.interpret(member, self.budget), Ok(crate::formats::smv::Meaning::States(_)))
            }
            _ => false,
        });
        if !has_meaning && !self.context.has_said_enough() {
            let hint = suggestion(member, universe.iter().copied(), self.context);
            self.context.warn(format!("the atom `{}` does not occur{hint}", member.0));
        }
    }
}

/// Whether the atom compares `variable`; if `with_parts`, also whether it speaks of a field or an element of it.
fn is_about(atom: Atom, variable: &str, with_parts: bool) -> bool {
    let text = atom.as_str();
    let subject = text
        .split_once(" = ")
        .filter(|(_, value)| words::is_word(value))
        .map_or(text, |(subject, _)| subject);
    let mut names = subject.split(|c: char| !words::is_name_char(c) && !".[]-$#".contains(c));
    names.any(|name| match name.strip_prefix(variable) {
        Some("") => text.contains(['=', '<', '>']) || text.contains(" in "),
        Some(rest) => with_parts && rest.starts_with(['.', '[']),
        None => false,
    })
}
