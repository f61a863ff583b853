//! The values that expressions have.

use std::cell::OnceCell;
use std::rc::Rc;

pub use super::set::Set;
use super::term::Term;
use crate::base::{Budget, Limited, Name};
use crate::formats::smv;
use crate::formula::{Atoms, Formula};
use crate::kripke::Kripke;
use crate::linear::Linear;
use crate::render::document::Block;
use crate::render::tree::Forest;
use crate::render::{Printer, structure};
use crate::types::Types;

#[derive(Clone)]
pub enum Value {
    Formula(Term),
    Structure(Structure),
    Set(Set),
    Number(u64),
    /// The distance between bisimilar states.
    Never,
    Tree(Rc<Forest>),
    Report(Report),
    /// The argument of `ltl`.
    Linear(Rc<Linear>),
}

#[derive(Clone)]
pub struct Structure {
    pub kripke: Kripke,
    pub name: Option<Name>,
    /// The SMV file whose states these are.
    pub smv: Option<Rc<smv::Model>>,
    /// For a witness, the formula that any other would have to satisfy.
    pub witness_of: Option<Formula>,
}

type Writer = dyn Fn(&Budget) -> Limited<Vec<Block>>;

/// What is worked out only when it is shown, such as the evidence for an answer.
#[derive(Clone)]
pub struct Report {
    pub form: ReportForm,
    write: Rc<Writer>,
    written: Rc<OnceCell<Vec<Block>>>,
    /// Those of the formulas in it.
    pub types: Types,
    /// To be said when it is shown.
    pub note: Option<String>,
}

impl Report {
    /// All of it but the verdict of an answer.
    pub fn blocks(&self, budget: &Budget) -> Limited<&[Block]> {
        if let Some(known) = self.written.get() {
            return Ok(known);
        }
        let blocks = (self.write)(budget)?;
        Ok(self.written.get_or_init(|| blocks))
    }

    fn text(&self, printer: &Printer) -> Limited<String> {
        let body = printer.blocks(self.blocks(printer.budget)?)?;
        let ReportForm::Answer(verdict) = self.form else { return Ok(body) };
        Ok(format!("{}\n{body}", yes_or_no(verdict)).trim_end().to_owned())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReportForm {
    /// The first word is the verdict, and the rest evidence.
    Answer(bool),
    /// Each line starts with a verdict, and the first so many are on CTL.
    Verdicts {
        all_hold: bool,
        ctl_count: usize,
    },
    /// A chain of equivalences, of which only the last matters.
    Derivation,
    Prose,
}

pub fn yes_or_no(verdict: bool) -> &'static str {
    if verdict { "yes" } else { "no" }
}

impl From<Kripke> for Value {
    fn from(kripke: Kripke) -> Self {
        Self::Structure(Structure { kripke, name: None, smv: None, witness_of: None })
    }
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula.into())
    }
}

impl Value {
    pub fn report(form: ReportForm, write: impl Fn(&Budget) -> Limited<Vec<Block>> + 'static) -> Self {
        Self::Report(Report {
            form,
            write: Rc::new(write),
            written: Rc::default(),
            types: Types::default(),
            note: None,
        })
    }

    pub fn answer(verdict: bool, evidence: impl Fn(&Budget) -> Limited<Vec<Block>> + 'static) -> Self {
        Self::report(ReportForm::Answer(verdict), evidence)
    }

    /// An answer whose evidence is at hand.
    pub fn answer_with(verdict: bool, evidence: Vec<Block>) -> Self {
        Self::answer(verdict, move |_| Ok(evidence.clone()))
    }

    pub fn plain_answer(verdict: bool) -> Self {
        Self::answer_with(verdict, Vec::new())
    }

    pub fn with_note(self, note: Option<String>) -> Self {
        if let Self::Report(report) = self { Self::Report(Report { note, ..report }) } else { self }
    }

    /// The types of SMV files that travel with it.
    pub fn types(&self) -> Option<&Types> {
        match self {
            Self::Formula(term) => Some(term.types()),
            Self::Report(report) => Some(&report.types),
            _ => None,
        }
    }

    pub fn with_types(self, types: &Types) -> Self {
        match self {
            Self::Formula(term) => Self::Formula(term.with_types(types)),
            Self::Report(report) => Self::Report(Report { types: types.clone(), ..report }),
            _ => self,
        }
    }

    pub fn verdict(&self) -> Option<bool> {
        match self {
            Self::Report(Report {
                form: ReportForm::Answer(verdict) | ReportForm::Verdicts { all_hold: verdict, .. },
                ..
            }) => Some(*verdict),
            _ => None,
        }
    }

    /// What an answer says after its verdict.
    pub fn evidence(&self, budget: &Budget) -> Limited<&[Block]> {
        if let Self::Report(report) = self { report.blocks(budget) } else { Ok(&[]) }
    }

    pub fn named(self, name: Name) -> Self {
        if let Self::Structure(structure) = self {
            Self::Structure(Structure { name: Some(name), ..structure })
        } else {
            self
        }
    }

    pub fn description(&self) -> &'static str {
        match self {
            Self::Formula(_) => "a formula",
            Self::Linear(_) => "a formula of LTL",
            Self::Structure(_) => "a structure",
            Self::Set(_) => "a set",
            Self::Number(_) => "a number",
            Self::Never => "`never`",
            Self::Tree(_) => "a tree",
            Self::Report(Report { form: ReportForm::Prose | ReportForm::Derivation, .. }) => "a text",
            Self::Report(_) => "an answer",
        }
    }

    pub fn text(&self, printer: &Printer) -> Limited<String> {
        Ok(match self {
            Self::Formula(Term { outline: Some(outline), .. }) => printer.outline(outline)?,
            Self::Formula(term) if !term.captions.is_empty() => printer.rules(&term.rules())?,
            Self::Formula(term) => printer.formula(&term.worded(printer.budget)?)?,
            Self::Structure(own) => {
                structure::model(own.name.map_or("Result", Name::as_str), &own.kripke, printer.budget)?
            }
            Self::Set(set @ Set::AllBut(_)) => format!("!{}", structure::set(set.members())),
            Self::Set(set) => structure::set(set.members()),
            Self::Number(number) => number.to_string(),
            Self::Never => "never".into(),
            Self::Linear(linear) => printer.formula(&linear.formula(printer.budget)?)?,
            Self::Tree(forest) => forest.ascii(),
            Self::Report(report) => report.text(printer)?,
        })
    }

    /// The atoms of a formula or a structure.
    pub fn atoms(&self) -> Atoms {
        match self {
            Self::Formula(term) => term.exact().atoms(),
            Self::Structure(structure) => structure.kripke.atoms(),
            _ => Atoms::new(),
        }
    }
}
