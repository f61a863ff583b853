//! `|=` and `==`, and the evidence that goes with an answer.

use super::call::Call;
use super::error::Error;
use super::explain;
use super::value::{Set, Structure, Value};
use crate::base::{Budget, Limited};
use crate::decide::{self, Verdict};
use crate::formula::{Atom, Atoms, Formula};
use crate::kripke::bisimulation::{Comparison, Side};
use crate::kripke::check::Checker;
use crate::kripke::trace::{End, Trace, trace};
use crate::kripke::{Kripke, State};
use crate::render::document::{Block, Inline, phrase};
use crate::render::structure;
use crate::simplify::door::Unchecked;
use crate::simplify::rewrite::tidy;
use crate::syntax::ast::Relation;
use crate::tuning::session::EVIDENCE_STEPS;

const LARGEST_FORMULA_SHOWN: u64 = 2_000;
const LARGEST_FORMULA_ON_PATH: u64 = 40;

pub fn ask(relation: Relation, call: &Call) -> Result<Value, Error> {
    let budget = call.budget;
    Ok(match (relation, call.value(0), call.value(1)) {
        (Relation::Entails, Value::Structure(_), _) => {
            let (formula, structure) = (call.formula(1)?, call.structure(0)?);
            call.note_ignored_fairness("|=");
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
            entailment(call, &premise, &conclusion, "")?
        }
        (Relation::Entails, ..) => return Err(call.expected(0, "a structure or a formula")),
        (_, Value::Formula(left), Value::Formula(right)) => {
            let (left, right) = (left.exact(), right.exact());
            match entailment(call, &left, &right, "this satisfies the left side only")? {
                answer if answer.verdict() == Some(false) => answer,
                _ => entailment(call, &right, &left, "this satisfies the right side only")?,
            }
        }
        (_, Value::Structure(left), Value::Structure(right)) => {
            call.note_ignored_fairness("==");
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
    let side = |value: &Value| match value {
        Value::Set(set @ Set::AllBut(_)) => phrase!["!", Inline::Set(set.members())],
        Value::Set(set) => phrase![Inline::Set(set.members())],
        Value::Number(number) => phrase![number.to_string()],
        _ => phrase!["never"],
    };
    let difference = move || {
        [phrase!["the left side is "], side(&sides[0]), phrase![", and the right side "], side(&sides[1])]
    };
    Value::answer(equal, move |_| Ok(Vec::from_iter((!equal).then(|| Block::Line(difference().concat())))))
}

/// `remark` says what a counter-model shows.
pub fn entailment(
    call: &Call,
    premise: &Formula,
    conclusion: &Formula,
    remark: &'static str,
) -> Result<Value, Error> {
    match decide::refute(&premise.and(&call.given()?).folded(), conclusion, call.budget)? {
        Verdict::Satisfiable(known) => counter_example(call, premise.and(&conclusion.not()), known, remark),
        Verdict::Unsatisfiable => Ok(Value::plain_answer(true)),
    }
}

/// The answer `no`, shown by a model of `difference`.
pub fn counter_example(
    call: &Call,
    difference: Formula,
    known: Option<Kripke>,
    remark: &'static str,
) -> Result<Value, Error> {
    let model = model(call, "Counter", difference, known)?;
    Ok(Value::answer(false, move |budget| {
        let heading = (!remark.is_empty()).then(|| Block::remark(remark));
        Ok(heading.into_iter().chain([model(budget)?]).collect())
    }))
}

pub fn satisfiability(call: &Call) -> Result<Value, Error> {
    let (term, given) = (call.term(0)?, call.given()?);
    let Verdict::Satisfiable(known) = decide::decide(&term.exact().and(&given).folded(), call.budget)? else {
        let names = explain::Names::of(call.context);
        return Ok(Value::answer(false, move |budget| explain::conflict(&term, &given, &names, budget)));
    };
    let model = model(call, "Witness", term.exact(), known)?;
    Ok(Value::answer(true, move |budget| Ok(vec![model(budget)?])))
}

/// Finds a small model when it is asked for.
fn model(
    call: &Call,
    name: &'static str,
    formula: Formula,
    known: Option<Kripke>,
) -> Result<impl Fn(&Budget) -> Limited<Block> + use<>, Error> {
    let (formula, types) = (formula.and(&call.given()?).folded(), call.types.clone());
    Ok(move |budget: &Budget| {
        let search = || {
            decide::small_model(&formula, known.clone(), budget)?
                .map(|model| types.completed(&model, &formula.atoms(), budget))
                .transpose()
        };
        let found = budget.optional(EVIDENCE_STEPS, search)?.flatten();
        Ok(found.map_or_else(|| Block::ModelOf(formula.clone()), |model| Block::Model(name, model.into())))
    })
}

/// Whether the structure satisfies the formula, with the path that shows it.
pub fn check(structure: Structure, formula: &Formula, budget: &Budget) -> Limited<Value> {
    let (states, initial) =
        (Checker::new(&structure.kripke, budget).states(formula)?, structure.kripke.initial());
    let failing = initial.iter().copied().find(|state| !states.contains(state.index()));
    let (shown, start) =
        (formula.signed(failing.is_none()), failing.or((initial.len() == 1).then(|| initial[0])));
    Ok(Value::answer(failing.is_none(), move |budget| {
        let Some(start) = start else { return Ok(Vec::new()) };
        let found = match trace(&structure.kripke, &shown, start, budget)? {
            Some(found) => found,
            None if failing.is_some() => Trace { states: vec![start], end: End::Satisfying(shown.clone()) },
            None => return Ok(Vec::new()),
        };
        let Some(model) = &structure.smv else {
            return describe_trace(&structure.kripke, None, &found, budget);
        };
        describe_trace(
            &structure.kripke,
            Some((&|state| model.valuation(state), &model.step_atoms)),
            &found,
            budget,
        )
    }))
}

/// The variables at each state of an SMV model, and its atoms that speak of the step into a state.
type Variables<'a> = (&'a dyn Fn(State) -> Vec<(String, String)>, &'a [Atom]);

pub fn describe_trace(
    kripke: &Kripke,
    variables: Option<Variables>,
    trace: &Trace,
    budget: &Budget,
) -> Limited<Vec<Block>> {
    let names: Vec<String> = trace.states.iter().map(|state| kripke.name(*state).into()).collect();
    let (path, last) = (Inline::Path(names.clone()), Inline::state(&names[names.len() - 1]));
    let heading = match &trace.end {
        End::Loop(index) => {
            phrase!["lasso: ", path, ", and round again from ", Inline::state(&names[*index])]
        }
        End::Satisfying(formula)
            if formula.size() > LARGEST_FORMULA_ON_PATH || formula.as_constant().is_some() =>
        {
            phrase!["path: ", path]
        }
        End::Satisfying(formula) => {
            let plain = Unchecked::from(tidy(formula, budget)?).instead_of(formula, budget)?;
            phrase!["path: ", path, ", and ", last, " satisfies ", plain]
        }
    };
    let mut blocks = vec![Block::Line(heading)];
    if let Some((valuation, step_atoms)) = variables {
        let mut before = Vec::new();
        let visited: &[State] =
            &trace.states[..trace.states.len() - usize::from(matches!(trace.end, End::Loop(_)))];
        for (state, name) in visited.iter().zip(&names) {
            budget.spend(200)?;
            let now = valuation(*state);
            let changed = now.iter().enumerate().filter(|(index, pair)| before.get(*index) != Some(*pair));
            let values: Vec<String> =
                changed.map(|(_, (variable, value))| format!("{variable} = {value}")).collect();
            let step = kripke.labels(*state).filter(|atom| step_atoms.contains(atom));
            let step: Vec<&str> = step.map(Atom::as_str).collect();
            let values = if values.is_empty() { "no change".into() } else { values.join(", ") };
            let step = if step.is_empty() { String::new() } else { format!("  (after {})", step.join(", ")) };
            blocks.push(Block::Line(phrase!["  ", Inline::state(name), format!(": {values}{step}")]));
            before = now;
        }
    }
    blocks.push(Block::Trace(kripke.clone(), trace.clone()));
    Ok(blocks)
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
    Ok(Value::answer(false, move |budget| {
        let heading = format!("they differ at depth {}", mismatch.depth);
        let formula = budget.optional(EVIDENCE_STEPS, || comparison.explain(mismatch, budget))?;
        let Some(formula) =
            formula.filter(|formula| formula.subformulas().len() as u64 <= LARGEST_FORMULA_SHOWN)
        else {
            return Ok(vec![Block::line(heading)]);
        };
        let holder = match is_single {
            true => "only the first satisfies".into(),
            false => {
                format!("{state} of the {}, but no initial state of the {}, satisfies", sides[0], sides[1])
            }
        };
        Ok(vec![Block::line(format!("{heading}; {holder}")), Block::Formula(formula)])
    }))
}
