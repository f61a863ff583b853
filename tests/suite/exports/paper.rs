//! LaTeX for a narrow column. These tests read the source, so they need no TeX.

use crate::program::Folder;
use crate::support::*;

/// In points: a column of the standard class `article`, which is narrower than those of the conferences.
const COLUMN: f64 = 229.5;

const WIDE: &str = "model { idle {ready, door_closed} -> heating, cooling, failed, paused
    heating {busy, door_closed, warm} -> idle; cooling {busy, cold} -> idle
    failed {error, alarm} -> failed; paused {door_open} -> idle, paused }";

fn chain(length: usize) -> String {
    let rows =
        Vec::from_iter((0..length).map(|state| format!("s{state} {{p}} -> s{}", (state + 1) % length)));
    format!("model {{ {} }}", rows.join("; "))
}

/// The document, and the notes on it.
fn exported(expression: &str) -> (String, String) {
    let folder = Folder::with("mutex.smv", include_str!("../../../sessions/mutex.smv"));
    let outcome = folder.run(&["-e", &format!(":export a.tex {expression}")]);
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    (folder.read("a.tex"), outcome.err)
}

/// The width and the height of the first picture, before any scaling.
fn size(document: &str) -> [f64; 2] {
    let corners = document.lines().find_map(|line| line.trim().strip_prefix("\\path ")).unwrap();
    let numbers = Vec::from_iter(corners.split(['(', ',', ')']).filter_map(|word| word.parse::<f64>().ok()));
    [numbers[2] - numbers[0], numbers[3] - numbers[1]]
}

#[test]
fn pictures_fit_a_column_by_their_layout() {
    for expression in [
        WIDE.into(),
        format!("tree({WIDE}, 2)"),
        format!("{WIDE} |= AF warm"),
        "tree(model { a -> a, b; b -> a, b }, 4)".into(),
        chain(30),
    ] {
        let (document, notes) = exported(&expression);
        let [width, height] = size(&document);
        assert!(width <= COLUMN && height <= 550.0, "{expression}: {width} by {height}");
        assert!(!document.contains("scale=") && !notes.contains("picture"), "{expression}");
        assert_says(&document, "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}");
    }
}

#[test]
fn what_cannot_be_legible_becomes_text() {
    for (expression, line) in
        [(chain(300), "s299\\ \\{p\\}"), ("tree(model { a -> a, b; b -> a, b }, 7)".into(), "b\\ \\{\\}")]
    {
        let (document, notes) = exported(&expression);
        assert!(!document.contains("tikzpicture"));
        assert_says(&document, line);
        assert_says(&notes, "there is only text");
    }
    let (document, notes) = exported("read(\"mutex.smv\")");
    let (narrow, wide) = document.split_once("\\else\n").unwrap();
    assert_says(narrow, "\\ifdim\\linewidth<340pt\n\\begin{flushleft}");
    assert!(size(wide)[0] * 0.7 <= 340.0);
    assert_says(&notes, "`figure*`");
    assert_says(&notes, "run through states");
}

#[test]
fn a_path_in_a_large_structure_is_drawn_alone() {
    let (document, _) = exported("specs(read(\"mutex.smv\"), 3)");
    assert!(size(&document)[0] * 0.7 <= COLUMN);
    assert!(document.lines().filter(|line| line.contains("\\node[")).all(|node| node.contains("marked")));
}

#[test]
fn a_wide_table_is_cut_into_several() {
    let expression = format!("table({WIDE}, AG(busy & warm -> AF(ready | error)))");
    let (document, _) = exported(&expression);
    let (narrow, wide) = document.split_once("\\else\n").unwrap();
    assert!(narrow.matches("{state}").count() > 1 && wide.matches("{state}").count() == 1);
    assert_says(narrow, "$\\varphi_{1}$: $\\mathit{busy} \\land \\mathit{warm}$");
    let mut session = ctlforget::Session::new();
    session.show_views(true);
    let table = session.run("table(model { a {p} -> a }, EX p)").pop().unwrap();
    assert_says(
        table.latex().unwrap(),
        "\\text{state} & p & \\mathsf{EX}\\,p \\\\ \\hline\na & \\text{yes} & \\text{yes}",
    );
}

#[test]
fn a_long_formula_breaks_at_its_loosest_operator() {
    let (document, _) = exported("AG(request & !busy & enabled -> AF(granted | refused))");
    assert_eq!(document.matches("\\allowbreak").count(), 1);
    assert_says(&document, "\\rightarrow\\allowbreak ");
}

#[test]
fn nothing_is_too_long_to_break() {
    let name = "abcdefghij".repeat(20);
    for expression in [
        format!("{}p", "AX ".repeat(60)),
        name.clone(),
        format!("!{{{name}, {name}2}}"),
        format!("model {{ {name} -> {name} }} |= AF p"),
        format!("partition({})", chain(40)),
        format!("char({WIDE})"),
        "steps(AG(request -> AX hidden) & AG(hidden -> AF granted) & AG(granted -> AX !request), {hidden})"
            .into(),
    ] {
        let (mut body, _) = exported(&expression);
        body = body.split_once("\\begin{document}").unwrap().1.into();
        for unbreakable in ["\\[", "\\begin{align", "\\begin{array}", "\\overline"] {
            assert!(!body.contains(unbreakable), "{expression}");
        }
        for place in ["\\penalty", "\\allowbreak", "\\land", "\\lor", "\\rightarrow", "\\to"] {
            body = body.replace(place, "\n");
        }
        let letters = |math: &str| {
            math.replace("\\mathsf", "").replace("\\mathit", "").matches(char::is_alphabetic).count()
        };
        let longest = body.split('$').skip(1).step_by(2).flat_map(str::lines).map(letters).max().unwrap();
        assert!(longest <= 30, "{expression}: {longest}");
    }
}

#[test]
fn a_notebook_gets_only_latex_that_pdflatex_knows() {
    let latex = |script: &str| {
        let mut session = ctlforget::Session::new();
        session.show_views(true);
        session.run(script).pop().unwrap().latex().map(String::from)
    };
    let signs = latex(r#""a<b & c%" | α"#).unwrap();
    assert_eq!(signs, r"$\displaystyle {\textit{a}{<}\textit{b }{\&}\textit{ c}{\%}} \lor {{\alpha}}$");
    let derivation = latex("steps(AG(a -> h) & AG(h -> AF b), {h})").unwrap();
    assert!(!derivation.contains("\\unicode") && !derivation.contains("\\small"));
    assert_eq!(latex("AG 信号"), None);
}
