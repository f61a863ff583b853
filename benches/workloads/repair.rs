//! Working on a large structure: a ring of n switches, of which one and the same pointer visits each in turn.

use crate::measure::{Run, median};
use crate::seconds;

/// The model has n times 2^n states.
pub const SIZES: [usize; 2] = [13, 16];

fn model(n: usize) -> String {
    let each = |part: &dyn Fn(usize) -> String| Vec::from_iter((0..n).map(part)).join(" ");
    format!(
        "MODULE main\nVAR at : 0..{}; {}\nASSIGN init(at) := 0; next(at) := (at + 1) mod {n}; {}\n",
        n - 1,
        each(&|i| format!("b{i} : boolean;")),
        each(&|i| format!(
            "init(b{i}) := FALSE; next(b{i}) := case at = {i} : {{FALSE, TRUE}}; TRUE : b{i}; esac;"
        )),
    )
}

/// The run, and the time of each statement.
pub fn run(n: usize) -> (Run, String) {
    let file = tempfile::Builder::new().suffix(".smv").tempfile().unwrap();
    std::fs::write(&file, model(n)).unwrap();
    let signals = "{b0, b1, b2, b3, b4, b5}";
    let steps = [
        ("read", format!("let M = read({:?}); size(M)", file.path())),
        ("repair", "let rules = repair(M, AG !(b0 & b1), {b0}); size(rules)".into()),
        ("restrict", "let Safe = restrict(M, rules); assert Safe |= AG !(b0 & b1); size(Safe)".into()),
        (
            "consequences",
            format!("let obeyed = consequences(M, {signals}); assert M |= obeyed; size(obeyed)"),
        ),
        ("diff", format!("let gained = diff(Safe, M, {signals}); refute M |= gained; size(gained)")),
    ];
    let run = median(&Vec::from_iter(steps.iter().map(|(_, script)| script.as_str())).join("\n"), 1);
    assert_eq!(run.lines[0], (n << n).to_string());
    let waits = steps.iter().zip(&run.waits).map(|((name, _), wait)| format!("{name} {}", seconds(*wait)));
    let details = Vec::from_iter(waits).join("; ");
    (run, details)
}
