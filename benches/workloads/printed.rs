//! Asks whether a specification entails its own printed result.

use fastrand::Rng;

use crate::formulas::Problem;
use crate::measure::median;

/// Each problem is asked as it is and scrambled, once each.
pub fn summary(problems: impl IntoIterator<Item = (Problem, Rng)>) -> String {
    let (mut runs, mut longest) = (Vec::new(), 0);
    for (problem, mut rng) in problems {
        for problem in [problem.clone(), problem.scrambled(&mut rng)] {
            let printed = median(&problem.script(), 1).lines.join("\n");
            longest = printed.len().max(longest);
            runs.push(median(&format!("assert {} |= {printed}", problem.formula()), 1));
        }
    }
    runs.sort_by_key(|run| (run.has_met_limit, run.time));
    let [middle, worst] = [runs.len() / 2, runs.len() - 1].map(|place| crate::duration(&runs[place]));
    format!(
        "{} questions, median {middle}, worst {worst}; the longest result has {longest} bytes",
        runs.len()
    )
}
