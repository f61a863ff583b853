//! Path formulas as formulas about structures, and the paths of a formula's models.

use super::{Fault, Scope, Sentence, Workspace};
use crate::base::{Budget, Limited};
use crate::decide::entails;
use crate::forget::paths::{path_fixpoints, paths, quantified};
use crate::forget::{forget_readably, with_given};
use crate::formula::{Formula, Junctor, Kind, Quantifier, Time};
use crate::simplify::{Effort, Shortener, Style, Theory};
use crate::tuning::share;

/// `A` or `E` of a path formula, which may have fixpoint variables that are bound outside it.
pub fn exactly_quantified(quantifier: Quantifier, path: &Formula, budget: &Budget) -> Result<Formula, Fault> {
    let is_open_claim = |part: &&Formula| {
        !part.is_closed() && part.quantifier().is_some_and(|quantifier| quantifier != Quantifier::Path)
    };
    if path_fixpoints(path).next().is_some()
        && (!path.is_closed() || path.subformulas().iter().any(is_open_claim))
    {
        return Err(Fault::MixedFixpoint);
    }
    Ok(quantified(quantifier, path, budget)?)
}

/// A rule that is in CTL already keeps its shape. Any other gets a CTL form if one is found.
fn in_ctl_if_possible(
    exact: &Formula,
    junctor: Junctor,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    let shortener = Shortener::new(effort, budget);
    let mut rules = exact.parts(junctor).to_vec();
    budget.attempt(effort.share(share::CTL_FOR_PATHS), || {
        for rule in rules.iter_mut().filter(|rule| rule.has_fixpoint()) {
            let is_claim = matches!(rule.kind(), Kind::Quantified(..));
            *rule = if is_claim { shortener.in_ctl(rule)? } else { shortener.shorten(rule)? };
        }
        Ok(())
    })?;
    Ok(Formula::junction(junctor, rules))
}

impl Sentence {
    /// `ltl` or `E` of this path formula.
    pub fn quantified(&self, quantifier: Quantifier, effort: Effort, budget: &Budget) -> Result<Self, Fault> {
        let path = self.worded(budget)?;
        let exact = exactly_quantified(quantifier, &path, budget)?;
        let is_all = quantifier == Quantifier::All;
        let own = exact.clone();
        let job =
            move |budget: &Budget| in_ctl_if_possible(&own, Junctor::And.signed(is_all), effort, budget);
        let written = (is_all && path_fixpoints(&path).next().is_none()).then_some(path);
        Ok(self.replaced_by(exact, written, Box::new(job)))
    }
}

impl Workspace<'_> {
    /// Beside a structure or a branching formula, a path formula f stands for `ltl(f)`.
    pub fn lift(&self, operands: Vec<&mut Sentence>, has_structure: bool) -> Result<(), Fault> {
        let is_branching = |own: &&mut Sentence| own.time() == Time::Branching && own.is_branching();
        if has_structure || operands.iter().any(is_branching) {
            for sentence in operands.into_iter().filter(|own| own.time() == Time::Linear) {
                *sentence = sentence.quantified(Quantifier::All, self.effort, self.budget)?;
            }
        }
        Ok(())
    }
}

impl Scope<'_> {
    pub fn paths(&self, sentence: &Sentence) -> Limited<Sentence> {
        let as_written = sentence.with_claims_as_written(self.budget)?;
        if as_written.is_universal() {
            return Ok(sentence.clone().reworded(Time::Linear.adopt(&as_written)));
        }
        let given = self.given()?;
        let exact = paths(&with_given(&as_written, &as_written.atoms(), &given), self.budget)?;
        let universal = as_written.conjuncts().iter().filter(|rule| rule.is_universal());
        let own_words = Time::Linear.adopt(&Formula::all(universal.cloned()));
        let given = Time::Linear.adopt(&given);
        let assumed = given.clone();
        let compute = move |_: &[Formula], effort: Option<Effort>, budget: &Budget| {
            let Some(effort) = effort else { return Ok(exact.clone()) };
            let source = Time::Linear.adopt(&as_written);
            let shortener =
                Shortener::new(effort, budget).in_style(Style::of(&source).into()).given(&assumed);
            let rest = shortener.shorten_under(&exact, &Theory::Formula(own_words.clone()))?;
            let rest = shortener.restyle(&[rest], &source, &Default::default())?;
            shortener.without_implied(&own_words.and(&rest).folded())
        };
        self.draft([], given, compute)
    }

    /// Whether forgetting from an `ltl(...)` is quickly seen to give more than `ltl` of forgetting on single paths.
    pub fn differs_on_paths(&self, source: &Sentence, result: &Sentence) -> Limited<bool> {
        let Some(path) = source.as_claim_about_paths().filter(|path| !path.is_branching()) else {
            return Ok(false);
        };
        let hidden = self.hidden()?;
        let given = self.given()?;
        let compare = || {
            let on_paths = Time::Linear.adopt(&given);
            let source = with_given(&path, hidden, &on_paths);
            let weaker = forget_readably(&source, hidden, &on_paths, Effort(0), self.budget)?;
            let weaker = quantified(Quantifier::All, &weaker, self.budget)?;
            Ok(!entails(&weaker.and(&given).folded(), &result.exact(), self.budget)?)
        };
        Ok(self.budget.optional(self.effort.share(share::PATHS_DIFFER), compare)? == Some(true))
    }
}
