//! SMV models: against the product of all domains, and construct by construct.

use ctlforget::ReplyKind;
use fastrand::Rng;

use crate::program::Folder;
use crate::reference::formula::{ctl, literal};
use crate::reference::machine::Machine;
use crate::reference::structure::listed;
use crate::support::*;

/// Every specification holds.
pub const TOUR: &str = "MODULE cell(carry-in, owner)
VAR bit : boolean;
ASSIGN init(bit) := FALSE; next(bit) := bit xor carry-in;
DEFINE carry-out := bit & carry-in;
SPEC AG (owner.mode = slow -> EF bit)
MODULE main
IVAR press : boolean;
FROZENVAR mode : {slow, fast, 3};
VAR low : cell(press, self); high : cell(low.carry-out, self);
  log : array -1..0 of 0..2; running : boolean; level : -2..2; /-- a block comment --/
DEFINE value := toint(low.bit) + 2 * toint(high.bit);
ASSIGN running := value > 0; init(log[-1]) := 0; next(log[-1]) := log[0];
  log[0] := case value in {0, 1} : value; TRUE : 2; esac;
INIT level = 0
TRANS next(level) = (press ? max(level - 1, -2) : level) | next(level) in 1..2
INVAR mode = fast -> level != 2
JUSTICE press
CTLSPEC NAME wraps := AG (value = 3 -> AF value = 0)
SPEC A [ value < 2 U high.bit ] & AG (mode = 3 -> AX mode = 3)
SPEC AG (log[0] = 1 -> AX log[-1] = 1) & !running
SPEC 7 - 2 - 1 = 4 & 1 + 2 * 3 = 7 & -7 / 2 = -3 & -7 mod 2 = -1 & (FALSE -> FALSE -> FALSE) & (TRUE | TRUE & FALSE)
";

fn with_model(text: &str, statements: &str) -> (Folder, String) {
    let folder = Folder::with("a.smv", text);
    let script = format!("let M = {}\n{statements}", folder.reading("a.smv"));
    (folder, script)
}

#[test]
fn exploration_agrees_with_the_product_of_all_domains() {
    let mut explored = 0;
    trials(400, |rng| {
        let machine = Machine::random(rng);
        let Some((count, expected)) = machine.structure() else {
            let (_folder, script) = with_model(&machine.to_string(), "size(M)");
            return assert_says(&reply(ReplyKind::Error, &script), "no initial state");
        };
        let (_folder, script) = with_model(&machine.to_string(), &format!("size(M); M == {expected}"));
        assert_eq!(results(&script), [count.to_string(), "yes".into()], "{machine}");
        explored += usize::from(count > 3);
    });
    assert!(explored > 100);
}

#[test]
fn fair_agrees_with_a_search_for_fair_cycles() {
    trials(200, |rng: &mut Rng| {
        let structure = crate::reference::structure::Structure::random(rng, "abc", 6);
        let (constraints, hold) = ([literal(rng, "ab"), literal(rng, "bc")], ctl(rng, "abc", 0));
        let text = format!(
            "MODULE main VAR a : boolean; b : boolean; c : boolean; FAIRNESS {} JUSTICE {}",
            constraints[0], constraints[1]
        );
        let constraints = constraints.map(|constraint| structure.truth(&constraint));
        let expected = structure.has_fair_path(&structure.truth(&hold), &constraints);
        let (_folder, script) = with_model(&text, &format!("states({structure}, fair(EG {hold}, M))"));
        assert_eq!(result(&script), listed(&expected), "{structure} {text} {hold}");
    });
}

#[test]
fn a_tour_of_the_language() {
    let (_folder, script) =
        with_model(TOUR, "specs(M); M |= AG(\"value >= 2\" <-> high.bit); M |= spec(M, 3)");
    let found = results(&script);
    assert_eq!(found[0].lines().map(|line| &line[..3]).collect::<Vec<_>>(), ["yes"; 6], "{}", found[0]);
    assert_says(&found[0], "EF bit) IN high\nyes  wraps := AG");
    assert_eq!(found[1], "yes");
    assert_says(&found[2], "s43: low.bit = TRUE, log[-1] = 2  (on input press = TRUE)");
    assert_says(
        &reply(ReplyKind::Note, &script),
        "`M |= fair(AG(\"value >= 2\" <-> high.bit), M)` applies them",
    );
}

#[test]
fn constraints_prune_huge_domains() {
    let text = "MODULE main VAR x : 0..999999999; y : 0..999999999;
        INIT x = 5 & y < 1 TRANS next(y) = next(x) * 1000 & next(x) = (x + 1) mod 7";
    assert_eq!(result(&with_model(text, "size(M)").1), "8");
}

#[test]
fn dead_ends_are_dropped_with_a_warning() {
    let (_folder, script) =
        with_model("MODULE main VAR x : 0..2; INIT x = 0 TRANS x = 0 | x = 1 & next(x) = 2", "size(M)");
    assert_says(&reply(ReplyKind::Warning, &script), "dropped 2 states");
    assert_eq!(result(&script), "1");
}

#[test]
fn what_is_wrong_or_unsupported_is_named_with_its_line() {
    for (item, expected) in [
        ("VAR w : array word[3] of boolean;", "indexed by words"),
        ("VAR w : word[65];", "1 to 64 bits"),
        ("COMPASSION (b, b)", "`COMPASSION` is not supported"),
        ("SPEC EBF 1..2 b", "`EBF`"),
        ("SPEC AG F b", "lacks a path quantifier"),
        ("SPEC AG y", "`y` is not declared"),
        ("VAR b : boolean;", "`b` is declared twice"),
        ("ASSIGN next(x) := x + 1;", "can be assigned 4"),
        ("ASSIGN next(x) := 0; next(x) := 1;", "assigned twice"),
        ("ASSIGN next(x) := next(x);", "depends on itself"),
        ("ASSIGN next(x) := case b : 1; esac;", "no branch"),
        ("INIT 3 / x = 1", "divides by zero"),
        ("DEFINE d := !d; INIT d", "defined by itself"),
        ("INIT x", "must be boolean"),
    ] {
        let (_folder, script) = with_model(&format!("MODULE main\nVAR b : boolean; x : 0..3;\n{item}\n"), "");
        let message = reply(ReplyKind::Error, &script);
        assert_says(&message, "line 3: ");
        assert_says(&message, expected);
    }
}

#[test]
fn an_expression_needs_a_value_only_where_its_guard_holds() {
    let text = "MODULE main VAR x : 0..2; a : array 0..1 of boolean; b : boolean;
        SPEC AG (x < 2 -> a[x] | !a[x]) SPEC AG (x != 0 -> 2 / x > 1) SPEC EF (x = 0 | 2 / x = 1)";
    let (_folder, script) = with_model(text, "");
    let verdicts = result(&format!("{script}; specs(M)"));
    assert_eq!(Vec::from_iter(verdicts.lines().map(|line| &line[..3])), ["yes", "no ", "yes"]);
    holds(&format!(
        "{script}; assert M |= AG(b = true | b = false); assert atoms(keep(M, {{x = 1}})) == {{x = 1}}"
    ));
    assert_says(&reply(ReplyKind::Error, &format!("{script}; M |= AG !\"6 / x = 3\"")), "divides by zero");
    let condition = format!("{script}; snc(\"6 / x = 3\", {{\"6 / x = 3\"}}, M)");
    assert_says(&reply(ReplyKind::Error, &condition), "divides by zero");
    let (_folder, unguarded) =
        with_model("MODULE main VAR x : 0..2; SPEC AG (x < 2 -> 2 / x > 1)", "specs(M)");
    assert_says(&reply(ReplyKind::Error, &unguarded), "divides by zero");
}

#[test]
fn only_specs_leaves_out_states_without_a_fair_path() {
    let text = "MODULE main VAR x : boolean; TRANS next(x) -> x FAIRNESS x SPEC EG x";
    let (_folder, script) =
        with_model(text, "assert specs(M); assert states(M, fair(EG true, M)) == states(M, x)");
    holds(&script);
    assert_says(&reply(ReplyKind::Note, &script), "no fair path");
}
