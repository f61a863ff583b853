//! Specifications in the usual patterns, with a third as many hidden signals as rules. No seed is left out.

use std::time::Duration;

use ctlforget::Session;
use fastrand::Rng;

use crate::formulas::{Problem, Task};
use crate::measure::median;
use crate::{seconds, verify};

pub const SIZES: [usize; 3] = [6, 9, 15];
pub const SEEDS: u64 = 100;

/// `H` is the signal, `J` another one, `I` an input and `O` an output.
const SETS: [&str; 5] =
    ["AG(I -> AX H)", "AG(I -> AF H)", "AG(I -> EF H)", "AG(I -> A[!O U H])", "AG(O -> H)"];
const USES: [&str; 4] = ["AG(H -> AF O)", "AG(H -> AX O)", "AG(H -> O)", "AG(H -> A[O U I])"];
const TIES: [&str; 9] = [
    "AG !(H & J)",
    "AG(H & !I -> AX H)",
    "AG(H -> AF !H)",
    "AG(H -> AF J)",
    "AG(H -> AX J)",
    "!H",
    "AG(I & H -> AX !H)",
    "AG EF !H",
    "AG(H -> A[H W O])",
];

/// Each signal is set by one rule and used by one. The other rules tie signals to themselves or to each other.
pub fn controller(rules: usize, rng: &mut Rng) -> Problem {
    let signals = (rules / 3).max(2);
    let rule = |patterns: &[&str], signal: usize, rng: &mut Rng| {
        (patterns[rng.usize(..patterns.len())].replace('H', &format!("h{signal}")))
            .replace('J', &format!("h{}", (signal + rng.usize(1..signals)) % signals))
            .replace('I', &format!("a{}", rng.usize(..signals)))
            .replace('O', &format!("o{}", rng.usize(..signals)))
    };
    let mut conjuncts = Vec::new();
    for index in 0..rules.max(2 * signals) {
        let new = match index < 2 * signals {
            true => rule(if index % 2 == 0 { &SETS } else { &USES }, index / 2, rng),
            false => rule(&TIES, rng.usize(..signals), rng),
        };
        conjuncts.extend((!conjuncts.contains(&new)).then_some(new));
    }
    let hidden = (0..signals).map(|signal| format!("h{signal}")).collect();
    Problem { conjuncts, task: Task::Forget { hidden, known: None } }
}

pub fn problems(rules: usize, seeds: u64) -> impl Iterator<Item = (Problem, Rng)> {
    (0..seeds).map(Rng::with_seed).map(move |mut rng| (controller(rules, &mut rng).scrambled(&mut rng), rng))
}

pub fn middle<T: Copy + PartialOrd>(values: &mut [T]) -> (T, T) {
    values.sort_by(|one, other| one.partial_cmp(other).unwrap());
    (values[values.len() / 2], values[values.len() - 1])
}

pub fn times(mut all: Vec<Duration>) -> String {
    let (median, worst) = middle(&mut all);
    format!("median {}, worst {}", seconds(median), seconds(worst))
}

/// How many results are in CTL, and their sizes as multiples of the input's.
pub fn summary(rules: usize, seeds: u64) -> String {
    let (mut ratios, mut all_times) = ([Vec::new(), Vec::new()], Vec::new());
    for (problem, mut rng) in problems(rules, seeds) {
        let run = median(&problem.script(), 1);
        let printed = run.lines.join("\n");
        verify::forgetting(&problem, &printed, &mut rng);
        let script = format!("let g = {printed}; is_ctl(g); size(g); size({})", problem.formula());
        let found = verify::results(&mut Session::new(), &script);
        ratios[usize::from(found[0] == "yes")]
            .push(found[1].parse::<f64>().unwrap() / found[2].parse::<f64>().unwrap());
        all_times.push(run.time);
    }
    let short = ratios[1].iter().filter(|ratio| **ratio <= 2.0).count();
    let [others, in_ctl] = ratios.each_mut().map(|ratios| match ratios.len() {
        0 => "0".into(),
        count => format!("{count} (size: median {:.2}, worst {:.1})", middle(ratios).0, middle(ratios).1),
    });
    format!("in CTL {in_ctl}, {short} within twice the input; with fixpoints {others}; {}", times(all_times))
}
