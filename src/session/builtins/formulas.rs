//! Questions about formulas, and their other forms.

use super::conditions::theory;
use super::{Builtin, F, K, Parameter, SetRole, T, V};
use crate::decide::{self, Verdict};
use crate::formula::Formula;
use crate::kripke::Kripke;
use crate::render::document::Block;
use crate::session::call::Call;
use crate::session::error::Error;
use crate::session::questions::{entailment, satisfiability};
use crate::session::term::Term;
use crate::session::value::{Set, Structure, Value};
use crate::simplify::Theory;
use crate::simplify::door::{CHEAP_PROOF, Unchecked};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "sat",
        forms: &[&[F]],
        role: SetRole::None,
        summary: "Whether f has a model.",
        example: "sat(AG p & EF !p)\n#> no\n#> AG p & EF !p",
        run: satisfiability,
    },
    Builtin {
        name: "valid",
        forms: &[&[F]],
        role: SetRole::None,
        summary: "Whether f holds in every structure.",
        example: "valid(AG p -> AF p)\n#> yes",
        run: |call| entailment(call, &Formula::constant(true), &call.formula(0)?, ""),
    },
    Builtin {
        name: "witness",
        forms: &[&[F], &[F, V, K]],
        role: SetRole::Ignored,
        summary: "A model of f; or one that is also V-bisimilar to K. If there is none, the answer no.",
        example: "size(witness(EX(s & p) & EX !p, {p}, K))\n#> 5",
        run: witness,
    },
    Builtin {
        name: "simplify",
        forms: &[&[F], &[F, T]],
        role: SetRole::None,
        summary: "A short formula over the atoms of f that is equivalent to f, or equivalent under T.",
        example: "simplify(p & AX AG p)\n#> AG p",
        run: simplify,
    },
    Builtin {
        name: "ltl",
        forms: &[&[Parameter::Path]],
        role: SetRole::None,
        summary: "The formula which says that every path satisfies f, a formula of LTL over X, F, G, U, W and R.",
        example: "ltl(G(p -> F q))\n#> AG(p -> AF q)",
        run: |call| match call.value(0) {
            Value::Linear(linear) => {
                Ok(Value::Formula(Term::of_linear(linear.clone(), call.effort(), call.budget)?))
            }
            _ => Err(call.expected(0, "a formula of LTL")),
        },
    },
    Builtin {
        name: "nnf",
        forms: &[&[F]],
        role: SetRole::None,
        summary: "Negation normal form.",
        example: "nnf(!AG(p -> AF q))\n#> EF(p & EG !q)",
        run: |call| Ok(call.worded(0)?.nnf().into()),
    },
    Builtin {
        name: "enf",
        forms: &[&[F]],
        role: SetRole::None,
        summary: "The paper's existential normal form, which has only !, |, EX, EG and E[ U ].",
        example: "enf(AF p)\n#> !EG !p",
        run: |call| Ok(call.worded(0)?.enf().into()),
    },
    Builtin {
        name: "is_ctl",
        forms: &[&[F]],
        role: SetRole::None,
        summary: "Whether f is written without mu and nu.",
        example: "is_ctl(nu Z. p & AX AX Z)\n#> no",
        run: |call| Ok(Value::plain_answer(!call.worded(0)?.has_fixpoint())),
    },
    Builtin {
        name: "atoms",
        forms: &[&[Parameter::Value("x")]],
        role: SetRole::None,
        summary: "The atoms of a formula or a structure.",
        example: "atoms(K)\n#> {d, s, se}",
        run: |call| match call.value(0) {
            Value::Structure(structure) => Ok(Value::Set(Set::of_atoms(&structure.kripke.atoms()))),
            Value::Formula(_) => Ok(Value::Set(Set::of_atoms(&call.worded(0)?.atoms()))),
            _ => Err(call.expected(0, "a formula or a structure")),
        },
    },
    Builtin {
        name: "size",
        forms: &[&[Parameter::Value("x")]],
        role: SetRole::None,
        summary: "The number of operators and leaves of a formula, of states of a structure, or of members of a set.",
        example: "size(AG(p -> AF q))\n#> 5",
        run: size,
    },
];

fn witness(call: &Call) -> Result<Value, Error> {
    let (formula, mut demands) = (call.formula(0)?.and(&call.given()?).folded(), Vec::new());
    if call.count() == 3 {
        let structure = call
            .structure(2)?
            .kripke
            .on_atoms(&(&call.universe() - &call.ignored()?))
            .minimized(call.budget)?;
        let like = |state: &_| structure.starting_at([*state]).reachable().characterizing_system();
        demands.extend(structure.initial().iter().map(|state| formula.and(&like(state))));
    } else {
        demands.push(formula);
    }
    let mut models = Vec::new();
    for demand in &demands {
        let Verdict::Satisfiable(known) = decide::decide(demand, call.budget)? else {
            return Ok(Value::answer_with(false, vec![Block::remark("there is no such structure")]));
        };
        models.push(
            decide::small_model(demand, known, call.budget)?
                .ok_or_else(|| call.error("the model found fails its check; please report this"))?,
        );
    }
    let kripke = call.types.completed(
        &Kripke::union(&models.iter().collect::<Vec<_>>()),
        &call.universe(),
        call.budget,
    )?;
    Ok(Value::Structure(Structure {
        kripke,
        name: Some(crate::base::Name::new("Witness")),
        smv: None,
        witness_of: Some(Formula::any(demands)),
    }))
}

fn simplify(call: &Call) -> Result<Value, Error> {
    let (formula, shortener) = (call.worded(0)?, call.shortener()?);
    let theory = (call.count() == 2).then(|| theory(call, 1)).transpose()?;
    let short = match &theory {
        Some(theory) => shortener.shorten_under(&formula, theory)?,
        None => shortener.shorten(&formula)?,
    };
    let assumed = call.under_given(theory.clone().unwrap_or(Theory::Formula(Formula::constant(true))))?;
    let short = Unchecked::from(short).check(&formula, Some(&assumed), CHEAP_PROOF, call.budget)?.formula;
    let is_better = (short.has_fixpoint(), short.size()) <= (formula.has_fixpoint(), formula.size());
    let short = if is_better { short } else { formula };
    // As a draft, it gets the note that no CTL form was found when it is shown.
    let term = call.draft([], move |_, _, _| Ok(short.clone()))?;
    call.result(term.unique_under(theory))
}

fn size(call: &Call) -> Result<Value, Error> {
    Ok(Value::Number(match call.value(0) {
        Value::Formula(_) => Some(call.worded(0)?.size())
            .filter(|size| *size < u64::MAX)
            .ok_or_else(|| call.error("written out, this formula is too large to count in 64 bits"))?,
        Value::Structure(structure) => structure.kripke.state_count() as u64,
        Value::Set(Set::Names(names)) => names.len() as u64,
        Value::Set(Set::States(_, states)) => states.count_ones(..) as u64,
        Value::Set(Set::AllBut(_)) => return Err(call.error_at(0, "a complement has no size by itself")),
        Value::Tree(forest) => forest.nodes.len() as u64,
        _ => return Err(call.expected(0, "a formula, a structure or a set")),
    }))
}
