//! Short, readable forms.
//!
//! `rewrite` and `equations` apply rules. `prune` and `guess` propose changes that fit sample structures,
//! and `oracle` verifies them. `conjuncts` points all of these at the parts of a long specification, and
//! `mining` finds the CTL rules that follow from one. `instances`, `idiom` and `restyle` bring back the author's
//! patterns. `style` says which of two forms is easier to read, and whatever is made leaves through `door`.

mod conjuncts;
pub mod door;
mod edit;
pub mod equations;
mod guess;
pub mod idiom;
pub mod instances;
pub mod mining;
mod offers;
mod oracle;
mod pool;
mod prune;
pub mod redundancy;
mod restyle;
pub mod rewrite;
mod samples;
mod style;
mod variables;

use std::rc::Rc;

use crate::base::{Budget, Limited};
use crate::decide::{decide, entails, some_model};
use crate::formula::evaluate::{Algebra, Evaluator};
use crate::formula::hidden::Hidden;
use crate::formula::{Atoms, Formula, Junctor, Kind};
use crate::kripke::batch::{count, without};
use crate::kripke::bisimulation::Distinguisher;
use crate::kripke::check::Checker;
use crate::kripke::refine::Refinement;
use crate::kripke::{Kripke, State};
use crate::tuning::simplify::{CHEAP_EXPANSION, LARGEST_EXPANSION, LONGEST_FACTOR};
use crate::tuning::{Share, cost, share};
use guess::Ambition;
use mining::Task;
use oracle::Oracle;
use rewrite::Rewriter;
use samples::{Samples, Walk};
pub use style::Style;

/// How many steps the search for a short form may take, in thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort(pub u64);

impl Default for Effort {
    fn default() -> Self {
        Self(30_000)
    }
}

impl Effort {
    /// What is left after so many steps.
    pub fn less(self, steps: u64) -> Self {
        Self(self.0.saturating_sub(steps / 1000))
    }
    /// In steps.
    pub fn share(self, Share { times, over }: Share) -> u64 {
        self.0.saturating_mul(1000).saturating_mul(times) / over
    }
}

/// What a formula is assumed or interpreted under.
#[derive(Clone)]
pub enum Theory {
    Formula(Formula),
    Structure(Kripke),
}

#[derive(Clone)]
pub struct Shortener<'a> {
    budget: &'a Budget,
    pub effort: Effort,
    style: Rc<Style>,
    /// These hold in all structures that matter, so a result need only be equivalent under them.
    given: Rc<[(Formula, Atoms)]>,
}

impl<'a> Shortener<'a> {
    pub fn new(effort: Effort, budget: &'a Budget) -> Self {
        Self { budget, effort, style: Rc::default(), given: Rc::default() }
    }

    pub fn in_style(self, style: Rc<Style>) -> Self {
        Self { style, ..self }
    }

    pub fn with_effort(&self, effort: Effort) -> Self {
        Self { effort, ..self.clone() }
    }

    pub fn given(self, given: &Formula) -> Self {
        Self { given: given.conjuncts().iter().map(|part| (part.clone(), part.atoms())).collect(), ..self }
    }

    /// What is given about the atoms of `formula`.
    fn given_for(&self, formula: &Formula) -> Formula {
        let atoms = if self.given.is_empty() { Atoms::new() } else { formula.atoms() };
        Formula::all(
            self.given.iter().filter(|(_, own)| !own.is_disjoint(&atoms)).map(|(part, _)| part.clone()),
        )
    }

    /// What is given about the atoms of `formula`, if anything is.
    fn theory_for(&self, formula: &Formula) -> Option<Theory> {
        Some(self.given_for(formula)).filter(|given| given.as_constant().is_none()).map(Theory::Formula)
    }

    /// A short equivalent formula, in CTL if one is found.
    pub fn shorten(&self, formula: &Formula) -> Limited<Formula> {
        self.budget.report("shortening", None, None);
        let mut conjuncts = self.rewrite(formula)?.conjuncts().to_vec();
        self.budget.attempt(self.effort.share(share::WHOLE), || self.shorten_path_claims(&mut conjuncts))?;
        if let Some(constant) = self.as_constant(&Formula::all(conjuncts.iter().cloned()))? {
            return Ok(constant);
        }
        self.budget.attempt(self.effort.share(share::WHOLE), || self.shorten_conjuncts(&mut conjuncts))?;
        self.finish(&Formula::all(conjuncts))
    }

    /// Shortens the inside of each `ltl(...)` as a formula about single paths.
    fn shorten_path_claims(&self, conjuncts: &mut Vec<Formula>) -> Limited<()> {
        let on_paths = Self { given: Rc::default(), ..self.with_effort(Effort(self.effort.0 / 2)) };
        for place in (0..conjuncts.len()).rev() {
            if let Kind::Quantified(quantifier, path) = conjuncts[place].kind()
                && !path.is_branching()
                && !self.style.own_words.contains(&conjuncts[place])
            {
                let short = on_paths.shorten_contract(path)?.quantified(*quantifier);
                conjuncts.splice(place..=place, short.conjuncts().iter().cloned());
            }
        }
        Ok(())
    }

    /// The premise of an implication between temporal formulas stays its premise.
    fn shorten_contract(&self, path: &Formula) -> Limited<Formula> {
        match path.kind() {
            Kind::Implies(assumptions, guarantees) if assumptions.is_temporal() => {
                let is_own = self.style.own_words.contains(assumptions);
                let assumptions = if is_own { assumptions.clone() } else { self.shorten(assumptions)? };
                Ok(assumptions.implies(&self.shorten(guarantees)?).folded())
            }
            _ => self.shorten(path),
        }
    }

    /// A CTL form of an `ltl(...)` or an `E(...)`, if one is found; else the formula as it is.
    pub fn in_ctl(&self, claim: &Formula) -> Limited<Formula> {
        let expansion = self.budget.attempt(CHEAP_EXPANSION, || claim.expansion(self.budget))?;
        let Some(expansion) = expansion.filter(|expansion| expansion.size() <= LARGEST_EXPANSION) else {
            return Ok(claim.clone());
        };
        let short = self.shorten(&expansion)?;
        Ok(if short.has_fixpoint() { claim.clone() } else { short })
    }

    /// For a conjunction whose parts are short already: takes out what they say twice, and merges nothing.
    pub fn settle(&self, formula: &Formula) -> Limited<Formula> {
        let formula = formula.folded();
        if let Some(constant) = self.as_constant(&formula)? {
            return Ok(constant);
        }
        let mut conjuncts = formula.conjuncts().to_vec();
        self.budget.attempt(self.effort.share(share::WHOLE), || self.trim_conjuncts(&mut conjuncts))?;
        Ok(Formula::all(conjuncts))
    }

    /// Without the conjuncts that follow from the others.
    pub fn without_implied(&self, formula: &Formula) -> Limited<Formula> {
        let mut conjuncts = formula.conjuncts().to_vec();
        self.drop_implied(&mut conjuncts)?;
        Ok(Formula::all(conjuncts))
    }

    /// The negation, with the author's operators as far as no search is needed for that.
    pub fn negation(&self, formula: &Formula) -> Limited<Formula> {
        let translated = idiom::Translator::new(&self.style).translate(formula, false);
        let forms = [self.rewrite(&formula.negated())?, self.rewrite(&translated)?, translated];
        Ok(forms
            .into_iter()
            .reduce(|one, other| self.style.easier_of(one, other))
            .expect("there are three forms"))
    }

    /// `false` for a specification that contradicts itself, however far apart its conjuncts are.
    fn as_constant(&self, formula: &Formula) -> Limited<Option<Formula>> {
        let whole = formula.and(&self.given_for(formula)).folded();
        if whole.conjuncts().len() < 2 {
            return Ok(None);
        }
        let verdict =
            self.budget.attempt(self.effort.share(share::CONTRADICTION), || decide(&whole, self.budget))?;
        Ok(verdict.filter(|verdict| !verdict.is_satisfiable()).map(|_| Formula::constant(false)))
    }

    fn finish(&self, formula: &Formula) -> Limited<Formula> {
        let rewritten = equations::without_aliases(&self.rewrite(formula)?, &self.style.own_words);
        Ok(variables::rename(&rewritten, &self.style.own_words))
    }

    /// With the conjuncts that have fixpoints last, unless they are the user's.
    pub fn with_fixpoints_last(&self, formula: &Formula) -> Formula {
        let mut conjuncts = formula.conjuncts().to_vec();
        conjuncts.sort_by_key(|part| part.has_binder() && !self.style.own_words.contains(part));
        Formula::all(conjuncts)
    }

    /// The rules in the order of how many near misses each excludes, for its size, that those before it let through.
    /// The conditions on the start stand together, where the first of them does.
    pub fn most_telling_first(&self, mut rules: Vec<Formula>) -> Limited<Vec<Formula>> {
        let whole = Formula::all(rules.iter().cloned());
        let truth = Formula::constant(true);
        let batch = Samples::new(&whole, &truth, Walk::USUAL, self.budget)?.batch();
        let mut evaluator = Evaluator::new(&batch, self.budget);
        let mut truths = rules.iter().map(|rule| evaluator.value(rule)).collect::<Limited<Vec<_>>>()?;
        let mut open = batch.constant(true);
        let mut ordered = Vec::new();
        while !rules.is_empty() {
            let worth =
                |place: usize| count(&without(&open, &truths[place])) as f64 / rules[place].size() as f64;
            let worths = Vec::from_iter((0..rules.len()).map(worth));
            let best = (1..rules.len())
                .fold(0, |best, place| if worths[place] > worths[best] { place } else { best });
            self.budget.spend(rules.len() * cost::LOOKUP)?;
            batch.combine(Junctor::And, &mut open, &truths.remove(best));
            ordered.push(rules.remove(best));
        }
        if let Some(first) = ordered.iter().position(|rule| rule.as_invariant().is_none()) {
            ordered[first..].sort_by_key(|rule| rule.as_invariant().map_or(rule.size(), |_| u64::MAX));
        }
        Ok(ordered)
    }

    /// The formula without the operands and operators that it does not need under `theory`.
    pub fn pruned_under(&self, formula: &Formula, theory: &Theory) -> Limited<Formula> {
        let mut best = self.rewrite(formula)?;
        self.budget.attempt(self.effort.share(share::WHOLE), || {
            self.prune(
                &mut Oracle::new(
                    &best.clone(),
                    Some(theory),
                    self.effort.share(share::PROOF_UNDER_RULES),
                    self.budget,
                )?,
                &mut best,
            )
        })?;
        self.finish(&best)
    }

    /// A short formula over the same atoms that is equivalent under `theory`.
    pub fn shorten_under(&self, formula: &Formula, theory: &Theory) -> Limited<Formula> {
        let mut best = self.rewrite(formula)?;
        let theory = &match theory {
            Theory::Formula(assumed) => {
                Theory::Formula(assumed.and(&self.given_for(&assumed.and(formula))).folded())
            }
            structure => structure.clone(),
        };
        if let Theory::Structure(structure) = theory {
            let separator = || separator(formula, structure, self.budget);
            if let Some(found) = self.budget.attempt(self.effort.share(share::SEPARATOR), separator)? {
                best = self.style.easier_of(best, self.rewrite(&found)?);
            }
        }
        self.budget.attempt(self.effort.share(share::UNDER_THEORY), || {
            self.improve(&mut best, Some(theory), Ambition::Shortest)
        })?;
        self.shorten(&best)
    }

    fn rewrite(&self, formula: &Formula) -> Limited<Formula> {
        self.budget.traced("rewriting", || Rewriter::new(&self.style, self.budget).rewrite(formula))
    }

    /// Replaces `best` by better and better formulas, for as long as the budget lasts.
    fn improve(&self, best: &mut Formula, theory: Option<&Theory>, ambition: Ambition) -> Limited<()> {
        let mut oracle = Oracle::new(best, theory, self.effort.share(share::ONE_PROOF), self.budget)?;
        if best.has_fixpoint() {
            self.budget.attempt(self.effort.share(share::CTL_GUESS), || {
                self.guess(&mut oracle, best, Ambition::Plain)
            })?;
        }
        if best.has_fixpoint() && self.style.own_words.is_empty() && self.mine(best)? {
            oracle = Oracle::new(best, theory, self.effort.share(share::ONE_PROOF), self.budget)?;
        }
        if best.has_fixpoint() {
            self.budget
                .attempt(self.effort.share(share::SINGLE_MODEL), || self.spell_out_single_model(best))?;
        }
        self.budget.attempt(self.effort.share(share::FIRST_PRUNING), || self.prune(&mut oracle, best))?;
        self.guess(&mut oracle, best, ambition)?;
        self.prune(&mut oracle, best)
    }

    /// Replaces it by rules that it implies, if they say all of it.
    fn mine(&self, best: &mut Formula) -> Limited<bool> {
        let nothing = Atoms::new();
        let task = Task {
            specification: best,
            hidden: &Hidden::new(&nothing),
            exact: best,
            known: &[],
            misses: &[],
        };
        let mined = task.mine(self.effort.share(share::MINING_A_FORMULA), self.budget)?;
        let is_complete = mined.is_complete;
        if is_complete {
            *best = self.rewrite(&Formula::all(mined.rules))?;
        }
        Ok(is_complete)
    }

    /// A formula with one model up to bisimulation is that model's characterizing formula.
    fn spell_out_single_model(&self, best: &mut Formula) -> Limited<()> {
        let Some(model) = some_model(best, self.budget)?.filter(|_| best.has_fixpoint()) else {
            return Ok(());
        };
        let model = model.on_atoms(&best.atoms()).minimized(self.budget)?;
        if entails(best, &model.characterizing_system(), self.budget)? {
            let plain =
                model.lasso_formula().map_or_else(|| model.characterizing_formula(self.budget), Ok)?;
            let plain = best.time().adopt(&plain);
            if plain.size() <= LONGEST_FACTOR.saturating_mul(best.size()) {
                *best = self.rewrite(&plain)?;
            }
        }
        Ok(())
    }
}

/// A CTL formula that agrees with `formula` at the initial states, made of what tells them apart.
fn separator(formula: &Formula, structure: &Kripke, budget: &Budget) -> Limited<Formula> {
    let minimal = structure.on_atoms(&formula.atoms()).minimized(budget)?;
    let truth = Checker::new(&minimal, budget).states(formula)?;
    let (yes, no): (Vec<State>, Vec<State>) =
        minimal.initial().iter().partition(|state| truth.contains(state.index()));
    let refinement = Refinement::new(&minimal, budget)?;
    let mut distinguisher = Distinguisher::new(&minimal, &refinement, budget);
    let cases = yes.iter().map(|state| distinguisher.single_out(*state, &no, true));
    Ok(Formula::any(cases.collect::<Limited<Vec<_>>>()?).folded())
}
