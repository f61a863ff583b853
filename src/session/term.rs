//! A formula some of whose parts are exact already, but are shortened only when someone looks.
//!
//! So a question about `forget(...)` does not wait for its short form.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::{Context, advice};
use crate::base::{Budget, Limited, OrderedMap, OrderedSet, deep};
use crate::formula::{Formula, Variable};
use crate::simplify::door::Unchecked;
use crate::simplify::{Effort, Theory};

type Job = Box<dyn Fn(&Budget) -> Limited<Formula>>;

struct Draft {
    exact: Formula,
    job: RefCell<Option<Job>>,
    short: OnceCell<Formula>,
}

impl Drop for Draft {
    /// A job holds the drafts that it was made from, in a chain of any length.
    fn drop(&mut self) {
        deep(|| drop(self.job.take()));
    }
}

/// What goes with the holes of a template.
#[derive(Clone, Default)]
pub struct Attachments {
    drafts: OrderedMap<Variable, Rc<Draft>>,
    /// To be said when the formula is shown.
    notes: OrderedSet<String>,
}

#[derive(Clone)]
pub struct Term {
    template: Formula,
    attachments: Attachments,
    /// Any formula that is equivalent to it under this would have been as right.
    pub theory: Option<Theory>,
    /// The exact form that the template is the short form of.
    original: Option<Formula>,
    /// The name of each conjunct that has one, shown beside it.
    pub captions: Vec<Option<String>>,
}

impl From<Formula> for Term {
    fn from(template: Formula) -> Self {
        Attachments::default().around(template)
    }
}

impl Attachments {
    /// The template of `term`, whose attachments join these.
    pub fn absorb(&mut self, term: Term) -> Formula {
        self.drafts.extend(term.attachments.drafts);
        self.notes.extend(term.attachments.notes);
        term.template
    }

    pub fn around(self, template: Formula) -> Term {
        Term { template, attachments: self, theory: None, original: None, captions: Vec::new() }
    }
}

impl Term {
    /// The result of `compute`: at once without an effort on the exact inputs, and when it is shown, with
    /// the session's effort on the inputs as they are shown.
    pub fn draft<const N: usize>(
        context: &Context,
        inputs: [Term; N],
        compute: impl Fn(&[Formula], Option<Effort>, &Budget) -> Limited<Formula> + 'static,
    ) -> Limited<Self> {
        let notes = inputs.iter().flat_map(|input| input.attachments.notes.clone()).collect();
        let (exact, effort) =
            (compute(&inputs.each_ref().map(Term::exact), None, context.budget)?, context.settings().effort);
        let job = move |budget: &Budget| {
            let worded =
                inputs.iter().map(|input| deep(|| input.worded(budget))).collect::<Limited<Vec<_>>>()?;
            compute(&worded, Some(effort), budget)
        };
        let holes = &context.interpreter.holes;
        let hole = Variable::hole(holes.replace(holes.get() + 1));
        let draft = Draft { exact, job: RefCell::new(Some(Box::new(job))), short: OnceCell::new() };
        let drafts = OrderedMap::from_iter([(hole, Rc::new(draft))]);
        Ok(Attachments { drafts, notes }.around(Formula::variable(hole)))
    }

    pub fn unique_under(self, theory: Option<Theory>) -> Self {
        Self { theory, ..self }
    }

    /// With what belongs to `other` as a whole, and is lost when it becomes part of a formula.
    pub fn described_as(self, other: &Self) -> Self {
        Self {
            theory: other.theory.clone(),
            original: other.original.clone(),
            captions: other.captions.clone(),
            ..self
        }
    }

    pub fn with_note(mut self, note: String) -> Self {
        self.attachments.notes.insert(note);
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

    pub fn original(&self) -> Formula {
        self.original.clone().unwrap_or_else(|| self.exact())
    }

    /// The formula as it is shown.
    pub fn worded(&self, budget: &Budget) -> Limited<Formula> {
        for draft in self.attachments.drafts.values().filter(|draft| draft.short.get().is_none()) {
            let short = draft.job.borrow().as_ref().map(|job| job(budget)).transpose()?;
            let short =
                short.map(|short| Unchecked::from(short).instead_of(&draft.exact, budget)).transpose()?;
            draft.short.get_or_init(|| short.unwrap_or_else(|| draft.exact.clone()));
            draft.job.take();
        }
        Ok(self.template.substitute(&|hole| self.attachments.drafts.get(&hole)?.short.get().cloned()))
    }

    /// The same, if no part is still to be shortened.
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
        let attachments =
            Attachments { drafts: OrderedMap::default(), notes: self.attachments.notes.clone() };
        Ok(Self { original: Some(self.original()), ..attachments.around(self.worded(budget)?) })
    }

    /// The formula as it is shown, after its notes have been said.
    pub fn finish(&self, context: &Context) -> Limited<Formula> {
        let formula = self.worded(context.budget)?;
        self.attachments.notes.iter().for_each(|note| context.note(note.clone()));
        if self.is_beyond_ctl() && formula.has_fixpoint() {
            context.note(advice::on_fixpoints(&formula, self.theory.is_some(), context)?);
        }
        Ok(formula)
    }
}
