//! What a session holds, and the surroundings of one statement.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::declarations::Declarations;
use super::history::{History, References};
use super::reply::ReplyKind;
use super::settings::Settings;
use super::source::Source;
use super::value::Value;
use crate::base::budget::Watcher;
use crate::base::{Budget, Name, OrderedMap};
use crate::formula::Quantifier;
use crate::formula::{Atom, Atoms};
use crate::logic::{Captions, Remarks, Structure, Workspace};
use crate::render::Printer;
use crate::smv::Claim;
use crate::syntax::Span;
use crate::variables::Types;

/// All that a failed statement must leave as it was.
#[derive(Clone, Default)]
pub struct State {
    pub names: OrderedMap<Name, Value>,
    pub declarations: Declarations,
    pub results: Vec<Value>,
    pub settings: Settings,
    pub history: History,
}

/// What the statements that are running belong to, if not to an ordinary script.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Replay {
    #[default]
    Plain,
    Tour,
    Restoring,
}

#[derive(Default)]
pub struct Interpreter {
    pub state: State,
    /// Setting it stops the statement that is running.
    pub interrupt: Arc<AtomicBool>,
    pub watcher: Option<Watcher>,
    pub shows_views: bool,
    /// What `:restore` loads.
    pub previous_session: Option<PathBuf>,
    /// The files that it has read or written, which it may replace without asking.
    pub own_files: RefCell<BTreeSet<PathBuf>>,
    pub replay: Replay,
    pub last_text: Option<String>,
    /// The files that are being loaded, outermost first.
    pub loading: Vec<PathBuf>,
    /// The results from before the file that is running, whose `_1` is its own first.
    pub earlier_results: usize,

    /// The atoms such as `Fack` that a warning has been given for.
    pub suspected: RefCell<Atoms>,
}

/// The surroundings of one statement.
pub struct Context<'a> {
    pub interpreter: &'a Interpreter,
    pub source: &'a Source,
    pub budget: &'a Budget,
    pub remarks: RefCell<Vec<(ReplyKind, String)>>,
    /// Those that are still to be put into words.
    pub logic_remarks: Remarks,
    pub references: RefCell<References>,
    /// Where the names stand that will mean something else after this statement, and what to write for each then.
    pub shifting_names: RefCell<Vec<(Span, Option<String>)>>,
    /// Where the expression stands whose value the statement shows or binds.
    pub expression: Option<Span>,
    /// The name that the statement binds.
    pub binding: Option<Name>,
    pub bound_atoms: OnceCell<Atoms>,
    /// The types of all that the statement has met, by which its results are printed.
    pub met: RefCell<Types>,
    /// Whether a person has just typed it, and sees its result.
    pub is_at_prompt: std::cell::Cell<bool>,
}

impl Context<'_> {
    pub fn settings(&self) -> &Settings {
        &self.interpreter.state.settings
    }

    pub fn workspace(&self) -> Workspace<'_> {
        Workspace {
            declared: self.declared(),
            effort: self.settings().effort,
            budget: self.budget,
            remarks: &self.logic_remarks,
        }
    }

    pub fn remark(&self, kind: ReplyKind, message: String) {
        let remark = (kind, message);
        if (kind == ReplyKind::Note || !self.has_said_enough()) && !self.remarks.borrow().contains(&remark) {
            self.remarks.borrow_mut().push(remark);
        }
    }

    pub fn has_said_enough(&self) -> bool {
        const MOST_WARNINGS: usize = 20;
        self.remarks.borrow().len() >= MOST_WARNINGS
    }

    pub fn warn(&self, message: String) {
        self.remark(ReplyKind::Warning, message);
    }

    pub fn note(&self, message: String) {
        self.remark(ReplyKind::Note, message);
    }

    pub fn with_printer<T>(&self, print: impl FnOnce(&Printer) -> T) -> T {
        let is_bound = |name: Name| self.interpreter.state.names.contains_key(&name);
        let is_value = |atom: Atom| self.met.borrow().is_typed_comparison(atom);
        print(&Printer {
            notation: self.settings().notation,
            width: crate::render::WIDTH,
            is_bound: &is_bound,
            is_value: &is_value,
            budget: self.budget,
        })
    }

    /// Whether a bound formula or structure has the atom.
    pub fn knows_atom(&self, atom: Atom) -> bool {
        self.bound_atoms
            .get_or_init(|| self.interpreter.names().flat_map(|(_, value)| value.atoms()).collect())
            .contains(&atom)
    }

    /// A piece of this statement as it could be typed in the next one; none if that would not fit into a note.
    pub fn quoted(&self, span: Span) -> Option<String> {
        const LONGEST_QUOTED: usize = 160;
        let code = self.source.code();
        if span.len() > LONGEST_QUOTED || code[span.clone()].contains('\n') {
            return None;
        }
        let mut shifting = self.shifting_names.borrow().clone();
        shifting.retain(|(place, _)| span.contains(&place.start));
        shifting.sort_by_key(|(place, _)| place.start);
        shifting.dedup();
        let mut text = String::new();
        let mut position = span.start;
        for (place, replacement) in shifting {
            text += &code[position..place.start];
            text += &replacement?;
            position = place.end;
        }
        Some(text + &code[position..span.end])
    }

    /// The formulas that have a name in the session.
    pub fn captions(&self) -> Captions {
        let mut named = Vec::new();
        for (name, value) in self.interpreter.names() {
            let file = match value {
                Value::Formula(sentence) => {
                    named.extend(sentence.if_worded().map(|formula| (formula, name.to_string())));
                    continue;
                }
                Value::Structure(Structure { file: Some(file), .. }) | Value::File(file, _) => file,
                _ => continue,
            };
            for (number, specification) in (1..).zip(&file.model.specifications) {
                let formula = match &specification.claim {
                    Claim::Branching(formula) => Some(formula.clone()),
                    Claim::Invariant(body) => Some(body.always()),
                    Claim::Linear(path) => {
                        named.push((path.clone(), format!("spec({name}, {number})")));
                        Some(path.quantified(Quantifier::All))
                    }
                    _ => None,
                };
                named.extend(formula.map(|formula| (formula, format!("spec({name}, {number})"))));
            }
        }
        named.into_iter().collect()
    }
}

impl Interpreter {
    pub fn adopt(&self, path: &Path) {
        self.own_files.borrow_mut().extend(path.canonicalize());
    }

    pub fn names(&self) -> impl Iterator<Item = (Name, &Value)> {
        self.state.names.iter().map(|(name, value)| (*name, value))
    }

    pub fn budget(&self) -> Budget {
        let settings = &self.state.settings;
        Budget::new(settings.limits, settings.timeout, self.interrupt.clone(), self.watcher.clone())
            .tracing(settings.trace)
    }
}
