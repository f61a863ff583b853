//! An SMV file, whose states are enumerated when they are first needed.

use std::cell::OnceCell;
use std::path::PathBuf;
use std::rc::Rc;

use super::{Fault, Remark, Remarks, Structure};
use crate::base::{Budget, ReadError, Stop};
use crate::smv::{Model, StateSpace};
use crate::tuning::session::STEPS_ON_READING;

pub struct File {
    pub model: Model,
    path: PathBuf,
    text: Rc<str>,
    space: OnceCell<StateSpace>,
}

impl File {
    /// A small model is explored at once, so that its faults show in the statement that reads it.
    pub fn read(path: PathBuf, text: &str, budget: &Budget, remarks: &Remarks) -> Result<Rc<Self>, Fault> {
        let text: Rc<str> = text.into();
        let model = Model::read(&text, budget);
        let model = model.map_err(|error| Fault::InFile { path: path.clone(), text: text.clone(), error })?;
        let file = Self { model, path, text, space: OnceCell::new() };
        let explore = || match file.space(budget, remarks) {
            Err(Fault::Stopped(Stop::Limit { .. })) => Ok(Ok(())),
            Err(Fault::Stopped(stop)) => Err(stop),
            outcome => Ok(outcome.map(drop)),
        };
        budget.attempt(STEPS_ON_READING, explore)?.transpose()?;
        Ok(Rc::new(file))
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// Whether states without an infinite path were found, and left out of its structure.
    pub(super) fn has_dead_ends(&self) -> bool {
        matches!(self.space.get(), Some(StateSpace::Found { dropped: 1.., .. }))
    }

    fn fault(&self, error: ReadError) -> Fault {
        match error {
            ReadError::Stopped(stop) => stop.into(),
            error => Fault::InFile { path: self.path.clone(), text: self.text.clone(), error },
        }
    }

    pub(super) fn space(&self, budget: &Budget, remarks: &Remarks) -> Result<&StateSpace, Fault> {
        if let Some(known) = self.space.get() {
            return Ok(known);
        }
        let space = self.model.states(budget).map_err(|error| self.fault(error))?;
        if let StateSpace::Found { dropped: dropped @ 1.., .. } = space {
            remarks.add(Remark::DroppedStates(dropped));
        }
        Ok(self.space.get_or_init(|| space))
    }

    pub fn structure(self: &Rc<Self>, budget: &Budget, remarks: &Remarks) -> Result<Structure, Fault> {
        match self.space(budget, remarks)? {
            StateSpace::RunsEnd(run) => Err(Fault::RunsEnd { path: self.path.clone(), run: run.clone() }),
            StateSpace::Found { .. } => Ok(self.known_structure().expect("its states were just found")),
        }
    }

    /// Its structure, if that takes no work.
    pub fn known_structure(self: &Rc<Self>) -> Option<Structure> {
        let StateSpace::Found { structure, .. } = self.space.get()? else { return None };
        Some(Structure {
            types: self.model.types.clone(),
            fairness: self.model.fairness.clone(),
            tested: self.model.tested.iter().copied().collect(),
            file: Some(self.clone()),
            ..structure.clone().into()
        })
    }
}
