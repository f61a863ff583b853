//! Structures, with satisfaction and bisimulation straight from their definitions.

use std::collections::BTreeSet;
use std::fmt;

use fastrand::Rng;

use super::formula::Formula::{self, *};

#[derive(Clone, Debug)]
pub struct Structure {
    pub labels: Vec<BTreeSet<char>>,
    pub next: Vec<Vec<usize>>,
}

pub type Truth = Vec<bool>;

/// As a `model` expression, with state 0 initial.
impl fmt::Display for Structure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "model {{ ")?;
        for (state, (labels, next)) in self.labels.iter().zip(&self.next).enumerate() {
            let labels: Vec<String> = labels.iter().map(char::to_string).collect();
            let next: Vec<String> = next.iter().map(|to| format!("s{to}")).collect();
            write!(out, "s{state} {{{}}} -> {}; ", labels.join(", "), next.join(", "))?;
        }
        write!(out, "}}")
    }
}

/// As the shell prints a set of states.
pub fn listed(truth: &Truth) -> String {
    format!(
        "{{{}}}",
        (0..truth.len())
            .filter(|state| truth[*state])
            .map(|state| format!("s{state}"))
            .collect::<Vec<_>>()
            .join(", ")
    )
}

impl Structure {
    pub fn random(rng: &mut Rng, atoms: &str, most_states: usize) -> Self {
        let (count, density) = (rng.usize(1..=most_states), rng.u8(2..9));
        let labels = (0..count).map(|_| atoms.chars().filter(|_| rng.u8(..10) < density).collect()).collect();
        let next = (0..count)
            .map(|_| (0..rng.usize(1..=3).min(rng.usize(1..=3))).map(|_| rng.usize(..count)).collect())
            .collect();
        Self { labels, next }
    }

    /// Mostly one long path, so that fixpoints and refinement need many rounds, with a few hubs.
    pub fn long(rng: &mut Rng, atoms: &str, count: usize) -> Self {
        let usual: BTreeSet<char> = atoms.chars().filter(|_| rng.bool()).collect();
        let mut labels = vec![usual; count];
        for state in [count - 1, rng.usize(..count)] {
            labels[state] = atoms.chars().filter(|_| rng.bool()).collect();
        }
        let mut next: Vec<Vec<usize>> = (1..=count).map(|to| vec![to % count]).collect();
        for _ in 0..rng.usize(..4) {
            let (hub, first) = (rng.usize(..count), rng.usize(..count));
            next[hub].extend((first..count).take(if rng.bool() { 1 } else { 45 }));
        }
        Self { labels, next }
    }

    /// Every structure with this many states.
    pub fn every(atoms: &str, count: usize) -> impl Iterator<Item = Self> {
        let (width, atoms) = (count + atoms.len(), atoms.to_owned());
        let structure = move |bits: usize| {
            let has = |state: usize, bit: usize| bits >> (state * width + bit) & 1 == 1;
            let labels = |state| {
                atoms.chars().zip(count..).filter(|(_, bit)| has(state, *bit)).map(|(atom, _)| atom).collect()
            };
            let next = |state| (0..count).filter(|to| has(state, *to)).collect();
            Self { labels: (0..count).map(labels).collect(), next: (0..count).map(next).collect() }
        };
        (0..1 << (count * width)).map(structure).filter(|each| each.next.iter().all(|next| !next.is_empty()))
    }

    /// From a model as the shell prints evidence: states `s0`, `s1`, ... and atoms of one letter.
    pub fn parse(text: &str) -> Self {
        assert!(text.contains("init s0\n"), "{text}");
        let rows = text.lines().filter_map(|line| line.split_once('{')?.1.split_once("->"));
        let row = |(labels, next): (&str, &str)| {
            let next = next.split(',').map(|state| state.trim()[1..].parse::<usize>().unwrap());
            (labels.chars().filter(|c| c.is_alphabetic()).collect::<BTreeSet<_>>(), next.collect::<Vec<_>>())
        };
        let (labels, next) = rows.map(row).unzip();
        Self { labels, next }
    }

    pub fn len(&self) -> usize {
        self.next.len()
    }

    pub fn truth(&self, formula: &Formula) -> Truth {
        self.meaning(formula, &[])
    }

    fn step(&self, quantifier: &str, truth: &Truth) -> Truth {
        let count = |next: &Vec<usize>| next.iter().filter(|to| truth[**to]).count();
        self.next
            .iter()
            .map(|next| if quantifier == "E" { count(next) > 0 } else { count(next) == next.len() })
            .collect()
    }

    fn iterate(&self, start: bool, step: impl Fn(&Truth) -> Truth) -> Truth {
        let mut truth = vec![start; self.len()];
        loop {
            let next = step(&truth);
            if next == truth {
                return truth;
            }
            truth = next;
        }
    }

    fn meaning(&self, formula: &Formula, variables: &[Truth]) -> Truth {
        let (of, each) = (
            |f: &Formula| self.meaning(f, variables),
            |value: &dyn Fn(usize) -> bool| (0..self.len()).map(value).collect(),
        );
        let temporal = |op: &str, f: Truth, g: Truth| {
            self.iterate(matches!(&op[1..], "G" | "W" | "R"), |now| {
                let later = self.step(&op[..1], now);
                each(&|s| {
                    if matches!(&op[1..], "G" | "R") {
                        g[s] && (f[s] || later[s])
                    } else {
                        g[s] || f[s] && later[s]
                    }
                })
            })
        };
        match formula {
            Constant(value) => each(&|_| *value),
            Atom(atom) => each(&|s| self.labels[s].contains(atom)),
            Variable(number) => variables[*number].clone(),
            Not(f) => of(f).into_iter().map(|value| !value).collect(),
            Connective(op, f, g) => (of(f).into_iter().zip(of(g)))
                .map(|(f, g)| match *op {
                    "&" => f && g,
                    "|" => f || g,
                    "->" => !f || g,
                    _ => f == g,
                })
                .collect(),
            Unary(op, f) if op.ends_with('X') => self.step(&op[..1], &of(f)),
            Unary(op, f) => temporal(op, each(&|_| op.ends_with('F')), of(f)),
            Binary(op, f, g) => temporal(op, of(f), of(g)),
            Fixpoint(op, number, f) => self.iterate(*op == "nu", |now| {
                self.meaning(f, &[&variables[..*number], std::slice::from_ref(now)].concat())
            }),
        }
    }

    /// B_0, B_1, ... between the states of the two, on `kept`, up to the first that no longer changes.
    pub fn relations(&self, other: &Self, kept: &str) -> Vec<Vec<Truth>> {
        let table = |related: &dyn Fn(usize, usize) -> bool| {
            (0..self.len()).map(|s| (0..other.len()).map(|t| related(s, t)).collect()).collect()
        };
        let mut all: Vec<Vec<Truth>> = vec![table(&|s, t| {
            kept.chars().all(|atom| self.labels[s].contains(&atom) == other.labels[t].contains(&atom))
        })];
        loop {
            let last = &all[all.len() - 1];
            let finer: Vec<Truth> = table(&|s, t| {
                all[0][s][t]
                    && self.next[s].iter().all(|s| other.next[t].iter().any(|t| last[*s][*t]))
                    && other.next[t].iter().all(|t| self.next[s].iter().any(|s| last[*s][*t]))
            });
            if finer == *last {
                return all;
            }
            all.push(finer);
        }
    }

    /// For each pair of states, whether they are bisimilar on `kept`.
    pub fn bisimilar(&self, other: &Self, kept: &str) -> Vec<Truth> {
        self.relations(other, kept).pop().unwrap()
    }

    /// The states with a path within `hold` to a cycle within `hold` that meets every constraint.
    pub fn has_fair_path(&self, hold: &Truth, constraints: &[Truth]) -> Truth {
        let all = || 0..self.len();
        let mut leads: Vec<Truth> = all()
            .map(|from| all().map(|to| hold[from] && hold[to] && self.next[from].contains(&to)).collect())
            .collect();
        for (via, from, to) in
            all().flat_map(|via| all().flat_map(move |from| all().map(move |to| (via, from, to))))
        {
            leads[from][to] |= leads[from][via] && leads[via][to];
        }
        let is_fair = |hub: usize| {
            constraints
                .iter()
                .all(|met| all().any(|other| met[other] && leads[hub][other] && leads[other][hub]))
        };
        all().map(|from| all().any(|hub| leads[from][hub] && is_fair(hub))).collect()
    }

    pub fn reachable(&self) -> Vec<usize> {
        let reached = self.iterate(false, |now| {
            (0..self.len())
                .map(|t| t == 0 || (0..self.len()).any(|s| now[s] && self.next[s].contains(&t)))
                .collect()
        });
        (0..self.len()).filter(|state| reached[*state]).collect()
    }
}
