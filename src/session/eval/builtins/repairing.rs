//! From a structure that fails a goal to one that meets it.

use super::{Builtin, F, G, K, SetRole, V};
use crate::base::counted;
use crate::formula::{Atom, Formula};
use crate::logic::{Fault, Repaired, Set, Structure};
use crate::render::structure::set;
use crate::repair::Rank;
use crate::session::error::Error;
use crate::session::eval::call::Call;
use crate::session::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "repair",
        forms: &[&[K, F], &[K, F, V]],
        role: SetRole::Kept,
        summary: "Short rules under which K satisfies f, when only the next values of V can be steered; true if it does already, and false if there are none.",
        example: "repair(K, AG AF se)\n#> AG(d | s | se)",
        run: repair,
    },
    Builtin {
        name: "restrict",
        forms: &[&[K, G]],
        role: SetRole::None,
        summary: "The largest part of K that satisfies g, which is made of conditions on the start and of rules AG c and AG(c -> AX d).",
        example: "states(restrict(K, AG(s -> AX se)))\n#> {s0, s1, s2}",
        run: restrict,
    },
    Builtin {
        name: "blame",
        forms: &[&[K, F]],
        role: SetRole::None,
        summary: "A smallest set of the signals of f whose behaviour has to change for K to satisfy f.",
        example: "blame(K, AG AF se & AG(d -> AX s))\n#> {se}",
        run: blame,
    },
];

const NO_MODEL: &str = "it contradicts itself or the types of its variables";

fn restrict(call: &Call) -> Result<Value, Error> {
    match call.scope.restrict(call.structure(0)?, call.sentence(1)?) {
        Ok(part) => Ok(part.into()),
        Err(Fault::NoRestriction(rule)) => {
            let text = call.context.with_printer(|printer| printer.formula(&rule))?;
            let subject = if text.contains('\n') { "a part of this".into() } else { format!("`{text}`") };
            Err(call.error_at(1, format!(
                "`restrict` cannot take {subject}; it takes conditions on the start, `AG c`, `AG(c -> AX d)` and `G` over a formula \
                that looks one step ahead, joined by `&`, where c and d have no temporal operator. `repair` finds such rules for any goal"
            )))
        }
        Err(fault) => Err(fault.into()),
    }
}

fn repair(call: &Call) -> Result<Value, Error> {
    let structure = call.structure(0)?;
    let Some(repaired) = call.scope.repair(structure, call.sentence(1)?)? else {
        let hint = match call.quoted(0).zip(call.quoted(1)) {
            _ if call.scope.is_hopeless(call.sentence(1)?)? => format!(", since {NO_MODEL}"),
            Some((model, goal)) => {
                format!("; `blame({model}, {goal})` gives the signals that have to behave differently")
            }
            None => String::new(),
        };
        let means = if call.count() == 3 { "steering only those signals" } else { "forbidding steps" };
        call.context.note(format!("no way of {means} makes the goal hold{hint}"));
        return Ok(Formula::constant(false).into());
    };
    if repaired.rules.exact().as_constant().is_none() {
        call.context.note(summary(call, structure, &repaired)?);
    }
    let caveat = match repaired.rank {
        Rank::Greatest => None,
        Rank::Plainer => Some(
            "another repair keeps more steps, but its rules would have to remember which process or input came before",
        ),
        Rank::Unsettled => Some(
            "it is not proved that no other repair keeps all these steps and more; `:set effort` makes the search longer",
        ),
    };
    caveat.into_iter().for_each(|note| call.context.note(note.into()));
    Ok(repaired.rules.into())
}

/// How much remains, and what becomes of the file's specifications.
fn summary(call: &Call, structure: &Structure, repaired: &Repaired) -> Result<String, Error> {
    let before = call.scope.extent(structure)?;
    let after = call.scope.extent(&repaired.structure)?;
    let mut text = format!(
        "these rules leave {} of {} and {} of {}",
        after.states,
        counted(before.states, "state"),
        after.steps,
        counted(before.steps, "step")
    );
    if after.unfair > before.unfair {
        text += &format!(
            " ({} with no fair path left, where the goal asks nothing)",
            counted(after.unfair, "state")
        );
    }
    let Some(file) = structure.file.as_ref().filter(|file| !file.model.specifications.is_empty()) else {
        return Ok(text);
    };
    let verdicts = |structure| call.scope.verdicts(file, Some(structure));
    let (before, after) =
        match verdicts(structure).and_then(|before| Ok((before, verdicts(&repaired.structure)?))) {
            Err(Fault::Uncheckable { .. }) => return Ok(text),
            outcome => outcome?,
        };
    let turned_to = |verdict: bool| {
        let numbers =
            (1..).zip(before.iter().zip(&after)).filter(|(_, (old, new))| old != new && **new == Ok(verdict));
        match &Vec::from_iter(numbers.map(|(number, _): (usize, _)| number.to_string()))[..] {
            [] => "no specification".to_owned(),
            [only] => format!("specification {only}"),
            [others @ .., last] => format!("specifications {} and {last}", others.join(", ")),
        }
    };
    text += &match (before == after, turned_to(true), turned_to(false)) {
        (true, ..) => "; no specification of the file changes its verdict".into(),
        (_, mended, broken) => format!("; they mend {mended} and break {broken}"),
    };
    Ok(text)
}

fn blame(call: &Call) -> Result<Value, Error> {
    let sets = call.scope.blame(call.structure(0)?, call.sentence(1)?)?;
    let Some((first, others)) = sets.split_first() else {
        return Err(
            call.error_at(1, format!("this formula has no model, so no change can make it hold: {NO_MODEL}"))
        );
    };
    if !others.is_empty() {
        let spelt = |signals: &Vec<Atom>| set(signals.iter().map(|signal| signal.as_str()));
        call.context
            .note(format!("as few would do with {}", Vec::from_iter(others.iter().map(spelt)).join(" or ")));
    }
    Ok(Value::Set(Set::typed(first.iter().copied())))
}
