//! Colour for statements and results. Both are in one language, so one scanner serves.

use colored::{ColoredString, Colorize};

use crate::session::{ReplyKind, Session};
use crate::syntax::scanner::{Raw, Scanner};
use crate::syntax::words;

/// Nobody reads more than this in colour.
const LONGEST_COLOURED: usize = 100_000;

fn is_plain(text: &str) -> bool {
    text.len() > LONGEST_COLOURED || !colored::control::SHOULD_COLORIZE.should_colorize()
}

pub fn code(text: &str) -> String {
    if is_plain(text) {
        return text.to_owned();
    }
    let mut scanner = Scanner::new(text, 0);
    let mut coloured = String::new();
    let mut before = Raw::Newline;
    loop {
        let start = scanner.position;
        let (raw, span) = scanner.next();
        let gap = &text[start..span.start];
        let own = &text[span];
        coloured += &if gap.contains('#') { gap.dimmed() } else { gap.normal() }.to_string();
        if raw == Raw::End {
            return coloured;
        }
        coloured += &paint(own, before, raw, scanner.peek()).to_string();
        before = raw;
    }
}

fn paint(text: &str, before: Raw, raw: Raw, after: Raw) -> ColoredString {
    let follows_operand = matches!(before, Raw::Word(_) | Raw::Close(_) | Raw::Quoted(_));
    match raw {
        Raw::Colon => text.magenta(),
        Raw::Word(_) if before == Raw::Colon => text.magenta(),
        Raw::Word("A" | "E") if matches!(after, Raw::Open(']' | ')')) => text.cyan().bold(),
        Raw::Word("U" | "W" | "R") if follows_operand => text.cyan().bold(),
        Raw::Word(word) if words::is_operator_word(word) => text.cyan().bold(),
        Raw::Word(word) if words::is_reserved(word) => text.magenta(),
        Raw::Word(word) if after == Raw::Open(')') && Session::is_function(word) => text.blue().bold(),
        Raw::Binder(_) | Raw::Constant(_) | Raw::Relation(_) => text.magenta(),
        Raw::Quoted(_) | Raw::UnclosedQuote => text.green(),
        Raw::Not | Raw::And | Raw::Or | Raw::Implies | Raw::Iff => text.yellow(),
        _ => text.normal(),
    }
}

pub fn result(text: &str, kind: ReplyKind) -> String {
    let verdict = |line: &str| match line.split_once(' ').unwrap_or((line, "")) {
        ("yes", _) => format!("{}{}", "yes".green().bold(), &line[3..]),
        ("no", _) => format!("{}{}", "no".red().bold(), &line[2..]),
        _ => line.to_owned(),
    };
    match kind {
        _ if is_plain(text) => text.to_owned(),
        ReplyKind::Formula | ReplyKind::Structure => code(text),
        ReplyKind::Answer => text.lines().map(verdict).collect::<Vec<_>>().join("\n"),
        _ => text.to_owned(),
    }
}
