//! The commands that start with a colon.

use std::borrow::Cow;
use std::path::Path;
use std::rc::Rc;

use super::error::Error;
use super::reply::{Reply, ReplyKind};
use super::settings::Setting;
use super::source::Source;
use super::value::{Set, Value};
use super::variables::briefly;
use super::{Audience, Context, Flow, Interpreter, export, help};
use crate::base::{Name, closest, counted};
use crate::formats::Format;
use crate::formats::text::{self, Storage};
use crate::render::structure::table;
use crate::syntax::Parsed;
use crate::syntax::ast::Ident;
use crate::syntax::command::Command;

const LONGEST_PREVIEW: usize = 60;

impl Interpreter {
    pub(super) fn command(
        &mut self,
        command: &Command,
        parsed: &Parsed,
        source: &Rc<Source>,
        audience: &mut dyn Audience,
    ) -> Result<Flow, Error> {
        let (at, text) = (parsed.span.start, |text: String| Some((ReplyKind::Text, text)));
        let reply = match command {
            Command::Quit => return Ok(Flow::Quit),
            Command::Load(file) => {
                return self.load(&Source::read(&source.resolve(&file.text), &self.budget())?, audience);
            }
            Command::Paper => return self.load(&Source::new(help::PAPER), audience),
            Command::Restore => {
                let path = self
                    .previous_session
                    .clone()
                    .ok_or_else(|| Error::new("there is no earlier interactive session to restore"))?;
                return self.load(&Source::read(&path, &self.budget())?, audience);
            }
            Command::Help(None) => text(help::overview()),
            Command::Help(Some(topic)) => {
                text(help::topic(&topic.text).map_err(|message| Error::at(message, topic.span.clone()))?)
            }
            Command::List => text(self.in_context(parsed, source, audience, |context| context.listing())?.0),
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
                self.save(&path)?;
                Some((
                    ReplyKind::Note,
                    format!("saved {} in `{}`", counted(self.statement_count(), "statement"), path.display()),
                ))
            }
            Command::Export(file, expr) => {
                let path = source.resolve(&file.text);
                let (content, _) = self.in_context(parsed, source, audience, |context| {
                    let value = expr.map(|expr| context.value(parsed, expr)).transpose()?;
                    export::export(&path, value.as_ref(), context)
                })?;
                text::write_file(&path, &content, Storage::default())
                    .map_err(|error| Error::writing(&path, &error))?;
                Some((ReplyKind::Note, format!("wrote `{}`", path.display())))
            }
        };
        let Some((kind, message)) = reply else {
            self.state.history.add(source, parsed.span.clone(), Vec::new(), None);
            return Ok(Flow::Continue);
        };
        if kind == ReplyKind::Text {
            self.last_text = Some(message.clone());
        }
        audience.hear(Reply {
            is_whole: matches!(command, Command::More | Command::Help(_)),
            ..Reply::new(kind, message, source, at)
        });
        Ok(Flow::Continue)
    }

    /// How many statements a saved session would hold.
    pub fn statement_count(&self) -> usize {
        self.state.history.statement_count()
    }

    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let mut script = self.state.history.script(path.parent().unwrap_or(Path::new("")));
        match Format::of(path) {
            Some(Format::Markdown) => script = format!("```ctl\n{script}```\n"),
            Some(_) => {
                return Err(Error::new(
                    "`:save` writes a session, as .ctl or .md; `:export` writes the other formats",
                ));
            }
            None => {}
        }
        text::write_file(path, &script, Storage::default()).map_err(|error| Error::writing(path, &error))
    }

    /// A file that fails changes nothing.
    fn load(&mut self, source: &Rc<Source>, audience: &mut dyn Audience) -> Result<Flow, Error> {
        let path = source.path.as_deref().unwrap_or(Path::new(""));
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
        self.loading.push(identity);
        let flow = crate::base::deep(|| self.run(source, audience));
        self.loading.pop();
        if flow == Flow::Failed {
            self.state = before;
            return Ok(flow);
        }
        Ok(Flow::Continue)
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

/// The option with this name; without a name, all.
fn settings_named(option: Option<&Ident>) -> Result<Vec<Setting>, Error> {
    let Some(option) = option else { return Ok(Setting::all().collect()) };
    Ok(vec![Setting::named(&option.text).map_err(|message| Error::at(message, option.span.clone()))?])
}

impl Context<'_> {
    fn listing(&self) -> Result<String, Error> {
        let row =
            |(name, domain)| [Cow::from(format!("{name} ")), "variable ".into(), briefly(domain).into()];
        let mut rows = Vec::from_iter(self.interpreter.state.declarations.iter().map(row));
        for (name, value) in self.interpreter.names() {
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
                | Value::Set(Set::Names(_) | Set::AllBut(_)) => {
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
            let kind = value.description().rsplit(' ').next().unwrap_or_default();
            rows.push([Cow::from(format!("{name} ")), format!("{kind} ").into(), short.into()]);
        }
        Ok(if rows.is_empty() { "nothing is bound yet".into() } else { table(&rows).join("\n") })
    }
}
