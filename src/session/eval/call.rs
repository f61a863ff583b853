//! The arguments of a function or a question, each fetched as the type that it must have.

use std::path::PathBuf;

use crate::base::{Budget, Stop, closest};
use crate::formula::{Atom, Formula, Kind};
use crate::kripke::State;
use crate::logic::{Assumption, Scope, Sentence, Set, SetRole, Structure};
use crate::session::Context;
use crate::session::error::Error;
use crate::session::history::Reference;
use crate::session::value::Value;
use crate::syntax::Span;
use crate::tuning::session::PATIENCE_WITH_EXACT;

pub struct Argument {
    pub value: Value,
    pub span: Span,
}

/// Which argument is the set V, and what the function does with it.
pub type SetPlace = Option<(usize, SetRole)>;

pub struct Call<'a> {
    pub context: &'a Context<'a>,
    pub budget: &'a Budget,
    /// The logic, as it applies to these arguments.
    pub scope: Scope<'a>,
    arguments: Vec<Argument>,
    span: Span,
    set: SetPlace,
}

impl Argument {
    fn as_atom(&self) -> Option<Atom> {
        let Value::Formula(sentence) = &self.value else { return None };
        if let Kind::Atom(atom) = sentence.exact().kind() { Some(*atom) } else { None }
    }

    fn mismatch(&self, expected: &str, context: &Context) -> Error {
        let found = match self.as_atom() {
            Some(atom) => {
                let near = closest(atom.as_str(), context.interpreter.names().map(|(name, _)| name.as_str()));
                let hint = near.map_or(String::new(), |near| format!("; did you mean `{near}`?"));
                format!("but `{atom}` is not bound, so it is an atom{hint}")
            }
            None if matches!(self.value, Value::Answer(_)) => {
                "found the answer to a question; if you meant the value of a variable, write `x = v`".into()
            }
            None => format!("found {}", self.value.description()),
        };
        Error::at(format!("expected {expected}, {found}"), self.span.clone())
    }

    fn as_set(&self, context: &Context) -> Result<Set, Error> {
        match (&self.value, self.as_atom()) {
            (Value::Set(set), _) => Ok(set.clone()),
            (_, Some(atom)) => Ok(Set::typed([atom])),
            _ => Err(self.mismatch("a set of atoms such as `{p, q}`", context)),
        }
    }
}

impl<'a> Call<'a> {
    pub fn new(
        context: &'a Context<'a>,
        mut arguments: Vec<Argument>,
        span: Span,
        set: SetPlace,
    ) -> Result<Self, Error> {
        let has_structure =
            arguments.iter().any(|own| matches!(own.value, Value::Structure(_) | Value::File(..)));
        let formulas = arguments.iter_mut().filter_map(|own| {
            if let Value::Formula(sentence) = &mut own.value { Some(sentence) } else { None }
        });
        context.workspace().lift(formulas.collect(), has_structure)?;
        let set = set.filter(|(index, _)| *index < arguments.len());
        let mut sentences = Vec::new();
        let mut structures = Vec::new();
        let mut members = None;
        for (index, argument) in arguments.iter().enumerate() {
            match (&argument.value, set) {
                (_, Some((place, role))) if place == index => {
                    members = Some((argument.as_set(context)?, role))
                }
                (Value::Formula(sentence), _) => sentences.push(sentence.clone()),
                (Value::Structure(structure), _) => structures.push(structure.clone()),
                _ => {}
            }
        }
        let scope = Scope::new(context.workspace(), sentences, structures, members)?;
        context.met.borrow_mut().absorb(&scope.types);
        Ok(Self { context, budget: context.budget, scope, arguments, span, set })
    }

    /// Runs a function on the exact forms of its arguments, which are there at once. Fixpoints can make that
    /// far harder than it need be, so if it drags on, it is run again on their short forms.
    pub fn run(mut self, function: impl Fn(&Self) -> Result<Value, Error>) -> Result<Value, Error> {
        if !self.sentences().any(Sentence::is_rough) {
            return function(&self);
        }
        self.scope.set_on_trial(true);
        let try_once = || match function(&self) {
            Err(error) if error.is_out_of_steps() => Err(Stop::Effort),
            outcome => Ok(outcome),
        };
        if let Some(outcome) = self.budget.attempt(PATIENCE_WITH_EXACT, try_once)? {
            return outcome;
        }
        for argument in &mut self.arguments {
            if let Value::Formula(sentence) = &mut argument.value {
                *sentence = sentence.settled(self.budget)?;
            }
        }
        function(&Self::new(self.context, self.arguments, self.span, self.set)?)
    }

    /// The formulas among the arguments, apart from V.
    fn sentences(&self) -> impl Iterator<Item = &Sentence> {
        let indices = (0..self.count()).filter(|index| self.set.is_none_or(|(place, _)| place != *index));
        indices.filter_map(|index| {
            if let Value::Formula(sentence) = self.value(index) { Some(sentence) } else { None }
        })
    }

    /// Says so if a structure has fairness constraints that no formula here has built in.
    pub fn note_ignored_fairness(&self, function: &str) {
        for argument in self.arguments.iter().filter(|_| !self.sentences().any(Sentence::is_fair)) {
            if let Value::Structure(structure) = &argument.value
                && !structure.fairness.is_empty()
            {
                let name = structure.name.map_or("M", |name| name.as_str());
                let remedy = match self.sentences().next() {
                    None => ", and looks at all paths".into(),
                    Some(_) => {
                        format!("; `fair` with `{name}` as its second argument builds them into a formula")
                    }
                };
                let question = (function == "|=").then(|| Some((self.quoted(0)?, self.quoted(1)?))).flatten();
                let remedy = question.map_or(remedy, |(model, claim)| {
                    format!("; `{model} |= fair({claim}, {model})` applies them")
                });
                self.context.note(format!("`{function}` ignores the file's fairness constraints{remedy}"));
            }
        }
    }

    /// The argument as it could be typed in the next statement; none if that would not fit into a note.
    pub fn quoted(&self, index: usize) -> Option<String> {
        self.context.quoted(self.arguments[index].span.clone())
    }

    /// Whether the statement shows or binds the value of this very call.
    pub fn is_whole_statement(&self) -> bool {
        self.context.expression == Some(self.span.clone())
    }

    /// What the value of this call can be called in the next statement.
    pub fn name_of_result(&self) -> Option<String> {
        match self.is_whole_statement() {
            true => Some(self.context.binding.map_or("_".into(), |name| name.to_string())),
            false => self.context.quoted(self.span.clone()),
        }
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
        self.arguments[index].mismatch(what, self.context)
    }

    pub fn as_atom(&self, index: usize) -> Option<Atom> {
        self.arguments[index].as_atom()
    }

    pub fn sentence(&self, index: usize) -> Result<&Sentence, Error> {
        if let Value::Formula(sentence) = self.value(index) {
            Ok(sentence)
        } else {
            Err(self.expected(index, "a formula"))
        }
    }

    /// For when only its meaning matters.
    pub fn formula(&self, index: usize) -> Result<Formula, Error> {
        Ok(self.sentence(index)?.exact())
    }

    /// For when its wording matters.
    pub fn worded(&self, index: usize) -> Result<Formula, Error> {
        Ok(self.scope.worded(self.sentence(index)?)?)
    }

    pub fn assumption(&self, index: usize) -> Result<Assumption, Error> {
        match self.value(index) {
            Value::Structure(structure) => Ok(Assumption::Structure(structure.clone())),
            Value::Formula(sentence) => Ok(Assumption::Formula(sentence.clone())),
            _ => Err(self.expected(index, "a formula or a structure")),
        }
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
            let reference = (self.arguments[index].span.clone(), Reference::File(path.clone()));
            self.context.references.borrow_mut().push(reference);
        }
        Ok(path)
    }

    pub fn structure(&self, index: usize) -> Result<&Structure, Error> {
        if let Value::Structure(structure) = self.value(index) {
            Ok(structure)
        } else {
            Err(self.expected(index, "a structure"))
        }
    }

    /// The structure and its only initial state.
    pub fn pointed(&self, index: usize) -> Result<(&Structure, State), Error> {
        let structure = self.structure(index)?;
        match *structure.kripke.initial() {
            [state] => Ok((structure, state)),
            _ => Err(self.error_at(index, "this needs one initial state; choose it as in `K@s0`")),
        }
    }
}
