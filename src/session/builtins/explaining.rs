//! Why something follows, what changed, and the evidence of an answer as a value.

use super::{Builtin, F, G, Parameter, SetRole, V};
use crate::base::{Name, OrderedSet};
use crate::decide::cores::{Premises, Support};
use crate::decide::small_model;
use crate::forget::difference::difference;
use crate::formula::Formula;
use crate::kripke::Kripke;
use crate::render::document::Block;
use crate::session::call::Call;
use crate::session::error::Error;
use crate::session::explain::{Names, rules_of};
use crate::session::questions::counter_example;
use crate::session::term::Term;
use crate::session::value::{Structure, Value};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "why",
        forms: &[&[F, G]],
        role: SetRole::None,
        summary: "A minimal set of the conjuncts of f that entails g; with false for g, a conflict.",
        example: "why(AG(a -> AX h) & AG(c -> d) & AG(h -> AF b), AG(a -> AF b))\n#> AG(a -> AX h) & AG(h -> AF b)",
        run: why,
    },
    Builtin {
        name: "diff",
        forms: &[&[F, G], &[F, G, V]],
        role: SetRole::Kept,
        summary: "CTL rules over V, or over the atoms of both, that f entails and g does not; true if there is none.",
        example: "diff(AG(a -> AX h) & AG(h -> AF b), AG(a -> EF b))\n#> AG(a -> AX AF b)",
        run: diff,
    },
    Builtin {
        name: "evidence",
        forms: &[&[Parameter::Value("q")]],
        role: SetRole::None,
        summary: "The model, counter-model, path or formula behind a question or an earlier answer, as a value.",
        example: "evidence(AG EF p |= AG AF p) |= EF EG !p\n#> yes\n#> lasso: s0 -> s0, and round again from s0",
        run: evidence,
    },
];

fn why(call: &Call) -> Result<Value, Error> {
    let (whole, goal, given, names) =
        (call.worded(0)?, call.worded(1)?, call.given()?, Names::of(call.context));
    let (rules, goals) = (rules_of(&whole), rules_of(&goal));
    let (premises, mut sources) = (Premises::new(&rules, &given, call.budget), Vec::new());
    for part in &goals {
        match premises.support(&premises.all(), part)? {
            Support::Rules(enough) => sources.push(premises.minimal(enough, part)?),
            Support::None(known) => return counter_example(call, whole.and(&part.not()), known, ""),
        }
    }
    let mut needed: Vec<usize> =
        sources.iter().flatten().copied().collect::<OrderedSet<_>>().into_iter().collect();
    needed.sort_unstable();
    if goals.len() > 1 {
        // A rule that is a source of one conjunct may not be needed beside those of the others.
        for place in needed.clone().into_iter().rev() {
            let (others, mut found): (Vec<usize>, _) =
                (needed.iter().copied().filter(|other| *other != place).collect(), sources.clone());
            let mut is_needless = true;
            for (part, own) in goals.iter().zip(&mut found).filter(|(_, own)| own.contains(&place)) {
                let Support::Rules(enough) = premises.support(&others, part)? else {
                    is_needless = false;
                    break;
                };
                *own = premises.minimal(enough, part)?;
            }
            if is_needless {
                (needed, sources) = (others, found);
            }
        }
        call.context.note(attribution(call, &goals, &sources, &|place| {
            (rules[place].clone(), names.caption(&rules[place], &whole))
        })?);
    }
    let mut term = Term::from(Formula::all(needed.iter().map(|place| rules[*place].clone())));
    term.captions = needed.iter().map(|place| names.caption(&rules[*place], &whole)).collect();
    Ok(Value::Formula(term))
}

/// For each conjunct of the goal, the rules that it comes from.
fn attribution(
    call: &Call,
    goals: &[Formula],
    sources: &[Vec<usize>],
    rule: &dyn Fn(usize) -> (Formula, Option<String>),
) -> Result<String, Error> {
    call.context.with_printer(|printer| {
        let mut lines = vec!["where each conjunct comes from".to_owned()];
        for (goal, own) in goals.iter().zip(sources) {
            lines.push(format!("  {}", printer.formula(goal)?.replace('\n', "\n  ")));
            lines.extend(own.is_empty().then(|| "    holds anyway".to_owned()));
            for (formula, caption) in own.iter().map(|place| rule(*place)) {
                let caption = caption.map_or(String::new(), |caption| format!("   # {caption}"));
                lines.push(format!(
                    "    from {}{caption}",
                    printer.formula(&formula)?.replace('\n', "\n    ")
                ));
            }
        }
        Ok(lines.join("\n"))
    })
}

fn diff(call: &Call) -> Result<Value, Error> {
    let (old, new) = (call.worded(0)?, call.worded(1)?);
    let kept = call.set()?.map_or_else(|| call.in_common(&old.atoms(), &new.atoms()), Ok)?;
    let lost = difference(&old, &new, &kept, &call.given()?, call.effort(), call.budget)?;
    let (names, mut term) = (Names::of(call.context), Term::from(Formula::all(lost)));
    term.captions = term.exact().conjuncts().iter().map(|rule| names.caption(rule, &old)).collect();
    Ok(Value::Formula(term))
}

fn evidence(call: &Call) -> Result<Value, Error> {
    if call.value(0).verdict().is_none() {
        return Err(call.expected(0, "a question, or an earlier answer such as `_`"));
    }
    let structure = |name: &str, kripke: Kripke| {
        Ok(Value::Structure(Structure { kripke, name: Some(Name::new(name)), smv: None, witness_of: None }))
    };
    for block in call.value(0).evidence(call.budget)? {
        match block {
            Block::Model(name, figure) => return structure(name, figure.structure.clone()),
            Block::Trace(whole, trace) => return structure("Path", trace.alone(whole)),
            Block::ModelOf(formula) => {
                let model = small_model(formula, None, call.budget)?;
                let model =
                    model.ok_or_else(|| call.error("the model found fails its check; please report this"))?;
                return structure("Witness", call.types.completed(&model, &formula.atoms(), call.budget)?);
            }
            Block::Formula(formula) => return Ok(formula.clone().into()),
            Block::Rules(rules) => {
                let mut term = Term::from(Formula::all(rules.iter().map(|(rule, _)| rule.clone())));
                term.captions = rules.iter().map(|(_, caption)| caption.clone()).collect();
                return Ok(Value::Formula(term));
            }
            _ => {}
        }
    }
    Err(call.error_at(0, "this answer has no model, path or formula behind it"))
}
