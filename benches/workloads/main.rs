//! `cargo bench` times every workload and checks every answer.
//!
//! `cargo bench -- NAME` runs one workload, `cargo bench -- NAME N` runs it at another size, and
//! `cargo bench -- NAME N --print` prints its script. `cargo bench -- specifications --table FILE` runs a table of LTL
//! specifications.

mod controller;
mod formulas;
mod measure;
mod patterns;
mod printed;
mod reading;
mod repair;
mod smv;
mod specifications;
mod structures;
mod tables;
mod verify;

use std::time::Duration;

use clap::Parser;
use fastrand::Rng;
use measure::{Run, median};

const RUNS: usize = 3;
const START_UP_RUNS: usize = 101;

#[derive(Parser)]
struct Options {
    workload: Option<String>,
    size: Option<usize>,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many problems to take, where a workload reports on many.
    #[arg(long, default_value_t = controller::SEEDS)]
    seeds: u64,
    #[arg(long, requires = "size")]
    print: bool,
    /// The table for `specifications`.
    #[arg(long, required_if_eq("workload", "specifications"))]
    table: Option<std::path::PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let options = Options::parse();
    let is_wanted = |name: &str| options.workload.as_ref().is_none_or(|wanted| wanted == name);
    if is_wanted("start") {
        let run = median("forget(EF(se & sp), {sp})", START_UP_RUNS);
        assert_eq!(run.lines, ["EF se"]);
        report("start", 1, &run, "");
    }
    for (name, size, family) in formulas::FAMILIES.into_iter().filter(|(name, ..)| is_wanted(name)) {
        let (size, rng) = (options.size.unwrap_or(size), &mut Rng::with_seed(options.seed));
        let problem = family(size, rng);
        if options.print {
            return println!("{}", problem.script());
        }
        for (name, problem) in [(name, problem.clone()), ("  scrambled", problem.scrambled(rng))] {
            let run = median(&problem.script(), RUNS);
            report(name, size, &run, &verify::forgetting(&problem, &run.lines.join("\n"), rng));
        }
    }
    for (name, sizes, family) in structures::FAMILIES.into_iter().filter(|(name, ..)| is_wanted(name)) {
        for size in options.size.map_or(sizes.to_vec(), |size| vec![size]) {
            let workload = family(size, &mut Rng::with_seed(options.seed));
            if options.print {
                return print!("{}", workload.script());
            }
            let run = median(&workload.script(), RUNS);
            let (statements, answers): (Vec<&str>, Vec<String>) =
                [("load", size.to_string())].into_iter().chain(workload.steps).unzip();
            assert_eq!(run.lines, answers);
            let steps =
                statements.iter().zip(&run.waits).map(|(step, wait)| format!("{step} {}", seconds(*wait)));
            report(name, size, &run, &steps.collect::<Vec<_>>().join("; "));
        }
    }
    for size in options
        .size
        .map_or(controller::SIZES.to_vec(), |size| vec![size])
        .into_iter()
        .filter(|_| is_wanted("controller"))
    {
        if options.print {
            return println!("{}", controller::controller(size, &mut Rng::with_seed(options.seed)).script());
        }
        println!("{:<14} {size:>7} {}", "controller", controller::summary(size, options.seeds));
    }
    for size in options
        .size
        .map_or(reading::SIZES.to_vec(), |size| vec![size])
        .into_iter()
        .filter(|_| is_wanted("consequences"))
    {
        println!("{:<14} {size:>7} {}", "consequences", reading::consequences(size, options.seeds));
    }
    for style in smv::STYLES.into_iter().filter(|_| is_wanted("smv")) {
        let size = options.size.unwrap_or(smv::SIZE);
        if options.print {
            println!("{}", smv::model(style, size));
        } else {
            report("smv", size, &smv::run(style, size), style);
        }
    }
    for size in options
        .size
        .map_or(repair::SIZES.to_vec(), |size| vec![size])
        .into_iter()
        .filter(|_| is_wanted("repair"))
    {
        let (run, details) = repair::run(size);
        report("repair", size, &run, &details);
    }
    if is_wanted("patterns") {
        println!("{:<14} {}", "patterns", patterns::summary());
    }
    if is_wanted("responses") {
        let size = options.size.unwrap_or(patterns::CHAIN);
        let run = patterns::chain(size);
        report("responses", size, &run, &run.lines.join(" "));
    }
    if let Some(table) = options.table.as_deref().filter(|_| is_wanted("specifications")) {
        specifications::report(table);
    }
    if is_wanted("printed") {
        let controllers = controller::problems(options.size.unwrap_or(30), options.seeds);
        println!("{:<14} controller: {}", "printed", printed::summary(controllers));
        let arbiter = (formulas::arbiter(5), Rng::with_seed(options.seed));
        println!("{:<14} arbiter: {}", "printed", printed::summary([arbiter]));
    }
    if is_wanted("unsettled") {
        println!("{:<14} {}", "unsettled", reading::definable(reading::unsettled()));
    }
    // This takes long, so it runs only when it is asked for.
    if options.workload.as_deref() == Some("definable") {
        for size in options.size.map_or(controller::SIZES.to_vec(), |size| vec![size]) {
            let scripts = controller::problems(size, options.seeds).map(|(problem, _)| problem.script());
            println!("{:<14} {size:>7} {}", "definable", reading::definable(scripts));
        }
    }
    for (name, table) in tables::TABLES.into_iter().filter(|(name, _)| is_wanted(name)) {
        println!("{name:<14} {}", tables::summary(table));
    }
}

fn seconds(time: Duration) -> String {
    format!("{:.3} s", time.as_secs_f64())
}

fn duration(run: &Run) -> String {
    if run.has_met_limit { "no answer".into() } else { seconds(run.time) }
}

fn report(name: &str, size: usize, run: &Run, details: &str) {
    let memory = run.peak_megabytes.map_or("?".into(), |megabytes| megabytes.to_string());
    println!("{name:<14} {size:>7} {:>9} {memory:>4} MB  {details}", duration(run));
}
