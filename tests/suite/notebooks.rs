//! `:save`, `:load`, `--check` and `--update`.

mod jupyter;

use ctlforget::{ReplyKind, Session};

use crate::program::{Folder, in_repository};
use crate::support::*;

#[test]
fn a_saved_session_has_results_and_no_failed_statement() {
    let (folder, mut session) = (Folder::new(), Session::new());
    for line in [
        "let f = EF(se &\n sp)",
        "oops(",
        "assert valid(f)",
        ":set notation unicode",
        "!forget(f, sp); _1 & q",
    ] {
        session.run(line);
    }
    session.run(&format!(":save {:?}", folder.path("a.ctl")));
    let expected =
        "let f = EF(se &\n sp)\n:set notation unicode\n!forget(f, sp)\n#> ¬EF se\n_1 & q\n#> ¬EF se ∧ q\n";
    assert_eq!(folder.read("a.ctl"), expected);
    assert_eq!(folder.output(&["--check", "a.ctl"]), "");
}

#[test]
fn a_saved_session_finds_its_files_from_another_folder() {
    let folder = Folder::with("models/k.yaml", "states: {a: {next: [a]}}");
    folder.write("models/use.ctl", "let K = read(\"k.yaml\")");
    folder.write("out/keep", "");
    folder.output(&["-e", ":load models/use.ctl", "-e", "size(K)", "-e", ":save out/a.md"]);
    assert_eq!(folder.read("out/a.md"), "```ctl\nlet K = read(\"../models/k.yaml\")\nsize(K)\n#> 1\n```\n");
    assert_eq!(folder.output(&["-q", "out/a.md"]), "1\n");
}

#[test]
fn a_failed_load_changes_nothing() {
    let (folder, mut session) = (Folder::with("a.ctl", "let f = q\n:load a.ctl"), Session::new());
    let replies = session.run(&format!("let f = p; :load {:?}", folder.path("a.ctl")));
    assert_eq!(replies[0].kind(), ReplyKind::Error);
    assert_says(replies[0].text(), "loads itself");
    assert_eq!(results_in(&mut session, "f"), ["p"]);
}

#[test]
fn check_accepts_what_means_the_same() {
    let notebook = "forget(EF(se & sp), {sp})\n#> !AG !se\nvalid(p)\n#> no\n#> any evidence\n\
        witness(EX p)\n#> model W { a -> b; b {p} -> a }\n{a, b}\n#> {b, a}\nsize(p); p\n#> 1\n#> !!p\nunrecorded";
    assert_eq!(Folder::with("a.ctl", notebook).output(&["--check", "a.ctl"]), "");
}

#[test]
fn check_shows_what_changed() {
    for (statement, old, new) in [
        ("EF p", "AF p", "EF p"),
        ("valid(true)", "no", "yes"),
        ("size(p)", "2", "1"),
        ("{a}", "{a, b}", "{a}"),
    ] {
        let outcome = Folder::with("a.ctl", format!("\n{statement}\n#> {old}\n")).run(&["--check", "a.ctl"]);
        assert_eq!(
            (outcome.status, outcome.out),
            (1, format!("a.ctl:3: the result changed\n-#> {old}\n+#> {new}\n"))
        );
    }
}

#[test]
fn update_rewrites_results_only() {
    let page = |first: &str, second: &str| {
        format!(
            "\u{FEFF}Prose (\r\n```ctl\r\nAG  p   # why\r\n{first}\r\n```\r\n```text\r\nq\r\n#> kept\r\n```\r\n\
             ~~~ctl\r\n  size(_)\r\n{second}~~~\r\n"
        )
    };
    let folder = Folder::with("a.md", page("#> old\r\n#> lines", ""));
    folder.output(&["--update", "a.md"]);
    assert_eq!(folder.read("a.md"), page("#> AG p", "  #> 2\r\n"));
}

#[test]
fn update_leaves_a_file_with_an_error_alone() {
    let folder = Folder::with("a.ctl", "p\n#> q\n)\n");
    assert_eq!(folder.run(&["--update", "a.ctl"]).status, 2);
    assert_eq!(folder.read("a.ctl"), "p\n#> q\n)\n");
}

/// The files in `tests/saved` were written by released versions, and are never edited.
#[test]
fn what_earlier_versions_saved_still_opens() {
    for name in ["1/session.ctl", "0acca97/session.ctl", "0acca97/session.md", "0acca97/session.ipynb"] {
        let session = in_repository(&format!("tests/saved/{name}"));
        assert_eq!(Folder::new().output(&["--check", session.to_str().unwrap()]), "");
    }
    let read = |name: &str| format!("read({:?})", in_repository(&format!("tests/saved/0acca97/{name}")));
    let model = r#"model K { s0 {d} -> s1; s1 {s, gear = low} -> s0, s2; s2 {"a, b", gear = high} -> s2 }"#;
    for format in ["yaml", "json", "hoa"] {
        holds(&format!("{model}; assert K == {}", read(&format!("structure.{format}"))));
    }
    holds(&format!("{model}; assert bisim(K, {}, !{{d, s}})", read("structure.smv")));
    holds(&format!("assert {} == {}", read("tank.yaml"), read("tank.smv")));
}

#[test]
fn a_file_numbers_its_own_results() {
    let folder = Folder::with("a.ctl", "p\n_1 & q");
    assert_eq!(folder.output(&["-e", "z\n:load a.ctl\n_1\n:save b.ctl"]), "z\np\np & q\nz\n");
    assert_eq!(folder.output(&["-q", "a.ctl", "b.ctl"]), "p\np & q\nz\np\np & q\nz\n");
}

#[test]
fn records_and_blocks_are_found_where_people_put_them() {
    let folder = Folder::with("a.ctl", "p\n\n# why\n#> q\n");
    folder.output(&["--update", "a.ctl"]);
    assert_eq!(folder.read("a.ctl"), "p\n\n# why\n#> p\n");
    folder.write("a.md", "1. ```ctl\n   p\n   ```\n\n```ctl\nq\n```\n");
    assert_eq!(folder.output(&["-q", "a.md"]), "p\nq\n");
}

#[test]
fn check_accepts_another_derivation_and_another_form_under_a_theory() {
    let notebook = |end: &str, guard: &str| {
        format!(
            "steps(AF p & AG(p -> a), p)\n#>    any\n#>      by any law\n#> == {end}\nsimplify(a & b, a -> b)\n#> {guard}\n"
        )
    };
    let status = |end, guard| Folder::with("a.ctl", notebook(end, guard)).run(&["--check", "a.ctl"]).status;
    assert_eq!([status("!EG !a", "a & b"), status("EF a", "a"), status("AF a", "b")], [0, 1, 1]);
}

#[test]
fn a_jupyter_notebook_is_saved_replayed_checked_and_updated() {
    let folder = Folder::new();
    folder.output(&[
        "-e",
        "# A *rule*.\nlet f = EF(p & q); keep(f, {p}); witness(f); :export k.svg _\n:save n.ipynb",
    ]);
    let text = folder.read("n.ipynb");
    let cells = serde_json::from_str::<serde_json::Value>(&text).unwrap()["cells"].take();
    assert_eq!(cells[0]["cell_type"], "markdown");
    assert!(
        cells[1]["outputs"][0]["data"]["text/latex"][0].is_string()
            && cells[2]["outputs"][0]["data"]["image/svg+xml"][0].is_string()
    );
    std::fs::remove_file(folder.path("k.svg")).unwrap();
    assert!(
        folder.output(&["-q", "n.ipynb"]).starts_with("EF p\nmodel Witness") && folder.path("k.svg").exists()
    );
    folder.output(&["--check", "n.ipynb"]);
    folder.write("n.ipynb", text.replace("\"EF p\"", "\"AF p\""));
    assert_eq!(folder.run(&["--check", "n.ipynb"]).status, 1);
    folder.output(&["--update", "n.ipynb"]);
    folder.output(&["--check", "n.ipynb"]);
}

#[test]
fn the_tour_leaves_the_names_of_the_user_alone() {
    let output = Folder::new().output(&["-e", "let d = mine; let K1 = 3; :paper\nd; K1; size(K2)"]);
    assert!(output.ends_with("mine\n3\n4\n"), "{output}");
}
