//! `:export` and the notations.

mod paper;
mod smv;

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
    ["x \\neq \\mathit{on}", "$\\equiv$", "Ackermann", "\\mathcal{B}_{1}", "\\mathcal{F}_{1}(a)"]
        .iter()
        .for_each(|part| assert_says(&pages[0], part));
    assert!(!pages[0].contains("textbackslash"));
}

#[test]
fn tikz_edges_join_names() {
    assert_says(&exported("k.tex", "model { a -> b; b -> b } |= AF p"), "\\draw[->, marked] (a) -- (b);");
}

#[test]
fn an_atom_with_a_comma_is_not_drawn_like_two() {
    for (name, expected) in [
        ("a.svg", r#"{"a, b"}"#),
        ("a.dot", r#"{\"a, b\"}"#),
        ("a.tex", r"\texttt{\char34}a,{} b\texttt{\char34}"),
    ] {
        assert_says(&exported(name, r#"model { s {"a, b"} -> s }"#), expected);
    }
}

#[test]
fn smv_keeps_every_legal_name() {
    let model = r#"model { p_r {p.q, "a-b"} -> 1; 1 {p_q, p.r, state} -> 007; 007 -> 007 }"#;
    let text = exported("a.smv", model);
    assert_says(&text, "{p_r, 1, _007};");
    assert_eq!(text.matches("stands for").count(), 3, "{text}");
    let folder = Folder::with("a.smv", text);
    holds(&format!(
        r#"assert {} |= !p_q & !state & "a-b" & AX(p_q & state & !"a-b")"#,
        folder.reading("a.smv")
    ));
}

#[test]
fn smv_does_not_assign_to_a_variable_with_one_value() {
    for (model, assignments) in
        [("model { s {p} -> s }", "  p : boolean;\nASSIGN\n  p := state in {s};\n"), ("model { s -> s }", "")]
    {
        let text = exported("a.smv", model);
        assert_eq!(text, format!("MODULE main\nVAR\n  state : {{s}};\n{assignments}"));
        let folder = Folder::with("a.smv", text);
        holds(&format!("assert bisim({}, {model}, !{{p}})", folder.reading("a.smv")));
    }
}

#[test]
fn quoted_names_are_not_straightened() {
    let model = r#"model { "s\u{2019}" {"it\u{2019}s", "it's", "a\u{a}b\u{a0}c", "“d”", "e\u{200b}", "/*", "\u{2032}"} -> "s\u{2019}" }"#;
    for name in ["a.hoa", "a.json", "a.yaml"] {
        assert_eq!(result(&Folder::with(name, exported(name, model)).reading(name)), result(model), "{name}");
    }
    let json = "{\u{A0}“states”: {\"s\": {\"labels\": [\"it’s\", \"a\u{A0}b\"], \"next\": [\"s\"]}}}";
    let folder = Folder::with("a.json", json);
    let atoms = result(&format!("atoms({})", folder.reading("a.json")));
    assert_eq!(atoms, r#"{"a\u{a0}b", "it\u{2019}s"}"#);
    let outcome = Folder::new().run(&["-e", r#":export a.hoa model { s {"a\u{d}"} -> s }"#]);
    assert_says(&outcome.err, "HOA cannot hold the name");
}
