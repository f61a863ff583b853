//! A closed formula with its wording and its types.
//!
//! The result of a function is a *draft*: exact at once, and shortened only when someone looks. So a question
//! about `forget(...)` does not wait for its short form. A sentence is a template with a hole for each draft.
//! Looking fills a cache and changes nothing else, so no answer depends on what was printed.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::CaptionedRule;
use crate::base::{Budget, Limited, OrderedMap, OrderedSet, deep};
use crate::formula::fair::Fairness;
use crate::formula::{Formula, Kind, Quantifier, Time, Variable};
use crate::kripke::characterize::Outline;

use crate::simplify::door::{CHEAP_PROOF, Unchecked};
use crate::simplify::{Effort, Theory};
use crate::variables::Types;

type Job = Box<dyn Fn(&Budget) -> Limited<Formula>>;

struct Draft {
    hole: Hole,
    exact: Formula,
    /// What its short form may take for granted.
    given: Formula,
    /// For `ltl(f)`, the path formula as it was written.
    path: Option<Formula>,
    job: RefCell<Option<Job>>,
    short: OnceCell<Formula>,
}

/// A variable that no other living draft has. Its name is used again, so a long session makes few.
struct Hole(usize);

thread_local! {
    /// How many holes were ever made, and those that are free.
    static HOLES: RefCell<(usize, Vec<usize>)> = RefCell::default();
}

impl Hole {
    fn new() -> Self {
        HOLES.with_borrow_mut(|(made, free)| {
            Self(free.pop().unwrap_or_else(|| std::mem::replace(made, *made + 1)))
        })
    }
}

impl Drop for Hole {
    fn drop(&mut self) {
        // When a thread ends, there is no list left to go back to.
        let _ = HOLES.try_with(|holes| holes.borrow_mut().1.push(self.0));
    }
}

impl Draft {
    fn shorten(&self, budget: &Budget) -> Limited<()> {
        let Some(short) = self.job.borrow().as_ref().map(|job| job(budget)).transpose()? else {
            return Ok(());
        };
        let given = Theory::Formula(self.given.clone());
        let checked = Unchecked::from(short).check(&self.exact, Some(&given), CHEAP_PROOF, budget)?;
        self.short.get_or_init(|| checked.formula);
        self.job.take();
        Ok(())
    }

    /// For `ltl(f)`, that claim with no quantifier moved.
    fn as_written(&self) -> Option<Formula> {
        Some(Formula::new(Kind::Quantified(Quantifier::All, self.path.clone()?)))
    }
}

impl Drop for Draft {
    /// A job holds the drafts that it was made from, in a chain of any length.
    fn drop(&mut self) {
        deep(|| drop(self.job.take()));
    }
}

/// What must be said whenever a sentence is shown.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Caveat {
    /// It comes from the models with at most so many states.
    Bounded(usize),
}

/// What goes with the holes of a template.
#[derive(Clone, Default)]
pub struct Attachments {
    drafts: OrderedMap<Variable, Rc<Draft>>,
    caveats: OrderedSet<Caveat>,
    types: Types,
    /// A part of it has a file's fairness built in.
    is_fair: bool,
}

#[derive(Clone)]
pub struct Sentence {
    template: Formula,
    attachments: Attachments,
    /// Any formula that is equivalent to it under this would have been as right.
    pub theory: Option<Theory>,

    /// The name of each conjunct that has one, shown beside it.
    pub captions: Vec<Option<String>>,
    /// How it is shown, if it is a small characterizing formula.
    pub outline: Option<Rc<Outline>>,
    /// What it is the condition of, if it is one under a structure.
    pub local: Option<Box<super::LocalCondition>>,
}

impl From<Formula> for Sentence {
    fn from(template: Formula) -> Self {
        Attachments::default().around(template)
    }
}

impl Attachments {
    /// The template of `sentence`, whose attachments join these.
    pub fn absorb(&mut self, sentence: Sentence) -> Formula {
        self.drafts.extend(sentence.attachments.drafts);
        self.caveats.extend(sentence.attachments.caveats);
        self.types.absorb(&sentence.attachments.types);
        self.is_fair |= sentence.attachments.is_fair;
        sentence.template
    }

    /// Whether `test` holds of the template or of a draft in it.
    pub fn any_part(&self, template: &Formula, test: fn(&Formula) -> bool) -> bool {
        let mut drafts = template.free_variables().iter().filter_map(|hole| self.drafts.get(hole));
        test(template) || drafts.any(|draft| test(&draft.exact))
    }

    /// The template with the short forms of its drafts.
    pub fn worded(&self, template: &Formula, budget: &Budget) -> Limited<Formula> {
        for draft in template.free_variables().iter().filter_map(|hole| self.drafts.get(hole)) {
            draft.shorten(budget)?;
        }
        Ok(template.substitute(&|hole| self.drafts.get(&hole)?.short.get().cloned()))
    }

    pub fn around(self, template: Formula) -> Sentence {
        Sentence {
            template,
            attachments: self,
            theory: None,
            captions: Vec::new(),
            outline: None,
            local: None,
        }
    }
}

impl Sentence {
    /// The result of `compute`: at once without an effort on the exact inputs, and when it is shown, with
    /// the session's effort on the inputs as they are shown.
    pub fn draft<const N: usize>(
        inputs: [Sentence; N],
        (effort, given): (Effort, Formula),
        budget: &Budget,
        compute: impl Fn(&[Formula], Option<Effort>, &Budget) -> Limited<Formula> + 'static,
    ) -> Limited<Self> {
        let is_fair = inputs.iter().any(Sentence::is_fair);
        let caveats = inputs.iter().flat_map(|input| input.attachments.caveats.clone()).collect();
        let exact = compute(&inputs.each_ref().map(Sentence::exact), None, budget)?;
        let job = move |budget: &Budget| {
            let worded =
                inputs.iter().map(|input| deep(|| input.worded(budget))).collect::<Limited<Vec<_>>>()?;
            compute(&worded, Some(effort), budget)
        };
        let mut sentence = Self::of_job(exact, given, None, Box::new(job));
        (sentence.attachments.caveats, sentence.attachments.is_fair) = (caveats, is_fair);
        Ok(sentence)
    }

    fn of_job(exact: Formula, given: Formula, path: Option<Formula>, job: Job) -> Self {
        let draft = Draft {
            hole: Hole::new(),
            exact,
            given,
            path,
            job: RefCell::new(Some(job)),
            short: OnceCell::new(),
        };
        let hole = Variable::hole(draft.hole.0);
        Attachments { drafts: OrderedMap::from_iter([(hole, Rc::new(draft))]), ..Attachments::default() }
            .around(Formula::variable(hole))
    }

    /// One new draft, with the types and caveats of this sentence. `path` is the f of an `ltl(f)`.
    pub(super) fn replaced_by(&self, exact: Formula, path: Option<Formula>, job: Job) -> Self {
        let mut attachments = Attachments { drafts: OrderedMap::default(), ..self.attachments.clone() };
        let template = attachments.absorb(Self::of_job(exact, Formula::constant(true), path, job));
        attachments.around(template)
    }

    /// As it is shown, but with each `ltl(f)` around f as that was written.
    pub(super) fn with_claims_as_written(&self, budget: &Budget) -> Limited<Formula> {
        let template = self.template.substitute(&|hole| self.attachments.drafts.get(&hole)?.as_written());
        self.attachments.worded(&template, budget)
    }

    /// As it is shown, but with no search for a CTL form of an `ltl(f)`.
    pub(super) fn with_claims_in_place(&self, budget: &Budget) -> Limited<Formula> {
        let exact = |hole| {
            self.attachments
                .drafts
                .get(&hole)
                .filter(|draft| draft.path.is_some())
                .map(|draft| draft.exact.clone())
        };
        self.attachments.worded(&self.template.substitute(&exact), budget)
    }

    /// f, if it is `ltl(f)` or a conjunction of such claims.
    pub(super) fn as_claim_about_paths(&self) -> Option<Formula> {
        let path = |part: &Formula| match part.kind() {
            Kind::Variable(hole) => self.attachments.drafts.get(hole)?.path.clone(),
            _ => None,
        };
        self.template.conjuncts().iter().map(path).collect::<Option<Vec<_>>>().map(Formula::all)
    }

    /// With its path quantifiers restricted, and whether it has fixpoints of its own.
    pub fn on_fair_paths(&self, constraints: &[Formula], budget: &Budget) -> Limited<(Self, bool)> {
        let attachments =
            Attachments { drafts: OrderedMap::default(), is_fair: true, ..self.attachments.clone() };
        // Where no path is fair, `ltl(p)` holds, so its quantifier must stay in front.
        let formula = match constraints {
            [] => self.worded(budget)?,
            _ => self.with_claims_as_written(budget)?,
        };
        Ok((attachments.around(Fairness::apply(&formula, constraints)), formula.has_binder()))
    }

    pub fn time(&self) -> Time {
        match self.attachments.any_part(&self.template, Formula::has_path_operator) {
            true => Time::Linear,
            false => Time::Branching,
        }
    }

    /// Whether it has a path quantifier.
    pub fn is_branching(&self) -> bool {
        self.attachments.any_part(&self.template, Formula::is_branching)
    }

    pub fn is_fair(&self) -> bool {
        self.attachments.is_fair
    }

    pub fn types(&self) -> &Types {
        &self.attachments.types
    }

    pub fn with_types(mut self, types: &Types) -> Self {
        self.attachments.types.absorb(types);
        self
    }

    /// The same result in other words, which are final.
    pub fn reworded(self, formula: Formula) -> Self {
        let own = formula.clone();
        self.replaced_by(formula, None, Box::new(move |_| Ok(own.clone()))).described_as(&self)
    }

    pub fn unique_under(self, theory: Option<Theory>) -> Self {
        Self { theory, ..self }
    }

    /// With what belongs to `other` as a whole, and is lost when it becomes part of a formula.
    pub fn described_as(self, other: &Self) -> Self {
        Self {
            theory: other.theory.clone(),

            captions: other.captions.clone(),
            outline: other.outline.clone(),
            local: other.local.clone(),
            ..self
        }
    }

    pub fn with_caveat(mut self, caveat: Caveat) -> Self {
        self.attachments.caveats.insert(caveat);
        self
    }

    /// A fixpoint variable that is free in it.
    pub fn free_variable(&self) -> Option<Variable> {
        self.template
            .free_variables()
            .iter()
            .copied()
            .find(|variable| !self.attachments.drafts.contains_key(variable))
    }

    /// An equivalent formula, at once.
    pub fn exact(&self) -> Formula {
        self.template.substitute(&|hole| Some(self.attachments.drafts.get(&hole)?.exact.clone()))
    }

    /// Its conjuncts with their captions.
    pub fn rules(&self) -> Vec<CaptionedRule> {
        self.exact().conjuncts().iter().cloned().zip(self.captions.iter().cloned()).collect()
    }

    pub fn of_rules(rules: Vec<CaptionedRule>) -> Self {
        let (conjuncts, captions): (Vec<_>, _) = rules.into_iter().unzip();
        Self { captions, ..Formula::all(conjuncts).into() }
    }

    /// The formula as it is shown.
    pub fn worded(&self, budget: &Budget) -> Limited<Formula> {
        self.attachments.worded(&self.template, budget)
    }

    /// The formula as it is shown, if no part is still to be shortened.
    pub fn if_worded(&self) -> Option<Formula> {
        let formula =
            self.template.substitute(&|hole| self.attachments.drafts.get(&hole)?.short.get().cloned());
        formula.is_closed().then_some(formula)
    }

    /// Whether a function has left fixpoints in it, once it is worded.
    pub fn is_beyond_ctl(&self) -> bool {
        self.attachments.drafts.values().any(|draft| draft.short.get().is_some_and(Formula::has_binder))
    }

    /// Whether a part of it is a result in its rough form, with fixpoints that its short form may lack.
    pub fn is_rough(&self) -> bool {
        self.attachments.drafts.values().any(|draft| draft.exact.has_fixpoint())
    }

    /// The same with all parts shortened.
    pub fn settled(&self, budget: &Budget) -> Limited<Self> {
        let attachments = Attachments { drafts: OrderedMap::default(), ..self.attachments.clone() };
        Ok(attachments.around(self.worded(budget)?))
    }

    pub fn caveats(&self) -> impl Iterator<Item = Caveat> {
        self.attachments.caveats.iter().copied()
    }
}
