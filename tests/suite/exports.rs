//! `:export` and the notations.

use crate::program::Folder;
use crate::reference::structure::Structure;
use crate::support::*;

const AWKWARD: &str = r#"model K { init s3', "a<b&c"; atoms {unused}
    "a<b&c" {a_b, "50%{\\", on} -> s3'; s3' {"x = 1", "null", "\"q\""} -> 1, "a<b&c"; 1 -> 1 }"#;

fn exported(name: &str, expression: &str) -> String {
    let folder = Folder::new();
    results(&format!("{AWKWARD}\n:export {:?} {expression}", folder.path(name)));
    folder.read(name)
}

#[test]
fn awkward_names_read_back() {
    for name in ["a.yaml", "a.json"] {
        let folder = Folder::with(name, exported(name, "K"));
        assert_eq!(result(&format!("let K = {}; K", folder.reading(name))), result(&format!("{AWKWARD}; K")));
    }
    let folder = Folder::with("a.hoa", exported("a.hoa", "K"));
    holds(&format!("{AWKWARD}; assert {} == K", folder.reading("a.hoa")));
    let folder = Folder::with("a.smv", exported("a.smv", "K"));
    holds(&format!(
        "{AWKWARD}; assert keep({}, {{a_b, on}}) == keep(K, {{a_b, on}})",
        folder.reading("a.smv")
    ));
}

#[test]
fn random_structures_read_back() {
    let folder = Folder::new();
    trials(40, |rng| {
        let structure = Structure::random(rng, "ab", 6);
        for name in ["a.yaml", "a.json", "a.hoa", "a.smv"] {
            let (path, back) = (folder.path(name), folder.reading(name));
            holds(&format!(
                "let K = {structure}@*\n:export {path:?} K\nassert bisim(keep({back}, {{a, b}}), K)"
            ));
        }
    });
}

#[test]
fn names_stay_text_in_pictures() {
    let svg = exported("a.svg", "K");
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<&str> = picture
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text())
        .collect();
    assert!(texts.contains(&"a<b&c") && texts.contains(&"s3'"), "{texts:?}");
    assert_eq!(picture.descendants().filter(|node| node.has_attribute("marker-end")).count(), 4 + 2);
    assert_says(&exported("a.dot", "K"), r#"label="a<b&amp;c\n{a_b, 50%{\\, on}""#);
    let tikz = exported("a.tex", "tree(K, 1)");
    for name in [r"\textit{a\textless{}b\&c}", "s_{3}'", r"\textit{a\_b}", r"\textit{50\%\{\textbackslash{}}"]
    {
        assert_says(&tikz, name);
    }
}

#[test]
fn notations() {
    let formula = "nu X. (p1 -> !a_b) & (EX X | A[true U q])";
    assert_eq!(result(&format!(":set notation unicode; {formula}")), "νX. (p1 → ¬a_b) ∧ (EX X ∨ A[⊤ U q])");
    assert_eq!(
        result(":set notation latex; AG(p1 -> !a_b)"),
        r"\mathsf{AG}(p_{1} \rightarrow \neg \textit{a\_b})"
    );
    assert_says(&exported("a.tex", "EF se"), "\\[ \\mathsf{EF}\\,\\mathit{se} \\]\n\\end{document}");
}

#[test]
fn a_whole_session_becomes_a_document() {
    let folder = Folder::new();
    results(&format!(
        "# 100% sure\nmodel K {{ a -> a }}\nK\nforget(p & q, q)\n:export {:?}",
        folder.path("a.tex")
    ));
    for part in [r"100\% sure", r"\textgreater{}\ forget(p\ \&\ q", r"\begin{tikzpicture}", r"\[ p \]"] {
        assert_says(&folder.read("a.tex"), part);
    }
}

#[test]
fn reports_are_set_as_mathematics_in_any_notation() {
    let (folder, mut pages) = (Folder::new(), Vec::new());
    for notation in ["ascii", "latex"] {
        let script = "steps(AG(x != on -> h) & AG(h -> AF b), {h}); partition(model { a {p} -> b; b -> c; c -> a }); sat(AG p & EF !p)";
        folder.output(&["-e", &format!(":set notation {notation}\n{script}; char(model {{ a {{p}} -> b; b -> c; c -> a }}); :export s.tex")]);
        pages.push(folder.read("s.tex").replace(notation, ""));
    }
    assert_eq!(pages[0], pages[1]);
    ["x \\neq \\mathit{on}", "\\equiv{} &", "Ackermann", "\\begin{array}", "\\mathcal{F}_{1}(a)"]
        .iter()
        .for_each(|part| assert_says(&pages[0], part));
    assert!(!pages[0].contains("textbackslash"));
}

#[test]
fn tikz_edges_join_names_and_a_wide_tree_is_turned() {
    let folder = Folder::new();
    folder.output(&["-e", ":export k.tex model { a -> b; b -> b } |= AF p"]);
    assert_says(&folder.read("k.tex"), "\\draw[->, marked] (a) -- (b);");
    assert!(
        folder.run(&["-e", ":export t.tex tree(model { a -> a, b; b -> a, b }, 4)"]).err.lines().count() == 1
    );
    assert_says(
        &folder.run(&["-e", ":export t.tex tree(model { a -> a, b; b -> a, b }, 6)"]).err,
        "was shrunk",
    );
}
