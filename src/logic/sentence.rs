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
use crate::formula::{Formula, Variable};
use crate::kripke::characterize::Outline;
use crate::linear::Linear;
use crate::simplify::door::{CHEAP_PROOF, Unchecked};
use crate::simplify::{Effort, Shortener, Theory};
use crate::variables::Types;

type Job = Box<dyn Fn(&Budget) -> Limited<Formula>>;

struct Draft {
    hole: Hole,
    exact: Formula,
    /// What its short form may take for granted.
    given: Formula,
    /// If it says that all paths satisfy a formula, that claim.
    linear: Option<Rc<Linear>>,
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

    fn of_job(exact: Formula, given: Formula, linear: Option<Rc<Linear>>, job: Job) -> Self {
        let draft = Draft {
            hole: Hole::new(),
            exact,
            given,
            linear,
            job: RefCell::new(Some(job)),
            short: OnceCell::new(),
        };
        let hole = Variable::hole(draft.hole.0);
        Attachments { drafts: OrderedMap::from_iter([(hole, Rc::new(draft))]), ..Attachments::default() }
            .around(Formula::variable(hole))
    }

    /// A translation that is in CTL already keeps the shape of the formula.
    pub fn of_linear(linear: Rc<Linear>, effort: Effort, budget: &Budget) -> Limited<Self> {
        let exact = linear.formula(budget)?;
        let given = Formula::constant(true);
        let own = exact.clone();
        let shorten = move |part: &Formula, budget: &Budget| {
            if part.has_fixpoint() { Shortener::new(effort, budget).shorten(part) } else { Ok(part.clone()) }
        };
        let job = move |budget: &Budget| {
            own.conjuncts()
                .iter()
                .map(|part| shorten(part, budget))
                .collect::<Limited<Vec<_>>>()
                .map(Formula::all)
        };
        Ok(Self::of_job(exact, given, Some(linear), Box::new(job)))
    }

    /// With its path quantifiers restricted, and whether it has fixpoints that are no translation of LTL.
    pub fn on_fair_paths(
        mut self,
        constraints: &[Formula],
        effort: Effort,
        budget: &Budget,
    ) -> Limited<(Self, bool)> {
        let mut attachments =
            Attachments { drafts: OrderedMap::default(), is_fair: true, ..self.attachments.clone() };
        let mut claims = OrderedMap::default();
        for (hole, draft) in self.attachments.drafts.clone() {
            if let Some(linear) = &draft.linear {
                let fair = linear
                    .with_states(|state| Fairness::apply(state, constraints))
                    .on_fair_paths(constraints);
                claims.insert(hole, attachments.absorb(Self::of_linear(Rc::new(fair), effort, budget)?));
                self.attachments.drafts.shift_remove(&hole);
            }
        }
        let open = self.worded(budget)?;
        let template = Fairness::apply(&open, constraints).substitute(&|hole| claims.get(&hole).cloned());
        Ok((attachments.around(template), open.has_fixpoint()))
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
        let mut attachments = Attachments { drafts: OrderedMap::default(), ..self.attachments.clone() };
        let template = attachments.absorb(Self::of_job(
            formula,
            Formula::constant(true),
            None,
            Box::new(move |_| Ok(own.clone())),
        ));
        attachments.around(template).described_as(&self)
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
        for draft in self.attachments.drafts.values().filter(|draft| draft.short.get().is_none()) {
            let short = draft.job.borrow().as_ref().map(|job| job(budget)).transpose()?;
            let given = Theory::Formula(draft.given.clone());
            let check = |short| Unchecked::from(short).check(&draft.exact, Some(&given), CHEAP_PROOF, budget);
            let short = short.map(check).transpose()?.map(|checked| checked.formula);
            draft.short.get_or_init(|| short.unwrap_or_else(|| draft.exact.clone()));
            draft.job.take();
        }
        Ok(self.template.substitute(&|hole| self.attachments.drafts.get(&hole)?.short.get().cloned()))
    }

    /// The formula as it is shown, if no part is still to be shortened.
    pub fn if_worded(&self) -> Option<Formula> {
        let formula =
            self.template.substitute(&|hole| self.attachments.drafts.get(&hole)?.short.get().cloned());
        formula.is_closed().then_some(formula)
    }

    /// Whether a function has left fixpoints in it, once it is worded.
    pub fn is_beyond_ctl(&self) -> bool {
        self.attachments.drafts.values().any(|draft| draft.short.get().is_some_and(Formula::has_fixpoint))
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
