//! Formulas as JSON. A shared part is written once, as in the printed text.
//!
//! The text is written directly, since a tree of JSON values could be too deep to print or to free.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sharing;
use crate::base::{Budget, Limit, Limited, Name, deep};
use crate::formula::{Binary, Equation, Extremum, Formula, Junctor, Kind, Quantifier, System};
use crate::syntax::words;

pub fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(","))
}

pub fn formula(formula: &Formula, budget: &Budget) -> Limited<String> {
    let bound = |part: &Formula| match part.kind() {
        Kind::Fixpoint(system) => Vec::from_iter(system.equations.iter().map(|each| each.variable.0)),
        _ => Vec::new(),
    };
    let shares = sharing::is_worthwhile(formula);
    let mut writer = Writer {
        text: String::new(),
        shares,
        variables: formula.subformulas().into_iter().flat_map(bound).collect(),
        abbreviations: FxHashMap::default(),
        numbered: 0,
        budget,
    };
    match &if shares { sharing::closed_repeats(formula) } else { Vec::new() }[..] {
        [] => writer.write(formula)?,
        repeats => writer.equations(&System { body: formula.clone(), equations: Vec::new() }, repeats)?,
    }
    Ok(writer.text)
}

struct Writer<'a> {
    text: String,
    shares: bool,
    variables: FxHashSet<Name>,
    abbreviations: FxHashMap<Formula, Name>,
    numbered: usize,
    budget: &'a Budget,
}

fn operator(formula: &Formula) -> String {
    let quantifier = |quantifier| match quantifier {
        Quantifier::All => "A",
        Quantifier::Exists => "E",
        Quantifier::Path => "",
    };
    match formula.kind() {
        Kind::Constant(value) => value.to_string(),
        Kind::Not(_) => "!".into(),
        Kind::Junction(Junctor::And, _) => "&".into(),
        Kind::Junction(Junctor::Or, _) => "|".into(),
        Kind::Implies(..) => "->".into(),
        Kind::Iff(..) => "<->".into(),
        Kind::Unary(own, operator, _) => words::unary_operator(*own, *operator),
        Kind::Binary(own, Binary::Until, ..) => format!("{}U", quantifier(*own)),
        Kind::Binary(own, Binary::WeakUntil, ..) => format!("{}W", quantifier(*own)),
        Kind::Binary(own, Binary::Release, ..) => format!("{}R", quantifier(*own)),
        Kind::Quantified(own, _) => quantifier(*own).into(),
        Kind::Atom(_) | Kind::Variable(_) | Kind::Fixpoint(_) => {
            unreachable!("these are written in their own ways")
        }
    }
}

impl Writer<'_> {
    fn write(&mut self, formula: &Formula) -> Limited<()> {
        match self.abbreviations.get(formula) {
            Some(name) => self.text += &format!("{{\"variable\":{}}}", string(name.as_str())),
            None => deep(|| self.spell_out(formula))?,
        }
        Ok(())
    }

    fn spell_out(&mut self, formula: &Formula) -> Limited<()> {
        self.budget.spend(20)?;
        self.budget.admit_bytes(Limit::FileSize, self.text.len() as u64)?;
        match formula.kind() {
            Kind::Atom(atom) => self.text += &format!("{{\"atom\":{}}}", string(atom.as_str())),
            Kind::Variable(variable) => {
                self.text += &format!("{{\"variable\":{}}}", string(variable.0.as_str()))
            }
            Kind::Fixpoint(system) => self.system(formula, system)?,
            _ => {
                self.text += &format!("{{\"op\":\"{}\",\"args\":[", operator(formula));
                for (place, operand) in formula.children().enumerate() {
                    self.text += if place > 0 { "," } else { "" };
                    self.write(operand)?;
                }
                self.text += "]}";
            }
        }
        Ok(())
    }

    fn system(&mut self, whole: &Formula, system: &System) -> Limited<()> {
        let repeats = if self.shares { sharing::open_repeats(whole) } else { Vec::new() };
        // An open formula means something else under this binder.
        let outer = Vec::from_iter(self.abbreviations.extract_if(|formula, _| !formula.is_closed()));
        match system.binder().filter(|_| repeats.is_empty()) {
            Some(only) => self.equation(only)?,
            None => self.equations(system, &repeats)?,
        }
        self.abbreviations.extend(outer);
        Ok(())
    }

    fn open_definition(&mut self, operator: &str, name: Name) {
        self.text += &format!("{{\"op\":\"{operator}\",\"variable\":{},\"args\":[", string(name.as_str()));
    }

    fn equation(&mut self, Equation { extremum, variable, definition }: &Equation) -> Limited<()> {
        self.open_definition(if *extremum == Extremum::Least { "mu" } else { "nu" }, variable.0);
        self.write(definition)?;
        self.text += "]}";
        Ok(())
    }

    fn equations(&mut self, system: &System, repeats: &[&Formula]) -> Limited<()> {
        for &part in repeats {
            let name = self.fresh_name();
            self.abbreviations.insert(part.clone(), name);
        }
        self.text += "{\"op\":\"where\",\"args\":[";
        self.write(&system.body)?;
        for equation in &system.equations {
            self.text += ",";
            self.equation(equation)?;
        }
        for &part in repeats {
            self.text += ",";
            self.open_definition("let", self.abbreviations[part]);
            deep(|| self.spell_out(part))?;
            self.text += "]}";
        }
        self.text += "]}";
        repeats.iter().for_each(|part| _ = self.abbreviations.remove(*part));
        Ok(())
    }

    fn fresh_name(&mut self) -> Name {
        loop {
            self.numbered += 1;
            let name = Name::new(&format!("T{}", self.numbered));
            if !self.variables.contains(&name) {
                return name;
            }
        }
    }
}
