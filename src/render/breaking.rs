//! Tells TeX where a line may break.
//!
//! The width of the line is not known until the text is pasted into a paper. So a long formula is set as a
//! paragraph and not as a display, which TeX never breaks. It is offered the loosest operators first.

use std::collections::BTreeSet;

use super::latex;
use super::metrics::{tokens, width};

/// A subformula up to this width is broken only if nothing else helps.
const WIDEST_KEPT_TOGETHER: f64 = 160.0;
/// This still fits into a column after the deepest indentation.
pub const WIDEST_UNBROKEN: f64 = 115.0;
/// TeX breaks at other operators for 700 or more.
const DEAREST_GOOD_BREAK: usize = 400;
const PENALTY_PER_RANK: usize = 20;
/// Dearer than a break at any operator, or at a space.
const LAST_RESORT: &str = "\\penalty2000 ";

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Operator {
    Separator,
    Temporal,
    Arrow,
    Or,
    And,
}

impl Operator {
    fn of(token: &str) -> Option<Self> {
        Some(match token {
            "," | ";" | "\\text{ where }" => Self::Separator,
            "\\rightarrow" | "\\leftrightarrow" | "\\to" => Self::Arrow,
            "\\lor" => Self::Or,
            "\\land" => Self::And,
            _ if token.starts_with("\\mathbin") => Self::Temporal,
            _ => return None,
        })
    }
}

/// An operator in a line.
struct Joint {
    token: usize,
    /// Its depth in brackets, and its kind. A lesser one binds more loosely.
    rank: (i64, Operator),
    /// The width of all before it.
    offset: f64,
}

/// For each joint in turn, the offset of the nearest earlier one that is looser.
fn nearest_looser<'a>(joints: impl Iterator<Item = &'a Joint>, edge: f64) -> Vec<f64> {
    let mut looser = Vec::<&Joint>::new();
    let nearest = |joint: &'a Joint| {
        while looser.pop_if(|last| last.rank >= joint.rank).is_some() {}
        let offset = looser.last().map_or(edge, |last| last.offset);
        looser.push(joint);
        offset
    };
    joints.map(nearest).collect()
}

/// For each main operator of a subformula that may be too wide for a line, the penalty for a break after it.
fn good_breaks(tokens: &[&str]) -> Vec<Option<usize>> {
    let mut joints = Vec::new();
    let mut depth = 0;
    let mut offset = 0.0;
    for (index, token) in tokens.iter().enumerate() {
        depth +=
            i64::from(matches!(*token, "(" | "[" | "\\{")) - i64::from(matches!(*token, ")" | "]" | "\\}"));
        joints.extend(Operator::of(token).map(|operator| Joint {
            token: index,
            rank: (depth, operator),
            offset,
        }));
        offset += width(token);
    }
    let starts = nearest_looser(joints.iter(), 0.0);
    let ends = nearest_looser(joints.iter().rev(), offset);
    // TeX does not break at a comma unless it is told to.
    let is_wanted =
        |joint: &Joint, span: f64| span > WIDEST_KEPT_TOGETHER || joint.rank.1 == Operator::Separator;
    let spans = starts.iter().zip(ends.iter().rev()).map(|(start, end)| end - start);
    let wanted = Vec::from_iter(joints.iter().zip(spans).filter(|(joint, span)| is_wanted(joint, *span)));
    let ranks = Vec::from_iter(BTreeSet::from_iter(wanted.iter().map(|(joint, _)| joint.rank)));
    let mut penalties = vec![None; tokens.len()];
    for (joint, _) in wanted {
        let looser_ranks = ranks.partition_point(|rank| *rank < joint.rank);
        penalties[joint.token] = Some(DEAREST_GOOD_BREAK.min(looser_ranks * PENALTY_PER_RANK));
    }
    penalties
}

/// The text in pieces that are narrow enough. They end after a space or a sign if one is near.
fn pieces(text: &str) -> Vec<String> {
    let mut pieces = Vec::new();
    let mut piece = String::new();
    for token in tokens(text) {
        piece += token;
        let is_seam = matches!(token, " " | "." | "/" | "\\_");
        if width(&piece) > WIDEST_UNBROKEN * if is_seam { 0.3 } else { 0.8 } {
            pieces.push(std::mem::take(&mut piece));
        }
    }
    pieces.extend((!piece.is_empty()).then_some(piece));
    pieces
}

/// A name that is too wide for a line, as several.
fn split_name(token: &str) -> Option<String> {
    let (command, rest) = token.split_once('{').filter(|_| width(token) > WIDEST_UNBROKEN)?;
    let (name, primes) = rest.rsplit_once('}').filter(|_| matches!(command, "\\textit" | "\\mathit"))?;
    let parts = Vec::from_iter(pieces(name).iter().map(|piece| format!("{command}{{{piece}}}")));
    Some(parts.join(LAST_RESORT) + primes)
}

/// One line of mathematics, for text mode.
pub fn math(line: &str) -> String {
    let tokens = Vec::from_iter(tokens(line.trim()));
    let mut text = String::from("$");
    let mut unbroken = 0.0;
    for (token, penalty) in tokens.iter().zip(good_breaks(&tokens)) {
        let is_operator = Operator::of(token).is_some();
        if unbroken > 0.0 && unbroken + width(token) > WIDEST_UNBROKEN && !is_operator && *token != " " {
            text += LAST_RESORT;
            unbroken = 0.0;
        }
        text += split_name(token).as_deref().unwrap_or(token);
        if *token != " " || unbroken > 0.0 {
            unbroken = if is_operator { 0.0 } else { unbroken + width(token) };
        }
        match penalty {
            Some(0) => text += "\\allowbreak ",
            Some(penalty) => text += &format!("\\penalty{penalty} "),
            None => {}
        }
    }
    // An operator at the very end would lose the space before it.
    let ends_open = tokens.last().is_some_and(|last| Operator::of(last).is_some());
    text + if ends_open { "{}$" } else { "$" }
}

/// Plain text for text mode, in which a word that is too wide for a line may break.
pub fn words(text: &str) -> String {
    let word = |word: &str| {
        let escaped = latex::escape(word);
        if width(&escaped) > WIDEST_UNBROKEN { pieces(&escaped).join(LAST_RESORT) } else { escaped }
    };
    Vec::from_iter(text.split(' ').map(word)).join(" ")
}

/// Lines in typewriter type, with their spaces kept.
pub fn listing(text: &str) -> String {
    let line = |line: &str| {
        let spaced = Vec::from_iter(line.split(' ').map(words)).join("\\ ");
        format!("\\hangindent=2em\\mbox{{}}{spaced}\\par\n")
    };
    let lines: String = text.lines().map(line).collect();
    format!("\\begin{{flushleft}}\\ttfamily\\small\\frenchspacing\\parskip=0pt\n{lines}\\end{{flushleft}}\n")
}

/// Paragraphs with a ragged margin, since mathematics cannot be stretched to fill a line.
pub fn ragged(paragraphs: &str) -> String {
    if paragraphs.trim().is_empty() {
        return String::new();
    }
    // The sign in `x = v` is a worse place for a break than any connective.
    format!("\\begin{{flushleft}}\\parskip=0pt \\relpenalty=900\n{paragraphs}\\end{{flushleft}}\n")
}
