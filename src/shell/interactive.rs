//! The prompt.

use std::cell::RefCell;
use std::rc::Rc;

use colored::Colorize;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor, EventHandler, KeyCode, KeyEvent, Modifiers};

use super::console::{CONTINUATION, Console, Echo, PROMPT, Status};
use super::editor::{Assistant, Indenter};
use super::highlight;
use super::recovery::Recovery;

use crate::session::{Flow, Session};

const HISTORY_LINES: usize = 5_000;

pub fn run(session: Session, mut console: Console) -> Status {
    converse(session, &mut console).map_or_else(
        |error| {
            console.remark(&format!("error: cannot use the terminal: {error}"));
            Status::BadInput
        },
        |()| Status::Fine,
    )
}

fn converse(mut session: Session, console: &mut Console) -> rustyline::Result<()> {
    let handle = session.interrupt_handle();
    if ctrlc::set_handler(move || handle.interrupt()).is_err() {
        console.remark("warning: Ctrl-C will end the shell instead of the statement");
    }
    let mut recovery = Recovery::open();
    let previous = recovery.as_ref().and_then(Recovery::previous_session);
    greet(previous.is_some(), console);
    session.set_previous(previous);
    console.echo = Echo::Typed;
    let config =
        Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LINES)?.build();
    let mut editor = Editor::<Assistant, FileHistory>::with_config(config)?;
    let session = Rc::new(RefCell::new(session));
    editor.set_helper(Some(Assistant { session: session.clone() }));
    editor.bind_sequence(
        KeyEvent(KeyCode::Enter, Modifiers::NONE),
        EventHandler::Conditional(Box::new(Indenter)),
    );
    // The shell works as well without a history file.
    let history = recovery.as_ref().map(Recovery::history_file);
    history.iter().for_each(|path| drop(editor.load_history(path)));
    loop {
        let line = match editor.readline(PROMPT) {
            Ok(line) => line.replace("\r\n", "\n").replace('\r', "\n"),
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                console.remark("error: the terminal sent something that is not UTF-8");
                continue;
            }
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error),
        };
        editor.add_history_entry(line.trim_end())?;
        history.iter().for_each(|path| drop(editor.append_history(path)));
        let flow = session.borrow_mut().run_for(&line.replace(&format!("\n{CONTINUATION}"), "\n"), console);
        console.progress.clear();
        recovery.iter_mut().for_each(|recovery| _ = recovery.keep(&session.borrow()));
        if flow == Flow::Quit {
            break;
        }
    }
    if let Some(path) = recovery.as_mut().and_then(|recovery| recovery.keep(&session.borrow())) {
        console.remark(&format!("Next time, `:restore` brings this session back from {}", path.display()));
    }
    Ok(())
}

fn greet(can_restore: bool, console: &mut Console) {
    let restore = if can_restore { ", :restore for your last session" } else { "" };
    console.print(&format!(
        "{} {}: exact forgetting in CTL\nTry  {}\n{}",
        "ctlforget".bold(),
        env!("CARGO_PKG_VERSION"),
        highlight::code("forget(EF(se & sp), {sp})"),
        format!("Type :help for help, :paper for a tour{restore}.").dimmed()
    ));
}
