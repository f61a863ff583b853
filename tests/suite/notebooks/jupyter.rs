//! Notebooks as Jupyter writes and runs them, and pages as CommonMark reads them.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use serde_json::{Value, json};

use crate::program::{Folder, in_repository};
use crate::support::*;

fn code(source: &str, outputs: Value) -> Value {
    json!({"cell_type": "code", "execution_count": null, "metadata": {}, "outputs": outputs, "source": source})
}

fn unrun(source: &str) -> Value {
    code(source, json!([]))
}

fn tagged(tag: &str, mut cell: Value) -> Value {
    cell["metadata"]["tags"] = json!([tag]);
    cell
}

fn plain(text: &str) -> Value {
    json!({"output_type": "execute_result", "execution_count": 1, "metadata": {}, "data": {"text/plain": text}})
}

fn error(name: &str) -> Value {
    json!({"output_type": "error", "ename": name, "evalue": "once", "traceback": []})
}

fn notebook(cells: &[Value]) -> Folder {
    let metadata = json!({"kernelspec": {"name": "ctlforget"}});
    Folder::with("n.ipynb", json!({"cells": cells, "metadata": metadata, "nbformat": 4}).to_string())
}

fn parsed(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

/// Its cells were run out of order, one of them long enough to show its progress.
fn edited() -> String {
    std::fs::read_to_string(in_repository("tests/inputs/edited.ipynb")).unwrap()
}

#[test]
fn the_notebook_of_another_kernel_is_refused() {
    for metadata in [
        json!({"kernelspec": {"name": "python3", "language": "python"}}),
        json!({"kernelspec": {"name": "ir"}, "language_info": {"name": "ctl"}}),
        json!({"language_info": {"name": "julia"}}),
    ] {
        let text = json!({"cells": [code("x", json!([plain("1")]))], "metadata": metadata}).to_string();
        let folder = Folder::with("n.ipynb", &text);
        for arguments in [&["--update", "n.ipynb"][..], &["--check", "n.ipynb"], &["-e", ":load n.ipynb"]] {
            let outcome = folder.run(arguments);
            assert_eq!(outcome.status, 2);
            assert_says(&outcome.err, "not for `ctlforget`");
            assert_eq!(folder.read("n.ipynb"), text);
        }
    }
    for metadata in [json!({}), json!({"kernelspec": {"name": "my-copy", "language": "ctl"}})] {
        let text = json!({"cells": [unrun("p")], "metadata": metadata}).to_string();
        assert_eq!(Folder::with("n.ipynb", text).output(&["-q", "n.ipynb"]), "p\n");
    }
}

#[test]
fn update_changes_no_byte_if_no_result_has_changed() {
    let compact = serde_json::from_str::<Value>(&edited()).unwrap().to_string();
    for text in [edited(), edited().replace('\n', "\r\n"), compact] {
        let folder = Folder::with("work/n.ipynb", &text);
        folder.output(&["--check", "work/n.ipynb"]);
        folder.output(&["--update", "work/n.ipynb"]);
        assert_eq!(folder.read("work/n.ipynb"), text);
    }
}

#[test]
fn update_changes_only_the_outputs_that_differ() {
    let folder = Folder::with("n.ipynb", edited().replace("\"EF p\"", "\"AF p\""));
    assert_eq!(
        folder.run(&["--check", "n.ipynb"]).out,
        "n.ipynb:cell 4: the result changed\n-#> AF p\n+#> EF p\n"
    );
    folder.output(&["--update", "n.ipynb"]);
    assert_eq!(folder.read("n.ipynb"), edited());
}

#[test]
fn update_fills_a_notebook_that_was_never_run() {
    let folder =
        notebook(&[unrun("let f = p"), unrun(""), json!({"cell_type": "code", "source": "size(f)"})]);
    folder.output(&["--update", "n.ipynb"]);
    let cells = parsed(&folder, "n.ipynb")["cells"].take();
    assert_eq!([0, 1, 2].map(|index| cells[index]["execution_count"].as_u64()), [Some(1), None, Some(2)]);
    assert_eq!(cells[2]["outputs"][0]["data"], json!({"text/plain": ["1"]}));
}

#[test]
fn cells_come_back_as_they_were() {
    let folder = Folder::with("0.ipynb", edited());
    folder.output(&["-e", ":load 0.ipynb; :save 1.ipynb"]);
    folder.output(&["-e", ":load 1.ipynb; :save 2.ipynb"]);
    assert_eq!(folder.read("2.ipynb"), folder.read("1.ipynb"));
    let without_runs = |name| {
        let mut root = parsed(&folder, name);
        for cell in root["cells"].as_array_mut().unwrap() {
            cell.as_object_mut().unwrap().retain(|field, _| field != "outputs" && field != "execution_count");
        }
        root
    };
    assert_eq!(without_runs("1.ipynb"), without_runs("0.ipynb"));

    folder.output(&["-e", ":load 0.ipynb; :load 0.ipynb; :save twice.ipynb"]);
    let cells = parsed(&folder, "twice.ipynb")["cells"].take();
    let ids = cells.as_array().unwrap().iter().map(|cell| cell["id"].as_str().unwrap());
    assert_eq!(std::collections::BTreeSet::from_iter(ids).len(), cells.as_array().unwrap().len());
}

#[test]
fn a_cell_that_moves_keeps_its_files_and_results() {
    let folder = notebook(&[unrun("# first\n:load rules.ctl\n_1 & q")]);
    folder.write("rules.ctl", "p");
    folder.write("out/keep", "");
    folder.output(&["-e", "z; :load n.ipynb; :save out/n.ipynb; :save out/n.ctl"]);
    let source = parsed(&folder, "out/n.ipynb")["cells"][1]["source"].take();
    assert_eq!(source, json!(["# first\n", ":load \"../rules.ctl\"\n", "_2 & q"]));
    for saved in ["out/n.ipynb", "out/n.ctl"] {
        assert_eq!(folder.output(&["-q", saved]), "z\np\np & q\n");
    }
}

#[test]
fn a_replay_does_not_save_over_its_notebook() {
    let folder = notebook(&[unrun("p"), unrun(":save n.ipynb"), unrun("q")]);
    let before = folder.read("n.ipynb");
    folder.output(&["--check", "n.ipynb"]);
    assert_eq!(folder.read("n.ipynb"), before);
}

#[test]
fn the_saved_tutorial_needs_no_update() {
    let folder = Folder::with("work/tutorial.md", include_str!("../../../docs/tutorial.md"));
    folder.output(&["work/tutorial.md", "-e", ":save work/washer.ipynb"]);
    let saved = folder.read("work/washer.ipynb");
    folder.output(&["--update", "work/washer.ipynb"]);
    assert_eq!(folder.read("work/washer.ipynb"), saved);
}

#[test]
fn comments_stay_plain_text_in_markdown() {
    for comment in [
        "_a_ and __b__, *c*, ~~d~~",
        "[a](b) ![c](d) [^e]",
        "[a]: b",
        "> quoted",
        "# heading",
        "- item",
        "+ item",
        "12. item",
        "1) item",
        "---",
        "<b> &amp; &#65; a & b",
        "$x$ \\* \\",
        "one ` tick",
        "```",
    ] {
        let folder = Folder::new();
        folder.output(&["-e", &format!("# {comment}\n:save n.ipynb")]);
        let markdown = parsed(&folder, "n.ipynb")["cells"][0]["source"][0].take();
        let text = |event| match event {
            Event::Text(text) => text.into_string(),
            Event::Start(Tag::Paragraph) | Event::End(TagEnd::Paragraph) => String::new(),
            markup => panic!("{markdown} has {markup:?}"),
        };
        let shown: String =
            Parser::new_ext(markdown.as_str().unwrap(), Options::ENABLE_STRIKETHROUGH | Options::ENABLE_MATH)
                .map(text)
                .collect();
        assert_eq!(shown, comment);
    }
    let folder = Folder::new();
    folder.output(&["-e", "# `a_b` is code\n:save n.ipynb"]);
    assert_eq!(parsed(&folder, "n.ipynb")["cells"][0]["source"], json!(["`a_b` is code"]));
}

#[test]
fn a_skipped_cell_neither_runs_nor_changes() {
    let skipped = tagged("skip-execution", code("let f = q; f", json!([plain("old")])));
    let folder = notebook(&[unrun("let f = p"), skipped.clone(), unrun("f")]);
    assert_eq!(folder.output(&["-q", "n.ipynb"]), "p\n");
    folder.output(&["--check", "n.ipynb"]);
    folder.output(&["--update", "n.ipynb"]);
    assert_eq!(parsed(&folder, "n.ipynb")["cells"][1], skipped);
}

#[test]
fn a_cell_may_be_meant_to_fail() {
    let failing = |source| tagged("raises-exception", unrun(source));
    let folder = notebook(&[failing("p\np & & q\nunreached"), failing("assert valid(p)"), unrun("q")]);
    assert_eq!(folder.output(&["-q", "n.ipynb"]), "p\nq\n");
    folder.output(&["--update", "n.ipynb"]);
    folder.output(&["--check", "n.ipynb"]);
    let traceback = parsed(&folder, "n.ipynb")["cells"][0]["outputs"][1]["traceback"].take();
    assert_eq!(traceback, json!(["error: expected a formula, found `&`", "  |", "2 | p & & q", "  |     ^"]));
}

#[test]
fn check_compares_errors_too() {
    for (cell, status) in [
        (code("p", json!([error("Error")])), 1),
        (code("# nothing", json!([plain("p")])), 1),
        (tagged("raises-exception", code("let f = p", json!([error("Error")]))), 1),
        (tagged("raises-exception", code("p; )", json!([plain("p")]))), 1),
        (tagged("raises-exception", code(")", json!([error("Failure")]))), 1),
        (tagged("raises-exception", code(")", json!([error("Error")]))), 0),
        (code(")", json!([error("Error")])), 2),
    ] {
        assert_eq!(
            notebook(std::slice::from_ref(&cell)).run(&["--check", "n.ipynb"]).status,
            status,
            "{cell}"
        );
    }
}

#[test]
fn each_cell_is_a_script_of_its_own() {
    assert_eq!(notebook(&[unrun("p; :quit; z"), unrun("q")]).output(&["-q", "n.ipynb"]), "p\nq\n");
    for halves in [["model K { a -> a", "}"], ["p &", "q"]] {
        assert_eq!(notebook(&halves.map(unrun)).run(&["n.ipynb"]).status, 2);
    }
}

#[test]
fn an_error_names_its_cell_and_its_line_there() {
    let prose = json!({"cell_type": "markdown", "source": "one\ntwo"});
    let folder = notebook(&[prose, code("p", json!([plain("p")])), unrun("q\n  )")]);
    assert_says(&folder.run(&["n.ipynb"]).err, "--> n.ipynb:cell 3:2:3\n");
    let objects = folder.run(&["--json", "n.ipynb"]).out;
    let last: Value = serde_json::from_str(objects.lines().last().unwrap()).unwrap();
    assert_eq!([&last["cell"], &last["line"], &last["column"]], [3, 2, 3]);

    let folder = notebook(&[unrun("\nread(\"m.smv\")")]);
    folder.write("m.smv", "MODULE main\nVAR ;");
    assert_says(&folder.run(&["n.ipynb"]).err, "n.ipynb:cell 1:2: line 2");
}

#[test]
fn only_real_fences_run() {
    for (page, expected) in [
        ("text\n\n    ```ctl\n    p\n    ```\n", ""),
        ("<!--\n```ctl\np\n```\n-->\n```ctl\nq\n```\n", "q\n"),
        ("> ```ctl\n> p\n> ```\n", ""),
        ("````md\n```ctl\np\n```\n````\n", ""),
        ("- größe\n  - b\n\n    ```ctl\n    p &\n\n    q\n    ```\n", "p & q\n"),
        ("- a\n\n\t```ctl\n\tp\n\t```\n", "p\n"),
        ("- ```ctl\n  p\nThe list has ended (\n", "p\n"),
    ] {
        assert_eq!(Folder::with("a.md", page).output(&["-q", "a.md"]), expected, "{page}");
    }
}
