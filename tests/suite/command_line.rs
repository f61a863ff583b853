//! Flags, streams and exit statuses.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::program::Folder;
use crate::support::*;

const SCRIPT: &str = "# Why.\nlet f = EF(se & sp)\nforget(f, {sp})\n";

#[test]
fn a_file_shows_statements_unless_quiet() {
    let folder = Folder::with("a.ctl", SCRIPT);
    assert_eq!(folder.output(&["a.ctl"]), "# Why.\nctl> let f = EF(se & sp)\nctl> forget(f, {sp})\nEF se\n");
    assert_eq!(folder.output(&["-q", "a.ctl"]), "EF se\n");
    assert_eq!(folder.pipe("\n\n", &["--step", "a.ctl"]).out, folder.output(&["a.ctl"]));
}

#[test]
fn files_then_statements_then_input_share_one_session() {
    let folder = Folder::with("a.ctl", SCRIPT);
    let outcome = folder.pipe("_1 & _2", &["-e", "!f", "-q", "a.ctl", "-e", "size(f)", "-i"]);
    assert_eq!(outcome.out, "EF se\n!EF(se & sp)\n4\nEF se & !EF(se & sp)\n");
    assert_eq!(folder.pipe(SCRIPT, &[]).out, "EF se\n");
}

#[test]
fn exit_statuses() {
    for (statements, status, out) in [
        ("p; quit; q", 0, "p\n"),
        ("sat(false)", 0, "no\nfalse\n"),
        ("assert valid(p); q", 1, "q\n"),
        ("refute sat(p); q", 1, "q\n"),
        ("p; &; q", 2, "p\n"),
        ("assert valid(p); (", 2, ""),
        (":set tree 2; tree(p & q); q", 3, ""),
    ] {
        let outcome = Folder::new().run(&["-e", statements]);
        assert_eq!((outcome.status, &*outcome.out), (status, out), "{statements}");
        assert_eq!(outcome.err.is_empty(), status == 0);
    }
    for arguments in [&["--frob"][..], &["missing.ctl"], &["--check"], &["--timeout", "-1", "-e", "p"]] {
        assert_eq!(Folder::new().run(arguments).status, 2, "{arguments:?}");
    }
}

#[test]
fn remarks_go_to_standard_error() {
    let outcome = Folder::new().run(&["-e", "forget(req, {rq})"]);
    assert_eq!((outcome.status, &*outcome.out), (0, "req\n"));
    assert_says(&outcome.err, "warning: the atom `rq` does not occur; did you mean `req`?");
}

#[test]
fn an_error_points_at_its_place() {
    let outcome = Folder::with("a.ctl", "p\nAG(p & ) | q\n").run(&["-q", "a.ctl"]);
    assert_says(&outcome.err, "a.ctl:2:8");
    assert_says(&outcome.err, "2 | AG(p & ) | q\n  |        ^\n");
}

#[test]
fn json_has_one_object_a_line() {
    let outcome =
        Folder::with("a.ctl", "AG p\n\nsat(p & !p)\nassert valid(false)\nsize(").run(&["--json", "a.ctl"]);
    let objects: Vec<Value> = outcome.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        objects[0],
        json!({"line": 1, "kind": "formula", "text": "AG p", "file": "a.ctl", "number": 1, "value": {"op": "AG", "args": [{"atom": "p"}]}})
    );
    assert_eq!((&objects[1]["kind"], &objects[1]["verdict"]), (&json!("answer"), &json!(false)));
    assert_eq!((&objects[2]["kind"], &objects[2]["status"]), (&json!("failure"), &json!(1)));
    assert_eq!((&objects[3]["kind"], &objects[3]["line"], outcome.status), (&json!("error"), &json!(5), 2));
}

#[test]
fn a_timeout_stops_endless_work() {
    let folder = Folder::with(
        "count.smv",
        "MODULE main VAR n : 0..999999999999; ASSIGN init(n) := 0; next(n) := n + 1;",
    );
    let outcome = folder.run(&["--timeout", "0.05", "-e", ":set states 999999999999; read(\"count.smv\")"]);
    assert_eq!(outcome.status, 3);
    assert_says(&outcome.err, "raise it with `--timeout`");
}

#[test]
fn an_smv_file_has_its_specifications_checked() {
    let folder = Folder::with(
        "a.smv",
        "MODULE main VAR x : boolean; SPEC EX x SPEC AX x LTLSPEC G x PSLSPEC always x;",
    );
    let outcome = folder.run(&["a.smv"]);
    assert_eq!((outcome.status, &*outcome.out), (0, "yes  EX x\nno   AX x\nno   G x\n"));
    assert_says(&outcome.err, "skipped what is neither CTL nor LTL: PSLSPEC on line 1");
}

#[test]
fn piped_output_is_whole_and_a_closed_pipe_is_no_error() {
    let (folder, arguments) = (Folder::new(), ["-e", "tree(model { a -> a, b; b -> a, b }, 12)"]);
    assert_eq!(folder.output(&arguments).lines().count(), (1 << 13) - 1);
    let mut child = folder.command(&arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("error"));
}

#[test]
fn the_paper_is_built_in() {
    assert_says(&Folder::new().output(&["--paper"]), "ctl> forget(alpha, {sp})\nEF se\n");
}
