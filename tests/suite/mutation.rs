//! Damaged input must get an answer or an error, never a panic. `CTLFORGET_TRIALS` makes this a fuzzer.

use std::panic::catch_unwind;

use ctlforget::Session;
use fastrand::Rng;

use crate::files::{HOA, JSON, YAML};
use crate::program::Folder;
use crate::reference::formula::pick;
use crate::smv::TOUR;
use crate::support::trials;

const LIMITS: &str =
    ":set timeout 0.2; :set effort 50; :set states 2000; :set structures 100000; :set tree 500\n";
const ODD_PIECES: &str = "( ) [ ] { } \" \\ ' . , ; : @ * # ! - = & | \n \t \r \0 é μ ∧ “ \u{FEFF} \u{2028} 0 -1 .. \
    4294967296 9223372036854775807 99999999999999999999 &a *a ? --- /* -- where nu next self";

/// Swaps, drops, repeats and inserts pieces of the text.
fn mutated(text: &str, rng: &mut Rng) -> String {
    let original: Vec<&str> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    let (mut pieces, odd): (_, Vec<&str>) = (original.clone(), ODD_PIECES.split(' ').collect());
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..pieces.len());
        let (word, mark) =
            pieces[at].split_at(pieces[at].trim_end_matches(|c: char| !c.is_alphanumeric()).len());
        let other = pick(rng, &original).trim_end_matches(|c: char| !c.is_alphanumeric());
        match rng.u8(..12) {
            0 => pieces.truncate(at + 1),
            1 | 2 => pieces[at] = "",
            3 => pieces.insert(at, pick(rng, &original)),
            4 => drop(pieces.splice(at..=at, [word, pick(rng, &odd)])),
            5 | 6 => drop(pieces.splice(at..=at, [pick(rng, &odd), mark])),
            _ => drop(pieces.splice(at..=at, [other, mark])),
        }
    }
    pieces.concat()
}

/// Whether the script ran without an error.
fn survives(script: &str, input: &str) -> bool {
    let replies = catch_unwind(|| Session::new().run(&format!("{LIMITS}{script}")));
    let replies = replies.unwrap_or_else(|_| panic!("this input caused a panic:\n{input}"));
    assert!(replies.iter().all(|reply| !reply.text().contains("please report")), "{input}");
    !replies.iter().any(crate::support::is_fault)
}

#[test]
fn statements() {
    let (text, mut accepted) =
        ([include_str!("../cases/typed.ctl"), include_str!("../../docs/language.md")].concat(), 0);
    let lines: Vec<&str> = text.lines().chain(include_str!("../../sessions/paper.ctl").lines()).collect();
    let lines: Vec<&str> = lines
        .into_iter()
        .filter(|line| line.contains(['(', '{']) && !line.starts_with([':', '#', '|']))
        .collect();
    trials(2000, |rng| {
        let input = mutated(pick(rng, &lines), rng);
        let setup = "model K2 { s0 {d} -> s1; s1 {s} -> s0, s2; s2 -> s2 }; let K1 = K2@*; let K = K2";
        accepted += usize::from(survives(&format!("{setup}\n{input}"), &input));
    });
    assert!(accepted > 50);
}

fn damaged_files(name: &str, samples: &[&str]) {
    let (folder, mut accepted) = (Folder::new(), 0);
    trials(1000, |rng| {
        let input = mutated(pick(rng, samples), rng);
        folder.write(name, &input);
        let script = format!("let M = {}; size(minimize(M)); M |= AG EX true", folder.reading(name));
        accepted +=
            usize::from(survives(&(script + if name == "a.smv" { "; specs(M)" } else { "" }), &input));
    });
    assert!(accepted > 5);
}

#[test]
fn yaml() {
    damaged_files("a.yaml", &[YAML, JSON]);
}

#[test]
fn json() {
    damaged_files("a.json", &[JSON]);
}

#[test]
fn hoa() {
    damaged_files("a.hoa", &[HOA]);
}

#[test]
fn smv() {
    damaged_files("a.smv", &[TOUR, include_str!("../../sessions/mutex.smv")]);
}
