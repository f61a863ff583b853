//! How recognisable the results are on chains of Dwyer's specification patterns.

use ctlforget::Session;

use crate::controller::times;
use crate::measure::{Run, median};
use crate::verify::results;

pub const CHAIN: usize = 20;
const FOREIGN_OPERATOR: usize = 4;

/// The temporal operators of a CTL formula, each as often as it occurs.
fn operators(text: &str) -> Vec<String> {
    let mut found = Vec::new();
    let mut open = Vec::new();
    for word in text.split(|c: char| !c.is_alphanumeric()) {
        match word {
            "A" | "E" => open.push(word),
            "U" | "W" | "R" => found.push(format!("{}{word}", open.pop().unwrap())),
            "AX" | "AF" | "AG" | "EX" | "EF" | "EG" => found.push(word.to_owned()),
            _ => {}
        }
    }
    found
}

/// Its size, with a surcharge on operators that the input lacks. The premise of a rule of the input counts as one.
fn reading_cost(text: &str, input: &str) -> f64 {
    let familiar = [operators(input), vec!["AF".into(), "AG".into()]].concat();
    let foreign = operators(text).into_iter().filter(|operator| !familiar.contains(operator)).count();
    let premises = input.split("AG(").skip(1).filter_map(|rule| Some(rule.split_once(" ->")?.0));
    let plain = premises
        .filter(|premise| !premise.contains(['(', '[']))
        .fold(text.to_owned(), |text, premise| text.replace(&format!("({premise} ->"), "(premise ->"));
    let size: usize = results(&mut Session::new(), &format!("size({plain})"))[0].parse().unwrap();
    (size + FOREIGN_OPERATOR * foreign) as f64
}

fn on_one_line(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

pub fn summary() -> String {
    let mut all_times = Vec::new();
    let mut ratios = Vec::new();
    let [mut in_ctl, mut with_release, mut unfinished] = [0; 3];
    for row in include_str!("../../tests/cases/patterns.tsv").lines().skip(1) {
        let [_, formula, hidden, answer] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let run = median(&format!("forget({formula}, {hidden})"), 1);
        all_times.push(run.time);
        let printed = run.lines.join("\n");
        if results(&mut Session::new(), &format!("is_ctl({printed})"))[0] == "no" {
            continue;
        }
        let printed = on_one_line(&printed);
        let cost = reading_cost(&printed, formula);
        let simplified = on_one_line(&results(&mut Session::new(), &format!("simplify({printed})"))[0]);
        in_ctl += 1;
        with_release += usize::from(printed.contains(" R "));
        unfinished += usize::from(reading_cost(&simplified, formula) < 0.9 * cost);
        if !answer.is_empty() {
            results(&mut Session::new(), &format!("assert {printed} == {answer}"));
            ratios.push(cost / reading_cost(answer, formula));
        }
    }
    format!(
        "{} rows, {in_ctl} in CTL; {} of {} cost no more than the listed answer, worst {:.2} times; {with_release} with a \
         release; simplify improves {unfinished}; {}",
        all_times.len(),
        ratios.iter().filter(|ratio| **ratio <= 1.0).count(),
        ratios.len(),
        ratios.iter().copied().fold(0.0, f64::max),
        times(all_times),
    )
}

/// Responses in a row, "between q and r". The result must be one such response.
pub fn chain(length: usize) -> Run {
    let response =
        |from: usize, to: usize| format!("AG(q & !r -> A[((p{from} -> A[!r U (p{to} & !r)]) | AG !r) W r])");
    let rules = Vec::from_iter((0..length).map(|place| response(place, place + 1))).join(" & ");
    let run = median(&format!("keep({rules}, {{q, r, p0, p{length}}})"), 1);
    results(&mut Session::new(), &format!("assert {} == {}", run.lines.join("\n"), response(0, length)));
    run
}
