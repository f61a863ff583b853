//! Reports as LaTeX: paragraphs and displays for a paper, and one display for a notebook.

use super::document::{Block, Chain, Inline};
use super::{Notation, Printer, latex};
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

    /// For math mode; a long list may break after its commas.
    fn list(&self, names: &[String], separator: &str) -> String {
        Vec::from_iter(names.iter().map(|name| self.name(name))).join(separator)
    }

    pub fn math_set(&self, members: &[String]) -> String {
        format!(
            "\\{{{}\\}}",
            self.list(members, if self.notation == Notation::Latex { ",\\allowbreak " } else { ", " })
        )
    }

    /// Words and formulas: for text mode in a paper, and for math mode in a notebook.
    fn sentence(&self, parts: &[Inline]) -> Limited<String> {
        let spell = |part: &Inline| {
            let math = match part {
                Inline::Words(words) if self.notation == Notation::Latex => return Ok(latex::prose(words)),
                Inline::Words(words) => return Ok(latex::web_text(words, "text")),
                Inline::Formula(formula) => self.formula(formula)?,
                Inline::Path(states) => self.list(states, " \\to "),
                Inline::Set(members) => self.math_set(members),
                Inline::Becomes => "{} := {}".into(),
            };
            Ok(if self.notation == Notation::Latex { format!("${math}$") } else { math })
        };
        parts.iter().map(spell).collect()
    }

    fn words(&self, words: &str) -> String {
        if self.notation == Notation::Latex {
            format!("\\text{{{}}}", latex::prose(words))
        } else {
            latex::web_text(words, "text")
        }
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
            rows.push(match self.notation {
                Notation::Latex => format!("\\equiv{{}} & {step} && \\parbox[t]{{0.27\\linewidth}}{{\\raggedright\\footnotesize {law}}}"),
                _ => format!("\\equiv{{}} & {step} && {{\\small {}}}", self.folded(reason).unwrap_or(law)),
            });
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
                .map(|line| format!("& {}", self.words(line))),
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

    /// The text of a block for the body of a document. A figure is the caller's to draw.
    pub fn paragraph(&self, block: &Block) -> Limited<String> {
        if let Some(excuse) = block.excuse() {
            return Ok(format!("{}\\par\n", latex::prose(&excuse)));
        }
        if let Some(rows) = self.rows(block)? {
            return Ok(format!(
                "\\begin{{alignat*}}{{2}}\n{}\n\\end{{alignat*}}\n",
                rows.join(" \\\\\n").replace("&& ", "&\\quad& ")
            ));
        }
        Ok(match block {
            Block::Line(parts) | Block::Remark(parts) => format!("{}\\par\n", self.sentence(parts)?),
            Block::Formula(formula) => latex::display(&self.formula(formula)?),
            Block::Partition(rounds) => format!("\\[\n{}\n\\]\n", self.partition(rounds)),
            Block::Table(rows) => {
                let row = |cells: &Vec<String>| {
                    let (last, first) =
                        cells.split_last().map_or(("", &cells[..]), |(last, first)| (last.as_str(), first));
                    let first: String = first
                        .iter()
                        .map(|cell| format!("\\makebox[2.5em][l]{{{}}}", latex::escape(cell.trim())))
                        .collect();
                    format!(
                        "\\hangindent={}em {first}{}\\par\n",
                        2.5 * (cells.len() - 1) as f64,
                        latex::prose(last)
                    )
                };
                rows.iter().map(row).collect()
            }
            _ => String::new(),
        })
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
