//! Drives the interactive shell through a pseudo-terminal.

use std::process::Command;

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use crate::program::Folder;
use crate::support::assert_says;

/// Only a hang takes this long.
const PATIENCE_MS: u64 = 60_000;
/// The editor turns bracketed paste on when it starts to read a line.
const READY: &str = "\x1b[?2004h";

struct Terminal(PtySession);

impl Terminal {
    fn open(folder: &Folder) -> Self {
        let mut command = folder.command(&[]);
        command.env("NO_COLOR", "1");
        Self::running(command)
    }

    fn running(command: Command) -> Self {
        let mut terminal = Self(spawn_command(command, Some(PATIENCE_MS)).unwrap());
        assert_says(&terminal.until(READY), "Try");
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    #[track_caller]
    fn until(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    /// What appears up to the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.until(READY)
    }

    fn quit(mut self) {
        self.press("\x04");
        self.0.exp_eof().unwrap();
        assert!(matches!(self.0.process().wait().unwrap(), WaitStatus::Exited(_, 0)));
    }
}

#[test]
fn results_are_numbered_and_errors_keep_the_session() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder);
    assert_says(&terminal.enter("forget(EF(se & sp), {sp})"), "EF se   # _1");
    assert_says(&terminal.enter("forgt(p, q)"), "did you mean `forget`?");
    assert_says(&terminal.enter("!_1"), "!EF se   # _2");
    terminal.quit();
}

#[test]
fn a_failed_check_points_to_repair() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder);
    terminal.enter("model K { a {p} -> a, b; b -> a }");
    assert!(!terminal.enter("K |= EG p").contains("repair"));
    assert_says(&terminal.enter("K |= AG p"), "repair(K, AG p)");
    terminal.quit();
}

#[test]
fn tab_completes_every_kind_of_word() {
    let folder = Folder::with("garage.ctl", "model Garage { closed {locked} -> opening; opening -> closed }");
    let mut terminal = Terminal::open(&folder);
    terminal.enter(":lo\t gar\t");
    assert_says(&terminal.enter("stat\tGar\t, loc\t)"), "{closed}   # _1");
    assert_says(&terminal.enter("Garage@op\t |= AX locked"), "yes   # _2");
    terminal.enter(":set nota\t uni\t");
    assert_says(&terminal.enter("!p"), "¬p");
    terminal.press("wsc(");
    terminal.until("wsc(f, V, T) or wsc(f, V, T, n), V kept");
}

#[test]
fn statements_go_on_over_lines_and_pastes_lose_nothing() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder);
    terminal.enter("model K {\ra {p} -> b\rb -> a\r}");
    assert_says(&terminal.enter("K |= AG(p ->\rAX !p) &\rp"), "yes   # _1");
    assert_says(&terminal.enter("\x1b[200~let f = p &\n q\nsize(f)\x1b[201~"), "3   # _2");
    assert_says(&terminal.enter("(p\r\r"), "never closed");
    terminal.press("let g = r\rlet h = !g\rh\r");
    terminal.until("!r   # _3");
}

#[test]
fn ctrl_c_stops_a_long_computation_and_keeps_the_session() {
    let folder = Folder::with(
        "count.smv",
        "MODULE main VAR n : 0..999999999999; ASSIGN init(n) := 0; next(n) := n + 1;",
    );
    let mut terminal = Terminal::open(&folder);
    terminal.enter("let f = AG kept; :set states 999999999999");
    terminal.press("let f = size(read(\"count.smv\"))\r");
    terminal.until("Ctrl-C stops");
    terminal.press("\x03");
    assert_says(&terminal.until(READY), "interrupted");
    terminal.press("half a line\x03");
    terminal.until(READY);
    assert_says(&terminal.enter("f"), "AG kept   # _1");
}

#[test]
fn history_and_an_unsaved_session_come_back() {
    let folder = Folder::new();
    let mut first = Terminal::open(&folder);
    first.enter("let f = AG kept");
    first.enter("size(f)");
    first.quit();
    let mut second = Terminal::open(&folder);
    assert_says(&second.enter("\x1b[A"), "1   # _1");
    second.enter(":restore");
    assert_says(&second.enter("f"), "AG kept   # _3");
}

#[test]
fn long_output_is_cut_to_the_screen() {
    let folder = Folder::new();
    let mut sized = Command::new("sh");
    sized.args(["-c", "stty rows 20 cols 80; exec \"$0\"", env!("CARGO_BIN_EXE_ctlforget")]);
    sized.env("HOME", folder.path("")).env("XDG_STATE_HOME", folder.path("")).env("TERM", "xterm");
    let mut terminal = Terminal::running(sized);
    assert_says(&terminal.enter("tree(model { a -> a, b; b -> a, b }, 5)"), "47 lines not shown; `:more`");
    assert_eq!(terminal.enter(":more").matches("{}").count(), 63);
}

#[test]
fn colour_unless_it_is_declined() {
    let folder = Folder::new();
    let has_colour =
        |mut terminal: Terminal| (terminal.enter("AG p") + &terminal.enter(")")).contains("\x1b[0m");
    assert!(has_colour(Terminal::running(folder.command(&[]))));
    assert!(!has_colour(Terminal::open(&folder)));
}

#[test]
fn a_file_from_elsewhere_is_replaced_only_on_a_yes() {
    let folder = Folder::with("old.ctl", "# mine\n");
    let mut terminal = Terminal::open(&folder);
    terminal.enter("let d = q");
    for (answer, content) in [("", "# mine\n"), ("y", "let d = q\n")] {
        terminal.enter(":save old.ctl");
        terminal.until("Replace it?");
        terminal.enter(answer);
        assert_eq!(folder.read("old.ctl"), content);
    }
    assert_says(&terminal.enter(":save old.ctl"), "saved 1 statement");
    terminal.enter(":export k.svg model { a -> a }");
    terminal.quit();
    std::fs::remove_file(folder.path("k.svg")).unwrap();
    let mut terminal = Terminal::open(&folder);
    terminal.press(":restore\r");
    terminal.until("writes no file");
    assert!(!folder.path("k.svg").exists());
}
