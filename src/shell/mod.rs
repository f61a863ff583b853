//! The command line and the interactive prompt: all that knows of a terminal.

mod console;
mod editor;
mod highlight;
mod interactive;
mod json;
mod progress;
mod recovery;
mod serve;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;

use crate::session::{Flow, Input, Revision, Session, parse_seconds};
use console::{Console, Echo, Status};

/// Exact forgetting, conditions and model checking for CTL and LTL.
///
/// Without arguments it is an interactive shell; piped input runs as a script.
#[derive(Parser)]
#[command(
    version,
    after_help = "Try:  ctlforget -e 'forget(EF(se & sp), {sp})'\n\nExit status: 0 fine, 1 an assertion or --check failed, 2 bad input, 3 a limit was reached."
)]
struct Options {
    /// Sessions to replay (.ctl, .ipynb, or the ctl blocks of .md), or a model to read as M (.smv has its specifications checked)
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
    /// Answer each line {"code": "..."} of standard input with one line {"replies": [...]}
    #[arg(long, conflicts_with_all = ["files", "eval", "interactive", "paper", "step"])]
    serve: bool,
    /// A time limit for each statement
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// Register the Jupyter kernel for this user
    #[cfg(feature = "kernel")]
    #[arg(long, exclusive = true)]
    install_kernel: bool,
    /// Run as a Jupyter kernel, with this connection file
    #[cfg(feature = "kernel")]
    #[arg(long, value_name = "FILE")]
    kernel: Option<PathBuf>,
}

pub fn main() -> ExitCode {
    let options = Options::parse();
    let mut console = Console::new(options.json, options.step);
    #[cfg(feature = "kernel")]
    if options.install_kernel || options.kernel.is_some() {
        return jupyter(options.kernel.as_deref(), &mut console).into();
    }
    if options.serve {
        let mut session = Session::new();
        session.set_timeout(options.timeout);
        let outcome = serve::serve(&mut session);
        std::mem::forget(session);
        return match outcome {
            // A client that has gone wants no more replies.
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                console.remark(&format!("error: {}", crate::formats::text::reason(&error)));
                Status::BadInput.into()
            }
            _ => Status::Fine.into(),
        };
    }
    let new_session = |console: &Console| {
        let mut session = Session::new();
        session.set_timeout(options.timeout);
        console.progress.watch(&mut session);
        session
    };
    let mut session = new_session(&console);
    let mut flow = Flow::Continue;
    if options.check || options.update {
        let revision = if options.update { Revision::Update } else { Revision::Check };
        for path in &options.files {
            session = new_session(&console);
            session
                .revise(path, revision, &mut console)
                .iter()
                .for_each(|change| console.show_change(path, change));
        }
    } else {
        flow = replay(&options, &mut session, &mut console);
    }
    console.echo = Echo::Off;
    for statements in &options.eval {
        if flow == Flow::Continue {
            flow = session.run_for(statements, &mut console);
        }
    }
    let has_work = options.paper || !options.files.is_empty() || !options.eval.is_empty();
    if flow != Flow::Quit && (options.interactive || !has_work) {
        if std::io::stdin().is_terminal() {
            return interactive::run(session, console).into();
        }
        session.replay(Input::Piped, &mut console);
    }
    // Freeing a large session would only delay the exit.
    std::mem::forget(session);
    console.finish().into()
}

fn replay(options: &Options, session: &mut Session, console: &mut Console) -> Flow {
    let files = options
        .files
        .iter()
        .map(|path| if path == Path::new("-") { Input::Piped } else { Input::File(path) });
    let run = |input: Input| {
        console.echo = match input {
            Input::File(path) if Session::is_structure(path) => Echo::Implicit,
            _ if options.quiet => Echo::Off,
            _ => Echo::On,
        };
        session.replay(input, console)
    };
    options
        .paper
        .then_some(Input::Paper)
        .into_iter()
        .chain(files)
        .map(run)
        .find(|flow| *flow != Flow::Continue)
        .unwrap_or(Flow::Continue)
}

/// Runs the kernel; without a connection file, installs it.
#[cfg(feature = "kernel")]
fn jupyter(connection_file: Option<&Path>, console: &mut Console) -> Status {
    let install = || {
        crate::kernel::install()
            .map(|folder| console.print(&format!("installed the kernel in {}", folder.display())))
    };
    match connection_file.map_or_else(install, crate::kernel::run) {
        Ok(()) => Status::Fine,
        Err(reason) => {
            console.remark(&format!("error: {reason}"));
            Status::BadInput
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}
