//! The rules that a structure obeys, and those that tell it from another.

use super::{Fault, Scope, Sentence, Structure};
use crate::base::Limited;
use crate::decide::{Verdict, refute, small_model};
use crate::explain::consequences::Loss;
use crate::explain::habits::habits;
use crate::formula::{Atoms, Formula};
use crate::kripke::Kripke;
use crate::kripke::bisimulation::Comparison;

use crate::simplify::door::Unchecked;
use crate::simplify::rewrite::tidy;
use crate::tuning::habits::LARGEST_CHARACTERIZED;
use crate::tuning::share;

impl Scope<'_> {
    /// Short rules over the kept atoms, and how they compare with the characterizing formula.
    pub fn habits(&self, structure: &Structure) -> Result<(Sentence, Loss), Fault> {
        let minimal = self.visible(structure)?.minimized(self.budget)?;
        let given = self.types.given(&minimal.atoms(), self.budget)?;
        let rules = Formula::all(habits(&minimal, None, &self.types, self.effort, self.budget)?);
        let loss = self.loss(&rules.and(&given).folded(), &minimal)?;
        Ok((self.types.in_values(&rules, &|atom| minimal.knows(atom)).into(), loss))
    }

    fn loss(&self, rules: &Formula, structure: &Kripke) -> Limited<Loss> {
        let budget = self.budget;
        let search = || {
            // A small model of the rules is nearly always another structure, so that is tried first.
            let Some(model) = small_model(rules, None, budget)? else { return Ok(Loss::Unsettled) };
            if Comparison::new(structure, &model, &structure.atoms(), budget)?
                .unmatched_on_the_right()
                .is_some()
            {
                return Ok(Loss::ShownBy(model));
            }
            if structure.state_count() > LARGEST_CHARACTERIZED {
                return Ok(Loss::Unsettled);
            }
            let exact = structure.characterizing_system();
            Ok(match refute(rules, &exact, budget)? {
                Verdict::Unsatisfiable => Loss::Nothing,
                Verdict::Satisfiable(known) => small_model(&rules.and(&exact.not()), known, budget)?
                    .map_or(Loss::Unsettled, Loss::ShownBy),
            })
        };
        Ok(budget.optional(self.effort.share(share::WHOLE), search)?.unwrap_or(Loss::Unsettled))
    }

    /// Rules that the first structure satisfies and the second does not; `true` exactly if there is none.
    pub fn structural_difference(&self, sides: [&Structure; 2]) -> Result<Sentence, Fault> {
        let budget = self.budget;
        let kept = if self.has_set() { self.kept()?.clone() } else { self.shared_atoms(sides)? };
        let visible =
            |side| Ok::<_, Fault>(self.labelled_for(side, &kept)?.on_atoms(&kept).minimized(budget)?);
        let own = visible(sides[0])?;
        let rival = visible(sides[1])?;
        let comparison = Comparison::new(&own, &rival, &kept, budget)?;
        let Some(mismatch) = comparison.unmatched_on_the_right() else {
            return Ok(Formula::constant(true).into());
        };
        let mut rules = habits(&own, Some(&rival), &self.types, self.effort, budget)?;
        if rules.is_empty() {
            let rule = comparison.explain(mismatch, budget)?.negated();
            rules.push(Unchecked::from(tidy(&rule, budget)?).instead_of(&rule, budget)?);
        }
        Ok(self.types.in_values(&Formula::all(rules), &|atom| kept.contains(&atom)).into())
    }

    /// The atoms that both have, and all values of the variables that both have.
    fn shared_atoms(&self, sides: [&Structure; 2]) -> Limited<Atoms> {
        let [own, other] = sides.map(|side| side.kripke.atoms());
        let mut shared = self.in_common(&own, &other)?;
        shared.extend(sides[0].rival_definitions(sides[1], self.budget)?);
        Ok(shared)
    }
}
