//! The functions of the language. One table drives dispatch, argument counts, completion, hints, `:help`
//! and the reference page. To add a function, write it and give it a row.

mod conditions;

mod explaining;
mod files;
mod forgetting;
mod formulas;
mod reading;
mod repairing;
mod specifications;
mod structures;

use crate::base::closest;
pub use crate::logic::SetRole;
use crate::session::Context;
use crate::session::error::Error;
use crate::session::eval::call::{Argument, Call};
use crate::session::value::Value;
use crate::syntax::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    /// Any value, by its name in the help.
    Value(&'static str),
    /// The set V.
    Set,
    /// A structure from an SMV file, whose states may not be needed.
    File,
    /// A formula in which path formulas and branching ones may mix.
    Path,
}

const F: Parameter = Parameter::Value("f");
const G: Parameter = Parameter::Value("g");
const K: Parameter = Parameter::Value("K");
const L: Parameter = Parameter::Value("L");
const M: Parameter = Parameter::File;
const N: Parameter = Parameter::Value("n");
const T: Parameter = Parameter::Value("T");
const V: Parameter = Parameter::Set;

pub struct Builtin {
    pub name: &'static str,
    /// The parameter lists that it takes. `V` has the same position in all of them.
    pub forms: &'static [&'static [Parameter]],
    pub role: SetRole,
    pub summary: &'static str,
    /// Statements with their recorded results, which the tests check. `K` is [`EXAMPLE_STRUCTURE`].
    pub example: &'static str,
    pub run: fn(&Call) -> Result<Value, Error>,
}

pub const EXAMPLE_STRUCTURE: &str = "model K { s0 {d} -> s1; s1 {s} -> s2, s3; s2 {se} -> s0; s3 {} -> s0 }";

pub const GROUPS: [(&str, &[Builtin]); 9] = [
    ("Forgetting", forgetting::FUNCTIONS),
    ("Conditions", conditions::FUNCTIONS),
    ("Reading", reading::FUNCTIONS),
    ("Explaining", explaining::FUNCTIONS),
    ("Formulas", formulas::FUNCTIONS),
    ("Structures", structures::FUNCTIONS),
    ("Repairing", repairing::FUNCTIONS),
    ("Files", files::FUNCTIONS),
    ("SMV", specifications::FUNCTIONS),
];

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    GROUPS.into_iter().flat_map(|(_, functions)| functions)
}

pub fn find(name: &str) -> Result<&'static Builtin, String> {
    all().find(|builtin| builtin.name == name).ok_or_else(|| {
        match closest(name, all().map(|builtin| builtin.name)) {
            Some(near) => format!("there is no function `{name}`; did you mean `{near}`?"),
            None => format!("there is no function `{name}`; `:help` lists them"),
        }
    })
}

impl Builtin {
    pub fn signatures(&self) -> Vec<String> {
        let name = |parameter: &Parameter| match parameter {
            Parameter::Value(name) => *name,
            Parameter::Set => "V",
            Parameter::File => "M",
            Parameter::Path => "f",
        };
        self.forms
            .iter()
            .map(|form| format!("{}({})", self.name, Vec::from_iter(form.iter().map(name)).join(", ")))
            .collect()
    }

    pub fn apply(&self, context: &Context, arguments: Vec<Argument>, span: Span) -> Result<Value, Error> {
        let set = self.position(Parameter::Set).map(|place| (place, self.role));
        let call = Call::new(context, arguments, span, set)?;
        let types = call.scope.types.of_files();
        if !self.heeds_fairness() {
            call.note_ignored_fairness(self.name);
        }
        Ok(if self.is_patient() { (self.run)(&call) } else { call.run(self.run) }?.with_types(&types))
    }

    pub fn position(&self, wanted: Parameter) -> Option<usize> {
        self.forms.iter().find_map(|form| form.iter().position(|parameter| *parameter == wanted))
    }

    /// Whether it applies a model's fairness constraints, or only counts and lists what the model has.
    pub fn heeds_fairness(&self) -> bool {
        self.position(Parameter::File).is_some()
            || matches!(self.name, "size" | "atoms" | "minimize" | "evidence" | "repair" | "restrict")
    }

    /// Whether it chooses between exact and short forms by itself.
    fn is_patient(&self) -> bool {
        self.position(Parameter::File).is_some()
            || reading::FUNCTIONS.iter().chain(repairing::FUNCTIONS).any(|other| other.name == self.name)
    }

    pub fn check_count(&self, count: usize) -> Result<(), String> {
        let fits = self.forms.iter().any(|form| form.len() == count);
        if fits {
            Ok(())
        } else {
            Err(format!("wrong number of arguments; write `{}`", self.signatures().join("` or `")))
        }
    }
}
