//! The text of a file, with rules added to its main module.

use super::formula::Speller;
use crate::base::{Budget, Limited};
use crate::formula::{Formula, Quantifier, Time};
use crate::smv::Model;

/// Each rule is a condition on the start, `AG c` or `AG(c -> AX d)`. Only a d, or the c of `AG c`, may have a mark.
pub fn amended(text: &str, model: &Model, rules: &Formula, budget: &Budget) -> Limited<String> {
    let speller = Speller { types: &model.types, is_mark: &|atom| model.is_mark(atom), budget };
    let mut sections = String::new();
    for rule in rules.conjuncts() {
        let body = rule.as_invariant().map(|body| Time::Linear.adopt(body));
        let has_mark = rule.atoms().into_iter().any(|atom| model.is_mark(atom));
        sections += &match body {
            None => format!("INIT {}\n", speller.formula(rule)?),
            Some(body) if !body.is_temporal() && !has_mark => format!("INVAR {}\n", speller.formula(&body)?),
            Some(body) if body.is_temporal() => {
                format!("TRANS {}\n", speller.step(&body)?)
            }
            Some(body) => format!("TRANS {}\n", speller.step(&body.next(Quantifier::Path))?),
        };
    }
    if sections.is_empty() {
        return Ok(text.to_owned());
    }
    let (main, others) = text.split_at(model.end_of_main);
    let gap = if others.is_empty() { "" } else { "\n" };
    Ok(format!(
        "{}\n\n-- The rules by which the module main is restricted:\n{sections}{gap}{others}",
        main.trim_end()
    ))
}
