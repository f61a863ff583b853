//! Questions about formulas, and their other forms.

use super::{Builtin, F, G, K, Parameter, SetRole, T, V};
use crate::formula::{Formula, Quantifier, Time};
use crate::logic::{Answer, Ground, Remark, Set};
use crate::session::error::Error;
use crate::session::eval::call::Call;
use crate::session::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    Builtin {
        name: "sat",
        forms: &[&[F]],
        role: SetRole::None,
        summary: "Whether f has a model.",
        example: "sat(AG p & EF !p)\n#> no\n#> AG p & EF !p",
        run: |call| Ok(call.scope.is_satisfiable(call.sentence(0)?, || call.context.captions())?.into()),
    },
    Builtin {
        name: "valid",
        forms: &[&[F]],
        role: SetRole::None,
        summary: "Whether f holds in every structure.",
        example: "valid(AG p -> AF p)\n#> yes",
        run: |call| Ok(call.scope.entails(&Formula::constant(true), &call.formula(0)?)?.into()),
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
        summary: "The formula which says that every path satisfies the path formula f; it is also written A(f).",
        example: "ltl(G(p -> F q))\n#> AG(p -> AF q)",
        run: |call| Ok(call.sentence(0)?.quantified(Quantifier::All, call.scope.effort, call.budget)?.into()),
    },
    Builtin {
        name: "paths",
        forms: &[&[F]],
        role: SetRole::None,
        summary: "The path formula that holds on exactly the paths of the models of f.",
        example: "paths(AF AG p & AG EF q)\n#> F G p",
        run: |call| Ok(call.scope.paths(call.sentence(0)?)?.into()),
    },
    Builtin {
        name: "substitute",
        forms: &[&[F, Parameter::Value("p"), G]],
        role: SetRole::None,
        summary: "The formula f with the formula g for the atom p.",
        example: "substitute(AG(p -> AF q), q, a & EX b)\n#> AG(p -> AF(a & EX b))",
        run: substitute,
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
        summary: "Whether f is written with the operators of CTL only.",
        example: "is_ctl(nu Z. p & AX AX Z)\n#> no",
        run: |call| is_plain(call, Time::Branching),
    },
    Builtin {
        name: "is_ltl",
        forms: &[&[F]],
        role: SetRole::None,
        summary: "Whether f is a path formula without mu and nu.",
        example: "is_ltl(G(p -> F q))\n#> yes",
        run: |call| is_plain(call, Time::Linear),
    },
    Builtin {
        name: "atoms",
        forms: &[&[Parameter::Value("x")]],
        role: SetRole::None,
        summary: "The atoms of a formula or a structure.",
        example: "atoms(K)\n#> {d, s, se}",
        run: atoms,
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

fn is_plain(call: &Call, time: Time) -> Result<Value, Error> {
    Ok(Answer::plain(call.worded(0)?.is_plain_in(time)).into())
}

fn substitute(call: &Call) -> Result<Value, Error> {
    let formula = call.worded(0)?;
    let atom = call.as_atom(1).ok_or_else(|| call.expected(1, "an atom"))?;
    if !formula.atoms().contains(&atom) {
        call.context
            .logic_remarks
            .add(Remark::StrayMember { member: atom, known: Vec::from_iter(formula.atoms()) });
    }
    Ok(formula.replace_atom(atom, &call.worded(2)?).into())
}

fn witness(call: &Call) -> Result<Value, Error> {
    let like = (call.count() == 3).then(|| call.structure(2)).transpose()?;
    Ok(match call.scope.witness(&call.formula(0)?, like)? {
        Some(structure) => structure.into(),
        None => Answer::plain(false).on_ground(Ground::NoSuchStructure).into(),
    })
}

fn simplify(call: &Call) -> Result<Value, Error> {
    let assumption = (call.count() == 2).then(|| call.assumption(1)).transpose()?;
    Ok(call.scope.simplify(call.sentence(0)?, assumption.as_ref())?.into())
}

fn atoms(call: &Call) -> Result<Value, Error> {
    let atoms = match call.value(0) {
        Value::Structure(structure) => structure.shown(call.budget)?.atoms(),
        Value::Formula(_) => call.worded(0)?.atoms(),
        _ => return Err(call.expected(0, "a formula or a structure")),
    };
    Ok(Value::Set(Set::of_atoms(&atoms, &call.scope.types, call.budget)?))
}

fn size(call: &Call) -> Result<Value, Error> {
    Ok(Value::Number(match call.value(0) {
        Value::Formula(_) => Some(call.worded(0)?.size())
            .filter(|size| *size < u64::MAX)
            .ok_or_else(|| call.error("written out, this formula is too large to count in 64 bits"))?,
        Value::Structure(structure) => structure.kripke.state_count() as u64,
        Value::Set(Set::Listed(names)) => names.len() as u64,
        Value::Set(Set::States(_, states)) => states.count_ones(..) as u64,
        Value::Set(Set::AllBut(_)) => return Err(call.error_at(0, "a complement has no size by itself")),
        Value::Tree(forest) => forest.nodes.len() as u64,
        _ => return Err(call.expected(0, "a formula, a structure or a set")),
    }))
}
