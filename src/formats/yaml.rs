//! Structures in YAML and JSON, which share one layout. This is the only user of `serde_yaml`.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::base::{Budget, Limit, ReadError, closest};
use crate::formula::Atom;
use crate::kripke::{Builder, Kripke, State};

/// The YAML scanner is quadratic in the depth of brackets, and a structure needs four levels.
const DEEPEST_BRACKETS: usize = 200;
const MEMORY_PER_BYTE: u64 = 60;
const ABOUT_TAGS: &str =
    "YAML reads `!` as a tag; list only the atoms that hold, and quote a name that starts with `!`";

enum Node {
    /// With its spelling, which may be a name such as `null`.
    Null(String),
    Scalar(String),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
}

pub fn read_yaml(text: &str, budget: &Budget) -> Result<Builder, ReadError> {
    budget.admit_bytes(Limit::Memory, text.len() as u64 * MEMORY_PER_BYTE)?;
    let mut depth = 0usize;
    let too_deep = |byte: u8| {
        depth =
            (depth + usize::from(b"[{".contains(&byte))).saturating_sub(usize::from(b"]}".contains(&byte)));
        depth > DEEPEST_BRACKETS
    };
    if let Some(offset) = text.bytes().position(too_deep) {
        return Err(ReadError::at(offset, "these brackets nest far deeper than a structure does"));
    }
    if let Some(offset) = text.find(|c: char| c.is_control() && !c.is_ascii_whitespace()) {
        return Err(ReadError::at(offset, "YAML allows no control character; save the file as plain UTF-8"));
    }
    let spaced = |line: &str| {
        let body = line.trim_start_matches([' ', '\t']);
        line[..line.len() - body.len()].replace('\t', "        ") + &body.replace('\t', " ") + "\n"
    };
    let text = if text.contains('\t') { text.lines().map(spaced).collect() } else { text.to_owned() };
    // The first pass finds the shape and any tags. The second reads scalars as written, so `1.10` and `007`
    // stay the names that they are.
    let pass = |shape| NodeReader { shape, budget }.deserialize(serde_yaml::Deserializer::from_str(&text));
    let first = pass(None);
    let node = first
        .as_ref()
        .map_err(|error| match (error.to_string(), error.location()) {
            (text, Some(at)) if text.contains("scanning a tag") => {
                format!("{ABOUT_TAGS} at line {}", at.line())
            }
            (text, _) => text,
        })
        .and_then(|shape| pass(Some(shape)).map_err(|error| error.to_string()));
    budget.spend(1)?;
    structure(&node.map_err(ReadError::anywhere)?, budget)
}

pub fn read_json(text: &str, budget: &Budget) -> Result<Builder, ReadError> {
    budget.admit_bytes(Limit::Memory, text.len() as u64 * MEMORY_PER_BYTE / 4)?;
    serde_json::from_str::<de::IgnoredAny>(text).map_err(ReadError::anywhere)?;
    let node = NodeReader { shape: None, budget }
        .deserialize(&mut serde_json::Deserializer::from_str(&with_numbers_quoted(text)));
    budget.spend(1)?;
    structure(&node.map_err(ReadError::anywhere)?, budget)
}

/// A number is a name here, and `1.10` is not the name `1.1`. The text must be valid JSON.
fn with_numbers_quoted(json: &str) -> String {
    let mut text = String::with_capacity(json.len());
    let mut in_string = false;
    let mut escaped = false;
    let mut in_number = false;
    for c in json.chars().chain([' ']) {
        let is_number = !in_string && (c.is_ascii_digit() || c == '-' || in_number && "+.eE".contains(c));
        text.extend((is_number != in_number).then_some('"').into_iter().chain([c]));
        (in_string, escaped, in_number) =
            (in_string != (c == '"' && !escaped), c == '\\' && !escaped, is_number);
    }
    text
}

/// Within single quotes, an apostrophe is written twice. A typographic one is, before it is straightened.
pub fn with_apostrophes_doubled(yaml: &str) -> String {
    let mut text = String::with_capacity(yaml.len());
    let mut opener = None;
    let mut before = '\n';
    let mut rest = yaml.chars().peekable();
    while let Some(c) = rest.next() {
        let in_word = rest.peek().is_some_and(|next| next.is_alphanumeric());
        match (opener, c) {
            (_, '\n') | (Some('"'), '"') | (Some('“'), '”') => opener = None,
            (None, '\'' | '‘' | '"' | '“') if "\n[{,:-".contains(before) => opener = Some(c),
            (Some('"'), '\\') | (Some('\'' | '‘'), '\'') if c == '\\' || rest.peek() == Some(&c) => {
                text.extend([c].into_iter().chain(rest.next()));
                continue;
            }
            (Some('\''), '’' | '‘' | '′') => text.push(c),
            (Some('‘'), '’') if in_word => text.push(c),
            (Some('\'' | '‘'), '\'' | '’') => opener = None,
            _ => {}
        }
        text.push(c);
        before = if c == ' ' || c == '\t' { before } else { c };
    }
    text
}

#[derive(Clone, Copy)]
struct NodeReader<'a> {
    shape: Option<&'a Node>,
    budget: &'a Budget,
}

impl<'de> DeserializeSeed<'de> for NodeReader<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Node, D::Error> {
        self.budget.spend(30).map_err(de::Error::custom)?;
        match self.shape {
            Some(Node::Scalar(_) | Node::Null(_)) => input.deserialize_str(self),
            _ => input.deserialize_any(self),
        }
    }
}

macro_rules! visit_scalars {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> Result<Node, E> {
            let wrap = if matches!(self.shape, Some(Node::Null(_))) { Node::Null } else { Node::Scalar };
            Ok(wrap(value.to_string()))
        }
    )*};
}

impl<'de> Visitor<'de> for NodeReader<'_> {
    type Value = Node;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a name, a list or a mapping")
    }

    visit_scalars!(visit_str: &str, visit_bool: bool, visit_u64: u64, visit_i64: i64, visit_u128: u128, visit_i128: i128, visit_f64: f64);

    fn visit_unit<E>(self) -> Result<Node, E> {
        Ok(Node::Null(String::new()))
    }

    fn visit_none<E>(self) -> Result<Node, E> {
        Ok(Node::List(Vec::new()))
    }

    fn visit_enum<A: de::EnumAccess<'de>>(self, _: A) -> Result<Node, A::Error> {
        Err(de::Error::custom(ABOUT_TAGS))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Node, A::Error> {
        let mut items = Vec::new();
        let shapes = if let Some(Node::List(shapes)) = self.shape { &shapes[..] } else { &[] };
        while let Some(item) =
            input.next_element_seed(NodeReader { shape: shapes.get(items.len()), ..self })?
        {
            items.push(item);
        }
        Ok(Node::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Node, A::Error> {
        let mut entries = Vec::new();
        let shapes = if let Some(Node::Map(shapes)) = self.shape { &shapes[..] } else { &[] };
        loop {
            let shape = shapes.get(entries.len());
            let Some(key) = input.next_key_seed(NodeReader { shape: shape.map(|(key, _)| key), ..self })?
            else {
                return Ok(Node::Map(entries));
            };
            entries.push((
                key,
                input.next_value_seed(NodeReader { shape: shape.map(|(_, value)| value), ..self })?,
            ));
        }
    }
}

impl Node {
    fn name(&self, place: &str) -> Result<&str, ReadError> {
        match self {
            Self::Scalar(name) => Ok(name),
            Self::Null(name) if !name.is_empty() => Ok(name),
            _ => Err(ReadError::anywhere(format!("expected a name in {place}"))),
        }
    }

    /// A list of names, a single one, or nothing.
    fn names(&self, place: &str) -> Result<Vec<&str>, ReadError> {
        match self {
            Self::Null(_) => Ok(Vec::new()),
            Self::List(items) => items.iter().map(|item| item.name(place)).collect(),
            Self::Scalar(name) if name.contains(',') => Err(ReadError::anywhere(format!(
                "`{name}` in {place} looks like a list; put it in square brackets"
            ))),
            _ => Ok(vec![self.name(place)?]),
        }
    }

    /// The values of exactly these keys.
    fn fields<const N: usize>(&self, keys: [&str; N], place: &str) -> Result<[Option<&Node>; N], ReadError> {
        let known = || keys.map(|key| format!("`{key}`")).join(", ");
        let entries = match self {
            Self::Map(entries) => &entries[..],
            Self::Null(_) => &[],
            _ => {
                return Err(ReadError::anywhere(format!(
                    "{place} must be a mapping with the keys {}",
                    known()
                )));
            }
        };
        let mut values = [None; N];
        for (key, value) in entries {
            let key = key.name(place)?;
            let Some(index) = keys.iter().position(|known| *known == key) else {
                let hint = closest(key, keys)
                    .map_or(format!("the keys are {}", known()), |near| format!("did you mean `{near}`?"));
                return Err(ReadError::anywhere(format!("unknown key `{key}` in {place}; {hint}")));
            };
            if values[index].replace(value).is_some() {
                return Err(ReadError::anywhere(format!("the key `{key}` stands twice in {place}")));
            }
        }
        Ok(values)
    }
}

fn structure(root: &Node, budget: &Budget) -> Result<Builder, ReadError> {
    fn names<'a>(node: Option<&'a Node>, place: &str) -> Result<Vec<&'a str>, ReadError> {
        node.map_or(Ok(Vec::new()), |node| node.names(place))
    }
    let [initial, atoms, states] = root.fields(["initial", "atoms", "states"], "the file")?;
    let Some(Node::Map(states)) = states else {
        return Err(ReadError::anywhere(
            "expected `states`, a mapping from each state to its `labels` and `next`",
        ));
    };
    budget.admit(Limit::States, states.len() as u64)?;
    let mut builder = Builder::default();
    let starts = names(initial, "`initial`")?;
    if initial.is_some() && starts.is_empty() {
        return Err(ReadError::anywhere("`initial` names no state"));
    }
    starts.into_iter().for_each(|state| builder.initial(state));
    names(atoms, "`atoms`")?.into_iter().for_each(|atom| builder.declare(Atom::new(atom)));
    for (name, row) in states {
        budget.spend(50)?;
        let name = name.name("`states`")?;
        let place = format!("the state `{name}`");
        let [labels, next] = row.fields(["labels", "next"], &place)?;
        let successors = match next {
            Some(Node::Null(own))
                if states.iter().any(|(other, _)| other.name("").is_ok_and(|other| other == own)) =>
            {
                vec![own.as_str()]
            }
            _ => names(next, &place)?,
        };
        builder.row(name, names(labels, &place)?.into_iter().map(Atom::new), successors);
    }
    Ok(builder)
}

/// A string that JSON and YAML both read back unchanged.
fn quoted(name: &str) -> String {
    let is_fragile = |c: char| !c.is_ascii() && !c.is_alphanumeric() && c.len_utf16() == 1 || c == '\u{7F}';
    let escape = |c: char| if is_fragile(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    serde_json::Value::from(name).to_string().chars().map(escape).collect()
}

/// The three values of the layout: the initial states, the atoms, and a line for each state.
fn parts(structure: &Kripke, spell: impl Fn(&str) -> String) -> (String, String, Vec<String>) {
    let list = |names: Vec<String>| format!("[{}]", names.join(", "));
    let states = |states: &[State]| list(states.iter().map(|state| spell(&structure.name(*state))).collect());
    let row = |state: State| {
        let labels = list(structure.labels(state).map(|atom| spell(atom.as_str())).collect());
        let name = spell(&structure.name(state));
        let next = states(structure.successors(state));
        format!("{name}: {{{}: {labels}, {}: {next}}}", spell("labels"), spell("next"))
    };
    let atoms = list(structure.vocabulary().map(|atom| spell(atom.as_str())).collect());
    (states(structure.initial()), atoms, structure.states().map(row).collect())
}

pub fn write_yaml(structure: &Kripke) -> String {
    let (initial, atoms, rows) = parts(structure, |name| {
        let is_special = ["true", "false", "null", "yes", "no", "on", "off", "y", "n"]
            .contains(&name.to_lowercase().as_str());
        let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if is_plain && !is_special { name.into() } else { quoted(name) }
    });
    format!("initial: {initial}\natoms: {atoms}\nstates:\n  {}\n", rows.join("\n  "))
}

pub fn write_json(structure: &Kripke) -> String {
    let (initial, atoms, rows) = parts(structure, quoted);
    format!(
        "{{\n  \"initial\": {initial},\n  \"atoms\": {atoms},\n  \"states\": {{\n    {}\n  }}\n}}\n",
        rows.join(",\n    ")
    )
}
