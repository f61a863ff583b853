//! Structures in YAML, JSON and HOA, and text as people's editors store it.

use ctlforget::ReplyKind;

use crate::program::Folder;
use crate::support::*;

pub const YAML: &str = "# größe\ninitial: s0\natoms: [d, s, e]\nstates:\n  s0: {labels: [d], next: [s1]}\n  \"s1\":\n    labels: [s]\n    next: [s0, s1]\n";
pub const JSON: &str = r#"{"initial": ["s0"], "atoms": ["d", "s", "e"],
  "states": {"s0": {"labels": ["d"], "next": ["s1"]}, "s1": {"labels": ["s"], "next": ["s0", "s1"]}}}"#;
pub const HOA: &str = "HOA: v1\nname: \"größe\"\nStates: 2\nStart: 0\nAP: 3 \"d\" \"s\" \"e\"\nacc-name: all\nAcceptance: 0 t\n\
    properties: state-labels explicit-labels state-acc\n--BODY--\nState: [0&!1&!2] 0 \"s0\"\n1\n\
    State: [!0&1&!2] 1 \"s1\" /* a /* nested */ comment */\n0 1\n--END--\n";
const SMV: &str = "-- größe\nMODULE main\nVAR d : boolean;\n  s : boolean;\nASSIGN init(d) := TRUE;\n  s := !d;\nTRANS d -> next(s)\n";
const SESSION: &str = "# größe\nmodel K { s0 {\"d\", größe} -> s1'\n  s1' -> s0 }\nK\nsize(AG(p &\n  q))\n";

fn read(name: &str, content: &str) -> String {
    result(&Folder::with(name, content).reading(name))
}

#[test]
fn three_formats_give_the_same_structure() {
    let expected = result("model { atoms {d, s, e}; s0 {d} -> s1; s1 {s} -> s0, s1 }");
    for (name, content) in [("a.yaml", YAML), ("A.YML", YAML), ("a.json", JSON), ("a.hoa", HOA)] {
        assert_eq!(read(name, content), expected, "{name}");
    }
}

#[test]
fn yaml_names_stay_as_written() {
    let found = read("a.yaml", "states:\n  1.10: {labels: [on, no, true], next: [007]}\n  007: {next: 1.10}");
    assert_eq!(found, result("model { 1.10 {on, no, true} -> 007; 007 -> 1.10 }"));
}

#[test]
fn nothing_is_misread_silently() {
    let hoa = |old, new| HOA.replace(old, new);
    for (name, content, expected) in [
        ("a.yaml", "states:\n  a: {labels: [!p], next: [a]}".into(), "as a tag"),
        ("a.yaml", "states:\n  a:\n    labels:\n      - !p\n    next: [a]".into(), "as a tag"),
        ("a.yaml", "states:\n  a: {label: [p], next: [a]}".into(), "did you mean `labels`?"),
        ("a.yaml", "start: a\nstates: {a: {next: [a]}}".into(), "unknown key `start`"),
        ("a.yaml", "states:\n  a: {next: [a]}\n  a: {next: [a]}".into(), "`a` is defined twice"),
        ("a.yaml", "states:\n  a: {next: [a], next: [a]}".into(), "twice"),
        ("a.yaml", "states:\n  1: {next: [1]}\n  '1': {next: [1]}".into(), "`1` is defined twice"),
        ("a.yaml", "states: {a: {next: [b]}}".into(), "`b` has no row"),
        ("a.yaml", "initial: b\nstates: {a: {next: [a]}}".into(), "`b` is not defined"),
        ("a.yaml", format!("# \u{81}\n{YAML}"), "save the file as plain UTF-8"),
        ("a.smv", SMV.replace("boolean", "boo\0lean"), "line 3 has a NUL byte"),
        ("a.yaml", String::new(), "must be a mapping"),
        (
            "a.json",
            r#"{"states": {"a": {"next": ["a"]}, "a": {"next": ["a"]}}}"#.into(),
            "`a` is defined twice",
        ),
        ("a.hoa", hoa("[0&!1&!2]", "[0&!1]"), "leaves `e` open"),
        ("a.hoa", hoa("0 t", "1 Inf(0)"), "no Kripke structure"),
        ("a.ctl", String::new(), "expected a file that ends in"),
    ] {
        assert_says(&reply(ReplyKind::Error, &Folder::with(name, content).reading(name)), expected);
    }
}

fn as_stored_elsewhere(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let mut is_open = false;
    let curl = |c| {
        is_open ^= c == '"';
        match c {
            '"' if is_open => '“',
            '"' => '”',
            '\'' => '’',
            _ => c,
        }
    };
    vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace("  ", "\t").into(),
        text.replace(' ', "\u{A0}").into(),
        text.chars().map(curl).collect::<String>().into(),
        marked.into(),
    ]
}

#[test]
fn however_a_file_is_stored_it_reads_the_same() {
    for (name, text) in
        [("a.yaml", YAML), ("a.json", JSON), ("a.hoa", HOA), ("a.smv", SMV), ("a.ctl", SESSION)]
    {
        let folder = Folder::with(name, text);
        let script =
            if name == "a.ctl" { format!(":load {:?}", folder.path(name)) } else { folder.reading(name) };
        let clean = results(&script);
        for (index, bytes) in as_stored_elsewhere(text).into_iter().enumerate() {
            folder.write(name, bytes);
            assert_eq!(results(&script), clean, "{name}, variant {index}");
        }
    }
}
