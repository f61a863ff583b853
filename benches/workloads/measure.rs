//! Runs the program on a script, as a whole process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const TIMEOUT_SECONDS: &str = "120";

pub struct Run {
    pub lines: Vec<String>,
    /// For each line, the time since the line before it, or since the start.
    pub waits: Vec<Duration>,
    pub time: Duration,
    pub peak_megabytes: Option<u64>,
}

/// The run of median time. Panics unless the script succeeds.
pub fn median(script: &str, runs: usize) -> Run {
    let mut file = tempfile::Builder::new().suffix(".ctl").tempfile().unwrap();
    file.write_all(script.as_bytes()).unwrap();
    let mut all: Vec<Run> = (0..runs).map(|_| once(file.path())).collect();
    all.sort_by_key(|run| run.time);
    all.swap_remove(runs / 2)
}

/// The program waits for more input after the script, so that its own peak memory can still be read.
fn once(script: &std::path::Path) -> Run {
    const LAST_LINE: &str = "{end_of_script}";
    let started = Instant::now();
    let mut child = Command::new(env!("CARGO_BIN_EXE_ctlforget"))
        .args(["-q", "-i", "--timeout", TIMEOUT_SECONDS, "-e", LAST_LINE])
        .arg(script)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut run = Run { lines: Vec::new(), waits: Vec::new(), time: Duration::ZERO, peak_megabytes: None };
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    for line in output.by_ref().take_while(|line| line != LAST_LINE) {
        run.waits.push(started.elapsed() - std::mem::replace(&mut run.time, started.elapsed()));
        run.lines.push(line);
    }
    run.time = started.elapsed();
    run.peak_megabytes = peak_megabytes(child.id());
    let status = child.wait().unwrap();
    assert!(status.success(), "the script ended with {status}");
    run
}

/// Known on Linux only.
fn peak_megabytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<u64>().ok()? * 1024 / 1_000_000)
}
