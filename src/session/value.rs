//! The values that expressions have.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::base::{Budget, Limited, Name};
use crate::formula::{Atoms, Formula};

use crate::logic::{Answer, File, Sentence, Set, Structure};
use crate::render::document::Block;
pub use crate::render::document::yes_or_no;
use crate::render::tree::Forest;
use crate::variables::Types;

#[derive(Clone)]
pub enum Value {
    Formula(Sentence),
    Structure(Structure),
    /// A structure whose states were not at hand when its file was read, and its name.
    File(Rc<File>, Option<Name>),
    Set(Set),
    Number(u64),
    /// The distance between bisimilar states.
    Never,
    Tree(Rc<Forest>),
    Answer(Answer),
    Report(Report),
}

type Writer = dyn Fn(&Budget) -> Limited<Vec<Block>>;

/// A text that is worked out only when it is shown, such as a derivation.
#[derive(Clone)]
pub struct Report {
    pub form: ReportForm,
    write: Rc<Writer>,
    written: Rc<OnceCell<Vec<Block>>>,
    /// Those of the formulas in it.
    pub types: Types,
    /// To be said when it is shown.
    pub note: Option<String>,
    /// For a list of specifications, each with its verdict if it was checked.
    pub verdicts: Rc<[(Option<bool>, String)]>,
}

impl Report {
    pub fn blocks(&self, budget: &Budget) -> Limited<&[Block]> {
        if let Some(known) = self.written.get() {
            return Ok(known);
        }
        let blocks = (self.write)(budget)?;
        Ok(self.written.get_or_init(|| blocks))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReportForm {
    /// Each line starts with a verdict, and the first so many are on CTL.
    Verdicts {
        all_hold: bool,
        ctl_count: usize,
    },
    /// A chain of equivalences, of which only the last matters.
    Derivation,
    Prose,
}

impl From<Structure> for Value {
    fn from(structure: Structure) -> Self {
        Self::Structure(structure)
    }
}

impl From<Sentence> for Value {
    fn from(sentence: Sentence) -> Self {
        Self::Formula(sentence)
    }
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula.into())
    }
}

impl From<Answer> for Value {
    fn from(answer: Answer) -> Self {
        Self::Answer(answer)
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
            verdicts: Rc::default(),
        })
    }

    /// A list of specifications, with what is to be said about it.
    pub fn with_verdicts(self, verdicts: Rc<[(Option<bool>, String)]>, note: Option<String>) -> Self {
        if let Self::Report(report) = self { Self::Report(Report { note, verdicts, ..report }) } else { self }
    }

    /// The types of SMV files that travel with it.
    pub fn types(&self) -> Option<&Types> {
        match self {
            Self::Formula(sentence) => Some(sentence.types()),
            Self::Structure(structure) => Some(&structure.types),
            Self::Answer(answer) => Some(&answer.types),
            Self::Report(report) => Some(&report.types),
            _ => None,
        }
    }

    /// A structure is left as it is, since it has the types of its own variables.
    pub fn with_types(self, types: &Types) -> Self {
        match self {
            Self::Formula(sentence) => Self::Formula(sentence.with_types(types)),
            Self::Answer(mut answer) => {
                answer.types.absorb(types);
                Self::Answer(answer)
            }
            Self::Report(report) => Self::Report(Report { types: types.clone(), ..report }),
            _ => self,
        }
    }

    pub fn verdict(&self) -> Option<bool> {
        match self {
            Self::Answer(answer) => Some(answer.verdict),
            Self::Report(Report { form: ReportForm::Verdicts { all_hold, .. }, .. }) => Some(*all_hold),
            _ => None,
        }
    }

    pub fn named(self, name: Name) -> Self {
        match self {
            Self::Structure(structure) => Self::Structure(Structure { name: Some(name), ..structure }),
            Self::File(file, _) => Self::File(file, Some(name)),
            _ => self,
        }
    }

    /// What it is, in a word.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Formula(_) => "formula",
            Self::Structure(_) | Self::File(..) => "structure",
            Self::Set(_) => "set",
            Self::Number(_) => "number",
            Self::Never => "`never`",
            Self::Tree(_) => "tree",
            _ if self.verdict().is_some() => "answer",
            Self::Answer(_) | Self::Report(_) => "text",
        }
    }

    /// The noun with its article.
    pub fn description(&self) -> String {
        match self {
            Self::Never => self.noun().into(),
            _ if self.verdict().is_some() => format!("an {}", self.noun()),
            _ => format!("a {}", self.noun()),
        }
    }

    /// The atoms of a formula or a structure.
    pub fn atoms(&self) -> Atoms {
        match self {
            Self::Formula(sentence) => sentence.exact().atoms(),
            Self::Structure(structure) => {
                structure.kripke.vocabulary().chain(structure.tested.iter().copied()).collect()
            }
            _ => Atoms::new(),
        }
    }
}
