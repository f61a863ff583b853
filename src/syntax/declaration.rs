//! `var gear : {low, high}` and `var n : 0..3`. Anywhere else, `var` is an atom.

use super::ast::{Ident, Statement, Values};
use super::scanner::{Raw, Scanner};
use super::{Fault, SyntaxError, words};

const USAGE: &str = "a declaration is written `var gear : {low, high}` or `var n : 0..3`";

/// The declaration at the scanner's position, if there is one, and where it ends.
pub fn parse(start: &Scanner) -> Result<Option<(Statement, usize)>, SyntaxError> {
    let mut scanner = start.clone();
    let ((Raw::Word("var"), _), (Raw::Word(_), mut span)) = (scanner.next(), scanner.next()) else {
        return Ok(None);
    };
    let name = Ident::word(scanner.with_subscripts(&mut span), span.clone());
    match scanner.next().0 {
        Raw::Colon if words::is_reserved(&name.text) || words::is_number(&name.text) => {
            return Err(SyntaxError::invalid(format!("`{}` cannot name a variable", name.text), span));
        }
        Raw::Colon => {}
        _ if words::is_reserved(&name.text) || name.text == "xor" => return Ok(None),
        _ => return Err(SyntaxError::invalid(USAGE, span)),
    }
    let values = if scanner.peek() == Raw::Open('}') { listed(&mut scanner)? } else { range(&mut scanner)? };
    match scanner.clone().next() {
        (Raw::Newline | Raw::Semicolon | Raw::End, _) => {
            Ok(Some((Statement::Declare(name, values), scanner.position)))
        }
        (_, span) => Err(SyntaxError::invalid(USAGE, span)),
    }
}

fn value(scanner: &mut Scanner) -> Result<Ident, SyntaxError> {
    match scanner.next() {
        (Raw::Word(word), span) => Ok(Ident::word(word, span)),
        (Raw::Quoted(raw), span) => Ok(Ident::quoted(raw, span)),
        (Raw::Other('-'), minus) if scanner.rest().starts_with(|c: char| c.is_ascii_digit()) => {
            let span = minus.start..scanner.next().1.end;
            Ok(Ident::word(&scanner.text[span.clone()], span))
        }
        (_, span) => Err(SyntaxError::invalid(USAGE, span)),
    }
}

fn listed(scanner: &mut Scanner) -> Result<Values, SyntaxError> {
    let open = scanner.next().1;
    let mut values = Vec::new();
    let mut wants_value = true;
    loop {
        match scanner.peek() {
            Raw::End => {
                return Err(SyntaxError {
                    fault: Fault::Unfinished("this `{` is never closed".into()),
                    span: open,
                });
            }
            Raw::Newline => {}
            Raw::Comma if !wants_value => wants_value = true,
            Raw::Close('}') if !values.is_empty() => {
                scanner.next();
                return Ok(Values::Listed(values));
            }
            _ if wants_value => {
                values.push(value(scanner)?);
                wants_value = false;
                continue;
            }
            _ => return Err(SyntaxError::invalid("expected `,` or `}`", scanner.next().1)),
        }
        scanner.next();
    }
}

fn range(scanner: &mut Scanner) -> Result<Values, SyntaxError> {
    let number = |own: Ident| match own.text.as_str() {
        "boolean" => Err(SyntaxError::invalid("an atom is boolean without a declaration", own.span)),
        text => text.parse().map_err(|_| SyntaxError::invalid(USAGE, own.span.clone())),
    };
    let start = scanner.clone().next().1.start;
    let low = number(value(scanner)?)?;
    let ((Raw::Dot, _), (Raw::Dot, _)) = (scanner.next(), scanner.next()) else {
        return Err(SyntaxError::invalid(USAGE, start..scanner.position));
    };
    match number(value(scanner)?)? {
        high if high < low => Err(SyntaxError::invalid("this range is empty", start..scanner.position)),
        high => Ok(Values::Range(low, high)),
    }
}
