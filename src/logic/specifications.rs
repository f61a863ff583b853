//! What an SMV file adds to its structure: specifications and fairness.

use super::{Answer, Attachments, Evidence, Fault, File, Remark, Scope, Sentence, Structure};
use crate::base::ReadError;
use crate::formula::fair::Fairness;
use crate::formula::{Atom, Formula, Quantifier};
use crate::smv::verify::{Deviation, Outcome, Verifier};
use crate::smv::{Claim, Specification, StateSpace};
use crate::variables::Types;

/// Which of a file's specifications are meant.
#[derive(Clone, Copy)]
pub enum Selection<'a> {
    Branching,
    All,
    One(&'a Specification),
}

fn uncheckable(specification: &Specification) -> impl Fn(ReadError) -> Fault {
    move |error| match error {
        ReadError::Stopped(stop) => stop.into(),
        ReadError::Invalid(reason, _) => {
            Fault::Uncheckable { specification: specification.text.clone(), reason }
        }
    }
}

impl<'a> Scope<'a> {
    /// The conjunction of the chosen specifications, with the file's types. It needs no states.
    pub fn specification(&self, file: &File, selection: Selection) -> Result<Sentence, Fault> {
        let all = file.model.specifications.iter();
        let chosen = match selection {
            Selection::Branching => {
                Vec::from_iter(all.filter(|each| matches!(each.claim, Claim::Branching(_))))
            }
            Selection::All => all.collect(),
            Selection::One(only) => vec![only],
        };
        let mut attachments = Attachments::default();
        let mut parts = Vec::new();
        for each in chosen {
            let specification = each.text.clone();
            parts.push(match &each.claim {
                Claim::Unchecked(letter) => {
                    return Err(Fault::PastOperator { specification, letter: *letter });
                }
                Claim::Branching(formula) => formula.clone(),
                Claim::Invariant(body) => body.always(),
                Claim::Linear(path) if !each.speaks_of_steps => attachments.absorb(
                    Sentence::from(path.clone()).quantified(Quantifier::All, self.effort, self.budget)?,
                ),
                _ => return Err(Fault::SpeaksOfSteps { specification }),
            });
        }
        let sentence = attachments.around(Formula::all(parts));
        let types = file.model.types.clone().claiming(&sentence.exact().atoms(), self.budget)?;
        Ok(sentence.with_types(&types))
    }

    /// Checks on `structure`, which was made from the file, or else on the file's own states.
    fn verifier<'f>(&self, file: &'f File, structure: Option<&Structure>) -> Result<Verifier<'f>, Fault>
    where
        'a: 'f,
    {
        let space = match (file.space(self.budget, self.remarks)?, structure) {
            (StateSpace::Found { dropped, .. }, Some(structure)) => {
                StateSpace::Found { structure: structure.kripke.clone(), dropped: *dropped }
            }
            (space, _) => space.clone(),
        };
        let deviation = Deviation {
            starts_elsewhere: structure.is_some_and(|own| own.starts_elsewhere),
            is_part: structure.is_some_and(|own| own.restricted_by.is_some()),
        };
        Ok(Verifier::new(&file.model, space, deviation, self.budget))
    }

    /// For each specification its verdict, or the letter of a past operator in it.
    pub fn verdicts(
        &self,
        file: &File,
        structure: Option<&Structure>,
    ) -> Result<Vec<Result<bool, char>>, Fault> {
        let mut verifier = self.verifier(file, structure)?;
        if let Ok(Outcome::Holds) = verifier.branching(&Formula::constant(false)) {
            self.remarks.add(Remark::NoFairStart);
        }
        let verdict = |specification| {
            Ok(match verifier.outcome(specification).map_err(uncheckable(specification))? {
                Outcome::Holds => Ok(true),
                Outcome::Fails(_) => Ok(false),
                Outcome::Unchecked(letter) => Err(letter),
            })
        };
        file.model.specifications.iter().map(verdict).collect()
    }

    pub fn verify(
        &self,
        file: &std::rc::Rc<File>,
        structure: Option<&Structure>,
        specification: &Specification,
    ) -> Result<Answer, Fault> {
        let outcome = self.verifier(file, structure)?.outcome(specification);
        let failure = match outcome.map_err(uncheckable(specification))? {
            Outcome::Holds => return Ok(Answer::plain(true)),
            Outcome::Fails(failure) => failure,
            Outcome::Unchecked(letter) => {
                return Err(Fault::PastOperator { specification: specification.text.clone(), letter });
            }
        };
        let is_own = |atom: &Atom| file.model.types.as_value(*atom).is_some() || file.model.is_mark(*atom);
        let arena = Structure {
            added: std::rc::Rc::new(failure.arena.vocabulary().filter(|atom| !is_own(atom)).collect()),
            types: file.model.types.clone(),
            fairness: file.model.fairness.clone(),
            file: Some(file.clone()),
            ..failure.arena.clone().into()
        };
        Ok(Answer::new(false, move |budget| Ok(Evidence::Path(arena.clone(), failure.trace(budget)?))))
    }

    /// The sentence with its path quantifiers ranging over the paths that meet the constraints again and again.
    /// `structure` has those constraints, if its states are at hand.
    pub fn on_fair_paths(
        &self,
        sentence: &Sentence,
        constraints: &[Formula],
        types: &Types,
        structure: Option<&Structure>,
    ) -> Result<Sentence, Fault> {
        if let Some(structure) = structure {
            let has_path = Fairness::has_path(constraints);
            if !structure.evaluating(has_path.atoms(), self.budget)?.satisfies(&has_path, self.budget)? {
                self.remarks.add(Remark::UnfairStart);
            }
        }
        let (fair, has_fixpoint) = sentence.on_fair_paths(constraints, self.budget)?;
        if has_fixpoint && !constraints.is_empty() {
            self.remarks.add(Remark::FairFixpoints);
        }
        Ok(fair.with_types(types))
    }
}
