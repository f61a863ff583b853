//! Large input works, and past a limit comes a refusal that names it.

use ctlforget::ReplyKind;

use crate::program::Folder;
use crate::support::*;

#[test]
fn each_limit_says_how_to_raise_it() {
    let folder = Folder::with("big.json", " ".repeat(1_100_000));
    folder.write("free.smv", "MODULE main VAR x : 0..99;");
    let counter = (0..30).map(|bit| format!("AG(p{bit} -> AF q{bit}) & AG(q{bit} -> !q{})", bit + 1));
    for (option, script) in [
        ("nesting", "(".repeat(1_000_000)),
        ("nesting", format!(":set nesting 50\n{}p", "AX ".repeat(60))),
        ("tree", "tree(model { a -> a, b; b -> a, b }, 200)".into()),
        ("structures", "forget_bounded(EX p & q, {p}, 9)".into()),
        ("states", ":set states 1; model K { a -> b; b -> a }".into()),
        ("states", format!(":set states 50; {}", folder.reading("free.smv"))),
        ("filesize", format!(":set filesize 1; {}", folder.reading("big.json"))),
        (
            "nodes",
            format!(
                ":set nodes 100; size({})",
                counter.collect::<Vec<_>>().join(" & ") + &" & p".repeat(200)
            ),
        ),
        ("memory", format!(":set memory 1; {}", folder.reading("big.json"))),
    ] {
        assert_says(&reply(ReplyKind::Limit, &script), &format!("raise it with `:set {option} N`"));
    }
}

#[test]
fn a_hopeless_bound_is_refused_with_its_size() {
    assert_says(&reply(ReplyKind::Limit, "forget_bounded(a & b & c & p, {p}, 7)"), "about 1.4e23 structures");
}

#[test]
fn nesting_ten_thousand_deep_works() {
    let deep = format!("{}q{}", "AX(p & ".repeat(10_000), ")".repeat(10_000));
    let found = results(&format!(
        ":set effort 0; let f = {deep}; size(f); size(forget(f, {{q}})); size(nnf(!f)); model {{ a {{p, q}} -> a }} |= f; f"
    ));
    assert_eq!(found[..4], ["30001", "29999", "40002", "yes"]);
    assert_eq!(result(&format!("size({})", found[4])), "30001");
}

#[test]
fn a_conjunction_of_a_hundred_thousand_works() {
    let wide = (0..100_000).map(|index| format!("p{index}")).collect::<Vec<_>>().join(" & ");
    assert_eq!(results(&format!("let f = {wide}; size(f); forget(f, {{p5}}) |= p7")), ["199999", "yes"]);
}

#[test]
fn deep_files_end_cleanly() {
    let brackets = |open: &str, core: &str, close: &str| {
        format!("{}{core}{}", open.repeat(20_000), close.repeat(20_000))
    };
    let folder =
        Folder::with("a.smv", format!("MODULE main VAR x : boolean; INIT {}", brackets("!!(", "x", ")")));
    assert_eq!(result(&format!("{} |= x", folder.reading("a.smv"))), "yes");
    for name in ["a.yaml", "a.json"] {
        folder.write(name, brackets("[", "", "]"));
        assert_says(
            &reply(ReplyKind::Error, &folder.reading(name)),
            if name == "a.yaml" { "nest" } else { "recursion" },
        );
    }
}
