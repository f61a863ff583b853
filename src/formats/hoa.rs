//! Kripke structures in the Hanoi Omega-Automata format: every run accepts, and each state fixes every atom,
//! by its own label or by one that all its edges share.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Budget, Limit, OrderedSet, ReadError, deep};
use crate::formula::Atom;
use crate::kripke::{Builder, Kripke};
use crate::solver::bdd::{Bdd, Fate, Level, Manager};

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
    at: usize,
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
    aliases: FxHashMap<&'a str, Bdd>,
    /// Its level 2n says that a run meets set n again and again; and level 2n + 1, what is outside that set.
    acceptance: Option<(usize, Bdd)>,
    /// How many edges there are, and how many of them are in each acceptance set.
    edge_count: usize,
    accepting: FxHashMap<usize, usize>,
    manager: Manager<'a>,
    budget: &'a Budget,
}

/// What the leaves of an expression are.
#[derive(Clone, Copy)]
enum Leaves {
    Atoms,
    AcceptanceSets,
}

pub fn read(text: &str, budget: &Budget) -> Result<Builder, ReadError> {
    let manager = Manager::new(budget);
    let mut parser = Parser {
        text,
        token: Token::End,
        start: 0,
        end: 0,
        atoms: Default::default(),
        aliases: Default::default(),
        acceptance: Default::default(),
        edge_count: 0,
        accepting: Default::default(),
        manager,
        budget,
    };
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
        return Err(ReadError::anywhere(format!(
            "the header promises {count} states, but {} follow",
            rows.len()
        )));
    }
    parser.check_acceptance()?;
    check_numbers(&rows, &initial, count)?;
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

/// Edges go by number, so a number must never be taken for a name.
fn check_numbers(rows: &[Row], initial: &[usize], count: Option<usize>) -> Result<(), ReadError> {
    let mut numbers = FxHashSet::default();
    if let Some(row) =
        rows.iter().find(|row| !numbers.insert(row.number) || count.is_some_and(|count| row.number >= count))
    {
        return Err(ReadError::at(
            row.at,
            format!("the state number {} is used twice, or is beyond `States:`", row.number),
        ));
    }
    let uses = rows.iter().flat_map(|row| row.targets.iter().map(|target| (row.at, target)));
    let missing =
        initial.iter().map(|number| (0, number)).chain(uses).find(|(_, number)| !numbers.contains(*number));
    missing.map_or(Ok(()), |(at, number)| Err(ReadError::at(at, format!("no state has the number {number}"))))
}

/// What follows the comment that starts the text. Comments nest.
fn after_comment(text: &str) -> &str {
    let mut depth = 0usize;
    let mut position = 0;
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
    fn advance(&mut self) -> Result<Token<'a>, ReadError> {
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

    fn error(&self, message: impl Into<String>) -> ReadError {
        ReadError::at(self.start, message)
    }

    fn accept(&mut self, token: &Token) -> Result<bool, ReadError> {
        if self.token == *token { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, token: &Token, what: &str) -> Result<(), ReadError> {
        if self.accept(token)? { Ok(()) } else { Err(self.error(format!("expected {what}"))) }
    }

    fn number(&mut self) -> Result<usize, ReadError> {
        let Token::Number(number) = self.token else { return Err(self.error("expected a number")) };
        self.advance().map(|_| number)
    }

    fn text(&mut self) -> Result<Option<String>, ReadError> {
        let Token::Text(text) = self.token.clone() else { return Ok(None) };
        self.advance().map(|_| Some(text))
    }

    /// The initial states and the promised number of states.
    fn header(&mut self) -> Result<(Vec<usize>, Option<usize>), ReadError> {
        let mut initial = Vec::new();
        let mut count = None;
        self.expect(&Token::Header("HOA:"), "`HOA: v1`")?;
        if !matches!(self.advance()?, Token::Word(version) if version == "v1" || version.starts_with("v1.")) {
            return Err(ReadError::at(0, "only version 1 of the format is supported"));
        }
        loop {
            let at = self.start;
            match self.advance()? {
                Token::Header("--BODY--") if initial.is_empty() => {
                    return Err(ReadError::at(at, "the header has no `Start:`"));
                }
                Token::Header("--BODY--") => return Ok((initial, count)),
                Token::Header("States:") => count = Some(self.number()?),
                Token::Header("Start:") => initial.push(self.target()?),
                Token::Header("Alias:") => {
                    let Token::Word(name) = self.advance()? else {
                        return Err(ReadError::at(at, "expected a name such as `@a`"));
                    };
                    let meaning = self.disjunction(Leaves::Atoms, 0)?;
                    if self.aliases.insert(name, meaning).is_some() {
                        return Err(ReadError::at(at, format!("the alias `{name}` is defined twice")));
                    }
                }
                Token::Header("AP:") => {
                    for _ in 0..self.number()? {
                        let name = self.text()?.ok_or_else(|| self.error("expected an atom in quotes"))?;
                        self.atoms.push(Atom::new(&name));
                    }
                    if self.atoms.iter().collect::<FxHashSet<_>>().len() < self.atoms.len() {
                        return Err(ReadError::at(at, "an atom is listed twice"));
                    }
                }
                Token::Header("Acceptance:") => {
                    self.number()?;
                    self.acceptance = Some((at, self.disjunction(Leaves::AcceptanceSets, 0)?));
                }
                // By the format's rule, only a header with a capital changes the meaning.
                Token::Header(name) if name.starts_with(char::is_lowercase) => {
                    while !matches!(self.token, Token::Header(_) | Token::End) {
                        self.advance()?;
                    }
                }
                Token::Header(name) => return Err(ReadError::at(at, format!("`{name}` is not supported"))),
                _ => return Err(ReadError::at(at, "expected a header or `--BODY--`")),
            }
        }
    }

    /// Every run accepts if the condition holds whatever is seen of the sets that have some edges and lack others.
    fn check_acceptance(&mut self) -> Result<(), ReadError> {
        let Some((at, condition)) = self.acceptance else { return Ok(()) };
        let fate = |level: Level| {
            let inside = self.accepting.get(&(level.0 as usize / 2)).copied().unwrap_or(0);
            match inside == 0 || inside == self.edge_count {
                true => Fate::Fix((inside > 0) == level.0.is_multiple_of(2)),
                false => Fate::Become(level),
            }
        };
        match self.manager.substitute(condition, fate)? {
            Bdd::TRUE => Ok(()),
            _ => Err(ReadError::at(
                at,
                "not every run meets this condition, so this is no Kripke structure; that has `Acceptance: 0 t`",
            )),
        }
    }

    fn target(&mut self) -> Result<usize, ReadError> {
        let number = self.number()?;
        if self.token == Token::Mark('&') {
            Err(self.error("universal branching is not supported"))
        } else {
            Ok(number)
        }
    }

    /// The acceptance sets in braces, if they come next.
    fn sets(&mut self) -> Result<FxHashSet<usize>, ReadError> {
        let mut sets = FxHashSet::default();
        let has_braces = self.accept(&Token::Mark('{'))?;
        while has_braces && !self.accept(&Token::Mark('}'))? {
            sets.insert(self.number()?);
        }
        Ok(sets)
    }

    fn row(&mut self) -> Result<Row, ReadError> {
        let at = self.start;
        let mut label = self.label()?;
        let number = self.number()?;
        let name = self.text()?;
        let sets = self.sets()?;
        let mut targets = Vec::new();
        while matches!(self.token, Token::Number(_) | Token::Mark('[')) {
            let own = self.label()?;
            let target = self.target()?;
            let own_sets = self.sets()?;
            if own.is_some_and(|own| own != Bdd::FALSE && *label.get_or_insert(own) != own) {
                return Err(ReadError::at(
                    at,
                    "the edges of this state have different labels, so this is no Kripke structure",
                ));
            }
            if own != Some(Bdd::FALSE) {
                sets.union(&own_sets).for_each(|set| *self.accepting.entry(*set).or_default() += 1);
                self.edge_count += 1;
                targets.push(target);
            }
        }
        let labels = match label.or(self.atoms.is_empty().then_some(Bdd::TRUE)) {
            Some(Bdd::FALSE) => Err(format!(
                "state {number} has no successor, and its label `[f]` gives it no atoms; write which hold there"
            )),
            None if targets.is_empty() => {
                Err(format!("state {number} has no successor, and no label to give it atoms"))
            }
            None => Err(format!(
                "state {number} has no label; implicit labels on its edges make no Kripke structure"
            )),
            Some(label) => self.true_atoms(label),
        };
        Ok(Row { at, number, name, labels: labels.map_err(|message| ReadError::at(at, message))?, targets })
    }

    /// A label must allow exactly one valuation.
    fn true_atoms(&self, mut label: Bdd) -> Result<Vec<Atom>, String> {
        let mut atoms = Vec::new();
        for (level, atom) in (0..).map(Level).zip(&self.atoms) {
            label = match self.manager.cofactors(label, level) {
                (low, Bdd::FALSE) => low,
                (Bdd::FALSE, high) => {
                    atoms.push(*atom);
                    high
                }
                _ => {
                    return Err(format!(
                        "this label leaves `{}` open, but a state must fix every atom",
                        atom.name()
                    ));
                }
            };
        }
        if label == Bdd::TRUE { Ok(atoms) } else { Err("this label uses an atom that `AP:` lacks".into()) }
    }

    fn label(&mut self) -> Result<Option<Bdd>, ReadError> {
        if !self.accept(&Token::Mark('['))? {
            return Ok(None);
        }
        let label = self.disjunction(Leaves::Atoms, 0)?;
        self.expect(&Token::Mark(']'), "`&`, `|` or `]`").map(|()| Some(label))
    }

    fn disjunction(&mut self, leaves: Leaves, depth: u64) -> Result<Bdd, ReadError> {
        let mut cases = Vec::new();
        while cases.is_empty() || self.accept(&Token::Mark('|'))? {
            let mut parts = Vec::new();
            while parts.is_empty() || self.accept(&Token::Mark('&'))? {
                parts.push(self.operand(leaves, depth)?);
            }
            cases.push(self.manager.all(parts)?);
        }
        Ok(self.manager.any(cases)?)
    }

    fn operand(&mut self, leaves: Leaves, depth: u64) -> Result<Bdd, ReadError> {
        self.budget.admit(Limit::Nesting, depth)?;
        let at = self.start;
        Ok(match (self.advance()?, leaves) {
            (Token::Word(constant @ ("t" | "f")), _) => Bdd::constant(constant == "t"),
            (Token::Mark('('), _) => {
                let inner = deep(|| self.disjunction(leaves, depth + 1))?;
                self.expect(&Token::Mark(')'), "`)`").map(|()| inner)?
            }
            (Token::Mark('!'), Leaves::Atoms) => {
                let inner = deep(|| self.operand(leaves, depth + 1))?;
                self.manager.not(inner)?
            }
            (Token::Number(atom), Leaves::Atoms) => {
                self.manager.literal(Level((atom as u64).min(u32::MAX.into())), true)?
            }
            (Token::Word(name), Leaves::Atoms) if name.starts_with('@') => *self
                .aliases
                .get(name)
                .ok_or_else(|| ReadError::at(at, format!("there is no alias `{name}`")))?,
            (Token::Word(kind @ ("Inf" | "Fin")), Leaves::AcceptanceSets) => {
                self.expect(&Token::Mark('('), "`(`")?;
                let is_outside = self.accept(&Token::Mark('!'))?;
                let set = self.number()?.min(u32::MAX as usize);
                self.expect(&Token::Mark(')'), "`)`")?;
                self.manager.literal(Level(2 * set as u64 + u64::from(is_outside)), kind == "Inf")?
            }
            (_, Leaves::Atoms) => {
                return Err(ReadError::at(at, "expected the number of an atom, an alias, `t` or `f`"));
            }
            _ => return Err(ReadError::at(at, "expected `Inf`, `Fin`, `t` or `f`")),
        })
    }
}

fn quoted(text: &str) -> Option<(Token<'static>, usize)> {
    let mut content = String::new();
    let mut inside = text.char_indices().skip(1);
    loop {
        match inside.next()? {
            (at, '"') => return Some((Token::Text(content), at + 1)),
            (_, '\\') => content.push(inside.next()?.1),
            (_, c) => content.push(c),
        }
    }
}

/// HOA has no escape for these characters, and a file is not read with them as they are.
pub fn unwritable_name(structure: &Kripke) -> Option<String> {
    let atoms = structure.vocabulary().map(|atom| atom.as_str().into());
    let states = structure.states().map(|state| structure.name(state));
    states.chain(atoms).find(|name| name.contains(['\r', '\0'])).map(String::from)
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
        let holds: OrderedSet<Atom> = structure.labels(state).collect();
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
