//! The interpreter: names, statements, the built-in functions, and notebooks. It never prints.
//!
//! Front ends see only what is exported here: a [`Session`], and its replies.

mod advice;
mod builtins;
mod call;
mod commands;
mod completion;
mod derivation;
mod error;
mod evaluate;
mod explain;
mod export;
mod help;
mod history;
mod interface;
mod notebook;
mod questions;
mod reply;
mod set;
mod settings;
mod slips;
mod source;
mod term;
#[cfg(test)]
mod tests;
mod value;
mod variables;
mod views;

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use crate::base::budget::Progress;
use crate::base::budget::Watcher;
use crate::base::{Budget, Name, OrderedMap};
use crate::formula::{Atom, Atoms};
use crate::render::{Notation, Printer};
use crate::syntax::ast::{ExprId, Statement};
use crate::syntax::{Parsed, parse_statement, words};
use crate::types::{Domain, Types};
pub use completion::Completion;
use error::Error;
use evaluate::Evaluation;
use history::{History, References};
pub(crate) use interface::Input;
pub use interface::{InterruptHandle, Session};
pub use notebook::Change;
pub use reply::{Audience, Flow, Reply, ReplyKind, Step};
use settings::Settings;
pub use settings::parse_seconds;
use source::Source;
use value::Value;
use variables::Declarations;

const FAULT_CAUGHT: &str = "a short form failed its check, so the exact form stands in its place; \
    this is a fault in ctlforget: please report it, with this statement";

/// All that a failed statement must leave as it was.
#[derive(Clone, Default)]
struct State {
    names: OrderedMap<Name, Value>,
    declarations: Declarations,
    results: Vec<Value>,
    settings: Settings,
    history: History,
}

/// What the statements that are running belong to, if not to an ordinary script.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Replay {
    #[default]
    Plain,
    Tour,
    Restoring,
}

#[derive(Default)]
struct Interpreter {
    state: State,
    /// Setting it stops the statement that is running.
    interrupt: Arc<AtomicBool>,
    watcher: Option<Watcher>,
    shows_views: bool,
    /// What `:restore` loads.
    previous_session: Option<PathBuf>,
    /// The files that it has read or written, which it may replace without asking.
    own_files: RefCell<BTreeSet<PathBuf>>,
    replay: Replay,
    last_text: Option<String>,
    /// The files that are being loaded, outermost first.
    loading: Vec<PathBuf>,
    /// The results from before the file that is running, whose `_1` is its own first.
    earlier_results: usize,

    has_read_smv: Cell<bool>,
}

/// The surroundings of one statement.
struct Context<'a> {
    interpreter: &'a Interpreter,
    source: &'a Source,
    budget: &'a Budget,
    remarks: RefCell<Vec<(ReplyKind, String)>>,
    references: RefCell<References>,
    /// The name that the statement binds.
    binding: Option<Name>,
    bound_atoms: OnceCell<Atoms>,
    /// The types of all that the statement has met, by which its results are printed.
    met: RefCell<Types>,
}

impl Context<'_> {
    fn settings(&self) -> &Settings {
        &self.interpreter.state.settings
    }

    fn remark(&self, kind: ReplyKind, message: String) {
        let remark = (kind, message);
        if (kind == ReplyKind::Note || !self.has_said_enough()) && !self.remarks.borrow().contains(&remark) {
            self.remarks.borrow_mut().push(remark);
        }
    }

    fn has_said_enough(&self) -> bool {
        const MOST_WARNINGS: usize = 20;
        self.remarks.borrow().len() >= MOST_WARNINGS
    }

    fn warn(&self, message: String) {
        self.remark(ReplyKind::Warning, message);
    }

    fn note(&self, message: String) {
        self.remark(ReplyKind::Note, message);
    }

    fn with_printer<T>(&self, print: impl FnOnce(&Printer) -> T) -> T {
        let is_bound = |name: Name| self.interpreter.state.names.contains_key(&name);
        let is_value = |atom: Atom| self.met.borrow().as_value(atom).is_some();
        print(&Printer {
            notation: self.settings().notation,
            width: crate::render::WIDTH,
            is_bound: &is_bound,
            is_value: &is_value,
            budget: self.budget,
        })
    }

    /// The value as it is shown, and its text.
    fn show(&self, value: &Value) -> Result<(Value, String), Error> {
        let value = value.finished(self)?;
        let text = self.with_printer(|printer| value.text(printer))?;
        advice::on_length(&value, &text).into_iter().for_each(|note| self.note(note));
        Ok((value, text))
    }

    /// Whether a bound formula or structure has the atom.
    fn knows_atom(&self, atom: Atom) -> bool {
        self.bound_atoms
            .get_or_init(|| self.interpreter.names().flat_map(|(_, value)| value.atoms()).collect())
            .contains(&atom)
    }

    /// What the value of this statement will go by.
    fn name_of_result(&self) -> String {
        self.binding.map_or("_".into(), |name| name.to_string())
    }
}

/// What a statement that went well comes to.
enum Effect {
    Nothing,
    Bind(Name, Value),
    Declare(Name, Domain),
    /// Whether a function has left fixpoints in it.
    Show(Value, String, bool),
    /// An assertion failed, with this explanation.
    Dispute(String),
}

impl Interpreter {
    fn adopt(&self, path: &Path) {
        self.own_files.borrow_mut().extend(path.canonicalize());
    }

    pub fn names(&self) -> impl Iterator<Item = (Name, &Value)> {
        self.state.names.iter().map(|(name, value)| (*name, value))
    }

    pub fn budget(&self) -> Budget {
        let settings = &self.state.settings;
        Budget::new(settings.limits, settings.timeout, self.interrupt.clone(), self.watcher.clone())
    }

    /// Runs the statements in turn. It goes on after a failed assertion and stops at an error.
    pub fn run(&mut self, source: &Rc<Source>, audience: &mut dyn Audience) -> Flow {
        source.path.iter().for_each(|path| self.adopt(path));
        let earlier =
            if source.path.is_some() || self.replay == Replay::Tour { self.state.results.len() } else { 0 };
        let outer = std::mem::replace(&mut self.earlier_results, earlier);
        let flow = self.run_statements(source, audience);
        self.earlier_results = outer;
        flow
    }

    fn run_statements(&mut self, source: &Rc<Source>, audience: &mut dyn Audience) -> Flow {
        let mut position = 0;
        loop {
            let budget = self.budget();
            let parsed = match parse_statement(source.code(), position, &budget) {
                Ok(parsed) => parsed,
                Err(error) => {
                    audience.hear(Error::from(error).reply(source, position..position));
                    return Flow::Failed;
                }
            };
            let span = parsed
                .as_ref()
                .map_or(source.code().len()..source.code().len(), |parsed| parsed.span.clone());
            let comments = source.comments(position..span.start);
            let step = Step {
                comments: &comments,
                statement: &source.code()[span.clone()],
                span: span.clone(),
                is_loaded: !self.loading.is_empty(),
                is_tour: self.replay == Replay::Tour,
            };
            if audience.announce(&step) == Flow::Quit {
                return Flow::Quit;
            }
            self.state.history.add_comments(&comments);
            let Some(parsed) = parsed else { return Flow::Continue };
            match self.execute(&parsed, source, audience) {
                Ok(Flow::Continue) => position = span.end,
                Ok(flow) => return flow,
                Err(error) => {
                    audience.hear(error.reply(source, span));
                    return Flow::Failed;
                }
            }
        }
    }

    fn execute(
        &mut self,
        parsed: &Parsed,
        source: &Rc<Source>,
        audience: &mut dyn Audience,
    ) -> Result<Flow, Error> {
        if let Statement::Command(command) = &parsed.statement {
            return self.command(command, parsed, source, audience);
        }
        let mut replies = Vec::new();
        let outcome = self.in_context(parsed, source, &mut replies, |context| context.effect(parsed));
        replies.iter().for_each(|remark| audience.hear(remark.clone()));
        let (effect, references) = outcome?;
        match effect {
            Effect::Nothing => {}
            Effect::Bind(name, value) => drop(self.state.names.insert(name, value)),
            Effect::Declare(name, domain) => self.state.declarations.set(name, Some(domain)),
            Effect::Show(value, text, is_beyond_ctl) => {
                let mut reply = Reply::new(value.reply_kind(), text, source, parsed.span.start);
                if let Value::Formula(term) = &value
                    && is_beyond_ctl
                    && audience.would_cut(&reply.text)
                {
                    let digest = |context: &Context| {
                        Ok(advice::digest(&term.exact(), &context.types_with(term.types())?, context)?)
                    };
                    // The result stands even if this is interrupted.
                    reply.digest =
                        self.in_context(parsed, source, audience, digest).ok().and_then(|(digest, _)| digest);
                }
                self.state.results.push(value.clone());
                self.last_text = Some(reply.text.clone());
                (reply.result, reply.declared) =
                    (Some((self.state.results.len(), value)), self.state.declarations.types().clone());
                replies.push(reply.clone());
                audience.hear(if self.shows_views { self.with_views(reply) } else { reply });
            }
            Effect::Dispute(explanation) => {
                audience.hear(Reply::pointing(ReplyKind::Failure, explanation, source, parsed.span.clone()));
                return Ok(Flow::Continue);
            }
        }
        self.state.history.add(source, parsed.span.clone(), references, replies);
        Ok(Flow::Continue)
    }

    fn with_views(&self, reply: Reply) -> Reply {
        let Some((_, value)) = &reply.result else { return reply };
        let is_value = |atom| {
            value.types().into_iter().chain([&reply.declared]).any(|types| types.as_value(atom).is_some())
        };
        let printer = Printer {
            notation: Notation::Ascii,
            width: crate::render::WIDTH,
            is_bound: &|_| false,
            is_value: &is_value,
            budget: &self.budget(),
        };
        Reply { views: views::views(value, &reply.text, &printer), ..reply.clone() }
    }

    /// Does `work` under a fresh budget, and passes on its warnings and notes.
    fn in_context<T>(
        &self,
        parsed: &Parsed,
        source: &Source,
        audience: &mut dyn Audience,
        work: impl FnOnce(&Context) -> Result<T, Error>,
    ) -> Result<(T, References), Error> {
        let budget = self.budget();
        let context = Context {
            interpreter: self,
            source,
            budget: &budget,
            remarks: RefCell::default(),
            references: RefCell::default(),
            bound_atoms: OnceCell::new(),
            met: RefCell::new(self.state.declarations.types().clone()),
            binding: if let Statement::Let(name, _) = &parsed.statement {
                Some(Name::new(&name.text))
            } else {
                None
            },
        };
        let outcome = work(&context);
        if budget.has_caught_fault() {
            context.remarks.borrow_mut().push((ReplyKind::Warning, FAULT_CAUGHT.into()));
        }
        for (kind, message) in context.remarks.take() {
            audience.hear(Reply::new(kind, message, source, parsed.span.start));
        }
        Ok((outcome?, context.references.take()))
    }
}

impl Context<'_> {
    fn value(&self, parsed: &Parsed, expr: ExprId) -> Result<Value, Error> {
        let value = Evaluation::new(self, &parsed.tree).value(expr)?;
        if let Value::Formula(term) = &value
            && !parsed.tree.has_call()
        {
            let is_label = |atom: &Atom| {
                self.interpreter
                    .names()
                    .any(|(_, own)| matches!(own, Value::Structure(own) if own.kripke.knows(*atom)))
            };
            let atoms = term
                .exact()
                .atoms()
                .into_iter()
                .filter(|atom| atom.as_str().contains(" = ") && !is_label(atom));
            self.suggest_declarations(&atoms.collect(), &self.types_with(term.types())?);
        }
        Ok(value)
    }

    fn effect(&self, parsed: &Parsed) -> Result<Effect, Error> {
        slips::comment_after_name(self, parsed.span.clone());
        Ok(match &parsed.statement {
            Statement::Command(_) => Effect::Nothing,
            Statement::Let(name, _) if words::is_result_name(&name.text) => {
                return Err(Error::at(
                    format!("`{}` names a result, and cannot be bound", name.text),
                    name.span.clone(),
                ));
            }
            Statement::Let(name, expr) => {
                let name = Name::new(&name.text);
                Effect::Bind(name, self.value(parsed, *expr)?.named(name))
            }
            Statement::Declare(name, values) => {
                self.declaration(name, values).map(|(name, domain)| Effect::Declare(name, domain))?
            }
            Statement::Show(expr) => {
                slips::missing_let(self, &parsed.tree, *expr);
                let value = self.value(parsed, *expr)?;
                let (shown, text) = self.show(&value)?;
                Effect::Show(shown, text, matches!(&value, Value::Formula(term) if term.is_beyond_ctl()))
            }
            Statement::Expect(expected, expr) => {
                let value = self.value(parsed, *expr)?;
                let Some(verdict) = value.verdict() else {
                    let message = format!(
                        "expected a question such as `K |= f`, `f == g` or `valid(f)`, found {}",
                        value.description()
                    );
                    return Err(Error::at(message, parsed.tree.span(*expr)));
                };
                if verdict == *expected {
                    return Ok(Effect::Nothing);
                }
                let keyword = if *expected { "assert" } else { "refute" };
                Effect::Dispute(format!("`{keyword}` failed: the answer is {}", self.show(&value)?.1))
            }
        })
    }
}
