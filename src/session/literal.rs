//! The value of one expression with no session around it, for the library.

use super::context::Interpreter;
use super::error::Error;
use super::reply::Reply;
use super::settings::Settings;
use super::source::Source;
use super::value::Value;
use crate::syntax::ast::Statement;
use crate::syntax::parse_statement;

/// `function` is the only one that the text may call, so that reading a formula opens no file.
pub fn evaluate(text: &str, function: &str, settings: &Settings) -> Result<Value, Error> {
    let mut interpreter = Interpreter::default();
    interpreter.state.settings = settings.clone();
    let budget = interpreter.budget();
    let source = Source::new(text);
    let parsed =
        parse_statement(source.code(), 0, &budget)?.ok_or_else(|| Error::new("the text is empty"))?;
    if let Some(second) = parse_statement(source.code(), parsed.span.end, &budget)? {
        return Err(Error::at("expected one value, found a second statement", second.span));
    }
    if let Some(name) = parsed.tree.calls().find(|name| name.text != function) {
        return Err(Error::at(format!("`{}` can be called only in a session", name.text), name.span.clone()));
    }
    let (name, expr) = match &parsed.statement {
        Statement::Show(expr) => (None, *expr),
        // `model K { ... }` binds its name, and starts where the statement does.
        Statement::Let(name, expr) if parsed.tree.span(*expr).start == parsed.span.start => {
            (Some(name), *expr)
        }
        _ => return Err(Error::at("expected a value, found a statement", parsed.span.clone())),
    };
    let (value, _) = interpreter.in_context(&parsed, &source, &mut Vec::<Reply>::new(), |context| {
        context.explored(context.value(&parsed, expr)?)
    })?;
    Ok(name.into_iter().fold(value, |value, name| value.named(crate::base::Name::new(&name.text))))
}
