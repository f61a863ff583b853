//! The answer to a question: a verdict at once, and its evidence when someone asks.

use std::cell::OnceCell;
use std::rc::Rc;

use super::{CaptionedRule, Sentence, Structure};
use crate::base::{Budget, Limited, Name};
use crate::definable::Proof;
use crate::forget::conditions::{Condition, Postulate};
use crate::formula::{Atoms, Formula};
use crate::kripke::bisimulation::Side;
use crate::kripke::trace::Trace;
use crate::variables::Types;

type Finder = dyn Fn(&Budget) -> Limited<Evidence>;

#[derive(Clone)]
pub struct Answer {
    pub verdict: bool,
    /// Which part of the question the evidence is about, where it has several.
    pub ground: Option<Ground>,
    /// Those that came with the operands, and go with the evidence.
    pub types: Types,
    search: Rc<Finder>,
    found: Rc<OnceCell<Evidence>>,
}

/// Why an answer is no.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    /// The model satisfies this side of an equivalence only.
    OnlySide(Side),
    /// The model violates the formula, but differs from one of its models only in V.
    Relevant,
    /// The candidate is no condition of this kind at all.
    NoCondition(Condition),
    /// It is one, but not the strongest or the weakest.
    NotBest(Condition),
    NoSuchStructure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModelRole {
    Witness,
    Counter,
}

#[derive(Clone)]
pub enum Evidence {
    None,
    Model(ModelRole, Structure),
    /// This has a model, but none was found at once.
    ModelOf(Formula),
    /// The structure has a label for each atom of the question.
    Path(Structure, Trace),
    /// The structure satisfies the formula at all its initial states, and no path leads the way to the reason.
    Part(Structure, Formula),
    /// An equivalent formula.
    Form(Formula),
    Distinction(Distinction),
    /// Rules that have no model together; none if they were not singled out at once.
    Conflict(Option<Vec<CaptionedRule>>),
    Tower(Rc<Proof>),
    Postulates(Vec<(Postulate, bool)>),
    /// A candidate for a condition uses these atoms, which are not in V.
    ForeignAtoms(Atoms),
    Sides([Compared; 2]),
}

/// Evidence as a value of its own.
pub enum Exhibit {
    Structure(Box<Structure>),
    Formula(Box<Sentence>),
}

/// How two structures differ.
#[derive(Clone)]
pub struct Distinction {
    pub depth: usize,
    /// The side and the name of the unmatched initial state, unless each side has only one.
    pub holder: Option<(Side, String)>,
    /// It holds at that state, and at no initial state of the other side. None if it is too long.
    pub formula: Option<Formula>,
}

/// A side of `==` that is no formula and no structure.
#[derive(Clone)]
pub enum Compared {
    /// None for the distance between bisimilar states.
    Number(Option<u64>),
    Set {
        is_complement: bool,
        members: Vec<String>,
    },
}

impl ModelRole {
    pub fn name(self) -> Name {
        Name::new(if self == Self::Witness { "Witness" } else { "Counter" })
    }
}

impl Answer {
    pub fn new(verdict: bool, search: impl Fn(&Budget) -> Limited<Evidence> + 'static) -> Self {
        Self { verdict, ground: None, types: Types::default(), search: Rc::new(search), found: Rc::default() }
    }

    pub fn with_evidence(verdict: bool, evidence: Evidence) -> Self {
        Self::new(verdict, move |_| Ok(evidence.clone()))
    }

    pub fn plain(verdict: bool) -> Self {
        Self::with_evidence(verdict, Evidence::None)
    }

    /// A yes needs no ground.
    pub fn on_ground(self, ground: Ground) -> Self {
        if self.verdict { Self::plain(true) } else { Self { ground: Some(ground), ..self } }
    }

    /// Its evidence as a structure or a formula, if it has one of those at hand.
    pub fn exhibit(&self, budget: &Budget) -> Limited<Option<Exhibit>> {
        let named = |name: &str, structure| {
            Exhibit::Structure(Box::new(Structure { name: Some(Name::new(name)), ..structure }))
        };
        Ok(Some(match self.evidence(budget)? {
            Evidence::Model(_, structure) => Exhibit::Structure(structure.clone().into()),
            Evidence::Path(whole, trace) => {
                named("Path", whole.with_evidence(&trace.alone(&whole.kripke, budget)?))
            }
            Evidence::Part(whole, formula) => {
                named("Evidence", whole.with_evidence(&whole.kripke.showing(formula, budget)?))
            }
            Evidence::Form(formula) | Evidence::Distinction(Distinction { formula: Some(formula), .. }) => {
                Exhibit::Formula(Box::new(formula.clone().into()))
            }
            Evidence::Conflict(Some(rules)) => Exhibit::Formula(Box::new(Sentence::of_rules(rules.clone()))),
            _ => return Ok(None),
        }))
    }

    pub fn evidence(&self, budget: &Budget) -> Limited<&Evidence> {
        if let Some(known) = self.found.get() {
            return Ok(known);
        }
        let evidence = (self.search)(budget)?;
        Ok(self.found.get_or_init(|| evidence))
    }
}
