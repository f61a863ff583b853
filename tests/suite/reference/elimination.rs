//! Forgetting by type elimination on pairs of a state and a type.
//!
//! A type gives a value to each hidden atom and each `EX` formula of the closure. A pair survives if every
//! successor of its state can be given a type, every true `EX` has a witness, and every until comes to an
//! end. The surviving pairs unwind to a model that is bisimilar to the structure but for the hidden atoms.

use super::formula::Formula::*;
use super::formula::{F, join, not, unary};
use super::structure::{Structure, Truth};

/// Formulas with more are too slow here.
const MOST_ELEMENTARY: usize = 8;

/// With `!`, connectives, `EX`, `EU` and `AU` only.
fn core(formula: &F) -> F {
    let until =
        |quantifier: &str, f: F, g: F| F::new(Binary(if quantifier == "E" { "EU" } else { "AU" }, f, g));
    let dual = |op: &str| if op.starts_with('E') { "A" } else { "E" };
    match &**formula {
        Not(f) => not(&core(f)),
        Connective(op, f, g) => join(op, &core(f), &core(g)),
        Unary("EX", f) => unary("EX", &core(f)),
        Unary("AX", f) => not(&unary("EX", &not(&core(f)))),
        Unary(op @ ("EF" | "AF"), f) => until(&op[..1], Constant(true).into(), core(f)),
        Unary(op, f) => not(&until(dual(op), Constant(true).into(), not(&core(f)))),
        Binary(op @ ("EU" | "AU"), f, g) => until(&op[..1], core(f), core(g)),
        Binary(op @ ("ER" | "AR"), f, g) => not(&until(dual(op), not(&core(f)), not(&core(g)))),
        Binary(op, f, g) => not(&until(dual(op), not(&core(g)), not(&join("|", &core(f), &core(g))))),
        _ => formula.clone(),
    }
}

/// The `EX` formula that carries an until on; for `AU`, by being false.
fn carrier(until: &F) -> F {
    unary("EX", &if matches!(**until, Binary("EU", ..)) { until.clone() } else { not(until) })
}

struct Closure {
    elementary: Vec<F>,
    untils: Vec<F>,
}

impl Closure {
    fn collect(&mut self, formula: &F, hidden: &str) {
        let add = |list: &mut Vec<F>, new: F| list.extend((!list.contains(&new)).then_some(new));
        match &**formula {
            Atom(atom) if hidden.contains(*atom) => add(&mut self.elementary, formula.clone()),
            Unary(..) => add(&mut self.elementary, formula.clone()),
            Binary(..) => {
                add(&mut self.elementary, carrier(formula));
                add(&mut self.untils, formula.clone());
            }
            _ => {}
        }
        match &**formula {
            Not(f) | Unary(_, f) => self.collect(f, hidden),
            Connective(_, f, g) | Binary(_, f, g) => {
                [f, g].into_iter().for_each(|side| self.collect(side, hidden))
            }
            _ => {}
        }
    }

    fn holds(&self, formula: &F, structure: &Structure, pair: (usize, usize)) -> bool {
        if let Some(index) = self.elementary.iter().position(|known| known == formula) {
            return pair.1 >> index & 1 == 1;
        }
        let of = |f: &F| self.holds(f, structure, pair);
        match &**formula {
            Constant(value) => *value,
            Atom(atom) => structure.labels[pair.0].contains(atom),
            Not(f) => !of(f),
            Connective("&", f, g) => of(f) && of(g),
            Connective("|", f, g) => of(f) || of(g),
            Connective("->", f, g) => !of(f) || of(g),
            Connective(_, f, g) => of(f) == of(g),
            Binary(op, f, g) => of(g) || of(f) && of(&carrier(formula)) == (*op == "EU"),
            other => panic!("{other} is not CTL"),
        }
    }
}

/// The states at which the result of forgetting holds; none if the formula is too large.
pub fn forgotten(formula: &F, hidden: &str, structure: &Structure) -> Option<Truth> {
    let (formula, mut closure) = (core(formula), Closure { elementary: Vec::new(), untils: Vec::new() });
    closure.collect(&formula, hidden);
    if closure.elementary.len() > MOST_ELEMENTARY {
        return None;
    }
    let types = 1 << closure.elementary.len();
    let pairs: Vec<(usize, usize)> =
        (0..structure.len()).flat_map(|state| (0..types).map(move |bits| (state, bits))).collect();
    let truth = |f: &F| -> Truth { pairs.iter().map(|pair| closure.holds(f, structure, *pair)).collect() };
    // For each pair, the `EX` formulas that it is a witness of.
    let (mut witnesses, mut demands) = (vec![0; pairs.len()], 0);
    for (index, each) in closure.elementary.iter().enumerate() {
        if let Unary(_, body) = &**each {
            demands |= 1 << index;
            truth(body)
                .into_iter()
                .zip(&mut witnesses)
                .for_each(|(value, bits)| *bits |= usize::from(value) << index);
        }
    }
    let options = |pair: usize, next: usize, among: &Truth| -> Vec<usize> {
        (next * types..(next + 1) * types)
            .filter(|to| among[*to] && witnesses[*to] & !pairs[pair].1 == 0)
            .collect()
    };
    let is_supported = |pair: usize, among: &Truth| {
        let each: Vec<Vec<usize>> =
            structure.next[pairs[pair].0].iter().map(|next| options(pair, *next, among)).collect();
        each.iter().all(|some| !some.is_empty())
            && each.concat().iter().fold(0, |all, to| all | witnesses[*to]) == pairs[pair].1 & demands
    };
    let mut alive = vec![true; pairs.len()];
    loop {
        let mut kept: Truth =
            (0..pairs.len()).map(|pair| alive[pair] && is_supported(pair, &alive)).collect();
        for until in &closure.untils {
            let Binary(op, _, goal) = &**until else { continue };
            let (claimed, mut ends) = (truth(until), truth(goal));
            ends.iter_mut().zip(&kept).for_each(|(ends, kept)| *ends &= kept);
            loop {
                let gets_closer = |pair: &usize| match *op {
                    "EU" => structure.next[pairs[*pair].0]
                        .iter()
                        .any(|next| !options(*pair, *next, &ends).is_empty()),
                    _ => is_supported(*pair, &ends),
                };
                let new: Vec<usize> = (0..pairs.len())
                    .filter(|pair| kept[*pair] && claimed[*pair] && !ends[*pair])
                    .filter(gets_closer)
                    .collect();
                if new.is_empty() {
                    break;
                }
                new.into_iter().for_each(|pair| ends[pair] = true);
            }
            (0..pairs.len()).for_each(|pair| kept[pair] &= !claimed[pair] || ends[pair]);
        }
        if kept == alive {
            let wanted = truth(&formula);
            return Some(
                (0..structure.len())
                    .map(|state| (state * types..(state + 1) * types).any(|pair| alive[pair] && wanted[pair]))
                    .collect(),
            );
        }
        alive = kept;
    }
}

/// A formula is satisfiable if forgetting all its atoms leaves `true`.
pub fn satisfiable(formula: &F, atoms: &str) -> Option<bool> {
    forgotten(formula, atoms, &Structure { labels: vec![Default::default()], next: vec![vec![0]] })
        .map(|truth| truth[0])
}
