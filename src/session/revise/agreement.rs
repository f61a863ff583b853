//! Whether a recorded result says the same as a new one, in whatever words.

use crate::base::{Budget, Limited};
use crate::formula::Formula;
use crate::kripke::bisimulation::Comparison;
use crate::session::source::Source;
use crate::session::value::{ReportForm, Value};
use crate::session::{Interpreter, Reply};
use crate::simplify::Theory;
use crate::simplify::door::are_equivalent;

/// Whether the lines can be cut into one agreeing record for each result.
pub fn all_agree(lines: &[&str], results: &[Reply], budget: &Budget) -> Limited<bool> {
    let mut starts = vec![0];
    for (index, reply) in results.iter().enumerate() {
        let mut ends = Vec::new();
        for start in starts {
            let same = start + reply.text.lines().count();
            if lines
                .get(start..same)
                .is_some_and(|old| old.iter().copied().eq(reply.text.lines().map(str::trim_end)))
                && (index + 1 < results.len() || same == lines.len())
            {
                ends.push(same);
                continue;
            }
            for end in
                (if index + 1 < results.len() { start + 1 } else { lines.len().max(start + 1) })..=lines.len()
            {
                budget.spend(100)?;
                ends.extend(agrees(&lines[start..end], reply, budget)?.then_some(end));
            }
        }
        ends.sort_unstable();
        ends.dedup();
        starts = ends;
    }
    Ok(starts.contains(&lines.len()))
}

/// Whether a different text says the same: an equivalent formula, or other evidence for the same verdict.
fn agrees(old: &[&str], reply: &Reply, budget: &Budget) -> Limited<bool> {
    let Some((_, new)) = &reply.result else { return Ok(false) };
    let mut types = reply.declared.clone();
    new.types().into_iter().for_each(|own| types.absorb(own));
    let equivalent = |old: Formula, new: Formula, theory: Option<Theory>| {
        let theory = match theory.unwrap_or(Theory::Formula(Formula::constant(true))) {
            Theory::Formula(assumed) => Theory::Formula(
                assumed.and(&types.given(&old.and(&new).and(&assumed).atoms(), budget)?).folded(),
            ),
            structure => structure,
        };
        are_equivalent(&old, &new, Some(&theory), budget)
    };
    let first_word = |line: &str| line.split_whitespace().next().map(String::from);
    if let Value::Answer(_) = new {
        return Ok(first_word(old[0]) == first_word(&reply.text));
    }
    if let Value::Report(report) = new {
        return Ok(match report.form {
            ReportForm::Verdicts { ctl_count, .. } => {
                // A record may lack the INVARSPECs and LTLSPECs, which come last.
                old.iter().map(|line| first_word(line)).eq(reply.text.lines().take(old.len()).map(first_word))
                    && (old.len() == ctl_count || old.len() == reply.text.lines().count())
            }
            ReportForm::Derivation => {
                let [old, new] =
                    [old.join("\n"), reply.text.clone()].map(|text| read_back(conclusion(&text), budget));
                match (old, new) {
                    (Some(Value::Formula(old)), Some(Value::Formula(new))) => {
                        equivalent(old.exact(), new.exact(), None)?
                    }
                    _ => false,
                }
            }
            ReportForm::Prose => false,
        });
    }
    Ok(match (read_back(&old.join("\n"), budget), new) {
        (Some(Value::Formula(old)), Value::Formula(new)) => {
            equivalent(old.exact(), new.worded(budget)?, new.theory.clone())?
        }
        (Some(Value::Structure(old)), Value::Structure(new)) => match &new.witness_of {
            Some(demand) => old.kripke.satisfies(demand, budget)?,
            None => {
                old.kripke.state_count() == new.kripke.state_count()
                    && Comparison::new(
                        &old.kripke,
                        &new.evaluating(old.kripke.vocabulary(), budget)?,
                        &(&old.kripke.atoms() | &new.kripke.atoms()),
                        budget,
                    )?
                    .mismatch()
                    .is_none()
            }
        },
        (Some(Value::Set(old)), Value::Set(new)) => old.content() == new.content(),
        _ => false,
    })
}

/// The last formula of a derivation.
fn conclusion(derivation: &str) -> &str {
    derivation.rsplit_once("\n== ").map_or("", |(_, last)| last)
}

/// The value of a printed result. It needs no names, and may not call a function.
fn read_back(text: &str, budget: &Budget) -> Option<Value> {
    use crate::syntax::ast::Statement;
    let source = Source::new(text);
    let parse = |start| crate::syntax::parse_statement(text, start, budget);
    let parsed = parse(0).ok()??;
    let (Statement::Show(expr) | Statement::Let(_, expr)) = parsed.statement else { return None };
    if parsed.tree.calls().next().is_some() || !matches!(parse(parsed.span.end), Ok(None)) {
        return None;
    }
    Interpreter::default()
        .in_context(&parsed, &source, &mut Vec::new(), |context| context.value(&parsed, expr))
        .ok()
        .map(|(value, _)| value)
}
