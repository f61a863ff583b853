//! The remarks and faults of the logic, in words.

use crate::base::{Stop, closest, counted};
use crate::formula::Atom;
use crate::logic::{Fault, Remark, Unknown};
use crate::render::structure;
use crate::session::Context;
use crate::session::error::Error;
use crate::session::eval::variables::briefly;
use crate::variables::Clash;

/// So many atoms are all offered in the place of an unknown one.
const FEW_ATOMS: usize = 8;

impl Context<'_> {
    pub fn pass_on(&self, remark: Remark) {
        let warning = match remark {
            Remark::UnknownAtom { atom, owner, why, known } => {
                let owner = owner.map_or("the structure".into(), |name| format!("`{name}`"));
                let reason = match why {
                    Unknown::Label => self.suggestion(atom, &known),
                    Unknown::Variable(variable) => {
                        format!(": it has no variable `{variable}` to evaluate that by")
                    }
                    Unknown::Expression(reason) => format!(": {reason}"),
                };
                format!("{owner} has no atom `{atom}`, so it is false everywhere{reason}")
            }
            Remark::StrayMember { member, known } => {
                format!("the atom `{member}` does not occur{}", self.suggestion(member, &known))
            }
            Remark::UnrelatedValues { variable, values } => format!(
                "`{variable} = {}` and `{variable} = {}` are read as unrelated atoms; to give `{variable}` one value at each state, list all as in `var {variable} : {}`",
                values[0],
                values[1],
                briefly(format!(
                    "{{{}}}",
                    Vec::from_iter(values.iter().map(|value| value.as_str())).join(", ")
                ))
            ),
            Remark::UnrelatedComparison { comparison, other } if other.is_name() => format!(
                "`{comparison}` is read as one atom, unrelated to `{other}`; to compare truth values, write `<->`"
            ),
            Remark::UnrelatedComparison { comparison, other } => format!(
                "`{comparison}` and `{other}` are read as unrelated atoms; a declaration such as `var {} : 0..9` relates them",
                comparison.comparison().map_or(comparison.name(), |sides| sides.left)
            ),
            Remark::Unreadable { atom, reason } => {
                format!("`{atom}` is read as an atom of its own, unrelated to the variables: {reason}")
            }
            Remark::DroppedStates(count) => {
                format!("dropped {} with no infinite path", counted(count, "state"))
            }
            Remark::NoFairStart => {
                "no initial state has a fair path, so every specification in CTL or LTL holds".into()
            }
            Remark::TooManyValues(variable) => {
                return self.note(format!(
                    "`{variable}` has more than {} values, so the result says of it only what its atoms here can say",
                    crate::variables::MOST_VALUES_LISTED
                ));
            }
            Remark::UnfairStart => {
                return self.note(
                    "an initial state has no fair path; `specs` leaves such states out, and `|=` does not"
                        .into(),
                );
            }
            Remark::FairFixpoints => {
                return self.note(
                    "within `mu` and `nu`, `fair` restricts each step, but does not make the paths that they unfold fair".into(),
                );
            }
        };
        self.warn(warning);
    }

    /// The end of a warning about a stray atom: which of `known`, or which bound name, may have been meant.
    fn suggestion(&self, atom: Atom, known: &[Atom]) -> String {
        let known: Vec<&str> = known.iter().map(|atom| atom.as_str()).collect();
        let bound = self.interpreter.names().map(|(name, _)| name.as_str());
        match closest(atom.as_str(), known.iter().copied().chain(bound)) {
            Some(near) => format!("; did you mean `{near}`?"),
            None if (1..=FEW_ATOMS).contains(&known.len()) => {
                format!("; did you mean one of {}?", structure::set(known))
            }
            None => String::new(),
        }
    }
}

pub fn about_past(specification: &str, letter: char) -> String {
    format!("the past operator `{letter}` is not supported, so `{specification}` is not checked")
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::new(match fault {
            Fault::Stopped(stop) => return stop.into(),
            Fault::InFile { path, text, error } => return Self::in_file(error, &path, &text),
            Fault::MixedFixpoint => "a fixpoint variable cannot stand both in a path formula's own fixpoint and across a quantifier".into(),
            Fault::DefinabilityOpen(time) => {
                return Self::limit(format!(
                    "neither a form in {} nor a proof that there is none was found: {}",
                    time.logic(),
                    Stop::Effort
                ));
            }
            Fault::Clash(Clash::Types(name, domains)) => {
                format!("`{name}` has two types here: {} and {}", briefly(&domains[0]), briefly(&domains[1]))
            }
            Fault::Clash(Clash::Meanings(name)) => {
                format!(
                    "`{name}` has two meanings here, since the formulas come from files that define it differently"
                )
            }
            Fault::Undefined { atom, reason } => {
                format!("the atom `{atom}` is not true or false in every state: {reason}")
            }
            Fault::RunsEnd { path, run } => format!("`{}` has no structure: {run}", path.display()),
            Fault::Uncheckable { specification, reason } => {
                format!("cannot check `{specification}`: {reason}")
            }
            Fault::PastOperator { specification, letter } => about_past(&specification, letter),
            Fault::SpeaksOfSteps { specification } => {
                format!(
                    "`{specification}` tests an input, `running` or `next`, which no state shows; `specs` checks it"
                )
            }
            Fault::NoRestriction(_) => "only conditions on the start, on states and on single steps can restrict a structure".into(),
            Fault::NothingLeft => "no initial state is left: from each, every path breaks these rules".into(),
            Fault::FailedCheck(thing) => format!("the {thing} found fails its check; please report this"),
        })
    }
}
