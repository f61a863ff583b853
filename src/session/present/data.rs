//! Values as JSON, for programs.

use crate::base::{Budget, Limited, deep};
use crate::formats::yaml;
use crate::kripke::trace::End;
use crate::logic::{Answer, Evidence, Exhibit, Structure};
use crate::render::document::{Block, Inline};
use crate::render::json::{self, list, string};
use crate::render::tree::{Caption, Forest, Node};
use crate::render::{Notation, Printer};
use crate::session::present::tower;
use crate::session::value::{Report, Value};
use crate::tuning::session::{EVIDENCE_STEPS, LARGEST_EVIDENCE_SENT};
use crate::variables;

const NULL: &str = "null";

/// The name of each field that a value adds to its reply, with the field's JSON text.
pub type Fields = Vec<(&'static str, String)>;

fn names<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    list(names.into_iter().map(|name| string(name)))
}

pub fn fields(value: &Value, printer: &Printer) -> Limited<Fields> {
    let budget = printer.budget;
    let text = match value {
        Value::Formula(sentence) => json::formula(&sentence.worded(budget)?, budget)?,
        Value::Structure(own) => structure(own, budget)?,
        Value::Set(set) if set.is_complement() => {
            format!("{{\"op\":\"!\",\"args\":[{}]}}", names(&set.names()))
        }
        Value::Set(set) => names(&set.names()),
        Value::Number(number) => number.to_string(),
        Value::Never | Value::File(..) => NULL.into(),
        Value::Tree(forest) => {
            list(forest.nodes.iter().take_while(|node| node.depth == 0).map(|root| tree(forest, root)))
        }
        Value::Answer(answer) => return answer_fields(answer, budget),
        Value::Report(report) => return report_fields(report, printer),
    };
    Ok(vec![("value", text)])
}

fn structure(structure: &Structure, budget: &Budget) -> Limited<String> {
    Ok(yaml::write_json(&structure.shown(budget)?).lines().map(str::trim_start).collect())
}

fn tree(forest: &Forest, root: &Node) -> String {
    fn write(forest: &Forest, node: &Node, text: &mut String) {
        *text += &match &node.caption {
            Caption::State { name, labels } => {
                format!(
                    "{{\"state\":{},\"labels\":{}",
                    string(name),
                    list(labels.iter().map(|atom| string(atom.as_str())))
                )
            }
            Caption::Symbols(symbols) => {
                format!("{{\"symbol\":{}", string(Notation::Ascii.spell(symbols).trim()))
            }
        };
        *text += ",\"children\":[";
        for (place, child) in forest.nodes[node.children.clone()].iter().enumerate() {
            *text += if place > 0 { "," } else { "" };
            deep(|| write(forest, child, text));
        }
        *text += "]}";
    }
    let mut text = String::new();
    write(forest, root, &mut text);
    text
}

/// A verdict does not wait for large evidence, which `evidence(_)` gives.
fn answer_fields(answer: &Answer, budget: &Budget) -> Limited<Fields> {
    let evidence = answer.evidence(budget)?;
    let exhibit = match evidence {
        Evidence::Tower(proof) => Some(Exhibit::Structure(Box::new(tower::figure(proof).structure.into()))),
        Evidence::ModelOf(_) => None,
        Evidence::Part(whole, _) if whole.kripke.state_count() > LARGEST_EVIDENCE_SENT => None,
        _ => budget.optional(EVIDENCE_STEPS, || answer.exhibit(budget))?.flatten(),
    };
    let text = match exhibit {
        Some(Exhibit::Structure(own)) if own.kripke.state_count() <= LARGEST_EVIDENCE_SENT => {
            structure(&own, budget)?
        }
        Some(Exhibit::Formula(sentence)) => json::formula(&sentence.exact(), budget)?,
        _ => NULL.into(),
    };
    let mut fields = vec![("value", answer.verdict.to_string()), ("evidence", text)];
    if let Evidence::Path(whole, trace) = evidence {
        let mut states = trace.names(&whole.kripke);
        if let End::Loop(index) = trace.end {
            // The printed lasso ends by naming that state again.
            states.pop();
            fields.push(("loop", index.to_string()));
        }
        fields.push(("path", names(&states)));
    }
    Ok(fields)
}

fn report_fields(report: &Report, printer: &Printer) -> Limited<Fields> {
    let text_of = |parts: &[Inline]| Ok(string(&printer.phrase(parts)?));
    let cell = |cell: &Inline| match cell {
        Inline::Verdict(value) | Inline::Value(variables::Value::Boolean(value)) => Ok(value.to_string()),
        Inline::Value(variables::Value::Integer(number)) => Ok(number.to_string()),
        Inline::Set(members) => Ok(names(members)),
        Inline::Path(states) => Ok(string(&states.concat())),
        other => text_of(std::slice::from_ref(other)),
    };
    let row = |cells: &Vec<Inline>| Ok(list(cells.iter().map(cell).collect::<Limited<Vec<_>>>()?));
    let rows = match report.blocks(printer.budget)? {
        [Block::Grid(grid)] => {
            let rows = list(grid.rows.iter().map(row).collect::<Limited<Vec<_>>>()?);
            return Ok(vec![("columns", row(&grid.heading)?), ("value", rows)]);
        }
        [Block::Partition(rounds)] => {
            Vec::from_iter(rounds.iter().map(|classes| list(classes.iter().map(names))))
        }
        [Block::Chain(chain)] => {
            let step = |(law, line): &(Vec<Inline>, _)| {
                Ok(list([text_of(law)?, string(&printer.with_calls(line, &chain.pending)?)]))
            };
            chain.steps.iter().map(step).collect::<Limited<_>>()?
        }
        _ => Vec::from_iter(report.verdicts.iter().map(|(verdict, text)| {
            list([verdict.map_or(NULL.into(), |verdict| verdict.to_string()), string(text)])
        })),
    };
    Ok(vec![("value", list(rows))])
}
