//! Why something follows, and what one specification promises that another does not.

use super::{Answer, CaptionedRule, Captions, ModelRole, Scope, Sentence};
use crate::base::Limited;
use crate::explain::difference::difference;
use crate::explain::reasons::{Reasons, reasons};
use crate::formula::{Atoms, Formula};

pub enum Explanation {
    /// The rules that are needed; and for each conjunct of the goal, those that it comes from.
    Follows(Sentence, Vec<(Formula, Vec<CaptionedRule>)>),
    DoesNotFollow(Answer),
}

impl Scope<'_> {
    pub fn why(&self, premise: &Sentence, goal: &Sentence, captions: &Captions) -> Limited<Explanation> {
        let whole = self.worded(premise)?;
        let (needed, sources) = match reasons(&whole, &self.worded(goal)?, &self.given()?, self.budget)? {
            Reasons::Found { needed, sources } => (needed, sources),
            Reasons::Missing { goal, counter_model } => {
                let answer =
                    self.shown_by_model(ModelRole::Counter, &whole.and(&goal.not()), counter_model)?;
                return Ok(Explanation::DoesNotFollow(answer));
            }
        };
        let needed = captions.apply(&needed, &whole, self.budget)?;
        let caption: rustc_hash::FxHashMap<Formula, Option<String>> = needed.iter().cloned().collect();
        let captioned = |rules: Vec<Formula>| {
            rules.into_iter().map(|rule| (rule.clone(), caption[&rule].clone())).collect()
        };
        let sources = sources.into_iter().map(|(goal, rules)| (goal, captioned(rules))).collect();
        Ok(Explanation::Follows(Sentence::of_rules(needed), sources))
    }

    pub fn difference(&self, old: &Sentence, new: &Sentence, captions: &Captions) -> Limited<Sentence> {
        let old = self.worded(old)?;
        let new = self.worded(new)?;
        let kept =
            if self.has_set() { self.kept()?.clone() } else { self.in_common(&old.atoms(), &new.atoms())? };
        let given = if self.types.is_empty() {
            self.given()?
        } else {
            self.types.given(&(&kept | self.formula_atoms()), self.budget)?
        };
        let lost = Formula::all(difference(&old, &new, &kept, &given, self.effort, self.budget)?);
        Ok(Sentence::of_rules(captions.apply(lost.conjuncts(), &old, self.budget)?))
    }

    /// The atoms of both, and all that speaks only of variables of both.
    pub(super) fn in_common(&self, one: &Atoms, other: &Atoms) -> Limited<Atoms> {
        let shared = &self.types.variables(one, self.budget)? & &self.types.variables(other, self.budget)?;
        let mut common = one & other;
        for (atom, meaning) in self.types.meanings(&(one ^ other), self.budget)? {
            let (staying, going): (Vec<_>, Vec<_>) =
                meaning.variables().into_iter().partition(|name| shared.contains(name));
            if going.is_empty() {
                common.insert(atom);
            } else {
                // The atom is hidden, so what it says of the shared variables must be said with their values.
                common.extend(staying.into_iter().filter_map(|name| self.types.atoms_of(name)).flatten());
            }
        }
        Ok(common)
    }
}
