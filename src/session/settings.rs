//! The options of `:set`, in one table.

use std::time::Duration;

use crate::base::{Limit, Limits, closest};
use crate::kripke::Deadlocks;
use crate::render::Notation;
use crate::simplify::Effort;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub notation: Notation,
    pub effort: Effort,
    pub deadlocks: Deadlocks,
    pub timeout: Option<Duration>,
    pub trace: bool,
    pub limits: Limits,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Notation,
    Effort,
    Deadlocks,
    Timeout,
    Trace,
    Limit(Limit),
}

const NOTATIONS: [(&str, Notation); 3] =
    [("ascii", Notation::Ascii), ("unicode", Notation::Unicode), ("latex", Notation::Latex)];
const DEADLOCKS: [(&str, Deadlocks); 2] = [("error", Deadlocks::Refuse), ("loop", Deadlocks::Loop)];

const SWITCH: [(&str, bool); 2] = [("off", false), ("on", true)];

impl Setting {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Notation, Self::Effort, Self::Deadlocks, Self::Timeout, Self::Trace]
            .into_iter()
            .chain(Limit::ALL.map(Self::Limit))
    }

    pub fn named(name: &str) -> Result<Self, String> {
        Self::all().find(|setting| setting.name() == name).ok_or_else(|| {
            match closest(name, Self::all().map(Self::name)) {
                Some(near) => format!("there is no option `{name}`; did you mean `{near}`?"),
                None => format!("there is no option `{name}`; `:set` lists them"),
            }
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Notation => "notation",
            Self::Effort => "effort",
            Self::Deadlocks => "deadlocks",
            Self::Timeout => "timeout",
            Self::Trace => "trace",
            Self::Limit(limit) => limit.option(),
        }
    }

    pub fn meaning(self) -> String {
        match self {
            Self::Notation => "how formulas print: ascii, unicode or latex".into(),
            Self::Effort => "thousands of steps to spend on a short form; 0 applies rules only".into(),
            Self::Deadlocks => "a state without a successor is an `error`, or gets a `loop`".into(),
            Self::Timeout => "seconds for each statement, or `off`".into(),
            Self::Trace => {
                "`on` notes which laws, rules and methods ran, and the steps that each spent".into()
            }
            Self::Limit(limit) => format!("the most {}", limit.unit()),
        }
    }

    /// The words that it takes, if it takes words.
    pub fn choices(self) -> Vec<&'static str> {
        match self {
            Self::Notation => NOTATIONS.map(|(word, _)| word).into(),
            Self::Deadlocks => DEADLOCKS.map(|(word, _)| word).into(),
            Self::Timeout => vec!["off"],
            Self::Trace => SWITCH.map(|(word, _)| word).into(),
            _ => Vec::new(),
        }
    }
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds".into())
}

impl Settings {
    pub fn get(&self, setting: Setting) -> String {
        fn word<T: PartialEq>(table: &[(&str, T)], value: &T) -> String {
            table.iter().filter(|(_, own)| own == value).map(|(word, _)| *word).collect()
        }
        match setting {
            Setting::Notation => word(&NOTATIONS, &self.notation),
            Setting::Effort => self.effort.0.to_string(),
            Setting::Deadlocks => word(&DEADLOCKS, &self.deadlocks),
            Setting::Timeout => {
                self.timeout.map_or("off".into(), |timeout| timeout.as_secs_f64().to_string())
            }
            Setting::Trace => word(&SWITCH, &self.trace),
            Setting::Limit(limit) => self.limits.get(limit).to_string(),
        }
    }

    pub fn set(&mut self, setting: Setting, text: &str) -> Result<(), String> {
        fn choice<T: Copy>(table: &[(&str, T)], text: &str, setting: Setting) -> Result<T, String> {
            let found = table.iter().find(|(word, _)| *word == text).map(|(_, value)| *value);
            found.ok_or_else(|| format!("expected `{}`", setting.choices().join("` or `")))
        }
        let number =
            || text.replace(['_', ','], "").parse::<u64>().map_err(|_| "expected a whole number".to_owned());
        match setting {
            Setting::Notation => self.notation = choice(&NOTATIONS, text, setting)?,
            Setting::Effort => self.effort = Effort(number()?),
            Setting::Deadlocks => self.deadlocks = choice(&DEADLOCKS, text, setting)?,
            Setting::Timeout if text == "off" => self.timeout = None,
            Setting::Timeout => self.timeout = Some(parse_seconds(text)?),
            Setting::Trace => self.trace = choice(&SWITCH, text, setting)?,
            Setting::Limit(limit) => self.limits.set(limit, number()?),
        }
        Ok(())
    }
}
