//! A report as one display for a notebook, in the LaTeX that both a browser and pdflatex can set.

use super::document::{Block, Chain, Grid, Inline};
use super::{Printer, latex};
use crate::base::{Limit, Limited, counted};
use crate::formula::{Formula, Junctor};

/// A step of a derivation leaves room for its law.
const WIDTH_BESIDE_A_LAW: usize = 56;
const WIDTH_OF_A_LAW: usize = 30;
const NAMES_IN_A_LINE: usize = 12;

impl Printer<'_> {
    fn name(&self, name: &str) -> String {
        latex::name(name, self.notation)
    }

    fn list(&self, names: &[String], separator: &str) -> String {
        Vec::from_iter(names.iter().map(|name| self.name(name))).join(separator)
    }

    pub fn math_set(&self, members: &[String]) -> String {
        format!("\\{{{}\\}}", self.list(members, ", "))
    }

    /// A part of a sentence, for math mode.
    pub(super) fn inline(&self, part: &Inline) -> Limited<String> {
        Ok(match part {
            Inline::Words(words) => self.words(words),
            Inline::Formula(formula) => self.formula(formula)?,
            Inline::Path(states) => self.list(states, " \\to "),
            Inline::Set(members) => self.math_set(members),
            Inline::Verdict(_) | Inline::Value(_) => self.words(&self.phrase(std::slice::from_ref(part))?),
            Inline::Becomes => "{} := {}".into(),
        })
    }

    fn sentence(&self, parts: &[Inline]) -> Limited<String> {
        parts.iter().map(|part| self.inline(part)).collect()
    }

    fn words(&self, words: &str) -> String {
        latex::with_code(
            words,
            |words| latex::web_text(words, "text"),
            |code| latex::web_text(code, "texttt"),
        )
    }

    /// The rows of an alignment, if the block is one.
    fn rows(&self, block: &Block) -> Limited<Option<Vec<String>>> {
        Ok(Some(match block {
            Block::Chain(chain) => self.equivalences(chain)?,
            Block::Rules(rules) => {
                let row = |(index, (rule, caption)): (usize, &(Formula, Option<String>))| {
                    let text = latex::top_aligned(&self.conjunct(rule, rules.len() > 1)?);
                    let joint = if index > 0 {
                        self.notation.piece(super::notation::Piece::Junctor(Junctor::And))
                    } else {
                        "".into()
                    };
                    Ok(format!(
                        "{{}}{joint}{{}} & {text} && {}",
                        caption.as_ref().map_or(String::new(), |caption| self.words(&format!("({caption})")))
                    ))
                };
                rules.iter().enumerate().map(row).collect::<Limited<_>>()?
            }
            _ => return Ok(None),
        }))
    }

    fn equivalences(&self, chain: &Chain) -> Limited<Vec<String>> {
        let narrow = Printer { width: WIDTH_BESIDE_A_LAW, ..*self };
        let mut rows = Vec::new();
        let mut length = 0;
        for (name, formula) in &chain.abbreviations {
            rows.push(format!(
                "{} :={{}} & {}",
                self.name(name.0.as_str()),
                latex::top_aligned(&narrow.formula(formula)?)
            ));
        }
        let gap = if rows.is_empty() { "" } else { "\\rule{0pt}{1.8em}" };
        rows.push(format!(
            "{gap} & {}",
            latex::top_aligned(&narrow.with_calls(&chain.start, &chain.pending)?)
        ));
        for (reason, formula) in &chain.steps {
            let step = latex::top_aligned(&narrow.with_calls(formula, &chain.pending)?);
            let law = narrow.sentence(reason)?;
            length += step.len() + law.len();
            self.budget.admit_bytes(Limit::FileSize, length as u64)?;
            let law = self.folded(reason).unwrap_or(format!("\\scriptstyle {law}"));
            rows.push(format!("\\equiv{{}} & {step} && {law}"));
        }
        Ok(rows)
    }

    /// Plain words on several lines, since a browser breaks none in a formula.
    fn folded(&self, parts: &[Inline]) -> Option<String> {
        let words = parts
            .iter()
            .map(|part| if let Inline::Words(words) = part { Some(words.as_str()) } else { None });
        let lines = Vec::from_iter(
            textwrap::wrap(&words.collect::<Option<String>>()?, WIDTH_OF_A_LAW)
                .iter()
                .map(|line| format!("& \\scriptstyle {}", self.words(line))),
        );
        Some(format!("\\begin{{aligned}}[t]{}\\end{{aligned}}", lines.join(" \\\\ ")))
    }

    /// A table with a row for each round. Many classes take several lines.
    fn partition(&self, rounds: &[Vec<Vec<String>>]) -> String {
        let row = |(round, classes): (usize, &Vec<Vec<String>>)| {
            let mut text = format!("\\mathcal{{B}}_{{{round}}} & {} & ", classes.len());
            let mut in_line = 0;
            for (class, place, name) in classes
                .iter()
                .flat_map(|class| class.iter().enumerate().map(move |(place, name)| (class, place, name)))
            {
                if in_line == NAMES_IN_A_LINE {
                    (text, in_line) = (text + " \\\\\n & & ", 0);
                }
                text.extend([
                    if place == 0 { "\\{" } else { "" },
                    &self.name(name),
                    if place + 1 == class.len() { "\\}\\ " } else { ", " },
                ]);
                in_line += 1;
            }
            text
        };
        let [round, count, classes] = ["round", "classes", "states"].map(|heading| self.words(heading));
        let rows = Vec::from_iter(rounds.iter().enumerate().map(row)).join(" \\\\\n");
        format!("\\begin{{array}}{{ccl}}\n{round} & {count} & {classes} \\\\ \\hline\n{rows}\n\\end{{array}}")
    }

    fn array(&self, grid: &Grid) -> Limited<String> {
        let row = |cells: &Vec<Inline>| {
            let cells = cells.iter().map(|cell| self.unbroken().inline(cell)).collect::<Limited<Vec<_>>>()?;
            Ok(cells.join(" & "))
        };
        let columns = "l".repeat(grid.heading.len());
        let heading = row(&grid.heading)?;
        let rows = grid.rows.iter().map(row).collect::<Limited<Vec<_>>>()?.join(" \\\\\n");
        Ok(format!("\\begin{{array}}{{{columns}}}\n{heading} \\\\ \\hline\n{rows}\n\\end{{array}}"))
    }

    /// The blocks as one formula for a notebook, after a first line of words.
    pub fn display(&self, heading: Option<&str>, blocks: &[Block]) -> Limited<String> {
        let mut lines = Vec::from_iter(heading.map(|words| latex::web_text(words, "textbf")));
        for block in blocks {
            lines.push(match (block.excuse(), block) {
                (Some(excuse), _) => self.words(&excuse),
                (_, Block::Line(parts) | Block::Remark(parts)) => self.sentence(parts)?,
                (_, Block::Formula(formula)) => self.formula(formula)?,
                (_, Block::Partition(rounds)) => self.partition(rounds),
                (_, Block::Grid(grid)) => self.array(grid)?,
                (_, Block::Model(_, figure)) => self
                    .words(&format!("a structure of {}", counted(figure.structure.state_count(), "state"))),
                _ => match self.rows(block)? {
                    Some(rows) => format!("\\begin{{aligned}}\n{}\n\\end{{aligned}}", rows.join(" \\\\\n")),
                    None => continue,
                },
            });
        }
        Ok(if let [only] = &lines[..] {
            only.clone()
        } else {
            format!("\\begin{{array}}{{l}}\n{}\n\\end{{array}}", lines.join(" \\\\\n"))
        })
    }
}
