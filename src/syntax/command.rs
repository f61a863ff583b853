//! The commands that start with a colon.

use super::ast::{Command, Ident, Statement, Tree};
use super::scanner::{Raw, Scanner, stray};
use super::{SyntaxError, expression, words};
use crate::base::{Budget, closest};

/// Each command with its arguments, and what it does.
pub const COMMANDS: [(&str, &str, &str); 11] = [
    ("help", "[TOPIC]", "explains a function, a command or a topic"),
    ("paper", "", "walks through the examples of the paper"),
    ("list", "", "lists the names and the variables"),
    ("drop", "NAME...", "removes names or variables"),
    ("set", "[OPTION [VALUE]]", "changes or shows options"),
    ("load", "FILE", "runs a session file"),
    ("save", "FILE", "writes this session with its results, as .ctl, .md or .ipynb"),
    ("export", "FILE [EXPR]", "writes .tex, .svg, .dot, .yaml, .json, .hoa or .smv"),
    ("more", "", "shows the last result in full"),
    ("restore", "", "brings back the previous interactive session"),
    ("quit", "", "leaves; so do `quit`, `exit` and Ctrl-D"),
];

/// The command at the scanner's position, if there is one, and where it ends.
pub fn parse(
    start: &Scanner,
    tree: &mut Tree,
    budget: &Budget,
) -> Result<Option<(Command, usize)>, SyntaxError> {
    let mut scanner = start.clone();
    let (name, span) = match scanner.next() {
        (Raw::Word(word), span)
            if words::BARE_COMMANDS.contains(&word) && is_at_end(&scanner)
                || word == "help" && names_topic(&scanner) =>
        {
            (word, span)
        }
        (Raw::Colon, colon) => match scanner.next() {
            (Raw::Word(word), span) => (word, colon.start..span.end),
            _ => return Err(SyntaxError::invalid("expected a command after `:`; `:help` lists them", colon)),
        },
        _ => return Ok(None),
    };
    let usage = COMMANDS
        .iter()
        .find(|(known, ..)| *known == name)
        .map_or(String::new(), |(_, usage, _)| format!(" {usage}"));
    let misuse =
        |span| SyntaxError::invalid(format!("the command is written `:{name}{}`", usage.trim_end()), span);
    let required = |scanner: &mut Scanner| argument(scanner)?.ok_or_else(|| misuse(span.clone()));
    let command = match name {
        "help" | "h" => Command::Help(argument(&mut scanner)?),
        "list" => Command::List,
        "drop" => {
            let mut names = vec![required(&mut scanner)?];
            while let Some(name) = argument(&mut scanner)? {
                names.push(name);
            }
            Command::Drop(names)
        }
        "load" => Command::Load(required(&mut scanner)?),
        "save" => Command::Save(required(&mut scanner)?),
        "export" => {
            let file = required(&mut scanner)?;
            if is_at_end(&scanner) {
                Command::Export(file, None)
            } else {
                return match expression::parse(scanner, tree, budget)? {
                    (Statement::Show(expr), end) => Ok(Some((Command::Export(file, Some(expr)), end))),
                    _ => Err(misuse(span)),
                };
            }
        }
        "set" => Command::Set(argument(&mut scanner)?, argument(&mut scanner)?),
        "paper" => Command::Paper,
        "more" => Command::More,
        "restore" => Command::Restore,
        "quit" | "exit" | "q" => Command::Quit,
        _ => {
            let hint = closest(name, COMMANDS.map(|(known, ..)| known));
            let hint = hint.map_or("`:help` lists them".into(), |known| format!("did you mean `:{known}`?"));
            return Err(SyntaxError::invalid(format!("there is no command `:{name}`; {hint}"), span));
        }
    };
    if is_at_end(&scanner) { Ok(Some((command, scanner.position))) } else { Err(misuse(scanner.next().1)) }
}

/// Whether just one word or command follows, which no formula about an atom `help` can.
fn names_topic(scanner: &Scanner) -> bool {
    let mut ahead = scanner.clone();
    let first = ahead.next().0;
    let last = if first == Raw::Colon { ahead.next().0 } else { first };
    matches!(last, Raw::Word(_)) && !last.is_infix() && is_at_end(&ahead)
}

fn is_at_end(scanner: &Scanner) -> bool {
    matches!(scanner.peek(), Raw::Newline | Raw::Semicolon | Raw::End)
}

/// Quoted text, or all up to the next blank.
fn argument(scanner: &mut Scanner) -> Result<Option<Ident>, SyntaxError> {
    if is_at_end(scanner) {
        return Ok(None);
    }
    match scanner.next() {
        (Raw::Quoted(raw), span) => Ok(Some(Ident::quoted(raw, span))),
        (raw @ Raw::UnclosedQuote, span) => Err(stray(raw, span)),
        (_, span) => {
            let rest = &scanner.text[span.start..];
            let text =
                &rest[..rest.find(|c| c == ';' || c == '\n' || words::is_blank(c)).unwrap_or(rest.len())];
            scanner.position = span.start + text.len();
            Ok(Some(Ident { text: text.into(), span: span.start..scanner.position }))
        }
    }
}
