//! Runs statements one by one, and passes on what they have to say.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::context::{Context, Interpreter, Replay};
use super::error::Error;
use super::eval::expression::Evaluation;
use super::eval::slips;
use super::history::References;
use super::present::data::{self, Fields};
use super::present::{advice, views};
use super::reply::{Audience, Digest, Flow, Reply, ReplyKind, Step};
use super::script::Script;
use super::source::Source;
use super::value::Value;
use crate::base::Name;
use crate::formula::Atom;
use crate::logic::Scope;
use crate::render::{Notation, Printer};
use crate::syntax::ast::{ExprId, Statement};
use crate::syntax::{Parsed, parse_statement, words};
use crate::variables::Domain;

pub const FAULT_CAUGHT: &str = "a short form failed its check, so the exact form stands in its place; \
    this is a fault in ctlforget: please report it, with this statement";

/// What a statement that went well comes to.
enum Effect {
    Nothing,
    Bind(Name, Value),
    Declare(Name, Domain),
    Show(Value, String, Option<Digest>),
    /// An assertion failed, with this explanation.
    Dispute(String),
}

impl Interpreter {
    /// Runs the statements in turn. It goes on after a failed assertion and stops at an error.
    pub fn run(&mut self, script: &Script, audience: &mut dyn Audience) -> Flow {
        script.path().iter().for_each(|path| self.adopt(path));
        let earlier =
            if script.path().is_some() || self.replay == Replay::Tour { self.state.results.len() } else { 0 };
        let outer = std::mem::replace(&mut self.earlier_results, earlier);
        let flow = match script {
            Script::Text(source) => self.run_statements(source, audience),
            Script::Notebook(file) => self.run_cells(file, audience).0,
        };
        self.earlier_results = outer;
        flow
    }

    pub(super) fn run_statements(&mut self, source: &Rc<Source>, audience: &mut dyn Audience) -> Flow {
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
                load_depth: self.loading.len(),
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
        let mut data = Fields::new();
        let outcome = self.in_context(parsed, source, &mut replies, |context| {
            context
                .is_at_prompt
                .set(audience.is_at_prompt() && matches!(parsed.statement, Statement::Show(_)));
            let effect = context.effect(parsed)?;
            if let (Effect::Show(value, ..), true) = (&effect, audience.takes_data()) {
                data = context.with_printer(|printer| data::fields(value, printer))?;
            }
            Ok(effect)
        });
        replies.iter().for_each(|remark| audience.hear(remark.clone()));
        let (effect, references) = outcome?;
        match effect {
            Effect::Nothing => {}
            Effect::Bind(name, value) => drop(self.state.names.insert(name, value)),
            Effect::Declare(name, domain) => self.state.declarations.set(name, Some(domain)),
            Effect::Show(value, text, stand_in) => {
                let mut reply = Reply::new(ReplyKind::of(&value), text, source, parsed.span.start);
                reply.digest = stand_in.filter(|_| audience.takes_digests());
                if let Value::Formula(sentence) = &value
                    && sentence.is_beyond_ctl()
                    && audience.would_cut(&reply.text)
                {
                    let digest = |context: &Context| {
                        Ok(advice::digest(
                            &sentence.worded(context.budget)?,
                            &context.types_with(sentence.types())?,
                            context,
                        )?)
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
                reply.data = data;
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

    pub fn with_views(&self, reply: Reply) -> Reply {
        let Some((_, value)) = &reply.result else { return reply };
        let is_value = |atom| {
            value.types().into_iter().chain([&reply.declared]).any(|types| types.is_typed_comparison(atom))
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
    pub fn in_context<T>(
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
            logic_remarks: Default::default(),
            references: RefCell::default(),
            shifting_names: RefCell::default(),
            expression: match parsed.statement {
                Statement::Let(_, expr) | Statement::Show(expr) => Some(parsed.tree.span(expr)),
                _ => None,
            },
            bound_atoms: OnceCell::new(),
            is_at_prompt: Default::default(),
            met: RefCell::new(self.state.declarations.types().clone()),
            binding: if let Statement::Let(name, _) = &parsed.statement {
                Some(Name::new(&name.text))
            } else {
                None
            },
        };
        let outcome = work(&context);
        let later_remarks = context.remarks.take();
        context.logic_remarks.take().into_iter().for_each(|remark| context.pass_on(remark));
        later_remarks.into_iter().for_each(|(kind, message)| context.remark(kind, message));
        advice::on_trace(&budget).into_iter().for_each(|note| context.note(note));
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
    pub fn value(&self, parsed: &Parsed, expr: ExprId) -> Result<Value, Error> {
        let value = Evaluation::new(self, &parsed.tree).whole(expr)?;
        if let Value::Formula(sentence) = &value
            && parsed.tree.calls().next().is_none()
        {
            let is_label = |atom: &Atom| {
                self.interpreter
                    .names()
                    .any(|(_, own)| matches!(own, Value::Structure(own) if own.kripke.knows(*atom)))
            };
            let atoms = sentence.exact().atoms().into_iter().filter(|atom| atom.is_name() || !is_label(atom));
            Scope::new(self.workspace(), vec![sentence.clone()], Vec::new(), None)?
                .remark_on_untyped(&atoms.collect())?;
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
                let value = self.explored(self.value(parsed, *expr)?)?;
                let text = self.show(&value)?;
                let stand_in = if let Value::Formula(sentence) = &value {
                    advice::stand_in(sentence, self)?
                } else {
                    None
                };
                let digest = stand_in.map(|(digest, note)| {
                    self.note(note);
                    digest
                });
                Effect::Show(value, text, digest)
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
                Effect::Dispute(format!("`{keyword}` failed: the answer is {}", self.show(&value)?))
            }
        })
    }
}
