//! Random SMV models, whose structure is found by trying every pair of valuations.

use std::collections::BTreeSet;
use std::fmt;

use fastrand::Rng;

use super::formula::pick;

const VARIABLES: usize = 3;
const VALUES: i64 = 4;

type Valuation = [i64; VARIABLES];

/// A variable now or next, plus a constant, modulo the number of values.
#[derive(Clone, Copy)]
struct Number {
    variable: usize,
    next: bool,
    plus: i64,
}

enum Test {
    Compare(&'static str, Number, Number),
    Is(Number, i64),
    Connective(&'static str, Vec<Test>),
}

/// `case test : {one, other}; TRUE : fallback; esac`
struct Assignment(Test, [Number; 3]);

pub struct Machine {
    assignments: Vec<Option<Assignment>>,
    init: Test,
    invariant: Test,
    trans: Test,
}

impl Number {
    /// Of the next state, it may read the first `readable` variables.
    fn random(rng: &mut Rng, readable: usize) -> Self {
        let variable = rng.usize(..VARIABLES);
        Self { variable, next: variable < readable && rng.bool(), plus: rng.i64(-3..VALUES).max(0) }
    }

    fn value(self, step: [&Valuation; 2]) -> i64 {
        (step[usize::from(self.next)][self.variable] + self.plus) % VALUES
    }
}

impl Test {
    fn random(rng: &mut Rng, readable: usize, depth: usize) -> Self {
        let number = Number::random(rng, readable);
        match rng.u8(..5) {
            choice if depth > 0 && choice > 0 => {
                let (mark, count) = pick(rng, &[("&", 2), ("|", 2), ("|", 5), ("->", 2), ("xor", 2)]);
                Self::Connective(mark, (0..count).map(|_| Self::random(rng, readable, depth - 1)).collect())
            }
            0 | 1 => Self::Is(number, rng.i64(0..VALUES)),
            _ => {
                Self::Compare(pick(rng, &["=", "=", "!=", "<", ">="]), number, Number::random(rng, readable))
            }
        }
    }

    fn holds(&self, step: [&Valuation; 2]) -> bool {
        match self {
            Self::Is(number, value) => number.value(step) == *value,
            Self::Compare(mark, left, right) => {
                let (left, right) = (left.value(step), right.value(step));
                [("=", left == right), ("!=", left != right), ("<", left < right), (">=", left >= right)]
                    .contains(&(mark, true))
            }
            Self::Connective("&", parts) => parts.iter().all(|part| part.holds(step)),
            Self::Connective("|", parts) => parts.iter().any(|part| part.holds(step)),
            Self::Connective("->", parts) => !parts[0].holds(step) || parts[1].holds(step),
            Self::Connective(_, parts) => parts[0].holds(step) != parts[1].holds(step),
        }
    }
}

impl Machine {
    pub fn random(rng: &mut Rng) -> Self {
        let assignment = |variable| {
            rng.bool().then(|| {
                Assignment(Test::random(rng, variable, 1), [(); 3].map(|()| Number::random(rng, variable)))
            })
        };
        Self {
            assignments: (0..VARIABLES).map(assignment).collect(),
            init: Test::random(rng, 0, 1),
            invariant: Test::random(rng, 0, 2),
            trans: Test::random(rng, VARIABLES, 2),
        }
    }

    fn allows(&self, step: [&Valuation; 2]) -> bool {
        let obeys = |(assignment, value): (&Option<Assignment>, &i64)| {
            assignment.as_ref().is_none_or(|Assignment(test, numbers)| {
                let offered = if test.holds(step) { &numbers[..2] } else { &numbers[2..] };
                offered.iter().any(|number| number.value(step) == *value)
            })
        };
        self.trans.holds(step) && self.assignments.iter().zip(step[1]).all(obeys)
    }

    /// The number of reachable states with an infinite path, and their `model`; none if there are none.
    pub fn structure(&self) -> Option<(usize, String)> {
        let all = (0..VALUES.pow(VARIABLES as u32))
            .map(|code| std::array::from_fn(|at| code / VALUES.pow(at as u32) % VALUES));
        let mut live: Vec<Valuation> = all.filter(|state| self.invariant.holds([state; 2])).collect();
        while let Some(dead) = live.iter().position(|from| !live.iter().any(|to| self.allows([from, to]))) {
            live.remove(dead);
        }
        let list =
            |states: &[usize]| states.iter().map(|state| format!("s{state}")).collect::<Vec<_>>().join(", ");
        let mut pending: Vec<usize> =
            (0..live.len()).filter(|state| self.init.holds([&live[*state]; 2])).collect();
        let (mut text, mut seen) = (format!("model {{ init {}", list(&pending)), BTreeSet::new());
        while let Some(from) = pending.pop() {
            if seen.insert(from) {
                let next: Vec<usize> =
                    (0..live.len()).filter(|to| self.allows([&live[from], &live[*to]])).collect();
                let labels: Vec<String> =
                    live[from].iter().enumerate().map(|(at, value)| format!("x{at} = {value}")).collect();
                text += &format!("; s{from} {{{}}} -> {}", labels.join(", "), list(&next));
                pending.extend(next);
            }
        }
        (!seen.is_empty()).then(|| (seen.len(), text + " }"))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name =
            if self.next { format!("next(x{})", self.variable) } else { format!("x{}", self.variable) };
        if self.plus == 0 {
            write!(out, "{name}")
        } else {
            write!(out, "({name} + {}) mod {VALUES}", self.plus)
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Compare(mark, left, right) => write!(out, "{left} {mark} {right}"),
            Self::Is(number, value) => write!(out, "{number} = {value}"),
            Self::Connective(mark, parts) => {
                write!(
                    out,
                    "({})",
                    parts.iter().map(Self::to_string).collect::<Vec<_>>().join(&format!(" {mark} "))
                )
            }
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "MODULE main INIT {} INVAR {} TRANS {}", self.init, self.invariant, self.trans)?;
        for (variable, assignment) in self.assignments.iter().enumerate().rev() {
            writeln!(out, "VAR x{variable} : 0..{};", VALUES - 1)?;
            if let Some(Assignment(test, [one, other, fallback])) = assignment {
                writeln!(
                    out,
                    "ASSIGN next(x{variable}) := case {test} : {{{one}, {other}}}; TRUE : {fallback}; esac;"
                )?;
            }
        }
        Ok(())
    }
}
