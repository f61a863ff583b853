//! Other forms of a formula, and its models.

use std::rc::Rc;

use super::{Answer, Assumption, Evidence, Fault, ModelRole, Scope, Sentence, Structure};
use crate::decide::{self, Verdict};
use crate::definable::{Proof, refute, simplest};
use crate::formula::Formula;
use crate::kripke::Kripke;
use crate::simplify::door::{Assurance, CHEAP_PROOF, Unchecked};
use crate::simplify::{Style, Theory};
use crate::tuning::session::EFFORTS_FOR_A_TOWER;
use crate::tuning::share;

impl Scope<'_> {
    pub fn simplify(&self, sentence: &Sentence, assumption: Option<&Assumption>) -> Result<Sentence, Fault> {
        let formula = self.worded(sentence)?;
        let theory = assumption.map(|assumption| self.theory(assumption)).transpose()?;
        let style = Rc::new(Style::of(&formula));
        let shortener = self.shortener()?.in_style(style.clone());
        let short = match &theory {
            Some(theory) => shortener.shorten_under(&formula, theory)?,
            None => shortener.shorten(&formula)?,
        };
        let short = shortener.restyle(&[short], &formula, &Default::default())?;
        let assumed = self.under_given(theory.clone().unwrap_or(Theory::Formula(Formula::constant(true))))?;
        let short = Unchecked::from(short).check(&formula, Some(&assumed), CHEAP_PROOF, self.budget)?.formula;
        let is_better = style.cost(&short) <= style.cost(&formula);
        let result =
            Sentence::from(Formula::constant(true)).reworded(if is_better { short } else { formula });
        Ok(self.in_values(result.unique_under(theory), None)?)
    }

    /// A model of the formula that agrees with `like` on the kept atoms; none if there is none.
    pub fn witness(&self, formula: &Formula, like: Option<&Structure>) -> Result<Option<Structure>, Fault> {
        let formula = formula.and(&self.given()?).folded();
        let demands = match like {
            None => vec![formula.clone()],
            Some(structure) => {
                let visible = self.visible_for_witness(structure)?.minimized(self.budget)?;
                let describe = |state: &_| visible.starting_at([*state]).reachable().characterizing_system();
                visible.initial().iter().map(|state| formula.and(&describe(state))).collect()
            }
        };
        let mut models = Vec::new();
        for demand in &demands {
            let Verdict::Satisfiable(known) = decide::decide(demand, self.budget)? else { return Ok(None) };
            models.push(decide::small_model(demand, known, self.budget)?.ok_or(Fault::FailedCheck("model"))?);
        }
        let union = Kripke::union(&Vec::from_iter(&models));
        let witness = Structure::found(&union, &formula, ModelRole::Witness, &self.types, self.budget)?;
        Ok(Some(Structure { witness_of: Some(Formula::any(demands)), ..witness }))
    }

    /// A form without fixpoints with its proof, or a tower.
    pub fn is_definable(&self, sentence: &Sentence) -> Result<Answer, Fault> {
        let legal = self.legal()?;
        let long = self.effort.share(share::WHOLE).saturating_mul(EFFORTS_FOR_A_TOWER);
        let exact = sentence.exact();
        if exact.has_fixpoint()
            && let Some(proof) = refute(&exact, legal, self.effort.share(share::QUICK_TOWER), self.budget)?
        {
            return self.shown_by_tower(proof, &exact, &exact);
        }
        let mut short = sentence.worded(self.budget)?;
        if short.has_fixpoint() && !sentence.is_rough() {
            short = self.shortener()?.shorten(&short)?;
        }
        if !short.has_fixpoint() {
            let checked = Unchecked::from(short).check(
                &exact,
                Some(&Theory::Formula(self.given()?)),
                long,
                self.budget,
            )?;
            if checked.assurance == Assurance::Proved {
                return Ok(Answer::with_evidence(true, Evidence::Form(checked.formula)));
            }
        } else {
            let smaller = if exact.size() < short.size() { &exact } else { &short };
            if let Some(proof) = refute(smaller, legal, long, self.budget)? {
                return self.shown_by_tower(proof, smaller, &exact);
            }
        }
        Err(Fault::DefinabilityOpen(self.time()))
    }

    /// The search may have run on a short form, but the proof is about the exact one.
    fn shown_by_tower(&self, proof: Proof, searched: &Formula, exact: &Formula) -> Result<Answer, Fault> {
        let legal = self.legal()?;
        let Proof { tower, .. } =
            simplest(proof, searched, legal, self.effort.share(share::SIMPLEST_TOWER), self.budget)?;
        let separation = tower.separation(exact, legal, self.budget)?.ok_or(Fault::FailedCheck("tower"))?;
        Ok(Answer::with_evidence(false, Evidence::Tower(Rc::new(Proof { tower, separation }))))
    }
}
