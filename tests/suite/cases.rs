//! The scripts and tables in `tests/cases`, whose answers come from an independent procedure.

use crate::support::*;

#[test]
fn every_script_holds() {
    for name in [
        "paper",
        "exact",
        "structures",
        "decide",
        "fixpoints",
        "conditions",
        "bounded",
        "simplify",
        "typed",
        "readable",
        "reading",
        "explain",
        "linear",
        "variables",
        "meaning",
        "paths",
        "repair",
    ] {
        let script =
            std::fs::read_to_string(format!("{}/tests/cases/{name}.ctl", env!("CARGO_MANIFEST_DIR")))
                .unwrap();
        assert!(script.contains("assert"));
        results(&script.replace("read(\"", &format!("read(\"{}/tests/cases/", env!("CARGO_MANIFEST_DIR"))));
    }
}

/// Each line has its answer in a comment.
#[test]
fn what_is_printed_for_repetitive_formulas_is_right() {
    let (problems, names): (Vec<&str>, Vec<&str>) =
        include_str!("../cases/printed.ctl").lines().partition(|line| line.starts_with("forget"));
    for (problem, answer) in problems.into_iter().map(|line| line.split_once('#').unwrap()) {
        holds(&format!("assert {} == {answer}", result(&format!("{}\n{problem}", names.join("\n")))));
    }
}

/// For each row, after proving it right: whether it is in CTL if the listed answer is, and its relative size.
fn grades(table: &str) -> Vec<(bool, f64)> {
    let grade = |row: &str| {
        let [.., formula, hidden, answer] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let found = results(&format!(
            "let exact = forget({formula}, {hidden}); let listed = {answer}; exact; assert _ == listed; assert exact == listed
            is_ctl(exact); is_ctl(listed); size(exact); size(listed)"
        ));
        (
            found[1] == "yes" || found[2] == "no",
            found[3].parse::<f64>().unwrap() / found[4].parse::<f64>().unwrap(),
        )
    };
    table.lines().skip(1).map(grade).collect()
}

#[test]
fn the_classics_come_out_as_listed() {
    let grades = grades(include_str!("../cases/classics.tsv"));
    assert!(grades.iter().all(|(is_ctl, ratio)| *is_ctl && *ratio <= 1.25), "{grades:?}");
}

#[test]
fn short_answers_are_found() {
    let grades = grades(include_str!("../cases/short.tsv"));
    assert!(grades.iter().all(|(is_ctl, _)| *is_ctl));
    assert!(100 * grades.iter().filter(|(_, ratio)| *ratio <= 1.5).count() >= 95 * grades.len());
}
