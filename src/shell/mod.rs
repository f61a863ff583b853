//! The command line and the interactive prompt: all that knows of a terminal.

mod console;
mod editor;
mod highlight;
mod interactive;
mod progress;
mod recovery;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;
use std::time::Duration;

use clap::Parser;

use crate::formats::{Format, text};
use crate::session::error::Error;
use crate::session::notebook::Notebook;
use crate::session::settings::parse_seconds;
use crate::session::source::Source;
use crate::session::{Audience, Flow, Interpreter, help};
use crate::syntax::words;
use console::{Console, Echo, Status};

/// Exact forgetting, conditions and model checking for CTL.
///
/// Without arguments it is an interactive shell; piped input runs as a script.
#[derive(Parser)]
#[command(
    version,
    after_help = "Try:  ctlforget -e 'forget(EF(se & sp), {sp})'\n\nExit status: 0 fine, 1 an assertion or --check failed, 2 bad input, 3 a limit was reached."
)]
struct Options {
    /// Sessions to replay (.ctl, or the ctl blocks of .md), or a model to read as M (.smv has its specifications checked)
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run these statements after any files, and print their results
    #[arg(short, long = "eval", value_name = "STATEMENTS", allow_hyphen_values = true)]
    eval: Vec<String>,
    /// Print results only, without the statements
    #[arg(short, long)]
    quiet: bool,
    /// Stay in the shell afterwards
    #[arg(short, long)]
    interactive: bool,
    /// Replay the walk-through of the paper first
    #[arg(long)]
    paper: bool,
    /// Wait for a key before each statement
    #[arg(long)]
    step: bool,
    /// Compare with the results recorded in the files
    #[arg(long, requires = "files", conflicts_with_all = ["update", "interactive", "step", "paper"])]
    check: bool,
    /// Record the results in the files
    #[arg(long, requires = "files", conflicts_with_all = ["interactive", "step", "paper"])]
    update: bool,
    /// Print one JSON object a line for each result or error
    #[arg(long)]
    json: bool,
    /// A time limit for each statement
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
}

pub fn main() -> ExitCode {
    let options = Options::parse();
    let mut console = Console::new(options.json, options.step);
    let interpreter = |console: &Console| {
        let mut interpreter = Interpreter::default();
        (interpreter.settings().timeout, interpreter.watcher) = (options.timeout, console.progress.watcher());
        interpreter
    };
    let mut session = interpreter(&console);
    let mut flow = Flow::Continue;
    if options.check || options.update {
        for path in &options.files {
            session = interpreter(&console);
            if let Err(error) = revise(path, options.update, &mut session, &mut console) {
                console.complain(error);
            }
        }
    } else {
        console.echo = if options.quiet { Echo::Off } else { Echo::On };
        flow = replay(&options, &mut session, &mut console);
    }
    console.echo = Echo::Off;
    for statements in &options.eval {
        if flow == Flow::Continue {
            flow = session.run(&Source::new(statements.replace("\r\n", "\n")), &mut console);
        }
    }
    let has_work = options.paper || !options.files.is_empty() || !options.eval.is_empty();
    if flow != Flow::Quit && (options.interactive || !has_work) {
        if std::io::stdin().is_terminal() {
            return interactive::run(session, console).into();
        }
        run_read(read_input(&session), &mut session, &mut console);
    }
    // Freeing a large session would only delay the exit.
    std::mem::forget(session);
    console.finish().into()
}

fn replay(options: &Options, session: &mut Interpreter, console: &mut Console) -> Flow {
    let mut flow =
        if options.paper { session.run(&Source::new(help::PAPER), console) } else { Flow::Continue };
    for path in &options.files {
        if flow != Flow::Continue {
            break;
        }
        flow = match Format::of(path).filter(|format| format.holds_structure()) {
            Some(format) => {
                let shown = if format == Format::Smv { "specs(M)" } else { "M" };
                let script = format!("let M = read({}); {shown}", words::quote(&path.to_string_lossy()));
                let echo = std::mem::replace(&mut console.echo, Echo::Implicit);
                let flow = session.run(&Source::new(script), console);
                console.echo = echo;
                flow
            }
            None if path == Path::new("-") => run_read(read_input(session), session, console),
            None => run_read(Source::read(path, &session.budget()), session, console),
        };
    }
    flow
}

fn read_input(session: &Interpreter) -> Result<Rc<Source>, Error> {
    let read = text::read(std::io::stdin().lock(), 0, &session.budget());
    read.map(|(text, _)| Source::new(text))
        .map_err(|error| Error::in_file(error, Path::new("standard input"), ""))
}

fn run_read(source: Result<Rc<Source>, Error>, session: &mut Interpreter, console: &mut Console) -> Flow {
    match source {
        Ok(source) => session.run(&source, console),
        Err(error) => {
            console.complain(error);
            Flow::Failed
        }
    }
}

/// Checks a file's recorded results, or rewrites them. A file with an error is left as it is.
fn revise(path: &Path, update: bool, session: &mut Interpreter, console: &mut Console) -> Result<(), Error> {
    if Format::of(path).is_some_and(|format| format != Format::Markdown) {
        return Err(Error::new(format!("`{}` is no session, so it holds no results", path.display())));
    }
    let source = Source::read(path, &session.budget())?;
    let mut notebook = Notebook::new(source.clone(), console as &mut dyn Audience);
    if session.run(&source, &mut notebook) == Flow::Failed {
        return Ok(());
    }
    if !update {
        let changes = notebook.changes(|| session.budget())?;
        changes.iter().for_each(|change| console.show_change(path, change));
    } else if let Some(updated) = Some(notebook.updated()).filter(|updated| *updated != source.text) {
        text::write_file(path, &updated, source.storage).map_err(|error| Error::writing(path, &error))?;
    }
    Ok(())
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}
