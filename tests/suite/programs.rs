//! What other programs see: `--serve`, the `value` of a reply, and the manual's client.

use std::process::Command;

use serde_json::{Value, json};

use crate::program::{Folder, in_repository};
use crate::reference::formula::{alternating, ctl, repetitive};
use crate::reference::path::{ltl, written};
use crate::support::*;

fn serve_lines(input: &str) -> Vec<Vec<Value>> {
    let outcome = Folder::new().pipe(input, &["--serve"]);
    assert_eq!((outcome.status, outcome.err.as_str()), (0, ""));
    let replies = |line| serde_json::from_str::<Value>(line).unwrap()["replies"].as_array().unwrap().clone();
    outcome.out.lines().map(replies).collect()
}

fn serve(requests: &[&str]) -> Vec<Vec<Value>> {
    serve_lines(&String::from_iter(requests.iter().map(|code| format!("{}\n", json!({"code": code})))))
}

fn last_result(code: &str) -> Value {
    serve(&[code]).remove(0).into_iter().rfind(|reply| reply.get("value").is_some()).expect(code)
}

/// The formula of a `value`, by the layout in the manual alone.
fn spelt(value: &Value) -> String {
    let variable = value["variable"].as_str().unwrap_or_default();
    let Some(operator) = value["op"].as_str() else {
        return value.get("atom").map_or(variable.into(), Value::to_string);
    };
    let parts = value["args"].as_array().unwrap();
    let equation = |part: &Value| {
        let kind = part["op"].as_str().unwrap().replace("let", "");
        format!("{kind} {} = {}", part["variable"].as_str().unwrap(), spelt(&part["args"][0]))
    };
    if operator == "where" {
        return format!(
            "({} where {{ {} }})",
            spelt(&parts[0]),
            Vec::from_iter(parts[1..].iter().map(equation)).join("; ")
        );
    }
    let operands = Vec::from_iter(parts.iter().map(spelt));
    match operator {
        "true" | "false" => operator.into(),
        "mu" | "nu" => format!("({operator} {variable}. {})", operands[0]),
        "&" | "|" | "->" | "<->" | "U" | "W" | "R" => {
            format!("({})", operands.join(&format!(" {operator} ")))
        }
        "AU" | "AW" | "AR" | "EU" | "EW" | "ER" => {
            format!("{}[{} {} {}]", &operator[..1], operands[0], &operator[1..], operands[1])
        }
        _ => format!("({operator}({}))", operands[0]),
    }
}

#[test]
fn each_line_gets_one_answer_and_a_fault_ends_only_its_request() {
    let requests = [
        json!({"code": "let f = AG(a -> b) & AG(b -> c)"}).to_string(),
        "nonsense".into(),
        String::new(),
        json!({"kode": "f"}).to_string(),
        json!({"code": "size(f); AG; size(f)"}).to_string(),
        json!({"code": ":set tree 3\ntree(model { a -> a }, 9)"}).to_string(),
        json!({"code": "forget(f, {b, z})"}).to_string(),
    ];
    let answers = serve_lines(&requests.join("\n"));
    let kinds = |replies: &Vec<Value>| {
        Vec::from_iter(replies.iter().map(|reply| reply["kind"].as_str().unwrap())).join(" ")
    };
    assert_eq!(
        Vec::from_iter(answers.iter().map(kinds)),
        ["", "error", "error", "error", "number error", "error", "warning formula"]
    );
    assert_eq!([&answers[4][1]["status"], &answers[5][0]["status"]], [2, 3]);
    assert_eq!(answers[6][1]["text"], "AG(a -> c)");
}

#[test]
fn the_value_of_a_formula_is_the_printed_formula() {
    let mut requests =
        vec!["ltl(F G p) & E(G F q)".to_owned(), "char(model { a {p} -> a, b; b -> c; c {q} -> a })".into()];
    trials(30, |rng| {
        requests.extend(
            [ctl(rng, "pqr", 3), alternating(rng, "pq", 4), repetitive(rng, "pq")].map(|f| f.to_string()),
        );
        requests.push(written(&ltl(rng, "pq", 3)));
    });
    for replies in serve(&Vec::from_iter(requests.iter().map(String::as_str))) {
        let reply = replies.iter().find(|reply| reply["kind"] == "formula").unwrap();
        holds(&format!("assert ({}) == {}", reply["text"].as_str().unwrap(), spelt(&reply["value"])));
    }
}

#[test]
fn a_shared_formula_is_not_unfolded() {
    let reply = last_result(&format!("let f = p{}\nf", "\nlet f = AX f | EX(q & f)".repeat(60)));
    assert!(reply["value"].to_string().len() < 10 * reply["text"].as_str().unwrap().len());
}

#[test]
fn every_kind_of_value_has_the_layout_of_the_manual() {
    let with_model = |code| last_result(&format!("model K {{ a {{p}} -> b; b -> b }}\n{code}"));
    let states = json!({"a": {"labels": ["p"], "next": ["b"]}, "b": {"labels": [], "next": ["b"]}});
    assert_eq!(with_model("K")["value"]["states"], states);
    let leaf = json!({"state": "b", "labels": [], "children": []});
    for (code, value) in [
        ("size(K)", json!(2)),
        ("dis(K@a, K@a)", json!(null)),
        ("states(K)", json!(["a", "b"])),
        ("!{p}", json!({"op": "!", "args": [["p"]]})),
        ("AG !p", json!({"op": "AG", "args": [{"op": "!", "args": [{"atom": "p"}]}]})),
        ("partition(K)", json!([[["a"], ["b"]]])),
        ("tree(K, 1)", json!([{"state": "a", "labels": ["p"], "children": [leaf]}])),
        ("table(K, EX !p)", json!([["a", true, false, true], ["b", false, true, true]])),
    ] {
        assert_eq!(with_model(code)["value"], value, "{code}");
    }
    let answer = with_model("K |= AG AF p");
    assert_eq!(
        [&answer["value"], &answer["path"], &answer["loop"]],
        [&json!(false), &json!(["a", "b"]), &json!(1)]
    );
    assert_eq!(answer["evidence"]["states"], states);

    let rows = last_result(&format!("specs(read({:?}))", in_repository("sessions/tank.smv")));
    assert_eq!(rows["value"][2], json!([true, "AG EF pump = off"]));
}

#[test]
fn the_python_client_of_the_manual_prints_what_the_manual_says() {
    let page = include_str!("../../docs/programs.md");
    let block =
        |language| page.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0;
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_ctlforget"));
    let others = std::env::var_os("PATH").unwrap();
    let folders = [program.parent().unwrap().into()].into_iter().chain(std::env::split_paths(&others));
    let output = Command::new("python3")
        .args(["-c", block("python")])
        .env("PATH", std::env::join_paths(folders).unwrap())
        .output();
    let Ok(output) = output else { return eprintln!("python3 is not installed, so its client is not run") };
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(String::from_utf8_lossy(&output.stdout), block("text"));
}
