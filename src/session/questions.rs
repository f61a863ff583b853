//! `|=` and `==`, and the evidence that goes with an answer.

use super::call::Call;
use super::error::Error;
use super::value::{Structure, Value};
use crate::base::{Budget, Limited, counted};
use crate::decide::{self, Verdict};
use crate::formula::{Atom, Atoms, Formula};
use crate::kripke::bisimulation::{Comparison, Side};
use crate::kripke::check::Checker;
use crate::kripke::trace::{End, Trace, trace};
use crate::kripke::{Kripke, State};
use crate::render::{Printer, structure};
use crate::simplify::door::Unchecked;
use crate::simplify::rewrite::tidy;
use crate::syntax::ast::Relation;

/// A verdict does not wait long for its evidence.
const EVIDENCE_STEPS: u64 = 60_000_000;
const LARGEST_MODEL_SHOWN: usize = 200;
const LARGEST_FORMULA_SHOWN: u64 = 2_000;
const LARGEST_FORMULA_ON_PATH: u64 = 40;
/// With more variables, a path shows only those that change.
const FEW_VARIABLES: usize = 8;

pub fn ask(relation: Relation, call: &Call) -> Result<Value, Error> {
    let budget = call.budget;
    Ok(match (relation, call.value(0), call.value(1)) {
        (Relation::Entails, Value::Structure(_), _) => {
            let (formula, structure) = (call.formula(1)?, call.structure(0)?);
            if structure.smv.as_ref().is_some_and(|model| !model.fairness.is_empty())
                && !formula.has_fixpoint()
            {
                let name = structure.name.map_or("M", |name| name.as_str());
                call.context.note(format!(
                    "`|=` ignores the file's fairness constraints; `{name} |= fair(f, {name})` applies them"
                ));
            }
            check(structure, &formula, budget)?
        }
        (Relation::Entails, Value::Formula(_), _) => {
            let (premise, conclusion) = (call.formula(0)?, call.formula(1)?);
            if let Some(atom) = call.as_atom(0).filter(|atom| {
                atom.as_str().starts_with(char::is_uppercase) && !conclusion.atoms().contains(atom)
            }) {
                call.context
                    .warn(format!("`{}` is not bound to a structure, so it is read as an atom", atom.0));
            }
            entailment(&premise, &conclusion, "", budget)?
        }
        (Relation::Entails, ..) => return Err(call.expected(0, "a structure or a formula")),
        (_, Value::Formula(left), Value::Formula(right)) => {
            let (left, right) = (left.exact(), right.exact());
            match entailment(&left, &right, "this satisfies the left side only", budget)? {
                answer if answer.verdict() == Some(false) => answer,
                _ => entailment(&right, &left, "this satisfies the right side only", budget)?,
            }
        }
        (_, Value::Structure(left), Value::Structure(right)) => {
            bisimilarity([&left.kripke, &right.kripke], &call.universe(), None, budget)?
        }
        (_, Value::Set(left), Value::Set(right)) => comparison(call, left.content() == right.content()),
        (_, Value::Number(_) | Value::Never, _) | (_, _, Value::Number(_) | Value::Never) => {
            let distance = |index: usize| match call.value(index) {
                Value::Number(number) => Ok(Some(*number)),
                Value::Never => Ok(None),
                _ if call.as_atom(index).is_some_and(|atom| atom.as_str() == "never") => Ok(None),
                _ => Err(call.expected(index, "a number")),
            };
            comparison(call, distance(0)? == distance(1)?)
        }
        (_, left, right) => {
            return Err(call.error(format!(
                "cannot compare {} with {}",
                left.description(),
                right.description()
            )));
        }
    })
}

fn comparison(call: &Call, equal: bool) -> Value {
    let sides = [call.value(0).clone(), call.value(1).clone()];
    Value::answer(equal, move |printer| match equal {
        true => Ok(String::new()),
        false => Ok(format!(
            "the left side is {}, and the right side {}",
            sides[0].text(printer)?,
            sides[1].text(printer)?
        )),
    })
}

/// `remark` says what a counter-model shows.
pub fn entailment(
    premise: &Formula,
    conclusion: &Formula,
    remark: &'static str,
    budget: &Budget,
) -> Limited<Value> {
    let Verdict::Satisfiable(known) = decide::refute(premise, conclusion, budget)? else {
        return Ok(Value::plain_answer(true));
    };
    let difference = premise.and(&conclusion.not());
    Ok(Value::answer(false, move |printer| {
        model_text("Counter", remark, &difference, known.clone(), printer)
    }))
}

pub fn satisfiability(formula: Formula, budget: &Budget) -> Limited<Value> {
    let Verdict::Satisfiable(known) = decide::decide(&formula, budget)? else {
        return Ok(Value::plain_answer(false));
    };
    Ok(Value::answer(true, move |printer| model_text("Witness", "", &formula, known.clone(), printer)))
}

fn model_text(
    name: &str,
    remark: &str,
    formula: &Formula,
    known: Option<Kripke>,
    printer: &Printer,
) -> Limited<String> {
    let budget = printer.budget;
    Ok(match budget.attempt(EVIDENCE_STEPS, || decide::small_model(formula, known, budget))?.flatten() {
        Some(model) if model.state_count() <= LARGEST_MODEL_SHOWN => {
            let heading = if remark.is_empty() { String::new() } else { format!("# {remark}\n") };
            heading + &structure::model(name, &model, budget)?
        }
        Some(model) => {
            format!("# the model found has {}; `witness` gives it", counted(model.state_count(), "state"))
        }
        None => "# no small model was found at once; `witness` looks for as long as it takes".into(),
    })
}

/// Whether the structure satisfies the formula, with the path that shows it.
pub fn check(structure: Structure, formula: &Formula, budget: &Budget) -> Limited<Value> {
    let (states, initial) =
        (Checker::new(&structure.kripke, budget).states(formula)?, structure.kripke.initial());
    let failing = initial.iter().copied().find(|state| !states.contains(state.index()));
    let (shown, start) =
        (formula.signed(failing.is_none()), failing.or((initial.len() == 1).then(|| initial[0])));
    Ok(Value::answer(failing.is_none(), move |printer| {
        let Some(start) = start else { return Ok(String::new()) };
        let found = match trace(&structure.kripke, &shown, start, printer.budget)? {
            Some(found) => found,
            None if failing.is_some() => Trace { states: vec![start], end: End::Satisfying(shown.clone()) },
            None => return Ok(String::new()),
        };
        trace_text(&structure, &found, printer)
    }))
}

fn trace_text(own: &Structure, trace: &Trace, printer: &Printer) -> Limited<String> {
    let names: Vec<String> =
        trace.states.iter().map(|state| structure::state_name(&own.kripke, *state)).collect();
    let (path, last) = (names.join(" -> "), &names[names.len() - 1]);
    let mut lines = match &trace.end {
        End::Loop(index) => vec![format!("lasso: {path}, and round again from {}", names[*index])],
        End::Satisfying(formula)
            if formula.size() > LARGEST_FORMULA_ON_PATH || formula.as_constant().is_some() =>
        {
            vec![format!("path: {path}")]
        }
        End::Satisfying(formula) => {
            let plain =
                Unchecked::from(tidy(formula, printer.budget)?).instead_of(formula, printer.budget)?;
            vec![format!("path: {path}, and {last} satisfies {}", printer.formula(&plain)?)]
        }
    };
    if let Some(model) = &own.smv {
        let mut before = Vec::new();
        let visited: &[State] =
            &trace.states[..trace.states.len() - usize::from(matches!(trace.end, End::Loop(_)))];
        for (state, name) in visited.iter().zip(&names) {
            printer.budget.spend(200)?;
            let now = model.valuation(*state);
            let shown = now
                .iter()
                .enumerate()
                .filter(|(index, pair)| now.len() <= FEW_VARIABLES || before.get(*index) != Some(*pair));
            let values: Vec<String> =
                shown.map(|(_, (variable, value))| format!("{variable} = {value}")).collect();
            let step: Vec<&str> = own
                .kripke
                .labels(*state)
                .filter(|atom| model.step_atoms.contains(atom))
                .map(Atom::as_str)
                .collect();
            lines.push(format!(
                "  {name}: {}{}",
                if values.is_empty() { "no change".into() } else { values.join(", ") },
                if step.is_empty() { String::new() } else { format!("  (after {})", step.join(", ")) }
            ));
            before = now;
        }
    }
    Ok(lines.join("\n"))
}

/// Whether the structures are bisimilar on `kept`, or related by B_depth.
pub fn bisimilarity(
    [left, right]: [&Kripke; 2],
    kept: &Atoms,
    depth: Option<usize>,
    budget: &Budget,
) -> Limited<Value> {
    let comparison = Comparison::new(left, right, kept, budget)?;
    let Some(mismatch) = comparison.mismatch().filter(|found| depth.is_none_or(|depth| found.depth <= depth))
    else {
        return Ok(Value::plain_answer(true));
    };
    let (own, sides) =
        if mismatch.side == Side::Left { (left, ["first", "second"]) } else { (right, ["second", "first"]) };
    let (state, is_single) = (
        structure::state_name(own, own.initial()[mismatch.initial]),
        left.initial().len() + right.initial().len() == 2,
    );
    Ok(Value::answer(false, move |printer| {
        let heading = format!("they differ at depth {}", mismatch.depth);
        let formula =
            printer.budget.attempt(EVIDENCE_STEPS, || comparison.explain(mismatch, printer.budget))?;
        let Some(formula) =
            formula.filter(|formula| formula.subformulas().len() as u64 <= LARGEST_FORMULA_SHOWN)
        else {
            return Ok(heading);
        };
        let holder = match is_single {
            true => "only the first satisfies".into(),
            false => {
                format!("{state} of the {}, but no initial state of the {}, satisfies", sides[0], sides[1])
            }
        };
        Ok(format!("{heading}; {holder}\n{}", printer.formula(&formula)?))
    }))
}
