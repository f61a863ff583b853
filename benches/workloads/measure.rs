//! Runs the program on a script, as a whole process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const LAST_LINE: &str = "{end_of_script}";
const TIMEOUT_SECONDS: &str = "30";

#[derive(Default)]
pub struct Run {
    pub has_succeeded: bool,
    pub has_met_limit: bool,
    pub lines: Vec<String>,
    /// For each line, the time since the line before it, or since the start.
    pub waits: Vec<Duration>,
    pub time: Duration,
    pub peak_megabytes: Option<u64>,
}

/// The run of median time. Panics if the script fails, other than at a limit.
pub fn median(script: &str, runs: usize) -> Run {
    let first = outcome(script);
    if first.has_met_limit {
        return first;
    }
    let mut all: Vec<Run> = [first].into_iter().chain((1..runs).map(|_| outcome(script))).collect();
    assert!(all.iter().all(|run| run.has_succeeded), "this failed: {script:.300}");
    all.sort_by_key(|run| run.time);
    all.swap_remove(runs / 2)
}

/// The program waits for more input after the script, so that its own peak memory can still be read.
pub fn outcome(script: &str) -> Run {
    let mut file = tempfile::Builder::new().suffix(".ctl").tempfile().unwrap();
    write!(file, "{script}\n{LAST_LINE}").unwrap();
    let started = Instant::now();
    let mut child = Command::new(env!("CARGO_BIN_EXE_ctlforget"))
        .args(["-q", "-i", "--timeout", TIMEOUT_SECONDS])
        .arg(file.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // An error ends the script but not the program, which waits until its input is closed.
    let (input, remarks) = (child.stdin.take(), BufReader::new(child.stderr.take().unwrap()));
    let input = Arc::new(Mutex::new(input));
    let watcher = std::thread::spawn({
        let input = input.clone();
        move || {
            for line in remarks.lines().map(Result::unwrap) {
                assert!(!line.contains("please report"), "{line}");
                input.lock().unwrap().take_if(|_| line.starts_with("error"));
            }
        }
    });
    let mut run = Run::default();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    for line in output.by_ref().take_while(|line| line != LAST_LINE) {
        run.waits.push(started.elapsed() - std::mem::replace(&mut run.time, started.elapsed()));
        run.lines.push(line);
    }
    run.time = started.elapsed();
    run.peak_megabytes = peak_megabytes(child.id());
    input.lock().unwrap().take();
    let (status, is_sound) = (child.wait().unwrap(), watcher.join().is_ok());
    (run.has_succeeded, run.has_met_limit) =
        (status.success() && is_sound, status.code() == Some(3) && is_sound);
    run
}

/// Known on Linux only.
fn peak_megabytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<u64>().ok()? * 1024 / 1_000_000)
}
