//! Forgetting from a table of LTL specifications, on single paths and on structures, beside Spot.
//!
//! A row has a name, a source, declarations, a formula, and sets to forget with `;` between them.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use ctlforget::Session;

use crate::controller::{middle, times};
use crate::measure::outcome;
use crate::verify::results;

/// Spot's comparison of two automata gets so many seconds.
const PATIENCE: &str = "10";

struct Problem<'a> {
    declarations: &'a str,
    formula: &'a str,
    hidden: &'a str,
}

struct Result {
    time: Duration,
    /// None if it has fixpoints, or if there is none in time.
    text: Option<String>,
}

pub fn report(table: &Path) {
    let table = std::fs::read_to_string(table).expect("the table can be read");
    let mut problems = Vec::new();
    for row in table.lines().skip(1) {
        let [_, _, declarations, formula, sets] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        problems.extend(sets.split(';').map(|hidden| Problem {
            declarations,
            formula,
            hidden: hidden.trim(),
        }));
    }
    let on_paths = measure("forget(f, V)", &problems, |formula| formula.to_owned());
    compare_with_spot(&problems, &on_paths);
    measure("forget(ltl(f), V)", &problems, |formula| format!("ltl({formula})"));
}

fn measure(title: &str, problems: &[Problem], claim: impl Fn(&str) -> String) -> Vec<Result> {
    let mut all = Vec::new();
    let [mut short, mut unanswered, mut peak] = [0; 3];
    for Problem { declarations, formula, hidden } in problems {
        let run = outcome(&format!("{declarations}\nforget({}, {hidden})", claim(formula)));
        assert!(run.has_succeeded || run.has_met_limit, "this failed: {formula:.300}");
        let text = run.lines.join("\n");
        let is_plain =
            run.has_succeeded && !text.split([' ', '(', '\n']).any(|word| matches!(word, "mu" | "nu"));
        if is_plain {
            let script = format!(":set effort 0\n{declarations}\nsize({text}); size({formula})");
            let sizes = Vec::from_iter(
                results(&mut Session::new(), &script).iter().map(|size| size.parse::<f64>().unwrap()),
            );
            short += u64::from(sizes[0] <= 1.5 * sizes[1]);
        }
        unanswered += u64::from(run.has_met_limit);
        peak = peak.max(run.peak_megabytes.unwrap_or(0));
        all.push(Result { time: run.time, text: is_plain.then_some(text) });
    }
    println!(
        "{title}: {} problems; {} without fixpoints, {short} of them within 1.5 times the input; {unanswered} unanswered; \
         {}; {} over 10 s; at most {peak} MB",
        all.len(),
        all.iter().filter(|result| result.text.is_some()).count(),
        times(all.iter().map(|result| result.time).collect()),
        all.iter().filter(|result| result.time.as_secs() >= 10).count(),
    );
    all
}

/// The output of one of Spot's programs; none if it is not installed, fails or takes too long.
fn spot(program: &str, arguments: &[&str], input: &str) -> Option<String> {
    let mut file = tempfile::tempfile().ok()?;
    file.write_all(input.as_bytes()).ok()?;
    std::io::Seek::rewind(&mut file).ok()?;
    let mut command = Command::new("timeout");
    let output =
        command.arg(PATIENCE).arg(program).args(arguments).stdin(file).stderr(Stdio::null()).output().ok()?;
    // `autfilt` gives 1 if no automaton passes its filter.
    matches!(output.status.code(), Some(0 | 1)).then(|| String::from_utf8_lossy(&output.stdout).into())
}

/// Spot reads `Fack` as `F ack`, so each atom gets quotes.
fn for_spot(formula: &str) -> String {
    let is_name_char = |c: char| c.is_alphanumeric() || c == '_';
    let piece = |piece: &str| {
        let word = piece.trim_end_matches(|c| !is_name_char(c));
        let is_kept = matches!(word, "" | "X" | "F" | "G" | "U" | "W" | "R" | "true" | "false");
        if is_kept { piece.to_owned() } else { format!("\"{word}\"{}", &piece[word.len()..]) }
    };
    formula.replace('\n', " ").split_inclusive(|c| !is_name_char(c)).map(piece).collect()
}

/// Spot gives an automaton and no formula. It has no variables with values, so problems with those are left out.
fn compare_with_spot(problems: &[Problem], own: &[Result]) {
    if spot("ltl2tgba", &["--version"], "").is_none() {
        return println!("Spot is not installed");
    }
    let mut spot_times = Vec::new();
    let mut ratios = Vec::new();
    let mut confirmed = 0;
    for (problem, result) in problems.iter().zip(own).filter(|(problem, _)| problem.declarations.is_empty()) {
        let started = Instant::now();
        let removal = format!("--remove-ap={}", problem.hidden.replace(['{', '}', ' '], ""));
        let automaton = spot("ltl2tgba", &[], &for_spot(problem.formula))
            .and_then(|whole| spot("autfilt", &[&removal], &whole));
        spot_times.push(started.elapsed());
        ratios.push(result.time.as_secs_f64() / started.elapsed().as_secs_f64());
        let Some((automaton, text)) =
            automaton.zip(result.text.as_ref().filter(|text| !text.contains("where")))
        else {
            continue;
        };
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(automaton.as_bytes()).unwrap();
        let filter = format!("--equivalent-to={}", file.path().display());
        if let Some(count) = spot("ltl2tgba", &[], &for_spot(text))
            .and_then(|own| spot("autfilt", &[&filter, "--count"], &own))
        {
            assert_eq!(count.trim(), "1", "Spot refutes {text}");
            confirmed += 1;
        }
    }
    println!(
        "Spot, with {PATIENCE} s allowed: {} problems, {}; our time over its time: median {:.2}; it confirms {confirmed} results and refutes none",
        spot_times.len(),
        times(spot_times),
        middle(&mut ratios).0,
    );
}
