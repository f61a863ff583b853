//! Formulas and reports as paragraphs of LaTeX, which fit the line of whatever paper they are pasted into.

use super::document::{Block, Chain, Inline};
use super::notation::Piece;
use super::{Notation, Printer, breaking, latex, metrics};
use crate::base::{Limit, Limited};
use crate::formula::{Formula, Junctor};

/// In characters. Such a line fits a page of one column, and takes two lines in a narrow one.
pub const WIDTH: usize = 64;
/// In points. A formula up to this width fits any column as it is.
const WIDEST_DISPLAY: f64 = 190.0;
/// In ems.
const DEEPEST_INDENT: usize = 6;

/// Words for text mode. What stands between backticks is code.
pub fn prose(text: &str) -> String {
    latex::with_code(text, breaking::words, |code| format!("\\texttt{{{}}}", breaking::words(code)))
}

/// A printed formula as a display if it is short, and else as paragraphs.
pub fn display(math: &str) -> String {
    if !math.contains('\n') && metrics::width(math) <= WIDEST_DISPLAY {
        return format!("\\[ {math} \\]\n");
    }
    breaking::ragged(&format!("{}\\par\n", lines(math, 1)))
}

/// The complement of a set as a display. A line over a long set would keep it from breaking.
pub fn complement(set: &str) -> String {
    let is_short = metrics::width(set) <= WIDEST_DISPLAY;
    display(&if is_short { format!("\\overline{{{set}}}") } else { format!("\\text{{all but }}{set}") })
}

/// A paragraph for each line of a printed formula, so many ems from the margin. The last is left open.
fn lines(math: &str, margin: usize) -> String {
    let line_break = Notation::Latex.piece(Piece::Line(0));
    let bare = math.replace("\\begin{aligned}\n&", "").replace("\n\\end{aligned}", "");
    let paragraph = |line: &str| {
        let content = line.trim_start_matches("\\quad ");
        let indent = DEEPEST_INDENT.min(margin + (line.len() - content.len()) / "\\quad ".len());
        format!("\\hangindent={}.5em\\hspace*{{{indent}em}}{}", indent + 1, breaking::math(content))
    };
    Vec::from_iter(bare.split(&*line_break).map(paragraph)).join("\\par\n")
}

/// A row of a table whose last cell may take several lines. The others are so many ems wide.
fn table_row(cells: &[String], ems: f64) -> String {
    let Some((last, first)) = cells.split_last() else { return String::new() };
    let boxes: String = first.iter().map(|cell| format!("\\makebox[{ems}em][l]{{{cell}}}")).collect();
    format!("\\hangindent={}em {boxes}{last}\\par\n", ems * first.len() as f64)
}

impl Printer<'_> {
    /// The text of a block, for [`breaking::ragged`]. A figure is the caller's to draw.
    pub fn paragraphs(&self, block: &Block) -> Limited<String> {
        if let Some(excuse) = block.excuse() {
            return Ok(format!("{}\\par\n", prose(&excuse)));
        }
        Ok(match block {
            Block::Line(parts) | Block::Remark(parts) => {
                format!("\\hangindent=1em {}\\par\n", self.running_text(parts)?)
            }
            Block::Formula(formula) => format!("{}\\par\n", lines(&self.formula(formula)?, 1)),
            Block::Rules(rules) => self.captioned_rules(rules)?,
            Block::Chain(chain) => self.calculation(chain)?,
            Block::Partition(rounds) => self.rounds(rounds),
            Block::Table(rows) => {
                let row = |cells: &Vec<String>| Vec::from_iter(cells.iter().map(|cell| prose(cell.trim())));
                rows.iter().map(|cells| table_row(&row(cells), 2.5)).collect()
            }
            Block::Grid(grid) => self.columns(grid)?,
            Block::Model(..) | Block::Trace(..) => String::new(),
        })
    }

    /// For a formula in a sentence or in a cell, which has no lines of its own.
    pub(super) fn unbroken(&self) -> Self {
        Self { width: usize::MAX / 2, ..*self }
    }

    pub(super) fn running_text(&self, parts: &[Inline]) -> Limited<String> {
        let spell = |part: &Inline| match part {
            Inline::Words(words) => Ok(prose(words)),
            _ => Ok(breaking::math(&self.unbroken().inline(part)?)),
        };
        parts.iter().map(spell).collect()
    }

    /// A rule's name stands at the right margin, on the next line if need be.
    fn captioned_rules(&self, rules: &[(Formula, Option<String>)]) -> Limited<String> {
        let mut text = String::new();
        for (index, (rule, caption)) in rules.iter().enumerate() {
            let mut math = self.conjunct(rule, rules.len() > 1)?;
            if index + 1 < rules.len() {
                math += &format!(" {}", self.notation.piece(Piece::Junctor(Junctor::And)));
            }
            text += &lines(&math, 1);
            if let Some(caption) = caption {
                text +=
                    &format!("\\penalty100\\quad\\hspace*{{\\fill}}({})", prose(caption).replace(", ", ",~"));
            }
            text += "\\par\n";
        }
        Ok(text)
    }

    /// Each law stands between the two formulas that it joins, since a column has no room beside them.
    fn calculation(&self, chain: &Chain) -> Limited<String> {
        let mut text = String::new();
        for (name, formula) in &chain.abbreviations {
            let name = latex::name(name.0.as_str(), self.notation);
            let line_break = self.notation.piece(Piece::Line(0));
            let definition =
                self.formula(formula)?.replace(&*line_break, &self.notation.piece(Piece::Line(2)));
            text += &format!("{}\\par\\smallskip\n", lines(&format!("{name} := {definition}"), 0));
        }
        text += &format!("{}\\par\n", lines(&self.with_calls(&chain.start, &chain.pending)?, 1));
        for (reason, formula) in &chain.steps {
            text += &format!(
                "\\smallskip\\hangindent=3em\\makebox[3em][l]{{$\\equiv$}}{{\\footnotesize by {}}}\\par\\nopagebreak\n",
                self.running_text(reason)?
            );
            text += &format!("{}\\par\n", lines(&self.with_calls(formula, &chain.pending)?, 1));
            self.budget.admit_bytes(Limit::FileSize, text.len() as u64)?;
        }
        Ok(text)
    }

    /// A table with a row for each round of a partition.
    fn rounds(&self, rounds: &[Vec<Vec<String>>]) -> String {
        const COLUMN: f64 = 3.6;
        let row = |(round, classes): (usize, &Vec<Vec<String>>)| {
            let sets = Vec::from_iter(classes.iter().map(|class| breaking::math(&self.math_set(class))));
            let cells = [format!("$\\mathcal{{B}}_{{{round}}}$"), classes.len().to_string(), sets.join(" ")];
            table_row(&cells, COLUMN)
        };
        let heading =
            table_row(&["round", "classes", "states"].map(|word| format!("\\textit{{{word}}}")), COLUMN);
        heading + &rounds.iter().enumerate().map(row).collect::<String>()
    }
}
