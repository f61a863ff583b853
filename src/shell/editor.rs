//! What the line editor does while one types: completion, hints, colour and continuation lines.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use colored::Colorize;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Cmd, ConditionalEventHandler, Context, Event, EventContext, Helper, RepeatCount};

use super::console::CONTINUATION;
use super::highlight;
use crate::session::builtins::{self, SetRole};
use crate::session::settings::Setting;
use crate::session::value::Value;
use crate::session::{Interpreter, help};
use crate::syntax::command::COMMANDS;
use crate::syntax::scanner::{Raw, Scanner};
use crate::syntax::{is_unfinished, words};

const MOST_STATES_OFFERED: usize = 1_000;

pub struct Assistant {
    pub session: Rc<RefCell<Interpreter>>,
}

impl Helper for Assistant {}

impl Assistant {
    /// What could stand after `before`, starting with `prefix`.
    fn candidates(&self, before: &str, prefix: &str) -> BTreeSet<String> {
        let session = self.session.borrow();
        let names = || session.names().map(|(name, _)| name.to_string());
        let atoms = || session.names().flat_map(|(_, value)| value.atoms()).map(|atom| atom.as_str());
        let states = |owner: Option<&str>| -> Vec<String> {
            let structures =
                session.names().filter(|(name, _)| owner.is_none_or(|owner| name.as_str() == owner));
            let kripkes = structures.filter_map(|(_, value)| {
                if let Value::Structure(own) = value { Some(&own.kripke) } else { None }
            });
            let all = kripkes.flat_map(|kripke| kripke.states().map(|state| kripke.name(state)));
            all.filter(|name| name.starts_with(prefix))
                .take(MOST_STATES_OFFERED)
                .map(|name| words::literal(&name).into())
                .collect()
        };
        let strings = |all: Vec<&str>| all.into_iter().map(String::from).collect();
        let in_set = before.rfind('{') > before.rfind('}') && !before.contains("where");
        let all: Vec<String> = match before.split_whitespace().collect::<Vec<_>>()[..] {
            [":"] => strings(COMMANDS.map(|(name, ..)| name).into()),
            [":help"] => strings(help::topics().collect()),
            [":set"] => strings(Setting::all().map(Setting::name).collect()),
            [":set", option] => strings(Setting::named(option).map_or(Vec::new(), Setting::choices)),
            [":drop", ..] => names().collect(),
            _ if before.ends_with('@') => {
                states(before[..before.len() - 1].rsplit(|c| !words::is_name_char(c)).next())
            }
            _ if in_set => {
                let variables =
                    atoms().map(|atom| words::literal(atom.split(" = ").next().unwrap_or(atom)).into());
                variables.chain(if before.contains("==") { states(None) } else { Vec::new() }).collect()
            }
            _ => {
                let functions = builtins::all().map(|builtin| format!("{}(", builtin.name));
                let keywords =
                    ["let", "model", "assert", "refute", "where", "true", "false"].map(String::from);
                let typed = |atom: &str| {
                    if atom.split(" = ").all(words::is_word) { atom.into() } else { words::quote(atom) }
                };
                functions.chain(keywords).chain(names()).chain(atoms().map(typed)).collect()
            }
        };
        all.into_iter().filter(|candidate| candidate.starts_with(prefix)).collect()
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..position];
        let statement = typed.rsplit(['\n', ';']).next().unwrap_or(typed).trim_start();
        let names_file = statement.split_once(' ').is_some_and(|(command, rest)| {
            [":load", ":save", ":export"].contains(&command) && !rest.trim_start().contains(' ')
        });
        if names_file || statement.rsplit_once("read(\"").is_some_and(|(_, rest)| !rest.contains('"')) {
            return FilenameCompleter::new().complete_path(line, position);
        }
        let before = statement.trim_end_matches(|c| words::is_name_char(c) || c == '.');
        let prefix = &statement[before.len()..];
        let pair =
            |replacement: String| Pair { display: replacement.trim_end_matches('(').into(), replacement };
        Ok((position - prefix.len(), self.candidates(before, prefix).into_iter().map(pair).collect()))
    }
}

/// A hint that is only shown, and never inserted.
pub struct Signature(String);

impl Hint for Signature {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Signature;

    /// The arguments of the innermost call that is still open.
    fn hint(&self, line: &str, position: usize, _: &Context) -> Option<Signature> {
        let (mut scanner, mut open, mut before) = (Scanner::new(line, 0), Vec::new(), Raw::End);
        loop {
            let raw = scanner.next().0;
            match (before, raw) {
                (_, Raw::End) => break,
                (Raw::Word(name), Raw::Open(')')) => {
                    open.push(builtins::all().find(|builtin| builtin.name == name))
                }
                (_, Raw::Open(_)) => open.push(None),
                (_, Raw::Close(_)) => drop(open.pop()),
                _ => {}
            }
            before = raw;
        }
        let builtin = open.into_iter().flatten().next_back().filter(|_| position == line.len())?;
        let role = match builtin.role {
            SetRole::None => "",
            SetRole::Ignored => ", V ignored",
            SetRole::Kept => ", V kept",
        };
        Some(Signature(format!("    {}{role}", builtin.signatures().join(" or "))))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        highlight::code(line).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        prompt.bold().to_string().into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

/// Two blank lines give up on an unfinished statement, which then gets its error.
fn goes_on(input: &str) -> bool {
    is_unfinished(input) && !input.replace(' ', "").ends_with("\n\n")
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if goes_on(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

/// Makes Enter start a continuation line under the first line's text.
pub struct Indenter;

impl ConditionalEventHandler for Indenter {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        goes_on(context.line()).then(|| Cmd::Insert(1, format!("\n{CONTINUATION}")))
    }
}
