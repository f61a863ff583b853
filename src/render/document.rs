//! What a report says, as parts that keep their structure until a renderer spells them.

use unicode_width::UnicodeWidthStr;

use super::notation::Piece;
use super::{Printer, structure};
use crate::base::{Limit, Limited, Name, OrderedMap, counted};
use crate::formula::{Formula, Junctor, Kind, Quantifier, Variable};
use crate::kripke::trace::Trace;
use crate::kripke::{Kripke, State};
use crate::syntax::words;

/// In the text of an answer, a larger model is only mentioned.
pub const LARGEST_MODEL_SHOWN: usize = 200;

/// Of a larger structure, only the path is drawn.
const LARGEST_WITH_PATH: usize = 30;
const LARGEST_CONFLICT_SHOWN: u64 = 5_000;

#[derive(Clone)]
pub enum Inline {
    Words(String),
    Formula(Formula),
    /// States with arrows between them.
    Path(Vec<String>),
    Set(Vec<String>),
    Verdict(bool),
    /// The value of a variable.
    Value(crate::variables::Value),
    /// The sign of a substitution.
    Becomes,
}

impl From<&str> for Inline {
    fn from(words: &str) -> Self {
        Self::Words(words.into())
    }
}

impl From<String> for Inline {
    fn from(words: String) -> Self {
        Self::Words(words)
    }
}

impl From<Formula> for Inline {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula)
    }
}

impl Inline {
    pub fn state(name: impl Into<String>) -> Self {
        Self::Path(vec![name.into()])
    }
}

/// A list of [`Inline`]s from strings, formulas and other inlines.
macro_rules! phrase {
    ($($part:expr),* $(,)?) => { vec![$($crate::render::document::Inline::from($part)),*] };
}
pub(crate) use phrase;

pub fn yes_or_no(verdict: bool) -> &'static str {
    if verdict { "yes" } else { "no" }
}

/// A structure to be drawn.
#[derive(Clone)]
pub struct Figure {
    pub structure: Kripke,
    /// These states and the edges between them stand out.
    pub path: Vec<State>,
    /// The states of each row, if they are not to go by their distance from the start.
    pub rows: Vec<Vec<State>>,
}

impl From<Kripke> for Figure {
    fn from(structure: Kripke) -> Self {
        Self { structure, path: Vec::new(), rows: Vec::new() }
    }
}

/// A table with a heading for each column.
#[derive(Clone)]
pub struct Grid {
    pub heading: Vec<Inline>,
    pub rows: Vec<Vec<Inline>>,
}

/// A chain of equivalences.
#[derive(Clone)]
pub struct Chain {
    /// What stays the same throughout, and the variable that stands for it.
    pub abbreviations: Vec<(Variable, Formula)>,
    /// Every other free variable stands for forgetting a set from a formula.
    pub pending: OrderedMap<Variable, (Formula, Vec<Name>)>,
    pub start: Formula,
    /// Each with its reason.
    pub steps: Vec<(Vec<Inline>, Formula)>,
}

#[derive(Clone)]
pub enum Block {
    Line(Vec<Inline>),
    /// A line that is a comment, so that the model after it can be typed in again.
    Remark(Vec<Inline>),
    Formula(Formula),
    Model(&'static str, Figure),

    /// A path in a structure. It has no text: other blocks describe it.
    Trace(Kripke, Trace),
    /// A conjunction, each conjunct with its name if it has one.
    Rules(Vec<(Formula, Option<String>)>),
    Table(Vec<Vec<String>>),
    Grid(Grid),
    /// The classes of each round.
    Partition(Vec<Vec<Vec<String>>>),
    Chain(Chain),
}

impl Block {
    pub fn line(words: impl Into<String>) -> Self {
        Self::Line(phrase![words.into()])
    }

    pub fn remark(words: impl Into<String>) -> Self {
        Self::Remark(phrase![words.into()])
    }

    pub fn figure(&self) -> Option<Figure> {
        match self {
            Self::Model(_, figure) => Some(figure.clone()),
            Self::Trace(whole, trace) if whole.state_count() <= LARGEST_WITH_PATH => {
                Some(Figure { path: trace.states.clone(), ..whole.clone().into() })
            }
            Self::Trace(whole, trace) => {
                let (structure, path) = trace.surroundings(whole);
                Some(Figure { path, ..structure.into() })
            }
            _ => None,
        }
    }

    /// What stands in the place of a model that is not shown.
    pub fn excuse(&self) -> Option<String> {
        match self {
            Self::Model(_, Figure { structure, .. }) if structure.state_count() > LARGEST_MODEL_SHOWN => {
                Some(format!(
                    "the model found has {}, too many to show; `evidence(_)` gives it",
                    counted(structure.state_count(), "state")
                ))
            }
            Self::Rules(rules)
                if rules.iter().fold(0u64, |sum, (rule, _)| sum.saturating_add(rule.size()))
                    > LARGEST_CONFLICT_SHOWN =>
            {
                Some(format!(
                    "the conflict has {}, too long to show; `evidence(_)` gives it",
                    counted(rules.len(), "rule")
                ))
            }
            _ => None,
        }
    }
}

impl Printer<'_> {
    pub fn blocks(&self, blocks: &[Block]) -> Limited<String> {
        let shown = blocks.iter().filter(|block| !matches!(block, Block::Trace(..)));
        Ok(shown.map(|block| self.block(block)).collect::<Limited<Vec<_>>>()?.join("\n"))
    }

    fn block(&self, block: &Block) -> Limited<String> {
        if let Some(excuse) = block.excuse() {
            return Ok(format!("# {excuse}"));
        }
        Ok(match block {
            Block::Line(parts) => self.phrase(parts)?,
            Block::Remark(parts) => format!("# {}", self.phrase(parts)?.replace('\n', "\n# ")),
            Block::Formula(formula) => self.formula(formula)?,
            Block::Model(name, figure) => structure::model(name, &figure.structure, self.budget)?,
            Block::Trace(..) => String::new(),
            Block::Rules(rules) => self.rules(rules)?,
            Block::Table(rows) => rows.iter().map(|row| row.join(" ")).collect::<Vec<_>>().join("\n"),
            Block::Grid(grid) => self.grid(grid)?,
            Block::Partition(rounds) => {
                let line = |(round, classes): (usize, &Vec<Vec<String>>)| {
                    format!("B_{round}: {}", classes.iter().map(structure::set).collect::<Vec<_>>().join(" "))
                };
                rounds.iter().enumerate().map(line).collect::<Vec<_>>().join("\n")
            }
            Block::Chain(chain) => self.chain(chain)?,
        })
    }

    /// The text of each cell on one line, the heading first.
    pub fn cells(&self, grid: &Grid) -> Limited<Vec<Vec<String>>> {
        let wide = Printer { width: usize::MAX / 2, ..*self };
        let spelt =
            |row: &Vec<Inline>| row.iter().map(|cell| wide.phrase(std::slice::from_ref(cell))).collect();
        [&grid.heading].into_iter().chain(&grid.rows).map(spelt).collect()
    }

    fn grid(&self, grid: &Grid) -> Limited<String> {
        let rows = self.cells(grid)?;
        let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let widths = Vec::from_iter((0..grid.heading.len()).map(width));
        self.budget.admit_bytes(Limit::FileSize, (rows.len() * widths.iter().sum::<usize>()) as u64)?;
        let line = |row: &Vec<String>| {
            let padded = row
                .iter()
                .zip(&widths)
                .map(|(cell, width)| format!("{cell}{}", " ".repeat(width + 2 - cell.width())));
            padded.collect::<String>().trim_end().to_owned()
        };
        Ok(Vec::from_iter(rows.iter().map(line)).join("\n"))
    }

    /// A conjunction with a line for each conjunct, and its name as a comment.
    pub fn rules(&self, rules: &[(Formula, Option<String>)]) -> Limited<String> {
        if self.notation.is_latex() || rules.iter().all(|(_, caption)| caption.is_none()) {
            return self.formula(&Formula::all(rules.iter().map(|(rule, _)| rule.clone())));
        }
        let mut rows = Vec::new();
        for (index, (rule, caption)) in rules.iter().enumerate() {
            let joint = if index + 1 < rules.len() {
                self.notation.piece(Piece::Junctor(Junctor::And))
            } else {
                "".into()
            };
            let text = format!("{} {joint}", self.conjunct(rule, rules.len() > 1)?);
            rows.push([
                text.into(),
                caption.as_ref().map_or(String::new(), |caption| format!("  # {caption}")).into(),
            ]);
        }
        Ok(structure::table(&rows).join("\n"))
    }

    /// With brackets, if it needs them beside other conjuncts.
    pub(super) fn conjunct(&self, rule: &Formula, has_company: bool) -> Limited<String> {
        let text = self.formula(rule)?;
        let is_loose = text.contains(" where ")
            || matches!(
                rule.kind(),
                Kind::Junction(..)
                    | Kind::Implies(..)
                    | Kind::Iff(..)
                    | Kind::Fixpoint(_)
                    | Kind::Binary(Quantifier::Path, ..)
            );
        Ok(if is_loose && has_company { format!("({text})") } else { text })
    }

    pub fn phrase(&self, parts: &[Inline]) -> Limited<String> {
        let spell = |part: &Inline| {
            Ok(match part {
                Inline::Words(words) => words.clone(),
                Inline::Formula(formula) => self.formula(formula)?,
                Inline::Path(states) => {
                    states.iter().map(|name| words::literal(name)).collect::<Vec<_>>().join(" -> ")
                }
                Inline::Set(members) => structure::set(members),
                Inline::Verdict(verdict) => yes_or_no(*verdict).into(),
                Inline::Value(value) => value.to_string(),
                Inline::Becomes => " := ".into(),
            })
        };
        parts.iter().map(spell).collect()
    }

    fn chain(&self, chain: &Chain) -> Limited<String> {
        let indented = |text: String| text.replace('\n', "\n     ");
        let mut text = String::new();
        for (name, formula) in &chain.abbreviations {
            text += &format!("let {} = {}\n", name.0, indented(self.formula(formula)?));
        }
        text += &format!("   {}", indented(self.with_calls(&chain.start, &chain.pending)?));
        for (reason, formula) in &chain.steps {
            let reason = self.phrase(reason)?;
            let formula = self.with_calls(formula, &chain.pending)?;
            text += &format!("\n     by {}\n== {}", indented(reason), indented(formula));
            self.budget.admit_bytes(Limit::FileSize, text.len() as u64)?;
        }
        Ok(text)
    }
}
