//! Random formulas, and a check of their meaning that shares nothing with the engine, for the unit tests.

use std::collections::HashMap;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::formula::{Atom, Binary, Extremum, Formula, Junctor, Kind, Quantifier, Time, Unary, Variable};

const ATOMS: [&str; 4] = ["a", "b", "c", "d"];

pub fn literal(rng: &mut Rng, atoms: &[&str]) -> Formula {
    Formula::atom(Atom::new(atoms[rng.usize(..atoms.len())])).signed(rng.u8(..3) > 0)
}

/// Long conjunctions and disjunctions are frequent, and so are repeats in them.
pub fn ctl(rng: &mut Rng, atoms: &[&str], depth: usize) -> Formula {
    let quantifier = Quantifier::All.signed(rng.bool());
    let choice = rng.usize(..14);
    if depth == 0 || choice < 2 {
        return literal(rng, atoms);
    }
    let [one, other] = [(); 2].map(|()| ctl(rng, atoms, depth - 1));
    match choice {
        2 => one.not(),
        3 => one.implies(&other),
        4 => one.iff(&other),
        5 | 6 => Formula::junction(Junctor::And.signed(choice == 5), [one, other]),
        7 | 8 => Formula::junction(Junctor::And.signed(choice == 7), [one.clone(), other, one]),
        9..12 => one.under(quantifier, [Unary::Next, Unary::Finally, Unary::Globally][choice % 3]),
        _ => Formula::binary(
            quantifier,
            [Binary::Until, Binary::WeakUntil, Binary::Release][rng.usize(..3)],
            &one,
            &other,
        ),
    }
}

/// The formulas that fill one pattern. They are often built from each other, as names bound by `let` are.
#[derive(Default)]
pub struct Operands {
    made: Vec<Formula>,
    named: HashMap<Atom, Formula>,
}

impl Operands {
    pub fn any(&mut self, rng: &mut Rng) -> Formula {
        let depth = rng.usize(..3);
        let fresh = ctl(rng, &ATOMS, depth);
        let operand = match (rng.choice(&self.made), rng.u8(..8)) {
            (Some(earlier), 0) => earlier.clone(),
            (Some(earlier), 1) => earlier.and(&fresh),
            (Some(earlier), 2) => fresh.or(earlier),
            _ => fresh,
        };
        self.made.push(operand.clone());
        operand
    }

    pub fn named(&mut self, placeholder: Atom, rng: &mut Rng) -> Formula {
        let operand = self.named.get(&placeholder).cloned().unwrap_or_else(|| self.any(rng));
        self.named.insert(placeholder, operand.clone());
        operand
    }

    /// Some of them, to be kept in the user's wording.
    pub fn in_own_words(&self, rng: &mut Rng) -> FxHashSet<Formula> {
        self.made.iter().filter(|_| rng.u8(..3) == 0).cloned().collect()
    }
}

/// Up to eight states; a set of them is a byte.
struct Tiny {
    successors: Vec<u8>,
    seed: u64,
}

impl Tiny {
    fn random(seed: u64, time: Time) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let branches = time == Time::Branching;
        Self {
            successors: (0..8)
                .map(|_| 1 << rng.u8(..8) | u8::from(rng.bool() && branches) << rng.u8(..8))
                .collect(),
            seed,
        }
    }

    fn step(&self, quantifier: Quantifier, set: u8) -> u8 {
        let holds = |next: u8| if quantifier == Quantifier::All { next & !set == 0 } else { next & set != 0 };
        (0..8).map(|state| u8::from(holds(self.successors[state])) << state).sum()
    }

    fn truth(&self, formula: &Formula, variables: &HashMap<Variable, u8>) -> u8 {
        let of = |part: &Formula| self.truth(part, variables);
        let iterate = |start: u8, step: &dyn Fn(u8) -> u8| (0..8).fold(start, |set, _| step(set));
        let until = |q, start, hold: u8, goal: u8| iterate(start, &|set| goal | hold & self.step(q, set));
        match formula.kind() {
            Kind::Constant(value) => 0u8.wrapping_sub(u8::from(*value)),
            Kind::Atom(atom) => {
                let rng = &mut Rng::with_seed(self.seed << 8 | u64::from(atom.as_str().as_bytes()[0]));
                [rng.u8(..), rng.u8(..) | rng.u8(..), rng.u8(..) & rng.u8(..)][rng.usize(..3)]
            }
            Kind::Variable(variable) => variables[variable],
            Kind::Not(operand) => !of(operand),
            Kind::Junction(Junctor::And, parts) => parts.iter().fold(!0, |set, part| set & of(part)),
            Kind::Junction(Junctor::Or, parts) => parts.iter().fold(0, |set, part| set | of(part)),
            Kind::Implies(left, right) => !of(left) | of(right),
            Kind::Iff(left, right) => !(of(left) ^ of(right)),
            Kind::Unary(q, Unary::Next, f) => self.step(*q, of(f)),
            Kind::Unary(q, Unary::Finally, f) => until(*q, 0, !0, of(f)),
            Kind::Unary(q, Unary::Globally, f) => until(*q, !0, of(f), 0),
            Kind::Binary(q, Binary::Until, f, g) => until(*q, 0, of(f), of(g)),
            Kind::Binary(q, Binary::WeakUntil, f, g) => until(*q, !0, of(f), of(g)),
            Kind::Binary(q, Binary::Release, f, g) => until(*q, !0, of(g), of(f) & of(g)),
            Kind::Quantified(..) => unreachable!("no random formula has one"),
            Kind::Fixpoint(system) => {
                let only = system.binder().expect("one equation");
                iterate(if only.extremum == Extremum::Greatest { !0 } else { 0 }, &|set| {
                    let mut inner = variables.clone();
                    inner.insert(only.variable, set);
                    self.truth(&only.definition, &inner)
                })
            }
        }
    }
}

#[track_caller]
pub fn assert_same_meaning(one: &Formula, other: &Formula, cause: &str) {
    for structure in (0..24).map(|seed| Tiny::random(seed, one.and(other).time())) {
        let [left, right] = [one, other].map(|formula| structure.truth(formula, &HashMap::new()));
        assert_eq!(left, right, "{cause} made\n{other:?}\nof\n{one:?}");
    }
}
