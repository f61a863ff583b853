//! Every example in the manual, the sessions and the help is run.

use std::path::PathBuf;

use crate::program::{Folder, in_repository};
use crate::support::*;

fn files_in(directory: &str) -> impl Iterator<Item = PathBuf> {
    std::fs::read_dir(in_repository(directory)).unwrap().map(|entry| entry.unwrap().path())
}

fn function_names() -> Vec<String> {
    let overview = result(":help");
    let groups = overview.lines().skip_while(|line| !line.starts_with("Forgetting"));
    let groups = groups.take_while(|line| !line.starts_with("Topics"));
    groups.flat_map(|line| line.split_whitespace().skip(1)).map(String::from).collect()
}

/// In a copy, since examples write files. `--update` would add any result that is not recorded.
#[test]
fn documents_show_exactly_what_the_program_prints() {
    let folder = Folder::new();
    let mut notebooks = Vec::new();
    for path in files_in("sessions").chain(files_in("docs")).chain([in_repository("README.md")]) {
        let name = path.strip_prefix(in_repository("")).unwrap().to_str().unwrap().to_owned();
        folder.write(&name, std::fs::read(&path).unwrap());
        notebooks.extend(
            (name.ends_with(".ctl") || name.ends_with(".md") || name.ends_with(".ipynb")).then_some(name),
        );
    }
    let with = |flag| [flag].into_iter().chain(notebooks.iter().map(String::as_str)).collect::<Vec<_>>();
    folder.output(&with("--check"));
    folder.output(&with("--update"));
    for name in notebooks.iter().map(String::as_str).chain(["docs/design.svg", "docs/tower.svg"]) {
        let original = std::fs::read_to_string(in_repository(name)).unwrap();
        assert!(folder.read(name) == original, "run `ctlforget --update {name}`");
    }
}

#[test]
fn every_function_has_help_whose_example_is_right() {
    let folder = Folder::with("mutex.smv", include_str!("../../sessions/mutex.smv"));
    let names = function_names();
    assert!(names.len() > 30);
    for name in names {
        let help = result(&format!(":help {name}"));
        let example = format!("{}\n", help.split_once("Example:\n").unwrap().1);
        assert_says(&example, &format!("{name}("));
        assert_eq!(help.contains("V is "), help.lines().next().unwrap().contains('V'), "{help}");
        folder.write("example.ctl", &example);
        folder.output(&["--update", "example.ctl"]);
        assert_eq!(folder.read("example.ctl"), example);
    }
}

#[test]
fn the_reference_page_is_the_table_of_functions() {
    let page = include_str!("../../docs/functions.md");
    for name in function_names() {
        let help = result(&format!(":help {name}"));
        let lines: Vec<&str> = help.lines().map(str::trim).collect();
        let role = lines[2].strip_prefix("V is ").unwrap_or("").trim_end_matches('.');
        assert_says(page, &format!("| `{}` | {role} | {} |\n", lines[0].replace("  ", "` `"), lines[1]));
    }
}

#[test]
fn the_manual_has_every_option_with_its_default() {
    let pages =
        [include_str!("../../docs/shell.md"), include_str!("../../docs/limits.md")].concat().replace(',', "");
    for line in result(":set").lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        assert_says(&pages, &format!("| `{}` | {} |", words[0], words[1]));
    }
}

#[test]
fn the_trace_in_the_manual_is_the_real_one() {
    let page = include_str!("../../docs/engine.md");
    let problem = page.lines().find(|line| line.starts_with("let f = ")).unwrap();
    let trace = reply(ctlforget::ReplyKind::Note, &format!("{problem}\n:set trace on\nforget(f, {{h, k}})"));
    // Every change to the engine moves the counts a little, and every new rule may fire.
    let names = |text: &str| {
        Vec::from_iter(
            text.lines()
                .filter(|line| line.starts_with("  law") || line.starts_with("  method"))
                .map(|line| line.replace(|c: char| c == ' ' || c.is_ascii_digit(), "")),
        )
    };
    assert_eq!(names(page), names(&trace));
}
