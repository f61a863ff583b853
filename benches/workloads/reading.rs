//! How much `consequences` keeps of a specification, and how often `definable` has an answer.

use ctlforget::Session;
use fastrand::Rng;

use crate::controller::{middle, problems, times};
use crate::formulas::{Problem, Task};
use crate::measure::{median, outcome};
use crate::verify::results;

pub const SIZES: [usize; 4] = [9, 15, 30, 300];
/// With more rules, only the time and the size are measured, on a few problems.
const MOST_RULES_SAMPLED: usize = 30;
const WALKERS: usize = 40;
const STEPS: usize = 100;

/// For each state, its labels and successors.
type Sample = Vec<(Vec<bool>, Vec<usize>)>;

pub fn consequences(rules: usize, seeds: u64) -> String {
    let (mut shares, mut ratios, mut all_times) = (Vec::new(), Vec::new(), Vec::new());
    for (problem, mut rng) in
        problems(rules, if rules > MOST_RULES_SAMPLED { seeds.min(5) } else { seeds.min(40) })
    {
        let Problem { task: Task::Forget { hidden, .. }, .. } = &problem else { continue };
        let (formula, hidden) = (problem.formula(), hidden.join(", "));
        let (run, mut session) =
            (median(&format!("consequences({formula}, !{{{hidden}}})"), 1), Session::new());
        let script = format!(
            "let f = {formula}; let g = {}; size(g); size(f); atoms(f) & !{{{hidden}}}",
            run.lines.join("\n")
        );
        let found = results(&mut session, &script);
        ratios.push(found[0].parse::<f64>().unwrap() / found[1].parse::<f64>().unwrap());
        all_times.push(run.time);
        if rules <= MOST_RULES_SAMPLED {
            results(&mut session, &format!("let exact = forget(f, {{{hidden}}})"));
            let atoms: Vec<&str> = found[2].trim_matches(['{', '}']).split(", ").collect();
            shares.extend(excluded_share(&mut session, &atoms, &mut rng));
        }
    }
    let (median, worst) = middle(&mut ratios);
    let excluded = match shares.len() {
        0 => String::new(),
        count => {
            format!("{:.1}% of near misses excluded; ", 100.0 * shares.iter().sum::<f64>() / count as f64)
        }
    };
    format!("{excluded}size: median {median:.2}, worst {worst:.2}; {}", times(all_times))
}

/// Each walker starts at a model of `exact` and changes a label or an edge at a time. A change that would leave
/// the models is a near miss, and is taken back.
fn excluded_share(session: &mut Session, atoms: &[&str], rng: &mut Rng) -> Option<f64> {
    let blank = |states: usize| {
        (0..states).map(|state| (vec![false; atoms.len()], vec![(state + 1) % states])).collect()
    };
    let mut walkers: Vec<(Sample, bool)> = (0..WALKERS).map(|index| (blank(3 + index % 4), false)).collect();
    let (mut misses, mut excluded) = (0, 0);
    for _ in 0..STEPS {
        let proposals: Vec<Sample> = walkers.iter().map(|(sample, _)| changed(sample, rng)).collect();
        let found =
            results(session, &format!("{}; states(K, exact); states(K, g)", side_by_side(&proposals, atoms)));
        for (index, ((sample, is_model), proposal)) in walkers.iter_mut().zip(proposals).enumerate() {
            let [exact, kept] = [0, 1].map(|which| found[which].contains(&format!("w{index}s0")));
            assert!(kept || !exact, "a consequence fails in a model");
            if exact || !*is_model {
                (*sample, *is_model) = (proposal, exact);
            } else {
                (misses, excluded) = (misses + 1, excluded + u32::from(!kept));
            }
        }
    }
    (misses > 0).then(|| f64::from(excluded) / f64::from(misses))
}

fn changed(sample: &Sample, rng: &mut Rng) -> Sample {
    let (mut sample, target) = (sample.clone(), rng.usize(..sample.len()));
    let state = rng.usize(..sample.len());
    let (labels, next) = &mut sample[state];
    match rng.u8(..4) {
        0 if next.len() > 1 && next.contains(&target) => next.retain(|other| *other != target),
        0 if rng.bool() => *next = vec![target],
        0 => next.extend((!next.contains(&target)).then_some(target)),
        _ => *rng.choice(labels.iter_mut()).unwrap() ^= true,
    }
    sample
}

fn side_by_side(samples: &[Sample], atoms: &[&str]) -> String {
    let mut rows = format!("atoms {{{}}}; ", atoms.join(", "));
    for (index, sample) in samples.iter().enumerate() {
        for (state, (labels, next)) in sample.iter().enumerate() {
            let labels: Vec<&str> =
                atoms.iter().zip(labels).filter(|(_, holds)| **holds).map(|(atom, _)| *atom).collect();
            let next: Vec<String> = next.iter().map(|target| format!("w{index}s{target}")).collect();
            rows += &format!("w{index}s{state} {{{}}} -> {}; ", labels.join(", "), next.join(", "));
        }
    }
    format!("model K {{ {rows} }}")
}

/// The answers of `definable` for the results of these problems.
pub fn definable(scripts: impl Iterator<Item = String>) -> String {
    let (mut counts, mut settled, mut open) = ([0; 2], Vec::new(), Vec::new());
    for script in scripts {
        let run = outcome(&format!("definable({script})"));
        match run.lines.first().map(String::as_str) {
            Some(word @ ("yes" | "no")) => {
                counts[usize::from(word == "yes")] += 1;
                settled.push(run.time);
            }
            _ => open.push(run.time),
        }
    }
    let rest =
        if open.is_empty() { "none open".into() } else { format!("{} open ({})", open.len(), times(open)) };
    format!("{} with a CTL form, {} proved to have none ({}); {rest}", counts[1], counts[0], times(settled))
}

pub fn unsettled() -> impl Iterator<Item = String> {
    include_str!("../../tests/cases/unsettled.tsv")
        .lines()
        .skip(1)
        .map(|row| format!("forget({})", row.replace('\t', ", ")))
}
