//! Formulas as trees, and random ones.

use std::fmt;
use std::rc::Rc;

use fastrand::Rng;

pub type F = Rc<Formula>;

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Constant(bool),
    Atom(char),
    Variable(usize),
    Not(F),
    /// `&`, `|`, `->` or `<->`.
    Connective(&'static str, F, F),
    /// `EX`, `AG`, ...
    Unary(&'static str, F),
    /// `EU`, `AW`, ...
    Binary(&'static str, F, F),
    /// `mu` or `nu`, binding the variable with this number.
    Fixpoint(&'static str, usize, F),
}

use Formula::*;

impl Formula {
    pub fn last_operand(&self) -> Option<F> {
        match self {
            Not(f) | Unary(_, f) | Connective(_, _, f) | Binary(_, _, f) => Some(f.clone()),
            _ => None,
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Constant(value) => write!(out, "{value}"),
            Atom(atom) => write!(out, "{atom}"),
            Variable(number) => write!(out, "X{number}"),
            Not(f) => write!(out, "!{f}"),
            Connective(op, f, g) => write!(out, "({f} {op} {g})"),
            Unary(op, f) => write!(out, "{op} {f}"),
            Binary(op, f, g) => write!(out, "{}[{f} {} {g}]", &op[..1], &op[1..]),
            Fixpoint(op, number, f) => write!(out, "({op} X{number}. {f})"),
        }
    }
}

pub fn not(f: &F) -> F {
    if let Not(inner) = &**f { inner.clone() } else { Not(f.clone()).into() }
}

pub fn join(op: &'static str, f: &F, g: &F) -> F {
    Connective(op, f.clone(), g.clone()).into()
}

pub fn unary(op: &'static str, f: &F) -> F {
    Unary(op, f.clone()).into()
}

pub fn all(parts: impl IntoIterator<Item = F>) -> F {
    parts.into_iter().reduce(|f, g| join("&", &f, &g)).unwrap()
}

pub fn pick<T: Clone>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())].clone()
}

const UNARY: [&str; 6] = ["EX", "AX", "EF", "AF", "EG", "AG"];
const BINARY: [&str; 8] = ["EU", "AU", "EU", "AU", "EW", "AW", "ER", "AR"];

pub fn literal(rng: &mut Rng, atoms: &str) -> F {
    let atom = F::new(Atom(pick(rng, &atoms.chars().collect::<Vec<_>>())));
    if rng.bool() { atom } else { not(&atom) }
}

pub fn propositional(rng: &mut Rng, atoms: &str, depth: usize) -> F {
    if depth == 0 {
        return literal(rng, atoms);
    }
    join(
        pick(rng, &["&", "|", "->", "<->"]),
        &propositional(rng, atoms, depth - 1),
        &propositional(rng, atoms, depth - 1),
    )
}

pub fn ctl(rng: &mut Rng, atoms: &str, depth: usize) -> F {
    let (choice, sub) = (rng.usize(..40), |rng: &mut Rng| ctl(rng, atoms, depth.saturating_sub(1)));
    match choice {
        0 => Constant(rng.bool()).into(),
        _ if depth == 0 || choice < 6 => literal(rng, atoms),
        6..9 => not(&sub(rng)),
        9..20 => join(pick(rng, &["&", "&", "|", "|", "->", "<->"]), &sub(rng), &sub(rng)),
        20..34 => unary(pick(rng, &UNARY), &sub(rng)),
        _ => Binary(pick(rng, &BINARY), sub(rng), sub(rng)).into(),
    }
}

/// Conjuncts in the shapes that specifications have, with `p` and `q` as their signals.
pub fn specification(rng: &mut Rng) -> F {
    let (atoms, style) = (pick(rng, &["abp", "abpp", "abpq", "appq"]), rng.usize(..5));
    let conjunct = |rng: &mut Rng| {
        let (depth, small) = (rng.usize(..3), rng.usize(..2));
        let rule = |condition: F, body: F| unary("AG", &join("->", &condition, &body));
        match (style, rng.usize(..8)) {
            (0, _) => ctl(rng, atoms, depth + 1),
            (_, 0) => ctl(rng, atoms, small),
            (1, 1) => unary("AG", &join("<->", &literal(rng, "pq"), &ctl(rng, atoms, 1))),
            (2, 1..6) => rule(
                propositional(rng, atoms, small),
                unary(pick(rng, &["AX", "AX", "EX"]), &literal(rng, "p")),
            ),
            (2, _) => rule(literal(rng, atoms), literal(rng, atoms)),
            (3, _) => {
                let clause =
                    join("|", &join("|", &literal(rng, "pq"), &literal(rng, atoms)), &ctl(rng, "ab", small));
                if rng.bool() { unary("AG", &clause) } else { clause }
            }
            _ => rule(ctl(rng, atoms, small), ctl(rng, atoms, depth)),
        }
    };
    let count = if style == 3 { rng.usize(6..10) } else { rng.usize(2..5) };
    all((0..count).map(|_| conjunct(rng)))
}

/// A closed formula in which `mu` and `nu` alternate freely, and variables may be unguarded.
pub fn alternating(rng: &mut Rng, atoms: &str, depth: usize) -> F {
    fn open(rng: &mut Rng, atoms: &str, depth: usize, bound: usize) -> F {
        let sub = |rng: &mut Rng| open(rng, atoms, depth.saturating_sub(1), bound);
        match rng.usize(..20) {
            choice if depth > 0 && (bound == 0 || bound < 3 && choice < 7) => Fixpoint(
                pick(rng, &["mu", "nu"]),
                bound,
                open(rng, atoms, depth - usize::from(bound > 1), bound + 1),
            )
            .into(),
            choice if depth == 0 || choice == 7 => match rng.usize(..6) {
                _ if bound == 0 => literal(rng, atoms),
                0 | 1 => literal(rng, atoms),
                2 => Variable(rng.usize(..bound)).into(),
                _ => unary(pick(rng, &["EX", "AX"]), &Variable(rng.usize(..bound)).into()),
            },
            // The variable stays positive, but under two negations.
            13 => join("->", &unary(pick(rng, &UNARY), &not(&sub(rng))), &literal(rng, atoms)),
            8 | 9 => unary(pick(rng, &UNARY), &sub(rng)),
            10..13 => join(pick(rng, &["&", "|"]), &literal(rng, atoms), &sub(rng)),
            _ => join(pick(rng, &["&", "|"]), &sub(rng), &sub(rng)),
        }
    }
    let formula = open(rng, atoms, depth, 0);
    if rng.bool() { formula } else { not(&formula) }
}

/// A `where` with up to four equations, and its meaning written with nested binders.
pub fn system(rng: &mut Rng, atoms: &str) -> (String, F) {
    fn body(rng: &mut Rng, atoms: &str, count: usize, depth: usize) -> F {
        let sub = |rng: &mut Rng| body(rng, atoms, count, depth - 1);
        match rng.usize(..12) {
            0 => Variable(rng.usize(..count)).into(),
            choice if depth == 0 || choice < 3 => {
                unary(pick(rng, &["EX", "AX"]), &Variable(rng.usize(..count)).into())
            }
            3..8 => join(pick(rng, &["&", "|"]), &ctl(rng, atoms, 0), &sub(rng)),
            8 => unary(pick(rng, &UNARY), &sub(rng)),
            _ => join(pick(rng, &["&", "|"]), &sub(rng), &sub(rng)),
        }
    }
    /// An equation sees the binders of earlier ones that enclose it, and solves all others anew.
    fn nested(f: &F, equations: &[(&'static str, F)], enclosing: &[Option<usize>]) -> F {
        let sub = |f| nested(f, equations, enclosing);
        match &**f {
            Variable(own) => match enclosing.iter().position(|binder| *binder == Some(*own)) {
                Some(number) => Variable(number).into(),
                None => {
                    let earlier = enclosing.iter().map(|binder| binder.filter(|other| other < own));
                    let (seen, (op, definition)) =
                        (Vec::from_iter(earlier.chain([Some(*own)])), &equations[*own]);
                    Fixpoint(op, enclosing.len(), nested(definition, equations, &seen)).into()
                }
            },
            Connective(op, f, g) => join(op, &sub(f), &sub(g)),
            Unary(op, f) => unary(op, &sub(f)),
            _ => f.clone(),
        }
    }
    let count = rng.usize(2..=4);
    let equations: Vec<_> =
        (0..count).map(|_| (pick(rng, &["mu", "nu"]), body(rng, atoms, count, 2))).collect();
    let (start, rows) = (F::new(Variable(rng.usize(..count))), equations.iter().enumerate());
    let rows: Vec<String> =
        rows.map(|(own, (op, definition))| format!("{op} X{own} = {definition}")).collect();
    (format!("({start} where {{ {} }})", rows.join("; ")), nested(&start, &equations, &[]))
}

/// A formula that uses a few parts again and again, in brackets of every shape.
pub fn repetitive(rng: &mut Rng, atoms: &str) -> F {
    let mut parts: Vec<F> = [atoms, atoms, atoms, "p"].map(|from| literal(rng, from)).into();
    let junctor = pick(rng, &["&", "&", "|"]);
    for _ in 0..rng.usize(2..7) {
        let (one, other) = (pick(rng, &parts), pick(rng, &parts));
        parts.push(match rng.usize(..8) {
            0 => unary(pick(rng, &UNARY), &one),
            1 => join(pick(rng, &["&", "|", "->"]), &one, &other),
            _ => join(junctor, &one, &other),
        });
    }
    let (one, other) = (pick(rng, &parts[4..]), pick(rng, &parts[4..]));
    match rng.usize(..4) {
        0 => join(
            pick(rng, &["&", "|", "->"]),
            &unary(pick(rng, &UNARY), &one),
            &unary(pick(rng, &UNARY), &other),
        ),
        _ => Binary(pick(rng, &["AW", "EW", "AU", "EU", "AR", "ER"]), one, other).into(),
    }
}

/// Rules in the usual patterns, which set, use and tie the signal `p`.
pub fn controller(rng: &mut Rng) -> F {
    let [a, b, p] = ['a', 'b', 'p'].map(|atom| F::new(Atom(atom)));
    let rule = |condition: &F, body: F| unary("AG", &join("->", condition, &body));
    let until = |op, hold: &F, goal: &F| F::new(Binary(op, hold.clone(), goal.clone()));
    let sets = [unary("AX", &p), unary("AF", &p), unary("EF", &p), until("AU", &not(&b), &p)];
    let uses = [b.clone(), unary("AX", &b), unary("AF", &b)];
    let ties = [
        not(&p),
        rule(&p, unary("AF", &not(&p))),
        rule(&p, until("AW", &p, &b)),
        rule(&join("&", &p, &not(&a)), unary("AX", &p)),
        rule(&join("&", &p, &a), unary("AX", &not(&p))),
        unary("AG", &unary("EF", &not(&p))),
    ];
    all([rule(&a, pick(rng, &sets)), rule(&p, pick(rng, &uses)), pick(rng, &ties)])
}
