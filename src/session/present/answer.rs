//! The evidence of an answer, as the parts of a report.

use super::tower;
use crate::base::{Budget, Limited};
use crate::forget::conditions::{Condition, Postulate};
use crate::formula::Formula;
use crate::kripke::bisimulation::Side;
use crate::kripke::trace::{End, Trace, asks_for_path};
use crate::kripke::{Kripke, State};
use crate::logic::{Answer, Compared, Distinction, Evidence, Ground, Structure};
use crate::render::document::{Block, Inline, phrase};
use crate::session::value::yes_or_no;
use crate::simplify::door::Unchecked;
use crate::simplify::rewrite::tidy;
use crate::smv::Cause;
use crate::syntax::words;
use crate::tuning::session::{EVIDENCE_STEPS, STEPS_FOR_INPUTS};

/// What holds at the end of a path is not said if it is longer.
const LARGEST_FORMULA_ON_PATH: u64 = 40;
/// Evidence that branches is printed with the answer up to so many states.
const LARGEST_PART_SHOWN: usize = 12;

pub fn blocks(answer: &Answer, budget: &Budget) -> Limited<Vec<Block>> {
    let mut blocks = Vec::from_iter(answer.ground.map(|ground| Block::remark(in_words(ground))));
    blocks.extend(match answer.evidence(budget)? {
        Evidence::None => Vec::new(),
        Evidence::Model(role, model) => vec![Block::Model(role.name().as_str(), model.kripke.clone().into())],
        Evidence::ModelOf(_) => {
            vec![Block::remark(
                "no small model was found at once; `evidence(_)` looks for as long as it takes",
            )]
        }
        Evidence::Path(structure, trace) => path(structure, trace, budget)?,
        Evidence::Part(structure, formula) => branches(structure, formula, budget, |kripke| kripke.showing(formula, budget))?,
        Evidence::Form(formula) => vec![Block::Formula(formula.clone())],
        Evidence::Distinction(found) => distinction(found),
        Evidence::Conflict(Some(rules)) => vec![Block::Rules(rules.clone())],
        Evidence::Conflict(None) => {
            vec![Block::remark(
                "no conflict was singled out at once; `why`, with `false` as its goal, looks for as long as it takes",
            )]
        }
        Evidence::Tower(proof) => tower::describe(proof),
        Evidence::Postulates(verdicts) => {
            vec![Block::Table(verdicts.iter().copied().map(postulate_row).collect())]
        }
        Evidence::ForeignAtoms(atoms) => {
            let atoms = Inline::Set(atoms.iter().map(ToString::to_string).collect());
            vec![Block::Line(phrase!["it uses ", atoms, ", outside V"])]
        }
        Evidence::Sides([left, right]) => {
            vec![Block::Line(
                [phrase!["the left side is "], side(left), phrase![", and the right side "], side(right)]
                    .concat(),
            )]
        }
    });
    Ok(blocks)
}

fn in_words(ground: Ground) -> &'static str {
    match ground {
        Ground::OnlySide(Side::Left) => "this satisfies the left side only",
        Ground::OnlySide(Side::Right) => "this satisfies the right side only",
        Ground::Relevant => {
            "this violates the formula, but differs from one of its models only in those atoms"
        }
        Ground::NoCondition(Condition::StrongestNecessary) => "it is not necessary",
        Ground::NoCondition(Condition::WeakestSufficient) => "it is not sufficient",
        Ground::NotBest(Condition::StrongestNecessary) => "it is necessary, but not the strongest",
        Ground::NotBest(Condition::WeakestSufficient) => "it is sufficient, but not the weakest",
        Ground::NoSuchStructure => "there is no such structure",
    }
}

fn side(compared: &Compared) -> Vec<Inline> {
    match compared {
        Compared::Set { is_complement: true, members } => phrase!["!", Inline::Set(members.clone())],
        Compared::Set { members, .. } => phrase![Inline::Set(members.clone())],
        Compared::Number(number) => phrase![number.map_or("never".into(), |number| number.to_string())],
    }
}

fn postulate_row((postulate, holds): (Postulate, bool)) -> Vec<String> {
    let (name, meaning) = match postulate {
        Postulate::Weakening => ("W", "weakening: f entails g"),
        Postulate::PositivePersistence => {
            ("PP", "positive persistence: g keeps the consequences of f that lack V")
        }
        Postulate::NegativePersistence => ("NP", "negative persistence: g adds no consequence that lacks V"),
        Postulate::Irrelevance => ("IR", "irrelevance: g does not depend on V"),
    };
    vec![format!("{name:<2}"), format!("{:<4}", yes_or_no(holds)), meaning.into()]
}

fn distinction(Distinction { depth, holder, formula }: &Distinction) -> Vec<Block> {
    let heading = format!("they differ at depth {depth}");
    let Some(formula) = formula else { return vec![Block::line(heading)] };
    let holder = holder.as_ref().map_or("only the first satisfies".into(), |(side, state)| {
        let [own, other] = if *side == Side::Left { ["first", "second"] } else { ["second", "first"] };
        format!("{} of the {own}, but no initial state of the {other}, satisfies", words::literal(state))
    });
    vec![Block::line(format!("{heading}; {holder}")), Block::Formula(formula.clone())]
}

/// Where several paths are needed to show the formula, the part that `cut` gives, if it is small and leaves something out.
fn branches(
    structure: &Structure,
    formula: &Formula,
    budget: &Budget,
    cut: impl FnOnce(&Kripke) -> Limited<Kripke>,
) -> Limited<Vec<Block>> {
    if !asks_for_path(formula) || formula.is_universal() {
        return Ok(Vec::new());
    }
    let part = budget.optional(EVIDENCE_STEPS, || cut(&structure.kripke))?;
    let whole = &structure.kripke;
    let is_whole =
        |part: &Kripke| (part.state_count(), part.edge_count()) == (whole.state_count(), whole.edge_count());
    let part = part.filter(|part| {
        part.state_count() <= LARGEST_PART_SHOWN && part.initial().len() == 1 && !is_whole(part)
    });
    Ok(Vec::from_iter(
        part.map(|part| Block::Model("Evidence", structure.with_evidence(&part).kripke.into())),
    ))
}

fn path(structure: &Structure, trace: &Trace, budget: &Budget) -> Limited<Vec<Block>> {
    let names = trace.names(&structure.kripke);
    let states = Inline::Path(names.clone());
    let heading = match &trace.end {
        End::Loop(index) => {
            phrase!["lasso: ", states, ", and round again from ", Inline::state(&names[*index])]
        }
        End::Satisfying(formula)
            if formula.size() > LARGEST_FORMULA_ON_PATH || formula.as_constant().is_some() =>
        {
            phrase!["path: ", states]
        }
        End::Satisfying(formula) => {
            let plain = Unchecked::from(tidy(formula, budget)?).instead_of(formula, budget)?;
            phrase!["path: ", states, ", and ", Inline::state(&names[names.len() - 1]), " satisfies ", plain]
        }
    };
    let mut blocks = vec![Block::Line(heading)];
    if !structure.types.valuation(&structure.kripke, trace.states[0]).is_empty() {
        blocks.extend(changes(structure, trace, &names, budget)?);
    }
    let part = match &trace.end {
        End::Satisfying(formula) => {
            branches(structure, formula, budget, |kripke| trace.alone(kripke, budget))?
        }
        End::Loop(_) => Vec::new(),
    };
    if part.is_empty() {
        blocks.push(Block::Trace(structure.with_evidence(&structure.kripke).kripke, trace.clone()));
    }
    blocks.extend(part);
    Ok(blocks)
}

/// A line for each state of the path, with the variables that change and what led to that.
fn changes(structure: &Structure, trace: &Trace, names: &[String], budget: &Budget) -> Limited<Vec<Block>> {
    let mut before = Vec::new();
    let mut lines = Vec::new();
    for (place, (&state, name)) in trace.states.iter().zip(names).enumerate() {
        let now = structure.types.valuation(&structure.kripke, state);
        budget.spend(200 + 20 * now.len())?;
        let changed = now.iter().enumerate().filter(|(index, pair)| before.get(*index) != Some(*pair));
        let values = Vec::from_iter(changed.map(|(_, (variable, value))| format!("{variable} = {value}")));
        let values = if values.is_empty() { "no change".into() } else { values.join(", ") };
        let step = place.checked_sub(1).map(|last| [trace.states[last], state]);
        let cause = step.map_or(Ok(String::new()), |step| cause(structure, step, budget))?;
        if place + 1 < names.len() || !matches!(trace.end, End::Loop(_)) {
            lines.push(Block::Line(phrase!["  ", Inline::state(name), format!(": {values}{cause}")]));
        } else if !cause.is_empty() {
            lines.push(Block::Line(phrase!["  back to ", Inline::state(name), cause]));
        }
        before = now;
    }
    Ok(lines)
}

/// Which process ran in a step, and on which inputs.
fn cause(structure: &Structure, step: [State; 2], budget: &Budget) -> Limited<String> {
    let Some(file) = &structure.file else { return Ok(String::new()) };
    let found = budget.optional(STEPS_FOR_INPUTS, || file.model.cause(&structure.kripke, step, budget))?;
    let Some(Cause { process, inputs }) = found.flatten() else { return Ok(String::new()) };
    let inputs = Vec::from_iter(inputs.iter().map(|(input, value)| format!("{input} = {value}"))).join(", ");
    let parts = [
        process.map(|name| format!("{name} ran")),
        (!inputs.is_empty()).then(|| format!("on input {inputs}")),
    ];
    Ok(format!("  ({})", Vec::from_iter(parts.into_iter().flatten()).join(" ")))
}
