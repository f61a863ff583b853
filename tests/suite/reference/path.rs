//! Path formulas and lassos. On a lasso `A` says nothing, so a path formula is kept as the one with `A` everywhere.

use fastrand::Rng;

use super::formula::Formula::*;
use super::formula::{F, all, join, literal, not, pick, unary};
use super::structure::Structure;

pub fn ltl(rng: &mut Rng, atoms: &str, depth: usize) -> F {
    let choice = rng.usize(..20);
    let operand = |rng: &mut Rng| ltl(rng, atoms, depth.saturating_sub(1));
    match choice {
        _ if depth == 0 || choice < 2 => literal(rng, atoms),
        2 => not(&operand(rng)),
        3..9 => join(pick(rng, &["&", "|", "->", "<->"]), &operand(rng), &operand(rng)),
        9..16 => unary(pick(rng, &["AX", "AX", "AF", "AG"]), &operand(rng)),
        _ => Binary(pick(rng, &["AU", "AU", "AW", "AR"]), operand(rng), operand(rng)).into(),
    }
}

/// A few rules under `G`, with `p` and `q` as their signals.
pub fn rules(rng: &mut Rng) -> F {
    let atoms = pick(rng, &["abp", "abpp", "abpq"]);
    let count = rng.usize(2..4);
    let rule = |rng: &mut Rng| {
        let [premise, conclusion] = [2, 3].map(|bound| {
            let depth = rng.usize(..bound);
            ltl(rng, atoms, depth)
        });
        let body = join(pick(rng, &["->", "->", "->", "<->"]), &premise, &conclusion);
        if rng.u8(..6) == 0 { body } else { unary("AG", &body) }
    };
    all((0..count).map(|_| rule(rng)))
}

/// Its text without the quantifiers.
pub fn written(formula: &F) -> String {
    match &**formula {
        Not(f) => format!("!{}", written(f)),
        Connective(op, f, g) => format!("({} {op} {})", written(f), written(g)),
        Unary(op, f) => format!("{} {}", &op[1..], written(f)),
        Binary(op, f, g) => format!("({} {} {})", written(f), &op[1..], written(g)),
        leaf => leaf.to_string(),
    }
}

/// The formula or its negation with `!` on atoms only. Each path of a model of that is a model too.
pub fn universal(formula: &F, positive: bool) -> F {
    let same = |f: &F| universal(f, positive);
    let either = |own: &'static str, dual: &'static str| if positive { own } else { dual };
    match &**formula {
        Not(f) => universal(f, !positive),
        Connective("&", f, g) => join(either("&", "|"), &same(f), &same(g)),
        Connective("|", f, g) => join(either("|", "&"), &same(f), &same(g)),
        Connective("->", f, g) => same(&join("|", &not(f), g)),
        Connective(_, f, g) => same(&join("&", &join("->", f, g), &join("->", g, f))),
        Unary("AX", f) => unary("AX", &same(f)),
        Unary("AF", f) => unary(either("AF", "AG"), &same(f)),
        Unary(_, f) => unary(either("AG", "AF"), &same(f)),
        Binary("AU", f, g) => Binary(either("AU", "AR"), same(f), same(g)).into(),
        Binary("AR", f, g) => Binary(either("AR", "AU"), same(f), same(g)).into(),
        Binary(_, f, g) => same(&Binary("AR", g.clone(), join("|", f, g)).into()),
        _ if positive => formula.clone(),
        _ => not(formula),
    }
}

pub fn lasso(rng: &mut Rng, atoms: &str, most_states: usize) -> Structure {
    let mut structure = Structure::random(rng, atoms, most_states);
    let count = structure.len();
    structure.next = (1..count).chain([rng.usize(..count)]).map(|to| vec![to]).collect();
    structure
}

/// All lassos of the structure with at most so many states.
pub fn lassos_of(structure: &Structure, most_states: usize) -> Vec<Structure> {
    let mut found = Vec::new();
    let mut paths = vec![vec![0]];
    while let Some(path) = paths.pop() {
        let successors = &structure.next[path[path.len() - 1]];
        for back in (0..path.len()).filter(|back| successors.contains(&path[*back])) {
            let labels = path.iter().map(|state| structure.labels[*state].clone()).collect();
            found
                .push(Structure { labels, next: (1..path.len()).chain([back]).map(|to| vec![to]).collect() });
        }
        let longer = successors.iter().map(|next| [&path[..], &[*next]].concat());
        paths.extend(longer.filter(|path| path.len() <= most_states));
    }
    found
}
