//! What is printed reads back as the same value.

use crate::reference::formula::{all, alternating, ctl, pick, specification};
use crate::reference::structure::Structure;
use crate::support::*;

/// Names that are easy to misread.
const AWKWARD: [&str; 24] = [
    "A",
    "E",
    "U",
    "W",
    "R",
    "X",
    "F",
    "G",
    "X0",
    "T1",
    "AG",
    "AGp",
    "mu",
    "_",
    "_1",
    "7",
    "quit",
    "bound",
    "x = v",
    "a\\\"b\\\\",
    "μ",
    "s3'",
    "größe",
    "",
];

#[test]
fn printing_then_parsing_changes_nothing() {
    trials(1500, |rng| {
        let formula = match rng.u8(..4) {
            0 => alternating(rng, "#$%", 4),
            1 => all((0..rng.usize(2..30)).map(|_| ctl(rng, "#$%", 3))),
            _ => {
                let depth = rng.usize(..7);
                ctl(rng, "#$%", depth)
            }
        };
        let text = "#$%".chars().fold(formula.to_string(), |text, atom| {
            text.replace(atom, &format!("\"{}\"", pick(rng, &AWKWARD)))
        });
        let setup = format!("let bound = true; :set notation {}\n", pick(rng, &["ascii", "unicode"]));
        let first = results(&format!("{setup}{text}; tree(_)"));
        assert_eq!(results(&format!("{setup}{}; tree(_)", first[0])), first, "{text}");
    });
}

#[test]
fn shared_formulas_read_back() {
    trials(120, |rng| {
        let source = match rng.u8(..3) {
            0 => format!("char({})", Structure::long(rng, "ab", 12)),
            1 => format!(
                "nu X. T9 where {{ T0 = a & EX X; {} }}",
                (1..10).map(|n| format!("T{n} = AX T{0} | b & EX T{0}; ", n - 1)).collect::<String>()
            ),
            _ => format!("forget({} & {}, {{p}})", specification(rng), alternating(rng, "ap", 2)),
        };
        let source = source.replace("nu X. T9 where {", "X where { nu X = T9;");
        let first = results(&format!(":set effort 0\n{source}; size(_)"));
        // Beside another formula, that of a structure loses the names of its parts.
        let plain = results(&format!(":set effort 0\n{source}; nnf(!_)"));
        assert_eq!(
            results(&format!("{}; size(_); nnf(!_1)", first[0]))[1..],
            [&*first[1], &plain[1]],
            "{source}"
        );
    });
}

#[test]
fn a_big_characterizing_formula_prints_in_little_space() {
    let rows: String = (0..40).map(|state| format!("s{state} -> s{}, s0; ", state + 1)).collect();
    let found = results(&format!("model K {{ {rows} s40 {{p}} -> s40 }}; char(K); size(_); K |= _1"));
    assert!(found[0].len() < 100_000 && found[1].len() > 10 && found[2] == "yes", "{} bytes", found[0].len());
}

#[test]
fn structures_read_back() {
    trials(300, |rng| {
        let mut name = || pick(rng, &[&AWKWARD[..], &["init", "atoms"]].concat());
        let (state, atom, unused) = (name(), name(), name());
        let first = result(&format!(
            "model K {{ atoms {{\"{unused}\"}}; one -> \"{state}\"; \"{state}\" {{\"{atom}\"}} -> one; init \"{state}\", one }}; K"
        ));
        assert_eq!(result(&format!("{first}\nK")), first);
    });
}
