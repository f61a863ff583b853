//! The commands that start with a colon.

use std::borrow::Cow;
use std::path::Path;
use std::rc::Rc;

use super::assist::help;
use super::error::Error;
use super::eval::variables::briefly;
use super::history::{self, Entry, Reference};
use super::present::export;
use super::reply::{Reply, ReplyKind};
use super::script::Script;
use super::settings::Setting;
use super::source::Source;
use super::value::Value;
use super::{Audience, Context, Flow, Interpreter, Replay};
use crate::base::{Name, closest, counted};
use crate::formats::Format;
use crate::formats::text::{self, Storage};
use crate::logic::Set;
use crate::render::structure::table;
use crate::syntax::ast::{Command, ExprId, Ident, Statement};
use crate::syntax::{Parsed, Span};

const LONGEST_PREVIEW: usize = 60;
const KEPT: &str = "the file is as it was, and nothing was written";

impl Interpreter {
    pub(super) fn command(
        &mut self,
        command: &Command,
        parsed: &Parsed,
        source: &Rc<Source>,
        audience: &mut dyn Audience,
    ) -> Result<Flow, Error> {
        let at = parsed.span.start;
        let text = |text: String| Some((ReplyKind::Text, text));
        let reply = match command {
            Command::Quit => return Ok(Flow::Quit),
            Command::Load(file) => {
                let script = Script::read(&source.resolve(&file.text), &self.budget())?;
                self.add_file_command(file, parsed, source);
                return self.load(self.replay, &script, audience).map(goes_on);
            }
            Command::Paper => match self.tour(audience)? {
                Flow::Continue => None,
                Flow::Quit => return Ok(Flow::Continue),
                Flow::Failed => return Ok(Flow::Failed),
            },
            Command::Restore => {
                let path = self
                    .previous_session
                    .clone()
                    .ok_or_else(|| Error::new("there is no earlier interactive session to restore"))?;
                return self
                    .load(Replay::Restoring, &Script::read(&path, &self.budget())?, audience)
                    .map(goes_on);
            }
            Command::Help(None) => text(help::overview()),
            Command::Help(Some(topic)) => {
                text(help::topic(&topic.text).map_err(|message| Error::at(message, topic.span.clone()))?)
            }
            Command::List => text(
                self.in_context(parsed, source, audience, |context| context.listing(|_| true))?
                    .0
                    .unwrap_or("nothing is bound yet".into()),
            ),
            Command::More => {
                text(self.last_text.clone().ok_or_else(|| Error::new("there is no result yet"))?)
            }
            Command::Set(option, None) => text(self.options(option.as_ref())?),
            Command::Set(option, Some(value)) => {
                for setting in settings_named(option.as_ref())? {
                    self.state
                        .settings
                        .set(setting, &value.text)
                        .map_err(|message| Error::at(message, value.span.clone()))?;
                }
                None
            }
            Command::Drop(names) => self.unbind(names).map(|()| None)?,
            Command::Save(file) => {
                let path = source.resolve(&file.text);
                let count = counted(self.state.history.statement_count(), "statement");
                let content = self.saved(&path)?;
                let is_written = self.write(&path, &content, audience)?;
                self.add_file_command(file, parsed, source);
                Some((
                    ReplyKind::Note,
                    if is_written { format!("saved {count} in `{}`", path.display()) } else { KEPT.into() },
                ))
            }
            Command::Export(file, expr) => {
                Some((ReplyKind::Note, self.export(file, *expr, parsed, source, audience)?))
            }
        };
        let Some((kind, message)) = reply else {
            self.state.history.add(source, parsed.span.clone(), Vec::new(), Vec::new());
            return Ok(Flow::Continue);
        };
        if kind == ReplyKind::Text {
            self.last_text = Some(message.clone());
        }
        audience.hear(Reply {
            is_whole: matches!(command, Command::More | Command::Help(_)),
            is_help: matches!(command, Command::Help(_) | Command::Set(..)),
            ..Reply::new(kind, message, source, at)
        });
        Ok(Flow::Continue)
    }

    /// The session as the content of this file.
    fn saved(&self, path: &Path) -> Result<String, Error> {
        let history = &self.state.history;
        let directory = path.parent().unwrap_or(Path::new(""));
        match Format::of(path) {
            None => Ok(history.script(directory)),
            Some(Format::Markdown) => Ok(format!("```ctl\n{}```\n", history.script(directory))),
            Some(Format::Notebook) => Ok(history.notebook(directory, self)),
            Some(_) => Err(Error::new(
                "`:save` writes a session, as .ctl, .md or .ipynb; `:export` writes the other formats",
            )),
        }
    }

    pub(super) fn save(&self, path: &Path) -> Result<(), Error> {
        text::write_file(path, &self.saved(path)?, Storage::default())
            .map_err(|error| Error::writing(path, &error))
    }

    /// False if the file that is there is to be kept.
    fn write(&self, path: &Path, content: &str, audience: &mut dyn Audience) -> Result<bool, Error> {
        let is_foreign =
            path.is_file() && path.canonicalize().is_ok_and(|path| !self.own_files.borrow().contains(&path));
        if audience.is_replaying(path) || is_foreign && self.loading.is_empty() && !audience.may_replace(path)
        {
            return Ok(false);
        }
        text::write_file(path, content, Storage::default()).map_err(|error| Error::writing(path, &error))?;
        self.adopt(path);
        Ok(true)
    }

    /// Says what it did. The command goes into the history, so that a replay draws the figure again.
    fn export(
        &mut self,
        file: &Ident,
        expr: Option<ExprId>,
        parsed: &Parsed,
        source: &Rc<Source>,
        audience: &mut dyn Audience,
    ) -> Result<String, Error> {
        let path = source.resolve(&file.text);
        let is_restoring = self.replay == Replay::Restoring;
        let mut replies = Vec::new();
        let outcome = self.in_context(parsed, source, &mut replies, |context| {
            let value = expr.map(|expr| context.explored(context.value(parsed, expr)?)).transpose()?;
            (!is_restoring).then(|| export::export(&path, value.as_ref(), context)).transpose()
        });
        replies.iter().for_each(|remark| audience.hear(remark.clone()));
        let (content, mut references) = outcome?;
        let note = match content {
            None => format!("`:restore` writes no file, so `{}` is as it was", path.display()),
            Some(content) if self.write(&path, &content, audience)? => format!("wrote `{}`", path.display()),
            Some(_) => return Ok(KEPT.into()),
        };
        references.extend(reference_to(file, source));
        replies.push(Reply::new(ReplyKind::Note, note.clone(), source, parsed.span.start));
        self.state.history.add(source, parsed.span.clone(), references, replies);
        Ok(note)
    }

    fn add_file_command(&mut self, file: &Ident, parsed: &Parsed, source: &Rc<Source>) {
        let references = Vec::from_iter(reference_to(file, source));
        let statement = history::Statement::new(source, parsed.span.clone(), references, Vec::new());
        self.state.history.entries.push(Entry::FileCommand(statement));
    }

    /// The examples run without the user's names and declarations. Afterwards their own names are there too, as
    /// far as the user has not taken them. A tour that is left early leaves nothing behind.
    fn tour(&mut self, audience: &mut dyn Audience) -> Result<Flow, Error> {
        let own = self.state.clone();
        (self.state.names, self.state.declarations) = Default::default();
        let flow = self.load(Replay::Tour, &Script::new(help::PAPER), audience)?;
        let examples = std::mem::replace(&mut self.state, own);
        if flow == Flow::Continue {
            self.state.results = examples.results;
            examples
                .names
                .into_iter()
                .for_each(|(name, value)| _ = self.state.names.entry(name).or_insert(value));
        }
        Ok(flow)
    }

    /// The line of `:list` for this name, if it has one.
    pub(super) fn describe(&self, name: &str) -> Option<String> {
        let parsed =
            Parsed { statement: Statement::Command(Command::List), tree: Default::default(), span: 0..0 };
        let listing = |context: &Context| context.listing(|own| own.as_str() == name);
        self.in_context(&parsed, &Source::new(""), &mut Vec::new(), listing).ok()?.0
    }

    /// A file that fails changes nothing.
    fn load(&mut self, replay: Replay, script: &Script, audience: &mut dyn Audience) -> Result<Flow, Error> {
        let path = script.path().unwrap_or(Path::new(""));
        if Format::of(path).is_some_and(Format::holds_structure) {
            return Err(Error::new(
                "`:load` runs a session; for a structure, write `let K = read(\"FILE\")`",
            ));
        }
        let identity = path.canonicalize().unwrap_or_default();
        if self.loading.contains(&identity) {
            return Err(Error::new(format!("`{}` loads itself", path.display())));
        }
        let before = self.state.clone();
        let outer = std::mem::replace(&mut self.replay, replay);
        self.loading.push(identity);
        let flow = crate::base::deep(|| self.run(script, audience));
        self.loading.pop();
        self.replay = outer;
        if flow == Flow::Failed {
            self.state = before;
        }
        Ok(flow)
    }

    fn unbind(&mut self, names: &[Ident]) -> Result<(), Error> {
        let is_known = |name| self.state.names.contains_key(&name) || self.state.declarations.contains(name);
        if let Some(name) = names.iter().find(|name| !is_known(Name::new(&name.text))) {
            let hint = closest(&name.text, self.names().map(|(known, _)| known.as_str()))
                .map(|near| format!("; did you mean `{near}`?"));
            return Err(Error::at(
                format!("`{}` is not bound{}", name.text, hint.unwrap_or_default()),
                name.span.clone(),
            ));
        }
        for name in names.iter().map(|name| Name::new(&name.text)) {
            self.state.names.shift_remove(&name);
            self.state.declarations.set(name, None);
        }
        Ok(())
    }

    fn options(&self, option: Option<&Ident>) -> Result<String, Error> {
        let row = |setting: Setting| {
            [
                setting.name().into(),
                format!("{} ", self.state.settings.get(setting)).into(),
                setting.meaning().into(),
            ]
        };
        Ok(table(&settings_named(option)?.into_iter().map(row).collect::<Vec<_>>()).join("\n"))
    }
}

/// None if the name means the same from every folder.
fn reference_to(file: &Ident, source: &Source) -> Option<(Span, Reference)> {
    let is_relative = !file.text.starts_with(['/', '~']);
    is_relative.then(|| (file.span.clone(), Reference::File(source.resolve(&file.text))))
}

/// A `:quit` in a loaded file ends only that file.
fn goes_on(flow: Flow) -> Flow {
    if flow == Flow::Failed { flow } else { Flow::Continue }
}

/// The option with this name; without a name, all.
fn settings_named(option: Option<&Ident>) -> Result<Vec<Setting>, Error> {
    let Some(option) = option else { return Ok(Setting::all().collect()) };
    Ok(vec![Setting::named(&option.text).map_err(|message| Error::at(message, option.span.clone()))?])
}

impl Context<'_> {
    fn listing(&self, is_wanted: impl Fn(Name) -> bool) -> Result<Option<String>, Error> {
        let row =
            |(name, domain)| [Cow::from(format!("{name} ")), "variable ".into(), briefly(domain).into()];
        let mut rows = Vec::from_iter(
            self.interpreter.state.declarations.iter().filter(|(name, _)| is_wanted(*name)).map(row),
        );
        for (name, value) in self.interpreter.names().filter(|(name, _)| is_wanted(*name)) {
            let preview = match value {
                Value::Structure(own) => {
                    format!(
                        "{}, {}",
                        counted(own.kripke.state_count(), "state"),
                        counted(own.kripke.vocabulary().count(), "atom")
                    )
                }
                Value::Formula(_)
                | Value::Number(_)
                | Value::Never
                | Value::File(..)
                | Value::Set(Set::Listed(_) | Set::AllBut(_)) => {
                    self.with_printer(|printer| value.text(printer))?
                }
                Value::Set(Set::States(_, states)) => counted(states.count_ones(..), "state"),
                _ => value.verdict().map_or("", super::value::yes_or_no).into(),
            };
            let mut short: String =
                preview.chars().take_while(|c| *c != '\n').take(LONGEST_PREVIEW).collect();
            if short.len() < preview.len() {
                short += " ...";
            }
            let kind = value.noun();
            rows.push([Cow::from(format!("{name} ")), format!("{kind} ").into(), short.into()]);
        }
        Ok((!rows.is_empty()).then(|| table(&rows).join("\n")))
    }
}
