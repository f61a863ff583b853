//! What helps while one types: completion, and the help for what is at the cursor.

use std::collections::BTreeSet;

use super::help;
use crate::session::Interpreter;
use crate::session::eval::builtins::{self, Builtin};
use crate::session::settings::Setting;
use crate::session::value::Value;
use crate::syntax::command::COMMANDS;
use crate::syntax::scanner::{Raw, Scanner};
use crate::syntax::words;

const MOST_STATES_OFFERED: usize = 1_000;

/// What could stand at a cursor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Completion {
    /// The byte offset from which a candidate replaces the text up to the cursor.
    pub start: usize,
    /// In alphabetical order. That of a function ends in its opening bracket.
    pub candidates: Vec<String>,
}

impl Interpreter {
    pub fn complete(&self, typed: &str) -> Completion {
        let statement = typed.rsplit(['\n', ';']).next().unwrap_or(typed).trim_start();
        let file = match statement.split_once(' ') {
            Some((":load" | ":save" | ":export", rest)) if !rest.trim_start().contains(' ') => {
                Some(rest.trim_start())
            }
            _ => statement.rsplit_once("read(\"").map(|(_, rest)| rest).filter(|rest| !rest.contains('"')),
        };
        if let Some(file) = file.map(|file| file.trim_start_matches('"')) {
            return Completion { start: typed.len() - file.len(), candidates: files(file) };
        }
        let before = statement.trim_end_matches(|c| words::is_name_char(c) || c == '.');
        let prefix = &statement[before.len()..];
        let candidates: BTreeSet<String> =
            self.candidates(before, prefix).into_iter().filter(|own| own.starts_with(prefix)).collect();
        Completion { start: typed.len() - prefix.len(), candidates: candidates.into_iter().collect() }
    }

    fn states(&self, owner: Option<&str>, prefix: &str) -> Vec<String> {
        let structures = self.names().filter(|(name, _)| owner.is_none_or(|owner| name.as_str() == owner));
        let kripkes =
            structures.filter_map(
                |(_, value)| if let Value::Structure(own) = value { Some(&own.kripke) } else { None },
            );
        let all = kripkes
            .flat_map(|kripke: &crate::kripke::Kripke| kripke.states().map(|state| kripke.name(state)));
        all.filter(|name| name.starts_with(prefix))
            .take(MOST_STATES_OFFERED)
            .map(|name| words::literal(&name).into())
            .collect()
    }

    /// What could stand after `before`.
    fn candidates(&self, before: &str, prefix: &str) -> Vec<String> {
        let declared = || self.state.declarations.iter().map(|(name, _)| name);
        let names = || self.names().map(|(name, _)| name).chain(declared()).map(|name| name.to_string());
        let atoms = || self.names().flat_map(|(_, value)| value.atoms());
        let strings = |all: Vec<&str>| all.into_iter().map(String::from).collect();
        let last_word = |text: &str| {
            text.trim_end()
                .rsplit(|c| !words::is_name_char(c) && c != '.')
                .next()
                .unwrap_or_default()
                .to_owned()
        };
        let compared = before.trim_end().strip_suffix('=').map(|rest| last_word(rest.trim_end_matches('!')));
        let values =
            compared.and_then(|name| self.state.declarations.types().atoms_of(crate::base::Name::new(&name)));
        match before.split_whitespace().collect::<Vec<_>>()[..] {
            [":"] => strings(COMMANDS.map(|(name, ..)| name).into()),
            [":help" | "help"] => strings(help::topics().collect()),
            [":set"] => strings(Setting::all().map(Setting::name).collect()),
            [":set", option] => strings(Setting::named(option).map_or(Vec::new(), Setting::choices)),
            [":drop", ..] => names().collect(),
            _ if values.is_some() => strings(
                values.iter().flatten().filter_map(|atom| Some(atom.equation()?.1.as_str())).collect(),
            ),
            _ if before.ends_with('@') => self.states(Some(&last_word(&before[..before.len() - 1])), prefix),
            _ if before.rfind('{') > before.rfind('}') && !before.contains("where") => {
                let variables = atoms().map(|atom| {
                    words::literal(atom.equation().map_or(atom.name(), |(variable, _)| variable).as_str())
                        .into()
                });
                let states = if before.contains("==") { self.states(None, prefix) } else { Vec::new() };
                variables.chain(declared().map(|name| name.to_string())).chain(states).collect()
            }
            _ => {
                let functions = builtins::all().map(|builtin| format!("{}(", builtin.name));
                let keywords =
                    ["let", "var", "model", "assert", "refute", "where", "true", "false"].map(String::from);
                let typed = |atom: crate::formula::Atom| {
                    let sides = atom.comparison().map_or([atom.name(); 2], |own| [own.left, own.right]);
                    if sides.iter().all(|side| words::is_word(side.as_str())) {
                        atom.to_string()
                    } else {
                        words::quote(atom.as_str())
                    }
                };
                functions.chain(keywords).chain(names()).chain(atoms().map(typed)).collect()
            }
        }
    }

    /// The help on the word at the cursor, the value that it names, or else the help on the call around it.
    pub fn help_at(&self, code: &str, cursor: usize) -> Option<String> {
        let (before, after) = code.split_at(cursor);
        let start = before.trim_end_matches(words::is_name_char).len();
        let word = &code[start..code.len() - after.trim_start_matches(words::is_name_char).len()];
        let topic = if code[..start].ends_with(':') { &code[start - 1..start + word.len()] } else { word };
        self.describe(word)
            .or_else(|| help::topic(topic).ok().filter(|_| topic.len() > 1))
            .or_else(|| help::topic(open_call(before)?.name).ok())
    }
}

/// The innermost call that is still open at the end of the text.
pub fn open_call(text: &str) -> Option<&'static Builtin> {
    let mut scanner = Scanner::new(text, 0);
    let mut open = Vec::new();
    let mut before = Raw::End;
    loop {
        let raw = scanner.next().0;
        match (before, raw) {
            (_, Raw::End) => return open.into_iter().flatten().next_back(),
            (Raw::Word(name), Raw::Open(')')) => {
                open.push(builtins::all().find(|builtin| builtin.name == name))
            }
            (_, Raw::Open(_)) => open.push(None),
            (_, Raw::Close(_)) => drop(open.pop()),
            _ => {}
        }
        before = raw;
    }
}

/// The paths that start like this one. A folder's ends in a slash.
fn files(typed: &str) -> Vec<String> {
    let (folder, prefix) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let entries = std::fs::read_dir(
        crate::session::source::at_home(folder).unwrap_or_else(|| std::path::Path::new(".").join(folder)),
    );
    let path = |entry: std::fs::DirEntry| {
        let name = entry
            .file_name()
            .into_string()
            .ok()
            .filter(|name| name.starts_with(prefix) && (!prefix.is_empty() || !name.starts_with('.')))?;
        Some(format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    Vec::from_iter(entries.into_iter().flatten().flatten().filter_map(path).collect::<BTreeSet<_>>())
}
