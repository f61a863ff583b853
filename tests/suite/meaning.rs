//! An answer depends on what its inputs mean: not on their spelling, on what was printed, or on what was read.

use ctlforget::{ReplyKind, Session};
use fastrand::Rng;

use crate::program::{Folder, in_repository};
use crate::reference::formula::{pick, specification};
use crate::support::*;

/// A condition on the variables x and y, which range over 0..2.
#[derive(Clone, Copy)]
struct Test {
    left: Side,
    sign: &'static str,
    right: Side,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    X,
    Y,
    Number(u8),
}

/// How one and the same question is written.
#[derive(Clone, Copy)]
struct Spelling {
    x: &'static str,
    y: &'static str,
    is_swapped: bool,
}

const PLAIN: Spelling = Spelling { x: "x", y: "y", is_swapped: false };

impl Test {
    fn random(rng: &mut Rng) -> Self {
        let left = pick(rng, &[Side::X, Side::Y]);
        let other = if left == Side::X { Side::Y } else { Side::X };
        let number = Side::Number(rng.u8(..3));
        Self { left, sign: pick(rng, &["=", "=", "!=", "<", ">="]), right: pick(rng, &[other, number]) }
    }

    fn spelt(self, spelling: Spelling) -> String {
        let side = |side| match side {
            Side::X => spelling.x.to_owned(),
            Side::Y => spelling.y.to_owned(),
            Side::Number(number) => number.to_string(),
        };
        match self.sign {
            "=" | "!=" if spelling.is_swapped => {
                format!("({} {} {})", side(self.right), self.sign, side(self.left))
            }
            _ => format!("({} {} {})", side(self.left), self.sign, side(self.right)),
        }
    }

    /// Over the plain atoms x0, x1, x2, y0, y1 and y2.
    fn encoded(self) -> String {
        let holds = |&(x, y): &(u8, u8)| {
            let [left, right] = [self.left, self.right].map(|side| match side {
                Side::X => x,
                Side::Y => y,
                Side::Number(number) => number,
            });
            match self.sign {
                "=" => left == right,
                "!=" => left != right,
                "<" => left < right,
                _ => left >= right,
            }
        };
        let pairs = (0..3).flat_map(|x| (0..3).map(move |y| (x, y))).filter(holds);
        format!("(false{})", pairs.map(|(x, y)| format!(" | x{x} & y{y}")).collect::<String>())
    }
}

/// A random specification in which p and q stand for tests.
struct Claim {
    text: String,
    tests: [Test; 2],
}

impl Claim {
    fn random(rng: &mut Rng) -> Self {
        Self { text: specification(rng).to_string(), tests: [Test::random(rng), Test::random(rng)] }
    }

    fn written(&self, spell: impl Fn(Test) -> String) -> String {
        let letter = |c: char| match c {
            'p' => spell(self.tests[0]),
            'q' => spell(self.tests[1]),
            _ => c.to_string(),
        };
        format!("({})", self.text.chars().map(letter).collect::<String>())
    }
}

fn verdicts(script: &str) -> Vec<bool> {
    let replies = Session::new().run(script);
    assert!(!replies.iter().any(is_fault), "{script}\n{replies:?}");
    replies.iter().filter_map(|reply| reply.verdict()).collect()
}

#[test]
fn forgetting_a_variable_is_forgetting_its_boolean_encoding() {
    const ONE_VALUE: &str =
        "let x_rule = AG((x0 xor x1 xor x2) & !(x0 & x1)); let y_rule = AG((y0 xor y1 xor y2) & !(y0 & y1))";
    const LINK: &str = "AG((x0 <-> x = 0) & (x1 <-> x = 1) & (x2 <-> x = 2))";
    trials(60, |rng| {
        let claim = Claim::random(rng);
        let typed = claim.written(|test| test.spelt(PLAIN));
        let declarations = ":set effort 2000\nvar x : 0..2; var y : 0..2";
        for printed in results(&format!("{declarations}; forget({typed}, {{y}}); keep({typed}, {{x, a, b}})"))
        {
            assert!(!printed.contains('y'), "{typed} gives {printed}");
            holds(&format!(
                "{declarations}; {ONE_VALUE}
                 assert {LINK} |= ({printed}) <-> forget(x_rule & y_rule & {}, {{y0, y1, y2}})",
                claim.written(Test::encoded)
            ));
        }
    });
}

#[test]
fn no_verdict_depends_on_spelling_printing_or_other_files() {
    let unrelated = in_repository("sessions/mutex.smv");
    trials(40, |rng| {
        let claims = [Claim::random(rng), Claim::random(rng)];
        let script = |spelling: Spelling, before: &str, between: &str| {
            let [f, g] = claims.each_ref().map(|claim| claim.written(|test| test.spelt(spelling)));
            let Spelling { x, y, .. } = spelling;
            format!(
                ":set effort 1000\n{before}\nvar {x} : 0..2; var {y} : 0..2; let f = {f}; let g = {g}
                 let r = forget(f, {{{y}}}){between}
                 f |= g; r |= g; r |= f; r == keep(g, !{{{y}}}); irrelevant(f, {{{x}}}); sat(r & AG {x} != 1)"
            )
        };
        let expected = verdicts(&script(PLAIN, "", ""));
        for variant in [
            script(Spelling { x: "next", y: "größe'", ..PLAIN }, "", ""),
            script(Spelling { x: "unit.b", y: "cell[0]", ..PLAIN }, "", ""),
            script(Spelling { is_swapped: true, ..PLAIN }, "", ""),
            script(PLAIN, "", "; f; r; let r = _"),
            script(PLAIN, &format!("let M = read({unrelated:?})"), ""),
        ] {
            assert_eq!(verdicts(&variant), expected, "{variant}");
        }
    });
}

fn machine(rng: &mut Rng) -> String {
    let mut update = |variable: &str| {
        let guard = Test::random(rng).spelt(PLAIN);
        format!(
            "next({variable}) := case {guard} : {{{}, {}}}; TRUE : ({variable} + 1) mod 3; esac;",
            rng.u8(..3),
            rng.u8(..3)
        )
    };
    let updates = [update("x"), update("y")].join(" ");
    format!(
        "MODULE main VAR x : 0..2; y : 0..2; a : boolean; DEFINE b := {};
         ASSIGN init(x) := 0; init(y) := 1; a := x + y > 2; {updates}\n",
        Test::random(rng).spelt(PLAIN)
    )
}

#[test]
fn no_verdict_depends_on_specifications_or_on_minimising() {
    trials(40, |rng| {
        let model = machine(rng);
        let folder = Folder::with("plain.smv", &model);
        folder.write("more.smv", format!("{model}SPEC AG({} -> AF b)", Test::random(rng).spelt(PLAIN)));
        let claim = Claim::random(rng).written(|test| test.spelt(PLAIN));
        let script = |structure: &str| {
            format!(
                "let P = {}; let Q = {}; let M = {structure}
                 M |= {claim}; M == P; M |= char(P); P |= char(M); keep(M, {{x}}) == keep(P, {{x}})
                 bisim(forget(M, {{y = 0, a}}), forget(P, {{y = 0, a}})); size(keep(M, {{b}})) == size(keep(P, {{b}}))
                 keep(M, {{x}}) |= AG AF x < 2",
                folder.reading("plain.smv"),
                folder.reading("more.smv")
            )
        };
        let expected = verdicts(&script("P"));
        assert!(expected[1..7].iter().all(|verdict| *verdict));
        for structure in ["Q", "minimize(P)", "minimize(Q)", "keep(Q, {x, y, a})"] {
            assert_eq!(verdicts(&script(structure)), expected, "{model}{structure} |= {claim}");
        }
    });
}

#[test]
fn a_definition_with_two_meanings_is_an_error_where_formulas_meet() {
    let folder = Folder::new();
    for (name, body) in [("one", "n = 1"), ("two", "n = 2"), ("same", "n > 1")] {
        folder.write(
            &format!("{name}.smv"),
            format!("MODULE main VAR n : 0..2; DEFINE full := {body}; SPEC AF full"),
        );
    }
    let [one, two, same] = ["one.smv", "two.smv", "same.smv"].map(|name| folder.reading(name));
    assert_says(&reply(ReplyKind::Error, &format!("spec({one}) & spec({two})")), "`full` has two meanings");
    holds(&format!("assert spec({two}) == spec({same}); assert {two} == {same}; refute {one} == {two}"));
    holds(&format!("assert bisim({one}, {two}, {{full}}); assert keep(spec({two}), {{n}}) == AF n = 2"));
    holds(&format!("assert keep({two}, {{full}}) |= EF full; assert forget(spec({two}), {{n}}) == true"));
    holds(&format!("assert forget({one}, {{full}}) == forget({two}, {{full}})"));
    holds(&format!("assert forget(keep({two}, {{full}}), {{n}}) |= EF full"));
    assert_says(&reply(ReplyKind::Warning, &format!("keep({two}, {{full}}) |= EF n > 1")), "no variable `n`");
}

#[test]
fn a_file_whose_runs_end_has_invariants_and_no_structure() {
    let read = format!("let M = read({:?})", in_repository("tests/inputs/smv-invariants-only.smv"));
    assert_eq!(result(&format!("{read}; specs(M)")), "no   x < 3\nyes  x < 4");
    assert_says(&result(&format!("{read}; specs(M, 1)")), "x = 3");
    assert_eq!(result(&format!("{read}; spec(M, 1)")), "AG(x < 3)");
    assert_says(
        &reply(ReplyKind::Error, &format!("{read}; M |= AG x < 4")),
        "no initial state has an infinite path",
    );
}

#[test]
fn what_people_type_from_habit_is_understood_or_pointed_out() {
    for (kind, script, expected) in [
        (ReplyKind::Warning, "AG(go -> r xor l)", "SMV reads `a -> (b xor c)`"),
        (ReplyKind::Warning, "a xor b | c", "SMV reads `(a xor b) | c`"),
        (ReplyKind::Warning, "ltl(G(req -> Fack))", "did you mean `F ack`?"),
        (ReplyKind::Warning, "ltl(GFgo)", "did you mean `G F go`?"),
        (ReplyKind::Warning, "sat(p = TRUE & !p)", "unrelated to `p`"),
        (ReplyKind::Warning, "sat(n < 1 & n > 2)", "var n"),
        (ReplyKind::Warning, "var g : {low, high}; sat(g < 3)", "unrelated to the variables"),
        (ReplyKind::Error, "ltl(G(mode == idle -> F go))", "write `mode = idle`"),
        (ReplyKind::Error, "AG(go & n == 3)", "write `n = 3`"),
        (ReplyKind::Warning, "AG mode == idle", "write `mode = idle`"),
        (ReplyKind::Warning, "var m : {idle, busy}; sat(m = idle | busy)", "write `m = busy`"),
        (ReplyKind::Error, "var x : 0..2; sat(x = 7)", "`x` has no value `7`"),
        (ReplyKind::Error, "a AND b", "write `&`"),
        (ReplyKind::Error, "a implies b", "write `->`"),
        (ReplyKind::Error, "a ^ b", "`xor`"),
    ] {
        assert_says(&reply(kind, script), expected);
    }
    for quiet in [
        "AG(go -> (r xor l)); a | b xor c",
        "ltl(G \"Fack\")",
        "model K { s {Fault} -> s }; K |= ltl(G Fault)",
        "model K { s {True} -> t; t -> t }; assert snc(True, {True}, K@*) == char(K)",
    ] {
        let replies = Session::new().run(quiet);
        assert!(replies.iter().all(|reply| reply.kind().is_result()), "{replies:?}");
    }
    assert_eq!(result("\"True\" & True"), "\"True\" & true");
}
