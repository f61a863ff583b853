//! Entailment, satisfiability and model checking.

use super::{Answer, Captions, Evidence, Exhibit, Fault, Ground, ModelRole, Scope, Sentence, Structure};
use crate::base::{Budget, Limited};
use crate::decide::{self, Verdict};
use crate::explain::reasons::conflict;
use crate::formula::Formula;
use crate::kripke::Kripke;
use crate::kripke::bisimulation::Side;
use crate::kripke::check::Checker;
use crate::kripke::trace::{End, Trace, trace};
use crate::tuning::session::EVIDENCE_STEPS;
use crate::variables::Types;

impl Structure {
    /// A model that was found for `formula`, with a value for each variable at each state.
    pub(super) fn found(
        model: &Kripke,
        formula: &Formula,
        role: ModelRole,
        types: &Types,
        budget: &Budget,
    ) -> Limited<Self> {
        let kripke = types.completed(model, &formula.atoms(), budget)?;
        Ok(Self { name: Some(role.name()), types: types.unclaimed(), ..kripke.into() })
    }
}

impl Scope<'_> {
    pub fn entails(&self, premise: &Formula, conclusion: &Formula) -> Limited<Answer> {
        match decide::refute(&premise.and(&self.given()?).folded(), conclusion, self.budget)? {
            Verdict::Satisfiable(known) => {
                self.shown_by_model(ModelRole::Counter, &premise.and(&conclusion.not()), known)
            }
            Verdict::Unsatisfiable => Ok(Answer::plain(true)),
        }
    }

    pub fn are_equivalent(&self, left: &Formula, right: &Formula) -> Limited<Answer> {
        let forth = self.entails(left, right)?;
        Ok(match forth.verdict {
            true => self.entails(right, left)?.on_ground(Ground::OnlySide(Side::Right)),
            false => forth.on_ground(Ground::OnlySide(Side::Left)),
        })
    }

    /// `captions` is asked for the names of the rules if there is no model.
    pub fn is_satisfiable(
        &self,
        sentence: &Sentence,
        captions: impl FnOnce() -> Captions,
    ) -> Limited<Answer> {
        let given = self.given()?;
        if let Verdict::Satisfiable(known) =
            decide::decide(&sentence.exact().and(&given).folded(), self.budget)?
        {
            return self.shown_by_model(ModelRole::Witness, &sentence.exact(), known);
        }
        let sentence = sentence.clone();
        let captions = captions();
        Ok(Answer::new(false, move |budget| {
            let search = || {
                let whole = sentence.worded(budget)?;
                captions.apply(&conflict(&whole, &given, budget)?, &whole, budget)
            };
            budget.optional(EVIDENCE_STEPS, search).map(Evidence::Conflict)
        }))
    }

    /// The answer that a model of `formula` shows. `known` is one, of any size, if one is at hand.
    pub(super) fn shown_by_model(
        &self,
        role: ModelRole,
        formula: &Formula,
        known: Option<Kripke>,
    ) -> Limited<Answer> {
        let formula = formula.and(&self.given()?).folded();
        let types = self.types.clone();
        Ok(Answer::new(role == ModelRole::Witness, move |budget| {
            let search = || {
                let model = decide::small_model(&formula, known.clone(), budget)?;
                model.map(|model| Structure::found(&model, &formula, role, &types, budget)).transpose()
            };
            let found = budget.optional(EVIDENCE_STEPS, search)?.flatten();
            Ok(found.map_or_else(|| Evidence::ModelOf(formula.clone()), |model| Evidence::Model(role, model)))
        }))
    }

    /// What is behind an answer, however long it takes to find.
    pub fn exhibit(&self, answer: &Answer) -> Result<Option<Exhibit>, Fault> {
        let Evidence::ModelOf(formula) = answer.evidence(self.budget)? else {
            return Ok(answer.exhibit(self.budget)?);
        };
        let model = decide::small_model(formula, None, self.budget)?.ok_or(Fault::FailedCheck("model"))?;
        let types = self.types.joined(&answer.types);
        Ok(Some(Exhibit::Structure(
            Structure::found(&model, formula, ModelRole::Witness, &types, self.budget)?.into(),
        )))
    }

    /// Whether the structure satisfies the formula, with the path that shows it.
    pub fn satisfies(&self, structure: &Structure, formula: &Formula) -> Result<Answer, Fault> {
        let kripke = self.labelled_for(structure, &formula.atoms())?;
        let states = Checker::new(&kripke, self.budget).states(formula)?;
        let initial = kripke.initial();
        let failing = initial.iter().copied().find(|state| !states.contains(state.index()));
        let shown = formula.signed(failing.is_none());
        let start = failing.or((initial.len() == 1).then(|| initial[0]));
        let structure = Structure {
            witness_of: Some(shown.clone()),
            kripke: kripke.clone(),
            added: (&kripke.atoms() - &structure.kripke.atoms()).into(),
            ..structure.clone()
        };
        Ok(Answer::new(failing.is_none(), move |budget| {
            let whole = || Evidence::Part(structure.clone(), shown.clone());
            let Some(start) = start else { return Ok(whole()) };
            let at_start =
                || failing.map(|_| Trace { states: vec![start], end: End::Satisfying(shown.clone()) });
            let found = trace(&kripke, &shown, start, budget)?.or_else(at_start);
            Ok(found.map_or_else(whole, |found| Evidence::Path(structure.clone(), found)))
        }))
    }
}
