//! What the user sees when a short form is wrong.

use std::rc::Rc;

use super::run::FAULT_CAUGHT;
use super::source::Source;
use super::value::Value;
use super::*;
use crate::base::Budget;
use crate::formula::Formula;
use crate::logic::Sentence;
use crate::simplify::rewrite::table::rule;
use crate::simplify::rewrite::{Rewriter, Rules, parse};
use crate::syntax::parse_statement;

/// What is shown of `formula` if this is the only rule, and the remarks on it.
fn shown_with_rule(left: &'static str, right: &'static str, formula: &str) -> (String, Vec<Reply>) {
    let rules = Rc::new(Rules::new(&[rule("on trial", left, right)]));
    let exact = parse(formula);
    let shorten = move |inputs: &[Formula], effort: Option<_>, budget: &Budget| match effort {
        Some(_) => Rewriter::with_rules(rules.clone(), &Default::default(), budget).rewrite(&inputs[0]),
        None => Ok(inputs[0].clone()),
    };
    let interpreter = Interpreter::default();
    let source = Source::new("true");
    let mut remarks = Vec::new();
    let parsed = parse_statement("true", 0, &Budget::default()).unwrap().unwrap();
    let show = |context: &Context| {
        context.show(&Value::Formula(Sentence::draft(
            [exact.into()],
            (context.settings().effort, Formula::constant(true)),
            context.budget,
            shorten,
        )?))
    };
    let (text, _) = interpreter.in_context(&parsed, &source, &mut remarks, show).unwrap();
    (text, remarks)
}

#[test]
fn the_door_catches_an_unsound_rule() {
    let many: String =
        (0..400).map(|index| format!(" & AG(a{index} -> AF(b{index} & EX a{}))", index + 1)).collect();
    for (left, right, formula) in [
        ("AF f | AF g", "AF(f | g)", "AF a | AF b"),
        ("AF AG f", "AG AF f", "c -> AF AG a"),
        // Too deep for the samples, so the proof must catch it.
        ("AX AX AX AX AX AX AX AX AF f", "AX AX AX AX AX AX AX AX AX AF f", "AX AX AX AX AX AX AX AX AF a"),
        // Too long for the proof, so the samples must.
        ("A[f W g]", "A[f U g]", &format!("A[!c W d]{many}")),
    ] {
        let (text, remarks) = shown_with_rule(left, right, formula);
        assert_eq!(parse(&text), parse(formula));
        assert_eq!(
            remarks.iter().map(|reply| (reply.kind, reply.text())).collect::<Vec<_>>(),
            [(ReplyKind::Warning, FAULT_CAUGHT)]
        );
    }
}

#[test]
fn the_door_lets_a_sound_rule_pass() {
    let (text, remarks) = shown_with_rule("EF f | EF g", "EF(f | g)", "EF a | EF b");
    assert_eq!((text.as_str(), remarks.len()), ("EF(a | b)", 0));
}
