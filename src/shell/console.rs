//! Prints what a session says: results to standard output, and all else to standard error.

use std::io::{BufRead, IsTerminal, Write};
use std::path::Path;
use std::rc::Rc;

use colored::Colorize;
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::highlight;
use super::progress::ProgressLine;
use crate::base::counted;
use crate::session::{Audience, Change, Flow, Reply, ReplyKind, Step};

pub const PROMPT: &str = "ctl> ";
pub const CONTINUATION: &str = "     ";

/// The exit status; a later variant outranks an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    Disputed = 1,
    BadInput = 2,
    Limit = 3,
}

pub enum Echo {
    On,
    Off,
    /// The statements stand for a file argument, so errors do not quote them.
    Implicit,
    /// The statements were just typed; only what they load is echoed.
    Typed,
}

pub struct Console {
    pub echo: Echo,
    pub progress: Rc<ProgressLine>,
    status: Status,
    json: bool,
    steps: bool,
    /// Standard output is closed, so there is no point in going on.
    is_closed: bool,
    has_printed: bool,
    colours_errors: bool,
}

impl Console {
    pub fn new(json: bool, steps: bool) -> Self {
        let is_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        if is_plain || json {
            colored::control::set_override(false);
        }
        let progress = Rc::default();
        let colours_errors = !is_plain && std::io::stderr().is_terminal();
        Self {
            echo: Echo::Off,
            progress,
            status: Status::Fine,
            json,
            steps,
            is_closed: false,
            has_printed: false,
            colours_errors,
        }
    }

    pub fn finish(self) -> Status {
        self.progress.clear();
        self.status
    }

    pub fn print(&mut self, text: &str) {
        self.write(text, "\n");
    }

    fn write(&mut self, text: &str, end: &str) {
        self.progress.clear();
        self.has_printed = true;
        let mut out = std::io::stdout().lock();
        let Err(error) = write!(out, "{text}{end}").and_then(|()| out.flush()) else { return };
        if !std::mem::replace(&mut self.is_closed, true) && error.kind() != std::io::ErrorKind::BrokenPipe {
            self.remark(&format!("error: cannot write the output: {}", crate::formats::text::reason(&error)));
            self.status = self.status.max(Status::BadInput);
        }
    }

    pub fn remark(&self, text: &str) {
        self.progress.clear();
        // With standard error closed there is nobody left to tell.
        let _ = writeln!(std::io::stderr(), "{text}");
    }

    pub fn show_change(&mut self, path: &Path, change: &Change) {
        self.status = self.status.max(Status::Disputed);
        let place = change
            .cell
            .map_or_else(|| format!("{}:{}", path.display(), change.line), |cell| cell.within(path));
        let mut lines = vec![format!("{place}: the result changed").bold().to_string()];
        for each in similar::TextDiff::from_lines(&change.old, &change.new).iter_all_changes() {
            let line = format!("{}{}", each.tag(), each.value().trim_end());
            lines.push(match each.tag() {
                similar::ChangeTag::Delete => line.red().to_string(),
                similar::ChangeTag::Insert => line.green().to_string(),
                similar::ChangeTag::Equal => line,
            });
        }
        let text = lines.join("\n");
        if !self.json {
            return self.print(&text);
        }
        let mut object =
            json!({"line": change.line, "kind": "change", "text": text, "file": path.to_string_lossy()});
        if let Some(cell) = change.cell {
            object["cell"] = cell.0.into();
        }
        self.print(&object.to_string());
    }

    /// The start of a text that is too long for the screen at the prompt, leaving so many more rows free.
    fn fitting<'t>(&self, text: &'t str, reserved: usize) -> Option<&'t str> {
        let (width, height) = terminal_size::terminal_size_of(std::io::stdout())
            .filter(|_| matches!(self.echo, Echo::Typed))?;
        let shown =
            screenful(text, width.0.into(), usize::from(height.0).saturating_sub(4 + reserved).max(4));
        (!text[shown.len()..].trim().is_empty()).then_some(shown)
    }

    fn show_result(&mut self, reply: &Reply) {
        if let Some((width, _)) = terminal_size::terminal_size_of(std::io::stdout()).filter(|_| reply.is_help)
        {
            return self.print(&wrapped(&reply.text, width.0.into()));
        }
        let mut text = reply.text.as_str();
        let mut notice = None;
        if let Some(digest) = &reply.digest {
            self.print(&format!("# {}", digest.heading()).yellow().to_string());
            (text, notice) = (
                &digest.text,
                Some("... `:more` shows the exact result, and `_` is the exact result".into()),
            );
        }
        if let Some(shown) =
            self.fitting(text, usize::from(reply.digest.is_some())).filter(|_| !reply.is_whole)
        {
            let rest = text[shown.len()..].trim_start_matches('\n').lines().count();
            notice = notice.or_else(|| {
                Some(format!("... {} not shown; `:more` shows everything", counted(rest, "line")))
            });
            text = shown;
        }
        let mut text = highlight::result(text, reply.kind);
        if let (Echo::Typed, Some(number)) = (&self.echo, reply.number()) {
            // A formula is one statement, so its number comes after it. Elsewhere the first line is a heading.
            let end_of_first_line = text.find('\n').filter(|_| reply.kind != ReplyKind::Formula);
            text.insert_str(
                end_of_first_line.unwrap_or(text.len()),
                &format!("   # _{number}").dimmed().to_string(),
            );
        }
        if !text.is_empty() {
            self.print(&text);
        }
        notice.into_iter().for_each(|notice| self.print(&notice.dimmed().to_string()));
    }

    fn show_diagnostic(&self, reply: &Reply) {
        let text = reply.rendered(!matches!(self.echo, Echo::Implicit), self.colours_errors);
        match terminal_size::terminal_size_of(std::io::stderr()) {
            Some((width, _)) => self.remark(&with_headline_wrapped(&text, width.0.into())),
            None => self.remark(&text),
        }
    }

    /// The pause before an example of the tour. False if the user wants to leave it.
    fn goes_on_touring(&mut self) -> bool {
        self.write(&"-- any key for the next example, q to leave --".dimmed().to_string(), "");
        let goes_on = self.await_key();
        self.write("\r\x1b[K", "");
        goes_on
    }

    /// Waits for a key; without a terminal, for a line. False if the user wants to leave.
    fn await_key(&mut self) -> bool {
        if !std::io::stdin().is_terminal() {
            let _ = std::io::stdin().lock().read_line(&mut String::new());
            return true;
        }
        let terminal =
            [::console::Term::stdout(), ::console::Term::stderr()].into_iter().find(::console::Term::is_term);
        !matches!(
            terminal.map(|terminal| terminal.read_key_raw()),
            Some(Ok(::console::Key::Char('q') | ::console::Key::CtrlC | ::console::Key::Escape))
        )
    }
}

/// Help for a terminal of this width. A line goes on under its last column, if that leaves room.
fn wrapped(text: &str, width: usize) -> String {
    let line = |line: &str| {
        let margin = line.len() - line.trim_start().len();
        let column =
            line.rfind("  ").map(|gap| gap + 2).filter(|column| *column <= width / 2).unwrap_or(margin);
        let indent = " ".repeat(column.min(width / 2));
        textwrap::fill(
            line,
            textwrap::Options::new(width.max(20))
                .subsequent_indent(&indent)
                .word_splitter(textwrap::WordSplitter::NoHyphenation),
        )
    };
    Vec::from_iter(text.lines().map(line)).join("\n")
}

/// The first line broken between words. What stands in backticks stays on one line, so that it can be pasted.
fn with_headline_wrapped(text: &str, width: usize) -> String {
    let (headline, rest) = text.split_at(text.find('\n').unwrap_or(text.len()));
    let mut is_quoted = false;
    let words = headline.split(|c| {
        is_quoted ^= c == '`';
        c == ' ' && !is_quoted
    });
    let mut wrapped = String::new();
    let mut column = 0;
    for word in words {
        let length = textwrap::core::display_width(word);
        let gap = match column {
            0 => "",
            _ if column + 1 + length > width => "\n  ",
            _ => " ",
        };
        column = if gap.starts_with('\n') { 2 + length } else { column + gap.len() + length };
        wrapped.extend([gap, word]);
    }
    wrapped + rest
}

pub fn status_of(reply: &Reply) -> Status {
    match reply.kind {
        _ if reply.is_expected => Status::Fine,
        ReplyKind::Failure => Status::Disputed,
        ReplyKind::Error => Status::BadInput,
        ReplyKind::Limit => Status::Limit,
        _ => Status::Fine,
    }
}

/// The start of `text` that fits on so many rows of a terminal.
fn screenful(text: &str, width: usize, mut rows: usize) -> &str {
    let mut end = 0;
    for line in text.split_inclusive('\n') {
        let needed = line.trim_end().width().div_ceil(width.max(1)).max(1);
        if needed > rows {
            return text[..end + line.char_indices().nth(rows * width).map_or(0, |(at, _)| at)]
                .trim_end_matches('\n');
        }
        (end, rows) = (end + line.len(), rows - needed);
    }
    text
}

impl Audience for Console {
    fn announce(&mut self, step: &Step) -> Flow {
        let &Step { comments, statement, is_tour, .. } = step;
        let is_prompt = matches!(self.echo, Echo::Typed);
        let starts_example = matches!(comments, ["", _, ..]);
        let is_typed = is_prompt && !step.is_loaded();
        let echoes = !self.json && !is_typed && matches!(self.echo, Echo::On | Echo::Typed);
        if is_prompt && is_tour && starts_example && !self.steps && !self.goes_on_touring() {
            return Flow::Quit;
        }
        if echoes {
            let comments = comments.iter().skip_while(|line| line.is_empty() && !self.has_printed);
            let mut comments: Vec<String> = comments
                .map(|line| if line.is_empty() { String::new() } else { line.dimmed().to_string() })
                .collect();
            comments.pop_if(|last| last.is_empty() && statement.is_empty());
            comments.iter().for_each(|line| self.print(line));
        }
        if !statement.is_empty() {
            if echoes {
                self.write(&PROMPT.bold().to_string(), "");
            }
            let goes_on = !self.steps || is_typed || self.await_key();
            if echoes {
                self.print(&if goes_on {
                    highlight::code(statement).replace('\n', &format!("\n{CONTINUATION}"))
                } else {
                    String::new()
                });
            }
            self.steps &= goes_on;
            if !goes_on {
                return Flow::Quit;
            }
        }
        if self.is_closed { Flow::Quit } else { Flow::Continue }
    }

    fn may_replace(&mut self, path: &Path) -> bool {
        if !matches!(self.echo, Echo::Typed) {
            return true;
        }
        self.progress.clear();
        let question =
            format!("`{}` exists, and is not from this session. Replace it? [y/N] ", path.display());
        let answer = rustyline::DefaultEditor::new().and_then(|mut editor| editor.readline(&question));
        answer.is_ok_and(|answer| matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
    }

    fn would_cut(&self, text: &str) -> bool {
        !self.json && self.fitting(text, 0).is_some()
    }

    fn takes_digests(&self) -> bool {
        !self.json && matches!(self.echo, Echo::Typed)
    }

    fn is_at_prompt(&self) -> bool {
        self.takes_digests()
    }

    fn takes_data(&self) -> bool {
        self.json
    }

    fn hear(&mut self, reply: Reply) {
        self.status = self.status.max(status_of(&reply));
        match reply.kind {
            ReplyKind::Note | ReplyKind::Warning => self.show_diagnostic(&reply),
            _ if self.json => self.print(&super::json::object(&reply)),
            kind if kind.is_result() => self.show_result(&reply),
            _ => self.show_diagnostic(&reply),
        }
    }
}
