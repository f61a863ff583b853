//! One SMV model in several styles: n switches, of which any one flips in each step.

use crate::measure::{Run, median};

pub const SIZE: usize = 20;
pub const STYLES: [&str; 3] = ["assign", "moves", "count"];

pub fn model(style: &str, n: usize) -> String {
    let each = |part: &dyn Fn(usize) -> String, joint: &str| Vec::from_iter((0..n).map(part)).join(joint);
    let step = match style {
        "assign" => format!(
            "IVAR turn : 0..{};\nASSIGN {}",
            n - 1,
            each(&|i| format!("next(b{i}) := b{i} xor turn = {i};"), " ")
        ),
        "moves" => format!(
            "TRANS {}",
            each(
                &|own| each(&|i| format!("next(b{i}) = {}b{i}", if i == own { "!" } else { "" }), " & "),
                " |\n"
            )
        ),
        _ => format!("TRANS count({}) = 1", each(&|i| format!("next(b{i}) != b{i}"), ", ")),
    };
    let (variables, start) = (each(&|i| format!("b{i} : boolean;"), " "), each(&|i| format!("!b{i}"), " & "));
    format!("MODULE main\nVAR {variables}\nINIT {start}\n{step}\nSPEC AG EF b0\n")
}

pub fn run(style: &str, n: usize) -> Run {
    let file = tempfile::Builder::new().suffix(".smv").tempfile().unwrap();
    std::fs::write(&file, model(style, n)).unwrap();
    let run = median(&format!("let M = read({:?}); size(M); specs(M)", file.path()), 1);
    assert_eq!(run.lines, [&(1u64 << n).to_string(), "yes  AG EF b0"]);
    run
}
