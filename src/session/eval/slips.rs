//! Warnings for text that is valid, but probably not what was meant. Each says how it was read.

use crate::base::{Limited, Name};
use crate::formula::{Atom, Comparator, Junctor, Quantifier, Unary};
use crate::session::Context;
use crate::session::error::Error;
use crate::session::value::Value;
use crate::syntax::ast::{Expr, ExprId, Ident, Relation, Tree};
use crate::syntax::scanner::{Raw, Scanner, is_variable};
use crate::syntax::{Span, words};

/// A name that is read as an atom. Short names are all alike, so one of two letters counts only if it
/// `stands_alone` as an argument, and one of a single letter never.
pub fn unbound_name(context: &Context, name: Name, stands_alone: bool) -> Limited<()> {
    let text = name.as_str();
    if let Some((operators, rest)) = words::glued_operators(text) {
        context.warn(format!("`{name}` is read as one atom; did you mean `{operators} {rest}`?"));
    }
    let mut declarations = context.interpreter.state.declarations.iter();
    if let Some((variable, _)) = declarations.find(|(_, domain)| domain.value_named(name).is_some()) {
        context.warn(format!("`{name}` is read as an atom of its own; for the value of the variable, write `{variable} = {name}`"));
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
    if let Some((bound, _)) = near.filter(|_| !context.knows_atom(name.into())) {
        context.warn(format!("`{name}` is not bound, so it is read as an atom; did you mean `{bound}`?"));
    }
    Ok(())
}

/// `Fack` in a path formula. Many real names start like this, so each is pointed out once in a session.
pub fn glued_to_linear(context: &Context, atom: Atom) {
    if let Some((operators, rest)) = words::glued_path_operators(atom.as_str())
        && context.interpreter.suspected.borrow_mut().insert(atom)
    {
        context.warn(format!("`{atom}` is read as one atom; did you mean `{operators} {rest}`?"));
    }
}

/// A path formula that is joined with a branching one.
pub fn mixed(context: &Context, span: Span) -> Error {
    let text = context.quoted(span.clone()).unwrap_or("...".into());
    let message = format!(
        "a path formula cannot be joined with one that has `A` or `E`; to say it of every path, write `ltl({text})`"
    );
    Error::at(message, span)
}

/// A path formula as the operand of `AG` or its like.
pub fn path_under_ctl(
    context: &Context,
    (quantifier, operator): (Quantifier, Unary),
    operand: Span,
    whole: Span,
) -> Error {
    let spelt = |quantifier| words::unary_operator(quantifier, operator);
    let text = context.quoted(operand).unwrap_or("...".into());
    let is_simple = !text.contains(['&', '|', '>', 'U', 'W', 'R']);
    let path = format!(
        "{}{}",
        spelt(Quantifier::Path),
        if is_simple { format!(" {text}") } else { format!("({text})") }
    );
    let remedy = match quantifier {
        Quantifier::Exists => {
            format!("`E({path})` says that some path is so, and `ltl(...)` that every path is")
        }
        _ => format!("`ltl({path})` says that every path is so"),
    };
    Error::at(format!("`{}` cannot take a path formula; {remedy}", spelt(quantifier)), whole)
}

/// `mode == idle` within a formula, where it cannot be a question.
pub fn double_equals(context: &Context, tree: &Tree, id: ExprId) -> Result<(), Error> {
    let Expr::Question(Relation::Equals, left, right) = *tree.expr(id) else { return Ok(()) };
    let code = context.source.code();
    let [left, right] = [tree.last_operand(left), tree.first_operand(right)].map(|side| tree.span(side));
    let [name, value] = [&left, &right].map(|span| &code[span.clone()]);
    let message = match is_variable(name) && words::is_value(value) {
        true => format!(
            "`==` asks a question, and cannot stand in a formula; for a value, write `{name} = {value}`"
        ),
        false => "`==` asks a question, and cannot stand in a formula; for equivalence, write `<->`".into(),
    };
    Err(Error::at(message, left.start..right.end))
}

/// `AG mode == idle` as a statement is a question about two atoms.
pub fn comparison_as_question(context: &Context, tree: &Tree, sides: [ExprId; 2]) {
    let code = context.source.code();
    let (Expr::Name(name), Expr::Name(value)) =
        (tree.expr(tree.last_operand(sides[0])), tree.expr(tree.first_operand(sides[1])))
    else {
        return;
    };
    let is_stranger = |word: &Ident, other_side: ExprId| {
        word.text.chars().nth(1).is_some()
            && !words::is_result_name(&word.text)
            && !context.interpreter.state.names.contains_key(&Name::new(&word.text))
            && !code[tree.span(other_side)].contains(&word.text)
    };
    if is_stranger(name, sides[1]) && is_stranger(value, sides[0]) {
        context.warn(format!(
            "`==` asks whether all that stands on its two sides is equivalent; for a value, write `{} = {}`",
            name.text, value.text
        ));
    }
}

/// `phi = p & q` as a statement is a formula about a variable `phi`.
pub fn missing_let(context: &Context, tree: &Tree, mut id: ExprId) {
    let start = tree.span(id).start;
    while let Expr::Junction(_, left, _) | Expr::Implies(left, _) | Expr::Iff(left, _) = tree.expr(id) {
        id = *left;
    }
    if let Expr::Compare { name, comparator: Comparator::Equal, value, positive: true } = tree.expr(id)
        && name.span.start == start
        && context.declared().domain(Name::new(&name.text)).is_none()
    {
        let name = &name.text;
        let value = &value.text;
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
        let name = &name.text;
        let value = &value.text;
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

/// SMV binds `xor` like `|`, and here it is as loose as `<->`.
pub fn exclusive_or(context: &Context, tree: &Tree, whole: ExprId, [left, right]: [ExprId; 2]) {
    let is_left_bare = tree.span(left).start == tree.span(whole).start;
    let is_right_bare = tree.span(right).end == tree.span(whole).end;
    let readings = match (tree.expr(left), tree.expr(right)) {
        (Expr::Implies(..), _) if is_left_bare => ["a -> b xor c", "(a -> b) xor c", "a -> (b xor c)"],
        (_, Expr::Implies(..)) if is_right_bare => ["a xor b -> c", "a xor (b -> c)", "(a xor b) -> c"],
        (_, Expr::Junction(Junctor::Or, ..)) if is_right_bare => {
            ["a xor b | c", "a xor (b | c)", "(a xor b) | c"]
        }
        _ => return,
    };
    let [typed, here, in_smv] = readings;
    context.warn(format!("`{typed}` is read as `{here}`, but SMV reads `{in_smv}`; add brackets"));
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
