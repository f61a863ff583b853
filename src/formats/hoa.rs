//! Kripke structures in the Hanoi Omega-Automata format: every run accepts, and each state fixes every atom,
//! by its own label or by one that all its edges share.

use rustc_hash::{FxHashMap, FxHashSet};

use super::FileError;
use crate::base::{Budget, Limit};
use crate::formula::Atom;
use crate::kripke::{Builder, Kripke};

#[derive(Clone, Debug, PartialEq)]
enum Token<'a> {
    /// A word with its colon, or `--BODY--`.
    Header(&'a str),
    Word(&'a str),
    Number(usize),
    Text(String),
    Mark(char),
    End,
}

struct Row {
    number: usize,
    name: Option<String>,
    labels: Vec<Atom>,
    targets: Vec<usize>,
}

struct Parser<'a> {
    text: &'a str,
    token: Token<'a>,
    start: usize,
    end: usize,
    atoms: Vec<Atom>,
}

pub fn read(text: &str, budget: &Budget) -> Result<Builder, FileError> {
    let mut parser = Parser { text, token: Token::End, start: 0, end: 0, atoms: Vec::new() };
    parser.advance()?;
    let (initial, count) = parser.header()?;
    let mut rows = Vec::new();
    while parser.accept(&Token::Header("State:"))? {
        budget.spend(50)?;
        budget.admit(Limit::States, rows.len() as u64 + 1)?;
        rows.push(parser.row()?);
    }
    parser.expect(&Token::Header("--END--"), "`State:` or `--END--`")?;
    parser.expect(&Token::End, "the end of the file, which must hold one structure")?;
    if let Some(count) = count.filter(|count| *count != rows.len()) {
        return Err(FileError::anywhere(format!(
            "the header promises {count} states, but {} follow",
            rows.len()
        )));
    }
    let has_names =
        rows.iter().filter_map(|row| row.name.as_ref()).collect::<FxHashSet<_>>().len() == rows.len();
    let names: FxHashMap<usize, &String> =
        rows.iter().filter_map(|row| Some((row.number, row.name.as_ref()?))).collect();
    let name = |number: &usize| {
        names.get(number).filter(|_| has_names).map_or(number.to_string(), |name| (*name).clone())
    };
    let mut builder = Builder::default();
    parser.atoms.iter().for_each(|atom| builder.declare(*atom));
    initial.iter().for_each(|number| builder.initial(&name(number)));
    for row in &rows {
        let targets: Vec<String> = row.targets.iter().map(name).collect();
        builder.row(&name(&row.number), row.labels.iter().copied(), targets.iter().map(String::as_str));
    }
    Ok(builder)
}

/// What follows the comment that starts the text. Comments nest.
fn after_comment(text: &str) -> &str {
    let (mut depth, mut position) = (0usize, 0);
    while let Some(pair) = text.as_bytes().get(position..position + 2) {
        (depth, position) = match pair {
            b"/*" => (depth + 1, position + 2),
            b"*/" if depth == 1 => return &text[position + 2..],
            b"*/" => (depth - 1, position + 2),
            _ => (depth, position + 1),
        };
    }
    ""
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Result<Token<'a>, FileError> {
        let mut rest = self.text[self.end..].trim_start();
        while rest.starts_with("/*") {
            rest = after_comment(rest).trim_start();
        }
        self.start = self.text.len() - rest.len();
        let length =
            rest.find(|c: char| !c.is_ascii_alphanumeric() && !"_-@.".contains(c)).unwrap_or(rest.len());
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some('"') => quoted(rest).ok_or_else(|| self.error("this quote is never closed"))?,
            Some(mark) if length == 0 => (Token::Mark(mark), mark.len_utf8()),
            Some('-') => (Token::Header(&rest[..length]), length),
            _ if rest[length..].starts_with(':') => (Token::Header(&rest[..=length]), length + 1),
            _ => (rest[..length].parse().map_or(Token::Word(&rest[..length]), Token::Number), length),
        };
        self.end = self.start + length;
        Ok(std::mem::replace(&mut self.token, token))
    }

    fn error(&self, message: impl Into<String>) -> FileError {
        FileError::at(self.start, message)
    }

    fn accept(&mut self, token: &Token) -> Result<bool, FileError> {
        if self.token == *token { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, token: &Token, what: &str) -> Result<(), FileError> {
        if self.accept(token)? { Ok(()) } else { Err(self.error(format!("expected {what}"))) }
    }

    fn number(&mut self) -> Result<usize, FileError> {
        let Token::Number(number) = self.token else { return Err(self.error("expected a number")) };
        self.advance().map(|_| number)
    }

    fn text(&mut self) -> Result<Option<String>, FileError> {
        let Token::Text(text) = self.token.clone() else { return Ok(None) };
        self.advance().map(|_| Some(text))
    }

    /// The initial states and the promised number of states.
    fn header(&mut self) -> Result<(Vec<usize>, Option<usize>), FileError> {
        let (mut initial, mut count) = (Vec::new(), None);
        self.expect(&Token::Header("HOA:"), "`HOA: v1`")?;
        self.advance()?;
        loop {
            let at = self.start;
            match self.advance()? {
                Token::Header("--BODY--") if initial.is_empty() => {
                    return Err(FileError::at(at, "the header has no `Start:`"));
                }
                Token::Header("--BODY--") => return Ok((initial, count)),
                Token::Header("States:") => count = Some(self.number()?),
                Token::Header("Start:") => initial.push(self.number()?),
                Token::Header("AP:") => {
                    for _ in 0..self.number()? {
                        let name = self.text()?.ok_or_else(|| self.error("expected an atom in quotes"))?;
                        self.atoms.push(Atom::new(&name));
                    }
                    if self.atoms.iter().collect::<FxHashSet<_>>().len() < self.atoms.len() {
                        return Err(FileError::at(at, "an atom is listed twice"));
                    }
                }
                Token::Header("Acceptance:") => {
                    let wanted =
                        "`Acceptance: 0 t`; an automaton with another condition is no Kripke structure";
                    self.expect(&Token::Number(0), wanted)?;
                    self.expect(&Token::Word("t"), wanted)?;
                }
                // By the format's rule, only a header with a capital changes the meaning.
                Token::Header(name) if name.starts_with(char::is_lowercase) => {
                    while !matches!(self.token, Token::Header(_) | Token::End) {
                        self.advance()?;
                    }
                }
                Token::Header(name) => return Err(FileError::at(at, format!("`{name}` is not supported"))),
                _ => return Err(FileError::at(at, "expected a header or `--BODY--`")),
            }
        }
    }

    fn row(&mut self) -> Result<Row, FileError> {
        let (at, mut labels) = (self.start, self.label()?);
        let (number, name, mut targets) = (self.number()?, self.text()?, Vec::new());
        while matches!(self.token, Token::Number(_) | Token::Mark('[')) {
            if let Some(own) = self.label()?
                && *labels.get_or_insert_with(|| own.clone()) != own
            {
                return Err(
                    self.error("the edges of a state have different labels, so this is no Kripke structure")
                );
            }
            targets.push(self.number()?);
        }
        let labels = labels
            .or(self.atoms.is_empty().then(Vec::new))
            .ok_or(FileError::at(at, "this state has no label"))?;
        Ok(Row { number, name, labels, targets })
    }

    /// The true atoms of a label, if one comes next.
    fn label(&mut self) -> Result<Option<Vec<Atom>>, FileError> {
        let (at, mut values) = (self.start, vec![None; self.atoms.len()]);
        if !self.accept(&Token::Mark('['))? {
            return Ok(None);
        }
        let mut goes_on = !self.accept(&Token::Word("t"))?;
        while goes_on {
            let positive = !self.accept(&Token::Mark('!'))?;
            let slot = values
                .get_mut(self.number()?)
                .ok_or(FileError::at(at, "this label uses an atom that `AP:` lacks"))?;
            if slot.replace(positive) == Some(!positive) {
                return Err(FileError::at(at, "this label contradicts itself"));
            }
            goes_on = self.accept(&Token::Mark('&'))?;
        }
        self.expect(&Token::Mark(']'), "`&` or `]`: a state's label must be one conjunction of literals")?;
        if let Some(open) = values.iter().position(Option::is_none) {
            return Err(FileError::at(
                at,
                format!("this label leaves `{}` open, but a state must fix every atom", self.atoms[open].0),
            ));
        }
        Ok(Some(
            self.atoms
                .iter()
                .zip(values)
                .filter(|(_, value)| *value == Some(true))
                .map(|(atom, _)| *atom)
                .collect(),
        ))
    }
}

fn quoted(text: &str) -> Option<(Token<'static>, usize)> {
    let (mut content, mut inside) = (String::new(), text.char_indices().skip(1));
    loop {
        match inside.next()? {
            (at, '"') => return Some((Token::Text(content), at + 1)),
            (_, '\\') => content.push(inside.next()?.1),
            (_, c) => content.push(c),
        }
    }
}

pub fn write(structure: &Kripke) -> String {
    let quote = |name: &str| format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""));
    let mut text = format!("HOA: v1\nStates: {}\n", structure.state_count());
    text.extend(structure.initial().iter().map(|state| format!("Start: {}\n", state.index())));
    text += &format!("AP: {}", structure.vocabulary().count());
    text.extend(structure.vocabulary().map(|atom| format!(" {}", quote(atom.as_str()))));
    text +=
        "\nacc-name: all\nAcceptance: 0 t\nproperties: state-labels explicit-labels state-acc\n--BODY--\n";
    for state in structure.states() {
        let holds: FxHashSet<Atom> = structure.labels(state).collect();
        let literal = |(index, atom)| format!("{}{index}", if holds.contains(&atom) { "" } else { "!" });
        let label = structure
            .vocabulary()
            .enumerate()
            .map(literal)
            .reduce(|all, next| all + "&" + &next)
            .unwrap_or("t".into());
        let targets: Vec<String> =
            structure.successors(state).iter().map(|next| next.index().to_string()).collect();
        text += &format!(
            "State: [{label}] {} {}\n{}\n",
            state.index(),
            quote(&structure.name(state)),
            targets.join(" ")
        );
    }
    text + "--END--\n"
}
