//! Warnings for text that is valid, but probably not what was meant. Each says how it was read.

use super::Context;
use super::value::Value;
use crate::base::{Limited, Name};
use crate::formula::Atom;
use crate::syntax::ast::{Expr, ExprId, Ident, Tree};
use crate::syntax::scanner::{Raw, Scanner};
use crate::syntax::{Span, words};

/// A name that is read as an atom. Short names are all alike, so one of two letters counts only if it
/// `stands_alone` as an argument, and one of a single letter never.
pub fn unbound_name(context: &Context, name: Name, stands_alone: bool) -> Limited<()> {
    let text = name.as_str();
    if let Some((operators, rest)) = words::glued_operators(text) {
        context.warn(format!("`{name}` is read as one atom; did you mean `{operators} {rest}`?"));
    }
    let shortest = if stands_alone { 2 } else { 3 };
    if text.chars().nth(shortest - 1).is_none() || context.has_said_enough() {
        return Ok(());
    }
    context.budget.spend(context.interpreter.state.names.len())?;
    let is_near = |bound: &str| {
        bound.len().abs_diff(text.len()) <= 4
            && bound.chars().nth(shortest - 1).is_some()
            && text.len() <= 200
            && strsim::osa_distance(bound, text) == 1
    };
    let near = context.interpreter.names().find(|(bound, _)| is_near(bound.as_str()));
    if let Some((bound, _)) = near.filter(|_| !context.knows_atom(Atom(name))) {
        context.warn(format!("`{name}` is not bound, so it is read as an atom; did you mean `{bound}`?"));
    }
    Ok(())
}

/// `Gp` inside `ltl`.
pub fn glued_to_linear(context: &Context, atom: Atom) {
    let rest = atom.as_str().trim_start_matches(['X', 'F', 'G']);
    if rest.len() == 1 && rest != atom.as_str() && rest.starts_with(char::is_lowercase) {
        context.warn(format!(
            "`{}` is read as one atom; did you mean `{} {rest}`?",
            atom.0,
            atom.as_str().trim_end_matches(rest)
        ));
    }
}

/// `phi = p & q` as a statement is a formula about a variable `phi`.
pub fn missing_let(context: &Context, tree: &Tree, mut id: ExprId) {
    let start = tree.span(id).start;
    while let Expr::Junction(_, left, _) | Expr::Implies(left, _) | Expr::Iff(left, _) = tree.expr(id) {
        id = *left;
    }
    if let Expr::Has { name, value, positive: true } = tree.expr(id)
        && name.span.start == start
        && context.declared().domain(&name.text).is_none()
    {
        let (name, value) = (&name.text, &value.text);
        context.note(format!(
            "`{name} = {value}` is read as one atom; to give a value a name, write `let {name} = ...`"
        ));
    }
}

pub fn single_equals(context: &Context, name: &Ident, value: &Ident, positive: bool) {
    let is_formula = |ident: &Ident| {
        matches!(context.interpreter.state.names.get(&Name::new(&ident.text)), Some(Value::Formula(_)))
    };
    if is_formula(name) && is_formula(value) {
        let (name, value) = (&name.text, &value.text);
        let (sign, reading) = if positive { ("=", "") } else { ("!=", "the negation of ") };
        context.warn(format!("`{name} {sign} {value}` is read as {reading}one atom, \"{name} = {value}\"; to compare the formulas, write `{name} == {value}`"));
    }
}

/// A side of `<->` that is an implication without brackets.
pub fn arrows(context: &Context, tree: &Tree, whole: ExprId, [left, right]: [ExprId; 2]) {
    let is_implication = |side: ExprId| matches!(tree.expr(side), Expr::Implies(..));
    if is_implication(left) && tree.span(left).start == tree.span(whole).start {
        context.warn(
            "`a -> b <-> c` is read as `(a -> b) <-> c`, but SMV reads `a -> (b <-> c)`; add brackets".into(),
        );
    }
    if is_implication(right) && tree.span(right).end == tree.span(whole).end {
        context.warn(
            "`a <-> b -> c` is read as `a <-> (b -> c)`, but SMV reads `(a <-> b) -> c`; add brackets".into(),
        );
    }
}

/// SMV allows `#` in a name, and here it starts a comment.
pub fn comment_after_name(context: &Context, statement: Span) {
    let code = context.source.code();
    if !code[statement.clone()].contains('#') && !code[statement.end..].starts_with('#') {
        return;
    }
    let mut scanner = Scanner::new(code, statement.start);
    while scanner.position < statement.end && !context.has_said_enough() {
        if let (Raw::Word(word), _) = scanner.next()
            && scanner.rest().starts_with('#')
        {
            let tail: String = scanner
                .rest()
                .chars()
                .take_while(|c| *c == '#' || words::is_name_char(*c))
                .take(40)
                .collect();
            context.warn(format!(
                "`#` starts a comment, so `{word}{tail}` is read as `{word}` and the rest of its line is ignored; write \"{word}{tail}\" for an atom, or a space before a comment"
            ));
        }
    }
}
