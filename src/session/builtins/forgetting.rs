//! Forgetting, and its derivation.

use super::{Builtin, SetRole};
use crate::base::{Budget, Limit, Limited, Name, counted};
use crate::forget::bounded::forget_bounded;
use crate::forget::{Law, derive, forget, forget_readably};
use crate::formula::{Atoms, Formula};
use crate::render::{Printer, structure};
use crate::session::call::Call;
use crate::session::error::Error;
use crate::session::term::Term;
use crate::session::value::{ReportForm, Value};
use crate::simplify::Effort;
use crate::simplify::door::{Assurance, CHEAP_PROOF, Checked, Unchecked};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "forget",
        forms: &[&["f", "V"], &["K", "V"]],
        role: SetRole::Ignored,
        summary: "The exact result of forgetting V from f; or the smallest structure without V that is V-bisimilar to K.",
        example: "forget(AG(req -> AF ack) & AG(ack -> AX done), {ack})\n#> AG(req -> AF AX done)",
        run: |call| restrict(call, call.ignored()?, &call.universe() - &call.ignored()?),
    },
    Builtin {
        name: "keep",
        forms: &[&["f", "V"], &["K", "V"]],
        role: SetRole::Kept,
        summary: "Forgets every atom but those of V.",
        example: "keep(EF(se & sp), {se})\n#> EF se",
        run: |call| restrict(call, &call.universe() - &call.kept()?, call.kept()?),
    },
    Builtin {
        name: "steps",
        forms: &[&["f", "V"]],
        role: SetRole::Ignored,
        summary: "The derivation of forget(f, V), with the law of each step.",
        example: "steps(AG(p -> a) & AF p, {p})
#>    forget(AG(p -> a) & AF p, {p})
#>      by Ackermann: p := a
#> == AF a",
        run: steps,
    },
    Builtin {
        name: "forget_bounded",
        forms: &[&["f", "V", "m"]],
        role: SetRole::Ignored,
        summary: "The paper's Algorithm 1: one disjunct for each class of models of f with at most m states.",
        example: "forget_bounded(EX p & EX !p, {p}, 1)\n#> false",
        run: bounded,
    },
];

fn restrict(call: &Call, hidden: Atoms, kept: Atoms) -> Result<Value, Error> {
    if call.is_structure(0) {
        let structure = call.structure(0)?.kripke;
        return Ok(structure.on_atoms(&(&kept & &structure.atoms())).minimized(call.budget)?.into());
    }
    let compute = move |inputs: &[Formula], effort, budget: &Budget| match effort {
        Some(effort) => forget_readably(&inputs[0], &hidden, effort, budget),
        None => forget(&inputs[0], &hidden, budget),
    };
    Ok(Value::Formula(Term::draft(call.context, [call.term(0)?], compute)?))
}

fn bounded(call: &Call) -> Result<Value, Error> {
    let (formula, hidden, bound) = (call.worded(0)?, call.ignored()?, call.number(2)?);
    if bound == 0 {
        return Err(call.error_at(2, "a structure has at least one state"));
    }
    let note = format!(
        "this holds within the bound: it comes from the models with at most {}; `forget` has no bound",
        counted(bound, "state")
    );
    Ok(Value::Formula(Term::from(forget_bounded(&formula, &hidden, bound, call.budget)?).with_note(note)))
}

fn steps(call: &Call) -> Result<Value, Error> {
    let (formula, hidden, effort) = (call.worded(0)?, call.ignored()?, call.context.settings().effort);
    Ok(Value::report(ReportForm::Derivation, move |printer| derivation(&formula, &hidden, effort, printer)))
}

fn derivation(formula: &Formula, hidden: &Atoms, effort: Effort, printer: &Printer) -> Limited<String> {
    let (budget, indented) = (printer.budget, |text: String| text.replace('\n', "\n     "));
    let derivation = derive(formula, hidden, budget)?;
    let call = |hole| {
        let part = derivation.pending.get(&hole)?;
        let set = structure::set(part.atoms().intersection(hidden).map(|atom| atom.as_str()));
        Some((Name::new("forget"), part.clone(), Name::new(&set)))
    };
    let mut text = format!(
        "   forget({}, {})",
        indented(printer.formula(formula)?),
        structure::set(hidden.iter().map(|atom| atom.as_str()))
    );
    let mut add = |law: String, whole: &Formula| {
        text += &format!("\n     by {}\n== {}", indented(law), indented(printer.with_calls(whole, &call)?));
        budget.admit_bytes(Limit::FileSize, text.len() as u64)
    };
    for (law, whole) in &derivation.steps {
        add(explain(law, printer)?, whole)?;
    }
    let Some((_, last)) = derivation.steps.last() else {
        add("frame: no atom to forget occurs".into(), formula)?;
        return Ok(text);
    };
    let short = Unchecked::from(forget_readably(formula, hidden, effort, budget)?);
    let Checked { formula: short, assurance } =
        short.check(last, None, effort.share(1).max(CHEAP_PROOF), budget)?;
    if short != *last {
        let evidence = match assurance {
            Assurance::Proved => "with equivalence proved",
            _ => "checked on sample structures only",
        };
        add(format!("simplification, {evidence}"), &short)?;
    }
    Ok(text)
}

fn explain(law: &Law, printer: &Printer) -> Limited<String> {
    let assignment = |name: &Formula, value: &Formula| {
        Ok(format!("{} := {}", printer.formula(name)?, printer.formula(value)?))
    };
    Ok(match law {
        Law::Distribution => "distribution".into(),
        Law::Frame => "frame: conjuncts that share no forgotten atom are treated apart".into(),
        Law::OnePolarity(values) => {
            let each = values
                .iter()
                .map(|(atom, value)| assignment(&Formula::atom(*atom), &Formula::constant(*value)));
            format!("one polarity: {}", each.collect::<Limited<Vec<_>>>()?.join(", "))
        }
        Law::NextStep => "next step: each EX gets a successor of its own".into(),
        Law::Definition(atom, meaning) => {
            format!("definition: {}", assignment(&Formula::atom(*atom), meaning)?)
        }
        Law::Ackermann(literal, value) => format!("Ackermann: {}", assignment(literal, value)?),
        Law::Resolution(atoms) => {
            format!("resolution on {}", structure::set(atoms.iter().map(|atom| atom.as_str())))
        }
        Law::Shift(atom) => {
            format!("shift: {} changes only where a rule forces it", printer.formula(&Formula::atom(*atom))?)
        }
        Law::Splitting => "splitting into conjuncts".into(),
        Law::Structure => "structure: the formula characterizes one, which loses the atoms".into(),
        Law::Projection(states) => {
            format!("projection of an automaton, reduced to {}", counted(*states, "state"))
        }
    })
}
